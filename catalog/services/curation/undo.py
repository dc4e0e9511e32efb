"""Undoes an action by a new one, so that the history keeps both."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from django.apps import apps
from django.db import IntegrityError, connection

from catalog.background.jobs import actor_of
from catalog.batching import batched
from catalog.database import Lock, execute, fetch, lock_until_commit
from catalog.errors import QuakebookError
from catalog.models import Action, Job
from catalog.models.earthquakes import public_id
from catalog.progress import Progress
from catalog.queries.policies import active_policy
from catalog.rules.reasons import UNDONE_NOTE
from catalog.services.actions import Actor, acting
from catalog.services.importing.runs import BATCH
from catalog.services.matching.belongings import absorb
from catalog.services.matching.merge_and_split import lock_grouping
from catalog.services.matching.placement import place_records

_UNDONE = "exclusion_reason = 'undone' WHERE exclusion_reason = ''"
_WITHDRAWN = "withdrawn = true WHERE NOT withdrawn"
# Evidence is never deleted: what was typed in is excluded, and what was imported is withdrawn.
_RETIRING = {
    "sourcerecord": (None, _WITHDRAWN),
    "originestimate": (_UNDONE, None),
    "sizeestimate": (_UNDONE, None),
    "intensityset": (_UNDONE, None),
    "intensitypoint": (_UNDONE, _WITHDRAWN),
    "codareading": (_UNDONE, _WITHDRAWN),
}
_DELETABLE = (
    *("pin", "keptapart", "review", "shocklink", "region"),
    *("reference", "quotation", "scan", "releasedoi"),
)
_MOVED_BY_MERGES = ("earthquake_id", "mainshock_id")
# By a part of the name of the constraint that refuses an undo.
_OBSTACLES = {
    "catalog_quotation_reference_id": "a quotation needs its reference.",
    "catalog_scan_quotation_id": "a scan needs its quotation.",
    "reference_key": "another reference has that key.",
}
_CHANGES = "catalog_change c WHERE c.id = ANY(%s)"
# Unless a source or a colleague has given it another origin since.
_WITHDRAW_EARTHQUAKES = f"""UPDATE catalog_earthquake e SET exclusion_reason = 'withdrawn',
    exclusion_note = '{UNDONE_NOTE}' WHERE id IN (SELECT row_id FROM {_CHANGES}) AND NOT EXISTS (
        SELECT FROM catalog_originestimate o LEFT JOIN catalog_sourcerecord r ON r.id = o.record_id
        WHERE o.earthquake_id = e.id AND o.exclusion_reason = ''
            AND NOT o.withdrawn AND r.withdrawn IS NOT TRUE)"""
# For a quotation that is brought back after its earthquake was merged.
_FOLLOW_MERGES = """UPDATE catalog_quotation q SET earthquake_id = e.merged_into_id
    FROM catalog_earthquake e WHERE e.id = q.earthquake_id AND e.merged_into_id IS NOT NULL"""


def revert(
    *, action: Action, actor: Actor, why: str = "", progress: Progress | None = None
) -> Action:
    """Undoes the action. It refuses, and changes nothing, if a value has changed again since."""
    imported = action.kind == Action.Kind.IMPORT
    regroups = action.kind != Action.Kind.EDIT or action.changes.filter(model="keptapart").exists()
    why = why or f"Undid the {action.get_kind_display().lower()} of {action.at:%Y-%m-%d %H:%M}"
    try:
        with acting(actor, why, Action.Kind.REVERT, reverts=action) as undoing:
            if regroups and progress:  # a job can wait for the lock; a curator's page cannot
                lock_until_commit(Lock.GROUPING)
            elif regroups:
                lock_grouping()
            Action.objects.select_for_update(no_key=True).get(pk=action.pk)
            if action.reverted_by.exclude(pk=undoing.pk).filter(reverted_by=None).exists():
                raise QuakebookError("This has been undone already.")
            total, done = action.changes.count(), 0
            by_source = _goes_back_to_import(action)
            _set_restoring(by_source)
            for model, operation, change_ids in _runs(action):
                if (model, operation, action.kind) == ("earthquake", "insert", Action.Kind.EDIT):
                    execute(_WITHDRAW_EARTHQUAKES, [change_ids])
                elif not (imported and model == "source"):  # its column mapping is still wanted
                    _undo(model, operation, change_ids, imported, by_source)
                done += len(change_ids)
                if progress:
                    progress(done, total)
            _set_restoring(False)
            _retire_emptied(undoing)
            execute(_FOLLOW_MERGES)
            if regroups:
                _match_again(undoing)
            _check_result(undoing)
    except IntegrityError as error:
        cause = str(error).splitlines()[0]
        for sign, plainly in _OBSTACLES.items():
            cause = plainly if sign in cause else cause
        raise QuakebookError(
            f"This cannot be undone, because later changes depend on it: {cause}"
        ) from None
    return undoing


def run_revert_job(job: Job, progress: Progress) -> dict[str, Any]:
    action = Action.objects.get(pk=job.parameters["action"])
    revert(action=action, actor=actor_of(job), why=job.parameters["why"], progress=progress)
    return {"message": "Undone."}


def _goes_back_to_import(action: Action) -> bool:
    while action.reverts:
        action = action.reverts
    return action.kind == Action.Kind.IMPORT


def _set_restoring(is_on: bool) -> None:
    """While it is on, the values put back count as the source's and not as corrections."""
    execute("SELECT set_config('quakebook.restoring', %s, true)", ["on" if is_on else ""])


def _runs(action: Action) -> Iterator[tuple[str, str, list[int]]]:
    """Its changes, the last first, in stretches that one statement can undo."""
    changes = action.changes.order_by("-id").values_list("id", "model", "operation", "row_id")
    kind = ("", "")
    ids: list[int] = []
    rows: set[int] = set()
    for pk, model, operation, row in changes.iterator(BATCH):
        # Only one policy can be active, even within a statement.
        alone = model == "policyversion" or row in rows or len(ids) == BATCH
        if ids and (alone or kind != (model, operation)):
            yield *kind, ids
            ids, rows = [], set()
        kind = (model, operation)
        ids.append(pk)
        rows.add(row)
    if ids:
        yield *kind, ids


def _undo(
    model: str, operation: str, change_ids: list[int], imported: bool, by_source: bool
) -> None:
    table = f"catalog_{model}"
    if operation == "insert":
        chosen = f"id IN (SELECT row_id FROM {_CHANGES})"
        if model in _DELETABLE:
            _refuse_if_changed_since(model, change_ids, except_for=_MOVED_BY_MERGES)
            execute(f"DELETE FROM {table} WHERE {chosen}", [change_ids])
        elif retiring := _RETIRING.get(model, (None, None))[imported]:
            execute(f"UPDATE {table} SET {retiring} AND {chosen}", [change_ids])
        elif imported and model in ("originestimate", "sizeestimate"):
            # A new record's estimates are withdrawn with it. These were added by a revision.
            live = f"""NOT (SELECT r.withdrawn FROM catalog_sourcerecord r
                WHERE r.id = {table}.record_id)"""
            execute(f"UPDATE {table} SET {_WITHDRAWN} AND {live} AND {chosen}", [change_ids])
        return
    fields = apps.get_model("catalog", model)._meta.concrete_fields
    columns = [
        f'"{field.column}"' for field in fields if not field.generated and not field.primary_key
    ]
    listed = ", ".join(columns)
    if operation == "delete":
        # For the columns that the history leaves out, or that were added since.
        defaults = {field.column: field.get_default() for field in fields if field.has_default()}
        execute(
            f"""INSERT INTO {table} (id, {listed})
            SELECT row_id, {", ".join("r." + c for c in columns)}
            FROM catalog_change c, jsonb_populate_record(NULL::{table}, %s::jsonb || c.before) r
            WHERE c.id = ANY(%s)""",
            [json.dumps(defaults), change_ids],
        )
        return
    _refuse_if_changed_since(model, change_ids)
    if not by_source and any(field.name == "as_published" for field in fields):
        _refuse_if_source_changed(table, change_ids)
    # Without its fingerprint, the next import of that edition revises the row again.
    forgotten = """ || '{"fingerprint": 0}'""" if imported else ""
    execute(
        f"""UPDATE {table} t SET ({listed}) = (
            SELECT {listed} FROM jsonb_populate_record(t, c.before {forgotten}))
        FROM {_CHANGES} AND t.id = c.row_id""",
        [change_ids],
    )


def _refuse_if_changed_since(
    model: str, change_ids: list[int], except_for: Iterable[str] = ()
) -> None:
    table = f"catalog_{model}"
    execute(
        f"SELECT FROM {table} WHERE id IN (SELECT row_id FROM {_CHANGES}) FOR NO KEY UPDATE",
        [change_ids],
    )
    for key, earthquake in fetch(
        f"""SELECT changed.key, c.earthquake_id FROM catalog_change c
        JOIN {table} t ON t.id = c.row_id, jsonb_each(c.after) changed WHERE c.id = ANY(%s)
            AND changed.key <> ALL(%s::text[]) AND to_jsonb(t) -> changed.key
                NOT IN (changed.value, coalesce(c.before -> changed.key, changed.value))
        LIMIT 1""",
        [change_ids, list(except_for)],
    ):
        what = apps.get_model("catalog", model)._meta.verbose_name
        where = f" of {public_id(earthquake)}" if earthquake else ""
        field = "correction" if "published" in key else key.removesuffix("_id").replace("_", " ")
        raise QuakebookError(
            f"Nothing was undone: the {field} in the {what}{where} has changed again since. "
            "Undo that later change first."
        )


def _refuse_if_source_changed(table: str, change_ids: list[int]) -> None:
    """Refuses to undo a correction if that would bring back a value that the source has changed."""
    for (earthquake,) in fetch(
        f"""SELECT c.earthquake_id FROM catalog_change c JOIN {table} t ON t.id = c.row_id,
            jsonb_each(c.before) was
        WHERE c.id = ANY(%s) AND was.value = t.published_when_corrected -> was.key
            AND was.value <> t.as_published -> was.key LIMIT 1""",
        [change_ids],
    ):
        raise QuakebookError(
            "Nothing was undone: the source has changed this value since it was corrected. On the "
            f"page of {public_id(earthquake)}, choose “Use the source's value” under Corrections."
        )


def _retire_emptied(undoing: Action) -> None:
    """Merges each earthquake that the undo left without origins into the one that now has them."""
    rows = fetch(
        """SELECT DISTINCT (before ->> 'earthquake_id')::bigint, (after ->> 'earthquake_id')::bigint
        FROM catalog_change WHERE action_id = %s AND model = 'originestimate'
            AND before ? 'earthquake_id' AND after ? 'earthquake_id' AND NOT EXISTS (
            SELECT FROM catalog_originestimate
            WHERE earthquake_id = (before ->> 'earthquake_id')::bigint)""",
        [undoing.pk],
    )
    emptied = dict(rows)
    absorb({lost: kept for lost, kept in rows if kept not in emptied})


def _match_again(undoing: Action) -> None:
    """Matches the records again, which brings back the doubtful matches that the action settled."""
    rules = active_policy().rules.matching
    touched = undoing.changes.exclude(earthquake=None).values_list("earthquake", flat=True)
    for batch in batched(touched.distinct().order_by("earthquake"), BATCH):
        place_records([], batch, rules)


def _check_result(undoing: Action) -> None:
    connection.check_constraints()
    if not undoing.changes.exists():
        raise QuakebookError(
            "There is nothing left to undo here. A source, a relation or a policy version stays "
            "once it is added."
        )
    if not fetch("SELECT FROM catalog_policyversion WHERE active"):
        raise QuakebookError("Undoing this would leave no policy active. Activate another instead.")
    for (earthquake,) in fetch(
        """SELECT e.id FROM catalog_change c JOIN catalog_earthquake e ON e.id = c.earthquake_id
        WHERE c.action_id = %s AND c.model <> 'earthquake' AND e.merged_into_id IS NOT NULL
            AND (EXISTS (SELECT FROM catalog_originestimate WHERE earthquake_id = e.id)
                OR EXISTS (SELECT FROM catalog_pin WHERE earthquake_id = e.id)
                OR EXISTS (SELECT FROM catalog_shocklink WHERE earthquake_id = e.id)) LIMIT 1""",
        [undoing.pk],
    ):
        raise QuakebookError(
            f"Nothing was undone: {public_id(earthquake)} has since been merged into another "
            "earthquake. Undo that merge first."
        )
