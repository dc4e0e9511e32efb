"""What we need from PostgreSQL and Django's ORM does not offer."""

from catalog.database.bulk import (
    copy_rows,
    copy_streamed,
    copying,
    fetch_numbers,
    streamed,
    without_key_checks,
)
from catalog.database.locks import Lock, lock_until_commit, session_lock, try_lock_until_commit
from catalog.database.planner import (
    allow_table_scans,
    avoid_table_scans,
    index_probe,
    without_nested_loops,
)
from catalog.database.statements import (
    Parameters,
    as_array,
    execute,
    fetch,
    fetch_value,
    reserve_ids,
    text_array,
)
from catalog.database.transactions import meanwhile, snapshot

__all__ = [
    "Lock",
    "Parameters",
    "allow_table_scans",
    "as_array",
    "avoid_table_scans",
    "copy_rows",
    "copy_streamed",
    "copying",
    "execute",
    "fetch",
    "fetch_numbers",
    "fetch_value",
    "index_probe",
    "lock_until_commit",
    "meanwhile",
    "reserve_ids",
    "session_lock",
    "snapshot",
    "streamed",
    "text_array",
    "try_lock_until_commit",
    "without_key_checks",
    "without_nested_loops",
]
