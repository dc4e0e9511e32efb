"""Reads the catalog at one moment. Work that was still queued is done for this reader only."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from django.db.models import Q

from catalog.batching import batched
from catalog.database import execute
from catalog.exports.provenance import Provenance, provenance_of
from catalog.models import Earthquake, IntensitySet, QueuedEarthquake, QueuedRelocation, Relocation
from catalog.queries import relocations
from catalog.queries.evidence import load_evidence
from catalog.queries.matching.unmatched import unmatched_records
from catalog.rules.dependence import Finding, mark_mainshocks_outside
from catalog.rules.labels import label_stem
from catalog.rules.places import label_prefix
from catalog.rules.policy.schema import Policy
from catalog.rules.reasons import OUTSIDE_REASONS
from catalog.rules.value_sources import without_unmatched
from catalog.services.solving.labels import placing


class Position(NamedTuple):
    """What other earthquakes depend on: its place in the files, its label, and their links."""

    time_start: float | None
    latitude: float | None
    longitude: float | None
    stem: str
    is_outside: bool


@contextmanager
def relocations_up_to_date(policy: Policy) -> Iterator[set[int]]:
    """Computes the queued relocations, and gives the earthquakes that have a new one.

    Writing to the real table would conflict with the workers. So they go into a temporary table of
    the same name, which every query on this connection reads in its place. No helper sees it.
    """
    waiting = IntensitySet.objects.filter(
        Q(pk__in=QueuedRelocation.objects.values("data_set"))
        | Q(earthquake__in=QueuedEarthquake.objects.values("earthquake"))  # its year may change
    )
    owners = sorted(set(waiting.values_list("earthquake", flat=True)))
    relocated: set[int] = set()
    for ids in batched(owners, relocations.BATCH):
        if not (fresh := relocations.relocated_under(policy, ids)):
            continue
        if not relocated:
            execute("CREATE TEMPORARY TABLE own_relocation (LIKE catalog_relocation INCLUDING ALL)")
            execute("INSERT INTO own_relocation SELECT * FROM catalog_relocation")
            execute("ALTER TABLE own_relocation RENAME TO catalog_relocation")
            execute("ANALYZE catalog_relocation")
        Relocation.objects.filter(pk__in=list(fresh)).delete()
        Relocation.objects.bulk_create(fresh.values())
        relocated.update(ids)
    yield relocated
    if relocated:
        execute("DROP TABLE pg_temp.catalog_relocation")  # after a failure, the rollback does it


def earthquake_count() -> int:
    waiting = unmatched_records().values("earthquake").distinct().count()
    return Earthquake.objects.filter(merged_into=None).count() - waiting


def solved_afresh(
    ids: Sequence[int], policy: Policy, findings: Mapping[int, Finding], outside: Collection[str]
) -> dict[int, tuple[Provenance, Position]]:
    """From the evidence, not from stored solutions. `outside` has the mainshocks that lie there."""
    found = without_unmatched(load_evidence(ids, policy, findings=findings), policy.matching)
    mark_mainshocks_outside(found.values(), outside)
    solved = {}
    for pk, provenance in provenance_of(found, policy).items():
        row = provenance.summary
        stem = label_stem(row.time, label_prefix(row.region))
        solved[pk] = (
            provenance,
            Position(
                *(row.time_start, row.latitude, row.longitude),
                stem=placing(stem, [], found[pk].given_label).stem,
                is_outside=row.exclusion_reason in OUTSIDE_REASONS,
            ),
        )
    return solved
