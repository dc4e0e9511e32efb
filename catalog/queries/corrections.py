"""Reads curators' corrections, which the trigger `corrections` records."""

from collections import defaultdict
from collections.abc import Collection

from catalog.database import fetch
from catalog.models import CodaReading, IntensityPoint, OriginEstimate, SizeEstimate
from catalog.models.fields import Correctable
from catalog.rules.corrections import CorrectedRow

MODELS: dict[str, type[Correctable]] = {
    "origin": OriginEstimate,
    "size": SizeEstimate,
    "coda": CodaReading,
    "point": IntensityPoint,
}

_OF_RECORD = "r.withdrawn OR (SELECT withdrawn FROM catalog_sourcerecord WHERE id = r.record_id)"
_ROWS = """
    SELECT '{kind}', {owner}.earthquake_id, r.id,
        (SELECT code FROM catalog_source WHERE id = {owner}.source_id), {withdrawn},
        r.exclusion_reason <> '' OR {owner}.exclusion_reason <> '', to_json(r)
    FROM {tables} WHERE r.as_published IS NOT NULL AND {owner}.earthquake_id = ANY(%(ids)s)"""
_CORRECTED = " UNION ALL ".join(
    _ROWS.format(kind=kind, tables=tables, owner=owner, withdrawn=withdrawn)
    for kind, tables, owner, withdrawn in (
        ("origin", "catalog_originestimate r", "r", _OF_RECORD),
        ("size", "catalog_sizeestimate r", "r", _OF_RECORD),
        ("coda", "catalog_codareading r", "r", "r.withdrawn"),
        (
            "point",
            "catalog_intensitypoint r JOIN catalog_intensityset s ON s.id = r.data_set_id",
            "s",
            "r.withdrawn",
        ),
    )
)


def corrections_of(earthquake_ids: Collection[int]) -> dict[int, list[CorrectedRow]]:
    """By earthquake, for those that have any."""
    found = defaultdict(list)
    stored = fetch(_CORRECTED, {"ids": list(earthquake_ids)}) if earthquake_ids else []
    for kind, earthquake, pk, source, withdrawn, excluded, row in stored:
        versions = (row, row["as_published"], row["published_when_corrected"] or {})
        found[earthquake].append(
            CorrectedRow(
                kind, pk, source, bool(withdrawn), excluded, *map(MODELS[kind].typed, versions)
            )
        )
    for rows in found.values():
        rows.sort(key=lambda row: (list(MODELS).index(row.kind), row.id))
    return found
