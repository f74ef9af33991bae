"""The pile table that every export is made from: a row per pile, in schedule order."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...i18n import Msg, msg
from ...job.entries import Concession, Note, Replacement
from ...job.records import Installation
from ...job.standing import Standing
from ...store.jobfile import JobFile
from ...store.verify import Progress

Cell = str | float | bool | None
Row = dict[str, Any]  # by the keys of COLUMNS; some are lists of codes

COLUMNS: dict[str, Msg] = {
    "pile": msg("Pile name"),
    "type": msg("Type of pile"),
    "borehole": msg("Borehole used"),
    "status": msg("Status of the pile"),
    "marks": msg("Marks on the data"),
    "conflict": msg("Recorded in two files"),
    "design_depth_m": msg("Design depth, m"),
    "depth_m": msg("Depth reached, m"),
    "peak_torque_nm": msg("Peak torque, N·m"),
    "final_torque_nm": msg("Final torque, N·m"),
    "torque_limit_nm": msg("Torque limit, N·m"),
    "advance_mm": msg("Advance per turn, mm"),
    "compression_kn": msg("Capacity in compression, kN"),
    "uplift_kn": msg("Capacity in uplift, kN"),
    "from_torque_kn": msg("Capacity from torque, kN"),
    "shortfalls": msg("Checks failed or unknown"),
    "alarms": msg("Alarms raised"),
    "x_m": msg("X (east), m"),
    "y_m": msg("Y (north), m"),
    "position_measured": msg("Position was measured"),
    "design_x_m": msg("Design X, m"),
    "design_y_m": msg("Design Y, m"),
    "head_level_m": msg("Surveyed head level, m"),
    "tilt_deg": msg("Lean, degrees"),
    "rig": msg("Rig name"),
    "torque_source": msg("Source of torque readings"),
    "calibrated_on": msg("Date of calibration"),
    "operator": msg("Operator's name"),
    "started_at": msg("Time begun"),
    "finished_at": msg("Time finished"),
    "samples": msg("Samples in the log"),
    "attempts": msg("Finished attempts"),
    "conceded_by": msg("Concession given by"),
    "concession": msg("Reason for the concession"),
    "replaced_by": msg("Replaced by pile"),
    "notes": msg("Notes on the pile"),
    "status_at_finish": msg("Status at its finish"),
    "awaiting": msg("Awaiting"),
    "not_checked": msg("Checks not made"),
    "allowable_compression_kn": msg("Allowed compression, kN"),
    "allowable_uplift_kn": msg("Allowed uplift, kN"),
}


@dataclass(frozen=True)
class PileTable:
    job: JobFile
    progress: Progress | None = None

    def __iter__(self) -> Iterator[Row]:
        total = sum(self.job.counts().values())
        for done, standing in enumerate(self.job.standings()):
            if self.progress and done % 100 == 0:
                self.progress(done, total)
            yield pile_row(standing)


def pile_row(standing: Standing) -> Row:
    row, record = standing.row, standing.current
    bodies = [entry.body for entry in standing.entries]
    replacements = standing.bodies(Replacement) if bodies else []
    cells: Row = dict.fromkeys(COLUMNS) | {
        "pile": row.pile,
        "type": row.type,
        "borehole": row.borehole,
        "status": standing.status,
        "marks": list(standing.current_marks),
        "conflict": standing.conflict,
        "design_depth_m": row.depth_m,
        "shortfalls": [],
        "alarms": [],
        "status_at_finish": standing.status_at_finish,
        "awaiting": list(standing.awaiting),
        "not_checked": list(standing.not_checked),
        "x_m": row.x_m,
        "y_m": row.y_m,
        "position_measured": False,
        "design_x_m": row.x_m,
        "design_y_m": row.y_m,
        "attempts": len(standing.installations),
        "replaced_by": replacements[-1].by if replacements else None,
        "notes": " | ".join(body.text for body in bodies if isinstance(body, Note)) or None,
    }
    if attempt := standing.unfinished or record:
        cells |= attempt.rig.model_dump(mode="json", include={"torque_source", "calibrated_on"})
        cells["rig"], cells["operator"] = attempt.rig.name or None, attempt.operator or None
        cells["started_at"] = attempt.started_at.isoformat(timespec="seconds")
    return cells | _installed(standing, record) if record else cells


def _installed(standing: Standing, record: Installation) -> Row:
    measured, concession = standing.measured, standing.concession
    cells = {
        **measured.model_dump(include=set(COLUMNS) - {"x_m", "y_m"}),
        **standing.capacity.model_dump(include=set(COLUMNS)),
        "torque_limit_nm": standing.torque_limit_nm,
        "shortfalls": [check.code for check in standing.shortfalls],
        "alarms": record.alarms,
        "head_level_m": standing.survey.head_level_m,
        "finished_at": record.finished_at.isoformat(timespec="seconds"),
    }
    if measured.x_m is not None and measured.y_m is not None:
        cells |= {"x_m": measured.x_m, "y_m": measured.y_m, "position_measured": True}
    conceded = standing.status == "accepted-by-concession"
    if conceded and concession and isinstance(concession.body, Concession):
        cells |= {"conceded_by": concession.author, "concession": concession.body.reason}
    return cells
