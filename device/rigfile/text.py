"""A rig file's text, for the simulator and for forms that write one."""

import json
import re
from collections.abc import Mapping
from datetime import date
from typing import Any

from .config import RigFile
from .settings import Settings


def to_toml(config: RigFile) -> str:
    """Only the keys that were given."""
    tables = [_table("[rig]", _given(config.rig))]
    for key, device in config.devices().items():
        keys = {"protocol": device.protocol} | _given(device)
        channels = keys.pop("channels", None)
        tables.append(_table("[[sensors]]" if key.startswith("sensors") else f"[{key}]", keys))
        if channels:
            tables.append(_table("[sensors.channels]", channels))
    return "\n".join(tables)


def _given(settings: Settings) -> dict[str, Any]:
    return settings.model_dump(exclude_unset=True, exclude_none=True)


def _table(heading: str, keys: Mapping[str, Any]) -> str:
    return "".join(f"{line}\n" for line in [heading, *_pairs(keys)])


def _pairs(keys: Mapping[str, Any]) -> list[str]:
    return [
        f"{key if re.fullmatch('[A-Za-z0-9_-]+', key) else _value(key)} = {_value(value)}"
        for key, value in keys.items()
    ]


def _value(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pairs(value)) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
