"""What the values of a column look like, to confirm or overrule what its heading says."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from statistics import median

from catalog.errors import FieldError
from catalog.estimates import DEEPEST_KM, LARGEST_MAGNITUDE, SMALLEST_MAGNITUDE, Caveat, OriginKind
from catalog.formats import dates, values, zones
from catalog.formats.month_names import month_named
from catalog.formats.tables.contents import cells
from catalog.formats.tables.words.headings import EPICENTRAL_INTENSITY, SIGMA
from conversions import Measure
from conversions.measures import ALREADY_MW, UNITS, unit_named
from intensity.errors import IntensityError
from intensity.scales import parse_scale
from intensity.values import parse_intensity

DATE_AND_TIME, DATE, CLOCK = "date and time", "date", "clock"

_TESTED_VALUES = 60
_RANGES = {
    **{"month": (0, 12), "day": (0, 31), "hour": (0, 24), "minute": (0, 60)},
    **{"millisecond": (0, 999), "day_of_year": (0, 366), "moment_exponent": (0, 30)},
}
_UNIT_NAMES = {ALREADY_MW, *(unit for units in UNITS.values() for unit in units)}


class Profile:
    def __init__(self, column: Sequence[str]) -> None:
        self.cells = column  # one for each row that was looked at
        self._fits: dict[str, bool] = {}

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell and not values.is_unknown(cell)]

    @cached_property
    def texts(self) -> list[str]:
        """Some of the filled cells, from first to last."""
        return self.filled[:: len(self.filled) // _TESTED_VALUES + 1]

    @cached_property
    def numbers(self) -> list[float]:
        """Of all filled cells that are plain numbers."""
        return [number for number in map(plain_number, self.filled) if number is not None]

    @property
    def samples(self) -> tuple[str, ...]:
        return tuple(text[:40] for text in list(dict.fromkeys(self.filled))[:3])

    @property
    def is_numeric(self) -> bool:
        return len(self.numbers) * 2 > len(self.filled)

    @property
    def is_whole(self) -> bool:
        return self.is_numeric and all(number.is_integer() for number in self.numbers)

    @property
    def is_constant(self) -> bool:
        return len(self.filled) > 2 and len(set(self.filled)) == 1

    @property
    def is_counter(self) -> bool:
        first = self.numbers[:20]
        return (
            len(first) > 1 and first[0] <= 1 and all(n - i == first[0] for i, n in enumerate(first))
        )

    def share(self, test: Callable[[str], object]) -> float:
        return sum(_passes(test, text) for text in self.texts) / (len(self.texts) or 1)

    def fits(self, field: str) -> bool:
        """Whether most values could be those of `field`. An empty column fits any."""
        if field in ("date", "time"):
            return not self.texts or bool(self.time_form)
        if field not in self._fits:
            self._fits[field] = not self.texts or self.share(lambda text: _is(field, text)) > 0.5
        return self._fits[field]

    def is_within(self, low: float, high: float) -> bool:
        inside = sum(low <= number <= high for number in self.numbers)
        return self.is_numeric and inside >= 0.95 * len(self.numbers)

    def declares(self, field: str) -> bool:
        """Whether the values say by themselves what they are, as "7.5 S" and "6.2 Mw" do."""
        tests: dict[str, Callable[[str], object]] = {
            "magnitude": lambda text: all(cells.magnitude_parts(text)),
            "depth": lambda text: cells.length_parts(text)[1] == "km",
        }
        return (
            self.share(
                tests.get(
                    field,
                    lambda text: cells.axes_of(text) == {field} and plain_number(text) is None,
                )
            )
            > 0.5
        )

    @property
    def looks_like_magnitudes(self) -> bool:
        if self.declares("magnitude"):
            return True
        known = [number for number in self.numbers if number not in cells.MAGNITUDE_FILLERS]
        is_in_range = bool(known) and min(known) > -3 and max(known) < LARGEST_MAGNITUDE
        is_whole = self.is_whole and not any("." in text for text in self.texts)
        return self.is_numeric and is_in_range and not is_whole

    @property
    def are_magnitude_types(self) -> bool:
        return self.share(lambda text: cells.is_magnitude_type(text) and text[0] in "mM") > 0.5

    @property
    def decimals(self) -> int:
        """The most digits that a value has after its decimal mark."""
        found = (re.search(r"[.,](\d+)$", text) for text in self.texts)
        return max((len(each[1]) for each in found if each), default=0)

    @property
    def looks_like_depths(self) -> bool:
        if self.declares("depth"):
            return True
        is_in_range = self.is_within(-10, DEEPEST_KM) and median(self.numbers) <= 300
        return is_in_range and not self.is_counter and any(self.numbers)

    @cached_property
    def time_form(self) -> str:
        """DATE_AND_TIME, DATE or CLOCK where the values show it without help from a heading."""
        if self.is_numeric and not self.share(lambda text: len(text) >= 8) > 0.5:
            return ""
        times = [time for text in self.texts if (time := cells.time_in(text))]
        if len(times) * 2 > len(self.texts):
            if all(time.year == 1899 and time.month == 12 for time in times):
                return CLOCK  # a spreadsheet's bare times
            timed = sum(any(time.clock) for time in times)
            return DATE_AND_TIME if timed * 2 > len(times) else DATE
        return CLOCK if self.share(lambda text: re.match(r"\d\d? ?[:h時时]", text)) > 0.5 else ""

    @cached_property
    def zone(self) -> str:
        """The zone written after the first time."""
        try:
            return zones.split_zone(self.texts[0])[1] if self.texts else ""
        except FieldError:
            return ""

    def has_values_of(self, other: "Profile") -> bool:
        pairs = [pair for pair in zip(self.cells, other.cells, strict=True) if pair[0] != pair[1]]
        return all(_is_same(*pair) for pair in pairs[:: len(pairs) // _TESTED_VALUES + 1])


def plain_number(text: str) -> float | None:
    try:
        return values.number(text, "", decimal_comma=True)
    except FieldError:
        return None


def _passes(test: Callable[[str], object], text: str) -> bool:
    try:
        return bool(test(text))
    except (FieldError, IntensityError):
        return False


def _is_same(first: str, second: str) -> bool:
    if values.is_unknown(first) or values.is_unknown(second):
        return values.is_unknown(first) and values.is_unknown(second)
    times = [cells.time_in(text) or cells.time_in(f"2000-01-01 {text}") for text in (first, second)]
    if times[0] and times[1] and not all(map(plain_number, (first, second))):
        has_dates = all(map(cells.time_in, (first, second)))
        return times[0][3:5] == times[1][3:5] and (not has_dates or times[0][:3] == times[1][:3])
    one, other = cells.number_in(first), cells.number_in(second)
    if one is None or other is None:
        return False
    return any(abs(one - other * factor) < 0.006 for factor in (1, 1000, 0.001))


def _is(field: str, text: str) -> bool:
    """Whether one value could be that of `field`. Any can where we know nothing of the field."""
    number = plain_number(text)
    if field in _RANGES:
        low, high = _RANGES[field]
        if number is None or number in cells.TIME_FILLERS:
            return field == "month" and bool(month_named(text)) if number is None else True
        return low <= number <= high and number.is_integer()
    if field.endswith((SIGMA, "_sigma", "_error", "_factor")):
        return plain_number(cells.length_parts(text)[0]) is not None
    match field.split()[0]:
        case "year":
            return abs(dates.year_named(text) or 0) < 10000
        case "second" | "latitude_minutes" | "longitude_minutes":
            return number is not None and number < (70 if field == "second" else 60)
        case "latitude_seconds" | "longitude_seconds":
            return number is not None and 0 <= number < 60
        case "latitude" | "longitude" | "event_latitude" | "event_longitude":
            axis = field.removeprefix("event_")
            degrees = values.coordinate(re.sub("O$", "W", text), axis) or 0
            return abs(degrees) <= (90 if axis == "latitude" else 360)
        case "latitude_longitude" | "longitude_latitude" | "coordinates":
            return bool(cells.coordinate_pair(text))
        case "north_south" | "east_west":
            return values.side_named(text) in (("N", "S") if field[0] == "n" else ("E", "W"))
        case "depth" | "elevation" | "event_depth":
            return plain_number(cells.length_parts(text)[0]) is not None
        case "magnitude_type":
            return number is None
        case "magnitude_unit":
            return unit_named(text) in _UNIT_NAMES
        case "am_pm":
            return text.lower().replace(".", "") in ("am", "pm")
        case "calendar":
            return bool(dates.calendar_named(text))
        case "time_zone":
            return bool(zones.zone_named(text)) or text.upper() in zones.ABBREVIATIONS
        case "intensity_scale" if cells.is_foreign_scale(text):
            return True
        case "intensity_scale" | "scale":
            return bool(parse_scale(text))
        case "caveat" | "origin_kind":
            return text.lower().replace(" ", "-") in (*Caveat, *OriginKind)
    if field in (Measure.IMAX, EPICENTRAL_INTENSITY, "intensity"):
        return number in (0, -1) or bool(parse_intensity(text[:100]))
    if field in UNITS:
        return number is not None
    if field.startswith("magnitude ") or field == "magnitude" or cells.is_magnitude_type(field):
        size = plain_number(cells.magnitude_parts(text)[0])
        return size is not None and (
            SMALLEST_MAGNITUDE <= size <= LARGEST_MAGNITUDE or size in cells.MAGNITUDE_FILLERS
        )
    return True
