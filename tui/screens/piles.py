"""What can be done to a pile from more than one screen."""

from contextlib import nullcontext
from functools import partial

from ...control import amend
from ...control.offline import close_interrupted
from ...i18n import msg, tr
from ...job.labels import STATUS
from ...store.lock import recorder_lock
from ..cab import Cab
from ..frames.dialogs import Menu, ask
from ..host import Host
from ..keys import Key
from ..themes import WARN
from ..widgets.bars import Banner


def select(app: Host, pile: str) -> None:
    """Arm the pile and watch it, asking first if that would leave or repeat one."""
    if not (cab := app.cab):
        return
    now, standing = cab.snapshot, cab.job.standing(pile)
    standing.refuse_elsewhere()  # before the pile in work is put aside for it

    def arm() -> None:
        if now.phase == "recording":
            cab.send("release")
        cab.send("select", pile)
        app.show_live()

    def pulled() -> None:
        amend.remove(cab.job, pile, tr("Taken out, to be screwed anew."), app.settings.operator)
        cab.changed()
        arm()

    def take() -> None:
        if standing.status in ("planned", "interrupted"):
            arm()
            return
        question = msg(
            "Pile {pile} already has a record: {status}.", pile=pile, status=STATUS[standing.status]
        )
        text = msg("A new record takes its place, and the old one stays in the file.")
        again, anew = msg("Screw the same one further"), msg("It was taken out: screw a new one")
        ask(app, question, text, (again, arm), (anew, pulled))

    if cab.taken == pile:
        app.show_live()
    elif now.phase == "recording":
        question = msg("Pile {pile} is not finished.", pile=now.pile)
        text = msg("Its log is kept, and it can be continued later.")
        ask(app, question, text, (msg("Put it aside and take {pile}", pile=pile), take))
    else:
        take()


def lever_warning(cab: Cab) -> Banner | None:
    if not cab.lever_held or cab.taken or not cab.offered:
        return None
    advice = tr("If it is still held, the rig will start as soon as a pile is selected.")
    return Banner(tr("Release the lever"), advice, WARN)


def still_interrupted(cab: Cab) -> str:
    """For when no planned pile is left, which is not yet the end of the job."""
    count = cab.progress.counts["interrupted"]
    return tr("Interrupted piles are left: {count}.", count=count) if count else ""


def offer_interrupted(app: Host, pile: str | None = None) -> None:
    """The one begun last comes first, since it is most likely still under the rig."""
    cab = app.cab
    if not cab or not cab.connected:
        return
    attempts = filter(None, map(cab.job.unfinished, cab.job.interrupted()))
    waiting = [a.pile for a in sorted(attempts, key=lambda a: a.started_at, reverse=True)]
    if not waiting:
        return
    pile = pile or waiting[0]

    def close() -> None:
        judge_interrupted(app, pile)
        offer_interrupted(app)

    choices = [
        Key("", tr("Continue screwing it"), partial(select, app, pile)),
        Key("", tr("Close it, and judge it as it is"), close),
        Key("", tr("Decide later"), lambda: None),
        *(
            Key("", tr("Also interrupted: {pile}", pile=p), partial(offer_interrupted, app, p))
            for p in waiting
            if p != pile
        ),
    ]
    question = msg("Pile {pile} was interrupted.", pile=pile)
    app.push_screen(Menu(question, lambda: choices, msg("Its log so far is kept.")))


def judge_interrupted(app: Host, pile: str, void: bool = False) -> None:
    """A `void` log stays in the file as a removed pile's, and the place is planned again."""
    if cab := app.cab:
        # Another program may be recording it; our own recorder already shuts others out.
        with nullcontext() if cab.connected else recorder_lock(cab.job.path):
            close_interrupted(cab.job, pile, app.settings.operator)
        if void:
            amend.remove(cab.job, pile, tr("No pile stands there."), app.settings.operator)
        cab.changed()
        app.say(
            msg(
                "Pile {pile} is closed: {status}.",
                pile=pile,
                status=STATUS[cab.job.standing(pile).status],
            )
        )
