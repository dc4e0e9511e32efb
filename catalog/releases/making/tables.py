"""Fills a release's tables."""

import io
import struct
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from django.db import connection

from catalog.database import copying, execute, index_probe
from catalog.errors import QuakebookError
from catalog.exports.entries import BATCH, COLUMNS
from catalog.exports.points import STORED_POINT_COLUMNS
from catalog.models import Release, ReleasedEarthquake, ReleasedReference
from catalog.releases.versions import WorkingCatalog

_STORED = (
    *("release_id", "earthquake_id", "label", "updated_at", *COLUMNS, "time_start", "time_end"),
    *("event_type", "magnitude_types", "magnitude_values", "digest", "document", "search_words"),
)
_LISTED = [f'"{name}"' for name in _STORED]
_SEARCHED = (
    "release_id, earthquake_id, time_start, latitude, longitude, depth_km, mw, region, sources, "
    "exclusion_reason, event_type, updated_at"
)
_ONE_ROW = """SELECT * FROM catalog_releasedearthquake
    WHERE release_id = %s AND earthquake_id = wanted.id"""
_TYPES = {
    "BigIntegerField": "int8",
    "IntegerField": "int4",
    "SmallIntegerField": "int2",
    "FloatField": "float8",
    "DateTimeField": "timestamptz",
    "CharField": "text",
    "TextField": "text",
    "BinaryField": "bytea",
    "ArrayField": "bytea",  # we encode these ourselves, several times as fast as psycopg
}
_TEXT_LISTS = [_STORED.index(name) for name in ("sources", "warnings", "magnitude_types")]
_NUMBER_LIST = _STORED.index("magnitude_values")
_TEXT_OID, _FLOAT8_OID = 25, 701


def encoded_rows(rows: Iterable[Sequence[Any]]) -> bytes:
    """Released earthquakes in COPY's binary format, so that another process can store them."""
    from psycopg import Copy
    from psycopg.copy import FileWriter

    fields: Iterable[Any] = map(ReleasedEarthquake._meta.get_field, _STORED)
    encoded = io.BytesIO()
    with (
        connection.cursor() as cursor,
        Copy(cursor.cursor, binary=True, writer=FileWriter(encoded)) as copy,
    ):
        copy.set_types([_TYPES[each.get_internal_type()] for each in fields])
        for row in map(list, rows):
            for column in _TEXT_LISTS:
                row[column] = _text_array(tuple(row[column]))
            numbers = [struct.pack(">d", each) for each in row[_NUMBER_LIST]]
            row[_NUMBER_LIST] = _array(_FLOAT8_OID, numbers)
            copy.write_row(row)
    return encoded.getvalue()


def store_rows(encoded: bytes) -> None:
    sql = f"COPY catalog_releasedearthquake ({', '.join(_LISTED)}) FROM STDIN (FORMAT binary)"
    with copying(sql) as copy:
        copy.write(encoded)


def copy_earlier_rows(release: Release, earlier: Release, ids: Sequence[int]) -> int:
    """In order of time, the order in which they are read."""
    count = execute(
        f"""INSERT INTO catalog_releasedearthquake ({", ".join(_LISTED)})
        SELECT %s, {", ".join(_LISTED[1:])} FROM unnest(%s::bigint[]) wanted (id),
        LATERAL {index_probe(_ONE_ROW)} found""",
        [release.pk, list(ids), earlier.pk],
    )
    if count != len(ids):
        raise QuakebookError(
            f"Release {earlier} has lost rows in the database: see “quakebook verify {earlier}”. "
            "Restore it from a backup, or withdraw it."
        )
    return count


def analyze_earthquakes(count: int) -> None:
    """From a fifth of the rows. PostgreSQL's usual sample is all of a small release."""
    execute(f"SET LOCAL default_statistics_target = {min(max(count // 1500, 10), 100)}")
    execute(f"ANALYZE catalog_releasedearthquake ({_SEARCHED})")
    execute("SET LOCAL default_statistics_target TO DEFAULT")


def fill_points_and_redirects(release: Release) -> None:
    working = WorkingCatalog()
    columns = ("earthquake_id", *STORED_POINT_COLUMNS)
    points = working.points().order_by("earthquake_id", "point_id")
    release.point_count = _insert("catalog_releasedpoint", release, points, columns)
    pair = ("earthquake_id", "merged_into_id")
    _insert("catalog_releasedredirect", release, working.redirects(), pair)


def fill_references(release: Release) -> None:
    ReleasedReference.objects.bulk_create(
        (
            ReleasedReference(release_id=release.pk, reference_id=each["id"], document=each)
            for each in WorkingCatalog().references()
        ),
        BATCH,
    )


def _insert(table: str, release: Release, rows: Any, columns: Sequence[str]) -> int:
    sql, parameters = rows.values_list(*columns).query.sql_with_params()
    count = execute(
        f"INSERT INTO {table} (release_id, {', '.join(columns)}) SELECT %s, * FROM ({sql}) rows",
        [release.pk, *parameters],
    )
    execute(f"ANALYZE {table} (release_id, earthquake_id)")
    return count


@lru_cache(1024)
def _text_array(texts: tuple[str, ...]) -> bytes:
    return _array(_TEXT_OID, [each.encode() for each in texts])


def _array(element_type: int, elements: Sequence[bytes]) -> bytes:
    """The count of dimensions, a flag for nulls, the type, the length and the first index."""
    head = struct.pack(">5i", 1, 0, element_type, len(elements), 1)
    return head + b"".join([struct.pack(">i", len(each)) + each for each in elements])
