"""Files that look like something else, and would be misread without a word."""

import zipfile

import pytest

from catalog.errors import FileError, QuakebookError
from tests.formats.reading import kinds_and_values, read, sample


@pytest.mark.parametrize(
    "start",
    [
        "7.456 46.123 10.0 4.5",  # longitude, latitude, depth, magnitude
        "8.45 -71.20 10.00 4.5",  # latitude first
        "4.5 46.123 7.456 10",  # magnitude, latitude, longitude, depth
    ],
)
def test_four_numbers_and_a_time_are_no_hazard_catalog(start):
    text = "".join(f"{start} 200{n} 3 14 5 6 7.8\n" for n in range(3))
    with pytest.raises(FileError, match="--column"):
        read(text)
    assert read(text, "usgs-hazard").format == "usgs-hazard"


@pytest.mark.parametrize("indent", [0, 20])
@pytest.mark.parametrize(("zone", "hour"), [("GMT", "13"), ("JST", "04")])
def test_units_that_do_not_line_up_go_to_the_headings_that_they_fit(indent, zone, hour):
    reading = read(
        "DATE         TIME     LAT.   LONG.  DEPTH    MAGNITUDE\n"
        f"{' ' * indent}({zone})  (S)  (W)  (km)  (Local)\n"
        "2005-04-23 13:16:40 33.2 71.5 5 3.1\n"
    )
    assert str(reading.origin.time) == f"2005-04-23 {hour}:16:40"
    assert reading.origin[1:4] == (-33.2, -71.5, 5)
    assert kinds_and_values(reading.record) == [("ML", 3.1)]


def test_zeros_that_fill_the_row_of_a_large_earthquake_fill_those_of_small_ones():
    header, small = "date,lat,lon,MD,ML\n", "2005-04-24,37,27,0.0,1.8\n2005-04-25,37,27,0.0,0.2\n"
    records = read(f"{header}2005-04-23,37,27,0.0,4.4\n2005-04-23,38,27,0.7,0.8\n{small}").records
    assert kinds_and_values(records[2]) == [("ML", 1.8)]
    assert kinds_and_values(records[3]) == [("MD", 0), ("ML", 0.2)]
    assert kinds_and_values(read(header + small).records[0]) == [("MD", 0), ("ML", 1.8)]


def test_growclust_gives_the_relocated_hypocenter_and_not_the_first_one():
    record = read(sample("growclust.txt"), magnitude_type="ML").records[0]
    (origin,) = record.origins
    assert (record.record_id, str(origin.time)) == ("8101", "2014-03-09 04:15:26.5")
    assert origin[1:4] == (39.6125, -119.6875, 7.125)
    assert kinds_and_values(record) == [("ML", 1.85)]


@pytest.mark.parametrize("name", ["zmap.dat", "hypodd.reloc", "growclust.txt"])
def test_listings_that_state_no_zone_take_one(name):
    written = read(sample(name)).records[0].origins[0].time
    record = read(sample(name), time_zone="+08:00").records[0]
    assert record.origins[0].time.span()[0] == pytest.approx(written.span()[0] - 8 * 3600, abs=0.01)
    assert record.written_time == f"{written} +08:00"


def test_an_archive_takes_a_zone_only_if_all_its_formats_do(tmp_path):
    path = tmp_path / "local.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("a.txt", sample("growclust.txt"))
        archive.writestr("b.csv", "time,lat,lon\n2005-04-23 13:16:40,33,71\n")
    hours = [record.origins[0].time.hour for record in read(path, time_zone="+02:00").records]
    assert hours == [2, 15, 11]
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("c.ndk", sample("cmt.ndk"))
    with pytest.raises(QuakebookError, match="always UTC"):
        read(path, time_zone="+02:00")


def test_event_types_in_other_languages():
    types = ("Séisme", "Erdbeben", "tir de carrière", "Sprengung")
    text = "date,lat,lon,type\n" + "".join(f"2005-04-23,47,7,{each}\n" for each in types)
    found = [record.event_type for record in read(text).records]
    assert found == ["earthquake", "earthquake", "quarry blast", "explosion"]


def test_a_second_header_in_another_order_refuses_the_file():
    part = "date,lat,lon,ML\n2005-04-23,33,71,3.1\n"
    assert len(read(part + part).values) == 2
    with pytest.raises(FileError, match="line 3: a second header"):
        read(part + "date,lon,lat,ML\n2005-04-24,72,34,4.2\n")


TIMED = "date,time,lat,lon\n2005-04-23,13:16:40,33,71\n"


@pytest.mark.parametrize(
    "text", [f"# Pacific Daylight Time\n{TIMED}", f"{TIMED}Note: all are in local time\n"]
)
def test_local_time_in_a_title_or_a_footer_is_asked_about(text):
    with pytest.raises(FileError, match="--time-zone"):
        read(text)


def test_the_last_part_of_a_time_may_name_the_zone_of_all():
    text = "year,month,day,hour,minute (JST),lat,lon\n2005,4,23,13,16,33,135\n"
    assert str(read(text).origin.time) == "2005-04-23 04:16"


@pytest.mark.parametrize(
    ("heading", "field"), [("Mag x10", "magnitude"), ("Depth (0.1 km)", "depth")]
)
def test_values_times_ten_are_asked_about(heading, field):
    with pytest.raises(FileError, match=f"{field}="):
        read(f"date,lat,lon,{heading}\n2005-04-23,33,71,31\n2005-04-24,34,72,42\n")


def test_times_without_a_zone_get_a_note_under_english_headings_too():
    assert "name no zone" in read(TIMED).notes
    assert "name no zone" not in read(TIMED.replace("time", "time_utc")).notes
    assert "name no zone" not in read(sample("isc_gem.csv")).notes


def test_a_range_of_years_is_named_as_one():
    assert "range of years" in read("date,lat,lon\n303-304,33,35\n494,35,36\n").fault


@pytest.mark.parametrize(
    ("text", "question", "answer", "expected"),
    [
        (
            "Depths are in metres\ndate,lat,lon,depth\n2001-01-02,33,120,500\n",
            "--depth-unit m",
            {"depth_unit": "m"},
            (33, 120, 0.5),
        ),
        (
            "date,lat,lon,depth,depth_unit\n2001-01-02,33,120,500,m\n",
            "gives the unit m",
            {"depth_unit": "m"},
            (33, 120, 0.5),
        ),
        (
            "Latitudes are south\ndate,lat,lon,depth\n2001-01-02,33,120,5\n",
            "--column latitude_south=lat",
            {"columns": {"latitude_south": "lat"}},
            (-33, 120, 5),
        ),
    ],
)
def test_a_unit_or_hemisphere_outside_the_heading_is_asked_about(text, question, answer, expected):
    with pytest.raises(FileError, match=question):
        read(text)
    origin = read(text, **answer).origin
    assert (origin.latitude, origin.longitude, origin.depth_km) == expected


def test_an_epicenter_of_zero_and_zero_is_pointed_out():
    assert "are 0, 0" in read("date,lat,lon,Mw\n2001-01-02,0,0,5\n").notes


def test_a_column_mlh_is_the_soviet_surface_wave_magnitude_and_mlh_a_local_one():
    row = "1911-01-03,42.9,76.9,7.8\n"
    assert kinds_and_values(read(f"date,lat,lon,MLH\n{row}").record) == [("Ms", 7.8)]
    assert kinds_and_values(read(f"date,lat,lon,MLh\n{row}").record) == [("ML", 7.8)]
    assert "MLH was taken as Ms." in read(f"date,lat,lon,MLH\n{row}").notes
    assert "If it is Ms, use --column Ms=mlh" in read(f"date,lat,lon,mlh\n{row}").notes
    chosen = read(f"date,lat,lon,MLH\n{row}", columns={"ML": "MLH"})
    assert kinds_and_values(chosen.record) == [("ML", 7.8)]


@pytest.mark.parametrize(
    ("headings", "cells", "size"),
    [
        ("I0 (Rossi-Forel)", "VIII", ("I0", 8, "RF")),
        ("Imax (R-F)", "8", ("Imax", 8, "RF")),
        ("Max_Intensity_(MMI)", "VIII", ("Imax", 8, "MMI")),
        ("Imax,scale", "VIII,RF", ("Imax", 8, "RF")),
        ("Imax,scale", "VIII,1:50000", ("Imax", 8, "")),
        ("震中烈度", "\u2167-\u2168", ("I0", 8.5, "")),
    ],
)
def test_an_earthquakes_intensity_is_read_with_its_scale(headings, cells, size):
    (found,) = read(f"date,lat,lon,{headings}\n1855-07-25,46.2,7.9,{cells}\n").record.sizes
    assert (found.kind, found.value, found.scale) == size


@pytest.mark.parametrize("heading", ["scale", "intensity_scale"])
def test_a_row_in_jmas_scale_is_not_taken_as_mmi(heading):
    rows = "1891-10-28,35.6,136.6,6,JMA\n1859-08-22,42.8,13.1,9,MCS\n"
    japan, italy = read(f"date,lat,lon,Imax,{heading}\n{rows}").records
    assert (kinds_and_values(japan), kinds_and_values(italy)) == ([], [("Imax", 9)])
