"""The catalog as CSV, written by PostgreSQL itself: no row passes through Python."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db.models import F, Func, QuerySet, TextField, Value
from django.db.models.functions import Cast, Concat, NullIf

from catalog.database import copying
from catalog.exports.points import PointEntry
from catalog.models.earthquakes import ID_PREFIX

# Programs read these by name: add at the end, and never rename or remove one.
CSV_COLUMNS = (
    *("id", "label", "year", "month", "day", "hour", "minute", "second", "calendar"),
    *("latitude", "longitude", "depth_km", "mw", "mw_sigma", "mw_basis"),
    *("time_source", "epicenter_source", "depth_source", "mw_source", "mw_relations"),
    *("sigma_source", "catalogs", "region", "crust_type", "mmax_zone", "boundary_distance_km"),
    *("place", "exclusion_reason", "exclusion_note", "warnings", "source_records"),
    *("n_star", "dependence", "mainshock", "tectonic_setting"),
)
POINT_COLUMNS = tuple(PointEntry.__annotations__)
# Text from files and curators. Source codes cannot start a formula, and numbers stay numbers.
_FREE_TEXT = {
    "label",
    "mw_basis",
    "mw_relations",
    "region",
    "mmax_zone",
    "place",
    "exclusion_reason",
    "exclusion_note",
    "warnings",
    "written",
    "quality",
}
_LISTS = {"catalogs": ("sources", "+"), "warnings": ("warnings", "; ")}
_CHUNK_BYTES = 2**16


class _NeverAFormula(Func):
    """Puts an apostrophe before a text that starts with a tab, a line break or one of + - = @ '."""

    template = (
        "CASE WHEN ascii(%(expressions)s) IN (9, 10, 13, 39, 43, 45, 61, 64) "
        "THEN '''' || %(expressions)s ELSE NULLIF(%(expressions)s, '') END"
    )
    output_field = TextField()


def csv_chunks(rows: QuerySet[Any], columns: Sequence[str] = CSV_COLUMNS) -> Iterator[bytes]:
    """`rows` are solutions with a `label`, a release's copies of them, or intensity points."""
    yield (",".join(columns) + "\n").encode()
    selected = rows.values_list(*(_column(name, rows) for name in columns))
    try:
        sql, parameters = selected.query.sql_with_params()
    except EmptyResultSet:
        return
    buffer = bytearray()
    with copying(f"COPY ({sql}) TO STDOUT (FORMAT csv)", parameters) as copy:
        for line in copy:
            buffer += line
            if len(buffer) > _CHUNK_BYTES:
                yield bytes(buffer)
                buffer.clear()
    yield bytes(buffer)


def _column(name: str, rows: QuerySet[Any]) -> Any:
    if name in ("id", "earthquake"):
        return Concat(
            Value(ID_PREFIX), Cast("earthquake_id", TextField()), output_field=TextField()
        )
    value: Any = F(name)
    if name in _LISTS:
        field, separator = _LISTS[name]
        template = f"array_to_string(%(expressions)s, '{separator}')"
        value = Func(field, template=template, output_field=TextField())
    else:
        kind = rows.all().query.resolve_ref(name).output_field.get_internal_type()
        if kind == "BooleanField":
            return Cast(value, TextField())
        if kind not in ("CharField", "TextField"):
            return value
    # An empty text would be written as "", which some readers take for a value.
    return (
        _NeverAFormula(value)
        if name in _FREE_TEXT
        else NullIf(value, Value(""), output_field=TextField())
    )
