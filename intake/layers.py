"""Until its last caller has moved to `soils.cones`."""

from pathlib import Path

from .soils import cones
from .tables.understood import TableOptions, Understood


def read_cone(path: Path, options: TableOptions) -> tuple[cones.Readings, Understood]:
    keys, understood = cones.read_cone(path, options)
    return keys["cone"], understood
