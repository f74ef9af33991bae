import json

import pytest

from pilelog.tui import settings
from pilelog.tui.settings import Settings
from pilelog.tui.themes import COLOURS
from support import PLAIN_JOB, pilelog
from support.screen import running


async def test_choices_are_kept_for_next_time():
    async with running() as op:
        await op.press("l", "o", "u", "t", "w")
        await op.type("Айгүл\n")
        await op.press("escape")
        assert "Новый объект" in op.text and "Айгүл" in op.text and op.app.theme == "dark"
    assert settings.load() == Settings(language="ru", units="us", theme="dark", operator="Айгүл")


@pytest.mark.parametrize(
    "text", [b"", b"\xff\xfe{", b"[1]", b"[" * 10**5, b'{"recent": [7]}'], ids=len
)
def test_a_broken_file_gives_the_defaults_and_is_mended(text):
    settings.settings_path().write_bytes(text)
    assert settings.load() == Settings()
    settings.remember(units="us")
    assert settings.load().units == "us"


def test_one_bad_key_does_not_lose_the_others():
    settings.settings_path().write_text(json.dumps({"language": "ru", "theme": "pink"}))
    assert settings.load() == Settings(language="ru")


def test_a_folder_that_cannot_be_written_is_no_error(monkeypatch, path):
    monkeypatch.setenv("PILELOG_HOME", str(path))
    settings.remember(units="us")
    assert settings.load() == Settings()


def luminance(colour):
    parts = (int(colour[n : n + 2], 16) / 255 for n in (1, 3, 5))
    linear = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts)
    return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


@pytest.mark.parametrize("theme", COLOURS)
def test_text_has_wcag_contrast(theme):
    pairs = [(ink, "page") for ink in ("text", "faint", "good", "info", "warn", "bad")]
    pairs += [("white", f"{name}-fill") for name in ("good", "info", "bad", "mark")]
    pairs += [("black", "warn-fill"), ("black", "near-fill"), ("text", "panel")]
    for pair in pairs:
        dark, light = sorted(luminance(COLOURS[theme][name]) for name in pair)
        assert (light + 0.05) / (dark + 0.05) >= 4.5, pair


def test_without_a_terminal_bare_pilelog_prints_help_and_the_demo_refuses():
    assert "Commands:" in pilelog().stdout
    assert "терминал" in pilelog("demo", "--lang", "ru", code=2).stderr
    assert not list(settings.documents().iterdir())


def test_a_port_that_is_missing_is_refused_before_the_screen_opens(path):
    rig = path.with_name("rig.toml")
    port = json.dumps(str(path.with_name("no-port")))
    rig.write_text(f'[[sensors]]\nprotocol = "line"\nport = {port}\nfields = ["torque_nm"]\n')
    done = pilelog("run", path, "--rig", rig, code=2)
    assert "no-port" in done.stderr and done.stdout == ""


def test_a_file_that_is_no_job_is_refused_before_the_screen_opens():
    assert "job.toml" in pilelog("run", PLAIN_JOB / "job.toml", code=2).stderr


def test_a_job_opened_by_another_screen_keeps_its_rig(tmp_path):
    mine, theirs = (settings.Recent(job=tmp_path / n, rig=tmp_path / "rig.toml") for n in "ab")
    read_earlier = settings.load()
    settings.remember(recent=(theirs,))
    assert settings.with_recent(read_earlier, mine) == (mine, theirs)
