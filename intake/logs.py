"""Another logger's file, or pilelog's own export, as samples."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import get_args

import numpy as np

from ..device.samples import CHANNELS, Block, Floats
from ..i18n import InputError, Msg, msg
from ..job.names import same_name
from ..job.records import Mark
from .inspections import STEPS, add_up_steps
from .tables.clock import is_clock
from .tables.headers import Column, Form
from .tables.reader import read_table
from .tables.table import Table
from .tables.understood import NO_OPTIONS, TableOptions, Tally, Understood
from .vocabulary import DEEPEST_M, PILE, TILT, TORQUE_NAMES

MAX_LOG_ROWS = 10_000_000
MAX_TORQUE_NM = 1e6  # several times what the largest screw-pile heads give
MAX_VALUE = 1e12  # beyond this a number is a logger's code for "no reading", or damage
TORQUE_SOURCES = ("torque_nm", "feed_bar")

LOG = Form(
    (
        Column(
            "time_s",
            "(elapsed)?time|elapsed|времяотначала|время",
            "time",
            "s",
            loosely="t|timestamp|(rx)?date(and)?time|clock(time)?|датаи?время|меткавремени",
        ),
        Column("date", "дата"),
        *STEPS,
        Column(
            "torque_nm",
            f"(installation|install|drive|measured)?({TORQUE_NAMES})|момент",
            "torque",
            "N·m",
            loosely="moment|tq|trq|torq|m|м|t",
            hint="torq|момент",
            most=MAX_TORQUE_NM,
        ),
        Column(
            "feed_bar",
            "feed(pressure)?|(supply|inlet|motor|differential|diff)pressure"
            "|давление(подачи|нагнетания|навходе)|перепаддавления",
            "pressure",
            "bar",
            loosely="(hydraulic)?pressure|давление",
        ),
        Column(
            "return_bar",
            "return(pressure)?|(back|outlet)pressure|давление(слива|насливе|навыходе)",
            "pressure",
            "bar",
            hint="return|слив",
        ),
        Column(
            "rpm",
            "rpm|rotation(al)?speed|(частота|скорость)вращения|обмин",
            "speed",
            "rpm",
            loosely="rsp|speed|rotation|n|обороты|скорость|вращение",
            implied=True,
        ),
        Column(
            "turns",
            "turns|revolutions|revs|rotations|(число|количество|колво)оборотов|обороты",
            "turns",
            "turns",
            implied=True,
        ),
        Column(
            "depth_m",
            "(tip|pile)?depth|penetration|глубина(погружения)?|погружение",
            "length",
            "m",
            loosely="(depth)?to|(глубина)?до",
            hint="depth|глубин",
            most=DEEPEST_M,
            spans=True,
        ),
        Column("travel_m", "travel|stroke|ход", "length", "m"),
        Column(
            "crowd_kn",
            "crowd(force)?|(feed|down|axial)force|thrust|усилие(подачи|вдавливания)|пригруз"
            "|осевоеусилие",
            "force",
            "kN",
            hint="crowd|thrust",
        ),
        TILT,
        replace(PILE, loosely=""),
        Column("marks", "marks"),
    ),
    needs=(TORQUE_SOURCES,),
    max_rows=MAX_LOG_ROWS,
    is_log=True,
)


@dataclass(frozen=True)
class Log:
    """`time_s`, where the log has it, is finite and never decreases. Any other value may be NaN."""

    block: Block
    understood: Understood
    marks: tuple[Mark, ...]  # what a pilelog export says of itself
    unreadable_rows: int  # rows, kept as NaN, whose torque is blank or unreadable
    started_at: datetime | None  # if the log has dates; without a zone unless it gives one

    @property
    def warnings(self) -> list[Msg]:
        return self.understood.warnings


def read_log(path: Path, options: TableOptions = NO_OPTIONS, pile: str | None = None) -> Log:
    """`pile` picks the rows of a log that holds several piles. Pressure is left as pressure."""
    table = read_table(path, LOG, options)
    if "date" in table and "time_s" not in table and is_clock(table.texts["date"][:100]):
        table = read_table(path, LOG, options.reading("time_s", table.header("date")))
    _pick_pile(table, pile)
    for key, values in table.numbers.items():
        for i in np.flatnonzero(np.abs(values) > MAX_VALUE).tolist():
            table.unreadable.setdefault(key, Tally()).add(int(table.rows[i]))
            values[i] = np.nan
    source = _torque_source(table)
    if table.extreme_rows:
        _drop_extremes(table, source)
    _drop_footer(table)
    unreadable_rows = _report_gaps(table, source)
    add_up_steps(table)
    if "time_s" in table.numbers:
        _order_time(table)
    else:
        table.leave_out("date")
    if not np.isnan(table.numbers.get("depth_m", np.nan)).all():
        _depth_downwards(table)
    _doubt_turns(table)
    if source == "torque_nm":
        _doubt_torque(table)
    said = {word for text in table.names("marks") for word in re.findall(r"\w+", text)}
    marks = tuple(mark for mark in get_args(Mark) if mark in said)
    block = Block.of({name: table.numbers[name] for name in CHANNELS if name in table.numbers})
    return Log(block, table.understood, marks, unreadable_rows, table.started_at)


def _pick_pile(table: Table, pile: str | None) -> None:
    names = table.names("pile")
    chosen = same_name(pile, names) if pile else None
    if len(names) > 1 and chosen:
        table.keep_named("pile", chosen)
        table.started_at = table.started_at if chosen == names[0] else None
    elif len(names) > 1:
        problem = msg(
            "The log holds several piles ({names}). Name one of them with --pile.",
            names=", ".join(names[:20]),
        )
        raise InputError(table.at(0, "pile", problem))
    elif names and pile and not chosen:
        warning = msg("The log is of “{named}”, not “{pile}”.", named=names[0], pile=pile)
        table.warn(warning, key="pile")


def _torque_source(table: Table) -> str:
    """An empty column of time or torque is left out, so that another way can be found."""
    empty = [key for key, values in table.numbers.items() if np.isnan(values).all()]
    problem = msg("It holds no number. Check the file, --column and --decimal.")
    sources = [key for key in TORQUE_SOURCES if key in table]
    if set(sources) <= set(empty):
        raise InputError(table.at(0, sources[0], problem))
    for key in empty:
        table.warn(problem, key=key)
        table.unreadable.pop(key, None)
        if key in ("time_s", *TORQUE_SOURCES):
            table.leave_out(key)
    return next(key for key in sources if key in table)


def _drop_extremes(table: Table, source: str) -> None:
    """A "Max" row is no sample. But it stays if it tells of a peak that the samples missed."""
    extreme = np.isin(table.rows, list(table.extreme_rows))
    size = np.abs(table.numbers[source])
    table.keep(~extreme | (size > np.nanmax(size[~extreme], initial=-1)), "total")


def _drop_footer(table: Table) -> None:
    """Text after the last figures is a footer, as long as there is more than torque to go by."""
    valued = np.any([~np.isnan(values) for values in table.numbers.values()], axis=0)
    last_row = max(table.last_figures_row, int(table.rows[valued][-1]))
    if last_row < table.rows[-1] and len(table.numbers) > 1:
        table.keep(table.rows <= last_row, "note")
        table.unreadable = {k: t for k, t in table.unreadable.items() if t.first[0] <= last_row}


def _report_gaps(table: Table, source: str) -> int:
    for key, rows in table.unreadable.items():
        if key != source:
            warning = msg(
                "Cells that are not numbers are taken as unknown: {count} (row {rows}).",
                count=rows.count,
                rows=str(rows),
            )
            table.warn(warning, key=key)
    missing = Tally.of(table.rows[np.isnan(table.numbers[source])].tolist())
    if missing.count:
        warning = msg(
            "Rows with no readable value are kept as gaps, and the peak torque may have been in "
            "one: {count} (row {rows}).",
            count=missing.count,
            rows=str(missing),
        )
        table.warn(warning, key=source)
    return missing.count


def _order_time(table: Table) -> None:
    time_s = table.numbers["time_s"]
    known = np.flatnonzero(~np.isnan(time_s))
    if len(known) < len(time_s):
        time_s = table.numbers["time_s"] = np.interp(np.arange(len(time_s)), known, time_s[known])
    steps = np.diff(time_s)
    back = steps < 0
    if back.sum() > 1 and not (steps > 0).any():
        table.numbers = {key: values[::-1] for key, values in table.numbers.items()}
        table.numbers["time_s"] = time_s[::-1] - time_s[-1]
        table.rows = table.rows[::-1]
        if table.started_at:
            table.started_at += timedelta(seconds=time_s[-1] - time_s[0])
        table.warn(msg("The newest row comes first, so the rows were read from the bottom up."))
    elif back.any():
        time_s[1:] -= np.cumsum(np.minimum(steps, 0))
        np.maximum.accumulate(time_s, out=time_s)  # against rounding
        warning = msg(
            "Time steps back at row {rows}. The rows were kept in their order, with no time "
            "passing there. Check that the log is of one pile, and was not sorted.",
            rows=str(Tally.of(table.rows[1:][back].tolist())),
        )
        table.warn(warning, key="time_s")


def _depth_downwards(table: Table) -> None:
    """A tip that starts above the ground also has a negative depth, but then it grows."""
    depth_m = table.numbers["depth_m"]
    low, high = int(np.nanargmin(depth_m)), int(np.nanargmax(depth_m))
    if -depth_m[low] > max(depth_m[high], 0.1) and low >= high:
        table.numbers["depth_m"] = 0 - depth_m
        table.warn(msg("Depth is negative downwards, so its sign was changed."), key="depth_m")


def _doubt_turns(table: Table) -> None:
    """ "Обороты" is as often the speed as the count."""
    turns = table.numbers.get("turns", np.empty(0))
    steps = np.diff(turns[~np.isnan(turns)])
    if len(steps) > 10 and abs(steps.sum()) < 0.5 * np.abs(steps).sum():
        warning = msg(
            "It goes up and down, unlike a running count of turns. If it is the speed, give "
            "--column rpm=HEADER."
        )
        table.warn(warning, key="turns")


def _doubt_torque(table: Table) -> None:
    torque_nm = table.numbers["torque_nm"]
    size_nm: Floats = np.nan_to_num(np.abs(torque_nm))
    peak = int(size_nm.argmax())
    held_nm = float(np.minimum(size_nm[1:], size_nm[:-1]).max(initial=0))
    lone = len(size_nm) > 10 and size_nm[peak] > max(5 * held_nm, 100)
    if lone or size_nm[peak] > MAX_TORQUE_NM:
        warning = (
            msg(
                "The torque is implausible: it leaps to {peak:.0f} N·m in lone samples, yet never "
                "holds more than {held:.0f} N·m for two in a row. Check the sensor.",
                peak=float(size_nm[peak]),
                held=held_nm,
            )
            if lone
            else msg(
                "The torque is implausible: no rig gives {peak:.0f} N·m. Check the unit.",
                peak=float(size_nm[peak]),
            )
        )
        table.warn(warning, int(table.rows[peak]), "torque_nm")
    if np.count_nonzero(torque_nm < 0) > 0.9 * len(torque_nm):
        warning = msg(
            "Nearly all the torque is negative, which means unscrewing. If this logger has the "
            "opposite sign, change it in the file."
        )
        table.warn(warning, key="torque_nm")
