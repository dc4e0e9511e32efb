"""Checks a release: its files against their sums, and its values against its own evidence."""

import io
import math
import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, zip_longest
from typing import Any, Final, NamedTuple

import orjson
from zlib_ng import gzip_ng

from catalog.background.parts.crew import shared_snapshot
from catalog.background.parts.work import divisible
from catalog.batching import batched
from catalog.errors import QuakebookError
from catalog.exports.documents import evidence_in
from catalog.exports.entries import BATCH, COLUMN_OF_FIELD, Entry, FullEntry
from catalog.exports.quakeml import QuakemlWriter
from catalog.joined_lists import NAMES, RECORDS, unescaped
from catalog.models import Release
from catalog.models.earthquakes import number_in
from catalog.models.intensities import VALUE_COLUMNS, value_from_columns
from catalog.releases.context import Context, policy_in
from catalog.releases.files import EVIDENCE, FILE_OF_FORMAT, fault_of, files_of
from catalog.releases.scans import SCANS, scan_faults
from catalog.releases.shock_verification import SeenShocks, ShockCheck
from catalog.releases.storage import folder_of
from catalog.releases.versions import ReleasedCatalog
from catalog.rules.circumstances import locate_arguments
from catalog.rules.policy.schema import Policy
from catalog.rules.solving import solve
from catalog.rules.summary import summarize
from intensity import (
    IntensityError,
    Observation,
    locate,
    relation_from_dict,
)

# Sentences may be reworded from one version to the next; numbers and codes may not change.
_SOLVED = [name for name in COLUMN_OF_FIELD if name not in ("warnings", "exclusion_note")]
# The first releases did not escape a separator inside an item of these lists.
_SEPARATORS = {"source_records": RECORDS, "mw_basis": NAMES, "mw_relations": NAMES}
_QUAKEML = FILE_OF_FORMAT["quakeml"]
_RELOCATED: Final = ("latitude", "longitude", "mw", "mw_sigma")
_RELOCATION_TOLERANCE = 1e-3  # processors round NumPy's sums differently


class _Part(NamedTuple):
    ids: list[int]
    lines: list[bytes]  # of the evidence file, for the same earthquakes if all is well


class _Checked(NamedTuple):
    faults: list[tuple[bool, str]]  # True for those found by comparing with the evidence file
    in_step: bool
    shocks: SeenShocks
    scans: set[str]
    event_sum: int


def faults_in(
    release: Release, *, relocate: bool = False, advance: Callable[[int], object] = int
) -> Iterator[str]:
    """A sentence for each thing that is wrong."""
    version = ReleasedCatalog(release)
    damaged = {each.name: fault for each in files_of(release) if (fault := fault_of(release, each))}
    yield from (f"{name} {fault}." for name, fault in damaged.items())
    total = release.included_count + release.excluded_count
    shocks = ShockCheck(policy_in(version.context()))
    scans: set[str] = set()
    count, event_sum, in_step = 0, 0, EVIDENCE not in damaged
    with shared_snapshot() as crew:
        parts = _parts(version, _filed_lines(release, EVIDENCE) if in_step else iter(()))
        try:
            for part, checked in crew.map(_Check, (release.pk, relocate), parts, earthquakes=total):
                yield from (text for of_file, text in checked.faults if in_step or not of_file)
                in_step &= checked.in_step
                shocks.include(checked.shocks)
                scans |= checked.scans
                event_sum += checked.event_sum
                count += len(part.ids)
                advance(len(part.ids))
            yield from shocks.faults()
            if (
                version.holds_events
                and in_step
                and _QUAKEML not in damaged
                and event_sum != _sum_of_events(_filed_lines(release, _QUAKEML))
            ):
                yield f"The QuakeML in the database and {_QUAKEML} differ."
            if SCANS not in damaged:
                yield from scan_faults(folder_of(release) / SCANS, scans)
        except (zlib.error, orjson.JSONDecodeError) as error:
            yield f"An earthquake's evidence in the database cannot be read: {error}."
        for what, found, expected in (
            ("earthquakes", count, total),
            ("intensity points", version.points().count(), release.point_count),
        ):
            if found != expected:
                yield f"The database holds {found:,} of its {what}, and should hold {expected:,}."


def _parts(version: ReleasedCatalog, lines: Iterator[bytes]) -> Iterator[_Part]:
    numbers = version.rows().values_list("earthquake_id", flat=True)
    for ids in batched(numbers.iterator(10 * BATCH), BATCH):
        yield _Part(ids, list(islice(lines, len(ids))))
    if left_over := list(islice(lines, 1)):
        yield _Part([], left_over)


def _filed_lines(release: Release, name: str) -> Iterator[bytes]:
    with gzip_ng.GzipNGFile(folder_of(release) / name) as stream:
        yield from io.BufferedReader(stream, 2**20)


def _sum_of_events(lines: Iterable[bytes]) -> int:
    """A checksum whose parts can be added up in any order."""
    return sum(zlib.crc32(line) for line in lines if line.startswith(b"<event "))


@divisible
class _Check:
    def __init__(self, shared: tuple[int, bool]) -> None:
        release_id, self._relocate = shared
        self._version = ReleasedCatalog(Release.objects.get(pk=release_id))
        self._context = self._version.context()
        self._policy = policy_in(self._context)
        self._known_as = {each["code"]: each["known_as"] for each in self._context["sources"]}

    def __call__(self, part: _Part) -> _Checked:
        entries: dict[int | None, Any] = self._version.full_entries(part.ids)
        shocks, in_step = ShockCheck(self._policy), True
        faults: list[tuple[bool, str]] = []
        scans: set[str] = set()
        filed: Iterator[Any] = map(orjson.loads, part.lines)
        for entry, in_file in zip_longest(map(entries.get, part.ids), filed):
            if in_step and not (entry and in_file and entry["id"] == in_file["id"]):
                in_step, first = False, (entry or in_file)["id"]
                faults.append((True, f"From {first} on, the database and {EVIDENCE} differ."))
            if entry is None:
                break
            if in_step and in_file != entry and (names := _differing(in_file, entry)):
                text = f"{entry['id']}: the database and {EVIDENCE} differ in {names}."
                faults.append((True, text))
            found = list(unconfirmed_values(entry, self._policy, self._known_as, shocks))
            if self._relocate:
                found += _unconfirmed_relocations(entry, self._version, self._context)
            faults += ((False, text) for text in found)
            scans.update(s["file"] for each in entry.get("quotations", ()) for s in each["scans"])
        return _Checked(faults, in_step, shocks.seen, scans, self._event_sum(part.ids))

    def _event_sum(self, ids: list[int]) -> int:
        if not self._version.holds_events:
            return 0
        rows = self._version.rows().filter(earthquake_id__any=ids, exclusion_reason="").order_by()
        text = b"".join(self._version.written(rows, QuakemlWriter()))
        return _sum_of_events(text.splitlines(keepends=True))


def _differing(in_file: dict[str, Any], entry: FullEntry) -> str:
    """A field that a later version has added to the entry is no difference."""
    return ", ".join(name for name, value in in_file.items() if value != entry.get(name))


def unconfirmed_values(
    entry: FullEntry, policy: Policy, known_as: dict[str, str], shocks: ShockCheck | None = None
) -> Iterator[str]:
    evidence = evidence_in(entry, known_as)
    solution = solve(evidence, policy, with_concerns=False)
    if shocks:
        shocks.add(entry["id"], evidence, solution)
    summary = summarize(evidence, solution)
    for name in _SOLVED:
        published, again = entry.get(name), getattr(summary, COLUMN_OF_FIELD[name])
        if again == published:
            continue
        if name not in _SEPARATORS or unescaped(again, _SEPARATORS[name]) != published:
            yield f"{entry['id']}: {name} is {published!r}, but its evidence gives {again!r}."


def _unconfirmed_relocations(
    entry: FullEntry, version: ReleasedCatalog, context: Context
) -> Iterator[str]:
    for data_set in entry["intensity_sets"]:
        published = data_set["relocation"]
        if not published or published["problem"]:
            continue
        where = f"{entry['id']}, intensities of {data_set['source']}"
        latitude, longitude = data_set["latitude"], data_set["longitude"]
        try:
            again = locate(
                _observations(version, entry, data_set["id"]),
                relation=relation_from_dict(context["intensity_relations"][published["relation"]]),
                method=published["method"],
                depth_km=data_set["depth_km"],
                epicenter=None if latitude is None or longitude is None else (latitude, longitude),
                **locate_arguments(published.get("circumstances", {})),
            ).to_dict()
        except QuakebookError as error:
            yield f"{where}: the relocation cannot be repeated. {error}"
            continue
        except IntensityError as error:
            yield f"{where}: they no longer give a result. {error}"
            continue
        for name in _RELOCATED:
            value = published[name]
            if value is None or not math.isclose(value, again[name], abs_tol=_RELOCATION_TOLERANCE):
                shown = "missing" if value is None else f"{value:g}"
                yield f"{where}: {name} is {shown}, but they give {again[name]:g}."


def _observations(version: ReleasedCatalog, entry: Entry, data_set_id: int) -> list[Observation]:
    points = version.points().filter(
        earthquake_id=number_in(entry["id"]),
        data_set_id=data_set_id,
        exclusion_reason="",
        withdrawn=False,
    )
    rows = points.order_by("point_id").values_list(
        "latitude", "longitude", "responses", *VALUE_COLUMNS
    )
    return [
        Observation(latitude, longitude, value_from_columns(value), responses)
        for latitude, longitude, responses, *value in rows
    ]
