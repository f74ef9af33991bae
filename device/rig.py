"""A whole rig: its ports read into one stream of samples, and its stop relay."""

import time
from collections import defaultdict
from collections.abc import Callable

from ..i18n import InputError, Msg, msg
from .clock import steady_s
from .rigfile.config import RigFile
from .rigfile.settings import OnBus, Wired
from .samples import Block, known
from .sensing.combine import Fix, Merger
from .sensing.feed import Fault, Feed
from .switching.switches import Switch
from .wire.bus import Bus
from .wire.links import Link
from .wire.ports import Port
from .wire.usb import same_port

__all__ = ["Fault", "Fix", "Rig"]

LET_OUT_S = 0.0005  # frees the processor, so that the system sends a stop at once


class Rig:
    """Opened once and closed once.

    `on_block` runs in the torque port's thread, and `on_fault` in the thread of the port at
    fault; neither is ever called from inside a method of the rig. Every row has a finite `time_s`,
    which never decreases, and a finite `torque_nm`. A reading outside `valid` makes no row: it is
    a `sensor_fault`, and the true torque at that moment is unknown.
    """

    def __init__(
        self,
        config: RigFile,
        on_block: Callable[[Block], None],
        on_fault: Callable[[Fault], None],
    ) -> None:
        self.config = config
        self._on_fault = on_fault
        self._merger = Merger(config, on_block, self.trip)
        self.timing = self._merger.timing  # of the block being delivered
        self.feeds = [
            Feed(
                sensor,
                config.rig.stale_s,
                config.torque_channels,
                self._merger.take,
                self._sensor_fault,
            )
            for sensor in config.sensors
        ]
        ports: dict[str, list[Wired]] = defaultdict(list)
        for device in config.devices().values():
            ports[same_port(device.port)].append(device)
        links = {name: self._link(devices) for name, devices in ports.items()}
        self.stop_switch, self.horn_switch = Switch(_unheeded), Switch(_unheeded)
        if config.stop:
            link = links[same_port(config.stop.port)]
            self.stop_switch = link.add_switch(config.stop, True, self._relay_fault)
        if config.horn:
            link = links[same_port(config.horn.port)]
            self.horn_switch = link.add_switch(config.horn, False, _unheeded)
        self._links = sorted(links.values(), key=lambda link: self.stop_switch not in link.switches)

    def open(self, partly: bool = False) -> None:
        """The relay is driven off first. `partly` goes on without ports that will not open."""
        problems: dict[Link, Msg] = {}
        for link in self._links:
            try:
                link.open()
            except InputError as error:
                problems[link] = error.problems[0]
        if problems and not partly:
            self.close()
            raise InputError(*problems.values())
        for link in self._links:
            link.start(problems.get(link))

    def close(self) -> None:
        """Drops the relay at once, then delivers whatever has already arrived."""
        self.stop_switch.retire()
        self.horn_switch.retire()
        for link in self._links:
            link.close()
        for link in self._links:
            link.join()

    def permit(self, run: bool) -> None:
        """Call with True only on judging a fresh sample: that is what feeds a watchdog.

        A fault of the relay, or of the torque's sensor or port, drops the permit at once. True
        then has no effect until False has been passed, so the rig never restarts by itself.
        """
        self.stop_switch.set(bool(run))

    def trip(self) -> None:
        """Drop the permit as a fault does, and let the system send that before going on."""
        if self.stop_switch.wanted:
            self.stop_switch.drop()
            time.sleep(LET_OUT_S)

    def trip_at(self, torque_nm: float) -> None:
        """A reading this large trips the relay even before it is delivered."""
        self._merger.trip_nm = torque_nm

    def horn(self, on: bool) -> None:
        self.horn_switch.set(bool(on))

    def new_pile(self) -> None:
        """Call on choosing a pile, or depth carried over a device's restart passes on to it."""
        for feed in self.feeds:
            feed.new_pile()

    @property
    def gear(self) -> str | None:
        return self._merger.gear

    def set_gear(self, name: str) -> None:
        self._merger.set_gear(name)

    @property
    def torque_offset_nm(self) -> float:
        return self._merger.offset_nm

    def set_torque_offset(self, nm: float) -> None:
        """What is subtracted from the measured torque. It replaces the earlier offset."""
        self._merger.offset_nm = nm

    @property
    def simulated(self) -> bool:
        return self.config.rig.simulated or any(feed.source.simulated for feed in self.feeds)

    def latest(self, channel: str) -> float | None:
        return known(self._merger.latest(channel, steady_s()))

    def fix(self) -> Fix | None:
        return self._merger.fix(steady_s())

    def diagnosis(self) -> Msg | None:
        """The likely cause of there being no good torque samples."""
        troubles = (feed.trouble(steady_s()) for feed in self.feeds if feed.carries_torque)
        return next(filter(None, troubles), self.timing.too_old)

    def warnings(self) -> list[tuple[str, Msg]]:
        """Those learnt from the devices and their readings."""
        found = [each for feed in self.feeds for each in feed.source.warnings.copy().items()]
        if problem := self.timing.clock.problem:
            text = msg("{problem} Until then readings are timed as they arrive.", problem=problem)
            found.append(("device_clock", text))
        return found

    def _link(self, devices: list[Wired]) -> Link:
        feeds = [feed for feed in self.feeds if feed.sensor in devices]
        if units := [device for device in devices if isinstance(device, OnBus)]:
            return Bus(Port(devices), feeds, self._port_lost, any(unit.echo for unit in units))
        return Link(Port(devices), feeds, self._port_lost)

    def _port_lost(self, link: Link, cause: Msg, active: bool) -> None:
        torque = any(feed.carries_torque for feed in link.feeds)
        if active:
            if torque:
                self.stop_switch.drop()
            for feed in link.feeds:
                self._merger.forget(feed)
        if link.feeds or self.stop_switch not in link.switches:
            self._on_fault(Fault("port_lost", link.port.name, active, cause, torque))

    def _sensor_fault(self, fault: Fault) -> None:
        if fault.active and fault.torque:
            self.stop_switch.drop()
        self._on_fault(fault)

    def _relay_fault(self, cause: Msg, active: bool) -> None:
        assert self.config.stop
        self._on_fault(Fault("relay_fault", self.config.stop.port, active, cause))


def _unheeded(_cause: Msg, _active: bool) -> None:
    """A horn that fails is no reason to stop the rig."""
