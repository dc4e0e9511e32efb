import csv
import io
from argparse import ArgumentParser
from collections import Counter, defaultdict
from collections.abc import Hashable
from pathlib import Path
from typing import Any

from catalog.errors import FileError, QuakebookError
from catalog.formats.intensities import INTENSITY_FORMATS, intensity_format_of
from catalog.formats.intensities.place_table import PlaceRow, PlaceTable, read_place_table
from catalog.formats.intensities.points import IntensityFormat
from catalog.formats.io.files import InputFile, open_input
from catalog.formats.positions_from import GAZETTEER, SOURCE
from catalog.geography.geocoding import Report, geocode, misplaced
from catalog.geography.geocoding.wording import candidates_in_words, far_in_words
from catalog.management.base import (
    QuakebookCommand,
    add_reading_options,
    output_file,
    reading_options,
)
from catalog.management.progress_bars import progress_bar

_ADDED = ("position_from", "gazetteer_match", "candidates", "position_warning")
_OUTCOMES = {
    "placed": "placed",
    "doubtful": "doubtful, and left with their candidates",
    "unknown": "not in the gazetteer",
    "stated": "with coordinates of their own, which are kept",
    "far": "of them far from their town (see position_warning)",
    "unread": "not readable, and left as they are (see position_warning)",
}


class Command(QuakebookCommand):
    help = (
        "Find the coordinates of felt reports from their place names. It writes the table as CSV, "
        "fills in only those that are sure, and needs no database."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "points",
            metavar="POINTS_FILE",
            type=Path,
            help="the felt reports of one or more earthquakes",
        )
        parser.add_argument(
            "--output", "-o", type=Path, metavar="FILE", help="by default standard output"
        )
        parser.add_argument(
            "--format", choices=INTENSITY_FORMATS, default="", help="detected unless given"
        )
        add_reading_options(parser, dates=True, intensities=True)

    def handle(self, **options: Any) -> None:
        path = options["points"]
        try:
            with open_input(path, reading_options(options)) as file:
                headings, rows = read_place_table(file, _format_of(file, options["format"]))
        except FileError as error:
            raise QuakebookError(f"{path}, {error}") from None
        for note in file.notes:
            self.say(f"{path}: {note}")
        table = PlaceTable([*headings, *(each for each in _ADDED if each not in headings)], rows)
        by_earthquake: dict[Hashable, list[PlaceRow]] = defaultdict(list)
        for row in rows:
            row.cells.extend([""] * (len(table.headings) - len(headings)))
            by_earthquake[row.earthquake].append(row)
        counts: Counter[str] = Counter()
        with progress_bar("Geocoding", len(rows), unit=" rows") as bar:
            for own in by_earthquake.values():
                counts += _fill(table.headings, own)
                bar.update(len(own))
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([table.headings, *(r.cells for r in rows)])
        with output_file(options["output"]) as stream:
            stream.write(text.getvalue().encode())
        said = [f"{counts[name]:,} {words}" for name, words in _OUTCOMES.items() if counts[name]]
        self.say(f"Rows: {'; '.join(said) or 'none'}.")


def _format_of(file: InputFile, name: str) -> IntensityFormat | None:
    """None for a file of no format, since a table of places alone is not one of points."""
    try:
        return intensity_format_of(file, name)
    except FileError:
        return None


def _fill(headings: list[str], rows: list[PlaceRow]) -> Counter[str]:
    """Writes into the cells of one earthquake's rows, and counts the outcomes."""
    reports = [Report(row.place, *row.position, row.intensity) for row in rows]
    origins = {row.event.origin for row in rows if row.event}
    reports += [Report("", each.latitude, each.longitude) for each in origins]
    far, counts = misplaced(reports), Counter[str]()
    for index, (row, placing) in enumerate(zip(rows, geocode(reports), strict=False)):
        found = dict.fromkeys(_ADDED, "")
        if row.fault:
            outcome, found["position_warning"] = "unread", row.fault
        elif row.position[0] is not None:
            outcome = "stated"
            earlier = {name: row.cells[headings.index(name)] for name in _ADDED[:2]}
            found |= earlier if earlier["position_from"] else {"position_from": SOURCE}
            if index in far:
                found["position_warning"] = far_in_words(*far[index])
                counts["far"] += 1
        elif sure := placing.sure:
            outcome = "placed"
            found |= {"latitude": str(sure.town.latitude), "longitude": str(sure.town.longitude)}
            found |= {"position_from": GAZETTEER, "gazetteer_match": sure.title}
        else:
            outcome = "doubtful" if placing.candidates else "unknown"
            found["candidates"] = candidates_in_words(placing)
        counts[outcome] += 1
        for heading, text in found.items():
            row.cells[headings.index(heading)] = text
    return counts
