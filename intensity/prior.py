"""A prior on the epicenter, from where earthquakes have happened and where people live."""

import numpy as np

from intensity.atlas import Atlas, Seismicity
from intensity.methods.grids import StretchedGrid
from intensity.nearby import nth_nearest, pairs_within
from intensity.sphere import EARTH_RADIUS_KM, Floats

# Earthquakes this close in time may be the one being located, or its foreshocks and aftershocks.
YEARS_LEFT_OUT = 5
# About the error of a centroid, and the width of a fault zone.
SMOOTHING_KM = 35.0
# A catalog of decades misses most faults. So every place gets one earthquake in 100 by 100 km.
FLOOR_PER_KM2 = 1e-4
# One town may fail to report, so remoteness is the distance to the third nearest.
TOWNS_NEEDED = 3

_SIZE, _CORE_KM, _REACH_KM = 81, 60.0, 1800.0
_KERNEL_REACH_KM = 6 * SMOOTHING_KM


class EpicenterPrior:
    """Both maps about one earthquake, tabulated once for all the solutions that it needs."""

    def __init__(self, atlas: Atlas, center: Floats, year: int | None) -> None:
        self._grid = grid = StretchedGrid(center, _SIZE, _CORE_KM, _REACH_KM)
        towns = atlas.towns()
        nearby = towns.compress(towns @ center > np.cos(2 * _REACH_KM / EARTH_RADIUS_KM), axis=0)
        chords = nth_nearest(grid.nodes, nearby, TOWNS_NEEDED)
        self._remoteness_km = np.minimum(chords * EARTH_RADIUS_KM, _REACH_KM)
        self._log_rate = np.log1p(
            rate_per_km2(atlas.seismicity(), grid.nodes, year) / FLOOR_PER_KM2
        )

    def at(self, nodes: Floats) -> tuple[Floats, Floats]:
        """The log of the rate of earthquakes over its floor, and the distance to towns in km."""
        place = np.clip(self._grid.row_and_column(nodes), 0, _SIZE - 1.001)
        (row, column), (north, east) = place.astype(int), place % 1
        corners = row * _SIZE + column + np.array([[0], [1], [_SIZE], [_SIZE + 1]])
        shares = np.array(
            [(1 - north) * (1 - east), (1 - north) * east, north * (1 - east), north * east]
        )
        return (
            (self._log_rate[corners] * shares).sum(axis=0),
            (self._remoteness_km[corners] * shares).sum(axis=0),
        )


def rate_per_km2(seismicity: Seismicity, nodes: Floats, year: int | None) -> Floats:
    """The smoothed number of earthquakes, without those within five years of `year`.

    With no year, each place gets the least that any year would give it. So no place gains from
    the earthquake's own sequence, whenever that was.
    """
    years = np.arange(seismicity.years.min(), seismicity.years.max() + 1)
    left_out = years if year is None else np.array([year])
    kept = np.abs(years[:, None] - left_out) > YEARS_LEFT_OUT
    # Scaled to the whole catalog's length, so that the floor means the same for every year.
    shares = kept * len(years) / np.maximum(kept.sum(axis=0), 1)
    rates, reach = np.zeros(len(nodes)), _KERNEL_REACH_KM / EARTH_RADIUS_KM
    for rows, columns, cosines in pairs_within(nodes, seismicity.vectors, reach):
        is_near = cosines >= 1 - reach**2 / 2
        kernel = is_near / (1 + (1 - cosines) * (2 * (EARTH_RADIUS_KM / SMOOTHING_KM) ** 2)) ** 2
        rates[rows] = (kernel @ shares[seismicity.years[columns] - years[0]]).min(axis=1)
    return rates / (np.pi * SMOOTHING_KM**2)
