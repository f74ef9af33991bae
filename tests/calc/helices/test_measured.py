"""The figures of docs/measured.md."""

import pytest

from support import shared_data
from support.measured import comparisons, loaded_piles, logged_pile


def test_the_load_tested_piles():
    found = comparisons(loaded_piles(shared_data))
    assert {name: tuple(round(x, 2) for x in row) for name, row in found.items()} == {
        "kt": (38, 1.01, 0.16, 0.65, 1.31),
        "perko": (43, 1.03, 0.18, 0.65, 1.55),
        "authors": (43, 0.98, 0.11, 0.72, 1.29),
        "torque": (18, 1.03, 0.15, 0.72, 1.30),
    }


@pytest.mark.parametrize(
    ("no", "uwa_kn", "sp24_kn", "ratios", "inside"),
    [
        (8, 351, 202, (0.57, 1.22), (134, 154)),
        (17, 170, 204, (1.05, 1.21), (30, 30)),
        (20, 168, 202, (1.16, 1.31), (30, 30)),
    ],
)
def test_the_logged_piles(no, uwa_kn, sp24_kn, ratios, inside):
    log = logged_pile(shared_data, no)
    assert log.by_rule_kn == pytest.approx({"uwa-22": uwa_kn, "sp24": sp24_kn}, abs=0.5)
    measured, low, likely, high = log.beside_band()
    assert (min(measured / likely), max(measured / likely)) == pytest.approx(ratios, abs=0.005)
    assert (sum((low <= measured) & (measured <= high)), len(measured)) == inside
