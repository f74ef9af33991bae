"""Reading a catalogue size such as `KSF M 76x2,6x2100`. A size says nothing about loads."""

import re

from ...i18n import InputError, msg

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_BY = r"\s*[x×х*]\s*"  # the third is Cyrillic
_SIZE = re.compile(rf"\D*{_NUMBER}{_BY}(?:{_NUMBER}{_BY})?(\d{{3,5}})(?!{_BY})(?:[-\s].*)?", re.I)


def read_size(size: str) -> dict[str, float]:
    """The pile's keys that diameter × wall × length in millimetres gives. The wall may be absent.

    A series name before the numbers and a head fitting after them (`-M16`) are passed over.
    """
    found = _SIZE.fullmatch(size.strip())
    if not found:
        raise InputError(
            msg(
                "Cannot read the size “{size}”. Write diameter, wall and length in millimetres, "
                "like KSF M 76x2,6x2100.",
                size=size,
            )
        )
    diameter, wall, length = found.groups()
    keys = {"diameter_mm": float(diameter.replace(",", ".")), "length_m": int(length) / 1000}
    return keys | {"wall_mm": float(wall.replace(",", "."))} if wall else keys
