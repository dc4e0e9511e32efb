"""Turns one size estimate into Mw by the policy's conversion rules."""

import math
from dataclasses import fields
from operator import attrgetter
from typing import Any

from catalog.estimates import Size
from catalog.rules.evidence import Estimate
from catalog.rules.memory import Memory
from catalog.rules.policy.magnitude import ConversionRule, Correction, SizeProfile
from catalog.rules.policy.schema import Policy
from catalog.rules.policy.selectors import Setting
from catalog.rules.solution import Cause, SizeVerdict, Status
from conversions import (
    Measure,
    SizeError,
    default_relation,
    sigma_from_uncertainty_factor,
    standardize,
)
from conversions.measures import ALREADY_MW, AREAS
from conversions.names import kind_in_words
from intensity.errors import IntensityError
from intensity.scales import Scale, to_mmi

_I0 = "I0"
# The felt area is in the place of intensity II, and is the same on every scale.
_AREA_OF_LEVEL = dict(enumerate(AREAS, start=2))
_LEVEL_OF_AREA: dict[str, int] = {
    area: level for level, area in _AREA_OF_LEVEL.items() if level > 2
}
_AFTER_ESTIMATE = attrgetter(*(each.name for each in fields(SizeVerdict)[1:]))
_CONVERSIONS: Memory[tuple[object, tuple[Any, ...]]] = Memory()  # with the relations that were used


def converted(
    estimate: Estimate[Size], others: list[Estimate[Size]], setting: Setting, policy: Policy
) -> SizeVerdict:
    """A verdict with the estimate's Mw, or with the reason why it has none."""
    size, relations = estimate.values, policy.all_relations
    profile = policy.magnitude.profiles.of(estimate, setting)
    key = profile, size, estimate.computed_by
    if (known := _CONVERSIONS.get(key)) and known[0] is relations:
        return SizeVerdict(estimate, *known[1])
    verdict = _converted(estimate, profile, others, policy)
    uses_others = (
        profile.conversion is not None and policy.magnitude.conversions[profile.conversion].undo
    )
    if size.value and not uses_others:  # as a key, 0.0 is -0.0
        _CONVERSIONS.keep(key, (relations, _AFTER_ESTIMATE(verdict)))
    return verdict


def _converted(
    estimate: Estimate[Size], profile: SizeProfile, others: list[Estimate[Size]], policy: Policy
) -> SizeVerdict:
    size, rules, verdict = estimate.values, policy.magnitude, SizeVerdict(estimate, profile)
    try:
        if size.value is None:
            raise SizeError("it has no value")
        if size.unit == ALREADY_MW:
            verdict.mw, verdict.mw_sigma, verdict.counts_as = size.value, size.sigma, size.kind
            verdict.sigma_source = "relation" if estimate.computed_by else "source"
            return verdict
        if profile.conversion is None:
            raise SizeError(
                f"the policy has no conversion to Mw for this {kind_in_words(size.kind)}"
            )
        rule = rules.conversions[profile.conversion]
        if rule.unusable:
            raise SizeError(rule.unusable)
        value, sigma = size.value, size.sigma
        for correction in profile.corrections:
            value, sigma = _corrected(correction, verdict, value, sigma)
        _apply(rule, verdict, value, sigma, others, policy)
        return verdict
    except (SizeError, IntensityError) as error:
        return SizeVerdict(estimate, profile, Status.UNUSABLE, Cause.NO_MW, str(error))


def _corrected(
    correction: Correction, verdict: SizeVerdict, value: float, sigma: float | None
) -> tuple[float, float | None]:
    formula = correction.formula
    corrected = formula.mw(value, 0.0)
    verdict.adjustments += (f"corrected to {corrected:.3g} ({correction.name})",)
    return corrected, math.hypot(formula.slope(value) * (sigma or 0), correction.sigma) or None


def _apply(
    rule: ConversionRule,
    verdict: SizeVerdict,
    value: float,
    sigma: float | None,
    others: list[Estimate[Size]],
    policy: Policy,
) -> None:
    size = verdict.estimate.values
    constant = policy.magnitude.moment_constant
    kind, value, sigma = standardize(size.kind, value, sigma, size.unit)
    if size.scale and size.scale == Scale.RF:
        if kind == _I0 and not policy.magnitude.i0_as_mmi:
            verdict.adjustments += ("left in Rossi-Forel, since the policy lacks i0_as_mmi",)
        else:
            kind, value = _from_rossi_forel(kind, value)
            verdict.adjustments += ("changed from Rossi-Forel to MMI",)
    if rule.undo:
        made_by = policy.all_relations[rule.undo]
        original = _listed_original(verdict.estimate, made_by.measure, others)
        how = "from the same record" if original is not None else f"by inverting {made_by.name}"
        value = made_by.invert(value, moment_constant=constant) if original is None else original
        kind, sigma = made_by.measure, None
        verdict.adjustments += (
            f"replaced by the original {kind_in_words(kind)} {value:.2f} ({how})",
        )
    if rule.add:
        value += rule.add
        verdict.adjustments += (f"adjusted by {rule.add:+g}",)
    if rule.counts_as and rule.counts_as != kind:
        kind = rule.counts_as
        verdict.adjustments += (f"treated as {kind_in_words(kind)}",)
    relation = policy.all_relations[rule.relation or default_relation(kind).name]
    verdict.mw, mw_sigma, verdict.in_range, warnings = relation.convert(
        value, sigma, moment_constant=constant
    )
    if size.uncertainty_factor and kind == Measure.M0:
        mw_sigma = sigma_from_uncertainty_factor(size.uncertainty_factor)
    verdict.mw_sigma = rule.sigma or mw_sigma or rule.default_sigma
    if rule.sigma or not mw_sigma:
        verdict.sigma_source = "policy"
    elif relation.has_scatter:
        verdict.sigma_source = "relation"
    verdict.relation, verdict.counts_as = relation, kind
    verdict.above_range = value > relation.valid_range[1]
    verdict.is_lower_bound = rule.lower_bound
    verdict.warnings = (*warnings, rule.warning) if rule.warning else warnings


def _from_rossi_forel(kind: str, value: float) -> tuple[str, float]:
    if kind in (Measure.IMAX, _I0):
        return kind, to_mmi(value, Scale.RF)
    if kind in _LEVEL_OF_AREA:
        return _AREA_OF_LEVEL[round(to_mmi(_LEVEL_OF_AREA[kind], Scale.RF))], value
    return kind, value


def _listed_original(
    estimate: Estimate[Size], kind: str, others: list[Estimate[Size]]
) -> float | None:
    """The value of `kind` that the same author gives in the same record."""
    author = (estimate.source, estimate.record_id, estimate.values.agency)
    for other in others:
        size = other.values
        usable = not (other.exclusion or other.withdrawn or size.unit)
        if usable and size.kind == kind and (other.source, other.record_id, size.agency) == author:
            return size.value
    return None
