"""Makes an earthquake's document from its evidence, and reads the evidence back from it.

Releases store documents, so `evidence_in` must go on reading those of the first release.
"""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar, cast

from catalog.estimates import Origin, Size
from catalog.exports.document_types import (
    Document,
    DocumentAreas,
    DocumentCodaReading,
    DocumentDecision,
    DocumentEstimate,
    DocumentOrigin,
    DocumentPin,
    DocumentSize,
    PublishedEstimate,
    PublishedEstimates,
)
from catalog.exports.entries import time_of
from catalog.rules.computed_estimates import COMPUTED_IDS
from catalog.rules.evidence import (
    Areas,
    Decision,
    Dependence,
    Estimate,
    Evidence,
    NamedRegion,
    PinnedChoice,
    RecordEvidence,
)
from catalog.rules.explained import ExplainedEstimate
from catalog.rules.explanation import Reasons, reasons_for
from catalog.rules.origins import choose_origin
from catalog.rules.places import Override, Site
from catalog.rules.policy.schema import Policy
from catalog.rules.solution import SolvedEarthquake
from catalog.rules.solving import solve
from catalog.times import PartialTime
from conversions.measures import ALREADY_MW, NOT_MAGNITUDES

Parts = TypeVar("Parts", Origin, Size, RecordEvidence, Override, Dependence, Site, NamedRegion)
Stored = TypeVar("Stored", DocumentOrigin, DocumentSize)

_ASPECTS = ("time", "epicenter", "depth")
_NO_TIME, _NOWHERE = dict.fromkeys(PartialTime._fields), Site()


def make_public(evidence: Evidence) -> None:
    """Removes the curators' names and the review. Call it before solving: sentences quote names."""
    estimates: list[Estimate[Any]] = [*evidence.origins, *evidence.sizes]
    for estimate in estimates:
        if estimate.exclusion:
            estimate.exclusion = estimate.exclusion._replace(by="")
    if evidence.exclusion:
        evidence.exclusion = evidence.exclusion._replace(by="")
    for aspect, pin in evidence.pins.items():
        evidence.pins[aspect] = pin._replace(grounds=pin.grounds._replace(by=""))
    evidence.coverages = evidence.problems = ()
    evidence.points_digest = evidence.reviewed_digest = ""


def documents_of(
    cases: Sequence[tuple[Evidence, SolvedEarthquake]], policy: Policy
) -> list[Document]:
    """`provenance_of` adds the records' lines, coda readings, intensity sets and quotations."""
    explained = zip(cases, reasons_for(cases, policy), strict=True)
    return [_document(evidence, solution, reasons) for (evidence, solution), reasons in explained]


def _document(evidence: Evidence, solution: SolvedEarthquake, reasons: Reasons) -> Document:
    sizes = [verdict.estimate for verdict in solution.magnitude.verdicts]
    site, override, link = evidence.site, evidence.override, evidence.dependence
    regions, outside_km, _ = evidence.areas
    areas, pins = None, []
    if regions or outside_km is not None:
        areas = DocumentAreas(regions=list(map(_as_dict, regions)), outside_km=outside_km)
    for aspect, pin in sorted(evidence.pins.items()):
        pins.append(
            DocumentPin(aspect=str(aspect), estimate_id=pin.estimate_id, **_decision(pin.grounds))
        )
    return {
        "explanation": reasons.summary,
        "origins": _with_state(reasons.origins, evidence.origins),
        "sizes": _with_state(reasons.sizes, sizes),
        "records": list(map(_as_dict, evidence.records)),
        "pins": pins,
        "curator_exclusion": _decision(evidence.exclusion) if evidence.exclusion else None,
        "site": None if site == _NOWHERE else _as_dict(site),
        "override": _as_dict(override) if any(override) else None,
        "shock_link": _as_dict(link) if link else None,
        "independent_by": evidence.independent_by,
        "areas": areas,
        "coda_readings": [],
        "intensity_sets": [],
        "quotations": [],
    }


def estimates_of(evidence: Evidence, policy: Policy) -> PublishedEstimates:
    """The origins and sizes without the verdicts on them, which is much quicker than solving."""
    origins = {each.id: _published(each, "origin", evidence) for each in evidence.origins}
    for origin in origins.values():
        time = origin.pop("time")
        origin.update(time._asdict() if time else _NO_TIME, gives=[])
    for aspect, choice in zip(_ASPECTS, choose_origin(evidence, policy, []), strict=True):
        if choice:
            origins[choice.estimate.id]["gives"].append(aspect)
    sizes = [_published(each, "size", evidence) for each in evidence.sizes]
    return {"origins": list(origins.values()), "sizes": sizes}


def evidence_in(document: Document, known_as: Mapping[str, str]) -> Evidence:
    """The evidence that the document was made from. `known_as` has each source's second code."""

    def estimate(stored: DocumentEstimate, values: Any, relation: str | None) -> Estimate[Any]:
        reason, basis = stored["exclusion_reason"], stored["basis"]
        return Estimate(
            id=stored["id"],
            source=stored["source"],
            values=values,
            record_id=stored["record_id"],
            source_known_as="" if basis else known_as.get(stored["source"], ""),
            exclusion=Decision(reason, stored["exclusion_note"]) if reason else None,
            withdrawn=stored["withdrawn"],
            basis=basis,
            grade=stored["grade"],
            computed_by=relation if basis and relation else "",
            regions=tuple(stored.get("regions", ())),
        )

    exclusion, link = document["curator_exclusion"], document["shock_link"]
    site = _parts(Site, document["site"] or {})
    areas = document.get("areas") or DocumentAreas(regions=[], outside_km=None)
    return Evidence(
        records=[_parts(RecordEvidence, each) for each in document["records"]],
        origins=[
            estimate(each, _parts(Origin, {**each, "time": time_of(each)}), None)
            for each in _as_loaded(document["origins"])
        ],
        sizes=[
            estimate(each, _parts(Size, each), each["relation"])
            for each in _as_loaded(document["sizes"])
        ],
        pins={
            each["aspect"]: PinnedChoice(
                each["estimate_id"], Decision(each["reason"], each["note"])
            )
            for each in document["pins"]
        },
        exclusion=Decision(exclusion["reason"], exclusion["note"]) if exclusion else None,
        coda_readings=sorted(
            (each["station"], each["amplitude_cm"], each["lapse_time_s"])
            for each in document["coda_readings"]
            if is_in_use(each)
        ),
        site=site._replace(regions=tuple(site.regions)),
        override=_parts(Override, document["override"] or {}),
        dependence=_parts(Dependence, link) if link else None,
        independent_by=document.get("independent_by", ""),
        areas=Areas(
            tuple(_parts(NamedRegion, each) for each in areas["regions"]), areas["outside_km"]
        ),
    )


def solved_or_bare(evidence: Evidence, policy: Policy) -> tuple[Evidence, SolvedEarthquake]:
    """Solves it. If that fails and a curator has excluded it, solves it without its estimates."""
    try:
        return evidence, solve(evidence, policy, with_concerns=False)
    except Exception:
        if not evidence.exclusion:
            raise
    bare = Evidence(evidence.records, exclusion=evidence.exclusion)
    return bare, solve(bare, policy, with_concerns=False)


def is_in_use(evidence: PublishedEstimate | DocumentCodaReading) -> bool:
    return not (evidence["exclusion_reason"] or evidence["withdrawn"])


def magnitude_type(kind: str, unit: str) -> str:
    """Empty for a size that is not a magnitude: a moment, an intensity, an area or a length."""
    if unit == ALREADY_MW:
        return kind if kind.startswith("Mw") else f"Mw-{kind}"
    return "" if kind in NOT_MAGNITUDES else kind


def _published(estimate: Estimate[Any], kind: str, evidence: Evidence) -> Any:
    fields = estimate.values._asdict()
    fields["as_published"] = evidence.as_published(kind, estimate.id)
    fields["exclusion_reason"], fields["exclusion_note"], _ = estimate.exclusion or ("", "", "")
    fields.update(id=estimate.id, source=estimate.source, withdrawn=estimate.withdrawn)
    return fields


def _with_state(explained: Sequence[ExplainedEstimate], estimates: list[Estimate[Any]]) -> Any:
    """Adds to each what `evidence_in` needs and an explanation does not have."""
    by_id = {estimate.id: estimate for estimate in estimates}
    for each in cast("Sequence[DocumentEstimate]", explained):
        estimate = by_id[each["id"]]
        each["withdrawn"] = estimate.withdrawn
        each["basis"] = estimate.basis
        each["grade"] = estimate.grade
        each["regions"] = list(estimate.regions)
    return explained


def _as_loaded(estimates: list[Stored]) -> list[Stored]:
    """In the order of `load_evidence`, and without the Mw from coda, which `solve` adds again."""
    loaded = (each for each in estimates if each["id"] != COMPUTED_IDS["coda"])
    return sorted(loaded, key=lambda each: (each["id"] < 0, each["id"]))


def _decision(decision: Decision) -> DocumentDecision:
    return {"reason": decision.reason, "note": decision.note}


def _as_dict(parts: Parts) -> Any:
    """Type checking cannot follow this. The tests compare real documents with their types."""
    return parts._asdict()


def _parts(kind: type[Parts], stored: Mapping[str, Any]) -> Parts:
    """The reverse of `_as_dict`. A field that an older document lacks takes its default."""
    return kind(**{name: stored[name] for name in kind._fields if name in stored})
