"""The cells of xlsx, xls and ods workbooks, as the text a CSV file would hold."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, NamedTuple
from weakref import WeakKeyDictionary
from zipfile import ZipFile

import orjson

from catalog.errors import FileError
from catalog.formats.io import limits, ods, xlsx
from catalog.formats.io.archives import ARCHIVE_ERRORS
from catalog.formats.io.files import InputFile
from catalog.formats.io.signatures import OLD_OFFICE


class _Sheets(NamedTuple):
    """A workbook copied to disk a row a line, since a table is passed over several times."""

    path: Path
    offsets: dict[str, int]


_SHEETS: WeakKeyDictionary[InputFile, _Sheets] = WeakKeyDictionary()


def sheet_names(file: InputFile) -> list[str]:
    return list(_sheets(file).offsets)


def sheet_rows(file: InputFile, name: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds something, with its number, without the empty cells that end it."""
    sheets = _sheets(file)
    with sheets.path.open("rb") as stream:
        stream.seek(sheets.offsets[name])
        for line in stream:
            if line == b"\n":
                return
            number, *cells = orjson.loads(line)
            yield number, cells


def _sheets(file: InputFile) -> _Sheets:
    if file not in _SHEETS:
        copy = file.cleanup.enter_context(tempfile.NamedTemporaryFile(prefix="quakebook-"))  # noqa: SIM115
        try:
            offsets = _copy(file, copy)
        except (*ARCHIVE_ERRORS, orjson.JSONEncodeError) as error:
            raise FileError(f"the workbook cannot be read: {error}") from None
        if chosen := file.options.sheet:
            if chosen not in offsets:
                raise FileError(f"there is no sheet {chosen!r}, only {', '.join(offsets)}")
            offsets = {chosen: offsets[chosen]}
        if not offsets:
            raise FileError("the document holds no sheet")
        _SHEETS[file] = _Sheets(Path(copy.name), offsets)
    return _SHEETS[file]


def _rows(file: InputFile) -> Iterator[tuple[str, int, dict[int, str]]]:
    with file.binary() as stream:
        is_xls = stream.read(len(OLD_OFFICE)) == OLD_OFFICE
        stream.seek(0)
        if is_xls:
            from catalog.formats.io import xls  # its library is slow to load

            _check_size(file.size_bytes)
            yield from xls.rows(stream.read(), file.options.sheet, file.options.encoding)
            return
        with ZipFile(stream) as archive:
            _check_size(sum(each.file_size for each in archive.filelist))
            rows = xlsx.rows if "xl/workbook.xml" in archive.namelist() else ods.rows
            yield from rows(archive, file.options.sheet)


def _check_size(size_bytes: int) -> None:
    if size_bytes > limits.SPREADSHEET_UNPACKED_BYTES:
        size_gb = limits.SPREADSHEET_UNPACKED_BYTES // 2**30
        raise FileError(f"the workbook unpacks to over {size_gb} GB; save the table as CSV")


def _copy(file: InputFile, copy: IO[bytes]) -> dict[str, int]:
    offsets: dict[str, int] = {}
    count = size = 0
    for sheet, number, filled in _rows(file):
        if sheet not in offsets:
            copy.write(b"\n")
            offsets[sheet] = copy.tell()
        width = max(filled, default=-1) + 1
        if width > limits.COLUMNS:
            width = max((index for index in filled if index < limits.COLUMNS), default=-1) + 1
            file.note(f"Cells beyond column {limits.COLUMNS:,} of sheet {sheet!r} were not read.")
        cells = [filled.get(index, "") for index in range(width)]
        # A repeated row or a shared string can be far larger here than in the archive.
        count, size = count + max(width, 1), size + sum(map(len, cells))
        if count > limits.SPREADSHEET_CELLS or size > limits.SPREADSHEET_UNPACKED_BYTES:
            cause = f"the workbook is past {limits.SPREADSHEET_CELLS:,} cells or their usual size"
            raise FileError(f"{cause}; save the table as CSV", max(number, 1))
        if cells:
            copy.write(orjson.dumps([max(number, 1), *cells]) + b"\n")
    copy.flush()
    return offsets
