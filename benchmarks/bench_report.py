"""The acceptance record of 1,000 piles on two cores, and the summary of ten times as many piles.

Simulated logs of a 3.4 m pile are judged as live ones would be, and stored in turn for the piles
of a grid; each tenth is stopped short, so that there are non-conformances. Each report, with its
verification, is written in a process of its own, and timed from the call of `write_report`. Memory
is that process's peak resident size, which Windows does not give; the report starts no other.

The baseline is the same record held to one core. With RELEASE_1 set to a checkout of release 1
(a folder named pilelog), that is timed too, on a job that it makes by the same recipe. PILES and
SUMMARY_PILES change the sizes.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from figure import Figure

from pilelog.control.conclusion import conclude
from pilelog.control.monitor import Monitor
from pilelog.device.samples import Block
from pilelog.device.simulator.model import Model, Reading, Scenario
from pilelog.intake.load import load_design
from pilelog.job.design import PileSpec, ScheduledPile
from pilelog.job.records import Attempt, Installation, RigRecord, new_id, now
from pilelog.store.jobfile import JobFile

DESIGN = Path(__file__).parents[1] / "tests" / "support" / "plain_job" / "job.toml"
LOGS = 40  # more than Typst sets at once, so that it cannot reuse one sheet for another
PILES = int(os.environ.get("PILES", "1000"))
SUMMARY_PILES = int(os.environ.get("SUMMARY_PILES", "20000"))
MAKE = "import sys, bench_report, pathlib; bench_report.make_job(pathlib.Path(sys.argv[1]), {})"
TIME = """
import os, sys, time
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:{cores}])
from pilelog import api
began_s, used_s, peak_mb = time.perf_counter(), time.process_time(), float("nan")
api.write_report(sys.argv[1], sys.argv[1] + ".pdf", **{options})
if sys.platform != "win32":
    from resource import RUSAGE_SELF, getrusage
    peak_mb = getrusage(RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(time.perf_counter() - began_s, time.process_time() - used_s, peak_mb)
"""
LOADS = {"depth_m": 3.4, "compression_kn": 18, "uplift_kn": 5, "horizontal_kn": 2}


def judged(spec: PileSpec, seed: int) -> tuple[Installation, Block]:
    depth_m = (3.4 if seed % 10 else 2.8) + seed / 1000
    model = Model(
        Scenario(depth_m=depth_m, final_torque_nm=3500 + 20 * seed, seed=seed), rate_hz=10
    )
    readings = []
    while not model.done:
        readings.append(model.step(True))
    samples, monitor = Block(Reading._fields, np.array(readings)), Monitor(spec, None)
    events = monitor.follow(samples)
    rig = RigRecord(name="Simulator", torque_source="transducer", calibrated_on=now().date())
    attempt = Attempt(pile=spec.row.pile, revision=spec.revision, rig=rig, marks=("simulated",))
    return conclude(monitor, attempt, monitor.tracker.measured(), events), samples


def make_job(path: Path, piles: int) -> None:
    rows = [
        ScheduledPile(
            pile=f"P{n}", type="k114", borehole="BH1", x_m=n % 50 * 3, y_m=n // 50 * 3, **LOADS
        )
        for n in range(piles)
    ]
    with JobFile.create(path, load_design(DESIGN), rows) as job, job.writing():
        logs = [judged(job.spec("P0"), seed) for seed in range(LOGS)]
        for n, row in enumerate(rows):
            record, samples = logs[n % LOGS]
            own = record.model_copy(update={"id": new_id(), "pile": row.pile})
            job.add_installation(own, samples)


class Run(NamedTuple):
    wall_s: float
    cpu_s: float
    peak_mb: float

    def beside(self, other: "Run") -> str:
        return (
            f"{self.wall_s:.1f} s beside {other.wall_s:.1f} s: {self.wall_s / other.wall_s:.2f}×; "
            f"CPU {self.cpu_s:.1f} s beside {other.cpu_s:.1f} s"
        )


def python(source: str, path: Path, checkout: Path | None) -> str:
    env = None
    if checkout:
        folders = (checkout.parent, checkout / "benchmarks")
        env = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, folders))}
    command = [sys.executable, "-c", source, str(path)]
    return subprocess.check_output(command, text=True, env=env, cwd=path.parent)


def timed(path: Path, cores: int = 2, checkout: Path | None = None, **options: bool) -> Run:
    return Run(
        *map(float, python(TIME.format(cores=cores, options=options), path, checkout).split())
    )


def full(folder: Path) -> list[Figure]:
    make_job(path := folder / "full.db", PILES)
    name, two = f"Record of {PILES:,} piles on two cores", timed(path)
    figures = [
        Figure(f"{name}, beside one", two.beside(timed(path, cores=1))),
        Figure("Its peak memory", f"{two.peak_mb:.0f} MB", "< 1 GB", not two.peak_mb >= 1000),
    ]
    if release := os.environ.get("RELEASE_1"):
        python(MAKE.format(PILES), path := folder / "old.db", Path(release))
        old = timed(path, checkout=Path(release))
        holds = two.wall_s <= 0.6 * old.wall_s
        figures.append(Figure(f"{name}, beside release 1", two.beside(old), "≤ 0.6×", holds))
    return figures


def summary(folder: Path) -> Figure:
    runs = []
    for piles in (SUMMARY_PILES // 10, SUMMARY_PILES):
        make_job(path := folder / f"{piles}.db", piles)
        runs.append(timed(path, summary=True))
    small, large = runs
    return Figure(
        f"Summary of {SUMMARY_PILES:,} piles, beside a tenth of them",
        f"{large.beside(small)}; {large.peak_mb:.0f} MB",
        "≤ 12×",
        large.wall_s <= 12 * small.wall_s,
    )


def measure() -> list[Figure]:
    with TemporaryDirectory() as folder:
        return [*full(Path(folder)), summary(Path(folder))]
