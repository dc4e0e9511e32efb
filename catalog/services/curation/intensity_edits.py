"""Changes to a data set's points and settings: tried without saving, or saved together."""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

from catalog.errors import FieldError, QuakebookError
from catalog.estimates import checked_position
from catalog.formats.values import coordinate
from catalog.models import IntensityPoint, IntensitySet, Relocation
from catalog.models.intensities import VALUE_COLUMNS
from catalog.queries.evidence import load_evidence
from catalog.queries.policies import active_policy
from catalog.queries.relations import relation_named
from catalog.queries.relocations import inputs_of, observations_of, relocation_from
from catalog.rules.solution import SolvedEarthquake
from catalog.rules.solving import solve
from catalog.services.actions import Actor, acting
from catalog.services.curation.decisions import check_reason
from catalog.services.curation.row_edits import save_row
from catalog.services.curation.typed_points import (
    NewPoint,
    PlacedBy,
    points_from,
    text_in,
    value_in,
)
from intensity import Method, Observation, Scale, parse_intensity

_EDITED = (
    *(*VALUE_COLUMNS, "place", "latitude", "longitude", "placed_by"),
    *("exclusion_reason", "exclusion_note"),
)


class PointChange(NamedTuple):
    """A change as the curator typed it. A field that is None is left as it is."""

    id: int
    version: int
    written: str | None = None
    latitude: str | None = None
    longitude: str | None = None
    used: bool | None = None
    place: str | None = None
    placed_by: PlacedBy = "typed"  # how the new coordinates were found


class Proposal(NamedTuple):
    points: Sequence[PointChange]
    version: int  # of the data set
    relation: str | None = None
    method: str | None = None
    new_points: Sequence[NewPoint] = ()


def try_out(data_set: IntensitySet, proposal: Proposal) -> tuple[Relocation, SolvedEarthquake]:
    """The relocation and the earthquake that the changes would give. Nothing is saved."""
    policy = active_policy().rules
    points = observations_of([data_set.pk])[data_set.pk]
    for point, change in _changed_points(data_set, proposal):
        points.pop(point.pk, None)
        if change.used or (change.used is None and not point.exclusion_reason):
            points[point.pk] = _observation(point)
    for number, point in enumerate(points_from(proposal.new_points, data_set.scale), 1):
        points[-number] = _observation(point)
    inputs = inputs_of([_with_settings(data_set, proposal)], policy, {data_set.pk: points})[0]
    relocation = relocation_from(data_set.pk, inputs)
    evidence = load_evidence([data_set.earthquake_id], policy, {data_set.pk: relocation})
    return relocation, solve(evidence[data_set.earthquake_id], policy)


def save_proposal(
    *, data_set: IntensitySet, proposal: Proposal, reason: str, note: str, actor: Actor
) -> None:
    """Saves the changes. `reason` is the exclusion reason for the points that are left out."""
    with acting(actor, note):
        if (proposal.relation, proposal.method) != (None, None):
            changed = _with_settings(data_set, proposal)
            save_row(
                row=changed, fields=["relation", "method"], version=proposal.version, actor=actor
            )
        for point, change in _changed_points(data_set, proposal):
            if change.used:
                point.exclusion_reason = ""
            elif change.used is False and not point.exclusion_reason:
                check_reason(reason, note, IntensityPoint)
                point.exclusion_reason, point.exclusion_note = reason, note
            save_row(row=point, fields=_EDITED, version=change.version, actor=actor)
        added = points_from(proposal.new_points, data_set.scale)
        for point in added:
            point.data_set = data_set
        IntensityPoint.objects.bulk_create(added)


def _observation(point: IntensityPoint) -> Observation:
    value = parse_intensity(point.written, Scale(point.scale))
    return Observation(point.latitude, point.longitude, value, point.responses)


def _with_settings(data_set: IntensitySet, proposal: Proposal) -> IntensitySet:
    if proposal.relation:
        relation_named(proposal.relation)
    if proposal.method not in (None, "", *Method):
        raise QuakebookError(f"There is no method {proposal.method!r}.")
    changed = copy(data_set)
    for name in ("relation", "method"):
        if (value := getattr(proposal, name)) is not None:
            setattr(changed, name, value)
    return changed


def _changed_points(
    data_set: IntensitySet, proposal: Proposal
) -> list[tuple[IntensityPoint, PointChange]]:
    stored = data_set.points.in_bulk([change.id for change in proposal.points])
    changed = []
    for change in sorted(proposal.points, key=lambda change: change.id):
        if (point := stored.get(change.id)) is None:
            raise QuakebookError("One of these points is not in this data set.")
        try:
            if change.written is not None:
                point.set_value(value_in(change.written, point.scale))
            if change.place is not None:
                point.place = text_in(change.place, "place")
            before = point.latitude, point.longitude
            for axis in ("latitude", "longitude"):
                if (text := getattr(change, axis)) is not None:
                    setattr(point, axis, coordinate(text.strip(), axis))
            point.latitude, point.longitude = checked_position(point.latitude, point.longitude)
            if (point.latitude, point.longitude) != before:
                point.placed_by = change.placed_by
        except FieldError as error:
            raise QuakebookError(f"{point.place or 'A point'}: {error}") from None
        changed.append((point, change))
    return changed
