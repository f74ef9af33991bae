"""How much was installed, by day, rig and operator."""

from datetime import date
from typing import NamedTuple

from sqlite_utils import Database

# A pile ends with its log, since it may be imported or closed days later. Imported logs that bear
# no date all begin at once, so the hours are never fewer than the logs' own.
SHIFTS = """
SELECT day, rig_name, operator, count(*), total(depth_m), count(took_s),
    max(max(began_s + took_s) - min(began_s + 0 * took_s), sum(took_s)) / 3600,
    max(instr(marks, 'simulated'))
FROM (
    SELECT day, rig_name, operator, p.depth_m, p.marks, nullif(duration_s, 0) AS took_s,
        0 + strftime('%s', started_at) AS began_s
    FROM pile_list p CROSS JOIN installations ON record = installed WHERE day BETWEEN ? AND ?
)
GROUP BY day, rig_name, operator ORDER BY day, rig_name, operator
"""


class Shift(NamedTuple):
    day: date  # on which its piles were begun, by the rig's clock
    rig: str
    operator: str
    piles: int
    metres: float
    hours: float | None  # from the first logged pile's start to the last one's end
    piles_per_hour: float | None  # of the logged piles: a typed one has no times
    simulated: bool


def shifts(db: Database, only: date | None) -> list[Shift]:
    days = [str(only or date.min), str(only or date.max)]
    return [
        Shift(
            date.fromisoformat(day),
            rig,
            operator,
            piles,
            round(metres, 4),
            hours,
            timed / hours if hours else None,
            bool(simulated),
        )
        for day, rig, operator, piles, metres, timed, hours, simulated in db.execute(SHIFTS, days)
    ]
