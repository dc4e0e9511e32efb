"""Imports a catalog file: stores its records in batches and finds each its earthquake."""

from collections.abc import Iterable

from catalog.batching import batched
from catalog.database import copy_rows, execute, fetch, fetch_value, reserve_ids
from catalog.formats import plain_table
from catalog.formats.catalogs import format_of, read_catalog
from catalog.formats.records import Record, Reject, made_up_id
from catalog.models import SourceRecord
from catalog.rules.pairing import Account, id_key, rough_magnitude
from catalog.services.grouping import place_records
from catalog.services.imports import BATCH, ImportReport, ImportRequest, ImportRun, importing
from catalog.services.policies import active_policy
from catalog.services.records import (
    RECORD_COLUMNS,
    Stored,
    insert_estimates,
    record_fingerprint,
    record_to_columns,
    revise_records,
)


def import_catalog(request: ImportRequest, *, complete_edition: bool = False) -> ImportReport:
    """With `complete_edition`, the source's records that the file lacks are marked withdrawn."""
    with importing(request) as run:
        catalog_format = format_of(run.file, request.format_name)
        if catalog_format is plain_table.FORMAT:
            run.recall_columns(plain_table.LAYOUT)
            run.remember_columns(plain_table.LAYOUT)
        if run.begin(catalog_format.name, complete_edition=complete_edition):
            _adopt_customary_code(run, catalog_format.known_as)
            store_records(
                run, read_catalog(run.file, catalog_format), complete_edition=complete_edition
            )
    return run.report


def store_records(
    run: ImportRun, records: Iterable[Record | Reject], *, complete_edition: bool = False
) -> None:
    store = _Store(run)
    for batch in run.batches(records):
        store.add(batch)
    if complete_edition and run.report.counts["rejected"]:
        run.file.note("No record was marked withdrawn, since a rejected line may hold it.")
    elif complete_edition:
        store.withdraw_unseen()
    store.count_matches()


def _adopt_customary_code(run: ImportRun, known_as: str) -> None:
    """Lets the presets rank an ISC-GEM file as GEM, whatever code it was imported under."""
    source = run.source
    if known_as and run.source_is_new and source.code.upper() != known_as:
        source.known_as = known_as
        source.save(update_fields=["known_as"])


class _Store:
    def __init__(self, run: ImportRun) -> None:
        self.run, self.source, self.counts = run, run.source, run.report.counts
        self.rules = active_policy().rules.matching
        # The ids met so far live in the database, so that memory stays flat.
        execute(
            """CREATE TEMPORARY TABLE seen (
                record_id text COLLATE "C" PRIMARY KEY, line int, fingerprint bigint, new_pk bigint
            )"""
        )

    def add(self, batch: list[Record]) -> None:
        records, marks = self._without_repeats(batch)
        stored = self._stored(records)
        new = [record for record in records if record.record_id not in stored]
        known = [
            (record, stored[record.record_id]) for record in records if record.record_id in stored
        ]
        revised = [
            (r, old) for r, old in known if old.differs_from(r.record_id, marks[r.record_id])
        ]
        self.counts.update(new=len(new), revised=len(revised), unchanged=len(known) - len(revised))
        if revised:
            revise_records(revised, self.run.row)
        accounts = [self._account(record) for record in new]
        homes, moved = place_records(accounts, {old.earthquake for _, old in revised}, self.rules)
        self.counts.update(regrouped=moved)
        pks = reserve_ids(SourceRecord, len(new))
        source, imported = self.source.pk, self.run.row.pk
        copy_rows(
            SourceRecord,
            ("id", "earthquake_id", "source_id", "imported_id", *RECORD_COLUMNS),
            (
                (pk, home, source, imported, *record_to_columns(r, marks[r.record_id]))
                for pk, home, r in zip(pks, homes, new, strict=True)
            ),
        )
        insert_estimates(
            source,
            [(pk, home, r.origins, r.sizes) for pk, home, r in zip(pks, homes, new, strict=True)],
        )
        new_pks = {record.record_id: pk for record, pk in zip(new, pks, strict=True)}
        copy_rows(
            "seen",
            ("record_id", "line", "fingerprint", "new_pk"),
            ((r.record_id, r.line, marks[r.record_id], new_pks.get(r.record_id)) for r in records),
        )

    def withdraw_unseen(self) -> None:
        rows = fetch(
            """UPDATE catalog_sourcerecord r SET withdrawn = true
            WHERE source_id = %s AND NOT withdrawn
                AND NOT EXISTS (SELECT FROM seen WHERE record_id = r.record_id)
            RETURNING earthquake_id""",
            [self.source.pk],
        )
        self.counts["withdrawn"] = len(rows)
        for earthquakes in batched((row[0] for row in rows), BATCH):
            self.counts.update(regrouped=place_records([], earthquakes, self.rules).moved)

    def count_matches(self) -> None:
        self.counts["matched"] = fetch_value(
            """SELECT count(*) FROM seen, LATERAL (
                SELECT earthquake_id FROM catalog_sourcerecord WHERE id = seen.new_pk OFFSET 0) r
            WHERE EXISTS (SELECT FROM catalog_originestimate o WHERE o.earthquake_id =
                r.earthquake_id AND o.record_id IS DISTINCT FROM seen.new_pk OFFSET 0)"""
        )
        # By earthquake alone: the import's own index would be read whole for every doubt.
        self.counts["doubtful"] = fetch_value(
            """SELECT count(*) FROM catalog_doubtfulmatch d WHERE %s = ANY(ARRAY(
            SELECT imported_id FROM catalog_sourcerecord
            WHERE earthquake_id IN (d.first_id, d.second_id)))""",
            [self.run.row.pk],
        )
        execute("DROP TABLE seen")

    def _account(self, record: Record) -> Account:
        name = f"{self.source.code}:{record.record_id}"
        origin = next(each for each in record.origins if each.preferred)
        magnitude = next((rough_magnitude(size) for size in record.sizes if size.preferred), None)
        return Account(
            name, self.source.code, origin, magnitude, (id_key(name), *record.shared_ids)
        )

    def _without_repeats(self, batch: list[Record]) -> tuple[list[Record], dict[str, int]]:
        """Each record under an id of its own, and the fingerprints by id.

        One listed twice word for word is taken once.
        """
        names = [record.record_id or made_up_id(record) for record in batch]
        earlier = {
            row[0]: row[1:]
            for row in fetch(
                """SELECT s.record_id, s.line, s.fingerprint
                FROM unnest(%s::text[]) name, LATERAL (SELECT * FROM seen
                WHERE record_id = name OR record_id BETWEEN name || '~' AND name || '~z'
                OFFSET 0) s""",
                [list(set(names))],
            )
        }
        records = []
        for name, record in zip(names, batch, strict=True):
            own_id, copies = bool(record.record_id), 1
            shared_ids = tuple(dict.fromkeys(map(id_key, record.shared_ids)))
            record = record._replace(record_id=name, shared_ids=shared_ids)
            mark = record_fingerprint(record)
            # Without ids, two shocks in one place on one date are two records all the same.
            while not own_id and record.record_id in earlier:
                copies += 1
                record = record._replace(record_id=f"{name}~{copies}")
            if record.record_id not in earlier:
                earlier[record.record_id] = record.line, mark
                records.append(record)
            elif earlier[name][1] == mark:
                self.counts["repeated"] += 1
            else:
                cause = f"{name!r} is also the id of line {earlier[name][0]}, which differs"
                self.run.reject(Reject(record.line, "id", cause, record.raw))
        return records, {name: mark for name, (_, mark) in earlier.items()}

    def _stored(self, records: list[Record]) -> dict[str, Stored]:
        """The stored record that each one is an edition of, by the id in the file."""
        columns = "r.id, r.record_id, r.earthquake_id, r.fingerprint, r.withdrawn"
        rows = fetch(
            f"SELECT {columns} FROM catalog_sourcerecord r "
            "WHERE source_id = %s AND record_id = ANY(%s)",
            [self.source.pk, [record.record_id for record in records]],
        )
        stored = {row[1]: Stored(*row) for row in rows}
        # A source can change an event's id and go on listing the old one beside it.
        aliases = {
            key: record.record_id
            for record in records
            if record.record_id not in stored and len(record.shared_ids) > 1
            for key in record.shared_ids
        }
        renamed = fetch(
            f"""SELECT key, {columns} FROM unnest(%s::text[]) key, LATERAL (
                SELECT * FROM catalog_sourcerecord WHERE shared_ids @> ARRAY[key] OFFSET 0) r
            WHERE r.source_id = %s AND split_part(key, ':', 2) = r.record_id
                AND NOT EXISTS (SELECT FROM seen WHERE record_id = r.record_id) ORDER BY r.id""",
            [list(aliases), self.source.pk],
        )
        claimed = {each.pk for each in stored.values()}
        for key, *row in renamed:
            if row[0] not in claimed and aliases[key] not in stored:
                stored[aliases[key]] = Stored(*row)
                claimed.add(row[0])
        return stored
