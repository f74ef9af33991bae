"""`pilelog restore`: put a rescue file back into a job."""

from pathlib import Path

import click

from ...control import restoring
from ...i18n import Failure, tr
from ...store.jobfile import JobFile
from ..options import FILE, job_argument, lang_option
from ..verdict import echo, print_verdict


@click.command()
@job_argument
@click.argument("rescue", type=FILE)
@click.option("--pile", help="Only this pile's log.")
@click.option("--latest", is_flag=True, help="Even if the pile has been recorded again since.")
@lang_option
def restore(job: Path, rescue: Path, pile: str | None, latest: bool) -> None:
    """Put back what the recorder rescued from a full disk or a lost job file."""
    done = restoring.restore(job, rescue, pile, latest)
    for note in done.notes:
        echo(str(note))
    with JobFile.open(job, readonly=True) as file:
        for name in dict.fromkeys(done.piles):
            print_verdict(file, name)
    if done.problems:
        raise Failure(*done.problems)
    if not (done.piles or done.notes):
        echo(tr("{path} already has every rescued log.", path=str(job)))
