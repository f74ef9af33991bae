"""`pilelog serve`, and the same page beside the screen for `run --serve`."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, get_args

import click

from ...i18n import InputError, msg, needs_extra, tr
from ...i18n.units import Units
from ..options import job_argument, lang_option

if TYPE_CHECKING:
    from ...control.remote import Remote
    from ...web.address import Address

HOST, PORT = "127.0.0.1", 8642


def address_options(command: Callable[..., None]) -> Callable[..., None]:
    host = click.option(
        "--host", metavar="H", help=f"Where the page listens. Any but {HOST} gets a token."
    )
    port = click.option(
        "--port", type=click.IntRange(0, 65535), metavar="N", help=f"{PORT}; 0 takes a free one."
    )
    return host(port(command))


@click.command()
@job_argument
@address_options
@click.option("--units", type=click.Choice(get_args(Units)), default="si", show_default=True)
@lang_option
def serve(job: Path, host: str | None, port: int | None, units: Units) -> None:
    """Show the job as a web page, which changes nothing and needs no internet."""
    with closing(_listen(host, port)) as address:
        from ...web.reader import Reader
        from ...web.server import Server

        with closing(Reader(job)) as reader:
            reader.open()
            click.echo(tr("The page is at {address}", address=address.url))
            click.echo(address.qr_text() + tr("Ctrl-C ends it."))
            Server(reader, address, units).serve_until_told()


@contextmanager
def live_page(
    job: Path, wanted: bool, host: str | None, port: int | None, units: Units
) -> Iterator["Remote | None"]:
    """For `run`. The page has a process of its own, which ends with this block."""
    if not wanted:
        if (host, port) != (None, None):
            raise InputError(msg("--host and --port are for the page. Add --serve."))
        yield None
        return
    with closing(_listen(host, port)) as address:
        from ...web.beside import PageProcess

        with closing(PageProcess(job, address, units)) as page:
            yield page


def _listen(host: str | None, port: int | None) -> "Address":
    if not all(map(find_spec, ("starlette", "uvicorn", "segno"))):
        raise InputError(needs_extra("web"))
    from ...web.address import Address

    return Address.listen(host or HOST, PORT if port is None else port)
