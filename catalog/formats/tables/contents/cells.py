"""Cells that hold more than a number: "6.2 Mw", "10 Km", or both coordinates."""

import re
from contextlib import suppress

from catalog.errors import FieldError
from catalog.formats import dates, values, zones
from catalog.formats.spelling import folded
from catalog.times import PartialTime
from conversions import Measure, measure_named

# What catalogs write for "not known".
MAGNITUDE_FILLERS = frozenset((-99.99, -99.9, -99, -9.99, -9.9, -9, 9.99, 99, 99.9, 999))
DEPTH_FILLERS = frozenset((-99.99, -99.9, -99, 999, 999.9, 9999))
TIME_FILLERS = frozenset((-99, -9, -1, 99))
PER_KM = {"km": 1, "m": 1000, "mi": 1 / 1.609344, "ft": 1 / 0.0003048}
# The short names of rupture and radius kinds mean too many other things in a table.
SIZE_KINDS = frozenset(Measure) - {
    Measure.RUPTURE_AREA,
    Measure.RUPTURE_LENGTH,
    Measure.RADIUS_FELT,
}

_NUMBER = r"[-+\u2212]?\d+(?:[.,]\d+)?"
_TYPE = r"[Mm][A-Za-z_]{0,6}(?:\([A-Za-z]+\))?|SR"
_TYPE_LAST = re.compile(rf"({_NUMBER})[ -]*[(\[]? *({_TYPE}) *[)\]]?(?: +[A-Z]{{2,8}})?")
_TYPE_FIRST = re.compile(rf"({_TYPE}) *[=:]? *({_NUMBER})")
_SIGMA = re.compile(r" ?(?:±|\+/-) ?(\d+(?:[.,]\d+)?)")
_LENGTH = re.compile(rf"({_NUMBER}) *([^\W\d_]*)\.? *(\*?)")
_LENGTH_UNITS = {
    **dict.fromkeys(("km", "kms", "км", "χμ", "公里", "千米"), "km"),
    **{"m": "m", "м": "m", "米": "m", "mi": "mi", "ft": "ft"},
}
_FIXED = ("f", "g")  # after a depth: fixed, or fixed by a geophysicist
_POINT = re.compile(r"(?i)(?:srid=4326;)?point ?z? ?\((\S+) (\S+)(?: \S+)?\)")
_PAIR_BREAKS = tuple(
    map(re.compile, (r" *[;/] *", r", +", ",", r" +- +", r"(?<=[NSEWU]) +(?=[-+\d])", " +"))
)


def is_magnitude_type(text: str) -> bool:
    """Tells "mb" from "earthquake" in a column headed only "type"."""
    return measure_named(text) in SIZE_KINDS or bool(re.match(r"(?i)m[bdjlsw]\w{0,4}$", text))


def split_sigma(text: str) -> tuple[str, float | None]:
    """The text without its "± 0.2", and that uncertainty."""
    found = _SIGMA.search(text) if "±" in text or "+/-" in text else None
    if not found:
        return text, None
    return text.replace(found[0], ""), float(found[1].replace(",", "."))


def magnitude_parts(text: str) -> tuple[str, str]:
    """The number, and the type if one is written beside it."""
    text = split_sigma(text)[0]
    if found := _TYPE_LAST.fullmatch(text):
        return found[1], "M" if found[2] == "SR" else found[2]  # "Skala Richter", said of any type
    found = _TYPE_FIRST.fullmatch(text)
    return (found[2], found[1]) if found else (text, "")


def length_parts(text: str) -> tuple[str, str, bool]:
    """The number, its unit if one is written, and whether it is marked as fixed."""
    found = _LENGTH.fullmatch(split_sigma(text)[0])
    word = folded(found[2]) if found else ""
    if not found or word not in ("", *_FIXED, *_LENGTH_UNITS):
        return text, "", False
    return found[1], _LENGTH_UNITS.get(word, ""), word in _FIXED


def coordinate_pair(text: str) -> tuple[str, str] | None:
    """The two coordinates in one cell, in the order written."""
    if point := _POINT.fullmatch(text):
        return point[1], point[2]
    if len(text) > values.LONGEST_VALUE or not re.search(r"[.°º]|,.*,", text):
        return None
    for pattern in _PAIR_BREAKS:
        parts = pattern.split(text.strip("()[] "))
        if len(parts) == 2 and all(map(axes_of, parts)):
            return parts[0], parts[1]
    return None


def axes_of(text: str) -> set[str]:
    """Which of latitude and longitude the text could be."""
    axes = set()
    for axis, limit in (("latitude", 90), ("longitude", 360)):
        with suppress(FieldError):
            degrees = values.coordinate(text, axis)
            if degrees is not None and abs(degrees) <= limit:
                axes.add(axis)
    return axes


def time_in(text: str) -> PartialTime | None:
    """The time as written, if the text is a date with its month, in either order of the day."""
    if not any(map(str.isdigit, text)) or re.fullmatch(r"[-+]?\d{1,7}(?:[.,]\d*)?", text):
        return None
    for order in (dates.DAY_FIRST, dates.MONTH_FIRST):
        with suppress(FieldError):
            time = dates.parse_time(zones.split_zone(text)[0], style=order.__str__)
            return time if time and time.month else None
    return None


def number_in(text: str) -> float | None:
    """The number in a coordinate, a length or a magnitude."""
    for axis in ("latitude", "longitude"):
        with suppress(FieldError):
            return values.coordinate(magnitude_parts(length_parts(text)[0])[0], axis)
    return None


def is_foreign_scale(text: str) -> bool:
    """Whether it names an intensity scale whose degrees are far from those of MMI."""
    return bool(re.search(r"(?i)jma|shindo|震度|cw[ab]|omori", text))
