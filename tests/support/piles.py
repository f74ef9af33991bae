"""Piles, soils and one-pile jobs for the engineering tests."""

import tomllib

from hypothesis import strategies as st

from pilelog.calc.vertical.axial import AxialCase
from pilelog.job.design import Design, PileSpec, ScheduledPile, SiteTest

from . import EXAMPLES, PLAIN_JOB

JOB = tomllib.loads((PLAIN_JOB / "job.toml").read_text("utf-8"))
K76, K114, BH1 = JOB["pile_types"]["k76"], JOB["pile_types"]["k114"], JOB["boreholes"]["BH1"]
LONG = K76 | {"length_m": 50}
HELICAL = {
    "kind": "helical",
    "diameter_mm": 108,
    "wall_mm": 4,
    "length_m": 12,
    "pitch_mm": 100,
    "helix_diameter_mm": 300,
}


def example(name):
    return tomllib.loads((EXAMPLES / "cases" / f"{name}.toml").read_text("utf-8"))


def layer(bottom_m=60, soil="loam", **keys):
    state = {"density": "medium"} if soil.endswith("-sand") else {"il": 0.3}
    usual = {"void_ratio": 0.7, "unit_weight_kn_m3": 19, "phi_deg": 20, "c_kpa": 20}
    return {"bottom_m": bottom_m, "soil": soil} | usual | state | keys


def borehole(*layers, **keys):
    return {"layers": list(layers or [layer()]), "k_kn_m4": 5000} | keys


def axial_case(depth_m=2.0, pile=LONG, soil=None, **keys):
    return AxialCase(pile=pile, borehole=soil or borehole(), depth_m=depth_m, **keys)


def design(pile=K114, soil=BH1, **tables):
    boreholes = {"BH": soil} if soil else {}
    return Design(job={"name": "Test"}, pile_types={"t": pile}, boreholes=boreholes, **tables)


def spec(pile=K114, soil=BH1, row=None, tests=(), **tables):
    scheduled = ScheduledPile(pile="P", type="t", borehole="BH" if soil else None, **(row or {}))
    return PileSpec(scheduled, design(pile, soil, **tables), tests=tuple(tests))


def site_test(ultimate_kn, direction="compression", depth_m=3.4, failed=True, **keys):
    """Reaches the limiting movement at exactly this load, or stops short at it."""
    last_mm = (20 if direction == "compression" else 25) if failed else 5
    return SiteTest(
        name=f"{direction} {ultimate_kn}",
        type="t",
        direction=direction,
        depth_m=depth_m,
        settlement_limit_mm=100,
        load_kn=[0, ultimate_kn / 2, ultimate_kn],
        movement_mm=[0, 2, last_mm],
        **keys,
    )


SOILS = ["gravelly-sand", "fine-sand", "silty-sand", "sandy-loam", "loam", "clay", "peat", "fill"]


@st.composite
def boreholes(draw):
    """Any valid borehole, at least 12 m deep."""
    bottoms_cm = sorted(draw(st.sets(st.integers(10, 1100), max_size=4)))
    layers = [
        layer(
            bottom_cm / 100,
            draw(st.sampled_from(SOILS)),
            density=draw(st.sampled_from(["dense", "medium", "loose"])),
            il=draw(st.floats(-0.5, 1.5)),
            void_ratio=draw(st.floats(0.3, 1.5)),
            unit_weight_kn_m3=draw(st.floats(10, 23)),
            phi_deg=draw(st.floats(0, 45)),
            c_kpa=draw(st.floats(0, 80)),
        )
        for bottom_cm in [*bottoms_cm, 1200]
    ]
    return borehole(*layers, water_table_m=draw(st.none() | st.floats(0, 12)))
