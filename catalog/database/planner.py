"""Hints for PostgreSQL's planner.

It plans by statistics, and ours are often wrong: a table can grow from nothing to a million rows
within one transaction.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from catalog.database.statements import execute


def index_probe(subquery: str) -> str:
    """The subquery in brackets, run once for each outer row. Write it after LATERAL or EXISTS.

    Without OFFSET 0 the planner may turn it into a join, which reads the whole table.
    """
    return f"({subquery} OFFSET 0)"


def avoid_table_scans() -> None:
    """Makes queries use an index wherever there is one, until the transaction ends."""
    execute("SET LOCAL enable_seqscan = off")


def allow_table_scans() -> None:
    """Ends `avoid_table_scans`, for work that does read most of a table."""
    execute("SET LOCAL enable_seqscan TO DEFAULT")


@contextmanager
def without_nested_loops() -> Iterator[None]:
    """For joining two large sets of rows. A nested loop would compare each row with every other."""
    with transaction.atomic():
        execute("SET LOCAL enable_nestloop = off")
        yield
        execute("SET LOCAL enable_nestloop TO DEFAULT")  # the caller's transaction may go on
