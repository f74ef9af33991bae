"""Through the real process and ports."""

import re
import signal

import pytest

from pilelog.device.samples import Block
from support import pilelog, shared_data, wait_for
from support.logs import LIMIT_NM, Drive, soil_nm, sound

pytest.importorskip("termios", reason="pseudo-terminals need POSIX")
from support.recording import shortfalls, stored


class Feeder:
    """Sends each move of a drive as it is made."""

    def __init__(self, rig, hz=100):
        self.rig, self.drive, self._sent = rig, Drive(hz), 0

    def __call__(self, _drive):
        block = self.drive.block()
        self.rig.send(block.part(self._sent, len(block)))
        self._sent = len(block)


def test_a_sound_pile_is_accepted_and_its_import_agrees(bench, job, tmp_path):
    rig, block = bench().start(), sound().block(seed=1)
    rig.send(block)
    shown = rig.finish()
    assert (shown["status"], shown["samples"], shown["alarms"]) == ("accepted", len(block), [])
    assert shown["torque_limit_nm"] == pytest.approx(LIMIT_NM, abs=0.1)
    assert shown["capacity"]["compression_kn"] == pytest.approx(12.09, rel=0.005)
    assert (shown["operator"], shown["marks"]) == ("crew 1", [])
    assert rig.switchings() == [True, False]
    assert {e["code"] for e in rig.seen("warning")} == {"rig_can_overload", "output_holds"}
    assert rig.events[-1]["status"] == "accepted"

    pilelog("export", rig.job, "-o", tmp_path / "log.csv", "--samples", "A1")
    rig.job = job.path  # in one job, a log that two piles share would refer both
    pilelog("import", rig.job, tmp_path / "log.csv", "--pile", "A1", "--rig", rig.rig)
    again = rig.show()
    for key in ("status", "samples", "depth_m", "final_torque_nm", "checks", "capacity"):
        assert again[key] == shown[key]


@pytest.mark.parametrize(
    ("pile", "depth_m", "failed", "how"),
    [("A1", 1.93, "design_depth", signal.SIGINT), ("A3", 2.0, "anchor_depth", signal.SIGTERM)],
)
def test_a_pile_that_falls_short_is_referred(bench, pile, depth_m, failed, how):
    rig, block = bench().start(pile), Drive(50).to(depth_m).block()
    rig.process.stdin.close()  # the end of input means nothing
    rig.send(block)
    rig.process.send_signal(how)
    rig.end()
    shown = rig.show(pile)
    assert (shown["status"], shown["samples"]) == ("referred", len(block))
    assert shortfalls(shown) == {failed: "fail"}


def test_an_overload_drops_the_relay_until_reset_and_is_rejected(bench):
    rig = bench().start()
    send = Feeder(rig)
    drive = send.drive
    send(drive.to(1.9))
    rig.until_relay(True)
    send(drive.move(0.01, 5000, rpm=15).move(0.4, 5000, rpm=15).move(1, 4700))
    rig.until_relay(True, False)
    assert rig.until("stop_lag")["value"] == pytest.approx(0.4, abs=0.02)
    assert "stop_lag_s" in rig.until("warning", count=3)["message"]
    rig.say("reset")
    assert "still there" in rig.until("refused")["message"]
    send(drive.rest(2))
    rig.until("cleared", "torque_high")
    rig.say("ack")
    rig.until("ack", "over_torque")
    send(drive.rest())
    rig.say("nonsense")
    rig.until("refused", count=2)
    assert rig.switchings() == [True, False]
    rig.say("reset")
    rig.until("reset")
    send(drive.to(2.0))
    rig.until_relay(True, False, True)
    shown = rig.finish()
    assert (shown["status"], shortfalls(shown)) == ("rejected", {"peak_torque": "fail"})
    assert shown["alarms"] == ["torque_high", "over_torque"]
    for event in (e for e in shown["events"] if e["kind"] in ("alarm", "ack", "reset")):
        assert (event["operator"], event["depth_m"]) == ("crew 1", pytest.approx(1.9, abs=0.01))


def test_backing_out_is_allowed_and_guarded(bench):
    rig = bench().start()
    send = Feeder(rig)
    drive = send.drive
    send(drive.to(1.0))
    rig.until_relay(True)
    send(drive.move(0.8, 1400, rpm=5, to_nm=4500).move(1, 4500))
    rig.until_relay(True, False)
    for count, move in enumerate([(1, 900, 15), (0.1, -4700, -15)], 1):
        # Forward turning that is still in the cable would rightly end the backing out.
        wait_for(lambda: len(stored(rig.job)) == len(drive.rows))
        rig.say("back-out")
        rig.until("back_out", count=count)
        send(drive.move(2, -2000, rpm=-15))
        rig.until_relay(*[True, False] * count, True)
        send(drive.move(*move).rest(2))
        rig.until_relay(*[True, False] * (count + 1))
    assert shortfalls(rig.finish()).get("peak_torque") is None


def test_silence_stops_the_rig_and_the_gap_is_on_the_record(bench):
    rig, block = bench(stale_s=0.5).start(), sound(20).block()
    rig.send(block.part(0, 10))
    rig.until("alarm", "signal_lost")
    rig.until_relay(True, False)
    rig.send(block.part(40, len(block)))
    assert rig.until("gap")["value"] == pytest.approx(1.55)
    shown = rig.finish()
    assert rig.switchings() == [True, False]
    assert (shown["status"], shortfalls(shown)) == ("referred", {"log_complete": "fail"})


def test_a_pulled_cable_is_found_again_and_the_rig_waits_for_a_reset(bench):
    rig = bench().start()
    send = Feeder(rig, 20)
    send(send.drive.to(1.0))
    rig.until_relay(True)
    rig.sensor.pull()
    rig.until("alarm", "signal_lost")
    rig.sensor.plug()
    wait_for(lambda: send(send.drive.rest(0.05)) or rig.seen("gap"))
    assert rig.switchings() == [True, False]
    rig.say("reset")
    rig.until("reset")
    send(send.drive.to(2.0))
    rig.until_relay(True, False, True)
    shown = rig.finish()
    assert (shown["depth_m"], shown["alarms"]) == (pytest.approx(2), ["signal_lost"])


@pytest.mark.parametrize("rows", [[-1], [5, 2000]], ids=["last", "while latched"])
def test_a_moment_of_saturation_under_load_is_never_accepted(bench, rows):
    rig, block = bench(), Drive(20).rest().to(2.0).block()
    valid = "[sensors.channels]\ntorque_nm = { valid = [-6000, 6000] }\n[stop]"
    rig.rig.write_text(rig.rig.read_text().replace("[stop]", valid))
    block.values[rows, 1] = 9999
    rig.start().send(block)
    shown = rig.finish()
    assert (shown["alarms"], shortfalls(shown)) == (["sensor_fault"], {"log_complete": "fail"})


def test_torque_is_zeroed_only_at_rest_and_it_is_recorded(bench):
    rig = bench().start()
    send = Feeder(rig)
    for count, (torque_nm, rpm, why) in enumerate([(40, 15, "turning"), (3600, 0, "load")], 1):
        # The last row raises the alarm, which so shows that all have been taken.
        send(send.drive.move(2, torque_nm, rpm, advance=0).move(0.01, torque_nm * 1.05, rpm, 0))
        rig.until_relay(True) if rpm else rig.until("alarm", "torque_high")
        rig.say("zero")
        assert why in rig.until("refused", count=count)["message"]
    send(send.drive.move(1.05, 40))
    rig.until("cleared", "torque_high")
    rig.say("zero")
    assert rig.until("zero")["value"] == pytest.approx(40)
    send(send.drive.to(2.0))
    assert rig.finish()["final_torque_nm"] == pytest.approx(soil_nm(1.85) - 40, rel=0.002)


def test_a_second_recorder_on_the_job_or_the_port_is_refused(bench, job):
    rig = bench().start()
    for path, cause in ((rig.job, "Another pilelog"), (job.path, "is busy")):
        done = pilelog("record", path, "--rig", rig.rig, "--pile", "A2", code=2)
        assert cause in done.stderr and not done.stdout
    assert rig.finish()["status"] == "planned"


def test_an_unknown_pile_is_refused_before_the_ports_open(bench):
    rig = bench()
    assert "A9" in pilelog("record", rig.job, "--rig", rig.rig, "--pile", "A9", code=2).stderr


def test_a_real_field_log_gives_the_same_figures_by_file_and_by_port(bench):
    path, rig = shared_data("rp-test-1.std"), bench(fields=("torque_nm", "rpm", "depth_m"))
    pilelog("import", rig.job, path, "--pile", "A2")
    rows = [
        dict(re.findall(r"(\w+)=([^,]*)", row)) for row in path.read_text("latin-1").splitlines()
    ]
    columns = {key: [float(row[key]) for row in rows if "D" in row] for key in "VRD"}
    rig.start().send(Block.of(columns | {"V": [1000 * v for v in columns["V"]]}))
    recorded, imported = rig.finish(), rig.show("A2")
    for shown in (recorded, imported):
        assert [shown[k] for k in ("samples", "depth_m", "peak_torque_nm")] == [565, 15.825, 495]
    assert recorded["final_torque_nm"] == pytest.approx(imported["final_torque_nm"])
    assert imported["capacity"]["compression_kn"] is None  # below the borehole
