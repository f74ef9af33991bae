"""`pilelog record`: one pile without a screen. JSON lines out, words in.

Both streams are served by threads, unbuffered and so without locks: a blocked pipe or a click in a
Windows console holds up neither the guard nor the exit. They go through `open`, which takes and
gives UTF-8 at a Windows console too, where a bare descriptor would use the console's code page.
"""

import json
import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import click

from ...control.recording.messages import (
    Action,
    Command,
    Finished,
    Notice,
    Ready,
    Refused,
    Selected,
)
from ...control.recording.process import dedicate_process
from ...control.recording.recorder import Recorder
from ...i18n import tr
from ...intake.load import load_rig
from ...job.labels import ADVICE
from ...job.records import Event
from ..options import FILE, job_argument, lang_option, operator_option

WORDS: dict[str, Action] = {
    "ack": "ack",
    "reset": "reset",
    "finish": "finish_and_quit",
    "stop": "stop",
    "back-out": "back_out",
    "ground": "ground",
    "regrip": "regrip",
    "extension": "extension",
    "zero": "zero",
    "gear": "gear",
}
LAST_WORDS_S = 2.0  # how long the exit waits for someone to read the output

Line = dict[str, object]


@click.command()
@job_argument
@click.option("--rig", type=FILE, required=True, help="The rig file.")
@click.option("--pile", required=True, help="The pile's name.")
@operator_option
@lang_option
def record(job: Path, rig: Path, pile: str, operator: str) -> None:
    """Guard and log one pile, without a screen.

    Prints a JSON object per line. Reads ack, reset, finish, stop, back-out, ground, regrip,
    extension METRES, zero and gear NAME from standard input. Ctrl-C finishes the pile too.
    """
    outbox: queue.SimpleQueue[Notice | None] = queue.SimpleQueue()
    recorder = Recorder(job, load_rig(rig), operator, outbox.put, snapshots=False)
    dedicate_process(
        interrupt=lambda: recorder.send(Command("finish_and_quit")),
        hang_up=lambda: recorder.send(Command("quit")),
    )
    printer = threading.Thread(target=_print, args=(outbox,), daemon=True)
    printer.start()
    threading.Thread(target=_read, args=(recorder.send,), daemon=True).start()
    try:
        recorder.run(pile)
    finally:
        outbox.put(None)
        printer.join(LAST_WORDS_S)


def _read(send: Callable[[Command], None]) -> None:
    pending = b""
    with suppress(OSError), open(0, "rb", buffering=0, closefd=False) as stdin:
        while chunk := stdin.read(4096):
            *lines, pending = (pending + chunk).replace(b"\r", b"\n").split(b"\n")
            pending = pending[-200:]
            for line in filter(bytes.strip, lines):
                send(_command(line))
    if pending.strip():
        send(_command(pending))


def _command(line: bytes) -> Command:
    word, _, rest = line.decode("utf-8-sig", "replace").strip().partition(" ")
    if word.lower() not in WORDS:
        return Command("unknown", word)
    value = 0.0
    with suppress(ValueError):
        value = float(rest.replace(",", "."))
    return Command(WORDS[word.lower()], rest.strip(), value)


def _print(outbox: "queue.SimpleQueue[Notice | None]") -> None:
    with suppress(OSError), open(1, "wb", buffering=0, closefd=False) as stdout:
        while (notice := outbox.get()) is not None:
            for line in _lines(notice):
                data = json.dumps(line, ensure_ascii=False).encode(errors="replace") + b"\n"
                while data and (written := stdout.write(data)):
                    data = data[written:]


def _lines(notice: Notice) -> Iterator[Line]:
    match notice:
        case Ready():
            yield {"event": "ready"}
        case Selected(warnings=warnings):
            for code, text in warnings:
                yield {"event": "warning", "code": code, "message": str(text)}
        case Event():
            advice = ADVICE[notice.code] if notice.kind == "alarm" and notice.code else None
            yield {
                "event": notice.kind,
                **notice.model_dump(include={"code", "time_s", "depth_m", "value"}),
                "message": " ".join(str(part) for part in (notice.text, advice) if part),
            }
        case Refused(action="unknown"):
            words = tr("Known words: {words}.", words=", ".join(WORDS))
            yield {"event": "refused", "message": f"{notice.reason} {words}"}
        case Refused():
            yield {"event": "refused", "message": str(notice.reason)}
        case Finished(installation=done):
            figures = {"samples", "depth_m", "peak_torque_nm", "final_torque_nm"}
            yield {
                "event": "finished",
                "pile": done.pile,
                "status": notice.status,
                "status_at_finish": done.verdict,
                **done.measured.model_dump(include=figures),
                "shortfalls": notice.shortfalls,
            }
