"""Where a pile stands now: its installations, the entries made since, and its present judgement."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from ..i18n import InputError, Msg, msg
from .design import LOADS, ScheduledPile
from .entries import (
    Body,
    Concession,
    Entry,
    Extension,
    Predrill,
    Reassignment,
    Remedy,
    RemedyDone,
    Removal,
    Survey,
    TapedDepth,
)
from .judgement import BY_LOAD, Conceded, Grounds, Judgement
from .records import (
    Attempt,
    Capacity,
    Check,
    CheckCode,
    Installation,
    Mark,
    Measured,
    Status,
    Verdict,
)

B = TypeVar("B", bound=Body)
SURVEYED: tuple[CheckCode, ...] = ("tilt", "position", "head_level")
# A stated accuracy belongs to the figures of its own entry.
ACCURACIES = {"x_m": "accuracy_m", "y_m": "accuracy_m", "head_level_m": "level_accuracy_m"}


@dataclass(frozen=True)
class Standing:
    """With no `judgement` of the latest installation, its checks are those sealed with it."""

    row: ScheduledPile
    installations: tuple[Installation, ...] = ()  # oldest first, as are the entries
    entries: tuple[Entry, ...] = ()
    unfinished: Attempt | None = None
    conflict: bool = False  # two rigs installed it, neither knowing of the other
    same_steel: tuple[Installation, ...] = ()  # before the latest, with no removal since
    apart: frozenset[tuple[str, str]] = frozenset()  # entries, of which the second missed the first
    row_at_finish: ScheduledPile | None = None
    judgement: Judgement | None = None
    elsewhere: bool = False  # the unfinished attempt is in work on another rig, which has its log

    @property
    def latest(self) -> Installation | None:
        return self.installations[-1] if self.installations else None

    @property
    def in_ground(self) -> Installation | None:
        """The one that a new attempt at this pile may be carrying on from."""
        return None if self.removed else self.latest

    @property
    def current(self) -> Installation | None:
        """The one whose figures stand for the pile now."""
        return None if self.unfinished else self.in_ground

    @property
    def current_marks(self) -> tuple[Mark, ...]:
        return self.unfinished.marks if self.unfinished else self.marks if self.current else ()

    @property
    def marks(self) -> tuple[Mark, ...]:
        record = self.latest or self.unfinished
        marks = [*(record.marks if record else ()), *(m for e in self.amendments for m in e.marks)]
        return tuple(dict.fromkeys(marks))

    @property
    def whereabouts(self) -> Msg:
        """Of a pile that is `elsewhere`."""
        return msg(
            "Pile {pile} is in work on another rig, “{rig}”, which has its log. Finish or close it"
            " there. If that rig's file is lost, run pilelog close --lost.",
            pile=self.row.pile,
            rig=self.unfinished.rig.name if self.unfinished else "",
        )

    def refuse_elsewhere(self) -> None:
        if self.elsewhere:
            raise InputError(self.whereabouts)

    # What the entries say.

    @cached_property
    def amendments(self) -> tuple[Entry, ...]:
        """The entries about the latest installation."""
        return tuple(e for e in self.entries if self.latest and e.installation == self.latest.id)

    @property
    def on_steel(self) -> list[Entry]:
        """The entries about the screw that is in the ground, through all its attempts."""
        attempts = {record.id for record in (*self.same_steel, *self.installations[-1:])}
        return [entry for entry in self.entries if entry.installation in attempts]

    def bodies(self, kind: type[B]) -> list[B]:
        return [entry.body for entry in self.amendments if isinstance(entry.body, kind)]

    @property
    def removed(self) -> bool:
        return bool(self.bodies(Removal) or self.bodies(Reassignment))

    @property
    def open_remedies(self) -> list[Entry]:
        done = {i for e in self.entries if isinstance(e.body, RemedyDone) for i in e.body.closes}
        return [e for e in self.on_steel if isinstance(e.body, Remedy) and e.id not in done]

    def uncorrected(self, kind: type[Body], key: str) -> list[Entry]:
        """The entries with this figure that no later one knew of. Only a merge leaves several."""
        among = self.entries if kind is Predrill else self.amendments
        given = [e for e in among if isinstance(e.body, kind) and getattr(e.body, key) is not None]
        return [
            entry
            for at, entry in enumerate(given, 1)
            if all((entry.id, later.id) in self.apart for later in given[at:])
        ]

    @cached_property
    def survey(self) -> Survey:
        figures: dict[str, Any] = {}
        for survey in self.bodies(Survey):
            given = survey.model_dump(exclude_none=True, exclude=set(ACCURACIES.values()))
            stated = (ACCURACIES[key] for key in given if key in ACCURACIES)
            figures |= given | {key: getattr(survey, key) for key in stated}
        return Survey(**figures)

    @cached_property
    def measured(self) -> Measured:
        """The log's figures, with taped and surveyed ones in their place."""
        logged = self.latest.measured if self.latest else Measured()
        changes = self.survey.model_dump(include={"x_m", "y_m", "tilt_deg"}, exclude_none=True)
        changes["extension_m"] = logged.extension_m + self._extended_m
        if taped := self.bodies(TapedDepth):
            changes |= {"depth_m": taped[-1].depth_m, "depth_source": "typed"}
        if self._judged:
            changes["final_torque_nm"] = self._judged.final_torque_nm
        return logged.model_copy(update=changes)

    @property
    def _extended_m(self) -> float:
        """One extension that was entered in two files counts once."""
        added = [(e.id, e.body.length_m) for e in self.amendments if isinstance(e.body, Extension)]
        return sum(
            length_m
            for own, length_m in added
            if not any((other, own) in self.apart and m == length_m for other, m in added)
        )

    # The judgement.

    @property
    def _judged(self) -> Judgement | None:
        found, latest = self.judgement, self.latest
        return found if found and latest and found.installation == latest.id else None

    @property
    def checks(self) -> tuple[Check, ...]:
        return found.checks if (found := self._judged or self.latest) else ()

    @property
    def shortfalls(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if check.result != "pass")

    @property
    def capacity(self) -> Capacity:
        return found.capacity if (found := self._judged or self.latest) else Capacity()

    @property
    def torque_limit_nm(self) -> float | None:
        return found.torque_limit_nm if (found := self._judged or self.latest) else None

    @property
    def not_checked(self) -> tuple[CheckCode, ...]:
        return self._judged.not_checked if self._judged else ()

    @property
    def remarks(self) -> tuple[Msg, ...]:
        return self._judged.remarks if self._judged else ()

    @property
    def loads(self) -> dict[str, float]:
        return _loads(self.row)

    @cached_property
    def grounds(self) -> Grounds:
        conceded = (
            Conceded(entry=entry.id, covers=self._still_covered(entry.body))
            for entry in self.amendments
            if isinstance(entry.body, Concession)
        )
        return Grounds(conflict=self.conflict, conceded=tuple(conceded))

    def _still_covered(self, concession: Concession) -> tuple[Check, ...]:
        """A check with no figure cannot show that it got worse, so more load ends its cover."""
        then = concession.loads or _loads(self.row_at_finish or self.row)
        heavier = any(load > then.get(key, 0) for key, load in self.loads.items())
        blind = (c for c in concession.covers if c.code in BY_LOAD and c.value is None)
        lost = list(blind) if heavier else []
        return tuple(check for check in concession.covers if check not in lost)

    @property
    def concession(self) -> Entry | None:
        """The last concession that covers every shortfall. A new or worse one voids it."""
        good = {c.entry for c in self.grounds.conceded if c.holds(self.checks)}
        return next((entry for entry in reversed(self.amendments) if entry.id in good), None)

    @property
    def status(self) -> Status:
        if self.unfinished:
            return "interrupted"
        return self.grounds.status(self.checks) if self.in_ground else "planned"

    @property
    def awaiting(self) -> tuple[str, ...]:
        return self.grounds.awaiting(self._judged) if self._judged and self.current else ()

    @property
    def status_at_finish(self) -> Verdict | None:
        return self.current.verdict if self.current else None

    @property
    def changes(self) -> list[tuple[Check | None, Check | None]]:
        """(At the finish, now) for each check that has become a shortfall, or is one no longer."""
        then = {check.code: check for check in self.current.checks} if self.current else {}
        now = {check.code: check for check in self.checks} if self.current else {}
        pairs = ((then.get(code), now.get(code)) for code in now | then)
        return [pair for pair in pairs if len({c.result if c else "pass" for c in pair}) > 1]

    @property
    def news(self) -> list[tuple[Check | None, Check | None]]:
        """`changes`, but for a survey that was awaited and passed, as every good pile's does."""
        return [
            (then, now)
            for then, now in self.changes
            if not (then and now and now.code in SURVEYED)
            or (then.result, now.result) != ("unknown", "pass")
        ]


def drilled(row: ScheduledPile, entries: Sequence[Entry]) -> ScheduledPile:
    """The row with the pilot hole made on site. It never lessens the scheduled one."""
    holes = [entry.body for entry in entries if isinstance(entry.body, Predrill)]
    if not holes or not (hole := holes[-1]).depth_m:
        return row
    sizes_mm = filter(None, (hole.diameter_mm, row.predrill_depth_m and row.predrill_diameter_mm))
    return row.model_copy(
        update={
            "predrill_depth_m": max(hole.depth_m, row.predrill_depth_m),
            "predrill_diameter_mm": max(sizes_mm, default=None),
        }
    )


def _loads(row: ScheduledPile) -> dict[str, float]:
    return {key: getattr(row, key) for key in LOADS}
