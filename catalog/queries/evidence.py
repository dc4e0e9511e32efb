"""Reads the evidence of many earthquakes in a fixed number of queries."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from operator import attrgetter, itemgetter
from typing import Any

import numpy as np
from django.db.models import Model

from catalog.database import fetch
from catalog.estimates import Origin, Size
from catalog.geography.place_names import best_published, describe
from catalog.models import (
    CodaReading,
    IntensitySet,
    Pin,
    Relocation,
    ShockLink,
)
from catalog.models.estimates import ORIGIN_COLUMNS, SIZE_COLUMNS
from catalog.queries.corrections import corrections_of
from catalog.queries.places.named_regions import add_areas
from catalog.queries.places.sites import sites_of
from catalog.queries.shocks.dependence import add_dependence
from catalog.rules.computed_estimates import Relocated, add_relocation
from catalog.rules.dependence import Finding
from catalog.rules.evidence import (
    Coverage,
    Decision,
    Estimate,
    Evidence,
    PinnedChoice,
    RecordEvidence,
    Values,
)
from catalog.rules.origins import choose_epicenter
from catalog.rules.places import Override, overridden
from catalog.rules.policy.schema import Policy
from catalog.times import PartialTime

# Hidden in a subquery, or the planner would spend its time estimating the rows of each id.
ANY_OF_IDS = "ANY((SELECT %(ids)s::bigint[])::bigint[])"
_EXCLUSION = "exclusion_reason, exclusion_note, excluded_by"
_PROVENANCE = f"""id, earthquake_id, source_id, record_id, withdrawn, as_published IS NOT NULL,
    CASE WHEN exclusion_reason <> '' THEN ARRAY[{_EXCLUSION}] END"""
_VALUES = 7  # where an estimate's values start in its row
_AFTER_TIME = _VALUES + len(PartialTime._fields)

# Plain SQL, since the ORM takes longer to write these queries than PostgreSQL to answer them.
_EARTHQUAKES = f"""SELECT e.id, given_label, digest, {_EXCLUSION},
        given_region, given_crust_type, given_mmax_zone, override_reason
    FROM catalog_earthquake e LEFT JOIN catalog_review ON earthquake_id = e.id
    WHERE e.id = {ANY_OF_IDS} AND merged_into_id IS NULL"""
_RECORDS, _ORIGINS, _SIZES = (
    f"SELECT {first}, {', '.join(rest)} FROM {table} WHERE earthquake_id = {ANY_OF_IDS}"
    for table, first, rest in (
        ("catalog_sourcerecord", "id, earthquake_id, source_id", RecordEvidence._fields[1:]),
        ("catalog_originestimate", _PROVENANCE, ORIGIN_COLUMNS),
        ("catalog_sizeestimate", _PROVENANCE, SIZE_COLUMNS),
    )
)
_SOURCES = "SELECT id, code, known_as FROM catalog_source"
_COVERAGES = f"""SELECT code, {", ".join(Coverage._fields[1:])} FROM catalog_source
    WHERE fully_imported ORDER BY code"""
_ID, _PLACE = itemgetter(0), attrgetter("place")
_new = tuple.__new__  # a named tuple's `_make` does the same, in twice the time

_RESULT = (
    "latitude",
    "longitude",
    "mw",
    "mw_sigma",
    "method",
    "relation",
    "point_count",
    "quality",
)


def load_evidence(
    earthquake_ids: Collection[int],
    policy: Policy,
    unsaved: Mapping[int, Relocation] | None = None,
    findings: Mapping[int, Finding] | None = None,
    *,
    name_places: bool = True,
) -> dict[int, Evidence]:
    """The evidence of each earthquake that is not merged into another.

    The policy chooses the epicenter whose regions are looked up. `unsaved` relocations, by data
    set, and the `findings` of declustering are used in place of the stored ones. No rule
    reads the name of a place, so a caller that shows none can spare the search for it.
    """
    found = {}
    for row in fetch(_EARTHQUAKES, {"ids": list(earthquake_ids)}):
        pk, given_label, digest, reason, note, by = row[:6]
        evidence = found[pk] = Evidence([], [], [], {})
        evidence.given_label, evidence.reviewed_digest = given_label, digest or ""
        if reason:
            evidence.exclusion = Decision(reason, note, by)
        if any(row[6:]):
            evidence.override = Override._make(row[6:])
    corrected = _add_published(found)
    with_points, with_coda, with_pins, with_links = earthquakes_having(
        found, IntensitySet, CodaReading, Pin, ShockLink
    )
    if with_points:
        _add_relocations(found, with_points, unsaved or {})
    if with_coda:
        _add_coda(found, with_coda)
    if with_pins:
        _add_pins(found, with_pins)
    add_dependence(found, policy, findings, with_links)
    for earthquake, rows in corrections_of({*corrected, *with_points, *with_coda}).items():
        found[earthquake].corrected = tuple(rows)
    if policy.ranks_origins_by_region:
        _add_regions_of_origins(found)
    _add_sites(found, policy, name_places)
    coverages = tuple(Coverage._make((*row, tuple(codes))) for *row, codes in fetch(_COVERAGES))
    for evidence in found.values():
        evidence.coverages = coverages
    return found


def earthquakes_having(ids: Iterable[int], *kinds: type[Model]) -> tuple[list[int], ...]:
    """For each kind of row, the earthquakes that have one. Most have none, which saves a query."""
    lists = (
        f"ARRAY(SELECT earthquake_id FROM {kind._meta.db_table} WHERE earthquake_id = {ANY_OF_IDS})"
        for kind in kinds
    )
    return fetch(f"SELECT {', '.join(lists)}", {"ids": list(ids)})[0]


def _add_published(found: Mapping[int, Evidence]) -> set[int]:
    """Returns the earthquakes in which a curator has corrected one of these estimates."""
    ids = {"ids": list(found)}
    record_rows, origin_rows, size_rows = (fetch(sql, ids) for sql in (_RECORDS, _ORIGINS, _SIZES))
    # Read last, so that it holds the source of every row above even while an import commits.
    sources = {pk: (code, known_as) for pk, code, known_as in fetch(_SOURCES)}
    records = {}
    for row in record_rows:
        record = _new(RecordEvidence, (sources[row[2]][0], *row[3:]))
        records[row[0]] = record.record_id, record.withdrawn
        found[row[1]].records.append(record)
    for evidence in found.values():
        evidence.records.sort()
    corrected: set[int] = set()

    def estimate(row: tuple[Any, ...], values: Values) -> Estimate[Values]:
        pk, earthquake, source, record_pk, withdrawn, is_corrected, exclusion = row[:_VALUES]
        code, known_as = sources[source]
        record_id, is_gone = records.get(record_pk, ("", False))
        if is_corrected:
            corrected.add(earthquake)
        decision = exclusion and Decision(*exclusion)
        return Estimate(pk, code, values, record_id, known_as, decision, withdrawn or is_gone)

    for row in sorted(origin_rows, key=_ID):
        time = None if row[_VALUES] is None else _new(PartialTime, row[_VALUES:_AFTER_TIME])
        found[row[1]].origins.append(estimate(row, _new(Origin, (time, *row[_AFTER_TIME:]))))
    for row in sorted(size_rows, key=_ID):
        found[row[1]].sizes.append(estimate(row, _new(Size, row[_VALUES:])))
    return corrected


def leading_relocations(
    data_sets: Iterable[IntensitySet], unsaved: Mapping[int, Relocation]
) -> dict[int, tuple[IntensitySet, Relocation]]:
    """Each earthquake's preferred data set: the curator's choice, or that with most points."""
    pairs = [
        (each, result)
        for each in data_sets
        if not each.exclusion_reason
        and (result := unsaved.get(each.pk) or getattr(each, "relocation", None))
        and result.points_digest
    ]
    pairs.sort(key=lambda pair: (pair[0].preferred, pair[1].point_count, -pair[0].pk))
    return {each.earthquake_id: (each, result) for each, result in pairs}


def _add_relocations(
    found: Mapping[int, Evidence], ids: list[int], unsaved: Mapping[int, Relocation]
) -> None:
    data_sets = IntensitySet.objects.filter(earthquake_id__any=ids)
    data_sets = data_sets.select_related("source", "relocation").defer("relocation__regions")
    for earthquake, (data_set, result) in leading_relocations(data_sets, unsaved).items():
        evidence, code = found[earthquake], data_set.source.code
        evidence.points_digest = result.points_digest
        if result.problem:
            text = f"The intensities of {code} give no result. {result.problem}"
            evidence.problems = (("failed" if result.failed else "relocation", text),)
        else:
            values = {name: getattr(result, name) for name in _RESULT}
            if result.notes:
                lead = f"For the intensities of {code}, {result.notes[0]}"
                warnings = (f"About those intensities: {each}" for each in result.warnings)
                evidence.relocation_notes = (lead, *result.notes[1:], *warnings)
            area = result.region_areas_km2.get("68")
            add_relocation(evidence, Relocated(data_source=code, region_68_km2=area, **values))


def _add_coda(found: Mapping[int, Evidence], ids: list[int]) -> None:
    readings = CodaReading.objects.filter(
        earthquake_id__any=ids, exclusion_reason="", withdrawn=False
    )
    for earthquake, station, amplitude_cm, lapse_time_s in sorted(
        readings.values_list("earthquake", "station", "amplitude_cm", "lapse_time_s")
    ):
        found[earthquake].coda_readings.append((station, amplitude_cm, lapse_time_s))


def _add_pins(found: Mapping[int, Evidence], ids: list[int]) -> None:
    for pin in Pin.objects.filter(earthquake_id__any=ids):
        grounds = Decision(pin.reason, pin.note, pin.pinned_by)
        found[pin.earthquake_id].pins[pin.aspect] = PinnedChoice(pin.estimate_id, grounds)


def _add_regions_of_origins(found: Mapping[int, Evidence]) -> None:
    origins = [origin for evidence in found.values() for origin in evidence.origins]
    sites = sites_of([(each.values.latitude, each.values.longitude) for each in origins])
    for origin, (site, _) in zip(origins, sites, strict=True):
        origin.regions = site.regions


def _add_sites(found: Mapping[int, Evidence], policy: Policy, name_places: bool) -> None:
    placed, positions = [], []
    for evidence in found.values():
        if epicenter := choose_epicenter(evidence, policy):
            origin = epicenter.estimate.values
            placed.append(evidence)
            positions.append((origin.latitude, origin.longitude))
    if not placed:
        return
    places = _named(placed, positions) if name_places else []
    for evidence, (site, _) in zip(placed, sites_of(positions, places), strict=True):
        evidence.site = overridden(site, evidence.override)
    if policy.inclusion.region_names:
        add_areas(placed, positions, policy.inclusion)


def _named(placed: list[Evidence], positions: Sequence[Sequence[float | None]]) -> list[str]:
    """Each one's place in words. It also fills `names_nearby`."""
    published = [best_published(map(_PLACE, each.listed_records)) for each in placed]
    north, east = np.array(positions, float).T
    descriptions = describe(north, east, published)
    for evidence, described in zip(placed, descriptions, strict=True):
        evidence.names_nearby = described.names
    return [each.place for each in descriptions]
