"""A connection that gives up on a silent link, and whose errors hold no password."""

import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict

from ...i18n import Failure, InputError, msg
from .address import Address, malformed

SILENT_S = 30.0
DEFAULTS = {"connect_timeout": "10", "application_name": "pilelog"}
# The server frees the place of a rig that drove out of range. Each statement must see what was
# committed while it waited for a lock, and what the server confirms must be on its disk.
SESSION = (
    "SET tcp_keepalives_idle = 60; SET default_transaction_isolation = 'read committed';"
    " SET synchronous_commit = on"
)


class _Connection(psycopg.Connection[Any]):
    def wait(self, gen: Any, *args: Any, **options: Any) -> Any:
        return super().wait(_unless_silent(gen), *args, **options)


def _unless_silent(steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
    """TCP's own time-outs miss a link that hangs behind a proxy. A slow link is not silent."""
    heard_s = time.monotonic()
    try:
        wanted = next(steps)
        while True:
            if ready := (yield wanted):
                heard_s = time.monotonic()
            elif time.monotonic() - heard_s > SILENT_S:
                raise TimeoutError
            wanted = steps.send(ready)
    except StopIteration as end:
        return end.value


class Link:
    def __init__(self, address: Address) -> None:
        self.url, self._secrets = address.url, address.secrets
        try:
            self._options: Any = DEFAULTS | conninfo_to_dict(address.url, **address.secrets)
        except (psycopg.Error, UnicodeError):
            raise malformed() from None
        self._connection: _Connection | None = None

    def ask(self, statement: str, *values: object) -> list[Any]:
        """One statement, which is a transaction of its own. Connects if need be."""
        with self._translated():
            if self._connection is None:
                self._connection = _Connection.connect(
                    **self._options | {"client_encoding": "utf8"},
                    autocommit=True,
                    prepare_threshold=None,  # a plan made while the job was small would stay
                )
                self._connection.execute(SESSION)
            cursor = self._connection.execute(statement, values or None, binary=bool(values))
            return cursor.fetchall() if cursor.description else []

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            connection.close()

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except (psycopg.Error, OSError, UnicodeError) as error:
            self.close()
            cause = " ".join(str(error).partition("\n")[0].split())
            for secret in filter(None, self._secrets.values()):
                cause = cause.replace(secret, "…")
            if isinstance(error, psycopg.errors.InsufficientPrivilege):
                problem = msg(
                    "{server} does not allow this account to sync: {cause}. The database's owner"
                    " must sync first, and then grant the rigs their rights.",
                    server=self.url,
                    cause=cause,
                )
                raise InputError(problem) from None
            silent = msg("it does not answer") if isinstance(error, TimeoutError) else None
            problem = msg(
                "Cannot sync with {server}: {cause}. Nothing is lost.",
                server=self.url,
                cause=silent or cause.rstrip("."),
            )
            raise Failure(problem) from None
