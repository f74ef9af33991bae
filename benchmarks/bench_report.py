"""The acceptance record of 1,000 piles beside that of 100.

Simulated logs of a 3.4 m pile are judged as live ones would be, and stored in turn for the piles
of a grid; each tenth is stopped short, so that there are non-conformances. The report, with its
verification, is then written in a process of its own. Time is that process's CPU time after its
imports; memory is its peak resident size, which Windows does not give.
"""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from figure import Figure

from pilelog.control.conclusion import conclude
from pilelog.control.monitor import Monitor
from pilelog.device.samples import Block
from pilelog.device.simulator.model import Model, Reading, Scenario
from pilelog.intake.load import load_design
from pilelog.job.design import PileSpec, ScheduledPile
from pilelog.job.records import Attempt, Installation, RigRecord, new_id, now
from pilelog.report.acceptance.record import write_report
from pilelog.store.jobfile import JobFile

DESIGN = Path(__file__).parents[1] / "tests" / "support" / "plain_job" / "job.toml"
LOGS = 40  # more than Typst sets at once, so that it cannot reuse one sheet for another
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
    return conclude(monitor, attempt, monitor.tracker.measured(), events, []), samples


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


def report(path: Path) -> None:
    """Prints CPU seconds and peak megabytes."""
    start_s = time.process_time()
    with JobFile.open(path, readonly=True) as job:
        write_report(job, path.with_suffix(".pdf"), lang="en")
    peak_mb = float("nan")
    if sys.platform != "win32":
        import resource

        unit = 1 if sys.platform == "darwin" else 1024
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    print(time.process_time() - start_s, peak_mb)


def measure() -> list[Figure]:
    runs = []
    with TemporaryDirectory() as folder:
        for piles in (100, 1000):
            path = Path(folder, f"{piles}.db")
            make_job(path, piles)
            printed = subprocess.check_output([sys.executable, __file__, path], text=True)
            runs.append([*map(float, printed.split()), path.with_suffix(".pdf").stat().st_size])
    (small_s, small_mb, _), (large_s, large_mb, size) = runs
    return [
        Figure(
            "Report on 1,000 piles, beside 100",
            f"{large_s:.1f} s beside {small_s:.1f} s: {large_s / small_s:.1f}×; "
            f"a {size / 1e6:.0f} MB file",
            "≤ 12×",
            large_s <= 12 * small_s,
        ),
        Figure(
            "Its peak memory",
            f"{large_mb:.0f} MB beside {small_mb:.0f} MB",
            "< 1 GB",
            large_mb < 1000,
        ),
    ]


if __name__ == "__main__":
    report(Path(sys.argv[1]))
