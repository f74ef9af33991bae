"""Follows one installation sample by sample, and sums it up. Pure: samples in, findings out."""

import math
from dataclasses import dataclass

from ...device.samples import Block, known
from ...job.design import PileSpec
from ...job.records import AlarmCode, Event, Installation, Measured, Slice
from ...judging.logs.trust import LOADED, in_ground
from ..guarding.sensor import TorqueSensor
from ..guarding.signals import Signal
from ..guarding.wall_limit import Limit
from .gaps import Gap, Gaps
from .odometer import Odometer
from .profile import Passed
from .screwing import Screwing
from .watch import PERIOD_S, Watch

BLIND_TURNS = 0.25  # turned this far with no depth reading, the depth is unknown
BLIND_S = 2.0
UNCOUNTED_M = 0.05


@dataclass(frozen=True)
class Findings:
    signals: list[Signal]
    gaps: list[Gap]
    turns: list[float]
    depths_m: list[float]


class Tracker:
    def __init__(
        self,
        spec: PileSpec,
        stale_s: float,
        earlier: Installation | None = None,
        max_torque_nm: float | None = None,
    ) -> None:
        self.sensor = TorqueSensor(spec.pile, max_torque_nm, spec.row.predrill_depth_m)
        self._spec = spec
        self._limit = Limit(spec.pile)
        self.loaded_nm = LOADED * self._limit.unloaded_nm
        self.odometer = Odometer(spec.pile.pitch_mm / 1000, self.loaded_nm)
        self.watch = Watch(spec)
        self.gaps = Gaps(stale_s)
        self._screwing = Screwing(spec, self._limit.unloaded_nm, self.loaded_nm)
        self._faults: set[AlarmCode] = set()
        self.samples = 0
        self.peak_nm = -1.0
        self.time_s = self.depth_now_m = math.nan
        self._margin_nm = self._worst_nm = self._worst_limit_nm = math.inf
        self._start_s = self._start_m = self._depth_m = self._depth_s = self._look_s = math.nan
        self._extension_m = 0.0
        self._earlier = earlier

    def apply(self, event: Event) -> None:
        """Heed what the operator did. Replaying the stored events gives the same depths."""
        if event.kind == "ground":
            self.odometer.ground()
        elif event.kind in ("regrip", "extension"):
            self.odometer.regrip()
            self._extension_m += event.value or 0
        elif event.kind == "resumed":
            self.odometer.resume()
            self.gaps.resume()
        elif event.kind == "gap" and event.code == "signal_lost":  # the computer slept
            self.gaps.count += self.working
        elif event.kind in ("alarm", "gap") and event.code == "sensor_fault":
            # However brief, a saturated reading may have hidden the peak. An alarm with a torque
            # is one that `sensor` raised, and it keeps its own count.
            self.gaps.count += self.working and (event.kind == "gap" or event.value is None)

    @property
    def working(self) -> bool:
        return self.watch.turning or self.watch.loaded

    def feed(self, block: Block) -> Findings:
        turns, depths_m = self.odometer.read(block)
        torques_nm, signals = self.sensor.sift(block, turns)
        unknown = [math.nan] * len(block)
        times_s, rpms, tilts_deg = (
            block[name].tolist() if name in block else unknown
            for name in ("time_s", "rpm", "tilt_deg")
        )
        if "turns" in block:
            rpms = unknown
        screwing, take = self._screwing, self._screwing.take
        limits_nm = self._limit.each_nm(block)
        rows = zip(times_s, torques_nm, turns, rpms, depths_m, limits_nm, strict=True)
        for row, (time_s, signed_nm, turn, rpm, depth_m, limit_nm) in enumerate(rows):
            if depth_m == depth_m:
                if not depth_m >= self._start_m:
                    self._start_m = depth_m
                self._depth_m, self._depth_s = depth_m, time_s
            if signed_nm != signed_nm:
                continue
            torque_nm = abs(signed_nm)
            if torque_nm > self.peak_nm:
                self.peak_nm = torque_nm
            if limit_nm - torque_nm < self._margin_nm:
                self._margin_nm = limit_nm - torque_nm
                self._worst_nm, self._worst_limit_nm = torque_nm, limit_nm
            if take(time_s, signed_nm, turn, rpm, depth_m):
                faults = screwing.faults()
                for code in sorted(faults ^ self._faults):
                    signals.append(Signal(row, code, code in faults, signed_nm))
                self._faults = faults
            if not time_s < self._look_s:
                self._look_s = time_s + PERIOD_S
                loaded = torque_nm > self.loaded_nm
                for code, active in self.watch.look(time_s, turn, depth_m, tilts_deg[row], loaded):
                    signals.append(Signal(row, code, active, signed_nm))
        if len(block):
            if not self.samples:
                self._start_s = times_s[0]
            self.samples += len(block)
            self.time_s, self.depth_now_m = times_s[-1], depths_m[-1]
        gaps = self.gaps.find(block, turns, depths_m, self.odometer.ran_on)
        return Findings(signals, gaps, turns, depths_m)

    @property
    def depth_m(self) -> float | None:
        """The last depth read, unless the pile may have moved since."""
        if self._screwing.counted:
            return None if self._screwing.blind_turns > BLIND_TURNS else known(self._depth_m)
        return None if self.time_s - self._depth_s > BLIND_S else known(self._depth_m)

    def passed(self) -> Passed:
        passed = self._screwing.passed()
        if self._earlier and in_ground(self._spec, known(self._start_m)):
            return passed.below(self._earlier.profile, self._start_m)
        return passed

    def profile(self) -> tuple[Slice, ...]:
        return () if self.depth_m is None else self.passed().slices(self.depth_m)

    def measured(self, broke_off: bool = False) -> Measured:
        """`broke_off`: the log ended by a lost signal or a crash, not by the operator's word."""
        screwing, depth_m, averaging_m = self._screwing, self.depth_m, self._spec.averaging_m
        source = "unknown" if depth_m is None else self.odometer.source
        final_nm = advance_mm = None
        if depth_m is not None:
            passed = self.passed()
            final_nm = passed.final_torque_nm(depth_m, averaging_m)
            if source == "sensor":
                advance_mm = passed.advance_mm(depth_m, averaging_m, screwing.free_turns)
        # Without turns, a shaft that tore and spins cannot be told from one at rest.
        watched = screwing.counted and screwing.uncounted_m <= UNCOUNTED_M
        intact = watched and not screwing.drops.doubtful and screwing.free_turns < 1
        peak_nm, worst = self.peak_nm, (self._worst_nm, self._worst_limit_nm)
        if withheld_nm := self.sensor.withheld_nm:  # not proved lone, so it may have been real
            peak_nm = max(peak_nm, withheld_nm)
            if self._limit.now_nm - withheld_nm < self._margin_nm:
                worst = withheld_nm, self._limit.now_nm
        return Measured(
            samples=self.samples,
            duration_s=known(self.time_s - self._start_s),
            start_depth_m=known(self._start_m),
            depth_m=depth_m,
            depth_source=source,
            extension_m=self._extension_m,
            peak_torque_nm=peak_nm if peak_nm >= 0 else None,
            worst_torque_nm=known(worst[0]),
            worst_limit_nm=known(worst[1]),
            final_torque_nm=final_nm,
            advance_mm=advance_mm,
            torque_drop_pct=screwing.drops.found_pct or (0.0 if intact else None),
            blind_spells=self.sensor.blind,
            lone_readings=self.sensor.lone,
            gaps=self.gaps.count,
            cut_short=(broke_off or self.gaps.open) and self.watch.turning,
            tilt_deg=self.watch.tilt_deg,
        )
