"""What the commands share. Nothing here needs a database."""

import json
import os
import re
import sys
import tempfile
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.core.management import BaseCommand, CommandParser

from catalog.errors import FieldError, QuakebookError
from catalog.formats.io.options import ReadOptions
from catalog.formats.zones import chosen_zone
from catalog.times import CALENDARS
from catalog.wording import visible


class QuakebookCommand(BaseCommand):
    requires_system_checks = []
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath", "--traceback"),
        *("--no-color", "--force-color", "--skip-checks"),
    }

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        # An abbreviation that works today would break when a later option shares its start.
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)

    def run_from_argv(self, argv: list[str]) -> None:
        # argparse would take the offset in "--time-zone -05:00" for another option.
        for index in range(len(argv) - 1):
            if argv[index] == "--time-zone" and re.match(r"-\d", argv[index + 1]):
                argv = [*argv[: index + 1], f"UTC{argv[index + 1]}", *argv[index + 2 :]]
        super().run_from_argv(argv)

    def say(self, text: str) -> None:
        """For the person watching, not for the program reading standard output."""
        self.stderr.write(text, style_func=str)

    def write_json(self, value: object) -> None:
        self.stdout.write(json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False))

    def write_table(self, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        cells = [
            list(headings),
            *(["" if cell is None else visible(str(cell)) for cell in row] for row in rows),
        ]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for row in cells:
            self.stdout.write(("  " + "  ".join(map(str.ljust, row, widths))).rstrip())


def add_reading_options(
    parser: ArgumentParser, *, dates: bool = False, intensities: bool = False
) -> None:
    group = parser.add_argument_group("for files that leave something open")
    group.add_argument(
        "--column",
        action="append",
        default=[],
        type=field_and_heading,
        metavar="FIELD=HEADING",
        help="which column holds a field, by heading or by number; FIELD= says there is none",
    )
    group.add_argument(
        "--encoding", default="", help="such as cp1250; by default UTF-8, UTF-16 or cp1252"
    )
    group.add_argument(
        "--sheet", default="", help="of a workbook; by default the one that fits best"
    )
    if intensities:
        group.add_argument(
            "--scale",
            default="",
            metavar="NAME",
            help="of intensities that come without one: MMI (the default), EMS-98, MSK, MCS, RF",
        )
        group.add_argument(
            "--zero-means",
            choices=("not-felt", "unknown"),
            default="",
            help="what an intensity of 0 stands for",
        )
    if dates:
        group.add_argument(
            "--calendar", choices=CALENDARS, default="", help="by default Julian before 1582-10-15"
        )
        group.add_argument(
            "--date-order", choices=("dmy", "mdy"), default="", help="for dates like 03/04/1905"
        )
        group.add_argument(
            "--time-zone",
            default="",
            type=time_zone,
            metavar="ZONE",
            help="of times that state none: a name such as Asia/Tokyo, an offset such as +09:00 "
            "or UTC-5, or local-mean for local mean time at the epicenter; by default UTC",
        )
        group.add_argument(
            "--depth-unit",
            choices=("km", "m"),
            default="",
            help="for depths whose heading names no unit",
        )
        group.add_argument(
            "--magnitude-type", default="", help="for magnitudes that come without one"
        )


def reading_options(options: dict[str, Any]) -> ReadOptions:
    named = {name: options[name] for name in ReadOptions.__dataclass_fields__ if options.get(name)}
    pairs = {"columns": options["column"], "leave_out": options.get("leave_out", ())}
    return ReadOptions(**named | {name: dict(each) for name, each in pairs.items()})


@contextmanager
def output_file(path: Path | None) -> Iterator[IO[bytes]]:
    """Standard output, or a file that appears only once it is whole."""
    if path is None or str(path) == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if path.exists() and not path.is_file():  # a pipe or a device
        with path.open("wb") as stream:
            yield stream
        return
    target = path.resolve()
    if not target.parent.is_dir():
        raise QuakebookError(f"Cannot write {path}: there is no folder {target.parent}.")
    if not os.access(target.parent, os.W_OK):
        raise QuakebookError(f"Cannot write {path}: you may not write in {target.parent}.")
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".quakebook-") as folder:
        draft = Path(folder) / target.name
        with draft.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)


def time_zone(text: str) -> str:
    try:
        return text and chosen_zone(text).name
    except FieldError as error:
        raise ArgumentTypeError(error.cause) from None


def field_and_heading(text: str) -> tuple[str, str]:
    field, equals, heading = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not of the form FIELD=HEADING")
    return field.strip(), heading.strip()
