"""Finds and scores the pairs of records that could be one earthquake."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.estimates import Origin, Size
from catalog.rules.policy import Matching
from catalog.times import DAY_S
from conversions import Measure, SizeError, default_relation, standardize
from conversions.measures import ALREADY_MW, UNITS
from intensity.sphere import distance_km, unit_vectors

Floats = NDArray[np.float64]
Indexes = NDArray[np.intp]

_PAIRS_AT_ONCE = 500_000
# Added to a score, for ranking only, by the span of the vaguer time: closeness in time says
# less about such a pair, so the precise records choose first.
_SPANS_S = (60, 3600, DAY_S, 31 * DAY_S)
_VAGUENESS = np.array([0.0, 0.1, 0.2, 0.4, 0.6])
_NO_PLACE_SCORE = 0.5
_NO_SIZE_SCORE = 0.15


class Account(NamedTuple):
    """A record, or an origin typed in by a curator, reduced to what matching compares."""

    name: str  # "CODE:record id"; it orders ties, so that the order of imports cannot
    source: str  # empty where it does not stop its source's other records from joining
    origin: Origin
    magnitude: float | None = None
    ids: tuple[str, ...] = ()  # its own and those it shares
    earthquake: int | None = None
    curated: bool = False  # a curator has decided on its earthquake, which holds it together


class Pair(NamedTuple):
    rank: float  # the score, plus the vagueness of the times
    first: int
    second: int
    score: float  # 0 is the same time, place and size; 1 is the edge of the window
    joinable: bool
    date_only: bool
    seconds: float
    km: float  # NaN when one has no epicenter


def id_key(shared_id: str) -> str:
    authority, _, own = shared_id.partition(":")
    return f"{authority.strip().lower()}:{own.strip()}"


def rough_magnitude(size: Size) -> float | None:
    """Good enough to tell a mainshock from its neighbour, whatever the policy's relations."""
    is_magnitude = size.kind not in UNITS and size.kind not in (Measure.IMAX, "I0")
    if size.value is None or is_magnitude or size.unit == ALREADY_MW:
        return size.value
    try:
        kind, value, _ = standardize(size.kind, size.value, None, size.unit)
        return default_relation(kind).convert(value).mw
    except SizeError:
        return None


def pairs_by_id(accounts: Sequence[Account]) -> set[tuple[int, int]]:
    holders = defaultdict(list)
    for index, account in enumerate(accounts):
        for key in set(account.ids):
            holders[key].append(index)
    return {pair for indexes in holders.values() for pair in combinations(indexes, 2)}


def time_reaches(
    accounts: Sequence[Account], rules: Matching, *, vague: bool
) -> tuple[list[float], list[float]]:
    """The ends of disjoint spans in which every possible partner's time begins.

    Partners timed to the minute and vaguer ones are sought apart: the latter reach far wider.
    """
    table = _Table(accounts, rules)
    era_reach_s = np.array([era.review_time_s for era in rules.eras])
    # A partner over the turn of a year can belong to a wider era.
    reach_s = np.maximum.reduce(
        [table.review_time_s, *(era_reach_s[_era_numbers(table.year + y, rules)] for y in (-1, 1))]
    )
    if vague:
        reach_s = np.maximum(reach_s, rules.date_only.review_time_s)
    longest_partner_s = 366 * DAY_S if vague else 60
    starts = np.sort(table.start - reach_s - longest_partner_s)
    ends = np.sort(table.end + reach_s)
    gaps = np.flatnonzero(starts[1:] > ends[:-1])
    return [*starts[:1].tolist(), *starts[gaps + 1].tolist()], [
        *ends[gaps].tolist(),
        *ends[-1:].tolist(),
    ]


def scored_pairs(accounts: Sequence[Account], rules: Matching) -> list[Pair]:
    """Every pair from different sources that lies within the review limits."""
    table = _Table(accounts, rules)
    return [pair for first, second in table.overlapping() for pair in table.scored(first, second)]


def _era_numbers(years: Floats, rules: Matching) -> Indexes:
    return np.searchsorted([era.from_year or 0 for era in rules.eras[1:]], years, side="right")


class _Table:
    """The dated accounts as columns."""

    def __init__(self, accounts: Sequence[Account], rules: Matching) -> None:
        self.rules = rules
        sources: dict[str, int] = {}
        rows = [
            (
                index,
                sources.setdefault(account.source, len(sources)) if account.source else -1 - index,
                time.year,
                *time.span(),
                account.origin.latitude,
                account.origin.longitude,
                account.origin.horizontal_error_km or 0.0,
                account.magnitude,
            )
            for index, account in enumerate(accounts)
            if (time := account.origin.time)
        ]
        columns = np.array(rows, dtype=float).reshape(-1, 9).T
        self.index = columns[0].astype(np.intp)
        self.source, self.year, self.start, self.end = columns[1:5]
        latitude, longitude, error_km, self.magnitude = columns[5:]
        self.place = unit_vectors(latitude, longitude)
        self.span = self.end - self.start
        limits = np.array(
            [
                (each.time_s, each.distance_km, each.review_time_s, each.review_distance_km)
                for each in (*rules.eras, rules.date_only)
            ]
        )
        own = limits[_era_numbers(self.year, rules)]
        date_only = self.span >= DAY_S
        own[date_only] = np.maximum(own[date_only], limits[-1])
        self.time_s, window_km, self.review_time_s, review_km = own.T
        self.window_km = np.minimum(np.hypot(window_km, 2 * error_km), review_km)
        self.review_km = review_km

    def overlapping(self) -> Iterator[tuple[Indexes, Indexes]]:
        """Pairs whose widened times overlap, a bounded number at a time."""
        earliest = self.start - self.review_time_s
        order = np.argsort(earliest, kind="stable")
        last = np.searchsorted(earliest[order], (self.end + self.review_time_s)[order], "right")
        counts = last - np.arange(len(order)) - 1
        pieces = math.ceil(counts.sum() / _PAIRS_AT_ONCE)
        cuts = np.searchsorted(np.cumsum(counts), np.arange(1, pieces) * _PAIRS_AT_ONCE)
        for positions in np.split(np.arange(len(order)), cuts):
            each = counts[positions]
            first = np.repeat(positions, each)
            second = first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(each) - each, each)
            first, second = order[first], order[second]
            differ = self.source[first] != self.source[second]
            yield first[differ], second[differ]

    def scored(self, a: Indexes, b: Indexes) -> Iterator[Pair]:
        def wider(column: Floats) -> Floats:
            return np.maximum(column[a], column[b])

        # How far the finer time reaches outside the vaguer: 1820 and 1821 are a year apart.
        overlap = np.minimum(self.end[a], self.end[b]) - wider(self.start)
        seconds = np.maximum(np.minimum(self.span[a], self.span[b]) - overlap, 0)
        km = distance_km(self.place[a], self.place[b])
        no_place, span = np.isnan(km), wider(self.span)
        # Without a place, a whole month or year would pair with everything in it.
        same_span = (self.span[a] == self.span[b]) & (seconds == 0)
        placeless = no_place & (((span <= DAY_S) & (seconds <= wider(self.time_s))) | same_span)
        near = (seconds <= wider(self.review_time_s)) & ((km <= wider(self.review_km)) | placeless)
        size = np.abs(self.magnitude[a] - self.magnitude[b]) / self.rules.magnitude_difference
        score = np.sqrt(
            (seconds / wider(self.time_s)) ** 2
            + np.where(no_place, _NO_PLACE_SCORE, km / wider(self.window_km)) ** 2
            + np.nan_to_num(size, nan=_NO_SIZE_SCORE) ** 2
        ).round(9)
        joinable = (score <= 1) & ~(no_place & (span > 60))
        rank = score + _VAGUENESS[np.searchsorted(_SPANS_S, span)]
        columns = (rank, self.index[a], self.index[b], score, joinable, span >= DAY_S, seconds, km)
        return map(Pair._make, zip(*(column[near].tolist() for column in columns), strict=True))
