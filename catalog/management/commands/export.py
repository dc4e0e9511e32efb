import re
from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.db.models import Count

from catalog.database import snapshot
from catalog.exports import EXPORT_FORMATS
from catalog.management.base import QuakebookCommand, output_file
from catalog.management.cluster_options import add_cluster_option, selected_rows
from catalog.management.imports import finish_recomputing
from catalog.management.selection_options import add_selection_options, selection_from
from catalog.queries.selection import ALL, Selection
from catalog.releases.files import filed_export
from catalog.releases.versions import WORKING, ReleasedCatalog, version_named
from catalog.rules.reasons import in_words


class Command(QuakebookCommand):
    help = "Write the merged catalog with uniform Mw."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--format",
            choices=list(EXPORT_FORMATS),
            help="by default, the format that the output's name ends in, or else csv",
        )
        parser.add_argument(
            "--all", action="store_true", help="also write the excluded earthquakes"
        )
        parser.add_argument(
            "--release",
            default=WORKING,
            metavar="NAME",
            help="export this release, not the working catalog",
        )
        parser.add_argument(
            "--output",
            type=Path,
            metavar="PATH",
            help="the file to write; standard output by default",
        )
        add_cluster_option(parser)
        add_selection_options(parser)

    def handle(self, **options: Any) -> None:
        version = version_named(options["release"])
        if not isinstance(version, ReleasedCatalog):
            finish_recomputing()
        elif version.release.withdrawn_at:
            self.say(f"Release {version.name} is withdrawn: {version.release.withdrawal_reason}")
        selection = selection_from(options)
        format_name = options["format"] or _format_named_by(options["output"])
        rows = replace(selection, status=ALL).narrow(version.rows())
        wanted = replace(selection, status=ALL) if options["all"] else selection
        keep = options["keep_clusters"]
        chosen = selected_rows(wanted, version.rows(), keep, self.say)
        if wanted != Selection() and not chosen.exists():
            self.say("WARNING: No earthquake matches these conditions.")
        ending = options["output"].suffix.lower() if options["output"] else ""
        if not options["format"] and format_name == "csv" and ending not in ("", ".csv", ".txt"):
            self.say(f"WARNING: The ending {ending} names no format, so this is CSV. See --format.")
        export = version.export(chosen, format_name)
        filed = None
        if isinstance(version, ReleasedCatalog) and not keep and wanted == Selection():
            if format_name == "fdsn-text" and _has_unescaped_ids(version):
                self.say(
                    "The release's own FDSN text cuts some ids short at a semicolon. "
                    "This one is written again, with the whole ids."
                )
            else:
                filed = filed_export(version.release, format_name)
        with snapshot(), output_file(options["output"]) as output:
            output.writelines(filed[0] if filed else export)
        for loss in filed[1] if filed else export.losses:
            self.say(loss)
        if not options["all"]:
            excluded = rows.exclude(exclusion_reason="")
            counts = excluded.values_list("exclusion_reason").annotate(n=Count("*")).order_by("-n")
            if listed := ", ".join(f"{count:,} {_spelled_out(code)}" for code, count in counts):
                self.say(f"Excluded, and written only with --all: {listed}.")


def _spelled_out(reason: str) -> str:
    """The code, which the file has too, and its meaning where that says more."""
    words = in_words(reason)
    return reason if words == reason else f"{reason} ({words})"


def _has_unescaped_ids(version: ReleasedCatalog) -> bool:
    """Whether a ";" in its `source_records` starts no record, as in the first releases."""
    codes = "|".join(re.escape(each["code"]) for each in version.context()["sources"])
    return version.rows().filter(source_records__regex=f";(?!({codes}):)").exists()


def _format_named_by(output: Path | None) -> str:
    """The longest ending decides, as in "a.hmtk.csv". A ".txt" could hold anything."""
    name = output.name.lower() if output else ""
    fitting = [each for each in EXPORT_FORMATS.values() if name.endswith(f".{each.extension}")]
    if not fitting or name.endswith(".txt"):
        return "csv"
    return max(fitting, key=lambda each: len(each.extension)).name
