"""The wording that several pages of a report share."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Literal

from ..i18n import language, number, tr
from ..i18n.messages import UNKNOWN
from ..i18n.units import Unit, Units, convert, figure, quantity, symbol
from ..job.entries import Concession, Entry
from ..job.judgement import AT_LEAST
from ..job.labels import CHECK, RESULT, STATUS
from ..job.records import Capacity, Check, CheckCode, Mark, Result, Status
from .pdf import blocks
from .pdf.blocks import Block, Span, styled
from .pdf.typesetting import breakable

Shown = Status | Literal["awaiting"]  # referred only for want of its survey
LISTED_NAMES = 60
LETTERS: dict[Mark, str] = {"simulated": "S", "imported": "I", "typed": "T", "inferred": "D"}


def day(when: date | None) -> str:
    if when is None:
        return UNKNOWN
    return when.strftime("%d.%m.%Y" if language() == "ru" else "%Y-%m-%d")


def moment(when: datetime) -> str:
    """As the clock at the rig showed it."""
    offset = f"{when:%z}"
    return f"{day(when)} {when:%H:%M:%S} UTC{offset[:3]}:{offset[3:5]}"


def duration(seconds: float | None) -> str:
    """Minutes and seconds."""
    return UNKNOWN if seconds is None else "{}:{:02d}".format(*divmod(round(seconds), 60))


def with_unit(name: str, unit: Unit, units: Units) -> str:
    return f"{name}, {symbol(unit, units)}"


def level(value_m: float | None, units: Units) -> str:
    """A level or a coordinate, which surveyors give to three places."""
    return number(None if value_m is None else convert(value_m, "m", units), "z.3f")


def advance(value_mm: float | None, units: Units) -> str:
    """A whole millimetre is too coarse beside a thread's pitch."""
    return number(value_mm, ".1f") if units == "si" else figure(value_mm, "mm", units)


def narrow(name: str, room: int = 10) -> str:
    """A user's name for something, made fit for a column with room for so many letters."""
    return " ".join(breakable(word) if len(word) > room else word for word in name.split(" "))


def names(piles: Sequence[str], most: int = LISTED_NAMES) -> str:
    listed, rest = ", ".join(piles[:most]), len(piles) - most
    if rest <= 0:
        return listed
    return tr("{piles} and {count} more (see the pile table)", piles=listed, count=rest)


def status_word(status: Shown) -> str:
    return tr("awaits survey") if status == "awaiting" else str(STATUS[status])


def status_text(status: Shown, text: str = "") -> Span:
    """Its word, or this text, in its colour."""
    text = text or status_word(status)
    if status in ("rejected", "referred", "interrupted"):
        return styled(text, "bad" if status == "rejected" else "doubt")
    return text


def result_text(result: Result) -> Span:
    text = str(RESULT[result])
    return text if result == "pass" else styled(text, "bad" if result == "fail" else "doubt")


def check_figures(check: Check, units: Units) -> tuple[str, str]:
    """What was found, and what is required."""
    value, limit = _figures(check, units)
    if check.code == "integrity" and check.value == 0:
        value = tr("none seen")
    return value, _bound(check, limit)


def _figures(check: Check, units: Units) -> tuple[str, str]:
    """Its value and its limit, with more places where rounding would hide a narrow failure."""
    value, limit = (quantity(v, check.unit, units) for v in (check.value, check.limit))
    if check.code == "advance":
        value, limit = (
            UNKNOWN if v is None else f"{advance(v, units)} {symbol('mm', units)}"
            for v in (check.value, check.limit)
        )
    if check.result == "fail" and check.value is not None and check.limit is not None:
        pair = [convert(v, check.unit, units) for v in (check.value, check.limit)]
        for places in range(1, 7):
            if value != limit or check.value == check.limit:
                break
            value, limit = (f"{number(v, f'.{places}f')} {symbol(check.unit, units)}" for v in pair)
    return value, limit


def _bound(check: Check, limit: str) -> str:
    if check.limit is None:
        return limit
    if check.code in AT_LEAST:
        return tr("at least {limit}", limit=limit)
    return tr("at most {limit}", limit=limit)


def against(check: Check, units: Units) -> str:
    value, limit = _figures(check, units)
    if check.code in (
        "compression",
        "uplift",
        "load_test",
    ):  # or the load would pass for the capacity
        return tr("a load of {value} against {limit} allowed", value=value, limit=limit)
    return tr("{value} (required: {bound})", value=value, bound=_bound(check, limit))


def method_lines(capacity: Capacity) -> list[str]:
    """Each basis once. It names its direction only if it does not serve both."""
    serving: dict[str, list[object]] = defaultdict(list)
    for line in capacity.method:
        serving[str(line.params.get("basis", line))].append(line.params.get("direction"))
    return [
        f"{directions[0]} – {basis[:1].lower()}{basis[1:]}"
        if len(directions) == 1 and directions[0]
        else basis
        for basis, directions in serving.items()
    ]


def shortfalls(checks: Sequence[Check], units: Units) -> Iterator[str]:
    """A line for each check that failed, and one for all that are unknown."""
    for check in checks:
        if check.result == "fail":
            yield f"{CHECK[check.code]}: {finding(check, units)}"
    if unknown := [check.code for check in checks if check.result == "unknown"]:
        yield tr("Not established: {checks}", checks=check_names(unknown))


def finding(check: Check, units: Units) -> str:
    figures = "" if check.value is None or check.limit is None else against(check, units)
    return ". ".join(filter(None, (figures, str(check.reason or "")))) or tr("not satisfied")


def check_names(codes: Iterable[CheckCode]) -> str:
    return ", ".join(str(CHECK[code]).lower() for code in codes)


def conceded(entry: Entry) -> str:
    reason = entry.body.reason if isinstance(entry.body, Concession) else ""
    return tr(
        "Concession by {name}, {date}: {reason}",
        name=entry.author,
        date=day(entry.at),
        reason=reason,
    )


def signatures(*roles: str) -> Block:
    return blocks.signatures(roles, [tr("position and name"), tr("signature"), tr("date")])


def source_text(source: str) -> str:
    """A check's source. Keys of documents, such as "KZ 2.4", read the same in any language."""
    return {"ours": tr("ours"), "design": tr("design")}.get(source, source)


def marks_explained() -> str:
    return tr(
        "“Ours” marks a choice that pilelog makes where no source does; “rebuilt” marks a formula "
        "restored from a damaged print."
    )


def letters(marks: Collection[Mark]) -> str:
    """For tables and lists. The page's flags explain them."""
    return " ".join(letter for mark, letter in LETTERS.items() if mark in marks)


def tagged(marks: Collection[Mark]) -> str:
    """To follow a pile's name, which a bare letter would seem part of."""
    return f" [{letters(marks)}]" if marks else ""


def flags(marks: Collection[Mark], lettered: Collection[Mark] = ()) -> list[str]:
    """What heads every page that shows data so marked. Letters are for marks of some piles only."""
    texts: dict[Mark, str] = {
        "simulated": tr("SIMULATED: not real work"),
        "imported": tr("Imported from another log"),
        "typed": tr("Values typed by hand"),
        "inferred": tr("Depth inferred from turns"),
    }
    return [
        f"{LETTERS[mark]} – {text}" if mark in lettered else text
        for mark, text in texts.items()
        if mark in marks
    ]


def watermark(marks: Collection[Mark]) -> str:
    return tr("SIMULATION") if "simulated" in marks else ""
