"""One pile's guard, tracker and alarms together. Live recording, import and replay all run this."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from ..device.rigfile.config import RigFile
from ..device.samples import Block, known
from ..job.design import PileSpec
from ..job.records import Event, Installation
from .guarding.alarms import READINGS, Alarms
from .guarding.guard import Guard
from .guarding.signals import Signal
from .tracking.gaps import Gap
from .tracking.tracker import Findings, Tracker

# For a log that comes with no rig file.
STALE_S = 0.5
ACCURACY_PCT = 2.0
CHUNK = 20_000  # rows at a time, so that a huge log needs little more memory than its array


class Monitor:
    def __init__(
        self,
        spec: PileSpec,
        rig: RigFile | None,
        earlier: Installation | None = None,
        operator: str = "",
    ) -> None:
        self.spec, self.earlier, self.operator = spec, earlier, operator
        self.alarms = Alarms()
        lag_s, accuracy_pct = (rig.rig.stop_lag_s, rig.accuracy_pct) if rig else (0, ACCURACY_PCT)
        cautious = spec.criteria.guard == "cautious"
        self.guard = Guard(spec.pile, lag_s, accuracy_pct, spec.criteria.warn_pct, cautious)
        stale_s, most_nm = (rig.rig.stale_s, rig.rig.max_torque_nm) if rig else (STALE_S, None)
        self.tracker = Tracker(spec, stale_s, earlier, most_nm)

    def track(self, block: Block, judged: list[Signal]) -> tuple[list[Event], Findings]:
        """Follow a block that the guard has judged, and raise the alarms of both in order."""
        found = self.tracker.feed(block)
        events: list[Event] = []
        # The guard stops for any reading over its level. One that cannot be true is no overload.
        untrue = {s.row for s in found.signals if s.code == "sensor_fault" and s.active}
        judged = [s for s in judged if not (s.active and s.row in untrue)]
        items: list[Gap | Signal] = [*found.gaps, *found.signals, *judged]
        for item in sorted(items, key=lambda item: item.row):
            time_s, depth_m = known(float(block["time_s"][item.row])), found.depths_m[item.row]
            event = partial(
                Event, time_s=time_s or 0.0, depth_m=known(depth_m), operator=self.operator
            )
            if isinstance(item, Gap):
                events.append(event(kind="gap", value=known(item.length_s)))
                continue
            cause = READINGS if item.code == "sensor_fault" else ""
            if item.active and self.alarms.begin(item.code, item.detail, cause):
                events.append(
                    event(kind="alarm", code=item.code, value=item.torque_nm, text=item.detail)
                )
            elif not item.active and self.alarms.end(item.code, cause):
                events.append(event(kind="cleared", code=item.code, value=item.torque_nm))
        return events, found

    def run(
        self, log: Block, done: Iterable[Event] = (), every_s: float = math.inf
    ) -> Iterator[tuple[Block, list[Event]]]:
        """Go through a whole log, heeding what the operator had `done` at the rows where it was."""
        times_s = log["time_s"]
        before: dict[int, list[Event]] = {}
        for event in done:
            row = int(np.searchsorted(times_s, event.time_s, side="right"))
            before.setdefault(row, []).append(event)
        cuts = {0, len(log), *before, *range(0, len(log), CHUNK)}
        if math.isfinite(every_s):
            ticks = np.floor(times_s / every_s) if "time_s" in log else np.arange(len(log))
            cuts.update((np.flatnonzero(np.diff(ticks)) + 1).tolist())
        for start, stop in pairwise(sorted(cuts)):
            for event in before.get(start, ()):
                self.tracker.apply(event)
            block = log.part(start, stop)
            yield block, self.track(block, self.guard.judge(block))[0]
        for event in before.get(len(log), ()):
            self.tracker.apply(event)

    def follow(self, log: Block, done: Iterable[Event] = ()) -> list[Event]:
        return [event for _, events in self.run(log, done) for event in events]
