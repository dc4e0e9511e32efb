"""Why a size counts towards the Mw, or why it does not."""

from catalog.rules.memory import Memory
from catalog.rules.policy.schema import Policy
from catalog.rules.policy.selectors import Setting
from catalog.rules.reasons import WITHDRAWN_IN_WORDS, in_words
from catalog.rules.sentences.basis import basis_in_words
from catalog.rules.sentences.conditions import (
    SOURCES_CHOICE,
    caveat_in_words,
    kind_of,
    name_of,
    preference,
    tie,
    why_refused,
)
from catalog.rules.solution import (
    NOT_REACHED,
    RANKS_LOWER,
    USED,
    Cause,
    MagnitudeSolution,
    SizeVerdict,
)
from catalog.wording import sentence

_MAP_ADVANTAGES = {
    Cause.MAP_RANKS_LOWER: "which the policy prefers",
    Cause.MAP_HAS_CAVEAT: "which has no caveat",
    Cause.MAP_IS_ROSSI_FOREL: "which does not use the Rossi-Forel scale",
    Cause.MAP_HAS_FEWER_LEVELS: "which has more isoseismals",
    Cause.MAP_TIES: "the first of equally good maps",
}
_REASONS: Memory[str] = Memory()


class SizeSentences:
    """The sentences about one earthquake's sizes."""

    def __init__(self, magnitude: MagnitudeSolution, setting: Setting, policy: Policy) -> None:
        self._magnitude, self._setting, self._rules = magnitude, setting, policy.magnitude
        self._used = magnitude.used

    def reason(self, verdict: SizeVerdict) -> str:
        if verdict.status is USED:
            if len(self._used) == 1:
                return "Used for the Mw."
            return f"Used for the Mw, with a weight of {verdict.weight:.0%}."
        if exclusion := verdict.estimate.exclusion:
            return sentence(f"Excluded: {in_words(*exclusion)}")
        cause, rival, setting = verdict.cause, verdict.rival, self._setting
        if not (
            cause is NOT_REACHED or (cause is RANKS_LOWER and rival and rival.rank < verdict.rank)
        ):
            return self._not_used(verdict)
        # The order of the policy's rules has decided, so the sentence quotes no value.
        key = (
            verdict.profile,
            verdict.estimate.values.caveat,
            rival and rival.profile,
            self._magnitude.step_index,
            setting.year is None,
            setting.depth_km is None,
            setting.tectonic,
            setting.on_land,
            *[each.profile for each in self._used],
        )
        return _REASONS.get(key) or _REASONS.keep(key, self._not_used(verdict))

    def _not_used(self, verdict: SizeVerdict) -> str:
        why, rule = self._why_lost(verdict)
        return sentence(f"Not used: {why}", rule)

    def _why_lost(self, verdict: SizeVerdict) -> tuple[str, str]:
        """The reason, and the place in the policy that it comes from."""
        match verdict.cause:
            case Cause.WITHDRAWN:
                return WITHDRAWN_IN_WORDS, ""
            case Cause.NO_MW:
                return verdict.detail, ""
            case Cause.OUT_OF_RANGE:
                why, setting = verdict.warnings[0], self._rules.outside_range
                if setting == "last-resort":
                    why += ", and another estimate is available"
                return why, f"outside_range: {setting}"
            case Cause.LOWER_BOUND:
                return self._only_a_bound(verdict)
            case Cause.LIMIT_NOT_MET:
                name = self._rules.steps[verdict.rank].name
                return f"the step “{name}” needs {verdict.detail}", f"step {verdict.rank + 1}"
            case Cause.NO_SIGMA:
                return "it has no uncertainty (sigma), so it cannot be weighted", ""
        if verdict.rival:
            return self._lost_to(verdict, verdict.rival)
        if self._magnitude.step_index is None and self._used:
            return f"a curator pinned {name_of(self._used[0].estimate)}", ""
        return self._not_reached(verdict)

    def _only_a_bound(self, verdict: SizeVerdict) -> tuple[str, str]:
        estimate = verdict.estimate
        index = verdict.profile.conversion or 0
        nearest_first = reversed(self._rules.conversions[:index])
        earlier = (rule.when for rule in nearest_first if not rule.lower_bound)
        why = f"it shows only that the Mw is about {verdict.mw:.1f} or more"
        if facts := why_refused(earlier, estimate, self._setting):
            why += f", because {facts}"
        return why, f"conversion {index + 1}"

    def _lost_to(self, verdict: SizeVerdict, rival: SizeVerdict) -> tuple[str, str]:
        other, index = name_of(rival.estimate), self._magnitude.step_index or 0
        step = f"step {index + 1}"
        match verdict.cause:
            case Cause.OVERRULED:
                because = self._rules.overrules[verdict.rank].because.rstrip(". ")
                return f"{other} is available, and {because}", f"overrule {verdict.rank + 1}"
            case Cause.SMALLER:
                published = self._rules.steps[index].compare == "published"
                what = "published value" if published else "Mw"
                return f"the policy takes the largest {what}, which is that of {other}", step
            case Cause.SAME_AGENCY:
                return f"the mean takes one value from each agency, and it has {other}", step
            case Cause.SAME_FELT_REPORTS:
                return (
                    f"{other} may be based on the same felt reports, which count only once",
                    step,
                )
            case Cause.SAME_ISOSEISMAL:
                return f"the same isoseismal is already counted, as {other}", step
            case Cause.RANKS_LOWER if verdict.rank > rival.rank:
                rule = self._rules.steps[index].order[rival.rank]
                why = preference(rival.estimate, rule, verdict.estimate, self._setting)
                return why, f"{step}, rule {rival.rank + 1} before rule {verdict.rank + 1}"
            case Cause.RANKS_LOWER:
                why = tie(rival.estimate, verdict.estimate, _advantage(rival, verdict))
                return why, f"{step}, rule {rival.rank + 1} for both"
        author, advantage = rival.estimate.author, _MAP_ADVANTAGES[verdict.cause]
        return f"only one isoseismal map counts. It is the one from {author}, {advantage}", step

    def _not_reached(self, verdict: SizeVerdict) -> tuple[str, str]:
        """For a size that the deciding step does not accept."""
        estimate, steps, index = verdict.estimate, self._rules.steps, self._magnitude.step_index
        ranks = enumerate(verdict.profile.step_ranks, 1)
        own_step = next((number for number, rank in ranks if rank is not None), None)
        if own_step is None or index is None or not self._used:
            rules = (rule for step in steps for rule in step.order)
            if facts := why_refused(rules, estimate, self._setting):
                return f"no rule of the policy accepts it, because {facts}", ""
            return f"no rule of the policy accepts this {kind_of(estimate)}", ""
        order, winner = steps[index].order, self._used[0]
        if len(self._used) > 1:
            kinds = basis_in_words(self._magnitude.basis)
            how = "the mean" if steps[index].method == "average" else "a combination"
            why = f"the policy prefers {how} of other estimates ({kinds})"
        else:
            why = preference(winner.estimate, order[winner.rank], estimate, self._setting)
        differs_in_kind = not order[winner.rank].accepts_kind(estimate.values.kind)
        if (len(self._used) > 1 or differs_in_kind) and (
            facts := why_refused(order, estimate, self._setting)
        ):
            why += f". This one ranks lower because {facts}"
        return why, f"step {index + 1} before step {own_step}"


def _advantage(winner: SizeVerdict, loser: SizeVerdict) -> str:
    """What breaks a tie, in the order of `magnitudes._preference`."""
    won, lost = winner.estimate.values, loser.estimate.values
    if lost.caveat and not won.caveat:
        return f"but this one is marked as {caveat_in_words(lost.caveat)}"
    if won.preferred and not lost.preferred:
        return SOURCES_CHOICE
    if winner.mw_sigma and not loser.mw_sigma:
        return "but this one has no uncertainty (sigma)"
    if winner.mw_sigma and loser.mw_sigma and winner.mw_sigma < loser.mw_sigma:
        return "which gives a smaller uncertainty"
    return ""
