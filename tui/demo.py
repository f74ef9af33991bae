"""A small seismic job on a simulated rig, which works itself if no key is pressed."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..device.simulator import Kind
from ..i18n import Msg, msg, tr
from ..job.design import Design, ScheduledPile
from ..store.jobfile import JobFile
from .cab import Cab
from .host import Host
from .practice import PAUSE_S, SPEED, Practice
from .screens import piles
from .screens.documents import report
from .screens.live import Live
from .settings import documents
from .subcommands import unused

DEPTH_M = 2.0
SCREW = {"size": "KSF M 76x3x2100", "pitch_mm": 50, "thread_width_mm": 12, "yield_mpa": 355}
PAD = {"soil": "gravel", "density": "dense", "unit_weight_kn_m3": 19, "phi_deg": 36, "c_kpa": 0}
LOAM = {"soil": "loam", "unit_weight_kn_m3": 18.5, "phi_deg": 21, "c_kpa": 23}
LAYERS = [
    PAD | {"bottom_m": 0.4},
    LOAM | {"bottom_m": 1.3, "il": 0.4},
    LOAM | {"bottom_m": 6, "soil": "clay", "il": 0.2, "phi_deg": 20, "c_kpa": 54},
]
STORY: dict[str, tuple[Kind, Msg]] = {
    "A1": ("sound", msg("Demo, 1 of 3: a sound pile. Logging begins when it turns.")),
    "A2": ("boulder", msg("Demo, 2 of 3: a boulder lies ahead. The guard will stop in time.")),
    "A3": ("spin-out", msg("Demo, 3 of 3: this screw will turn without going down.")),
}


def open_demo(app: Host, speed: float = SPEED, pause_s: float = PAUSE_S) -> None:
    app.cab = cab = Cab(_make_job())
    practice = Practice(speed, pause_s, {pile: kind for pile, (kind, _) in STORY.items()})
    app.demo = Demo(app, cab, practice, pause_s)
    app.use_rig(practice)
    piles.select(app, next(iter(STORY)))


def _make_job() -> JobFile:
    design = Design.model_validate(
        {
            "job": {"name": tr("Demo: a terrace in a seismic area")},
            "criteria": {"min_torque_nm": 2000},
            "site": {"frost_depth_m": 0.8},
            "foundation": {"design_life_years": 50},
            "seismic": {"intensity": 8},
            "pile_types": {"KSF-76": SCREW},
            "boreholes": {"1": {"layers": LAYERS}},
        }
    )
    alike = {"type": "KSF-76", "borehole": "1", "depth_m": DEPTH_M, "compression_kn": 6}
    alike["dead_kn"] = 2
    schedule = [
        ScheduledPile.model_validate(alike | {"pile": pile, "x_m": 2.5 * n, "y_m": 0})
        for n, pile in enumerate(STORY)
    ]
    try:
        (folder := documents() / "demo").mkdir(parents=True, exist_ok=True)
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="pilelog-demo-"))
    return JobFile.create(unused(folder / "demo.db"), design, schedule)


class Demo:
    """Presses the key that the screen asks for."""

    def __init__(self, app: Host, cab: Cab, practice: Practice, pause_s: float) -> None:
        self.caption = next(iter(STORY.values()))[1]
        self._app, self._cab, self._pause_s = app, cab, pause_s
        self._simulator = practice.simulator
        self._due: tuple[str, float] = ("", 0.0)
        self._reported = False

    def step(self) -> None:
        if (now := self._cab.snapshot).pile:
            self.caption = STORY[now.pile][1] if now.pile in STORY else msg("Demo: a sound pile.")
        name, act = self._next_step() or ("", None)
        now_s = time.monotonic()
        if name != self._due[0]:
            self._due = (name, now_s)
        if act and now_s - max(self._due[1], self._app.touched_s) >= self._pause_s:
            self._due = (name, now_s)
            act()

    def _next_step(self) -> tuple[str, Callable[[], object]] | None:
        cab, now = self._cab, self._cab.snapshot
        # A visitor's stop is theirs to reset, and their look round is not cut short.
        if cab.link != "live" or now.stopped_by_operator or not isinstance(self._app.screen, Live):
            return None
        halted = now.stopped or self._simulator.pile.done
        if cab.unacknowledged and halted:
            return "ack", partial(cab.send, "ack")
        if now.phase == "recording":
            return ("finish", partial(cab.send, "finish")) if halted and not now.turning else None
        if now.stopped:
            return "reset", partial(cab.send, "reset")
        if cab.taken or cab.arming:
            return None
        if cab.offered:
            return "next", partial(cab.send, "select", cab.offered.row.pile)
        return None if self._reported else ("report", self._report)

    def _report(self) -> None:
        self._reported = True
        self.caption = msg("The demo is over. P shows the piles; Q quits.")
        report(self._app)
