"""Arguments and options that several commands share."""

import glob
import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from ..i18n import LANGUAGES, Language, tr, use_language

BARE_SHELL = os.name == "nt"  # Windows leaves ~, %NAME% and wildcards to the program


def named_by(text: str) -> list[str]:
    """The paths that a file argument stands for. No other argument is ever expanded."""
    if not BARE_SHELL or os.path.lexists(text):
        return [text]
    pattern = os.path.expandvars(os.path.expanduser(text))  # noqa: PTH111 (Path's may raise)
    return sorted(glob.glob(pattern, recursive=True)) or [pattern]  # noqa: PTH207


class OnePath(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        first, *others = named_by(os.fspath(value))
        if others:
            self.fail(tr("Several files match {name}. Name one.", name=str(value)), param, ctx)
        return super().convert(first, param, ctx)


FILE = OnePath(dir_okay=False, path_type=Path)


def many_files(ctx: click.Context, param: click.Parameter, texts: Sequence[str]) -> list[Path]:
    """The callback of an argument that takes any number of files."""
    return [FILE.convert(path, param, ctx) for text in texts for path in named_by(text)]


def _set_language(_ctx: click.Context, _param: click.Parameter, lang: Language | None) -> None:
    if lang:
        use_language(lang)


job_argument = click.argument("job", type=FILE, metavar="JOB.db")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON alone.")
operator_option = click.option("--operator", default="", help="Who works the rig.")
by_option = click.option("--by", "author", default="", help="Who makes this entry.")
lang_option = click.option(
    "--lang",
    type=click.Choice(LANGUAGES),
    callback=_set_language,
    expose_value=False,
    is_eager=True,
    help="Language. PILELOG_LANG sets the default.",
)


def print_json(data: object) -> None:
    click.echo(json.dumps(data, ensure_ascii=False, allow_nan=False))
