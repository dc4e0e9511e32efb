import math
import tempfile
from argparse import ArgumentParser, ArgumentTypeError
from functools import partial
from pathlib import Path
from typing import Any

from catalog.downloads import fdsn
from catalog.downloads.http import RetryPolicy
from catalog.formats.catalogs import FORMATS
from catalog.management.base import add_reading_options
from catalog.management.imports import ImportCommand, Service, add_record_options
from catalog.management.progress_bars import progress_bar
from catalog.services.importing.catalogs import import_catalog


class Command(ImportCommand):
    help = (
        "Import a catalog and match it with what is there. All of it goes in, or none. "
        "FILE may also be the address of an FDSN event service, with its query."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        self.add_import_arguments(parser)
        parser.add_argument(
            "--format", metavar="NAME", help=f"detected unless given: {', '.join(FORMATS)}"
        )
        parser.add_argument(
            "--complete-edition",
            action="store_true",
            help="the file is the whole source: mark the records it lacks as withdrawn",
        )
        parser.add_argument(
            "--timeout",
            type=_seconds,
            default=RetryPolicy.timeout_s,
            metavar="SECONDS",
            help="how long a service may be silent before it is asked again (%(default)g)",
        )
        add_reading_options(parser, dates=True)
        add_record_options(parser)

    def service(self, options: dict[str, Any]) -> Service:
        return partial(import_catalog, complete_edition=options["complete_edition"])

    def handle(self, **options: Any) -> None:
        service = self.service(options)
        if not fdsn.is_address(address := options["file"]):
            self.run_import(service, options)
            return
        # All of it is fetched first, so that no transaction waits on the network.
        with tempfile.TemporaryDirectory(prefix="quakebook-") as folder:
            path = Path(folder) / "events.xml"
            with progress_bar("Downloading", unit=" events") as bar:
                events = fdsn.download(
                    address, path, retries=RetryPolicy(options["timeout"]), progress=bar.update
                )
            if events:
                self.run_import(service, options | {"file": path, "file_name": address})
            else:
                self.stdout.write("The service has no events for this query; nothing changed.")


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= 86400:
        raise ArgumentTypeError(f"{text!r} is not a number of seconds between 0 and 86400")
    return seconds
