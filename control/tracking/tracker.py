"""Follows one installation sample by sample, and sums it up. Pure: samples in, findings out."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...device.samples import Block, Floats, known, stacked
from ...job.design import PileSpec
from ...job.records import AlarmCode, Event, Installation, Loss, Measured, Slice
from ...judging.logs.steel import borehole_softens, torn
from ...judging.logs.trust import LOADED, in_ground
from ..guarding.sensor import TorqueSensor
from ..guarding.signals import Signal
from ..guarding.wall_limit import Limit
from .gaps import DEPTH, TIME, Gap, Gaps
from .losses import softer_at_m
from .odometer import Odometer
from .profile import Passed
from .readings import COUNTED_PITCHES, Readings
from .rotation import PULSE_TURNS
from .screwing import NEW_GROUND_M, Screwing
from .start import FirstTurn, Rest
from .watch import PERIOD_S, Watch

BLIND_TURNS = 0.25  # turned this far with no depth reading, the depth is unknown
BLIND_S = 2.0
UNCOUNTED_M = 0.05
FREE_TURNS = 5  # a head may spin this long with no load before it is taken for a spin-out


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
        self._screwing = Screwing(spec, self._limit.unloaded_nm, self.odometer)
        self._readings, self._rest = Readings(spec), Rest()
        self._first = FirstTurn(spec.pile.pitch_mm / 1000, earlier)
        self._faults: set[AlarmCode] = set()
        self.samples = 0
        self.peak_nm = -1.0
        self.time_s = self.depth_now_m = math.nan
        self._margin_nm = self._worst_nm = self._worst_limit_nm = math.inf
        self._start_s = self._start_m = self._depth_m = self._depth_s = self._look_s = math.nan
        self._extension_m = self._blind_to_m = 0.0
        self._earlier = earlier

    def apply(self, event: Event) -> None:
        """Heed what the operator did. Replaying the stored events gives the same depths."""
        if event.kind == "ground":
            self.odometer.ground()
            self._first.ground()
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

    @np.errstate(all="ignore")  # an absurd reading may overflow
    def feed(self, block: Block) -> Findings:
        if not len(block):
            return Findings([], [], [], [])
        odometer, take, first = self.odometer, self._screwing.take, self._first
        placed = odometer.placed
        turns, depths_m = odometer.read(block)
        torques_nm, doubts = self.sensor.sift(block, turns)
        signals = list(doubts)
        times_s, loads_nm = block["time_s"].tolist(), block["torque_nm"].tolist()
        rpms = [math.nan] * len(turns) if "turns" in block else block["rpm"].tolist()
        sensed, tilt_deg = odometer.source == "sensor", block["tilt_deg"].item
        faults: list[Signal] = []
        may_go_on = self._earlier is not None  # from the depth of that attempt
        tips_m = [] if may_go_on else depths_m
        for row, time_s in enumerate(times_s):
            signed_nm, turn, depth_m = torques_nm[row], turns[row], depths_m[row]
            if sensed:
                depth_m = depths_m[row] = placed(depth_m, time_s, turn, loads_nm[row])
                if odometer.stuck:
                    turn = turns[row] = math.nan
            if may_go_on:
                tips_m.append(depth_m + first.origin_m)
            if signed_nm != signed_nm:
                continue
            changed = take(time_s, signed_nm, turn, rpms[row], depth_m)
            if not time_s < self._look_s:
                self._look_s, changed = time_s + PERIOD_S, changed or odometer.was_stuck
                for code, active in self._look(time_s, signed_nm, turn, depth_m, tilt_deg(row)):
                    signals.append(Signal(row, code, active, signed_nm))
            if changed and (now := self._faults_now()) != self._faults:
                faults += [Signal(row, c, c in now, signed_nm) for c in sorted(now ^ self._faults)]
                self._faults = now
        for doubt in doubts:
            zero = abs(doubt.torque_nm or 0) < 2 * self.loaded_nm and tips_m[doubt.row] >= 0
            self._blind_to_m = max(self._blind_to_m, tips_m[doubt.row] if zero else math.inf)
        if not self.samples:
            self._start_s = times_s[0]
        self.samples += len(turns)
        self.time_s, self.depth_now_m = times_s[-1], tips_m[-1]
        places = stacked(times_s, turns, depths_m)
        self._note_depths(places[TIME], places[DEPTH])
        self._note_peak(*np.abs(stacked(torques_nm, self._limit.each_nm(block))))
        gaps = self.gaps.find(block["torque_nm"], places, odometer.ran_on)
        self._readings.add(block)
        if self._readings.step_m:  # the ground between readings is neither a gap nor a fault
            return Findings(signals, [], turns, tips_m)
        return Findings(signals + faults, gaps, turns, tips_m)

    def _note_depths(self, times_s: Floats, depths_m: Floats) -> None:
        (rows,) = (depths_m == depths_m).nonzero()
        if len(rows):
            self._start_m = float(np.fmin.reduce(depths_m, initial=self._start_m))
            self._depth_m, self._depth_s = depths_m.item(rows[-1]), times_s.item(rows[-1])

    def _note_peak(self, torques_nm: Floats, limits_nm: Floats) -> None:
        self.peak_nm = float(np.fmax.reduce(torques_nm, initial=self.peak_nm))
        margins_nm = np.fmin(limits_nm - torques_nm, math.inf)
        if margins_nm[row := margins_nm.argmin()] < self._margin_nm:
            self._margin_nm = margins_nm.item(row)
            self._worst_nm, self._worst_limit_nm = torques_nm.item(row), limits_nm.item(row)

    def _look(
        self, time_s: float, signed_nm: float, turns: float, depth_m: float, tilt_deg: float
    ) -> list[tuple[AlarmCode, bool]]:
        torque_nm = abs(signed_nm)
        head, first, loaded = self.odometer.head, self._first, torque_nm > self.loaded_nm
        lifted = head.lifted and head.pulse_turns < PULSE_TURNS  # or it may be back at work
        self._rest.look(time_s, torque_nm, turns, depth_m, lifted)
        if loaded and not (first.over or head.absolute):
            first.look(torque_nm, depth_m)
        return self.watch.look(time_s, turns, depth_m + first.origin_m, tilt_deg, loaded)

    def _faults_now(self) -> set[AlarmCode]:
        screwing = self._screwing
        faults = {screwing.stalls.code} if screwing.stalls.code else set()
        if screwing.free_turns > FREE_TURNS:
            faults.add("spin_out")
        if self.odometer.stuck:
            faults.add("count_stuck")
        if screwing.losses.found and self._may_be_torn():
            faults.add("torque_drop")
        return faults

    def _may_be_torn(self) -> bool:
        """Until the pile is seen to go on down; and not for a layer that the borehole foretold."""
        losses = self._losses()
        if any(torn(loss) for loss in losses):
            return True
        last = losses[-1]
        if last.advanced and not self._screwing.losses.following:
            return False
        return last.depth_m is None or not borehole_softens(self._spec, last.depth_m)

    def _losses(self) -> list[Loss]:
        if self._readings.step_m:
            return self._readings.losses(self._limit.unloaded_nm)
        origin_m = self._first.origin_m
        return [
            loss.model_copy(update={"depth_m": loss.depth_m + origin_m})
            if origin_m and loss.depth_m is not None
            else loss
            for loss in self._screwing.losses.found
        ]

    @property
    def depth_m(self) -> float | None:
        """The last depth read, unless the pile may have moved since."""
        if self._readings.step_m:
            return self._readings.depths_m[-1]
        if self._screwing.counted:
            blind = self._screwing.blind_turns > BLIND_TURNS
        else:
            blind = self.time_s - self._depth_s > BLIND_S
        return None if blind else known(self._depth_m + self._first.origin_m)

    @property
    def _from_m(self) -> float | None:
        if self._readings.step_m:
            return min(self._readings.depths_m)
        return known(self._start_m + self._first.origin_m)

    @property
    def _screwed_on(self) -> Installation | None:
        """The earlier attempt, if this log takes up the pile where it stood."""
        return self._earlier if in_ground(self._spec, self._from_m) else None

    def passed(self) -> Passed:
        if self._readings.step_m:
            passed = self._readings.passed()
        else:
            passed = self._screwing.passed().lowered(self._first.origin_m)
        earlier = self._screwed_on
        return passed.below(earlier.profile, self._from_m or 0) if earlier else passed

    def profile(self) -> tuple[Slice, ...]:
        return () if self.depth_m is None else self.passed().slices(self.depth_m)

    def measured(self, broke_off: bool = False) -> Measured:
        """`broke_off`: the log ended by a lost signal or a crash, not by the operator's word."""
        peak_nm, worst = self.peak_nm, (self._worst_nm, self._worst_limit_nm)
        if withheld_nm := self.sensor.withheld_nm:  # not proved lone, so it may have been real
            peak_nm = max(peak_nm, withheld_nm)
            if self._limit.now_nm - withheld_nm < self._margin_nm:
                worst = withheld_nm, self._limit.now_nm
        losses, step_m = self._losses(), self._readings.step_m
        return Measured(
            samples=self.samples,
            duration_s=known(self.time_s - self._start_s),
            start_depth_m=self._from_m,
            extension_m=self._extension_m,
            peak_torque_nm=peak_nm if peak_nm >= 0 else None,
            worst_torque_nm=known(worst[0]),
            worst_limit_nm=known(worst[1]),
            losses=tuple(losses),
            blind_spells=self.sensor.blind,
            blind_to_m=known(self._blind_to_m) or None,
            lone_readings=self.sensor.lone,
            tilt_deg=self.watch.tilt_deg,
            reading_step_m=step_m,
            **self._at_depth(losses),
            **({} if step_m else self._between_rows(losses, broke_off)),
        )

    def _at_depth(self, losses: list[Loss]) -> dict[str, Any]:
        if (depth_m := self.depth_m) is None:
            return {}
        passed, averaging_m, gauge = self.passed(), self._spec.averaging_m, self.odometer.gauge
        if self._readings.step_m:
            read_m, deepest_m = depth_m, max(self._readings.depths_m)
            counted_m = max(averaging_m, COUNTED_PITCHES * self._spec.pile.pitch_mm / 1000)
        else:
            read_m, counted_m = gauge.as_read(depth_m), averaging_m
            deepest_m = self._screwing.deepest_m + self._first.origin_m - gauge.blur_m
        if (earlier := self._screwed_on) and earlier.measured.depth_m:
            deepest_m = max(deepest_m, earlier.measured.depth_m + earlier.measured.backed_out_m)
        sensed, limit_nm = self.odometer.source == "sensor", self._limit.unloaded_nm
        return {
            "depth_m": read_m,
            "depth_source": self.odometer.source,
            "final_torque_nm": passed.final_torque_nm(depth_m, averaging_m),
            "advance_mm": passed.advance_mm(depth_m, counted_m) if sensed else None,
            "backed_out_m": round(max(deepest_m - depth_m, 0), 3),
            "softer_at_m": softer_at_m(passed.slices(depth_m), losses, limit_nm),
        }

    def _between_rows(self, losses: list[Loss], broke_off: bool) -> dict[str, Any]:
        """What only a continuous log can show."""
        screwing, odometer, rest = self._screwing, self.odometer, self._rest
        # Without turns, a shaft that tore and spins cannot be told from one at rest.
        watched = screwing.counted and screwing.uncounted_m <= UNCOUNTED_M
        whole = watched and not (
            screwing.losses.doubtful or screwing.may_be_sheared or odometer.was_stuck
        )
        drop_pct = max((loss.pct for loss in losses), default=0.0)
        before_nm = rest.before_nm
        if in_ground(self._spec, self._from_m):  # it may stand wound up
            before_nm = None
        elif odometer.head.pulse_turns >= PULSE_TURNS:
            before_nm = None if odometer.gauge.step_m else rest.still_nm
        rests_nm = [nm for nm in (before_nm, rest.lifted_nm) if nm is not None]
        recut = screwing.deepest_m <= screwing.cut_m + NEW_GROUND_M
        return {
            "first_cut_nm": screwing.cut_nm if recut else None,
            "torque_drop_pct": drop_pct if whole or any(map(torn, losses)) else None,
            "reversed_turns": round(screwing.reversed_turns, 2),
            "spun_turns": round(screwing.stalls.spun_turns, 2),
            "first_torque_nm": None if self._first.origin_m else self._first.torque_nm,
            "rest_torque_nm": max(rests_nm, default=None),
            "depth_step_m": odometer.gauge.step_m or None,
            "count_stuck": odometer.was_stuck,
            "gaps": self.gaps.count,
            "cut_short": (broke_off or self.gaps.open) and self.watch.turning,
        }
