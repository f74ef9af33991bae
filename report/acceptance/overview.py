"""The little of each pile that the summary and the certificate need, so that any job fits."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Self

from ...i18n import Msg
from ...i18n.units import Units
from ...job.design import Design, PileSpec, ScheduledPile, SiteTest
from ...job.entries import (
    Entry,
    GroundWorks,
    LoadTest,
    Reassignment,
    Remedy,
    RemedyDone,
    Removal,
    Replacement,
)
from ...job.records import (
    Capacity,
    Check,
    CheckCode,
    Installation,
    Mark,
    Measured,
    RigRecord,
    Status,
    Verdict,
)
from ...job.standing import Standing
from ...judging.depth_checks import ANCHOR_M
from ...judging.supports import required_torque_nm
from ..pdf.blocks import Block, Part
from ..phrases import Shown, flags, tagged, watermark

ACCEPTED: tuple[Status, ...] = ("accepted", "accepted-by-concession")
NO_CAPACITY = Capacity()
NOTHING = Measured()


def marks_of(standing: Standing) -> set[Mark]:
    """Its stored marks, and those that the sources of its figures imply."""
    marks = {*standing.marks, *(standing.unfinished.marks if standing.unfinished else ())}
    record, source = standing.latest, standing.measured.depth_source
    if record and record.measured.depth_source == "inferred":
        marks.add("inferred")
    if source == "typed" or (record and record.rig.torque_source == "typed"):
        marks.add("typed")
    return marks


def worked(record: Installation) -> tuple[datetime, datetime] | None:
    """When the pile went in. None if the record tells only when it was typed in or imported."""
    if "imported" not in record.marks:
        return None if "typed" in record.marks else (record.started_at, record.finished_at)
    # An import takes far less time than its log did, so an earlier start is the log's own.
    lasted = timedelta(seconds=record.measured.duration_s or 0)
    dated = lasted and record.finished_at - record.started_at >= 0.99 * lasted
    return (record.started_at, record.started_at + lasted) if dated else None


def shown(standing: Standing) -> Shown:
    return "awaiting" if standing.awaiting else standing.status


def waived(check: Check) -> bool:
    """It passes only on the field tests that the design cites."""
    return check.result == "pass" and bool(check.reason and "tests" in check.reason.params)


def departs(check: Check, spec: PileSpec) -> bool:
    """It passes only because the design waives the code's rule, or lowers it."""
    if check.code != "anchor_depth" or check.value is None or check.limit is None:
        return waived(check)
    lowered_m = ANCHOR_M - spec.criteria.anchor_depth_m
    short = round(check.value - check.limit - lowered_m, 6) < 0
    return waived(check) or (check.result == "pass" and short)


@dataclass(frozen=True, slots=True)
class Line:
    """One pile. It has figures only while it is in the ground and judged."""

    spec: PileSpec
    status: Shown
    at_finish: Verdict | None
    changed: tuple[CheckCode, ...]  # since the finish
    marks: frozenset[Mark]
    measured: Measured
    head_level_m: float | None  # as surveyed
    capacity: Capacity
    required_nm: float | None
    days: tuple[date, ...]  # on which it was begun and finished, or else entered
    dated: bool  # whether those are the days of the work
    rig: RigRecord | None
    records: int
    conflict: bool
    shortfalls: tuple[Check, ...]
    concession: Entry | None
    departs: bool
    not_checked: tuple[CheckCode, ...]
    remedies: tuple[Remedy, ...]  # those still open
    ordered: tuple[str, ...]  # the words of those that are done
    remedied: tuple[Entry, ...]
    removal: Removal | Reassignment | None
    replacement: Replacement | None

    @classmethod
    def of(cls, standing: Standing, spec: PileSpec) -> Self:
        status, record = shown(standing), standing.current
        times = worked(record) if record else None
        measured = standing.measured if record else NOTHING
        earlier = {installation.id for installation in standing.installations[:-1]}
        bodies = [entry.body for entry in standing.entries if entry.installation not in earlier]
        replacements = [body for body in bodies if isinstance(body, Replacement)]
        removals = [body for body in bodies if isinstance(body, Removal | Reassignment)]
        return cls(
            spec=spec,
            status=status,
            at_finish=standing.status_at_finish,
            changed=tuple(c.code for then, now in standing.news if (c := now or then)),
            marks=frozenset(marks_of(standing) if status != "planned" else ()),
            measured=measured,
            head_level_m=standing.survey.head_level_m if record else None,
            capacity=standing.capacity.model_copy(update={"method": ()}) if record else NO_CAPACITY,
            required_nm=required_torque_nm(spec, measured.depth_m or spec.row.depth_m),
            days=tuple(when.date() for when in times or [record.finished_at]) if record else (),
            dated=times is not None,
            rig=record.rig.model_copy(update={"settings": {}}) if record else None,
            records=len(standing.installations),
            conflict=standing.conflict,
            shortfalls=standing.shortfalls if record else (),
            concession=standing.concession if status == "accepted-by-concession" else None,
            departs=bool(record) and any(departs(check, spec) for check in standing.checks),
            not_checked=standing.not_checked if record else (),
            remedies=tuple(e.body for e in standing.open_remedies if isinstance(e.body, Remedy)),
            ordered=tuple(
                e.body.text
                for e in standing.on_steel
                if isinstance(e.body, Remedy) and e not in standing.open_remedies
            ),
            remedied=tuple(e for e in standing.on_steel if isinstance(e.body, RemedyDone)),
            removal=removals[-1] if removals and status == "planned" else None,
            replacement=replacements[-1] if replacements else None,
        )

    @property
    def pile(self) -> str:
        return self.spec.row.pile

    @property
    def at_m(self) -> tuple[float, float] | None:
        """Where it was found to be, or else where it was meant to be."""
        for place in (self.measured, self.spec.row):
            if place.x_m is not None and place.y_m is not None:
                return place.x_m, place.y_m
        return None

    @property
    def nonconforming(self) -> bool:
        """Or it was, until it was taken out or put right."""
        sound = self.status in ("planned", "accepted", "awaiting")
        return not sound or bool(self.removal or self.remedied or self.concession)


@dataclass(frozen=True)
class Overview:
    """What one report covers. It gains a line as each pile is read, and sums up only after."""

    design: Design
    revision: str
    job_piles: int
    extract: bool
    sheets: bool  # whether the piles' own are in it
    entries: Sequence[Entry]  # about the job as a whole
    site_tests: Sequence[SiteTest]  # those that stand
    schedule: Sequence[ScheduledPile]  # read only where there are tests
    replaces: dict[str, list[str]]  # by the replacing pile's name
    seal: str
    faults: Sequence[Msg]  # what verifying the file found
    units: Units
    lines: list[Line] = field(default_factory=list)

    @cached_property
    def marks(self) -> set[Mark]:
        of_piles = (mark for line in self.lines for mark in line.marks)
        return {*of_piles, *(mark for entry in self.entries for mark in entry.marks)}

    @cached_property
    def tests(self) -> list[tuple[Entry, LoadTest]]:
        found = {e.body.test: (e, e.body) for e in self.entries if isinstance(e.body, LoadTest)}
        return [found[test] for test in self.site_tests]

    @cached_property
    def simulated_types(self) -> set[str]:
        """Those with a simulated load test."""
        return {body.test.type for entry, body in self.tests if "simulated" in entry.marks}

    @cached_property
    def downdrag_kn(self) -> dict[str, float]:
        return {line.pile: kn for line in self.lines if (kn := line.capacity.downdrag_kn)}

    @cached_property
    def ground_works(self) -> list[tuple[Entry, GroundWorks]]:
        """The last of each name."""
        found = {e.body.name: (e, e.body) for e in self.entries if isinstance(e.body, GroundWorks)}
        return list(found.values())

    @cached_property
    def common_marks(self) -> set[Mark]:
        """Those that every record bears. They head the page, and are not said of each pile."""
        return self.marks.intersection(*(x.marks for x in self.lines if x.status != "planned"))

    def tag(self, line: Line) -> str:
        return tagged(line.marks - self.common_marks)

    def part(self, name: str, content: Iterable[Block], *, landscape: bool = False) -> Part:
        """Pages about all the piles."""
        band = flags(self.marks, lettered=self.marks - self.common_marks)
        return Part(name, list(content), band, watermark(self.common_marks), landscape=landscape)
