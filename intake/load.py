"""Users' design, schedule, rig and case files, as checked models.

Where a function takes `understood`, it adds to that list how it read each table, and its doubts.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..calc.methods import solve
from ..calc.sheets.sheet import Sheet
from ..device.rigfile.config import RigFile
from ..i18n import Failure, InputError
from ..job.design import Design
from ..job.grid import projection
from .mistakes import at_key
from .references import References
from .schedules import Schedule, load_schedule, resolve_row
from .tables.understood import Understood
from .toml_files import read_toml, validate

__all__ = [
    "Schedule",
    "load_design",
    "load_rig",
    "load_schedule",
    "read_case",
    "resolve_row",
    "solve_case",
]


def load_design(path: Path, understood: list[Understood] | None = None) -> Design:
    """With the tables that it names read in, so that it needs no other file again."""
    data, references = read_toml(path, understood), References(path, understood)
    references.in_design(data)
    if isinstance(job := data.get("job"), dict) and isinstance(crs := job.get("crs"), str):
        try:
            projection(crs)
        except InputError as error:
            references.failed["job", "crs"] = [at_key(str(path), ("job", "crs"), *error.problems)]
        except Failure:
            pass  # the office may have the `survey` extra where the rig has not
    return validate(Design, data, str(path), references.failed)


def load_rig(path: Path, understood: list[Understood] | None = None) -> RigFile:
    return validate(RigFile, read_toml(path, understood), str(path))


def read_case(path: Path, understood: list[Understood] | None = None) -> dict[str, Any]:
    """A calculation's keys, with the tables that it names read in. They are not yet checked."""
    data, references = read_toml(path, understood), References(path, understood)
    references.in_case(data)
    if references.failed:
        raise InputError(*(problem for found in references.failed.values() for problem in found))
    return data


def solve_case(data: Mapping[str, Any], source: str) -> Sheet:
    """A method knows nothing of files, so its refusals get the file's name here."""
    try:
        return solve(data, lambda model, keys: validate(model, keys, source))
    except InputError as error:
        named = (
            problem if problem.params.get("source") == source else at_key(source, (), problem)
            for problem in error.problems
        )
        raise InputError(*named) from None
