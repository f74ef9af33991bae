"""pilelog's own results beside the load-tested piles of Bittar et al., doi 10.1139/cgj-2022-0209.

The data are not ours to commit: each function is given the way to a file by its name.
"""

import csv
from typing import NamedTuple

import numpy as np

from pilelog.calc.helices.cone import ConeCase, cone, uwa_torque_nm
from pilelog.calc.piles.pile import Pile
from pilelog.calc.vertical.final_torque import (
    capacity_from_torque_kn,
    perko_kt_per_m,
    pile_kt_per_m,
)
from pilelog.judging.forecast import Band, forecast

from .piles import borehole, layer, spec

LOGGED = (8, 17, 20)


class Loaded(NamedTuple):
    no: int
    pile: dict
    depth_m: float
    direction: str
    torque_nm: float
    tested_kn: float
    authors_kn: float

    @property
    def from_torque_kn(self):
        """As a job finds it. None for a shaft that is given no Kt."""
        kt = pile_kt_per_m(Pile(**self.pile))
        return kt and capacity_from_torque_kn(kt, self.torque_nm)

    @property
    def by_perko_kn(self):
        kt = perko_kt_per_m(self.pile["diameter_mm"] / 1000)
        return capacity_from_torque_kn(kt, self.torque_nm)

    @property
    def authors_torque_nm(self):
        return uwa_torque_nm(self.pile["diameter_mm"] / 1000, self.authors_kn)


class Logged(NamedTuple):
    loaded: Loaded
    depth_m: np.ndarray
    torque_nm: np.ndarray
    band: Band
    by_rule_kn: dict

    def beside_band(self):
        """The measured, low, likely and high torques, at the logged depths that have a band."""
        band = self.band
        curves = (band.low_nm, band.likely_nm, band.high_nm)
        rows = np.array(
            [self.torque_nm, *(np.interp(self.depth_m, band.depth_m, c) for c in curves)]
        )
        return rows[:, np.isfinite(rows).all(axis=0)]


def _rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def loaded_piles(find):
    """No figure here depends on the wall, nor on the pitch where the table gives none."""
    return [
        Loaded(
            int(row["no"]),
            {
                "kind": "helical",
                "diameter_mm": 1000 * float(row["shaft_m"]),
                "wall_mm": 10,
                "length_m": float(row["length_m"]),
                "pitch_mm": 1000 * float(row["pitch_m"] or 0.1),
                "helix_diameter_mm": 1000 * float(row["helix_m"]),
            },
            float(row["length_m"]),
            row["direction"],
            1000 * float(row["torque_knm"]),
            float(row["tested_kn"]),
            float(row["uwa_calc_kn"]),
        )
        for row in _rows(find("helical_tests.csv"))
    ]


def logged_pile(find, no):
    """In dry sand, with no sleeve friction: the logs give neither water nor fs."""
    loaded, rows = loaded_piles(find)[no - 1], _rows(find(f"helical_log_{no}.csv"))
    readings = [(float(r["depth_m"]), 1000 * float(r["qc_mpa"])) for r in rows if r["qc_mpa"]]
    soil = borehole(layer(10, "medium-sand"), cone=readings)
    log = [(float(r["depth_m"]), 1000 * float(r["torque_knm"])) for r in rows if r["torque_knm"]]
    cases = (
        ConeCase(rule=rule, pile=loaded.pile, borehole=soil, depth_m=loaded.depth_m)
        for rule in ("uwa-22", "sp24")
    )
    by_rule_kn = {case.rule: cone(case)[loaded.direction].capacity_kn for case in cases}
    return Logged(loaded, *np.array(log).T, forecast(spec(loaded.pile, soil)), by_rule_kn)


def scatter(ratios):
    """The count, mean, coefficient of variation, least and greatest."""
    found = np.array(list(ratios))
    return len(found), found.mean(), found.std(ddof=1) / found.mean(), found.min(), found.max()


def comparisons(piles):
    """Measured over calculated, by name."""
    pulled = [p for p in piles if p.direction == "uplift"]
    return {
        "kt": scatter(p.tested_kn / p.from_torque_kn for p in piles if p.from_torque_kn),
        "perko": scatter(p.tested_kn / p.by_perko_kn for p in piles),
        "authors": scatter(p.tested_kn / p.authors_kn for p in piles),
        "torque": scatter(p.torque_nm / p.authors_torque_nm for p in pulled),
    }
