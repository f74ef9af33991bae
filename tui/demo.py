"""A small seismic job on a simulated rig, which works itself if no key is pressed."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..control.recording.messages import Finished, Notice, Selected
from ..device.simulator import Kind, Scenario, Simulator
from ..i18n import Failure, Msg, msg, tr
from ..job.design import Design, ScheduledPile
from ..job.records import Event
from ..store.jobfile import JobFile
from .cab import Cab
from .host import Host
from .screens import piles
from .screens.documents import report
from .screens.live import Live
from .settings import documents
from .subcommands import unused

DEPTH_M = 2.0
SPEED = 10.0
PAUSE_S = 3.0  # time to read each step
STOP_LAG_S = 0.4  # the simulated relay shares this computer, which may be busy
BOULDER_NM_PER_TURN = 4000  # slow enough to watch
SCREW = {"size": "KSF M 76x3x2100", "pitch_mm": 50, "thread_width_mm": 12}
LOAM = {"soil": "loam", "unit_weight_kn_m3": 18.5, "phi_deg": 21, "c_kpa": 23}
LAYERS = [
    {"bottom_m": 0.4, "soil": "fill", "unit_weight_kn_m3": 17, "phi_deg": 15, "c_kpa": 5},
    LOAM | {"bottom_m": 1.3, "il": 0.4},
    LOAM | {"bottom_m": 6, "soil": "clay", "il": 0.2, "phi_deg": 20, "c_kpa": 54},
]
STORY: dict[str, tuple[Kind, Msg]] = {
    "A1": ("sound", msg("Demo, 1 of 3: a sound pile. Logging began when it began to turn.")),
    "A2": ("boulder", msg("Demo, 2 of 3: a boulder lies ahead. The guard will stop in time.")),
    "A3": ("spin-out", msg("Demo, 3 of 3: this screw will turn without going down.")),
}


def open_demo(app: Host, speed: float = SPEED, pause_s: float = PAUSE_S) -> None:
    app.cab = cab = Cab(_make_job())
    app.demo = demo = Demo(app, cab, speed, pause_s)
    config = demo.simulator.rig_file()
    allowed = config.rig.model_copy(update={"stop_lag_s": STOP_LAG_S})
    app.use_rig(config.model_copy(update={"rig": allowed}))
    piles.select(app, next(iter(STORY)))


def _make_job() -> JobFile:
    design = Design.model_validate(
        {
            "job": {"name": tr("Demo: a terrace in a seismic area")},
            "criteria": {"min_torque_nm": 2000},
            "seismic": {"intensity": 8},
            "pile_types": {"KSF-76": SCREW},
            "boreholes": {"1": {"layers": LAYERS}},
        }
    )
    alike = {"type": "KSF-76", "borehole": "1", "depth_m": DEPTH_M, "compression_kn": 6}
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
    """Plays the crew: stands each pile up, and presses the key that the screen asks for."""

    def __init__(self, app: Host, cab: Cab, speed: float, pause_s: float) -> None:
        self.simulator = Simulator(speed=speed)
        self.simulator.pile.done = True
        self.simulator.start()
        self.caption = next(iter(STORY.values()))[1]
        self._app, self._cab, self._pause_s = app, cab, pause_s
        self._standing: str | None = None  # the pile that is under the simulated rig
        self._due: tuple[str, float] = ("", 0.0)
        self._reported = self._visitor_stopped = False

    def close(self) -> None:
        self.simulator.close()

    def hear(self, notice: Notice | Failure) -> None:
        match notice:
            case Finished():
                self.simulator.pile.done, self._standing = True, None
            case Selected() if notice.pile != self._standing:
                self.simulator.pile.done = True
            case Event(kind="stop" | "reset"):
                self._visitor_stopped = notice.kind == "stop"

    def step(self) -> None:
        now, pile = self._cab.snapshot, self.simulator.pile
        if now.backing_out != pile.reversing:
            self.simulator.reverse(now.backing_out)
        name, act = self._next_step() or ("", None)
        now_s = time.monotonic()
        if name != self._due[0]:
            self._due = (name, now_s)
        first = name == "stand" and not self._cab.finished_this_shift
        if act and (first or now_s - max(self._due[1], self._app.touched_s) >= self._pause_s):
            self._due = (name, now_s)
            act()

    def _next_step(self) -> tuple[str, Callable[[], object]] | None:
        cab, now = self._cab, self._cab.snapshot
        if now.pile and now.pile != self._standing:
            return "stand", partial(self._stand, now.pile)
        # A visitor's stop is theirs to reset, and their look round is not cut short.
        if cab.link != "live" or self._visitor_stopped or not isinstance(self._app.screen, Live):
            return None
        halted = now.stopped or self.simulator.pile.done
        if cab.unacknowledged and halted:
            return "ack", partial(cab.send, "ack")
        if now.phase == "recording":
            return ("finish", partial(cab.send, "finish")) if halted and not now.turning else None
        if now.stopped:
            return "reset", partial(cab.send, "reset")
        if now.phase == "idle" and cab.offered:
            return "next", partial(cab.send, "select", cab.offered.row.pile)
        return ("report", self._report) if now.phase == "idle" and not self._reported else None

    def _stand(self, pile: str) -> None:
        kind, self.caption = STORY.get(pile, ("sound", msg("Demo: a sound pile.")))
        row = self._cab.job.spec(pile).row
        self._standing = pile
        depth_m, seed = (row.depth_m or DEPTH_M) + 0.01, self._cab.job.position(pile)
        self.simulator.load(
            Scenario(kind, depth_m, seed=seed, boulder_nm_per_turn=BOULDER_NM_PER_TURN)
        )

    def _report(self) -> None:
        self._reported = True
        self.caption = msg("The demo is over. P shows the piles; Q quits.")
        report(self._app)
