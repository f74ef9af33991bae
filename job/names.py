"""Pile names as people type them, with twins in two alphabets."""

from collections.abc import Iterable

LATIN, CYRILLIC = "ABCEHKMOPTXYaceopxy", "АВСЕНКМОРТХУасеорху"
_TO_LATIN = str.maketrans(CYRILLIC, LATIN)


def look_alike(name: str) -> str:
    """The same for two names that differ only by Latin and Cyrillic twins, such as C and С."""
    return name.translate(_TO_LATIN)


def is_plain(name: str) -> bool:
    return name.replace("\u00a0", " ").isprintable()


def same_name(name: str, known: Iterable[str]) -> str | None:
    """The one known name that differs from this only in case or in look-alike letters."""
    alike = [k for k in known if look_alike(k.upper()) == look_alike(name.upper())]
    return name if name in alike else alike[0] if len(alike) == 1 else None
