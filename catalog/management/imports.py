"""What the import commands share."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from catalog.background.tallies import fold_tallies
from catalog.errors import QuakebookError
from catalog.formats.catalogs.left_out import limit_of_period, record_name
from catalog.geography.loading import load_for_solving
from catalog.management.base import QuakebookCommand, reading_options
from catalog.management.progress_bars import progress_bar
from catalog.models import QueuedEarthquake, QueuedRelocation
from catalog.processes import local_cores
from catalog.progress import Progress, no_progress
from catalog.services.actions import command_line_actor
from catalog.services.importing.reports import ImportReport
from catalog.services.importing.runs import ImportRequest
from catalog.services.solving.solutions import finish_queue
from catalog.wording import counted

_LARGE_BYTES = 200_000  # a smaller file needs only part of the geography

Service = Callable[[ImportRequest], ImportReport]


def finish_recomputing() -> int:
    waiting = QueuedEarthquake.objects.values("earthquake").distinct().count()
    waiting += QueuedRelocation.objects.values("data_set").distinct().count()
    with progress_bar("Solving", waiting, unit=" earthquakes") as bar:
        solved = finish_queue(progress=bar.update)
    fold_tallies()
    return solved


@contextmanager
def _loading_geography(request: ImportRequest) -> Iterator[None]:
    """Solving will need it. It is mostly unpacking, which a thread can do on the idle core."""
    is_large = request.path.is_file() and request.path.stat().st_size > _LARGE_BYTES
    with ThreadPoolExecutor(1) as thread:
        if is_large and not request.dry_run and local_cores() > 1:
            thread.submit(load_for_solving)
        yield


def import_request(options: dict[str, Any], progress: Progress = no_progress) -> ImportRequest:
    """The request that an import command's options make."""
    return ImportRequest(
        path=Path(options["file"]),
        file_name=options.get("file_name", ""),
        source_code=options["source"],
        actor=command_line_actor(),
        format_name=options.get("format") or "",
        options=reading_options(options),
        dry_run=options["dry_run"],
        skip_bad=options["skip_bad"],
        again=options["again"],
        progress=progress,
    )


@contextmanager
def import_progress(description: str = "Importing") -> Iterator[Progress]:
    with progress_bar(description, unit="B", unit_scale=True) as bar:
        yield bar.show


def add_record_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("to leave records out")
    for flag, end in (("--from-date", "first"), ("--until-date", "last")):
        group.add_argument(
            flag,
            default="",
            type=_date,
            metavar="DATE",
            help=f"the {end} year, month or day to take, such as 2015, 2015-01 or 2015-01-31",
        )
    group.add_argument(
        "--leave-out",
        action="append",
        default=[],
        type=_record_and_reason,
        metavar="RECORD=REASON",
        help="a record, named as 'line 12' or 'id us1000abcd', and why it is not taken",
    )


def _date(text: str) -> str:
    try:
        if text:
            limit_of_period(text)
    except QuakebookError as error:
        raise ArgumentTypeError(str(error)) from None
    return text.strip()


def _record_and_reason(text: str) -> tuple[str, str]:
    name, _, reason = text.partition("=")
    try:
        return record_name(name, reason), reason.strip()
    except QuakebookError as error:
        raise ArgumentTypeError(str(error)) from None


class ImportCommand(QuakebookCommand):
    """A recipe takes the options of these commands too, from their parsers."""

    def service(self, options: dict[str, Any]) -> Service:
        """The service that imports, with this command's own options."""
        raise NotImplementedError

    def handle(self, **options: Any) -> None:
        self.run_import(self.service(options), options)

    def add_import_arguments(self, parser: ArgumentParser, *, earthquake: bool = False) -> None:
        parser.add_argument("file", metavar="FILE", help="a file, an archive or a folder")
        parser.add_argument("--source", required=True, metavar="CODE", help="created if it is new")
        if earthquake:
            named = "an id or label, if the file does not say"
            parser.add_argument("--earthquake", default="", metavar="ID", help=named)
        parser.add_argument("--dry-run", action="store_true", help="report what would change")
        parser.add_argument(
            "--skip-bad", action="store_true", help="import the rest and keep the rejects"
        )
        parser.add_argument(
            "--again", action="store_true", help="even if this file was imported before"
        )

    def run_import(self, service: Service, options: dict[str, Any]) -> ImportReport:
        with import_progress() as progress:
            request = import_request(options, progress)
            with _loading_geography(request):
                report = service(request)
        self._tell(report, request)
        return report

    def _show_understood(self, report: ImportReport) -> None:
        if report.mapping:
            self.stdout.write("\nColumns:")
            self.write_table(("field", "read from"), list(report.mapping.items()))
        for overview in report.overviews:
            self.stdout.write(f"\nThe first of {counted(overview['count'], overview['what'])}:")
            self.write_table(overview["headings"], overview["rows"])
            self.stdout.write("")
            self.write_table(
                ("field", "rows without", "range"),
                [(each["name"], each["missing"], each["range"]) for each in overview["ranges"]],
            )
        self.stdout.write("")

    def _tell(self, report: ImportReport, request: ImportRequest) -> None:
        if report.already_imported:
            self.stdout.write(f"{report.file_name} is already in {report.source}; nothing changed.")
            for note in report.notes:
                self.say(f"Note: {note}")
            return
        verb = "Dry run, nothing saved" if request.dry_run else "Imported"
        self.stdout.write(f"{verb}: {report.file_name} ({report.format}) into {report.source}.")
        self.stdout.write(f"  {report.counts_in_words()}")
        self._show_understood(report)
        for note in report.notes:
            self.say(f"Note: {note}")
        for warning in report.warnings:
            remedy = (
                "" if request.dry_run else " If so, undo this import under History in the admin."
            )
            self.stderr.write(f"WARNING: {warning}{remedy}")
        if report.rejects and not request.skip_bad:
            raise QuakebookError(
                f"The import would be refused without --skip-bad:\n{report.rejects_in_words()}"
            )
        if report.rejects:
            self.say(f"Rejected:\n{report.rejects_in_words()}")
        if not request.dry_run:
            finish_recomputing()
