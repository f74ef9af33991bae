"""The model run against the clock, sending real bytes and obeying a real relay's commands."""

import select
import threading
import time
from dataclasses import replace
from datetime import date
from typing import Any, Self

from ...i18n import InputError, msg
from ..outputs.lcus import command
from ..rigfile.config import RigFile
from ..rigfile.machines import MODELS, known_model
from .ends import PtyEnd, SocketEnd
from .faults import Delivery
from .instruments import TORQUE_FROM_PRESSURE, LineLogger, PressureUnit
from .model import ELECTRIC, HYDRAULIC, Model
from .scenario import Scenario

_ON, _OFF = command(1, True), command(1, False)
_TICK_S = 0.004
_BEHIND_S = 5.0  # more is written off: the computer has slept
_SETTING_UP_S = 6.0  # real time between piles, in which the last one's verdict can be read
_CATCH_UP_S = 0.012  # real time, at one go: the relay is heard in between


class Simulator:
    """Its sensors are on `port` and its LCUS relay on `relay_port`. `pile` is the truth.

    With `repeat`, a pile that is done gives way to the next when a recorder connects or the
    permit returns.
    """

    def __init__(
        self,
        model: str = "KR E 20",
        speed: float = 1.0,
        scenario: Scenario | None = None,
        hydraulic: bool | None = None,
        pty: bool = False,
        repeat: bool = False,
    ) -> None:
        name = known_model(model)
        if name is None:
            raise InputError(
                msg(
                    "Unknown machine {model}. Choose from: {known}.",
                    model=model,
                    known=", ".join(MODELS),
                )
            )
        # A clock that ran slow would look like readings that come ever later, so the drive does.
        self.model, self.speed = name, max(speed, 1)
        self.hydraulic = MODELS[name].hydraulic if hydraulic is None else hydraulic
        self.permit = False
        self._repeat = repeat
        drive = HYDRAULIC if self.hydraulic else ELECTRIC
        self._drive = replace(drive, free_rpm=drive.free_rpm * min(speed, 1))
        if self.hydraulic and scenario and scenario.kind == "lost-decimal":
            raise InputError(
                msg("Only a line of text can lose its decimal point. Leave out --hydraulic.")
            )
        self._delivery = Delivery()
        self._instrument = PressureUnit() if self.hydraulic else LineLogger()
        self._sensor, self._relay = (PtyEnd() if pty else SocketEnd() for _ in range(2))
        self.port, self.relay_port = self._sensor.port, self._relay.port
        self._heard = b""
        self._time_s = self._turns = 0.0  # before this pile
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="simulator", daemon=True)
        self.pile = Model(scenario or Scenario(), self._drive)

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        if self._closing.is_set():
            return
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()
        self._sensor.close()
        self._relay.close()

    def load(self, scenario: Scenario) -> None:
        """A new pile at the ground. The clock and the turn counter run on."""
        pile = Model(scenario, self._drive)
        with self._lock:
            self._time_s += self.pile.time_s
            self._turns += self.pile.turns
            self.pile = pile

    def reverse(self, on: bool = True) -> None:
        with self._lock:
            self.pile.reverse(on)

    def rig_file(self) -> RigFile:
        rig: dict[str, Any] = {
            "name": "Simulator",
            "model": self.model,
            "simulated": True,
            "max_torque_nm": self._drive.max_torque_nm,
            "stop_lag_s": 0.3 if self.hydraulic else 0.2,
            "calibrated_on": date.today(),
            "stale_s": 2.0,  # it shares a computer with its reader, and may be kept waiting
        }
        if self.hydraulic:
            rig["torque_from_pressure"] = TORQUE_FROM_PRESSURE
        sensor = {"port": self.port, **self._instrument.settings(self.pile.scenario.depth_channel)}
        stop = {"protocol": "lcus", "port": self.relay_port}
        return RigFile.model_validate({"rig": rig, "sensors": [sensor], "stop": stop})

    def _run(self) -> None:
        owed_s, behind_s, then = 0.0, 0.0, time.monotonic()
        while not self._closing.is_set():
            ready = select.select([self._relay, self._sensor], [], [], _TICK_S)[0]
            if self._relay in ready:
                self._obey(self._relay.read())
            unattended = not self._sensor.connected
            heard = self._sensor.read() if self._sensor in ready else b""
            if unattended and self._sensor.connected:
                self._instrument.announce()
                self._move_on()
            now = time.monotonic()
            behind_s = min(behind_s + now - then, _BEHIND_S)
            spent_s = min(behind_s, _CATCH_UP_S)
            # In real time its clock must keep up. A faster one has time in hand.
            behind_s, then = behind_s - spent_s if self.speed == 1 else 0.0, now
            with self._lock:
                owed_s, sent = self._advance(owed_s + spent_s)
            if sent := sent + self._instrument.hear(heard):
                self._sensor.write(sent)

    def _advance(self, owed_s: float) -> tuple[float, bytes]:
        """Spend real time on steps. Returns the time left over, and the bytes to send."""
        sent: list[bytes] = []
        while True:
            # A strike is played in real time, since the guard cannot be sped up to match.
            cost_s = self.pile.step_s / (1 if self.pile.striking else self.speed)
            if owed_s < cost_s:
                return owed_s, b"".join(sent)
            owed_s -= cost_s
            read = self.pile.step(self.permit)
            read = read._replace(time_s=self._time_s + read.time_s, turns=self._turns + read.turns)
            sent += map(self._instrument.measure, self._delivery.due(self.pile.scenario.kind, read))

    def _obey(self, data: bytes) -> None:
        heard = self._heard + data
        on_at, off_at = heard.rfind(_ON), heard.rfind(_OFF)
        self._heard = heard[-3:]
        if on_at != off_at:
            self.permit = on_at > off_at
            if self.permit:
                self._instrument.announce()
                self._move_on(_SETTING_UP_S * self.speed)

    def _move_on(self, wait_s: float = 0) -> None:
        if self._repeat and self.pile.done:
            self.load(replace(self.pile.scenario, seed=self.pile.scenario.seed + 1))
            self.pile.pause(wait_s)
