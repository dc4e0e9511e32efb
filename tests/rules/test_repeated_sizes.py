"""Equal sizes are converted and explained once. That must never change a result."""

import math
from dataclasses import replace

import pytest

from catalog.estimates import Origin, Size
from catalog.rules.evidence import Decision, Estimate, Evidence
from catalog.rules.explanation import explanation
from catalog.rules.policy.schema import parse_policy, preset_document
from catalog.rules.solving import solve
from catalog.times import PartialTime
from conversions.relation import Form, Segment

POLICY = parse_policy(preset_document("global"))


def evidence_with(*sizes, **state):
    origin = Estimate(1, "A", Origin(PartialTime(1990, 1, 2), 10.0, 20.0, 10.0), "r")
    return Evidence([], [origin], [Estimate(n, "A", s, "r", **state) for n, s in enumerate(sizes)])


def explained(evidence, policy=POLICY):
    return explanation(evidence, solve(evidence, policy), policy)["sizes"]


def test_a_copy_of_the_policy_with_other_relations_gives_its_own_mw():
    """As a release has, whose relations may since have been corrected."""
    (before,) = explained(evidence_with(Size("Ms", 6.5)))
    name, copy = before["relation"], POLICY.model_copy(deep=True)
    one_more = (Segment(Form.POLYNOMIAL, (1.0, 1.0), 0.2),)
    other = replace(POLICY.all_relations[name], segments=one_more, citation="Another")
    vars(copy)["all_relations"] = {**POLICY.all_relations, name: other}
    (after,) = explained(evidence_with(Size("Ms", 6.5)), copy)
    assert (after["mw"], after["citation"]) == (pytest.approx(7.5), "Another")
    assert explained(evidence_with(Size("Ms", 6.5))) == [before]


def test_an_exclusion_stays_with_its_own_estimate():
    size = Size("Mw", 6.13, sigma=0.1)
    (excluded,) = explained(evidence_with(size, exclusion=Decision("error", "a typo")))
    (used,) = explained(evidence_with(size))
    assert (excluded["status"], excluded["exclusion_note"]) == ("excluded", "a typo")
    assert (used["status"], used["exclusion_note"], used["weight"]) == ("used", "", 1)


def test_zero_keeps_its_sign_whichever_comes_first():
    for value in (0.0, -0.0, 0.0):
        (size,) = explained(evidence_with(Size("Mw", value)))
        assert math.copysign(1, size["value"]) == math.copysign(1, value)
