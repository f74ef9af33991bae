"""The HTTP server, with its limit on connections."""

import asyncio
import sys
import time
from collections import Counter
from contextlib import suppress

import uvicorn
from uvicorn.protocols.http.h11_impl import H11Protocol

from ..i18n.units import Units
from .address import Address
from .gate import MOST_HEAD_BYTES, Gate
from .reader import Reader
from .rig import RigLink
from .routes import Routes

MOST_CONNECTIONS = 128
GIL_SLICE_S = 0.001  # a long read of the job must not hold up the gauges


class _Connection(H11Protocol):
    """Over the limit an old connection goes, never the new one, which may be bringing a STOP."""

    heard_s = 0.0

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        others = [each for each in self.connections if isinstance(each, _Connection)]
        if len(others) >= MOST_CONNECTIONS:
            held = Counter(each.peer for each in others)
            quietest = min(others, key=lambda each: (-held[each.peer], each.heard_s))
            self.connections.discard(quietest)
            quietest.transport.abort()
        self.heard_s = time.monotonic()
        super().connection_made(transport)

    def data_received(self, data: bytes) -> None:
        self.heard_s = time.monotonic()
        super().data_received(data)

    @property
    def peer(self) -> str:
        return self.client[0] if self.client else ""


class Server(uvicorn.Server):
    def __init__(
        self, reader: Reader, address: Address, units: Units, rig: RigLink | None = None
    ) -> None:
        self._listener = address.listener
        config = uvicorn.Config(
            Gate(Routes(reader, units, rig).app, address),
            http=_Connection,
            ws="none",
            lifespan="off",
            # Nothing is logged: a request's line may hold the token, and the terminal the screen.
            log_config=None,
            log_level="critical",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            h11_max_incomplete_event_size=MOST_HEAD_BYTES,
            timeout_graceful_shutdown=1,
        )
        super().__init__(config)

    def serve_until_told(self) -> None:
        """By a signal, or by `should_exit` from any thread."""
        sys.setswitchinterval(GIL_SLICE_S)
        with suppress(KeyboardInterrupt):
            asyncio.run(self.serve([self._listener]))
