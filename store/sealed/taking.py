"""Taking in another file's record: the one way, for `merge` and for `sync`."""

from dataclasses import dataclass

from sqlite_utils import Database

from ...i18n import Failure, msg
from . import chain, logs
from .chain import Contents, Record


class Unsound(Failure):
    def __init__(self, record_hash: str, pile: str | None, orphan: bool = False) -> None:
        key = str(record_hash)[: chain.KEY_DIGITS]
        name = msg("{key} of pile {pile}", key=key, pile=str(pile)) if pile else key
        super().__init__(
            msg("Record {name} follows one that was removed.", name=name)
            if orphan
            else msg("Record {name} was changed after it was sealed.", name=name)
        )


@dataclass(frozen=True)
class Parcel:
    """A record with its rows. None can be made that differs from its hash."""

    record: Record
    contents: Contents

    def __post_init__(self) -> None:
        record = self.record
        known = set(self.contents) <= set(chain.TABLES.get(record.kind, ()))
        if not known or chain.digest(record, self.contents) != record.hash:
            raise Unsound(record.hash, record.pile)

    @property
    def blocks(self) -> list[bytes]:
        """Its samples, unless it has only their digests."""
        data = list(self.contents.get("blocks", {}).get("data", ()))
        return data if all(isinstance(block, bytes) for block in data) else []

    @property
    def rows(self) -> int:
        """Of its schedule."""
        return len(self.contents.get("schedule_rows", {}).get("pile", ()))

    @property
    def entry_kind(self) -> str | None:
        return next(iter(self.contents.get("entries", {}).get("kind", ())), None)


def read(db: Database, record: Record) -> Parcel:
    parcel = Parcel(record, chain.contents_of(db, record))
    _refuse_orphan(db, record)
    return parcel


def binary_hash(record: Record) -> bytes:
    try:
        return bytes.fromhex(record.hash)
    except (ValueError, TypeError):
        raise Unsound(record.hash, record.pile) from None


def take(db: Database, parcel: Parcel) -> Record | None:
    """None if the file has it. Its parents must have been taken before."""
    if chain.has(db, parcel.record.hash):
        return None
    _refuse_orphan(db, parcel.record)
    record = chain.insert(db, parcel.record, parcel.contents)
    chain.advance_heads(db, record)
    if record.kind == "attempt":
        logs.open_log(db, record, "elsewhere")
    elif record.kind == "installation":
        logs.finished_elsewhere(db, parcel.contents["installations"]["id"][0])
    return record


def thin_records(db: Database, after: int = 0, most: int = -1) -> list[Record]:
    """Those whose samples the file knows only by their digests."""
    thin = f"SELECT DISTINCT record FROM blocks WHERE {chain.THIN} AND record > ?"
    return chain.records(db, f"n IN ({thin} ORDER BY record LIMIT ?)", after, most)


def fill(db: Database, parcel: Parcel) -> Record | None:
    """Gives a record of the file its samples. None if it has them, or the parcel has not."""
    (record,) = chain.records(db, "hash = ?", parcel.record.hash)
    filled = db.conn.executemany(
        f"UPDATE blocks SET data = ? WHERE record = ? AND position = ? AND {chain.THIN}",
        [(block, record.n, position) for position, block in enumerate(parcel.blocks)],
    )
    if filled.rowcount <= 0:
        return None
    chain.mark_unsent(db, record)  # the server may have had it from this file, without them
    return record


def note_join(db: Database, heads: str) -> None:
    """No one record stands for a state with several heads, so its seal needs this note."""
    if " " in heads and db.execute("INSERT OR IGNORE INTO joins VALUES (?)", [heads]).rowcount:
        db.execute("INSERT OR IGNORE INTO unsent_joins SELECT ? FROM server", [heads])


def _refuse_orphan(db: Database, record: Record) -> None:
    if not all(chain.has(db, parent) for parent in record.parents.split()):
        raise Unsound(record.hash, record.pile, orphan=True)
