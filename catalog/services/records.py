"""Writes source records' estimates, and carries a revised edition over to the stored rows."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

from django.db import models

from catalog.database import copy_rows, execute, text_array
from catalog.estimates import Origin, Size
from catalog.formats.records import Record
from catalog.models import Import, OriginEstimate, SizeEstimate, SourceRecord
from catalog.models.estimates import ORIGIN_COLUMNS, SIZE_COLUMNS, origin_to_columns
from catalog.services.imports import fingerprint

RECORD_COLUMNS = ("record_id", "line", "raw", "shared_ids", "event_type", "place", "fingerprint")

# The record's row, its earthquake, and the estimates to add to it.
Additions = tuple[int, int, Sequence[Origin], Sequence[Size]]


class Stored(NamedTuple):
    pk: int
    record_id: str
    earthquake: int
    fingerprint: int
    withdrawn: bool

    def differs_from(self, record_id: str, mark: int) -> bool:
        return self.withdrawn or (self.record_id, self.fingerprint) != (record_id, mark)


class _StoredEstimate(NamedTuple):
    pk: int
    fingerprint: int
    kind: str
    agency: str
    preferred: bool
    withdrawn: bool


def record_fingerprint(record: Record) -> int:
    return fingerprint(record[2:])


def record_to_columns(record: Record, mark: int) -> tuple[object, ...]:
    described = (text_array(record.shared_ids), record.event_type, record.place)
    return *record[:3], *described, mark


def insert_estimates(source_pk: int, additions: Sequence[Additions]) -> None:
    provenance = ("source_id", "record_id", "earthquake_id", "fingerprint")
    origins = (
        (pk, home, origin_to_columns(each)) for pk, home, group, _ in additions for each in group
    )
    sizes = ((pk, home, tuple(each)) for pk, home, _, group in additions for each in group)
    for model, columns, rows in (
        (OriginEstimate, ORIGIN_COLUMNS, origins),
        (SizeEstimate, SIZE_COLUMNS, sizes),
    ):
        copy_rows(
            model,
            (*provenance, *columns),
            ((source_pk, pk, home, fingerprint(values), *values) for pk, home, values in rows),
        )


def revise_records(revised: Sequence[tuple[Record, Stored]], imported: Import) -> None:
    """Updates rows in place, so that exclusions and pins stay on them and history has the rest."""
    _update_rows(
        SourceRecord,
        ("imported_id", "withdrawn", *RECORD_COLUMNS),
        [
            (old.pk, imported.pk, False, *record_to_columns(new, record_fingerprint(new)))
            for new, old in revised
        ],
    )
    origins = _revise(
        OriginEstimate,
        ORIGIN_COLUMNS,
        origin_to_columns,
        {old.pk: new.origins for new, old in revised},
    )
    sizes = _revise(SizeEstimate, SIZE_COLUMNS, tuple, {old.pk: new.sizes for new, old in revised})
    insert_estimates(
        imported.source_id,
        [(old.pk, old.earthquake, origins[old.pk], sizes[old.pk]) for _, old in revised],
    )


def _revise(
    model: type[OriginEstimate] | type[SizeEstimate],
    columns: Sequence[str],
    to_columns: Callable[[Any], tuple[object, ...]],
    editions: dict[int, Any],
) -> dict[int, list[Any]]:
    """Updates and withdraws stored estimates, and returns those that have no stored row yet."""
    stored: dict[int, list[_StoredEstimate]] = defaultdict(list)
    rows = model.objects.filter(record_id__any=list(editions)).order_by("withdrawn", "id")
    for record_pk, *row in rows.values_list("record_id", *_StoredEstimate._fields):
        stored[record_pk].append(_StoredEstimate(*row))
    updates, withdrawn, unmatched = [], [], {}
    for record_pk, estimates in editions.items():
        fresh = [(fingerprint(to_columns(each)), each) for each in estimates]
        old = stored[record_pk]
        for was, (mark, estimate) in _take_pairs(old, fresh):
            # An unchanged estimate is left alone, so a curator's correction of it survives.
            if was.fingerprint != mark or was.withdrawn:
                updates.append((was.pk, mark, False, *to_columns(estimate)))
        withdrawn += [each.pk for each in old if not each.withdrawn]
        unmatched[record_pk] = [estimate for _, estimate in fresh]
    _update_rows(model, ("fingerprint", "withdrawn", *columns), updates)
    model.objects.filter(id__any=withdrawn).update(withdrawn=True)
    return unmatched


def _take_pairs(
    old: list[_StoredEstimate], fresh: list[tuple[int, Any]]
) -> list[tuple[_StoredEstimate, tuple[int, Any]]]:
    """Removes from both lists the estimates that are editions of each other, the surest first."""
    likenesses: tuple[Callable[[int, Any], Hashable], ...] = (
        lambda mark, each: mark,
        lambda mark, each: (each.kind, each.agency),
        lambda mark, each: each.preferred and (each.kind,),
        lambda mark, each: each.preferred,
    )
    pairs = []
    for likeness in likenesses:
        for entry in list(fresh):
            wanted = likeness(*entry)
            was = next(
                (each for each in old if wanted and likeness(each.fingerprint, each) == wanted),
                None,
            )
            if was:
                pairs.append((was, entry))
                old.remove(was)
                fresh.remove(entry)
    return pairs


def _update_rows(
    model: type[models.Model], columns: Sequence[str], rows: Sequence[Sequence[object]]
) -> None:
    """One UPDATE for all `rows`, each of which is an id and then the columns' values."""
    table, listed = model._meta.db_table, ", ".join(f'"{column}"' for column in columns)
    execute(f"CREATE TEMPORARY TABLE edition AS SELECT id, {listed} FROM {table} LIMIT 0")
    copy_rows("edition", ("id", *columns), rows)
    assignments = ", ".join(f'"{column}" = edition."{column}"' for column in columns)
    execute(
        f"UPDATE {table} SET {assignments} FROM edition WHERE {table}.id = edition.id;"
        "DROP TABLE edition"
    )
