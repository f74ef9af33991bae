"""LCUS USB relay boards, known at second hand. They do not answer."""

from typing import Annotated, Literal

from pydantic import Field

from ..switching.output import DirectOutput
from ..wire.ports import Port


def command(relay: int, on: bool) -> bytes:
    return bytes([0xA0, relay, on, 0xA0 + relay + on])


class Lcus(DirectOutput):
    protocol: Literal["lcus"] = "lcus"
    relay: Annotated[int, Field(ge=1, le=8)] = 1

    @property
    def contact(self) -> tuple[object, ...]:
        return (self.relay,)

    def switch(self, port: Port, on: bool) -> None:
        port.write(command(self.relay, on))
