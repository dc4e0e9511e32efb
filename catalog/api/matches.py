"""The earthquakes that some filters find, for the API, the public search and `read_catalog`."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from django.db.models import F, OrderBy, QuerySet

from catalog.api.paging import Key, Ordering
from catalog.exports.csv_table import csv_chunks
from catalog.exports.entries import BATCH, Detail
from catalog.exports.writer import Writer
from catalog.queries.lookup.earthquake_lookup import called
from catalog.queries.lookup.few import pinned
from catalog.queries.selection import INCLUDED, check_setting, with_status
from catalog.queries.shocks.lost_clusters import LostCluster, lost_clusters
from catalog.releases.search import terms
from catalog.releases.search.by_words import found_by
from catalog.releases.search.filters import Filters, having_status
from catalog.releases.search.index import NONE, Positions, search_index
from catalog.releases.versions import CatalogVersion, ReleasedCatalog

LARGEST_FIRST = Ordering("mw", descending=True)
MOST_EXAMINED = 1000  # for lost clusters, so that a page costs the same in any catalog

_FEW = 2000


class QueriedMatches:
    """Found by SQL, along the index of the order that is asked for."""

    def __init__(self, version: CatalogVersion, filters: Filters) -> None:
        self.version, self.filters = version, filters
        check_setting(version.rows(), filters.setting)
        self._any_status = version.rows().filter(filters.condition())
        if filters.words:
            self._any_status, _ = called(filters.words.text, self._any_status, version.rows(), _FEW)
        elif filters.areas:
            self._any_status, _ = pinned(self._any_status, version.rows(), _FEW)
        self._rows = self._any_status.filter(with_status(filters.status))

    def keys_after(self, ordering: Ordering, after: Key | None, count: int) -> list[Key]:
        return ordering.keys_after(self._rows, after, count)

    def chunks(self, ordering: Ordering) -> Iterator[bytes]:
        """All of them, as CSV."""
        columns = (ordering.column, "earthquake_id")
        order = (OrderBy(F(each), ordering.descending, nulls_last=True) for each in columns)
        return csv_chunks(self._rows.order_by(*order))

    def lost_clusters(self, among_largest: int | None = None) -> list[LostCluster]:
        if self.filters.status != INCLUDED:
            return []
        return lost_clusters(self.version.rows(), self._any_status, among_largest=among_largest)


class IndexedMatches:
    """Found in a release's search index. It knows them all, and reads only the rows it gives."""

    def __init__(self, version: ReleasedCatalog, filters: Filters) -> None:
        self.version, self.filters = version, filters
        check_setting(version.rows(), filters.setting)
        self.index = search_index(version.release)
        among, self.note = (
            found_by(filters.words, version, self.index) if filters.words else (None, "")
        )
        self.any_status = filters.narrow(self.index, among)
        self.positions = having_status(self.index, self.any_status, filters.status)

    def first(self, ordering: Ordering, count: int, among: Positions | None = None) -> Any:
        """The positions of the first so many, in that order. Unknown values sort last."""
        among = self.positions if among is None else among
        if ordering.column == "time_start":  # the order of the positions themselves
            dated, undated = np.split(among, [self.index.count_dated(among)])
            step = -1 if ordering.descending else 1
            return np.concatenate((dated[::step][:count], undated[::step][:count]))[:count]
        sign = -1 if ordering.descending else 1
        values = sign * self.index[ordering.column].take(among)
        if len(among) > count:
            last = np.partition(values, count - 1)[count - 1]
            if not np.isnan(last):
                leading = np.flatnonzero(values <= last)
                among, values = among[leading], values[leading]
        return among[np.lexsort((sign * self.index["earthquake_id"][among], values))[:count]]

    def keys_after(self, ordering: Ordering, after: Key | None, count: int) -> list[Key]:
        among = self.positions
        if after:
            sign = -1 if ordering.descending else 1
            values = sign * self.index[ordering.column].take(among)
            is_later = sign * self.index["earthquake_id"].take(among) > sign * after[1]
            if after[0] is None:
                among = among[np.isnan(values) & is_later]
            else:
                value = sign * after[0]
                among = among[~(values <= value) | (values == value) & is_later]
        return self.keys_of(ordering, self.first(ordering, count, among))

    def keys_of(self, ordering: Ordering, positions: Any) -> list[Key]:
        values = self.index[ordering.column][positions].tolist()
        numbers = self.index["earthquake_id"][positions].tolist()
        return [(None if math.isnan(v) else v, n) for v, n in zip(values, numbers, strict=True)]

    def chunks(
        self, ordering: Ordering, writer: Writer | None = None, most: int | None = None
    ) -> Iterator[bytes]:
        """All of them, as CSV without a writer. No cursor stays open between two chunks."""
        ordered = self.first(ordering, most or len(self.positions))
        size = BATCH if writer and writer.needs is not Detail.VALUES else 4 * BATCH
        starts = range(0, len(ordered), size)
        batches = (self.rows_at(ordering, ordered[start : start + size]) for start in starts)
        if writer:
            yield from self.version.in_chunks(batches, writer)
        else:
            yield b"".join(csv_chunks(self.version.rows().none()))
            yield from (b"".join(csv_chunks(rows)).partition(b"\n")[2] for rows in batches)

    def rows_at(self, ordering: Ordering, positions: Any) -> QuerySet[Any]:
        return ordering.rows_of(self.version.rows(), self.keys_of(ordering, positions))

    def lost_clusters(self, among_largest: int | None = None) -> list[LostCluster]:
        if self.filters.status != INCLUDED or not len(orphans := self._orphans):
            return []
        largest = self.first(LARGEST_FIRST, among_largest or len(orphans), orphans)
        return lost_clusters(self.version.rows(), self.rows_at(LARGEST_FIRST, largest))

    @cached_property
    def _orphans(self) -> Positions:
        """Those that match and are excluded as dependent, and whose mainshock is not found."""
        if len(self.positions) == len(self.any_status):
            return NONE
        dependent = self.index.where(self.any_status, terms.MAINSHOCK, lambda each: each >= 0)
        if not len(dependent):
            return dependent
        is_found = self.index.mask_of(self.positions)
        return self.index.where(dependent, terms.MAINSHOCK, lambda each: ~is_found[each])


def matches_in(version: CatalogVersion, filters: Filters) -> QueriedMatches | IndexedMatches:
    """Without words or an area, SQL is as quick, and loads nothing into memory."""
    if isinstance(version, ReleasedCatalog) and (filters.words or filters.areas):
        return IndexedMatches(version, filters)
    return QueriedMatches(version, filters)
