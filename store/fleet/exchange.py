"""One exchange: send what the server lacks, take what the file lacks, and tell the statuses.

Each step is stored as it is made and does no harm if repeated, so it may be cut off anywhere.
No transaction on the job file is open while the link is awaited.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from ...i18n import Failure, Msg, msg
from ..derived import upkeep
from ..derived.turns import Turns
from ..jobfile import JobFile
from ..sealed import chain, taking
from ..sealed.taking import Parcel, Unsound
from ..verify import Progress
from . import local, statuses, wire
from .server import Listed, Mark, Server

T = TypeVar("T")
PAGE = 200  # records named in one question
BATCH_BYTES = 65_536  # what a cut may cost, or one record if that is larger
MANY_ROWS = 20_000  # a longer schedule may take longer to store than a recorder will wait
LULL_S = 2.0


class Exchange:
    def __init__(self, job: JobFile, thin: bool, told: Progress | None) -> None:
        self.job, self.thin, self.told = job, thin, told
        self.turns = Turns(job.db, job.path)
        self.sent = self.received = self.filled = 0
        self.piles: list[str] = []  # of the records received

    def run(self, there: Server) -> None:
        """A record that is not sound holds up those after it, but not the other direction."""
        self.there = there
        self._confirm()
        unsent = msg(
            "It was not sent from {path}, nor were those after it. Run pilelog verify.",
            path=str(self.job.path),
        )
        untaken = msg("It was not taken from the server, nor were those after it.")
        # The rig's own work goes first. Taking leaves a join to send, and sending a row to pass.
        steps = 2 * [(self._send, unsent), (self._take, untaken)]
        refusals: dict[str, Msg] = {}
        for step, outcome in [*steps, (self._fill, untaken)]:
            try:
                step()
            except Unsound as fault:
                refusals |= {str(line): line for line in (*fault.problems, outcome)}
        if refusals:
            raise Failure(*refusals.values())
        upkeep.catch_up(self.turns, self.told)
        statuses.publish(self.job, self.turns, there)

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
            for batch in _batches(self._lacking(records, joins), lambda packed: packed.size):
                self.there.add(batch)
                self.sent += sum(packed.kind != "join" for packed in batch)
            self._confirm([record.n for record in records], joins)
            self._tell(count := count + len(records), total)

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
        while not self.thin:
            with self.job.snapshot():
                thin = taking.thin_records(self.job.db, after, PAGE)
            if not thin:
                return
            held = self.there.holds(list(map(taking.binary_hash, thin)))
            self._fetch([row for row in held if row.sample_bytes], thin=False)
            after = max(record.n for record in thin)

    def _fetch(self, wanted: Sequence[Listed], thin: bool) -> None:
        for batch in _batches(wanted, lambda row: row.body_bytes + row.sample_bytes * (not thin)):
            sound: list[Parcel | str] = []
            try:
                for packed in self.there.fetch(batch, thin):
                    sound.append(wire.unpack(packed))
            finally:  # what came before an altered record is good
                if any(isinstance(one, Parcel) and one.rows > MANY_ROWS for one in sound):
                    self._await_a_lull()
                self.turns.run(sound, self._store)

    def _await_a_lull(self) -> None:
        """Until no log in this file is growing, as between two piles."""
        before = 0
        while True:
            with self.job.snapshot():
                now = local.batches_logged(self.job.db)
            if now in (0, before):
                return
            before = now
            time.sleep(LULL_S)

    def _store(self, arrivals: Iterator[Parcel | str]) -> None:
        db = self.job.db
        for arrival in arrivals:
            if isinstance(arrival, str):
                taking.note_join(db, arrival)
                local.confirm(db, Mark(), [], [arrival])
            elif record := taking.take(db, arrival):
                local.confirm(db, Mark(), [record.n], [])
                upkeep.follow(db, record)
                self.received += 1
                self.piles += [record.pile] if record.pile else []
            elif record := taking.fill(db, arrival):
                local.confirm(db, Mark(), [record.n], [])
                self.filled += 1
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
