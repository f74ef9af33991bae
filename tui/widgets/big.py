"""Letters and digits of half-block pixels, as large as their room allows."""

from functools import lru_cache

from textual.geometry import Region

from ..themes import Ink
from .canvas import Canvas

Glyph = tuple[str, ...]


def _font(names: str, art: str) -> dict[str, Glyph]:
    rows = [line.split() for line in art.strip().splitlines()]
    return dict(zip(names, zip(*rows, strict=True), strict=True))


LETTERS = _font(
    "ABCDEFGHIJKLMNOP",
    """
    .##. ###. .### ###. #### #### .### #..# ### ...# #..# #... #...# #...# .##. ###.
    #..# #..# #... #..# #... #... #... #..# .#. ...# #..# #... ##.## ##..# #..# #..#
    #..# #..# #... #..# #... #... #... #..# .#. ...# #.#. #... #.#.# ##..# #..# #..#
    #### ###. #... #..# ###. ###. #.## #### .#. ...# ##.. #... #.#.# #.#.# #..# ###.
    #..# #..# #... #..# #... #... #..# #..# .#. ...# #.#. #... #...# #..## #..# #...
    #..# #..# #... #..# #... #... #..# #..# .#. #..# #..# #... #...# #..## #..# #...
    #..# ###. .### ###. #### #... .### #..# ### .##. #..# #### #...# #...# .##. #...
    """,
) | _font(
    "QRSTUVWXYZ ",
    """
    .###. ###. .### ##### #..# #...# #...# #...# #...# #### ..
    #...# #..# #... ..#.. #..# #...# #...# #...# #...# ...# ..
    #...# #..# #... ..#.. #..# #...# #...# .#.#. .#.#. ..#. ..
    #...# ###. .##. ..#.. #..# #...# #.#.# ..#.. ..#.. .##. ..
    #.#.# #.#. ...# ..#.. #..# .#.#. #.#.# .#.#. ..#.. .#.. ..
    #..#. #..# ...# ..#.. #..# .#.#. ##.## #...# ..#.. #... ..
    .##.# #..# ###. ..#.. .##. ..#.. #...# #...# ..#.. #### ..
    """,
)
LETTERS |= _font(
    "БГДЖЗИЙЛПУФЦ",
    """
    #### #### ..###. #..#..# ###. #...# .###. ..### #### #..# ...#... #..#.
    #... #... .#..#. #..#..# ...# #...# ..... .#..# #..# #..# .#####. #..#.
    #... #... .#..#. .#.#.#. ...# #..## #...# .#..# #..# #..# #..#..# #..#.
    ###. #... .#..#. ..###.. .##. #.#.# #..## .#..# #..# .### #..#..# #..#.
    #..# #... .#..#. .#.#.#. ...# ##..# #.#.# .#..# #..# ...# #..#..# #..#.
    #..# #... ###### #..#..# ...# #...# ##..# .#..# #..# ...# .#####. #####
    ###. #... #....# #..#..# ###. #...# #...# #...# #..# ###. ...#... ....#
    """,
) | _font(
    "ЧШЩЫЬЭЮЯ",
    """
    #..# #.#.# #.#.#. #....# #... ###. #..##. .###
    #..# #.#.# #.#.#. #....# #... ...# #.#..# #..#
    #..# #.#.# #.#.#. #....# #... ...# #.#..# #..#
    .### #.#.# #.#.#. ###..# ###. .### ###..# .###
    ...# #.#.# #.#.#. #..#.# #..# ...# #.#..# .#.#
    ...# #.#.# ###### #..#.# #..# ...# #.#..# #..#
    ...# ##### .....# ###..# ###. ###. #..##. #..#
    """,
)
LETTERS |= _font(
    "0123456789-./_+№Ъ",
    """
    .###. .#. .##. ###. #..# #### .##. #### .##. .##. ... . ..# ... ... #..#... ##...
    #...# ##. #..# ...# #..# #... #... ...# #..# #..# ... . ..# ... ... ##.#.## .#...
    #..## .#. ...# ...# #..# ###. #... ...# #..# #..# ... . .#. ... .#. ##.#.## .#...
    #.#.# .#. ..#. .##. #### ...# ###. ..#. .##. .### ### . .#. ... ### #.##... .###.
    ##..# .#. .#.. ...# ...# ...# #..# ..#. #..# ...# ... . .#. ... .#. #.##.## .#..#
    #...# .#. #... ...# ...# #..# #..# .#.. #..# ...# ... . #.. ... ... #..#... .#..#
    .###. ### #### ###. ...# .##. .##. .#.. .##. .##. ... # #.. ### ... #..#... .###.
    """,
)
LETTERS |= _font(
    "ӘҒҚҢӨҰҮҺ",
    """
    .###. .#### #..#. #..#. .###. #...# #...# #...
    #...# .#... #..#. #..#. #...# #...# #...# #...
    ....# .#... #.#.. #..#. #...# .#.#. .#.#. ###.
    ##### ####. ##... ####. ##### ..#.. ..#.. #..#
    #...# .#... #.#.. #..#. #...# ##### ..#.. #..#
    #...# .#... #..## #..## #...# ..#.. ..#.. #..#
    .###. .#... ....# ....# .###. ..#.. ..#.. #..#
    """,
)
_ALIKE = zip("АВЕЁКМНОРСТХІ,–", "ABEEKMHOPCTXI.-", strict=True)
LETTERS |= {twin: LETTERS[latin] for twin, latin in _ALIKE}
DIGITS = _font(
    "0123456789-—.,",
    """
    ### .#. ### ### #.# ### ### ### ### ### .. ... . .
    #.# ##. ..# ..# #.# #.. #.. ..# #.# #.# .. ... . .
    #.# .#. ### ### ### ### ### ..# ### ### ## ### . .
    #.# .#. #.. ..# ..# ..# #.# ..# #.# ..# .. ... . .
    ### ### ### ### ..# ### ### ..# ### ### .. ... # #
    """,
)
_HALVES = {(".", "."): " ", ("#", "."): "▀", (".", "#"): "▄", ("#", "#"): "█"}


def _pixels(text: str, font: dict[str, Glyph]) -> list[str]:
    """Nothing, if the font lacks one of its characters."""
    glyphs = [font[char] for char in text] if set(text) <= font.keys() else []
    return [".".join(parts) for parts in zip(*glyphs, strict=True)]


def _lines(pixels: list[str], across: int, down: int, rows: int) -> tuple[str, ...]:
    """Enlarged, centred in `rows`, and two pixels to a cell."""
    tall = ["".join(dot * across for dot in row) for row in pixels for _ in range(down)]
    blank = "." * len(tall[0])
    spare = 2 * rows - len(tall)
    tall = [blank] * ((spare + 1) // 2) + tall + [blank] * (spare // 2)
    return tuple(
        "".join(_HALVES[pair] for pair in zip(upper, lower, strict=True))
        for upper, lower in zip(tall[::2], tall[1::2], strict=True)
    )


@lru_cache(maxsize=64)
def _word(text: str, width: int, height: int) -> tuple[str, ...]:
    if not (pixels := _pixels(text.upper(), LETTERS)):
        return ()
    across, down = width // len(pixels[0]), 2 * height // len(pixels)
    if min(across, down) < 1:
        return ()
    return _lines(pixels, min(across, down + 1), min(down, 2 * across), height)


def word(canvas: Canvas, region: Region, text: str, ink: Ink) -> None:
    """Centred. Of a long name, the end, which tells it from the next. Failing that, plain."""
    ends = (text, *("..." + text[-keep:] for keep in range(min(len(text), 40) - 3, 3, -1)))
    lines = next(filter(None, (_word(end, region.width, region.height) for end in ends)), ())
    top = region.y if lines else region.y + region.height // 2
    for y, line in enumerate(lines or [text], top):
        canvas.centre(y, line, ink, region.x, region.width)


def number(canvas: Canvas, region: Region, text: str, ink: Ink, places: int) -> None:
    """To the right, sized for `places` digits so that it does not jump as it grows."""
    pixels = _pixels(text, DIGITS)
    across = region.width // max(len(pixels[0]), 4 * places - 1)
    down = min(2 * region.height // len(pixels), across + 1)
    if min(across, down) < 1:
        canvas.right(region.y, text, ink, region.right)
        return
    for y, line in enumerate(_lines(pixels, min(across, down + 1), down, region.height), region.y):
        canvas.right(y, line, ink, region.right)
