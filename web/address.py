"""Where the page listens, and the token that any address but this computer's own needs."""

import io
import secrets
import socket
import struct
import sys
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import ip_address
from typing import Self

import segno

from ..i18n import InputError, msg

OPEN_TO_ALL = "127.0.0.1"
TOKEN_BYTES = 16
TOKEN_KEY = "t"  # short, so that the QR code fits a screen of 24 lines
SIOCGIFADDR = 0x8915


@dataclass(frozen=True)
class Address:
    listener: socket.socket
    name: str  # as a browser is to ask for it
    port: int
    token: str | None

    @classmethod
    def listen(cls, host: str, port: int) -> Self:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            listener = socket.create_server((host, port), family=family)
        except (OSError, TypeError, UnicodeError) as error:
            problem = msg(
                "The page cannot listen on {host}, port {port}: {cause}. Give --host an address "
                "of this computer, or choose another --port.",
                host=host,
                port=port,
                cause=str(getattr(error, "strerror", error)).partition(" (")[0],
            )
            raise InputError(problem) from error
        bound, port = listener.getsockname()[:2]
        name = best_of(own_addresses()) if ip_address(bound).is_unspecified else host.lower()
        token = None if bound == OPEN_TO_ALL else secrets.token_urlsafe(TOKEN_BYTES)
        return cls(listener, name, port, token)

    def close(self) -> None:
        self.listener.close()

    @property
    def url(self) -> str:
        query = f"?{TOKEN_KEY}={self.token}" if self.token else ""
        return f"http://{authority(self.name, self.port)}/{query}"

    def qr_code(self) -> list[bytes]:
        """Empty where no phone could reach the page."""
        return [bytes(row) for row in segno.make_qr(self.url).matrix] if self.token else []

    def qr_text(self) -> str:
        """For a terminal. Its colours are set, since not every camera reads a negative."""
        if not self.token:
            return ""
        segno.make_qr(self.url).terminal(text := io.StringIO(), compact=True)
        return "".join(f"\x1b[97;40m{line}\x1b[0m\n" for line in text.getvalue().splitlines())


def authority(name: str, port: int) -> str:
    """As a browser writes it in Host and Origin."""
    return (f"[{name}]" if ":" in name else name) + ("" if port == 80 else f":{port}")


def best_of(addresses: list[str]) -> str:
    """The likeliest to be on the site's Wi-Fi, which as a rule is 192.168.x.x."""

    def rank(text: str) -> tuple[bool, ...]:
        ip = ip_address(text)
        return ip.is_loopback, ip.is_link_local, not text.startswith("192.168."), ip.is_global

    return min([*addresses, OPEN_TO_ALL], key=rank)


def own_addresses() -> list[str]:
    """Found without a route to anywhere, which a site's network may lack."""
    found: list[str] = []
    if sys.platform == "linux":  # its host name stands for a loopback address
        import fcntl

        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            for _, interface in socket.if_nameindex():
                with suppress(OSError):  # it has no address
                    asked = struct.pack("256s", interface.encode())
                    found.append(socket.inet_ntoa(fcntl.ioctl(probe, SIOCGIFADDR, asked)[20:24]))
    else:
        with suppress(OSError):
            found = socket.gethostbyname_ex(socket.gethostname())[2]
    return found
