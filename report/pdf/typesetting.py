"""Runs Typst on our templates, offline and with its embedded fonts alone."""

import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

import typst
from pydantic_core import to_json

TEMPLATES = Path(__file__).parent / "templates"
INVISIBLE = re.compile("[\u00ad\u200b\ufeff\ufe00-\ufe0f\r]")
# A letter with its accents, or any other character that is not plain ASCII.
UNUSUAL = re.compile("[^\n][\u0300-\u036f]+|[^\n -~]")
UNBROKEN = re.compile(r"[^\s\u200b]{32,}")
WORDLESS = frozenset({"lines", "wraps", "tall", "spans", "widths", "at"})  # keys of bare numbers
CACHE_AGE = 10  # Typst keeps what it laid out for this many runs


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False)


def _compile(source: Path | bytes, data: str) -> bytes:
    return typst.compile(  # type: ignore[type-var]
        source,
        font_paths=_fonts(),
        sys_inputs={"data": data},
        pdf_standards=["a-2b"],
        pdf_tags=False,
    )


def as_input(data: object) -> str:
    """The data reaches a template as JSON, so no text in it can become code."""
    return to_json(_printable_all(data), fallback=float).decode()  # NumPy's numbers too


def typeset(template: str, data: str) -> bytes:
    """A PDF/A-2b file. Other threads run meanwhile."""
    pdf = _compile(TEMPLATES / template, data)
    # Ageing the cache frees about 3 MB a page. Half way keeps what the next run will use again.
    for _ in range(CACHE_AGE // 2):
        _compile(b"", "")
    return pdf


@lru_cache(maxsize=4096)
def printable(text: str) -> str:
    """PDF/A bars missing glyphs. Each becomes its code, so that different names stay different."""
    text = unicodedata.normalize("NFC", INVISIBLE.sub("", text).replace("\t", " "))
    return UNBROKEN.sub(lambda run: breakable(run[0]), UNUSUAL.sub(lambda m: _shown(m[0]), text))


def breakable(word: str) -> str:
    """The same word, free to wrap before any letter or digit rather than leave its column."""
    return re.sub(r"(?<=.)(?=[^\u0300-\u036f])", "\u200b", word)


@cache
def _shown(letter: str) -> str:
    if unicodedata.category(letter[0])[0] not in "CM":
        try:
            _compile(b"#sys.inputs.data", letter)
        except typst.TypstError:
            pass
        else:
            return letter
    return "".join(c if " " <= c <= "~" else f"[U+{ord(c):04X}]" for c in letter)


def _printable_all(data: object) -> object:
    if isinstance(data, str):
        return printable(data)
    if isinstance(data, dict):
        return {k: v if k in WORDLESS else _printable_all(v) for k, v in data.items()}
    if isinstance(data, list | tuple):
        return [_printable_all(value) for value in data]
    return data
