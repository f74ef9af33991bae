"""The acceptance checks on where the tip stands."""

from ..calc.soils.strata import reaches, rock_top_m, stratum_at
from ..device.samples import known
from ..i18n import Msg, msg
from ..job.design import PileSpec
from ..job.records import Check, CheckCode, Result
from .compare import because
from .supports import below_borehole, depth_unknown, no_borehole

ANCHOR_M = 3.0
HAIR_M = 1e-6  # a length exactly on a limit passes, however it was rounded
FLUSH_M = 0.03  # a head screwed level with the ground may be logged this far below it


def depth_checks(spec: PileSpec, depth_m: float | None, extension_m: float = 0) -> list[Check]:
    """design_depth, embedment, anchor_depth, weak_layers and site, where the job calls for them."""
    depth_m, length_m = known(depth_m), spec.pile.length_m + extension_m
    checks = (
        _design_depth(spec, depth_m, length_m),
        _waived(_embedment(spec, depth_m, length_m), spec.design.waivers.embedment),
        _anchor_depth(spec, depth_m),
        _weak_layers(spec, depth_m),
        _site(spec, depth_m),
    )
    return [check for check in checks if check]


def anchored(spec: PileSpec) -> bool:
    return bool(spec.row.uplift_kn or spec.row.horizontal_kn or spec.row.moment_knm)


def _at_least(
    code: CheckCode,
    source: str,
    depth_m: float | None,
    limit_m: float,
    *,
    tolerance_m: float = 0,
    reason: Msg | None = None,
) -> Check:
    result: Result = "unknown"
    if depth_m is not None:
        result = "pass" if depth_m >= limit_m - tolerance_m - HAIR_M else "fail"
    return Check(
        code=code,
        result=result,
        value=depth_m,
        limit=limit_m,
        unit="m",
        source=source,
        reason=depth_unknown() if depth_m is None else reason,
    )


def _waived(check: Check | None, tests: str | None) -> Check | None:
    if not check or not tests or check.result == "pass":
        return check
    return because(check, msg("Waived by field tests: {tests}", tests=tests), "pass")


def _design_depth(spec: PileSpec, depth_m: float | None, length_m: float) -> Check | None:
    design_m, tolerance_m = spec.row.depth_m, spec.criteria.depth_tolerance_mm / 1000
    buried = msg(
        "The tip is deeper than the pile's {length:.2f} m: the head is below ground, or an "
        "extension is not on record.",
        length=length_m,
    )
    over_m = 0 if depth_m is None else depth_m - length_m - HAIR_M
    if design_m is None:
        # The capacity found at this depth counts on a shaft all the way down.
        if over_m > tolerance_m and (spec.row.compression_kn or anchored(spec)):
            return because(_at_least("design_depth", "ours", depth_m, length_m), buried, "unknown")
        return None
    check = _at_least("design_depth", "ours", depth_m, design_m, tolerance_m=tolerance_m)
    if depth_m is not None and over_m > FLUSH_M and depth_m > design_m + tolerance_m + HAIR_M:
        return because(check, buried, "fail")
    if check.result == "pass" and over_m > tolerance_m:
        return because(check, buried, "unknown")
    return check


def _embedment(spec: PileSpec, depth_m: float | None, length_m: float) -> Check | None:
    if not spec.design.seismic:
        return None
    two_thirds = msg("Two thirds of the pile's length, on a seismic site.")
    check = _at_least("embedment", "KZ", depth_m, 2 * length_m / 3, reason=two_thirds)
    if depth_m is None:
        return check
    whole = _at_least(
        "embedment",
        "KZ",
        depth_m,
        length_m,
        tolerance_m=min(spec.criteria.depth_tolerance_mm / 1000, length_m / 3),
        reason=msg("The whole length, as the tip is in saturated sand that is not dense."),
    )
    tip = stratum_at(spec.borehole, spec.vertical_m(depth_m)) if spec.borehole else None
    if tip:
        # KZ names medium-dense sand. Loose sand is worse, so it is held to the same (ours).
        saturated = tip.saturated or spec.design.foundation.soaked
        return whole if tip.layer.sand and tip.layer.density != "dense" and saturated else check
    if check.result == "fail" or whole.result == "pass":
        return check
    unseen = below_borehole(spec.borehole.depth_m) if spec.borehole else no_borehole()
    return because(check, unseen, "unknown")


def _anchor_depth(spec: PileSpec, depth_m: float | None) -> Check | None:
    """KZ offers no waiver, so a rule that is waived or lowered is the design's own."""
    if not anchored(spec):
        return None
    least_m, tests = spec.criteria.anchor_depth_m, spec.design.waivers.anchor_depth
    source = "KZ §2.4" if least_m == ANCHOR_M else "design"
    reason = msg("The pile carries uplift or a horizontal load.")
    check = _deeper_than(spec, "anchor_depth", source, depth_m, least_m, reason)
    if check.result != "pass" and tests:
        departure = msg("A departure from KZ §2.4, waived by the design: {tests}", tests=tests)
        return because(check, departure, "pass").model_copy(update={"source": "design"})
    if least_m < ANCHOR_M and depth_m is not None:
        departure = msg(
            "{basis} A departure from KZ §2.4: the design lowers its 3 m to {least} m.",
            basis=check.reason,
            least=least_m,
        )
        return because(check, departure)
    return check


def _deeper_than(
    spec: PileSpec, code: CheckCode, source: str, depth_m: float | None, least_m: float, rule: Msg
) -> Check:
    """A rule of the ground: it is taken vertically, and holds for the highest helix."""
    if height_m := spec.vertical_m(spec.pile.top_helix_m):
        rule = msg(
            "{basis} This holds for the highest helix, {height:.2f} m above the lowest.",
            basis=rule,
            height=height_m,
        )
    upright_m = None if depth_m is None else spec.vertical_m(depth_m)
    if upright_m != depth_m:
        rule = msg(
            "{basis} Taken vertically, at a lean of {lean:.1f}°.",
            basis=rule,
            lean=spec.row.batter_deg,
        )
    return _at_least(code, source, upright_m, least_m + height_m, reason=rule)


def below(
    spec: PileSpec,
    code: CheckCode,
    source: str,
    depth_m: float | None,
    bottom_m: float | None,
    *,
    rule: Msg,
    none: Msg,
) -> Check:
    """That the pile is through some soil, which ends at `bottom_m` or is not in its borehole."""
    check = Check(code=code, result="pass", source=source, reason=none)
    if bottom_m is not None:
        check = _deeper_than(spec, code, source, depth_m, bottom_m, rule)
    if (borehole := spec.borehole) and check.result == "pass":
        ends_in_it = bottom_m == borehole.depth_m
        if ends_in_it or not reaches(borehole, spec.vertical_m(depth_m or 0)):
            return because(check, below_borehole(borehole.depth_m), "unknown")
    return check


def _weak_layers(spec: PileSpec, depth_m: float | None) -> Check | None:
    if not spec.borehole:
        return None
    return below(
        spec,
        "weak_layers",
        "KZ",
        depth_m,
        max((layer.bottom_m for layer in spec.borehole.layers if layer.weak), default=None),
        rule=msg("The tip must be below all peat, silt, organic and collapsible layers."),
        none=msg("The borehole shows no peat, silt, organic or collapsible layer."),
    )


def pilot_hole_lacking(spec: PileSpec, depth_m: float | None) -> Msg | None:
    """Why the pile cannot have gone to this depth as designed, if it is in rock."""
    if not spec.borehole or depth_m is None:
        return None
    top_m, tolerance_m = rock_top_m(spec.borehole), spec.criteria.depth_tolerance_mm / 1000
    bored_m = max(top_m, spec.vertical_m(spec.row.predrill_depth_m))
    if spec.vertical_m(depth_m) <= bored_m + tolerance_m + HAIR_M:
        return None
    return msg("Rock begins at {top} m, and needs a pilot hole down to the tip.", top=top_m)


def _site(spec: PileSpec, depth_m: float | None) -> Check:
    site = spec.design.site
    bars = (
        (site.undermined, msg("The ground is undermined.")),
        (site.unstable, msg("The ground is unstable: slides, mudflows or karst.")),
        (site.unconsolidated, msg("The ground is unconsolidated.")),
    )
    bar = next((reason for met, reason in bars if met), pilot_hole_lacking(spec, depth_m))
    return Check(
        code="site",
        result="fail" if bar else "pass",
        source="KZ",
        reason=bar or msg("The design names no undermined, unstable or unconsolidated ground."),
    )
