"""Declusters for one reader, who cannot wait for the queues or has another policy."""

from collections.abc import Callable, Sequence

import numpy as np

from catalog.background.parts.crew import Crew
from catalog.background.parts.work import divisible
from catalog.background.queues import DATA_SETS, EARTHQUAKES
from catalog.batching import batched
from catalog.database import fetch
from catalog.models import Earthquake, QueuedDeclustering
from catalog.queries.evidence import load_evidence
from catalog.queries.policies import active_policy
from catalog.queries.relocations import relocated_under
from catalog.queries.shocks.declustering import (
    CANDIDATE_COLUMNS,
    FINDING_COLUMNS,
    Candidates,
    Findings,
    findings_of,
    stored_candidates,
    stored_findings,
)
from catalog.rules.policy.declustering import Declustering
from catalog.rules.policy.schema import Policy, saved_policy
from catalog.services.solving.solutions import BATCH, solved_or_failed
from catalog.statistics.bins import Floats

_QUEUED = f"""SELECT earthquake_id FROM {EARTHQUAKES.table} UNION
    SELECT earthquake_id FROM {DATA_SETS.table} JOIN catalog_intensityset s ON s.id = data_set_id"""


@divisible
def find_candidates(shared: tuple[str, bool]) -> Callable[[list[int]], bytes]:
    """Takes a policy's text, and whether its relocations may differ from the stored ones."""
    document, relocate = shared
    policy = saved_policy(document)
    return lambda ids: _candidates(ids, policy, relocate=relocate).table.tobytes()


def findings_up_to_date(crew: Crew, *, relocated_here: set[int] | None = None) -> Findings:
    """What the active policy will find once the queues are empty.

    A caller that has done the queued relocations, which no helper sees, names their earthquakes.
    """
    active = active_policy()
    if not (rules := active.rules.declustering):
        return _none()
    queued = sorted(pk for (pk,) in fetch(_QUEUED))
    if not queued and not QueuedDeclustering.objects.exists():
        return stored_findings()
    stored = stored_candidates()
    current = stored.table[~np.isin(stored.column("earthquake_id"), queued)]
    shared = (active.document, relocated_here is None)
    fresh = _from_parts(Crew() if relocated_here else crew, shared, queued)
    return findings_of(Candidates(np.concatenate((current, fresh))), rules)


def findings_under(crew: Crew, document: str, ids: Sequence[int]) -> Findings:
    """What any policy would find among these earthquakes."""
    if not (rules := saved_policy(document).declustering):
        return _none()
    return findings_of(Candidates(_from_parts(crew, (document, True), ids)), rules)


def current_candidates(active: Policy) -> Candidates:
    """Those of the active policy. If it does not decluster, those that would take part."""
    if active.declustering:
        return stored_candidates()
    policy = active.model_copy(update={"declustering": Declustering()})
    live = Earthquake.objects.filter(merged_into=None).order_by("id").values_list("id", flat=True)
    batches = batched(live.iterator(BATCH), BATCH)
    tables = [_candidates(ids, policy, relocate=False).table for ids in batches]
    return Candidates(np.concatenate([Candidates.of(()).table, *tables]))


def _none() -> Findings:
    return Findings(np.zeros((0, len(FINDING_COLUMNS))))


def _from_parts(crew: Crew, shared: tuple[str, bool], ids: Sequence[int]) -> Floats:
    results = crew.map(find_candidates, shared, batched(ids, BATCH), earthquakes=len(ids))
    numbers = np.frombuffer(b"".join(table for _, table in results))
    return numbers.reshape(-1, len(CANDIDATE_COLUMNS))


def _candidates(ids: list[int], policy: Policy, *, relocate: bool) -> Candidates:
    unsaved = relocated_under(policy, ids) if relocate else {}
    found = load_evidence(ids, policy, unsaved, findings={}, name_places=False)
    return Candidates.of((pk, each) for pk, (_, each) in solved_or_failed(found, policy).items())
