"""What the guard and the tracker tell the alarms."""

from typing import NamedTuple

from ...i18n import Msg
from ...job.records import AlarmCode


class Signal(NamedTuple):
    """A condition began or ended at this row of a block."""

    row: int
    code: AlarmCode
    active: bool
    torque_nm: float | None = None
    detail: Msg | None = None


class Switch:
    """A condition with separate on and off tests and a delay on each, so that it cannot chatter."""

    def __init__(self, on_delay_s: float = 0, off_delay_s: float = 0) -> None:
        self.active = False
        self._delay_s = {False: on_delay_s, True: off_delay_s}
        self._since_s: float | None = None

    def flips(self, time_s: float, on: bool, off: bool) -> bool:
        if not (off if self.active else on):
            self._since_s = None
            return False
        if self._since_s is None:
            self._since_s = time_s
        if time_s - self._since_s < self._delay_s[self.active]:  # a log with no clock has no delay
            return False
        self.active, self._since_s = not self.active, None
        return True
