"""Made-up logs of rough ground, crews' habits and real failures, for a 76 × 3 mm screw to 2 m.

They share nothing with the simulator or the detectors: this file imports no part of pilelog.
Each maker takes a random generator and gives the log's columns and the tip's true depth.
"""

import csv

import numpy as np

PITCH_M, LIMIT_NM, HZ = 0.05, 4716, 10


class Work:
    """A pile screwed in by stages. Rows are time, torque, turns, tip depth and head travel."""

    def __init__(self, rng, soil=None, pitch_m=PITCH_M, hz=HZ):
        self.rng, self.pitch_m, self.hz = rng, pitch_m, hz
        self.rpm, self.advance = rng.uniform(10, 20), rng.uniform(0.9, 1.0)
        self.soil = soil or ground(rng)
        self.rows = np.zeros((1, 5))
        self.rest(2)

    @property
    def depth_m(self):
        return self.rows[-1, 3]

    def _add(self, torque_nm, turns, tip_m, head_m):
        time_s = np.arange(1, len(torque_nm) + 1) / self.hz
        start = self.rows[-1] * [1, 0, 1, 1, 1]
        rows = np.column_stack(np.broadcast_arrays(time_s, torque_nm, turns, tip_m, head_m))
        self.rows = np.vstack([self.rows, start + rows])
        return self

    def rest(self, seconds, lift_m=0.0):
        time_s = np.arange(1, round(seconds * self.hz) + 1) / self.hz
        unwinding_nm = self.rows[-1, 1] * np.exp(-time_s / 0.2)
        return self._add(unwinding_nm, 0, 0, -lift_m * time_s / time_s[-1])

    def turn(self, turns, torque=None, advance=None, lift_m=0.0):
        """Torque is a function of the tip's depth and of the turns made in this stage."""
        advance = self.advance if advance is None else advance
        count = max(round(abs(turns) / self.rpm * 60 * self.hz), 1)
        done = np.arange(1, count + 1) / count
        tip_m = turns * done * self.pitch_m * advance
        torque_nm = (torque or (lambda m, _: self.soil(m)))(self.depth_m + tip_m, turns * done)
        torque_nm = torque_nm * np.ones(count)
        if abs(self.rows[-1, 1]) < 30:  # the shaft winds up
            torque_nm *= 1 - np.exp(-np.arange(1, count + 1) / self.hz / 0.3)
        return self._add(torque_nm, turns * done, tip_m, tip_m - lift_m * done)

    def to(self, depth_m, pauses=2):
        stops_m = np.sort(self.rng.uniform(self.depth_m, depth_m, pauses))
        for n, stop_m in enumerate([*stops_m, depth_m]):
            if n:
                self.rest(self.rng.uniform(2, 6))
            self.turn((stop_m - self.depth_m) / self.pitch_m / self.advance)
        return self

    def log(self, channel="depth_m", noise_m=0.001):
        time_s, torque_nm, turns, tip_m, head_m = self.rows.T
        noise = self.rng.normal(size=(3, len(time_s)))
        down_m = tip_m if channel == "depth_m" else head_m + 0.7
        columns = {
            "time_s": time_s,
            "torque_nm": torque_nm * (1 + 0.015 * noise[0]) + 10 * noise[1],
            "turns": turns,
            channel: np.round(down_m + noise_m * noise[2], 3),
        }
        return columns, self.depth_m


def ground(rng, final_nm=None):
    """Torque grows with depth, and wanders by about 6 % over 50 to 300 mm."""
    final_nm = final_nm or rng.uniform(2100, 3000)
    waves, phases = 2 * np.pi / rng.uniform(0.05, 0.3, 6), rng.uniform(0, 2 * np.pi, 6)

    def torque_nm(depth_m):
        wander = 0.035 * np.sin(np.multiply.outer(depth_m, waves) + phases).sum(-1)
        return (150 + (final_nm - 150) * depth_m / 2) * (1 + wander)

    return torque_nm


def plain(rng):
    return Work(rng).to(2).rest(2).log()


def crust(rng):
    """Torque falls 50-70 % within 20-100 mm, below a crust or a lens, and the pile goes on."""
    base, end_m = ground(rng), rng.uniform(0.4, 1.3)
    top_m = rng.choice([0, end_m - 0.3])
    depths_m = [top_m, top_m + 0.1, end_m, end_m + rng.uniform(0.02, 0.1)]
    times = min(1 / (1 - rng.uniform(0.5, 0.7)), 3200 / base(end_m))
    work = Work(rng, lambda m: base(m) * np.interp(m, depths_m, [1, times, times, 1]))
    return work.to(2).rest(2).log()


def noisy_laser(rng):
    """10 mm of noise, and one reading in 200 off by up to 0.5 m. Half the piles are re-gripped."""
    work = Work(rng).to(1.1, 1)
    if rng.random() < 0.5:
        work.rest(1).rest(4, lift_m=0.9).rest(3)
    columns, true_m = work.to(2, 1).rest(2).log("travel_m", 0.01)
    wild = rng.random(len(work.rows)) < 0.005
    columns["travel_m"] += wild * rng.uniform(-0.5, 0.5, len(wild))
    return columns, true_m


def lifted_off(rng):
    work = Work(rng).to(2).rest(rng.uniform(0.6, 3)).rest(3, lift_m=rng.uniform(0.05, 0.8)).rest(2)
    columns, true_m = work.log("travel_m")
    if rng.random() < 0.5:  # a logger that calls the head's travel depth
        columns["depth_m"] = columns.pop("travel_m") - 0.7
    return columns, true_m


def spun_free(rng):
    """After a stop, with up to 100 N·m of the drive's own friction; lifted first, or meanwhile."""
    work, idle_nm, how = Work(rng).to(2).rest(2), rng.uniform(0, 100), rng.integers(3)
    if how == 1:
        work.rest(2, lift_m=0.3)
    work.turn(rng.uniform(1, 4), lambda *_: idle_nm, 0, lift_m=0.3 * (how == 2))
    return work.rest(1).log(rng.choice(["depth_m", "travel_m"]))


def in_steps(log):
    columns, true_m = log
    return columns | {"depth_m": np.round(columns["depth_m"], 1)}, true_m


def slowly(log):
    """A row a second, and whole turns."""
    columns = {name: values[::HZ] for name, values in log[0].items()}
    return columns | {"turns": np.floor(columns["turns"])}, log[1]


def readings(rng):
    """At each foot or 0.5 m and at the end, to 50 N·m; half have whole turns, half a clock."""
    columns, true_m = Work(rng).to(2).log(noise_m=0)
    step_m = rng.choice([0.3048, 0.5])
    depths_m = np.append(np.arange(rng.integers(2) * step_m, 1.99, step_m), 2)
    turning = np.flatnonzero(np.diff(columns["turns"]) > 0) + 1
    turning = turning[np.isin(turning - 8, turning)]  # nobody reads a gauge as it winds up
    rows = turning[np.searchsorted(columns["depth_m"][turning], depths_m).clip(0, len(turning) - 1)]
    read = {"depth_m": depths_m, "torque_nm": 50 * np.round(columns["torque_nm"][rows] / 50)}
    for name in ("turns", "time_s"):
        if rng.random() < 0.5:
            read[name] = np.round(columns[name][rows])
    return read, true_m


def poor_advance(rng):
    work = Work(rng)
    work.advance = rng.uniform(0.72, 0.84)
    return work.to(2).rest(2).log()


def _torn(rng, from_nm, advance):
    at_m, left = rng.uniform(1.2, 1.95), rng.uniform(0.05, 0.5)
    base = ground(rng)
    work = Work(rng, lambda m: base(m) * from_nm / base(at_m)).to(at_m)
    turns = max(rng.uniform(2, 5), (2 - at_m) / PITCH_M / advance if advance > 0.5 else 0)
    work.turn(turns, lambda _, n: from_nm * np.interp(n, [0, 0.1], [1, left]), advance)
    return work.rest(2)


def tear(rng, **sensor):
    """Torque loses 50-95 % in a tenth of a turn, and the advance goes with it."""
    return _torn(rng, rng.uniform(1500, 3500), rng.uniform(0, 0.25)).log(**sensor)


def tear_near_limit(rng):
    """From 88-94 % of the limit. What is left of the thread still draws the pile down."""
    from_nm, at_m = rng.uniform(0.88, 0.94) * LIMIT_NM, rng.uniform(1.2, 1.85)
    left = rng.uniform(0.2, 0.5)
    depths_m = [0, at_m - 0.1, at_m, at_m + 0.005]
    work = Work(rng, lambda m: np.interp(m, depths_m, [150, 2500, from_nm, left * from_nm]))
    return work.to(at_m - 0.1).to(2, 0).rest(2).log()


def spin_out(rng, turns=(4, 10), **sensor):
    """At the design depth the advance stops, and torque ebbs as the soil churns."""
    work = Work(rng).to(1.98)
    from_nm = work.soil(work.depth_m)
    work.turn(rng.uniform(*turns), lambda _, n: from_nm * 0.9**n, rng.uniform(0, 0.1))
    return work.rest(2).log(**sensor)


def obstruction(rng, **sensor):
    """The advance stops, and torque climbs by half in two to four turns."""
    work = Work(rng).to(rng.uniform(0.6, 1.6))
    from_nm, turns = work.soil(work.depth_m), rng.uniform(2, 4)
    work.turn(turns, lambda _, n: from_nm * (1 + 0.5 * n / turns), rng.uniform(0, 0.1))
    return work.rest(2).log(**sensor)


def stuck_counter(rng):
    columns, true_m = Work(rng).to(2).rest(2).log(rng.choice(["depth_m", "travel_m"]))
    turns, start = columns["turns"], rng.uniform(5, 32)
    return columns | {"turns": turns - np.clip(turns - start, 0, rng.uniform(5, 30))}, true_m


def void(rng):
    """The last 50 to 70 mm take a quarter of the torque."""
    base, at_m = ground(rng), rng.uniform(1.93, 1.95)
    return Work(rng, lambda m: base(m) * np.where(m > at_m, 0.25, 1)).to(2).rest(2).log()


def reversed_in_place(rng):
    work = Work(rng).to(2).rest(2).turn(-rng.uniform(5, 30), lambda *_: -400, 0)
    return work.rest(2).log(rng.choice(["depth_m", "travel_m"]))


def levelled(rng):
    """A little too deep, and brought back by up to a turn."""
    turns = rng.uniform(0.2, 1)
    work = Work(rng).to(2 + turns * PITCH_M).rest(2).turn(-turns, lambda *_: -1200)
    return work.rest(2).log(rng.choice(["depth_m", "travel_m"]))


def pilot_hole(rng):
    base, hole_m = ground(rng), rng.uniform(0.8, 1.4)
    work = Work(rng, lambda m: np.where(m < hole_m, 90, base(m)))
    return work.to(2).rest(2).log(rng.choice(["depth_m", "travel_m"]))


def screwdriver(rng, path):
    """A real screwdriver's thread-forming torque, turn for turn, as the ground's roughness."""
    with path.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["step"].startswith("Thread")]
    rows = rows[20:]  # the tool speeds up here, against its own inertia
    turns, torque_nm = (np.array([float(r[k]) for r in rows]) for k in ("angle_deg", "torque_nm"))
    turns = (turns - turns[0]) / 360
    rough, span = torque_nm / np.polyval(np.polyfit(turns, torque_nm, 1), turns), turns[-1]
    final_nm, shift = rng.uniform(2100, 2700), rng.uniform(0, span)

    def soil(depth_m):
        there_and_back = abs((depth_m / PITCH_M + shift) % (2 * span) - span)
        return (150 + (final_nm - 150) * depth_m / 2) * np.interp(there_and_back, turns, rough)

    return Work(rng, soil).to(2).rest(2).log()


def helical(path, pitch_m=0.1, rpm=10):
    """A published helical pile's torque and advance by depth, as a logger would have seen them."""
    with path.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["torque_knm"] and row["advance_ratio"]]
    depth_m, torque_knm, ratio = (
        np.array([float(row[key]) for row in rows])
        for key in ("depth_m", "torque_knm", "advance_ratio")
    )
    turns = np.cumsum(np.diff(depth_m, prepend=depth_m[0]) / ratio / pitch_m)
    time_s = np.arange(0, turns[-1] / rpm * 60, 1 / HZ)
    at = time_s * rpm / 60
    columns = {"time_s": time_s, "torque_nm": 1000 * np.interp(at, turns, torque_knm), "turns": at}
    return columns | {"depth_m": np.interp(at, turns, depth_m)}, depth_m[-1]
