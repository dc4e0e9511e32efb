import pytest
from django.db import DatabaseError, transaction

from catalog.background.tallies import fold_tallies
from catalog.database import execute
from catalog.errors import QuakebookError
from catalog.models import (
    Action,
    DoubtfulMatch,
    Earthquake,
    OriginEstimate,
    SizeEstimate,
    Solution,
    Source,
)
from catalog.queries.counts import tallies
from catalog.queries.lookup.earthquake_lookup import find_earthquake
from catalog.queries.policies import active_policy
from catalog.rules.policy.schema import preset_document
from catalog.services.actions import acting
from catalog.services.curation.decisions import exclude, mark_reviewed, pin, unpin
from catalog.services.curation.row_edits import add_earthquake
from catalog.services.curation.undo import revert
from catalog.services.matching.merge_and_split import merge, split
from catalog.services.policies import use_policy
from catalog.services.solving import solutions


@pytest.fixture
def pair(load):
    """Two earthquakes that may be one."""
    load("A", "1,2005-01-01T00:00:00,10,20,5,6.0,Mw")
    load("B", "1,2005-01-01T00:00:40,10,20,5,7.2,Ms")
    return find_earthquake("A:1"), find_earthquake("B:1")


def undo_last():
    return revert(action=Action.objects.latest("id"), actor="ben")


def typed_at(longitude):
    """Returns the earthquake, and the action that typed it in."""
    origin = OriginEstimate(year=2005, month=1, day=1, hour=0, minute=0, second=0, latitude=10)
    origin.longitude, origin.source = longitude, Source.objects.create(code="TYPED")
    return add_earthquake(origin=origin, actor="ann"), Action.objects.latest("id")


@pytest.mark.parametrize("keeps_typed_id", [False, True])
def test_an_undone_entry_does_not_exclude_what_it_is_merged_with(load, solved, keeps_typed_id):
    load("A", "1,2005-01-01T00:00:00,10,20,5,6.0,Mw")
    typed, typing = typed_at(120)
    revert(action=typing, actor="ben")
    assert Earthquake.objects.get(pk=typed.pk).exclusion_reason == "withdrawn"
    keep, other = sorted(
        (typed, find_earthquake("A:1")), key=lambda e: e.pk, reverse=keeps_typed_id
    )
    merge(keep=keep, others=[other], actor="ben")
    assert (solved("A:1").exclusion_reason, solved("A:1").longitude) == ("", 20)


def test_undoing_a_typed_earthquake_keeps_a_record_that_has_joined_it(load, solved):
    typed, typing = typed_at(20)
    load("A", "1,2005-01-01T00:00:01,10,20.1,5,6.0,Mw")
    assert find_earthquake("A:1") == typed
    revert(action=typing, actor="ben")
    assert (solved("A:1").exclusion_reason, solved("A:1").longitude) == ("", 20.1)


def test_raw_sql_is_logged_and_recomputed(pair, solved):
    execute("UPDATE catalog_sizeestimate SET value = 6.4 WHERE kind = 'Mw'")
    action = Action.objects.latest("id")
    assert (action.kind, action.changes.values_list("before", "after").get()) == (
        "sql",
        ({"value": 6}, {"value": 6.4}),
    )
    assert solved("A:1").mw == 6.4


def test_an_exclusion_needs_a_reason_and_is_signed(pair):
    rows = SizeEstimate.objects.filter(kind="Mw")
    for reason in ("", "other"):
        with pytest.raises(QuakebookError, match="reason"):
            exclude(rows=rows, reason=reason, actor="ana")
    exclude(rows=rows, reason="error", note="a misprint", actor="ana")
    assert rows.get().exclusion == ("error", "a misprint", "ana")


def test_an_earthquake_cannot_be_deleted(pair):
    with pytest.raises(DatabaseError, match="keeps its id"), transaction.atomic():
        execute("DELETE FROM catalog_earthquake")


def test_a_merge_redirects_and_can_be_undone_and_redone(pair, solved):
    kept, lost = pair
    merge(keep=kept, others=[lost], actor="ana")
    assert (solved(lost.public_id).pk, solved("B:1").source_records) == (kept.pk, "A:1;B:1")
    undo_last()
    assert (solved("B:1").pk, solved("A:1").source_records) == (lost.pk, "A:1")
    assert DoubtfulMatch.objects.count() == 1
    undo_last()
    assert solved("B:1").pk == kept.pk


def test_a_split_takes_its_pin_along_and_can_be_undone(pair, solved):
    kept, lost = pair
    merge(keep=kept, others=[lost], actor="ana")
    pin(
        earthquake=kept,
        aspect="mw",
        estimate=SizeEstimate.objects.get(kind="Ms"),
        reason="special-study",
        actor="ana",
    )
    new = split(earthquake=kept, records=kept.records.filter(source__code="B"), actor="ana")
    assert (solved("B:1").pk, solved("B:1").mw_step, solved("A:1").mw) == (new.pk, "pinned", 6.0)
    undo_last()
    assert (solved(new.public_id).pk, solved("A:1").mw_step, Solution.objects.count()) == (
        kept.pk,
        "pinned",
        1,
    )


def test_a_removed_pin_comes_back(pair, solved):
    pin(
        earthquake=pair[0],
        aspect="mw",
        estimate=SizeEstimate.objects.get(kind="Mw"),
        reason="special-study",
        actor="ana",
    )
    unpin(earthquake=pair[0], aspect="mw", actor="ana")
    undo_last()
    assert solved("A:1").mw_step == "pinned"


def test_undoing_refuses_to_overwrite_a_later_change(pair, solved):
    for value in (6.1, 6.2):
        with acting("ana"):
            SizeEstimate.objects.filter(kind="Mw").update(value=value)
    with pytest.raises(QuakebookError, match="has changed again since"):
        revert(action=Action.objects.order_by("-id")[1], actor="ben")
    assert solved("A:1").mw == 6.2


def test_undoing_a_pin_does_not_remove_the_one_that_replaced_it(pair, solved):
    merge(keep=pair[0], others=[pair[1]], actor="ana")
    for kind, actor in (("Ms", "ana"), ("Mw", "ben")):
        size = SizeEstimate.objects.get(kind=kind)
        pin(earthquake=pair[0], aspect="mw", estimate=size, reason="special-study", actor=actor)
    first = Action.objects.order_by("-id")[1]
    with pytest.raises(QuakebookError, match=r"in the pin of .* has changed again since"):
        revert(action=first, actor="ana")
    undo_last()
    revert(action=first, actor="ana")
    assert solved("A:1").mw_step != "pinned"


def test_an_activated_policy_can_be_undone_but_the_first_cannot(pair):
    use_policy(document=preset_document("wheeler-2014"), actor="ana")
    undo_last()
    assert active_policy().name == "global"
    with pytest.raises(QuakebookError, match="no policy active"):
        revert(action=Action.objects.earliest("id"), actor="ben")


def test_a_reviewed_earthquake_returns_to_its_queue_when_its_evidence_changes(pair, solved):
    merge(keep=pair[0], others=[pair[1]], actor="ana")
    assert solved("A:1").queues == ["mw"]
    mark_reviewed(earthquake_ids=[pair[0].pk], actor="ana")
    Earthquake.objects.update(note="A note is not evidence")
    assert (solved("A:1").queues, tallies()["queue"]) == ([], {})
    SizeEstimate.objects.filter(kind="Ms").update(value=7.3)
    assert solved("A:1").queues == ["mw"]
    fold_tallies()
    assert tallies()["queue"] == {"mw": 1}


def test_one_earthquake_that_fails_is_shown_so_and_blocks_no_other(
    pair, solved, monkeypatch, client_as
):
    solve = solutions.solve
    monkeypatch.setattr(
        solutions, "solve", lambda e, p, **_: 1 / 0 if e.records[0].source == "A" else solve(e, p)
    )
    solutions.queue_everything()
    assert (solved("A:1").exclusion_reason, solved("A:1").queues, solved("B:1").mw) == (
        "failed",
        ["failed"],
        7.208,
    )
    assert (
        "ZeroDivisionError"
        in client_as("viewer").get(f"/admin/catalog/earthquake/{pair[0].pk}/change/").text
    )


def test_a_merge_ends_being_a_duplicate_whichever_id_is_kept(pair, solved):
    exclude(rows=Earthquake.objects.filter(pk=pair[0].pk), reason="duplicate", actor="ana")
    merge(keep=pair[0], others=[pair[1]], actor="ana")
    assert solved("B:1").exclusion_reason == ""
