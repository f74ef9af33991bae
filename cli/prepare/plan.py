"""`pilelog plan`: what each scheduled pile must reach, before any is driven."""

from collections import defaultdict
from pathlib import Path

import click

from ...calc.sheets.sheet import Table
from ...calc.steel.torsion import torque_limit_nm
from ...control.planning.plans import Plan, plan_warnings, plans
from ...device.rigfile.machines import suitable
from ...i18n import tr
from ...i18n.units import figure
from ...store.jobfile import JobFile
from ..options import job_argument, json_option, lang_option, print_json
from ..progress import progress_bar
from ..sheet_text import page_width, table_lines
from ..table_options import print_warnings

ROWS_AT_ONCE = 50  # then the headings come again


@click.command()
@job_argument
@json_option
@lang_option
def plan(job: Path, as_json: bool) -> None:
    """Give each pile's least depth, torque to aim for and rigs, and name any that cannot pass."""
    with JobFile.open(job, readonly=True) as file:
        design, schedule, tests = file.design(), file.schedule(), file.site_tests()
    found: list[Plan] = []
    with progress_bar(tr("Planning")) as progress:
        for planned in plans(design, schedule, tests):
            found.append(planned)
            if progress and len(found) % 100 == 0:
                progress(len(found), len(schedule))
    if as_json:
        print_json([_as_json(planned) for planned in found])
    else:
        _print_types(found)
    print_warnings(*plan_warnings(design, schedule, tests))


def _rigs(planned: Plan) -> list[str]:
    pile = planned.spec.pile
    return suitable(pile.diameter_mm, pile.length_m) if pile.kind == "ground-screw" else []


def _as_json(planned: Plan) -> dict[str, object]:
    row = planned.spec.row
    return {
        "pile": row.pile,
        "type": row.type,
        "design_depth_m": row.depth_m,
        "least_depth_m": planned.least_depth_m,
        "target_depth_m": planned.targets.depth_m,
        "target_torque_nm": planned.targets.torque_nm,
        "torque_limit_nm": torque_limit_nm(planned.spec.pile),
        "rigs": _rigs(planned),
        "never_passes": list(map(str, planned.never_passes)),
    }


def _print_types(found: list[Plan]) -> None:
    """A table for each pile type, in which piles with the same figures share a row."""
    by_type: dict[str, list[Plan]] = defaultdict(list)
    for planned in found:
        by_type[planned.spec.row.type].append(planned)
    headings = (
        tr("Piles"),
        tr("Design depth, m"),
        tr("Least depth, m"),
        tr("Aim for, m"),
        tr("Aim for, N·m"),
        tr("Can pass"),
    )
    for name, alike in by_type.items():
        click.echo(
            tr(
                "{name}: torque limit {limit:.0f} N·m. Rigs that suit it: {rigs}.",
                name=name,
                limit=torque_limit_nm(alike[0].spec.pile),
                rigs=", ".join(_rigs(alike[0])) or tr("none that pilelog knows"),
            )
        )
        piles: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for planned in alike:
            depths_m = planned.spec.row.depth_m, planned.least_depth_m, planned.targets.depth_m
            cells = (
                *(figure(depth_m, "m") for depth_m in depths_m),
                figure(planned.targets.torque_nm, "nm"),
                tr("NEVER") if planned.never_passes else tr("yes"),
            )
            piles[cells].append(planned.spec.row.pile)
        rows = [(", ".join(names), *cells) for cells, names in piles.items()]
        for first in range(0, len(rows), ROWS_AT_ONCE):
            table = Table(headings, rows[first : first + ROWS_AT_ONCE])
            click.echo("\n".join(table_lines(table, page_width())) + "\n")
