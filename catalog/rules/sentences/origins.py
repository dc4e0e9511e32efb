"""Why an origin gives the time, the epicenter or the depth, or why it does not."""

from collections.abc import Iterator
from typing import NamedTuple

from catalog.estimates import Origin, OriginKind
from catalog.rules.evidence import Aspect, Estimate, Evidence
from catalog.rules.memory import Memory
from catalog.rules.origins import CAN_GIVE, profile_of_origin, ranked, setting_of_origin
from catalog.rules.policy.schema import Policy
from catalog.rules.reasons import WITHDRAWN_IN_WORDS, in_words
from catalog.rules.sentences.conditions import SOURCES_CHOICE, name_of, preference, tie, why_refused
from catalog.rules.solution import Choice, SolvedEarthquake, Status
from catalog.wording import listed, sentence

_ORDER_OF = {Aspect.TIME: "origin", Aspect.EPICENTER: "origin", Aspect.DEPTH: "depth"}


class OriginVerdict(NamedTuple):
    status: str
    reason: str
    gives: tuple[str, ...]


class OriginTexts(NamedTuple):
    summary: tuple[str, ...]
    verdicts: tuple[OriginVerdict, ...]  # in the order of the evidence


_TEXTS: Memory[OriginTexts] = Memory()


def about_origins(evidence: Evidence, solution: SolvedEarthquake, policy: Policy) -> OriginTexts:
    """Without a pin or a conflict of times, the texts follow from the sorts of its origins."""
    origins, time = evidence.origins, solution.time_from
    if evidence.pins or (time and (time.misread or time.refines)):
        return _OriginSentences(evidence, solution, policy).texts()
    record_ids = [each.record_id for each in origins]
    pattern: list[object] = [
        (
            profile_of_origin(each, policy),
            each.values.time is None,
            each.values.latitude is None,
            each.values.depth_km is None,
            each.exclusion,
            each.withdrawn,
            record_ids.index(each.record_id),
        )
        for each in origins
    ]
    for choice in (time, solution.epicenter_from, solution.depth_from):
        pattern.append(origins.index(choice.estimate) if choice else None)
    key = tuple(pattern)
    return _TEXTS.get(key) or _TEXTS.keep(key, _OriginSentences(evidence, solution, policy).texts())


class _OriginSentences:
    def __init__(self, evidence: Evidence, solution: SolvedEarthquake, policy: Policy) -> None:
        self._origins, self._pins = evidence.origins, evidence.pins
        self._choices = {
            Aspect.TIME: solution.time_from,
            Aspect.EPICENTER: solution.epicenter_from,
            Aspect.DEPTH: solution.depth_from,
        }
        self._rules = {"origin": policy.origin, "depth": policy.depth}
        self._ranks = {
            name: {choice.estimate: choice.rank or 0 for choice in ranking}
            for name, ranking in zip(self._rules, ranked(evidence.origins, policy), strict=True)
        }

    def texts(self) -> OriginTexts:
        verdicts = []
        for estimate in self._origins:
            gives = self._aspects_from(estimate)
            status, reason = self._verdict(estimate, gives)
            verdicts.append(OriginVerdict(str(status), reason, gives))
        return OriginTexts(tuple(self._summary()), tuple(verdicts))

    def _summary(self) -> Iterator[str]:
        """Where the time, the epicenter and the depth come from, and why."""
        groups: dict[tuple[Estimate[Origin], str], dict[str, str]] = {}
        for aspect, choice in self._choices.items():
            if choice:
                why, rule = self._why_chosen(aspect, choice)
                groups.setdefault((choice.estimate, why), {})[aspect] = rule
        for (estimate, why), rules in groups.items():
            verb = "come" if len(rules) > 1 else "comes"
            author = name_of(estimate) if estimate.basis else estimate.author
            yield sentence(f"the {listed(list(rules))} {verb} from {author}{why}", *rules.values())
        if missing := [aspect for aspect, choice in self._choices.items() if not choice]:
            yield f"No usable estimate gives the {listed(missing, 'or')}."

    def _aspects_from(self, estimate: Estimate[Origin]) -> tuple[str, ...]:
        choices = self._choices.items()
        return tuple(str(name) for name, each in choices if each and each.estimate is estimate)

    def _verdict(self, estimate: Estimate[Origin], gives: tuple[str, ...]) -> tuple[Status, str]:
        """The origin's status, and the reason for it."""
        if gives:
            reasons = () if estimate.withdrawn else self._losses(estimate)
            return Status.USED, " ".join((f"Used for the {listed(gives)}.", *reasons))
        if estimate.exclusion:
            return Status.EXCLUDED, sentence(f"Excluded: {in_words(*estimate.exclusion)}")
        if estimate.withdrawn:
            return Status.UNUSABLE, f"Not used: {WITHDRAWN_IN_WORDS}."
        is_ranked = estimate in self._ranks["origin"] or (
            estimate in self._ranks["depth"] and estimate.values.kind != OriginKind.CENTROID
        )
        return (
            Status.OUTRANKED if is_ranked else Status.UNUSABLE,
            " ".join(self._losses(estimate)) or "Not used: it has no time, epicenter or depth.",
        )

    def _why_chosen(self, aspect: Aspect, choice: Choice) -> tuple[str, str]:
        if choice.rank is None:
            return f", because a curator pinned it: {in_words(*self._pins[aspect].grounds)}", ""
        rule = f"{_ORDER_OF[aspect]} rule {choice.rank + 1}"
        if choice.misread:
            other, what = choice.misread
            return f", because {other.author} appears to give {what} without saying so", rule
        if choice.refines:
            return f", which is more exact than the date from {choice.refines.author}", rule
        ranks = self._ranks[_ORDER_OF[aspect]].items()
        if sum(rank == choice.rank and CAN_GIVE[aspect](each) for each, rank in ranks) > 1:
            return ", one of the origins that the policy ranks highest", rule
        return ", the origin that the policy ranks highest", rule

    def _losses(self, estimate: Estimate[Origin]) -> Iterator[str]:
        """A sentence for each reason why a value of this origin is not used."""
        offered = [aspect for aspect in self._choices if CAN_GIVE[aspect](estimate)]
        groups: dict[str, dict[str, str]] = {}
        for aspect in offered:
            choice = self._choices[aspect]
            if not (choice and choice.estimate is estimate):
                why, rules = self._why_lost(aspect, estimate, choice)
                groups.setdefault(why, {})[aspect] = rules
        for why, lost in groups.items():
            what = "" if len(lost) == len(offered) else f" for the {listed(list(lost), 'or')}"
            yield sentence(f"Not used{what}: {why}", *lost.values())

    def _why_lost(
        self, aspect: Aspect, estimate: Estimate[Origin], choice: Choice | None
    ) -> tuple[str, str]:
        """The reason, and the numbers of the rules behind it."""
        name, setting = _ORDER_OF[aspect], setting_of_origin(estimate)
        rules, rank = self._rules[name], self._ranks[name].get(estimate)
        if choice and choice.rank is None:
            return f"a curator pinned {name_of(choice.estimate)}", ""
        if rank is None or choice is None or choice.rank is None:
            is_centroid = estimate.values.kind == OriginKind.CENTROID
            facts = why_refused(
                (rule for rule in rules if rule.kinds or not is_centroid), estimate, setting
            )
            if is_centroid and not facts:
                return "it is a centroid (the middle of the rupture), not a hypocenter", ""
            return "no rule of the policy accepts it" + (f", because {facts}" if facts else ""), ""
        winner = choice.estimate
        if choice.misread:
            misread, what = choice.misread
            if misread is estimate:
                return f"beside {winner.author}, it appears to be {what}", ""
            if rank <= choice.rank:
                return f"{winner.author} shows that {misread.author} gives {what}", ""
        if choice.refines is estimate:
            return f"{winner.author} gives a more exact time within this date", ""
        # A time that only adds detail has not won by its rank: the date that it refines has.
        winner = choice.refines or winner
        winner_rank = self._ranks[name][winner]
        if rank > winner_rank:
            why = preference(winner, rules[winner_rank], estimate, setting)
            return why, f"{name} rule {winner_rank + 1} before rule {rank + 1}"
        is_sources_choice = winner.values.preferred and not estimate.values.preferred
        why = tie(winner, estimate, SOURCES_CHOICE if is_sources_choice else "")
        return why, f"{name} rule {rank + 1} for both"
