"""`pilelog plan`: what each scheduled pile must reach, before any is driven."""

from collections import defaultdict
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

import click

from ...calc.piles.pile import Pile
from ...calc.sheets.sheet import Table
from ...calc.steel.torsion import torque_limit_nm
from ...control.planning.foresight import Foresight, Prospects, likely_warnings
from ...control.planning.plans import Plan, lightest_types, plan_warnings, plans
from ...device.rigfile.machines import suitable
from ...i18n import tr
from ...i18n.messages import UNKNOWN
from ...i18n.units import figure
from ...store.jobfile import JobFile
from ..options import FILE, job_argument, json_option, lang_option, print_json
from ..progress import progress_bar
from ..sheet_text import page_width, table_lines
from ..table_options import print_warnings

ROWS_AT_ONCE = 50  # then the headings come again
MOST_NAMED = 100  # a type's largest group is only counted, if it has more piles


class Row(NamedTuple):
    plan: Plan
    likely: Prospects
    lightest: str | None


@click.command()
@job_argument
@click.option("--rig", type=FILE, help="A rig file, to foresee its limit too.")
@click.option("--lightest", is_flag=True, help="Name the lightest pile type that would pass.")
@json_option
@lang_option
def plan(job: Path, rig: Path | None, lightest: bool, as_json: bool) -> None:
    """Give each pile's least depth, torque to aim for and rigs, and name any that cannot pass."""
    rig_file = None
    if rig:
        from ...intake.load import load_rig  # the readers of tables are slow to import

        rig_file = load_rig(rig)
    found: list[Row] = []
    with JobFile.open(job, readonly=True) as file, progress_bar(tr("Planning")) as progress:
        design, schedule, tests = file.design(), file.schedule(), file.site_tests()
        foresight = Foresight(file, design, rig_file)
        names = lightest_types(design, schedule, tests) if lightest else repeat(None)
        for planned, name in zip(plans(design, schedule, tests), names, strict=False):
            found.append(Row(planned, foresight.of(planned), name))
            if progress and len(found) % 100 == 0:
                progress(len(found), len(schedule))
    if as_json:
        types = {name: _type_json(pile) for name, pile in design.pile_types.items()}
        print_json([_as_json(row, types[row.plan.spec.row.type], lightest) for row in found])
    else:
        _print_types(found, lightest)
    likely = likely_warnings((row.plan, row.likely) for row in found)
    print_warnings(*plan_warnings(design, schedule, tests, [row.plan for row in found]), *likely)


def _rigs(pile: Pile) -> list[str]:
    return suitable(pile.diameter_mm, pile.length_m) if pile.kind == "ground-screw" else []


def _type_json(pile: Pile) -> dict[str, object]:
    return {"torque_limit_nm": torque_limit_nm(pile), "rigs": _rigs(pile)}


def _as_json(found: Row, of_type: dict[str, object], lightest: bool) -> dict[str, object]:
    planned, row = found.plan, found.plan.spec.row
    return {
        "pile": row.pile,
        "type": row.type,
        "design_depth_m": row.depth_m,
        "least_depth_m": planned.least_depth_m,
        "target_depth_m": planned.outlook.depth_m,
        "target_torque_nm": planned.outlook.torque_nm,
        **of_type,
        "never_passes": list(map(str, planned.never_passes)),
        "likely": [{"code": code, "text": str(text)} for code, text in found.likely],
        **({"lightest_type": found.lightest} if lightest else {}),
    }


def _print_types(found: list[Row], lightest: bool) -> None:
    """A table for each pile type, in which piles with the same figures share a row."""
    by_type: dict[str, list[Row]] = defaultdict(list)
    for row in found:
        by_type[row.plan.spec.row.type].append(row)
    headings = (
        tr("Piles"),
        tr("Design depth, m"),
        tr("Least depth, m"),
        tr("Aim for, m"),
        tr("Aim for, N·m"),
        tr("Can pass"),
        *([tr("Lightest type")] if lightest else []),
    )
    for name, alike in by_type.items():
        click.echo(
            tr(
                "{name}: torque limit {limit:.0f} N·m. Rigs that suit it: {rigs}.",
                name=name,
                limit=torque_limit_nm(alike[0].plan.spec.pile),
                rigs=", ".join(_rigs(alike[0].plan.spec.pile)) or tr("none that pilelog knows"),
            )
        )
        piles: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for planned, likely, lighter in alike:
            depths_m = planned.spec.row.depth_m, planned.least_depth_m, planned.outlook.depth_m
            cells = (
                *(figure(depth_m, "m") for depth_m in depths_m),
                figure(planned.outlook.torque_nm, "nm"),
                tr("NEVER") if planned.never_passes else tr("in doubt") if likely else tr("yes"),
                *([lighter or UNKNOWN] if lightest else []),
            )
            piles[cells].append(planned.spec.row.pile)
        most = max(piles, key=lambda cells: len(piles[cells]))
        if (count := len(piles[most])) > MOST_NAMED:
            del piles[most]  # so that it comes last
            rest = tr("The other {n}", n=count) if piles else tr("All {n}", n=count)
            piles[most] = [rest]
        rows = [(", ".join(names), *cells) for cells, names in piles.items()]
        for first in range(0, len(rows), ROWS_AT_ONCE):
            table = Table(headings, rows[first : first + ROWS_AT_ONCE])
            click.echo("\n".join(table_lines(table, page_width())) + "\n")
