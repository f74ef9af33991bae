"""The thresholds that a job may set in `[criteria]`."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from ..calc.inputs import Input

Percent = Annotated[float, Field(gt=0, le=100)]


class Criteria(Input):
    # Acceptance. A tolerance that is left out is not checked.
    log: Literal["continuous", "readings"] = "continuous"  # readings: by hand, at intervals
    min_torque_nm: NonNegativeFloat | None = None
    averaging_m: PositiveFloat | None = None
    depth_tolerance_mm: NonNegativeFloat = 50
    anchor_depth_m: PositiveFloat = 3.0
    min_advance_pct: Percent | None = None  # unset: poor advance counts as loosened soil
    max_tilt_deg: PositiveFloat | None = None
    position_tolerance_mm: PositiveFloat | None = None
    head_level_tolerance_mm: PositiveFloat | None = None
    calibration_months: PositiveInt = 12
    neighbours_radius_m: PositiveFloat = 15
    neighbours_tolerance_pct: Percent = 40
    unlogged_start_m: NonNegativeFloat = 0.3  # the cone is stabbed in before the rig turns

    # Alarms.
    guard: Literal["adaptive", "cautious"] = "adaptive"  # cautious: every rise may be a strike
    warn_pct: Percent = 80
    over_speed_rpm: PositiveFloat = 25
    stalled_advance_pct: Percent = 30
    stalled_turns: PositiveFloat = 2
    torque_drop_pct: Percent = 40
    tilt_alarm_deg: PositiveFloat = 3  # where max_tilt_deg is not set
