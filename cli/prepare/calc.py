"""`pilelog calc`: one calculation, with its working."""

from pathlib import Path

import click

from ...api import sheet_json
from ...i18n import InputError, msg, tr
from ...intake.load import read_case, solve_case
from ...intake.tables.understood import Understood
from ..options import FILE, json_option, lang_option, print_json
from ..table_options import print_understood


@click.command()
@click.argument("case", type=FILE, metavar="CASE.toml")
@click.option("-o", "--output", "out", type=FILE, help="Also write the sheet, with plots, as PDF.")
@json_option
@lang_option
def calc(case: Path, out: Path | None, as_json: bool) -> None:
    """Work out the case that the file's `method` names, and print a sheet to check by hand."""
    understood: list[Understood] = []
    data = read_case(case, understood)
    if out and out.suffix.lower() != ".pdf":
        raise InputError(msg("{file}: the sheet is a PDF, so name it *.pdf.", file=str(out)))
    sheet = solve_case(data, str(case))
    if out:
        from ...report.sheet_pdf import write_sheet

        write_sheet(sheet, out)
    print_understood(*understood, err=as_json)
    if as_json:
        print_json(sheet_json(data, sheet))
        return
    from ..sheet_text import page_width, sheet_lines

    click.echo("\n".join(sheet_lines(sheet, page_width())))
    if out:
        click.echo("\n" + tr("The sheet is in {file}.", file=str(out)))
