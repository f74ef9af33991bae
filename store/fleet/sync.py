"""The exchange: send what the server lacks, take what the file lacks, and tell the statuses.

Each step is stored as it is made and does no harm if repeated, so it may be cut off anywhere.
No transaction on the job file is open while the link is awaited.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from ...i18n import Failure, InputError, msg
from ..derived import upkeep
from ..derived.turns import Turns
from ..jobfile import JobFile
from ..sealed import chain, schedules, taking
from ..sealed.taking import Parcel, Unsound
from ..verify import Progress
from . import local, server, statuses, wire
from .address import Address
from .server import Listed, Mark, Server

if TYPE_CHECKING:
    from .link import Link

T = TypeVar("T")
PAGE = 200  # records named in one question
BATCH_BYTES = 65_536  # what a cut may cost, or one record if that is larger
EVERY_S = 5.0


@dataclass
class Synced:
    """What one round moved, and how the file stands after it."""

    job: str | None = None  # its name on the server
    sent: int = 0
    received: int = 0
    filled: int = 0  # logs whose samples have now arrived
    unsent: int = 0
    unsent_piles: int = 0
    conflicts: list[str] = field(default_factory=list)  # among the piles received
    seal: str | None = None
    problem: Failure | None = None


def sync(
    path: Path, url: str, job: str | None = None, thin: bool = False, told: Progress | None = None
) -> Synced:
    with closing(_link(url)) as link:
        done = _round(Path(path), link, job, thin, told)
    if done.problem:
        raise done.problem
    return done


def watch(path: Path, url: str, job: str | None = None, thin: bool = False) -> Iterator[Synced]:
    """Round after round. Only what no further try could mend ends it."""
    with closing(_link(url)) as link:
        while True:
            done = _round(Path(path), link, job, thin, None)
            if isinstance(done.problem, InputError):
                raise done.problem
            yield done
            time.sleep(EVERY_S)


def _link(url: str) -> "Link":
    address = Address.of(url)
    try:
        from .link import Link
    except ImportError:
        raise InputError(
            msg('Sync needs the extra "fleet". Install it: pip install "pilelog[fleet]"')
        ) from None
    return Link(address)


def _round(path: Path, link: "Link", name: str | None, thin: bool, told: Progress | None) -> Synced:
    done = Synced()
    with _noting(done):
        if not path.exists():
            _set_up(path, server.for_new_file(link, name))
            done.received = 1
        with JobFile.open(path) as job:
            turns = Turns(job.db, path)
            with _noting(done):
                with job.snapshot():
                    job_id, own_name = schedules.job_id(job.db), job.design().job.name
                there = server.for_file(link, job_id, own_name, name)
                done.job = there.name
                _Exchange(job, turns, there, done, thin, told).run()
            upkeep.catch_up(turns, told)  # also when the link broke after a revision came
            with job.snapshot():
                (done.unsent, done.unsent_piles), done.seal = local.unsent(job.db), job.seal()
                done.conflicts = job.in_conflict(done.conflicts)
    return done


@contextmanager
def _noting(done: Synced) -> Iterator[None]:
    try:
        yield
    except Failure as problem:
        done.problem = done.problem or problem


def _set_up(path: Path, there: Server) -> None:
    """With the job's first record. The rest comes as it would to any file."""
    first = there.fetch(there.listed(0, there.mark(Mark())[1].n, 1), thin=True)
    with _refusing(there):
        if not first or not isinstance(root := wire.unpack(first[0]), Parcel):
            raise server.no_job_yet(there.link)
        JobFile.founded(path, lambda db: taking.take(db, root)).close()


class _Refused(Failure):
    """A record that is not sound. It holds up what follows it, but not the other direction."""


@contextmanager
def _refusing(source: Server | JobFile) -> Iterator[None]:
    try:
        yield
    except Unsound as fault:
        if isinstance(source, Server):
            what = msg("It was not taken from the server, nor were those after it.")
        else:
            what = msg(
                "It was not sent from {path}, nor were those after it. Run pilelog verify.",
                path=str(source.path),
            )
        raise _Refused(*fault.problems, what) from None


@dataclass
class _Exchange:
    job: JobFile
    turns: Turns
    there: Server
    done: Synced
    thin: bool
    told: Progress | None

    def run(self) -> None:
        refusals: list[_Refused] = []
        self._confirm()
        # The rig's own work goes first. Taking leaves a join to send, and sending a row to pass.
        steps = [self._send, self._take, self._send, self._take]
        for step in [*steps, *([] if self.thin else [self._fill])]:
            try:
                step()
            except _Refused as refusal:
                refusals.append(refusal)
        if refusals:
            raise Failure(
                *(line for one in {str(r): r for r in refusals}.values() for line in one.problems)
            )
        upkeep.catch_up(self.turns, self.told)
        statuses.publish(self.job, self.turns, self.there)

    def _place(self) -> local.Place | None:
        with self.job.snapshot():
            return local.place(self.job.db)

    def _confirm(self, records: Sequence[int] = (), joins: Sequence[str] = ()) -> None:
        place = self._place()
        stands, mark = self.there.mark(place.mark if place else Mark())
        if not (place and stands):
            with self.turns.writing():
                local.start_over(self.job.db, mark)
        elif records or joins or mark != place.mark:
            with self.turns.writing():
                local.confirm(self.job.db, mark, records, joins)

    def _send(self) -> None:
        with self.job.snapshot():
            total, count = local.unsent(self.job.db).records, 0
        while True:
            with self.job.snapshot():
                records, joins = local.waiting(self.job.db, PAGE)
            if not records and not joins:
                return
            with _refusing(self.job):
                self._offer(records, joins)
            self._confirm([record.n for record in records], joins)
            self._tell(count := count + len(records), total)

    def _offer(self, records: Sequence[chain.Record], joins: Sequence[str]) -> None:
        for batch in _batches(self._lacking(records, joins), lambda packed: packed.size):
            self.there.add(batch)
            self.done.sent += sum(packed.kind != "join" for packed in batch)

    def _lacking(
        self, records: Sequence[chain.Record], joins: Sequence[str]
    ) -> Iterator[wire.Packed]:
        db, packed_joins = self.job.db, list(map(wire.pack_join, joins))
        hashes = [*map(taking.binary_hash, records), *(join.hash for join in packed_joins)]
        held = {listed.hash: listed for listed in self.there.holds(hashes)}
        for record, name in zip(records, hashes, strict=False):
            if name in held and (held[name].sample_bytes or record.kind != "installation"):
                continue
            with self.job.snapshot():
                packed = wire.pack(taking.read(db, record))
            if name not in held:
                yield packed
            elif packed.samples:
                yield packed._replace(body=None)
        yield from (join for join in packed_joins if join.hash not in held)

    def _take(self) -> None:
        db, count, place = self.job.db, 0, self._place()
        total = self.there.count(place.taken) if self.told and place else 0
        while (place := self._place()) and place.taken < place.mark.n:
            page = self.there.listed(place.taken, place.mark.n, PAGE)
            with self.job.snapshot():
                wanted = [row for row in page if not chain.has(db, row.hash.hex())]
            self._fetch(wanted, self.thin)
            with self.turns.writing():
                local.advance(db, place.taken, page[-1].n if len(page) == PAGE else place.mark.n)
            self._tell(count := count + len(page), total)

    def _fill(self) -> None:
        after = 0
        while True:
            with self.job.snapshot():
                thin = taking.thin_records(self.job.db, after, PAGE)
            if not thin:
                return
            held = self.there.holds(list(map(taking.binary_hash, thin)))
            self._fetch([row for row in held if row.sample_bytes], thin=False)
            after = max(record.n for record in thin)

    def _fetch(self, wanted: Sequence[Listed], thin: bool) -> None:
        with _refusing(self.there):
            for batch in _batches(
                wanted, lambda row: row.body_bytes + row.sample_bytes * (not thin)
            ):
                sound: list[Parcel | str] = []
                try:
                    for packed in self.there.fetch(batch, thin):
                        sound.append(wire.unpack(packed))
                finally:  # what came before an altered record is good
                    self.turns.run(sound, self._store)

    def _store(self, arrivals: Iterator[Parcel | str]) -> None:
        db = self.job.db
        for arrival in arrivals:
            if isinstance(arrival, str):
                taking.note_join(db, arrival)
                local.confirm(db, Mark(), [], [arrival])
            elif record := taking.take(db, arrival):
                local.confirm(db, Mark(), [record.n], [])
                upkeep.follow(db, record)
                self.done.received += 1
                self.done.conflicts += [record.pile] if record.pile else []
            elif record := taking.fill(db, arrival):
                local.confirm(db, Mark(), [record.n], [])
                self.done.filled += 1
        taking.note_join(db, " ".join(chain.heads(db)))

    def _tell(self, count: int, total: int) -> None:
        if self.told:
            self.told(count, max(count, total))


def _batches(items: Iterable[T], size: Callable[[T], int]) -> Iterator[list[T]]:
    """If the items end in a refusal, those before it are still given."""
    batch: list[T] = []
    filled = 0
    try:
        for item in items:
            batch.append(item)
            if (filled := filled + size(item)) >= BATCH_BYTES:
                yield batch
                batch, filled = [], 0
    except Unsound:
        if batch:
            yield batch
        raise
    if batch:
        yield batch
