"""The computer's serial ports, and knowing a USB adapter again under another name."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from serial.tools import list_ports as system


@dataclass(frozen=True)
class PortInfo:
    name: str
    description: str = ""
    usb_id: str | None = None  # "1a86:7523"
    serial_number: str | None = None
    location: str | None = None  # the USB socket that it is plugged into

    @property
    def make(self) -> tuple[str | None, str | None]:
        return self.usb_id, self.serial_number


def list_ports() -> list[PortInfo]:
    """USB adapters first."""
    ports = [
        PortInfo(
            port.device,
            "" if port.description == "n/a" else port.description,
            None if port.vid is None else f"{port.vid:04x}:{port.pid:04x}",
            port.serial_number or None,
            port.location or None,
        )
        for port in sorted(system.comports())
    ]
    return sorted(ports, key=lambda port: port.usb_id is None)


def same_port(name: str) -> str:
    """One spelling for all names of a port, such as `com3` and `COM3`, or a symbolic link."""
    if "://" in name:
        return name
    return os.path.realpath(name) if name.startswith("/") else name.removeprefix("\\\\.\\").upper()


@dataclass(frozen=True)
class Identity:
    adapter: PortInfo
    has_twin: bool  # cheap adapters have no serial number, so only their sockets tell them apart

    @classmethod
    def of(cls, name: str, ports: Sequence[PortInfo]) -> "Identity | None":
        """None for a port that is not on USB."""
        for port in ports:
            if port.usb_id and same_port(port.name) == same_port(name):
                return cls(port, sum(other.make == port.make for other in ports) > 1)
        return None

    def find(self, ports: Sequence[PortInfo]) -> str | None:
        """Its present name, unless it is absent or could be another adapter."""
        alike = [port for port in ports if port.make == self.adapter.make]
        if self.has_twin or len(alike) > 1:
            was = self.adapter.location or self.adapter.name
            alike = [port for port in alike if (port.location or port.name) == was]
        return alike[0].name if len(alike) == 1 else None
