"""Keeps the server's statuses true. It cannot judge, so the file that knows most tells it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

from sqlite_utils import Database

from ... import __version__
from ...i18n import Failure, msg
from ...job.grid import from_grid
from ..derived import tables
from ..derived.basis import Basis
from ..derived.turns import Turns
from ..jobfile import JobFile
from ..sealed import chain, schedules
from ..verify import as_sealed, some_names
from . import local
from .schema import LINE
from .server import Edition, Server

SOFTWARE = [int(part) for part in re.findall(r"\d+", __version__)[:3]]
LINES = (
    f"SELECT p.pile, {', '.join(name if name == 'rig_name' else f'p.{name}' for name in LINE)}"
    " FROM pile_list p LEFT JOIN installations ON record = installed WHERE p.pile = ?"
)
Line = dict[str, Any]


def publish(job: JobFile, turns: Turns, server: Server) -> None:
    """Only lines that either side has changed since they last agreed are compared."""
    db = job.db
    while True:
        theirs = server.edition()
        with job.snapshot():
            place, changed = _level_place(db), db.execute("SELECT * FROM unpublished").fetchall()
        if not place or place.taken < theirs.upto or list(theirs.software) > SOFTWARE:
            return
        piles = [row["pile"] for row in changed]
        if not piles and place.agreed[:2] == (theirs.number, place.taken):
            return
        # No name stands for every pile. A server with less than was agreed has been restored.
        whole = "" in piles or not place.agreed.number or theirs.upto < place.agreed.upto
        digests = server.digests(0, []) if whole else server.digests(place.agreed.number, piles)
        with job.snapshot():
            if _level_place(db) != place:
                return
            if whole:
                piles = [row[0] for row in db.execute("SELECT pile FROM pile_list")]
            lines = list(_differing(db, list(dict.fromkeys([*piles, *digests])), digests))
            _refuse_altered(job, lines, whole)
        number: int | None = theirs.number
        if lines or theirs.upto < place.taken:
            number = server.publish(Edition(theirs.number, place.taken, SOFTWARE), lines)
        if number is not None:
            with turns.writing():
                db.execute("UPDATE server SET edition = ?, upto = ?", [number, place.taken])
                last = max((row["n"] for row in changed), default=0)
                db.execute("DELETE FROM unpublished WHERE n <= ?", [last])
            return


def _level_place(db: Database) -> local.Place | None:
    """If the file has exactly the server's records up to some row, and has judged them."""
    place = local.place(db)
    level = place and place.taken == place.mark.n and not local.unsent(db).records
    return place if level and not tables.behind(db) else None


def _differing(
    db: Database, piles: Sequence[str], digests: dict[str, tuple[int, bool]]
) -> Iterator[Line]:
    crs = schedules.design(db).job.crs
    for pile in piles:
        # A pile that a revision has dropped keeps a line with nothing in it.
        line: Line = dict(db.execute(LINES, [pile]).fetchone() or {"pile": pile}, crs=crs)
        line["digest"] = int(chain.hash_of(line)[:15], 16)
        digest, located = digests.get(pile, (None, False))
        if line["digest"] != digest or not located:
            line |= _on_the_globe(line)
        if line["digest"] != digest or "latitude" in line:
            yield {key: value for key, value in line.items() if value is not None}


def _on_the_globe(line: Line) -> Line:
    if line["crs"] and None not in (line.get("x_m"), line.get("y_m")) and find_spec("pyproj"):
        with suppress(Failure):
            latitude, longitude = from_grid(line["crs"], line["x_m"], line["y_m"])
            return {"latitude": round(latitude, 9), "longitude": round(longitude, 9)}
    return {}


def _refuse_altered(job: JobFile, lines: Sequence[Line], whole: bool) -> None:
    """Before others rely on a line, its pile's seals are checked and it is judged afresh.

    The records of the whole job may be large, so they are checked only when every line is compared.
    """

    def sealed(pile: str | None) -> bool:
        return all(as_sealed(job.db, one) for one in chain.records(job.db, "pile IS ?", pile))

    basis, sound = Basis(job.db), not whole or sealed(None)
    listed = (line["pile"] for line in lines if line.get("status", "planned") != "planned")
    if wrong := [p for p in listed if not (sound and sealed(p) and tables.line_agrees(basis, p))]:
        raise Failure(
            msg(
                "The statuses in {path} disagree with its sealed records, and were not sent:"
                " {piles}. Run pilelog verify.",
                path=str(job.path),
                piles=some_names(wrong),
            )
        )
