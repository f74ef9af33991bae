"""The real `pilelog record`, with a rig of our own at the far end of two pseudo-terminals."""

import json
import os
import select
import subprocess
import threading
import tty

from pilelog.store.jobfile import JobFile

from . import PILELOG, pilelog, wait_for
from .logs import FIELDS, lines, rig_toml

ON, OFF = bytes.fromhex("A00101A2"), bytes.fromhex("A00100A1")


class Cable:
    """A pseudo-terminal under a name that outlives it, as a USB adapter has."""

    def __init__(self, path):
        self.path = path
        self.plug()

    def plug(self):
        self.fd, self._near = os.openpty()
        tty.setraw(self._near)
        self.path.symlink_to(os.ttyname(self._near))

    def pull(self):
        if self.path.is_symlink():
            self.path.unlink()
            os.close(self.fd)
            os.close(self._near)


class Bench:
    """Stale is slow by default, so that a busy test machine does not read as a lost signal."""

    def __init__(self, folder, job, fields=FIELDS, **rig):
        self.job, self.rig = job, folder / "rig.toml"
        self.sensor, self.relay = Cable(folder / "sensor"), Cable(folder / "relay")
        self.rig.write_text(
            rig_toml(self.sensor.path, self.relay.path, fields, **{"stale_s": 60} | rig)
        )
        self.process, self.events, self._heard = None, [], b""

    def start(self, pile="A1", read_output=True, **popen):
        command = [*PILELOG, "record", self.job, "--rig", self.rig, "--pile", pile]
        self.events = []
        self.process = subprocess.Popen(
            [*command, "--operator", "crew 1"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            **popen,
        )
        assert json.loads(self.process.stdout.readline()) == {"event": "ready"}
        self._listener = threading.Thread(target=self._listen if read_output else None)
        self._listener.start()
        os.write(self.sensor.fd, b"\n")
        return self

    def _listen(self):
        for line in self.process.stdout:
            self.events.append(json.loads(line))

    def send(self, block):
        data = lines(block)
        while data:
            data = data[os.write(self.sensor.fd, data) :]

    def say(self, words):
        self.process.stdin.write(words.encode() + b"\n")
        self.process.stdin.flush()

    def seen(self, event, code=None):
        return [e for e in self.events if e["event"] == event and code in (None, e.get("code"))]

    def until(self, event, code=None, count=1):
        wait_for(lambda: len(self.seen(event, code)) >= count)
        return self.seen(event, code)[-1]

    def switchings(self):
        """Each change of the relay so far."""
        while select.select([self.relay.fd], [], [], 0)[0]:
            self._heard += os.read(self.relay.fd, 4096)
        states = [self._heard[n : n + 4] == ON for n in range(0, len(self._heard), 4)]
        return [now for was, now in zip([False, *states], states, strict=False) if now != was]

    def until_relay(self, *switchings):
        wait_for(lambda: len(self.switchings()) >= len(switchings))
        assert self.switchings() == list(switchings)

    def end(self, code=0):
        assert self.process.wait(90) == code
        self._listener.join()

    def finish(self, pile="A1"):
        self.say("finish")
        self.end()
        return self.show(pile)

    def show(self, pile="A1"):
        return json.loads(pilelog("show", self.job, pile, "--json").stdout)

    def close(self):
        if self.process:
            self.process.kill()
            self.process.wait()
            self._listener.join()
            self.process.stdin.close()
            self.process.stdout.close()
        self.sensor.pull()
        self.relay.pull()


def stored(path, pile="A1"):
    with JobFile.open(path, readonly=True) as job:
        attempt = job.unfinished(pile)
        return job.samples(attempt.id)["torque_nm"] if attempt else []


def shortfalls(shown):
    return {c["code"]: c["result"] for c in shown["checks"] if c["result"] != "pass"}
