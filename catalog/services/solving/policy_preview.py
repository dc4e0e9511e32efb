"""What another policy would change, found by solving everything under it and saving nothing."""

import heapq
from array import array
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple, TypedDict

from catalog.background.job_monitor import stage
from catalog.background.parts.crew import Crew, shared_snapshot
from catalog.background.parts.work import divisible
from catalog.background.queues import EARTHQUAKES
from catalog.batching import batched
from catalog.database import fetch, fetch_numbers
from catalog.models import (
    IntensitySet,
    Job,
    Label,
    PolicyVersion,
    QueuedDeclustering,
    QueuedEarthquake,
    QueuedRelocation,
    Relocation,
    ShockLink,
)
from catalog.models.earthquakes import public_id
from catalog.progress import Progress
from catalog.queries.evidence import ANY_OF_IDS, load_evidence
from catalog.queries.policies import active_policy
from catalog.queries.relocations import relocated_under
from catalog.rules.dependence import Finding, mark_mainshocks_outside
from catalog.rules.evidence import Evidence
from catalog.rules.explanation import rounded
from catalog.rules.policy.schema import Policy, saved_policy
from catalog.rules.reasons import OUTSIDE_REASONS, UNMATCHED
from catalog.rules.solution import source_of
from catalog.rules.solving import solve
from catalog.services.solving.solutions import BATCH, solved_or_failed
from catalog.services.solving.unsaved_declustering import (
    findings_under,
    findings_up_to_date,
)
from catalog.wording import counted
from intensity.sphere import km_between

LISTED = 300


class _Values(NamedTuple):
    """The part of a Summary that is compared."""

    mw: float | None
    mw_sigma: float | None
    mw_basis: str
    depth_km: float | None
    exclusion_reason: str
    epicenter_source: str
    dependence: str
    latitude: float | None
    longitude: float | None
    time_start: float | None


_SHOWN = _Values._fields[: _Values._fields.index("latitude")]
_OF_SUMMARY = attrgetter(*_Values._fields)
_STORED = f"""SELECT earthquake_id, {", ".join(_Values._fields)} FROM catalog_solution
    WHERE earthquake_id = {ANY_OF_IDS}"""


class _RelocationChange(TypedDict):
    mw_before: float | None
    mw_after: float | None
    km: float
    relation: str


class _Compared(NamedTuple):
    pk: int
    before: _Values
    after: _Values
    relocation: _RelocationChange | None


class _Shared(NamedTuple):
    proposed: str  # the policy's text
    all_stale: bool
    # Under the active policy and under the proposed one, the mainshocks excluded for their place.
    outside: tuple[list[str], list[str]] = ([], [])


class _Part(NamedTuple):
    ids: list[int]
    findings: tuple[dict[int, Finding], dict[int, Finding]]  # under each policy


class _Outcome(NamedTuple):
    counts: dict[str, int]
    largest: list[dict[str, Any]]
    outside: tuple[list[str], list[str]]


def run_preview_job(job: Job, progress: Progress) -> dict[str, Any]:
    return preview_policy(PolicyVersion.objects.get(pk=job.parameters["policy"]).document, progress)


def preview_policy(document: str, progress: Progress) -> dict[str, Any]:
    """Compares the policies on a snapshot, so it waits neither for an import nor for the queue.

    The caller has checked the `document` with `parse_policy`.
    """
    counts: Counter[str] = Counter()
    largest: list[dict[str, Any]] = []
    with shared_snapshot() as crew:
        active = active_policy()
        for outcome in _outcomes(crew, active.rules, document, progress):
            counts.update(outcome.counts)
            largest = heapq.nlargest(LISTED, [*largest, *outcome.largest], key=_importance)
        listed = Label.objects.filter(pk__in=[row["id"] for row in largest])
        labels = dict(listed.values_list("pk", "text"))
    return {
        "message": f"{counts['changed']:,} of {counts['earthquakes']:,} earthquakes would change "
        f"from {active}.",
        "counts": dict(counts),
        "rows": [
            {**row, "label": labels.get(row["id"]) or public_id(row["id"])} for row in largest
        ],
        "matching_differs": active.rules.matching != saved_policy(document).matching,
    }


def _outcomes(crew: Crew, active: Policy, document: str, progress: Progress) -> Iterator[_Outcome]:
    everyone = _live_ids("true")
    mainshocks = _live_ids("id IN (SELECT mainshock_id FROM catalog_shocklink)")
    size = min(BATCH, max(len(everyone) // 30, 20))  # small enough for the progress to move
    if saved_policy(document).declustering:
        stage("Declustering under the new policy.")
    now, then = findings_up_to_date(crew), findings_under(crew, document, everyone)
    # Any queued change may alter the dependence of any earthquake.
    queues = (QueuedDeclustering, QueuedEarthquake, QueuedRelocation)
    shared = _Shared(
        document, bool(active.declustering) and any(q.objects.exists() for q in queues)
    )
    done = 0

    def compared(ids: Sequence[int], shared: _Shared) -> Iterator[_Outcome]:
        nonlocal done
        parts = (_Part(some, (now.among(some), then.among(some))) for some in batched(ids, size))
        for part, outcome in crew.map(_Comparison, shared, parts, earthquakes=len(ids)):
            progress(done := done + len(part.ids), len(everyone) + len(mainshocks))
            yield outcome

    outside: tuple[list[str], list[str]] = ([], [])
    if mainshocks:  # their place depends on no link, so one pass is enough
        stage(f"Finding which of {counted(len(mainshocks), 'mainshock')} each policy keeps.")
        for outcome in compared(mainshocks, shared):
            for known, found in zip(outside, outcome.outside, strict=True):
                known.extend(found)
    stage(f"Comparing {counted(len(everyone), 'earthquake')} under the two policies.")
    yield from compared(everyone, shared._replace(outside=outside))


def _live_ids(condition: str) -> Sequence[int]:
    rows = f"catalog_earthquake WHERE merged_into_id IS NULL AND {condition} ORDER BY id"
    return array("q", fetch_numbers(["id"], rows).astype("q").tobytes())


class _Solver(NamedTuple):
    policy: Policy
    mainshocks_outside: set[str]

    def solve(
        self,
        ids: Collection[int],
        unsaved: Mapping[int, Relocation],
        findings: Mapping[int, Finding],
    ) -> dict[int, _Values]:
        if not ids:
            return {}
        found = load_evidence(ids, self.policy, unsaved, findings, name_places=False)
        mark_mainshocks_outside(found.values(), self.mainshocks_outside)
        return {pk: self._values(pk, evidence) for pk, evidence in found.items()}

    def _values(self, pk: int, evidence: Evidence) -> _Values:
        """Without a whole Summary, which takes half as long as solving."""
        try:
            solution = solve(evidence, self.policy, with_concerns=False)
        except Exception:  # noqa: BLE001 - it is logged, and shown as it would be stored
            failure, _ = solved_or_failed({pk: evidence}, self.policy)[pk]
            return _Values._make(_OF_SUMMARY(failure))
        magnitude, time = solution.magnitude, solution.time
        return _Values(
            rounded(magnitude.mw),
            rounded(magnitude.mw_sigma),
            magnitude.basis,
            solution.depth_km,
            solution.exclusion.reason if solution.exclusion else "",
            source_of(solution.epicenter_from),
            evidence.dependence.kind if evidence.dependence else "",
            solution.latitude,
            solution.longitude,
            time.span()[0] if time else None,
        )


@divisible
class _Comparison:
    """Solves under both policies. For the active one, it uses stored solutions if up to date."""

    def __init__(self, shared: _Shared) -> None:
        queued = IntensitySet.objects.filter(pk__in=QueuedRelocation.objects.values("data_set"))
        self._to_relocate = set(queued.values_list("earthquake", flat=True))
        policies = (active_policy().rules, saved_policy(shared.proposed))
        self._active, self._proposed = map(_Solver, policies, map(set, shared.outside))
        self._all_stale = shared.all_stale
        self._anything_queued = shared.all_stale or bool(self._to_relocate) or EARTHQUAKES.holds()

    def __call__(self, part: _Part) -> _Outcome:
        counts: Counter[str] = Counter()
        changed = []
        outside: tuple[list[str], list[str]] = ([], [])
        for pk, before, after, relocation in self._both_ways(part):
            counts["earthquakes"] += 1
            if (before != after or relocation) and (
                kinds := _kinds_of_change(before, after, relocation)
            ):
                counts.update(["changed", *kinds])
                changed.append({"id": pk, "kinds": kinds, **_difference(before, after, relocation)})
            for names, summary in zip(outside, (before, after), strict=True):
                if summary.exclusion_reason in OUTSIDE_REASONS:
                    names.append(public_id(pk))
        return _Outcome(dict(counts), heapq.nlargest(LISTED, changed, key=_importance), outside)

    def _both_ways(self, part: _Part) -> list[_Compared]:
        ids, (findings_now, findings_after) = part
        links = self._links_of(ids) if self._anything_queued else []
        queued = self._queued([*ids, *(mainshock for _, mainshock in links)])
        stale = queued | {pk for pk, mainshock in links if mainshock in queued}
        stored = fetch(_STORED, {"ids": [pk for pk in ids if pk not in stale]})
        before = {row[0]: _Values._make(row[1:]) for row in stored}
        relocated = relocated_under(self._active.policy, self._to_relocate.intersection(ids))
        before |= self._active.solve(set(ids) - set(before), relocated, findings_now)
        relocated_after = relocated_under(self._proposed.policy, ids)
        after = self._proposed.solve(ids, relocated_after, findings_after)
        changes = _relocation_changes(relocated, relocated_after)
        return [
            _Compared(pk, before[pk], after[pk], changes.get(pk))
            for pk in ids
            if not before[pk].exclusion_reason == after[pk].exclusion_reason == UNMATCHED
        ]

    def _links_of(self, ids: list[int]) -> list[tuple[int, int]]:
        linked = ShockLink.objects.filter(earthquake_id__any=ids).exclude(mainshock=None)
        return list(linked.values_list("earthquake", "mainshock"))

    def _queued(self, ids: list[int]) -> set[int]:
        if not self._anything_queued:
            return set()
        if self._all_stale:
            return set(ids)
        return EARTHQUAKES.waiting_among(ids) | self._to_relocate.intersection(ids)


def _relocation_changes(
    unsaved_before: Mapping[int, Relocation], unsaved_after: Mapping[int, Relocation]
) -> dict[int, _RelocationChange]:
    """By earthquake, the largest change among its data sets, even if the policy does not use it."""
    ids = [*unsaved_before, *unsaved_after]
    if not ids:
        return {}
    stored = Relocation.objects.in_bulk(ids)
    found = []
    for pk, earthquake in IntensitySet.objects.filter(pk__any=ids).values_list("pk", "earthquake"):
        before, after = (each.get(pk) or stored.get(pk) for each in (unsaved_before, unsaved_after))
        if before is None or after is None:
            continue
        mw_before, mw_after = (each.mw and round(each.mw, 2) for each in (before, after))
        km = _shift_km(before, after)
        if km or mw_before != mw_after:
            change = _RelocationChange(
                mw_before=mw_before, mw_after=mw_after, km=km, relation=after.relation
            )
            found.append((abs((mw_after or 0) - (mw_before or 0)) + km / 100, earthquake, change))
    return {earthquake: change for _, earthquake, change in sorted(found, key=lambda row: row[0])}


def _shift_km(before: _Values | Relocation, after: _Values | Relocation) -> float:
    ends = [
        (each.latitude, each.longitude)
        for each in (before, after)
        if each.latitude is not None and each.longitude is not None
    ]
    return round(km_between(*ends), 1) if len(set(ends)) == 2 else 0.0


def _kinds_of_change(
    before: _Values, after: _Values, relocation: _RelocationChange | None
) -> list[str]:
    kinds = {
        "excluded": bool(after.exclusion_reason) and not before.exclusion_reason,
        "included": bool(before.exclusion_reason) and not after.exclusion_reason,
        "dependent": bool(after.dependence) and not before.dependence,
        "independent": bool(before.dependence) and not after.dependence,
        "resized": (before.mw, before.mw_sigma) != (after.mw, after.mw_sigma),
        "moved": (before.latitude, before.longitude) != (after.latitude, after.longitude),
        "deepened": before.depth_km != after.depth_km,
        "unsized": before.mw is not None and after.mw is None,
        "retimed": before.time_start != after.time_start,
        "relocated": relocation is not None,
    }
    return [kind for kind, happens in kinds.items() if happens]


def _difference(
    before: _Values, after: _Values, relocation: _RelocationChange | None
) -> dict[str, Any]:
    both = before.mw is not None and after.mw is not None
    return {
        "km": _shift_km(before, after),
        "relocation": relocation,
        "mw_change": round((after.mw or 0) - (before.mw or 0), 3) if both else None,
        "before": {name: getattr(before, name) for name in _SHOWN},
        "after": {name: getattr(after, name) for name in _SHOWN},
    }


def _importance(row: dict[str, Any]) -> float:
    """For sorting: 100 km counts as one unit of magnitude, and exclusion or inclusion as half.

    So does gaining or losing an Mw.
    """
    enters_or_leaves = not {"excluded", "included"}.isdisjoint(row["kinds"])
    if not {"dependent", "independent"}.isdisjoint(row["kinds"]):  # the largest of these first
        return float(abs(row["mw_change"] or 0) + row["km"] / 100 + (row["after"]["mw"] or 0) / 10)
    gains_or_loses = (row["before"]["mw"] is None) != (row["after"]["mw"] is None)
    halves = enters_or_leaves + gains_or_loses
    return float(abs(row["mw_change"] or 0) + row["km"] / 100 + halves / 2)
