"""A pile's status and a check's result, by shape as well as colour."""

from ...control.progress import Shown
from ...i18n import tr
from ...i18n.units import Units, quantity
from ...job.judgement import AT_LEAST
from ...job.labels import CHECK, RESULT
from ...job.records import Check, Result
from ..themes import BOLD, FAINT, PLAIN, Ink
from .canvas import Line

NO_BREAK = "\N{NO-BREAK SPACE}"
SHAPE: dict[Shown, str] = {
    "working": "▼",
    "awaiting": "◎",
    "planned": "○",
    "interrupted": "◐",
    "accepted": "●",
    "accepted-by-concession": "◆",
    "referred": "▲",
    "rejected": "✖",
}
INK: dict[Shown, Ink] = {
    "working": BOLD,
    "awaiting": Ink("near", bold=True),
    "planned": PLAIN,
    "interrupted": Ink("info", bold=True),
    "accepted": Ink("good", bold=True),
    "accepted-by-concession": Ink("good", bold=True),
    "referred": Ink("warn", bold=True),
    "rejected": Ink("bad", bold=True),
}
_RESULTS: dict[Result, tuple[str, Ink]] = {
    "pass": ("✓", Ink("good")),
    "fail": ("✖", Ink("bad", bold=True)),
    "unknown": ("?", Ink("warn", bold=True)),
}


def bound(limit: str, at_least: bool = False) -> str:
    text = (
        tr("(at least {limit})", limit=limit) if at_least else tr("(at most {limit})", limit=limit)
    )
    return text.replace(" ", NO_BREAK)


def check_lines(check: Check, units: Units) -> list[Line]:
    """The check with its value and limit, and the reason when it did not pass."""
    shape, ink = _RESULTS[check.result]
    value, limit = (quantity(v, check.unit, units) for v in (check.value, check.limit))
    text = f"{shape} {CHECK[check.code]}"
    if check.value is not None:
        text += ": " + value.replace(" ", NO_BREAK)
    else:
        text += f": {RESULT[check.result]}"
    if check.limit is not None:
        text += " " + bound(limit, check.code in AT_LEAST)
    if check.reason and check.result != "pass":
        return [(text, ink), (f"› {check.reason}", FAINT)]
    return [(text, ink)]
