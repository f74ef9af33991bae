"""The acceptance record: a summary, the hidden-works certificate and a sheet for each pile."""

import gc
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from ... import __version__
from ...i18n import Failure, Language, Msg, msg, speaking, tr
from ...i18n.units import Units
from ...job.records import now
from ...store.jobfile import JobFile
from ...store.like_piles import LikePiles
from ...store.output import whole_file
from ...store.verify import Progress, verify
from ..pdf.blocks import Part
from ..pdf.document import Document, write_pdf
from ..phrases import moment
from .certificate import certificate
from .overview import Line, Overview
from .pile_sheet import pile_sheets
from .pile_table import pile_table
from .site_works import site_works
from .summary import first_pages, record_name


def write_report(
    job: JobFile,
    out: Path,
    *,
    lang: Language,
    units: Units = "si",
    piles: Sequence[str] = (),
    summary: bool = False,
    progress: Progress | None = None,
) -> None:
    """Of the whole job, or an extract for these piles. A `summary` leaves out their own sheets.

    `progress` hears of piles done, of so many. A job that fails verification is written with that
    on every page, and then raises Failure.
    """
    wanted = list(dict.fromkeys(piles))
    faults = cache(lambda: verify(job).problems)

    def write(draft: Path, known: Sequence[Msg]) -> None:
        overview = _overview(job, bool(wanted), not summary, units, known)
        sheets = _sheets(job, wanted, overview, progress)
        write_pdf(_document(overview), sheets, draft, front=_front(overview, faults))

    with (
        whole_file(out, protect=job.path) as draft,
        job.snapshot(),
        speaking(lang),
        _unhurried_gc(),
    ):
        # The file is verified while Typst catches up, and one that fails is written afresh.
        try:
            write(draft, ())
        except Exception:
            if not faults():
                raise
            try:
                write(draft, faults())
            except Exception as error:  # too damaged to print, and the faults say why
                raise Failure(*faults()) from error
    if faults():
        raise Failure(
            *faults(),
            msg("{path} was written, but is marked as not verified on every page.", path=str(out)),
        )


@contextmanager
def _unhurried_gc() -> Iterator[None]:
    """Records hold no cycles, and looking for them would take an eighth of this thread's time."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _overview(
    job: JobFile, extract: bool, sheets: bool, units: Units, faults: Sequence[Msg]
) -> Overview:
    replaces = defaultdict(list)
    for standing in job.standings(job.replaced()):  # an extract may not hold them
        if replacement := Line.of(standing, job.judged_spec(standing)).replacement:
            replaces[replacement.by].append(standing.row.pile)
    tests = job.site_tests()
    return Overview(
        design=job.design(),
        revision=job.revision,
        job_piles=sum(job.counts().values()),
        extract=extract,
        sheets=sheets,
        entries=job.entries(),
        site_tests=tests,
        schedule=job.schedule() if tests else (),
        replaces=dict(replaces),
        seal=job.seal(),
        faults=faults,
        units=units,
    )


def _document(overview: Overview) -> Document:
    name, kind = overview.design.job.name, record_name(overview)
    footer = tr(
        "Seal {seal} · design revision {revision} · pilelog {version} · printed {when}",
        seal=overview.seal,
        revision=overview.revision[:8],
        version=__version__,
        when=moment(now()),
    )
    alert = tr("NOT VERIFIED: the job file was altered or damaged. Do not sign.")
    return Document(f"{kind}: {name}", f"{kind} · {name}", footer, alert if overview.faults else "")


def _sheets(
    job: JobFile, piles: Sequence[str], overview: Overview, progress: Progress | None
) -> Iterator[Part]:
    """Each pile is read as its turn comes, and leaves only its line: the profiles would not fit."""
    like, names = LikePiles(job), piles or [pile.pile for pile in job.piles()]
    spec_of = job.judged_specs()
    for done, name in enumerate(names, 1):
        standing = like.standing(name) if overview.sheets else job.standing(name)
        line = Line.of(standing, spec_of(standing))
        overview.lines.append(line)
        recorded = standing.latest or standing.unfinished or standing.entries
        if overview.sheets and (recorded or overview.extract):
            yield from pile_sheets(job, standing, line.spec, like, overview)
        if progress:
            progress(done, len(names))


def _front(overview: Overview, faults: Callable[[], Sequence[Msg]]) -> Iterator[Part]:
    yield first_pages(overview)
    yield pile_table(overview)
    yield certificate(overview)
    yield from site_works(overview)
    if faults() and not overview.faults:
        raise Failure(*faults())
