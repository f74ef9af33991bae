"""The job file: stored size, and how its costs grow.

Samples are simulated: time, torque, turns and depth at 100 Hz for three minutes, with 0.3 ms of
clock jitter, 1 % of torque noise, 0.0005 turn and 1 mm. "File growth" stores ten such piles as the
recorder does, in quarter-second batches, and counts every byte that the .db gains: checks, profile
and seals too. Merging joins ten rigs' files into an empty office file. Both sites are ten piles
wide, so that a pile has as many neighbours in each. Times are CPU seconds, the least of three runs.
"""

import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from figure import Figure

from pilelog.store.jobfile import JobFile
from pilelog.store.merge import merge
from pilelog.store.sealed.blocks import decode, encode
from pilelog.store.verify import verify

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.jobs import grid_schedule, install, interrupt, log_block, make_installation, make_job

SAMPLES = 18_000
STEPS = {"time_s": 1e-4, "torque_nm": 0.1, "turns": 1e-4, "depth_m": 1e-4}
RIGS = 10


def measure() -> list[Figure]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        return [*_blocks(), _file_growth(folder), *_scaling(folder)]


def _cpu_s(work: Callable[[], object]) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(3))


def _blocks() -> list[Figure]:
    block, big = log_block(SAMPLES), log_block(500_000)
    size, kept = len(encode(block)) / SAMPLES, decode(encode(block))
    lossless = all(np.abs(kept[n] - block[n]).max() <= step * 0.5001 for n, step in STEPS.items())
    rate = len(big) / _cpu_s(lambda: encode(big))
    return [
        Figure(
            "Stored size, four noisy channels",
            f"{size:.2f} bytes a sample beside 32 as doubles",
            "≤ 6, with no loss at 0.1 N·m, 0.1 mm, 0.0001 turn and 0.1 ms",
            size <= 6 and lossless,
        ),
        Figure("Encoding samples", f"{rate / 1e6:.1f} million a second", "≥ 1", rate >= 1e6),
    ]


def _file_growth(folder: Path) -> Figure:
    with make_job(folder, "growth.db", schedule=grid_schedule(10)) as job:
        before = job.path.stat().st_size
        for seed, pile in enumerate(job.piles()):
            block, attempt = log_block(SAMPLES, seed=seed), interrupt(job, pile.pile, samples=0)
            for start in range(0, SAMPLES, 25):
                job.append(attempt.id, block.part(start, start + 25))
            job.finish(make_installation(job, pile.pile, id=attempt.id, samples=SAMPLES))
        grown = (job.path.stat().st_size - before) / 10
    measured = f"{grown / SAMPLES:.2f} bytes a sample ({grown / 1000:.0f} kB a pile)"
    return Figure("Growth of the whole job file", measured, "≤ 6", grown <= 6 * SAMPLES)


def _scaling(folder: Path) -> list[Figure]:
    small, large = _costs(folder, 200), _costs(folder, 2000)
    targets = {"Merging": 12, "Verifying": 12, "Storing 20 more piles in a job of": 1.5}
    return [
        Figure(
            f"{name} 2,000 piles",
            f"{ten:.2f} s beside {one:.2f} s for 200: {ten / one:.1f}×",
            f"≤ {most}×",
            ten <= most * one,
        )
        for (name, most), one, ten in zip(targets.items(), small, large, strict=True)
    ]


def _costs(folder: Path, piles: int) -> tuple[float, float, float]:
    blank, office = folder / f"{piles}.db", folder / f"{piles}-office.db"
    make_job(folder, blank.name, schedule=grid_schedule(piles + 60, per_row=10)).close()
    rigs = [shutil.copyfile(blank, folder / f"{piles}-{rig}.db") for rig in range(RIGS)]
    for rig, path in enumerate(rigs):
        with JobFile.open(path) as job:
            for number in range(rig, piles, RIGS):
                install(job, f"P{number + 1}", samples=SAMPLES, rig=f"rig {rig}")
    merge_s = _cpu_s(lambda: merge(shutil.copyfile(blank, office), rigs))
    with JobFile.open(office) as job:
        assert job.counts()["accepted"] == piles and verify(job).ok
        verify_s = _cpu_s(lambda: verify(job))
        store_s = _cpu_s(lambda: [install(job, job.next_planned()) for _ in range(20)])
    return merge_s, verify_s, store_s
