"""All that a screen may know of the application. `app.py` fills it in."""

from abc import abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol

from textual.app import App
from textual.geometry import Offset

from ..control.remote import Remote
from ..device.rigfile.config import RigFile
from ..i18n import Msg
from .cab import Cab
from .practice import Practice
from .settings import Settings
from .subcommands import Subcommand
from .themes import QUIET, Ink


class Autopilot(Protocol):
    """Works the job in the operator's place, as the demo does."""

    caption: Msg

    def step(self) -> None: ...


class Host(App[None], inherit_bindings=False):
    settings: Settings
    cab: Cab | None
    remote: Remote | None
    demo: Autopilot | None
    subcommands: list[Subcommand]
    touched_s: float  # when the operator last pressed anything

    @abstractmethod
    def show_start(self) -> None: ...

    @abstractmethod
    def show_site(self, pile: str | None = None) -> None: ...

    @abstractmethod
    def show_live(self) -> None: ...

    @abstractmethod
    def show_help(self) -> None: ...

    @abstractmethod
    def enter_job(self, cab: Cab, rig_path: Path | None = None) -> None: ...

    @abstractmethod
    def use_rig(self, rig: RigFile | Practice, path: Path | None = None) -> None: ...

    @abstractmethod
    def leave(self, then: Callable[[], object]) -> None: ...

    @abstractmethod
    def choose(self, **changes: Any) -> None: ...

    @abstractmethod
    def say(self, text: Msg, ink: Ink = QUIET) -> None: ...

    @property
    @abstractmethod
    def said(self) -> tuple[Msg, Ink] | None: ...

    @property
    @abstractmethod
    def may_type(self) -> bool: ...

    @abstractmethod
    def stop_rig(self, phone: str = "") -> None: ...

    @abstractmethod
    def acknowledge(self) -> None: ...

    @abstractmethod
    def by_hand(self, run: Callable[[], object]) -> None: ...

    @abstractmethod
    def by_touch(self, run: Callable[[], object], at: Offset, repeats: bool) -> None: ...

    @abstractmethod
    def attempt(self, run: Callable[[], object]) -> None: ...
