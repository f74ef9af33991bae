"""`pilelog sync`."""

import json
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import click

from ...i18n import tr
from ...store.fleet import sync as syncing
from ...store.fleet.address import malformed
from ...store.fleet.sync import Synced
from ...store.verify import some_names
from ..options import job_argument, json_option, lang_option
from ..progress import progress_bar
from ..verdict import echo


# Click would repeat stray arguments in its refusal, and one may be half of a password.
@click.command(context_settings={"allow_extra_args": True})
@job_argument
@click.argument("url")
@click.option("--job", "name", metavar="NAME", help="The job's name on the server.")
@click.option("--thin", is_flag=True, help="Leave other rigs' raw samples on the server.")
@click.option("--watch", is_flag=True, help="Keep syncing, through dead links, until Ctrl-C.")
@json_option
@lang_option
@click.pass_context
def sync(
    ctx: click.Context,
    job: Path,
    url: str,
    name: str | None,
    thin: bool,
    watch: bool,
    as_json: bool,
) -> None:
    """Exchange records with postgresql://user@host/database. Makes JOB.db if it is missing."""
    if ctx.args or str(job).startswith(("postgres:", "postgresql:")):
        raise malformed()
    if not watch:
        with progress_bar(tr("Syncing")) as tell:
            done = syncing.sync(job, url, name, thin, tell)
        echo(_json(done) if as_json else "\n".join(_lines(done)))
        return
    last = None
    with suppress(KeyboardInterrupt):
        for done in syncing.watch(job, url, name, thin):
            state = (done.seal, done.unsent, str(done.problem))
            if as_json:
                echo(_json(done))
            elif state != last or done.filled:
                echo(f"{datetime.now():%H:%M:%S} " + " ".join(_lines(done)))
            last = state


def _json(done: Synced) -> str:
    return json.dumps(vars(done) | {"problem": done.problem and str(done.problem)})


def _lines(done: Synced) -> Iterator[str]:
    if done.problem:
        yield from map(str, done.problem.problems)
    if done.sent or done.received or not done.problem:
        yield tr(
            "{job}: records sent {sent}, received {received}.",
            job=done.job or "",
            sent=done.sent,
            received=done.received,
        )
    if done.filled:
        yield tr("Logs whose samples were fetched: {count}.", count=done.filled)
    if done.conflicts:
        yield tr(
            "In conflict, as two rigs recorded them: {piles}.", piles=some_names(done.conflicts)
        )
    if done.unsent:
        yield tr(
            "Unsent: records {count}, of piles {piles}.", count=done.unsent, piles=done.unsent_piles
        )
    elif done.seal:
        yield tr("Nothing is unsent.")
    if done.seal and not done.problem:
        yield tr("Seal: {seal}", seal=done.seal)
