"""Text as a terminal shows it: columns aligned by spaces, or values that carry their labels."""

import re
from collections import Counter
from functools import partial
from itertools import islice
from pathlib import Path

from ....i18n import msg
from ..headers import read_header
from ..sheets import HEAD_ROWS, Rows, Sheet
from ..text import Encoding

# A cell: parted from the next by two spaces or more; or by one, but for a unit in a heading.
SPACINGS = (
    re.compile(r"\S+(?: \S+)*"),
    re.compile(r"(?:^# )?\S+(?:(?:(?<=[^\d\s],) | (?=[(\[]))\S+)*"),
)
_PAIR = re.compile(
    r"[\s,;|]*+([^\W\d][^:=,;|\t]{0,60}?)\s*[:=]\s*"  # the label
    r"([^\s,;|]++(?:,\d++)?(?: +[^\s\d:=,;|][^\s:=,;|]*+(?!\s*[:=]))?)"  # the value, with its unit
)
_STAMP = re.compile(r"^(\d\d:\d\d:\d\d\.\d+) -> ")  # as Arduino's monitor puts before a line


def spaced(path: Path, encoding: Encoding, cell: re.Pattern[str], heading: int = -1) -> Sheet:
    """A short row's cells are placed by the line `heading`, if each stands under one heading."""
    lines = _head(path, encoding, heading + 1)
    spans = [found.span() for found in cell.finditer(lines[heading])] if lines else []

    def rows() -> Rows:
        with path.open(encoding=encoding.codec) as file:
            for line in map(str.expandtabs, file):
                cells = cell.findall(line)
                yield _placed(line, cell, spans) or cells if len(cells) < len(spans) else cells

    form = msg("{encoding} text, separated by {marks}", encoding=encoding.name, marks=msg("spaces"))
    return Sheet(form, rows, separator=" ")


def _placed(line: str, cell: re.Pattern[str], spans: list[tuple[int, int]]) -> list[str] | None:
    row = [""] * len(spans)
    for found in cell.finditer(line):
        under = [i for i, (a, b) in enumerate(spans) if a < found.end() and found.start() < b]
        if len(under) != 1 or row[under[0]]:
            return None
        row[under[0]] = found[0]
    return row


def labelled(path: Path, encoding: Encoding) -> Sheet | None:
    """Lines such as "Torque: 1250.5 Nm" or "torque:1250,turns:12". A label that is met only once
    belongs to the title."""
    head = [_pairs(line) for line in _head(path, encoding, HEAD_ROWS)]
    counts = Counter(label for pairs in head for label in pairs)
    labels = [label for label, count in counts.items() if count > 1]
    if not labels:
        return None
    units = {
        label: re.sub(r"^[-+\d.,:]+(?:[eE][-+]?\d+)?\s*", "", value)
        for pairs in head[::-1]
        for label, value in pairs.items()
        if re.match(r"[-+.]?\d", value)
    }
    return Sheet(
        msg("{encoding} text, with a label before each value", encoding=encoding.name),
        partial(_labelled_rows, path, encoding, labels),
        heading=[read_header(label).in_unit(units.get(label, "")) for label in labels],
        first_row=next(i for i, pairs in enumerate(head) if pairs.keys() & labels),
    )


def _labelled_rows(path: Path, encoding: Encoding, labels: list[str]) -> Rows:
    """A sample may take several lines, and ends where a label comes again. Its row is its first."""
    sample: dict[str, str] = {}
    after: list[list[str]] = []
    with path.open(encoding=encoding.codec) as file:
        for line in map(str.strip, file):
            pairs = {label: value for label, value in _pairs(line).items() if label in labels}
            if sample and sample.keys() & pairs.keys() - {"Time"}:
                yield from ([sample.get(label, "") for label in labels], *after)
                sample, after = {}, []
            if sample:
                after.append([] if pairs else [line])
            elif not pairs:
                yield [line]
            sample = pairs | sample
    if sample:
        yield from ([sample.get(label, "") for label in labels], *after)


def _pairs(line: str) -> dict[str, str]:
    """Empty, unless the line holds nothing else."""
    line, pairs, at = _STAMP.sub(r"Time=\1,", line.strip()), {}, 0
    while (found := _PAIR.match(line, at)) and found[1] not in pairs:
        pairs[found[1]], at = found[2], found.end()
    return {} if line[at:].strip(",;| ") else pairs


def _head(path: Path, encoding: Encoding, count: int) -> list[str]:
    with path.open(encoding=encoding.codec) as file:
        return [line.expandtabs() for line in islice(file, count)]
