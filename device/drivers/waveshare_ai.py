"""Waveshare's 8-channel Modbus analogue input, known at second hand. Raw values are in µA."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from ..samples import ChannelName
from ..sensing.registers import PolledSensor, Register
from ..sensing.sensor import Channel
from ..wire.decoding import Source
from ..wire.modbus import Unit

MODES = 0x1000
ZERO_TO_20_MA = 2  # in the 4-20 mA mode a broken loop would not show


class Loop(Channel):
    input: Annotated[int, Field(ge=1, le=8)]
    valid: tuple[float, float] | None = (3600, 21000)


class WaveshareAi(PolledSensor):
    protocol: Literal["waveshare-ai"] = "waveshare-ai"
    channels: Mapping[ChannelName, Loop] = Field(min_length=1)

    def registers(self) -> Mapping[ChannelName, Register]:
        return {
            name: Register.at(loop.input - 1, "uint16", "input")
            for name, loop in self.channels.items()
        }

    def prepare(self, unit: Unit, source: Source) -> Mapping[str, float]:
        for loop in self.channels.values():
            unit.ensure(MODES + loop.input - 1, ZERO_TO_20_MA)
        return {}
