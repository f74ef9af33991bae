"""What joins the screen to the web page, neither of which imports the other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from ..i18n.units import Units
from ..job.standing import Standing
from .recording.messages import Snapshot


@dataclass(frozen=True)
class RigView:
    """What the screen knows of its rig."""

    job: Path | None = None
    snapshot: Snapshot = field(default_factory=Snapshot)
    heard_s: float | None = None  # from the recorder, by `time.monotonic`; None with no rig
    verdict: Standing | None = None  # of the last pile, until the next one turns
    has_relay: bool = False
    units: Units = "si"


class Remote(Protocol):
    """A page that shows the rig. Its one way back is `on_stop`."""

    address: str
    qr_code: Sequence[Sequence[int]]  # rows of modules, 1 for dark, with no margin
    on_stop: Callable[[str], object]  # given the phone's address, on another thread

    def show(self, view: RigView) -> None:
        """Never blocks."""
