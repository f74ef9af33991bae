"""`pilelog report`: the acceptance record as a PDF."""

from pathlib import Path
from typing import get_args

import click

from ...i18n import InputError, language, msg, tr
from ...i18n.units import Units
from ..options import FILE, job_argument, lang_option


@click.command()
@job_argument
@click.option("-o", "--output", type=FILE, required=True, metavar="OUT.pdf", help="The PDF.")
@click.option("--pile", "piles", multiple=True, metavar="ID", help="Only this pile. May repeat.")
@click.option("--summary", is_flag=True, help="Leave out the piles' own sheets.")
@click.option("--units", type=click.Choice(get_args(Units)), default="si", show_default=True)
@lang_option
def report(job: Path, output: Path, piles: tuple[str, ...], summary: bool, units: Units) -> None:
    """Print the acceptance record: summary, hidden-works certificate and a sheet per pile."""
    from ...report.acceptance.record import write_report
    from ...store.jobfile import JobFile
    from ..progress import progress_bar

    if output.suffix.lower() != ".pdf":
        raise InputError(msg("{path}: a report's name must end in .pdf.", path=str(output)))
    with (
        JobFile.open(job, readonly=True) as file,
        progress_bar(tr("Acceptance record")) as progress,
    ):
        write_report(
            file,
            output,
            lang=language(),
            units=units,
            piles=piles,
            summary=summary,
            progress=progress,
        )
    click.echo(tr("The record is in {path}.", path=str(output)))
