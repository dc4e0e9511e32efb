"""Makes one part of a release: its rows, and its piece of each file."""

import hashlib
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import lru_cache
from itertools import compress
from operator import attrgetter
from typing import Any, NamedTuple, cast

import orjson

from catalog.background.parts.work import divisible
from catalog.database import fetch
from catalog.exports.documents import is_in_use, magnitude_type
from catalog.exports.entries import COLUMNS, Entry, entry_from
from catalog.exports.formats import new_writer
from catalog.exports.provenance import Provenance
from catalog.exports.quakeml import Event, QuakemlWriter
from catalog.queries.policies import active_policy
from catalog.releases.files import EVIDENCE, FILE_OF_FORMAT
from catalog.releases.making.pieces import Piece, piece_of
from catalog.releases.making.plan import Part
from catalog.releases.making.snapshot import solved_afresh
from catalog.releases.making.tables import encoded_rows
from catalog.releases.packing import Packing
from catalog.releases.search.terms import words_to_release
from catalog.releases.versions import magnitude_key
from catalog.rules.summary import Summary

_COLUMNS = attrgetter(*COLUMNS)
_VALUES = attrgetter(*COLUMNS, "time_start", "time_end")
_FLOATS = [name for name, kind in Summary.__annotations__.items() if kind == float | None]
_EARLIER = """SELECT earthquake_id, digest, label, updated_at FROM catalog_releasedearthquake
    WHERE release_id = %s AND earthquake_id = ANY(%s::bigint[])"""


class Shared(NamedTuple):
    release_id: int
    created_at: str
    previous_id: int | None
    dictionary: bytes
    mainshocks_outside: list[str]


class MadePart(NamedTuple):
    rows: bytes  # for COPY. Empty where the previous release's rows serve.
    pieces: dict[str, Piece]  # by file
    losses: dict[str, dict[str, int]]  # by file
    excluded_count: int
    follows_plan: bool = True


@divisible
def make_part(shared: Shared) -> Callable[[Part], MadePart]:
    policy, packing = active_policy().rules, Packing(shared.dictionary)
    outside, now = set(shared.mainshocks_outside), datetime.fromisoformat(shared.created_at)

    def make(part: Part) -> MadePart:
        solved = solved_afresh(part.ids, policy, part.findings, outside)
        if [solved[pk][1] for pk in part.ids if pk in solved] != part.positions:
            return MadePart(b"", {}, {}, 0, follows_plan=False)
        earlier = fetch(_EARLIER, [shared.previous_id, part.ids]) if shared.previous_id else []
        unchanged_since = {(pk, digest, label): at for pk, digest, label, at in earlier}
        provenances = [solved[pk][0] for pk in part.ids]
        texts = [orjson.dumps(each.document) for each in provenances]
        entries = list(map(entry_of, part.ids, part.labels, provenances))
        lines = list(map(_line, entries, provenances, texts))
        events = events_of(entries, provenances)
        rows = []
        for pk, label, provenance, text, packed in zip(
            part.ids, part.labels, provenances, texts, packing.pack(texts, events), strict=True
        ):
            summary, event_type, document = provenance
            values = _VALUES(summary)
            sha256 = hashlib.sha256(orjson.dumps(values) + text).digest()
            digest = int.from_bytes(sha256[:8], signed=True)
            updated_at = unchanged_since.get((pk, digest, label), now)
            rows.append(
                (
                    *(shared.release_id, pk, label, updated_at, *values, event_type),
                    *(*_magnitudes(provenance), digest, packed),
                    words_to_release(summary.search_words, summary.year, document),
                )
            )
        is_included = [not each["exclusion_reason"] for each in entries]
        included = list(compress(entries, is_included))
        pieces, losses = {}, {}
        for format_name, name in FILE_OF_FORMAT.items():
            if writer := new_writer(format_name):
                if isinstance(writer, QuakemlWriter):
                    batch = writer.batch_of_events(compress(events, is_included))
                else:
                    batch = writer.batch(included)
                pieces[name], losses[name] = piece_of(name, batch), dict(writer.counts)
        pieces[EVIDENCE] = piece_of(EVIDENCE, b"".join(lines))
        return MadePart(encoded_rows(rows), pieces, losses, len(rows) - len(included))

    return make


def entry_of(pk: int, label: str, provenance: Provenance) -> Entry:
    entry = entry_from(pk, label, _COLUMNS(provenance.summary), provenance.event_type)
    _make_floats(entry)
    return entry


def events_of(entries: Iterable[Entry], provenances: Iterable[Provenance]) -> list[Event]:
    writer, events = QuakemlWriter(), []
    for entry, (_, _, document) in zip(entries, provenances, strict=True):
        estimates: Any = {"origins": document["origins"], "sizes": document["sizes"]}
        events.append(writer.event(entry | estimates))
    return events


def _line(entry: Entry, provenance: Provenance, text: bytes) -> bytes:
    if provenance.document["intensity_sets"]:  # its outlines are still PostgreSQL's text
        text = orjson.dumps(orjson.loads(text))
    return b"%b,%b\n" % (orjson.dumps(entry)[:-1], text[1:])


def _make_floats(entry: Entry) -> None:
    """As the entry will be when it is read from the database, where 0 has become 0.0."""
    fields = cast("dict[str, Any]", entry)
    for name in _FLOATS:
        if type(fields.get(name)) is int:
            fields[name] = float(fields[name])


def _magnitudes(provenance: Provenance) -> tuple[tuple[str, ...], list[float]]:
    mw = provenance.summary.mw
    types, values = ([], []) if mw is None else (["mw"], [mw])
    for size in provenance.document["sizes"]:
        key = _searched_as(size["kind"], size["unit"])
        if key and size["value"] is not None and is_in_use(size):
            types.append(key)
            values.append(size["value"])
    return tuple(types), values


@lru_cache(maxsize=1024)
def _searched_as(kind: str, unit: str) -> str:
    written = magnitude_type(kind, unit)
    return written and magnitude_key(written)
