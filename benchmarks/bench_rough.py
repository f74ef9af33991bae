"""The guard on made-up rough ground and on real signals. No clock is involved.

The signals are those of support/signals/rough.py. The guard was tuned on seeds under 1000, and is
measured here on others. A stop is needless if no reading of the free run reaches the stop level.
A strike is held if the true torque, after the rig's lag, is within the limit. The baseline is
`guard = "cautious"`.
"""

from pathlib import Path

import numpy as np
from figure import Figure

from support.signals import rough
from support.signals.trials import held, needless, stop_s

DATA = Path(__file__).parents[2] / "shared" / "data"
SEEDS = range(1000, 1200)
FEWER = SEEDS[:100]
RIGS = {"transducer": rough.TRANSDUCER, "hydraulic": rough.HYDRAULIC}
GROUNDS = {
    "Gravel": rough.gravel,
    "Restarts": rough.restarts,
    "Stick-slip": rough.stick_slip,
    "Pump ripple": rough.pump_ripple,
}
BEYOND = {"Gravel under smooth ground": rough.buried_gravel, "Bumps that add": rough.heaped_gravel}
LAGS = {
    "0.2 s of lag": rough.TRANSDUCER,
    "0.3 s of lag": rough.SLOW_RELAY,
    "hydraulic": rough.HYDRAULIC,
}


def share(flags: list[bool]) -> str:
    return f"{sum(flags)} of {len(flags)}"


def needless_stops():
    for name, ground in (GROUNDS | BEYOND).items():
        for rig, machine in RIGS.items():
            ours = needless(ground, machine, SEEDS if name in GROUNDS else FEWER)
            cautious = needless(ground, machine, FEWER[:50], cautious=True)
            measured = f"{share(ours)}; cautious: {share(cautious)}"
            target = ("≤ 2 %", np.mean(ours) <= 0.02) if name in GROUNDS else ()
            yield Figure(f"{name}, {rig}: needless stops", measured, *target)


def strikes():
    for rig, machine in LAGS.items():
        for rate in (2, 4, 6):
            ours, bound = held(rough.gravel, machine, 1000 * rate, FEWER)
            measured = f"{share(ours)}; at best {share(bound)}"
            yield Figure(f"Gravel, {rig}: {rate} kN·m/s held", measured)
    for rate in (10, 11, 12, 13):
        ours, _ = held(rough.hard, rough.ELECTRIC, 1000 * rate, FEWER, rough.LIMIT_NM / 2)
        target = ("all", all(ours)) if rate == 10 else ()
        yield Figure(f"Smooth, from half the limit: {rate} kN·m/s held", share(ours), *target)


def real_signals():
    """Each at five loads, on both rigs."""
    sources = {
        "Screwdriver runs": (rough.screwdriver, "pyscrew/*.csv"),
        "Helical piles' logs": (rough.helical, "helical_log_*.csv"),
    }
    for name, (read, pattern) in sources.items():
        piles = [
            read(path, peak)
            for path in sorted(DATA.glob(pattern))
            for peak in (0.4, 0.5, 0.6, 0.7, 0.8)
        ]
        logs = [
            (rough.sensed(pile, machine, np.random.default_rng(seed)), machine)
            for seed, pile in enumerate(piles)
            for machine in RIGS.values()
        ]
        if logs:
            ours, cautious = ([stop_s(*log, c) is not None for log in logs] for c in (False, True))
            yield Figure(f"{name}: needless stops", f"{share(ours)}; cautious: {share(cautious)}")


def measure():
    yield from needless_stops()
    yield from strikes()
    yield from real_signals()
