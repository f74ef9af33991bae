"""Sensors that are polled over Modbus: where each channel lies, and reading them all."""

import math
import struct
from abc import abstractmethod
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field

from ..rigfile.settings import OnBus
from ..samples import COUNTERS, ChannelName
from ..wire.decoding import Columns, Source
from ..wire.modbus import Refused, Table, Unit
from .sensor import Channel, Sensor

Kind = Literal["uint16", "int16", "uint32", "int32", "float32"]
_FORMATS = {"uint16": ">H", "int16": ">h", "uint32": ">I", "int32": ">i", "float32": ">f"}


class Register(Channel):
    table: Table = "holding"
    # Aliased because every pydantic model already has a `register`, from ABCMeta.
    register_: Annotated[int, Field(ge=0, le=0xFFFF, alias="register")]
    type: Kind = "uint16"
    word_order: Literal["high-first", "low-first"] = "high-first"

    @classmethod
    def at(cls, register: int, type: Kind, table: Table = "holding") -> Self:
        return cls.model_validate({"register": register, "type": type, "table": table})

    @property
    def words(self) -> int:
        return 1 if self.type.endswith("16") else 2

    @property
    def span(self) -> int | None:
        """How many values an integer can take."""
        return None if self.type == "float32" else 1 << 16 * self.words

    def decode(self, data: bytes, counter: bool) -> float:
        """Infinity for a float that is no number, or a measurement pinned at its type's end."""
        if self.word_order == "low-first":
            data = data[2:] + data[:2]
        value = float(struct.unpack(_FORMATS[self.type], data)[0])
        if self.span is None:
            return value if math.isfinite(value) else math.inf
        ends = (self.span - 1,) if self.type[0] == "u" else (-self.span / 2, self.span / 2 - 1)
        return math.inf if value in ends and not counter else value


class PolledSensor(Sensor, OnBus):
    rate_hz: Annotated[float, Field(ge=0.5, le=1000)] = 50  # requests a second

    @abstractmethod
    def registers(self) -> Mapping[ChannelName, Register]: ...

    def prepare(self, unit: Unit, source: Source) -> Mapping[str, float]:
        """Run before the first reading and after each outage. Returns factors for raw values."""
        return {}

    def channel(self, name: ChannelName) -> Channel:
        given = super().channel(name)
        return given.model_copy(update={"wrap": given.wrap or self.registers()[name].span})


class Poller(Source):
    """Reads neighbouring registers in one request, and never a register that is not mapped."""

    def __init__(self, sensor: PolledSensor, unit: Unit) -> None:
        super().__init__()
        self._sensor, self._unit = sensor, unit
        self.factors: Mapping[str, float] | None = None  # None: `prepare` is due
        self._runs: list[list[tuple[str, Register]]] = []
        end = None
        for name, at in sorted(sensor.registers().items(), key=lambda item: _place(item[1])):
            if _place(at) != end:
                self._runs.append([])
            self._runs[-1].append((name, at))
            end = (at.table, at.register_ + at.words)

    @property
    def period_s(self) -> float:
        return len(self._runs) / self._sensor.rate_hz

    def poll(self) -> Columns:
        if self.factors is None:
            self.factors = self._sensor.prepare(self._unit, self)
        columns = {}
        for run in self._runs:
            data = self._read(run)
            for name, at in run:
                raw, data = at.decode(data[: 2 * at.words], name in COUNTERS), data[2 * at.words :]
                columns[name] = [raw * self.factors.get(name, 1)]
        return columns

    def _read(self, run: list[tuple[str, Register]]) -> bytes:
        try:
            return self._unit.read(*_place(run[0][1]), sum(at.words for _, at in run))
        except Refused:
            if len(run) == 1:
                raise
        # Some units give only one value to a request.
        data = b"".join(self._read([entry]) for entry in run)
        self._runs = [part for r in self._runs for part in ([[e] for e in r] if r is run else [r])]
        return data


def _place(at: Register) -> tuple[Table, int]:
    return at.table, at.register_
