"""Alarm states after ISA-18.2, and the stop latch. No shelving: nothing silences a stop."""

from dataclasses import dataclass

from ...i18n import Msg
from ...job.records import AlarmCode
from ..recording.messages import AlarmState, ShownAlarm

STOPS: tuple[AlarmCode, ...] = (
    "relay_fault",
    "wrong_way",
    "over_torque",
    "signal_lost",
    "sensor_fault",
)
# The operator must stop.
HALTS: tuple[AlarmCode, ...] = ("torque_drop", "obstruction", "spin_out", "count_stuck")
URGENCY = (*STOPS, *HALTS, "torque_high", "tilt", "over_speed", "too_deep", "storage_fault")
READINGS = "readings"  # the cause of a sensor fault that the sensor itself does not report


@dataclass
class _Alarm:
    detail: Msg | None
    causes: set[str]
    acknowledged: bool = False
    overridden: bool = False  # the rig has been let run since, to back out

    @property
    def active(self) -> bool:
        return bool(self.causes)

    @property
    def state(self) -> AlarmState:
        if self.acknowledged:
            return "acknowledged" if self.active else "latched"
        return "unacknowledged" if self.active else "returned"


class Alarms:
    def __init__(self) -> None:
        self._standing: dict[AlarmCode, _Alarm] = {}
        self.stopped = False

    def begin(self, code: AlarmCode, detail: Msg | None = None, cause: str = "") -> bool:
        """True if this is news. A latched stop whose cause comes and goes is one alarm."""
        alarm = self._standing.get(code)
        if alarm and (alarm.active or (code in STOPS and not alarm.overridden)):
            alarm.causes.add(cause)
            return False
        self._standing[code] = _Alarm(detail, {cause})
        self.stopped |= code in STOPS
        return True

    def end(self, code: AlarmCode, cause: str = "") -> bool:
        """True if a warning has returned to normal. A stop ends only with `reset`."""
        if not self.active(code):
            return False
        self._standing[code].causes.discard(cause)
        self._retire()
        return code not in STOPS

    def active(self, code: AlarmCode) -> bool:
        return code in self._standing and self._standing[code].active

    @property
    def sounding(self) -> bool:
        """For the horn: the rig must stop, and nobody has acknowledged it."""
        urgent = (alarm for code, alarm in self._standing.items() if code in STOPS or code in HALTS)
        return any(not alarm.acknowledged for alarm in urgent)

    def acknowledge(self) -> list[AlarmCode]:
        codes = [code for code, alarm in self._standing.items() if not alarm.acknowledged]
        for code in codes:
            self._standing[code].acknowledged = True
        self._retire()
        return codes

    def causes(self) -> list[AlarmCode]:
        """The stops whose cause is still there."""
        return [code for code in STOPS if self.active(code)]

    def reset(self) -> bool:
        """Lift the latch, unless a cause remains."""
        if self.causes():
            return False
        self._standing = {code: a for code, a in self._standing.items() if code not in STOPS}
        self.stopped = False
        return True

    def back_out(self) -> None:
        """The latch stays, but the rig runs: whatever stops it now is news, with its own reason."""
        self.end("over_torque")
        for alarm in self._standing.values():
            alarm.overridden = True

    def leave_pile(self) -> None:
        """A pile's warnings go with it. Stops stay latched, and the rig's faults stay."""
        self.end("over_torque")
        keep = (*STOPS, "storage_fault")
        self._standing = {code: a for code, a in self._standing.items() if code in keep}

    def shown(self) -> tuple[ShownAlarm, ...]:
        return tuple(
            ShownAlarm(code, alarm.state, code in STOPS, alarm.detail)
            for code in URGENCY
            if (alarm := self._standing.get(code))
        )

    def _retire(self) -> None:
        self._standing = {
            code: alarm
            for code, alarm in self._standing.items()
            if alarm.active or not alarm.acknowledged or code in STOPS
        }
