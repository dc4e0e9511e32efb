"""Sorts the events of both sides into those in common, missing and extra, each with its cause."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catalog.comparison.coverage import Coverage, DependentsInFile, dependents_in_file
from catalog.comparison.events import Event, EventColumns, Indexes, Mask, seconds_apart
from catalog.comparison.pairing import Pairing, pair_events
from catalog.rules.reasons import DEPENDENT_REASONS
from intensity.sphere import km_between

COMMON, MISSING, EXTRA = "common", "missing", "extra"
# Causes. The others are "excluded:REASON", and the ranges of `coverage` after "beyond:".
DEPENDENT, NOT_SELECTED, NO_PARTNER = "dependent", "not-selected", "no-partner"
EXCLUDED, BEYOND = "excluded:", "beyond:"

_SECOND_CHOICE = ("duplicate", "withdrawn")


class Outcome(NamedTuple):
    """A missing event is the file's. It has `ours` if we hold it but do not count it."""

    kind: str
    ours: Event | None
    theirs: Event | None
    cause: str = ""
    is_covered: bool = True  # it lies in the period, area and magnitudes of the other side
    is_doubtful: bool = False  # another pairing fits nearly as well

    @property
    def event(self) -> Event:
        """The event that is counted."""
        counted = self.theirs if self.kind == MISSING else self.ours
        assert counted
        return counted

    @property
    def magnitude_difference(self) -> float | None:
        """This and the other differences are the catalog's value minus the file's."""
        if self.ours and self.theirs:
            return _difference(self.ours.magnitude, self.theirs.magnitude)
        return None

    @property
    def mw_difference(self) -> float | None:
        return self.magnitude_difference if self.theirs and self.theirs.mw is not None else None

    @property
    def depth_difference_km(self) -> float | None:
        if self.ours and self.theirs:
            return _difference(self.ours.depth_km, self.theirs.depth_km)
        return None

    @property
    def distance_km(self) -> float | None:
        if self.ours and self.theirs and self.ours.position and self.theirs.position:
            return round(km_between(self.ours.position, self.theirs.position), 3)
        return None

    @property
    def time_difference_s(self) -> float | None:
        if self.ours and self.theirs and self.ours.time and self.theirs.time:
            return round(seconds_apart(self.ours.time, self.theirs.time), 3)
        return None


class Side:
    """All the events of one side, and those of them that the user's filters select."""

    def __init__(self, events: Sequence[Event], is_selected: Mask) -> None:
        self.events, self.is_selected = events, is_selected
        self.columns = EventColumns(events)
        self.is_dependent = np.array([bool(each.dependence) for each in events], dtype=bool)


@dataclass(frozen=True)
class Outcomes:
    rows: list[Outcome]  # in order of time
    only_mainshocks: bool
    dependents: DependentsInFile
    partners: Indexes  # of the file's events among ours, or -1


def outcomes_of(theirs: Side, ours: Side, only_mainshocks: bool | None = None) -> Outcomes:
    """`only_mainshocks` is by default true if the file proves to be declustered.

    The filters apply after pairing, so that an earthquake which lies just across a limit on one
    side is still recognised.
    """
    partners, is_doubtful = _pairing(theirs, ours)
    is_paired = np.zeros(len(ours.events), dtype=bool)
    is_paired[partners[partners >= 0]] = True
    beyond_file = Coverage(theirs.columns, np.ones(len(theirs.events), dtype=bool)).beyond(
        ours.columns
    )
    in_reach = ours.is_selected & (is_paired | (np.array(beyond_file) == ""))
    dependents = dependents_in_file(ours.columns, in_reach, ours.is_dependent, is_paired)
    if only_mainshocks is None:
        only_mainshocks = dependents.shows_declustering and not theirs.is_dependent.any()
    counts_ours = ours.is_selected & ~(ours.is_dependent & only_mainshocks)
    counts_theirs = theirs.is_selected & ~(theirs.is_dependent & only_mainshocks)
    beyond_catalog = Coverage(ours.columns, counts_ours).beyond(theirs.columns)

    def rows() -> Iterator[Outcome]:
        for index, partner in enumerate(partners.tolist()):
            their, our = theirs.events[index], ours.events[partner] if partner >= 0 else None
            paired = Outcome(COMMON, our, their, is_doubtful=bool(is_doubtful[index]))
            if our and counts_ours[partner]:
                is_removed = only_mainshocks and their.dependence
                yield paired._replace(kind=EXTRA, cause=DEPENDENT) if is_removed else paired
            elif counts_theirs[index] and our:
                cause = _why_not_counted(our, only_mainshocks)
                is_covered = cause == DEPENDENT or not beyond_catalog[index]
                yield paired._replace(kind=MISSING, cause=cause, is_covered=is_covered)
            elif counts_theirs[index]:
                yield _alone(MISSING, None, their, beyond_catalog[index])
        for index in np.flatnonzero(counts_ours & ~is_paired).tolist():
            yield _alone(EXTRA, ours.events[index], None, beyond_file[index])

    return Outcomes(sorted(rows(), key=_in_time), only_mainshocks, dependents, partners)


def _pairing(theirs: Side, ours: Side) -> Pairing:
    """A duplicate that we exclude is paired last, since the catalog has that earthquake too."""
    is_second = np.array([each.exclusion_reason in _SECOND_CHOICE for each in ours.events], bool)
    preferred_first = np.lexsort((ours.is_dependent, ~ours.is_selected))
    partners = np.full(len(theirs.events), -1, dtype=np.intp)
    is_doubtful = np.zeros(len(theirs.events), dtype=bool)
    for choice in (~is_second, is_second):
        waiting, offered = np.flatnonzero(partners < 0), preferred_first[choice[preferred_first]]
        found, is_doubtful[waiting] = pair_events(
            theirs.columns.at(waiting), ours.columns.at(offered)
        )
        partners[waiting[found >= 0]] = offered[found[found >= 0]]
    return Pairing(partners, is_doubtful)


def _why_not_counted(our: Event, only_mainshocks: bool) -> str:
    reason = our.exclusion_reason
    if reason in DEPENDENT_REASONS or (not reason and our.dependence and only_mainshocks):
        return DEPENDENT
    return EXCLUDED + reason if reason else NOT_SELECTED


def _alone(kind: str, our: Event | None, their: Event | None, beyond: str) -> Outcome:
    return Outcome(kind, our, their, BEYOND + beyond if beyond else NO_PARTNER, not beyond)


def _in_time(row: Outcome) -> tuple[float, int]:
    event = row.event
    return event.time.span()[0] if event.time else np.inf, event.number


def _difference(ours: float | None, theirs: float | None) -> float | None:
    return None if ours is None or theirs is None else round(ours - theirs, 6)
