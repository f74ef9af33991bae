"""Clock times and dates, to seconds elapsed."""

import math
import re
from array import array
from collections.abc import Sequence
from datetime import date, datetime, timedelta, timezone

import numpy as np

from ...device.samples import Floats
from ...i18n import InputError, Msg, msg
from .numbers import is_blank
from .sheets import Cell, as_text

DAY_S = 86400
_CLOCK = re.compile(
    r"(?:(.*?\S)[T\s,_]+)??(\d{1,4}):([0-5]\d)(?::([0-5]\d|60))?((?:[.,]|::)\d+)?"
    r"\s*([AaPp][Mm])?\s*(Z|UTC|[-+]\d\d:?\d\d)?"
)
_DATE = re.compile(r"(\d{1,4})([-./\s])\s*(\w+)\.?[-./\s]\s*(\d{1,4})(?:\s*г\.?)?(?:T00:00:00)?")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec янв фев мар апр мая июн июл авг сен окт"
_MONTH = {name: i % 12 + 1 for i, name in enumerate(f"{_MONTHS} ноя дек".split())} | {"май": 5}


def is_clock(cells: Sequence[Cell]) -> bool:
    return 2 * sum(isinstance(c, str) and ":" in c for c in cells) > sum(c != "" for c in cells)


class Clock:
    """One column of times. The order of day and month is settled last, from all its dates."""

    def __init__(self, shape: str) -> None:
        self._shape = shape  # "hh:mm" or "mm:ss" says what 12:30 is
        self._seconds = array("d")
        self._days = array("i")  # each time's place in `_dates`
        self._dates: dict[str, int] = {}
        self._zone: timezone | None = None

    def add(self, cells: Sequence[Cell], dates: Sequence[Cell] | None) -> list[int]:
        """Returns where the unreadable cells are. They, and blank ones, become NaN."""
        unreadable = []
        for i, cell in enumerate(cells):
            text = as_text(cell)
            # A workbook gives midnight as the date alone.
            found = _CLOCK.fullmatch(text) or _CLOCK.fullmatch(f"{text}T00:00:00")
            day = (found[1] or (as_text(dates[i]) if dates else "")) if found else ""
            if day and day not in self._dates and not _DATE.fullmatch(day):
                found, day = None, ""
            if not found and not is_blank(text):
                unreadable.append(i)
            self._seconds.append(self._since_midnight(found, day) if found else math.nan)
            self._days.append(self._dates.setdefault(day, len(self._dates)) if day else -1)
        return unreadable

    def finish(self, order: str | None) -> tuple[Floats, datetime | None, list[Msg]]:
        """Seconds from the first time; that time, if it has a date; and warnings."""
        seconds = np.array(self._seconds)
        known = np.flatnonzero(~np.isnan(seconds))
        if not known.size:
            return seconds, None, []
        times, places = seconds[known], np.array(self._days)[known]
        days, warnings = _calendar(list(self._dates), order)
        started_at = None
        if days:
            # A date may be written only where it changes.
            dated = np.where(places >= 0, np.arange(len(places)), np.argmax(places >= 0))
            places = places[np.maximum.accumulate(dated)]
            first = days[places[0]]
            times += np.array([(day - first).days * DAY_S for day in days])[places]
            offset = self._zone.utcoffset(None) if self._zone else timedelta()
            midnight = datetime(first.year, first.month, first.day, tzinfo=self._zone)
            started_at = midnight + offset + timedelta(seconds=times[0])
        if len(days) < 2:
            steps = np.diff(times)
            times[1:] += DAY_S * np.cumsum((steps < -DAY_S / 2) * 1 - (steps > DAY_S * 0.9))
        seconds[known] = np.round(times - times[0], 6)
        return seconds, started_at, warnings

    def _since_midnight(self, found: re.Match[str], day: str) -> float:
        _, first, second, third, fraction, half, zone = found.groups("")
        hours, minutes, seconds = int(first), int(second), int(third or 0)
        if not third and (fraction or self._shape == "mm:ss"):
            hours, minutes, seconds = 0, hours, minutes
        elif not (third or day or half or self._shape == "hh:mm"):
            raise InputError(
                msg(
                    "“{text}” may be hours and minutes, or minutes and seconds. Give --unit "
                    "time_s=hh:mm or --unit time_s=mm:ss.",
                    text=found[0],
                )
            )
        if half:
            hours = hours % 12 + (12 if half[0] in "Pp" else 0)
        if zone:
            ahead = (
                int(zone[0] + "1") * (int(zone[1:3]) * 60 + int(zone[-2:]))
                if zone[1:3].isdigit()
                else 0
            )
            self._zone = self._zone or timezone(timedelta(minutes=max(-1439, min(ahead, 1439))))
            minutes -= ahead
        return hours * 3600 + minutes * 60 + seconds + float(f"0.{fraction.lstrip('.,:')}")


def _calendar(texts: list[str], order: str | None) -> tuple[list[date], list[Msg]]:
    orders = [order] if order else ["day-first", "month-first"]
    readings = [[_date(text, name == "month-first") for text in texts] for name in orders]
    whole = [days for read in readings if len(days := [d for d in read if d]) == len(texts)]
    if not whole:
        raise InputError(
            msg(
                "“{text}” is not a date. Write it as 2026-11-01, or check --dates.",
                text=texts[readings[0].index(None)],
            )
        )
    # With full stops, the day always comes first.
    if whole[0] == whole[-1] or "." in texts[0]:
        return whole[0], []
    warning = msg(
        "“{text}” was read with the day first, as {date}. If the month comes first, give --dates "
        "month-first.",
        text=texts[0],
        date=whole[0][0].isoformat(),
    )
    return whole[0], [warning]


def _date(text: str, month_first: bool) -> date | None:
    found = _DATE.fullmatch(text)
    assert found
    day, _, month, year = found.groups()
    if len(day) == 4:
        day, year = year, day
    elif month_first and month.isdigit():
        day, month = month, day
    try:
        number = _MONTH.get(month[:3].casefold()) or int(month)
        return date(int(year) + (2000 if len(year) < 3 else 0), number, int(day))
    except ValueError:
        return None
