"""Where one pile stands, as a few lines of text. Several commands print them."""

import re
from collections.abc import Iterator, Mapping

import click

from ..control.offline import figures, marks_shown
from ..i18n import tr
from ..i18n.units import quantity
from ..job.entries import Reassignment, Replacement
from ..job.labels import CHECK, MARK, RESULT, STATUS
from ..job.records import Check, Measured, Status
from ..job.standing import Standing
from ..judging.acceptance import is_passed_on
from ..report.history import described
from ..report.phrases import against, conceded
from ..store.jobfile import JobFile

CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def echo(text: str) -> None:
    """Users' text must not drive the terminal."""
    click.echo(CONTROL.sub(" ", text))


def print_verdict(job: JobFile, pile: str) -> None:
    echo(verdict_text(job, pile))


def changed(before: Mapping[str, Status], job: JobFile) -> list[tuple[str, Status, Status]]:
    """(pile, was, is) for each pile in the ground whose status is no longer that of `before`."""
    now = job.statuses()
    return [
        (pile, before[pile], now[pile]) for pile in now if before.get(pile, now[pile]) != now[pile]
    ]


def print_changed(changes: list[tuple[str, Status, Status]]) -> None:
    lines = [f"  {pile}: {STATUS[was]} → {STATUS[now]}" for pile, was, now in changes]
    echo("\n".join([tr("Finished piles whose status changes: {count}", count=len(lines)), *lines]))


def verdict_text(job: JobFile, pile: str) -> str:
    """The status, the main figures, and why the pile is not simply accepted."""
    with job.snapshot():
        standing = job.standing(pile)
        measured = figures(job, standing)
    return "\n".join(verdict_lines(standing, measured))


def verdict_lines(standing: Standing, measured: Measured) -> Iterator[str]:
    marks = ", ".join(str(MARK[mark]) for mark in marks_shown(standing, measured))
    status = tr("on another rig") if standing.elsewhere else STATUS[standing.status]
    yield f"{standing.row.pile}: {status}" + (f" ({marks})" if marks else "")
    depth, peak = quantity(measured.depth_m, "m"), quantity(measured.peak_torque_nm, "nm")
    if standing.elsewhere:
        yield f"  {standing.whereabouts}"
    elif standing.unfinished:
        yield "  " + tr(
            "Stored so far: samples {count}, depth {depth}, peak torque {peak}.",
            count=measured.samples,
            depth=depth,
            peak=peak,
        )
        yield "  " + tr("Record this pile again to continue it, or run pilelog close.")
    elif standing.current:
        yield "  " + tr(
            "Depth {depth}, final torque {final}, peak torque {peak} (at most {limit}).",
            depth=depth,
            final=quantity(measured.final_torque_nm, "nm"),
            peak=peak,
            limit=quantity(standing.torque_limit_nm, "nm"),
        )
        yield from (f"  - {_shortfall(check)}" for check in standing.shortfalls)
        yield from _since_the_finish(standing)
    elif standing.removed and not standing.bodies(Reassignment):
        yield "  " + tr("It was installed, and taken out again.")
    for entry in standing.amendments:
        if isinstance(entry.body, Reassignment) or (
            isinstance(entry.body, Replacement) and not standing.current
        ):
            yield "  " + described(entry, "si")
    if standing.conflict:
        yield "  - " + tr("Conflict: it was recorded in two files, neither knowing of the other.")
    if standing.status == "accepted-by-concession" and standing.concession:
        yield "  " + conceded(standing.concession)


def _since_the_finish(standing: Standing) -> Iterator[str]:
    yield from (f"  {remark}" for remark in standing.remarks)
    if standing.awaiting:
        yield "  " + tr("It only awaits its survey.")
    if any(map(is_passed_on, standing.shortfalls)):
        yield "  " + tr("If the earlier screw was pulled out, say so: pilelog remove --earlier.")
    if (then := standing.status_at_finish) and then != standing.status and standing.news:
        yield "  " + tr(
            "At its finish: {status}. Changed since: {checks}.",
            status=STATUS[then],
            checks=", ".join(str(CHECK[c.code]) for old, new in standing.news if (c := new or old)),
        )


def _shortfall(check: Check) -> str:
    found = str(RESULT["unknown"]) if check.result == "unknown" else tr("not satisfied")
    if check.result == "fail" and check.value is not None and check.limit is not None:
        found = against(check, "si")
    return f"{CHECK[check.code]}: {found}" + (f". {check.reason}" if check.reason else "")
