import textwrap
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from pathlib import Path
from typing import Any

from catalog.comparison.comparing import LISTED, Comparison, compare_with_file
from catalog.comparison.files import FileRequest
from catalog.comparison.outputs import PAIRS_FILE, pairs_csv, plots_of
from catalog.comparison.presentation import case_lists, headline, parts_of
from catalog.comparison.report import Report
from catalog.formats.catalogs import FORMATS
from catalog.management.base import (
    QuakebookCommand,
    add_reading_options,
    output_file,
    reading_options,
)
from catalog.management.imports import finish_recomputing
from catalog.management.progress_bars import progress_bar
from catalog.management.selection_options import add_selection_options, selection_from
from catalog.releases.versions import WORKING, version_named


class Command(QuakebookCommand):
    help = "Compare the catalog with a file, such as a published catalog, without importing it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="a file, archive or folder")
        parser.add_argument(
            "--release",
            default=WORKING,
            metavar="NAME",
            help="compare this release, not the working catalog",
        )
        parser.add_argument(
            "--declustered",
            action=BooleanOptionalAction,
            help="whether the file holds only mainshocks; by default its events show that",
        )
        parser.add_argument(
            "--magnitude",
            default="",
            metavar="TYPE",
            help="the file's magnitude to compare; by default its Mw, or else the preferred one",
        )
        parser.add_argument(
            "--largest",
            type=_count,
            default=LISTED,
            metavar="N",
            help="how many of the largest cases of each kind are explained (%(default)s)",
        )
        parser.add_argument("--json", action="store_true", help="print JSON")
        parser.add_argument(
            "--output",
            type=Path,
            metavar="FOLDER",
            help=f"write {PAIRS_FILE}, with every event, and SVG plots to this folder",
        )
        parser.add_argument(
            "--format", metavar="NAME", help=f"detected unless given: {', '.join(FORMATS)}"
        )
        parser.add_argument("--skip-bad", action="store_true", help="leave out bad records")
        add_selection_options(parser)
        add_reading_options(parser, dates=True)

    def handle(self, *, file: Path, output: Path | None, **options: Any) -> None:
        version = version_named(options["release"])
        if version.name == WORKING:
            finish_recomputing()
        request = FileRequest(
            path=file,
            format_name=options["format"] or "",
            options=reading_options(options),
            magnitude=options["magnitude"],
            skip_bad=options["skip_bad"],
        )
        with progress_bar("Comparing", 100, unit="%") as bar:
            comparison = compare_with_file(
                request,
                version=version,
                selection=selection_from(options),
                declustered=options["declustered"],
                listed=options["largest"],
                progress=lambda done, _: bar.show(done, 100),
            )
        if output:
            self._save(comparison, output)
        if options["json"]:
            self.write_json(comparison.report)
        else:
            self._write(comparison.report)
        for note in comparison.report["notes"]:
            self.say(f"Note: {note}")

    def _write(self, report: Report) -> None:
        self.stdout.write(headline(report))
        for part in parts_of(report):
            self.stdout.write(f"\n{part.title}")
            self._paragraph(" ".join(part.sentences), "  ")
            if part.rows:
                self.write_table(part.headings, part.rows)
        for title, cases in case_lists(report):
            self.stdout.write(f"\n{title}")
            for case, difference, in_catalog, in_file in cases:
                sides = ((case["file"], in_file), (case["catalog"], in_catalog))
                lines = [f"{event['label']}: {text}" for event, text in sides if event]
                self.stdout.write("  " + (f"{difference}  " if difference else "") + lines[0])
                for text in (*lines[1:], case["why"]):
                    self._paragraph(text, "      ")

    def _paragraph(self, text: str, indent: str) -> None:
        for line in textwrap.wrap(text, 100 - len(indent), break_on_hyphens=False):
            self.stdout.write(indent + line)

    def _save(self, comparison: Comparison, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        files = {f"{name}.svg": image for name, _, image in plots_of(comparison.rows)}
        for name, content in {PAIRS_FILE: pairs_csv(comparison.rows), **files}.items():
            with output_file(folder / name) as stream:
                stream.write(content)


def _count(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"{text!r} is not a whole number of 0 or more")
    return int(text)
