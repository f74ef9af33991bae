"""`pilelog survey`: position, head level and lean as built, for one pile or from a table."""

from pathlib import Path

import click

from ...control import amend
from ...i18n import InputError, msg, tr
from ...intake.surveying.axes import Point, is_swapped, swapped
from ...intake.surveying.surveys import located, read_survey, too_coarse
from ...intake.tables.understood import TableOptions
from ...intake.toml_files import validate
from ...job.entries import Survey
from ...store.jobfile import JobFile
from ..options import FILE, by_option, job_argument, lang_option
from ..table_options import dry_run_option, print_understood, print_warnings, table_options
from ..verdict import echo, verdict_text


@click.command()
@job_argument
@click.argument("table", type=FILE, required=False)
@click.option("--pile", help="One pile, in place of a table.")
@click.option("--x-m", type=float, help="East, on the site's grid.")
@click.option("--y-m", type=float, help="North, on the site's grid.")
@click.option("--lat-deg", type=click.FloatRange(-90, 90), help="WGS 84, in place of x and y.")
@click.option("--lon-deg", type=click.FloatRange(-180, 180), help="WGS 84.")
@click.option("--head-level-m", type=float, help="Level of the head.")
@click.option("--tilt-deg", type=float, help="Lean from vertical.")
@by_option
@table_options
@dry_run_option
@lang_option
def survey(
    job: Path,
    table: Path | None,
    pile: str | None,
    author: str,
    options: TableOptions,
    dry_run: bool,
    **figures: float | None,
) -> None:
    """Add surveyed position, head level and lean, and judge them."""
    given = {key: value for key, value in figures.items() if value is not None}
    with JobFile.open(job) as file:
        design, piles = file.design(), file.piles() if table else file.piles(limit=1)
        crs = design.job.crs
        places = ((p.x_m, p.y_m) for p in piles if p.x_m is not None and p.y_m is not None)
        scheduled = next(places, None)
        if table and not (pile or given):
            names = [summary.pile for summary in piles]
            surveys, understood = read_survey(table, options, crs, names, scheduled)
            print_understood(understood)
        elif pile and given and not table:
            surveys = {pile: _typed(pile, given, crs, scheduled)}
        else:
            raise InputError(msg("Give either a table, or --pile with what was surveyed."))
        print_warnings(*too_coarse(surveys, design.criteria))
        with file.writing(keep=not dry_run):  # a dry run meets the same refusals and verdicts
            amend.survey(file, surveys, author)
            verdicts = [verdict_text(file, name) for name in surveys]
    echo("\n".join([*verdicts, *([tr("Dry run: nothing was written.")] if dry_run else [])]))


def _typed(pile: str, given: dict[str, float], crs: str | None, scheduled: Point | None) -> Survey:
    place = given.keys() - {"head_level_m", "tilt_deg"}
    if place not in (set(), {"x_m", "y_m"}, {"lat_deg", "lon_deg"}):
        raise InputError(msg("Give --x-m with --y-m, or --lat-deg with --lon-deg."))
    if "lat_deg" in given:
        given |= located(crs, given.pop("lat_deg"), given.pop("lon_deg"))
    elif place and is_swapped(crs, given["x_m"], given["y_m"], scheduled):
        raise InputError(swapped(crs))
    return validate(Survey, given, pile)
