"""The recorder's process, on pseudo-terminals, beside bare pyserial loops. Linux only.

Latency: the recorder and a bare loop are both fed at 100 Hz, and take turns to get an over-limit
line. The bare loop reads in chunks, which is about twice as quick as `readline()`.
The clock runs from just before that line is written until the relay's bytes are read. All
the while a real screen draws a simulated pile in a process of its own.
Throughput: one long pile is written as fast as it is read, and timed until its record is stored.
The figure is the middle one of five such pairs.
Shift: 200 three-minute piles at 100 Hz, likewise. Memory and CPU time are the recorder's own.
"""

import os
import random
import select
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import numpy as np
from figure import Figure

from pilelog.control.recording.client import RecorderProcess
from pilelog.control.recording.messages import Command, Finished, Selected, Snapshot
from pilelog.device.rigfile.text import to_toml
from pilelog.device.simulator import Scenario, Simulator
from support import PILELOG
from support.jobs import grid_schedule, make_job
from support.logs import Drive, lines, rig
from support.recording import OFF, Cable

TRIALS = 1000
BARE = """
import sys, serial
sensor, relay, on = serial.Serial(sys.argv[1]), serial.Serial(sys.argv[2]), True
print(flush=True)
rest, off = b"", bytes.fromhex("A00100A1")
while True:
    *lines, rest = (rest + sensor.read(sensor.in_waiting or 1)).split(b"\\n")
    for line in lines:
        run = float(line.split(b",")[1]) < 4600
        if on and not run:
            relay.write(off)
        on = run
"""
READLINE = """
import sys, serial
sensor = serial.Serial(sys.argv[1])
print(flush=True)
for _ in range(int(sys.argv[2])):
    [float(word) for word in sensor.readline().split(b",")]
print(flush=True)
"""


class Wired:
    """A sensor's cable and a relay's."""

    def __init__(self, folder: Path, name: str) -> None:
        self.sensor, self.relay = Cable(folder / f"{name}-in"), Cable(folder / f"{name}-out")
        self.running = False

    def write(self, data: bytes) -> None:
        view = memoryview(data)
        while view:
            view = view[os.write(self.sensor.fd, view) :]

    def heard(self, wait_s: float = 0) -> bytes:
        if not select.select([self.relay.fd], [], [], wait_s)[0]:
            return b""
        data = os.read(self.relay.fd, 4096)
        self.running = not data.endswith(OFF)
        return data

    def close(self) -> None:
        self.sensor.pull()
        self.relay.pull()


class Recording(Wired):
    def __init__(self, folder: Path, name: str, piles: int = 1) -> None:
        super().__init__(folder, name)
        make_job(folder, f"{name}.db", schedule=grid_schedule(piles)).close()
        config = rig(port=self.sensor.path, stop_port=self.relay.path, stale_s=60)
        self.recorder = RecorderProcess(folder / f"{name}.db", config)
        self.recorder.start()

    def until(self, kind: type, test=lambda _: True):
        while True:
            self.heard()
            for notice in self.recorder.poll(0.05):
                if isinstance(notice, kind) and test(notice):
                    return notice

    def select(self, pile: str) -> None:
        self.recorder.send(Command("select", pile))
        self.recorder.send(Command("start"))
        self.until(Selected)
        self.write(b"\n")

    def finish(self, samples: int) -> None:
        self.until(Snapshot, lambda snapshot: snapshot.samples >= samples - 1)
        self.recorder.send(Command("finish"))
        assert self.until(Finished).installation.verdict == "accepted"

    def used(self) -> tuple[float, float]:
        """Resident megabytes, and CPU seconds."""
        stat = Path(f"/proc/{self.recorder.pid}/stat").read_text().split()
        ticks = int(stat[13]) + int(stat[14])
        return int(stat[23]) * os.sysconf("SC_PAGE_SIZE") / 1e6, ticks / os.sysconf("SC_CLK_TCK")

    def close(self) -> None:
        self.recorder.close()
        super().close()


@contextmanager
def script(source: str, *args: object) -> Iterator[subprocess.Popen[bytes]]:
    command = [sys.executable, "-c", source, *map(str, args)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            yield process
        finally:
            process.kill()


@contextmanager
def screen_drawing(folder: Path) -> Iterator[None]:
    """`pilelog run` on a pile that takes longer than the trials."""
    make_job(folder, "screen.db").close()
    terminal, near = os.openpty()
    drawn = bytearray()

    def watch() -> None:
        with suppress(OSError):
            while data := os.read(terminal, 65536):
                drawn.extend(data)

    with Simulator(scenario=Scenario(pitch_mm=20)) as simulator:
        (folder / "screen.toml").write_text(to_toml(simulator.rig_file()))
        command = [*PILELOG, "run", folder / "screen.db", "--rig", folder / "screen.toml"]
        env = os.environ | {"PILELOG_HOME": str(folder), "TERM": "xterm-256color"}
        with subprocess.Popen(command, stdin=near, stdout=near, stderr=near, env=env) as screen:
            os.close(near)
            threading.Thread(target=watch, daemon=True).start()
            try:
                while not simulator.permit:
                    assert screen.poll() is None, drawn.decode(errors="replace")
                    time.sleep(2)
                    if not simulator.permit:
                        os.write(terminal, b"n")
                before = len(drawn)
                yield
                assert simulator.permit and len(drawn) > before + 100_000, "the screen stood still"
            finally:
                screen.terminate()
    os.close(terminal)


def latency(folder: Path) -> list[Figure]:
    with ExitStack() as stack:
        stack.enter_context(screen_drawing(folder))
        ours = stack.enter_context(closing(Recording(folder, "ours")))
        bare = stack.enter_context(closing(Wired(folder, "bare")))
        stack.enter_context(script(BARE, bare.sensor.path, bare.relay.path))
        ours.select("P1")
        chance, count, delays_ms = random.Random(1), 0, {ours: [], bare: []}

        def tick(target: Wired | None = None) -> None:
            nonlocal count
            count += 1
            for each in (ours, bare):
                time.sleep(0.005)
                torque_nm = 5000 if each is target else chance.gauss(2000, 20)
                line = f"{count / 100:.4f},{torque_nm:.1f},{count / 400:.4f},{count / 8000:.4f}\n"
                each.heard()
                began_s = time.perf_counter()
                each.write(line.encode())
                if each is target:
                    assert each.heard(5) == OFF
                    delays_ms[each].append(1000 * (time.perf_counter() - began_s))

        for _ in range(TRIALS):
            tick(bare)
            while not ours.running:
                ours.recorder.send(Command("reset"))
                for _ in range(chance.randint(4, 7)):
                    tick()
            ours.recorder.poll()
            tick(ours)
    figures = []
    for name, share, most in (("median", 50, 1.5), ("99th percentile", 99, 2)):
        ours_ms, bare_ms = (np.percentile(delays_ms[each], share) for each in (ours, bare))
        measured = f"{ours_ms:.2f} ms beside {bare_ms:.2f} ms: {ours_ms / bare_ms:.2f}×"
        holds = ours_ms <= most * bare_ms
        figures.append(Figure(f"Stop latency, {name}", measured, f"≤ {most}×", holds))
    return figures


def rates_hz(folder: Path, run: int) -> tuple[float, float]:
    block = Drive().to(2.0, rpm=0.6).rest().block(seed=1)
    data, few = lines(block), 30_000
    with closing(Recording(folder, f"fast{run}")) as ours:
        ours.select("P1")
        began_s = time.perf_counter()
        ours.write(data)
        ours.finish(len(block))
        ours_hz = len(block) / (time.perf_counter() - began_s)
    with (
        closing(Wired(folder, f"slow{run}")) as bare,
        script(READLINE, bare.sensor.path, few) as loop,
    ):
        data, began_s = lines(block.part(0, few)), time.perf_counter()
        bare.write(data)
        loop.stdout.readline()
        return ours_hz, few / (time.perf_counter() - began_s)


def stolen_s() -> float:
    """For how long a virtual machine's host has kept its cores waiting."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def throughput(folder: Path) -> Figure:
    before_s = stolen_s()
    runs = sorted((rates_hz(folder, run) for run in range(5)), key=lambda hz: hz[0] / hz[1])
    ours_hz, bare_hz = runs[2]
    measured = f"{ours_hz:,.0f}/s beside {bare_hz:,.0f}/s: {ours_hz / bare_hz:.0f}×"
    measured += f" ({stolen_s() - before_s:.1f} s stolen)"
    return Figure(
        "Samples through decoding, guard and store", measured, "≥ 30×", ours_hz >= 30 * bare_hz
    )


def shift(folder: Path) -> list[Figure]:
    block = Drive().to(2.0, rpm=13.4).rest().block(seed=2)
    data, hours = lines(block), []
    with closing(Recording(folder, "shift", piles=200)) as ours:
        for n in range(200):
            ours.select(f"P{n + 1}")
            if n % 20 == 0:
                began_s = ours.used()[1]
            ours.write(data)
            ours.finish(len(block))
            if n % 20 == 19:
                megabytes, cpu_s = ours.used()
                hours.append((megabytes, (cpu_s - began_s) / 20))
    (first_mb, first_s), (last_mb, last_s) = hours[0], hours[-1]
    return [
        Figure(
            "Ten-hour shift: memory, last hour beside first",
            f"{last_mb:.0f} MB beside {first_mb:.0f} MB: {last_mb / first_mb:.2f}×",
            "≤ 1.1×",
            last_mb <= 1.1 * first_mb,
        ),
        Figure(
            "Ten-hour shift: CPU time a pile, last hour beside first",
            f"{1000 * last_s:.0f} ms beside {1000 * first_s:.0f} ms: {last_s / first_s:.2f}×",
            "no slower (10 % allowed for noise)",
            last_s <= 1.1 * first_s,
        ),
    ]


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as name:
        return [*latency(Path(name)), throughput(Path(name)), *shift(Path(name))]
