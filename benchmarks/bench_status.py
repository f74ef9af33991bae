"""What it costs to keep every status true, in a job of 200 finished piles and one of 20,000.

The piles stand 2.5 m apart on a square site, with made-up depths and torques that differ from
pile to pile, 80 slices of profile and 200 samples each. Finishing is the store's whole work for
a pile in the midst of others, the mean of 20, each time on a fresh copy. The revision raises every
load. Times are CPU seconds; finishing and opening are the least of three runs.
"""

import asyncio
import random
import shutil
import time
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from bench_screen import opening_s
from figure import Figure

from pilelog.job.records import new_id
from pilelog.store.jobfile import JobFile
from pilelog.store.sealed import logs
from pilelog.store.verify import verify
from support.jobs import grid_schedule, install, log_block, make_installation, make_job

LEFT = 20  # piles still to be finished
A_DAY = 200


def measure() -> list[Figure]:
    with TemporaryDirectory() as name:
        small, middling, large = (finished_job(Path(name), n) for n in (200, 2000, 20_000))
        return [*at_the_rig(small, large), *in_the_office(middling, large)]


def finished_job(folder: Path, piles: int) -> Path:
    """The records are sealed as they are, and judged together at the end."""
    names = [f"P{n}" for n in range(piles + LEFT)]
    dice, block = random.Random(0), log_block()
    left = {"P1", *dice.sample(names[2:], LEFT - 1)}  # the screen opens at the first of them
    rows = grid_schedule(names, per_row=round(piles**0.5))
    with make_job(folder, f"{piles}.db", schedule=rows) as job, job.writing():
        first = install(job, "P0")
        done = [name for name in names[1:] if name not in left]
        for count, name in enumerate(done):
            figures = {"depth_m": dice.uniform(2, 2.04), "final_torque_nm": dice.gauss(2400, 100)}
            ago = timedelta(days=(len(done) - count) // A_DAY)
            own = {
                "id": new_id(),
                "pile": name,
                "measured": first.measured.model_copy(update=figures),
                "started_at": first.started_at - ago,
                "finished_at": first.finished_at - ago,
                "rig": first.rig.model_copy(
                    update={"calibrated_on": first.rig.calibrated_on - ago}
                ),
            }
            logs.finish(job.db, first.model_copy(update=own), block)
        job.rebuild_list()
        assert job.counts()["accepted"] == piles
    return job.path


def at_the_rig(small: Path, large: Path) -> list[Figure]:
    runs = {
        "Finishing one pile": _finishing_s,
        "Opening the screen": lambda path: asyncio.run(opening_s(path)),
    }
    figures = []
    for name, run in runs.items():
        few, many = map(min, zip(*[(run(small), run(large)) for _ in range(3)], strict=True))
        measured = f"{1000 * many:.0f} ms beside {1000 * few:.0f} ms for 200: {many / few:.2f}×"
        figures.append(
            Figure(f"{name}, with 20,000 finished", measured, "≤ 1.5×", many <= 1.5 * few)
        )
    return figures


def in_the_office(middling: Path, large: Path) -> list[Figure]:
    tenth_s, whole_s = _revising_s(middling), _revising_s(large)
    with JobFile.open(large, readonly=True) as job:
        verify_s = _cpu_s(lambda: verify(job))
    return [
        Figure(
            "A revision of 20,000 finished piles",
            f"{whole_s:.1f} s beside {tenth_s:.1f} s for 2,000: {whole_s / tenth_s:.1f}×",
            "≤ 12×",
            whole_s <= 12 * tenth_s,
        ),
        Figure(
            "That revision against `verify`",
            f"{whole_s:.1f} s beside {verify_s:.1f} s: {whole_s / verify_s:.2f}×",
            "≤ 2×",
            whole_s <= 2 * verify_s,
        ),
    ]


def _cpu_s(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _copy(path: Path) -> JobFile:
    return JobFile.open(shutil.copyfile(path, path.with_name("copy.db")))


def _finishing_s(path: Path) -> float:
    with _copy(path) as job:
        records = [make_installation(job, pile.pile) for pile in job.piles(status="planned")]
        block = log_block()
        return _cpu_s(lambda: [job.finish(record, block) for record in records]) / len(records)


def _revising_s(path: Path) -> float:
    with _copy(path) as job:
        rows = [row.model_copy(update={"compression_kn": 40}) for row in job.schedule()]
        spent_s = _cpu_s(lambda: job.revise(job.design(), rows))
        assert not job.counts()["accepted"]
    return spent_s
