"""The far end of a simulated cable: a loopback socket anywhere, or a pseudo-terminal on POSIX."""

import os
import socket
import sys
from contextlib import suppress

from ...i18n import InputError, msg

_BACKLOG_BYTES = 1 << 20


class SocketEnd:
    """Serves one client at a time, as a serial port does."""

    def __init__(self) -> None:
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.setblocking(False)
        self._client: socket.socket | None = None
        self._unsent = b""
        self.port = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"

    @property
    def connected(self) -> bool:
        return self._client is not None

    def fileno(self) -> int:
        return (self._client or self._listener).fileno()

    def read(self) -> bytes:
        """Call when `fileno` is readable."""
        try:
            if self._client is None:
                self._client, self._unsent = self._listener.accept()[0], b""
                self._client.setblocking(False)
                self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return b""
            if data := self._client.recv(4096):
                return data
        except BlockingIOError:
            return b""
        except OSError:
            pass
        self._hang_up()
        return b""

    def write(self, data: bytes) -> None:
        if self._client:
            if len(self._unsent) < _BACKLOG_BYTES:
                self._unsent += data
            with suppress(OSError):
                self._unsent = self._unsent[self._client.send(self._unsent) :]

    def close(self) -> None:
        self._hang_up()
        self._listener.close()

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
        self._client = None


def _open_pty() -> tuple[int, int, str]:
    if sys.platform == "win32":
        raise InputError(msg("Windows has no pseudo-terminals. Leave out --pty."))
    import tty

    master, slave = os.openpty()
    tty.setraw(slave)
    os.set_blocking(master, False)
    return master, slave, os.ttyname(slave)


class PtyEnd:
    connected = True

    def __init__(self) -> None:
        self._master, self._slave, self.port = _open_pty()
        self._unsent = b""

    def fileno(self) -> int:
        return self._master

    def read(self) -> bytes:
        with suppress(BlockingIOError):
            return os.read(self._master, 4096)
        return b""

    def write(self, data: bytes) -> None:
        """While nobody reads, new data is dropped whole, so that no line is cut."""
        self._unsent = self._unsent or data
        with suppress(BlockingIOError):
            self._unsent = self._unsent[os.write(self._master, self._unsent) :]

    def close(self) -> None:
        os.close(self._master)
        os.close(self._slave)
