"""Solves the queued earthquakes, and works through the queues."""

import logging
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import starmap
from typing import Any

from django.db import transaction

from catalog.background.notify import WORK_BACKLOG, notify_of_edits, notify_workers
from catalog.background.queues import ANY, DATA_SETS, EARTHQUAKES, MATCHES, URGENT
from catalog.background.sharing import Batch, claim_batch, drain
from catalog.database import copy_rows, execute, fetch, text_array
from catalog.models import Solution
from catalog.models.solutions import FAILED
from catalog.queries.evidence import load_evidence
from catalog.queries.policies import active_policy
from catalog.queries.relocations import BATCH as RELOCATION_BATCH
from catalog.rules.dependence import Candidate, candidate_of
from catalog.rules.evidence import Evidence
from catalog.rules.labels import label_stem
from catalog.rules.places import label_prefix
from catalog.rules.policy.schema import Policy
from catalog.rules.reasons import OUTSIDE_REASONS
from catalog.rules.solving import solve
from catalog.rules.summary import Summary, source_records_of, summarize
from catalog.rules.value_sources import without_unmatched
from catalog.services.matching.duplicates import DuplicateSearch
from catalog.services.matching.waiting import match_batch
from catalog.services.solving.declustering import decluster_queued, store_candidates
from catalog.services.solving.labels import Placing, placing, update_labels
from catalog.services.solving.relocations import queue_redated, relocate_batch

BATCH = 1000
_TURN_S = 10
_LISTS = [index for index, default in enumerate(Summary()) if isinstance(default, list)]
_SOLVED_UNDER = """INSERT INTO catalog_solvedunder (policy_id, transition_km, region_names)
    VALUES (%s, %s, %s) ON CONFLICT DO NOTHING"""

_log = logging.getLogger("quakebook.solve")


def queue_everything() -> None:
    execute("SELECT quakebook_enqueue_all()")


def solve_edits() -> None:
    while solve_batch(URGENT):
        pass


def work_backlog() -> None:
    """Works on the queues for a while. A relocation after a curator's edit always goes first."""
    until = time.monotonic() + _TURN_S
    if EARTHQUAKES.holds_more_than(BATCH):
        notify_workers(WORK_BACKLOG)  # so that an idle worker joins now, and not at the next sweep
    while time.monotonic() < until:
        if relocate_batch(URGENT):
            notify_of_edits()
        elif not (relocate_batch(ANY) or match_batch()) + solve_batch(ANY):
            # Last, so that one run covers all that was solved.
            if not decluster_queued(wait=False):
                return
            notify_of_edits()
    notify_workers(WORK_BACKLOG)  # behind any job that is waiting for a process


def finish_queue(*, progress: Callable[[int], object] = int) -> int:
    """Returns once everything queued before the call is done, here or by a worker."""
    relocate = partial(drain, DATA_SETS, relocate_batch, RELOCATION_BATCH, progress)
    solve_queued = partial(drain, EARTHQUAKES, solve_batch, BATCH, progress)
    relocate()
    _match_waiting()
    # Relocations and matching queue their earthquakes, and mainshocks their dependents.
    total = sum(solve_queued() for _ in range(2))
    if relocate():  # of earthquakes whose year has changed
        _match_waiting()
        total += solve_queued()
    decluster_queued(wait=True)
    return total + solve_queued()


def finish_short_queue() -> None:
    """For a page that reads the result of declustering, and can wait for an edit but no import."""
    is_short = not (EARTHQUAKES.holds_more_than(BATCH) or DATA_SETS.holds() or MATCHES.holds())
    if is_short and active_policy().rules.declustering:
        finish_queue()


def _match_waiting() -> None:
    """Waits for a worker that is matching, but not for a long import."""
    condition, last_done = MATCHES.so_far(), time.monotonic()
    while MATCHES.holds(condition) and time.monotonic() - last_done < _TURN_S:
        if match_batch():
            last_done = time.monotonic()
        else:
            time.sleep(0.05)


def solved_or_failed(
    evidence: Mapping[int, Evidence], policy: Policy
) -> dict[int, tuple[Summary, Candidate | None]]:
    """It solves all before it summarizes any, which is faster than one after another."""
    with suppress(Exception):  # one earthquake must not hold up the others
        return dict(zip(evidence, _solved(evidence.values(), policy), strict=True))
    return {pk: _solved_alone(pk, each, policy) for pk, each in evidence.items()}


def _solved(evidence: Iterable[Evidence], policy: Policy) -> list[tuple[Summary, Candidate | None]]:
    cases = [(each, solve(each, policy)) for each in evidence]
    return [(summarize(*case), candidate_of(*case, policy)) for case in cases]


def _solved_alone(
    earthquake_id: int, evidence: Evidence, policy: Policy
) -> tuple[Summary, Candidate | None]:
    try:
        return _solved([evidence], policy)[0]
    except Exception as error:  # noqa: BLE001 - it goes to review
        _log.exception("Earthquake qb%s could not be solved", earthquake_id)
        failure = Summary(
            exclusion_reason=FAILED,
            exclusion_note=f"{type(error).__name__}: {error}",
            source_records=source_records_of(evidence),
            queues=["failed"],
        )
        return failure, None


@transaction.atomic
def solve_batch(condition: str, *, in_turn: bool = False) -> int:
    batch = claim_batch(EARTHQUAKES, condition, BATCH, in_turn=in_turn)
    if batch.ids:
        _solve(batch)
    return len(batch.ids)


def _solve(batch: Batch) -> None:
    earthquake_ids, version = batch.ids, active_policy()
    policy = version.rules
    evidence = without_unmatched(load_evidence(earthquake_ids, policy), policy.matching)
    solved = solved_or_failed(evidence, policy)
    summaries = {pk: summary for pk, (summary, _) in solved.items()}
    if policy.declustering:
        store_candidates(earthquake_ids, {pk: each for pk, (_, each) in solved.items() if each})
    earlier = dict(
        fetch(
            "DELETE FROM catalog_solution WHERE earthquake_id = ANY(%s) "
            "RETURNING earthquake_id, exclusion_reason",
            [list(earthquake_ids)],
        )
    )
    copy_rows(Solution, (*Summary._fields, "earthquake_id"), starmap(_row, summaries.items()))
    crossed = [
        pk
        for pk, row in summaries.items()
        if (row.exclusion_reason in OUTSIDE_REASONS) != (earlier.get(pk) in OUTSIDE_REASONS)
    ]
    placings = {pk: _placing(row, evidence[pk]) for pk, row in summaries.items()}
    duplicates = DuplicateSearch(summaries)
    # One process at a time does the rest, so all that can be done beforehand has been.
    batch.wait_for_turn()
    if crossed:
        execute(
            "SELECT quakebook_enqueue(ARRAY("
            "SELECT earthquake_id FROM catalog_shocklink WHERE mainshock_id = ANY(%s::bigint[])))",
            [crossed],
        )
    update_labels(earthquake_ids, placings)
    duplicates.store(replacing=earthquake_ids)
    if dated := [pk for pk, each in evidence.items() if each.points_digest]:
        queue_redated(dated)
    names = [name.casefold() for name in policy.inclusion.region_names]
    execute(_SOLVED_UNDER, [version.pk, policy.transition_km, names])


def _row(earthquake_id: int, summary: Summary) -> list[object]:
    row: list[Any] = [*summary, earthquake_id]
    for index in _LISTS:
        row[index] = text_array(row[index])
    return row


def _placing(summary: Summary, evidence: Evidence) -> Placing:
    position = [summary.time_start or 0.0, summary.latitude or 0.0, summary.longitude or 0.0]
    stem = label_stem(summary.time, label_prefix(summary.region))
    return placing(stem, position, evidence.given_label)
