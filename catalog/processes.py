"""Child processes, with which a command uses the machine's other cores."""

import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from django.db import connections

from catalog.errors import QuakebookError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_MOST_BY_DEFAULT = 8  # each process takes one of PostgreSQL's connections

_is_command = False


def use_local_cores() -> None:
    """For a command. A server or a worker has threads, and is not safe to fork."""
    global _is_command
    _is_command = True


def is_command() -> bool:
    return _is_command


def local_cores() -> int:
    """How many processes may work at once. With 1, the caller does the work itself."""
    written = os.environ.get("QUAKEBOOK_CORES", "")
    if written and not (written.isascii() and written.isdigit() and int(written)):
        raise QuakebookError(f"QUAKEBOOK_CORES is {written!r}. It must be a whole number from 1.")
    if not _is_command or sys.platform != "linux":  # macOS's libraries crash after a fork
        return 1
    return int(written or min(len(os.sched_getaffinity(0)), _MOST_BY_DEFAULT))


class Child:
    """A copy of this process, which runs `work` with its end of a pipe.

    It opens its own connection to the database, and dies when its parent does. An error ends it
    in silence: the parent then does that work itself, and reports the error.
    """

    def __init__(self, work: Callable[["Connection"], object]) -> None:
        import multiprocessing  # most commands have no child

        context = multiprocessing.get_context("fork")
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_run, args=(work, theirs), daemon=True)
        self._process.start()
        theirs.close()

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.join()
        self.pipe.close()


def _run(work: Callable[["Connection"], object], pipe: "Connection") -> None:
    global _is_command
    _is_command = False
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent reports Ctrl-C, and ends us
    threading.Thread(target=_die_with_parent, daemon=True).start()
    _forget_connections()
    with suppress(Exception):
        work(pipe)


def _die_with_parent() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _forget_connections() -> None:
    """Lets go of the parent's connections. Closing them would end its transaction."""
    for inherited in connections.all(initialized_only=True):
        if inherited.connection is not None and not inherited.connection.closed:
            nothing = os.open(os.devnull, os.O_RDWR)
            os.dup2(nothing, inherited.connection.fileno())
            os.close(nothing)
        del connections[inherited.alias]
