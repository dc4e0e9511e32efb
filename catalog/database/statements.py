"""Plain SQL, with lists as arrays."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import orjson
from django.db import connection, models

Parameters = Sequence[Any] | Mapping[str, Any] | None
_NUMBERS = {int, float, bool, type(None)}


@models.Field.register_lookup
@models.ForeignObject.register_lookup
class IsAny(models.Lookup[Any]):
    """`id__any=ids`: one array parameter, where `__in` would prepare thousands."""

    lookup_name = "any"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        column, parameters = self.process_lhs(compiler, connection)
        return f"{column} = ANY(%s)", [*parameters, as_array(list(self.rhs))]


def execute(sql: str, parameters: Parameters = None) -> int:
    with connection.cursor() as cursor:
        cursor.execute(sql, _with_arrays(parameters))
        return int(cursor.rowcount)


def fetch(sql: str, parameters: Parameters = None) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(sql, _with_arrays(parameters))
        return list(cursor.fetchall())


def fetch_value(sql: str, parameters: Parameters = None) -> Any:
    return fetch(sql, parameters)[0][0]


def reserve_ids(model: type[models.Model], count: int) -> list[int]:
    sql = """SELECT ARRAY(SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id')::regclass))
        FROM generate_series(1, %s))"""
    return list(fetch_value(sql, [model._meta.db_table, count]))


def text_array(items: Sequence[str | float]) -> str:
    """For COPY, several times as fast as psycopg's adapter of lists."""
    if not items:
        return "{}"
    texts = list(map(str, items))
    if "\\" in (whole := "".join(texts)) or '"' in whole:
        texts = [text.replace("\\", "\\\\").replace('"', '\\"') for text in texts]
    return '{"' + '","'.join(texts) + '"}'


def _with_arrays(parameters: Parameters) -> Parameters:
    if isinstance(parameters, Mapping):
        return {name: as_array(value) for name, value in parameters.items()}
    return parameters and list(map(as_array, parameters))


def as_array(value: Any) -> Any:
    """A list as PostgreSQL writes it. The SQL must show its type, as it must for an empty list."""
    if type(value) is not list:
        return value
    kinds = set(map(type, value))
    if kinds == {str}:
        return text_array(value)
    if not kinds <= _NUMBERS:
        return value
    with suppress(TypeError):  # more than 64 bits
        written = orjson.dumps(value)  # ten times as fast as repr, but NaN and infinity are null
        if written.count(b"null") == (value.count(None) if type(None) in kinds else 0):
            return f"{{{written[1:-1].decode()}}}"
    return "{" + repr(value)[1:-1].replace("None", "NULL") + "}"
