import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.calc.piles.pile import Pile
from pilelog.calc.steel.torsion import TorsionCase, torque_limit_nm, torsion
from pilelog.calc.vertical.final_torque import (
    capacity_from_torque_kn,
    final_torque_nm,
    pile_kt_per_m,
)
from pilelog.i18n import InputError
from support.piles import HELICAL, K76


def limit(crowd_kn=0, **keys):
    return torque_limit_nm(Pile(**K76 | keys), crowd_kn)


def test_a_solid_bar_and_a_thin_tube_match_their_closed_forms():
    shear_mpa = 355 / 1.05 / math.sqrt(3)
    assert limit(wall_mm=38) == pytest.approx(math.pi * 76**3 / 16 * shear_mpa / 1000)
    bredt_nm = 2 * (math.pi * 75**2 / 4) * 1 * shear_mpa / 1000
    assert limit(wall_mm=1) == pytest.approx(bredt_nm, rel=0.015)


def test_the_limit_under_crowd_lies_on_the_von_mises_ellipse():
    result = torsion(TorsionCase(pile=K76, crowd_kn=150))
    shear_mpa = 1000 * result.torque_limit_nm / result.modulus_mm3
    assert math.hypot(result.crowd_mpa, math.sqrt(3) * shear_mpa) == pytest.approx(355 / 1.05)


def test_the_weakest_part_governs():
    splice = {"segment_width_mm": 20, "lap_mm": 60, "weld_leg_mm": 3, "weld_strength_mpa": 180}
    assert limit(rated_torque_nm=4000, coupling_torque_nm=3500) == 3500
    assert limit(rated_torque_nm=9000) == limit()
    assert limit(wall_tolerance_pct=10) == pytest.approx(limit(wall_mm=2.7))
    assert 0 < limit(20, splice=splice) < limit(splice=splice) < limit()


def test_crowd_that_yields_the_steel_leaves_no_torque():
    assert limit(233) == limit(-233) == limit(math.inf) == 0
    assert limit(math.nan) == limit()
    with pytest.raises(InputError, match="crowd_kn"):
        torsion(TorsionCase(pile=K76, crowd_kn=233))


def test_kz_tensile_figure_is_taken_only_when_typed_and_with_a_note():
    assert torsion(TorsionCase(pile=K76)).notes == ()
    assert "tensile" in str(torsion(TorsionCase(pile=K76 | {"yield_mpa": 532})).notes[0])


@given(st.floats(1, 30), st.floats(0, 8), st.floats(0, 500), st.floats(0, 100))
def test_more_wall_never_lowers_the_limit_and_more_crowd_never_raises_it(wall, more, crowd, push):
    thin = limit(crowd, wall_mm=wall)
    assert limit(crowd + push, wall_mm=wall) <= thin <= limit(crowd, wall_mm=wall + more) + 1e-6


def test_final_torque_is_a_mean_over_depth_with_the_first_slice_cut():
    assert final_torque_nm([0, 1, 1.9], [1, 1.9, 2], [9000, 1000, 4000], 0.3) == pytest.approx(2000)


def test_final_torque_of_a_ramp_is_its_value_at_the_middle():
    top = np.arange(0, 2, 0.025)
    assert final_torque_nm(top, top + 0.025, 1000 * (top + 0.0125), 0.3) == pytest.approx(1850)


def test_final_torque_is_unknown_without_torque_in_the_last_length():
    assert final_torque_nm([], [], [], 0.3) is None
    assert final_torque_nm([0, 1], [1, 2], [500, math.nan], 0.3) is None
    assert final_torque_nm([0], [0.1], [500], 0.3) == 500


def test_a_published_kt_comes_before_perkos_and_a_ground_screw_has_none():
    shafts = [Pile(**HELICAL | {"diameter_mm": mm}) for mm in (73, 88.9, 114.3, 108)]
    assert list(map(pile_kt_per_m, shafts)) == [30, 23, 20, pytest.approx(19.295, abs=1e-3)]
    assert pile_kt_per_m(Pile(**K76 | {"diameter_mm": 89})) is None
    assert capacity_from_torque_kn(20, 3000) == 60
