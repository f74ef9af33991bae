"""The examples with a value changed, against figures computed apart from pilelog."""

import pytest

from support.sideways import case, said, sheet

SWAY = case("load-test")["seismic"]


@pytest.mark.parametrize(
    ("name", "changes", "expected", "note"),
    [
        ("axial", {"depth_m": 4}, {"compression_kn": 34.693, "uplift_kn": 16.462}, "extended to 4"),
        (
            "axial-seismic",
            {"depth_m": 5},
            {"compression_kn": 28.74, "uplift_kn": 17.244},
            "extended to 5",
        ),
        (
            "axial-helical",
            {"depth_m": 4},
            {"compression_kn": 95.065, "uplift_kn": 71.145},
            "extended to 4",
        ),
        ("downdrag-sp24-2021", {"neutral_depth_m": 5}, {"downdrag_kn": 55.872}, "extended to 5"),
        ("lateral-fixed", {"depth_m": 2.5}, {"head_deflection_mm": 6.3733}, "extended to 2.5"),
        ("lateral-fixed", {"horizontal_kn": 0}, {"head_deflection_mm": 0.0}, "KZ §2.4"),
        ("blade", {"profile": "constant"}, {"formula_moment_knm_per_m": 206.36}, "is not used"),
        ("load-test", {"seismic": SWAY | {"amplitude_cm": 0}}, {"seismic_capacity_kn": 36.125}, ""),
    ],
)
def test_a_variant_is_calculated_and_says_what_it_assumed(name, changes, expected, note):
    made = sheet(name, **changes)
    assert {key: made.results[key] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert note in said(made.notes)
