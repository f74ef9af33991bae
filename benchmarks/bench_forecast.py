"""Selecting a pile costs the same in a large job as in a small one.

Selecting is what the screen and the recorder read for it: its design, the band of torque from
twelve like piles, and the pre-start warnings. The other piles are finished, 2.5 m apart.
Times are CPU time: the least of seven runs, the two jobs taking turns.
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from figure import Figure

from pilelog.control.planning.prestart import prestart_warnings
from pilelog.store.jobfile import JobFile
from pilelog.store.like_piles import LikePiles, expected_band
from pilelog.store.sealed import logs

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.jobs import grid_schedule, log_block, make_installation, make_job
from support.logs import rig

SIZES = (200, 20_000)
MOST_RATIO = 1.5
LISTED = "UPDATE pile_list SET status = 'accepted', installed = position WHERE pile = ?"


def _finished_job(folder: Path, piles: int) -> tuple[JobFile, str]:
    """With the one planned pile, in the middle. Those far from it are sealed but not judged."""
    per_row = round(piles**0.5)
    rows = grid_schedule(piles + 1, per_row)
    own = rows[per_row * (per_row // 2) + per_row // 2]
    job = make_job(folder, f"{piles}.db", schedule=rows)
    near, block = make_installation(job, own.pile), log_block(2)
    far = near.model_copy(update={"profile": ()})
    with job.writing():
        for row in rows:
            names = {"id": row.pile, "pile": row.pile}
            if abs(row.x_m - own.x_m) + abs(row.y_m - own.y_m) > 12:
                logs.finish(job.db, far.model_copy(update=names), block)
                job.db.execute(LISTED, [row.pile])
            elif row is not own:
                job.add_installation(near.model_copy(update=names), block)
    return job, own.pile


def _select_s(job: JobFile, pile: str) -> float:
    its_rig, start = rig(), time.process_time()
    spec = job.spec(pile)
    assert expected_band(job, spec)
    prestart_warnings(spec, its_rig, like=LikePiles(job).near(spec))
    return time.process_time() - start


def measure() -> list[Figure]:
    with TemporaryDirectory() as name:
        jobs = [_finished_job(Path(name), piles) for piles in SIZES]
        runs = [[_select_s(*job) for job in jobs] for _ in range(7)]
        for job, _ in jobs:
            job.close()
    small_s, large_s = map(min, zip(*runs, strict=True))
    return [
        Figure(
            "Selecting a pile, with its expected torque, among 20,000 finished beside 200",
            f"{1000 * large_s:.1f} ms beside {1000 * small_s:.1f} ms: {large_s / small_s:.2f}×",
            f"≤ {MOST_RATIO}×",
            large_s <= MOST_RATIO * small_s,
        )
    ]
