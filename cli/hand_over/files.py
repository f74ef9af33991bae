"""`pilelog verify`, `merge` and `backup`: commands on whole job files."""

from dataclasses import asdict
from pathlib import Path

import click

from ...i18n import tr
from ...store import backup as backups
from ...store import merge as merging
from ...store import verify as verifying
from ...store.connection import is_outdated
from ...store.jobfile import JobFile
from ...store.verify import Verification, some_names
from ..options import FILE, job_argument, json_option, lang_option, many_files, print_json
from ..progress import progress_bar
from ..verdict import echo


@click.command()
@job_argument
@click.option("--seal", help="A seal from a printed report, to check the file against.")
@click.option("--rebuild", is_flag=True, help="First remake the pile list from the records.")
@json_option
@lang_option
@click.pass_context
def verify(ctx: click.Context, job: Path, seal: str | None, rebuild: bool, as_json: bool) -> None:
    """Check that no record was altered. Exits 1, naming the piles, if any was."""
    with JobFile.open(job, readonly=not rebuild) as opened, progress_bar(tr("Verifying")) as tell:
        if rebuild:
            opened.rebuild_list(tell)
        found = verifying.verify(opened, seal, tell)
    if as_json:
        faults = [{"code": f.code, "text": str(f.text), "piles": f.piles} for f in found.faults]
        print_json({"ok": found.ok, "piles": found.piles, **asdict(found), "faults": faults})
    else:
        echo("\n".join(_findings(job, found)))
        if found.ok and is_outdated(job):
            echo(
                tr(
                    "Its SQL views hold the statuses of another version of pilelog, and were not "
                    "checked. Run pilelog verify --rebuild before you query them."
                )
            )
    ctx.exit(0 if found.ok else 1)


@click.command()
@click.argument("office", type=FILE, metavar="OFFICE.db")
@click.argument("others", nargs=-1, required=True, metavar="RIG.db...", callback=many_files)
@json_option
@lang_option
def merge(office: Path, others: list[Path], as_json: bool) -> None:
    """Add the other files' records to the first. All or nothing; the others are only read."""
    with progress_bar(tr("Merging")) as tell:
        merged = merging.merge(office, others, tell)
    if as_json:
        print_json(asdict(merged))
        return
    echo(
        tr(
            "New in {path}: installations {installations}, entries {entries}, revisions"
            " {revisions}, added piles {piles}.",
            path=str(office),
            installations=merged.installations,
            entries=merged.entries,
            revisions=merged.revisions,
            piles=merged.added_piles,
        )
    )
    if merged.interrupted:
        echo(tr("Interrupted piles: {piles}.", piles=some_names(merged.interrupted)))
    if merged.conflicts:
        echo(
            tr(
                "Conflict: recorded in two files, and both records are kept: {piles}.",
                piles=some_names(merged.conflicts),
            )
        )
    echo(tr("Seal: {seal}", seal=merged.seal))


@click.command()
@job_argument
@click.option("-o", "--output", type=FILE, required=True, metavar="COPY.db", help="A new file.")
@lang_option
def backup(job: Path, output: Path) -> None:
    """Make a whole copy of a job file, even while a rig is recording into it."""
    with progress_bar(tr("Verifying")) as tell:
        seal = backups.backup(job, output, tell)
    echo(tr("Copied to {path}.", path=str(output)))
    echo(tr("Seal: {seal}", seal=seal))


def _findings(job: Path, found: Verification) -> list[str]:
    if not found.ok:
        cure = tr("Do not rely on this file. Use a backup, or merge the rigs' files again.")
        if all(fault.code == "list" for fault in found.faults):
            cure = tr("The records themselves are sound. Run pilelog verify --rebuild.")
        elif all(fault.code == "seal" for fault in found.faults):
            cure = tr("Check the seal against the printed one.")
        title = tr("{path} FAILS verification.", path=str(job))
        return [title, *(f"  - {problem}" for problem in found.problems), cure]
    lines = [tr("{path} is intact. Sealed records: {count}.", path=str(job), count=found.records)]
    for rig, count in sorted(found.rigs.items()):
        name = rig or tr("no rig named")
        lines.append("  " + tr("{rig}: installations {count}", rig=name, count=count))
    if found.thin:
        lines.append(tr("Logs whose samples were left on the server: {count}.", count=found.thin))
    if found.later_records == 0:
        lines.append(tr("The printed seal matches, and covers every record."))
    elif found.later_records:
        lines.append(
            tr(
                "The printed seal matches. Records added since, which it does not cover: {count}.",
                count=found.later_records,
            )
        )
    if found.later_piles:
        lines.append(tr("They concern: {piles}.", piles=some_names(found.later_piles)))
    return [*lines, tr("Seal: {seal}", seal=found.seal)]
