"""Tells whether errors of latitude and longitude are in degrees, as QuakeML asks, or in km.

SeisComP keeps them in km, and does not convert them when it writes QuakeML.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from statistics import median

from catalog.errors import FieldError
from catalog.formats.catalogs.quakeml_estimates import position_errors, stated_error_km
from catalog.formats.catalogs.quakeml_fields import Part, list_id_of
from catalog.formats.event_ids import is_seiscomp_id, is_seiscomp_list
from catalog.formats.io.files import InputFile

# The ids that SeisComP makes for origins, the names of its programs, and its own locator.
# Each starts with plain text, which is found faster than one of several choices.
_MARKS = (
    re.compile(r"Origin[/#_.]\d{14}\.\d+\.\d+"),
    re.compile(r"NLL\.\d{14}\.\d+\.\d+"),
    re.compile(r"author>sc(?:auto(?:loc|pick)|anloc|event|olv|reloc|mag|rtdd)\b"),
    re.compile(r"/LOCSAT</"),
)
# The horizontal error in km, divided by the error of a coordinate, is near 1 or near 111.
_RATIOS_FOR_KM = (0.3, 10)
_RATIOS_FOR_DEGREES = (30, 500)
_DOUBTFUL_DEGREES = 1.0  # few networks publish an epicenter that is this uncertain
_POSITION_ERRORS = frozenset(
    f"{angle}/{name}"
    for angle in ("latitude", "longitude")
    for name in ("uncertainty", "lowerUncertainty")
)


def errors_measure_as_km(events: Iterable[Part]) -> bool | None:
    """From the origins that also give a horizontal error. None if they do not settle it."""
    ratios = []
    for event in events:
        for origin in event.parts.get("origin", ()):
            try:
                stated, error = stated_error_km(origin.fields), max(position_errors(origin.fields))
            except FieldError:
                continue  # reported when the event is read
            if stated and error:
                ratios.append(stated / error)
    for (low, high), in_km in ((_RATIOS_FOR_KM, True), (_RATIOS_FOR_DEGREES, False)):
        if ratios and low <= median(ratios) <= high:
            return in_km
    return None


def errors_are_km(event: Part, raw: str, file: InputFile, *, measured: bool | None) -> bool:
    """As `errors_measure_as_km` found for the file, or else by the marks of SeisComP."""
    origins = event.parts.get("origin", ())
    with_errors = [each.fields for each in origins if not _POSITION_ERRORS.isdisjoint(each.fields)]
    if not with_errors:
        return False
    in_km = _is_from_seiscomp(event, raw) if measured is None else measured
    with suppress(FieldError):  # reported when the origin is read
        used = [max(position_errors(each)) for each in with_errors if not stated_error_km(each)]
        if in_km and any(used):
            file.note("Errors of latitude and longitude were read as km, as SeisComP writes them.")
        elif measured is None and max(used, default=0) >= _DOUBTFUL_DEGREES:
            file.note(
                "Errors of latitude and longitude were read as degrees, as QuakeML defines them. "
                "Some are then over 100 km. Check whether the file's author meant km."
            )
    return in_km


def _is_from_seiscomp(event: Part, raw: str) -> bool:
    parts = (event, *event.parts.get("origin", ()))
    return (
        is_seiscomp_list(list_id_of(event.element))
        or any(is_seiscomp_id(each.public_id()) for each in parts)
        or any(mark.search(raw) for mark in _MARKS)
    )
