"""Where one pile stands, as a few lines of text. Several commands print them."""

import re
from collections.abc import Iterator

import click

from ..control.offline import figures, marks_shown
from ..i18n import tr
from ..i18n.units import quantity
from ..job.entries import Replacement
from ..job.labels import CHECK, MARK, RESULT, STATUS
from ..job.records import Check, Measured
from ..job.standing import Standing
from ..report.history import described
from ..report.phrases import against, conceded
from ..store.jobfile import JobFile

CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def echo(text: str) -> None:
    """Users' text must not drive the terminal."""
    click.echo(CONTROL.sub(" ", text))


def print_verdict(job: JobFile, pile: str) -> None:
    echo(verdict_text(job, pile))


def verdict_text(job: JobFile, pile: str) -> str:
    """The status, the main figures, and why the pile is not simply accepted."""
    with job.snapshot():
        standing = job.standing(pile)
        measured = figures(job, standing)
    return "\n".join(verdict_lines(standing, measured))


def verdict_lines(standing: Standing, measured: Measured) -> Iterator[str]:
    marks = ", ".join(str(MARK[mark]) for mark in marks_shown(standing, measured))
    yield f"{standing.row.pile}: {STATUS[standing.status]}" + (f" ({marks})" if marks else "")
    depth, peak = quantity(measured.depth_m, "m"), quantity(measured.peak_torque_nm, "nm")
    if standing.unfinished:
        yield "  " + tr(
            "Stored so far: samples {count}, depth {depth}, peak torque {peak}.",
            count=measured.samples,
            depth=depth,
            peak=peak,
        )
        yield "  " + tr("Record this pile again to continue it, or run pilelog close.")
    elif record := standing.current:
        yield "  " + tr(
            "Depth {depth}, final torque {final}, peak torque {peak} (limit {limit}).",
            depth=depth,
            final=quantity(measured.final_torque_nm, "nm"),
            peak=peak,
            limit=quantity(record.torque_limit_nm, "nm"),
        )
        yield from (f"  - {_shortfall(check)}" for check in standing.shortfalls)
    elif standing.removed:
        yield "  " + tr("It was installed, and taken out again.")
    for entry in standing.amendments:
        if isinstance(entry.body, Replacement):
            yield "  " + described(entry, "si")
    if standing.conflict:
        yield "  - " + tr("Conflict: it was recorded in two files, neither knowing of the other.")
    if standing.status == "accepted-by-concession" and standing.concession:
        yield "  " + conceded(standing.concession)


def _shortfall(check: Check) -> str:
    found = str(RESULT["unknown"]) if check.result == "unknown" else tr("not satisfied")
    if check.result == "fail" and check.value is not None and check.limit is not None:
        found = against(check, "si")
    return f"{CHECK[check.code]}: {found}" + (f". {check.reason}" if check.reason else "")
