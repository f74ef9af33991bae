"""What every view of the job starts from, and the cells and tables that views are made of."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from ...control.progress import NAME, Shown, shown
from ...i18n import Msg, msg, tr
from ...i18n.units import Units
from ...job.standing import Standing
from ...report.phrases import day
from ...store.jobfile import JobFile, PileSummary
from ...store.verify import some_names

Json = dict[str, Any]
Cell = str | Json  # text, or text with a "pile" to open, a "sign", a "note" or "simulated"
Sign = Shown | Literal["unverified"]
SIGNS: dict[Sign, Msg] = {**dict(NAME.items()), "unverified": msg("not verified")}
TRUSTED: tuple[Shown, ...] = ("accepted", "accepted-by-concession", "awaiting")


@dataclass(frozen=True)
class Checked:
    """The last check of the whole file."""

    at: datetime
    ok: bool
    piles: tuple[str, ...] = ()
    trouble: str = ""  # why it could not be made
    changed_since: bool = False


@dataclass(frozen=True)
class Scene:
    job: JobFile
    units: Units = "si"
    checked: Checked | None = None
    working: str | None = None  # the pile on this rig

    def sign(self, status: Shown, intact: bool = False) -> Sign:
        """Only a file that has passed its check vouches for a pile.

        Until the check ends, a pile whose own seals are `intact` vouches for itself.
        """
        vouched = self.checked.ok if self.checked else intact
        return status if vouched or status not in TRUSTED else "unverified"

    def sign_of(self, pile: PileSummary) -> Sign:
        return self.sign(self.status_of(pile.pile, pile))

    def status_of(self, name: str, pile: PileSummary | Standing) -> Shown:
        return "working" if name == self.working else shown(pile)

    def heading(self) -> Json:
        failed = bool(self.checked and not self.checked.ok)
        return {
            "job": self.job.design().job.name,
            "check": self._check(),
            "failed": failed,
            "unchecked": not self.checked,
        }

    def _check(self) -> str:
        if not (found := self.checked):
            return tr(
                "The job file is being checked. Until then the map and the list show no pile as"
                " accepted."
            )
        if found.ok:
            when = f"{day(found.at)} {found.at:%H:%M}"
            passed = tr("The job file passed its check at {time}.", time=when)
            return (
                passed + f" {tr('Changes since then are not checked yet.')}" * found.changed_since
            )
        if found.trouble:
            return tr("The job file could not be checked: {cause}", cause=found.trouble)
        text = msg("The job file FAILS verification. Run pilelog verify, which says what to do.")
        if found.piles:
            text = msg("{problem} Piles: {piles}.", problem=text, piles=some_names(found.piles))
        return str(text)


def signed(sign: Sign) -> Json:
    return {"text": str(SIGNS[sign]), "sign": sign}


def table(title: str, head: Sequence[str], rows: Iterable[Sequence[Cell]], sides: str) -> Json:
    """`sides` has < or > for each column; a figure is set right, and never broken."""
    return {"title": title, "head": head, "rows": list(rows), "sides": sides}
