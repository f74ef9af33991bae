"""`pilelog load-test`: add a static load test to a job."""

from collections.abc import Iterator
from operator import attrgetter
from pathlib import Path
from typing import Any

import click

from ...calc.foundation import DIRECTIONS
from ...calc.vertical.load_test_sheet import stopped_short
from ...control.planning.plans import too_few_tests
from ...i18n import InputError, Msg, msg, tr
from ...intake.load_tests import read_curve
from ...intake.mistakes import suggestion
from ...intake.tables.understood import TableOptions
from ...intake.toml_files import validate
from ...job.design import Design, PileSpec, ScheduledPile, SiteTest
from ...job.entries import Entry, LoadTest
from ...job.standing import Standing
from ...judging import site_tests
from ...store.jobfile import JobFile
from ..options import FILE, by_option, job_argument, json_option, lang_option, print_json
from ..progress import progress_bar
from ..table_options import print_understood, print_warnings, table_options
from ..verdict import changed, print_changed

_subject = attrgetter("pile", "type", "direction")


@click.command("load-test")
@job_argument
@click.argument("table", type=FILE)
@click.option("--name", required=True, help="The test's name. The same name again supersedes it.")
@click.option("--direction", required=True, type=click.Choice(DIRECTIONS))
@click.option("--pile", metavar="ID", help="A finished pile, whose record gives the next five.")
@click.option("--type", metavar="NAME", help="The pile type, if the design has several.")
@click.option("--borehole", metavar="NAME", help="Use the test only for this borehole's piles.")
@click.option("--whole-site", is_flag=True, help="Use the test for the piles of every borehole.")
@click.option("--depth-m", type=float, help="The depth of the test pile's tip.")
@click.option("--final-torque-nm", type=float, help="The test pile's final torque, for Kt.")
@click.option("--predrill-depth-m", type=float, help="How deep the test pile was pre-drilled.")
@click.option("--settlement-limit-mm", type=float, help="The structure's. Needed in compression.")
@click.option("--soaked", is_flag=True, help="The soil was soaked for the test.")
@click.option("--pulled-out", is_flag=True, help="The pile never came to rest at the last load.")
@table_options
@by_option
@json_option
@lang_option
def load_test(
    job: Path,
    table: Path,
    pile: str | None,
    whole_site: bool,
    options: TableOptions,
    author: str,
    as_json: bool,
    **given: Any,
) -> None:
    """Add a static load test from a table of load and movement. The piles are judged by it."""
    if whole_site and given["borehole"]:
        raise InputError(msg("Give --borehole or --whole-site, not both."))
    curve, understood = read_curve(table, options, given["name"], pile)
    with JobFile.open(job) as file:
        design, tested = file.design(), file.standing(pile) if pile else None
        keys = _recorded(tested) | {key: value for key, value in given.items() if value is not None}
        test = validate(SiteTest, _completed(keys, design, whole_site) | curve, str(table))
        print_understood(understood, err=as_json)
        earlier, marks = file.site_tests(), tested.marks if tested else ()
        before, entry = file.statuses(), Entry(author=author, body=LoadTest(test=test), marks=marks)
        with progress_bar(tr("Judging the piles")) as tell:
            file.add_entries([entry], tell)
        tests, changes = file.site_tests(), changed(before, file)
        print_warnings(*_namesakes(test, earlier, tests))
        warnings = too_few_tests(sum(file.counts().values()), tests)

    pile_type = design.pile_types[test.type]
    row = ScheduledPile(pile=test.name, type=test.type, borehole=test.borehole)
    alike = site_tests.relevant(PileSpec(row, design, tests=tuple(tests)), test.direction)
    found = site_tests.ultimate_of(test, pile_type)
    capacity_kn = site_tests.capacity_kn(alike, pile_type, test.direction)
    kt_per_m = site_tests.site_kt_per_m(alike, pile_type)
    print_warnings(*([stopped_short(test.name)] if found.lower_bound else []), *warnings)
    if as_json:
        print_json(
            {
                "name": test.name,
                "ultimate_kn": found.load_kn,
                "lower_bound": found.lower_bound,
                "tests": len(alike),
                "capacity_kn": capacity_kn,
                "kt_per_m": kt_per_m,
                "enough_tests": not warnings,
                "judged_differently": [{"pile": p, "was": a, "now": b} for p, a, b in changes],
            }
        )
        return
    click.echo(
        tr("Added {name}: it carries at least {load:.1f} kN.", name=test.name, load=found.load_kn)
        if found.lower_bound
        else tr("Added {name}: ultimate load {load:.1f} kN.", name=test.name, load=found.load_kn)
    )
    click.echo(
        tr(
            "Like tests on {type}: {count}. Static capacity {capacity:.1f} kN, Kt {kt:.1f} /m.",
            type=test.type,
            count=len(alike),
            capacity=capacity_kn,
            kt=kt_per_m,
        )
    )
    if any(site_tests.is_proof(other, pile_type) for other in alike):
        click.echo(tr("These figures count proof tests, which are used only where they help."))
    print_changed(changes)


def _namesakes(test: SiteTest, before: list[SiteTest], after: list[SiteTest]) -> Iterator[Msg]:
    """A name may have been used twice by mistake."""
    for old in before:
        if old.name != test.name or _subject(old) == _subject(test):
            continue
        if old in after:
            yield msg("Pile {pile} has a test of this name too. Both count.", pile=old.pile)
        else:
            yield msg(
                "This takes the place of another test named {name}, on another pile or in the "
                "other direction. If both were made, add that one again under a name of its own.",
                name=old.name,
            )


def _recorded(standing: Standing | None) -> dict[str, Any]:
    if not standing:
        return {}
    if not standing.latest:
        raise InputError(
            msg(
                "{pile} has no finished record. Give --depth-m and --final-torque-nm instead.",
                pile=standing.row.pile,
            )
        )
    row, measured = standing.row, standing.measured
    return {
        "pile": row.pile,
        "type": row.type,
        "borehole": row.borehole,
        "depth_m": measured.depth_m,
        "final_torque_nm": measured.final_torque_nm or None,
        "predrill_depth_m": row.predrill_depth_m,
    }


def _completed(keys: dict[str, Any], design: Design, whole_site: bool) -> dict[str, Any]:
    """With the pile type filled in, and every name checked."""
    if len(design.pile_types) == 1:
        keys = {"type": next(iter(design.pile_types))} | keys
    needed = ["type", "depth_m"] + ["settlement_limit_mm"] * (keys["direction"] == "compression")
    problems = [
        msg("This test needs --{option}.", option=key.replace("_", "-"))
        for key in needed
        if keys.get(key) is None
    ]
    if whole_site:
        keys = keys | {"borehole": None}
    elif len(design.boreholes) > 1 and keys.get("borehole") is None:
        problems.append(
            msg(
                "The design has several boreholes. Name the test pile's with --borehole, or give "
                "--whole-site if the test stands for the ground at all of them."
            )
        )
    for key, names in (("type", design.pile_types), ("borehole", design.boreholes)):
        if (name := keys.get(key)) is not None and name not in names:
            cure = suggestion(name, names)
            problems.append(
                msg(
                    "--{option}: the design has no {name}. {cure}", option=key, name=name, cure=cure
                )
            )
    if problems:
        raise InputError(*problems)
    return keys | {"tested_pile": design.pile_types[keys["type"]]}
