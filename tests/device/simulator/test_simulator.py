import json
import subprocess

import numpy as np
import pytest

from pilelog.cli.screw.simulate import SCENARIOS
from pilelog.device.probe import Probe
from pilelog.device.rigfile.config import RigFile
from pilelog.device.simulator import KINDS, Model, Reading, Scenario, Simulator
from pilelog.device.simulator.faults import Delivery
from pilelog.i18n import InputError
from pilelog.intake.load import load_rig
from support import PILELOG, pilelog, wait_for
from support.wires import OFF, ON, lcus, line, on_bus

LIMIT_NM = 4716


def run(scenario, permit=lambda rows: True):
    """The readings, until the pile is done or has been stopped for a second."""
    pile, rows, stopped = Model(scenario), [], 0
    while not pile.done and stopped < 100:
        stopped += stopped > 0 or not permit(rows)
        rows.append(pile.step(not stopped))
    return pile, np.array(rows)


@pytest.mark.parametrize("seed", range(3))
def test_a_sound_pile(seed):
    pile, rows = run(Scenario(seed=seed))
    rpm = np.diff(rows[:, 2]) * 6000
    assert pile.depth_m == pytest.approx(2, abs=0.001) and pile.depth_m / pile.turns > 0.045
    assert rows[-500:, 1].mean() == pytest.approx(2500, rel=0.1)
    assert rpm[-1] < rpm[200] < 25


def test_a_seed_gives_the_same_pile():
    first, again, other = (run(Scenario(depth_m=0.1, seed=seed))[1].tolist() for seed in (1, 1, 2))
    assert first == again != other


def test_a_boulder_beats_a_threshold_but_not_a_look_ahead():
    def below(ahead):
        return lambda r: len(r) < 11 or r[-1][1] + ahead * (r[-1][1] - r[-11][1]) < 0.98 * LIMIT_NM

    late, early = (run(Scenario("boulder"), below(ahead))[0].peak_torque_nm for ahead in (0, 2.1))
    assert early < LIMIT_NM < late


@pytest.mark.parametrize(
    ("kind", "depth_m", "share"), [("soft", 2, 0.7), ("spin-out", 1.3, 0.6), ("torn", 1.3, 0.12)]
)
def test_piles_that_lose_their_torque(kind, depth_m, share):
    pile, _ = run(Scenario(kind))
    assert pile.depth_m == pytest.approx(depth_m, abs=0.001)
    assert pile.torque_nm / pile.peak_torque_nm == pytest.approx(share, abs=0.05)


def short(kind, depth_m=0.4):
    return run(Scenario(kind, depth_m))[1]


@pytest.mark.parametrize(
    ("kind", "least", "most"),
    [("gravel", 1, 1.4), ("stick-slip", 0.85, 1.15), ("ripple", 0.94, 1.06)],
)
def test_rough_ground_swings_about_sound_ground(kind, least, most):
    rough, sound = short(kind), short("sound")
    shares = (rough[:, 1] / np.interp(rough[:, 3], sound[:, 3], sound[:, 1]))[500:]
    assert (shares.min(), shares.max()) == pytest.approx((least, most), abs=0.07)


def test_a_crust_lets_go_and_the_pile_goes_on():
    _, torque_nm, _, depth_m = short("crust", 1.0).T
    assert np.interp(0.38, depth_m, torque_nm) < 0.5 * np.interp(0.325, depth_m, torque_nm)
    assert depth_m[-1] == pytest.approx(1, abs=0.001)


@pytest.mark.parametrize(
    ("kind", "shows"),
    [
        ("restarts", lambda t, nm, turns, m: (np.diff(turns) == 0).sum() > 1200),
        ("low-advance", lambda t, nm, turns, m: 0.7 < m[-1] / turns[-1] / 0.05 < 0.85),
        ("spun-free", lambda t, nm, turns, m: turns[-1] - turns[-500] > 1 and m[-1] == m[-500]),
        ("head-lifted", lambda t, nm, turns, m: m.max() - m[-1] > 0.5),
        ("noisy-laser", lambda t, nm, turns, m: np.diff(m).std() > 0.01),
        ("coarse-depth", lambda t, nm, turns, m: len(set(m)) == 5),
        ("frozen-torque", lambda t, nm, turns, m: len(set(nm[m > 0.27])) == 1),
        ("zero-torque", lambda t, nm, turns, m: not nm[m > 0.27].any()),
        ("stuck-counter", lambda t, nm, turns, m: len(set(turns[m > 0.27])) == 1),
        ("lost-decimal", lambda t, nm, turns, m: (nm > 10_000).sum() == 1),
    ],
)
def test_a_habit_or_fault_shows_in_its_scenario_alone(kind, shows):
    assert shows(*short(kind).T) and not shows(*short("sound").T)


@pytest.mark.parametrize(
    ("kind", "sendings", "readings", "last_s"),
    [
        ("sound", 1000, 1000, 9.995),
        ("clock-ms", 1000, 1000, 9995),
        ("clock-seconds", 1000, 1000, 9),
        ("clock-frozen", 1000, 1000, 0),
        ("bursts", 33, 990, 9.895),
        ("ever-later", 952, 952, 9.515),
        ("whole-turns", 10, 10, 9.005),
    ],
)
def test_loggers_that_stamp_or_send_badly(kind, sendings, readings, last_s):
    delivery = Delivery()
    sent = [delivery.due(kind, Reading((n + 0.5) / 100, 1, 0, 0)) for n in range(1000)]
    sent = [batch for batch in sent if batch]
    assert (len(sent), sum(map(len, sent))) == (sendings, readings)
    assert sent[-1][-1].time_s == pytest.approx(last_s)


def test_the_rig_file_suits_the_scenario():
    with Simulator(scenario=Scenario("noisy-laser")) as simulator:
        assert "travel_m" in simulator.rig_file().channels
    with pytest.raises(InputError, match="decimal point"):
        Simulator(scenario=Scenario("lost-decimal"), hydraulic=True)


def test_pausing_unwinding_and_backing_out():
    pile, rows = run(Scenario(depth_m=0.4, pause_at_m=(0.1,), unwind_at_m=(0.2,)))
    steps = np.diff(rows[100:, 2])
    assert (steps == 0).sum() == pytest.approx(300, abs=2)
    assert steps[steps < 0].sum() == pytest.approx(-1, abs=0.05) and rows[:, 1].min() < -500
    pile.reverse()
    while not pile.done:
        pile.step(True)
    assert pile.depth_m == pytest.approx(0, abs=0.001)


@pytest.mark.parametrize("model", ["KR E 20", "KRB-60"])
@pytest.mark.parametrize("pty", [False, True])
def test_it_sends_real_bytes_obeys_the_relay_and_owns_up(bench, model, pty):
    with Simulator(model, 20, Scenario(depth_m=0.1), pty=pty, repeat=True) as simulator:
        config = simulator.rig_file()
        assert config.rig.simulated
        unmarked = config.rig.model_copy(update={"simulated": False})
        rig = bench.open(config.model_copy(update={"rig": unmarked}))
        assert rig.more(20)["turns"] == 0
        rig.permit(True)
        wait_for(
            lambda: simulator.pile.done and rig.latest("depth_m") == pytest.approx(0.1, abs=1e-3)
        )
        assert rig.rows(1)["torque_nm"].max() > 1500
        assert rig.simulated and not rig.faults
        rig.permit(False)
        wait_for(lambda: not simulator.permit)
        rig.permit(True)
        wait_for(lambda: simulator.pile.scenario.seed == 1)
        rig.close()
        wait_for(lambda: not simulator.permit)


def test_simulate_writes_a_rig_file_that_doctor_can_check(tmp_path):
    assert SCENARIOS == KINDS
    path = tmp_path / "rig.toml"
    command = [*PILELOG, "simulate", "--hydraulic", "--json", "-o", path]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as simulator:
        try:
            assert json.loads(simulator.stdout.readline())["port"] == load_rig(path).sensors[0].port
            found = json.loads(pilelog("doctor", "--rig", path, "--seconds", 1.5, "--json").stdout)
        finally:
            simulator.terminate()
    assert simulator.returncode == 0
    (sensor,) = found["sensors"]
    assert found["simulated"] and sensor["rate_hz"] > 0
    assert sensor["values"]["feed_bar"] == pytest.approx(8, abs=0.5)
    said = pilelog("doctor", "--rig", path, "--seconds", 0.1, "--lang", "ru").stdout
    assert "Неисправность" in said and "не открывается" in said


def test_simulate_keeps_a_real_rig_file_and_refuses_nonsense(tmp_path):
    path = tmp_path / "rig.toml"
    path.write_text("[rig]\n")
    assert "not a simulator's" in pilelog("simulate", "-o", path, code=2).stderr
    assert path.read_text() == "[rig]\n"
    assert "KRB-90" in pilelog("simulate", "--model", "X", code=2).stderr
    assert "--speed" in pilelog("simulate", "--speed", "nan", code=2).stderr


def probe(*sensors, **tables):
    return Probe(RigFile.model_validate({"rig": {"stale_s": 60}, "sensors": sensors, **tables}))


def test_a_probe_shows_values_and_switches_only_when_asked(bench):
    cable, relay = bench.cable(), bench.cable()
    with probe(line(cable), line(cable, "tilt_deg", port="COM99"), stop=lcus(relay)) as looking:
        cable.send(b"\nboot\n1,250,3,0.5\n")
        wait_for(
            lambda: looking.look().torque_nm == 250 and "COM99" in str(looking.look().problems[0])
        )
        good, missing = looking.look().sensors
        assert (good.values["depth_m"], good.bad_frames, good.problem) == (0.5, 1, None)
        assert missing.values == {"tilt_deg": None} and relay.heard() == b""
        looking.pulse("stop", 0.05)
    assert relay.heard().startswith(ON + OFF) and relay.heard().count(ON) == 1


def test_a_probe_only_reads_a_modbus_relay(bench):
    units = bench.units({7: {(1, 0): 1}})
    with probe(line(bench.cable()), stop=on_bus(units, 7, timeout_s=2)) as looking:
        wait_for(lambda: looking.look().outputs[0].read_back)
    assert {request[1] for request in units.requests} == {1}
