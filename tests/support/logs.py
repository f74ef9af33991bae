"""Hand-shaped logs for the example job's A1: 76 × 3 mm, 50 mm pitch, 2.0 m."""

import tomllib

import numpy as np

from pilelog.device.rigfile.config import RigFile
from pilelog.device.samples import Block
from pilelog.job.design import Design, PileSpec, ScheduledPile
from pilelog.job.records import now

from . import PLAIN_JOB

LIMIT_NM = 4716.4
PITCH_M = 0.05
BITE_M = 0.15
FIELDS = ("time_s", "torque_nm", "turns", "depth_m")


def design(**criteria):
    data = tomllib.loads((PLAIN_JOB / "job.toml").read_text("utf-8"))
    data["criteria"] |= criteria
    return Design.model_validate(data)


def spec(criteria=None, **row):
    row = {
        "pile": "A1",
        "type": "k76",
        "borehole": "BH1",
        "depth_m": 2.0,
        "compression_kn": 8,
    } | row
    return PileSpec(ScheduledPile(**row), design(**criteria or {}))


def rig_toml(port="loop://", stop_port=None, fields=FIELDS, **rig):
    rig = {"max_torque_nm": 6000, "stop_lag_s": 0.2, "calibrated_on": now().date()} | rig
    settings = "".join(f"{key} = {value}\n" for key, value in rig.items())
    text = f'[rig]\nname = "Driver 1"\nmodel = "KR E 20"\n{settings}'
    text += f'[[sensors]]\nprotocol = "line"\nport = "{port}"\nfields = {list(fields)}\n'
    return text + (f'[stop]\nprotocol = "lcus"\nport = "{stop_port}"\n' if stop_port else "")


def rig(**settings):
    return RigFile.model_validate(tomllib.loads(rig_toml(**settings)))


def soil_nm(depth_m):
    return 300 + 1100 * depth_m


class Drive:
    """Builds a log move by move. Torque is a number, or a function of depth."""

    def __init__(self, hz=100, depth_m=0.0):
        self.step_s = 1 / hz
        self.rows = [(0.0, 0.0, 0.0, depth_m, depth_m)]

    def move(self, seconds, torque_nm=0.0, rpm=0.0, advance=1.0, head_m=0.0, to_nm=None):
        time_s, _, turns, depth_m, travel_m = self.rows[-1]
        count = round(seconds / self.step_s)
        for n in range(1, count + 1):
            turned = rpm / 60 * n * self.step_s
            gain_m = turned * PITCH_M * advance
            nm = torque_nm(depth_m + gain_m) if callable(torque_nm) else torque_nm
            nm += 0 if to_nm is None else (to_nm - nm) * n / count
            head = travel_m + gain_m + head_m * n / count
            self.rows.append((time_s + n * self.step_s, nm, turns + turned, depth_m + gain_m, head))
        return self

    def to(self, depth_m, torque_nm=soil_nm, rpm=15.0, advance=1.0):
        seconds = (depth_m - self.rows[-1][3]) / (PITCH_M * advance) / rpm * 60
        if not callable(torque_nm):  # no ground takes its full torque from the surface
            full_nm, torque_nm = torque_nm, lambda m: full_nm * min(m / BITE_M, 1)
        return self.move(seconds, torque_nm, rpm, advance)

    def rest(self, seconds=1.0):
        return self.move(seconds)

    def block(self, *names, seed=None, noise=0.01, depth_noise_m=0.001):
        columns = dict(zip((*FIELDS, "travel_m"), np.array(self.rows).T, strict=True))
        columns["rpm"] = np.diff(columns["turns"], prepend=0) / self.step_s * 60
        if seed is not None:
            noises = np.random.default_rng(seed).normal(size=(2, len(self.rows)))
            columns["torque_nm"] *= 1 + noise * noises[0]
            columns["depth_m"] += depth_noise_m * noises[1]
            columns["travel_m"] += depth_noise_m * noises[1]
        return Block.of({name: columns[name] for name in names or FIELDS})


def sound(hz=100):
    return Drive(hz).to(2.0).rest()


def lines(block):
    return "".join(",".join(f"{v:.4f}" for v in row) + "\n" for row in block.values).encode()
