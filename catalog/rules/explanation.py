"""A solution as plain data and sentences: what the command, the admin and the API show."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import repeat
from typing import Any, NamedTuple, cast

from catalog.estimates import Origin, Size
from catalog.rules.corrections import correction_sentences
from catalog.rules.dependence import dependence_sentences
from catalog.rules.evidence import Aspect, Decision, Estimate, Evidence
from catalog.rules.explained import ExplainedOrigin, ExplainedSize, Explanation
from catalog.rules.memory import Memory
from catalog.rules.places import SETTINGS, crust_type_in_words
from catalog.rules.policy.schema import Policy
from catalog.rules.reasons import UNMATCHED, in_words
from catalog.rules.sentences.conditions import name_of
from catalog.rules.sentences.joins import join_sentences
from catalog.rules.sentences.origins import OriginVerdict, about_origins
from catalog.rules.sentences.sizes import SizeSentences
from catalog.rules.solution import (
    Cause,
    MagnitudeSolution,
    SizeVerdict,
    SolvedEarthquake,
    Status,
    source_of,
)
from catalog.times import PartialTime
from catalog.wording import listed, sentence
from conversions.measures import ALREADY_MW, AREAS, RADII
from conversions.names import kind_in_words, standing_in_words

# The `conversion` of a size that needed none.
AS_PUBLISHED, AS_COMPUTED = "as published", "as computed"
_FAILED = "the computation of this earthquake failed"
_STATUS_ORDER = {str(status): index for index, status in enumerate(Status)}
_ISOSEISMALS = frozenset((*AREAS, *RADII))
_NO_TIME, _NOT_EXCLUDED = (None,) * len(PartialTime._fields), Decision("")
_EXCLUSION = ("exclusion_reason", "exclusion_note")
_PROVENANCE = ("id", "source", "record_id", "author")
_ORIGIN_KEYS = (*_PROVENANCE, *Origin._fields, *_EXCLUSION, *PartialTime._fields)
_SIZE_KEYS = (*_PROVENANCE, *Size._fields, *_EXCLUSION)
_SIZES: Memory[tuple[object, dict[str, Any]]] = Memory()  # with the relation that was used


class Reasons(NamedTuple):
    """The part of an explanation that is not simply the preferred values."""

    summary: list[str]
    origins: list[ExplainedOrigin]
    sizes: list[ExplainedSize]


def reasons_for(
    cases: Sequence[tuple[Evidence, SolvedEarthquake]], policy: Policy
) -> list[Reasons]:
    """Each stage goes through all the cases, which keeps its code in the processor's cache."""
    texts = [about_origins(evidence, solution, policy) for evidence, solution in cases]
    with_texts = list(zip(cases, texts, strict=True))
    summaries = [_summary(*case, policy, text.summary) for case, text in with_texts]
    origins = [_origins(evidence, text.verdicts) for (evidence, _), text in with_texts]
    sizes = [_sizes(evidence, solution, policy) for evidence, solution in cases]
    return list(map(Reasons, summaries, origins, sizes))


def explanation(evidence: Evidence, solution: SolvedEarthquake, policy: Policy) -> Explanation:
    magnitude, time = solution.magnitude, solution.time
    reasons, exclusion = (
        reasons_for([(evidence, solution)], policy)[0],
        solution.exclusion or _NOT_EXCLUDED,
    )
    fields = {
        "policy": policy.name,
        "time": str(time) if time else None,
        **dict(zip(PartialTime._fields, time or _NO_TIME, strict=True)),
        "latitude": solution.latitude,
        "longitude": solution.longitude,
        "depth_km": solution.depth_km,
        "mw": rounded(magnitude.mw),
        "mw_sigma": rounded(magnitude.mw_sigma),
        "mw_basis": magnitude.basis,
        "time_source": source_of(solution.time_from),
        "epicenter_source": source_of(solution.epicenter_from),
        "depth_source": source_of(solution.depth_from),
        "mw_source": magnitude.sources,
        "n_star": rounded(magnitude.n_star),
        **solution.place._asdict(),
        "place": evidence.place,
        "exclusion_reason": exclusion.reason,
        "exclusion_note": exclusion.note,
        "summary": reasons.summary,
        "warnings": solution.warnings,
        "concerns": [concern._asdict() for concern in solution.concerns],
        "source_records": [str(record) for record in evidence.listed_records],
        "origins": reasons.origins,
        "sizes": reasons.sizes,
    }
    return cast(Explanation, fields)  # tests/api/test_types.py compares the two


def explanation_of_failure(evidence: Evidence, cause: str, policy: Policy) -> Explanation:
    """The evidence alone, for an earthquake that `solve` has failed on."""
    solution = SolvedEarthquake(None, None, None, exclusion=Decision("failed", cause))
    for estimate in evidence.sizes:
        status = Status.EXCLUDED if estimate.exclusion else Status.UNUSABLE
        profile = policy.magnitude.profiles.of(estimate, solution.setting)
        verdict = SizeVerdict(estimate, profile, status, Cause.NO_MW, _FAILED)
        solution.magnitude.verdicts.append(verdict)
    result = explanation(evidence, solution, policy)
    for origin in result["origins"]:
        if not origin["exclusion_reason"]:
            origin["reason"] = f"Not used: {_FAILED}."
    return result


def sources_in(explained: Explanation) -> set[str]:
    """The codes of the sources of its estimates."""
    return {each["source"] for each in (*explained["origins"], *explained["sizes"])}


def rounded(value: float | None) -> float | None:
    """Rounds a magnitude to three decimals, so that every output shows the same number."""
    return value and _to_three_decimals(value)


@lru_cache(maxsize=2**14, typed=True)  # magnitudes repeat, and `round` goes through their digits
def _to_three_decimals(value: float) -> float:
    return round(value, 3)


def mw_text(mw: float | None, sigma: float | None) -> str:
    if mw is None:
        return "none"
    return f"{rounded(mw):.2f} ± {rounded(sigma):.2f}" if sigma else f"{rounded(mw):.2f}"


def place_text(latitude: float | None, longitude: float | None) -> str:
    if latitude is None or longitude is None:
        return ""
    north_south, east_west = "S" if latitude < 0 else "N", "W" if longitude < 0 else "E"
    return f"{abs(latitude):.7g}°{north_south} {abs(longitude):.7g}°{east_west}"


def size_text(size: Size) -> str:
    """Such as "Ms 6.5 ± 0.2" or "felt area (250000 km2)"."""
    kind = kind_in_words(size.kind)
    if size.value is None:
        return kind
    value = f"{size.value:g} ± {size.sigma:g}" if size.sigma else f"{size.value:g}"
    if size.unit == ALREADY_MW:
        if not size.kind.startswith("Mw"):
            return f"{kind} (given as Mw {value})"
    elif size.unit:
        value += f" {size.unit}"
    if size.scale:
        value += f" {size.scale}"
    return f"{kind} ({value})" if " " in kind else f"{kind} {value}"


def _origins(evidence: Evidence, verdicts: Iterable[OriginVerdict]) -> list[ExplainedOrigin]:
    origins = list(map(_origin, evidence.origins, repeat(evidence), verdicts))
    if len(origins) > 1:
        origins.sort(key=lambda each: _STATUS_ORDER[each["status"]])
    return origins


def _sizes(evidence: Evidence, solution: SolvedEarthquake, policy: Policy) -> list[ExplainedSize]:
    sentences = SizeSentences(solution.magnitude, solution.setting, policy)
    sizes = [_size(verdict, evidence, sentences) for verdict in solution.magnitude.verdicts]
    sizes.sort(key=lambda each: (_STATUS_ORDER[each["status"]], -each["weight"]))
    return sizes


def _origin(estimate: Estimate[Origin], evidence: Evidence, verdict: OriginVerdict) -> Any:
    origin, time = estimate.values, estimate.values.time
    reason, note, _ = estimate.exclusion or _NOT_EXCLUDED
    provenance = estimate.id, estimate.source, estimate.record_id, estimate.author
    values = (*provenance, *origin, reason, note, *(time or _NO_TIME))
    fields: dict[str, Any] = dict(zip(_ORIGIN_KEYS, values, strict=True))
    fields["time"] = str(time) if time else None
    fields["as_published"] = evidence.as_published("origin", estimate.id)
    fields["status"] = verdict.status
    fields["reason"] = verdict.reason
    fields["gives"] = list(verdict.gives)
    return fields


def _size(verdict: SizeVerdict, evidence: Evidence, sentences: SizeSentences) -> Any:
    estimate = verdict.estimate
    fields = _shared_by_like_sizes(verdict).copy()
    fields["id"], fields["record_id"] = estimate.id, estimate.record_id
    if estimate.exclusion:
        fields["exclusion_reason"], fields["exclusion_note"], _ = estimate.exclusion
    as_published = fields["as_published"] = evidence.as_published("size", estimate.id)
    if as_published:
        fields["corrected"] = fields["published"]
        fields["published"] = size_text(estimate.values._replace(**as_published))
    fields["weight"] = rounded(verdict.weight)
    fields["status"] = str(verdict.status)
    fields["reason"] = sentences.reason(verdict)
    fields["warnings"] = list(verdict.warnings)
    return fields


def _shared_by_like_sizes(verdict: SizeVerdict) -> dict[str, Any]:
    """The fields that follow from the value and its conversion, with places for the others."""
    estimate, relation, size = verdict.estimate, verdict.relation, verdict.estimate.values
    who = estimate.source, estimate.basis, estimate.computed_by
    key = size, who, verdict.mw, verdict.mw_sigma, verdict.adjustments
    if (known := _SIZES.get(key)) and known[0] is relation:
        return known[1]
    provenance = None, estimate.source, "", estimate.author
    fields = {
        **dict(zip(_SIZE_KEYS, (*provenance, *size, "", ""), strict=True)),
        "published": size_text(size),
        "corrected": "",
        "as_published": None,
        "mw": rounded(verdict.mw),
        "mw_sigma": rounded(verdict.mw_sigma),
        "weight": None,
        "conversion": _conversion(verdict),
        "relation": relation.name if relation else estimate.computed_by or None,
        "standing": relation and str(relation.standing),
        "citation": relation and relation.citation,
    }
    if size.value:  # as a key, 0.0 is -0.0
        _SIZES.keep(key, (relation, fields))
    return fields


def _conversion(verdict: SizeVerdict) -> str:
    relation = verdict.relation
    if verdict.mw is None:
        return ""
    if verdict.estimate.basis:
        return AS_COMPUTED
    if relation is None or relation.name == "as-published":
        return ", ".join(verdict.adjustments) or AS_PUBLISHED
    if relation.name == "moment":
        how = "converted by the definition of Mw"
    else:
        how = f"converted by the relation {relation.name} ({standing_in_words(relation.standing)})"
    return ", ".join((*verdict.adjustments, how))


def _summary(
    evidence: Evidence, solution: SolvedEarthquake, policy: Policy, on_origins: Iterable[str]
) -> list[str]:
    sentences = []
    if solution.exclusion and solution.exclusion.reason == UNMATCHED:
        sentences.append(sentence(f"This is {in_words(*solution.exclusion)}"))
    elif solution.exclusion:
        sentences.append(sentence(f"Excluded from the catalog: {in_words(*solution.exclusion)}"))
    elif evidence.pins and (kept := evidence.pins.get(Aspect.INCLUSION)):
        why = in_words(*kept.grounds)
        sentences.append(sentence(f"A curator keeps it in the catalog under any policy: {why}"))
    sentences += on_origins
    if len(evidence.origins) > 1:
        sentences += join_sentences(evidence, policy)
    sentences += _magnitude_sentences(solution.magnitude, evidence, policy)
    sentences += evidence.relocation_notes
    if evidence.corrected:
        sentences += correction_sentences(evidence.corrected)
    sentences += _setting_sentences(evidence, solution)
    sentences += dependence_sentences(evidence, solution, policy)
    return sentences


def _setting_sentences(evidence: Evidence, solution: SolvedEarthquake) -> Iterator[str]:
    place = solution.place
    if place.region or place.mmax_zone:
        named = (("the region", place.region), ("the Mmax zone", place.mmax_zone))
        yield f"It lies in {listed([f'{what} {code}' for what, code in named if code])}."
    if place.tectonic_setting:
        yield f"Its tectonic setting is: {SETTINGS[place.tectonic_setting]}."
    if place.crust_type:
        text = f"Its crust type is {crust_type_in_words(place.crust_type)}"
        if (km := place.boundary_distance_km) is not None:
            side = "inside" if km >= 0 else "outside"
            text += f". It is {abs(km):.0f} km {side} the boundary of the stable region"
            if km != evidence.site.boundary_distance_km:
                text += ", by the bundled USGS polygons"
        yield f"{text}."
    if why := evidence.override.reason:
        yield sentence(f"A curator set its region, crust type or Mmax zone by hand: {why}")


def _magnitude_sentences(
    magnitude: MagnitudeSolution, evidence: Evidence, policy: Policy
) -> Iterator[str]:
    used = magnitude.used
    if not used:
        why = "no size estimate is usable" if magnitude.verdicts else "no source gives a size"
        yield f"There is no Mw: {why}."
        return
    mw, index = mw_text(magnitude.mw, magnitude.mw_sigma), magnitude.step_index
    step = "" if index is None else f"step {index + 1}, “{magnitude.step}”"
    if len(used) == 1:
        (only,) = used
        estimate = only.estimate
        if estimate.basis:
            yield f"Mw {mw} is computed {estimate.basis}."
        else:
            size = size_text(estimate.values)
            yield f"Mw {mw} is based on the {size} from {estimate.author}, {_conversion(only)}."
        if index is None:
            grounds = evidence.pins[Aspect.MW].grounds
            yield sentence(f"A curator pinned this estimate: {in_words(*grounds)}")
        else:
            yield sentence(
                "The policy ranks no other usable size higher",
                f"{step}, rule {only.rank + 1}",
            )
    elif magnitude.spread is not None:
        yield sentence(
            f"Mw {mw} is the mean of {len(used)} estimates, whose standard deviation is "
            f"{magnitude.spread:.2f}",
            step,
        )
    else:
        heaviest = max(used, key=lambda verdict: verdict.weight)
        yield sentence(f"Mw {mw} combines {len(used)} estimates, each weighted by 1/sigma²", step)
        yield sentence(f"{name_of(heaviest.estimate)} has the most weight, {heaviest.weight:.0%}")
    isoseismals = [each for each in used if each.counts_as in _ISOSEISMALS and each.mw_sigma]
    if isoseismals and (index is None or policy.magnitude.steps[index].method != "average"):
        text = "The isoseismals of one map count as one estimate"
        if (factor := policy.magnitude.isoseismal_factor) > 1:
            text += f". Its sigma is multiplied by {factor:.3g}, for the errors that they share"
        yield f"{text}."
    if shift := magnitude.expected_shift:
        why = "a measured magnitude is more often too high than too low"
        if shift > 0:
            why = "each converted estimate is already lowered, and their mean needs that only once"
        yield f"This is the expected magnitude E[M]. It includes {shift:+.3f}, because {why}."
