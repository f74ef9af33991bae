"""The operator's corrections to what the sensors read. Each is refused when unsafe, or recorded."""

import math

from ...i18n import InputError, msg
from ...job.entries import Entry, TorqueZero
from .interlock import Interlock
from .live import LivePile
from .messages import Command

ZERO_SHARE = 0.02  # of the rig's greatest torque: a larger reading is load, not drift
ZERO_NM = 100.0  # where that is not given
LONGEST_EXTENSION_M = 12
DRIVEN_M = 0.1  # the least that a pile goes down between two extensions
DRIVEN_S = 10.0  # where depth is unknown


def zero_torque(interlock: Interlock) -> Entry:
    rig, recent, config = interlock.rig, interlock.recent, interlock.config.rig
    if not interlock.fresh or math.isnan(recent.torque_nm):
        raise InputError(msg("There is no torque reading to zero."))
    if recent.moving():
        raise InputError(msg("Torque cannot be zeroed while the rig is turning."))
    # The whole offset is bounded, so that zeroing again and again cannot hide a load.
    torques_nm = recent.block()["torque_nm"] + rig.torque_offset_nm
    most_nm = ZERO_SHARE * config.max_torque_nm if config.max_torque_nm else ZERO_NM
    if abs(offset_nm := float(torques_nm.mean())) > most_nm:
        raise InputError(
            msg(
                "Torque cannot be zeroed under load: it reads {torque:.0f} N·m. "
                "Lift the head off the pile.",
                torque=offset_nm,
            )
        )
    rig.set_torque_offset(offset_nm)
    recent.clear()
    interlock.note("zero", value=offset_nm)
    body = TorqueZero(rig=config.name or "", offset_nm=offset_nm)
    return Entry(author=interlock.operator, body=body, marks=interlock.marks)


def change_gear(interlock: Interlock, gear: str) -> None:
    if gear not in interlock.config.gears:
        raise InputError(msg("The rig file has no gear “{gear}”.", gear=gear))
    interlock.rig.set_gear(gear)
    interlock.note("gear", text=msg("{text}", text=gear))


def adjust_depth(interlock: Interlock, command: Command) -> None:
    """`ground`, `regrip` or `extension`."""
    if not (live := interlock.live):
        raise InputError(msg("No pile is selected."))
    if command.action == "extension":
        if not (math.isfinite(command.value) and 0 < command.value <= LONGEST_EXTENSION_M):
            raise InputError(msg("An extension is up to {most} m long.", most=LONGEST_EXTENSION_M))
        if not live.attempt:
            raise InputError(msg("Begin the pile before adding an extension."))
        if _entered(live, command.value):
            raise InputError(
                msg(
                    "An extension of {length:g} m is already entered at this depth.",
                    length=command.value,
                )
            )
        interlock.note("extension", value=command.value)
    elif command.action == "regrip":
        interlock.note("regrip")
    elif "depth_m" in interlock.config.channels:
        raise InputError(msg("This rig reports the depth itself. Zero it on the rig."))
    else:
        interlock.note("ground")


def _entered(live: LivePile, length_m: float) -> bool:
    """Counted twice, it would pass a pile that is deeper than its steel is long."""
    tracker = live.monitor.tracker
    return any(
        tracker.time_s - event.time_s < DRIVEN_S
        if tracker.depth_m is None or event.depth_m is None
        else tracker.depth_m - event.depth_m < DRIVEN_M
        for event in live.events
        if event.kind == "extension" and event.value == length_m
    )
