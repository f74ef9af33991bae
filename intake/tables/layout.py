"""Deciding which of a header's columns is which."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from functools import cached_property
from typing import Self

from ...i18n import Msg, msg
from ..mistakes import suggestion
from .headers import Column, Form, Header, read_header, squash
from .numbers import is_number
from .understood import TableOptions
from .units import Unit, find_unit, kinds_of, symbols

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
    height: int = 1  # 0 where the file has no header, or its format states it
    doubts: tuple[Msg, ...] = ()  # about how the header was found
    candidates: dict[str, list[Place]] = field(default_factory=dict, init=False)  # the best by key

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

    def without(self, *keys: str) -> Self:
        """With these keys' columns left out, as by --ignore."""
        texts = [self.headers[p.index].text for key in keys for p in self.candidates.get(key, ())]
        options = self.options.model_copy(update={"ignore": (*self.options.ignore, *texts)})
        return replace(self, options=options)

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
                if 2 * sum(map(is_number, texts)) >= len(texts):
                    yield msg(
                        "If the table has no header, name each column by its number, as in "
                        "--column {key}=2, and give its unit with --unit.",
                        key=group[0],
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
        kinds = () if re.search("weight|mass|вес|масс", header.name) else kinds_of(header.unit)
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
        "header, as in “{header} ({unit})”, or give --unit {key}=UNIT. Units: {units}. If it is "
        'not {key}, give --ignore "{header}".',
        header=header,
        unit=column.symbol,
        key=column.key,
        units=symbols(column.kind),
    )
