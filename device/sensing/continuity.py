"""Keeping time, turns and depth continuous when a device restarts or its counters wrap."""

import math
from operator import sub

from ..wire.decoding import Columns

# No rig moves further than this between two samples: (back, forward, more for each second).
_REACH = {"turns": (1.0, 50.0, 2.0), "travel_m": (1.0, 1.0, 1.0)}
_BEGUN_M = 0.02


class Unwrapper:
    """Counts on past a raw counter's end. Only a step of nearly its whole span is a wrap."""

    def __init__(self, span: float) -> None:
        self.span = span
        self.added = 0.0
        self._last = math.nan

    def __call__(self, raws: list[float]) -> list[float]:
        values = []
        for raw in raws:
            if abs(raw - self._last) > 0.9 * self.span:
                self.added += math.copysign(self.span, self._last - raw)
            if not math.isnan(raw):
                self._last = raw
            values.append(raw + self.added)
        return values


class _Total:
    """A running total as read, and what is added to hide its jumps."""

    def __init__(self) -> None:
        self.last = self.jumped_to = math.nan
        self.added = 0.0
        self._before = (math.nan, 0.0)

    def hide_jump(self, value: float, step: float = 0) -> None:
        self._before, self.jumped_to = (self.last, self.added), value
        self.added += self.last + step - value

    def was_glitch(self, value: float) -> bool:
        """Undoes the latest jump if the next change goes straight back to where it came from."""
        if self.last != self.jumped_to or value == self.last:
            return False
        (came_from, added), self.jumped_to = self._before, math.nan
        if back := abs(value - came_from) < abs(value - self.last):
            self.added = added
        return back


class Continuity:
    """For one sensor's channels."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self._clock = _Total() if "time_s" in names else None
        self._totals = {name: _Total() for name in (*_REACH, "depth_m") if name in names}
        self._time_s = -math.inf
        self._tick_s = 0.0
        self._shallowest_m = math.inf

    def new_pile(self) -> None:
        """Depth is again as the device gives it."""
        if "depth_m" in self._totals:
            self._totals["depth_m"] = _Total()
        self._shallowest_m = math.inf

    def mend(self, columns: Columns, silence_s: float, reopened: bool) -> None:
        """In place. `silence_s` is the real time since the last row, if that was an outage."""
        if not (reopened or silence_s) and self._mend_smooth(columns):
            return
        for i in range(len(next(iter(columns.values())))):
            step_s, restarted = silence_s, reopened or silence_s > 0
            if self._clock:
                step_s, restarted = self._mend_time(self._clock, columns, i, silence_s, reopened)
            for name, total in self._totals.items():
                if not math.isnan(value := columns[name][i]):
                    restarted |= self._mend_total(name, total, value, step_s, restarted)
                    total.last, columns[name][i] = value, value + total.added
            silence_s, reopened = 0, False

    def _mend_smooth(self, columns: Columns) -> bool:
        """The usual case, with no jump at all, done a column at a time."""
        for name, total in self._totals.items():
            values = columns[name]
            if total.last == total.jumped_to or math.isnan(sum(values, total.last)):
                return False
            # No step is longer than the root of their squares' sum, which is quick to find.
            if name in _REACH and math.dist(values, [total.last, *values[:-1]]) > _REACH[name][0]:
                return False
        if clock := self._clock:
            times = columns["time_s"]
            read = [clock.last, *times]
            if math.isnan(sum(read)) or read != sorted(read) or clock.last == clock.jumped_to:
                return False
            ticks = map(sub, reversed(times), reversed(read[:-1]))
            self._tick_s = next(filter(None, ticks), self._tick_s)
            clock.last = times[-1]
            if clock.added or times[0] < self._time_s:
                columns["time_s"] = [max(time + clock.added, self._time_s) for time in times]
            self._time_s = columns["time_s"][-1]
        for name, total in self._totals.items():
            values = columns[name]
            total.last = values[-1]
            if name == "depth_m":
                self._shallowest_m = min(self._shallowest_m, *values)
            if total.added:
                columns[name] = [value + total.added for value in values]
        return True

    def _mend_time(
        self, clock: _Total, columns: Columns, i: int, silence_s: float, reopened: bool
    ) -> tuple[float, bool]:
        """The time since the last row, and whether the clock went back."""
        value = columns["time_s"][i]
        if math.isnan(value):
            return silence_s, False
        tick_s = value - clock.last
        if tick_s < 0 or (reopened and tick_s < silence_s / 2):
            clock.hide_jump(value, silence_s or min(self._tick_s, 1.0))
            if silence_s:
                clock.jumped_to = math.nan  # an outage stays on the record
        elif tick_s > 0 and not clock.was_glitch(value):
            self._tick_s = tick_s
        before_s, clock.last = self._time_s, value
        self._time_s = columns["time_s"][i] = max(value + clock.added, before_s)
        return self._time_s - before_s, tick_s < 0

    def _mend_total(
        self, name: str, total: _Total, value: float, step_s: float, restarted: bool
    ) -> bool:
        """Whether its jump shows that the device restarted."""
        if total.was_glitch(value):
            return False
        step = value - total.last
        zeroed = restarted and abs(value) < abs(step)
        if name == "depth_m":
            # Depth is taken as it is, except when a restart zeroes it in the middle of a pile.
            if zeroed and total.last > self._shallowest_m + _BEGUN_M:
                total.hide_jump(value)
            self._shallowest_m = min(self._shallowest_m, value)
            return False
        back, forward, per_s = _REACH[name]
        slack = per_s * step_s
        jumped = step < -back - slack or step > forward + slack
        if jumped or zeroed:
            total.hide_jump(value)
        return jumped and name == "turns"
