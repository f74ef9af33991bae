"""The daylight and dark colours, named by what they mean."""

from functools import cache
from typing import Literal, NamedTuple

from rich.style import Style
from textual.theme import Theme

ThemeName = Literal["daylight", "dark"]

# A name alone is for text on the page; "-fill" is a ground for white or black text.
_FILLS = {
    "white": "#ffffff",
    "black": "#000000",
    "good-fill": "#00701f",
    "near-fill": "#00d7ff",
    "info-fill": "#0040c8",
    "warn-fill": "#ffd000",
    "bad-fill": "#d00000",
    "mark-fill": "#8700af",
}
COLOURS: dict[ThemeName, dict[str, str]] = {
    "daylight": _FILLS
    | {
        "page": "#ffffff",
        "text": "#000000",
        "faint": "#585858",
        "panel": "#dadada",
        "bar": "#000000",
        "good": "#00661c",
        "info": "#0038b8",
        "warn": "#9a4a00",
        "bad": "#c00000",
        "trace": "#767676",
        "sand": "#fff5c8",
        "clay": "#f3dfd0",
        "loam": "#e4eed4",
        "weak": "#dcdcec",
        "band": "#a8d4ff",
        "near": "#006b80",
    },
    "dark": _FILLS
    | {
        "page": "#0c0f14",
        "text": "#f4f4f4",
        "faint": "#a0a8b4",
        "panel": "#2a303a",
        "bar": "#2a303a",
        "good": "#4ade70",
        "info": "#6cb6ff",
        "warn": "#ffc933",
        "bad": "#ff6b6b",
        "trace": "#8a929e",
        "sand": "#332d14",
        "clay": "#33221a",
        "loam": "#1e2a1a",
        "weak": "#24243a",
        "band": "#17416b",
        "near": "#00d7ff",
    },
}


class Ink(NamedTuple):
    colour: str = "text"
    ground: str = "page"
    bold: bool = False


PLAIN = Ink()
BOLD = Ink(bold=True)
FAINT = Ink("faint")
QUIET = Ink("text", "panel", True)
GOOD = Ink("white", "good-fill", True)
NEAR = Ink("black", "near-fill", True)
INFO = Ink("white", "info-fill", True)
WARN = Ink("black", "warn-fill", True)
BAD = Ink("white", "bad-fill", True)


@cache
def style(ink: Ink, theme: ThemeName) -> Style:
    colours = COLOURS[theme]
    return Style(color=colours[ink.colour], bgcolor=colours[ink.ground], bold=ink.bold)


def textual_theme(name: ThemeName) -> Theme:
    """The same colours for Textual's own widgets."""
    colours = COLOURS[name]
    return Theme(
        name,
        primary=colours["info-fill"],
        foreground=colours["text"],
        background=colours["page"],
        surface=colours["panel"],
        dark=name == "dark",
        text_alpha=1,
    )
