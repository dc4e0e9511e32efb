"""PostgreSQL's advisory locks, and what each is for."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum

from django.db import DatabaseError, InterfaceError

from catalog.database.statements import execute, fetch_value


class Lock(IntEnum):
    """Advisory locks. The triggers use POLICY's number, so it must not change."""

    MIGRATION = 7_100_001
    POLICY = 7_100_002  # shared while solving; exclusive while the rules change
    GROUPING = 7_100_003  # held by whatever moves records between earthquakes
    CLAIM = 7_100_020  # while one of the processes of a command claims a batch
    TURN = 7_100_021  # with its transaction, until that batch is committed
    LABELS = 7_100_004
    TALLIES = 7_100_005
    JOB = 7_100_006  # with the job's id, for as long as a process is running it
    RELEASE = 7_100_007
    DUPLICATES = 7_100_008
    DECLUSTERING = 7_100_009
    DERIVED = 7_100_010  # with the release's id, while data is derived from it
    DIVIDED_WORK = 7_100_011  # with its id, held by the process that waits for its parts
    PART = 7_100_012  # with its id, held by whoever does it


def lock_until_commit(lock: Lock, *, shared: bool = False) -> None:
    function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
    execute(f"SELECT {function}(%s)", [lock.value])


def try_lock_until_commit(lock: Lock) -> bool:
    return bool(fetch_value("SELECT pg_try_advisory_xact_lock(%s)", [lock.value]))


@contextmanager
def session_lock(lock: Lock) -> Iterator[None]:
    execute("SELECT pg_advisory_lock(%s)", [lock.value])
    try:
        yield
    finally:
        with suppress(DatabaseError, InterfaceError):  # a lost connection holds no lock
            execute("SELECT pg_advisory_unlock(%s)", [lock.value])
