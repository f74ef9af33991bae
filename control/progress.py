"""How far the job has come, with the pile in work and those that await a survey counted apart."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, Self

from ..i18n import Msg, msg
from ..job.labels import STATUS
from ..job.records import Status, now
from ..job.standing import Standing
from ..store.jobfile import JobFile, PileSummary
from ..store.watching import count_begun_on

Shown = Status | Literal["working", "awaiting"]
UNDONE: tuple[Shown, ...] = ("planned", "interrupted", "working")
NAME: dict[Shown, Msg] = dict(STATUS.items())
NAME |= {"working": msg("on the rig"), "awaiting": msg("awaits survey")}


def shown(pile: Standing | PileSummary) -> Shown:
    return "working" if pile.elsewhere else "awaiting" if pile.awaiting else pile.status


@dataclass(frozen=True)
class Progress:
    counts: Counter[Shown]
    today: int

    @classmethod
    def of(cls, job: JobFile, working: str | None = None) -> Self:
        with job.snapshot():
            counts: Counter[Shown] = Counter(dict(job.counts().items()))
            counts["awaiting"] = job.count_awaiting()
            counts["referred"] -= counts["awaiting"]
            counts["working"] = job.count_elsewhere()
            counts["interrupted"] -= counts["working"]
            if working:
                counts[shown(job.piles(offset=job.position(working), limit=1)[0])] -= 1
                counts["working"] += 1
            return cls(counts, count_begun_on(job, now().date()))

    @property
    def done(self) -> int:
        return self.counts.total() - sum(self.counts[status] for status in UNDONE)
