"""What the operator chose last time, and where the screen keeps its files."""

import json
import os
from contextlib import suppress
from pathlib import Path

import platformdirs
from pydantic import BaseModel, ConfigDict, ValidationError

from ..i18n import Language
from ..i18n.units import Units
from .themes import ThemeName

MAX_RECENT = 8


class Recent(BaseModel):
    model_config = ConfigDict(frozen=True)

    job: Path
    name: str = ""
    rig: Path | None = None


class Server(BaseModel):
    model_config = ConfigDict(frozen=True)

    url: str = ""  # never with a password
    thin: bool = False
    on: bool = False


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True)

    language: Language = "en"
    units: Units = "si"
    theme: ThemeName = "daylight"
    operator: str = ""
    recent: tuple[Recent, ...] = ()
    servers: dict[str, Server] = {}  # by job file


def _folder(usual: Path) -> Path:
    return Path(os.environ.get("PILELOG_HOME") or usual).absolute()


def settings_path() -> Path:
    return _folder(platformdirs.user_config_path("pilelog", appauthor=False)) / "settings.json"


def documents() -> Path:
    """Where new jobs, new rig files and the demo go."""
    return _folder(platformdirs.user_documents_path() / "pilelog")


def rigs_folder() -> Path:
    return documents() / "rigs"


def load() -> Settings:
    """Whatever cannot be read keeps its default: a broken file must not stop a shift."""
    try:
        data = json.loads(settings_path().read_text("utf-8-sig"))
    except (OSError, ValueError, RecursionError):
        return Settings()
    if not isinstance(data, dict):
        return Settings()
    try:
        return Settings.model_validate(data)
    except ValidationError as error:
        broken = {problem["loc"][0] for problem in error.errors()}
        return Settings.model_validate({k: v for k, v in data.items() if k not in broken})


def remember(**changes: object) -> None:
    """Only the keys given change, so that a flag on one run does not become the default."""
    path = settings_path()
    with suppress(OSError, ValueError):
        text = load().model_copy(update=changes).model_dump_json(indent=2)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".new")
        draft.write_text(text, "utf-8")
        draft.replace(path)


def with_recent(settings: Settings, newest: Recent) -> tuple[Recent, ...]:
    """Another screen may have opened a job since these settings were read."""
    by_job: dict[Path, Recent] = {}
    for recent in (newest, *load().recent, *settings.recent):
        by_job.setdefault(recent.job, recent)
    return tuple(by_job.values())[:MAX_RECENT]
