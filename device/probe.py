"""Looking at a rig without recording: its ports, live values, rates and what is wrong."""

import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Self, get_args

from ..i18n import Msg, msg
from .clock import steady_s
from .rig import Rig
from .rigfile.config import RigFile
from .sensing.combine import Fix
from .sensing.feed import Feed
from .switching.switches import CoilSwitch, Switch
from .wire.usb import PortInfo, list_ports

__all__ = ["Checkup", "OutputState", "PortInfo", "Probe", "SensorState", "list_ports"]

Role = Literal["stop", "horn"]

_OFF_WITHIN_S = 2.0
_RATE_OVER_S = 3.0
_LOOK_S = 0.02
_AGED_S = 0.05
_FAST = 1.5


@dataclass(frozen=True)
class SensorState:
    protocol: str
    port: str
    values: dict[str, float | None]  # by channel; None when stale
    rate_hz: float
    readings: int
    bad_frames: int
    problem: Msg | None


@dataclass(frozen=True)
class OutputState:
    role: Role
    protocol: str
    port: str
    read_back: bool | None  # None where the output does not answer
    tested: bool
    problem: Msg | None


@dataclass(frozen=True)
class Checkup:
    torque_nm: float | None
    sensors: tuple[SensorState, ...]
    outputs: tuple[OutputState, ...]
    fix: Fix | None
    simulated: bool
    warnings: tuple[tuple[str, Msg], ...]

    @property
    def problems(self) -> list[Msg]:
        found = [part.problem for part in self.sensors] + [part.problem for part in self.outputs]
        return list({str(problem): problem for problem in found if problem}.values())


class Probe:
    """Switches nothing unless asked. A port that will not open is shown, and tried again."""

    def __init__(self, config: RigFile) -> None:
        self._config = config
        self._rig = Rig(config, lambda _block: None, lambda _fault: None)
        self._rig.stop_switch.hands_off = self._rig.horn_switch.hands_off = True
        self._tests: dict[Role, Msg | None] = {}
        self._counts: deque[tuple[float, list[int]]] = deque()

    def __enter__(self) -> Self:
        self.open()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self) -> None:
        self._rig.open(partly=True)
        self._counts.append((steady_s(), [0] * len(self._rig.feeds)))

    def close(self) -> None:
        self._rig.close()

    def look(self) -> Checkup:
        """Quick enough to call from a screen's timer."""
        rig, now_s = self._rig, steady_s()
        self._counts.append((now_s, [feed.rows for feed in rig.feeds]))
        while len(self._counts) > 2 and now_s - self._counts[1][0] > _RATE_OVER_S:
            self._counts.popleft()
        then_s, rows = self._counts[0]
        sensors = [
            self._sensor(feed, (feed.rows - before) / max(now_s - then_s, _LOOK_S), now_s)
            for feed, before in zip(rig.feeds, rows, strict=True)
        ]
        return Checkup(
            rig.latest("torque_nm"),
            tuple(sensors),
            self._outputs(),
            rig.fix(),
            rig.simulated,
            (*self._config.warnings(), *rig.warnings(), *self._pace()),
        )

    def _pace(self) -> Iterator[tuple[str, Msg]]:
        timing = self._rig.timing
        if timing.age_s > _AGED_S:
            text = msg(
                "Readings come in bursts or late, up to {age:.2f} s old. The guard allows for "
                "that by stopping earlier. Send each as it is taken.",
                age=timing.age_s,
            )
            yield "late_readings", text
        if timing.clock.rate > _FAST and not (timing.clock.problem or self._rig.simulated):
            text = msg(
                "The sensor's clock runs {rate:.0f} times too fast. "
                "Unless a log is being played back, give time_s its scale.",
                rate=timing.clock.rate,
            )
            yield "fast_clock", text

    def pulse(self, role: Role, seconds: float) -> None:
        """Energise an output for this long, with no guard. `look` then tells how it went."""
        switch, fault, obeyed = self._switch(role), None, False
        switch.hands_off = False
        deadline = steady_s() + seconds
        try:
            while steady_s() < deadline:
                switch.set(True)
                time.sleep(_LOOK_S)
                fault = fault or switch.fault
                obeyed |= _read_back(switch) is True or not isinstance(switch, CoilSwitch)
        finally:
            switch.set(False)
        # Only the answer to "off" shows a contact that sticks.
        deadline = steady_s() + _OFF_WITHIN_S
        while (
            isinstance(switch, CoilSwitch)
            and _read_back(switch) is not False
            and steady_s() < deadline
        ):
            time.sleep(_LOOK_S)
        self._tests[role] = fault or (
            None if obeyed else msg("The relay did not confirm that it came on.")
        )

    def _sensor(self, feed: Feed, rate_hz: float, now_s: float) -> SensorState:
        sensor, trouble = feed.sensor, feed.trouble(now_s)
        if feed.carries_torque:
            trouble = trouble or self._rig.timing.too_old or self._rig.timing.clock.problem
        values: dict[str, float | None] = {
            name: self._rig.latest(name)
            for name in sensor.names
            if name != "time_s" or feed.carries_torque
        }
        if not trouble and (blank := [name for name, value in values.items() if value is None]):
            trouble = msg(
                "{name}: the sensor answers but cannot measure. Check its aim and its target.",
                name=blank[0],
            )
        return SensorState(
            sensor.protocol, sensor.port, values, rate_hz, feed.rows, feed.source.bad, trouble
        )

    def _outputs(self) -> tuple[OutputState, ...]:
        return tuple(
            OutputState(
                role,
                output.protocol,
                output.port,
                _read_back(self._switch(role)),
                role in self._tests,
                self._switch(role).fault or self._tests.get(role),
            )
            for role in get_args(Role)
            if (output := getattr(self._config, role))
        )

    def _switch(self, role: Role) -> Switch:
        return self._rig.stop_switch if role == "stop" else self._rig.horn_switch


def _read_back(switch: Switch) -> bool | None:
    return switch.confirmed if isinstance(switch, CoilSwitch) else None
