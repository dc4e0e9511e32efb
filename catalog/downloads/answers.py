"""The events in one answer of an FDSN event service, each as a piece of QuakeML."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from catalog.downloads.http import TemporaryError
from catalog.errors import FileError, QuakebookError
from catalog.formats.catalogs import quakeml
from catalog.formats.catalogs.quakeml_fields import ANSS, list_id_of
from catalog.formats.event_types import NOT_EXISTING
from catalog.formats.io.files import InputFile, open_input
from catalog.formats.io.safe_xml import Element, root_name, stream_elements

_UNFINISHED_START = re.compile(r"\s*(?:<\?[^>]*>\s*)?(?:<[^>]*)?")
_COMCAT = "quakeml:earthquake.usgs.gov/fdsnws/event/1/query"
_NEEDED_COLUMNS = {"id", "net", "status"}


class Event(NamedTuple):
    name: str  # the same on every page that has it
    quakeml: bytes  # empty if it only counts towards the length of its page
    list_id: str


def events_in(answer: Path, endpoint: str) -> Iterator[Event]:
    try:
        with open_input(answer) as file:
            if not quakeml.FORMAT.detect(file):
                if _UNFINISHED_START.fullmatch(file.head):
                    raise FileError("the XML is cut short before its first element")
                raise _unexpected(file, endpoint, "QuakeML")
            for element in stream_elements(file, "event"):
                text = etree.tostring(element, encoding="utf-8", with_tail=False)
                name = element.get("publicID") or str(hash(text))
                yield Event(name, text, list_id_of(element))
    except FileError as error:
        raise TemporaryError(f"its answer, {error}") from None


def deleted_events_in(answer: Path, endpoint: str) -> Iterator[Event]:
    """From ComCat's CSV. Events that are not deleted come without their QuakeML."""
    try:
        with open_input(answer) as file:
            rows = csv.DictReader(line for _, line in file.lines())
            if not _NEEDED_COLUMNS.issubset(rows.fieldnames or ()):
                raise _unexpected(file, endpoint, "ComCat's CSV, which includedeleted needs")
            for row in rows:
                if None in row.values():
                    raise FileError("the line is cut short", rows.line_num)
                is_deleted = row["status"].lower() == "deleted"
                yield Event(row["id"], _as_quakeml(row) if is_deleted else b"", _COMCAT)
    except (FileError, csv.Error, ValueError) as error:
        raise TemporaryError(f"its answer, {error}") from None


def _as_quakeml(row: dict[str, str]) -> bytes:
    event = etree.Element("event", publicID=f"{_COMCAT}?eventid={row['id']}")
    if row["net"] and row["id"].startswith(row["net"]):
        event.set(ANSS + "eventsource", row["net"])
        event.set(ANSS + "eventid", row["id"].removeprefix(row["net"]))
    _add(event, {"type": NOT_EXISTING, "description/text": row.get("place")})
    if row.get("time") and row.get("latitude"):
        values = {f"{name}/value": row.get(name) for name in ("time", "latitude", "longitude")}
        values["depth/value"] = row.get("depth") and f"{float(row['depth']) * 1000:.15g}"
        values["creationInfo/agencyID"] = row.get("locationSource")
        _add(etree.SubElement(event, "origin"), values)
        if row.get("mag"):
            values = {"mag/value": row["mag"], "type": row.get("magType")}
            values["creationInfo/agencyID"] = row.get("magSource")
            _add(etree.SubElement(event, "magnitude"), values)
    return etree.tostring(event, encoding="utf-8")


def _add(parent: Element, texts_by_path: dict[str, str | None]) -> None:
    for path, text in texts_by_path.items():
        if text:
            element = parent
            for name in path.split("/"):
                element = etree.SubElement(element, name)
            element.text = text


def _unexpected(file: InputFile, endpoint: str, expected: str) -> QuakebookError:
    what = "a web page" if root_name(file).lower() == "html" else "something else"
    return QuakebookError(
        f"{endpoint} answered with {what}, not {expected}. Give the address of an FDSN event "
        "service, or download the file and import that."
    )
