"""Geometry on a spherical Earth. Unit vectors make 180 degrees and the poles ordinary places."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM = 6371.0
KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180

# (arc / chord)^2 in falling powers of chord^2: three times as fast as an arcsine, and within 12 m
# of it up to the limit.
_ARC_SERIES = (1 / (90 * EARTH_RADIUS_KM**4), 1 / (12 * EARTH_RADIUS_KM**2), 1.0)
_SERIES_LIMIT_KM = 2500.0

Floats = NDArray[np.floating]


def unit_vectors(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Positions in degrees as vectors along a last axis of length 3."""
    phi, lam = np.broadcast_arrays(np.radians(latitude), np.radians(longitude))
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def coordinates(vectors: Floats) -> tuple[Floats, Floats]:
    """Latitude and longitude in degrees."""
    x, y, z = vectors[..., 0], vectors[..., 1], vectors[..., 2]
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def distance_km(first: Floats, second: Floats) -> Floats:
    """Great-circle distance between unit vectors, broadcast against each other."""
    half_chord = np.linalg.norm(first - second, axis=-1) / 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(half_chord, 1.0)))


def km_between(first: tuple[float, float], second: tuple[float, float]) -> float:
    """The haversine distance of two (latitude, longitude). For one pair, NumPy is much slower."""
    lat1, lat2 = math.radians(first[0]), math.radians(second[0])
    across = math.sin(math.radians(first[1] - second[1]) / 2) ** 2
    half_chord = math.sin((lat1 - lat2) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * across
    return math.degrees(2 * math.asin(math.sqrt(min(1.0, max(0.0, half_chord))))) * KM_PER_DEGREE


def centroid(vectors: Floats, weights: Floats) -> Floats:
    """The weighted mean position; the heaviest point where positions cancel round the globe."""
    total = weights @ vectors
    length = np.linalg.norm(total)
    return np.asarray(
        total / length if length > 1e-9 * weights.sum() else vectors[weights.argmax()]
    )


def geometric_median(points_km: Floats, weights: Floats) -> Floats:
    """The point of a plane with the least weighted sum of distances (Weiszfeld's iteration)."""
    median = weights @ points_km / weights.sum()
    for _ in range(60):
        # The 0.1 km keeps the iteration from sticking to a point it lands on.
        pull = weights / np.sqrt(((points_km - median) ** 2).sum(axis=1) + 0.1**2)
        median, previous = pull @ points_km / pull.sum(), median
        if np.abs(median - previous).max() < 1e-3:
            break
    return np.asarray(median)


class LocalMap:
    """The azimuthal equidistant map about a center, in km east and north of it."""

    def __init__(self, center: Floats) -> None:
        self.center = center
        longitude = np.arctan2(center[1], center[0])
        east = np.array([-np.sin(longitude), np.cos(longitude), 0.0])
        self._axes = np.stack([east, np.cross(center, east)])

    def project(self, vectors: Floats) -> Floats:
        across = vectors @ self._axes.T
        azimuth = np.arctan2(across[..., 0], across[..., 1])
        direction = np.stack([np.sin(azimuth), np.cos(azimuth)], axis=-1)
        return np.asarray(direction * distance_km(vectors, self.center)[..., None])

    def unproject(self, points_km: Floats) -> Floats:
        angle = np.linalg.norm(points_km, axis=-1, keepdims=True) / EARTH_RADIUS_KM
        across = points_km / EARTH_RADIUS_KM * np.sinc(angle / np.pi)
        return np.asarray(np.cos(angle) * self.center + across @ self._axes)


class DistanceTable:
    """Squared distances from many trial epicenters to fixed sites, fast and in single precision.

    The squared chords are one matrix product. Vectors are taken from an `origin` among the nodes,
    because from the Earth's center single precision would lose distances under 2 km.
    """

    def __init__(self, sites: Floats, origin: Floats) -> None:
        self._origin = origin
        offsets = (sites - origin) * EARTH_RADIUS_KM
        squares = (offsets**2).sum(axis=1)
        self._sites = np.vstack([-2 * offsets.T, np.ones(len(sites)), squares]).astype(np.float32)
        self._farthest_km = float(np.sqrt(squares.max()))

    def in_blocks(self, nodes: Floats, at_least: int = 1) -> Iterator[tuple[slice, Floats]]:
        """Runs of nodes, each with a table in km^2: a row for a node and a column for a site."""
        offsets = (nodes - self._origin) * EARTH_RADIUS_KM
        squares = (offsets**2).sum(axis=1)
        rows = np.column_stack([offsets, squares, np.ones(len(nodes))]).astype(np.float32)
        within_series = np.sqrt(squares.max()) + self._farthest_km < _SERIES_LIMIT_KM
        for block in blocks(len(nodes), self._sites.shape[1], at_least):
            with np.errstate(invalid="ignore"):  # OpenBLAS now and then flags finite numbers
                chords = rows[block] @ self._sites
            np.abs(chords, out=chords)  # Rounding can go below zero where a node is on a site.
            if within_series:
                arcs = polynomial(chords, _ARC_SERIES)
                arcs *= chords
            else:
                half_angles = np.arcsin(np.minimum(np.sqrt(chords) / (2 * EARTH_RADIUS_KM), 1))
                arcs = (2 * EARTH_RADIUS_KM * half_angles) ** 2
            yield block, arcs


def polynomial(x: Floats, coefficients: Sequence[float]) -> Floats:
    """Like `numpy.polyval`, highest power first, but with one array and in the precision of x."""
    total = x * coefficients[0]
    for coefficient in coefficients[1:-1]:
        total += coefficient
        total *= x
    total += coefficients[-1]
    return total


def blocks(row_count: int, row_length: int, at_least: int = 1) -> list[slice]:
    """Runs of table rows that fit the processor's cache, which also bounds memory."""
    size = max(at_least, 65_536 // max(row_length, 1))
    return [slice(start, start + size) for start in range(0, row_count, size)]
