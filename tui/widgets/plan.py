"""The site from above, north up, and the count of piles by status."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from textual.geometry import Region

from ...control.progress import NAME, UNDONE, Progress, Shown, shown
from ...i18n import number, tr
from ...i18n.units import convert, symbol
from ...report.pdf.drawing import round_step
from ...store.jobfile import Extent, PileSummary
from ..themes import BOLD, FAINT, INFO, Ink
from .canvas import Canvas
from .status import INK, SHAPE

# Where piles share a cell, the later status here is the one seen.
ORDER: tuple[Shown, ...] = (
    "accepted",
    "accepted-by-concession",
    "awaiting",
    "planned",
    "working",
    "interrupted",
    "referred",
    "rejected",
)
NAMED_UP_TO = 60


@dataclass(frozen=True)
class Plan:
    piles: Sequence[PileSummary]
    window: Extent | None
    chosen: PileSummary | None
    rig_m: tuple[float, float] | None
    working: str | None
    touch: Callable[[str], object] = field(compare=False)


def paint_plan(canvas: Canvas, plan: Plan) -> None:
    if not plan.window:
        canvas.centre(canvas.height // 2, tr("The piles have no coordinates."), FAINT)
        return
    west_m, south_m, east_m, north_m = plan.window
    columns, rows = canvas.width - 9, canvas.height - 4
    if columns < 1 or rows < 1:
        return
    # A cell is about twice as tall as it is wide.
    cell_m = max((east_m - west_m) / columns, (north_m - south_m) / rows / 2, 0.1)

    def cell(x_m: float, y_m: float) -> tuple[int, int]:
        x = 3 + columns / 2 + (x_m - (west_m + east_m) / 2) / cell_m
        return round(x), round(1 + rows / 2 - (y_m - (south_m + north_m) / 2) / cell_m / 2)

    def status(pile: PileSummary) -> Shown:
        return "working" if pile.pile == plan.working else shown(pile)

    piles = sorted(plan.piles, key=lambda pile: ORDER.index(status(pile)))
    placed = {
        cell(pile.x_m, pile.y_m): pile
        for pile in (*piles, *filter(None, [plan.chosen]))
        if pile.x_m is not None and pile.y_m is not None
    }
    for (x, y), pile in placed.items():
        canvas.over(x, y, SHAPE[status(pile)], INK[status(pile)].colour, True)
        canvas.target(Region(x - 2, y - 1, 5, 3), partial(plan.touch, pile.pile))
    for (x, y), pile in placed.items():
        canvas.target(Region(x, y, 1, 1), partial(plan.touch, pile.pile))
        if not 0 <= y < canvas.height or not 1 <= x < canvas.width - 1:
            continue
        room = canvas.chars[y][x + 1 : x + len(pile.pile) + 3]
        if len(placed) <= NAMED_UP_TO and room == [" "] * (len(pile.pile) + 2):
            canvas.text(x + 2, y, pile.pile, BOLD if pile == plan.chosen else FAINT)
        if pile == plan.chosen:
            canvas.text(x - 1, y, f" {SHAPE[status(pile)]} ", INFO)
    if plan.rig_m:
        x, y = cell(*plan.rig_m)
        canvas.over(x, y, "✛", "info", True)
    per_cell = convert(cell_m, "m", canvas.units)
    length = round_step(5 * per_cell)
    scale = f"├{'─' * (round(length / per_cell) - 1)}┤ {number(length)} {symbol('m', canvas.units)}"
    canvas.text(1, canvas.height - 1, scale, FAINT)
    canvas.right(canvas.height - 1, tr("north ↑") + " ", FAINT)


def paint_progress(canvas: Canvas, progress: Progress) -> None:
    counts, total = progress.counts, progress.counts.total()
    text = tr(
        "{done} of {total} done, {today} today",
        done=progress.done,
        total=total,
        today=progress.today,
    )
    x = start = canvas.text(1, 0, text, BOLD) + 2
    width, so_far = canvas.width - start - 1, 0
    canvas.fill(Ink("text", "panel"), Region(start, 0, max(width, 0), 1))
    for status in ORDER:
        if status not in UNDONE and counts[status]:
            so_far += counts[status]
            x = canvas.text(x, 0, "█" * (start + width * so_far // total - x), INK[status])
    present = [status for status in ORDER if counts[status]]
    parts = [f"{SHAPE[status]} {NAME[status]}: {counts[status]}" for status in present]
    if len("  ".join(parts)) > canvas.width - 2:
        parts = [f"{SHAPE[status]} {counts[status]}" for status in present]
    x = 1
    for status, part in zip(present, parts, strict=True):
        x = canvas.text(x, 1, part, INK[status]) + 2
