"""Felt reports that are pasted from a spreadsheet or a list, with or without their headings.

Cells stay as text: the curator sees them in the grid, and corrects them before saving.
"""

import csv
import io
import re
from typing import NamedTuple

from catalog.errors import QuakebookError
from catalog.formats.intensities import samples
from catalog.formats.intensities.headings import (
    NOT_AT_SITE,
    OF_EARTHQUAKE,
    field_named,
    is_negative,
    scale_in,
)
from catalog.formats.intensities.samples import Column

MOST_ROWS = 5000

_FIELDS = ("place", "state", "latitude", "longitude", "intensity", "scale", "responses", "quality")
_MOST_COLUMNS = 100
_LAST_WORD = re.compile(r"(.*[^\s:])[\s:]+(\S+)")
_HALF_DEGREE = re.compile(r"[^,]+\s\d\d?,[05]\s*")  # "Lyon 6,5"


class PastedRow(NamedTuple):
    place: str
    latitude: str
    longitude: str
    written: str
    scale: str
    responses: str
    quality: str


def read_pasted(text: str) -> tuple[list[PastedRow], str]:
    """The rows, and a sentence on how their columns were understood."""
    rows = _split(text)
    if not rows:
        raise QuakebookError("There are no rows in what you pasted.")
    if len(rows) > MOST_ROWS:
        raise QuakebookError(f"Paste up to {MOST_ROWS:,} rows at a time, or import a file.")
    width = min(max(map(len, rows)), _MOST_COLUMNS)
    has_header = any(map(field_named, rows[0])) and not any(map(_is_value, rows[0]))
    headings = (rows.pop(0) if has_header else []) + [""] * width
    columns = samples.columns_from(headings[:width], rows)
    chosen = _by_headings(columns)
    chosen |= _by_values([each for each in columns if each not in chosen.values()], chosen)
    if not {"place", "latitude"} & set(chosen):
        raise QuakebookError("No place names or coordinates were found in what you pasted.")
    cells = {name: chosen[name].cells if name in chosen else [""] * len(rows) for name in _FIELDS}
    for axis in {"latitude", "longitude"} & set(chosen):
        if is_negative(chosen[axis].heading):
            cells[axis] = [
                f"-{cell}" if samples.is_number(cell) and cell[0].isdigit() else cell
                for cell in cells[axis]
            ]
    scale = scale_in(chosen["intensity"].heading) if "intensity" in chosen else None
    found = [
        PastedRow(
            ", ".join(filter(None, (place, state))), north, east, written, own or scale or "", *rest
        )
        for place, state, north, east, written, own, *rest in zip(*cells.values(), strict=True)
    ]
    return found, _in_words(columns, chosen)


def _split(text: str) -> list[list[str]]:
    lines = [line for line in text.splitlines() if line.strip()]
    for delimiter in "\t;|,":
        divided = [line for line in lines if delimiter in line]
        if not divided or (delimiter == "," and all(map(_HALF_DEGREE.fullmatch, divided))):
            continue
        try:
            rows = list(csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter))
        except csv.Error as error:
            raise QuakebookError(f"What you pasted is not a table: {error}.") from None
        # The comma of "Cairo, Illinois" divides no columns.
        if delimiter != "," or any(_is_value(cell) for row in rows for cell in row[1:]):
            return rows if delimiter != "," else _names_rejoined(rows)
    return [_without_delimiter(line.strip()) for line in lines]


def _names_rejoined(rows: list[list[str]]) -> list[list[str]]:
    """A row that is longer than the others has a comma in its name."""
    width = min((len(row) for row in rows if len(row) > 1), default=1)
    is_named = [len(row) > width and not any(map(_is_value, row[:2])) for row in rows]
    return [
        [f"{row[0]},{row[1]}", *row[2:]] if named else row
        for row, named in zip(rows, is_named, strict=True)
    ]


def _without_delimiter(line: str) -> list[str]:
    """Divides "Saint Etienne VI" at its last word, if that is an intensity."""
    found = _LAST_WORD.fullmatch(line) if len(line) < 200 else None
    return list(found.groups()) if found and samples.as_intensity(found[2]) else [line]


def _is_value(cell: str) -> bool:
    cell = cell.strip()
    return samples.is_number(cell) or bool(
        len(cell) > 0 and cell != "I" and samples.as_intensity(cell)
    )


def _by_headings(columns: list[Column]) -> dict[str, Column]:
    chosen: dict[str, Column] = {}
    for column in columns:
        field = field_named(column.heading)
        is_other = column.words & (NOT_AT_SITE if field == "intensity" else OF_EARTHQUAKE)
        if field and field in _FIELDS and not is_other:
            chosen.setdefault(field, column)
    return chosen


def _by_values(columns: list[Column], chosen: dict[str, Column]) -> dict[str, Column]:
    columns = [each for each in columns if each.distinct and not field_named(each.heading)]
    found = {}
    pair = [each for each in columns if each.mostly(samples.looks_like_coordinate)]
    if len(pair) == 2 and "latitude" not in chosen:
        sizes = (abs(samples.as_coordinate(cell, "longitude") or 0) for cell in pair[0].distinct)
        found["latitude"], found["longitude"] = pair[::-1] if max(sizes) > 90 else pair
    columns = [each for each in columns if each not in found.values()]
    values = [each for each in columns if each.mostly(samples.as_intensity)]
    if len(values) > 1:  # row numbers look like intensities too
        values = [each for each in values if not _counts_rows(each)]
    if len(values) > 1 and "intensity" not in chosen:
        raise QuakebookError(
            f"More than one column could be the intensity: {samples.listed(values)}. Paste the "
            "rows with their headings, or without the other columns."
        )
    names = [
        c
        for c in columns
        if c not in values and not c.mostly(lambda t: t[0].isdigit() or samples.is_number(t))
    ]
    for field, candidates in (("intensity", values), ("place", names)):
        if candidates and field not in chosen:
            found[field] = candidates[0]
    return found


def _counts_rows(column: Column) -> bool:
    return column.cells == [str(number) for number in range(1, len(column.cells) + 1)]


def _in_words(columns: list[Column], chosen: dict[str, Column]) -> str:
    fields = {column: field for field, column in chosen.items()}
    said = [fields.get(column, "left out") for column in columns if column.distinct]
    return f"The columns were read as: {', '.join(said)}."
