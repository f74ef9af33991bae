"""The day's work, from the job file, so that quitting does not reset it."""

from collections.abc import Sequence
from datetime import timedelta

from ...control.progress import NAME, UNDONE, Shown
from ...i18n import number, tr
from ...i18n.units import Units, quantity
from ...job.labels import MARK
from ...job.records import now
from ...store.derived.production import Shift
from ..frames.dialogs import Reading
from ..host import Host
from ..themes import BOLD, FAINT, PLAIN
from ..widgets.canvas import Line
from ..widgets.status import INK, SHAPE
from .summary import GAP

DAYS_BACK = 7
OPEN: tuple[Shown, ...] = ("rejected", "referred", "awaiting", *UNDONE)


def show_today(app: Host) -> None:
    if not (cab := app.cab):
        return
    today, units, counts = now().date(), app.settings.units, cab.progress.counts
    shifts = cab.job.production(today)
    lines: list[Line] = [(_totals(shifts, units), BOLD)]
    lines += [(f"· {_shift(shift, units)}", PLAIN) for shift in shifts]
    if left := [status for status in OPEN if counts[status]]:
        lines += [GAP, (tr("Still open in the whole job"), BOLD)]
        lines += [(f"{SHAPE[each]} {NAME[each]}: {counts[each]}", INK[each]) for each in left]
    days = (today - timedelta(days=n) for n in range(1, DAYS_BACK + 1))
    if before := [(day, worked) for day in days if (worked := cab.job.production(day))]:
        lines += [GAP, (tr("The week before"), BOLD)]
        lines += [(f"{day}   {_totals(worked, units)}", FAINT) for day, worked in before]
    app.push_screen(Reading(f"{tr('Today')}, {today}", lines))


def _totals(shifts: Sequence[Shift], units: Units) -> str:
    length = quantity(sum(shift.metres for shift in shifts), "m", units)
    return tr("Piles: {piles}, {length} in all", piles=sum(s.piles for s in shifts), length=length)


def _shift(shift: Shift, units: Units) -> str:
    who = (shift.rig, shift.operator, str(MARK["simulated"]) * shift.simulated)
    parts = [", ".join(filter(None, who)), _totals([shift], units)]
    if shift.piles_per_hour:
        parts.append(f"{tr('Piles an hour')}: {number(shift.piles_per_hour, '.1f')}")
    return ". ".join(filter(None, parts))
