"""The screen: opening a large job, and its share of a core. Needs POSIX pseudo-terminals.

Opening: CPU time from opening the job file to the site screen drawn with its list, plan and
progress, in a process that has already imported everything (imports would hide the difference).
Least of five, the two sizes taken in turn.

Load: the real `pilelog run` on a 120×40 pseudo-terminal, with the simulated rig at 100 Hz in this
process. While a pile goes in, `ps` (or /proc) gives the CPU time of the screen and its child
processes, the recorder among them. The simulator's and the terminal's time are not counted.
"""

import asyncio
import fcntl
import os
import pty
import struct
import subprocess
import sys
import tempfile
import termios
import threading
import time
from contextlib import suppress
from pathlib import Path

from figure import Figure

from pilelog.device.rigfile.text import to_toml
from pilelog.device.simulator import Scenario, Simulator
from pilelog.intake.load import load_design
from pilelog.job.design import ScheduledPile
from pilelog.store.jobfile import JobFile
from pilelog.tui.app import PilelogApp
from pilelog.tui.cab import Cab
from pilelog.tui.settings import Settings

DESIGN = Path(__file__).parents[1] / "tests" / "support" / "plain_job" / "job.toml"
COLUMNS, LINES = 120, 40
WATCH_S = 30


def make_job(path: Path, piles: int) -> Path:
    side = round(piles**0.5)
    alike = {"type": "k76", "borehole": "BH1", "depth_m": 2.0, "compression_kn": 8}
    rows = (
        ScheduledPile(pile=f"P{n}", x_m=n % side * 2.5, y_m=n // side * 2.5, **alike)
        for n in range(piles)
    )
    JobFile.create(path, load_design(DESIGN), rows).close()
    return path


async def opening_s(path: Path) -> float:
    began_s = time.process_time()
    app = PilelogApp(Settings(), lambda app: app.enter_job(Cab.open(path)))
    async with app.run_test(size=(COLUMNS, LINES)) as pilot:
        await pilot.pause()
        assert "P0" in app.export_screenshot()
        spent_s = time.process_time() - began_s
    app.leave_job()
    return spent_s


def family_cpu_s(pid: int) -> float:
    listing = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,time="], text=True)
    total_s = 0.0
    for own, parent, clock in map(str.split, listing.splitlines()):
        if pid not in (int(own), int(parent)):
            continue
        if (stat := Path("/proc", own, "stat")).exists():  # Linux's ps counts whole seconds
            ticks = stat.read_text().rpartition(")")[2].split()[11:13]
            total_s += sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
        else:
            total_s += sum(float(x) * 60**n for n, x in enumerate(reversed(clock.split(":"))))
    return total_s


def wait_for(condition) -> None:
    deadline_s = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline_s, "the screen did not get there"
        time.sleep(0.05)


def core_share(job: Path) -> float:
    terminal, tty = pty.openpty()
    fcntl.ioctl(tty, termios.TIOCSWINSZ, struct.pack("HHHH", LINES, COLUMNS, 0, 0))
    shown = bytearray()

    def drain() -> None:
        with suppress(OSError):
            while data := os.read(terminal, 65536):
                shown.extend(data)

    with Simulator(speed=10, scenario=Scenario(), pty=True) as rig:
        (rig_file := job.with_name("rig.toml")).write_text(to_toml(rig.rig_file()))
        command = [sys.executable, "-m", "pilelog", "run", job, "--rig", rig_file, "--lang", "en"]
        environment = os.environ | {"TERM": "xterm-256color", "COLORTERM": "truecolor"}
        screen = subprocess.Popen(command, stdin=tty, stdout=tty, stderr=tty, env=environment)
        os.close(tty)
        threading.Thread(target=drain, daemon=True).start()
        try:
            wait_for(lambda: b"rig held" in shown)
            os.write(terminal, b"n")
            wait_for(lambda: rig.pile.depth_m > 1.2)  # so that there is a long curve to draw
            rig.speed = 1
            time.sleep(1)
            began_s, cpu_s = time.monotonic(), family_cpu_s(screen.pid)
            time.sleep(WATCH_S)
            share = (family_cpu_s(screen.pid) - cpu_s) / (time.monotonic() - began_s)
            assert rig.permit and not rig.pile.done
            os.write(terminal, b"q1")
            screen.wait(30)
        finally:
            screen.kill()
            os.close(terminal)
    return share


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PILELOG_HOME"] = folder
        jobs = [make_job(Path(folder, f"{piles}.db"), piles) for piles in (100, 100_000)]
        rounds = [[asyncio.run(opening_s(job)) for job in jobs] for _ in range(5)]
        small_s, large_s = map(min, zip(*rounds, strict=True))
        share = core_share(jobs[0])
    ratio = large_s / small_s
    return [
        Figure(
            "Opening a 100,000-pile job on the screen",
            f"{large_s * 1000:.0f} ms beside {small_s * 1000:.0f} ms for 100 piles: {ratio:.2f}×",
            "≤ 2×",
            ratio <= 2,
        ),
        Figure(
            f"Screen ({COLUMNS}×{LINES}) and recorder at 100 Hz",
            f"{share * 100:.1f} % of one core",
            "≤ 25 %",
            share <= 0.25,
        ),
    ]
