"""What all that a job knows says of one installation today, and the status that follows."""

from collections.abc import Sequence

from ..calc.inputs import Input
from ..i18n import Msg
from .records import Capacity, Check, CheckCode, Status, verdict_of

BY_LOAD: tuple[CheckCode, ...] = ("compression", "uplift", "horizontal", "frost_heave", "buckling")
AT_LEAST: tuple[CheckCode, ...] = (
    *("design_depth", "embedment", "anchor_depth", "weak_layers", "liquefaction"),
    *("min_torque", "advance", "tip", "spacing"),
)
NEIGHBOURS_DRIFT_PCT = 10  # the median moves a little with every pile


class Judgement(Input):
    installation: str
    type: str  # as it was installed, if a revision has changed that
    torque_limit_nm: float
    final_torque_nm: float | None  # over the present averaging length
    capacity: Capacity
    checks: tuple[Check, ...]
    not_checked: tuple[CheckCode, ...] = ()  # could bear on the pile, but the design has no data
    surveyable: tuple[CheckCode, ...] = ()  # those that a survey would settle, if they are unknown
    remarks: tuple[Msg, ...] = ()  # these refer nothing


class Conceded(Input):
    """The shortfalls that one concession accepts."""

    entry: str
    covers: tuple[Check, ...]

    def holds(self, checks: Sequence[Check]) -> bool:
        short = (check for check in checks if check.result != "pass")
        return all(any(_no_worse(now, then) for then in self.covers) for now in short)


class Grounds(Input):
    """What makes a status of the checks."""

    conflict: bool = False
    conceded: tuple[Conceded, ...] = ()

    def status(self, checks: tuple[Check, ...]) -> Status:
        verdict = verdict_of(checks)
        if verdict == "accepted" and not self.conflict:
            return verdict
        if any(concession.holds(checks) for concession in self.conceded):
            return "accepted-by-concession"
        return "rejected" if verdict == "rejected" else "referred"

    def awaiting(self, judgement: Judgement) -> tuple[str, ...]:
        """What alone keeps a referred pile from being accepted, with or without a concession."""
        rest = tuple(
            check
            for check in judgement.checks
            if check.result != "unknown" or check.code not in judgement.surveyable
        )
        waits = self.status(judgement.checks) == "referred" != self.status(rest)
        return ("survey",) if waits else ()


def _no_worse(now: Check, then: Check) -> bool:
    if (now.code, now.result, now.unit) != (then.code, then.result, then.unit):
        return False
    if now.value is None or now.limit is None or then.value is None or then.limit is None:
        if now.code in BY_LOAD and now.value is not None and then.value is not None:
            return now.value <= then.value
        if now.value is then.value is None and now.limit and then.limit:
            return now.limit <= then.limit if now.code in AT_LEAST else now.limit >= then.limit
        same_cause = now.result == "unknown" or now.reason == then.reason
        return same_cause and (now.value, now.limit) == (then.value, then.limit)
    if now.code == "neighbours":
        return now.value <= then.value + NEIGHBOURS_DRIFT_PCT
    if now.code == "integrity":  # any loss fails, whatever the threshold
        return now.value <= then.value
    over, was_over = now.value > now.limit, then.value > then.limit
    if over != was_over:
        return False
    # Cross-multiplied shares of the limit, with the plain difference for a figure of nothing.
    worse_by = now.value * abs(then.limit) - then.value * abs(now.limit)
    if not (now.value * then.value * now.limit * then.limit):
        worse_by = (now.value - now.limit) - (then.value - then.limit)
    return (worse_by if over else -worse_by) <= 1e-9 * max(abs(now.value * then.limit), 1)
