"""Remakes guard.png, what the adaptive guard gains and gives up: `python docs/images/guard.py`.

The signals and seeds are those of benchmarks/bench_rough.py, with fewer piles.
"""

import json
import sys
from pathlib import Path

import numpy as np
import typst

from pilelog.report.pdf.drawing import Axis, Drawing, draw_axes
from pilelog.report.pdf.typesetting import TEMPLATES

HERE = Path(__file__).parent
sys.path.append(str(HERE.parents[1] / "tests"))

from support.signals import rough  # noqa: E402
from support.signals.trials import held, needless  # noqa: E402

SEEDS = range(1000, 1050)
RATES_KNM_S = range(2, 15, 2)
GROUNDS = {
    "Gravel": rough.gravel,
    "Restarts": rough.restarts,
    "Stick-slip": rough.stick_slip,
    "Pump ripple": rough.pump_ripple,
    "Gravel, met late": rough.buried_gravel,
    "Bumps that add": rough.heaped_gravel,
}
PAGE = b"""
#import "drawing.typ": drawing
#set page(width: auto, height: auto, margin: 3mm)
#drawing(json(bytes(sys.inputs.data)))
"""
TOP_MM, BOTTOM_MM = 7, 52


def percent(flags):
    return 100 * float(np.mean(flags))


def gained(drawing):
    x = Axis(0, 100, 25, 21, 61)
    drawing.label("Good piles stopped needlessly, %", 41, 2, "center")
    drawing.box("frame", x.start_mm, TOP_MM, x.end_mm, BOTTOM_MM)
    for at, text in x.ticks():
        drawing.label(text, at, BOTTOM_MM + 2.2, "center")
    drawing.label("Transducer, 0.2 s of lag", 41, BOTTOM_MM + 5.6, "center")
    for row, (name, ground) in enumerate(GROUNDS.items()):
        middle = TOP_MM + (row + 0.5) * (BOTTOM_MM - TOP_MM) / len(GROUNDS)
        drawing.label(name, x.start_mm - 1, middle, "right")
        for cautious, pen, top in ((True, "referred", middle - 2.6), (False, "water", middle)):
            stopped = percent(needless(ground, rough.TRANSDUCER, SEEDS, cautious))
            drawing.box(pen, x(0), top, x(stopped), top + 2.6)
            drawing.label(f"{stopped:.0f}", x(stopped) + 1, top + 1.3)
    for pen, name, left in (("referred", "Cautious", 21), ("water", "Adaptive", 41)):
        drawing.box(pen, left, 62, left + 4, 64.4)
        drawing.label(name, left + 5, 63.2)


def given_up(drawing, machine, left_mm):
    x, y = Axis(2, 14, 2, left_mm, left_mm + 45), Axis(0, 100, 25, BOTTOM_MM, TOP_MM)
    drawing.label(f"Boulders, {machine.lag_s} s of lag", left_mm + 22.5, 2, "center")
    draw_axes(drawing, x, y, "Rise of torque, kN·m/s", "Piles saved, %")
    curves = {"series2": [], "series0": [], "series3": []}
    for rate in RATES_KNM_S:
        smooth, _ = held(lambda c: rough.smooth(c, rough.IN_GRAVEL), machine, 1000 * rate, SEEDS)
        gravel = held(rough.gravel, machine, 1000 * rate, SEEDS)
        for curve, saved in zip(curves.values(), (smooth, *gravel), strict=True):
            curve.append((x(rate), y(percent(saved))))
    for pen, curve in curves.items():
        drawing.lines(pen, [curve])


if __name__ == "__main__":
    drawing = Drawing(178, 66)
    gained(drawing)
    given_up(drawing, rough.TRANSDUCER, 75)
    given_up(drawing, rough.SLOW_RELAY, 132)
    names = {
        "series2": "Smooth ground, either guard",
        "series0": "Gravel, adaptive",
        "series3": "Gravel, at best",
    }
    drawing.legend(list(names.items()), 68, 63.2)
    data = {"data": json.dumps(drawing.block())}
    typst.compile(PAGE, HERE / "guard.png", TEMPLATES, format="png", ppi=200, sys_inputs=data)
