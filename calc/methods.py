"""Every calculation, by the name that a case file's `method` gives it.

A method is two files in its subject's folder. `blade.py` holds the inputs `BladeCase` and the
arithmetic `blade(case)`. `blade_sheet.py` holds `blade_sheet(case)`, which lays out the working.
"""

from collections.abc import Callable, Mapping
from importlib import import_module

from ..i18n import InputError, msg
from .inputs import Input
from .sheets.sheet import Sheet
from .sheets.sources import with_sources

# Each method's folder and case. Its files are imported only when it is asked for.
METHODS = {
    "torsion": ("steel", "TorsionCase"),
    "axial": ("vertical", "AxialCase"),
    "helical": ("helices", "HelicalCase"),
    "cone": ("helices", "ConeCase"),
    "load-test": ("vertical", "LoadTestCase"),
    "downdrag": ("vertical", "DowndragCase"),
    "lateral": ("horizontal", "LateralCase"),
    "lateral-plastic": ("horizontal", "PlasticCase"),
    "frost": ("service", "FrostCase"),
    "buckling": ("service", "BucklingCase"),
    "blade": ("steel", "BladeCase"),
    "tamping": ("ground", "TampingCase"),
    "compaction": ("ground", "CompactionCase"),
    "levels": ("ground", "LevelsCase"),
    "splice": ("steel", "SpliceCase"),
    "membrane": ("membranes", "MembraneCase"),
}


def solve(
    data: Mapping[str, object],
    read: Callable[[type[Input], object], Input] = lambda model, keys: model.model_validate(keys),
) -> Sheet:
    """The sheet for a case file's keys, which `read` checks. Bad input raises a ValueError."""
    keys = dict(data)
    name = keys.pop("method", None)
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(msg("method must be one of: {names}.", names=", ".join(METHODS)))
    folder, case = METHODS[name]
    stem = name.replace("-", "_")
    model = getattr(import_module(f".{folder}.{stem}", __package__), case)
    lay_out = getattr(import_module(f".{folder}.{stem}_sheet", __package__), f"{stem}_sheet")
    return with_sources(lay_out(read(model, keys)))
