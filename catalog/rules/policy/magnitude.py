"""The part of a policy that says how sizes become one Mw."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from catalog.estimates import Size
from catalog.rules.evidence import Estimate
from catalog.rules.policy.profiles import Profiles, accepting
from catalog.rules.policy.selectors import PolicyPart, Setting, SizeSelector
from conversions import RELATIONS, STANDARD_MOMENT_CONSTANT, Form, Segment, SizeRelation, Standing
from conversions.combining import ISOSEISMAL_FACTOR
from conversions.measures import measure_in_policy


class SegmentSpec(PolicyPart):
    form: Form
    coefficients: list[float] = Field([], max_length=3)
    sigma: float | None = Field(None, ge=0)
    up_to: float | None = None


class RelationSpec(PolicyPart):
    """A new relation, or the parts of a built-in one that the policy replaces."""

    measure: str | None = None
    segments: list[SegmentSpec] | None = Field(None, min_length=1)
    coefficients: list[float] | None = Field(None, max_length=3)
    sigma: float | None = Field(None, ge=0)
    valid_range: tuple[float, float] | None = None
    citation: str | None = None
    standing: Standing | None = None

    def build(self, name: str) -> SizeRelation:
        base = RELATIONS.get(name)
        if base is None:
            if not (self.measure and self.segments and self.valid_range and self.citation):
                raise ValueError("a new relation needs measure, segments, valid_range and citation")
            base = SizeRelation(
                name, measure_in_policy(self.measure), (), self.valid_range, self.citation
            )
        segments = base.segments
        if self.segments:
            segments = tuple(
                Segment(
                    s.form, tuple(s.coefficients), s.sigma, math.inf if s.up_to is None else s.up_to
                )
                for s in self.segments
            )
        if self.coefficients is not None:
            if len({segment.coefficients for segment in segments}) > 1:
                raise ValueError("this relation has several formulas, so give its segments")
            segments = tuple(replace(s, coefficients=tuple(self.coefficients)) for s in segments)
        if self.sigma is not None:
            segments = tuple(replace(segment, sigma=self.sigma) for segment in segments)
        low, high = self.valid_range or base.valid_range
        if low >= high or any(a.up_to >= b.up_to for a, b in pairwise(segments)):
            raise ValueError("valid_range and the segments' up_to must go from low to high")
        new_formula = self.segments is not None or self.coefficients is not None
        return replace(
            base,
            segments=segments,
            valid_range=(low, high),
            range_is_published=base.range_is_published and not self.valid_range,
            citation=self.citation or f"{base.citation}, changed by the policy",
            standing=self.standing or (Standing.UNCONFIRMED if new_formula else base.standing),
        )


class Correction(PolicyPart):
    """Changes a size before its conversion, such as from an old ML to a modern one."""

    name: str = Field(min_length=1, max_length=200)
    when: SizeSelector
    coefficients: list[float] = Field(min_length=2, max_length=3)  # a + b x + c x^2
    sigma: float = Field(0.0, ge=0)

    @cached_property
    def formula(self) -> Segment:
        return Segment(Form.POLYNOMIAL, tuple(self.coefficients), self.sigma)

    @model_validator(mode="after")
    def _names_kinds(self) -> Self:
        if not self.when.kinds:
            raise ValueError("give when.kinds: one formula cannot correct every kind of size")
        return self


class ConversionRule(PolicyPart):
    when: SizeSelector
    relation: str | None = None  # without one, the default relation of the kind
    counts_as: str | None = None  # the kind to treat it as
    undo: str | None = None  # the relation by which its author made it, to be run backwards
    add: float = 0.0
    sigma: PositiveFloat | None = None
    default_sigma: PositiveFloat | None = None
    warning: str = ""
    unusable: str = ""  # why such a size gives no Mw
    lower_bound: bool = False  # the result never becomes the Mw, unless a curator pins it

    @field_validator("counts_as")
    @classmethod
    def _standard_name(cls, kind: str | None) -> str | None:
        return kind and measure_in_policy(kind)


class Overrule(PolicyPart):
    drop: SizeSelector
    when_there_is: SizeSelector
    because: str


class Limits(PolicyPart):
    """What a step's result must meet. Otherwise the next step is tried."""

    min_mw: float | None = None
    max_mw: float | None = None
    min_value: float | None = None  # as published, of each size that the step uses
    max_value: float | None = None

    def broken_by(self, mw: float, values: list[float]) -> str:
        """The first limit that is not met, in words; empty if all are."""
        for what, numbers, low, high in (
            ("an Mw", [mw], self.min_mw, self.max_mw),
            ("a published value", values, self.min_value, self.max_value),
        ):
            for number in numbers:
                if low is not None and round(number, 6) < low:
                    return f"{what} of {low:g} or more, and finds {number:.2f}"
                if high is not None and round(number, 6) > high:
                    return f"{what} of {high:g} or less, and finds {number:.2f}"
        return ""


class Step(PolicyPart):
    name: str = Field(min_length=1, max_length=80)
    method: Literal["best", "combine", "average", "largest"] = "best"
    compare: Literal["mw", "published"] = "mw"  # what `largest` compares
    order: list[SizeSelector] = Field(min_length=1)
    only_if: Limits | None = None

    @model_validator(mode="after")
    def _compares_only_for_largest(self) -> Self:
        if self.compare != "mw" and self.method != "largest":
            raise ValueError("compare is only for the method largest")
        return self

    def rank_of(self, estimate: Estimate[Size], setting: Setting) -> int | None:
        """The index of the first rule that accepts it."""
        return next(accepting(self.order, estimate, setting), None)

    @cached_property
    def ranks(self) -> Profiles[int | None]:
        return Profiles(self.order, self.rank_of)


class Expected(PolicyPart):
    """Asks for expected magnitudes and counting factors, as CEUS-SSC (2012) defines them."""

    b_value: float = Field(gt=0, le=3)


@dataclass(frozen=True, slots=True, eq=False)
class SizeProfile:
    """Which rules accept a size. The numbers are indexes into the policy's lists."""

    corrections: tuple[Correction, ...]
    conversion: int | None
    dropped_by: frozenset[int]  # overrules
    prevails_by: frozenset[int]
    step_ranks: tuple[int | None, ...]  # for each step, the first of its rules


class Magnitude(PolicyPart):
    expected: Expected | None = None
    moment_constant: float = Field(STANDARD_MOMENT_CONSTANT, ge=15.5, le=16.5)
    isoseismal_factor: float = Field(ISOSEISMAL_FACTOR, ge=1)
    outside_range: Literal["warn", "last-resort", "skip"] = "last-resort"
    i0_as_mmi: bool = False  # whether a Rossi-Forel I0 is changed to MMI, as an Imax always is
    corrections: list[Correction] = []
    conversions: list[ConversionRule]
    overrules: list[Overrule] = []
    steps: list[Step] = Field(min_length=1)

    @property
    def selectors(self) -> list[SizeSelector]:
        return [
            *(rule.when for rule in self.corrections),
            *(rule.when for rule in self.conversions),
            *(each for rule in self.overrules for each in (rule.drop, rule.when_there_is)),
            *(each for step in self.steps for each in step.order),
        ]

    @cached_property
    def profiles(self) -> Profiles[SizeProfile]:
        return Profiles(self.selectors, self._profile)

    def _profile(self, size: Estimate[Size], setting: Setting) -> SizeProfile:
        return SizeProfile(
            tuple(rule for rule in self.corrections if rule.when.matches(size, setting)),
            next(accepting((rule.when for rule in self.conversions), size, setting), None),
            frozenset(accepting((rule.drop for rule in self.overrules), size, setting)),
            frozenset(accepting((rule.when_there_is for rule in self.overrules), size, setting)),
            tuple(step.rank_of(size, setting) for step in self.steps),
        )
