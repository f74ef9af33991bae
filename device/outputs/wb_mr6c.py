"""Wiren Board WB-MR6C, from its manual. It drops its relays when it is no longer polled."""

from typing import Annotated, Literal

from pydantic import Field

from ..switching.output import CoilOutput
from ..wire.modbus import Unit

POLL_TIMEOUT, SAFE_STATE, ON_TIMEOUT = 8, 930, 938


class WbMr6c(CoilOutput):
    protocol: Literal["wb-mr6c"] = "wb-mr6c"
    coil: Annotated[int, Field(ge=0, le=5)] = 0
    watchdog_s: Annotated[int, Field(ge=1, le=25)] = 1

    @property
    def holds(self) -> bool:
        return False

    def prepare(self, unit: Unit) -> None:
        settings = {
            POLL_TIMEOUT: self.watchdog_s,
            SAFE_STATE + self.coil: 0,
            ON_TIMEOUT + self.coil: 1,
        }
        for register, value in settings.items():
            unit.ensure(register, value)
