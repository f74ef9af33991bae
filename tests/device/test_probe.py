"""What `doctor` says of a sensor's clock, and of a control line that Windows will not switch."""

import sys
import time
from types import SimpleNamespace

import pytest

from pilelog.device.outputs.control_line import Dtr
from pilelog.device.probe import Probe
from pilelog.device.rigfile.config import RigFile
from pilelog.device.wire.ports import Port, PortLost
from support import wait_for
from support.wires import line


@pytest.mark.parametrize(
    ("clock", "said", "ok"),
    [
        (lambda t: 1000 * t, "counts milliseconds", False),
        (lambda t: 12.5, "stands still", False),
        (lambda t: 10 * t, "times too fast", True),
    ],
)
def test_a_bad_clock_is_named(bench, clock, said, ok):
    cable = bench.cable()
    data = {"rig": {"stale_s": 60}, "sensors": [line(cable, "time_s", "torque_nm")]}
    with Probe(RigFile.model_validate(data)) as probe:

        def named():
            cable.send(f"\n{clock(time.monotonic())},100\n".encode())
            checkup = probe.look()
            return any(said in str(text) for _, text in checkup.warnings) and checkup

        wait_for(named)
        assert (not probe.look().problems) == ok


def test_a_change_of_line_that_windows_refuses_is_a_fault(monkeypatch):
    def escape(handle, change):
        return (handle, change) == (7, 5)

    win32 = SimpleNamespace(SETDTR=5, CLRDTR=6, EscapeCommFunction=escape)
    monkeypatch.setitem(sys.modules, "serial.win32", win32)
    port = Port([Dtr(port="loop://")])
    port.open()
    port._serial._port_handle = 7
    port.set_line("dtr", True)
    with pytest.raises(PortLost, match="will not switch"):
        port.set_line("dtr", False)
    port.close()
