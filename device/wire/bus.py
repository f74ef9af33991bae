"""Sharing one RS-485 bus: a stop goes first, and torque gets at least every other turn."""

import math
from collections.abc import Callable, Sequence

from ...i18n import Msg
from ..clock import steady_s
from ..sensing.feed import Feed
from ..sensing.registers import PolledSensor, Poller
from ..switching.output import CoilOutput, Output
from ..switching.switches import CoilSwitch, Switch
from .links import Link
from .modbus import BusError, Master, Unit
from .ports import Port

_IDLE_S = 0.005  # how long a stop asked for by another thread may wait on a quiet bus
_DEAD_AFTER = 3
_DEAD_RETRY_S = 1.0


class _Poll:
    def __init__(self, feed: Feed, sensor: PolledSensor, master: Master) -> None:
        self.feed, self._sensor, self._master = feed, sensor, master
        feed.source = self._poller = Poller(sensor, Unit(master, sensor))
        self.due_at = -math.inf
        self._failures = 0

    def start(self) -> None:
        self._poller.factors = None

    def run(self) -> None:
        began_s = steady_s()
        try:
            columns = self._poller.poll()
        except BusError as error:
            self._failed(error.problems[0])
            return
        self._failures = 0
        self._poller.simulated = self._master.simulated
        self.due_at = began_s + self._poller.period_s
        self.feed.heard_at = now_s = steady_s()
        self.feed.take(columns, now_s)

    def _failed(self, cause: Msg) -> None:
        self._failures += 1
        self._poller.reject(cause)
        self.feed.heard_at = now_s = steady_s()
        # A reply that is only late arrives during this wait, and is thrown away.
        wait_s = max(self._sensor.timeout_s, self._poller.period_s)
        if self._failures >= _DEAD_AFTER:
            self.start()
            self.feed.reopened()
            if not self.feed.carries_torque:
                wait_s = max(wait_s, _DEAD_RETRY_S)
        self.due_at = now_s + wait_s


class Bus(Link):
    def __init__(
        self,
        port: Port,
        feeds: Sequence[Feed],
        on_lost: Callable[[Link, Msg, bool], None],
        echo: bool,
    ) -> None:
        super().__init__(port, feeds, on_lost)
        self._master = Master(port, echo, before=self._stop_first)
        self._polls = [
            _Poll(feed, feed.sensor, self._master)
            for feed in feeds
            if isinstance(feed.sensor, PolledSensor)
        ]
        self._coils: list[CoilSwitch] = []
        self._running: _Poll | CoilSwitch | None = None
        self._others_turn = True

    def add_switch(
        self, output: Output, is_stop: bool, on_change: Callable[[Msg, bool], None]
    ) -> Switch:
        if not isinstance(output, CoilOutput):
            return super().add_switch(output, is_stop, on_change)
        switch = CoilSwitch(output, Unit(self._master, output), is_stop, on_change)
        self.switches.append(switch)
        self._coils.append(switch)
        return switch

    def open(self) -> None:
        super().open()
        for poll in self._polls:
            poll.start()

    def _serve(self) -> None:
        self._stop_first()
        self._tend()
        now_s = steady_s()
        tasks: list[_Poll | CoilSwitch] = [*self._coils, *self._polls]
        if due := [task for task in tasks if task.due_at <= now_s]:
            task = min(due, key=lambda task: (_is_torque(task) == self._others_turn, task.due_at))
            self._others_turn = _is_torque(task)
            self._do(task)
        else:
            self._master.drain(min(_IDLE_S, *(task.due_at - now_s for task in tasks)))

    def _stop_first(self) -> None:
        for coil in self._coils:
            if coil.is_stop and coil.urgent and coil is not self._running:
                self._do(coil)

    def _do(self, task: _Poll | CoilSwitch) -> None:
        interrupted, self._running = self._running, task
        try:
            task.run()
        finally:
            self._running = interrupted

    def _switch_off(self) -> None:
        super()._switch_off()
        for coil in self._coils * 3:
            if coil.urgent or coil.confirmed is not False:
                self._do(coil)


def _is_torque(task: _Poll | CoilSwitch) -> bool:
    return isinstance(task, _Poll) and task.feed.carries_torque
