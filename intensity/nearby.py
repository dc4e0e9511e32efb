"""Finds the sites near each of many nodes. All are unit vectors, and distances are chords.

SciPy's k-d tree does the same, but loading it takes as long as half of the command `locate`.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from intensity.sphere import Floats

Indexes = NDArray[np.intp]
# Which sites, given as columns, can matter to a node that lies within a radius of a point.
_Filter = Callable[[Floats, Floats, float], NDArray[np.bool_]]

_PAIRS_AT_ONCE = 100_000
_ROUNDING = 1e-7


def nth_nearest(nodes: Floats, sites: Floats, n: int) -> Floats:
    """Each node's distance to its n-th nearest site. It is infinite if there are fewer."""
    if len(sites) < n:
        return np.full(len(nodes), np.inf)

    def may_be_nearest(vectors: Floats, middle: Floats, radius: float) -> NDArray[np.bool_]:
        # A site's cosine gains on a rival's by at most their distance times the move of the node.
        cosines = middle @ vectors
        rivals = [_take_largest(cosines) for _ in range(n)]
        behind = middle @ vectors[:, rivals[-1]] - cosines
        least_cosine = (vectors.take(rivals, axis=1).T @ vectors).min(axis=0)
        is_kept = behind * behind <= (1 + _ROUNDING**2 - least_cosine) * (2 * radius**2)
        is_kept[rivals] = True
        return np.asarray(is_kept)

    found = np.empty(len(nodes))
    for rows, _, cosines in _tables(nodes, sites, may_be_nearest):
        each_row = np.arange(len(rows))
        for _ in range(n - 1):
            cosines[each_row, cosines.argmax(axis=1)] = -np.inf
        found[rows] = cosines[each_row, cosines.argmax(axis=1)]
    return np.asarray(np.sqrt(np.abs(2 - 2 * found)))


def pairs_within(
    nodes: Floats, sites: Floats, reach: float
) -> Iterator[tuple[Indexes, Indexes, Floats]]:
    """Groups of nodes and of sites, with a table of their cosines. They hold all such pairs."""

    def may_be_within(vectors: Floats, middle: Floats, radius: float) -> NDArray[np.bool_]:
        return np.asarray(middle @ vectors >= 1 - (reach + radius) ** 2 / 2)

    return _tables(nodes, sites, may_be_within)


def _tables(
    nodes: Floats, sites: Floats, matter: _Filter
) -> Iterator[tuple[Indexes, Indexes, Floats]]:
    """Groups of nodes, each with the sites that matter to it and a table of their cosines."""
    groups = [(np.arange(len(nodes)), np.arange(len(sites)), np.ascontiguousarray(sites.T))]
    while groups:
        rows, columns, vectors = groups.pop()
        own = nodes.take(rows, axis=0)
        first = own[(own @ own[0]).argmin()]
        second = own[(own @ first).argmin()]
        middle = first + second
        length = math.hypot(*middle.tolist())
        middle = middle / length if length > _ROUNDING else first
        radius = math.sqrt(abs(2 - 2 * (own @ middle).min())) + _ROUNDING
        kept = matter(vectors, middle, radius).nonzero()[0]
        columns, vectors = columns.take(kept), vectors.take(kept, axis=1)
        if len(rows) * len(columns) > _PAIRS_AT_ONCE and first @ second < 1 - _ROUNDING:
            side = own @ (second - first) > 0
            groups += (rows[side], columns, vectors), (rows[~side], columns, vectors)
        elif len(columns):
            yield rows, columns, own @ vectors


def _take_largest(values: Floats) -> int:
    index = int(values.argmax())
    values[index] = -np.inf
    return index
