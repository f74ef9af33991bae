"""Files that meet on a server."""

from pilelog.store.fleet.sync import sync
from pilelog.store.verify import verify
from support.postgres import on_server


def level(url, *jobs, **options):
    """Each sends its own, and then takes the others'."""
    for job in (*jobs, *jobs[:-1]):
        sync(job.path, url, **options)
    assert [verify(job).problems for job in jobs] == [[]] * len(jobs)


def state(job):
    """All that must be alike, wherever an unfinished pile's log is."""
    piles = [pile._replace(elsewhere=False) for pile in job.piles()]
    return job.seal(), job.revision, piles, [job.standing(pile.pile).checks for pile in piles]


def statuses(job):
    return {pile.pile: pile.status for pile in job.piles()}


def viewed(url):
    return dict(on_server(url, "SELECT pile, status FROM pilelog.piles"))


def held(url):
    return on_server(url, "SELECT count(*) FROM pilelog.records WHERE kind != 'join'")[0][0]
