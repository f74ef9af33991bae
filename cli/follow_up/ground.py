"""`pilelog ground`: store a check of the ground works in the job."""

from pathlib import Path

import click

from ...i18n import InputError, msg, tr
from ...intake.load import read_case, solve_case
from ...intake.tables.understood import Understood
from ...job.entries import Entry, GroundWorks
from ...store.jobfile import JobFile
from ..options import FILE, by_option, job_argument, json_option, lang_option, print_json
from ..sheet_text import page_width, sheet_lines
from ..table_options import print_understood

STORED_METHODS = ("compaction", "levels")


@click.command()
@job_argument
@click.argument("case", type=FILE, metavar="CASE.toml")
@click.option("--name", required=True, help="What was checked. The same name again supersedes it.")
@by_option
@json_option
@lang_option
def ground(job: Path, case: Path, name: str, author: str, as_json: bool) -> None:
    """Judge compaction or levels, and seal the readings in the job for its acceptance record."""
    if not (name := name.strip()):
        raise InputError(msg("--name must say what was checked, such as “Pit, axes 1-4”."))
    understood: list[Understood] = []
    data = read_case(case, understood)
    print_understood(*understood, err=as_json)
    if data.get("method") not in STORED_METHODS:
        raise InputError(
            msg(
                "{file}: only the methods compaction and levels can be stored in a job. Use "
                "pilelog calc for the others.",
                file=str(case),
            )
        )
    sheet = solve_case(data, str(case))
    passed = bool(sheet.results["passed"])
    works = GroundWorks(name=name, case=data, results=sheet.results, passed=passed)
    with JobFile.open(job) as file:
        file.add_entries([Entry(author=author, body=works)])
    if as_json:
        print_json({"name": name, "method": data["method"], **sheet.results})
    else:
        click.echo("\n".join(sheet_lines(sheet, page_width())))
        click.echo("\n" + tr("Stored in {job} as “{name}”.", job=str(job), name=name))
