"""Good piles in rough ground must pass, and real failures must still be caught.

The logs are those of tests/support/field_logs.py, made apart from the simulator and the detectors.
"""

from functools import partial

import numpy as np
from figure import Figure

from support import ROOT
from support import field_logs as made
from support.judged import helical_pile, judged
from support.logs import spec

SEEDS = range(3000, 3200)  # the detectors were tuned on others
FAULTS = {"torque_drop", "spin_out", "obstruction", "count_stuck"}
DATA = ROOT.parent / "shared" / "data"


def _passed(pile, true_m, within_m=0.03):
    near = abs((pile.log.depth_m or 0) - true_m) <= within_m
    return near and pile.verdict == "accepted" and not FAULTS & set(pile.alarms)


def _rejected(pile, _):
    return pile.verdict == "rejected"


def _held(pile, _):
    return pile.verdict != "accepted"


def _alarmed(code):
    return lambda pile, _: code in pile.alarms and pile.verdict != "accepted"


def _through(coarsen, make):
    return lambda rng: coarsen(make(rng))


def _roughly(make):
    return _through(made.slowly, _through(made.in_steps, make))


STEPPED = partial(_passed, within_m=0.05)
LASER = {"channel": "travel_m", "noise_m": 0.01}
# The maker, what is right for it, and the least share that must be right.
GOOD = {
    "Plain ground, with pauses: accepted": (made.plain, _passed, 1),
    "A crust or lens: not rejected": (made.crust, lambda p, m: not _rejected(p, m), 1),
    "A laser with 10 mm of noise: accepted within 30 mm": (made.noisy_laser, _passed, 0.98),
    "Head lifted off: accepted at the depth reached": (made.lifted_off, _passed, 1),
    "Head spun free: accepted at the depth reached": (made.spun_free, _passed, 1),
    "Depth in 0.1 m steps: accepted": (_through(made.in_steps, made.plain), STEPPED, 0.98),
    "1 Hz with whole turns: accepted": (_through(made.slowly, made.plain), _passed, 0.98),
    "Both of those at once: accepted": (_roughly(made.plain), STEPPED, 0.95),
    "Readings at each foot or 0.5 m: accepted": (made.readings, _passed, 0.98),
    "Advance of 72-84 % of the pitch: accepted": (made.poor_advance, _passed, 0.98),
    "Backed out up to a turn to level the head: accepted": (made.levelled, _passed, 1),
}
BAD = {
    "A tear with lost advance: rejected": (made.tear, _rejected, 1),
    "A tear, by a noisy laser: not accepted": (partial(made.tear, **LASER), _held, 1),
    "A tear, with depth in steps: not accepted": (_through(made.in_steps, made.tear), _held, 1),
    "A tear, at 1 Hz with whole turns: not accepted": (_through(made.slowly, made.tear), _held, 1),
    "A tear near the limit, advance kept: rejected": (made.tear_near_limit, _rejected, 1),
    "A spin-out: alarm, not accepted": (made.spin_out, _alarmed("spin_out"), 1),
    "A spin-out, by a noisy laser: alarm, not accepted": (
        partial(made.spin_out, **LASER),
        _alarmed("spin_out"),
        0.95,
    ),
    "A spin-out, at 1 Hz with whole turns: alarm, not accepted": (
        _through(made.slowly, made.spin_out),
        _alarmed("spin_out"),
        0.95,
    ),
    "A spin-out, with depth in steps: not accepted": (
        _through(made.in_steps, made.spin_out),
        _held,
        0,
    ),
    "An obstruction: alarm": (made.obstruction, lambda p, _: "obstruction" in p.alarms, 0.98),
    "An obstruction, by a noisy laser: alarm": (
        partial(made.obstruction, **LASER),
        lambda p, _: "obstruction" in p.alarms,
        0,
    ),
    "A stuck turn counter: alarm, not accepted": (made.stuck_counter, _alarmed("count_stuck"), 1),
    "A void under the tip: not accepted": (made.void, _held, 1),
    "Reverse turns with the depth held: not accepted": (made.reversed_in_place, _held, 1),
    "A pilot hole not on record: not accepted": (made.pilot_hole, _held, 1),
}


def _rate(name, make, right, least):
    pile = spec({"log": "readings"} if make is made.readings else None)
    logs = (make(np.random.default_rng(seed)) for seed in SEEDS)
    count = sum(right(judged(columns, pile), true_m) for columns, true_m in logs)
    target = f"≥ {least:.0%}".replace("%", " %") if least else ""
    return Figure(name, f"{count} of {len(SEEDS)}", target, count >= least * len(SEEDS))


def measure():
    rows = GOOD | BAD
    if runs := sorted(DATA.glob("pyscrew/*.csv")):
        rows["A real screwdriver's roughness: accepted"] = (
            lambda rng: made.screwdriver(rng, rng.choice(runs)),
            _passed,
            0.95,
        )
    for name, row in rows.items():
        yield _rate(name, *row)
    if paths := sorted(DATA.glob("helical_log_*.csv")):
        count = sum(helical_pile(path)[0].verdict == "accepted" for path in paths)
        name, measured = "Load-tested helical piles' logs: accepted", f"{count} of {len(paths)}"
        yield Figure(name, measured, "all", count == len(paths))
