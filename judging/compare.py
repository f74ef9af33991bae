"""A check of one value against one limit."""

from ..i18n import Msg
from ..i18n.units import Unit
from ..job.records import Check, CheckCode, Result


def compare(
    code: CheckCode,
    value: float | None,
    limit: float,
    unit: Unit,
    source: str,
    *,
    at_least: bool = False,
    lacking: Msg,
) -> Check:
    """`value` must be at most, or at least, `limit`. `lacking` says why it might be unknown."""
    if value is None:
        return Check(
            code=code, result="unknown", limit=limit, unit=unit, source=source, reason=lacking
        )
    # The rounding only forgives binary fractions: 0.85 × 50 is 42.5.
    margin = round(value - limit if at_least else limit - value, 9)
    result: Result = "pass" if margin >= 0 else "fail"
    return Check(code=code, result=result, value=value, limit=limit, unit=unit, source=source)


def because(check: Check, reason: Msg, result: Result | None = None) -> Check:
    return check.model_copy(update={"reason": reason, "result": result or check.result})
