"""Torque against its limit, depth against its target, speed, and capacity against the load."""

from dataclasses import dataclass

from textual.geometry import Region

from ...control.recording.messages import Snapshot
from ...i18n import tr
from ...i18n.units import figure, symbol
from ...job.design import ScheduledPile
from ...job.labels import CHECK
from ...job.records import Capacity
from ..themes import BOLD, FAINT, PLAIN, Ink
from . import big
from .canvas import Canvas

EIGHTHS = " ▏▎▍▌▋▊▉"


@dataclass(frozen=True)
class Gauges:
    now: Snapshot
    row: ScheduledPile | None


def paint_gauges(canvas: Canvas, gauges: Gauges) -> None:
    now = gauges.now
    loads = _capacity_lines(canvas, now, gauges.row)
    thick = 2 if canvas.height >= 24 else 1
    spare = canvas.height - 1 - 2 * (1 + thick) - len(loads) - 1
    depth_rows = spare * 2 // 5 if spare >= 10 else 0
    y = _torque(canvas, now, spare - depth_rows, thick)
    y = _depth(canvas, now, y + 1, depth_rows, thick)
    canvas.text(1, y, _motion(canvas, now), BOLD)
    for row, (text, ink) in enumerate(loads, y + 1):
        canvas.text(1, row, text, ink)


def _torque(canvas: Canvas, now: Snapshot, digit_rows: int, thick: int) -> int:
    size_nm = abs(now.torque_nm or 0)
    colour = "good"
    if now.stop_level_nm and size_nm >= now.stop_level_nm:
        colour = "bad"
    elif now.warn_level_nm and size_nm >= now.warn_level_nm:
        colour = "warn"
    unit = symbol("nm", canvas.units)
    canvas.text(1, 0, f"{tr('Torque')}, {unit}", BOLD)
    peak = tr("peak {torque}", torque=figure(now.peak_torque_nm, "nm", canvas.units))
    canvas.right(0, peak, FAINT, canvas.width - 1)
    digits = Region(1, 1, canvas.width - 2, digit_rows)
    ink = BOLD if colour == "good" else Ink(colour, bold=True)
    big.number(canvas, digits, figure(now.torque_nm, "nm", canvas.units), ink, 4)
    y = digits.bottom
    if now.target_torque_nm:
        aim = tr("aim {value}", value=figure(now.target_torque_nm, "nm", canvas.units))
        canvas.text(1, y, aim, Ink("info", bold=True))
    limit = tr("limit {torque}", torque=figure(now.limit_nm, "nm", canvas.units))
    canvas.right(y, limit, Ink("bad", bold=True), canvas.width - 1)
    _bar(canvas, y + 1, thick, size_nm, now.limit_nm, now.target_torque_nm, colour)
    return y + thick


def _depth(canvas: Canvas, now: Snapshot, y: int, digit_rows: int, thick: int) -> int:
    name = tr("Depth by turns") if now.depth_inferred else tr("Depth")
    if digit_rows:
        digits = Region(1, y, canvas.width - 2, digit_rows)
        big.number(canvas, digits, figure(now.depth_m, "m", canvas.units), BOLD, 5)
        y += digit_rows
        canvas.text(1, y, f"{name}, {symbol('m', canvas.units)}", BOLD)
    else:
        canvas.text(1, y, f"{name} {canvas.amount(now.depth_m, 'm')}", BOLD)
    target_m = now.target_depth_m
    if target_m:
        aim = tr("aim {value}", value=figure(target_m, "m", canvas.units))
        canvas.right(y, aim, Ink("info", bold=True), canvas.width - 1)
    y += 1
    _bar(canvas, y, thick, now.depth_m or 0, target_m and target_m * 1.1, target_m, "info")
    return y + thick


def _bar(
    canvas: Canvas,
    top: int,
    thick: int,
    value: float,
    full: float | None,
    aim: float | None,
    colour: str,
) -> None:
    width = max(1, canvas.width - 2)
    eighths = round(8 * width * max(0, min(1, value / full))) if full else 0
    cells = ("█" * (eighths // 8) + EIGHTHS[eighths % 8]).ljust(width)[:width]
    for y in range(top, top + thick):
        canvas.text(1, y, cells, Ink(colour, "panel"))
        if full and aim and aim <= full:
            x = min(width - 1, int(width * aim / full))
            ink = Ink("page", colour) if cells[x] == "█" else Ink("info", "panel")
            canvas.text(1 + x, y, "┃", ink)


def _motion(canvas: Canvas, now: Snapshot) -> str:
    parts = [f"{figure(now.rpm, 'rpm')} {symbol('rpm')}"]
    if now.crowd_kn is not None:
        parts.append("↓" + canvas.amount(now.crowd_kn, "kn"))
    if now.tilt_deg is not None:
        parts.append("∠" + canvas.amount(now.tilt_deg, "deg"))
    if now.gear:
        parts.append(now.gear)
    return "  ".join(parts)


def _capacity_lines(
    canvas: Canvas, now: Snapshot, row: ScheduledPile | None
) -> list[tuple[str, Ink]]:
    """The allowable load so far, beside the load to carry."""
    if not row:
        return [("", PLAIN)]
    capacity = now.capacity or Capacity()
    pushed_kn = row.compression_kn + (capacity.downdrag_kn or 0)
    loads = [(CHECK["compression"], capacity.allowable_compression_kn, pushed_kn)]
    if row.uplift_kn:
        loads.append((CHECK["uplift"], capacity.allowable_uplift_kn, row.uplift_kn))
    lines = []
    for name, allowed_kn, load_kn in loads:
        text = f"{name} {canvas.amount(allowed_kn, 'kn')}"
        holds = bool(load_kn) and allowed_kn is not None and allowed_kn >= load_kn
        if load_kn:
            text += ", " + tr("load {load}", load=figure(load_kn, "kn", canvas.units))
        lines.append((text + " ✓" * holds, Ink("good", bold=True) if holds else PLAIN))
    return lines
