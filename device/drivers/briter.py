"""A Briter absolute encoder or draw-wire, from its manual. The raw value is its count."""

from collections.abc import Mapping
from typing import Literal

from ..samples import ChannelName
from ..sensing.registers import PolledSensor, Register
from ..sensing.sensor import OneValueSensor


class Briter(OneValueSensor, PolledSensor):
    from_manual = True

    protocol: Literal["briter"] = "briter"

    def registers(self) -> Mapping[ChannelName, Register]:
        return {self.names[0]: Register.at(0, "uint32")}
