"""`pilelog sync --watch` beside the screen, in a process of its own."""

import json
import os
import subprocess
import threading
from collections import deque
from pathlib import Path

from ..i18n import tr
from ..store.fleet.address import Address
from .subcommands import command_line


class Syncer:
    def __init__(self, job: Path, address: Address, thin: bool) -> None:
        self.unsent: int | None = None
        self.problem = ""
        self._lines: deque[str] = deque()
        password = address.secrets.get("password")
        # Any user may read a command line, but not another's environment. Should the screen
        # die, the next line that the child prints ends it.
        self._process = subprocess.Popen(
            command_line("sync", job.absolute(), address.url, "--watch", "--json")
            + ["--thin"] * thin,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "PGPASSWORD": password} if password else None,
        )
        self._reader = threading.Thread(target=self._read, name="syncer", daemon=True)
        self._reader.start()

    def _read(self) -> None:
        assert self._process.stdout
        with self._process.stdout as lines:
            for line in lines:
                self._lines.append(line)
        self._process.wait()

    def poll(self) -> bool:
        """Whether records have arrived."""
        arrived = False
        while self._lines:
            line = self._lines.popleft()
            try:
                told = json.loads(line)
                self.unsent, self.problem = told["unsent"], told["problem"] or ""
                arrived |= bool(told["received"])
            except (ValueError, TypeError, LookupError):
                self.problem = line.strip()  # its last words
        return arrived

    @property
    def note(self) -> str:
        """For the top line."""
        if not self._reader.is_alive():
            return tr("sync has stopped")
        if self.unsent is None:
            return tr("syncing…")
        if self.problem:
            return tr("NO SYNC, unsent: {count}", count=self.unsent)
        return tr("unsent: {count}", count=self.unsent) if self.unsent else tr("all sent")

    def close(self) -> None:
        self._process.kill()  # a sync may be cut off at any point
        self._reader.join()
