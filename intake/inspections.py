"""An inspector's table: a row at each foot or half metre, whose turns and time may be that
step's own."""

import numpy as np

from ..i18n import msg
from .tables.headers import Column
from .tables.table import Table

LEAST_STEP_M = 0.1  # loggers sample closer than this
_FOOT_M = 0.3048
_TURNS = "(turns|revolutions|revs?|rotations|(число|количество|колво)?оборот(ов|ы))"
_STEP = "((per|each|this)(reading|step|interval|increment)|(за|на)(интервал|шаг|отсчет))"
STEPS = (
    Column(
        "turns_per_ft", f"{_TURNS}(per)?(ft|foot)|{_TURNS}нафут", "turns", "turns", implied=True
    ),
    Column(
        "turns_per_m", f"{_TURNS}(per|на)?1?(m|met(re|er)|м|метр)", "turns", "turns", implied=True
    ),
    Column("step_turns", f"{_TURNS}{_STEP}|stepturns", "turns", "turns", implied=True),
    Column("step_time_s", f"(time|время){_STEP}|steptime", "time", "s"),
)


def add_up_steps(table: Table) -> None:
    """Each step's turns and time become running counts. Columns that only seem to be such go."""
    depth_m = table.numbers.get("depth_m", np.full(len(table.rows), np.nan))
    steps_m = np.diff(np.abs(depth_m), prepend=0)
    if len(steps_m) > 3 and (steps_m[1:] >= LEAST_STEP_M).all():
        _drop_unless_running(table, "turns", "step_turns")
        _drop_unless_running(table, "time_s", "step_time_s")
    for key, whole, factor in (
        ("step_turns", "turns", 1),
        ("turns_per_ft", "turns", steps_m / _FOOT_M),
        ("turns_per_m", "turns", steps_m),
        ("step_time_s", "time_s", 1),
    ):
        if key in table and whole not in table:
            steps = table.numbers.pop(key) * factor
            steps[0] = np.nan_to_num(steps[0])  # at the ground there is no step yet
            table.numbers[whole] = np.cumsum(steps)  # unknown from the first blank on
            table.understood.columns[whole] = table.understood.columns.pop(key)
            note = msg("“{header}” was added up from row to row", header=table.header(whole))
            table.understood.notes.append(note)
        table.leave_out(key)


def _drop_unless_running(table: Table, key: str, step_key: str) -> None:
    """The pile goes down at every row, so a running count goes up at nearly every one."""
    values = table.numbers.get(key, np.empty(0))
    steps = np.diff(values[~np.isnan(values)])
    # A clock read to the minute may stand still, but never runs back.
    odd = steps < 0 if key == "time_s" else steps <= 0
    if np.count_nonzero(odd) > max(1, len(steps) / 4):
        warning = msg(
            "It is not a running count, so it was not read. If it is each step's own, give "
            '--column {key}="{header}".',
            key=step_key,
            header=table.header(key),
        )
        table.warn(warning, key=key)
        table.leave_out(key)
