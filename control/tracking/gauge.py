"""A depth sensor's readings, with wild ones left out, noise smoothed, coarse steps filled."""

import math

SLACK_M = 0.03  # travel that noise, or play in the drive, can explain
QUIET_M = 0.002  # noise that needs no smoothing
SMOOTHING_M_S = 0.016  # each 16 mm of noise above that is smoothed over a second
NOISE_READINGS = 100
FASTEST_M_S = 0.25
WILD_S, WILD_ROWS = 0.35, 3  # a leap that lasts this long is real
COARSE_M = 0.02


class Gauge:
    """`blur_m` is how far its answer may be from the truth, so that no finder claims more."""

    def __init__(self, pitch_m: float) -> None:
        self.blur_m = QUIET_M
        self.step_m = 0.0  # of a coarse sensor
        self._pitch_m = self._per_turn_m = pitch_m
        self._depth_m = self._reading_m = self._change_m = self._time_s = self._turns = math.nan
        self._noise_m = self._smoothing_s = self._held_turns = 0.0
        self._least_m, self._wild_since_s = math.inf, math.nan
        self._changes = self._holds = self._wild_rows = 0

    def resume(self) -> None:
        """After an interruption the next reading may be anywhere."""
        self._time_s = math.nan

    def read(self, reading_m: float, time_s: float, turns: float, loaded: bool) -> float:
        if reading_m != reading_m:
            return reading_m
        step_s, off_m = time_s - self._time_s, reading_m - self._depth_m
        leaps = abs(off_m) > SLACK_M + 4 * self._noise_m + self.step_m + FASTEST_M_S * abs(step_s)
        self._time_s = time_s
        if leaps:
            if not self._wild_rows:
                self._wild_since_s = time_s
            self._wild_rows += 1
            if self._wild_rows < WILD_ROWS or 0 <= time_s - self._wild_since_s < WILD_S:
                return self._depth_m
        self._wild_rows = 0
        turned, self._turns = turns - self._turns, turns
        turned = turned if loaded and turned == turned else 0.0
        self._held_turns += turned
        if reading_m != self._reading_m:
            self._changed(reading_m, leaps)
        elif turned:
            self._holds += 1

        if self.step_m:  # within a step, the turns say where the pile is
            half_m, ahead_m = 0.499 * self.step_m, self._depth_m + self._per_turn_m * turned
            self._depth_m = min(max(ahead_m, reading_m - half_m), reading_m + half_m)
        elif self._smoothing_s and step_s > 0 and not leaps:
            self._depth_m += off_m * step_s / (step_s + self._smoothing_s)
        else:
            self._depth_m = reading_m
        return self._depth_m

    def as_read(self, depth_m: float) -> float:
        """No finer than a coarse sensor gave it."""
        return round(round(depth_m / self.step_m) * self.step_m, 4) if self.step_m else depth_m

    def _changed(self, reading_m: float, leaps: bool) -> None:
        change_m, before_m = reading_m - self._reading_m, self._change_m
        self._reading_m, self._change_m = reading_m, math.nan if leaps else change_m
        if change_m != change_m:
            return
        self._changes += 1
        if abs(change_m) < self._least_m:
            self._least_m = abs(change_m)
        # A logger that writes a row per step of depth never repeats one while the pile turns.
        if self._least_m > COARSE_M and 3 * self._holds >= self._changes:
            if self.step_m and change_m > 0 and self._held_turns > 0:
                per_turn_m = min(change_m / self._held_turns, 1.2 * self._pitch_m)
                self._per_turn_m += (per_turn_m - self._per_turn_m) / 3
            self.step_m, self._held_turns = round(self._least_m, 4), 0.0
            self.blur_m = self.step_m / 2
            return
        self.step_m = self._held_turns = 0.0
        # Steady movement cancels out of a second difference, whose mean is 1.95 σ.
        if (rough_m := abs(self._change_m - before_m) / 1.95) == rough_m:
            self._noise_m += (rough_m - self._noise_m) / min(self._changes - 1, NOISE_READINGS)
        noisy = self._noise_m > QUIET_M
        self._smoothing_s = (self._noise_m - QUIET_M) / SMOOTHING_M_S if noisy else 0.0
        self.blur_m = self._noise_m if noisy else QUIET_M
