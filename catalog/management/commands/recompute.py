from argparse import ArgumentParser
from typing import Any

from catalog.errors import QuakebookError
from catalog.management.base import QuakebookCommand
from catalog.management.imports import finish_recomputing
from catalog.management.progress_bars import progress_bar
from catalog.models import Earthquake, Solution
from catalog.models.solutions import FAILED
from catalog.services.actions import command_line_actor
from catalog.services.matching.placement import rematch_everything
from catalog.services.solving.solutions import queue_everything


class Command(QuakebookCommand):
    help = "Finish the queued recomputation now, without a worker."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--all", action="store_true", help="recompute every earthquake")
        parser.add_argument("--rematch", action="store_true", help="first match all records again")

    def handle(self, **options: Any) -> None:
        if options["rematch"]:
            with progress_bar("Matching", Earthquake.objects.count(), unit=" earthquakes") as bar:
                moved = rematch_everything(actor=command_line_actor(), progress=bar.update)
            self.stdout.write(f"Records moved to another earthquake: {moved:,}.")
        if options["all"]:
            queue_everything()
        self.stdout.write(
            f"Up to date. Earthquakes solved by this command: {finish_recomputing():,}."
        )
        failed = Solution.objects.filter(exclusion_reason=FAILED)
        if first := failed.first():
            raise QuakebookError(
                f"{failed.count():,} could not be solved, such as qb{first.pk}: "
                f"{first.exclusion_note}"
            )
