"""Making conditions, and the verdict of several."""

from collections.abc import Iterable

from ...i18n import Msg
from .sheet import Condition, Text

ROUNDING = 1e-9  # a value typed exactly at its limit must not fail by a last binary digit


def at_most(
    name: Msg, value: float | None, limit: float, unit: Text = "", source: Text = ""
) -> Condition:
    passed = None if value is None else bool(value <= limit + ROUNDING)
    return Condition(name, value, "≤", limit, passed, unit, source)


def at_least(
    name: Msg, value: float | None, limit: float, unit: Text = "", source: Text = ""
) -> Condition:
    passed = None if value is None else bool(value >= limit - ROUNDING)
    return Condition(name, value, "≥", limit, passed, unit, source)


def verdict(conditions: Iterable[Condition]) -> bool | None:
    """False if any fails. None if any is unknown, or there are none."""
    results = {condition.passed for condition in conditions}
    if False in results:
        return False
    return True if results == {True} else None
