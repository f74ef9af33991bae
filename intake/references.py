"""Keys of a design or a case that name a table. Each is replaced by what the table holds."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..calc.horizontal.hinge import ZONE_DIAMETERS
from ..calc.piles.pile import Pile
from ..i18n import InputError, Msg, msg
from .load_tests import read_curve
from .mistakes import Key, at_key, dotted
from .readings import read_compaction, read_levels
from .soils.cones import read_cone
from .soils.layers import read_layers
from .tables.numbers import is_number
from .tables.understood import TableOptions, Understood
from .toml_files import validate

Keys = dict[str, Any]


class Reference(TableOptions):
    file: str
    borehole: str | None = None  # of a table that holds several


Reader = Callable[[Path, Reference], tuple[Keys, Understood]]


class References:
    """Resolves one TOML file's references in place, and keeps what went wrong with each."""

    def __init__(self, toml: Path, understood: list[Understood] | None) -> None:
        self.toml = toml
        self.understood = [] if understood is None else understood
        self.failed: dict[Key, list[Msg]] = {}

    def in_design(self, data: Keys) -> None:
        boreholes = data.get("boreholes")
        for name, borehole in boreholes.items() if isinstance(boreholes, dict) else ():
            self._in_borehole(borehole, ("boreholes", name), name)

    def in_case(self, data: Keys) -> None:
        self._in_borehole(data.get("borehole"), ("borehole",), None)
        self._resolve(data.get("soil"), ("soil", "qc_kpa"), lambda f, r: _mean_qc(f, r, data))
        tests = data.get("tests")
        for index, test in enumerate(tests if isinstance(tests, list) else ()):
            self._in_test(test, ("tests", index, "readings"))
        if data.get("method") in ("compaction", "levels"):
            read = read_levels if data["method"] == "levels" else read_compaction
            self._resolve(data, ("readings",), lambda file, options: read(file, options, data))

    def _in_test(self, test: object, key: Key) -> None:
        name = str(test.get("name", "")) if isinstance(test, dict) else None
        self._resolve(test, key, lambda file, options: read_curve(file, options, name))

    def _in_borehole(self, borehole: object, at: Key, name: str | None) -> None:
        self._resolve(borehole, (*at, "layers"), lambda f, r: read_layers(f, r, r.borehole or name))
        self._resolve(borehole, (*at, "cone"), lambda f, r: read_cone(f, r, r.borehole or name))

    def _resolve(self, owner: object, key: Key, read: Reader) -> None:
        if not isinstance(owner, dict) or not _names_a_file(given := owner.get(key[-1])):
            return
        try:
            keys = given if isinstance(given, dict) else {"file": given}
            reference = validate(Reference, keys, f"{self.toml}: {dotted(key)}")
            file = self.toml.parent / reference.file.replace("\\", "/")
            found, understood = read(file, reference)
        except InputError as error:
            self.failed[key] = list(error.problems)
            if any("--" in problem.template for problem in _nested(error.problems)):
                hint = msg(
                    'Here an option is written as a key: { file = "…", sheet = "…", decimal = '
                    '"comma", column = { KEY = "HEADER" }, ignore = ["HEADER"] }.'
                )
                self.failed[key].append(at_key(str(self.toml), key, hint))
            return
        self.understood.append(understood)
        del owner[key[-1]]
        for name, value in found.items():
            if owner.setdefault(name, value) != value:
                problem = msg("{file} gives this too, and differs. Keep one.", file=str(file))
                clash = (*key[:-1], name)
                self.failed[clash] = [at_key(str(self.toml), clash, problem)]


def _names_a_file(given: object) -> bool:
    """A number in quotes is still a number."""
    return isinstance(given, dict) or (isinstance(given, str) and not is_number(given))


def _nested(problems: tuple[Msg, ...]) -> list[Msg]:
    return [*problems, *(p for m in problems for p in m.params.values() if isinstance(p, Msg))]


def _mean_qc(file: Path, reference: Reference, case: Keys) -> tuple[Keys, Understood]:
    """A `[soil]` is the means over the top ten diameters."""
    found, understood = read_cone(file, reference, reference.borehole)
    zone_m = ZONE_DIAMETERS * validate(Pile, case.get("pile", {}), "pile").diameter_mm / 1000
    depth_m, qc_kpa = np.array(found["cone"]).T
    if min(zone_m, depth_m[-1]) - depth_m[0] < 0.8 * zone_m:
        raise InputError(
            msg(
                "{file} does not cover the top {depth:.2f} m, over which qc is averaged. Type "
                "qc_kpa instead.",
                file=str(file),
                depth=zone_m,
            )
        )
    z_m = np.union1d(depth_m[depth_m < zone_m], min(zone_m, depth_m[-1]))
    mean_kpa = float(np.trapezoid(np.interp(z_m, depth_m, qc_kpa), z_m) / (z_m[-1] - z_m[0]))
    understood.notes.append(
        msg("The mean qc down to {depth:.2f} m is {qc:.0f} kPa", depth=zone_m, qc=mean_kpa)
    )
    return {"qc_kpa": mean_kpa}, understood
