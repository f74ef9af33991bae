"""Windows shells expand nothing. pilelog does it for files, and never for users' text."""

import os
import sys

import click.core
import pytest

from pilelog import api
from pilelog.cli import options
from pilelog.cli.main import main
from support.jobs import make_job


class Windows:
    name = "nt"

    def __getattr__(self, name):
        return getattr(os, name)


@pytest.fixture
def run(tmp_path, monkeypatch):
    make_job(tmp_path, "office.db").close()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    monkeypatch.setattr(options, "BARE_SHELL", True)
    monkeypatch.setattr(click.core, "os", Windows())

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["pilelog", *arguments])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code

    return run


@pytest.mark.parametrize("text", ["~", "~/20 cm of fill", "$HOME", "%OS%", "*", "office.d?"])
def test_text_stays_text(run, text):
    assert run("note", "~/off*.db", "A1", text) == 0
    assert api.show_pile("office.db", "A1")["entries"][0]["text"] == text


def test_a_wildcard_stands_for_files(run, capsys):
    for rig, pile in (("rig1.db", "A1"), ("rig2.db", "A2")):
        assert run("backup", "office.db", "-o", rig) == 0
        assert run("note", rig, pile, "Cobbles") == 0
    assert run("merge", "office.db", "rig*.db") == 0
    assert all(api.show_pile("office.db", pile)["entries"] for pile in ("A1", "A2"))
    assert run("list", "rig*.db") == 2
    assert "Several files match rig*.db" in capsys.readouterr().err
