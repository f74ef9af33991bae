"""Torque against its limit, depth against its target, speed, and capacity against the load."""

from dataclasses import dataclass

from textual.geometry import Region

from ...control.cue import rig_cue
from ...control.recording.messages import Snapshot
from ...i18n import tr
from ...i18n.units import convert, figure, symbol
from ...job.design import ScheduledPile
from ...job.labels import CHECK
from ...job.records import Capacity
from ..themes import BOLD, FAINT, PLAIN, Ink
from . import big
from .canvas import Canvas, Line
from .cue import TONES

EIGHTHS = " ▏▎▍▌▋▊▉"
LABELS = 13  # columns beside the digits
AIM, LIMIT = Ink("info", bold=True), Ink("bad", bold=True)


@dataclass(frozen=True)
class Gauges:
    now: Snapshot
    row: ScheduledPile | None


def paint_gauges(canvas: Canvas, gauges: Gauges) -> None:
    """Torque above depth, each with its digits as large as the room allows, and a bar."""
    now, roomy = gauges.now, canvas.height >= 20
    loads = _capacity_lines(canvas, now, gauges.row)[: 1 + roomy]
    thick = 2 if canvas.height >= 26 else 1
    each = (canvas.height - 1 - roomy) // 2
    _torque(canvas, now, Region(1, 0, canvas.width - 2, each - thick), thick)
    _depth(canvas, now, Region(1, each, canvas.width - 2, each - thick), thick)
    for y, (text, ink) in enumerate(loads, 2 * each):
        canvas.text(1, y, text, ink)


def paint_strip(canvas: Canvas, now: Snapshot) -> None:
    """The word, the torque and the depth in three lines, above whatever covers the gauges."""
    cue, units, third = rig_cue(now, canvas.units), canvas.units, canvas.width // 3
    ink = TONES[cue.tone]
    canvas.fill(ink, Region(0, 0, third - 2, canvas.height))
    canvas.centre(canvas.height // 2, cue.word, ink, 0, third - 2)
    for x, text, unit, digits in (
        (third, figure(now.torque_nm, "nm", units), symbol("nm", units), _torque_ink(now)),
        (2 * third, _depth_figure(now, canvas), symbol("m", units), BOLD),
    ):
        big.number(canvas, Region(x, 0, third - 7, canvas.height), text, digits, 4)
        canvas.text(x + third - 6, canvas.height - 1, unit, BOLD, 7)


def _torque_ink(now: Snapshot) -> Ink:
    size_nm = abs(now.torque_nm or 0)
    levels = (("bad", now.stop_level_nm), ("warn", now.warn_level_nm))
    return Ink(next((name for name, nm in levels if nm and size_nm >= nm), "text"), bold=True)


def _depth_figure(now: Snapshot, canvas: Canvas) -> str:
    """Three digits, so that they stay large."""
    text = figure(now.depth_m, "m", canvas.units)
    return text[:-1] if convert(now.depth_m or 0, "m", canvas.units) >= 9.995 else text


def _torque(canvas: Canvas, now: Snapshot, region: Region, thick: int) -> None:
    def shown(torque_nm: float | None) -> str:
        return figure(torque_nm, "nm", canvas.units)

    ink, aim_nm = _torque_ink(now), now.target_torque_nm
    labels = [
        (tr("Torque"), BOLD),
        (symbol("nm", canvas.units), BOLD),
        (tr("peak {torque}", torque=shown(now.peak_torque_nm)), FAINT),
        (tr("aim {value}", value=shown(aim_nm)) * bool(aim_nm), AIM),
        (tr("limit {torque}", torque=shown(now.limit_nm)), LIMIT),
    ]
    _gauge(canvas, region, labels, shown(now.torque_nm), ink)
    colour = "good" if ink == BOLD else ink.colour
    _bar(canvas, region.bottom, thick, abs(now.torque_nm or 0), now.limit_nm, aim_nm, colour)


def _depth(canvas: Canvas, now: Snapshot, region: Region, thick: int) -> None:
    aim_m, units = now.target_depth_m, canvas.units
    others = [
        "↓" + canvas.amount(now.crowd_kn, "kn") if now.crowd_kn is not None else "",
        "∠" + canvas.amount(now.tilt_deg, "deg") if now.tilt_deg is not None else "",
        now.gear or "",
    ]
    lines = [" ".join(filter(None, part)) for part in (others[:1], others[1:])]
    name = tr("By turns") if now.depth_inferred else tr("Depth")
    labels = [
        (f"{name}, {symbol('m', units)}", BOLD),
        (f"{figure(now.rpm, 'rpm')} {symbol('rpm')}", PLAIN),
        *((line, PLAIN) for line in lines),
        (tr("aim {value}", value=figure(aim_m, "m", units)) * bool(aim_m), AIM),
    ]
    _gauge(canvas, region, labels, _depth_figure(now, canvas), BOLD)
    _bar(canvas, region.bottom, thick, now.depth_m or 0, aim_m and aim_m * 1.1, aim_m, "info")


def _gauge(canvas: Canvas, region: Region, labels: list[Line], text: str, ink: Ink) -> None:
    top = region.y + max(0, region.height - len(labels)) // 2
    for y, (label, label_ink) in enumerate(labels[: region.height], top):
        canvas.text(region.x, y, label, label_ink, LABELS)
    digits = Region(region.x + LABELS, region.y, max(0, region.width - LABELS), region.height)
    big.number(canvas, digits, text, ink, 4)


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


def _capacity_lines(canvas: Canvas, now: Snapshot, row: ScheduledPile | None) -> list[Line]:
    """The allowable load so far, beside the load to carry. The least served comes first."""
    if not row:
        return []
    capacity = now.capacity or Capacity()
    pushed_kn = row.compression_kn + (capacity.downdrag_kn or 0)
    loads = [(CHECK["compression"], capacity.allowable_compression_kn, pushed_kn)]
    if row.uplift_kn:
        loads.append((CHECK["uplift"], capacity.allowable_uplift_kn, row.uplift_kn))
    lines = []
    for name, allowed_kn, load_kn in sorted(loads, key=lambda x: -x[2] / (x[1] or 1e-9)):
        text = f"{name} {canvas.amount(allowed_kn, 'kn')}"
        holds = bool(load_kn) and allowed_kn is not None and allowed_kn >= load_kn
        if load_kn:
            text += ", " + tr("load {load}", load=figure(load_kn, "kn", canvas.units))
        lines.append((text + " ✓" * holds, Ink("good", bold=True) if holds else PLAIN))
    return lines
