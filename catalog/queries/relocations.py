"""The inputs of each intensity data set, and the relocation that they give, unsaved."""

import hashlib
import logging
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from catalog.errors import QuakebookError
from catalog.geography.atlas import ATLAS
from catalog.models import IntensityPoint, IntensitySet, Relocation
from catalog.models.intensities import VALUE_COLUMNS, value_from_columns
from catalog.queries.evidence import earthquakes_having, load_evidence
from catalog.queries.places.sites import sites_of
from catalog.queries.relations import relation_named
from catalog.rules.circumstances import Circumstances, locate_arguments
from catalog.rules.origins import choose_origin
from catalog.rules.policy.intensity import BY_SETTING
from catalog.rules.policy.schema import Policy
from intensity import (
    ALGORITHM_VERSION,
    IntensityError,
    IntensityValue,
    Location,
    Observation,
    PointEffect,
    RelationChoice,
    choose_relation,
    locate,
    point_effects,
    relation_to_dict,
)
from intensity.published import ALLEN_2012

BATCH = 20

_log = logging.getLogger("quakebook.relocate")
_RESULT_FIELDS = (
    *("latitude", "longitude", "depth_km", "mw", "mw_sigma", "point_count"),
    *("quality_reasons", "warnings", "regions", "region_areas_km2"),
)


@dataclass(frozen=True)
class Inputs:
    """All that a relocation depends on."""

    points: Mapping[int, Observation]  # by id
    named_relation: str  # or BY_SETTING
    relation_chosen_by: str
    method: str
    depth_km: float | None
    epicenter: tuple[float, float] | None
    circumstances: Circumstances

    @property
    def relation(self) -> str:
        return self.choice.relation.name if self.choice else self.named_relation

    @cached_property
    def choice(self) -> RelationChoice | None:
        """The relation for the setting, unless one is named."""
        if self.named_relation != BY_SETTING:
            return None
        year, reports = self.circumstances["year"], self.circumstances["reports"]
        try:
            return choose_relation(self.points.values(), year=year, reports=reports, atlas=ATLAS)
        except IntensityError:  # No point can be used, and `locate` will say so.
            return RelationChoice(ALLEN_2012, "")

    def notes_on(self, result: Location) -> list[str]:
        """Why this relation was used, and what else was chosen."""
        if result.relation != self.relation:  # the per-level method has its own
            return [result.relation_reason, *result.notes]
        standing = relation_named(self.relation).standing.in_words
        named = f"{self.relation} was chosen by {self.relation_chosen_by} ({standing})."
        return [self.choice.reason if self.choice else named, *result.notes]

    def locate(self) -> Location:
        return locate(self.points.values(), **self._settings())

    def effects(self) -> dict[int, PointEffect]:
        effects = point_effects(self.points.values(), **self._settings())
        return dict(zip(self.points, effects, strict=True))

    @cached_property
    def digests(self) -> tuple[str, str]:
        """A digest of the points (empty if there are none), and one of all the inputs."""
        points = _digest(
            sorted(
                repr((p.latitude, p.longitude, p.responses, *_as_mmi(p.value)))
                for p in self.points.values()
            )
        )
        try:
            relation: object = relation_to_dict(relation_named(self.relation))
        except QuakebookError:
            relation = self.relation
        settings = (relation, self.relation_chosen_by, self.method, self.depth_km, self.epicenter)
        inputs = (points, settings, self.named_relation, self.circumstances, ALGORITHM_VERSION)
        return points if self.points else "", _digest(inputs)

    def _settings(self) -> dict[str, Any]:
        return {
            "relation": relation_named(self.relation),
            "method": self.method,
            "depth_km": self.depth_km,
            "epicenter": self.epicenter,
            **locate_arguments(self.circumstances),
        }


def observations_of(data_set_ids: Collection[int]) -> dict[int, dict[int, Observation]]:
    """The points in use, by data set and by id."""
    found: dict[int, dict[int, Observation]] = defaultdict(dict)
    values: dict[tuple[Any, ...], IntensityValue] = {}
    rows = IntensityPoint.objects.filter(
        data_set_id__any=list(data_set_ids), exclusion_reason="", withdrawn=False
    ).values_list("data_set", "id", "latitude", "longitude", "responses", *VALUE_COLUMNS)
    for data_set, pk, latitude, longitude, responses, *columns in sorted(rows):
        if (stored := tuple(columns)) not in values:
            values[stored] = value_from_columns(stored)
        found[data_set][pk] = Observation(latitude, longitude, values[stored], responses)
    return found


def inputs_of(
    data_sets: Sequence[IntensitySet],
    policy: Policy,
    unsaved_points: Mapping[int, Mapping[int, Observation]] | None = None,
) -> list[Inputs]:
    """`unsaved_points`, by data set, are used in place of the stored ones."""
    points = unsaved_points or observations_of([each.pk for each in data_sets])
    # The strongest point picks the region's relation. The epicenter cannot: it needs a relation.
    sites = sites_of([_strongest_place(points[each.pk].values()) for each in data_sets])
    inputs = []
    for data_set, (_, regional), circumstances in zip(
        data_sets, sites, _circumstances_of(data_sets, policy), strict=True
    ):
        choices = (
            (data_set.relation, "a curator"),
            (regional, "the region"),
            (policy.intensity.relation, "the policy"),
        )
        latitude, longitude = data_set.latitude, data_set.longitude
        inputs.append(
            Inputs(
                points[data_set.pk],
                *next(choice for choice in choices if choice[0]),
                method=data_set.method or str(policy.intensity.method),
                depth_km=data_set.depth_km,
                epicenter=None if latitude is None or longitude is None else (latitude, longitude),
                circumstances=circumstances,
            )
        )
    return inputs


def _circumstances_of(data_sets: Sequence[IntensitySet], policy: Policy) -> list[Circumstances]:
    if not (data_sets and policy.intensity.uses_circumstances):
        return [{} for _ in data_sets]
    # From the evidence, since the stored solution may be waiting for this very relocation.
    years = {}
    ids = {each.earthquake_id for each in data_sets}
    for pk, evidence in load_evidence(ids, policy, name_places=False).items():
        dated, _, _ = choose_origin(evidence, policy, [])
        if dated and (time := dated.estimate.values.time):
            years[pk] = time.year
    return [
        Circumstances(
            year=years.get(each.earthquake_id),
            reports=each.reports or None,
            allow_for_loss=policy.intensity.allow_for_loss,
            prior=policy.intensity.prior,
            atlas_version=ATLAS.version,
        )
        for each in data_sets
    ]


def relocation_from(data_set_id: int, inputs: Inputs) -> Relocation:
    """Computes a relocation without saving it. Any error is recorded in its `problem`."""
    points_digest, inputs_digest = inputs.digests
    relocation = Relocation(
        data_set_id=data_set_id,
        points_digest=points_digest,
        inputs_digest=inputs_digest,
        method=inputs.method,
        relation=inputs.relation,
        relation_chosen_by=inputs.relation_chosen_by,
        circumstances=inputs.circumstances,
    )
    try:
        result = inputs.locate()
    except (IntensityError, QuakebookError) as error:
        relocation.problem, relocation.failed = str(error), isinstance(error, QuakebookError)
    except Exception as error:  # noqa: BLE001 - one data set must not hold up the others
        _log.exception("Data set %s could not be relocated", data_set_id)
        relocation.problem, relocation.failed = f"{type(error).__name__}: {error}", True
    else:
        for name in _RESULT_FIELDS:
            setattr(relocation, name, getattr(result, name))
        relocation.notes = inputs.notes_on(result)
        if inputs.circumstances:
            relocation.circumstances = {**inputs.circumstances, "reports": str(result.reports)}
        relocation.quality, relocation.levels = (
            str(result.quality),
            list(map(asdict, result.levels)),
        )
    return relocation


def relocated_under(policy: Policy, earthquake_ids: Collection[int]) -> dict[int, Relocation]:
    """The relocations that would change under `policy`, by data set. They are not saved."""
    if not (
        earthquake_ids and (with_points := earthquakes_having(earthquake_ids, IntensitySet)[0])
    ):
        return {}
    data_sets = IntensitySet.objects.filter(earthquake_id__any=with_points)
    return {each.pk: fresh for each, fresh in outdated_relocations(list(data_sets), policy).items()}


def outdated_relocations(
    data_sets: list[IntensitySet], policy: Policy
) -> dict[IntensitySet, Relocation]:
    stored = Relocation.objects.filter(data_set__in=data_sets, failed=False)
    digests = dict(stored.values_list("pk", "inputs_digest"))
    return {
        data_set: relocation_from(data_set.pk, inputs)
        for data_set, inputs in zip(data_sets, inputs_of(data_sets, policy), strict=True)
        if data_set.pk not in digests or inputs.digests[1] != digests[data_set.pk]
    }


def _strongest_place(points: Collection[Observation]) -> tuple[float | None, float | None]:
    placed = [(p.value.mmi or 0, p.latitude, p.longitude) for p in points if p.has_position]
    _, latitude, longitude = max(placed, default=(0, None, None))
    return latitude, longitude


def _as_mmi(value: IntensityValue) -> tuple[object, ...]:
    return value.mmi, value.low_mmi, value.high_mmi, value.uncertain


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:32]
