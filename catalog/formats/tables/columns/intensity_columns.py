"""Finds the largest intensity of each earthquake, and keeps Japan's scale apart from it."""

import re
from collections.abc import Sequence

from catalog.formats.tables.columns.choices import Choices
from catalog.formats.tables.contents.profiles import plain_number
from catalog.formats.tables.questions import option
from catalog.formats.tables.words.headings import EPICENTRAL_INTENSITY, PLAIN, heading_key
from catalog.formats.values import is_unknown
from conversions import Measure

_FIELDS = (Measure.IMAX.value, EPICENTRAL_INTENSITY)
_SCALE_ALONE = re.compile(r"mmi|(?:msk|ems)(?:\d\d)?|mcs")
# The scales of Japan and Taiwan end at 7, and split only the degrees 5 and 6.
_SPLIT_DEGREE = re.compile(r"(?i)[56] ?(?:[-+弱強强]|lower|upper|weak|strong)|.*(?:震度|shindo).*")
_JAPAN_AND_TAIWAN = {"latitude": (21, 46), "longitude": (119, 154)}


def choose_intensity(choices: Choices, magnitudes: Sequence[str]) -> None:
    columns = choices.columns
    if choices.lacks(*_FIELDS):
        found = [i for i in choices.unused() if _is_only_size(choices, i, magnitudes)]
        if len(found) == 1 and not _is_shindo(choices, found[0]):
            columns[_FIELDS[0]] = found[0]
            choices.table.file.note(
                f"Column {choices.described(*found)} was taken as the largest intensity, since "
                f"some rows have no magnitude. If that is wrong, use {option(_FIELDS[0])}."
            )
    for field in _FIELDS:
        is_guess = field in columns and not choices.is_settled(field)
        if is_guess and _is_shindo(choices, columns[field]):
            choices.leave_out(field, "it seems to be in JMA's scale (Shindo), which has 7 degrees")
    if any(field in columns for field in _FIELDS) and choices.lacks("intensity_scale"):
        found = [i for i in choices.unused() if _names_scales(choices, i)]
        if len(found) == 1:
            choices.take("intensity_scale", found[0])


def _names_scales(choices: Choices, index: int) -> bool:
    profile = choices.table.profile(index)
    is_headed = "scale" in choices.heading(index).meanings
    return is_headed and bool(profile.filled) and profile.fits("intensity_scale")


def _is_only_size(choices: Choices, index: int, magnitudes: Sequence[str]) -> bool:
    """Whether the column has degrees of intensity for rows that have no magnitude."""
    table, heading = choices.table, choices.heading(index)
    is_named = heading.field == "intensity" and heading.rank == PLAIN
    if not (is_named or _SCALE_ALONE.fullmatch(heading_key(table.heading_at(index)))):
        return False
    profile = table.profile(index)
    is_computed = any(number % 0.5 for number in profile.numbers)  # as ShakeMap's are
    if is_computed or not profile.fits("intensity"):
        return False
    others = [table.profile(choices.columns[f]).cells for f in magnitudes if f in choices.columns]
    return any(
        not is_unknown(own) and all(is_unknown(each) or plain_number(each) == 0 for each in sizes)
        for own, *sizes in zip(profile.cells, *others, strict=True)
    )


def _is_shindo(choices: Choices, index: int) -> bool:
    table = choices.table
    texts = set(table.profile(index).filled)
    if any(re.match(r"[89IVX]|1\d|7[-+]|[1-6] ?[-/.] ?[1-9]", text) for text in texts):
        return False
    is_of_jma = "Mj" in choices.columns or "jma" in table.heading_at(index).lower()
    is_of_jma = is_of_jma or all(
        axis in choices.columns and table.profile(choices.columns[axis]).is_within(*limits)
        for axis, limits in _JAPAN_AND_TAIWAN.items()
    )
    return bool(texts and is_of_jma) or any(map(_SPLIT_DEGREE.fullmatch, texts))
