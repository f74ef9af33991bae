"""A whole copy of a job file, made while recording goes on."""

import sqlite3
from contextlib import closing
from pathlib import Path

from ..i18n import Failure, msg
from . import connection
from .jobfile import JobFile, refuse_existing
from .output import whole_file
from .verify import Progress, require_intact


def backup(job_path: Path, out: Path, progress: Progress | None = None) -> str:
    """Returns the copy's seal. It never takes the place of another file.

    An altered file is copied too, as it may be the only one, but then this raises.
    """
    out = Path(out)
    refuse_existing(out)
    with JobFile.open(job_path, readonly=True) as job, job.snapshot():
        seal = job.seal()  # the first read fixes the instant
        with (
            whole_file(out, protect=job.path) as draft,
            connection.translated(out),
            closing(sqlite3.connect(draft)) as copy,
        ):
            copy.execute("PRAGMA journal_mode = OFF")  # a failed draft is thrown away whole
            job.db.conn.backup(copy)
        try:
            require_intact(job, progress=progress)
        except Failure as error:
            same = msg("The copy {path} was made, and has the same faults.", path=str(out))
            raise Failure(*error.problems, same) from error
        return seal
