"""Helpers shared by the tests."""

import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
PLAIN_JOB = ROOT / "tests" / "support" / "plain_job"
PILELOG = [sys.executable, "-m", "pilelog"]


def shared_data(name):
    """A real file from another project. It is not ours to commit, so a test skips without it."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is third-party data, expected in ../shared/data")
    return path


def pilelog(*args, code=0, **kwargs):
    """Run the real command and check its exit code."""
    done = subprocess.run(
        [*PILELOG, *map(str, args)], capture_output=True, encoding="utf-8", timeout=120, **kwargs
    )
    assert done.returncode == code, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def wait_for(condition, timeout_s=30):
    """The condition's first true value. The time-out only ends a hung test."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.005)
    return value
