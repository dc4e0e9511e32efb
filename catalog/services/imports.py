"""What every import shares: one transaction, its source, its rejects and its report."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TypeVar

import orjson
from django.db import transaction

from catalog.batching import batched
from catalog.database import Lock, copy_rows, execute, lock_until_commit
from catalog.errors import FileError, QuakebookError
from catalog.formats.files import InputFile, open_input
from catalog.formats.records import ReadOptions, Reject
from catalog.formats.tables import Layout, find_table
from catalog.models import Action, Import, RejectedRecord, Source
from catalog.models.sources import CODE_PATTERN, CODE_RULE
from catalog.services.actions import Actor, acting
from catalog.wording import counted

BATCH = 5000
REJECTS_REPORTED = 200
_REJECTS_IN_MESSAGE = 10
_GROWN_TABLES = (
    "catalog_earthquake (id, merged_into_id), catalog_sourcerecord (earthquake_id), "
    "catalog_originestimate (earthquake_id, record_id), "
    "catalog_sizeestimate (earthquake_id, record_id), catalog_intensitypoint (data_set_id), "
    "catalog_queuedearthquake, catalog_change (action_id, earthquake_id)"
)

_COUNTS = {
    "new": "new",
    "matched": "of them matched to known earthquakes",
    "revised": "revised",
    "unchanged": "unchanged",
    "withdrawn": "withdrawn",
    "repeated": "repeated in the file and taken once",
    "rejected": "rejected",
    "unplaced": "without coordinates, kept and not used",
    "flagged": "flagged by the file, and so excluded",
    "regrouped": "stored before and now moved to another earthquake",
}

Item = TypeVar("Item")
Progress = Callable[[int, int], object]  # done, of how many


@dataclass(frozen=True, kw_only=True)
class ImportRequest:
    path: Path
    source_code: str
    actor: Actor
    file_name: str = ""  # when `path` is only a copy
    format_name: str = ""
    options: ReadOptions = field(default_factory=ReadOptions)
    dry_run: bool = False
    skip_bad: bool = False  # import the rest, and keep the rejects
    again: bool = False  # even if this very file was imported before
    progress: Progress = lambda done, total: None


@dataclass
class ImportReport:
    file_name: str
    source: str
    format: str = ""
    counts: Counter[str] = field(default_factory=Counter)
    rejects: list[Reject] = field(default_factory=list)  # the first few
    notes: list[str] = field(default_factory=list)
    mapping: dict[str, str] = field(default_factory=dict)
    already_imported: bool = False

    def counts_in_words(self) -> str:
        said = [
            f"{self.counts[name]:,} {words}" for name, words in _COUNTS.items() if self.counts[name]
        ]
        if doubts := self.counts["doubtful"]:
            said.append(f"{counted(doubts, 'doubtful match', 'doubtful matches')} to review")
        sets = self.counts["data_sets"]
        return (", ".join(said) or "nothing new") + f"; data sets: {sets:,}" * bool(sets)

    def rejects_in_words(self) -> str:
        shown = [f"  {reject}" for reject in self.rejects[:_REJECTS_IN_MESSAGE]]
        more = self.counts["rejected"] - len(shown)
        return "\n".join(shown + [f"  and {more:,} more"] * (more > 0))


class ImportRefusedError(QuakebookError):
    def __init__(self, report: ImportReport) -> None:
        bad = counted(report.counts["rejected"], "bad record")
        super().__init__(
            f"Nothing was imported: {report.file_name} has {bad}.\n"
            f"{report.rejects_in_words()}\n"
            "Correct the file, or use --skip-bad to import the rest and keep the rejects."
        )
        self.report = report


class ImportRun:
    """An import under way, inside its transaction."""

    def __init__(self, request: ImportRequest, file: InputFile, action: Action) -> None:
        self.request, self.file, self._action = request, file, action
        self.source_is_new = not Source.objects.filter(code__iexact=request.source_code).exists()
        self.source = source_called(request.source_code)
        self.report = ImportReport(request.file_name or request.path.name, self.source.code)
        self._rejects: list[Reject] = []
        self.row = Import()

    def recall_columns(self, layout: Layout) -> None:
        """Uses the columns named by hand for this source's last table, if they fit this one."""
        given, kept = self.file.options, self.source.column_mapping.get(layout.what)
        if given.columns or not kept:
            return
        if any(text.isdecimal() for text in kept.values()) and find_table(self.file, layout):
            return  # numbers were for a file without a header
        self.file.options = replace(given, columns=kept)
        table = find_table(self.file, layout)
        if table and all(name in table.columns for name, text in kept.items() if text):
            self.file.note(f"Columns were mapped as last time for {self.source.code}.")
        else:
            self.file.options = given

    def remember_columns(self, layout: Layout) -> None:
        chosen = dict(self.request.options.columns)
        if chosen and self.source.column_mapping.get(layout.what) != chosen:
            self.source.column_mapping[layout.what] = chosen
            self.source.save(update_fields=["column_mapping"])

    def begin(self, format_name: str, **choices: object) -> bool:
        """Records the import. False if this file, read in this way, was imported before."""
        self.report.format = format_name
        options = {
            name: value for name, value in (asdict(self.file.options) | choices).items() if value
        }
        same = {
            "source": self.source,
            "sha256": self.file.sha256,
            "format": format_name,
            "options": options,
        }
        if (
            not self.request.again
            and Import.objects.filter(**same, action__reverted_by=None).exists()
        ):
            self.report.already_imported = True
            return False
        elsewhere = Import.objects.filter(sha256=self.file.sha256, action__reverted_by=None)
        if other := elsewhere.exclude(source=self.source).first():
            self.file.note(f"This very file was imported before, as the source {other.source}.")
        self.row = Import.objects.create(
            **same, action=self._action, file_name=self.report.file_name
        )
        return True

    def batches(self, items: Iterable[Item | Reject]) -> Iterator[list[Item]]:
        """The good items. Once the import is bound to be refused, reads on only to list faults."""
        any_read = False
        for chunk in batched(items, BATCH):
            any_read = True
            for item in chunk:
                if isinstance(item, Reject):
                    self.reject(item)
            if not self._is_refused() or self.request.dry_run:
                yield [item for item in chunk if not isinstance(item, Reject)]
            self._store_rejects()
            self.request.progress(self.file.bytes_read, self.file.size_bytes)
        if not any_read:
            raise FileError("the file holds no records")

    def reject(self, reject: Reject) -> None:
        self.report.counts["rejected"] += 1
        self._rejects.append(reject)

    def finish(self) -> None:
        self._store_rejects()
        report = self.report
        report.notes, report.mapping = self.file.notes, self.file.mapping
        if self._is_refused() and not self.request.dry_run:
            raise ImportRefusedError(report)
        if self.request.dry_run or report.already_imported:
            transaction.set_rollback(True)
        else:
            self.row.counts, self.row.notes = dict(report.counts), report.notes
            self.row.save()
            if report.counts["new"] > BATCH:  # the solver follows at once, long before autovacuum
                execute(f"ANALYZE (SKIP_LOCKED) {_GROWN_TABLES}")

    def _is_refused(self) -> bool:
        return bool(self.report.counts["rejected"]) and not self.request.skip_bad

    def _store_rejects(self) -> None:
        rejects, self._rejects = sorted(self._rejects), []
        self.report.rejects += rejects[: REJECTS_REPORTED - len(self.report.rejects)]
        if rejects and self.request.skip_bad:
            copy_rows(
                RejectedRecord,
                ("imported_id", *Reject._fields),
                ((self.row.pk, *each) for each in rejects),
            )


@contextmanager
def importing(request: ImportRequest) -> Iterator[ImportRun]:
    """All or nothing. A dry run does everything and then rolls back, so its counts are exact."""
    name = request.file_name or request.path.name
    try:
        with (
            open_input(request.path, request.options) as file,
            transaction.atomic(),
            acting(request.actor, f"Imported {name}", Action.Kind.IMPORT) as action,
        ):
            lock_until_commit(Lock.GROUPING)  # two imports at once would not see each other
            # Deferred checks pile up in the server's memory, and plans cached while the tables
            # were small would scan them whole.
            execute("SET CONSTRAINTS ALL IMMEDIATE; SET LOCAL enable_seqscan = off; DISCARD PLANS")
            run = ImportRun(request, file, action)
            yield run
            execute("SET CONSTRAINTS ALL DEFERRED; RESET enable_seqscan")
            run.finish()
    except FileError as error:
        raise QuakebookError(f"Nothing was imported: {name}, {error}.") from error


def source_called(code: str) -> Source:
    """The source with this code in any letter case, created if there is none."""
    if not re.match(CODE_PATTERN, code):
        raise QuakebookError(f"{code!r} cannot be a source's code. {CODE_RULE}")
    return Source.objects.filter(code__iexact=code).first() or Source.objects.create(code=code)


def fingerprint(values: object) -> int:
    """It is stored, so the same values must give the same number in every version."""
    try:
        written = orjson.dumps(values, default=tuple)
    except TypeError:  # text that is not valid Unicode
        written = ascii(values).encode()
    return int.from_bytes(hashlib.blake2b(written, digest_size=8).digest(), signed=True)
