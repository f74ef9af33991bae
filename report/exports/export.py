"""Exports, chosen by the file's suffix: the pile table, maps of it, or one pile's raw log."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path

from ...device.samples import Block
from ...i18n import InputError, Msg, msg
from ...job.records import Attempt
from ...store.jobfile import JobFile
from ...store.output import whole_file
from ...store.verify import Progress, require_intact
from .maps import write_dxf, write_geojson
from .sheets import XLSX_ROWS, pile_csv, pile_xlsx, write_csv, write_xlsx
from .table import Cell, PileTable

WRITERS: dict[str, Callable[[PileTable, Path], list[Msg] | None]] = {
    ".csv": pile_csv,
    ".xlsx": pile_xlsx,
    ".geojson": write_geojson,
    ".dxf": write_dxf,
}
CHUNK_ROWS = 20_000


def export(
    job: JobFile, out: Path, samples: str | None = None, progress: Progress | None = None
) -> list[Msg]:
    """`samples` names a pile. Returns what the user should know about the file."""
    out = Path(out)
    suffix, known = out.suffix.lower(), list(WRITERS) if samples is None else [".csv", ".xlsx"]
    with whole_file(out, protect=job.path) as draft, job.snapshot():
        if suffix not in known:
            raise InputError(
                msg(
                    "Cannot export to {path}. End its name with one of {suffixes}.",
                    path=str(out),
                    suffixes=", ".join(known),
                )
            )
        require_intact(job, samples, progress)
        if samples is not None:
            _write_samples(job, samples, draft, suffix, progress)
            return []
        return WRITERS[suffix](PileTable(job, progress), draft) or []


def pile_samples(job: JobFile, pile: str) -> tuple[Attempt, Block]:
    """Its latest attempt, finished or not, with the raw log."""
    standing = job.standing(pile)
    attempt = standing.unfinished or standing.latest
    if attempt is None or not len(block := job.samples(attempt.id)):
        raise InputError(
            msg("Pile {pile} has no samples: it was not logged. See pilelog list.", pile=pile)
        )
    return attempt, block


def _write_samples(
    job: JobFile, pile: str, path: Path, suffix: str, progress: Progress | None
) -> None:
    """The same in any language, for programs and for `import`."""
    attempt, block = pile_samples(job, pile)
    # An import must not pass these off as a real rig's readings.
    marks = [" ".join(attempt.marks)] if {"simulated", "typed"} & set(attempt.marks) else []
    head = [*block.names, *(["marks"] if marks else [])]
    rows = _sample_rows(block, marks, progress)
    if suffix == ".csv":
        write_csv(path, head, rows, encoding="utf-8")
    elif len(block) < XLSX_ROWS:
        write_xlsx(path, [("samples", head, rows)])
    else:
        raise InputError(msg("Pile {pile} has too many samples for Excel. Use .csv.", pile=pile))


def _sample_rows(block: Block, marks: list[str], progress: Progress | None) -> Iterator[list[Cell]]:
    for start in range(0, len(block), CHUNK_ROWS):
        if progress:
            progress(start, len(block))
        for row in block.values[start : start + CHUNK_ROWS].tolist():
            yield [*(value if math.isfinite(value) else None for value in row), *marks]
