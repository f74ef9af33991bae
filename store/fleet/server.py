"""One job on the server."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from ...i18n import InputError, Msg, msg
from ..verify import some_names
from . import schema
from .wire import Packed

if TYPE_CHECKING:
    from .link import Link


class Mark(NamedTuple):
    """A row of `records`. While it stands, so does every earlier one."""

    n: int = 0
    stamp: str = ""


class Listed(NamedTuple):
    n: int
    hash: bytes
    body_bytes: int
    sample_bytes: int


class Edition(NamedTuple):
    """Of the statuses: they are those that the records up to `upto` give."""

    number: int = 0
    upto: int = 0
    software: Sequence[int] = ()


@dataclass(frozen=True)
class Server:
    link: "Link"
    job: int
    name: str

    def mark(self, earlier: Mark) -> tuple[bool, Mark]:
        """Whether the earlier mark still stands, and the newest."""
        ((stands, n, stamp),) = self.link.ask(
            "SELECT EXISTS (SELECT FROM pilelog.records WHERE n = %s AND stamp::text = %s),"
            " n, stamp::text FROM (SELECT) AS one LEFT JOIN (SELECT n, stamp FROM pilelog.records"
            " WHERE job = %s ORDER BY n DESC LIMIT 1) AS newest ON true",
            *earlier,
            self.job,
        )
        return stands or not earlier.n, Mark(n, stamp) if n else Mark()

    def listed(self, after: int, upto: int, most: int) -> list[Listed]:
        return self._listed("n > %s AND n <= %s ORDER BY n LIMIT %s", after, upto, most)

    def holds(self, hashes: Sequence[bytes]) -> list[Listed]:
        return self._listed("hash = ANY(%b) ORDER BY n", list(hashes))

    def _listed(self, where: str, *values: object) -> list[Listed]:
        rows = self.link.ask(
            "SELECT n, hash, length(body), coalesce((SELECT length(data) FROM pilelog.samples s"
            f" WHERE s.n = r.n), 0) FROM pilelog.records r WHERE job = %s AND {where}",
            self.job,
            *values,
        )
        return list(map(Listed._make, rows))

    def count(self, after: int) -> int:
        counting = "SELECT count(*) FROM pilelog.records WHERE job = %s AND n > %s"
        return int(self.link.ask(counting, self.job, after)[0][0])

    def fetch(self, wanted: Sequence[Listed], thin: bool) -> list[Packed]:
        rows = self.link.ask(
            "SELECT hash, kind, pile, far, body, (SELECT data FROM pilelog.samples s"
            " WHERE s.n = r.n AND %s), format FROM pilelog.records r WHERE n = ANY(%s) ORDER BY n",
            not thin,
            [listed.n for listed in wanted],
        )
        return list(map(Packed._make, rows))

    def add(self, records: Sequence[Packed]) -> None:
        *columns, formats = map(list, zip(*records, strict=True))
        self.link.ask(
            "CALL pilelog.add_records(%s, %s, %b, %s, %s, %s, %b::bytea[], %b::bytea[])",
            self.job,
            max(formats),
            *columns,
        )

    def edition(self) -> Edition:
        asking = "SELECT edition, upto, software FROM pilelog.editions WHERE job = %s"
        return next(map(Edition._make, self.link.ask(asking, self.job)), Edition())

    def digests(self, since: int, piles: Sequence[str]) -> dict[str, tuple[int, bool]]:
        """Of these piles' lines and of any written since, each with whether it has a latitude."""
        lines = "SELECT pile, digest, latitude IS NOT NULL FROM pilelog.statuses WHERE job = %s"
        rows = self.link.ask(
            f"{lines} AND edition > %s UNION {lines} AND pile = ANY(%s)",
            *(self.job, since, self.job, list(piles)),
        )
        return {pile: (digest, located) for pile, digest, located in rows}

    def publish(self, new: Edition, lines: Sequence[dict[str, Any]]) -> int | None:
        """`new` has the number that it follows. Gives its own, or None if another came first."""
        call = "CALL pilelog.publish(%s, %s, %s, %s::integer[], %s::json, NULL)"
        text = json.dumps(lines, ensure_ascii=False, separators=(",", ":"))
        ((number,),) = self.link.ask(call, self.job, *new[:2], list(new.software), text)
        return None if number is None else int(number)


def for_new_file(link: "Link", name: str | None) -> Server:
    jobs = _jobs(link)
    found = [Server(link, job, called) for job, _, called in jobs if name in (None, called)]
    if len(found) == 1:
        return found[0]
    if not jobs:
        raise no_job_yet(link)
    names = some_names([f"“{called}”" for *_, called in jobs])
    raise InputError(msg("Name one of the server's jobs with --job: {jobs}.", jobs=names))


def for_file(link: "Link", job_id: str, own_name: str, name: str | None) -> Server:
    """A job that the server lacks is added, as `name` or else by its own."""
    jobs = _jobs(link)
    if all(found != job_id for _, found, _ in jobs):
        adding = "INSERT INTO pilelog.jobs (id, name) VALUES (%s, %s) ON CONFLICT DO NOTHING"
        link.ask(adding, job_id, name or own_name)
        jobs = _jobs(link)
    for job, found, called in jobs:
        if found == job_id and name in (None, called):
            return Server(link, job, called)
        if found == job_id:
            raise InputError(msg("On the server this file's job is “{name}”.", name=called))
    raise InputError(
        msg(
            "The server's “{name}” is not the same job as this file. To join it, sync into a new"
            " file. To add this one beside it, give it another name with --job.",
            name=name or own_name,
        )
    )


def no_job_yet(link: "Link") -> InputError:
    return InputError(
        msg("{server} has no job yet. Sync a job file that exists first.", server=link.url)
    )


def _jobs(link: "Link") -> list[tuple[int, str, str]]:
    made = "SELECT FROM pg_tables WHERE schemaname = 'pilelog' AND tablename = 'version'"
    if not link.ask(f"SELECT EXISTS ({made})")[0][0]:
        link.ask(schema.CREATE)
    ((version,),) = link.ask("SELECT coalesce(max(version), 0) FROM pilelog.version")
    if version != schema.VERSION:
        raise InputError(_other_version(version))
    return link.ask("SELECT job, id, name FROM pilelog.jobs ORDER BY name")


def _other_version(version: int) -> Msg:
    if version > schema.VERSION:
        return msg("The server's tables were made by a newer pilelog. Update pilelog.")
    return msg(
        "The server's tables are older than this pilelog can use. Sync a whole job file into"
        " a new database."
    )
