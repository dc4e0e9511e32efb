from argparse import ArgumentParser, ArgumentTypeError
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from catalog.errors import FieldError, QuakebookError
from catalog.formats import values
from catalog.formats.intensities import INTENSITY_FORMATS, PointRecord
from catalog.geography.atlas import ATLAS
from catalog.management.base import (
    QuakebookCommand,
    add_reading_options,
    reading_options,
)
from catalog.management.intensity_files import observation_of, read_points, read_relation
from catalog.management.progress_bars import progress_bar
from catalog.wording import visible
from intensity import (
    RELATIONS,
    IntensityError,
    Location,
    Method,
    PerLevelRelation,
    PointEffect,
    ReportKind,
    locate,
    point_effects,
)
from intensity.checks import check_year
from intensity.methods.dispatch import Problem
from intensity.published import ALLEN_2012

Result = dict[str, Any]

_IDS_SHOWN = 10
# An earthquake without a solution has the same keys as one with.
_UNSOLVED: Result = {
    **dict.fromkeys(field.name for field in fields(Location)),
    "regions": {},
    "region_areas_km2": {},
    "quality_reasons": [],
    "levels": [],
    "notes": [],
    "point_count": 0,
}


class Command(QuakebookCommand):
    help = "Locate and size earthquakes from a file of intensity points. It needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "points",
            metavar="POINTS_FILE",
            type=Path,
            help="the intensity points of one or more earthquakes",
        )
        parser.add_argument(
            "--relation",
            metavar="NAME_OR_FILE",
            help="by default it is chosen by region, setting and kind of report. Give a file "
            f"written by `calibrate`, or one of: {', '.join(RELATIONS)}",
        )
        parser.add_argument(
            "--reports",
            choices=[kind.value for kind in ReportKind],
            help="web reports, a survey or old accounts; by default inferred from values and date",
        )
        parser.add_argument(
            "--year", type=int, help="the earthquake's year, where the file does not give it"
        )
        parser.add_argument(
            "--no-prior",
            action="store_true",
            help="do not use past earthquakes and towns to place the epicenter",
        )
        parser.add_argument(
            "--no-loss-allowance",
            action="store_true",
            help="do not allow for weak reports that are missing",
        )
        parser.add_argument(
            "--method",
            choices=[method.value for method in Method],
            help="bayesian by default, or per-level for a relation of that form",
        )
        parser.add_argument(
            "--epicenter",
            nargs=2,
            type=_degrees,
            metavar=("LATITUDE", "LONGITUDE"),
            help="only size the earthquake, at this place",
        )
        parser.add_argument(
            "--depth-km", type=float, metavar="KM", help="by default the relation's"
        )
        parser.add_argument("--event", metavar="ID", help="only this earthquake of the file")
        parser.add_argument(
            "--residuals",
            action="store_true",
            help="give each point's residual, and how far the solution moves without it",
        )
        parser.add_argument("--json", action="store_true", help="print the result as JSON")
        parser.add_argument(
            "--format", choices=INTENSITY_FORMATS, default="", help="detected unless given"
        )
        add_reading_options(parser, dates=True, intensities=True)

    def handle(self, **options: Any) -> None:
        arguments = _arguments(options)
        file = read_points(options["points"], reading_options(options), options["format"], self.say)
        events = file.by_event
        if (chosen := options["event"]) is not None:
            if chosen not in events:
                known = ", ".join(list(filter(None, events))[:_IDS_SHOWN]) or "none"
                raise QuakebookError(
                    f"{options['points']} has no points of {chosen!r}. Its first ids: {known}."
                )
            events = {chosen: events[chosen]}
        for name in ("epicenter", "year"):
            if options[name] is not None and len(events) > 1:
                raise QuakebookError(
                    f"--{name} is for one earthquake, and the file has {len(events)}. "
                    "Choose one with --event ID."
                )
        results = []
        with progress_bar("Locating", len(events), unit=" earthquakes") as progress:
            for event_id, points in events.items():
                results.append(_result(event_id, points, arguments, options["residuals"]))
                progress.update()
        if all(result["error"] for result in results):
            lead = f"None of the {len(results)} earthquakes has a solution. "
            raise QuakebookError((lead if len(results) > 1 else "") + results[0]["error"])
        if options["json"]:
            unread = [f"Rows of the file that could not be read: {len(file.rejects)}."]
            for result in results if file.rejects else ():
                result["warnings"] += unread
            self.write_json(results)
        else:
            for result in results:
                self._describe(result)

    def _describe(self, result: Result) -> None:
        label = f"{visible(result['event_id'])}: " if result["event_id"] else ""
        if result["error"]:
            self.stdout.write(f"{label}no solution. {result['error']}")
            return
        north, east = result["latitude"], result["longitude"]
        lines = [
            f"{label}{abs(north):.3f} {'NS'[north < 0]} {abs(east):.3f} {'EW'[east < 0]}, "
            f"Mw {result['mw']:.2f} +- {result['mw_sigma']:.2f}, quality {result['quality']}",
            f"{result['method']} with {result['relation']}, {result['point_count']} points, "
            f"depth taken as {result['depth_km']:g} km",
        ]
        if areas := result["region_areas_km2"]:
            lines.append(", ".join(f"{n}% region {km2:,.0f} km2" for n, km2 in areas.items()))
        lines += [
            "level {level}: Mw {mw:.2f} from {point_count} points".format(**level)
            for level in result["levels"]
        ]
        lines += [result["relation_reason"], *result["notes"], *result["quality_reasons"]]
        lines += [f"Warning: {warning}" for warning in result["warnings"]]
        self.stdout.write("\n  ".join(lines))
        if "points" in result:
            headings = ("line", "place", "intensity", "km", "residual", "shift km", "shift Mw", "")
            self.write_table(headings, [_point_row(point) for point in result["points"]])


def _degrees(text: str) -> float:
    try:
        return values.required_number(text.rstrip(","), "epicenter")
    except FieldError as error:
        raise ArgumentTypeError(error.cause) from None


def _arguments(options: dict[str, Any]) -> dict[str, Any]:
    """What `locate` takes besides the points, checked once and not for every earthquake."""
    relation = None if options["relation"] is None else read_relation(options["relation"])
    usual = Method.PER_LEVEL if isinstance(relation, PerLevelRelation) else Method.BAYESIAN
    arguments = {
        "relation": relation,
        "method": options["method"] or usual,
        "depth_km": options["depth_km"],
        "epicenter": options["epicenter"] and tuple(options["epicenter"]),
    }
    try:
        Problem.of(**arguments | {"relation": relation or ALLEN_2012})
        if options["year"] is not None:
            check_year(options["year"])
    except IntensityError as error:
        raise QuakebookError(str(error)) from None
    return arguments | {
        "year": options["year"],
        "reports": options["reports"],
        "allow_for_loss": not options["no_loss_allowance"],
        "prior": not options["no_prior"],
        "atlas": ATLAS,
    }


def _year_of(points: list[PointRecord]) -> int | None:
    times = (point.event.origin.time for point in points if point.event)
    return next((time.year for time in times if time), None)


def _result(
    event_id: str, points: list[PointRecord], arguments: dict[str, Any], with_points: bool
) -> Result:
    observations = [observation_of(point) for point in points if not point.flag]
    flagged = len(points) - len(observations)
    warnings = [f"Points not used because the file flags them: {flagged}."] if flagged else []
    if arguments["year"] is None:
        arguments = arguments | {"year": _year_of(points)}
    try:
        result = locate(observations, **arguments).to_dict()
    except IntensityError as error:
        reasons = [str(error), *warnings]
        return {"event_id": event_id, **_UNSOLVED, "warnings": reasons, "error": " ".join(reasons)}
    result = {"event_id": event_id, **result, "error": None}
    result["warnings"] += warnings
    if with_points:
        effects = iter(point_effects(observations, **arguments))
        result["points"] = [
            {
                "line": point.line,
                "place": point.place,
                "latitude": point.latitude,
                "longitude": point.longitude,
                "intensity": point.value.text,
                "flag": point.flag,
                **asdict(PointEffect() if point.flag else next(effects)),
            }
            for point in points
        ]
    return result


def _point_row(point: Result) -> list[object]:
    formats = {"distance_km": ".0f", "residual": "+.1f", "shift_km": ".1f", "shift_mw": "+.2f"}
    figures = [None if point[k] is None else format(point[k], form) for k, form in formats.items()]
    remark = "shifts estimated" if point["estimated"] else "" if point["used"] else "not used"
    return [point["line"], point["place"], point["intensity"], *figures, point["flag"] or remark]
