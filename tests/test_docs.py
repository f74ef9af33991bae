"""The docs' commands run, their links lead somewhere, and no command lacks a page."""

import re
import shlex
import shutil
import subprocess
import sys

import click
import pytest

from pilelog import api
from pilelog.cli.main import COMMANDS, cli
from pilelog.intake.tables.understood import TableOptions
from support import EXAMPLES, ROOT, pilelog
from support.job_files import run

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
}
MANUAL = [text for page, text in PAGES.items() if page != "README.md"]


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if blocks(text, "sh")])
def test_the_commands_of_a_page_run_in_order(page, tmp_path, monkeypatch):
    command = pilelog if page == "README.md" else run  # a process for each would take minutes
    monkeypatch.chdir(tmp_path)
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    for line in "".join(blocks(PAGES[page], "sh")).replace("\\\n", " ").splitlines():
        if words := shlex.split(line, comments=True):
            if words[0] == "pilelog":
                command(*words[1:])
            else:
                program = (
                    [sys.executable, "-m", "sqlite_utils"]
                    if words[0] == "sqlite-utils"
                    else words[:1]
                )
                subprocess.run([*program, *words[1:]], check=True, cwd=tmp_path)


@pytest.mark.parametrize("page", PAGES)
def test_the_commands_that_need_a_terminal_or_a_rig_are_well_formed(page):
    for line in re.findall(r"^\$ pilelog (\w.*)", "".join(blocks(PAGES[page], "console")), re.M):
        name, *arguments = shlex.split(line, comments=True)
        assert cli.get_command(None, name).make_context(name, arguments)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_a_page_and_its_options_are_explained(name):
    pages = "".join(text for text in MANUAL if f"pilelog {name}" in text)
    assert pages
    common = {"lang", "dry_run", *TableOptions.model_fields}  # explained once, for all commands
    for option in cli.get_command(None, name).params:
        if isinstance(option, click.Option):
            text = "".join(MANUAL) if option.name in common else pages
            assert any(re.search(rf"{flag}\b", text) for flag in option.opts), option.opts


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            slugs = {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}
            assert anchor in slugs, f"{target}#{anchor}"


def test_the_python_page_runs_and_names_the_whole_api(monkeypatch, capsys):
    page = PAGES["docs/python.md"]
    assert sorted(re.findall(r"^\| `(\w+)", page, re.MULTILINE)) == sorted(api.__all__)
    monkeypatch.chdir(ROOT)
    exec(blocks(page, "python")[0])
    assert float(capsys.readouterr().out) == pytest.approx(4716.4, abs=0.1)


def test_the_help_gives_each_command_one_whole_line():
    lines = pilelog("--help").stdout.partition("Commands:")[2].splitlines()
    listed = [line for line in lines if line.startswith("    ")]
    assert [line.split()[0] for line in listed] == list(COMMANDS)
    assert all(len(line) <= 80 and re.search(r"\w\.$", line) for line in listed)
