"""The versions of the catalog: a release, or the working catalog. Both are read in one way."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import Any

import orjson
from django.db.models import F, QuerySet

from catalog.batching import batched
from catalog.errors import QuakebookError
from catalog.exports.document_types import PublishedReference
from catalog.exports.entries import BATCH, COLUMNS, ORDER, Detail, Entry, entry_from
from catalog.exports.formats import Export, new_writer
from catalog.exports.quakeml import QuakemlWriter
from catalog.exports.quotations import published_reference
from catalog.exports.working import working_entries, working_rows
from catalog.exports.writer import Writer
from catalog.formats.scans import published_name
from catalog.models import (
    Earthquake,
    IntensityPoint,
    Reference,
    Release,
    ReleasedEarthquake,
    ReleasedPoint,
    ReleasedRedirect,
    ReleasedReference,
    Solution,
)
from catalog.models.earthquakes import number_in
from catalog.models.intensities import POSITION_FROM
from catalog.queries.policies import active_policy
from catalog.releases.context import Context, current_context, policy_in
from catalog.releases.packing import PACKED_EVENT, Packing
from catalog.releases.scans import SCANS, public_scan_files, scan_in
from catalog.releases.storage import FORMAT_VERSION, folder_of
from catalog.rules.policy.schema import Policy
from conversions import Measure, measure_named

LATEST, WORKING = "latest", "working"

_BATCH_BYTES = 2**19  # a relocation's outlines make one document as large as a dozen others


class NoSuchRelease(QuakebookError):
    pass


class CatalogVersion(ABC):
    name: str

    @abstractmethod
    def rows(self) -> QuerySet[Any]:
        """Every earthquake, excluded or not, by time, with Solution's columns and a label."""

    @abstractmethod
    def entries(self, rows: QuerySet[Any], detail: Detail) -> Iterator[list[Entry]]: ...

    @abstractmethod
    def points(self) -> QuerySet[Any]:
        """The intensity points, with the columns of ReleasedPoint."""

    @abstractmethod
    def redirects(self) -> QuerySet[Any]:
        """The merged ids, as `earthquake_id` and `merged_into_id`."""

    @abstractmethod
    def context(self) -> Context: ...

    @abstractmethod
    def references(self, *, after: int = 0, count: int | None = None) -> list[PublishedReference]:
        """In order of id, from the first whose id is above `after`."""

    @abstractmethod
    def public_scan(self, file: str) -> bytes | None:
        """The content of the scan that a quotation names as `file`."""

    def source_code(self, written: str) -> str | None:
        """The code of this source as the catalog spells it, or None if it has no such source."""
        codes = (each["code"] for each in self.context()["sources"])
        return next((code for code in codes if code.casefold() == written.casefold()), None)

    def export(self, rows: QuerySet[Any], format_name: str) -> Export:
        return Export(rows, self.written, new_writer(format_name))

    def written(self, rows: QuerySet[Any], writer: Writer) -> Iterator[bytes]:
        """The rows as the writer's batches. `Writer.whole` makes a file of them."""
        return map(writer.batch, self.entries(rows, writer.needs))

    def in_chunks(self, batches: Iterable[QuerySet[Any]], writer: Writer) -> Iterator[bytes]:
        """A whole file. No cursor stays open between two chunks, so a slow client holds none."""
        return writer.whole(chunk for rows in batches for chunk in list(self.written(rows, writer)))

    def full_entries(self, numbers: Collection[int]) -> dict[int | None, Entry]:
        rows = self.rows().filter(earthquake_id__any=list(numbers)).order_by()
        return {
            number_in(e["id"]): e for batch in self.entries(rows, Detail.DOCUMENT) for e in batch
        }

    def survivors(self, numbers: Collection[int]) -> dict[int, int]:
        merged = self.redirects().filter(earthquake_id__any=list(numbers))
        return dict(merged.values_list("earthquake_id", "merged_into_id"))


class WorkingCatalog(CatalogVersion):
    name = WORKING

    def rows(self) -> QuerySet[Any]:
        return working_rows(with_excluded=True)

    def entries(self, rows: QuerySet[Any], detail: Detail) -> Iterator[list[Entry]]:
        return working_entries(rows, detail)

    def points(self) -> QuerySet[Any]:
        return IntensityPoint.objects.annotate(
            earthquake_id=F("data_set__earthquake_id"),
            point_id=F("id"),
            source=F("data_set__source__code"),
            position_from=POSITION_FROM,
        )

    def redirects(self) -> QuerySet[Any]:
        return Earthquake.objects.exclude(merged_into=None).annotate(earthquake_id=F("id"))

    def context(self) -> Context:
        return current_context()

    def references(self, *, after: int = 0, count: int | None = None) -> list[PublishedReference]:
        rows = Reference.objects.filter(pk__gt=after).order_by("pk")
        return list(map(published_reference, rows[:count]))

    def public_scan(self, file: str) -> bytes | None:
        found = public_scan_files().filter(sha256=file.partition(".")[0]).first()
        if found is None or published_name(found.sha256, found.media_type) != file:
            return None
        return bytes(found.content)


class ReleasedCatalog(CatalogVersion):
    def __init__(self, release: Release) -> None:
        if release.format_version > FORMAT_VERSION:
            raise QuakebookError(
                f"Release {release} was made by Quakebook {release.software_version}, in a newer "
                "format than this version reads. Upgrade Quakebook."
            )
        self.release, self.name = release, release.name

    def rows(self) -> QuerySet[Any]:
        return ReleasedEarthquake.objects.filter(release_id=self.release.pk).order_by(*ORDER)

    def entries(self, rows: QuerySet[Any], detail: Detail) -> Iterator[list[Entry]]:
        with_documents = detail is not Detail.VALUES
        names = ["earthquake_id", "label", "event_type", *COLUMNS]
        if with_documents:
            names.append("document")
        entries: list[Entry] = []
        unpacked_bytes = 0
        for number, label, event_type, *values in rows.values_list(*names).iterator(BATCH):
            packed = values.pop() if with_documents else None
            entries.append(entry_from(number, label, values, event_type))
            if packed is not None:
                text = self._packing.document(packed)
                entries[-1].update(orjson.loads(text))
                unpacked_bytes += len(text)
            if len(entries) == BATCH or unpacked_bytes > _BATCH_BYTES:
                yield entries
                entries, unpacked_bytes = [], 0
        if entries:
            yield entries

    def written(self, rows: QuerySet[Any], writer: Writer) -> Iterator[bytes]:
        """QuakeML comes from the stored events, five times as fast as from the documents."""
        if not (isinstance(writer, QuakemlWriter) and self.holds_events):
            return super().written(rows, writer)
        packed = rows.values_list(PACKED_EVENT, flat=True).iterator(2 * BATCH)
        events = (map(self._packing.event, some) for some in batched(packed, BATCH))
        return map(writer.batch_of_events, events)

    @property
    def holds_events(self) -> bool:
        return self._packing.holds_events

    @cached_property
    def _packing(self) -> Packing:
        return Packing(self.release.dictionary)

    def points(self) -> QuerySet[Any]:
        return ReleasedPoint.objects.filter(release_id=self.release.pk)

    def redirects(self) -> QuerySet[Any]:
        return ReleasedRedirect.objects.filter(release_id=self.release.pk)

    def context(self) -> Context:
        context: Context = self.release.context
        return context

    def references(self, *, after: int = 0, count: int | None = None) -> list[PublishedReference]:
        rows = ReleasedReference.objects.filter(release_id=self.release.pk, reference_id__gt=after)
        return list(rows.order_by("reference_id").values_list("document", flat=True)[:count])

    def public_scan(self, file: str) -> bytes | None:
        return scan_in(folder_of(self.release) / SCANS, file)


def magnitude_key(written: str) -> str:
    """The form in which a magnitude type is searched: in lower case, except mB, which is not mb."""
    kind = measure_named(written)
    return kind if kind == Measure.MB_BROADBAND else kind.lower()


def all_releases() -> QuerySet[Release]:
    """The releases, newest first. Their large fields are fetched only when used."""
    return Release.objects.defer("context", "dictionary")


def latest_release() -> Release | None:
    return all_releases().filter(withdrawn_at=None).first()


def release_named(name: str) -> Release:
    if name.lower() == LATEST:
        if release := latest_release():
            return release
        raise NoSuchRelease("No release is published.")
    if release := all_releases().filter(name__iexact=name.replace("\0", " ")).first():
        return release
    known = ", ".join(Release.objects.values_list("name", flat=True)[:10])
    hint = f" The newest: {known}." if known else ""
    raise NoSuchRelease(f"There is no release {name!r}.{hint}")


def version_named(name: str) -> CatalogVersion:
    return WorkingCatalog() if name.lower() == WORKING else ReleasedCatalog(release_named(name))


def release_before(version: CatalogVersion) -> ReleasedCatalog:
    """The last release before it that is not withdrawn."""
    not_withdrawn = all_releases().filter(withdrawn_at=None)
    if isinstance(version, ReleasedCatalog):
        not_withdrawn = not_withdrawn.filter(pk__lt=version.release.pk)
    if release := not_withdrawn.first():
        return ReleasedCatalog(release)
    raise NoSuchRelease(f"There is no release before {version.name} to compare it with.")


def included_rows(release: Release) -> QuerySet[ReleasedEarthquake]:
    """The included earthquakes by time, with columns named as in Solution."""
    return ReleasedCatalog(release).rows().filter(exclusion_reason="").defer("document")


def policy_of(release: str) -> Policy:
    """The policy under which the earthquakes of `rows_of` were solved."""
    return policy_in(release_named(release).context) if release else active_policy().rules


def rows_of(release: str) -> QuerySet[Any]:
    """The earthquakes of the release with this name or, if it is empty, of the working catalog."""
    return included_rows(release_named(release)) if release else Solution.objects.all()
