"""Reading a job that changes, and the slow work behind the page."""

import asyncio
import lzma
import shutil
from contextlib import closing

import pytest

from pilelog.i18n import Failure
from pilelog.store.jobfile import JobFile
from pilelog.web import commands
from pilelog.web.reader import Busy, Reader
from support import ROOT, wait_for
from support.browser import answer, fetch, serving
from support.job_files import sql
from support.jobs import install, interrupt, make_job
from support.mishaps import LOSSES


def test_a_view_is_sent_again_only_when_the_job_has_changed(job, unchecked):
    with serving(job.path) as address:
        version = answer(address, "/view/site")["version"]
        assert fetch(address, "/view/site", since=version).status == 204
        install(job, "B3")
        assert answer(address, "/view/site", since=version)["done"] == "5 of 6 piles are in"
        assert answer(address, "/view/site", lang="ru")["done"] == "Погружено свай: 5 из 6"


def test_a_file_of_the_first_format_is_shown_and_followed(tmp_path, unchecked):
    path = tmp_path / "old.db"
    path.write_bytes(lzma.decompress((ROOT / "tests/store/released/format-1.db.xz").read_bytes()))
    with serving(path) as address:
        before = answer(address, "/view/site")
        for name, *_ in before["map"]["piles"]:
            assert answer(address, "/view/pile", id=name)["pile"] == name
        with JobFile.open(path) as job:
            install(job, job.next_planned())
        assert answer(address, "/view/site")["done"] != before["done"]


def test_a_wrong_address_and_a_lost_file_are_explained(job, unchecked):
    job.close()
    with serving(job.path) as address:
        assert "Did you mean A1" in answer(address, "/view/pile", 400, id="a1")["problem"]
        assert "has no pile" in answer(address, "/pdf", 400, id="\0--help")["problem"]
        for view, key, value in (
            *(("site", "window", window) for window in ("1,2,3", "nan,0,1,1", "a,b,c,d")),
            ("piles", "from", "inf"),
            ("piles", "status", "' OR 1"),
        ):
            assert key in answer(address, f"/view/{view}", 400, **{key: value})["problem"]
        assert not answer(address, "/view/progress", **{"from": "1e99"})["days"]
        away = shutil.move(job.path, job.path.with_name("away.db"))
        assert "no job file" in answer(address, "/view/site", 400)["problem"]
        shutil.move(away, job.path)
        assert answer(address, "/view/site")["job"] == "Carport, plot 7"


def test_a_file_that_is_altered_while_it_is_served_is_found_out(job, monkeypatch):
    monkeypatch.setattr(commands, "REST", 0)

    def checked(words):
        return wait_for(lambda: words in (v := answer(address, "/view/site"))["check"] and v, 120)

    with serving(job.path) as address:
        assert not checked("passed")["failed"]
        sql(job.path, "UPDATE installations SET depth_m = 2.05 WHERE pile = 'A1'")
        view = checked("FAILS")
        assert "A1" in view["check"] and "accepted" not in str(
            view["counts"] + view["map"]["piles"]
        )
        assert "FAILS" in answer(address, "/view/pile", 500, id="A1")["problem"]


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("mid_pile", [False, True])
async def test_a_lost_file_is_not_read_on_and_its_check_goes_with_it(
    tmp_path, monkeypatch, loss, mid_pile
):
    async def passing(*_):
        return '{"ok": true, "piles": []}', ""

    async def look():
        return await reader.read(lambda job, state: (job.statuses(), state))

    monkeypatch.setattr(commands, "_pilelog", passing)
    (tmp_path / "rig").mkdir()
    (other := make_job(tmp_path, "other.db")).close()
    with make_job(tmp_path / "rig") as job, closing(Reader(job.path)) as reader:
        checker, (_, state) = commands.Checker(job.path), await look()
        checker.keep_up(state)
        await asyncio.sleep(0)
        assert not checker.found(state).changed_since
        install(job, "A1")
        if mid_pile:
            interrupt(job, "A2")
        statuses, state = await look()
        assert statuses == {"A1": "accepted"} and checker.found(state).changed_since
        LOSSES[loss](job.path, other.path)
        for _ in range(2):  # the first look may only set a foreign log aside
            try:
                statuses, state = await look()
            except Failure:
                continue
            assert checker.found(state) is None
            assert statuses == ({"A1": "accepted"} if loss == "log deleted" else {})


async def test_only_so_many_pdfs_are_made_at_once_and_a_failure_is_told(job, monkeypatch):
    async def failing(*_):
        await asyncio.sleep(0)
        return "", "the disk is full"

    monkeypatch.setattr(commands, "_pilelog", failing)
    printer = commands.Printer(job.path)
    for _ in range(2):  # their places come free again
        asked = (printer.pdf("A1", "si") for _ in range(commands.MOST_PRINTING + 1))
        *begun, refused = await asyncio.gather(*asked, return_exceptions=True)
        assert isinstance(refused, Busy) and all("disk is full" in str(each) for each in begun)
    monkeypatch.setattr(commands, "PRINTING_S", 0)
    with pytest.raises(Failure, match="not made"):
        await printer.pdf("A1", "si")
