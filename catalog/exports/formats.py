"""The formats that can be written. A new one is a Writer and a line here."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from catalog.errors import QuakebookError
from catalog.exports.csv_table import csv_chunks
from catalog.exports.fdsn_text import FdsnTextWriter
from catalog.exports.geojson import GeojsonWriter
from catalog.exports.hmtk import HmtkWriter
from catalog.exports.parquet import ParquetWriter
from catalog.exports.quakeml import QuakemlWriter
from catalog.exports.usgs_hazard import UsgsHazardWriter
from catalog.exports.writer import Writer

CSV_TYPE, TEXT_TYPE = "text/csv; charset=utf-8", "text/plain; charset=utf-8"

# Writes some rows, in batches.
RowWriter = Callable[[QuerySet[Any], Writer], Iterable[bytes]]


@dataclass(frozen=True)
class ExportFormat:
    name: str
    title: str
    extension: str  # without the first dot
    content_type: str
    writer: Callable[[], Writer] | None  # PostgreSQL writes the CSV itself


EXPORT_FORMATS = {
    each.name: each
    for each in (
        ExportFormat("csv", "CSV", "csv", CSV_TYPE, None),
        ExportFormat("quakeml", "QuakeML 1.2", "xml", "application/xml", QuakemlWriter),
        ExportFormat("geojson", "GeoJSON", "geojson", "application/geo+json", GeojsonWriter),
        ExportFormat("fdsn-text", "FDSN text", "txt", TEXT_TYPE, FdsnTextWriter),
        ExportFormat("hmtk", "OpenQuake HMTK CSV", "hmtk.csv", CSV_TYPE, HmtkWriter),
        ExportFormat("usgs-hazard", "USGS hazard-map catalog", "c2", TEXT_TYPE, UsgsHazardWriter),
        ExportFormat(
            "parquet", "Parquet", "parquet", "application/vnd.apache.parquet", ParquetWriter
        ),
    )
}


class Export:
    """Chunks of bytes, to be read once. After the last, `losses` says what did not fit."""

    def __init__(self, rows: QuerySet[Any], write: RowWriter, writer: Writer | None) -> None:
        self._rows, self._write, self._writer = rows, write, writer

    def __iter__(self) -> Iterator[bytes]:
        if (writer := self._writer) is None:
            yield from csv_chunks(self._rows)
        else:
            yield from writer.whole(self._write(self._rows, writer))

    @property
    def losses(self) -> list[str]:
        return self._writer.losses if self._writer else []


def new_writer(format_name: str) -> Writer | None:
    if format_name not in EXPORT_FORMATS:
        known = ", ".join(EXPORT_FORMATS)
        raise QuakebookError(f"There is no format {format_name!r}. Use one of: {known}.")
    make = EXPORT_FORMATS[format_name].writer
    return make() if make else None
