"""Judges a pile as it stands today, from its sealed measurements and all that the job knows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import get_args

from ..calc.piles.pile import Pile
from ..calc.steel.torsion import torque_limit_nm
from ..i18n import Msg, msg
from ..job.design import PileSpec, ScheduledPile
from ..job.entries import Predrill, TapedDepth
from ..job.judgement import Judgement
from ..job.labels import CHECK
from ..job.records import Capacity, Check, CheckCode, Installation
from ..job.standing import Standing
from . import as_built
from .bearing import capacity_at, load_checks
from .compare import because
from .depth_checks import depth_checks
from .log_checks import log_checks, not_shown
from .logs.advance import as_installed
from .logs.final_length import reaveraged
from .logs.trust import in_ground
from .service.checks import service_checks
from .service.omissions import not_checked
from .sideways import Group
from .site_tests import own_test

ORDER = {code: at for at, code in enumerate(get_args(CheckCode))}
SEVERITY = {"pass": 0, "unknown": 1, "fail": 2}
STEEL = ("peak_torque", "integrity")
CARRIED_ON = (*STEEL, "log_complete", "log_plausible", "pilot_hole")
# What is known of a pile type may be corrected without its becoming another pile.
RATINGS = {
    *("size", "yield_mpa", "wall_tolerance_pct", "kt_per_m"),
    *("rated_torque_nm", "coupling_torque_nm"),
}


@dataclass(frozen=True)
class Others:
    """What the other piles in the ground bring to this one's own checks."""

    twin: str | None = None  # a pile with the very same log
    group: Group | None = None
    softer_at_m: tuple[tuple[float, ...], ...] = ()  # of like piles nearby


@dataclass(frozen=True)
class Case:
    """A pile in the ground, read under one design."""

    spec: PileSpec  # with the steel that was installed
    standing: Standing
    record: Installation  # the latest, with its final length as the design now sets it
    revised_to: str | None = None  # the type that the design now calls for, if it is another
    hole_dropped: bool = False  # by a revision, after the pile went in

    @classmethod
    def of(cls, now: PileSpec, then: PileSpec, standing: Standing) -> "Case":
        """`then` is what the latest installation was made to."""
        *before, record = standing.installations
        spec, revised_to = now, None
        if _another_type(now, then):
            types = now.design.pile_types | {then.row.type: then.pile}
            row = now.row.model_copy(update={"type": then.row.type})
            design = now.design.model_copy(update={"pile_types": types})
            spec, revised_to = replace(now, row=row, design=design), now.row.type
        if hole := _hole_dropped(spec.row, then.row, standing):
            spec = replace(spec, row=spec.row.model_copy(update=hole))
        if spec.averaging_m != then.averaging_m:
            log = reaveraged(record.measured, record.profile, spec.averaging_m)
            record = record.model_copy(update={"measured": log})
        view = replace(standing, row=spec.row, installations=(*before, record), judgement=None)
        return cls(spec, view, record, revised_to, bool(hole))

    @property
    def lost_torque(self) -> bool:
        return any(own.measured.losses for own in (*self.standing.same_steel, self.record))


def judge(case: Case, others: Others, rivals: Iterable[Case] = ()) -> Judgement:
    """All but the checks of `among`. `rivals` is the pile under revisions made in other files."""
    spec, standing, log = case.spec, case.standing, case.standing.measured
    checks = _on_the_steel(case, others)
    placed, surveyable = as_built.placement(spec, standing)
    placed = _with_earlier_surveys(case, placed)
    try:
        bearing, capacity = _bearing(case, checks, others.group)
        unchecked = not_checked(spec, log.depth_m, log.extension_m)
    except (ArithmeticError, ValueError) as error:  # no design may cost a pile its record
        reason = msg("The design cannot be applied to this pile: {cause}", cause=str(error))
        bearing = [Check(code="site", result="unknown", source="ours", reason=reason)]
        capacity, unchecked = Capacity(method=(reason,)), []
    found = [*checks, *bearing, *placed, as_built.damage(standing), _type(case)]
    short = {check.code for check in found if check and check.result != "pass"}
    doubts = [*as_built.disagreements(spec, standing, others.twin)]
    doubts += [doubt for rival in rivals if (doubt := _stricter(rival, others, short))]
    if doubts:
        found.append(Check(code="sources_agree", result="fail", source="ours", reason=_all(doubts)))
    made = {check.code for check in found if check}
    unseen = {*unchecked, *(set(not_shown(spec, case.record.measured)) - made)}
    limits_nm = (check.limit for check in checks if check.code == "peak_torque")
    return Judgement(
        installation=case.record.id,
        type=spec.row.type,
        torque_limit_nm=next(limits_nm) or case.record.torque_limit_nm,
        final_torque_nm=log.final_torque_nm,
        capacity=capacity,
        checks=in_order(found),
        not_checked=tuple(sorted(unseen, key=ORDER.__getitem__)),
        surveyable=surveyable,
    )


def in_order(checks: Iterable[Check | None]) -> tuple[Check, ...]:
    return tuple(sorted(filter(None, checks), key=lambda check: ORDER[check.code]))


def _hole_dropped(now: ScheduledPile, then: ScheduledPile, standing: Standing) -> dict[str, float]:
    """A revision cannot fill in a pilot hole. Only an entry can say that it was not drilled."""
    if not then.predrill_depth_m or any(isinstance(e.body, Predrill) for e in standing.entries):
        return {}
    sizes = {key: getattr(then, key) or 0 for key in ("predrill_depth_m", "predrill_diameter_mm")}
    return {key: size for key, size in sizes.items() if size > (getattr(now, key) or 0)}


def _hole_kept(case: Case) -> Check:
    reason = msg(
        "The schedule gave it a pilot hole to {depth:.2f} m when it was installed, and that still "
        "counts. If less was drilled, enter it with `pilelog predrill`, 0 for none.",
        depth=case.spec.row.predrill_depth_m,
    )
    return Check(code="pilot_hole", result="pass", source="ours", reason=reason)


def _another_type(now: PileSpec, then: PileSpec) -> bool:
    """A new name alone is no other pile, and nor is a corrected rating under the old name."""
    if now.pile is then.pile:
        return False
    known = RATINGS if now.row.type == then.row.type else {"size"}
    return _steel(now.pile, known) != _steel(then.pile, known)


def _steel(pile: Pile, but: set[str]) -> dict[str, object]:
    one_way = {"helix_diameter_mm": None, "helices_mm": pile.helix_sizes_mm}
    return {key: value for key, value in (vars(pile) | one_way).items() if key not in but}


def _type(case: Case) -> Check | None:
    if case.revised_to is None:
        return None
    reason = msg(
        "It was installed as {old}, but the design now calls for another pile, {new}.",
        old=case.spec.row.type,
        new=case.revised_to,
    )
    if case.revised_to == case.spec.row.type:
        reason = msg("The sizes of {old} were revised after it was installed.", old=case.revised_to)
    return Check(code="pile_type", result="fail", source="design", reason=reason)


def _on_the_steel(case: Case, others: Others) -> list[Check]:
    """The checks on the latest log, with what the screw brings from its earlier attempts."""
    spec, standing = case.spec, case.standing
    checks: dict[CheckCode, Check] = {}
    earlier = None
    for record in (*standing.same_steel, case.record):
        log, taped_m = record.measured, _taped_m(standing, record)
        if log.worst_torque_nm is None and (log.final_torque_nm or 0) > torque_limit_nm(spec.pile):
            log = log.model_copy(update={"worst_torque_nm": log.final_torque_nm})  # typed, no peak
        own = log_checks(spec, record, log, record.profile, earlier, others.softer_at_m, taped_m)
        # An overload or a tear that was sealed stays, whatever a revision says.
        sealed = [
            c for c in record.checks if _harm(c) and c.result == "fail" and not is_passed_on(c)
        ]
        carried_on = in_ground(spec, log.start_depth_m)
        passed_on = [
            because(old, _from_earlier())
            for old in checks.values()
            if _harm(old) or (carried_on and old.code in CARRIED_ON)
        ]
        checks, earlier = {check.code: check for check in own}, record
        for check in (*sealed, *passed_on):
            now = checks.get(check.code)
            if SEVERITY[check.result] > (SEVERITY[now.result] if now else 0):
                checks[check.code] = check
    holes = [entry.body for entry in standing.entries if isinstance(entry.body, Predrill)]
    if holes and not holes[-1].depth_m:  # the crew has said that there was none
        checks.pop("pilot_hole", None)
    elif case.hole_dropped:
        checks.setdefault("pilot_hole", _hole_kept(case))
    return list(checks.values())


def _with_earlier_surveys(case: Case, placed: list[Check]) -> list[Check]:
    """A pile that was found leaning or out of place stays so until it is measured again."""
    checks = {check.code: check for check in placed}
    for record in reversed(case.standing.same_steel):
        then = replace(case.standing, installations=(record,))
        for old in as_built.placement(case.spec, then)[0]:
            unmeasured = old.code not in checks or checks[old.code].result == "unknown"
            if unmeasured and old.result == "fail" and old.code != "head_level":
                checks[old.code] = because(old, _from_earlier())
    return list(checks.values())


def _harm(check: Check) -> bool:
    """The log showed harm to the steel, or what may be. Mere want of data is not that."""
    suspect = check.code == "integrity" and check.result == "unknown" and bool(check.value)
    return suspect or (check.code in STEEL and check.result == "fail")


def _from_earlier() -> Msg:
    return msg("From the earlier attempt on this same pile.")


def is_passed_on(check: Check) -> bool:
    return check.reason == _from_earlier()


def _taped_m(standing: Standing, record: Installation) -> float | None:
    bodies = (entry.body for entry in reversed(standing.entries) if entry.installation == record.id)
    return next((body.depth_m for body in bodies if isinstance(body, TapedDepth)), None)


def _bearing(
    case: Case, on_log: Sequence[Check], group: Group | None
) -> tuple[list[Check], Capacity]:
    """The checks on depth, loads and service, with the capacity."""
    log = case.standing.measured
    taped_m = _taped_m(case.standing, case.record)
    spec = as_installed(case.spec, case.record.measured, taped_m).leaning(log.tilt_deg)
    capacity = capacity_at(spec, log.depth_m, log.final_torque_nm)
    checks = [
        *depth_checks(spec, log.depth_m, log.extension_m),
        *load_checks(spec, log.depth_m, log.final_torque_nm, log.extension_m, group),
        *service_checks(spec, log.depth_m, log.extension_m),
    ]
    if any(check.code == "tip" and check.result == "fail" for check in on_log):
        reason = msg("The ground at the tip is not sound, so no compression is credited.")
        lost = dict.fromkeys(("compression_kn", "allowable_compression_kn", "from_torque_kn"))
        capacity = capacity.model_copy(update=lost | {"method": (*capacity.method, reason)})
        unknown = {"result": "unknown", "limit": None, "reason": reason}
        checks = [
            c.model_copy(update=unknown) if (c.code, c.result) == ("compression", "pass") else c
            for c in checks
        ]
    tested, capacity = own_test(spec, log.depth_m, capacity)
    return [*checks, *filter(None, [tested])], capacity


def _stricter(rival: Case, others: Others, short: set[CheckCode]) -> Msg | None:
    found = judge(rival, replace(others, twin=None)).checks
    codes = (c.code for c in found if c.result != "pass" and c.code != "sources_agree")
    if not (code := next((code for code in codes if code not in short), None)):
        return None
    return msg(
        "Revision {revision} was made in another file, and the present one did not know of it. "
        "By it the pile falls short in “{check}”. Revise the merged file to settle which holds.",
        revision=rival.spec.revision[:8],
        check=CHECK[code],
    )


def _all(reasons: Sequence[Msg]) -> Msg:
    first, *rest = reasons
    return msg("{basis} {more}", basis=first, more=_all(rest)) if rest else first
