import pytest

from pilelog.judging.depth_checks import depth_checks
from support.piles import K76, borehole, layer, spec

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
        (2.0, 2.11, 0, "fail"),
        (2.0, 2.11, 1, "pass"),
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
