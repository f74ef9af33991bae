"""A finished pile's log, played on the live gauges."""

import time
from itertools import islice

from textual.app import ComposeResult
from textual.containers import Horizontal

from ...control.offline import replay
from ...control.recording.messages import Snapshot
from ...i18n import tr
from ...job.labels import ALARM
from ...job.records import Installation
from ..backdrop import Backdrop
from ..frames.frame import Frame
from ..keys import Key
from ..widgets.bars import MARK, Banner
from ..widgets.curve import Chart, paint_curve
from ..widgets.gauges import Gauges, paint_gauges
from ..widgets.picture import Picture

SPEEDS = (1, 4, 16)
STEP_S = 0.1  # of the log, between snapshots


class Replay(Frame):
    named_by_heading = True

    def __init__(self, record: Installation, behind: Backdrop) -> None:
        super().__init__()
        self._record, self._behind = record, behind
        self._row = self.cab.job.spec(record.pile, record.revision).row
        self.speed = SPEEDS[1]
        self._again()

    def _again(self) -> None:
        self._snapshots = replay(self.cab.job, self._record)
        self.shown, self.steps = Snapshot(), 0
        self.paused = self.ended = False
        self._due_s = time.monotonic()

    def body(self) -> ComposeResult:
        yield Horizontal(
            Picture(paint_gauges, lambda: Gauges(self.shown, self._row), "gauges"),
            Picture(paint_curve, lambda: Chart.of(self.shown, self._behind), "curve"),
        )

    def sync(self) -> None:
        now_s = time.monotonic()
        if not (self.paused or self.ended) and now_s >= self._due_s:
            self._due_s = max(self._due_s + STEP_S, now_s - STEP_S)
            played = list(islice(self._snapshots, self.speed))
            self.steps, self.ended = self.steps + len(played), not played
            self.shown = played[-1] if played else self.shown
        super().sync()

    def heading(self) -> Banner:
        head = tr(
            "REPLAY of {pile} at {time:.0f} s", pile=self._record.pile, time=self.steps * STEP_S
        )
        alarms = (
            str(ALARM[alarm.code]) for alarm in self.shown.alarms if alarm.state != "returned"
        )
        return Banner(head, " · ".join(alarms), MARK)

    def about(self) -> str:
        return tr("A stored log, played again. Nothing here comes from the rig.")

    def buttons(self) -> list[Key]:
        return [
            Key("p", tr("Play") if self.paused else tr("Pause"), self._pause, not self.ended),
            Key("s", f"×{self.speed}", self._faster, repeats=True),
            Key("a", tr("Again"), self._again),
            *super().buttons(),
        ]

    def _pause(self) -> None:
        self.paused = not self.paused

    def _faster(self) -> None:
        self.speed = SPEEDS[(SPEEDS.index(self.speed) + 1) % len(SPEEDS)]
