"""`pilelog import`: judge and store another logger's file."""

from pathlib import Path

import click

from ...control.importing import imported
from ...i18n import tr
from ...intake.load import load_rig
from ...intake.logs import read_log
from ...intake.tables.understood import TableOptions, Understood
from ...job.labels import STATUS
from ...store.jobfile import JobFile
from ..options import FILE, job_argument, lang_option, operator_option
from ..progress import progress_bar
from ..table_options import dry_run_option, print_understood, table_options
from ..verdict import echo, print_verdict


@click.command("import")
@job_argument
@click.argument("log", type=FILE)
@click.option("--pile", required=True, help="The pile's name.")
@click.option("--rig", type=FILE, help="The rig file: its calibration, and torque from pressure.")
@click.option("--gear", help="Which of the rig's calibration tables applies.")
@operator_option
@table_options
@dry_run_option
@lang_option
def import_log(
    job: Path,
    log: Path,
    pile: str,
    rig: Path | None,
    gear: str | None,
    operator: str,
    options: TableOptions,
    dry_run: bool,
) -> None:
    """Judge and store another logger's file."""
    with JobFile.trial(job) if dry_run else JobFile.open(job) as file:
        file.spec(pile)  # a wrong name is refused before a long log is read
        doubts: list[Understood] = []
        rig_file = load_rig(rig, doubts) if rig else None
        with progress_bar(log.name):
            read = read_log(log, options, pile)
            new = imported(file, pile, read, log.name, rig_file, gear, operator)
        print_understood(*doubts, read.understood)
        if new is None:
            echo(tr("This log is already on the record of {pile}. Nothing was added.", pile=pile))
        elif dry_run:
            status = STATUS[file.add_installation(*new).status]
            echo(tr("{pile} would be {status}. Nothing was written.", pile=pile, status=status))
        else:
            file.add_installation(*new)
            print_verdict(file, pile)
