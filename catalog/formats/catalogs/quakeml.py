"""QuakeML, an event at a time. Files that break the schema are read for what they do say."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import islice
from typing import TypeVar

from lxml import etree

from catalog.errors import FieldError, FileError
from catalog.estimates import DEEPEST_KM, Origin, OriginKind, Size
from catalog.formats.catalogs import comcat
from catalog.formats.catalogs.quakeml_estimates import (
    Dialect,
    magnitude_from,
    moment_from,
    origin_from,
)
from catalog.formats.catalogs.quakeml_fields import ANSS, Fields, Part, event_from, list_id_of
from catalog.formats.catalogs.quakeml_seiscomp import errors_are_km, errors_measure_as_km
from catalog.formats.deletions import deletion
from catalog.formats.event_ids import event_ids, path_of
from catalog.formats.event_types import NOT_EXISTING, event_type_named
from catalog.formats.io.files import InputFile
from catalog.formats.io.safe_xml import Element, is_quakeml, line_of, stream_elements
from catalog.formats.moments import likely_unit
from catalog.formats.records import CatalogFormat, Record, Reject
from catalog.formats.tables.row_times import JULIAN_NOTE
from catalog.times import JULIAN

_READINGS = ("pick", "amplitude", "stationMagnitude", "arrival", "stationMagnitudeContribution")
_PREFERENCES = {"origin": "preferredOriginID", "magnitude": "preferredMagnitudeID"}
_PLACE_TYPES = ("earthquake name", "region name", "flinn-engdahl region", "")
_SAMPLE_EVENTS = 200
_LARGE_MAGNITUDE = 4.5  # such a rupture is kilometres across, so it does not start at 30 m

Estimate = TypeVar("Estimate", Origin, Size)


def read(file: InputFile) -> Iterator[Record | Reject]:
    dialect = Dialect(
        calendar=file.options.calendar,
        depth_units_per_km=1 if file.options.depth_unit == "km" else 1000,
        position_errors_in_km=False,
    )
    measured = _errors_measure_as_km(file)
    items = (_item(each, file, dialect, measured) for each in stream_elements(file, "event"))
    sample = list(islice(items, _SAMPLE_EVENTS))
    if not file.options.depth_unit:
        _check_depths_are_metres([item for item in sample if isinstance(item, Record)], file)
    yield from sample
    yield from items


def _errors_measure_as_km(file: InputFile) -> bool | None:
    if "originUncertainty" not in file.head:
        return None
    elements = islice(stream_elements(file, "event"), _SAMPLE_EVENTS)
    return errors_measure_as_km(event_from(each, _namespace(each)) for each in elements)


def _check_depths_are_metres(records: list[Record], file: InputFile) -> None:
    depths_km = [abs(origin.depth_km or 0) for record in records for origin in record.origins]
    if max(depths_km, default=0) * 1000 > DEEPEST_KM:
        return
    large = [
        record
        for record in records
        if any(origin.depth_km for origin in record.origins)
        and record.event_type in ("", "earthquake")
        and any(not s.unit and (s.value or 0) >= _LARGE_MAGNITUDE for s in record.sizes)
    ]
    doubt = f"no depth is over {DEEPEST_KM:g}, so they look like km, though QuakeML's are metres"
    if len(large) > 1:
        cause = f"{doubt}. Say which with --depth-unit km or --depth-unit m"
        raise FileError(cause, large[0].line)
    if any(depths_km):
        file.note(
            f"Depths were read as metres, and none is over {DEEPEST_KM:g} (see --depth-unit)."
        )


def _namespace(event: Element) -> str:
    return event.tag.removesuffix("event")


def _item(
    element: Element, file: InputFile, dialect: Dialect, errors_in_km: bool | None = None
) -> Record | Reject:
    namespace = _namespace(element)
    etree.strip_elements(element, *_readings(namespace))
    line = line_of(element)
    raw = etree.tostring(element, encoding="unicode", with_tail=False)
    event = event_from(element, namespace)
    record_id, shared_ids = _ids(element)
    is_comcat = bool(shared_ids) and shared_ids[0].startswith("comcat:")
    event_type = event_type_named(event.fields.get("type", ""))
    if event_type == NOT_EXISTING and record_id and "origin" not in event.parts:
        return deletion(record_id, line, raw, shared_ids)
    if errors_are_km(event, raw, file, measured=errors_in_km):
        dialect = dialect._replace(position_errors_in_km=True)
    if "focalMechanism" in event.parts:
        _credit_moment_tensors(event)
    try:
        origins, sizes = _origins(event, file, dialect), _sizes(event, file, is_comcat)
    except FieldError as error:
        return Reject(line, error.field, error.cause, raw)
    return Record(record_id, line, raw, origins, sizes, shared_ids, event_type, _place(event))


@lru_cache(maxsize=16)
def _readings(namespace: str) -> tuple[str, ...]:
    return tuple(namespace + name for name in _READINGS)


def _ids(element: Element) -> tuple[str, tuple[str, ...]]:
    """The id that its service gives the event in other formats too, and the ids to join by."""
    public_id = element.get("publicID", "")
    own, shared_ids = event_ids(public_id, list_id_of(element))
    if (network := element.get(ANSS + "eventsource")) and (code := element.get(ANSS + "eventid")):
        # The id in the address is the one asked for, which the event may have given up since.
        current = network.lower() + code
        is_asked = path_of(public_id).partition("/")[0].lower().endswith("usgs.gov")
        asked = [own] if is_asked and f"={own}" in public_id else []
        return current, comcat.shared_ids([current, *asked])
    return own, shared_ids


def _credit_moment_tensors(event: Part) -> None:
    """Fills in what the origin and the magnitude of a moment tensor leave to that tensor."""
    origins = event.parts.get("origin", [])
    parts = {each.public_id(): each for each in (*origins, *event.parts.get("magnitude", ()))}
    parts.pop("", None)
    hypocenter_id = event.fields.get("preferredOriginID")
    for mechanism in event.parts["focalMechanism"]:
        for tensor in mechanism.parts.get("momentTensor", ()):
            derived = [parts.get(tensor.fields.get("momentMagnitudeID", ""))]
            # QuakeML demands a derived origin, so a tensor without one names a hypocenter.
            origin = parts.get(origin_id := tensor.fields.get("derivedOriginID", ""))
            if origin and len(origins) > 1 and origin_id != hypocenter_id:
                if _is_inverted(origin) or not origin.agency():
                    origin.fields.setdefault("type", "centroid")
                derived.append(origin)
            for part in filter(None, derived):
                if not part.agency():
                    part.fields["creationInfo/agencyID"] = tensor.agency() or mechanism.agency()


def _is_inverted(origin: Part) -> bool:
    return origin.fields.get("depthType") == "from moment tensor inversion"


def _is_only_a_depth(origin: Part) -> bool:
    """ComCat writes an origin of its own for the depth that a moment tensor's inversion found."""
    return _is_inverted(origin) and origin.fields.keys().isdisjoint(
        ("time/value", "latitude/value")
    )


def _place(event: Part) -> str:
    texts: dict[str, str] = {}
    for each in event.parts.get("description", ()):
        texts.setdefault(each.fields.get("type", "").lower(), each.fields.get("text", ""))
    return next(filter(None, map(texts.get, _PLACE_TYPES)), "")


def _estimates(
    event: Part, name: str, parse: Callable[[Fields, str, bool], Estimate | None], file: InputFile
) -> tuple[list[Estimate], bool]:
    """The usable estimates, and whether the preferred one is among them. Its fault is raised."""
    wanted = event.fields.get(_PREFERENCES[name])
    parts = event.parts.get(name, ())
    estimates: list[Estimate] = []
    has_preferred = False
    for part in parts:
        is_named = not has_preferred and part.public_id() == wanted
        preferred = is_named or len(parts) == 1
        # A rejected origin that stands alone is still all that dates its event.
        if not (preferred if name == "origin" else is_named) and part.is_rejected():
            continue
        if not preferred and _is_only_a_depth(part):
            continue
        try:
            estimate = parse(part.fields, part.agency() or event.agency(), preferred)
        except FieldError as error:
            if preferred:
                raise
            file.note_left_out(line_of(part.element), error)
            continue
        if estimate:
            has_preferred |= preferred
            estimates.append(estimate)
    if not has_preferred and len(estimates) > 1:
        file.note(f"Where an event names no preferred {name}, the first was taken.")
    return estimates, has_preferred


def _origins(event: Part, file: InputFile, dialect: Dialect) -> tuple[Origin, ...]:
    origins, has_preferred = _estimates(event, "origin", partial(origin_from, dialect), file)
    if not origins:
        raise FieldError("origin", "the event has none that can be used")
    if not has_preferred:
        is_centroid = [origin.kind == OriginKind.CENTROID for origin in origins]
        first = is_centroid.index(min(is_centroid))
        origins[first] = origins[first]._replace(preferred=True)
    if (time := origins[0].time) and time.calendar == JULIAN and not dialect.calendar:
        file.note(JULIAN_NOTE)
    return tuple(origins)


def _sizes(event: Part, file: InputFile, is_comcat: bool) -> tuple[Size, ...]:
    sizes, has_preferred = _estimates(event, "magnitude", magnitude_from, file)
    if is_comcat:
        sizes = [comcat.with_comcat_kind(size, size.method or size.kind) for size in sizes]
    if "focalMechanism" in event.parts:
        sizes += list(_moments(event, sizes, file))
    if sizes and not has_preferred:
        sizes[0] = sizes[0]._replace(preferred=True)
    return tuple(sizes)


def _moments(event: Part, magnitudes: list[Size], file: InputFile) -> Iterator[Size]:
    for mechanism in event.parts["focalMechanism"]:
        for tensor in () if mechanism.is_rejected() else mechanism.parts.get("momentTensor", ()):
            agency = tensor.agency() or mechanism.agency() or event.agency()
            try:
                moment = moment_from(tensor.fields, agency)
            except FieldError as error:
                file.note_left_out(line_of(tensor.element), error)
                continue
            if moment and (unit := likely_unit(moment, magnitudes)) != moment.unit:
                file.note(f"Moments that do not fit in {moment.unit} were read as {unit}.")
                moment = moment._replace(unit=unit)
            if moment:
                yield moment


FORMAT = CatalogFormat("quakeml", "QuakeML", is_quakeml, read)
