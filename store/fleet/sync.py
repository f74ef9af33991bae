"""Syncing a job file with its server, once or round after round."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from ...i18n import Failure, InputError, needs_extra
from ..derived import upkeep
from ..jobfile import JobFile
from ..sealed import schedules, taking
from ..verify import Progress
from . import local, server, wire
from .address import Address
from .exchange import Exchange
from .server import Mark, Server

if TYPE_CHECKING:
    from .link import Link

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
        done = _round(Path(path), link, job, thin, told, may_make=True)
    if done.problem:
        raise done.problem
    return done


def watch(path: Path, url: str, job: str | None = None, thin: bool = False) -> Iterator[Synced]:
    """Round after round. Only what no further try could mend ends it."""
    missing = True  # a file that goes later may still be a recorder's, and is not made anew
    with closing(_link(url)) as link:
        while True:
            missing = missing and not Path(path).exists()
            done = _round(Path(path), link, job, thin, None, missing)
            if isinstance(done.problem, InputError):
                raise done.problem
            yield done
            time.sleep(EVERY_S)


def _link(url: str) -> "Link":
    address = Address.of(url)
    try:
        from .link import Link
    except ImportError:
        raise InputError(needs_extra("fleet")) from None
    return Link(address)


def _round(
    path: Path, link: "Link", name: str | None, thin: bool, told: Progress | None, may_make: bool
) -> Synced:
    done = Synced()
    with _noting(done):
        if may_make and not path.exists():
            _set_up(path, server.for_new_file(link, name))
            done.received = 1
        with JobFile.open(path) as job:
            moved = Exchange(job, thin, told)
            with _noting(done):
                with job.snapshot():
                    job_id, own_name = schedules.job_id(job.db), job.design().job.name
                there = server.for_file(link, job_id, own_name, name)
                done.job = there.name
                moved.run(there)
            done.sent, done.filled = moved.sent, moved.filled
            done.received += moved.received
            upkeep.catch_up(moved.turns, told)  # also when the link broke after a revision came
            with job.snapshot():
                (done.unsent, done.unsent_piles), done.seal = local.unsent(job.db), job.seal()
                done.conflicts = job.in_conflict(moved.piles)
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
    if not first or isinstance(root := wire.unpack(first[0]), str):
        raise server.no_job_yet(there.link)
    JobFile.founded(path, lambda db: taking.take(db, root)).close()
