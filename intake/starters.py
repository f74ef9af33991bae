"""Commented files to begin a job from."""

import os
from importlib.resources import files
from pathlib import Path

from ..i18n import InputError, language, msg

NAMES = ("job.toml", "piles.csv", "rig.toml")


def write_starters(folder: Path) -> list[Path]:
    """All three or none, with comments in the present language. Never overwrites."""
    paths = [folder / name for name in NAMES]
    if taken := [path for path in paths if os.path.lexists(path)]:
        raise InputError(
            *(
                msg(
                    "{path} already exists, and is never overwritten. Choose another name.",
                    path=str(path),
                )
                for path in taken
            )
        )
    written: list[Path] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path in paths:
            text = (files(__package__) / "starter" / f"{language()}-{path.name}").read_text("utf-8")
            # Without the mark, Excel takes a CSV file for the local code page.
            with path.open("x", encoding="utf-8-sig" if path.suffix == ".csv" else "utf-8") as file:
                written.append(path)
                file.write(text)
    except OSError as error:
        for path in written:
            path.unlink()
        raise InputError(
            msg(
                "Cannot write {path}: {cause}. Choose a folder that exists and may be written to.",
                path=str(folder),
                cause=error.strerror,
            )
        ) from None
    return paths
