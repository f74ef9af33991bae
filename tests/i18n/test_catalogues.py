import ast
import tomllib
from collections import defaultdict

import pytest

from pilelog.i18n.messages import PLACEHOLDER, catalogue
from support import ROOT

FOLDERS = [
    "i18n",
    "calc",
    "device",
    "job",
    "intake",
    "judging",
    "store",
    "control",
    "report",
    "tui",
    "web",
    "cli",
]


def templates(folder):
    """The first argument of every call to msg or tr, with where it stands."""
    for path in sorted((ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("msg", "tr"):
                where = f"{path.relative_to(ROOT)}:{node.lineno}"
                assert isinstance(node.args[0], ast.Constant), f"{where}: not a literal"
                text, given = node.args[0].value, {keyword.arg for keyword in node.keywords}
                assert None in given or given == places(text), f"{where}: places and values differ"
                yield text


def places(text):
    return {name for name, _ in PLACEHOLDER.findall(text)}


@pytest.mark.parametrize("folder", FOLDERS)
def test_no_message_lacks_its_translation(folder):
    assert sorted(set(templates(folder)) - set(catalogue("ru"))) == []


def test_translations_keep_their_places():
    assert [en for en, ru in catalogue("ru").items() if places(en) != places(ru)] == []


def test_no_translation_is_unused():
    used = {text for folder in FOLDERS for text in templates(folder)}
    assert sorted(set(catalogue("ru")) - used) == []


def test_no_message_is_translated_twice():
    homes = defaultdict(list)
    for path in (ROOT / "i18n" / "ru").iterdir():
        for text in tomllib.loads(path.read_text("utf-8")):
            homes[text].append(path.name)
    assert {text: names for text, names in homes.items() if len(names) > 1} == {}
