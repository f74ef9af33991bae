"""An inspector's readings, typed in, as a record that is judged like any imported log."""

from collections.abc import Sequence
from datetime import date
from itertools import accumulate

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat

from ..calc.inputs import Input
from ..device.samples import Block
from ..i18n import InputError, Msg, msg
from ..job.records import Attempt, RigRecord
from ..job.standing import Standing
from ..store.jobfile import JobFile
from ..store.sealed.blocks import rounded
from .conclusion import conclude
from .monitor import Monitor
from .offline import new_attempt


class TypedReadings(Input):
    """One reading at the end of each step of depth. The last step may be a short one."""

    step_m: float = Field(ge=0.05, le=3)
    torques_nm: tuple[NonNegativeFloat, ...] = Field(min_length=2, max_length=500)
    depth_m: PositiveFloat = Field(le=100)
    turns: tuple[PositiveFloat, ...] = ()  # made in each step
    instrument: str = ""
    calibrated_on: date | None = None
    operator: str = ""

    def depths_m(self) -> Sequence[float]:
        """The depth is asked for apart, so that a reading left out does not pass unseen."""
        count = len(self.torques_nm)
        if not count - 1 < round(self.depth_m / self.step_m, 2) <= count:
            raise InputError(_miscounted("torques_nm", count, self.depth_m / self.step_m))
        if len(self.turns) not in (0, count):
            raise InputError(_miscounted("turns", len(self.turns), count))
        return [*(n * self.step_m for n in range(1, count)), self.depth_m]


def _miscounted(key: str, count: int, steps: float) -> Msg:
    problem = msg(
        "There are {count} figures, but the depth takes {steps} steps. Give one for each.",
        count=count,
        steps=int(np.ceil(round(steps, 2))),
    )
    return msg("{source}: {key}: {problem}", source="readings", key=key, problem=problem)


def enter_readings(job: JobFile, pile: str, typed: TypedReadings) -> Standing:
    spec, earlier = new_attempt(job, pile)
    columns = {"depth_m": typed.depths_m(), "torque_nm": typed.torques_nm}
    if typed.turns:
        columns["turns"] = list(accumulate(typed.turns))
    block = rounded(Block.of({name: np.array(column) for name, column in columns.items()}))
    rig = RigRecord(name=typed.instrument, torque_source="typed", calibrated_on=typed.calibrated_on)
    attempt = Attempt(
        pile=pile, revision=spec.revision, operator=typed.operator, rig=rig, marks=("typed",)
    )
    monitor = Monitor(spec, None, earlier, typed.operator)
    events = monitor.follow(block)
    return job.finish(conclude(monitor, attempt, monitor.tracker.measured(), events), block)
