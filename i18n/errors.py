"""The two errors that users see. Each message names the cause and the cure."""

from .messages import Msg, msg


class Failure(Exception):
    """Something other than the input went wrong: exit 1."""

    def __init__(self, *problems: Msg) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class InputError(Failure, ValueError):
    """Bad input or usage: exit 2. A ValueError, so that pydantic validators may raise it."""


def needs_extra(extra: str) -> Msg:
    return msg(
        "This needs the extra pilelog[{extra}]. To add it, run this in pilelog's checkout: "
        'pipx install --force ".[{extra}]"',
        extra=extra,
    )
