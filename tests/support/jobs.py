"""Quick job files and records. The figures are made up, and the job file judges them.

job = make_job(tmp_path)                  # the example: A1 A2 A3 B1 B2 B3
install(job, "A1")                        # accepted
install(job, "A2", verdict="rejected", marks=("simulated",))
interrupt(job, "A3")
"""

import csv
import tomllib
from datetime import timedelta

import numpy as np

from pilelog.device.samples import Block
from pilelog.i18n import msg
from pilelog.job.design import Design, ScheduledPile
from pilelog.job.entries import Concession, Entry
from pilelog.job.records import (
    PROFILE_STEP_M,
    Attempt,
    Capacity,
    Check,
    Event,
    Installation,
    Measured,
    RigRecord,
    Slice,
    now,
)
from pilelog.store.jobfile import JobFile
from support import PLAIN_JOB

LIMIT_NM = 4716.4
ACCEPTED = ("accepted", {})


def example_design(**job_info):
    """Keywords go into its [job] table."""
    data = tomllib.loads((PLAIN_JOB / "job.toml").read_text("utf-8"))
    data["job"] |= job_info
    return Design.model_validate(data)


def example_schedule():
    lines = (PLAIN_JOB / "piles.csv").read_text("utf-8").splitlines()
    return [ScheduledPile.model_validate(row) for row in csv.DictReader(lines)]


def grid_schedule(piles, per_row=100):
    """Rows like A1's, 2.5 m apart: these names, or so many named P1, P2..."""
    names = [f"P{n + 1}" for n in range(piles)] if isinstance(piles, int) else piles
    like_a1 = {"type": "k76", "borehole": "BH1", "depth_m": 2.0, "compression_kn": 8}
    return [
        ScheduledPile(pile=name, x_m=n % per_row * 2.5, y_m=n // per_row * 2.5, **like_a1)
        for n, name in enumerate(names)
    ]


def make_job(folder, name="job.db", design=None, schedule=None):
    """An open JobFile."""
    rows = example_schedule() if schedule is None else schedule
    return JobFile.create(folder / name, design or example_design(), rows)


def log_block(samples=200, depth_m=2.0, final_torque_nm=2480.0, seed=0):
    """Four noisy channels at 100 Hz."""
    noise = np.random.default_rng(seed).normal(size=(4, samples))
    done = np.linspace(0, 1, samples)
    return Block.of(
        {
            "time_s": np.arange(samples) / 100 + 0.0003 * noise[0],
            "torque_nm": final_torque_nm * (done + 0.01 * noise[1]),
            "turns": depth_m / 0.05 * done + 0.0005 * noise[2],
            "depth_m": depth_m * done + 0.001 * noise[3],
        }
    )


def make_installation(
    job,
    pile,
    verdict="accepted",
    *,
    depth_m=None,
    final_torque_nm=None,
    samples=200,
    rig="rig 1",
    **fields,
):
    """Not stored. Other keywords are Installation's own fields.

    A referred one is 0.1 m short. A3 is referred in any case: it is too short for its uplift.
    """
    row = job.spec(pile, fields.get("revision")).row
    if depth_m is None:
        depth_m = round((row.depth_m or 2.0) - 0.1 * (verdict == "referred"), 3)
    if final_torque_nm is None:
        final_torque_nm = 3000.0 if row.type == "k114" else 2480.0
    peak_nm = LIMIT_NM + 200 if verdict == "rejected" else final_torque_nm + 230
    short = verdict == "referred"
    checks = (
        Check(
            code="peak_torque",
            result="fail" if verdict == "rejected" else "pass",
            value=peak_nm,
            limit=LIMIT_NM,
            unit="nm",
            source="KZ",
        ),
        Check(
            code="design_depth",
            result="fail" if short else "pass",
            value=depth_m,
            limit=depth_m + 0.1 * short,
            unit="m",
            source="ours",
            reason=msg("unknown") if short else None,
        ),
    )
    alarm = Event(kind="alarm", code="over_torque", time_s=1.9, depth_m=depth_m, value=peak_nm)
    count = round(depth_m / PROFILE_STEP_M)
    profile = tuple(
        Slice(
            top_m=n * PROFILE_STEP_M,
            bottom_m=(n + 1) * PROFILE_STEP_M,
            torque_nm=final_torque_nm * (n + 1) / count,
            peak_torque_nm=peak_nm * (n + 1) / count,
            duration_s=2.01,
            turns=0.503,
        )
        for n in range(count)
    )
    calibrated = fields.get("started_at", now()).date() - timedelta(30)
    defaults = {
        "pile": pile,
        "revision": job.revision,
        "operator": "operator",
        "rig": RigRecord(name=rig, torque_source="transducer", calibrated_on=calibrated)
        if isinstance(rig, str)
        else rig,
        "measured": Measured(
            samples=samples,
            duration_s=samples / 100,
            start_depth_m=0,
            depth_m=depth_m,
            depth_source="sensor",
            peak_torque_nm=peak_nm,
            worst_torque_nm=peak_nm,
            torque_drop_pct=0,
            final_torque_nm=final_torque_nm,
            advance_mm=49.7,
        ),
        "torque_limit_nm": LIMIT_NM,
        "capacity": Capacity(compression_kn=12.09, uplift_kn=4.27),
        "checks": checks,
        "events": (alarm,) if verdict == "rejected" else (),
        "profile": profile,
    }
    return Installation(**defaults | fields)


def install(job, pile, verdict="accepted", **fields):
    """Store a finished installation with its samples, and return it."""
    installation = make_installation(job, pile, verdict, **fields)
    measured = installation.measured
    block = log_block(measured.samples, measured.depth_m or 2, measured.final_torque_nm or 2480)
    stored = job.add_installation(installation, block).installations
    return next(record for record in stored if record.id == installation.id)


def interrupt(job, pile, samples=100, **fields):
    """Begin an attempt, log its first metre and leave it unfinished."""
    attempt = Attempt(pile=pile, revision=job.revision, **fields)
    job.begin(attempt)
    job.append(attempt.id, log_block(samples, 1.0, 1200))
    return attempt


def add_entry(job, pile, body, author="engineer", **fields):
    """Store an entry about the pile's latest installation, or about the job if pile is None."""
    latest = pile and job.standing(pile).latest
    entry = Entry(
        pile=pile, installation=latest.id if latest else None, body=body, author=author, **fields
    )
    job.add_entries([entry])
    return entry


def concede(job, pile, reason="Load test passed"):
    return add_entry(job, pile, Concession(reason=reason, covers=job.standing(pile).shortfalls))


def revise_rows(job, pile=None, **keys):
    """Change one row of the schedule, or every row."""
    rows = [r.model_copy(update=keys) if pile in (None, r.pile) else r for r in job.schedule()]
    job.revise(job.design(), rows)


def outcome(job, pile):
    standing = job.standing(pile)
    return standing.status, {check.code: check.result for check in standing.shortfalls}
