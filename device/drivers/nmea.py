"""A GNSS receiver that speaks NMEA 0183: GGA for the position, GST for its deviation."""

import math
import re
from typing import Any, Literal

from pydantic import PositiveFloat

from ...i18n import msg
from ..samples import FIX_NAMES
from ..sensing.sensor import StreamSensor
from ..wire.decoding import Decoder, Row, TextDecoder

# At the end of a line, since binary messages may come before it.
_SENTENCE = re.compile(rb"\$[A-Z]{2}(?:GGA|GST),[ -#%-~]*$")
_RTK_FIXED = 4
_SIGMA_LASTS_S = 2


class Nmea(StreamSensor):
    from_manual = True
    gives = ()

    protocol: Literal["nmea"] = "nmea"
    stale_s: PositiveFloat | None = 2.0

    def decoder(self) -> Decoder:
        return _Sentences()


class _Sentences(TextDecoder):
    def __init__(self) -> None:
        from pynmeagps import NMEAReader

        super().__init__(FIX_NAMES)
        self._read = NMEAReader.parse
        self._sigma_m = self._sigma_at_s = math.nan

    def parse(self, line: bytes) -> Row | None:
        found = _SENTENCE.search(line)
        if not found:
            self.explain(msg("No GGA sentences arrive. Turn them on in the receiver; check baud."))
            return None
        try:
            return self._row(self._read(found[0] + b"\r\n"))
        except Exception:  # the library has many kinds, with no common base
            self.reject_line(line)
            return None

    def _row(self, sentence: Any) -> Row | None:
        clock = sentence.time
        at_s = clock.hour * 3600 + clock.minute * 60 + clock.second if clock != "" else math.nan
        if sentence.msgID == "GST":
            self._sigma_m = math.hypot(_number(sentence.stdLat), _number(sentence.stdLong))
            self._sigma_at_s = at_s
            return None
        if not sentence.quality:
            return (math.nan,) * len(FIX_NAMES)
        sigma_m = self._sigma_m if abs(at_s - self._sigma_at_s) <= _SIGMA_LASTS_S else math.nan
        place = map(_number, (sentence.lat, sentence.lon, sentence.alt))
        return *place, float(sentence.quality == _RTK_FIXED), sigma_m


def _number(field: float | str) -> float:
    return math.nan if field == "" else float(field)
