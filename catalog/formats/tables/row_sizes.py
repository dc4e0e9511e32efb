"""The magnitudes, moments and intensities in a row of a table."""

from collections.abc import Iterator
from enum import StrEnum
from functools import cached_property

from catalog.errors import FieldError, FileError
from catalog.estimates import Caveat, Size, checked_size
from catalog.formats import values
from catalog.formats.moments import likely_unit
from catalog.formats.tables.catalog_headings import BY, LAYOUT, SOVIET_MS, agency_in, size_field
from catalog.formats.tables.contents.cells import (
    MAGNITUDE_FILLERS,
    is_foreign_scale,
    is_magnitude_type,
    magnitude_parts,
    split_sigma,
)
from catalog.formats.tables.contents.profiles import plain_number
from catalog.formats.tables.fields.optional_cells import optional, uncertainty
from catalog.formats.tables.fields.row_moments import moment_in, unit_of_moments
from catalog.formats.tables.questions import option
from catalog.formats.tables.table import Row, Table
from catalog.formats.tables.words.headings import EPICENTRAL_INTENSITY, SIGMA, read_heading
from catalog.formats.values import is_unknown, shown
from conversions import Measure, measure_named
from conversions.measures import UNITS, unit_named
from intensity.errors import IntensityError
from intensity.scales import parse_scale
from intensity.values import parse_intensity

_INTENSITIES = (Measure.IMAX, EPICENTRAL_INTENSITY)
_FAR_FROM_ZERO = 2.5  # no earthquake is this large on one scale and 0 on another
_ENOUGH_VALUES = 4
_JMA_HEADING = "震央地名"  # of JMA's lists, whose "M" is its own magnitude


class SizeReader:
    def __init__(self, table: Table) -> None:
        self.table, self.columns, self.file = table, table.columns, table.file
        fields = {name: size_field(name) for name in self.columns if name not in LAYOUT.synonyms}
        # Column -> the column of its types, or column -> its one kind.
        self.typed = {"magnitude": "magnitude_type"} if "magnitude" in self.columns else {}
        self.fixed: dict[str, str] = {}
        for name, field in fields.items():
            if field and field.startswith("magnitude "):
                self.typed[name] = field.replace(" ", "_type ")
            elif field and not field.endswith(SIGMA) and not field.startswith("magnitude"):
                self.fixed[name] = field
        self._said = {name: table.said(name) for name in (*self.typed, *self.fixed)}
        self._note_mlh()
        self._fillers = {name: self._fillers_of(name) for name in self._said}
        self._group_width = self._width_of_last_group()
        table.runs_on = table.runs_on or bool(self._group_width)
        self._moment_unit = ""
        for name in [name for name, kind in self.fixed.items() if kind == Measure.M0]:
            self._settle_moment_unit(name)

    def sizes(self, row: Row) -> tuple[Size, ...]:
        """The first is the preferred one."""
        found = [self._typed_size(row, name, types) for name, types in self.typed.items()]
        found += [self._size(row, name, kind) for name, kind in self.fixed.items()]
        if self._group_width and len(row.cells) > len(self.table.headings):
            found += self._sizes_past_header(row)
        sizes = [size for size in found if size]
        if len(sizes) > 1:
            sizes = self._without_fillers(sizes)
        for size in sizes:
            if size.kind == Measure.M0 and (unit := likely_unit(size, sizes)) != size.unit:
                cause = f"{size.value:g} fits this earthquake in {unit}, not in {size.unit}"
                raise FieldError("moment", f"{cause}. Correct the unit in the file")
        return (sizes[0]._replace(preferred=True), *sizes[1:]) if sizes else ()

    def _settle_moment_unit(self, field: str) -> None:
        table, said = self.table, self._said[field]
        if said.moment_unit or "magnitude_unit" in self.columns:
            self._moment_unit = said.moment_unit
            return
        kinds = {**dict.fromkeys(self.typed, ""), **self.fixed}
        others = [name for name, kind in kinds.items() if kind not in (*UNITS, *_INTENSITIES)]
        self._moment_unit = unit_of_moments(
            table,
            field,
            said.power,
            lambda row: filter(None, (self._magnitude(row, n) for n in others)),
        )
        heading, label = table.heading(field).strip(), table.label(self.columns[field])
        if self._moment_unit:
            self.file.note(
                f"The moments in {heading!r} fit their earthquakes in {self._moment_unit}."
            )
            return
        remedy = f"{option('M0_Nm', label)} or {option('M0_dyne_cm', label)}"
        if field in table.by_hand:
            raise FileError(f"the moments need their unit: use {remedy}", table.header_line or 1)
        if table.profile(self.columns[field]).filled:
            self.file.note(
                f"The moments in {heading!r} have no unit, and were left out. Use {remedy}."
            )
        del self.fixed[field], self.columns[field]
        self.columns.pop("moment_exponent", None)

    def _fillers_of(self, field: str) -> frozenset[float]:
        """0, -1 and 9.9 are magnitudes, except far from all the other values of their column."""
        written = self.table.profile(self.columns[field]).numbers
        numbers = set(written) - MAGNITUDE_FILLERS
        others = numbers - {0, -1, 9.9}
        # True zeros come with values just above them, and are no more common than those.
        zeros, lowest = written.count(0), min(others, default=_FAR_FROM_ZERO)
        is_heap = lowest >= 1 and zeros >= max(3, sum(0 < n < lowest + 0.1 for n in written))
        fillers = MAGNITUDE_FILLERS | {0} if is_heap else MAGNITUDE_FILLERS
        if len(others) < _ENOUGH_VALUES:
            return fillers
        return fillers | (numbers & {0, -1} if lowest >= _FAR_FROM_ZERO else set()) | {9.9}

    @cached_property
    def zero_fields(self) -> list[str]:
        """The magnitudes for which the table writes 0 when it has none."""
        kinds = (*UNITS, *_INTENSITIES)
        return [
            f for f, each in self._fillers.items() if 0 in each and self.fixed.get(f) not in kinds
        ]

    def _magnitude(self, row: Row, field: str) -> float | None:
        try:
            value = row.number(field)
        except FieldError:
            number, _ = magnitude_parts(row.cell(field))
            if number == row.cell(field):
                raise
            value = values.number(number, field, decimal_comma=True)
        if value in self._fillers[field]:
            self.file.note(f"A magnitude of {value:g} was read as not given.")
            return None
        return value

    def _width_of_last_group(self) -> int:
        """If the header ends with a magnitude and its type, a row may go on with more of them."""
        width = len(self.table.headings)
        types = self.columns.get("magnitude_type", self.columns.get("event_type"))
        if types is None or self.columns.get("magnitude", -1) < self.table.first_column:
            return 0
        group = width - min(types, self.columns["magnitude"])
        if self.table.split == " " or not 2 <= group <= 3:
            return 0
        before = self.table.heading_at(width - group - 1)
        has_author = "agency" in read_heading(before).meanings and group == 2
        return group + has_author

    def _sizes_past_header(self, row: Row) -> Iterator[Size]:
        width, step = len(self.table.headings), self._group_width
        at_value = self.columns["magnitude"] - width + step
        at_type = (
            self.columns.get("magnitude_type", self.columns.get("event_type", 0)) - width + step
        )
        for start in range(width, len(row.cells), step):
            group = [cell.strip() for cell in row.cells[start : start + step]]
            group += [""] * (step - len(group))
            if not any(group):
                continue
            written, value = group[at_type], plain_number(group[at_value])
            if value is None or written[:1] not in "mMU" or plain_number(written) is not None:
                cause = f"it has {len(row.cells)} cells and the header has {width}"
                raise FieldError("row", f"{cause}. Put text that holds the delimiter in quotes")
            rest = [cell for i, cell in enumerate(group) if i not in (at_value, at_type)]
            agency = next((cell for cell in rest if cell[:1].isalpha()), word(row, "agency"))
            yield _with_method(
                checked_size(Size(measure_named(written), value, agency=agency)), written
            )

    def _without_fillers(self, sizes: list[Size]) -> list[Size]:
        magnitudes = [s.value or 0 for s in sizes if not s.unit and s.kind not in _INTENSITIES]
        if 0 not in magnitudes:
            return sizes
        is_odd = max(magnitudes) >= 1 or magnitudes.count(0) > 1
        if max(magnitudes) < _FAR_FROM_ZERO and not (is_odd and self._fills_with_zeros):
            return sizes
        self.file.note("A magnitude of 0 beside a much larger one was read as not given.")
        return [size for size in sizes if size.value]

    @cached_property
    def _fills_with_zeros(self) -> bool:
        """Whether a larger earthquake shows that the table writes 0 for a missing magnitude."""
        kinds = {**dict.fromkeys(self.typed, ""), **self.fixed}
        columns = [
            map(plain_number, self.table.profile(self.columns[name]).cells)
            for name, kind in kinds.items()
            if kind not in (*UNITS, *_INTENSITIES)
        ]
        return any(
            0 in row and any(_FAR_FROM_ZERO <= value < 9.9 for value in row if value)
            for row in zip(*columns, strict=True)
        )

    def _typed_size(self, row: Row, field: str, type_field: str) -> Size | None:
        written = word(row, type_field).rstrip(".")
        if type_field not in self.columns and is_magnitude_type(row.text("event_type")):
            written = row.text("event_type")
        written = written or magnitude_parts(row.cell(field))[1] or self._said[field].kind
        written = written or self.file.options.magnitude_type or self.usual_type
        size = self._size(row, field, measure_named(written))
        if size and not written:
            self.file.note("Some magnitudes have no type (see --magnitude-type).")
        return size and _with_method(size, written)

    @cached_property
    def usual_type(self) -> str:
        """Of magnitudes that state none, where the source is known to have one."""
        if _JMA_HEADING not in map(str.strip, self.table.headings):
            return ""
        self.file.note("This is a list of JMA's, so its magnitudes were taken as Mj.")
        return "Mj"

    def _note_mlh(self) -> None:
        """Only its letter case says which of two magnitudes it is, and files often lose that."""
        table = self.table
        for kind, other in ((Measure.MS, Measure.ML), (Measure.ML, Measure.MS)):
            heading = table.heading(kind) if kind in self.fixed else ""
            if SOVIET_MS in heading.upper() and "MLh" not in heading and kind not in table.by_hand:
                self.file.note(
                    f"{heading} was taken as {kind}. {SOVIET_MS} is Ms in Soviet and Russian "
                    f"catalogs, and MLh is a local magnitude. If it is {other}, use "
                    f"{option(other, table.label(self.columns[kind]))}."
                )

    def _size(self, row: Row, field: str, kind: str) -> Size | None:
        if not row.cell(field):
            return None
        if kind in _INTENSITIES and is_foreign_scale(written := word(row, "intensity_scale")):
            self.file.note(
                f"Intensities in the scale {shown(written)} were left out: "
                "they cannot be converted to MMI."
            )
            return None
        unit = self._unit(row, field, kind)
        if kind == Measure.M0:
            value = moment_in(self.table, row, field, self._said[field].power)
        elif unit or kind in UNITS:
            value = row.number(field)
        else:
            value = _intensity(row, field) if kind in _INTENSITIES else self._magnitude(row, field)
        if value is None:
            return None
        scale = ""
        if kind[:1] in "IAR":
            scale = optional(self.table, row, "intensity_scale", _scale) or self._headed_scale(
                field
            )
        size = Size(
            kind=str(kind),
            value=value,
            unit=unit,
            sigma=split_sigma(row.cell(field))[1]
            or optional(self.table, row, self._sigma_field(field, kind), uncertainty),
            uncertainty_factor=row.number("uncertainty_factor") if kind == Measure.M0 else None,
            agency=self._agency(row, field),
            scale=scale,
            caveat=optional(self.table, row, "caveat", _caveat) or "",
        )
        return checked_size(size, field)

    def _agency(self, row: Row, field: str) -> str:
        own = field.replace(" ", "_agency ") if field.startswith("magnitude ") else ""
        if own in self.columns:
            return word(row, own)
        headed = agency_in(self.table.heading(field))
        return headed or word(row, "magnitude_agency") or word(row, "agency")

    def _headed_scale(self, field: str) -> str:
        written = self._said[field].scale
        return written and parse_scale(written).value

    def _unit(self, row: Row, field: str, kind: str) -> str:
        if kind == Measure.M0 and self._moment_unit:
            return self._moment_unit
        if "magnitude_unit" not in self.columns or (kind != Measure.M0 and field != "magnitude"):
            return ""
        written = word(row, "magnitude_unit")
        return written and unit_named(written)

    def _sigma_field(self, field: str, kind: str) -> str:
        if field == "magnitude":
            return "magnitude_sigma"
        own = (kind if field in self.fixed and BY not in field else field) + SIGMA
        is_lone = len(self.fixed) + len(self.typed) == 1
        return "magnitude_sigma" if is_lone and own not in self.columns else own


def _with_method(size: Size, written: str) -> Size:
    return size if written.lower() in ("", size.kind.lower()) else size._replace(method=written)


def _caveat(row: Row, field: str) -> str:
    return one_of(row, field, Caveat)


def word(row: Row, field: str) -> str:
    """A code such as a type or an agency, which unlike a name is never "NA" or "-"."""
    text = row.text(field)
    return "" if not text or is_unknown(text) else text


def one_of(row: Row, field: str, choices: type[StrEnum]) -> str:
    text = word(row, field).lower().replace(" ", "-")
    if text and text not in list(choices):
        raise FieldError(field, f"{shown(text)} is not one of {', '.join(choices)}")
    return text


def _intensity(row: Row, field: str) -> float | None:
    text = row.cell(field)
    if is_unknown(text) or text in ("0", "0.0", "0,0", "-1", "-9", "-99", "-999", "-999.0"):
        return None
    try:
        degree = parse_intensity(text[:100]).mmi  # read as MMI, so the number stays as written
    except IntensityError as error:
        raise FieldError(field, str(error).rstrip(".")) from None
    return degree  # none for "F": felt, to an unknown degree


def _scale(row: Row, field: str) -> str:
    text = word(row, field)
    try:
        return text and parse_scale(text).value
    except IntensityError as error:
        raise FieldError(field, str(error).rstrip(".")) from None
