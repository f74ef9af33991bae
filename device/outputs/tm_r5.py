"""ICP DAS tM-R5, from its manual. Its host watchdog drops the relays."""

from typing import Annotated, Literal

from pydantic import Field

from ..switching.output import CoilOutput
from ..wire.modbus import Unit

SAFE_VALUE, WATCHDOG_ON, TRIPPED = 128, 260, 269  # coils
TIMEOUT = 488  # a holding register, in 0.1 s


class TmR5(CoilOutput):
    protocol: Literal["tm-r5"] = "tm-r5"
    coil: Annotated[int, Field(ge=0, le=4)] = 0
    watchdog_s: Annotated[float, Field(ge=0.5, le=25)] = 1

    @property
    def holds(self) -> bool:
        return False

    def prepare(self, unit: Unit) -> None:
        unit.ensure_coil(SAFE_VALUE + self.coil, False)
        unit.ensure(TIMEOUT, round(self.watchdog_s * 10))
        unit.ensure_coil(WATCHDOG_ON, True)
        unit.write_coil(TRIPPED, True)

    def refresh(self, unit: Unit) -> None:
        # Which request feeds the watchdog is unconfirmed, so it gets a write as well as the read.
        unit.write_coil(self.coil, True)
