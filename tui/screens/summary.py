"""A pile in words: what it is, what it must reach, and how it came out."""

from ...control.progress import NAME, shown
from ...control.recording.messages import Snapshot
from ...i18n import number, tr
from ...i18n.units import Units, quantity
from ...job.design import PileSpec
from ...job.entries import (
    Concession,
    Entry,
    Extension,
    Note,
    Predrill,
    Reassignment,
    Remedy,
    RemedyDone,
    Removal,
    Replacement,
    TapedDepth,
)
from ...job.labels import ALARM, CHECK, EVENT, MARK, RESULT, STATUS
from ...job.records import Event
from ...job.standing import Standing
from ...judging.service.omissions import LACKS
from ..themes import BOLD, FAINT, PLAIN, Ink
from ..widgets.canvas import Line
from ..widgets.status import bound, check_lines

GAP: Line = ("", PLAIN)


def title(pile: Standing) -> str:
    return f"{pile.row.pile}: {NAME[shown(pile)]}"


def size(spec: PileSpec) -> str:
    pile = spec.pile
    solid = 2 * pile.wall_mm >= pile.diameter_mm
    sizes_mm = (pile.diameter_mm, *([] if solid else [pile.wall_mm]), pile.length_m * 1000)
    text = "□" * (pile.shaft == "square") + "×".join(map(number, sizes_mm))
    # A type made in a form is named by its size, with the decimal mark of that day's language.
    if not text.replace(",", ".").startswith(f"{spec.row.type}×".replace(",", ".")):
        text = f"{spec.row.type}, {text}"
    helices = "/".join(map(number, pile.helix_sizes_mm))
    return f"{text}{', Ø' * bool(helices)}{helices} {tr('mm')}"


def aims(spec: PileSpec, now: Snapshot, units: Units) -> list[Line]:
    depth_m = now.target_depth_m or spec.row.depth_m
    torque_nm = now.target_torque_nm or spec.min_torque_nm
    parts = [quantity(depth_m, "m", units)] if depth_m else []
    parts += [quantity(torque_nm, "nm", units)] if torque_nm else []
    lines = [(tr("Aim for {aims}", aims=", ".join(parts)), PLAIN)] if parts else []
    if hole_m := spec.row.predrill_depth_m:
        lines.append((f"{CHECK['pilot_hole']}: {quantity(hole_m, 'm', units)}", PLAIN))
    return lines


def verdict(pile: Standing, units: Units) -> list[Line]:
    """The reasons first, then the figures, then the checks that passed."""
    lines = _since_the_finish(pile)
    lines += [line for check in pile.shortfalls for line in check_lines(check, units)]
    if pile.conflict:
        lines.append(("! " + tr("Two rigs have recorded this pile."), Ink("warn", bold=True)))
    measured = pile.measured
    lines += [
        (f"{tr('Depth')}: {quantity(measured.depth_m, 'm', units)}", BOLD),
        (f"{CHECK['min_torque']}: {quantity(measured.final_torque_nm, 'nm', units)}", BOLD),
    ]
    if pile.marks:
        lines.append((", ".join(str(MARK[mark]) for mark in pile.marks), Ink("info")))
    lines += [(f"· {remark}", PLAIN) for remark in pile.remarks]
    if pile.not_checked:
        names = ", ".join(str(CHECK[code]) for code in pile.not_checked)
        lines.append((tr("Not checked: {checks}", checks=names), Ink("warn")))
    passed = (check for check in pile.checks if check.result == "pass")
    return lines + [line for check in passed for line in check_lines(check, units)]


def _since_the_finish(pile: Standing) -> list[Line]:
    if not pile.status_at_finish or pile.status_at_finish == pile.status:
        return []
    lines = [(tr("At the finish: {status}", status=STATUS[pile.status_at_finish]), BOLD)]
    for then, now in pile.changes:
        if check := now or then:
            was, became = (RESULT[each.result] if each else "—" for each in (then, now))
            lines.append((f"› {CHECK[check.code]}: {was} → {became}", PLAIN))
    return lines


def review(pile: Standing, spec: PileSpec, units: Units) -> list[Line]:
    row, latest = pile.row, pile.latest
    lines: list[Line] = [(str(pile.whereabouts), BOLD), GAP] if pile.elsewhere else []
    if latest and not pile.removed:
        lines += verdict(pile, units)
        lines += [*((f"› {LACKS[code]}", FAINT) for code in pile.not_checked if code in LACKS), GAP]
    lines += [(size(spec), PLAIN), *aims(spec, Snapshot(), units)]
    capacity = pile.capacity
    for name, load_kn, allowed_kn in (
        (CHECK["compression"], row.compression_kn, capacity.allowable_compression_kn),
        (CHECK["uplift"], row.uplift_kn, capacity.allowable_uplift_kn),
        (CHECK["horizontal"], row.horizontal_kn, None),
    ):
        if load_kn or allowed_kn:
            text = f"{name}: {quantity(load_kn, 'kn', units)}"
            if allowed_kn is not None:
                text += " " + bound(quantity(allowed_kn, "kn", units))
            lines.append((text, PLAIN))
    if latest:
        made = (f"{latest.finished_at:%Y-%m-%d %H:%M}", latest.rig.name, latest.operator)
        lines.append((", ".join(filter(None, made)), FAINT))
        if latest.events:
            lines += [GAP, (tr("Alarms and events"), BOLD)]
            lines += [_event(event, units) for event in latest.events]
    if pile.entries:
        lines += [GAP, (tr("Added afterwards"), BOLD)]
        lines += [(f"· {_entry(entry, units)}", PLAIN) for entry in pile.entries]
    return lines


def _event(event: Event, units: Units) -> Line:
    text = str(EVENT[event.kind])
    if about := (ALARM[event.code] if event.code else event.text):
        text += f": {about}"
    if event.depth_m is not None:
        text += f", {quantity(event.depth_m, 'm', units)}"
    if event.kind == "alarm":
        return f"▲ {event.at:%H:%M} {text}", Ink("bad", bold=True)
    return f"· {event.at:%H:%M} {text}", PLAIN


def _entry(entry: Entry, units: Units) -> str:
    match entry.body:
        case Note(text=text):
            pass
        case TapedDepth(depth_m=depth_m):
            text = f"{tr('Taped depth')}: {quantity(depth_m, 'm', units)}"
        case Extension(length_m=length_m):
            text = f"{EVENT['extension']}: {quantity(length_m, 'm', units)}"
        case Concession(reason=reason):
            text = tr("Concession granted: {reason}", reason=reason)
        case Remedy(text=remedy):
            text = tr("To be done: {remedy}", remedy=remedy)
        case RemedyDone(text=remedy):
            text = tr("Put right: {remedy}", remedy=remedy)
        case Predrill(depth_m=depth_m):
            text = f"{CHECK['pilot_hole']}: {quantity(depth_m, 'm', units)}"
        case Reassignment(to=to, reason=reason):
            text = tr("Its log was moved to {pile}: {reason}", pile=to, reason=reason)
        case Removal(reason=reason):
            text = tr("Taken out: {reason}", reason=reason)
        case Replacement(by=by, reason=reason):
            text = tr("{pile} takes its place: {reason}", pile=by, reason=reason)
        case _:
            text = tr("Surveyed after installation")
    return f"{text} ({', '.join(filter(None, (entry.author, f'{entry.at:%Y-%m-%d}')))})"
