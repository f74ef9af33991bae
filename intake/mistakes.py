"""What a model found wrong with its input, in the user's words and language."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ..i18n import InputError, Msg, msg

MAX_NAME = 200  # characters of a key, or of a pile's name
MAX_TEXT = 5000
Key = tuple[str | int, ...]
Mistake = tuple[Key, Msg]


def explain(error: ValidationError, model: type[BaseModel], data: object) -> list[Mistake]:
    """Each mistake once: a misspelt key is not also reported as a missing one."""
    found: dict[Key, list[Msg]] = {}
    meant: set[Key] = set()
    for detail in error.errors():
        key = _key_in(data, detail)
        if detail["type"] == "extra_forbidden":
            known = _keys_at(model, detail["loc"][:-1])
            meant.add((*key[:-1], nearest(str(key[-1]), known) or ""))
            cure = suggestion(str(key[-1]), known)
            found[key] = [msg("This key is not known. {cure}", cure=cure)]
        elif detail["type"] != "too_short" or not any(k[: len(key)] == key for k in found):
            found.setdefault(key, _problems(detail))
    return [
        (key, problem)
        for key, problems in found.items()
        if key not in meant
        for problem in problems
    ]


def misplaced_flags(value: object, data: object, key: Key = ()) -> Iterator[Mistake]:
    """Pydantic reads `true` as the number 1, which no user means."""
    value = vars(value) if isinstance(value, BaseModel) else value
    if isinstance(data, bool) and type(value) in (int, float):
        yield key, msg("Must be a number, not {given}.", given=_shown(data))
    elif isinstance(data, dict) and isinstance(value, dict):
        for name in data:
            yield from misplaced_flags(value.get(name), data[name], (*key, name))
    elif isinstance(data, list) and isinstance(value, list | tuple):
        for index, (item, given) in enumerate(zip(value, data, strict=False)):
            yield from misplaced_flags(item, given, (*key, index))


def overlong(data: object) -> Iterator[Mistake]:
    """Keys and texts that no paper could print. Stored models take them: the limit is on input."""
    pending: list[tuple[Key, object]] = [((), data)]
    for key, value in pending:
        if isinstance(value, str) and len(value) > MAX_TEXT:
            yield key, too_long(MAX_TEXT)
        elif isinstance(value, dict | list):
            for name, item in value.items() if isinstance(value, dict) else enumerate(value):
                if isinstance(name, str) and len(name) > MAX_NAME:
                    yield (*key, f"{name[:20]}…"), too_long(MAX_NAME)
                elif not isinstance(item, int | float):
                    pending.append(((*key, name), item))


def too_long(most: int) -> Msg:
    return msg("Too long: the greatest length is {most}.", most=most)


def at_key(source: str | Msg, key: Key, problem: Msg) -> Msg:
    if not key:
        return msg("{source}: {problem}", source=source, problem=problem)
    return msg("{source}: {key}: {problem}", source=source, key=dotted(key), problem=problem)


def dotted(key: Key) -> str:
    """Such as `layers[2].soil`. Items count from 1."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)[1:]


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that was most likely meant: one with its unit left off, or a near spelling."""
    folded = {choice.casefold(): choice for choice in choices}
    word = word.casefold()
    close = [c for c in folded if c.startswith(f"{word}_")] or get_close_matches(word, folded, 1)
    return folded[close[0]] if close else None


def suggestion(word: str, choices: Iterable[str]) -> Msg:
    names = list(choices)
    if meant := nearest(word, names):
        return msg("Did you mean {name}?", name=meant)
    return msg("Choose from: {names}.", names=", ".join(names[:40]) or "—")


def _problems(detail: ErrorDetails) -> list[Msg]:
    cause = detail.get("ctx", {}).get("error")
    return list(cause.problems) if isinstance(cause, InputError) else [_problem(detail)]


def _problem(detail: ErrorDetails) -> Msg:
    kind, facts, given = detail["type"], detail.get("ctx", {}), _shown(detail["input"])
    match kind:
        case "missing" | "union_tag_not_found":
            return msg("This is required: add it.")
        case "greater_than":
            return msg("Must be more than {limit}, not {given}.", limit=facts["gt"], given=given)
        case "greater_than_equal":
            return msg("Must be at least {limit}, not {given}.", limit=facts["ge"], given=given)
        case "less_than":
            return msg("Must be less than {limit}, not {given}.", limit=facts["lt"], given=given)
        case "less_than_equal":
            return msg("Must be at most {limit}, not {given}.", limit=facts["le"], given=given)
        case "too_short" | "string_too_short":
            return msg("Too short: the least length is {least}.", least=facts["min_length"])
        case "too_long" | "string_too_long":
            return too_long(facts["max_length"])
        case "literal_error" | "enum" | "union_tag_invalid":
            listed = facts.get("expected") or facts["expected_tags"]
            choices = [choice.strip("'") for choice in re.split(", | or ", listed)]
            word = facts.get("tag", detail["input"])
            if isinstance(word, str) and word in choices:  # a number in quotes
                return msg("Must be a whole number, not {given}.", given=given)
            cure = suggestion(str(word), choices)
            return msg("{given} is not allowed here. {cure}", given=_shown(word), cure=cure)
    match kind.split("_")[0]:
        case "float" | "finite":
            return msg("Must be a number, not {given}.", given=given)
        case "int":
            return msg("Must be a whole number, not {given}.", given=given)
        case "bool":
            return msg("Must be true or false, not {given}.", given=given)
        case "date" | "datetime":
            return msg("Must be a date such as 2026-11-01, not {given}.", given=given)
        case "list" | "tuple":
            return msg("Must be a list in [ ], or tables headed [[ ]], not {given}.", given=given)
        case "dict" | "model":
            return msg("Must be a table of keys, headed [ ], not {given}.", given=given)
    if kind == "string_type":
        return msg("Must be text in quotes, not {given}.", given=given)
    return msg("{given} is not allowed here. {cure}", given=given, cure=detail["msg"])


def _shown(value: object) -> str:
    if isinstance(value, dict | list | tuple):
        return "{…}" if isinstance(value, dict) else "[…]"
    return f"“{value[:60]}”" if isinstance(value, str) else str(value).lower()[:60]


def _key_in(data: Any, detail: ErrorDetails) -> Key:
    """The error's location without the names that pydantic gives to a union's members."""
    key: list[str | int] = []
    for depth, part in enumerate(detail["loc"], 1):
        in_list = isinstance(data, list | tuple) and isinstance(part, int) and part < len(data)
        if in_list or (isinstance(data, dict) and part in data):
            key.append(part)
            data = data[part]
        elif detail["type"] == "missing" and depth == len(detail["loc"]):
            key.append(part)
    if detail["type"].startswith("union_tag"):
        key.append(detail["ctx"]["discriminator"].strip("'"))
    return tuple(key)


def _keys_at(model: type[BaseModel], location: Key) -> list[str]:
    models = [model]
    for part in location:
        fields = [(f.alias or name, f) for m in models for name, f in m.model_fields.items()]
        inner = [m for name, field in fields if name == part for m in _models(field.annotation)]
        tagged = [m for m in models if part in _tags(m)]
        models = inner or tagged or models
    return list(dict.fromkeys(f.alias or n for m in models for n, f in m.model_fields.items()))


def _tags(model: type[BaseModel]) -> list[object]:
    """What may stand for this member of a union in an error's location."""
    return [
        model.__name__,
        *(a for f in model.model_fields.values() for a in get_args(f.annotation)),
    ]


def _models(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _models(inner)
