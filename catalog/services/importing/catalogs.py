"""Imports a catalog file: stores its records in batches and finds each its earthquake."""

from collections import Counter
from collections.abc import Iterable

from catalog.batching import batched
from catalog.database import (
    copy_rows,
    execute,
    fetch,
    fetch_value,
    index_probe,
    reserve_ids,
    without_key_checks,
)
from catalog.formats.catalogs import format_of, read_catalog
from catalog.formats.deletions import is_deletion
from catalog.formats.records import Record, Reject
from catalog.models import Change, OriginEstimate, QueuedEarthquake, SizeEstimate, SourceRecord
from catalog.queries.matching.crowds import notes_on, raised_by_import
from catalog.queries.matching.import_matches import notes_on_allowances
from catalog.queries.matching.rematching import note_on_rematching
from catalog.queries.matching.unmatched import unmatched_records
from catalog.queries.policies import active_policy
from catalog.rules.matching.pairs import Candidate, id_key, rough_magnitude
from catalog.services.importing.deletions import withdraw_deleted
from catalog.services.importing.record_lookup import (
    stored_records,
    with_distinct_ids,
    with_settled_ids,
)
from catalog.services.importing.remembered import Content
from catalog.services.importing.repeats import Repeats, Seen, fingerprinted
from catalog.services.importing.reports import ImportReport
from catalog.services.importing.revisions import (
    RECORD_COLUMNS,
    Revision,
    insert_estimates,
    record_to_columns,
    revise_records,
    what_more_was_read,
)
from catalog.services.importing.runs import BATCH, ImportRequest, ImportRun, importer, importing
from catalog.services.matching.placement import place_records, rules_to_match_by
from catalog.wording import counted

FILLED_TABLES = (SourceRecord, OriginEstimate, SizeEstimate, Change, QueuedEarthquake)
_CONTENT = Content(
    "a table of earthquakes", lambda file, name: read_catalog(file, format_of(file, name))
)
_OWN_EARTHQUAKE = index_probe(
    "SELECT earthquake_id FROM catalog_sourcerecord WHERE id = seen.new_pk"
)
_OTHER_ORIGINS = index_probe(
    "SELECT FROM catalog_originestimate o "
    "WHERE o.earthquake_id = r.earthquake_id AND o.record_id IS DISTINCT FROM seen.new_pk"
)
_MATCHED = f"""SELECT r.earthquake_id FROM seen, LATERAL {_OWN_EARTHQUAKE} r
    WHERE EXISTS {_OTHER_ORIGINS}"""
# The studies of one file also join each other, which is no match to a known earthquake.
_EARLIER_ORIGINS = index_probe(
    """SELECT FROM catalog_originestimate o WHERE o.earthquake_id = r.earthquake_id AND NOT EXISTS (
        SELECT FROM catalog_sourcerecord WHERE id = o.record_id AND imported_id = %(imported)s)"""
)
_MATCHED_BEYOND_FILE = _MATCHED.replace(_OTHER_ORIGINS, _EARLIER_ORIGINS)


@importer
def import_catalog(request: ImportRequest, *, complete_edition: bool = False) -> ImportReport:
    """With `complete_edition`, the source's records that the file lacks are marked withdrawn."""
    with importing(request) as run:
        run.use_remembered_options(_CONTENT)
        catalog_format = format_of(run.file, request.format_name)
        if run.begin(catalog_format.name, complete_edition=complete_edition):
            _adopt_customary_code(run, catalog_format.known_as)
            records = read_catalog(run.file, catalog_format)
            store_records(run, records, complete_edition=complete_edition, known_by_text=True)
    return run.report


def store_records(
    run: ImportRun,
    records: Iterable[Record | Reject],
    *,
    complete_edition: bool = False,
    known_by_text: bool = False,
) -> None:
    """With `known_by_text`, a stored record of this source with the same raw text is the same."""
    store = _Store(run, known_by_text)
    for batch in run.prepared_batches(records, lambda batch: list(map(fingerprinted, batch))):
        store.add(batch)
    if complete_edition and run.report.counts["rejected"]:
        run.file.note("No record was marked withdrawn, since a rejected line may hold it.")
    elif complete_edition:
        store.withdraw_unseen()
    store.count_matches()
    run.note_more_read(store.more_read)
    if far := store.moved_far:
        run.file.note(
            f"Both the time and the place changed greatly in {counted(len(far), 'record')}, such "
            f"as {far[0]}. If the source has numbered its earthquakes anew, corrections and "
            "exclusions now stand on the wrong ones: undo this import, and use a new source code."
        )
    run.report.counts["repeated"] += store.repeats.exact
    for note in store.repeats.notes():
        run.file.note(note)


def _adopt_customary_code(run: ImportRun, known_as: str) -> None:
    """Lets the presets rank an ISC-GEM file as GEM, whatever code it was imported under."""
    source = run.source
    if known_as and run.source_is_new and source.code.upper() != known_as:
        source.known_as = known_as
        run.save_source("known_as")


class _Store:
    def __init__(self, run: ImportRun, known_by_text: bool) -> None:
        self.known_by_text = known_by_text
        self.repeats = Repeats(None if run.source_is_new else run.source.pk)
        self.more_read: Counter[str] = Counter()
        self.moved_far: list[str] = []
        self.run, self.source, self.counts = run, run.source, run.report.counts
        self.rules = rules_to_match_by(active_policy())
        # The ids met so far live in the database, so that memory stays flat.
        execute(
            """CREATE TEMPORARY TABLE seen (
                record_id text COLLATE "C" PRIMARY KEY, line int, fingerprint bigint,
                time_start float8, new_pk bigint
            )"""
        )

    def add(self, read: list[tuple[Record, Seen]]) -> None:
        source, has_editions = self.source.pk, not self.run.source_is_new
        batch = with_distinct_ids([record for record, _ in read], source)
        if has_editions:
            batch = with_settled_ids(batch, source, self.run.file.note)
        batch = withdraw_deleted(batch, self.run, self.rules)
        named = self.repeats.named(batch, [seen for r, seen in read if not is_deletion(r)])
        records = [record for record, _ in named]
        fingerprints = {record.record_id: seen.fingerprint for record, seen in named}
        stored = (
            stored_records(records, source, known_by_text=self.known_by_text)
            if has_editions
            else {}
        )
        new = [record for record in records if record.record_id not in stored]
        revisions = [
            Revision(record, fingerprints[record.record_id], old)
            for record in records
            if (old := stored.get(record.record_id))
            and old.may_differ_from(record.record_id, fingerprints[record.record_id])
        ]
        if revisions:
            revise_records(revisions, self.run.row)
        self.counts.update(new=len(new), unchanged=len(stored) - len(revisions))
        self.counts.update(each.outcome for each in revisions)
        self.more_read += what_more_was_read(revisions)
        self.moved_far += [each.record.record_id for each in revisions if each.moved_far]
        changed = {each.stored.earthquake for each in revisions if each.outcome != "unchanged"}
        homes, moved = place_records(list(map(self._candidate, new)), changed, self.rules)
        self.counts.update(regrouped=moved)
        self.run.note_listed(SourceRecord, (each.pk for each in stored.values()))
        self.run.write(lambda: self._insert(new, homes, named, fingerprints))

    def _insert(
        self,
        new: list[Record],
        homes: list[int],
        named: list[tuple[Record, Seen]],
        fingerprints: dict[str, int],
    ) -> None:
        pks = reserve_ids(SourceRecord, len(new))
        source, imported = self.source.pk, self.run.row.pk
        # The import's own row locks its source, and an earthquake is never deleted.
        with without_key_checks(*FILLED_TABLES):
            copy_rows(
                SourceRecord,
                ("id", "earthquake_id", "source_id", "imported_id", *RECORD_COLUMNS),
                (
                    (pk, home, source, imported, *record_to_columns(r, fingerprints[r.record_id]))
                    for pk, home, r in zip(pks, homes, new, strict=True)
                ),
            )
            insert_estimates(
                source,
                [
                    (pk, home, r.origins, r.sizes)
                    for pk, home, r in zip(pks, homes, new, strict=True)
                ],
            )
        self.run.note_listed(SourceRecord, pks)
        new_pks = {record.record_id: pk for record, pk in zip(new, pks, strict=True)}
        copy_rows(
            "seen",
            ("record_id", *Seen._fields, "new_pk"),
            ((r.record_id, *seen, new_pks.get(r.record_id)) for r, seen in named),
        )

    def withdraw_unseen(self) -> None:
        rows = fetch(
            """UPDATE catalog_sourcerecord r SET withdrawn = true
            WHERE source_id = %s AND NOT withdrawn
                AND NOT EXISTS (SELECT FROM seen WHERE record_id = r.record_id)
            RETURNING earthquake_id""",
            [self.source.pk],
        )
        listed = fetch_value("SELECT count(*) FROM seen WHERE new_pk IS NULL")
        self.run.count_withdrawn(len(rows), of=len(rows) + listed, what="record")
        for earthquakes in batched((row[0] for row in rows), BATCH):
            self.counts.update(regrouped=place_records([], earthquakes, self.rules).moved)

    def count_matches(self) -> None:
        rule = self.rules.rule_for(self.source.code, self.source.known_as)
        query = _MATCHED_BEYOND_FILE if rule else _MATCHED
        matched = [row[0] for row in fetch(query, {"imported": self.run.row.pk})]
        if rule and rule.values_only:
            unmatched = unmatched_records().filter(imported=self.run.row)
            waiting = set(unmatched.values_list("earthquake", flat=True))
            matched = [pk for pk in matched if pk not in waiting]
            self.counts["unmatched"] = unmatched.count()
        self.counts["matched"] = len(matched)
        pairs, crowds = raised_by_import(self.run.row.pk)
        self.counts["doubtful"] = pairs + len(crowds)
        by_eras = [] if rule and rule.window else matched
        notes = notes_on_allowances(by_eras, self.source.code, self.rules) + notes_on(crowds)
        for note in filter(None, (*notes, note_on_rematching())):
            self.run.file.note(note)
        execute("DROP TABLE seen")

    def _candidate(self, record: Record) -> Candidate:
        name = f"{self.source.code}:{record.record_id}"
        origin = record.preferred_origin
        preferred = [size for size in record.sizes if size.preferred]
        magnitude = rough_magnitude(preferred[0]) if preferred else None
        return Candidate(
            name, self.source.code, origin, magnitude, (id_key(name), *record.shared_ids)
        )
