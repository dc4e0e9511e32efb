"""Merges earthquakes into others, and moves their evidence and decisions with them."""

from collections.abc import Mapping

from catalog.database import execute
from catalog.models.evidence_kinds import EVIDENCE_KINDS
from catalog.rules.reasons import UNDONE_NOTE

# In a merge, all rows of these tables move to the earthquake that is kept.
_BELONGINGS = (*(kind.table for kind in EVIDENCE_KINDS.values()), "catalog_lookalike")
# These exclusions are about one entry in the catalog. All others are about the earthquake itself.
_ENDED_BY_MERGE = f"({{0}}exclusion_reason = 'duplicate' OR {{0}}exclusion_note = '{UNDONE_NOTE}')"


def absorb(survivor_of: Mapping[int, int]) -> None:
    """Merges each earthquake into its survivor. Where both have a decision, the survivor's wins."""
    if not survivor_of:
        return
    pairs = "unnest(%(lost)s::bigint[], %(kept)s::bigint[]) m(lost, kept)"
    statements = [
        f"UPDATE catalog_earthquake SET merged_into_id = kept FROM {pairs} WHERE id = lost",
        f"UPDATE catalog_earthquake SET merged_into_id = kept FROM {pairs} "
        "WHERE merged_into_id = lost",
        *(
            f"UPDATE {table} SET earthquake_id = kept FROM {pairs} WHERE earthquake_id = lost"
            for table in _BELONGINGS
        ),
        # Delete a link between two earthquakes that become one.
        f"""DELETE FROM catalog_shocklink s WHERE (earthquake_id = ANY(%(lost)s::bigint[])
                OR mainshock_id = ANY(%(lost)s::bigint[]))
            AND coalesce((SELECT kept FROM {pairs} WHERE lost = earthquake_id), earthquake_id)
                = coalesce((SELECT kept FROM {pairs} WHERE lost = mainshock_id), mainshock_id)""",
        f"UPDATE catalog_shocklink SET mainshock_id = kept FROM {pairs} WHERE mainshock_id = lost",
        *_move_unless_taken("catalog_shocklink", "decided_by", pairs),
        *_move_unless_taken("catalog_pin", "aspect", pairs),
        f"""UPDATE catalog_earthquake k SET given_label = l.given_label
            FROM {pairs}, catalog_earthquake l
            WHERE k.id = kept AND l.id = lost AND k.given_label = '' AND l.given_label <> ''""",
        f"""UPDATE catalog_earthquake k SET given_region = l.given_region,
                given_crust_type = l.given_crust_type, given_mmax_zone = l.given_mmax_zone,
                override_reason = l.override_reason
            FROM {pairs}, catalog_earthquake l WHERE k.id = kept AND l.id = lost
                AND k.override_reason = '' AND l.override_reason <> ''""",
        f"""UPDATE catalog_earthquake k SET note = btrim(k.note || E'\\n' || l.note, E'\\n')
            FROM {pairs}, catalog_earthquake l
            WHERE k.id = kept AND l.id = lost AND l.note <> ''""",
        f"""UPDATE catalog_earthquake k SET distinct_up_to = l.distinct_up_to
            FROM {pairs}, catalog_earthquake l
            WHERE k.id = kept AND l.id = lost AND l.distinct_up_to > k.distinct_up_to""",
        f"""UPDATE catalog_earthquake SET exclusion_reason = ''
            WHERE id = ANY(%(kept)s::bigint[]) AND {_ENDED_BY_MERGE.format("")}""",
        f"""UPDATE catalog_earthquake k SET exclusion_reason = l.exclusion_reason,
                exclusion_note = l.exclusion_note, excluded_by = l.excluded_by
            FROM {pairs}, catalog_earthquake l WHERE k.id = kept AND l.id = lost
                AND k.exclusion_reason = '' AND l.exclusion_reason <> ''
                AND NOT {_ENDED_BY_MERGE.format("l.")}""",
    ]
    for table, extra in (("catalog_keptapart", ""), ("catalog_doubtfulmatch", ", score, reason")):
        statements.append(
            f"""WITH old AS (
                DELETE FROM {table} p WHERE first_id = ANY(%(lost)s::bigint[])
                    OR second_id = ANY(%(lost)s::bigint[]) RETURNING *),
            moved AS (
                SELECT kept, second_id AS other {extra} FROM old JOIN {pairs} ON lost = first_id
                UNION ALL SELECT kept, first_id {extra} FROM old JOIN {pairs} ON lost = second_id)
            INSERT INTO {table} (first_id, second_id {extra})
            SELECT least(kept, other), greatest(kept, other) {extra} FROM moved
            WHERE kept <> other AND other <> ALL(%(lost)s::bigint[]) ON CONFLICT DO NOTHING"""
        )
    for sql in statements:
        execute(sql, {"lost": list(survivor_of), "kept": list(survivor_of.values())})


def _move_unless_taken(table: str, key: str, pairs: str) -> tuple[str, str]:
    return (
        f"""UPDATE {table} t SET earthquake_id = chosen.kept FROM (
            SELECT DISTINCT ON (kept, {key}) id, kept FROM {table} x, {pairs}
            WHERE earthquake_id = lost
                AND NOT EXISTS (SELECT FROM {table} WHERE earthquake_id = kept AND {key} = x.{key})
            ORDER BY kept, {key}, id) chosen WHERE t.id = chosen.id""",
        f"DELETE FROM {table} WHERE earthquake_id = ANY(%(lost)s::bigint[])",
    )
