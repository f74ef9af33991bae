"""A relay driven by a port's DTR or RTS line, asserted to run. Opening a port can pulse it."""

from typing import Literal

from pydantic import field_validator

from ...i18n import InputError, msg
from ..switching.output import DirectOutput
from ..wire.ports import Port


class ControlLine(DirectOutput):
    protocol: Literal["dtr", "rts"]

    @field_validator("port")
    @classmethod
    def _has_lines(cls, port: str) -> str:
        if port.lower().startswith("socket://"):
            raise InputError(msg("A socket has no DTR or RTS line. Use a serial port or a relay."))
        return port

    @property
    def holds(self) -> bool:
        return False

    @property
    def contact(self) -> tuple[object, ...]:
        return (self.protocol,)

    def switch(self, port: Port, on: bool) -> None:
        port.set_line(self.protocol, on)


class Dtr(ControlLine):
    protocol: Literal["dtr"] = "dtr"


class Rts(ControlLine):
    protocol: Literal["rts"] = "rts"
