"""The one word that the operator reads from two metres, with its reason beneath."""

from textual.geometry import Region

from ...control.cue import Cue, Tone
from ..themes import BAD, GOOD, INFO, NEAR, QUIET, WARN, Ink
from . import big
from .canvas import Canvas, clipped

TONES: dict[Tone, Ink] = {
    "quiet": QUIET,
    "ready": Ink("page", "text", True),  # no colour, so that a name is never read as a verdict
    "good": GOOD,
    "done": INFO,
    "awaiting": NEAR,
    "caution": WARN,
    "bad": BAD,
}


def paint_cue(canvas: Canvas, cue: Cue) -> None:
    ink = TONES[cue.tone]
    canvas.fill(ink)
    lines = clipped(cue.line, canvas.width - 2, 2)
    top = canvas.height - len(lines)
    big.word(canvas, Region(1, 0, canvas.width - 2, top), cue.word, ink)
    for y, line in enumerate(lines, top):
        canvas.centre(y, line, ink)
