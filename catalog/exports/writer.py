"""The base class of the writers, and the changes that some formats need to a date."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from catalog.exports.entries import Detail, Entry, time_of
from catalog.times import DAY_S, GREGORIAN, JULIAN, PartialTime, customary_calendar, time_at
from catalog.wording import counted

# The first moment of AD 1. ObsPy and others read the minus of an earlier year as a dash.
FIRST_ISO_TIME = PartialTime(1).span()[0]

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")


class Writer:
    """Writes earthquakes in order, a batch at a time, and counts what the format cannot hold."""

    needs = Detail.VALUES
    between_batches = b""  # a release writes its batches in different processes

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()

    def head(self) -> bytes:
        return b""

    def batch(self, entries: Sequence[Entry]) -> bytes:
        return "".join(map(self.text, entries)).encode()

    def tail(self) -> bytes:
        return b""

    def whole(self, batches: Iterable[bytes]) -> Iterator[bytes]:
        """The file that has these batches, in chunks."""
        yield self.head()
        for number, batch in enumerate(filter(None, batches)):
            yield self.between_batches + batch if number else batch
        yield self.tail()

    def text(self, entry: Entry) -> str:
        """One earthquake, or nothing if it has to be left out."""
        raise NotImplementedError

    def lose(self, how: str) -> str:
        """Counts one loss, and returns "". The message is `how` after, say, "12 earthquakes"."""
        self.counts[how] += 1
        return ""

    @property
    def losses(self) -> list[str]:
        return [
            f"{counted(count, 'earthquake')} {how}."
            for how, count in sorted(self.counts.items(), key=lambda item: (-item[1], item[0]))
        ]

    def time_for_fdsn(self, entry: Entry) -> PartialTime | None:
        """The entry's time, or None if QuakeML and FDSN text both have to leave it out."""
        time = time_of(entry)
        if time is None:
            self.lose("with no date: left out")
        elif is_before_iso(time):
            self.lose("with a BC date: left out, since clients would read the year as AD")
        elif entry["latitude"] is None:
            self.lose("with no epicenter: left out")
        else:
            return time
        return None

    def customary(self, time: PartialTime) -> PartialTime:
        """The time in the calendar that readers assume: Julian before 15 October 1582."""
        if time.calendar == customary_calendar(time.year, time.month, time.day):
            return time
        if time.month is None or time.day is None:
            self.lose("with a partial date in an unexpected calendar: the calendar is not stated")
            return time
        moved = in_calendar(time, JULIAN if time.calendar == GREGORIAN else GREGORIAN)
        self.lose(f"with a {time.calendar.title()} date: converted to {moved.calendar.title()}")
        return moved


def is_before_iso(time: PartialTime) -> bool:
    return time.year < 2 and time.span()[0] < FIRST_ISO_TIME


def in_calendar(time: PartialTime, calendar: str) -> PartialTime:
    midnight, _ = PartialTime(time.year, time.month, time.day, calendar=time.calendar).span()
    date = time_at(midnight + DAY_S / 2, calendar)
    return time._replace(year=date.year, month=date.month, day=date.day, calendar=calendar)


def iso_time(time: PartialTime) -> str:
    """The first moment that it can mean, in the Gregorian calendar as ISO 8601 requires."""
    if time.calendar != GREGORIAN or None in time:
        time = time_at(time.span()[0])
    year, month, day, hour, minute, second, _ = time
    seconds = f"{second:09.6f}".rstrip("0").removesuffix(".")
    return f"{year:04d}-{month:02d}-{day:02d}T{hour:02d}:{minute:02d}:{seconds}"


def one_line(text: str) -> str:
    """The text with spaces for line breaks, and for the characters that XML forbids."""
    return text if text.isprintable() else _CONTROLS.sub(" ", text)


def cell(value: object) -> str:
    return "" if value is None else str(value)
