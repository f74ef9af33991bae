"""What the operator should know before a pile begins to turn."""

from collections.abc import Sequence

from ...calc.piles.pile import Pile
from ...calc.steel.torsion import torque_limit_nm
from ...device.rigfile.config import RigFile
from ...device.rigfile.machines import suits
from ...i18n import Msg, msg
from ...job.design import PileSpec
from ...job.records import Installation, now
from ...judging.forecast import forecast, prospects
from ...judging.log_checks import calibration
from ..conclusion import rig_record
from .depth_search import Outlook, Search


def prestart_warnings(
    spec: PileSpec,
    rig: RigFile,
    earlier: Installation | None = None,
    like: Sequence[Installation] = (),
) -> list[tuple[str, Msg]]:
    """Each has a code for scripts and a text for people. `like` piles show what it will meet."""
    outlook = Search(spec).outlook()
    warnings = [*_steel(spec, rig, outlook), *rig.warnings()]
    if calibration(spec, rig_record(rig), now().date()).result != "pass":
        text = msg("The torque calibration is missing or out of date: the pile will be referred.")
        warnings.append(("calibration", text))
    warnings += [("cannot_pass", reason) for reason in outlook.never]
    warnings += prospects(
        forecast(spec, like), outlook.depth_m, outlook.torque_nm, *limits_nm(spec.pile, rig)
    )
    length_m = spec.pile.length_m + (earlier.measured.extension_m if earlier else 0)
    if (outlook.depth_m or 0) > length_m + 1e-6:
        text = msg(
            "The pile is {length:.2f} m long and must reach {depth:.2f} m: it will need an "
            "extension. Have it at hand, and record it.",
            length=length_m,
            depth=outlook.depth_m,
        )
        warnings.append(("needs_extension", text))
    if earlier and earlier.verdict == "rejected":
        warnings.append(("recorded_before", msg("This pile was rejected. Use a new screw.")))
    elif earlier:
        text = msg("This pile has a record already. The new one will stand beside it.")
        warnings.append(("recorded_before", text))
    return warnings


def limits_nm(pile: Pile, rig: RigFile | None) -> tuple[float, float | None]:
    """The torques at which the guard and the rig itself will stop."""
    if rig is None:
        return torque_limit_nm(pile), None
    return torque_limit_nm(pile) * (1 - rig.accuracy_pct / 100), rig.rig.max_torque_nm


def _steel(spec: PileSpec, rig: RigFile, outlook: Outlook) -> list[tuple[str, Msg]]:
    pile, most_nm, warnings = spec.pile, rig.rig.max_torque_nm, []
    limit_nm = torque_limit_nm(pile)
    if most_nm is None:
        text = msg("The rig's greatest torque is not given: it may be able to overload this wall.")
        warnings.append(("rig_torque_unknown", text))
    elif most_nm > limit_nm:
        text = msg(
            "The rig can overload this wall: {most:.0f} N·m against a limit of {limit:.0f} N·m.",
            most=most_nm,
            limit=limit_nm,
        )
        warnings.append(("rig_can_overload", text))
    # The makers' ranges are for ground screws, and say nothing of a helix.
    screw = pile.kind == "ground-screw"
    if screw and suits(rig.rig.model, pile.diameter_mm, pile.length_m) is False:
        text = msg(
            "The {model} does not suit a screw of {diameter} mm × {length} m.",
            model=rig.rig.model,
            diameter=pile.diameter_mm,
            length=pile.length_m,
        )
        warnings.append(("rig_unsuitable", text))
    reach_nm = min(filter(None, limits_nm(pile, rig)))
    if (needed_nm := outlook.torque_nm or 0) > reach_nm:
        text = msg(
            "The pile needs {needed:.0f} N·m, but the rig will stop at {reach:.0f} N·m.",
            needed=needed_nm,
            reach=reach_nm,
        )
        warnings.append(("torque_out_of_reach", text))
    return warnings
