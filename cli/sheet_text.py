"""A calculation sheet as plain text."""

import io
import shutil
import textwrap
from collections.abc import Iterator, Sequence

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from ..calc.sheets.parts import fig
from ..calc.sheets.sheet import Cell, Condition, Sheet, Step, Table
from ..i18n import number, tr
from ..job.labels import RESULT
from ..report.phrases import marks_explained

UNBROKEN = "\N{NO-BREAK SPACE}"


def page_width() -> int:
    return min(max(shutil.get_terminal_size((100, 24)).columns, 80), 100)


def sheet_lines(sheet: Sheet, width: int) -> Iterator[str]:
    yield from _underlined(str(sheet.title), "=", width)
    items = [item for section in sheet.sections for item in section.items]
    for section in sheet.sections:
        yield ""
        yield from _underlined(str(section.title), "-", width)
        for item in section.items:
            if isinstance(item, Table):
                yield from table_lines(item, width)
            elif isinstance(item, Step):
                yield from _step(item, width)
            else:
                yield from _condition(item, width)
    notes = [str(note) for note in sheet.notes]
    if any(isinstance(item, Step) and item.mark for item in items):
        notes.append(marks_explained())
    if notes:
        yield ""
        yield from _underlined(tr("Notes"), "-", width)
        for n, note in enumerate(notes, 1):
            yield from _wrapped(note, width, f"{n:2}. ", "    ")


def table_lines(table: Table, width: int) -> list[str]:
    """Numbers to the right and never split; words wrap."""
    gap = (0, 1, 0, 0) if len(table.headings) < 8 else 0
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, padding=gap, pad_edge=False)
    rows = [[cell_text(cell) for cell in row] for row in table.rows]
    for index, heading in enumerate(map(str, table.headings)):
        numeric = all(isinstance(row[index], int | float | None) for row in table.rows)
        texts = [heading, *(row[index] for row in rows)]
        longest = max((len(word) for text in texts for word in text.split()), default=1)
        grid.add_column(
            Text(heading),
            justify="right" if numeric else "left",
            min_width=longest,
            overflow="fold",
        )
    for row in rows:
        grid.add_row(*map(Text, row))
    page = io.StringIO()
    Console(file=page, width=width - 2, color_system=None).print(grid, crop=False)
    return [f"  {line}".rstrip() for line in page.getvalue().splitlines()]


def cell_text(cell: Cell) -> str:
    if cell is None:
        return number(None)
    return fig(cell) if isinstance(cell, int | float) else str(cell)


def _quantity(value: Cell, unit: object) -> str:
    text = cell_text(value)
    return text if value is None else f"{text}{'' if unit == '°' else ' '}{unit}".rstrip()


def _cited(*parts: object) -> str:
    cited = ", ".join(filter(None, map(str, parts)))
    return f"  [{cited.replace(' ', UNBROKEN)}]" if cited else ""


def _step(step: Step, width: int) -> Iterator[str]:
    mark = {"ours": tr("ours"), "rebuilt": tr("rebuilt"), "": ""}[step.mark]
    cited = _cited(step.source, mark)
    parts = [
        part for part in (step.formula, step.numbers, _quantity(step.value, step.unit)) if part
    ]
    line = f"  {step.name}: {' = '.join(parts)}{cited}"
    if len(line) <= width and not step.numbers:
        yield line.replace(UNBROKEN, " ")
    else:
        yield from _wrapped(f"{step.name}{cited}", width, "  ", "  ")
        yield from _equation(parts, width)


def _equation(parts: Sequence[str], width: int) -> Iterator[str]:
    """On one line, or broken at its equals signs."""
    whole = " = ".join(parts)
    pieces = [whole] if len(whole) + 6 <= width else [parts[0], *(f"= {p}" for p in parts[1:])]
    for piece in pieces:
        yield from _wrapped(piece, width, " " * 6, " " * 10)


def _condition(condition: Condition, width: int) -> list[str]:
    passed = condition.passed
    result = RESULT["unknown" if passed is None else "pass" if passed else "fail"]
    limit = _quantity(condition.limit, condition.unit)
    relation = {"≤": ">", "≥": "<"}[condition.relation] if passed is False else condition.relation
    compared = f"{cell_text(condition.value)} {relation} {limit}"
    line = f"{condition.name}: {compared} → {str(result).upper()}{_cited(condition.source)}"
    return _wrapped(line, width, "  ", "      ")


def _underlined(title: str, rule: str, width: int) -> list[str]:
    return [*_wrapped(title, width, "", ""), rule * min(len(title), width)]


def _wrapped(text: str, width: int, first: str, rest: str) -> list[str]:
    lines = textwrap.wrap(
        text, width, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )
    return [line.replace(UNBROKEN, " ") for line in lines]
