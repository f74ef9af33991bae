import math
from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from pilelog.control.cue import rig_cue
from pilelog.i18n import msg
from pilelog.judging.forecast import Band
from pilelog.tui.backdrop import Backdrop
from pilelog.tui.keys import plain
from pilelog.tui.widgets import big
from pilelog.tui.widgets.canvas import Canvas
from pilelog.tui.widgets.cue import paint_cue
from pilelog.tui.widgets.curve import Chart, paint_curve
from pilelog.tui.widgets.gauges import Gauges, paint_gauges, paint_strip
from support.screen import GOING_IN

LOWS_NM, HIGHS_NM = (math.nan, math.nan, 1000, 2000, 2000), (math.nan, math.nan, 2000, 9000, 9000)
BAND = Band((0, 0.5, 1, 1.5, 2), LOWS_NM, LOWS_NM, HIGHS_NM, HIGHS_NM, msg("Soil"))


@given(st.text(st.sampled_from("aЖ 桩[/]\x1b\n\t\u0301")), st.integers(-2, 12))
def test_any_text_keeps_the_line_its_width_and_free_of_control_characters(text, x):
    canvas = Canvas(10, 1)
    canvas.text(x, 0, text)
    line = canvas.strip(0, "dark").text
    assert cell_len(line) == 10 and line.isprintable()


@given(
    st.integers(1, 90),
    st.integers(1, 30),
    st.floats(-1e7, 1e7),
    st.floats(-50, 5000),
    st.sampled_from([None, 0.0, 4716.0]),
)
def test_gauges_and_curve_take_any_reading_at_any_size(width, height, torque_nm, depth_m, limit_nm):
    curve = (*GOING_IN.curve, (depth_m, torque_nm))
    now = replace(GOING_IN, torque_nm=torque_nm, depth_m=depth_m, limit_nm=limit_nm, curve=curve)
    for paint, state in (
        (paint_gauges, Gauges(now, None)),
        (paint_curve, Chart.of(now, Backdrop(None, (curve, curve[:1], ()), BAND))),
        (paint_strip, now),
        (paint_cue, rig_cue(now, "si")),
    ):
        canvas = Canvas(width, height)
        paint(canvas, state)
        assert [cell_len("".join(line)) for line in canvas.chars] == [width] * height


def test_the_band_lies_where_a_method_holds_and_does_not_rescale_the_curve():
    canvas = Canvas(46, 20)
    paint_curve(canvas, Chart.of(GOING_IN, Backdrop(band=BAND)))
    tinted = [[x for x, ink in enumerate(row) if ink.ground == "band"] for row in canvas.inks]
    assert not any(tinted[:9]) and "4716" in "".join(canvas.chars[0])
    assert (tinted[9][0], tinted[14][0], tinted[14][-1]) == (5 + 9, 5 + 16, 44)  # 120 N·m a column
    assert "Soil" in "".join(canvas.chars[-1])


def test_any_likely_name_is_drawn_large():
    for name in ("A1", "b-12/3", "Ж7.2", "№5", "әғқң-ӨҰҮҺі", "ROW-12-TABLE-034-POST-0007"):
        canvas = Canvas(80, 10)
        paint_cue(canvas, rig_cue(replace(GOING_IN, phase="armed", cue="wait", pile=name), "si"))
        assert "█" in "".join(canvas.chars[4]) and name in "".join(canvas.chars[-1])


def test_every_glyph_is_a_rectangle_and_no_two_digits_look_alike():
    for font in (big.LETTERS, big.DIGITS):
        assert all(len({len(row) for row in glyph}) == 1 for glyph in font.values())
    assert len({big.DIGITS[digit] for digit in "0123456789"}) == 10


def test_every_latin_letter_has_a_cyrillic_twin():
    twins = {plain(letter) for letter in "АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ"}
    assert twins >= set("abcdefghijklmnopqrstuvwxyz")
