"""The words that the page's scripts use by themselves."""

from ...i18n import tr
from ...job.labels import CHECK, MARK
from ..gate import NO_TOKEN
from .scene import SIGNS


def words() -> dict[str, str]:
    return {sign: str(name) for sign, name in SIGNS.items()} | {
        "site": tr("Site"),
        "piles": tr("Piles"),
        "progress": tr("Progress"),
        "rig": tr("Gauges"),
        "search": tr("Find a pile"),
        "simulated": str(MARK["simulated"]),
        "map": tr("Site map"),
        "no_map": tr("No pile has coordinates."),
        "zoom_in": tr("Zoom in"),
        "zoom_out": tr("Zoom out"),
        "whole": tr("The whole site"),
        "all": tr("Show all"),
        "none": tr("There are none."),
        "no_work": tr("No pile has been screwed yet."),
        "previous": tr("Back"),
        "next": tr("Further"),
        "printing": tr("Making the PDF…"),
        "mean": tr("Torque"),
        "peak": tr("Peak"),
        "band": tr("Expected"),
        "limit": tr("Limit"),
        "design_depth": str(CHECK["design_depth"]),
        "torque": tr("Torque"),
        "depth": tr("Depth"),
        "stop": tr("STOP"),
        "stopping": tr("Stopping…"),
        "stopped": tr("The rig is stopped"),
        "not_stopped": tr("STOP FAILED"),
        "by_hand": tr("Stop the rig by hand."),
        "got_it": tr("Got it"),
        "no_link": tr("NO LINK"),
        "not_live": tr("Nothing here is live. Watch the rig's screen, and stop the rig by hand."),
        "lost": tr("There is no link to pilelog. What is shown may be out of date."),
        "no_token": str(NO_TOKEN),
        "sound_on": tr("Turn the sound on"),
        "silence": tr("Silence this phone"),
    }
