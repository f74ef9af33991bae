"""Cuts, crowds, accounts and the statuses on the server."""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest

from pilelog.i18n import Failure, InputError
from pilelog.store.fleet import exchange, link, statuses
from pilelog.store.fleet import sync as syncing
from pilelog.store.fleet.address import Address
from pilelog.store.fleet.server import Edition
from pilelog.store.fleet.sync import sync, watch
from pilelog.store.jobfile import JobFile
from pilelog.store.verify import verify
from pilelog.tui.settings import settings_path
from support import PILELOG, ROOT, fleet, wait_for
from support.fleet import held, level, state, viewed
from support.job_files import copy_of, run, sql
from support.jobs import (
    example_design,
    grid_schedule,
    install,
    interrupt,
    make_job,
    revise_rows,
)
from support.logs import sound
from support.postgres import on_server
from support.recording import Bench
from support.screen import scripted


def test_cut_off_anywhere_it_loses_and_doubles_nothing(rigs, url, proxy, tmp_path, monkeypatch):
    monkeypatch.setattr(exchange, "BATCH_BYTES", 1000)
    monkeypatch.setattr(exchange, "PAGE", 3)
    one, two = rigs
    for rig, pile in ((one, "A1"), (one, "A2"), (two, "B1"), (two, "B2")):
        install(rig, pile)
    revise_rows(two, "A1", compression_kn=400)
    sync(two.path, url)
    for path in (one.path, tmp_path / "new.db"):
        for left in range(0, 10**5, 1200):
            proxy.left = left
            try:
                sync(path, proxy.url)
                break
            except Failure as cut:
                assert "Cannot sync" in str(cut)
        assert 5000 < left < 90_000
    level(url, two, one)
    with JobFile.open(tmp_path / "new.db") as new:
        assert (state(new), verify(new).ok) == (state(one), True)
    assert (held(url), verify(one).records, viewed(url)) == (10, 10, fleet.statuses(one))


def test_killed_while_it_judges_the_next_one_finishes(url, tmp_path):
    path = tmp_path / "new.db"
    with make_job(tmp_path, schedule=grid_schedule(5)) as job:
        install(job, "P1")
        sync(job.path, url)
        sync(path, url)
        revise_rows(job, compression_kn=400)
        sync(job.path, url)
        dying = (
            "import os, sys; from pilelog.store.derived import turns, upkeep;"
            "from pilelog.store.fleet.sync import sync; turns.HOLD_S = turns.PAUSE_S = 0;"
            "upkeep._look_around = lambda *_: os.kill(os.getpid(), 9); sync(*sys.argv[1:])"
        )
        assert subprocess.run([sys.executable, "-P", "-c", dying, path, url]).returncode
        with JobFile.open(path) as new:
            assert (new.is_behind(), verify(new).ok) == (True, False)
            level(url, new)
            assert state(new) == state(job)


def test_twenty_rigs_at_once_on_an_empty_database(url, tmp_path):
    with make_job(tmp_path, schedule=grid_schedule(20)) as job:
        paths = []
        for n in range(1, 21):
            with copy_of(job, f"{n}.db") as rig:
                install(rig, f"P{n}", final_torque_nm=2400 + n)
                paths.append(rig.path)
        with ThreadPoolExecutor(20) as pool:
            assert sum(done.sent for done in pool.map(lambda p: sync(p, url), paths)) >= 41
        assert set(viewed(url).values()) == {"accepted"}
        level(url, job)
        assert {sync(path, url).seal for path in paths} == {job.seal()}
        assert (held(url), job.counts()["accepted"]) == (41, 20)


@pytest.mark.parametrize("hangs", [False, True])
def test_watching_outlasts_a_dead_link(rigs, url, proxy, hangs, monkeypatch):
    one, two = rigs
    monkeypatch.setattr(syncing, "EVERY_S", 0)
    with closing(watch(one.path, proxy.url)) as rounds:
        assert next(rounds).problem is None
        install(one, "A1")
        proxy.left, proxy.hangs = 3500, hangs
        with monkeypatch.context() as impatient:
            impatient.setattr(link, "SILENT_S", 0.3 if hangs else 30)
            dead = next(rounds)
        assert (dead.unsent, dead.unsent_piles) == (2, 1)
        assert ("does not answer" in str(dead.problem)) == hangs
        install(two, "A2")
        sync(two.path, url)  # the dead link holds no lock
        proxy.left = None
        back = next(rounds)
        assert (back.problem, back.unsent, back.received) == (None, 0, 2)


def test_it_runs_beside_a_real_recorder(job, rigs, url, tmp_path):
    one, two = rigs
    watching = [*PILELOG, "sync", one.path, url, "--watch", "--json"]
    with closing(Bench(tmp_path, one.path)) as bench:
        bench.start("A1")
        bench.send(sound().block(seed=1))
        wait_for(lambda: one.unfinished("A1"))
        install(two, "B1")
        revise_rows(two, "B2", compression_kn=9)
        sync(two.path, url)
        with subprocess.Popen(watching, stdout=subprocess.PIPE) as process:
            told = json.loads(process.stdout.readline())
            process.kill()
        assert (told["received"], told["unsent"], told["problem"]) == (3, 0, None)
        level(url, job)
        assert job.standing("A1").elsewhere
        bench.finish()
        assert not bench.seen("alarm", "storage_fault")
    level(url, one, job)
    assert len(job.samples(job.standing("A1").latest.id)) == len(sound().block(seed=1))


def test_the_commands_leave_another_rigs_pile_alone(rigs, url):
    one, two = rigs
    interrupt(one, "A1", rig={"name": "Rig 7"})
    assert "records sent 2, received 0" in run("sync", one.path, url)
    assert json.loads(run("sync", two.path, url, "--json"))["seal"] == one.seal()
    assert re.search(r"A1 +k76 +on another rig", run("list", two.path))
    assert "“Rig 7”" in run("show", two.path, "A1")
    for command, *more in (["close"], ["enter", "--depth-m", 2]):
        with pytest.raises(InputError, match="on another rig"):
            run(command, two.path, "A1", *more)
    assert "A1: referred" in run("close", two.path, "A1", "--lost")


def test_a_rig_that_knows_less_leaves_no_stale_status(job, rigs, url, monkeypatch):
    one, two = rigs
    install(one, "A1")
    install(one, "B1")
    level(url, one, job)
    publish = statuses.publish

    def overtaken(*arguments):
        monkeypatch.setattr(statuses, "publish", lambda *_: None)  # the office's link is cut
        revise_rows(job, "A1", compression_kn=400)
        sync(job.path, url)
        publish(*arguments)
        assert set(viewed(url).values()) == {"pending"}
        monkeypatch.undo()
        sync(job.path, url)
        publish(*arguments)
        server = arguments[-1]
        stale = [{"pile": "A1", "status": "accepted"}]
        assert server.publish(Edition(server.edition().number, 5, [99]), stale) is None

    install(one, "B2")
    monkeypatch.setattr(statuses, "publish", overtaken)
    sync(one.path, url)
    assert (viewed(url)["A1"], fleet.statuses(one)["A1"]) == ("referred", "accepted")
    install(two, "B1")
    monkeypatch.setattr(statuses, "SOFTWARE", [0])
    sync(two.path, url)
    assert [pile for pile, status in viewed(url).items() if status == "pending"] == ["B1"]
    on_server(url, "UPDATE pilelog.records SET added_at = added_at - interval '2 minutes'")
    assert set(viewed(url).values()) == {"pending"}


def test_an_altered_status_is_not_told(job, url):
    install(job, "A1", "rejected")
    sql(job.path, "UPDATE pile_list SET status = 'accepted' WHERE pile = 'A1'")
    with pytest.raises(Failure, match="not sent: A1"):
        sync(job.path, url)
    assert viewed(url) == {}


def test_the_view_has_latitudes_once_any_file_can_give_them(url, tmp_path, monkeypatch):
    rows = [grid_schedule(1)[0].model_copy(update={"x_m": 500_000.0, "y_m": 4_750_000.0})]
    place = "SELECT round(latitude::numeric, 1)::float, longitude FROM pilelog.piles"
    design, found = example_design(crs="EPSG:32643"), []
    with make_job(tmp_path, design=design, schedule=rows) as job:
        for has_pyproj, path in ((False, job.path), (True, tmp_path / "new.db"), (False, job.path)):
            monkeypatch.setattr(statuses, "find_spec", lambda _, answer=has_pyproj: answer)
            install(job, "P1")
            sync(path, url)
            found += on_server(url, place)
    assert found == [(None, None), (42.9, 75), (42.9, 75)]


def test_the_documented_role_adds_and_cannot_alter(job, rigs, url, tmp_path):
    sync(job.path, url)
    page = (ROOT / "docs" / "sync.md").read_text("utf-8")
    on_server(url, re.search(r"```sql\n(.*?)```", page, re.DOTALL)[1])
    on_server(url, "ALTER ROLE rig7 PASSWORD 'se@cret'; ALTER ROLE maps PASSWORD 'se@cret'")
    rig, maps = (url.replace("postgres@", f"{user}:se%40cret@") for user in ("rig7", "maps"))
    install(rigs[0], "A1")
    assert sync(rigs[0].path, rig).seal == sync(tmp_path / "new.db", rig).seal
    assert viewed(maps)["A1"] == "accepted"
    for table, column in (("records", "body"), ("samples", "data"), ("jobs", "name")):
        for act in ("DELETE FROM {}", f"UPDATE {{}} SET {column} = ''", "TRUNCATE {} CASCADE"):
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                on_server(rig, act.format(f"pilelog.{table}"))
    with pytest.raises(InputError, match="does not allow") as no_right:
        sync(job.path, maps)
    with pytest.raises(Failure, match="authentication failed") as wrong:
        sync(job.path, rig.replace("se%40", "no"))
    assert "cret" not in f"{no_right.value}{wrong.value}"
    assert b"se@cret" not in rigs[0].path.read_bytes()


@pytest.mark.parametrize(
    "typed",
    [
        "postgresql://rig:hun@ter2@127.0.0.1/site",
        "postgresql://rig:12/hunter2@127.0.0.1/site",
        "postgresql://rig:hun?ter2@127.0.0.1/site",
        "postgresql://rig:hunter2",
        "postgresql://rig:hunter2@[::1/site",
        "postgresql://127.0.0.1/site?password=hun&ter2",
        "postgresql://127.0.0.1/site?password=hun&ter2=1",
        "postgresql://rig:hunter2@127.0.0.1/site%zz",
        "postgres:/rig:hunter2@127.0.0.1",
        "host=127.0.0.1 password=hunter2",
    ],
)
def test_a_malformed_address_is_not_repeated(typed):
    with pytest.raises(InputError, match="must look like") as refusal:
        link.Link(Address.of(typed))
    assert "ter2" not in str(refusal.value)


def test_stray_arguments_and_a_missing_extra_are_refused(job, url, monkeypatch):
    for arguments in ([url, job.path], [url, url], [job.path, url, "ter2"]):
        with pytest.raises(InputError, match="must look like"):
            run("sync", *arguments)
    monkeypatch.delitem(sys.modules, link.__name__)
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(InputError, match=r"pilelog\[fleet\]"):
        sync(job.path, url)


async def test_the_screen_syncs_and_keeps_no_password(job, rigs, url):
    install(job, "A1")
    sync(job.path, url)
    async with scripted(rigs[0].path) as operator:
        await operator.press("y")
        operator.app.screen.put("url", url.replace("postgres@", "postgres:hunter2@"))
        await operator.press("f2")
        await operator.until(lambda: "all sent" in operator.text)
        cab = operator.app.cab
        assert (cab.progress.done, cab.offered.row.pile) == (1, "A2")
        assert "hunter2" not in f"{cab.syncer._process.args}{os.environ}"
    kept = settings_path().read_text()
    assert (url in kept, "hunter2" in kept) == (True, False)
