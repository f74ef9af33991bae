"""What the operator should know before a pile begins to turn."""

from ...calc.steel.torsion import torque_limit_nm
from ...device.rigfile.config import RigFile
from ...device.rigfile.machines import suits
from ...i18n import Msg, msg
from ...job.design import PileSpec
from ...job.records import Installation, now
from ...judging.log_checks import calibration
from ..conclusion import rig_record
from .plans import never_passes, targets


def prestart_warnings(
    spec: PileSpec, rig: RigFile, earlier: Installation | None = None
) -> list[tuple[str, Msg]]:
    """Each has a code for scripts and a text for people."""
    warnings = [*_steel(spec, rig), *rig.warnings()]
    if calibration(spec, rig_record(rig), now().date()).result != "pass":
        text = msg("The torque calibration is missing or out of date: the pile will be referred.")
        warnings.append(("calibration", text))
    warnings += [("cannot_pass", reason) for reason in never_passes(spec)]
    if earlier and earlier.verdict == "rejected":
        warnings.append(("recorded_before", msg("This pile was rejected. Use a new screw.")))
    elif earlier:
        text = msg("This pile has a record already. The new one will stand beside it.")
        warnings.append(("recorded_before", text))
    return warnings


def _steel(spec: PileSpec, rig: RigFile) -> list[tuple[str, Msg]]:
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
    if rig.rig.model and suits(rig.rig.model, pile.diameter_mm, pile.length_m) is False:
        text = msg(
            "The {model} does not suit a screw of {diameter} mm × {length} m.",
            model=rig.rig.model,
            diameter=pile.diameter_mm,
            length=pile.length_m,
        )
        warnings.append(("rig_unsuitable", text))
    reach_nm = min(limit_nm * (1 - rig.accuracy_pct / 100), most_nm or limit_nm)
    if (needed_nm := targets(spec).torque_nm or 0) > reach_nm:
        text = msg(
            "The pile needs {needed:.0f} N·m, but the rig will stop at {reach:.0f} N·m.",
            needed=needed_nm,
            reach=reach_nm,
        )
        warnings.append(("torque_out_of_reach", text))
    return warnings
