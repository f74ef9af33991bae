"""What people do to a job file while it is open."""

import shutil
import subprocess
from pathlib import Path


def cp(source, target):
    """In place, and from another process: closing a file here would drop SQLite's locks on it."""
    subprocess.run(["cp", source, target], check=True)


def _replace(path, other):
    cp(other, new := path.with_name("new.db"))
    new.replace(path)


LOSSES = {
    "deleted": lambda path, _: path.unlink(),
    "moved": lambda path, _: path.rename(path.with_name("moved.db")),
    "replaced": _replace,
    "overwritten": lambda path, other: cp(other, path),
    "folder removed": lambda path, _: shutil.rmtree(path.parent),
    "log deleted": lambda path, _: Path(f"{path}-wal").unlink(),
}
