"""SciPy's k-d tree gives the expected values."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from catalog.geography.atlas import ATLAS
from intensity.methods.grids import StretchedGrid
from intensity.nearby import nth_nearest, pairs_within
from intensity.sphere import EARTH_RADIUS_KM, unit_vectors

A_METRE = 0.001 / EARTH_RADIUS_KM
PLACES = {"Milan": (45, 9), "Tokyo": (36, 140), "Fiji": (-18, 180), "the pole": (90, 0)}


def nodes_around(place):
    return StretchedGrid(unit_vectors(*PLACES[place]), 81, 60.0, 1800.0).nodes


@pytest.mark.parametrize("place", PLACES)
def test_the_third_nearest_town(place):
    nodes, towns = nodes_around(place), ATLAS.towns()
    expected = KDTree(towns).query(nodes, [3])[0][:, 0]
    assert np.abs(nth_nearest(nodes, towns, 3) - expected).max() < A_METRE


@pytest.mark.parametrize("place", PLACES)
def test_every_pair_within_reach_is_in_exactly_one_table(place):
    nodes, sites, reach = nodes_around(place), ATLAS.seismicity().vectors, 210 / EARTH_RADIUS_KM
    counts = np.zeros(len(nodes), int)
    for rows, _, cosines in pairs_within(nodes, sites, reach):
        counts[rows] += (cosines >= 1 - reach**2 / 2).sum(axis=1)
    assert (counts == KDTree(sites).query_ball_point(nodes, reach, return_length=True)).all()


@pytest.mark.parametrize("seed", range(5))
def test_nodes_around_the_globe_and_sites_that_coincide(seed):
    random = np.random.default_rng(seed)
    nodes, sites = (unit_vectors(*random.integers(-9, 10, (2, 900)) * [[10], [20]]) for _ in "12")
    expected = KDTree(sites).query(nodes, [3])[0][:, 0]
    assert np.abs(nth_nearest(nodes, sites, 3) - expected).max() < A_METRE


def test_all_at_one_place():
    same = unit_vectors(np.full(500, 10.0), 20.0)
    assert nth_nearest(same, same, 3).max() < A_METRE


def test_too_few_sites():
    assert np.isinf(nth_nearest(nodes_around("Fiji"), ATLAS.towns()[:2], 3)).all()
    assert list(pairs_within(nodes_around("Fiji"), np.empty((0, 3)), 0.1)) == []
