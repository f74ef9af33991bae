"""What is added after an installation. Nothing is edited: a correction is a new entry."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import AwareDatetime, Field, NonNegativeFloat, model_validator

from ..calc.inputs import Input
from .design import Place, SiteTest
from .records import Check, Event, Mark, new_id, now


class Survey(Input):
    """What is left out keeps its earlier surveyed value."""

    kind: Literal["survey"] = "survey"
    x_m: Place | None = None
    y_m: Place | None = None
    head_level_m: Place | None = None
    tilt_deg: NonNegativeFloat | None = Field(None, lt=90)
    accuracy_m: NonNegativeFloat | None = None  # of this entry's x_m and y_m, if it is stated
    level_accuracy_m: NonNegativeFloat | None = None  # of this entry's head_level_m


class TapedDepth(Input):
    kind: Literal["taped-depth"] = "taped-depth"
    depth_m: float = Field(gt=0, le=100)


class Extension(Input):
    """A length of shaft that was added, but not entered while recording."""

    kind: Literal["extension"] = "extension"
    length_m: float = Field(gt=0, le=100)


class Predrill(Input):
    """A pilot hole made on site. It belongs to the pile's place, and outlasts a removal."""

    kind: Literal["predrill"] = "predrill"
    depth_m: float = Field(ge=0, le=100)  # 0 takes back one that was entered by mistake
    diameter_mm: float | None = Field(None, ge=10, le=2000)


class Concession(Input):
    """The entry's author is the engineer. It covers these checks, while they get no worse."""

    kind: Literal["concession"] = "concession"
    reason: str = Field(min_length=1)
    covers: tuple[Check, ...]
    loads: dict[str, float] | None = None  # the pile's at the time: an unknown check may not say


class Note(Input):
    kind: Literal["note"] = "note"
    text: str = Field(min_length=1)


class Remedy(Input):
    """What is to be done about a non-conformance, and by when."""

    kind: Literal["remedy"] = "remedy"
    text: str = Field(min_length=1)
    due_on: date | None = None


class RemedyDone(Input):
    kind: Literal["remedy-done"] = "remedy-done"
    text: str = Field(min_length=1)
    closes: tuple[str, ...]  # the remedies' entries


class Reassignment(Input):
    """The log was of another pile, where it now stands. Here it counts for nothing."""

    kind: Literal["reassignment"] = "reassignment"
    to: str
    reason: str = Field(min_length=1)


class Removal(Input):
    """The pile was taken out of the ground, so its place is `planned` again."""

    kind: Literal["removal"] = "removal"
    reason: str = Field(min_length=1)


class Replacement(Input):
    """Another pile, named `by`, carries this one's loads."""

    kind: Literal["replacement"] = "replacement"
    by: str
    reason: str = Field(min_length=1)


class TorqueZero(Input):
    kind: Literal["zero"] = "zero"
    rig: str
    offset_nm: float


class RigEvent(Input):
    """An alarm, acknowledgement or reset that came between two piles."""

    kind: Literal["event"] = "event"
    rig: str
    event: Event


class LoadTest(Input):
    kind: Literal["load-test"] = "load-test"
    test: SiteTest  # a later test of the same name takes its place


class GroundWorks(Input):
    """A `compaction` or `levels` case, with the results that it gave."""

    kind: Literal["ground-works"] = "ground-works"
    name: str  # a later entry of the same name takes its place
    case: dict[str, Any]
    results: dict[str, Any]
    passed: bool | None


Body = (
    Survey
    | TapedDepth
    | Extension
    | Predrill
    | Concession
    | Note
    | Remedy
    | RemedyDone
    | Reassignment
    | Removal
    | Replacement
    | TorqueZero
    | RigEvent
    | LoadTest
    | GroundWorks
)


class Entry(Input):
    id: str = Field(default_factory=new_id)
    at: AwareDatetime = Field(default_factory=now)
    author: str = ""
    pile: str | None = None  # None for the job as a whole
    installation: str | None = None
    body: Annotated[Body, Field(discriminator="kind")]
    marks: tuple[Mark, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _without_verdicts(cls, data: Any) -> Any:
        """Format 1 stored with each entry what it had made pilelog judge afresh."""
        if not isinstance(data, dict):
            return data
        return {k: v for k, v in data.items() if k not in ("checks", "capacity", "judged_at_m")}
