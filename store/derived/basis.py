"""What the job as a whole knows, read once for all the piles that one write judges."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from sqlite_utils import Database

from ...job.design import LOADS, Design, PileSpec, ScheduledPile, SiteTest
from ...job.entries import LoadTest
from ...job.standing import Standing, drilled
from ...judging.acceptance import Case
from ..sealed import chain, schedules
from ..sealed.history import entries_where
from ..sealed.rows import ROW


class Basis:
    """Good until a record is added."""

    def __init__(self, db: Database) -> None:
        self.db = db
        self._designs: dict[str, Design] = {}

    @cached_property
    def revisions(self) -> list[str]:
        """Newest first."""
        return [found["id"] for found in schedules.revisions(self.db)]

    @cached_property
    def tests(self) -> list[SiteTest]:
        """A test takes the place of an earlier one of its name, if it was entered knowing of it."""
        where = "n IN (SELECT record FROM entries WHERE kind = 'load-test')"
        named: dict[str, list[tuple[chain.Record, SiteTest]]] = {}
        made = zip(chain.records(self.db, where), entries_where(self.db, where), strict=True)
        for record, entry in made:
            if isinstance(entry.body, LoadTest):
                test = entry.body.test
                named[test.name] = [
                    (earlier, other)
                    for earlier, other in named.get(test.name, ())
                    if other.model_copy(update={"tested_pile": test.tested_pile}) != test
                    and (_apart(test, other) or not chain.follows(self.db, record, earlier))
                ] + [(record, test)]
        return [test for tests in named.values() for _, test in tests]

    @cached_property
    def _rivals(self) -> list[str]:
        return schedules.rival_revisions(self.db)

    @cached_property
    def _replaced(self) -> dict[str, str]:
        """Each pile by its replacement."""
        found = self.db.execute(
            "SELECT json_extract(details, '$.body.by'), pile FROM entries"
            " WHERE kind = 'replacement' AND json_valid(details) ORDER BY pile"
        )
        return {row[0]: row[1] for row in found}

    def design(self, revision: str | None = None) -> Design:
        revision = revision or self.revisions[0]
        if revision not in self._designs:
            self._designs[revision] = schedules.design(self.db, revision)
        return self._designs[revision]

    def spec(self, row: ScheduledPile, revision: str | None = None) -> PileSpec:
        """A pile that the design no longer provides for keeps the last revision that did."""
        row = self._with_loads_taken_over(row)
        ids = [revision, *self.revisions] if revision else self.revisions
        fitting = next((i for i in ids if schedules.fits(self.design(i), row)), ids[0])
        return PileSpec(row, self.design(fitting), fitting, self._tests_for(row))

    def case(self, standing: Standing, now: PileSpec | None = None) -> Case:
        """Of a pile in the ground, under the present design unless another is given."""
        revision = standing.installations[-1].revision
        then = self.spec(standing.row_at_finish or standing.row, revision)
        case = Case.of(now or self.spec(standing.row), then, standing)
        if case.revised_to:
            case = replace(case, spec=replace(case.spec, tests=self._tests_for(case.spec.row)))
        return case

    def rival_cases(self, standing: Standing) -> Iterator[Case]:
        """Under the revisions that were made in other files, unknown to the present one."""
        for revision in self._rivals:
            if row := schedules.row_of(self.db, standing.row.pile, revision):
                spec = self.spec(drilled(ROW.read(row), standing.entries), revision)
                yield self.case(standing, spec)

    def _with_loads_taken_over(self, row: ScheduledPile) -> ScheduledPile:
        """A replacement that is not on the schedule has the present loads of what it replaced."""
        pile, seen = row.pile, set()
        while pile in self._replaced and pile not in seen and not schedules.lists(self.db, pile):
            seen.add(pile)
            if stored := schedules.row_of(self.db, pile := self._replaced[pile]):
                old = ROW.read(stored)
                loads = {key: max(getattr(row, key), getattr(old, key)) for key in LOADS}
                row = row.model_copy(update=loads)
        return row

    def _tests_for(self, row: ScheduledPile) -> tuple[SiteTest, ...]:
        return tuple(test for test in self.tests if test.type == row.type or test.pile == row.pile)


def _apart(test: SiteTest, other: SiteTest) -> bool:
    """Other readings of another pile are no correction, and must not wipe out a failure."""
    two_piles = bool(test.pile and other.pile) and test.pile != other.pile
    return two_piles and (test.load_kn, test.movement_mm) != (other.load_kn, other.movement_mm)
