"""The little of each pile that the summary and the certificate need, so that any job fits."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Self

from ...i18n import Msg
from ...i18n.units import Units
from ...job.design import Design, PileSpec
from ...job.entries import Entry, GroundWorks, LoadTest, Remedy, Removal, Replacement
from ...job.records import Check, Installation, Mark, Measured, RigRecord, Status
from ...job.standing import Standing

ACCEPTED: tuple[Status, ...] = ("accepted", "accepted-by-concession")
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


@dataclass(frozen=True, slots=True)
class Line:
    """One pile. It has figures only while it is in the ground and judged."""

    spec: PileSpec
    status: Status
    has_sheet: bool
    marks: frozenset[Mark]
    measured: Measured
    days: tuple[date, ...]  # on which it was begun and finished, or else entered
    dated: bool  # whether those are the days of the work
    rig: RigRecord | None
    records: int
    conflict: bool
    shortfalls: tuple[Check, ...]
    concession: Entry | None
    remedy: Remedy | None
    removal: Removal | None
    replacement: Replacement | None

    @classmethod
    def of(cls, standing: Standing, spec: PileSpec) -> Self:
        status, latest = standing.status, standing.latest
        record = None if status in ("planned", "interrupted") else latest
        times = worked(record) if record else None
        earlier = {installation.id for installation in standing.installations[:-1]}
        last = {type(e.body): e.body for e in standing.entries if e.installation not in earlier}
        remedy, replacement = last.get(Remedy), last.get(Replacement)
        return cls(
            spec=spec,
            status=status,
            has_sheet=bool(latest or standing.unfinished or standing.entries),
            marks=frozenset(marks_of(standing)),
            measured=standing.measured if record else NOTHING,
            days=tuple(when.date() for when in times or [record.finished_at]) if record else (),
            dated=times is not None,
            rig=record.rig.model_copy(update={"settings": {}}) if record else None,
            records=len(standing.installations),
            conflict=standing.conflict,
            shortfalls=standing.shortfalls if record else (),
            concession=standing.concession if status == "accepted-by-concession" else None,
            remedy=remedy if isinstance(remedy, Remedy) else None,
            removal=standing.bodies(Removal)[-1]
            if standing.removed and status == "planned"
            else None,
            replacement=replacement if isinstance(replacement, Replacement) else None,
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
        return self.status not in ("planned", "accepted") or self.removal is not None


@dataclass(frozen=True)
class Overview:
    """What one report covers."""

    design: Design
    revision: str
    lines: Sequence[Line]
    job_piles: int
    extract: bool
    entries: Sequence[Entry]  # about the job as a whole
    replaces: dict[str, list[str]]  # by the replacing pile's name
    seal: str
    faults: Sequence[Msg]  # what verifying the file found
    units: Units

    @cached_property
    def marks(self) -> set[Mark]:
        of_piles = (mark for line in self.lines for mark in line.marks)
        return {*of_piles, *(mark for entry in self.entries for mark in entry.marks)}

    @cached_property
    def tests(self) -> list[tuple[Entry, LoadTest]]:
        """The last of each name, as are the ground works."""
        found = {
            e.body.test.name: (e, e.body) for e in self.entries if isinstance(e.body, LoadTest)
        }
        return list(found.values())

    @cached_property
    def ground_works(self) -> list[tuple[Entry, GroundWorks]]:
        found = {e.body.name: (e, e.body) for e in self.entries if isinstance(e.body, GroundWorks)}
        return list(found.values())

    @property
    def common_marks(self) -> set[Mark]:
        """Those that every record bears."""
        recorded = [line.marks for line in self.lines if line.records or line.marks]
        return self.marks.intersection(*recorded)
