"""Parts done by Celery workers on any machine. They pass through two tables.

Whoever does a part holds an advisory lock on it, so a killed worker's part is free again at once.
"""

import logging
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.db import DatabaseError, InterfaceError, connection, connections
from psycopg import Cursor

from catalog.background.notify import DO_PARTS, notify_workers
from catalog.background.parts.software import software_digest
from catalog.background.parts.work import Assignment, Slot, decoded
from catalog.database import Lock

_POLL_S = 0.02
_NOTIFY_EVERY_S = 1.0
_WAIT_FOR_A_TAKER_S = 1.0
_WAIT_FOR_A_RESULT_S = 60.0  # a worker may hang, or its machine may lose the network
_TURN_S = 10.0

_log = logging.getLogger("quakebook.parts")


def _key(lock: Lock, row_id: str) -> str:
    return f"{lock.value}, mod({row_id}, 2147483648)::int"


_LEADER, _TAKER = _key(Lock.DIVIDED_WORK, "%s"), _key(Lock.PART, "%s")
_CLEAR_ABANDONED = f"""WITH gone AS (
        DELETE FROM catalog_dividedwork
        WHERE pg_try_advisory_xact_lock_shared({_key(Lock.DIVIDED_WORK, "id")}) RETURNING id)
    DELETE FROM catalog_workpart WHERE work_id IN (SELECT id FROM gone)"""
_OPEN = """SELECT p.id FROM catalog_workpart p JOIN catalog_dividedwork w ON w.id = work_id
    WHERE result IS NULL AND software = %s ORDER BY p.id"""
_COLLECT = "DELETE FROM catalog_workpart WHERE id = %s AND result IS NOT NULL RETURNING result"
_TAKEN = f"""SELECT objid::bigint FROM pg_locks WHERE locktype = 'advisory'
    AND classid = {Lock.PART.value} AND objid::bigint = ANY(%s)
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"""


class _Board:
    """The two tables, through a connection that is in no transaction."""

    def __init__(self, database: Any) -> None:
        self.database = database

    def ask(self, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
        self.database.ensure_connection()
        with self.database.wrap_database_errors, Cursor(self.database.connection) as cursor:
            cursor.execute(sql, parameters, binary=True)  # as text, a result is twice as long
            return cursor.fetchall() if cursor.description else []

    def take(self, part_id: int) -> bool:
        """Locks the part, unless it is taken, done or gone."""
        if not self.ask(f"SELECT pg_try_advisory_lock({_TAKER})", part_id)[0][0]:
            return False
        if self.ask("SELECT 1 FROM catalog_workpart WHERE id = %s AND result IS NULL", part_id):
            return True
        self.let_go(part_id)
        return False

    def let_go(self, part_id: int) -> None:
        self.ask(f"SELECT pg_advisory_unlock({_TAKER})", part_id)


class OnWorkers:
    """The side of the process that divides the work.

    A job `works_too`, as it occupies a worker. A command only does what no worker takes.
    """

    def __init__(self, snapshot: str, processes: int, *, works_too: bool) -> None:
        self.window = 3 * processes + 1
        self._snapshot, self._processes, self._works_too = snapshot, processes, works_too
        self._board = _Board(connections.create_connection("default"))
        self._work_id = 0
        self._notified_at = self._helped_at = 0.0

    def begin(self, kind: str, shared: bytes) -> None:
        self._end()
        ((self._work_id,),) = self._board.ask(
            "SELECT nextval(pg_get_serial_sequence('catalog_dividedwork', 'id'))"
        )
        self._board.ask(f"SELECT pg_advisory_lock({_LEADER})::text", self._work_id)
        self._board.ask(
            """INSERT INTO catalog_dividedwork (id, snapshot, kind, shared, software)
            VALUES (%s, %s, %s, %s, %s)""",
            *(self._work_id, self._snapshot, kind, shared, software_digest()),
        )
        self._notify()
        self._helped_at = time.monotonic()

    def offer(self, part: bytes) -> int:
        sql = "INSERT INTO catalog_workpart (work_id, part) VALUES (%s, %s) RETURNING id"
        return int(self._board.ask(sql, self._work_id, part)[0][0])

    def wait(self, slots: deque[Slot], do: Callable[[Any], Any]) -> None:
        first, since = slots[0], time.monotonic()
        while first.result is None:
            if done := self._board.ask(_COLLECT, first.ticket):
                first.result = decoded(done[0][0]) if done[0][0] else None
                self._helped_at = time.monotonic()
                return
            if time.monotonic() - since > _WAIT_FOR_A_RESULT_S:
                self._withdraw(first)
                return
            undone = [each for each in slots if each.result is None]
            taken = self._board.ask(_TAKEN, [each.ticket % 2**31 for each in undone])
            if len(taken) + self._works_too < self._processes:
                self._notify()
            if taken:
                self._helped_at = time.monotonic()
            is_alone = time.monotonic() - self._helped_at > _WAIT_FOR_A_TAKER_S
            free = (each for each in undone if self._board.take(each.ticket))
            if (self._works_too or is_alone) and (slot := next(free, None)):
                self._withdraw(slot)
                self._board.let_go(slot.ticket)
                slot.result = do(slot.part)
            else:
                time.sleep(_POLL_S)

    def close(self) -> None:
        with suppress(DatabaseError, InterfaceError):  # what is left is cleared later
            self._end()
        self._board.database.close()

    def _withdraw(self, slot: Slot) -> None:
        self._board.ask("DELETE FROM catalog_workpart WHERE id = %s", slot.ticket)

    def _notify(self) -> None:
        if time.monotonic() - self._notified_at > _NOTIFY_EVERY_S:
            for _ in range(self._processes):
                notify_workers(DO_PARTS)
            self._notified_at = time.monotonic()

    def _end(self) -> None:
        if self._work_id:
            self._board.ask(f"SELECT pg_advisory_unlock({_LEADER})", self._work_id)
        self._board.ask(_CLEAR_ABANDONED)


def do_parts() -> None:
    """A worker's side. After one turn it goes behind any job that is waiting for a process."""
    board, software = _Board(connection), software_digest()
    assignments: dict[int, Assignment] = {}
    board.ask(_CLEAR_ABANDONED)
    started = worked_at = time.monotonic()
    while time.monotonic() - started < _TURN_S:
        part_id = next((pk for (pk,) in board.ask(_OPEN, software) if board.take(pk)), None)
        if part_id is not None:
            try:
                _do_part(board, part_id, assignments)
            finally:
                board.let_go(part_id)
            worked_at = time.monotonic()
        elif time.monotonic() - worked_at < _NOTIFY_EVERY_S and _is_wanted(board, software):
            time.sleep(_POLL_S)
        else:
            return
    notify_workers(DO_PARTS)


def _is_wanted(board: _Board, software: str) -> bool:
    wanted = {each for (each,) in board.ask("SELECT software FROM catalog_dividedwork")}
    if wanted and software not in wanted:
        _log.warning(
            "This worker takes no part in a release, verification or preview, because its "
            "Quakebook or libraries differ from those that began it. Upgrade and restart it."
        )
    return software in wanted


def _do_part(board: _Board, part_id: int, assignments: dict[int, Assignment]) -> None:
    for work_id, part in board.ask(
        "SELECT work_id, part FROM catalog_workpart WHERE id = %s", part_id
    ):
        result = b""
        try:
            if work_id not in assignments:
                sql = "SELECT snapshot, kind, shared FROM catalog_dividedwork WHERE id = %s"
                assignments[work_id] = Assignment(*board.ask(sql, work_id)[0])
            result = assignments[work_id].result_of(part)
        except Exception as error:  # noqa: BLE001 - whoever divided the work does the part again
            _log.info("Part %s was given back: %s", part_id, error)
        board.ask("UPDATE catalog_workpart SET result = %s WHERE id = %s", result, part_id)
