"""What a program can see of pilelog. Run on a release, `interface` makes its file in released/."""

import inspect
import json
import lzma
import shlex
import shutil
import sqlite3
from contextlib import closing

import click

from pilelog import api
from pilelog.cli.main import COMMANDS, cli

from . import EXAMPLES, ROOT, pilelog

RELEASED = ROOT / "tests" / "store" / "released"
WORDED = {"reason", "text", "method", "notes"}
# Run in order on the release's job file. The other commands print what `api` returns.
PRINTING_JSON = (
    "plan job.db",
    "verify job.db",
    "merge job.db other.db",
    "ground job.db examples/cases/levels.toml --name Pit",
    "load-test job.db examples/job/load-test.csv --name T9 --direction compression --pile A1 "
    "--settlement-limit-mm 100",
    "simulate --seconds 0",
    "doctor --rig examples/rigs/kr-e-20.toml --seconds 0.1",
)


def unpack(name, path):
    path.write_bytes(lzma.decompress((RELEASED / f"{name}.db.xz").read_bytes()))
    return path


def kept(now, then):
    """`now`, cut down to the keys that `then` had. Messages may be reworded."""
    if isinstance(then, dict):
        return {key: then[key] if key in WORDED else kept(now[key], then[key]) for key in then}
    if isinstance(then, list):
        return [kept(*pair) for pair in zip(now, then, strict=True)]
    return then if isinstance(now, float) and then and abs(now / then - 1) < 1e-6 else now


def parameters(command):
    """Each option by its flags, and each argument by its place."""
    found, place = {}, 0
    for param in cli.get_command(None, command).params:
        info = param.to_info_dict()
        takes = {"required": param.required, "flag": info.get("is_flag", False)}
        takes |= {"choices": list(info["type"].get("choices", ())), "many": param.nargs < 0}
        takes["many"] |= param.multiple
        if isinstance(param, click.Argument):
            found[str(place := place + 1)] = takes
        else:
            found |= dict.fromkeys([*param.opts, *param.secondary_opts], takes)
    return found


def key_paths(data, path=""):
    if isinstance(data, dict):
        return {p for k, v in data.items() for p in (f"{path}.{k}", *key_paths(v, f"{path}.{k}"))}
    return {p for item in data for p in key_paths(item, path)} if isinstance(data, list) else set()


def printed_keys(name, folder):
    shutil.copytree(EXAMPLES, folder / "examples")
    shutil.copy(unpack(name, folder / "job.db"), folder / "other.db")
    printed = {}
    for line in PRINTING_JSON:
        data = json.loads(pilelog(*shlex.split(line), "--json", cwd=folder).stdout)
        # The computer's own ports are no part of the release.
        printed[line] = sorted(p for p in key_paths(data) if not p.startswith(".ports."))
    pilelog("export", "job.db", "-o", "piles.csv", cwd=folder)
    printed["export"] = (folder / "piles.csv").read_text("utf-8-sig").splitlines()[0].split(",")
    return printed


def views(path):
    with closing(sqlite3.connect(path)) as db:
        names = [name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type='view'")]
        return {n: [row[1] for row in db.execute(f"PRAGMA table_info({n})")] for n in names}


def signatures():
    functions = {name: getattr(api, name) for name in api.__all__}
    return {
        name: [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(function).parameters.values()
        ]
        for name, function in functions.items()
        if inspect.isfunction(function)
    }


def interface(name, folder, cases):
    return {
        "commands": {command: parameters(command) for command in COMMANDS},
        "printed": printed_keys(name, folder),
        "views": views(folder / "job.db"),
        "functions": signatures(),
        "cases": {key: [case, api.calculate(case)] for key, case in cases.items()},
    }
