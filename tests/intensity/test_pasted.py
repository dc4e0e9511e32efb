import random
from contextlib import suppress

import pytest

from catalog.errors import QuakebookError
from catalog.formats.intensities.pasted import read_pasted


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Lyon\tVI\r\nVienne\t7\r\n", ("Lyon", "", "", "VI", "")),
        ("VI\tLyon\n7\tVienne", ("Lyon", "", "", "VI", "")),
        ("1\tLyon\t6\n2\tVienne\t7\n3\tGivors\t5", ("Lyon", "", "", "6", "")),
        ("Lyon\t45,76\t4,84\t6,5\nVienne\t\t\t7", ("Lyon", "45,76", "4,84", "6,5", "")),
        ("Tokyo\t139.69\t35.69\tV\nKofu\t138.57\t35.67\tIV", ("Tokyo", "35.69", "139.69", "V", "")),
        ("Lieu;Intensité (MSK);I0\nLyon;6;8", ("Lyon", "", "", "6", "MSK")),
        (
            "Town\tState\tLat\tLon (W)\tMMI\nCairo\tIL\t37\t89.2\t7",
            ("Cairo, IL", "37", "-89.2", "7", "MMI"),
        ),
        ("Saint Etienne VI\nLyon: V", ("Saint Etienne", "", "", "VI", "")),
        ("Rumilly 6,5\nYenne 7,5\nGrenoble 5", ("Rumilly", "", "", "6,5", "")),
        ("Site 1,5\nSite 2,6", ("Site 1", "", "", "5", "")),
        ("Cairo, Illinois, VII\nMemphis, VI", ("Cairo, Illinois", "", "", "VII", "")),
        ("Cairo, Illinois\nMemphis", ("Cairo, Illinois", "", "", "", "")),
        ("Lyon\nVienne", ("Lyon", "", "", "", "")),
    ],
)
def test_columns_are_told_by_their_headings_or_their_values(text, first):
    assert read_pasted(text)[0][0][:5] == first


def test_two_columns_of_degrees_are_not_guessed_between():
    with pytest.raises(QuakebookError, match="More than one column could be the intensity"):
        read_pasted("Lyon\t6\t3\nVienne\t7\t2")


def test_any_text_gives_rows_or_a_clear_error():
    chooser = random.Random(2)
    pieces = [*'\t\t\n\n,;" \0', "Lyon", "VI", "45.12", "place", "lat", "mmi", "-"]
    for _ in range(500):
        text = "".join(chooser.choices(pieces, k=chooser.randrange(14)))
        with suppress(QuakebookError):
            assert len(read_pasted(text)[0]) <= len(text.splitlines())
