import os

import pytest

from pilelog.store.derived import turns
from support.job_files import copy_of
from support.postgres import Proxy, running_postgres


@pytest.fixture(scope="session")
def postgres():
    with running_postgres() as server:
        yield server


@pytest.fixture(autouse=True)
def alone(monkeypatch):
    """Nothing comes from the user's own PostgreSQL settings, and no recorder needs a pause."""
    for name in [name for name in os.environ if name.startswith("PG")]:
        monkeypatch.delenv(name)
    monkeypatch.setattr(turns, "PAUSE_S", 0)


@pytest.fixture
def url(postgres):
    return postgres.new_database()


@pytest.fixture
def proxy(url):
    with Proxy(url) as link:
        yield link


@pytest.fixture
def rigs(job):
    with copy_of(job, "one.db") as one, copy_of(job, "two.db") as two:
        yield one, two
