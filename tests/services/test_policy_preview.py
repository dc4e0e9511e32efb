"""A preview takes its values straight from `solve`. They must be those that would be stored."""

from catalog.models import Solution
from catalog.progress import no_progress
from catalog.queries.policies import active_policy
from catalog.rules.policy.schema import preset_document
from catalog.services.policies import use_policy
from catalog.services.solving import policy_preview, solutions


def test_the_active_policy_changes_nothing(example):
    result = policy_preview.preview_policy(active_policy().document, no_progress)
    assert result["counts"] == {"earthquakes": Solution.objects.count()}


def test_what_a_preview_shows_is_what_the_policy_then_gives(example):
    document = preset_document("global")
    rows = policy_preview.preview_policy(document, no_progress)["rows"]
    use_policy(document=document, actor="ann")
    solutions.finish_queue()
    assert len(rows) > 10
    for row in rows:
        assert row["after"] == Solution.objects.values(*row["after"]).get(pk=row["id"])


def test_an_earthquake_that_cannot_be_solved_is_shown_as_failed(load, solved, monkeypatch):
    load("A", "1,2005-01-01T00:00:00,10,20,5,6.0,Mw")
    assert solved("A:1").mw == 6
    for module in (policy_preview, solutions):
        monkeypatch.setattr(module, "solve", lambda *_, **__: 1 / 0)
    (row,) = policy_preview.preview_policy(active_policy().document, no_progress)["rows"]
    assert (row["after"]["exclusion_reason"], row["after"]["mw"]) == ("failed", None)
