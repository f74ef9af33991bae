"""Finding a sheet's header, and deciding which column is which."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cached_property

from ...i18n import Msg, msg
from ..mistakes import suggestion
from .headers import Column, Form, Header, read_header, squash
from .numbers import is_number
from .sheets import Row, as_text
from .understood import TableOptions
from .units import Unit, find_unit, kinds_of, symbols

HEAD_ROWS = 200  # the header is looked for among these
LOOSE, NAMED = 3, 9  # the best rank of a loose name, and the rank of one that the user gave


@dataclass(frozen=True)
class Place:
    index: int
    rank: int
    unit: str


@dataclass
class Layout:
    form: Form
    options: TableOptions
    headers: list[Header]
    first_row: int = 0  # of the header, counted from 0
    height: int = 1
    candidates: dict[str, list[Place]] = field(default_factory=dict)  # the best for each key

    def __post_init__(self) -> None:
        named = {key: self._named(text) for key, text in self.options.column.items()}
        taken = {index for indices in named.values() for index in indices} | self.ignored
        for column in self.form.columns:
            if column.key in named:
                places = [Place(i, NAMED, self.headers[i].unit) for i in named[column.key]]
            else:
                free = [(i, h) for i, h in enumerate(self.headers) if h.text and i not in taken]
                places = [Place(i, *header.fit(column)) for i, header in free]
            if best := max((place.rank for place in places), default=0):
                self.candidates[column.key] = [place for place in places if place.rank == best]
                taken |= {place.index for place in self.candidates[column.key] if best >= LOOSE}

    @property
    def ignored(self) -> set[int]:
        return {index for text in self.options.ignore for index in self._named(text)}

    @cached_property
    def places(self) -> dict[str, Place]:
        return {key: places[0] for key, places in self.candidates.items()}

    @property
    def score(self) -> tuple[int, int]:
        """Needs met, by a full name or a loose one; then how well all the columns fit."""
        ranks = {key: place.rank for key, place in self.places.items()}
        best = [max(ranks.get(key, 0) for key in keys) for keys in self.form.needs]
        met = 0 if min(best) == 0 else 1 if min(best) <= LOOSE else 2
        return met, sum(ranks.values())

    def unit(self, key: str) -> Unit | None:
        column = self.form.column(key)
        spelt = self.options.unit.get(key) or self.places[key].unit
        if not column.symbol or not spelt:
            return column.unit if column.implied else None
        return find_unit(spelt, column.kind)

    def problems(self) -> Iterator[Msg]:
        keys = [column.key for column in self.form.columns]
        for key in {**self.options.column, **self.options.unit}:
            if key not in keys:
                cure = suggestion(key, keys)
                yield msg("This table has no “{key}” to read. {cure}", key=key, cure=cure)
        texts = [header.text for header in self.headers if header.text]
        for text in (*self.options.column.values(), *self.options.ignore):
            if not self._named(text):
                cure = suggestion(text, texts)
                yield msg("No column is headed “{header}”. {cure}", header=text, cure=cure)
        for group in self.form.needs:
            if not any(key in self.candidates or key in self.options.column for key in group):
                yield msg(
                    "No column for {key} was found among: {headers}. Head one {key}, or name it "
                    'with --column {key}="HEADER".',
                    key=group[0],
                    headers=", ".join(f"“{text[:40]}”" for text in texts[:20]),
                )
                if "feed_bar" in group and any(find_unit(h.unit, "pressure") for h in self.headers):
                    yield msg(
                        'If one holds the motor\'s pressure, give --column feed_bar="HEADER", and '
                        "a rig file with torque_from_pressure."
                    )
        for key, places in self.candidates.items():
            yield from self._column_problems(self.form.column(key), places)

    def resembles(self, index: int) -> str | None:
        """The key that an unread column may have been meant for."""
        header = self.headers[index]
        kinds = [] if re.search("weight|mass|вес|масс", header.name) else kinds_of(header.unit)
        for column in self.form.columns:
            near = SequenceMatcher(None, header.name, read_header(column.key).name).ratio() >= 0.8
            if column.hint and (near or any(re.search(column.hint, n) for n, _ in header.readings)):
                return column.key
        loads = [
            c for c in self.form.columns if c.hint and c.kind in {"force", "torque"} & {*kinds}
        ]
        loads.sort(key=lambda column: not column.loosely)  # the one that a plain "Load" would be
        return loads[0].key if loads else None

    def _column_problems(self, column: Column, places: list[Place]) -> Iterator[Msg]:
        key, header = column.key, self.headers[places[0].index].text
        spelt = self.options.unit.get(key) or places[0].unit
        if len(places) > 1:
            yield msg(
                "Both “{first}” (column {i}) and “{second}” (column {j}) could be {key}. Choose "
                'with --column {key}="HEADER" or --column {key}={i}.',
                first=header,
                i=places[0].index + 1,
                second=self.headers[places[1].index].text,
                j=places[1].index + 1,
                key=key,
            )
        elif not column.symbol or self.unit(key) or column.kind == "time":
            return  # a clock's times need no unit, so that waits until the cells are seen
        elif self.form.is_log and key == "torque_nm" and find_unit(spelt, "pressure"):
            yield msg(
                "The column “{header}” holds a pressure, not a torque. Give --column "
                'feed_bar="{header}", and a rig file with torque_from_pressure.',
                header=header,
            )
        elif spelt:
            yield msg(
                "The column “{header}” is in “{unit}”, but {key} needs one of: {units}. Convert "
                "it, name another with --column, or leave it out with --ignore.",
                header=header,
                unit=spelt,
                key=key,
                units=symbols(column.kind),
            )
        else:
            yield no_unit(header, column)

    def _named(self, text: str) -> list[int]:
        """The columns that the user means: by the whole header, its name alone, or its number."""
        wanted = squash(text)
        for fits in (
            lambda _, header: header.text == text.strip(),
            lambda _, header: wanted and squash(header.text) == wanted,
            lambda _, header: wanted and any(name == wanted for name, _ in header.readings),
            lambda index, header: wanted == str(index + 1) and header.text,
        ):
            if found := [i for i, header in enumerate(self.headers) if fits(i, header)]:
                return found
        return []


def no_unit(header: str, column: Column) -> Msg:
    return msg(
        "The column “{header}” gives no known unit, and a unit is never guessed. Add one to the "
        "header, as in “{header} ({unit})”, or give --unit {key}=UNIT. Units: {units}.",
        header=header,
        unit=column.symbol,
        key=column.key,
        units=symbols(column.kind),
    )


def find_layout(head: list[Row], form: Form, options: TableOptions) -> Layout:
    """The header is the row, or the two or three rows, that names the most columns."""
    rows = [[as_text(cell) for cell in row[:500]] for row in head]
    worded = [any(row) and not any(map(is_number, row)) for row in rows] + [False, False]
    fullest = max(range(len(rows)), key=lambda i: sum(map(bool, rows[i])), default=0)
    best = Layout(form, options, [read_header(text) for text in rows[fullest]] if rows else [])
    best.first_row, top = fullest, (False, 0, 0)
    for i, row in enumerate(rows):
        if sum(bool(text) and not is_number(text) for text in row) <= sum(map(is_number, row)):
            continue
        row = _rejoined(row, rows[i + 1 :])
        layouts = [Layout(form, options, [read_header(text) for text in row], i)]
        if worded[i + 1] and sum(map(bool, row)) > 1:
            layouts.append(Layout(form, options, _stacked(row, rows[i + 1]), i, 2))
        for layout in layouts:
            below = i + layout.height
            if worded[below] and _is_units(rows[below], layout):
                units = rows[below] + [""] * len(layout.headers)
                headers = [h.in_unit(unit) for h, unit in zip(layout.headers, units, strict=False)]
                layout = Layout(form, options, headers, i, layout.height + 1)
            met, fit = layout.score
            if (rank := (met > 0, fit, -layout.height)) > top and fit:
                best, top = layout, rank
        if top[0] and i > best.first_row + 20:
            break
    return best


def _rejoined(row: list[str], below: list[list[str]]) -> list[str]:
    """ "Load, kN" outside quotes is cut in two, and the header is then wider than its rows."""
    headers = row[:1]
    for text in row[1:]:
        if kinds_of(text) and not read_header(headers[-1]).unit:
            headers[-1] += f", {text}"
        else:
            headers.append(text)
    return headers if {len(other) for other in below if any(other)} == {len(headers)} else row


def _stacked(upper: list[str], lower: list[str]) -> list[Header]:
    """A merged heading holds its text in the first cell only, and stands over those after it."""
    width = max(len(upper), len(lower))
    upper, lower = (row + [""] * (width - len(row)) for row in (upper, lower))
    headers, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = above or (group if below else "")
        headers.append(read_header(below).under(read_header(group)))
        group = group if below and below != above else ""
    return headers


def _is_units(row: list[str], layout: Layout) -> bool:
    """A pile may be called M, so a column of names does not count."""
    names = {p.index for key, p in layout.places.items() if not layout.form.column(key).symbol}
    others = [text for i, text in enumerate(row) if i not in names and re.search(r"\w|[%°]", text)]
    return bool(others) and 2 * sum(bool(kinds_of(text)) for text in others) >= len(others)
