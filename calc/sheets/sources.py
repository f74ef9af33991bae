"""The documents behind the short keys that sheets cite."""

import re
from dataclasses import replace

from ...i18n import Msg, msg
from .sheet import Sheet, Table

SOURCES = {
    "KZ": msg("KZ: KazNIISA's recommendations on Krinner screw piles in seismic areas."),
    "SP24": msg("SP24: SP 24.13330.2021, Pile foundations."),
    "SP22": msg("SP22: SP 22.13330.2016, Soil bases."),
    "STO": msg("STO: STO 56947007-29.120.95-050-2010, on screw piles for power lines."),
    "SP16": msg("SP16: SP 16.13330.2017, Steel structures."),
    "HUBBELL": msg("HUBBELL: Hubbell's Chance technical design manual for helical piles."),
    "BITTAR": msg("BITTAR: Bittar, Lehane et al., Canadian Geotechnical Journal 61:102-117, 2024."),
    "CS": msg("CS: Chernyuk and Shlyakhova's finite-element analysis of screw blades."),
    "SROP": msg("SROP: STO SROP 002-2017, on strip-membrane foundations."),
    "IVD": msg("IVD: Engineering Journal of Don, 2025, no. 2."),
}


def with_sources(sheet: Sheet) -> Sheet:
    """With a last note for each key that it cites, so that it can be read without the manual."""
    items = (item for section in sheet.sections for item in section.items)
    texts = [item.source for item in items if not isinstance(item, Table)]
    cited = " ".join(t.template if isinstance(t, Msg) else t for t in (*texts, *sheet.notes))
    keys = set(re.findall(r"\w+", cited))
    return replace(sheet, notes=[*sheet.notes, *(SOURCES[key] for key in SOURCES if key in keys)])
