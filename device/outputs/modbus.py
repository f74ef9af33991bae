"""Any relay that is a plain Modbus coil."""

from typing import Literal

from ..switching.output import CoilOutput


class Coil(CoilOutput):
    protocol: Literal["modbus"] = "modbus"
