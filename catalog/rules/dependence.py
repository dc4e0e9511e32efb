"""What declustering needs to know of one earthquake, and its result in sentences."""

from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from catalog.rules.areas import left_out_after_declustering
from catalog.rules.evidence import Aspect, Dependence, Evidence
from catalog.rules.inclusion import takes_part_in_declustering
from catalog.rules.magnitudes import value_as_published
from catalog.rules.policy.declustering import Declustering
from catalog.rules.policy.schema import Policy
from catalog.rules.reasons import DEPENDENT
from catalog.rules.solution import SolvedEarthquake
from catalog.wording import listed, with_article


class Candidate(NamedTuple):
    """Nothing here depends on what declustering finds, so its result cannot start it again."""

    time_s: float
    latitude: float
    longitude: float
    depth_km: float | None
    magnitude: float
    independent: bool  # a curator or a source's link says so
    linked: bool  # a curator or a source's link says that it is dependent
    flagged: bool
    left_out: bool  # after declustering


class Finding(NamedTuple):
    """Why declustering finds that an earthquake is dependent. The ids are numbers."""

    mainshock: int
    is_foreshock: bool
    mainshock_left_out: bool
    neighbour: int  # the earthquake that joins it to the cluster
    neighbour_magnitude: float
    km: float
    days_later: float  # than the neighbour
    window_km: float | None
    window_days: float | None

    @property
    def kind(self) -> str:
        return "foreshock" if self.is_foreshock else "aftershock"


def candidate_of(
    evidence: Evidence, solution: SolvedEarthquake, policy: Policy
) -> Candidate | None:
    """None if the earthquake takes no part in the policy's declustering."""
    rules = policy.declustering
    if not rules or not (time := solution.time) or None in (time.month, time.day):
        return None
    latitude, longitude = solution.latitude, solution.longitude
    if latitude is None or longitude is None:
        return None
    magnitude = _magnitude(solution, rules)
    if magnitude is None or not takes_part_in_declustering(evidence, solution, policy):
        return None
    link, is_pinned = evidence.dependence, Aspect.INCLUSION in evidence.pins
    return Candidate(
        time.span()[0],
        latitude,
        longitude,
        solution.depth_km,
        magnitude,
        independent=bool(evidence.independent_by),
        linked=bool(evidence.exclusion or (link and not link.by_policy)),
        flagged=bool(flagging_sources(evidence, rules)) and not evidence.independent_by,
        left_out=not is_pinned
        and left_out_after_declustering(evidence, solution, policy.inclusion) is not None,
    )


def flagging_sources(evidence: Evidence, rules: Declustering) -> list[str]:
    """Those of the policy's `source_flags` that mark the earthquake as dependent."""
    trusted = {code.casefold() for code in rules.source_flags}
    known_as = {each.source: each.source_known_as.casefold() for each in evidence.origins}
    return sorted(
        {
            record.source
            for record in evidence.records
            if record.dependence not in ("", "independent")
            and not record.withdrawn
            and not trusted.isdisjoint((record.source.casefold(), known_as.get(record.source)))
        }
    )


def dependence_by_flag(evidence: Evidence, rules: Declustering) -> Dependence | None:
    sources = flagging_sources(evidence, rules) if rules.source_flags else []
    return Dependence(DEPENDENT, "", listed(sources), by_policy=True) if sources else None


def grounds_of(finding: Finding, neighbour: str) -> str:
    """The finding in a sentence or two. `neighbour` is that earthquake's public id."""
    side = "before" if finding.days_later < 0 else "after"
    text = (
        f"It is {finding.km:g} km from {neighbour}, of magnitude {finding.neighbour_magnitude:g}, "
        f"and {_duration(abs(finding.days_later))} {side} it"
    )
    if finding.window_km is not None and finding.window_days is not None:
        text += f", within the window of {finding.window_km:g} km and "
        text += _duration(finding.window_days)
    if finding.mainshock_left_out:
        text += ". The mainshock is itself left out, in the buffer or an exclusion zone"
    return f"{text}."


def mark_mainshocks_outside(found: Iterable[Evidence], outside: Container[str]) -> None:
    """Replaces what was read from the mainshocks' stored solutions, which may be out of date."""
    for evidence in found:
        if (link := evidence.dependence) and not link.by_policy:
            evidence.dependence = link._replace(mainshock_is_outside=link.mainshock in outside)


def dependence_sentences(
    evidence: Evidence, solution: SolvedEarthquake, policy: Policy
) -> Iterator[str]:
    link, rules = evidence.dependence, policy.declustering
    if link and not link.mainshock:
        yield f"It is a dependent shock, according to {link.decided_by}. No mainshock is named."
    elif link:
        shock = with_article(link.kind)
        yield f"It is {shock} of {link.mainshock}, according to {link.decided_by}."
        if link.grounds:
            yield link.grounds
        if link.mainshock_is_outside and not solution.exclusion:
            yield "It stays in the catalog because that mainshock lies outside the region."
    elif evidence.independent_by:
        yield f"It is independent, according to {evidence.independent_by}."
    if not rules:
        return
    if link and link.mainshock and (sources := flagging_sources(evidence, rules)):
        yield f"It is also marked as dependent by {listed(sources)}."
    if rules.method == "none":
        return
    candidate = candidate_of(evidence, solution, policy)
    if candidate and rules.magnitude:
        yield f"Declustering takes its magnitude as {candidate.magnitude:g}, before conversion."
    elif not candidate and not solution.exclusion:
        yield "It takes no part in declustering, which needs a day, an epicenter and a magnitude."


def _magnitude(solution: SolvedEarthquake, rules: Declustering) -> float | None:
    value = solution.magnitude.mw
    if rules.magnitude:
        value = value_as_published(solution.magnitude.verdicts, rules.magnitude, solution.setting)
    return None if value is None else round(value, 3)


def _duration(days: float) -> str:
    for unit, in_a_day in (("days", 1), ("hours", 24), ("minutes", 1440)):
        if days * in_a_day >= 2:
            return f"{round(days * in_a_day, 1):,g} {unit}"
    return f"{days * 86400:.0f} s"
