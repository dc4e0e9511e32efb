"""Origin times as sources give them: partial, BC, Julian. All are UTC."""

from functools import lru_cache
from typing import NamedTuple

from catalog.errors import FieldError

GREGORIAN = "gregorian"
JULIAN = "julian"
CALENDARS = (GREGORIAN, JULIAN)
DAY_S = 86400.0
YEAR_DAYS = 365.2425  # the mean of the Gregorian calendar
EARLIEST_YEAR, LATEST_YEAR = -99999, 9999

_FIRST_GREGORIAN_DAY = (1582, 10, 15)
_UNIX_EPOCH_DAY = 2440588


class PartialTime(NamedTuple):
    """Years are counted as historians do: -480 is 480 BC, and there is no year 0."""

    year: int
    month: int | None = None
    day: int | None = None
    hour: int | None = None
    minute: int | None = None
    second: float | None = None
    calendar: str = GREGORIAN

    @property
    def date(self) -> tuple[int, int | None, int | None]:
        return self.year, self.month, self.day

    @property
    def clock(self) -> tuple[int | None, int | None, float | None]:
        return self.hour, self.minute, self.second

    @property
    def has_hour(self) -> bool:
        """Whether the month, the day and the hour are all known."""
        return None not in (self.month, self.day, self.hour)

    def span(self) -> tuple[float, float]:
        """The first and last moment it can mean, in seconds from 1970, whatever its calendar."""
        year, month, day, hour, minute, second, calendar = self
        start = _day_number(year, month or 1, day or 1, calendar) * DAY_S
        if month is None:
            return start, _day_number(year, 13, 1, calendar) * DAY_S
        if day is None:
            return start, _day_number(year, month + 1, 1, calendar) * DAY_S
        if hour is None:
            return start, start + DAY_S
        start += hour * 3600
        if minute is None:
            return start, start + 3600
        start += minute * 60
        if second is None:
            return start, start + 60
        return start + second, start + second

    def shifted(self, seconds: float) -> "PartialTime":
        """This time moved by `seconds`, as precise as before. Its hour must be known."""
        # Days and seconds apart: one float cannot hold the microseconds of a distant century.
        clock_s = (self.hour or 0) * 3600 + (self.minute or 0) * 60 + (self.second or 0) + seconds
        day = _day_number(self.year, self.month or 1, self.day or 1, self.calendar)
        moved = _time_from(day, clock_s, self.calendar)
        if self.minute is not None and self.second is not None:
            return moved
        return moved._replace(
            minute=moved.minute if self.minute is not None or moved.minute else None,
            second=None if self.second is None else moved.second,
        )

    def __str__(self) -> str:
        year, month, day, hour, minute, second, calendar = self
        text = str(abs(year)).zfill(4)
        if month is not None:
            text += f"-{two_digits(month)}"
            if day is not None:
                text += f"-{two_digits(day)}{_clock_text(hour, minute, second)}"
        era = " BC" if year < 0 else ""
        return f"{text}{era} (Julian)" if calendar == JULIAN else f"{text}{era}"


def customary_calendar(year: int, month: int | None, day: int | None) -> str:
    """What a date means when its source does not say: Julian before 15 October 1582."""
    return JULIAN if (year, month or 1, day or 1) < _FIRST_GREGORIAN_DAY else GREGORIAN


def checked_time(
    year: int,
    month: int | None = None,
    day: int | None = None,
    hour: int | None = None,
    minute: int | None = None,
    second: float | None = None,
    calendar: str | None = None,
) -> PartialTime:
    """A valid time from parts as catalogs print them, or a FieldError.

    Month 0 and day 0 mean unknown. Hour 24, minute 60 and seconds from 60 to 69 roll over.
    """
    month, day = month or None, day or None
    if year == 0 or not EARLIEST_YEAR <= year <= LATEST_YEAR:
        hint = "there is no year 0; 1 BC is -1" if year == 0 else f"{year} is not a year"
        raise FieldError("year", hint)
    calendar = calendar or customary_calendar(year, month, day)
    if month is not None and not 1 <= month <= 12:
        raise FieldError("month", f"{month} is not between 1 and 12")
    if day is not None and not 1 <= day <= 28:
        last = days_in_month(year, month, calendar) if month else 31
        if not 1 <= day <= last:
            hint = ""
            if month and 1 <= day <= days_in_month(year, month, JULIAN):
                hint = ". If the dates are Julian, use --calendar julian"
            raise FieldError("day", f"{day} is not between 1 and {last} in this month{hint}")
    if hour is not None and not 0 <= hour <= 24:
        raise FieldError("hour", f"{hour} is not between 0 and 24")
    if minute is not None and not 0 <= minute <= 60:
        raise FieldError("minute", f"{minute} is not between 0 and 60")
    if second is not None and not 0 <= second < 70:
        raise FieldError("second", f"{second:g} is not between 0 and 69")
    if (month is None or day is None) and not (hour or minute or second):
        hour = minute = second = None  # zeros that only fill the columns
    time = PartialTime(year, month, day, hour, minute, second, calendar)
    if hour == 24 or minute == 60 or (second or 0) >= 60:
        return _rolled_over(time)
    return time


def days_in_month(year: int, month: int, calendar: str) -> int:
    return _day_number(year, month + 1, 1, calendar) - _day_number(year, month, 1, calendar)


def time_at(seconds_from_1970: float, calendar: str = GREGORIAN) -> PartialTime:
    """The inverse of `span`, to the microsecond."""
    days, seconds = divmod(seconds_from_1970, DAY_S)
    return _time_from(int(days), seconds, calendar)


@lru_cache(maxsize=128)  # several times as fast as formatting again
def two_digits(number: int) -> str:
    return f"{number:02d}"


def seconds_text(second: float) -> str:
    """To the microsecond, such as "07" or "07.25"."""
    return f"{second:09.6f}".rstrip("0").removesuffix(".")


def _clock_text(hour: int | None, minute: int | None, second: float | None) -> str:
    if hour is None:
        return ""
    if minute is None:
        return f" {two_digits(hour)}h"
    if second is None:
        return f" {two_digits(hour)}:{two_digits(minute)}"
    return f" {two_digits(hour)}:{two_digits(minute)}:{seconds_text(second)}"


def _time_from(day_number: int, seconds: float, calendar: str) -> PartialTime:
    days, microseconds = divmod(round(seconds * 1e6), 86400 * 10**6)
    # Count four-year cycles from 1 March 4801 BC, so that the leap day ends the year.
    days += day_number + _UNIX_EPOCH_DAY + 32082
    centuries = 0
    if calendar == GREGORIAN:
        days -= 38
        centuries = (4 * days + 3) // 146097
        days -= 146097 * centuries // 4
    years = (4 * days + 3) // 1461
    day_of_year = days - 1461 * years // 4
    months = (5 * day_of_year + 2) // 153
    year = 100 * centuries + years - 4800 + months // 10
    minutes, microseconds = divmod(microseconds, 60 * 10**6)
    return PartialTime(
        year if year > 0 else year - 1,
        (months + 2) % 12 + 1,
        day_of_year - (153 * months + 2) // 5 + 1,
        minutes // 60,
        minutes % 60,
        microseconds / 1e6,
        calendar,
    )


def _rolled_over(time: PartialTime) -> PartialTime:
    if not time.has_hour or (time.minute is None and time.second is not None):
        raise FieldError("time", "it runs over into the next minute, hour or day, which is unknown")
    return time.shifted(0)


def _day_number(year: int, month: int, day: int, calendar: str) -> int:
    """Days from 1970-01-01. Month 13 is January of the next year."""
    before_march = month < 3
    years = year + (year < 0) + 4800 - before_march
    days = day + (153 * (month + 12 * before_march - 3) + 2) // 5 + 365 * years + years // 4
    if calendar == GREGORIAN:
        days += years // 400 - years // 100 + 38
    return days - 32083 - _UNIX_EPOCH_DAY
