"""A transaction that reads one moment, and one that writes while Python does other work."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psycopg
from django.db import connection, connections, transaction

from catalog.database.statements import execute

_SWITCH_S = 0.0003


@contextmanager
def snapshot() -> Iterator[None]:
    """A transaction that neither sees nor blocks later edits. Inside another, it joins that."""
    is_outermost = not connection.in_atomic_block
    with transaction.atomic():
        if is_outermost:
            execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


@contextmanager
def meanwhile(write: Callable[[], object]) -> Iterator[None]:
    """Runs `write` in this transaction while the block, which must not use the database, runs.

    Storing rows is mostly PostgreSQL's work, on another core, so one thread more is enough.
    """
    shared, errors = connections[connection.alias], []

    def run() -> None:
        connections[shared.alias] = shared
        try:
            write()
        except Exception as error:  # noqa: BLE001 - raised below
            errors.append(error)

    usual_s, thread = sys.getswitchinterval(), threading.Thread(target=run)
    sys.setswitchinterval(_SWITCH_S)  # or PostgreSQL would wait 5 ms for each piece
    shared.inc_thread_sharing()
    thread.start()
    try:
        yield
        thread.join()
    finally:
        while thread.is_alive():  # the block failed, and the write may be waiting for a lock
            with suppress(psycopg.Error):
                shared.connection.cancel()
            thread.join(0.1)
        shared.dec_thread_sharing()
        sys.setswitchinterval(usual_s)
    if errors:
        raise errors[0]
