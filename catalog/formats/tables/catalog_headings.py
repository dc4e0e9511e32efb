"""What the headings of a table of earthquakes mean."""

import re
from functools import lru_cache

from catalog.formats.tables.contents.cells import SIZE_KINDS, is_magnitude_type
from catalog.formats.tables.layout import Layout
from catalog.formats.tables.words.headings import (
    EPICENTRAL_INTENSITY,
    SIGMA,
    heading_key,
    read_heading,
)
from conversions import Measure, measure_named

__all__ = ["EPICENTRAL_INTENSITY", "LAYOUT", "SIGMA", "is_magnitude_type", "size_field"]

BY = " by "  # in the field of a second source of one kind: "Mw by GCMT"
SOVIET_MS = "MLH"  # from long waves, horizontal. Written as MLh, it is a local magnitude

_SIGMA_WORDS = "sigma|sig|error|err|uncertainty|unc|std|sd"
_SIGMA_HEADING = re.compile(
    rf"(?:{_SIGMA_WORDS})[\W_]*(?P<after>.+)|(?P<before>.+?)[\W_]*(?:{_SIGMA_WORDS})", re.IGNORECASE
)
_MAGNITUDE_WORD = re.compile(
    r"^(?:eq[\W_]*)?mag(?:nitude)?[\W_]+|[\W_]+mag(?:nitude)?$", re.IGNORECASE
)
_MOMENT_HEADING = re.compile(r"(?:m0|mo|(?:seismic|scalar)?moment)(nm|dyne?cm)?")
_NUMBERED = re.compile(r"m(?:ag(?:nitude)?)?(type)?([1-9])(type)?")
_AGENCIES = frozenset(
    [
        "afad",
        "bgs",
        "bmkg",
        "cenc",
        "cmt",
        "csem",
        "csn",
        "ehb",
        "emsc",
        "gcmt",
        "geofon",
        "geonet",
        "gfz",
        "hrv",
        "hrvd",
        "idc",
        "ign",
        "ingv",
        "ipma",
        "isc",
        "iscgem",
        "isk",
        "jma",
        "koeri",
        "ldg",
        "mos",
        "neic",
        "neis",
        "nied",
        "noa",
        "pde",
        "rcmt",
        "sed",
        "sgc",
        "ssn",
        "usgs",
    ]
)
_NOT_AGENCIES = re.compile(r"CON|PROX|EST|CALC|EQ|HOM|UNI|OBS|INS|MAC|NEW|OLD|COR|REV|RAW|CAT|MED")
_OTHER_SCALES = {
    **{"mj": "Mj", "mjma": "Mj", "me": "Me", "mwp": "Mwp"},
    **dict.fromkeys(("i0", "io", "epicentralintensity"), EPICENTRAL_INTENSITY),
    **dict.fromkeys(("maxintensity", "maximumintensity", "maxmmi", "mmimax"), Measure.IMAX.value),
}
# What stands for a part of a time when it is next to the other parts.
TIME_LETTERS = {
    "year": ("year", "yr", "yyyy", "yy", "y", "aaaa"),
    "month": ("month", "mon", "mo", "mm", "m", "mth"),
    "day": ("day", "dy", "dd", "da", "d", "jj", "gg"),
    "hour": ("hour", "hours", "hr", "hh", "ho", "h"),
    "minute": ("minute", "minutes", "min", "mi", "mn", "mm", "m"),
    "second": ("second", "seconds", "sec", "ss", "sss", "ssss", "sssss", "se", "sc", "s"),
    "millisecond": ("ms",),
}
_USUAL_KINDS = ("Mw", "Ms", "mb", "mB", "mbLg", "ML", "MD", "Mj")
_USUAL_RUNS = (("year", "month", "day"), ("day", "month", "year"), ("hour", "minute", "second"))


@lru_cache(maxsize=4096)
def size_field(heading: str) -> str | None:
    """The field for a column of one kind of size: "Ms", "Ms sigma", "magnitude 2" and so on."""
    if numbered := _NUMBERED.fullmatch(heading_key(heading)):
        return f"magnitude{'_type' * bool(numbered[1] or numbered[3])} {numbered[2]}"
    if re.fullmatch(r"magnitude_agency [1-9]", heading):
        return heading
    if kind := _kind(heading.partition(BY)[0] if agency_in(heading) else heading):
        return kind
    found = _SIGMA_HEADING.fullmatch(_MAGNITUDE_WORD.sub("", heading).strip("() "))
    kind = _kind(found["after"] or found["before"]) if found else None
    return kind and kind + SIGMA


@lru_cache(maxsize=4096)
def agency_in(heading: str) -> str:
    """The source in the heading of a magnitude, such as "Mw_GCMT" or "mb (ISC)"."""
    said = read_heading(heading.replace(BY, " "))
    is_magnitude = said.kind and said.kind not in (EPICENTRAL_INTENSITY, Measure.IMAX, Measure.M0)
    if not is_magnitude or said.field != said.kind or len(said.unknown) != 1:
        return ""
    code = said.unknown[0].upper()
    is_code = len(code) > 2 and code in heading and not heading.isupper() and code.isalpha()
    is_agency = said.unknown[0] in _AGENCIES or (is_code and not _NOT_AGENCIES.match(code))
    return code if is_agency else ""


def _kind(heading: str) -> str | None:
    if _MOMENT_HEADING.fullmatch(heading_key(heading)):
        return Measure.M0.value
    name = _MAGNITUDE_WORD.sub("", heading).strip("()[] ")
    if heading_key(heading) == "unknown":
        return None  # it does not say that it is a magnitude
    if name == SOVIET_MS:
        return Measure.MS.value
    if name and (kind := measure_named(name)) in SIZE_KINDS:
        return kind
    return _OTHER_SCALES.get(heading_key(name))


def _in_context(keys: list[str]) -> list[str]:
    """In "Y M D H M S" one M is the month, the other the minute, and neither the magnitude."""
    meant = list(keys)
    for run in _USUAL_RUNS:
        first, middle, last = (TIME_LETTERS[part] for part in run)
        for index in range(len(keys) - 2):
            if keys[index] in first and keys[index + 1] in middle and keys[index + 2] in last:
                meant[index : index + 3] = run
    return meant


def _words(text: str) -> list[str]:
    return text.split()


LAYOUT = Layout(
    what="a table of earthquakes",
    synonyms={
        "id": _words("id eventid evid recordid eqid earthquakeid publicid unid"),
        "shared_ids": _words("sharedids otherids ids sourcerecords"),
        "year": _words("year yr yyyy"),
        "month": _words("month mon"),
        "day": _words("day dy dd"),
        "day_of_year": _words("dayofyear doy jday julday julianday yday"),
        "hour": _words("hour hr hh hours"),
        "minute": _words("minute min minutes"),
        "second": _words("second sec ss seconds"),
        "millisecond": [],
        "date": _words("date eventdate origindate dateutc utcdate dategmt"),
        "time": _words("time origintime datetime timeutc utctime datetimeutc origintimeutc "
                       "timegmt origintimegmt eventtime timestamp utc"),
        "am_pm": _words("ampm meridiem"),
        "time_zone": [],
        "calendar": _words("calendar"),
        "latitude": _words("latitude lat latitudedeg latdeg latn latituden latitudedegrees latdegn "
                           "latitudedd latdd epicenterlatitude epicentrelatitude epilat evla"),
        "longitude": _words("longitude lon long lng longitudedeg londeg longdeg lone longe "
                            "longitudee longitudedegrees londege longitudedd londd "
                            "epicenterlongitude epicentrelongitude epilon evlo"),
        "latitude_minutes": _words("latitudeminutes latitudemin latmin"),
        "longitude_minutes": _words("longitudeminutes longitudemin lonmin longmin"),
        "latitude_seconds": [],
        "longitude_seconds": [],
        "latitude_longitude": [],
        "longitude_latitude": [],
        "north_south": _words("northsouth ns"),
        "east_west": _words("eastwest ew"),
        "depth": _words("depthkm depth dep focaldepth focaldepthkm depkm depthinkm depthm "
                        "depthmetres depthmeters"),
        "elevation": [],
        "time_sigma": _words("timesigmas timesigma timeerror"),
        "horizontal_error": _words("horizontalerrorkm horizontalerror semimajor90 erh "
                                   "horizontalerrorm"),
        "depth_sigma": _words("depthsigmakm depthsigma deptherror deptherrorkm depthunc erz "
                              "deptherrorm"),
        "agency": _words("agency author locationsource auth"),
        "origin_kind": _words("originkind"),
        "magnitude": _words("magnitude mag m size"),
        "magnitude_type": _words("magnitudetype magtype mtype typemag sizekind"),
        "magnitude_sigma": _words("magnitudesigma magsigma sigmamagnitude magerror magnitudeerror "
                                  "magunc munc magnitudeuncertainty sigmam sigma"),
        "magnitude_unit": _words("magnitudeunit sizeunit unit"),
        "magnitude_agency": _words("magnitudeagency magauthor magsource magnitudeauthor"),
        "moment_exponent": [],
        "uncertainty_factor": _words("uncertaintyfactor"),
        "intensity_scale": _words("intensityscale"),
        "caveat": _words("caveat"),
        "dependence": _words("dependence shocktype"),
        "dependent": _words("dependent isdependent isaftershock"),
        "independent": _words("independent isindependent ismainshock"),
        "event_type": _words("eventtype evtype type"),
        "place": _words("place eventlocationname locationname location locality regionname "
                        "flynnregion name"),
    },
    short_forms={
        "month": (_words("mo mm"), "year"),
        "day": (_words("d da"), "month"),
        "hour": (_words("h ho"), "day"),
        "minute": (_words("mi mn mm"), "hour"),
        "second": (_words("s se sc"), "minute"),
    },
    field_for_other=size_field,
    other_fields=(
        *_USUAL_KINDS, Measure.M0.value, EPICENTRAL_INTENSITY, Measure.IMAX.value,
        *(kind + SIGMA for kind in _USUAL_KINDS),
    ),
    in_context=_in_context,
    is_enough=lambda fields: len(fields) > 1 and any(f in fields for f in ("year", "date", "time")),
    needs="a year, date or time column and at least one more, such as latitude or magnitude",
)  # fmt: skip
