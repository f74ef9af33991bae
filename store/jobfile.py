"""One job's SQLite file: all that the rest of pilelog reads from it and adds to it."""

import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from datetime import date
from functools import partial
from pathlib import Path
from typing import Self

from sqlite_utils import Database

from ..device.samples import Block
from ..i18n import InputError, msg
from ..job.design import Design, PileSpec, ScheduledPile, SiteTest
from ..job.entries import Entry
from ..job.records import Attempt, Event, Installation, Status
from ..job.standing import Standing, drilled
from . import connection, pile_list
from .connection import StorageError
from .derived import production, tables, upkeep
from .derived.basis import Basis
from .derived.production import Shift
from .derived.tables import Progress
from .derived.turns import Turns
from .output import draft_beside
from .pile_list import Extent, PileSummary
from .sealed import chain, logs, schedules
from .sealed.history import add_entry, entries_where
from .sealed.rows import ROW

__all__ = ["Extent", "JobFile", "PileSummary", "Shift", "StorageError"]

READERS_WAIT_MS = 200  # a checkpoint waits no longer: the next pile's samples are waiting too


class JobFile:
    """One connection, for one thread at a time. Every call is a transaction of its own.

    SQLite's troubles are raised as StorageError, after which the same call may be made again.
    """

    def __init__(self, path: Path, db: Database) -> None:
        self.path = path
        self.db = db  # for the other modules of store/ alone
        self._whole = True  # the .db holds every finished record by itself

    @classmethod
    def create(cls, path: Path | str, design: Design, schedule: Iterable[ScheduledPile]) -> Self:
        """Make a new job file and open it. Never overwrites, and leaves nothing if it fails."""
        rows = list(schedule)
        return cls.founded(Path(path), lambda db: schedules.add_revision(db, design, rows))

    @classmethod
    def founded(cls, path: Path, add_first: Callable[[Database], object]) -> Self:
        refuse_existing(path)
        with draft_beside(path) as draft:
            with connection.translated(path), closing(connection.start(draft)) as db:
                with connection.transaction(db, path, write=True):
                    add_first(db)
                    tables.rebuild(db)
                db.execute("PRAGMA journal_mode = WAL").fetchall()
            try:
                path.touch(exist_ok=False)  # memory sticks have no hard links to claim a name by
            except FileExistsError:
                refuse_existing(path)
            draft.replace(path)
        return cls.open(path)

    @classmethod
    def open(cls, path: Path | str, readonly: bool = False, busy_timeout_s: float = 5) -> Self:
        path = Path(path)
        return cls(path, connection.connect(path, "read" if readonly else "write", busy_timeout_s))

    @classmethod
    def trial(cls, path: Path | str) -> Self:
        """A copy to try changes on. It is gone when it is closed."""
        return cls(Path(path), connection.connect(Path(path), "trial", 5))

    def close(self) -> None:
        connection.checkpoint(self.db)
        self.db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def snapshot(self) -> AbstractContextManager[None]:
        """Reads in this block see one state of the file, whatever a recorder adds meanwhile."""
        return connection.transaction(self.db, self.path)

    @contextmanager
    def writing(self, keep: bool = True) -> Iterator[None]:
        """Calls in this block are stored together or not at all, with no other writer between."""
        with connection.transaction(self.db, self.path, write=True):
            yield
            if not keep:
                self.db.rollback()
        if not self.db.conn.in_transaction:
            self._whole = connection.checkpoint(self.db, READERS_WAIT_MS)

    # The design and the schedule.

    @property
    def revision(self) -> str:
        with self.snapshot():
            return str(schedules.revision(self.db)["id"])

    def design(self, revision: str | None = None) -> Design:
        with self.snapshot():
            return schedules.design(self.db, revision)

    def schedule(self) -> list[ScheduledPile]:
        """The present schedule with the piles added since, but not those that it has dropped."""
        with self.snapshot():
            return [ROW.read(row) for row in schedules.listed(self.db, dropped=False)]

    def spec(self, pile: str, revision: str | None = None) -> PileSpec:
        """What a new attempt is guarded by, or what one under this revision was."""
        with self.snapshot():
            stored = self._row(pile, revision)
            if revision is not None:
                stored = logs.judged_row(self.db, pile, revision) or stored
            holes = entries_where(self.db, "pile = ? AND kind = 'entry'", pile)
            return Basis(self.db).spec(drilled(ROW.read(stored), holes), revision)

    def judged_spec(self, standing: Standing) -> PileSpec:
        """What the pile's present checks rest on."""
        return self.judged_specs()(standing)

    def judged_specs(self) -> Callable[[Standing], PileSpec]:
        """The same for many piles. It is good until a record is added."""
        return partial(self._judged_spec, Basis(self.db))

    def _judged_spec(self, basis: Basis, standing: Standing) -> PileSpec:
        with self.snapshot():
            pile = standing.row.pile
            if not standing.current:
                return basis.spec(standing.row)
            # A standing's own row has the type as installed, which the design may have dropped.
            now = basis.spec(drilled(ROW.read(self._row(pile)), standing.entries))
            return basis.case(standing, now).spec

    def site_tests(self) -> list[SiteTest]:
        with self.snapshot():
            return Basis(self.db).tests

    def is_present(self, design: Design, schedule: Sequence[ScheduledPile]) -> bool:
        """Whether a revision to these would change nothing, and settle nothing."""
        with self.snapshot():
            settled = not schedules.rival_revisions(self.db)
            return settled and schedules.is_present(self.db, design) and schedule == self.schedule()

    def revise(
        self, design: Design, schedule: Iterable[ScheduledPile], progress: Progress | None = None
    ) -> str:
        """Returns the new revision, or the present one if nothing differs."""
        rows = list(schedule)
        with self.writing():
            if not self.is_present(design, rows):
                schedules.add_revision(self.db, design, rows)
                tables.rebuild(self.db, progress)
            return self.revision

    def add_pile(self, row: ScheduledPile) -> None:
        """A pile that is not on the schedule. The revision stays the same."""
        with self.writing():
            if pile_list.line(self.db, row.pile):
                raise schedules.name_taken(row.pile)
            schedules.add_row(self.db, row)
            upkeep.refresh(self.db, [row.pile])

    # The piles at a glance. These cost the same in a job of any size.

    def piles(
        self,
        search: str = "",
        status: Status | None = None,
        offset: int = 0,
        limit: int | None = None,
    ) -> list[PileSummary]:
        """In schedule order. `search` is part of a name, in any case, Latin or look-alike."""
        with self.snapshot():
            return pile_list.page(self.db, search, status, offset, limit)

    def position(self, pile: str) -> int:
        """The pile's offset in `piles()`."""
        with self.snapshot():
            return int(self._line(pile)["position"])

    def counts(self) -> dict[Status, int]:
        """Has every status, even with no pile."""
        with self.snapshot():
            return pile_list.counts(self.db)

    def count_awaiting(self) -> int:
        """Of the referred piles, those that only await their survey."""
        with self.snapshot():
            return pile_list.count_awaiting(self.db)

    def statuses(self) -> dict[str, Status]:
        """Of the piles in the ground. To see what a change did, compare these before and after."""
        with self.snapshot():
            lines = "SELECT pile, status FROM pile_list WHERE installed ORDER BY position"
            return {line[0]: line[1] for line in self.db.execute(lines)}

    def production(self, day: date | None = None) -> list[Shift]:
        """The piles in the ground, by day, rig and operator."""
        with self.snapshot():
            return production.shifts(self.db, day)

    def next_planned(
        self, after: str | None = None, near_m: tuple[float, float] | None = None
    ) -> str | None:
        """The planned pile nearest to (x, y), or else the next one, wrapping at the end."""
        with self.snapshot():
            nearest = pile_list.nearest_planned(self.db, *near_m) if near_m else None
            return nearest or pile_list.next_planned(self.db, after)

    def interrupted(self) -> list[str]:
        """Those whose logs are here, to be continued or closed."""
        return [line.pile for line in self.piles(status="interrupted") if not line.elsewhere]

    def count_elsewhere(self) -> int:
        """Of the unfinished piles, those that are in work on other rigs."""
        with self.snapshot():
            return pile_list.count_elsewhere(self.db)

    def in_conflict(self, piles: Iterable[str]) -> list[str]:
        with self.snapshot():
            lines = (pile_list.line(self.db, pile) for pile in dict.fromkeys(piles))
            return [line["pile"] for line in lines if line and line["conflict"]]

    def extent(self) -> Extent | None:
        """(least x, least y, greatest x, greatest y), or None if no pile has coordinates."""
        with self.snapshot():
            return pile_list.extent(self.db)

    def plan(self, window: Extent | None = None, limit: int = 1000) -> list[PileSummary]:
        """The piles in the window. If too many: those needing attention, and an even sample."""
        with self.snapshot():
            return pile_list.plan(self.db, window, limit)

    # Whole records.

    def standing(self, pile: str) -> Standing:
        with self.snapshot():
            return tables.standing(self.db, self._row(pile))

    def standings(self, piles: Iterable[str] | None = None) -> Iterator[Standing]:
        """Of these piles, or of all in schedule order."""
        if piles is not None:
            yield from map(self.standing, piles)
            return
        with self.snapshot():
            rows, recorded = list(schedules.listed(self.db)), schedules.recorded(self.db)
        for row in rows:
            yield self.standing(row["pile"]) if row["pile"] in recorded else Standing(ROW.read(row))

    def neighbours(self, pile: str, radius_m: float, limit: int = 12) -> list[Installation]:
        """Like piles in the ground, nearest first; without coordinates, the borehole's latest."""
        with self.snapshot():
            line = pile_list.line(self.db, pile) or self._row(pile)
            names = pile_list.neighbours(self.db, line, radius_m, limit)
            return [near.latest for near in self.standings(names) if near.latest]

    def unfinished(self, pile: str) -> Attempt | None:
        return self.standing(pile).unfinished

    def samples(self, attempt_id: str) -> Block:
        """Of a finished attempt or an unfinished one, as `blocks.rounded` leaves them."""
        with self.snapshot():
            return logs.samples(self.db, attempt_id)

    def events(self, attempt_id: str) -> list[Event]:
        with self.snapshot():
            return logs.events(self.db, attempt_id)

    def imported_as(self, digest: str) -> list[str]:
        """The piles that have this log on their record."""
        with self.snapshot():
            where = "n IN (SELECT record FROM installations WHERE source_digest = ?1 OR id = ?1)"
            return list(dict.fromkeys(str(r.pile) for r in chain.records(self.db, where, digest)))

    def recorded_live(self, block: Block) -> str | None:
        """The installation that a rig logged these samples for, if they came back as an export."""
        with self.snapshot():
            return logs.recorded_live(self.db, block)

    def replaced(self) -> list[str]:
        """The piles with a replacement among their entries."""
        with self.snapshot():
            where = "n IN (SELECT record FROM entries WHERE kind = 'replacement')"
            return list(dict.fromkeys(str(r.pile) for r in chain.records(self.db, where)))

    def entries(self, pile: str | None = None) -> list[Entry]:
        """A pile's entries, oldest first, or those of the job as a whole."""
        if pile is not None:
            return list(self.standing(pile).entries)
        with self.snapshot():
            return entries_where(self.db, "pile IS NULL AND kind = 'entry'")

    def seal(self) -> str:
        """Stands for every sealed record now in the file."""
        with self.snapshot():
            return chain.seal_of(chain.heads(self.db))

    # Recording.

    def begin(self, attempt: Attempt) -> None:
        """Does nothing if the attempt has already begun."""
        with connection.transaction(self.db, self.path, write=True):
            logs.begin(self.db, attempt)
            upkeep.refresh(self.db, [attempt.pile])

    def take_over(self, attempt: Attempt) -> None:
        """Lets another rig's attempt be closed here, with nothing logged."""
        with self.writing():
            logs.take_over(self.db, attempt.id)
            upkeep.refresh(self.db, [attempt.pile])

    def append(self, attempt_id: str, block: Block, events: Sequence[Event] = ()) -> None:
        """On return these samples and events outlast a crash."""
        if len(block) or events:
            with connection.transaction(self.db, self.path, write=True):
                logs.append(self.db, attempt_id, block, events)
        if not self._whole:
            self._whole = connection.checkpoint(self.db)

    def finish(self, installation: Installation, block: Block | None = None) -> Standing:
        """Seals it with these samples, or else those appended, as all that the job knows judges it.

        Its events take the place of those appended. Returns where the pile then stands.
        """
        with self.writing():
            logs.begin(self.db, installation)
            logs.finish(self.db, tables.at_finish(self.db, installation), block)
            upkeep.refresh(self.db, [installation.pile])
            return self.standing(installation.pile)

    def add_installation(self, installation: Installation, block: Block) -> Standing:
        return self.finish(installation, block)

    def add_entries(self, entries: Iterable[Entry], progress: Progress | None = None) -> None:
        """All or nothing."""
        with self.writing():
            added = []
            for entry in entries:
                if entry.pile is not None:
                    self._line(entry.pile)
                added.append(add_entry(self.db, entry))
            upkeep.settle(self.db, list(filter(None, added)), progress)

    def rebuild_list(self, progress: Progress | None = None) -> None:
        """Make the derived tables afresh. No record changes."""
        with self.writing():
            tables.rebuild(self.db, progress)

    def is_behind(self) -> bool:
        """Whether a sync is still judging the piles, so that the list may hold earlier statuses."""
        with self.snapshot():
            return bool(tables.behind(self.db))

    def catch_up(self) -> None:
        """Finishes any judging that a killed sync left undone. A recorder may save meanwhile."""
        upkeep.catch_up(Turns(self.db, self.path))

    def _line(self, pile: str) -> sqlite3.Row:
        if line := pile_list.line(self.db, pile):
            return line
        raise pile_list.no_such_pile(self.db, self.path, pile)

    def _row(self, pile: str, revision: str | None = None) -> sqlite3.Row:
        if revision is None:
            self._line(pile)
        if row := schedules.row_of(self.db, pile, revision):
            return row
        raise pile_list.no_such_pile(self.db, self.path, pile)


def refuse_existing(path: Path) -> None:
    """SQLite would take a log left by another file of this name for the new file's own."""
    for taken in (path, Path(f"{path}-wal")):
        if os.path.lexists(taken):
            raise InputError(
                msg(
                    "{path} already exists, and is never overwritten. Choose another name.",
                    path=str(taken),
                )
            )
