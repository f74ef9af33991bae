"""The slow work, as commands at a low priority: a pile's PDF, and the check of the whole file."""

import asyncio
import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ..i18n import Failure, language, msg
from ..i18n.units import Units
from ..job.records import now
from .reader import Busy, State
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
        self._job = job
        self._last: tuple[State, Checked] | None = None
        self._running: asyncio.Task[None] | None = None
        self._rested_s = 0.0

    def found(self, state: State) -> Checked | None:
        """A check of one file says nothing of another that takes its place."""
        if not (last := self._last) or last[0].file != state.file:
            return None
        return replace(last[1], changed_since=last[0] != state)

    def keep_up(self, state: State) -> None:
        found = self.found(state)
        rested = time.monotonic() >= self._rested_s
        due = not found or (rested and (found.changed_since or found.trouble))
        if due and not self._running:
            self._running = asyncio.create_task(self._check(state))

    async def _check(self, state: State) -> None:
        at, began_s = now(), time.monotonic()
        try:
            printed, said = await _pilelog("verify", self._job, "--json")
            if printed:
                found = json.loads(printed)
                checked = Checked(at, found["ok"], tuple(found["piles"]))
            else:
                checked = Checked(at, False, trouble=said or "?")
        except (OSError, ValueError) as error:
            checked = Checked(at, False, trouble=str(error))
        self._last = state, checked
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
