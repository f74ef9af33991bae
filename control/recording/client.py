"""The recorder in a process of its own, and a screen's handle on it."""

import multiprocessing
import queue
import sys
import threading
import time
from contextlib import redirect_stderr, suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

from ...device.rigfile.config import RigFile
from ...i18n import Failure, InputError, Language, language, msg, use_language
from .messages import Command, Ended, Notice, Snapshot
from .process import dedicate_process
from .recorder import PATIENCE_S, Recorder

HEARTBEAT_S = 1.0
FROZEN_S = 10.0  # a frozen screen shows stale figures and has no stop key


class RecorderProcess:
    def __init__(self, job_path: Path, rig: RigFile, operator: str = "") -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, self._far_end = context.Pipe()
        arguments = (self._far_end, Path(job_path), rig, operator, language())
        self._process = context.Process(target=_serve, args=arguments, name="pilelog-recorder")
        self._sending = threading.Lock()  # a stop from the web page comes on another thread
        self._beat_s = 0.0
        self._ended = False

    @property
    def pid(self) -> int | None:
        return self._process.pid

    def start(self) -> None:
        with redirect_stderr(sys.__stderr__):  # spawning needs a real one, and Textual's is not
            self._process.start()
        self._far_end.close()

    def send(self, command: Command | None) -> None:
        with self._sending, suppress(OSError):  # `poll` reports that the recorder is gone
            self._pipe.send(command)

    def poll(self, timeout_s: float = 0.0) -> list[Notice]:
        """What has come since the last call. It also tells the recorder that the screen lives."""
        notices: list[Notice] = []
        if time.monotonic() > self._beat_s + HEARTBEAT_S:
            self._beat_s = time.monotonic()
            self.send(None)
        while not self._ended:
            try:
                if not self._pipe.poll(0 if notices else timeout_s):
                    break
                notices.append(self._pipe.recv())
            except (EOFError, OSError):
                notices.append(Ended((msg("The recorder has died. Stop the rig by hand."),)))
            self._ended = isinstance(notices[-1], Ended)
        return notices

    def close(self) -> list[Notice]:
        """Quit, and wait while it saves. Returns its last notices, which say if that failed."""
        notices: list[Notice] = []
        if self._process.pid is not None:
            self.send(Command("quit"))
            until_s = time.monotonic() + PATIENCE_S + FROZEN_S
            while not self._ended and time.monotonic() < until_s:
                notices += self.poll(0.1)
            self._process.join(FROZEN_S)
            self._process.kill()
        self._ended = True
        self._pipe.close()
        return notices


def _serve(pipe: Connection, path: Path, rig: RigFile, operator: str, lang: Language) -> None:
    use_language(lang)
    outbox: queue.SimpleQueue[Notice] = queue.SimpleQueue()

    def tell(notice: Notice) -> None:
        if outbox.qsize() < 10 or not isinstance(notice, Snapshot):  # a frozen screen needs none
            outbox.put(notice)

    recorder = Recorder(path, rig, operator, tell)
    leave = partial(recorder.send, Command("quit"))
    dedicate_process(interrupt=leave, hang_up=leave)
    speaker = threading.Thread(target=_speak, args=(pipe, outbox), daemon=True)
    speaker.start()
    threading.Thread(target=_listen, args=(pipe, recorder), daemon=True).start()
    try:
        recorder.run()
        outbox.put(Ended())
    except Failure as error:
        outbox.put(Ended(error.problems, bad_input=isinstance(error, InputError)))
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        outbox.put(Ended((msg("pilelog failed: {cause}", cause=cause),)))
    speaker.join(FROZEN_S)


def _speak(pipe: Connection, outbox: "queue.SimpleQueue[Notice]") -> None:
    notice = None
    with suppress(OSError):
        while not isinstance(notice, Ended):
            pipe.send(notice := outbox.get())


def _listen(pipe: Connection, recorder: Recorder) -> None:
    with suppress(EOFError, OSError):
        while True:
            if not pipe.poll(FROZEN_S):
                recorder.send(Command("frozen"))
            elif command := pipe.recv():
                recorder.send(command)
    recorder.send(Command("quit"))  # the screen has died
