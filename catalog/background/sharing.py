"""Shares a queue among the machine's cores, with the result that one process would give."""

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import TYPE_CHECKING, NamedTuple, Protocol

from django.db import connection, transaction

from catalog.background.queues import Queue
from catalog.database import Lock, execute, fetch, session_lock
from catalog.processes import Child, local_cores

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_PAUSE_S = 0.05
_OPEN_BATCH = "SELECT pg_advisory_xact_lock(%s, (txid_current() & 2147483647)::int)"
_OPEN_BATCHES = """SELECT objid::int FROM pg_locks
    WHERE locktype = 'advisory' AND classid = %s AND objsubid = 2 AND mode = 'ExclusiveLock'
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"""


class Batch(NamedTuple):
    ids: list[int]
    earlier: list[int]  # the batches of other processes that must commit first

    def wait_for_turn(self) -> None:
        """Call it before any work whose result depends on what the earlier batches stored."""
        if self.earlier:
            execute(
                "SELECT pg_advisory_xact_lock_shared(%s, each) FROM unnest(%s::int[]) each",
                [Lock.TURN.value, self.earlier],
            )


class Work(Protocol):
    def __call__(self, condition: str, *, in_turn: bool = ...) -> int:
        """Does one batch of a queue, and says how large it was."""


def claim_batch(queue: Queue, condition: str, limit: int, *, in_turn: bool) -> Batch:
    """With `in_turn`, batches are claimed one at a time, and each knows those before it."""
    if not in_turn:
        return Batch(queue.claim(condition, limit), [])
    # If a crash loses this commit, the batch is back in the queue. So no turn waits for the disk.
    execute("SET LOCAL synchronous_commit = off")
    # After an error, the savepoint lets the lock be released.
    with session_lock(Lock.CLAIM), transaction.atomic():
        earlier = [row[0] for row in fetch(_OPEN_BATCHES, [Lock.TURN.value])]
        execute(_OPEN_BATCH, [Lock.TURN.value])
        return Batch(queue.claim(condition, limit), earlier)


def drain(queue: Queue, work: Work, batch: int, progress: Callable[[int], object]) -> int:
    """Returns once what is queued now is done, here or by a worker. Gives how much it did."""
    total, condition = 0, queue.so_far()

    def help_out(pipe: "Connection") -> None:
        while done := work(condition, in_turn=True):
            pipe.send(done)

    with _children(_helpers_worth_starting(queue, batch), help_out) as children:
        is_shared = bool(children)
        while (is_left := queue.holds(condition)) or children:
            own = work(condition, in_turn=is_shared) if is_left else 0
            done = own + _collect(children, wait_s=0 if own else _PAUSE_S)
            total += done
            progress(done)
    return total


def _helpers_worth_starting(queue: Queue, batch: int) -> int:
    """One for every two batches. A child would not see what an open transaction has queued."""
    most, count = 0 if connection.in_atomic_block else local_cores() - 1, 0
    while count < most and queue.holds_more_than((2 * count + 1) * batch):
        count += 1
    return count


@contextmanager
def _children(count: int, work: Callable[["Connection"], object]) -> Iterator[list[Child]]:
    """Ending them returns what they had claimed to the queue."""
    with ExitStack() as stack:
        if count:
            gc.freeze()  # or each child's first collection would copy all the memory
        yield [stack.enter_context(closing(Child(work))) for _ in range(count)]


def _collect(children: list[Child], wait_s: float) -> int:
    """How much the children have done since the last call. Removes those that have ended."""
    if not children:
        time.sleep(wait_s)
        return 0
    from multiprocessing.connection import wait

    wait([child.pipe for child in children], wait_s)
    done = 0
    for child in list(children):
        try:
            while child.pipe.poll():
                done += child.pipe.recv()
        except (EOFError, OSError):
            children.remove(child)
    return done
