"""What a sensor's driver provides. Each file of drivers/ fills this in for one device."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import ClassVar, Self

from pydantic import PositiveFloat, field_validator, model_validator

from ...i18n import InputError, msg
from ..rigfile.settings import DriverSettings, Wired
from ..samples import ChannelName
from ..wire.decoding import Decoder


class Channel(DriverSettings):
    """value = raw × scale + offset. `valid` and `wrap` are in raw units."""

    scale: float = 1
    offset: float = 0
    valid: tuple[float, float] | None = None
    wrap: PositiveFloat | None = None

    @field_validator("scale")
    @classmethod
    def _not_zero(cls, scale: float) -> float:
        if scale == 0:
            raise InputError(msg("A scale of 0 would hide every reading. Give the true factor."))
        return scale

    @field_validator("valid")
    @classmethod
    def _ordered(cls, valid: tuple[float, float] | None) -> tuple[float, float] | None:
        if valid and valid[0] >= valid[1]:
            raise InputError(msg("Give the lowest raw value first, then the highest."))
        return valid


class Sensor(Wired):
    from_manual: ClassVar[bool] = False  # written from its maker's manual, not at second hand
    gives: ClassVar[tuple[ChannelName, ...] | None] = None  # where the device fixes its channels
    unsigned_rpm: ClassVar[bool] = False  # its speed has no sign, so it takes the torque's
    filters: ClassVar[bool] = False  # it smooths its readings, and so gives them late

    channels: Mapping[ChannelName, Channel] = {}
    stale_s: PositiveFloat | None = None

    @property
    def names(self) -> tuple[ChannelName, ...]:
        """The channels that it reads."""
        return tuple(self.channels) if self.gives is None else self.gives

    def channel(self, name: ChannelName) -> Channel:
        return self.channels.get(name) or Channel()

    @model_validator(mode="after")
    def _only_its_own_channels(self) -> Self:
        if others := [name for name in self.channels if name not in self.names]:
            raise InputError(
                msg(
                    "channels has {name}, which this sensor does not read. It reads: {names}.",
                    name=others[0],
                    names=", ".join(self.names) or "—",
                )
            )
        return self


class StreamSensor(Sensor):
    """A device that sends without being asked."""

    shares_port: ClassVar[bool] = False  # several may listen to one port
    greeting: ClassVar[bytes] = b""  # sent to start it, and again while it is silent

    @abstractmethod
    def decoder(self) -> Decoder: ...


class OneValueSensor(Sensor):
    """A device with one value, which its single entry in `channels` names."""

    @model_validator(mode="after")
    def _one_channel(self) -> Self:
        if len(self.channels) != 1:
            raise InputError(
                msg("This sensor gives one value. Name exactly one channel under channels.")
            )
        return self
