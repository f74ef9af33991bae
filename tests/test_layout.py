"""The floors, and what the wheel holds."""

import ast
import shutil
import subprocess
import sys
import zipfile
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from support import ROOT

FLOORS = {
    "i18n": 0,
    "calc": 1,
    "device": 1,
    "job": 2,
    "intake": 3,
    "judging": 3,
    "store": 4,
    "control": 5,
    "report": 5,
    "api": 6,
    "tui": 7,
    "web": 7,
    "cli": 8,
}
MOST_LOOSE_FILES = 15


def sources(folder):
    return [*(ROOT / folder).rglob("*.py"), *ROOT.glob(f"{folder}.py")]


def module_of(path):
    return ".".join(["pilelog", *path.relative_to(ROOT).with_suffix("").parts]).removesuffix(
        ".__init__"
    )


def imports(folder):
    for path in sources(folder):
        package = ".".join(["pilelog", *path.relative_to(ROOT).parent.parts])
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from ((path, f"{module}.{alias.name}") for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)


@pytest.mark.parametrize("folder", FLOORS)
def test_a_folder_imports_only_from_floors_below(folder):
    allowed = {name for name, floor in FLOORS.items() if floor < FLOORS[folder]}
    for path, name in imports(folder):
        top, *rest = name.split(".")
        if top == "pilelog":
            assert rest[0] in {*allowed, folder, "__version__"}, f"{path} imports {name}"
        assert folder == "store" or not top.startswith("sqlite"), f"{path} has SQL"


def test_no_files_import_each_other_in_a_circle():
    """Imports inside functions, and those for type checking alone, count too."""
    needs = {module_of(path): set() for folder in FLOORS for path in sources(folder)}
    for folder in FLOORS:
        for path, name in imports(folder):
            needs[module_of(path)].add(name if name in needs else name.rpartition(".")[0])
    TopologicalSorter(needs).prepare()  # raises CycleError, which names the circle


def test_no_folder_is_a_heap():
    paths = (path for folder in FLOORS for path in sources(folder) if path.stem != "__init__")
    loose = Counter(path.parent for path in paths)
    assert {folder: count for folder, count in loose.items() if count > MOST_LOOSE_FILES} == {}


def test_the_tests_folders_mirror_the_source():
    for path in (ROOT / "tests").rglob("test_*.py"):
        assert (ROOT / path.parent.relative_to(ROOT / "tests") / "__init__.py").exists(), path


def test_the_wheel_holds_every_source_and_data_file_and_nothing_else(tmp_path):
    source = tmp_path / "pile-log"
    junk = shutil.ignore_patterns(".*", "__pycache__", "build", "dist", "*.egg-info")
    shutil.copytree(ROOT, source, ignore=junk)
    expected = {"__init__.py", "__main__.py", "api.py", "py.typed"}
    for folder in FLOORS:
        files = (path for path in (source / folder).rglob("*") if path.is_file())
        expected |= {path.relative_to(source).as_posix() for path in files}
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True, cwd=tmp_path)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        held = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert held == {f"pilelog/{name}" for name in expected}
