"""QuakeML 2.0's macroseismic package, as ASMI and AHEAD serve it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lxml import etree

from catalog.errors import FieldError, FileError
from catalog.estimates import checked_position
from catalog.formats import values
from catalog.formats.intensities.points import (
    EventHint,
    IntensityFormat,
    PointRecord,
    chosen_scale,
    code_flag,
    intensity_value,
    response_count,
)
from catalog.formats.io.files import InputFile
from catalog.formats.io.safe_xml import Element, is_quakeml, line_of, stream_elements
from catalog.formats.records import Reject, parsed_or_rejected
from intensity.errors import IntensityError
from intensity.scales import Scale, parse_scale


class _Place(NamedTuple):
    name: str
    latitude: str
    longitude: str


def _text(element: Element, path: str) -> str:
    """The text at a path of names in any namespace."""
    return (element.findtext("/".join(f"{{*}}{name}" for name in path.split("/"))) or "").strip()


def _texts(element: Element, name: str) -> list[str]:
    return [(each.text or "").strip() for each in element.iterfind(f"{{*}}{name}")]


def _public_id(element: Element) -> str:
    return element.get("publicID", "").strip()


def _place(element: Element) -> _Place:
    return _Place(
        _text(element, "preferredName/name") or _text(element, "name/name"),
        _text(element, "referenceLatitude/value"),
        _text(element, "referenceLongitude/value"),
    )


def _degree(element: Element, name: str) -> str:
    written = (_text(element, f"intensity/{name}/{kind}") for kind in ("class", "numeric", "text"))
    return next(filter(None, written), "")


class _Reader:
    """Points refer to places, studies and events that can stand anywhere in the file."""

    def __init__(self, file: InputFile) -> None:
        self.file = file
        self.places = {_public_id(each): _place(each) for each in stream_elements(file, "place")}
        self.events = dict(self._events())
        self.study_of = {
            point: _public_id(study)
            for study in stream_elements(file, "mdpSet")
            for point in _texts(study, "mdpReference")
        }
        studies = set(self.study_of.values())
        self.event_of_study: dict[str, str] = {}
        self.preferred_study: dict[str, str] = {}
        for event in stream_elements(file, "macroseismicEvent"):
            reference = _text(event, "eventReference")
            self.event_of_study |= dict.fromkeys(_texts(event, "mdpSetReference"), reference)
            if (preferred := _text(event, "preferredMDPSetID")) in studies:
                self.preferred_study[reference] = preferred

    def _events(self) -> Iterator[tuple[str, tuple[str, EventHint]]]:
        """By each event's public id: its short id, and its preferred origin and magnitude."""
        from catalog.formats.catalogs import quakeml  # with it come all the readers of catalogs

        for record in quakeml.read(self.file):
            if isinstance(record, Reject):
                self.file.note_left_out(record.line, FieldError(record.field, record.cause))
                continue
            origin = record.preferred_origin
            hint = EventHint(origin, tuple(each for each in record.sizes if each.preferred))
            yield _public_id(etree.fromstring(record.raw)), (record.record_id, hint)

    def read(self) -> Iterator[PointRecord | Reject | None]:
        raw = ""
        for element in stream_elements(self.file, "mdp"):
            text = etree.tostring(element, encoding="unicode", with_tail=False)
            raw = " ".join(re.sub(r'\sxmlns(:\w+)?="[^"]*"', "", text).split())
            yield parsed_or_rejected(line_of(element), raw, self._point, element, raw)
        if not raw:
            raise FileError(
                "this QuakeML has no macroseismic data points. Download it with them "
                "(includemdps=true), or import its earthquakes with `import_catalog`"
            )

    def _point(self, element: Element, raw: str) -> PointRecord | None:
        text = _degree(element, "expectedIntensity")
        limits = [_degree(element, f"{end}CredibleIntensity") for end in ("minimal", "maximal")]
        if not text and all(limits):
            text = "-".join(limits)
        value = intensity_value(text, self._scale(element), self.file.options.zero_means)
        if value is None:
            return None
        if (place := self.places.get(_text(element, "placeReference"))) is None:
            raise FieldError("place", "the file does not describe the place that it refers to")
        latitude, longitude = checked_position(
            values.coordinate(place.latitude, "latitude"),
            values.coordinate(place.longitude, "longitude"),
        )
        study = self.study_of.get(_public_id(element), "")
        event = _text(element, "eventReference") or self.event_of_study.get(study, "")
        if not event and len(self.events) > 1:
            raise FieldError("event_id", "the point does not say which earthquake it is about")
        event = event or next(iter(self.events), "")
        event_id, hint = self.events.get(event, (event.rpartition("/event/")[2], None))
        is_preferred = not study or self.preferred_study.setdefault(event, study) == study
        return PointRecord(
            line=line_of(element),
            raw=raw,
            event_id=event_id,
            place=place.name,
            latitude=latitude,
            longitude=longitude,
            value=value,
            responses=response_count(_text(element, "reportCount")),
            quality=_text(element, "quality"),
            flag=code_flag(value) if is_preferred else "from another study of this earthquake",
            event=hint,
        )

    def _scale(self, element: Element) -> Scale:
        if not (text := _text(element, "intensity/macroseismicScale")):
            if not (chosen := chosen_scale(self.file)):
                self.file.note("Intensities without a scale were taken as MMI (see --scale).")
            return chosen or Scale.MMI
        try:
            return parse_scale(text)
        except IntensityError as error:
            raise FieldError("scale", str(error).rstrip(".")) from None


FORMAT = IntensityFormat(
    "quakeml", "macroseismic QuakeML", is_quakeml, lambda file: _Reader(file).read()
)
