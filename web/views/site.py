"""The job as a whole: its map, what needs a decision, the list of piles, and the days' work."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import cast

from ...control.progress import NAME, Progress, Shown
from ...i18n import InputError, msg, number, tr
from ...i18n.units import convert, figure, symbol
from ...job.labels import CHECK, MARK
from ...report.phrases import day, with_unit
from ...store import watching
from ...store.jobfile import Extent, PileSummary
from .scene import SIGNS, TRUSTED, Cell, Json, Scene, Sign, signed, table

MAP_PILES = 1000
FIRST_UNDECIDED = 8
PAGE_PILES = 50
PAGE_DAYS = 10
UNDECIDED: tuple[Shown, ...] = ("rejected", "referred", "interrupted")
ORDER: tuple[Shown, ...] = (*TRUSTED, *reversed(UNDECIDED))


def overview(scene: Scene, window: Extent | None) -> Json:
    job = scene.job
    progress = Progress.of(job, scene.working)
    total, undecided = progress.counts.total(), sum(progress.counts[s] for s in UNDECIDED)
    counts: Counter[Sign] = Counter()
    for status in dict.fromkeys((*ORDER, "working", *NAME)):
        counts[scene.sign(status)] += progress.counts[status]
    first = _undecided(scene, 0, FIRST_UNDECIDED)
    rows = [[_name(pile), signed(scene.sign_of(pile)) | _why(scene, pile)] for pile in first]
    return {
        "done": tr("{done} of {total} piles are in", done=progress.done, total=total),
        "today": tr("Today: {count}", count=progress.today),
        "counts": [signed(sign) | {"count": count} for sign, count in counts.items() if count],
        "map": _map(scene, window),
        "undecided": table(tr("Needs a decision: {count}", count=undecided), [], rows, "<<"),
        "more": undecided > len(rows),
    }


def listing(scene: Scene, search: str, status: str, offset: int) -> Json:
    piles, units = _found(scene, search.strip(), status, offset), scene.units
    head = [
        *(tr("Pile"), tr("Status"), with_unit(tr("Depth"), "m", units)),
        with_unit(tr("Final torque"), "nm", units),
    ]
    rows: list[list[Cell]] = [
        [
            _name(pile),
            signed(scene.sign_of(pile)) | _why(scene, pile),
            figure(pile.depth_m, "m", units),
            figure(pile.final_torque_nm, "nm", units),
        ]
        for pile in piles[:PAGE_PILES]
    ]
    title = tr("Piles")
    if status and not search:
        title += f": {SIGNS.get(cast(Sign, status)) or tr('needs a decision')}"
    return {"piles": table(title, head, rows, "<<>>"), **_pages(offset, PAGE_PILES, piles)}


def progress(scene: Scene, offset: int) -> Json:
    days = watching.working_days(scene.job, offset, PAGE_DAYS + 1)
    shown = [_day(scene, each) for each in days[:PAGE_DAYS]]
    return {"days": shown, **_pages(offset, PAGE_DAYS, days)}


def _found(scene: Scene, search: str, status: str, offset: int) -> list[PileSummary]:
    """One more than a page, to tell whether there is another."""
    job, most = scene.job, PAGE_PILES + 1
    if search or not status:
        return job.piles(search, offset=offset, limit=most)
    if status == "undecided":
        return _undecided(scene, offset, most)
    if status in ("awaiting", "referred"):
        return watching.referred(job, status == "awaiting", offset, most)
    if status in ("working", "interrupted"):
        unfinished = job.piles(status="interrupted")
        return [p for p in unfinished if scene.status_of(p.pile, p) == status][offset:][:most]
    if status not in job.counts():
        raise InputError(msg("The address has a wrong value for “{key}”.", key="status"))
    return job.piles(status=status, offset=offset, limit=most)


def _undecided(scene: Scene, offset: int, limit: int) -> list[PileSummary]:
    piles = watching.undecided(scene.job, offset, limit + 1)
    return [pile for pile in piles if pile.pile != scene.working][:limit]


def _pages(offset: int, size: int, found: Sequence[object]) -> Json:
    return {
        "previous": max(offset - size, 0) if offset else None,
        "next": offset + size if len(found) > size else None,
    }


def _name(pile: PileSummary) -> Json:
    note = ", ".join(str(MARK[mark]) for mark in pile.marks if mark != "simulated")
    simulated = "simulated" in pile.marks
    return {"text": pile.pile, "pile": pile.pile, "simulated": simulated, "note": note}


def _why(scene: Scene, pile: PileSummary) -> Json:
    if pile.status not in ("referred", "rejected") or pile.awaiting:
        return {}
    shortfalls = scene.job.standing(pile.pile).shortfalls
    failed, unknown = (
        ", ".join(str(CHECK[check.code]).lower() for check in shortfalls if check.result == result)
        for result in ("fail", "unknown")
    )
    lines = (
        pile.conflict
        and tr("Conflict: it was recorded in two files, neither knowing of the other."),
        failed and tr("Not satisfied: {checks}", checks=failed),
        unknown and tr("Not established: {checks}", checks=unknown),
    )
    return {"note": "\n".join(line for line in lines if line)}


def _map(scene: Scene, window: Extent | None) -> Json:
    piles, extent = scene.job.plan(window, MAP_PILES), scene.job.extent()
    thinned = extent is not None and watching.more_than(scene.job, len(piles), window or extent)
    return {
        "extent": extent,
        "piles": [
            (p.pile, p.x_m, p.y_m, scene.sign_of(p), int("simulated" in p.marks)) for p in piles
        ],
        "note": tr("Not every pile is drawn at this scale. Zoom in to see them all.") * thinned,
        "unit": symbol("m", scene.units),
        "per_m": convert(1, "m", scene.units),
    }


def _day(scene: Scene, when: date) -> Json:
    shifts, units = scene.job.production(when), scene.units
    head = [tr("Rig"), tr("Piles"), with_unit(tr("Length"), "m", units), tr("Piles an hour")]
    rows: list[list[Cell]] = [
        [
            {"text": shift.rig or "—", "note": shift.operator, "simulated": shift.simulated},
            str(shift.piles),
            number(convert(shift.metres, "m", units), ".1f"),
            number(shift.piles_per_hour, ".1f"),
        ]
        for shift in shifts
    ]
    return table(day(when), head, rows, "<>>>") | {"piles": sum(s.piles for s in shifts)}
