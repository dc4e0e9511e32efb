"""Reads the files in `data`, which `tools/derive_geography.py` writes.

Each is a zip archive of NumPy arrays and tab-separated tables.
"""

import io
import zipfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

FOLDER = Path(__file__).parent / "data"
CELLS_PER_DEGREE = 100
ROWS, COLUMNS = 180 * CELLS_PER_DEGREE, 360 * CELLS_PER_DEGREE
STEPS_PER_DEGREE = 1000  # positions are stored as whole steps

Floats = NDArray[np.float64]


def read_array(archive: str, name: str) -> NDArray[Any]:
    return np.asarray(np.load(io.BytesIO(_opened(archive).read(f"{name}.npy"))))


def read_rows(archive: str, name: str) -> list[bytes]:
    """A table's rows, not yet split or decoded."""
    return _opened(archive).read(f"{name}.tsv").split(b"\n")


def read_table(archive: str, name: str) -> list[list[str]]:
    return [row.decode().split("\t") for row in read_rows(archive, name)]


def read_degrees(archive: str, name: str) -> Floats:
    """Coordinates that are stored as the change from each to the next, which compresses well."""
    return np.asarray(read_array(archive, name).cumsum(axis=0) / STEPS_PER_DEGREE)


def read_lines(archive: str) -> list[Floats]:
    """Each line's corners, as rows of longitude and latitude."""
    return np.split(read_degrees(archive, "corners"), read_array(archive, "line_ends")[:-1])


def read_only(arrays: Iterable[NDArray[Any]]) -> None:
    """Protects cached arrays, which every caller shares."""
    for array in arrays:
        array.flags.writeable = False


def checked_degrees(latitude: ArrayLike, longitude: ArrayLike) -> tuple[Floats, Floats]:
    """The positions as arrays of one shape, with longitudes from -180 up to but not 180."""
    north, east = np.broadcast_arrays(np.asarray(latitude, float), np.asarray(longitude, float))
    if not ((np.abs(north) <= 90) & np.isfinite(east)).all():
        raise ValueError("A latitude must be from -90 to 90, and a longitude must be a number.")
    return north, np.where((east < -180) | (east >= 180), (east + 180) % 360 - 180, east)


def cell_values(archive: str, latitude: ArrayLike, longitude: ArrayLike) -> NDArray[np.uint8]:
    """The values at these positions of a world map with cells of 0.01 degree."""
    north, east = checked_degrees(latitude, longitude)
    row = np.minimum(((north + 90) * CELLS_PER_DEGREE).astype(np.int32), ROWS - 1)
    column = ((east + 180) * CELLS_PER_DEGREE).astype(np.int32) % COLUMNS
    ends, values = _runs(archive)
    cells = (row * COLUMNS + column).ravel()
    order, found = cells.argsort(), np.empty(len(cells), values.dtype)
    found[order] = values[ends.searchsorted(cells[order], side="right")]  # in order, for the cache
    return found.reshape(row.shape)


@cache
def _opened(archive: str) -> zipfile.ZipFile:
    """Held in memory, because forked workers would share an open file's position."""
    return zipfile.ZipFile(io.BytesIO((FOLDER / f"{archive}.zip").read_bytes()))


@cache
def _runs(archive: str) -> tuple[NDArray[np.int32], NDArray[np.uint8]]:
    """A map is stored as runs of equal cells, from west to east and then from south to north."""
    ends = read_array(archive, "run_lengths").cumsum(dtype=np.int32)
    return ends, read_array(archive, "run_values")
