"""Twenty rigs and a real PostgreSQL on 127.0.0.1, in a job of 100 finished piles and of 10,000.

The piles are made up, 2.5 m apart. To save time the earlier ones have no profile and 10 samples,
and the rigs begin as copies of the office's synced file. A new pile has 80 slices and 6,000
samples. Times are by the clock, and include connecting and opening the file; for one pile they
are the least of five. Bytes are counted by a proxy. A pile's stored size is that of its values.
"""

import random
import sqlite3
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from figure import Figure

from pilelog.job.records import new_id
from pilelog.store.fleet import server, wire
from pilelog.store.fleet.address import Address
from pilelog.store.fleet.link import Link
from pilelog.store.fleet.sync import sync
from pilelog.store.jobfile import JobFile
from pilelog.store.sealed import chain, logs, schedules, taking
from support.job_files import copy_of
from support.jobs import example_design, grid_schedule, install, log_block, make_job
from support.postgres import Proxy, running_postgres

RIGS, TRIALS = 20, 5


class Site:
    def __init__(self, folder: Path, url: str, piles: int) -> None:
        self.url, self.office = url, _finished_job(folder, piles)
        self.first_s = _clock_s(partial(sync, self.office.path, url))
        self.left = [pile.pile for pile in self.office.piles(status="planned")]
        self.office.close()
        self.rigs = [copy_of(self.office, f"{piles}-{n}.db") for n in range(RIGS)]

    def work(self, rig: JobFile, samples: int = 6000) -> str:
        pile = self.left.pop()
        install(rig, pile, samples=samples, final_torque_nm=2400 + len(self.left))
        return pile

    def one_pile_s(self) -> tuple[float, float]:
        self.work(self.rigs[0])
        up_s, down_s = (_clock_s(partial(sync, rig.path, self.url)) for rig in self.rigs[:2])
        return up_s, down_s

    def all_at_once_s(self) -> float:
        """Each sends a pile, and then takes the other nineteen."""
        for rig in self.rigs:
            self.work(rig)
        with ThreadPoolExecutor(RIGS) as pool:
            each = partial(pool.map, lambda rig: sync(rig.path, self.url), self.rigs)
            spent_s = _clock_s(lambda: (list(each()), list(each())))
        assert len({rig.seal() for rig in self.rigs}) == 1
        return spent_s


def measure() -> list[Figure]:
    with TemporaryDirectory() as name, running_postgres() as postgres:
        small, large = (Site(Path(name), postgres.new_database(), n) for n in (100, 10_000))
        figures = [Figure("The first sync of 10,000 piles", f"{large.first_s:.0f} s")]
        trials = [(*small.one_pile_s(), *large.one_pile_s()) for _ in range(TRIALS)]
        least = [min(column) for column in zip(*trials, strict=True)]
        figures += [_ratio("Sending one pile", *least[::2]), _ratio("Taking one", *least[1::2])]
        figures += [_bytes(large, samples) for samples in (6000, 200)]
        figures.append(_ratio("Twenty at once", small.all_at_once_s(), large.all_at_once_s()))
        figures += [_revision(large), _largest_step(Path(name))]
        for rig in (*small.rigs, *large.rigs):
            rig.close()
    return figures


def _finished_job(folder: Path, piles: int) -> JobFile:
    rows = grid_schedule(piles + RIGS + TRIALS + 2, per_row=round(piles**0.5))
    dice, block = random.Random(0), log_block(10)
    job = make_job(folder, f"{piles}.db", schedule=rows)
    with job.writing():
        first = install(job, "P1", profile=(), samples=10)
        for row in dice.sample(rows[1:], piles - 1):
            figures = {"depth_m": dice.uniform(2, 2.04), "final_torque_nm": dice.gauss(2400, 100)}
            own = {"id": new_id(), "pile": row.pile}
            own["measured"] = first.measured.model_copy(update=figures)
            logs.finish(job.db, first.model_copy(update=own), block)
        job.rebuild_list()
    return job


def _clock_s(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _ratio(name: str, few_s: float, many_s: float) -> Figure:
    told = f"{1000 * many_s:.0f} ms beside {1000 * few_s:.0f} ms for 100: {many_s / few_s:.2f}×"
    return Figure(f"{name}, with 10,000 finished", told, "≤ 1.5×", many_s <= 1.5 * few_s)


def _bytes(site: Site, samples: int) -> Figure:
    one, two = site.rigs[:2]
    stored = 0
    for record in chain.records(one.db, "pile = ?", site.work(one, samples)):
        columns = (
            c for table in chain.contents_of(one.db, record).values() for c in table.values()
        )
        values = [record.hash, *chain.fields(record), *(v for column in columns for v in column)]
        stored += sum(len(v) if isinstance(v, str | bytes) else 8 * bool(v) for v in values)
    with Proxy(site.url) as out, Proxy(site.url) as back:
        sync(one.path, out.url)
        sync(two.path, back.url)
    most = max(out.up, back.down)
    told = (
        f"{out.up} B sent (and {out.down} back), {back.down} B taken (and {back.up} asked),"
        f" beside {stored} B stored: {most / stored:.2f}×"
    )
    return Figure(f"A pile of {samples} samples", told, "≤ 1.5×", most <= 1.5 * stored)


def _revision(site: Site) -> Figure:
    """The office's own judging is left out: only the rig's is of interest."""
    office, rig = site.rigs[:2]
    design, rows = example_design(site="revised"), office.schedule()[::-1]
    with office.writing():
        schedules.add_revision(office.db, design, rows)
    (record,) = chain.records(office.db, "hash = ?", *chain.heads(office.db))
    with closing(Link(Address.of(site.url))) as link:
        server.for_new_file(link, None).add([wire.pack(taking.read(office.db, record))])
    waits_s = []
    recorder = sqlite3.connect(rig.path, timeout=60, isolation_level=None)
    with ThreadPoolExecutor(1) as pool, closing(recorder):
        syncing = pool.submit(_clock_s, partial(sync, rig.path, site.url))
        while not syncing.done():
            waits_s.append(_clock_s(partial(recorder.executescript, "BEGIN IMMEDIATE; COMMIT")))
            time.sleep(0.1)
    told = f"{syncing.result():.0f} s, in which a writer waited at most {max(waits_s):.2f} s"
    return Figure("Taking a revision that moves every line", told, "< 1 s", max(waits_s) < 1)


def _largest_step(folder: Path) -> Figure:
    with make_job(folder, "largest.db") as office, copy_of(office, "its rig.db") as rig:
        with office.writing():
            schedules.add_revision(office.db, office.design(), grid_schedule(100_000))
        parcel = taking.read(office.db, chain.records(office.db)[-1])

        def store() -> None:
            with rig.writing():
                taking.take(rig.db, parcel)

        told = f"{wire.pack(parcel).size / 1e6:.1f} MB, stored in {_clock_s(store):.2f} s"
    return Figure("A revision's record of 100,000 piles", told)
