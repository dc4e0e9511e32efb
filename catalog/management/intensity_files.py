"""The files that `locate` and `calibrate` take: points, earthquakes and relations."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from catalog.errors import FieldError, FileError, QuakebookError
from catalog.estimates import checked_position
from catalog.formats.intensities import PointRecord, intensity_format_of, read_intensities
from catalog.formats.intensities.event_details import plain_id
from catalog.formats.io.files import InputFile, open_input
from catalog.formats.io.options import ReadOptions
from catalog.formats.records import Reject
from catalog.formats.tables import catalog_headings
from catalog.formats.tables.table import Row, open_table
from intensity import (
    RELATIONS,
    IntensityError,
    IntensityRelation,
    Observation,
    TrainingEvent,
    relation_from_dict,
)

Say = Callable[[str], None]

_REJECTS_SHOWN = 5
_LARGEST_RELATION_BYTES = 50 * 2**20

_EVENT_LAYOUT = replace(
    catalog_headings.LAYOUT,
    synonyms={
        **catalog_headings.LAYOUT.synonyms,
        "id": ["eventid", "evid", "eqid", "earthquakeid", "id", "event"],
        "magnitude": ["mw", "momentmagnitude", "magnitude", "mag", "m"],
    },
    is_enough=lambda fields: {"id", "latitude", "longitude", "magnitude"} <= set(fields),
    needs="the columns event_id, latitude, longitude and mw",
)


@dataclass
class PointsFile:
    """The points of each earthquake, in the file's order, and the rows that could not be read."""

    by_event: dict[str, list[PointRecord]] = field(default_factory=dict)
    rejects: list[Reject] = field(default_factory=list)


def observation_of(point: PointRecord) -> Observation:
    return Observation(point.latitude, point.longitude, point.value, point.responses)


def read_points(path: Path, options: ReadOptions, format_name: str, say: Say) -> PointsFile:
    points = PointsFile()
    with _opened(path, options, say) as file:
        for item in read_intensities(file, intensity_format_of(file, format_name)):
            if isinstance(item, Reject):
                points.rejects.append(item)
            else:
                points.by_event.setdefault(item.event_id, []).append(item._replace(raw=""))
    if not points.by_event:
        cause = f": {points.rejects[0]}" if points.rejects else "."
        raise QuakebookError(f"{path} holds no intensity point that can be read{cause}")
    first_by_cause = {reject.cause: reject for reject in reversed(points.rejects)}
    for reject in sorted(first_by_cause.values())[:_REJECTS_SHOWN]:
        say(f"Left out: {path}, {reject}.")
    if len(points.rejects) > 1:
        say(f"Left out in all: {len(points.rejects):,} rows.")
    return points


def read_training_events(
    path: Path, options: ReadOptions, points: PointsFile, say: Say
) -> list[TrainingEvent]:
    """The earthquakes of a table, each with its points. A faulty row stops the reading."""
    from catalog.formats.catalogs import plain_table  # with it come all the readers of catalogs

    events: dict[str, TrainingEvent] = {}
    with _opened(path, options, say) as file:
        table = open_table(file, _EVENT_LAYOUT)
        table.refuse_swapped_coordinates()
        reader = plain_table.RowReader(table)

        def event_in(row: Row) -> TrainingEvent | None:
            event_id, mw = plain_id(row.text("id")), row.number("magnitude")
            latitude, longitude = checked_position(*reader.position(row))
            if mw is None or latitude is None or longitude is None:
                say(f"Left out for lack of an epicenter or a magnitude: {path}, line {row.line}.")
                return None
            if event_id in events:
                raise FieldError("event_id", f"{event_id!r} is listed twice")
            if (kind := row.text("magnitude_type")) and not kind.lower().startswith("mw"):
                file.note(f"Magnitudes of type {kind} were taken as Mw.")
            is_dated = any(row.text(name) for name in ("year", "date", "time"))
            own_points = points.by_event.get(event_id, ())
            try:
                return TrainingEvent(
                    event_id=event_id,
                    latitude=latitude,
                    longitude=longitude,
                    mw=mw,
                    depth_km=reader.km(row, "depth"),
                    year=reader.times.time(row).year if is_dated else None,
                    observations=[observation_of(each) for each in own_points if not each.flag],
                )
            except IntensityError as error:
                raise FileError(str(error), row.line) from None

        for item in table.read(event_in):
            if isinstance(item, Reject):
                raise FileError(f"{item.field}: {item.cause}", item.line)
            if item:
                events[item.event_id] = item
    unlisted = [event_id for event_id in points.by_event if event_id not in events]
    if len(unlisted) == len(points.by_event):
        raise QuakebookError(f"No event_id of the points names an earthquake in {path}.")
    if unlisted:
        say(f"Left out: the points of {len(unlisted):,} earthquakes that {path} does not give.")
    return list(events.values())


def read_relation(name_or_path: str) -> IntensityRelation:
    """A built-in relation, or one that `calibrate` wrote."""
    if name_or_path in RELATIONS:
        return RELATIONS[name_or_path]
    path = Path(name_or_path)
    if not path.exists() or path.is_dir():
        raise QuakebookError(
            f"{name_or_path!r} is neither a file nor one of the relations: {', '.join(RELATIONS)}."
        )
    with path.open("rb") as stream:
        text = stream.read(_LARGEST_RELATION_BYTES)
    try:
        return relation_from_dict(json.loads(text))
    except (ValueError, OverflowError, RecursionError) as error:
        raise QuakebookError(
            f"{path} is not a relation as `calibrate` writes it: {error}"
        ) from None


@contextmanager
def _opened(path: Path, options: ReadOptions, say: Say) -> Iterator[InputFile]:
    try:
        with open_input(path, options) as file:
            yield file
    except FileError as error:
        raise QuakebookError(f"{path}, {error}") from None
    for note in file.notes:
        say(f"{path}: {note}")
