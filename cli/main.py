"""The `pilelog` command: finds each subcommand when asked for, and turns errors into exit codes."""

import io
import os
import re
import sys
from importlib import import_module

import click

from .. import __version__
from ..i18n import Failure, InputError, msg, tr, use_language
from .options import lang_option

# Each command's "module:function" and its line of help. A module is imported only when it runs.
GROUPS = {
    "Before the work": {
        "demo": ("screw.screen:demo", "Watch a sample job on a simulated rig."),
        "starter": ("prepare.setup:starter", "Write a design, schedule and rig file to edit."),
        "calc": ("prepare.calc:calc", "Work out one case, with a sheet to check by hand."),
        "init": ("prepare.setup:init", "Make a job file from a design and a schedule."),
        "plan": ("prepare.plan:plan", "Give the depth and torque that each pile must reach."),
        "revise": ("prepare.setup:revise", "Change the design or the schedule in mid-job."),
    },
    "At the rig": {
        "doctor": ("screw.doctor:doctor", "Check the ports, the sensors and the relay."),
        "run": ("screw.screen:run", "Open a job on the screen, and screw its piles."),
        "record": ("screw.record:record", "Guard and log one pile, without a screen."),
        "import": ("screw.import_log:import_log", "Judge and store another logger's file."),
        "enter": ("follow_up.amend:enter", "Enter a pile that was screwed with no logger."),
        "close": ("follow_up.amend:close", "Judge an interrupted pile on what was logged."),
        "simulate": ("screw.simulate:simulate", "Act as a rig, for practice and for tests."),
    },
    "After a pile is in": {
        "survey": ("follow_up.survey:survey", "Add surveyed position, head level and lean."),
        "tape": ("follow_up.amend:tape", "Enter a taped depth."),
        "extend": ("follow_up.amend:extend", "Enter an extension that was not recorded."),
        "predrill": ("follow_up.amend:predrill", "Enter a pilot hole made on site."),
        "reassign": ("follow_up.amend:reassign", "Move a log to the pile that it belongs to."),
        "note": ("follow_up.amend:note", "Add a note to a pile."),
        "load-test": ("follow_up.load_test:load_test", "Add a static load test."),
        "ground": ("follow_up.ground:ground", "Add a check of compaction or levels."),
    },
    "When a pile falls short": {
        "concede": ("follow_up.amend:concede", "Accept a pile by an engineer's concession."),
        "remedy": ("follow_up.amend:remedy", "Say what is to be done about a pile."),
        "remove": ("follow_up.amend:remove", "Record that a pile was taken out of the ground."),
        "replace": ("follow_up.amend:replace", "Record that another pile takes this one's place."),
    },
    "Reviewing and handing over": {
        "list": ("hand_over.piles:list_piles", "List every pile with its status."),
        "show": ("hand_over.piles:show", "Show one pile, with every check."),
        "production": ("hand_over.piles:production", "Piles and metres by day, rig and operator."),
        "serve": ("hand_over.serve:serve", "Show the job as a web page, on a desk or a phone."),
        "report": ("hand_over.report:report", "Print the acceptance record as a PDF."),
        "export": ("hand_over.export:export", "Write the pile table, a map, a drawing or a log."),
    },
    "Job files": {
        "verify": ("hand_over.files:verify", "Check that no record was altered."),
        "merge": ("hand_over.files:merge", "Add the other files' records to the first."),
        "sync": ("hand_over.sync:sync", "Exchange records with a PostgreSQL server."),
        "backup": ("hand_over.files:backup", "Copy a job file whole, even while a rig records."),
        "restore": ("hand_over.restore:restore", "Put back what the recorder rescued."),
    },
}
COMMANDS = {name: place for group in GROUPS.values() for name, (place, _) in group.items()}


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, function = COMMANDS[cmd_name].split(":")
        command: click.Command = getattr(import_module(f".{module}", __package__), function)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        with formatter.section("Commands"):
            for title, group in GROUPS.items():
                with formatter.section(title):
                    formatter.write_dl([(n.ljust(width), line) for n, (_, line) in group.items()])


@click.group(cls=Commands, invoke_without_command=True)
@click.version_option(__version__, prog_name="pilelog")
@lang_option
@click.pass_context
def cli(ctx: click.Context) -> None:
    """Guard, log and accept screw piles. With no command, opens the start screen."""
    if ctx.invoked_subcommand is None:
        from .screw.screen import start

        start()


def _refuse_garbled(arguments: list[str]) -> None:
    """A terminal in another code page. A file that is so named can still be read."""
    for text in arguments:
        if re.search("[\ud800-\udfff]", text) and not os.path.lexists(text):
            raise InputError(
                msg(
                    "“{text}” is not UTF-8. Set the terminal to UTF-8, and type it again.",
                    text="…" if "://" in text else text,  # a URL may hold a password
                )
            )


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe defaults to a code page that lacks Kazakh letters and "γ".
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    if os.environ.get("PILELOG_LANG") == "ru":
        use_language("ru")
    try:
        _refuse_garbled(sys.argv[1:])
        cli(prog_name="pilelog", windows_expand_args=False)  # it would expand users' text too
    except Failure as error:
        click.echo(str(error), err=True)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except Exception as error:
        if os.environ.get("PILELOG_DEBUG"):
            raise
        cause = f"{type(error).__name__}: {error}"
        click.echo(tr("pilelog failed: {cause}", cause=cause), err=True)
        sys.exit(1)
