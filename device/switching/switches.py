"""Keeping an output where it was asked to be, and knowing when it is not."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress

from ...i18n import Msg, msg
from ..clock import steady_s
from ..wire.modbus import BusError, Refused, Unit
from ..wire.ports import Port, PortLost
from .output import CoilOutput, DirectOutput

_RESEND_OFF_S = 1.0
_READ_BACK_S = 0.2
_RETRY_S = 0.5
_TRIES = 3


class Switch:
    """Once dropped by a fault, it comes on again only after it has been asked to be off."""

    def __init__(self, on_change: Callable[[Msg, bool], None]) -> None:
        self.wanted = False
        self.hands_off = False  # only look, and write nothing
        self.fault: Msg | None = None
        self._on_change = on_change
        self._reported: Msg | None = None
        self._barred = self._retired = False
        self._lock = threading.RLock()

    def set(self, on: bool) -> None:
        """From any thread. Never raises, and never waits for an answer."""
        with self._lock:
            self._barred = on and (self._barred or self._retired or self.fault is not None)
            self._want(on and not self._barred)

    def drop(self) -> None:
        with self._lock:
            self._barred |= self.wanted
            self._want(False)

    def retire(self) -> None:
        """Off for good."""
        self._retired = True
        self.drop()

    def fail(self, cause: Msg) -> None:
        with self._lock:
            self.fault = cause
            self.drop()

    def report(self) -> None:
        """From the port's thread, so that asking for a change never calls back into the asker."""
        fault, was = self.fault, self._reported
        if (fault is None) != (was is None) and (detail := fault or was):
            self._reported = fault
            self._on_change(detail, fault is not None)

    def _want(self, on: bool) -> None:
        self.wanted = on


class DirectSwitch(Switch):
    """Written in the call that asks for it."""

    def __init__(
        self, output: DirectOutput, port: Port, on_change: Callable[[Msg, bool], None]
    ) -> None:
        super().__init__(on_change)
        self._output, self._port = output, port
        self._sent_at = -math.inf

    def start(self) -> None:
        """The port has just opened, and the relay may have been left on."""
        with self._lock:
            self.fault = None
            if not self.hands_off:
                self._send(False)

    def tend(self) -> None:
        """Nothing confirms that "off" arrived, so it is repeated."""
        self.report()
        with self._lock:
            due = steady_s() - self._sent_at >= _RESEND_OFF_S
            if due and not (self.wanted or self.hands_off):
                self._send(False)

    def _want(self, on: bool) -> None:
        if on != self.wanted:
            self._send(on)

    def _send(self, on: bool) -> None:
        try:
            self._output.switch(self._port, on)
            self.wanted, self.fault = on, None
        except PortLost as error:
            self._barred |= on
            self.wanted, self.fault = False, error.problems[0]
        self._sent_at = steady_s()


class CoilSwitch(Switch):
    """Written by the bus's thread, ahead of any other request."""

    def __init__(
        self, output: CoilOutput, unit: Unit, is_stop: bool, on_change: Callable[[Msg, bool], None]
    ) -> None:
        super().__init__(on_change)
        self._output, self._unit, self.is_stop = output, unit, is_stop
        self.start()

    def start(self) -> None:
        self.confirmed: bool | None = None  # as last read back
        self.urgent = True  # an "off" that has not been sent yet
        self._refreshed = False
        self._failures = 0
        self._done_at = -math.inf

    @property
    def due_at(self) -> float:
        if self.urgent:
            return -math.inf
        if self._failures >= _TRIES:
            return self._done_at + _RETRY_S
        if self._failures or (self.confirmed != self.wanted and not self.hands_off):
            return self._done_at
        # Any request feeds a watchdog, so none is sent unless the permit was renewed.
        watched = self.is_stop and (self._refreshed or not self.wanted)
        return self._done_at + _READ_BACK_S if watched else math.inf

    def run(self) -> None:
        try:
            if self.hands_off:
                self.urgent, self.confirmed = False, None
                self.confirmed = self._unit.read_coil(self._output.coil)
            elif self.urgent or (not self.wanted and self.confirmed is not False):
                self._switch_off()
            elif self.wanted and not self.confirmed:
                self._switch_on()
            else:
                self._check()
            self._failures, self.fault = 0, None
        except BusError as error:
            self._failures += 1
            if self._failures >= _TRIES:
                self.confirmed = None
                self.fail(error.problems[0])
        self._done_at = steady_s()
        self.report()

    def _want(self, on: bool) -> None:
        if self.wanted and not on:
            self.urgent = True
        self.wanted = self._refreshed = on

    def _switch_off(self) -> None:
        self.urgent, self.confirmed = False, None
        with suppress(Refused):  # a relay whose watchdog has tripped refuses, but is off
            self._unit.write_coil(self._output.coil, False)
        self._confirm(False)

    def _switch_on(self) -> None:
        if self.is_stop:
            self._output.prepare(self._unit)
        if self.wanted and not self.urgent:
            self._unit.write_coil(self._output.coil, True)
            if not self.urgent:
                self._confirm(True)

    def _check(self) -> None:
        expected, self._refreshed = bool(self.confirmed), False
        if self._unit.read_coil(self._output.coil) != expected:
            # It moved by itself. Trying again could restart a rig that its watchdog has stopped.
            self._failures, self.urgent = _TRIES, True
            raise BusError(self._disobeys())
        if expected and self.wanted:
            self._output.refresh(self._unit)

    def _confirm(self, on: bool) -> None:
        if self._unit.read_coil(self._output.coil) != on:
            raise BusError(self._disobeys())
        self.confirmed = on

    def _disobeys(self) -> Msg:
        return msg(
            "Relay {address} is not in the state it was told. Check its power, coil and watchdog.",
            address=self._output.address,
        )
