from argparse import ArgumentParser
from typing import Any

from catalog.management.base import QuakebookCommand
from catalog.management.imports import finish_recomputing
from catalog.management.progress_bars import progress_bar
from catalog.releases.checks import checks_before_release
from catalog.releases.files import files_of
from catalog.releases.publishing import check_new_name, make_release
from catalog.releases.storage import folder_of
from catalog.services.actions import command_line_actor


class Command(QuakebookCommand):
    help = "Publish the catalog as it is now, under a name. A release can never be changed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME", help="such as 2026.1")
        parser.add_argument("--notes", default="", help="what is new; published with the release")
        parser.add_argument(
            "--dry-run", action="store_true", help="only tell of unfinished work, credit and terms"
        )

    def handle(self, *, name: str, notes: str, dry_run: bool = False, **_: Any) -> None:
        check_new_name(name)
        finish_recomputing()
        for sentence in checks_before_release():
            self.say(f"Note: {sentence}")
        if dry_run:
            self.stdout.write(f"Release {name} would be published. Nothing was changed.")
            return
        with progress_bar("Releasing", bar_format="{l_bar}{bar}| {remaining} left") as bar:
            release = make_release(
                name=name,
                actor=command_line_actor(),
                notes=notes,
                progress=bar.show,
            )
        self.stdout.write(
            f"Released {release}: {release.included_count:,} earthquakes, "
            f"{release.excluded_count:,} excluded, {release.point_count:,} intensity points."
        )
        self.stdout.write(f"Its files are in {folder_of(release)}")
        for file in files_of(release):
            for loss in file.losses:
                self.say(f"{file.name}: {loss}")
