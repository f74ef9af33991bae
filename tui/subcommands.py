"""Reports, exports and backups, each run as a command of its own so that the screen stays live."""

import subprocess
import sys
import tempfile
from pathlib import Path

from ..i18n import Msg, language, msg


def command_line(*arguments: str | Path) -> list[str | Path]:
    # -P keeps a folder named pilelog in the working folder from hiding the package.
    return [sys.executable, "-P", "-m", "pilelog", "--lang", language(), *arguments]


class Subcommand:
    def __init__(self, name: Msg, out: Path, *arguments: str | Path) -> None:
        self.name, self.out = name, out
        self.said = self.error = ""
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (a pipe could fill and block it)
        self._process = subprocess.Popen(
            command_line(*arguments),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=self._errors,
        )

    def poll(self) -> bool:
        """True once, when it has ended."""
        if (code := self._process.poll()) is None:
            return False
        with self._errors:
            self._errors.seek(0)
            self.said = self._errors.read().decode("utf-8", "replace").strip()
        self.error = (self.said or f"exit {code}") if code else ""
        return True

    @property
    def outcome(self) -> Msg:
        if self.error:
            return msg("Not saved: {cause}", cause=self.error)
        return msg("Saved as {path}", path=str(self.out))


def unused(path: Path) -> Path:
    """This path, or a numbered one beside it: the screen never writes over a file."""
    candidate, n = path, 1
    while candidate.exists():
        n += 1
        candidate = path.with_stem(f"{path.stem}-{n}")
    return candidate


def file_stem(name: str) -> str:
    """A user's name for something, as a file name that any system takes."""
    words = "".join(char if char.isalnum() else " " for char in name).split()
    return "-".join(words)[:60] or "pilelog"
