"""The units that a header may name, in English or Russian."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from ...device.samples import Floats
from ...job.names import CYRILLIC, LATIN

_G = 9.80665
_LB_N = 4.4482216152605
_FT_M = 0.3048
_IN_M = 0.0254
TO_CYRILLIC = str.maketrans(LATIN, CYRILLIC)

# Per kind of quantity: each unit's size, and its spellings with the usual one first.
# A space stands for any of " ·*-_.", so that кгс·м and кг·см stay apart.
_KINDS: dict[str, tuple[tuple[float, str], ...]] = {
    "length": (
        (1, "m|м|metre|metres|meter|meters|метр|метры|метрах"),
        (0.01, "cm|см"),
        (0.001, "mm|мм"),
        (_FT_M, "ft|feet|foot|фут|футы|футов"),
        (_IN_M, "in|inch|inches|дюйм|дюймы"),
    ),
    "torque": (
        (1, "N·m|nm|н м|нм|n x m|н х м"),
        (1000, "kN·m|knm|кн м|кнм|kn x m|кн х м"),
        (10, "daN·m|danm|дан м"),
        (_G, "kgf·m|kgfm|kg m|kgm|кгс м|кг м|кгм"),
        (_G / 100, "kgf·cm|kg cm|кгс см|кг см"),
        (1000 * _G, "tf·m|tfm|t m|тс м|т м|тм"),
        (_LB_N * _FT_M, "ft·lb|ft lbs|ft lbf|lb ft|lbs ft|lbf ft|ftlb|ftlbs|ftlbf|lbft|фунт фут"),
        (_LB_N * _IN_M, "in·lb|in lbs|in lbf|lb in|lbf in"),
        (1000 * _LB_N * _FT_M, "kip·ft|kips ft|ft kip|ft kips"),
    ),
    "force": (
        (1, "kN|кн"),
        (0.001, "N|н"),
        (1000, "MN|мн"),
        (_G, "tf|тс|т с|t|т|tonne|tonnes|тонн|тонны"),
        (_G / 1000, "kgf|кгс|кг с|kg|кг"),
        (_LB_N, "kip|kips|кип"),
        (_LB_N / 1000, "lb|lbs|lbf|фунт"),
    ),
    "pressure": (
        (100, "bar|bars|бар"),
        (1000, "MPa|мпа|mn / m2|мн / м2|n / mm2|н / мм2"),
        (1, "kPa|кпа|kn / m2|кн / м2"),
        (_LB_N / _IN_M**2 / 1000, "psi"),
        (_LB_N / _FT_M**2 / 1000, "psf|lb / ft2"),
        (_LB_N / _FT_M**2, "ksf|kip / ft2"),
        (2 * _LB_N / _FT_M**2, "tsf|ton / ft2|tons / ft2"),
        (10 * _G, "kgf/cm²|kg / cm2|кгс / см2|кг / см2"),
        (_G, "tf/m²|тс / м2|т / м2"),
    ),
    "weight": (
        (1, "kN/m³|kn m3|кн / м3"),
        (_G, "t/m³|t m3|tf / m3|т / м3|тс / м3|g / cm3|g cm3|г / см3"),
        (_G / 1000, "kg/m³|kg m3|кг / м3"),
        (_LB_N / _FT_M**3 / 1000, "pcf|lb / ft3"),
    ),
    "time": (
        (1, "s|sec|secs|second|seconds|с|сек|секунды"),
        (0.001, "ms|msec|milliseconds|мс"),
        (60, "min|minutes|мин|минуты"),
        (3600, "h|hr|hours|ч|час|часы"),
        (86400, "days|day|d|сут|дни"),
        (1, "mm:ss|m:ss|min:s|min:sec|мм:сс|мин:с|мин:сек"),
        (1, "hh:mm|h:mm|h:min|чч:мм|ч:мин"),
        (1, "hh:mm:ss|h:mm:ss|h:m:s|hh:mm:ss sss|чч:мм:сс|ч:мм:сс|utc|local|iso|iso 8601"),
    ),
    "turns": ((1, "turns|rev|revs|об|шт"),),
    "speed": (
        (1, "rpm|r / min|rev / min|1 / min|min 1|об / мин|1 / мин|мин 1"),
        (60, "rev/s|об / с"),
    ),
    "angle": ((1, "deg|°|degree|degrees|град|градусы|градусов"), (180 / math.pi, "rad|рад")),
    "lean": (
        (1, "deg|°|degree|degrees|град|градусы|градусов"),
        (0.01, "%"),
        (0.001, "mm/m|мм / м"),
    ),
    "ratio": ((1, "1|д е|де|д ед|доли ед|доли|fraction"), (0.01, "%|pct|percent|per cent|проц")),
}


@dataclass(frozen=True)
class Unit:
    kind: str
    symbol: str
    size: float

    def convert(self, values: Floats, to: "Unit") -> Floats:
        if self == to:
            return values
        if self.kind == "lean":  # a slope, to degrees
            return np.degrees(np.arctan(values * self.size))
        # Rounded, so that 35 cm is the very number that 0.35 m is.
        with np.errstate(over="ignore", invalid="ignore"):
            return np.round(values * (self.size / to.size), 9)


def words(text: str) -> list[str]:
    """The text in small letters, without the punctuation that carries no meaning."""
    text = unicodedata.normalize("NFKC", text.replace("№", " no ").replace("º", "°"))
    return re.findall(r"[^\W_]+|[/%°#]", text.casefold().replace("ё", "е").replace("^", ""))


@lru_cache(maxsize=4096)
def find_unit(text: str, kind: str) -> Unit | None:
    """Russian units are often typed with a Latin H or c, and after "in" or "в"."""
    for spelt in (words(text), words(text.translate(TO_CYRILLIC)), _after_in(words(text))):
        if unit := _spellings(kind).get(" ".join(spelt)):
            return unit
    return None


@lru_cache(maxsize=4096)
def kinds_of(text: str) -> tuple[str, ...]:
    """The kinds of quantity that have a unit so spelt."""
    return tuple(kind for kind in _KINDS if find_unit(text, kind))


def symbols(kind: str) -> str:
    return ", ".join(spellings.split("|")[0] for _, spellings in _KINDS[kind])


def _after_in(spelt: list[str]) -> list[str]:
    return spelt[1:] if spelt[:1] in (["in"], ["в"]) else []


@cache
def _spellings(kind: str) -> dict[str, Unit]:
    return {
        " ".join(words(spelling)): Unit(kind, spellings.split("|")[0], size)
        for size, spellings in _KINDS[kind]
        for spelling in spellings.split("|")
    }
