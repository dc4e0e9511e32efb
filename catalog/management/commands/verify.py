from argparse import ArgumentParser
from typing import Any

from catalog.errors import QuakebookError
from catalog.management.base import QuakebookCommand
from catalog.management.progress_bars import progress_bar
from catalog.releases.verification import faults_in
from catalog.releases.versions import release_named

_FAULTS_SHOWN = 30


class Command(QuakebookCommand):
    help = "Check a release's files, and recompute its values from its own evidence and policy."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME", help="the release")
        parser.add_argument(
            "--relocate",
            action="store_true",
            help="also repeat the relocations from intensity points",
        )

    def handle(self, *, name: str, relocate: bool, **_: Any) -> None:
        release = release_named(name)
        total = release.included_count + release.excluded_count
        shown, count = [], 0
        with progress_bar("Verifying", total, unit=" earthquakes") as bar:
            for count, fault in enumerate(
                faults_in(release, relocate=relocate, advance=bar.update), 1
            ):
                if count <= _FAULTS_SHOWN:
                    shown.append(fault)
        if count > _FAULTS_SHOWN:
            shown.append(f"And {count - _FAULTS_SHOWN:,} more.")
        if shown:
            raise QuakebookError("\n  ".join([f"Release {release} does not verify:", *shown]))
        self.stdout.write(
            f"Release {release} is sound: its {len(release.files)} files match their checksums, "
            f"and recomputing its {total:,} earthquakes gives the published values."
        )
