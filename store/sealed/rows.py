"""Models as table rows. A field with no column of its own goes into the JSON column `details`."""

import json
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from pydantic import BaseModel
from pydantic_core import to_json

from ...i18n import Failure, msg
from ...job.design import ScheduledPile
from ...job.entries import Entry
from ...job.records import Attempt, Check, Event, Installation, Slice
from .chain import Columns

M = TypeVar("M", bound=BaseModel)
compact = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class DamagedRecord(Failure):
    def __init__(self, *_: object) -> None:
        super().__init__(
            msg("A record in the job file cannot be read. Run pilelog verify, or use a backup.")
        )


def as_json(models: object) -> str:
    """NumPy's numbers become Python's, and NaN becomes None."""
    return to_json(models, inf_nan_mode="null", fallback=lambda number: number.item()).decode()


def plain(models: object) -> Any:
    """Models as JSON's types."""
    return json.loads(as_json(models))


@dataclass(frozen=True)
class Layout(Generic[M]):
    model: type[M]
    own: tuple[str, ...]  # columns named as their fields
    moved: dict[str, str] = field(default_factory=dict)  # column: "field" or "field.part"

    def columns(self, items: Iterable[dict[str, Any]]) -> Columns:
        """Takes models as plain dictionaries, and empties them."""
        left = list(items)
        table: Columns = {name: [item.pop(name, None) for item in left] for name in self.own}
        for name, place in self.moved.items():
            holder, _, key = place.rpartition(".")
            table[name] = [(item[holder] if holder else item).pop(key) for item in left]
        if "marks" in table:
            table["marks"] = [" ".join(marks) for marks in table["marks"]]
        rest = ({key: value for key, value in item.items() if value is not None} for item in left)
        table["details"] = [compact(item) if item else None for item in rest]
        return table

    def listed(self, items: list[dict[str, Any]]) -> Columns:
        return {"position": range(len(items)), **self.columns(items)}

    def read(self, row: sqlite3.Row, **others: object) -> M:
        try:
            data = json.loads(row["details"]) if row["details"] else {}
            for name in self.own:
                data[name] = row[name]
            for name, place in self.moved.items():
                holder, _, key = place.rpartition(".")
                (data[holder] if holder else data)[key] = row[name]
            if "marks" in data:
                data["marks"] = data["marks"].split()
            return self.model.model_validate(data | others)
        except (ValueError, TypeError, LookupError, AttributeError) as error:
            raise DamagedRecord from error


def _inside(holder: str, *names: str) -> dict[str, str]:
    return {name: f"{holder}.{name}" for name in names}


ROW = Layout(ScheduledPile, ("pile", "type", "borehole", "x_m", "y_m"))
ATTEMPT = Layout(Attempt, ("id", "pile", "revision", "started_at", "operator", "marks"))
INSTALLATION = Layout(
    Installation,
    (
        *ATTEMPT.own,
        *("finished_at", "source", "source_digest", "software", "torque_limit_nm", "stop_level_nm"),
    ),
    {"rig_name": "rig.name"}
    | _inside("rig", "torque_source", "calibrated_on")
    | _inside("measured", "depth_m", "peak_torque_nm", "final_torque_nm", "samples", "duration_s")
    | _inside("measured", "depth_source", "advance_mm", "tilt_deg", "x_m", "y_m", "gaps")
    | _inside("capacity", "compression_kn", "uplift_kn", "from_torque_kn"),
)
CHECK = Layout(Check, ("code", "result", "value", "unit", "source"), {"limit_value": "limit"})
EVENT = Layout(Event, ("kind", "code", "time_s", "at", "depth_m", "operator", "value"))
SLICE = Layout(Slice, ("top_m", "bottom_m", "torque_nm", "peak_torque_nm", "duration_s", "turns"))
ENTRY = Layout(
    Entry, ("id", "pile", "installation", "at", "author", "marks"), {"kind": "body.kind"}
)
