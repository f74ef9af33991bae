"""The slow work, as commands at a low priority: a pile's PDF, and the check of the whole file."""

import asyncio
import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ..i18n import Failure, language, msg
from ..i18n.units import Units
from ..job.records import now
from .reader import Busy
from .views.scene import Checked

MOST_PRINTING = 2
PRINTING_S = 300
NICENESS = 10
REST = 10  # times as long as a check took, before the next


class Printer:
    def __init__(self, job: Path) -> None:
        self._job, self._printing = job, 0

    async def pdf(self, pile: str, units: Units) -> bytes:
        if self._printing >= MOST_PRINTING:
            raise Busy
        self._printing += 1
        try:
            with TemporaryDirectory() as folder:
                out = Path(folder, "pile.pdf")
                options = (f"--pile={pile}", f"--units={units}", f"--output={out}")
                said = "timeout"
                with suppress(TimeoutError):
                    printing = _pilelog("report", self._job, *options)
                    _, said = await asyncio.wait_for(printing, PRINTING_S)
                if not out.exists():
                    raise Failure(msg("The PDF was not made: {cause}", cause=said))
                return out.read_bytes()
        finally:
            self._printing -= 1


class Checker:
    """Runs `verify` behind the page, when somebody is looking and the file has changed."""

    def __init__(self, job: Path) -> None:
        self.found: Checked | None = None
        self._job = job
        self._state: str | None = None
        self._running: asyncio.Task[None] | None = None
        self._rested_s = 0.0

    def keep_up(self, state: str) -> None:
        if state != self._state and not self._running and time.monotonic() >= self._rested_s:
            self._running = asyncio.create_task(self._check(state))

    async def _check(self, state: str) -> None:
        at, began_s = now(), time.monotonic()
        try:
            printed, said = await _pilelog("verify", self._job, "--json")
            if printed:
                found = json.loads(printed)
                self.found, self._state = Checked(at, found["ok"], tuple(found["piles"])), state
            else:
                self.found = Checked(at, False, trouble=said or "?")
        except (OSError, ValueError) as error:
            self.found = Checked(at, False, trouble=str(error))
        self._rested_s = time.monotonic() + REST * (time.monotonic() - began_s)
        self._running = None


async def _pilelog(command: str, job: Path, *options: str) -> tuple[str, str]:
    """Its standard output and error."""
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "pilelog", "--lang", language()),
        *(command, str(job.absolute()), *options),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),
    )
    try:
        if sys.platform != "win32":
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, NICENESS)
        printed, said = await process.communicate()
    finally:
        with suppress(ProcessLookupError):
            process.kill()
        await process.wait()
    return printed.decode("utf-8", "replace"), said.decode("utf-8", "replace").strip()
