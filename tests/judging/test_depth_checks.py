import pytest

from pilelog.judging.depth_checks import depth_checks
from support.piles import HELICAL, K76, borehole, layer, spec

SEISMIC = {"intensity": 8}


def result(pile, code, depth_m, extension_m=0):
    found = {check.code: check.result for check in depth_checks(pile, depth_m, extension_m)}
    return found.get(code)


@pytest.mark.parametrize(
    ("design_m", "depth_m", "extension_m", "expected"),
    [
        (2.0, 1.95, 0, "pass"),
        (2.0, 1.949, 0, "fail"),
        (2.0, 2.1, 0, "pass"),
        (2.0, 2.12, 0, "pass"),  # flush, as near as a sensor can tell
        (2.0, 2.14, 0, "fail"),
        (2.0, 2.14, 1, "pass"),
        (2.1, 2.15, 0, "pass"),
        (3.0, 3.0, 0, "unknown"),
        (3.0, 3.0, 1, "pass"),
        (2.0, None, 0, "unknown"),
        (None, 9, 0, None),
    ],
)
def test_design_depth(design_m, depth_m, extension_m, expected):
    pile = spec(K76, row={"depth_m": design_m})
    assert result(pile, "design_depth", depth_m, extension_m) == expected


def test_a_loaded_pile_cannot_be_deeper_than_it_is_long():
    pile = spec(K76, row={"compression_kn": 8})
    assert (result(pile, "design_depth", 2.1), result(pile, "design_depth", 3)) == (None, "unknown")


@pytest.mark.parametrize(
    ("keys", "depth_m", "expected"),
    [
        ({"seismic": None}, 1, None),
        ({}, 2.34, "pass"),
        ({}, 2.33, "fail"),
        ({}, 2.7, "pass"),
        ({}, 3.4, "fail"),
        ({}, 3.45, "pass"),
        ({"soil": borehole(layer(soil="fine-sand", density="dense"), water_table_m=0)}, 3, "pass"),
        ({"soil": borehole(layer(soil="fine-sand")), "foundation": {"soaked": True}}, 3, "fail"),
        ({"soil": None}, 2, "fail"),
        ({"soil": None}, 3, "unknown"),
        ({"soil": None}, 3.5, "pass"),
        ({"waivers": {"embedment": "Test report 12"}}, 2, "pass"),
    ],
)
def test_embedment(keys, depth_m, expected):
    assert result(spec(**{"seismic": SEISMIC} | keys), "embedment", depth_m) == expected


def test_an_extension_must_be_embedded_too():
    assert result(spec(seismic=SEISMIC), "embedment", 2.7, 1) == "fail"


@pytest.mark.parametrize("load", ["uplift_kn", "horizontal_kn", "moment_knm"])
def test_anchor_depth(load):
    pile = spec(row={load: 1})
    assert [result(pile, "anchor_depth", m) for m in (2.99, 3, None)] == ["fail", "pass", "unknown"]
    assert result(spec(row={"compression_kn": 1}), "anchor_depth", 2) is None


def test_a_waiver_stays_on_the_record():
    pile = spec(K76, row={"uplift_kn": 2}, waivers={"anchor_depth": "Pull tests 1-3"})
    check = next(c for c in depth_checks(pile, 2) if c.code == "anchor_depth")
    assert (check.result, check.value, check.limit) == ("pass", 2, 3)
    assert "Pull tests 1-3" in str(check.reason)


@pytest.mark.parametrize("weak", [{"soil": "peat"}, {"organic": True}, {"collapsible": True}])
def test_the_tip_must_be_below_every_weak_layer(weak):
    pile = spec(soil=borehole(layer(1, **weak), layer(2), layer(3, **weak), layer()))
    assert [result(pile, "weak_layers", m) for m in (1.5, 2.9, 3)] == ["fail", "fail", "pass"]
    assert result(spec(soil=borehole(layer(3, **weak))), "weak_layers", 3.4) == "unknown"


def test_the_soil_below_the_borehole_may_be_weak():
    assert [result(spec(), "weak_layers", m) for m in (8, 8.01)] == ["pass", "unknown"]


@pytest.mark.parametrize("condition", ["undermined", "unstable", "unconsolidated"])
def test_site(condition):
    assert result(spec(), "site", 3) == "pass"
    assert result(spec(site={condition: True}), "site", 3) == "fail"


def anchor(depth_m, pile=K76, row=None, **tables):
    made = spec(pile, row={"uplift_kn": 1} | (row or {}), **tables)
    return next(check for check in depth_checks(made, depth_m) if check.code == "anchor_depth")


def test_a_waived_or_lowered_anchor_depth_is_the_designs_own_departure():
    waiver, lowered = {"anchor_depth": "Tests T1, T2"}, {"anchor_depth_m": 2}
    for check in (anchor(2, waivers=waiver), anchor(2, criteria=lowered)):
        assert (check.result, check.source) == ("pass", "design")
        assert "departure from KZ §2.4" in str(check.reason)
    for check in (anchor(3), anchor(3, waivers=waiver)):
        assert (check.result, check.source) == ("pass", "KZ §2.4")
        assert "departure" not in str(check.reason)


@pytest.mark.parametrize(
    ("lean_deg", "depth_m", "expected"),
    [(0, 3, "pass"), (4, 3, "pass"), (5, 3, "fail"), (30, 3.4, "fail"), (30, 3.47, "pass")],
)
def test_rules_of_the_ground_are_vertical(lean_deg, depth_m, expected):
    soil, row = borehole(layer(3, "silt"), layer()), {"uplift_kn": 1, "depth_m": depth_m}
    battered = spec(soil=soil, row=row | {"batter_deg": lean_deg})
    leaning = spec(soil=soil, row=row | {"batter_deg": 15}).leaning(lean_deg)
    for pile in (battered, battered.leaning(None), leaning):
        found = [result(pile, c, depth_m) for c in ("anchor_depth", "weak_layers", "design_depth")]
        assert found == [expected, expected, "pass"]


def test_rules_of_the_ground_hold_for_the_highest_helix():
    pile = HELICAL | {"helix_diameter_mm": None, "helices_mm": [200, 250]}
    assert [anchor(depth_m, pile).result for depth_m in (3.59, 3.6)] == ["fail", "pass"]
    made = spec(pile, borehole(layer(2, "peat"), layer()))
    assert [result(made, "weak_layers", d) for d in (2.59, 2.6)] == ["fail", "pass"]


@pytest.mark.parametrize(
    ("depth_m", "hole_m", "expected"),
    [(2.04, 0, "pass"), (2.5, 0, "fail"), (2.5, 2.2, "fail"), (2.5, 2.5, "pass")],
)
def test_rock_needs_a_pilot_hole(depth_m, hole_m, expected):
    rock = {"bottom_m": 9, "soil": "rock", "unit_weight_kn_m3": 25}
    pile = spec(soil=borehole(layer(2), rock), row={"predrill_depth_m": hole_m})
    assert result(pile, "site", depth_m) == expected
