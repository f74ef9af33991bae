"""A design as it is stored: every default written out, and a note of which were left unsaid."""

import json
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from pydantic import BaseModel

from ...job.design import Design
from . import chain
from .rows import DamagedRecord, plain

Place = tuple[str, ...]  # keys, from the top of the design
# The keys whose silence means something, and what format 1 wrote for it.
SILENT = {"soaked": False, "min_advance_pct": 85, "yield_mpa": 355}


def unsaid(design: Design) -> list[Place]:
    return [
        place
        for place, holder in _places(design)
        if place[-1] not in holder.model_fields_set or getattr(holder, place[-1]) is None
    ]


@lru_cache(maxsize=16)
def parsed(text: str, left_out: str | None) -> Design:
    """Format 1 has no `left_out`. Each of its defaults is read in the stricter way."""
    try:
        data = json.loads(text)
        if left_out is not None:
            _drop(data, json.loads(left_out))
        else:
            piles = data["pile_types"]
            places = [
                ("pile_types", name, "yield_mpa")
                for name in piles
                if piles[name]["yield_mpa"] == 355
            ]
            _drop(
                data,
                places if data["foundation"]["soaked"] else [*places, ("foundation", "soaked")],
            )
        return Design.model_validate(data)
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise DamagedRecord from error


def same(text: str, left_out: str | None, design: Design) -> bool:
    """Whether storing this design would add nothing to the stored one."""
    stored = parsed(text, left_out)
    if left_out is None:  # format 1 could not tell silence from a default, so neither is news
        soaked = stored.foundation.soaked, design.foundation.soaked
        return _given(stored) == _given(design) and soaked[0] == soaked[1]
    return plain(stored) == plain(design) and sorted(unsaid(stored)) == sorted(unsaid(design))


def identity(design: Design, rows: chain.Columns) -> str:
    """The same for the same inputs, in format 1 and in a later version that has more defaults."""
    columns = {name: list(values) for name, values in rows.items()}
    return chain.hash_of([_given(design), columns])[:32]


def _given(design: Design) -> dict[str, Any]:
    data = design.model_dump(mode="json", exclude_defaults=True)
    _drop(data, (p for p, holder in _places(design) if getattr(holder, p[-1]) == SILENT[p[-1]]))
    return {
        key: part for key, part in data.items() if part or key not in ("criteria", "foundation")
    }


def _places(design: Design) -> Iterator[tuple[Place, BaseModel]]:
    yield ("foundation", "soaked"), design.foundation
    yield ("criteria", "min_advance_pct"), design.criteria
    for name, pile in design.pile_types.items():
        yield ("pile_types", name, "yield_mpa"), pile


def _drop(data: dict[str, Any], places: Iterable[Place]) -> None:
    for *path, key in places:
        holder = data
        for step in path:
            holder = holder.get(step, {})
        holder.pop(key, None)
