"""A version of the catalog against a file. It reads one snapshot, and saves nothing."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from django.db.models import Q

from catalog.comparison.cases import clock_offset_h, largest_cases
from catalog.comparison.events import MW, Event, Mask
from catalog.comparison.files import FileEvents, FileRequest, read_events
from catalog.comparison.outcomes import Outcome, Outcomes, Side, outcomes_of
from catalog.comparison.report import FileDescription, Report, figures_of
from catalog.database import snapshot
from catalog.errors import QuakebookError
from catalog.models import Region
from catalog.progress import Progress, no_progress, part
from catalog.queries.places.area_filter import parse_area
from catalog.queries.places.sites import sites_of
from catalog.queries.selection import Selection
from catalog.releases.context import policy_in
from catalog.releases.versions import CatalogVersion, ReleasedCatalog, WorkingCatalog
from catalog.rules.places import Override, classify
from catalog.times import PartialTime
from catalog.wording import counted
from conversions import Measure

LISTED = 5

_AT_ONCE = 20_000
_COLUMNS = (
    *("earthquake_id", "label", "latitude", "longitude", "depth_km", "mw", "mw_basis"),
    *("dependence", "exclusion_reason"),
)


class Comparison(NamedTuple):
    report: Report  # plain data, as `compare --json` prints it
    rows: list[Outcome]  # every event in common, missing or extra


def compare_with_file(
    request: FileRequest,
    *,
    version: CatalogVersion | None = None,
    selection: Selection | None = None,
    declustered: bool | None = None,
    listed: int = LISTED,
    progress: Progress = no_progress,
) -> Comparison:
    """Compares a release, or by default the working catalog as it is solved at this moment.

    `declustered` says whether the file holds only mainshocks; by default its events show that.
    `listed` is the length of each list of the largest cases.
    """
    version, selection = version or WorkingCatalog(), selection or Selection()
    if selection.shocks == "dependent" and declustered:
        raise QuakebookError("A declustered file has no dependent shocks to compare.")
    if selection.shocks == "independent":
        selection, declustered = replace(selection, shocks=""), True
    elif selection.shocks:
        declustered = False
    constant = policy_in(version.context()).magnitude.moment_constant
    file = read_events(replace(request, moment_constant=constant), part(progress, 0, 60))
    with snapshot():
        ours = _our_side(version, selection)
        if not ours.is_selected.any():
            raise QuakebookError("No included earthquake of the catalog matches these conditions.")
        theirs = Side(file.events, _selected_in_file(file.events, selection))
        progress(70, 100)
        outcomes = outcomes_of(theirs, ours, declustered)
        progress(90, 100)
        has_flags = bool(theirs.is_dependent.any())
        largest = largest_cases(
            outcomes, theirs, ours, version.full_entries, count=listed, with_dependence=has_flags
        )
    report: Report = {
        "catalog": version.name,
        "file": _description(file),
        "only_mainshocks": outcomes.only_mainshocks,
        "scope": _scope(outcomes, ours, is_told=declustered is not None, has_flags=has_flags),
        **figures_of(outcomes.rows, file_gives_dependence=has_flags or outcomes.only_mainshocks),
        "largest": largest,
        "notes": [*_warnings(version, file, outcomes, theirs, ours), *file.notes],
    }
    return Comparison(report, outcomes.rows)


def _our_side(version: CatalogVersion, selection: Selection) -> Side:
    """Excluded earthquakes too, so that a missing event can be found among them."""
    rows = version.rows()
    selected = set(selection.narrow(rows).order_by().values_list("earthquake_id", flat=True))
    columns = rows.values_list(*_COLUMNS, *PartialTime._fields)
    events = [_our_event(row) for row in columns.iterator(_AT_ONCE)]
    return Side(events, np.array([each.number in selected for each in events], dtype=bool))


def _our_event(row: Sequence[Any]) -> Event:
    number, label, latitude, longitude, depth_km, mw, basis, dependence, reason, *time = row
    return Event(
        number,
        label or "",
        None if time[0] is None else PartialTime._make(time),
        latitude,
        longitude,
        depth_km,
        magnitude=mw,
        magnitude_type="" if mw is None else MW,
        dependence=dependence,
        exclusion_reason=reason,
        mw_basis=basis,
    )


def _selected_in_file(events: Sequence[Event], selection: Selection) -> Mask:
    """The filters that a file's own values can answer: years, magnitudes, places and its marks."""
    year, magnitude = np.array([(e.time and e.time.year, e.magnitude) for e in events], float).T
    selected = np.ones(len(events), dtype=bool)
    for values, low, high in (
        (year, selection.from_year, selection.until_year),
        (magnitude, selection.min_mw, selection.max_mw),
    ):
        selected &= True if low is None else values >= low
        selected &= True if high is None else values <= high
    if selection.shocks == "dependent" and any(each.dependence for each in events):
        selected &= [bool(each.dependence) for each in events]
    if selection.area:
        selected &= parse_area(selection.area).holds([(e.latitude, e.longitude) for e in events])
    region, setting = selection.region, selection.setting
    if region and not Region.objects.filter(Q(code=region) | Q(mmax_zone=region)).exists():
        raise QuakebookError(f"{region} has no outline, so it cannot select the file's events.")
    if region or setting:
        sites = sites_of([(each.latitude, each.longitude) for each in events])
        places = (classify(site, Override(), transition_km=0) for site, _ in sites)
        selected &= [
            region in ("", each.region, each.mmax_zone) and setting in ("", each.tectonic_setting)
            for each in places
        ]
    return selected


def _description(file: FileEvents) -> FileDescription:
    types = Counter(event.magnitude_type for event in file.events)
    return {
        "name": file.name,
        "format": file.format,
        "sha256": file.sha256,
        "records": len(file.events),
        "magnitudes": [
            {
                "type": kind,
                "is_mw": kind == MW,
                "column": file.magnitude_columns.get(kind, ""),
                "events": count,
            }
            for kind, count in types.most_common()
        ],
    }


def _scope(outcomes: Outcomes, ours: Side, *, is_told: bool, has_flags: bool) -> str:
    found, expected = outcomes.dependents
    knows_dependents = bool(ours.is_dependent.any())
    if outcomes.only_mainshocks and not knows_dependents:
        return (
            "Only mainshocks were to be compared, but the catalog has no dependent shocks, so all "
            "its earthquakes count. Decluster it first."
        )
    if is_told or has_flags:
        return f"{'Only mainshocks' if outcomes.only_mainshocks else 'All events'} were compared."
    if not knows_dependents:
        return (
            "All events were compared. The catalog has no dependent shocks: if the file is "
            "declustered, decluster the catalog first."
        )
    evidence = (
        f"it has {found:,} of the catalog's dependent shocks, and a full file would have about "
        f"{expected:,.0f}"
    )
    if outcomes.only_mainshocks:
        return (
            f"Only mainshocks were compared, since the file is declustered: {evidence}. "
            "To compare all events, use --no-declustered."
        )
    return (
        f"All events were compared, since nothing shows that the file is declustered: {evidence}. "
        "To compare only mainshocks, use --declustered."
    )


def _warnings(
    version: CatalogVersion, file: FileEvents, outcomes: Outcomes, theirs: Side, ours: Side
) -> Iterator[str]:
    if isinstance(version, ReleasedCatalog) and version.release.withdrawn_at:
        yield f"Release {version.name} is withdrawn: {version.release.withdrawal_reason}"
    if hours := clock_offset_h(outcomes, ours):
        zone = f"{'-' if hours < 0 else '+'}{int(abs(hours)):02d}:{int(abs(hours) % 1 * 60):02d}"
        yield (
            f"Many missing events lie {abs(hours):g} h {'after' if hours > 0 else 'before'} an "
            f"earthquake of the catalog. If the file is in local time, use --time-zone {zone}."
        )
    if any(event.magnitude_type == Measure.UNKNOWN for event in file.events):
        yield "If the file's magnitudes without a type are Mw, use --magnitude-type Mw."
    if unselected := int((~theirs.is_selected).sum()):
        yield (
            f"By the file's values, the filters leave out {counted(unselected, 'event')}. Such an "
            "event counts only if its partner in the catalog passes the filters."
        )
