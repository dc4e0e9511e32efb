"""The table of zones and the table of pairs of magnitudes, as commands and as pages."""

import csv
import html
import io
import json
import re
import shlex

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from catalog.errors import QuakebookError
from catalog.geography.polygons import inside
from catalog.rules.policy.schema import preset_document
from catalog.services.actions import command_line_actor
from catalog.services.policies import use_policy
from tests.support import HEADER, import_rows


def box(west, east, south=0, north=10):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def zones_json(**rings):
    features = [
        {
            "type": "Feature",
            "properties": {"code": "all", "name": name},
            "geometry": {"type": "Polygon", "coordinates": [ring]},
        }
        for name, ring in rings.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def test_a_point_on_a_shared_edge_is_in_one_polygon_and_a_hole_is_outside():
    latitude, longitude = [5, 5, 2, np.nan, 5], [10, 5, 2, np.nan, 180]
    west = inside([[box(0, 10), box(4, 6, 4, 6)]], latitude, longitude)
    east = inside([[box(10, 20)], [box(-180, -170)]], latitude, longitude)
    assert west.tolist() == [False, False, True, False, False]
    assert east.tolist() == [True, False, False, False, True]


@pytest.fixture
def zones(db, tmp_path):
    """In "busy", 200 earthquakes with b = 1 that end in 1999. The catalog ends with 2019."""
    sizes = 3.95 - np.log10((np.arange(200) + 0.5) / 200)
    rows = [
        f"b{n},{1980 + n % 20}-{n // 20 + 1:02}-05,5,5,5,{m:.1f},Mw" for n, m in enumerate(sizes)
    ]
    rows += [f"q{n},2019-12-{29 + n}T23:59,5,15,5,4.5,Mw" for n in range(3)]
    import_rows(tmp_path, "A", HEADER, *rows)
    path = tmp_path / "zones.geojson"
    path.write_text(zones_json(busy=box(0, 10), quiet=box(10, 20), empty=box(30, 40)))
    return path


def test_each_zone_has_its_law_or_says_why_not(zones, run, run_json):
    options = ("statistics", "--zones", zones, "--completeness", "4:1980")
    table = run_json(*options)["table"]
    busy, quiet, empty = (dict(zip(table["columns"], row, strict=True)) for row in table["rows"])
    assert (busy["zone"], busy["completeness"]) == ("busy", "4:1980")
    assert busy["b_value"] == pytest.approx(1, abs=0.02)
    assert busy["rate"] == pytest.approx(200 / 40, rel=1e-3)  # the quiet years count
    assert busy["a_value"] == pytest.approx(np.log10(5) + 3.95 * busy["b_value"], abs=1e-3)
    assert busy["mmax_bayesian"] > busy["largest_mw"] == 6.6
    assert (quiet["earthquakes"], quiet["b_value"], quiet["mmax_bayesian"]) == (3, None, None)
    assert "needs 30 earthquakes" in quiet["note"]
    assert "no earthquakes" in empty["note"]
    assert "quiet: A b-value needs" in run(*options)
    assert "starts in 1950, but the first earthquake is from 1980" in run(*options[:-1], "4:1950")
    assert "table starts" not in run(*options)
    merged = run(*options, "--zone-name", "CODE", "--csv")
    assert next(csv.DictReader(io.StringIO(merged)))["earthquakes"] == "203"
    with pytest.raises(QuakebookError, match="It has: code, name"):
        run(*options, "--zone-name", "title")


def test_the_page_of_zones_keeps_its_file_for_the_download(zones, client_as):
    client, address = client_as("viewer"), "/admin/catalog/zones/"
    assert "The catalog has no regions" in client.post(address, {}).text
    page = client.post(address, {"file": SimpleUploadedFile("z.json", zones.read_bytes())}).text
    assert "<td>busy</td>" in page
    kept = re.search(r'name="upload" value="(\d+)"', page)[1]
    assert len(client.post(address, {"upload": kept, "download": "csv"}).text.splitlines()) == 4


@pytest.fixture
def magnitudes(db, tmp_path):
    """Twenty earthquakes with an mb of ISC. Twelve have an Mw that is 0.2 larger."""

    def rows(count, kind, shift):
        return [
            f"{n},{1990 + n}-01-01T01:01:01,5,5,5,{4 + n / 10 + shift:.1f},{kind}"
            for n in range(count)
        ]

    import_rows(tmp_path, "ISC", HEADER, *rows(20, "mb", 0))
    import_rows(tmp_path, "NET", HEADER, *rows(5, "mb", -0.1))
    import_rows(tmp_path, "CMT", HEADER, *rows(12, "Mw", 0.2))


def test_a_row_of_pairs_gives_the_command_that_fits_those_pairs(magnitudes, run_json):
    found = run_json("magnitude_pairs", "--from-year", 1991)
    assert [list(each.values())[:4] for each in found["with_mw"]] == [
        ["mb", "", 19, 11],
        ["mb", "ISC", 19, 11],
        ["mb", "NET", 4, 4],
    ]
    assert [list(each.values())[:6] for each in found["together"]] == [
        ["mb", "ISC", "Mw", "CMT", 11, 0.2],
        ["mb", "ISC", "mb", "NET", 4, -0.1],
        ["mb", "NET", "Mw", "CMT", 4, 0.3],
    ]
    _, isc, net = found["with_mw"]
    assert net["command"] == ""
    fit = run_json(*shlex.split(isc["command"])[1:])
    assert fit["pairs"] == 11
    assert fit["coefficients"][0] == pytest.approx([0.2, 1], abs=1e-3)


def test_a_row_on_the_page_links_to_its_fit(magnitudes, client_as):
    client = client_as("viewer")
    page = client.get("/admin/catalog/magnitude-pairs/").text
    link = html.unescape(re.search(r'href="([^"]*agency=ISC[^"]*)"', page)[1])
    assert "for these 12 earthquakes" in client.get(link).text


def law_of(run_json, *options):
    report = run_json("statistics", *options)
    section = next(each for each in report if each["name"] == "recurrence")
    return section["values"], " ".join(section["sentences"])


def test_years_and_bins_that_a_filter_leaves_out_do_not_count_as_empty(db, tmp_path, run_json):
    """300 earthquakes above Mw 3.95 with b = 1, unrounded, and spread evenly over 20 years."""
    sizes = 3.95 - np.log10((np.arange(300) + 0.5) / 300)
    rows = [
        f"n{n},{1980 + n % 20}-06-{n // 20 + 1:02},5,5,5,{m:.3f},Mw" for n, m in enumerate(sizes)
    ]
    import_rows(tmp_path, "A", HEADER, *rows)
    given = ("--completeness", "4:1980", "--end-year", "2000")
    for limit, edge in ((3.95, 3.95), (4, 4.05), (4.42, 4.45)):
        law, said = law_of(run_json, *given, "--min-mw", limit)
        assert law["smallest_mw"] == pytest.approx(edge)
        assert law["b_value"] == pytest.approx(1, abs=0.02)
        assert law["rate"] == pytest.approx(15 * 10 ** (3.95 - edge), rel=0.02)
        assert ("first whole bin" in said) == (limit > 3.95)
    for years in (("--from-year", 1981), ("--from-year", 1990), ("--until-year", 1989)):
        law, said = law_of(run_json, *given, *years)
        assert law["rate"] == pytest.approx(15)
        assert "the filter's" in said
        assert "too low" not in said
    assert "b is too high" in law_of(run_json, *given, "--max-mw", 5)[1]
    assert "below the bin of Mw 4. So b" in law_of(run_json, "--completeness", "3.8:1980")[1]

    document = preset_document("global") + "inclusion: {min_mw: 4}\n"
    use_policy(document=document, actor=command_line_actor())
    assert law_of(run_json, *given)[0]["smallest_mw"] == pytest.approx(4.05)


def test_a_filter_at_a_bins_center_keeps_the_bin_of_rounded_magnitudes(zones, run_json):
    law, _ = law_of(run_json, "--completeness", "4:1980", "--min-mw", 4)
    assert (law["smallest_mw"], law["events"]) == (pytest.approx(3.95), 203)
