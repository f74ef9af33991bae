"""A program written against a release keeps working: options, JSON keys, views and `api`."""

import json

import pytest

from pilelog import api
from support import pilelog
from support.released import RELEASED, kept, parameters, printed_keys, signatures, unpack, views


@pytest.fixture(params=sorted(RELEASED.glob("*.interface.json")), ids=lambda path: path.name)
def release(request):
    name = request.param.name.partition(".")[0]
    return json.loads(request.param.read_text("utf-8")) | {"name": name}


def test_every_command_takes_what_it_took_and_requires_nothing_new(release):
    for command, then in release["commands"].items():
        now = parameters(command)
        for name, took in then.items():
            assert now[name]["flag"] == took["flag"], (command, name)
            assert now[name]["many"] >= took["many"], (command, name)
            assert set(took["choices"]) <= set(now[name]["choices"]), (command, name)
        for name, takes in now.items():
            assert takes["required"] <= (name in then and then[name]["required"]), (command, name)


def test_the_commands_print_every_key_that_they_printed(release, tmp_path):
    now = printed_keys(release["name"], tmp_path)
    for line, keys in release["printed"].items():
        assert set(keys) - set(now[line]) == set(), line
    columns = release["printed"]["export"]
    assert now["export"][: len(columns)] == columns


def test_the_views_keep_their_columns_in_their_places(release, tmp_path):
    path = unpack(release["name"], tmp_path / "job.db")
    pilelog("note", path, "A1", "Brings the file to the present format")
    now = views(path)
    for view, columns in release["views"].items():
        assert now[view][: len(columns)] == columns


def test_the_api_is_called_as_it_was(release):
    now = signatures()
    for function, then in release["functions"].items():
        assert now[function][: len(then)] == then
        assert None not in [default for _, _, default in now[function][len(then) :]]


def test_the_api_calculates_what_it_did(release):
    for name, (case, results) in release["cases"].items():
        assert kept(api.calculate(case), results) == results, name
