"""The command and the page, on catalogs small enough to compare by hand."""

import csv
import io
from xml.etree import ElementTree

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from catalog.comparison.files import FileRequest, read_events
from catalog.errors import QuakebookError
from catalog.models import Earthquake, Import, Job
from catalog.services.solving.solutions import finish_queue
from tasks.job_runners import run_jobs
from tests.support import HEADER, import_rows

OURS = (
    "same,2001-01-05T01:02:03.4,10,20,5,6.0,Mw,",
    "resized,2002-02-05T01:02:03.4,11,21,5,5.5,Mw,",
    "moved,2003-03-05T01:02:03.4,12,20,5,5.0,Mw,",
    "extra,2003-04-05T01:02:03.4,11,20.4,5,6.4,Mw,",
    "blast,2004-05-05T01:02:03.4,10,21,0,4.9,Mw,explosion",
    "last,2005-06-05T01:02:03.4,12,22,5,4.5,Mw,",
    "later,2015-01-05T01:02:03.4,11,21,5,7.0,Mw,",
    "far,2002-07-05T01:02:03.4,-40,120,5,7.1,Mw,",
    "small,2002-08-05T01:02:03.4,11,21,5,3.0,Mw,",
)
THEIRS = (
    "a,2001-01-05T01:02,10,20,5,6.01,Mw",
    "b,2002-02-05T01:02,11,21,5,5.8,Mw",
    "c,2003-03-05T01:02,12.3,20,5,4.95,Mw",
    "d,2004-05-05T01:02,10,21,0,4.9,Mw",
    "e,2003-04-05T11:02,11,20.4,5,6.3,Mw",
    "f,2005-06-05T01:02,12,22,5,4.4,mb",
)


@pytest.fixture
def write(tmp_path):
    def written(*rows, header=HEADER):
        path = tmp_path / "published.csv"
        path.write_text("\n".join((header, *rows)) + "\n")
        return path

    return written


@pytest.fixture
def published(db, tmp_path, write):
    import_rows(tmp_path, "A", f"{HEADER},event_type", *OURS)
    import_rows(tmp_path, "B", HEADER, "1,2002-02-05T01:02:04,11,21,5,5.8,mb")
    return write(*THEIRS)


def causes(found):
    return {each["cause"]: each["events"] for each in found}


def counts(report, key="events"):
    return [report[key][name] for name in ("common", "missing", "extra")]


def test_every_event_is_counted_once_with_its_cause(published, run_json):
    report = run_json("compare", published)
    assert counts(report) == [4, 2, 4]
    assert counts(report, "where_both_cover") == [4, 2, 1]
    assert report["events"]["overlap"] == 4 / 10
    assert causes(report["missing"]) == {"excluded:explosion": 1, "no-partner": 1}
    beyond = {f"beyond:{each}": 1 for each in ("period", "area", "magnitude")}
    assert causes(report["extra"]) == {"no-partner": 1, **beyond}
    from_6 = next(each for each in report["by_magnitude"] if each["magnitude"] == 6)
    assert list(from_6.values()) == [6, 2, 1, 4, 1]
    assert Import.objects.count() == 2


def test_an_event_beyond_the_catalog_is_not_covered_though_it_is_held(published, write, run_json):
    wider = write(*THEIRS[:3], "g,2002-07-05T01:02,-40,120,5,7.1,Mw")
    Earthquake.objects.filter(solution__latitude=-40).update(exclusion_reason="outside-region")
    report = run_json("compare", wider)
    assert causes(report["missing"])["excluded:outside-region"] == 1
    assert (report["events"]["missing"], report["where_both_cover"]["missing"]) == (1, 0)


def test_only_an_mw_counts_towards_the_agreement_of_mw(published, run_json):
    report = run_json("compare", published)
    assert [each["pairs"] for each in (report["mw"], *report["mw"]["within"])] == [3, 1, 2]
    assert report["mw"]["mean"] == pytest.approx((-0.01 - 0.3 + 0.05) / 3, abs=1e-4)
    assert [(e["name"], e["mean"]) for e in report["other_magnitudes"]] == [("mb", 0.1)]
    assert [(e["type"], e["is_mw"], e["events"]) for e in report["file"]["magnitudes"]] == [
        ("Mw", True, 5),
        ("mb", False, 1),
    ]
    assert report["epicenter_km"]["largest"] == pytest.approx(0.3 * 111.195, abs=0.01)
    assert report["time_s"]["largest"] == 0  # the file's minute holds our time


def test_the_largest_cases_are_explained(published, run):
    text = " ".join(run("compare", published).split())
    assert "(Mw 6.40, 10 hours earlier, 0 km away), which has no partner either" in text
    assert "The catalog excludes it: blast or explosion: A gives the event type" in text
    assert "The file's value equals the unconverted mb 5.8 from B. Not used" in text
    assert "Our epicenter is from A. None of our sources has the file's." in text
    assert "mb in column magnitude (not an Mw) for 1 event" in text
    extra = text.partition("The largest extra events")[2]
    assert extra.index("Mw 6.40") < extra.index("Mw 7.10")  # which the file does not cover


def test_filters_apply_to_both_sides_after_pairing(published, run_json):
    report = run_json("compare", published, "--min-mw", 5.6, "--until-year", 2002)
    assert counts(report) == [1, 1, 1]
    assert causes(report["missing"]) == {"not-selected": 1}  # 5.8 in the file, and 5.5 here


def test_a_region_selects_the_files_events_by_its_outline(published, run_json, tmp_path):
    path = tmp_path / "north.geojson"
    ring = [[19, 10.5], [23, 10.5], [23, 13], [19, 13], [19, 10.5]]
    path.write_text(f'{{"type": "Polygon", "coordinates": [{ring}]}}')
    call_command("import_regions", path, "--crust", "none", stdout=io.StringIO())
    assert counts(run_json("compare", published, "--region", "north")) == [3, 1, 3]


def test_a_setting_selects_the_files_events_too(db, tmp_path, write, run_json):
    kansas, japan = "1,2001-01-05T01:02,39,-98,5,6,Mw", "2,2002-01-05T01:02,38,142,5,6,Mw"
    import_rows(tmp_path, "A", HEADER, kansas)
    assert counts(run_json("compare", write(kansas, japan), "--setting", "stable")) == [1, 0, 0]


def test_a_release_is_compared_as_it_was(published, run_json, tmp_path):
    call_command("release", "one", stdout=io.StringIO())
    import_rows(tmp_path, "C", HEADER, THEIRS[4])
    assert counts(run_json("compare", published)) == [5, 1, 4]
    report = run_json("compare", published, "--release", "one")
    assert counts(report) == [4, 2, 4]
    assert "mb 5.8 from B" in report["largest"]["mw"][0]["why"]


def test_the_table_of_pairs_and_the_plots_are_written(published, run, tmp_path):
    run("compare", published, "--output", tmp_path / "out")
    with (tmp_path / "out" / "pairs.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == 10
    (resized,) = (row for row in rows if row["file_id"] == "b")
    assert (resized["mw"], resized["file_magnitude"], resized["mw_difference"]) == (
        *("5.5", "5.8", "-0.3"),
    )
    assert len([ElementTree.parse(each) for each in (tmp_path / "out").glob("*.svg")]) == 6


def test_a_declustered_file_is_compared_with_the_mainshocks(db, tmp_path, write, run_json):
    mainshocks = [f"m{n},{1980 + n}-01-01T01:01:01,10,20,5,5.2,Mw" for n in range(20)]
    aftershocks = [f"a{n},{1980 + n}-01-02T01:01:01,10,20,5,5.1,Mw" for n in range(20)]
    import_rows(tmp_path, "A", HEADER, *mainshocks, *aftershocks)
    call_command("decluster", stdout=io.StringIO(), stderr=io.StringIO())
    finish_queue()
    path = write(*mainshocks[1:], aftershocks[0])
    report = run_json("compare", path)
    assert (report["only_mainshocks"], counts(report)) == (True, [19, 1, 1])
    assert report["dependence"]["dependent_only_in_catalog"] == 1
    assert "an aftershock of" in report["largest"]["missing"][0]["why"]
    assert counts(run_json("compare", path, "--no-declustered")) == [20, 0, 20]
    full = run_json("compare", write(*mainshocks[:15], *aftershocks[:15]))
    assert (full["only_mainshocks"], counts(full)) == (False, [30, 0, 10])
    marked = [*(f"{row}," for row in mainshocks), *(f"{row},aftershock" for row in aftershocks)]
    path = write(*marked, header=f"{HEADER},dependence")
    assert counts(run_json("compare", path, "--shocks", "dependent")) == [20, 0, 0]


def test_a_files_own_marks_of_dependence_are_compared(published, write, run_json):
    path = write(f"{THEIRS[0]},", f"{THEIRS[1]},aftershock", header=f"{HEADER},dependence")
    report = run_json("compare", path, "--until-year", 2002, "--min-mw", 5, "--max-mw", 7)
    assert list(report["dependence"].values()) == [1, 0, 0, 1]
    assert report["largest"]["dependence"][0]["file"]["id"] == "b"
    assert causes(run_json("compare", path, "--declustered")["extra"])["dependent"] == 1


def test_of_two_mw_columns_the_one_that_repeats_the_other_is_taken(published, write, run_json):
    header, rows = "time,lat,lon,Mw,Mw", ["2001-01-05T01:02,10,20,6.0,6.0"]
    report = run_json("compare", write(*rows, "2002-02-05T01:02,11,21,,5.5", header=header))
    assert (report["file"]["magnitudes"][0]["column"], report["mw"]["pairs"]) == ("5", 2)
    rivals = write(*rows, "2002-02-05T01:02,11,21,5.4,5.5", header=header)
    with pytest.raises(QuakebookError, match="--column Mw=4 or --column Mw=5"):
        run_json("compare", rivals)
    assert run_json("compare", rivals, "--column", "Mw=4")["mw"]["largest"] == 0.1


def test_a_magnitude_without_a_type_is_not_taken_for_an_mw(published, write, run_json):
    path = write("2001-01-05T01:02,10,20,6.0", header="time,lat,lon,mag")
    report = run_json("compare", path)
    assert report["mw"] is None
    assert "--magnitude-type Mw" in report["notes"][0]
    assert run_json("compare", path, "--magnitude-type", "Mw")["mw"]["pairs"] == 1
    with pytest.raises(QuakebookError, match="no magnitude of the type Ms"):
        run_json("compare", path, "--magnitude", "ms")


def test_a_moment_becomes_an_mw_as_the_policy_defines_it(db, tmp_path, write, run_json):
    header, row = "time,lat,lon,M0_dyne_cm", "2001-01-05T01:02,10,20,1.122e25"
    import_rows(tmp_path, "A", header, row)
    path = write(row, header=header)
    assert run_json("compare", path)["mw"]["largest"] == 0
    # 2/3 log(1.122e25) - 10.7
    assert read_events(FileRequest(path=path, moment_constant=16.05)).events[0].mw == 6.0


def test_a_file_in_local_time_is_noticed(published, write, run_json):
    path = write(*(row.replace("T01:02", "T06:32") for row in THEIRS[:4]))
    assert "--time-zone +05:30" in run_json("compare", path)["notes"][0]
    assert counts(run_json("compare", path, "--time-zone", "+05:30"))[0] == 3


def test_bad_records_stop_it_unless_they_are_skipped(published, write, run_json):
    path = write(*THEIRS, "g,2005-06-35T01:02,12,22,5,4.4,mb")
    with pytest.raises(QuakebookError, match=r"1 bad record\.\n  line 8"):
        run_json("compare", path)
    assert counts(run_json("compare", path, "--skip-bad")) == [4, 2, 4]


def test_the_page_asks_its_question_and_then_shows_the_result(published, client_as):
    assert client_as("viewer").get("/admin/catalog/compare/").status_code == 403
    client = client_as("curator")
    text = "time,lat,lon,Mw,Mw\n2001-01-05T01:02,10,20,6.0,6.2\n2002-02-05T01:02,11,21,5.4,5.5\n"
    file = SimpleUploadedFile("<old>.csv", text.encode())
    address = client.post("/admin/catalog/compare/", {"file": file, "until_year": 2001}).url
    run_jobs(only_previews=True)
    assert '<select id="column-Mw"' in client.get(address).text
    again = f"/admin/catalog/compare/{Job.objects.get().pk}/"
    address = client.post(again, {"column-Mw": "5", "until_year": 2001}).url
    run_jobs(only_previews=True)
    page = client.get(address).text
    assert "&lt;old&gt;.csv: 1 event in common, 0 missing and 0 extra" in page
    assert "The largest differences in Mw" in page
    downloads = f"/admin/catalog/compare/{Job.objects.first().pk}/"
    assert client.get(f"{downloads}report.json").json()["mw"]["mean"] == -0.2
    assert len(client.get(f"{downloads}pairs.csv").text.splitlines()) == 2
