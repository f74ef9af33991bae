"""The acceptance record: a summary, the hidden-works certificate and a sheet for each pile."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from ... import __version__
from ...i18n import Failure, Language, Msg, msg, speaking, tr
from ...i18n.units import Units
from ...job.design import PileSpec
from ...job.records import now
from ...job.standing import Standing
from ...store.jobfile import JobFile
from ...store.output import whole_file
from ...store.verify import Progress, verify
from ..pdf.blocks import Part
from ..pdf.document import Document, write_pdf
from ..phrases import moment
from .certificate import certificate
from .overview import Line, Overview
from .pile_sheet import pile_sheets
from .site_works import site_works
from .summary import summary


def write_report(
    job: JobFile,
    out: Path,
    *,
    lang: Language,
    units: Units = "si",
    piles: Sequence[str] = (),
    progress: Progress | None = None,
) -> None:
    """Of the whole job, or an extract for these piles. `progress` hears of sheets done, of so many.

    A job that fails verification is written with that on every page, and then raises Failure.
    """
    with whole_file(out, protect=job.path) as draft, job.snapshot():
        faults = verify(job).problems
        try:
            overview = _overview(job, list(dict.fromkeys(piles)), units, faults)
            with speaking(lang):
                write_pdf(_document(overview), _parts(job, overview, progress), draft)
        except Exception as error:
            if faults:  # too damaged to print, and the faults say why
                raise Failure(*faults) from error
            raise
    if faults:
        raise Failure(
            *faults,
            msg("{path} was written, but is marked as not verified on every page.", path=str(out)),
        )


def _overview(job: JobFile, piles: Sequence[str], units: Units, faults: Sequence[Msg]) -> Overview:
    design, revision = job.design(), job.revision

    def spec(standing: Standing) -> PileSpec:
        if not (standing.latest or standing.unfinished or standing.entries):
            return PileSpec(standing.row, design, revision)
        attempt = standing.unfinished or (None if standing.removed else standing.latest)
        return job.spec(standing.row.pile, attempt.revision if attempt else None)

    lines = [Line.of(standing, spec(standing)) for standing in job.standings(piles or None)]
    replaces = defaultdict(list)
    for standing in job.standings(job.replaced()):  # an extract may not hold them
        if replacement := Line.of(standing, spec(standing)).replacement:
            replaces[replacement.by].append(standing.row.pile)
    total = sum(job.counts().values())
    return Overview(
        design=design,
        revision=revision,
        lines=lines,
        job_piles=total,
        extract=bool(piles),
        entries=job.entries(),
        replaces=dict(replaces),
        seal=job.seal(),
        faults=faults,
        units=units,
    )


def _document(overview: Overview) -> Document:
    name = overview.design.job.name
    kind = tr("Extract from the acceptance record") if overview.extract else tr("Acceptance record")
    footer = tr(
        "Seal {seal} · design revision {revision} · pilelog {version} · printed {when}",
        seal=overview.seal,
        revision=overview.revision[:8],
        version=__version__,
        when=moment(now()),
    )
    alert = tr("NOT VERIFIED: the job file was altered or damaged. Do not sign.")
    return Document(f"{kind}: {name}", f"{kind} · {name}", footer, alert if overview.faults else "")


def _parts(job: JobFile, overview: Overview, progress: Progress | None) -> Iterator[Part]:
    """Each pile is read again as its turn comes: the profiles of a large job would not fit."""
    piles = [line.pile for line in overview.lines if line.has_sheet or overview.extract]
    yield summary(overview)
    yield certificate(overview)
    yield from site_works(overview)
    for done, standing in enumerate(job.standings(piles), 1):
        yield from pile_sheets(job, standing, overview)
        if progress:
            progress(done, len(piles))
