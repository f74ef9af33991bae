"""A whole copy of a job file, made while recording goes on."""

import sqlite3
from contextlib import closing
from pathlib import Path

from . import connection
from .jobfile import JobFile, refuse_existing
from .output import whole_file


def backup(job_path: Path, out: Path) -> str:
    """Returns the copy's seal. It never takes the place of another file."""
    out = Path(out)
    refuse_existing(out)
    with (
        JobFile.open(job_path, readonly=True) as job,
        whole_file(out, protect=job.path) as draft,
        job.snapshot(),
    ):
        seal = job.seal()
        with connection.translated(out), closing(sqlite3.connect(draft)) as copy:
            copy.execute("PRAGMA journal_mode = OFF")  # a failed draft is thrown away whole
            job.db.conn.backup(copy)
    return seal
