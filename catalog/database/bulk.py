"""Reads and writes of many rows, by COPY and by cursors."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from django.db import connection, models
from numpy.typing import NDArray
from psycopg import ClientCursor, Copy

from catalog.batching import batched
from catalog.database.statements import Parameters, execute, fetch

_ROWS_AT_ONCE = 5000
_KEY_CHECKS_OFF = """SELECT set_config('session_replication_role', 'replica', true)
    WHERE current_setting('is_superuser')::bool
        AND current_setting('session_replication_role') = 'origin'
        AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = ANY(%s::regclass[])
            AND NOT tgisinternal AND tgtype & 4 > 0 AND tgenabled NOT IN ('A', 'D'))"""


@contextmanager
def copying(sql: str, parameters: Parameters = None) -> Iterator[Copy]:
    """Runs a COPY statement. Its errors become Django's, as those of other statements do."""
    with connection.cursor() as cursor, connection.wrap_database_errors:
        # The cursor that Django uses with DEBUG takes no parameters here.
        statement = ClientCursor(connection.connection).mogrify(sql, parameters or None)
        with cursor.copy(statement) as copy:
            yield copy


def fetch_numbers(
    columns: Sequence[str], rows: str, parameters: Parameters = None
) -> NDArray[np.float64]:
    """SELECT `columns` FROM `rows` as one array, with NaN for null. It makes no Python objects."""
    listed = ", ".join(f"coalesce(({column})::float8, 'NaN')" for column in columns)
    data = bytearray()
    with copying(f"COPY (SELECT {listed} FROM {rows}) TO STDOUT BINARY", parameters) as copy:
        for block in copy:
            data += block
    # A header of 19 bytes and a trailer of 2. A row is a count, and a length before each value.
    cell = [("length", ">i4"), ("value", ">f8")]
    row = np.dtype([("count", ">i2"), ("cells", cell, (len(columns),))])
    return np.frombuffer(memoryview(data)[19:-2], row)["cells"]["value"].astype(float)


def copy_rows(
    table: type[models.Model] | str, columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    name = table if isinstance(table, str) else table._meta.db_table
    listed = ", ".join(f'"{column}"' for column in columns)
    with copying(f"COPY {name} ({listed}) FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


def streamed(sql: str) -> Iterator[tuple[Any, ...]]:
    """The rows, a few thousand at a time, inside a transaction. Statements may run in between."""
    execute("SET LOCAL cursor_tuple_fraction = 1")  # or it is planned for its first rows only
    with connection.chunked_cursor() as cursor:
        cursor.execute(sql)
        for rows in iter(lambda: cursor.fetchmany(_ROWS_AT_ONCE), []):
            yield from rows


def copy_streamed(table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """For rows that come from `streamed`, which cannot fetch during a COPY."""
    for some in batched(rows, _ROWS_AT_ONCE):
        copy_rows(table, columns, some)


@contextmanager
def without_key_checks(*tables: type[models.Model]) -> Iterator[None]:
    """For inserting rows whose foreign keys cannot be wrong. Checking them takes half of a COPY.

    Name each table that gets rows, by a trigger too. The keys are checked as usual unless we are
    a superuser, and all other triggers on inserts are marked to fire always.
    """
    is_off = fetch(_KEY_CHECKS_OFF, [[table._meta.db_table for table in tables]])
    yield
    if is_off:  # after an error, the rollback does this
        execute("SET LOCAL session_replication_role = origin")
