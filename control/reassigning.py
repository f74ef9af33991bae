"""Moving a log that was made under the wrong name to the pile that it is really of."""

from ..device.samples import Block
from ..i18n import InputError, msg
from ..job.entries import Entry, Extension, Reassignment, TapedDepth
from ..job.records import Attempt, Event, Installation, new_id
from ..job.standing import Standing
from ..store.jobfile import JobFile
from .amend import chosen, said
from .conclusion import conclude
from .monitor import Monitor
from .offline import new_attempt, rig_of


def reassign(
    job: JobFile,
    pile: str,
    to: str,
    reason: str,
    author: str = "",
    *,
    earlier: bool = False,
    swap: bool = False,
) -> None:
    """The old record stays, and counts for nothing. With `swap`, two piles exchange their logs.

    `earlier` moves the attempt before the latest, for when the pile has since been truly logged.
    """
    if to == pile:
        raise InputError(msg("Pile {pile} already has that log. Name another pile.", pile=pile))
    with job.writing():
        moves = [(*chosen(job, pile, earlier), to)]
        if swap:
            moves.append((*chosen(job, to, False), pile))
        elif new_attempt(job, to)[1]:
            problem = msg(
                "Pile {pile} has a record of its own. Move or remove that first, or give --swap "
                "if the two were logged under each other's names.",
                pile=to,
            )
            raise InputError(problem)
        for standing, record, name in moves:
            body = Reassignment(to=name, reason=said(reason))
            entry = Entry(author=author, pile=standing.row.pile, installation=record.id, body=body)
            job.add_entries([entry])
        for standing, record, name in moves:
            moved, samples = _as_pile(job, record, name, said(reason), author)
            job.add_installation(moved, samples)
            job.add_entries(_carried(standing, record, moved))


def _as_pile(
    job: JobFile, record: Installation, pile: str, reason: str, author: str
) -> tuple[Installation, Block]:
    """Measured afresh from its samples: the limit and the final length are the other pile's."""
    spec, earlier = new_attempt(job, pile)
    monitor, log = Monitor(spec, rig_of(record), earlier), record.measured
    samples = job.samples(record.id)
    if log.samples:
        monitor.follow(samples, record.events)
        kept = log.model_dump(include={"cut_short", "x_m", "y_m"})
        log = monitor.tracker.measured().model_copy(update=kept)
    attempt = Attempt(
        **{key: getattr(record, key) for key in Attempt.model_fields}
        | {"id": new_id(), "pile": pile, "revision": spec.revision}
        | {"source_digest": record.source_digest or record.id}
    )
    text = msg("Moved from the record of {pile}: {reason}", pile=record.pile, reason=reason)
    note = Event(kind="warning", time_s=0, operator=author, text=text)
    moved = conclude(monitor, attempt, log, (note, *record.events))
    # The rig was guarded, and the work was done, as the first record says.
    as_done = {"finished_at": record.finished_at, "stop_level_nm": record.stop_level_nm}
    return moved.model_copy(update=as_done), samples


def _carried(standing: Standing, record: Installation, moved: Installation) -> list[Entry]:
    """What was said of the screw goes with it. A survey went by the name, and stays."""
    return [
        entry.model_copy(update={"id": new_id(), "pile": moved.pile, "installation": moved.id})
        for entry in standing.entries
        if entry.installation == record.id
        and (isinstance(entry.body, TapedDepth | Extension) or entry in standing.open_remedies)
    ]
