import pytest

from pilelog.calc.piles.pile import Pile
from pilelog.calc.piles.sizes import read_size
from pilelog.calc.soils.borehole import Borehole
from pilelog.calc.soils.strata import overburden_kpa, sublayers
from pilelog.i18n import InputError
from support.piles import BH1, HELICAL, K76, borehole, design, layer


@pytest.mark.parametrize(
    ("size", "expected"),
    [
        ("KSF M 76x2,6x2100", {"diameter_mm": 76, "wall_mm": 2.6, "length_m": 2.1}),
        (" ksf m 76,1 × 2.6 × 1600-M16", {"diameter_mm": 76.1, "wall_mm": 2.6, "length_m": 1.6}),
        ("СВС 108Х4х2500", {"diameter_mm": 108, "wall_mm": 4, "length_m": 2.5}),
        ("KSF G 114x1300-4xM16", {"diameter_mm": 114, "length_m": 1.3}),
    ],
)
def test_sizes_are_read(size, expected):
    assert read_size(size) == expected


@pytest.mark.parametrize(
    "size", ["", "KSF M", "76", "76x2,6", "76x2,6x2,1", "108x300x4x2500", "108 x 300 x 4 x 2500"]
)
def test_a_doubtful_size_is_refused(size):
    with pytest.raises(InputError, match="76x2,6x2100"):
        read_size(size)


def test_a_size_fills_in_the_pile_and_survives_storage():
    pile = Pile(size="KSF M 76x2,6x2100", pitch_mm=50)
    assert (pile.kind, pile.diameter_mm, pile.wall_mm, pile.length_m) == (
        "ground-screw",
        76,
        2.6,
        2.1,
    )
    assert (pile.rated_torque_nm, pile.kt_per_m) == (None, None)
    assert Pile.model_validate_json(pile.model_dump_json()) == pile


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (K76 | {"wall_mm": 0.75}, "D/t"),
        (K76 | {"wall_mm": 0.8, "wall_tolerance_pct": 10}, "D/t"),
        (K76 | {"wall_mm": 39}, "more than half"),
        (K76 | {"length_m": 2100}, "length_m"),
        (K76 | {"diameter_mm": 0.076}, "diameter_mm"),
        (K76 | {"yield_mpa": 355e6}, "yield_mpa"),
        (K76 | {"size": "KSF M 76x2,6x2100"}, "wall_mm differs"),
        (K76 | {"helix_diameter_mm": 300}, "no helix"),
        (HELICAL | {"helix_diameter_mm": 100}, "helix_diameter_mm"),
        (HELICAL | {"helix_diameter_mm": None}, "helix_diameter_mm"),
    ],
)
def test_impossible_piles_are_refused(keys, cause):
    with pytest.raises(ValueError, match=cause):
        Pile(**keys)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (borehole(layer(2), layer(2)), "top down"),
        (borehole(layer(soil="fine-sand", density=None)), "density"),
        (borehole(layer(il=None)), "liquidity"),
        (borehole(layer(il=45)), "il"),
        (borehole(layer(unit_weight_kn_m3=1.9)), "unit_weight"),
        (borehole(layer(unit_weight_kn_m3=9), water_table_m=1), "buoyancy"),
        (borehole(layer(plastic_limit=0.3, liquid_limit=0.2)), "liquid_limit"),
        (borehole(cone=[(2, 900), (1, 800)]), "cone"),
        ({"layers": []}, "layers"),
    ],
)
def test_impossible_boreholes_are_refused(keys, cause):
    with pytest.raises(ValueError, match=cause):
        Borehole(**keys)


def test_sublayers_are_cut_at_boundaries_then_water_then_every_two_metres():
    cut = [(s.top_m, s.bottom_m, s.under_water) for s in sublayers(Borehole(**BH1), 0.5, 7)]
    assert cut == [
        (0.5, 1.2, False),
        (1.2, 2.5, False),
        (2.5, 2.8, False),
        (2.8, 4.8, True),
        (4.8, 6.8, True),
        (6.8, 7, True),
    ]


def test_overburden_is_buoyant_under_water():
    assert overburden_kpa(Borehole(**borehole(water_table_m=1)), 3) == pytest.approx(19 + 2 * 9.19)


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"foundation": {"soaked": True}}, "Borehole BH: .*plastic_limit"),
        ({"downdrag": {"code": "tkp-45", "neutral_depth_m": 2}}, "Borehole BH: .*drag_kpa"),
        ({"downdrag": {"code": "sp24-2021", "neutral_depth_m": 9}}, "borehole ends"),
        (
            {
                "downdrag": {
                    "code": "all",
                    "neutral_depth_m": 1,
                    "neutral_depth_by_borehole_m": {"X": 2},
                }
            },
            "not a borehole",
        ),
    ],
)
def test_a_design_whose_soil_cannot_serve_is_refused(tables, cause):
    with pytest.raises(ValueError, match=cause):
        design(**tables)
