"""Splits a heading into words, and reads its field, unit, hemisphere and time zone from them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from catalog.formats import zones
from catalog.formats.spelling import folded
from catalog.formats.tables.words import vocabulary
from conversions import Measure, measure_named
from conversions.measures import DYNE_CM, NEWTON_METRE

SIGMA = " sigma"  # after a kind, names the field of its sigmas: "Ms sigma"
EPICENTRAL_INTENSITY = "I0"
LOCAL = "local"  # as a zone: not UTC, and not said which
LONGEST_HEADING = 100
PREFERRED, PLAIN, DOUBTFUL = -1, 0, 1  # how well a heading names its field
TIME_PARTS = ("year", "month", "day", "hour", "minute", "second", "millisecond")

_KINDS = {
    **{word: measure_named(word) for word in ("mw", "mww", "ms", "mb", "ml", "mlv", "md", "mblg")},
    **{"mj": "Mj", "mjma": "Mj", "mwp": "Mwp", "m0": Measure.M0.value},
    **{"i0": EPICENTRAL_INTENSITY, "io": EPICENTRAL_INTENSITY, "imax": Measure.IMAX.value},
}
_SCALES = ("ems", "msk", "mcs")
# Without an intensity beside them, these name a column of ShakeMap, a month or a felt radius.
_SCALES_OF_INTENSITY = ("mmi", "mm", "rf")
_MEANINGS: dict[str, tuple[str, ...]] = {
    **{folded(word): (name,) for name, text in vocabulary.WORDS.items() for word in text.split()},
    **vocabulary.COMPOUNDS,
    **dict.fromkeys(_KINDS, ("kind",)),
    **dict.fromkeys(vocabulary.ZONE_WORDS, ("country",)),
}
_OFTEN_LOCAL = frozenset(vocabulary.OFTEN_LOCAL.split())
_STEM = re.compile(r"(lat|lon|mag|depth|date|time|mw|ml|mb)(.+)|(.+)(lat|lon|mag|depth|date|time)")
_UNSPACED = re.compile("[\u3040-\u9fff\uac00-\ud7af]")
_TOKEN = re.compile("[\u3040-\u9fff\uac00-\ud7af]+|[MmIi]0(?!\\d)|[^\\W\\d_\u3040-\ud7af]+|\\d+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_YEAR, _DAY = "(?:yyyy|aaaa|jjjj|yy|aa)", "(?:dd|jj|gg|tt)"
_DATE_PATTERN = re.compile(
    rf"(?i){_YEAR}\W?mm\W?{_DAY}t?|(?P<dmy>{_DAY}\W?mm\W?{_YEAR})|(?P<mdy>mm\W?{_DAY}\W?{_YEAR})"
)
_CLOCK_PATTERN = re.compile(r"(?i)(?:hh|hr)\W?m[mn](?:\W?ss(?:\.[sf]+)?)?")
_OFFSET = re.compile(r"(?i)(?:utc?|gmt) ?([-+] ?\d\d?(?::?\d\d)?)|\(([-+]\d\d?:?\d\d)\)")
_POWER = re.compile(r"(?i)(?:[x\xd7*] ?)?(?:10 ?(?:\^|\*\*|e)? ?|(?<![a-z])1?e)\+?(\d\d?)(?!\d)")
_MOMENT_UNIT = re.compile(r"(?i)(dyne?s?\W?_?cm)|(?<![a-z])n\W?_?m(?![a-z])")
_RUSSIAN_SIDES = {"с.ш": "N", "ю.ш": "S", "в.д": "E", "з.д": "W"}  # noqa: RUF001
_SIDES = {
    "latitude": {"north": "N", "south": "S", "n": "N", "s": "S", "k": "N", "β": "N"},
    "longitude": {"east": "E", "west": "W", "e": "E", "w": "W", "o": "W", "\u03b1": "E"},
}
_LENGTH_UNITS = {"km": "km", "metres": "m", "m": "m", "miles": "mi", "mi": "mi", "feet": "ft"}
_NEUTRAL = frozenset(("filler", "preferred", "origin", "event"))
_OF_TIME = frozenset(("date", "time", "hour", "utc", "local", "country", "z", "zone", "orig"))


@dataclass(frozen=True)
class Heading:
    """What the words of a heading say. The column's values may still contradict them."""

    field: str = ""
    rank: int = PLAIN
    meanings: frozenset[str] = frozenset()  # keys of `vocabulary.WORDS`
    unknown: tuple[str, ...] = ()  # the words that no vocabulary has
    unit: str = ""  # of a length
    moment_unit: str = ""
    power: int = 0  # of ten, by which the values are to be multiplied
    side: str = ""  # N, S, E or W
    zone: str = ""  # a name that `zones.zone_named` takes, or LOCAL
    date_order: str = ""
    kind: str = ""  # of a magnitude
    scale: str = ""  # of an intensity
    is_often_local: bool = False

    @property
    def says_nothing(self) -> bool:
        return not self.field and self.meanings <= _NEUTRAL | {"km", "epicenter", "utc", "local"}


def heading_key(heading: str) -> str:
    """A heading in lower case, without spaces and punctuation: "Depth/km" is "depthkm"."""
    return re.sub(r"[\W_º]+", "", heading.casefold())


def words_of(text: str) -> list[str]:
    """ "ErMwDef", "er_mw_def" and "ERMWDEF" are all er, mw and def."""
    text = unicodedata.normalize("NFKC", text.replace("º", " "))
    return [word for token in _TOKEN.findall(text) for word in _token_words(token)]


@lru_cache(maxsize=8192)
def read_heading(text: str) -> Heading:
    text = unicodedata.normalize("NFKC", text.strip()[:LONGEST_HEADING].replace("º", " "))
    dated, offset = _DATE_PATTERN.search(text), _OFFSET.search(text)
    text = _OFFSET.sub(" utc ", _CLOCK_PATTERN.sub(" time ", _DATE_PATTERN.sub(" date ", text)))
    for written, side in _RUSSIAN_SIDES.items():
        text = text.replace(written, f" {side} ")
    text = re.sub(r"(?i)(wgs|ems|msk)\W?_?\d\d", r"\1", text)
    text = re.sub(r"(?i)(?<![^\W_])m[_ (]([wlsbd])(?![^\W_])", r"m\1", text)  # M_w
    text = re.sub(r"(?i)rossi\W?_?forel|(?<![a-z])r-f(?![a-z])", " rf ", text)
    words = words_of(text)
    if re.search(r"(?i)(?<![a-z])m[0o]|moment", text) and (unit := _MOMENT_UNIT.search(text)):
        power = _POWER.search(text)
        rest = words_of(_MOMENT_UNIT.sub(" ", _POWER.sub(" ", text)))
        is_plain = all(w in ("m0", "mo") or _meaning(w) in ("moment", "filler") for w in rest)
        return Heading(
            Measure.M0.value if is_plain else "",
            meanings=frozenset(("moment",)),
            moment_unit=DYNE_CM if unit[1] else NEWTON_METRE,
            power=int(power[1]) if power else 0,
        )
    said = [meaning for word in words for meaning in _MEANINGS.get(word, (word,))]
    if len(words) > 1 and words[0] in ("source", "src"):
        said[0] = "event"  # "source_depth" is the earthquake's, and "depth_source" an agency
    kind = _kind(words, said)
    scale = next((word for word in words if word in _SCALES), "")
    if kind in (Measure.IMAX, EPICENTRAL_INTENSITY):
        scale = next((word for word in words if word in _SCALES_OF_INTENSITY), scale)
        words = [word for word in words if word not in _SCALES_OF_INTENSITY]
        said = [meaning for word in words for meaning in _MEANINGS.get(word, (word,))]
    field, expected = _field(said, kind)
    is_time = field in ("date", "time", *TIME_PARTS)
    zone = _zone(words, said) if is_time or not field else ""
    if is_time:
        expected |= {word for word in said if word.upper() in zones.ABBREVIATIONS}
    sides = {side for word, side in _SIDES.get(field, {}).items() if word in said}
    if "o" in said and any(word.startswith(("lange", "laenge")) for word in words):
        sides = {"E"}  # O is Ost in German, and west in the Romance languages
    if "negative" in said or re.search(r"[(\[=,] ?-(?:ve)? ?=? ?[SWO]", text):
        sides = set()  # "Lon (west negative)" is the usual convention
    is_doubtful = not set(said) <= expected | _NEUTRAL
    return Heading(
        field=field,
        rank=DOUBTFUL if is_doubtful else PREFERRED if "preferred" in said else PLAIN,
        meanings=frozenset(said) & frozenset((*vocabulary.WORDS, "kind", "country")),
        unknown=tuple(w for w in words if w not in _MEANINGS and w not in expected),
        unit=next((unit for word, unit in _LENGTH_UNITS.items() if word in said), ""),
        side=sides.pop() if len(sides) == 1 else "",
        zone=(offset[1] or offset[2]) if offset else zone,
        date_order=(dated and dated.lastgroup) or "",
        kind=kind,
        scale=scale,
        is_often_local=not _OFTEN_LOCAL.isdisjoint(words),
    )


def _meaning(word: str) -> str:
    return _MEANINGS.get(word, ("",))[0]


@lru_cache(maxsize=8192)
def _token_words(token: str) -> tuple[str, ...]:
    word = folded(token)
    if (
        word in _MEANINGS and not re.search("[a-z]S$", token)
    ) or token.upper() in zones.ABBREVIATIONS:
        return (word,)
    if _UNSPACED.match(word):
        return tuple(_longest_words(word))
    if len(parts := _CAMEL.split(token)) > 1:
        return tuple(each for part in parts for each in _token_words(part))
    if glued := _glued_words(word):
        return glued
    stem = _STEM.fullmatch(word)
    return tuple(filter(None, stem.groups())) if stem else (word,)


def _longest_words(text: str) -> Iterator[str]:
    """The words of a script that puts no spaces between them."""
    while text:
        length = next((n for n in range(min(len(text), 8), 1, -1) if text[:n] in _MEANINGS), 1)
        yield text[:length]
        text = text[length:]


@lru_cache(maxsize=8192)
def _glued_words(word: str) -> tuple[str, ...]:
    """The known words that make up all of `word`, as in "prefmw". Most short ones do not count."""
    if len(word) > 30:
        return ()
    for length in range(len(word), 1, -1):
        first, rest = word[:length], word[length:]
        is_telling = length > 2 or first in _KINDS or first in ("id", "km", "ev", "eq", "sd", "er")
        if first in _MEANINGS and is_telling:
            if not rest or (len(rest) == 1 and _meaning(first) in (*_SIDES, "depth", "error")):
                return (first, *rest)
            if others := _glued_words(rest):
                return (first, *others)
    return ("m", "val") if word in ("mval", "mvalue") else ()


def _kind(words: list[str], said: list[str]) -> str:
    if kinds := [_KINDS[word] for word in words if word in _KINDS]:
        return kinds[0] if len(set(kinds)) == 1 else Measure.UNKNOWN.value  # as in "ML/Mw"
    if "magnitude" in said:
        named = {"moment": Measure.MW, "local": Measure.ML, "richter": Measure.ML}
        return next((kind.value for word, kind in named.items() if word in said), "")
    if "intensity" in said and "maximum" in said:
        return Measure.IMAX.value
    return EPICENTRAL_INTENSITY if "intensity" in said and "epicenter" in said else ""


def _field(said: list[str], kind: str) -> tuple[str, set[str]]:
    """The field that these meanings name, and the meanings that belong to such a heading."""
    has = set(said)
    is_magnitude = "magnitude" in has or has - _NEUTRAL - {"type", "error"} == {"m"}
    of_size = {"kind", "magnitude", "moment", "local", "richter", "" if kind else "m"}
    if kind in (Measure.IMAX, EPICENTRAL_INTENSITY):
        of_size = {"kind", "intensity", "maximum", "epicenter", *_SCALES}
    elif "maximum" in has:
        return "", set()
    if "other" in has:
        return "", set()
    if "error" in has:
        return _error_field(has, kind, is_magnitude), {
            *("error", "depth", "time", "horizontal", "second", "s", "km", "m", "metres", *of_size)
        }
    if has & {"type", "scale", "agency"}:
        if is_magnitude and not kind:
            field = "magnitude_agency" if "agency" in has else "magnitude_type"
            return field, {"magnitude", "m", "type", "scale", "agency"}
        return "event_type" if has - _NEUTRAL == {"type"} else "", {"type"}
    if has & {*_SIDES, "coordinates"}:
        return _place_field(said)
    if has & {"depth", "elevation"}:
        return "depth" if "depth" in has else "elevation", {
            *("depth", "elevation", "epicenter", "h", "z", *_LENGTH_UNITS)
        }
    if kind and not has & {"time", "second"}:
        return kind, of_size
    if is_magnitude:
        return "magnitude", of_size
    if "zone" in has and has <= {"zone", "time", "utc", "filler"}:
        return "time_zone", has
    parts = [part for part in TIME_PARTS if part in has]
    if has & {"date", "time"} or len(parts) > 1:
        is_date = not has & {"time", "hour"} and bool(has & {"date", "day"})
        return "date" if is_date else "time", {*_OF_TIME, *parts}
    if parts:
        return parts[0], {*_OF_TIME, *parts}
    for field in ("moment", "exponent", "intensity", "amplitude", "id", "station", "place", "site"):
        if field in has:
            name = {"moment": Measure.M0.value, "exponent": "moment_exponent", "site": "place"}
            return name.get(field, field), {field, "site", "epicenter", *_SCALES}
    return "id" if has == {"event"} else "", set()


def _error_field(has: set[str], kind: str, is_magnitude: bool) -> str:
    if kind or is_magnitude:
        return kind + SIGMA if kind else "magnitude_sigma"
    fields = {"depth": "depth_sigma", "time": "time_sigma", "horizontal": "horizontal_error"}
    return next((field for word, field in fields.items() if word in has), "")


def _place_field(said: list[str]) -> tuple[str, set[str]]:
    axes = list(dict.fromkeys(word for word in said if word in _SIDES))
    expected = {*_SIDES, "coordinates", "epicenter", "site", "place"}
    if len(axes) != 1:
        return "_".join(axes) or "coordinates", expected
    axis = axes[0]
    if "hemisphere" in said:
        return "north_south" if axis == "latitude" else "east_west", {axis, "hemisphere"}
    for part in ("minute", "second"):
        if part in said:
            return f"{axis}_{part}s", {axis, part}
    return axis, {*expected, *_SIDES[axis], "d", "negative"}


def _zone(words: list[str], said: list[str]) -> str:
    for word in words:
        if word in vocabulary.ZONE_WORDS:
            return vocabulary.ZONE_WORDS[word]
        if word.upper() in zones.ABBREVIATIONS:
            return word.upper() if word.upper() in (*zones.ALL_YEAR, "LMT") else LOCAL
    if "local" in said:
        return LOCAL
    return zones.UTC if "utc" in said or ("z" in said and len(said) > 1) else ""
