"""Opening a user's file, and finding the encoding of its text."""

import codecs
import re
import stat
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from ...i18n import InputError, Msg, msg

MEGABYTE = 1 << 20
# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_COMMON = "\u00a0°·±§«»“”„‘’–—…•®©™µ"  # the same bytes in each code page
_SIGNS = f"{_COMMON}№€"
_USUAL = {
    "Windows-1251": re.compile(f"[А-яЁёІі{_SIGNS}]"),
    "KZ-1048": re.compile(f"[А-яЁёІіӘәҒғҚқҢңӨөҰұҮүҺһ{_SIGNS}]"),  # 1251 with Kazakh letters
    "Windows-1252": re.compile(f"[À-ÿŠšŽžŒœ²³½¼¾ºª£{_SIGNS}]"),
}
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
# These would drive a terminal when a cell is quoted in a message.
_CONTROL = re.compile("[\\x00-\\x08\\x0e-\\x1f\\x7f-\\x9f]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))


@dataclass(frozen=True)
class Encoding:
    name: str
    doubt: Msg | None = None  # a code page is not marked in the file, so it is only inferred
    usual: bool = True  # Russian headers prove Windows-1251, but not the letters that it lacks

    @property
    def codec(self) -> str:
        return "utf-8-sig" if codecs.lookup(self.name).name == "utf-8" else self.name


def first_bytes(path: Path, limit_mb: int) -> bytes:
    """The start of a file, once it is known to be readable and within the limit."""
    name = str(path)
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(msg("{file} is not a file. Give the path of a file.", file=name))
        if status.st_size > limit_mb * MEGABYTE:
            raise InputError(
                msg(
                    "{file} is over the limit of {limit} MB for such a file. Split it, or check "
                    "that it is the right one.",
                    file=name,
                    limit=limit_mb,
                )
            )
        with path.open("rb") as file:
            return file.read(4096)
    except FileNotFoundError:
        raise InputError(msg("{file} was not found. Check the path.", file=name)) from None
    except (OSError, UnicodeError) as error:
        raise InputError(
            msg(
                "{file} cannot be read ({cause}). Check its permissions, and close it in other "
                "programs.",
                file=name,
                cause=str(getattr(error, "strerror", error)),
            )
        ) from None


def find_encoding(path: Path, start: bytes, given: str | None = None) -> Encoding:
    """The encoding in which the whole file decodes. A byte-order mark outranks `given`."""
    name = next((name for mark, name in _MARKS if start.startswith(mark)), given)
    if name is None and 0 in start[:16]:
        name = _wide_encoding(path, start)
    encoding = Encoding(name or "UTF-8")
    trouble = _undecodable(path, encoding)
    if trouble is not None and name is None:
        encoding = _code_page(path, trouble)
        trouble = _undecodable(path, encoding)
    if trouble is not None:
        raise _unknown_encoding(path)
    return encoding


def tidy(text: str) -> str:
    """As it looks: one spelling for each accented letter, and nothing invisible."""
    visible = text.translate(_INVISIBLE).strip("\x00\x1a")  # these pad a file's end
    return unicodedata.normalize("NFC", _CONTROL.sub("\ufffd", visible)).strip()


def _wide_encoding(path: Path, start: bytes) -> str:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if min(even, odd) > max(even, odd) / 10:
        raise InputError(
            msg("{file} is not text or a spreadsheet. Check the path.", file=str(path))
        )
    return "UTF-16-LE" if odd > even else "UTF-16-BE"


def _undecodable(path: Path, encoding: Encoding) -> bytes | None:
    """The first stretch of the file that does not decode."""
    try:
        b" ".decode(encoding.codec, "ignore")  # refuses codecs that are not for text
    except (LookupError, UnicodeError):
        raise InputError(
            msg(
                "The encoding “{name}” is not known. Try utf-8, cp1251 or cp1252.",
                name=encoding.name,
            )
        ) from None
    decoder = codecs.getincrementaldecoder(encoding.codec)()
    stretch = b""
    with path.open("rb") as file:
        try:
            while more := file.read(MEGABYTE):
                stretch = more
                decoder.decode(stretch)
            decoder.decode(b"", final=True)
        except UnicodeError:
            return stretch
    return None


def _code_page(path: Path, stretch: bytes) -> Encoding:
    """Russian words are all high bytes; in Western ones, accented letters stand among plain."""
    words = [word for word in _WORD.findall(stretch) if not word.isascii()][:2000]
    russian = western = 0
    for word in words:
        high = sum(byte >= 0xC0 or byte == 0xB9 for byte in word)  # 0xB9 is №
        if high > len(word) / 2 or high == len(word):
            russian += high
        else:
            western += high
    marked = bytes(byte for word in words for byte in word if byte > 0x7F)

    def unusual(name: str, letters: bytes = marked) -> int:
        return sum(not _USUAL[name].match(letter) for letter in letters.decode(name, "replace"))

    name = min("Windows-1251", "KZ-1048", key=unusual) if russian > western else "Windows-1252"
    odd = unusual(name)
    if name == "Windows-1252":  # no Western word has four accented letters in a row
        odd += sum(len(word) for word in words if re.search(rb"[\x80-\xff]{4}", word))
    if odd > len(marked) / 10:
        raise _unknown_encoding(path)
    if path.stat().st_size <= MEGABYTE and set(marked.decode(name, "replace")) <= set(_COMMON):
        return Encoding(name)
    words.sort(key=lambda word: not unusual("Windows-1251", word))  # the doubtful ones are shown
    spelt = [word.decode(name, "replace") for word in words]
    doubt = msg(
        "{file} is not UTF-8. It was read as {encoding}, which gives “{sample}”. If that is "
        "garbled, save the file as UTF-8 or, for a table, give --encoding.",
        file=str(path),
        encoding=name,
        sample=" ".join(list(dict.fromkeys(spelt))[:4])[:60],
    )
    return Encoding(name, doubt, usual=not odd and name != "KZ-1048")


def _unknown_encoding(path: Path) -> InputError:
    return InputError(
        msg(
            "{file} is in another encoding or code page than expected. Save it as UTF-8 or, for "
            "a table, name the right one with --encoding.",
            file=str(path),
        )
    )
