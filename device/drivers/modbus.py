"""Any Modbus RTU unit, with its register map given in the rig file."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from ..samples import ChannelName
from ..sensing.registers import PolledSensor, Register


class Modbus(PolledSensor):
    protocol: Literal["modbus"] = "modbus"
    channels: Mapping[ChannelName, Register] = Field(min_length=1)

    def registers(self) -> Mapping[ChannelName, Register]:
        return self.channels
