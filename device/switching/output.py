"""What a stop output's driver provides. Each file of outputs/ fills this in for one device."""

from abc import abstractmethod
from typing import Annotated

from pydantic import Field

from ..rigfile.settings import OnBus, Wired
from ..wire.modbus import Unit
from ..wire.ports import Port


class Output(Wired):
    @property
    def holds(self) -> bool:
        """Whether it stays energised when the computer dies."""
        return True

    @property
    @abstractmethod
    def contact(self) -> tuple[object, ...]:
        """What tells it from another output on the same port."""


class DirectOutput(Output):
    """Switched by one write that is not answered."""

    @abstractmethod
    def switch(self, port: Port, on: bool) -> None: ...


class CoilOutput(Output, OnBus):
    """A Modbus coil, which is read back after every write."""

    coil: Annotated[int, Field(ge=0, le=0xFFFF)] = 0

    @property
    def contact(self) -> tuple[object, ...]:
        return self.address, self.coil

    def prepare(self, unit: Unit) -> None:
        """Set up its watchdog. Runs each time before the stop relay is energised."""

    def refresh(self, unit: Unit) -> None:
        """Feed its watchdog, if reading the coil back is not enough."""
