"""Prints the figures of docs/measured.md and draws its plot: `python benchmarks/measured.py DATA`.

DATA is a folder with helical_tests.csv and the three helical_log_*.csv.
"""

import json
import math
import sys
from pathlib import Path

import numpy as np
import typst

from pilelog.report.pdf.drawing import Axis, Drawing, draw_axes
from pilelog.report.pdf.typesetting import TEMPLATES

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from support.measured import LOGGED, comparisons, loaded_piles, logged_pile  # noqa: E402

PAGE = b"""
#import "/drawing.typ": drawing
#set page(width: auto, height: auto, margin: 2mm, fill: white)
#drawing(json(bytes(sys.inputs.data)))
"""


def draw_piles(drawing, piles):
    """Each pile's tested load over what its torque gave."""
    x, y = Axis(0, 44, 5, 14, 176), Axis(0, 1.6, 0.2, 56, 6)
    draw_axes(drawing, x, y, "Pile, as numbered in the paper", "Tested load over Kt × torque")
    for pen, ratio in (("design", 1), ("limit", 0.5)):
        drawing.lines(pen, [[(x(0), y(ratio)), (x(44), y(ratio))]])
    drawing.label("The most that pilelog would allow", x(0.5), y(0.44))
    marks = (
        ("accepted-by-concession", "triangle", "uplift", "Uplift"),
        ("referred", "circle", "compression", "Compression"),
        ("point", "square", None, "Shaft over 250 mm: given no Kt, shown by Perko's formula"),
    )
    for at, (pen, shape, direction, name) in enumerate(marks):
        own = [p for p in piles if (p.direction if p.from_torque_kn else None) == direction]
        points = [(x(p.no), y(p.tested_kn / (p.from_torque_kn or p.by_perko_kn))) for p in own]
        drawing.symbols(pen, shape, [*points, (16 + 26 * at, 2.5)], 0.9)
        drawing.label(name, 18.5 + 26 * at, 2.5)


def draw_log(drawing, log, left):
    band = log.band
    x = Axis.around(
        [0, np.nanmax(band.high_nm) / 1000, log.torque_nm.max() / 1000], left, left + 46
    )
    y = Axis.around([0, log.depth_m.max()], 74, 134)
    draw_axes(drawing, x, y, f"Pile {log.loaded.no}: torque, kN·m", "Depth, m")

    def curve(depths_m, torques_nm):
        pairs = zip(depths_m, torques_nm, strict=True)
        return [(x(nm / 1000), y(m)) for m, nm in pairs if not math.isnan(nm)]

    low, high = curve(band.depth_m, band.low_nm), curve(band.depth_m, band.high_nm)
    drawing.lines("sand", [low + high[::-1]], closed=True)
    drawing.lines("design", [curve(band.depth_m, band.likely_nm)])
    drawing.lines("torque", [curve(log.depth_m, log.torque_nm)])


def main(folder):
    piles = loaded_piles(folder.joinpath)
    for name, (count, *figures) in comparisons(piles).items():
        print(name, count, *(f"{figure:.2f}" for figure in figures))
    drawing = Drawing(178, 136)
    draw_piles(drawing, piles)
    for at, no in enumerate(LOGGED):
        log = logged_pile(folder.joinpath, no)
        measured, low, likely, high = log.beside_band()
        inside, ratios = (low <= measured) & (measured <= high), measured / likely
        print(
            f"pile {no}: tested {log.loaded.tested_kn:.0f} kN;",
            *(f"{rule} {kn:.0f} kN;" for rule, kn in log.by_rule_kn.items()),
            f"torque {ratios.min():.2f} to {ratios.max():.2f} of the likely one;",
            f"{inside.sum()} of {len(inside)} readings in the band",
        )
        draw_log(drawing, log, 14 + 58 * at)
    drawing.legend(
        [("torque", "Measured, model-digitised"), ("design", "Likely, in its band")], 14, 138
    )
    data = {"data": json.dumps(drawing.block())}
    picture = typst.compile(PAGE, root=TEMPLATES, sys_inputs=data, format="png", ppi=150)
    (ROOT / "docs" / "images" / "measured.png").write_bytes(picture)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
