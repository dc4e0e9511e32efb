import textwrap
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from catalog.errors import QuakebookError
from catalog.management.base import QuakebookCommand, output_file
from catalog.management.cluster_options import add_cluster_option, selected_rows
from catalog.management.imports import finish_recomputing
from catalog.management.selection_options import add_selection_options, selection_from
from catalog.queries.analysis.samples import sample_of, section_dict, settings_from, table_csv
from catalog.queries.analysis.zones import shown_zones, stored_zones, zone_statistics, zones_in_file
from catalog.releases.versions import policy_of, rows_of
from catalog.statistics.mmax import PRIORS
from catalog.statistics.report import Section, statistics_report


class Command(QuakebookCommand):
    help = "Completeness, b-value, rates, return periods and Mmax, of a selection or a release."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--release",
            default="",
            metavar="NAME",
            help="use this release, not the working catalog",
        )
        parser.add_argument("--json", action="store_true", help="print JSON, with every table")
        parser.add_argument(
            "--output",
            type=Path,
            metavar="FOLDER",
            help="write CSV tables and SVG plots to this folder",
        )
        parser.add_argument(
            "--completeness",
            default="",
            metavar="MW:YEAR,...",
            help="the first complete year for each Mw; by default, found by Stepp's method",
        )
        parser.add_argument(
            "--smallest-mw", type=float, metavar="MW", help="the lowest bin used for rates"
        )
        parser.add_argument(
            "--bin-width", type=float, metavar="WIDTH", help="in Mw; 0.1 by default"
        )
        parser.add_argument(
            "--end-year", type=float, metavar="YEAR", help="the end of the period of observation"
        )
        parser.add_argument(
            "--truncate-at",
            type=float,
            metavar="MW",
            help="truncate the Gutenberg-Richter law at this Mw",
        )
        parser.add_argument(
            "--prior",
            choices=list(PRIORS),
            default="all",
            help="the type of stable crust whose prior is used for Mmax",
        )
        zones = parser.add_argument_group("one table for all zones")
        zones.add_argument(
            "--zones",
            nargs="?",
            const="",
            metavar="FILE",
            help="completeness, a, b and Mmax for each zone of a GeoJSON, shapefile or GeoPackage; "
            "without a file, for each of the catalog's regions",
        )
        zones.add_argument(
            "--zone-name",
            default="",
            metavar="ATTRIBUTE",
            help="the attribute that names the zones; features with one name are one zone",
        )
        zones.add_argument("--csv", action="store_true", help="print the table of zones as CSV")
        add_cluster_option(parser)
        add_selection_options(parser)

    def handle(self, *, release: str, output: Path | None, **options: Any) -> None:
        settings = settings_from(options, policy_of(release))
        if options["csv"] and (options["zones"] is None or options["json"]):
            raise QuakebookError("--csv needs --zones, and cannot be used with --json.")
        if options["zone_name"] and not options["zones"]:
            raise QuakebookError("--zone-name needs --zones with a file.")
        finish_recomputing()
        selection, keep = selection_from(options), options["keep_clusters"]
        rows = selected_rows(selection, rows_of(release), keep, self.say)
        if (file := options["zones"]) is not None:
            zones = zones_in_file(Path(file), options["zone_name"]) if file else stored_zones()
            self._write_zones(zone_statistics(rows, zones, settings), output, options)
            return
        sample = sample_of(rows)
        if not len(sample.mw):
            raise QuakebookError("No included earthquake matches these conditions.")
        sections = statistics_report(sample, settings)
        if output:
            self._save(sections, output)
        if options["json"]:
            self.write_json(list(map(section_dict, sections)))
            return
        for section in sections:
            text = section.message or " ".join(section.sentences)
            self.stdout.write(section.title)
            self.stdout.write(textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="  "))

    def _write_zones(self, section: Section, folder: Path | None, options: dict[str, Any]) -> None:
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
            with output_file(folder / f"{section.name}.csv") as file:
                file.write(table_csv(section.table).encode())
        if options["json"]:
            self.write_json(section_dict(section))
        elif options["csv"]:
            self.stdout.write(table_csv(section.table), ending="")
        else:
            headings, rows = shown_zones(section)
            self.write_table(headings[:-1], [row[:-1] for row in rows])
            for zone, *_, note in rows:
                if note:
                    self.stdout.write(textwrap.fill(f"{zone}: {note}", 100, subsequent_indent="  "))
        for text in section.sentences:
            self.say(f"Note: {text}")

    def _save(self, sections: list[Section], folder: Path) -> None:
        from catalog.plots import figures, statistics  # slow to load

        folder.mkdir(parents=True, exist_ok=True)
        for section in sections:
            if figure := statistics.section_figure(section):
                for suffix, content in (
                    ("csv", table_csv(section.table).encode()),
                    ("svg", figures.svg(figure)),
                ):
                    with output_file(folder / f"{section.name}.{suffix}") as file:
                        file.write(content)
