"""Reading TOML as editors save it, and checking it against a model."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from ..i18n import InputError, Msg, msg
from .mistakes import Key, at_key, explain, misplaced_flags, overlong
from .tables.text import find_encoding, first_bytes
from .tables.understood import Understood

MAX_TOML_MB = 16
MAX_KEY_PARTS = 32  # the parser's memory grows with their square
_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_DEEP_KEY = re.compile(rf"(?:\.[ \t]*+{_PART}[ \t]*+){{{MAX_KEY_PARTS}}}")
Model = TypeVar("Model", bound=BaseModel)


def read_toml(path: Path, understood: list[Understood] | None = None) -> dict[str, Any]:
    """The file's keys and values. A doubt about its encoding is added to `understood`."""
    encoding = find_encoding(path, first_bytes(path, MAX_TOML_MB))
    if encoding.doubt and understood is not None:
        understood.append(Understood(str(path), warnings=[encoding.doubt]))
    text = unicodedata.normalize("NFC", path.read_text(encoding.codec)).rstrip("\x1a")
    if deep := _DEEP_KEY.search(text):
        problem = msg(
            "{file}, line {line}: a key is over the limit of {limit} dotted parts.",
            file=str(path),
            line=text.count("\n", 0, deep.start()) + 1,
            limit=MAX_KEY_PARTS,
        )
        raise InputError(problem)
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise InputError(msg("{file} is nested too deeply to be read.", file=str(path))) from None
    except ValueError:
        raise InputError(*_syntax_errors(text.split("\n"), str(path))) from None
    _refuse_overlong(data, str(path))
    return data


def validate(
    model: type[Model], data: object, source: str, failed: Mapping[Key, list[Msg]] | None = None
) -> Model:
    """The model, or an InputError that lists every mistake, each under `source` and its key.

    `failed` holds what is already known to be wrong with some keys.
    """
    _refuse_overlong(data, source)  # what was typed on a screen has been in no file
    failed = failed or {}
    try:
        value = model.model_validate(data)
    except ValidationError as error:
        mistakes = explain(error, model, data)
    else:
        mistakes = list(misplaced_flags(value, data))
        if not mistakes and not failed:
            return value
    problems = [at_key(source, key, problem) for key, problem in mistakes if key not in failed]
    raise InputError(*problems, *(problem for known in failed.values() for problem in known))


def _refuse_overlong(data: object, source: str) -> None:
    if mistakes := list(islice(overlong(data), 20)):
        raise InputError(*(at_key(source[:500], key, problem) for key, problem in mistakes))


def _syntax_errors(lines: list[str], file: str) -> list[Msg]:
    """The parser stops at the first, so each bad line is blanked and the rest read again."""
    problems: list[Msg] = []
    while len(problems) < (20 if len(lines) < 5000 else 1):
        try:
            tomllib.loads("\n".join(lines))
            break
        except ValueError as error:
            cause, _, where = str(error).partition(" (at ")
        found = re.match(r"line (\d+)", where)
        number = int(found[1]) if found else len(lines)
        line, lines[number - 1] = lines[number - 1].strip(), ""
        problems.append(
            msg(
                "{file}, line {line}: “{text}” is not valid TOML. {cure}",
                file=file,
                line=number,
                text=line[:80],
                cure=_cure(line, cause),
            )
        )
        # Without a table's name or an array's bracket, what follows would be misjudged.
        if not found or "=" not in line or line.count("[") != line.count("]"):
            break
    return problems


def _cure(line: str, cause: str) -> Msg:
    key, _, value = (part.strip() for part in line.partition("="))
    if "overwrite" in cause or "twice" in cause:
        return msg("This key or table is given twice: keep one.")
    if re.match(r"[-+]?\d+,\d", value):
        return msg("Write the number with a decimal point, such as 2.5.")
    if re.match(r"\d\d?[./]\d\d?[./]\d", value):
        return msg("Write the date as year-month-day, such as 2026-11-01.")
    if re.match("[“”«„‘]", value):
        return msg('Use straight quotes: "text".')
    if "\\" in value:
        return msg("Put text with a backslash in single quotes, such as 'C:\\logs'.")
    if re.search(r"[^\S \t]", line):
        return msg("Replace the non-breaking space with a plain one.")
    if not key.isascii() and '"' not in key:
        return msg('Put a name in other than Latin letters in quotes: [boreholes."Скв-1"].')
    if value[:1].isalpha():
        return msg('Put text in quotes, such as "COM3"; write true and false in small letters.')
    return msg("Write key = value, and close each quote and bracket ({cause}).", cause=cause)
