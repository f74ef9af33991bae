"""Setting a job up, and changing it: `starter`, `init` and `revise`."""

from pathlib import Path

import click

from ...control.planning.plans import plan_warnings
from ...i18n import InputError, msg, tr
from ...intake.load import load_design, load_schedule
from ...intake.schedules import fitted
from ...intake.starters import write_starters
from ...intake.tables.understood import TableOptions, Understood
from ...job.design import Design, ScheduledPile
from ...store.jobfile import JobFile, refuse_existing
from ..options import FILE, OnePath, job_argument, lang_option
from ..progress import progress_bar
from ..table_options import dry_run_option, print_understood, print_warnings, table_options
from ..verdict import changed, echo, print_changed


@click.command()
@click.argument("folder", type=OnePath(file_okay=False, path_type=Path), default=".")
@lang_option
def starter(folder: Path) -> None:
    """Write a commented design, schedule and rig file to begin from."""
    design, schedule, rig = map(str, write_starters(folder))
    echo(
        tr(
            "Wrote {design}, {schedule} and {rig}. Their figures are made up: put in your own, "
            "then run:",
            design=design,
            schedule=schedule,
            rig=rig,
        )
    )
    echo(f'  pilelog init job.db --design "{design}" --schedule "{schedule}"')


@click.command()
@job_argument
@click.option("--design", type=FILE, required=True, help="Pile types, soil and criteria (TOML).")
@click.option("--schedule", type=FILE, required=True, help="The table of piles.")
@table_options
@dry_run_option
@lang_option
def init(job: Path, design: Path, schedule: Path, options: TableOptions, dry_run: bool) -> None:
    """Make a job file from a design and a schedule. Never overwrites one."""
    refuse_existing(job)
    checked = _design(design)
    rows = _schedule(schedule, checked, options)
    print_warnings(*plan_warnings(checked, rows))
    if dry_run:
        echo(tr("Dry run: nothing was written."))
        return
    JobFile.create(job, checked, rows).close()
    echo(tr("Made {job}. Piles: {count}.", job=str(job), count=len(rows)))


@click.command()
@job_argument
@click.option("--design", type=FILE, help="The new design.")
@click.option("--schedule", type=FILE, help="The new schedule, whole.")
@table_options
@dry_run_option
@lang_option
def revise(
    job: Path, design: Path | None, schedule: Path | None, options: TableOptions, dry_run: bool
) -> None:
    """Change the design or the schedule in mid-job. Finished piles are judged afresh."""
    if not design and not schedule:
        raise InputError(msg("Give --design, --schedule or both."))
    with JobFile.trial(job) if dry_run else JobFile.open(job) as file:
        old_design, old_rows = file.design(), file.schedule()
        new_design = _design(design) if design else old_design
        rows = (
            _schedule(schedule, new_design, options) if schedule else fitted(old_rows, new_design)
        )
        if file.is_present(new_design, rows):
            echo(tr("Nothing differs from the job's present design and schedule."))
            return
        _print_changes(old_rows, rows)
        print_warnings(*plan_warnings(new_design, rows, file.site_tests()))
        before = file.statuses()
        with progress_bar(tr("Judging the piles")) as tell:
            file.revise(new_design, rows, tell)
        print_changed(changed(before, file))
    echo(tr("Dry run: nothing was written.") if dry_run else tr("Revised {job}.", job=str(job)))


def _design(path: Path) -> Design:
    understood: list[Understood] = []
    design = load_design(path, understood)
    echo(
        tr(
            "{file}: job “{name}”; pile types: {types}; boreholes: {boreholes}",
            file=str(path),
            name=design.job.name,
            types=", ".join(design.pile_types),
            boreholes=", ".join(design.boreholes) or "—",
        )
    )
    print_understood(*understood)
    return design


def _schedule(path: Path, design: Design, options: TableOptions) -> list[ScheduledPile]:
    with progress_bar(tr("Reading {file}", file=str(path))):
        schedule = load_schedule(path, design, options)
    print_understood(schedule.understood)
    return schedule.rows


def _print_changes(old_rows: list[ScheduledPile], rows: list[ScheduledPile]) -> None:
    old, new = ({row.pile: row for row in part} for part in (old_rows, rows))
    for title, piles in (
        (tr("Piles added"), [pile for pile in new if pile not in old]),
        (tr("Piles changed"), [pile for pile in new if old.get(pile, new[pile]) != new[pile]]),
        (tr("Piles dropped (any records stay)"), [pile for pile in old if pile not in new]),
    ):
        if piles:
            echo(f"{title}: {len(piles)} ({', '.join(piles[:20])}{', …' if piles[20:] else ''})")
