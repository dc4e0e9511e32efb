"""A release in numbers: what its page and its plots show. One pass over its rows gives them all."""

from collections import Counter
from typing import Any

from django.db.models import Max, Min
from typing_extensions import TypedDict

from catalog.database import fetch
from catalog.models import Release, ReleasedEarthquake
from catalog.releases.derived import Derivation
from catalog.rules.reasons import DEPENDENT_REASONS
from catalog.times import DAY_S, YEAR_DAYS
from catalog.wording import counted

_YEAR_S = YEAR_DAYS * DAY_S
_FEWEST_PERIODS = 60
_SAME_SIDE_DEGREES = 30  # a smaller gap between epicenters is not taken as the edge of the box


class Box(TypedDict):
    """`west` is greater than `east` if it crosses 180 degrees."""

    south: float
    west: float
    north: float
    east: float


class Overview(TypedDict):
    """All but `excluded` is about the included earthquakes."""

    included: int
    without_mw: int
    without_epicenter: int
    dependent: int
    excluded: list[tuple[str, int]]  # by reason, the most frequent first
    by_step: list[tuple[str, int]]  # by the policy's step that gave the Mw
    by_source: dict[str, int]  # that the source has evidence on
    years: tuple[int, int] | None
    mw_range: tuple[float, float] | None
    box: Box | None
    period_years: float
    cells: list[tuple[float, float | None, int]]  # start of a period, Mw to 0.1, and count


# The four groupings share one scan. GROUPING has a bit for each one that a row is not from.
_GROUPED = """SELECT GROUPING(reason, sources, period, meridian), count(*),
        reason, mw_step, dependence, sources, period, tenths, meridian,
        min(latitude), max(latitude)
    FROM (
        SELECT exclusion_reason AS reason, exclusion_reason = '' AS is_in, dependence, latitude,
            CASE WHEN mw IS NOT NULL THEN mw_step END AS mw_step, sources,
            CASE WHEN %(is_yearly)s THEN year ELSE floor(time_start / %(period_s)s) END AS period,
            floor(mw * 10 + 0.500001) AS tenths, floor(longitude) AS meridian
        FROM catalog_releasedearthquake WHERE release_id = %(release)s
    ) rows
    GROUP BY is_in, GROUPING SETS (
        (reason, mw_step, dependence), (sources), (period, tenths), (meridian))
    HAVING is_in OR GROUPING(reason) = 0"""
_BY_STATE, _BY_SOURCES, _BY_CELL, _BY_MERIDIAN = 0b0111, 0b1011, 0b1101, 0b1110


def _overview(release: Release) -> Overview:
    rows = ReleasedEarthquake.objects.filter(release_id=release.pk, exclusion_reason="")
    ends = rows.aggregate(
        first=Min("time_start"), last=Max("time_start"), least=Min("mw"), most=Max("mw")
    )
    span_years = ((ends["last"] or 0) - (ends["first"] or 0)) / _YEAR_S
    period = next((n for n in (1, 1 / 12) if span_years >= _FEWEST_PERIODS * n), 1 / YEAR_DAYS)
    excluded: Counter[str] = Counter()
    steps: Counter[str | None] = Counter()
    sources: Counter[str] = Counter()
    dependent = unplaced = 0
    cells, strips = [], []
    parameters: Any = {"release": release.pk, "is_yearly": period == 1}
    for grouping, count, *values in fetch(_GROUPED, parameters | {"period_s": period * _YEAR_S}):
        reason, step, dependence, codes, start, tenths, meridian, south, north = values
        if grouping == _BY_STATE and reason:
            excluded[reason] += count
        elif grouping == _BY_STATE:
            steps[step] += count
            dependent += count if dependence in DEPENDENT_REASONS else 0
        elif grouping == _BY_SOURCES:
            sources.update(dict.fromkeys(codes, count))
        elif grouping == _BY_CELL:
            year = start if period == 1 else 1970 + start * period
            cells.append((year, None if tenths is None else tenths / 10, count))
        elif meridian is None:
            unplaced += count
        else:
            strips.append((meridian, south, north))
    dated = rows.values_list("year", flat=True)
    first, last = dated.order_by("time_start").first(), dated.order_by("-time_start").first()
    return {
        "included": steps.total(),
        "without_mw": steps[None],
        "without_epicenter": unplaced,
        "dependent": dependent,
        "excluded": excluded.most_common(),
        "by_step": [(step, count) for step, count in steps.most_common() if step is not None],
        "by_source": dict(sources),
        "years": None if first is None or last is None else (first, last),
        "mw_range": None if ends["least"] is None else (ends["least"], ends["most"]),
        "box": box_around(strips),
        "period_years": period,
        "cells": cells,
    }


OVERVIEW = Derivation("overview", _overview)


def box_around(strips: list[tuple[float, float, float]]) -> Box | None:
    """Each strip is one degree wide: its western edge, and its least and greatest latitude."""
    if not strips:
        return None
    edges = sorted({min(west, 179) for west, _, _ in strips})
    neighbours = zip(edges, [*edges[1:], edges[0]], strict=True)
    gap, east, west = max(((after - 1 - edge) % 360, edge + 1, after) for edge, after in neighbours)
    if gap < _SAME_SIDE_DEGREES:
        west, east = -180, 180
    south, north = min(each[1] for each in strips), max(each[2] for each in strips)
    return {"south": south, "west": west, "north": north, "east": east}


def years_in_words(overview: Overview) -> str:
    years = dict.fromkeys(overview["years"] or ())
    return " to ".join(f"{-year} BC" if year < 0 else str(year) for year in years)


def counts_in_words(overview: Overview) -> str:
    total, lacking = overview["included"], overview["without_mw"]
    text = counted(total, "earthquake")
    if not total:
        return f"{text}."
    years = years_in_words(overview)
    text += f" from {years}." if " to " in years else f" in {years}."
    if lacking == total:
        return f"{text} None has a moment magnitude (Mw)."
    if not lacking:
        return f"{text} {'Each' if total > 1 else 'It'} has a uniform moment magnitude (Mw)."
    have, lack = (f"{n:,} {'has' if n == 1 else 'have'}" for n in (total - lacking, lacking))
    return f"{text} Of these, {have} a uniform moment magnitude (Mw), and {lack} none."
