"""The options of every command that reads a table, and printing what was understood."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from ..i18n import Msg, tr
from ..intake.tables.understood import TableOptions, Understood


def _pairs(_ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    pairs = {key.strip(): value for key, _, value in (text.partition("=") for text in given)}
    if not all(pairs.values()) or len(pairs) < len(given):
        raise click.BadParameter(tr("Write {form}, once for each key.", form=param.metavar))
    return pairs


_OPTIONS = (
    click.option(
        "--column",
        multiple=True,
        callback=_pairs,
        metavar="KEY=HEADER",
        help="Read KEY from the column with this header or number, in the column's own unit.",
    ),
    click.option(
        "--unit",
        multiple=True,
        callback=_pairs,
        metavar="KEY=UNIT",
        help="The unit of KEY's column.",
    ),
    click.option("--ignore", multiple=True, metavar="HEADER", help="Leave this column out."),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet, by name or number."),
    click.option("--encoding", metavar="NAME", help="The text's encoding, such as cp1251."),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark."),
    click.option(
        "--dates", type=click.Choice(["day-first", "month-first"]), help="How 01/02/2026 reads."
    ),
)
dry_run_option = click.option(
    "--dry-run", is_flag=True, help="Print what was understood, and write nothing."
)


def table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options, and hands them to the command as one `options: TableOptions`."""

    @wraps(command)
    def gathered(**given: Any) -> None:
        options = TableOptions(**{name: given.pop(name) for name in TableOptions.model_fields})
        command(options=options, **given)

    decorated: Callable[..., None] = gathered
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated


def print_understood(*files: Understood, err: bool = False) -> None:
    """Warnings go to standard error. With `err` so does the rest, as when printing JSON."""
    for understood in files:
        if report := str(understood):
            click.echo(report, err=err)
        print_warnings(*understood.warnings)


def print_warnings(*warnings: Msg) -> None:
    for warning in warnings:
        click.echo(tr("Warning: {text}", text=warning), err=True)
