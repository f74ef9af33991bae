"""`pilelog export`."""

from pathlib import Path

import click

from ...i18n import tr
from ...report.exports import export as exporting
from ...store.jobfile import JobFile
from ..options import FILE, job_argument, lang_option
from ..progress import progress_bar
from ..verdict import echo


@click.command()
@job_argument
@click.option(
    "-o", "--output", type=FILE, required=True, help="A .csv, .xlsx, .geojson or .dxf file."
)
@click.option("--samples", metavar="ID", help="This pile's raw log, in place of the pile table.")
@lang_option
def export(job: Path, output: Path, samples: str | None) -> None:
    """Write the pile table, a map or an as-built drawing, or one pile's raw log."""
    with JobFile.open(job, readonly=True) as opened, progress_bar(tr("Exporting")) as tell:
        notes = exporting.export(opened, output, samples, tell)
    for note in notes:
        click.echo(str(note), err=True)
    echo(tr("Wrote {path}.", path=str(output)))
