import hashlib
import json
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import yaml
from django.db import transaction

from catalog.errors import QuakebookError
from catalog.models import (
    Action,
    CodaReading,
    IntensityPoint,
    IntensitySet,
    OriginEstimate,
    Region,
    Release,
    Source,
)
from catalog.queries.lookup.earthquake_lookup import find_earthquake
from catalog.queries.policies import active_policy
from catalog.releases.recipe import catalog_recipe
from catalog.releases.storage import folder_of
from catalog.releases.verification import faults_in
from catalog.rules.policy.schema import preset_document
from catalog.services.actions import acting
from catalog.services.curation.undo import revert

TOP = Path(__file__).parents[2]
HEADER = "id,time,latitude,longitude,depth,magnitude,magnitude_type"
A1 = "a1,2020-03-01T10:15:02,44.10,11.20,9,5.4,Mw"
A2 = "a2,2020-07-19T22:03:10,42.50,13.10,110,5.0,Mw"
A3 = "a3,2021-06-11T08:12:55,46.30,13.20,7,4.5,Mw"
B1 = "b1,2020-03-01T10:15:42,44.05,11.31,12,5.6,Mw"  # 40 s after a1
FELT = (TOP / "docs/guides/files/felt.csv").read_text()
CODA = ("event_id,station,lapse_time_s,amplitude_cm", "a1,AAA,300,0.1", "a2,BBB,300,0.2")


def policy(window_s):
    window = {
        "time_s": window_s,
        "distance_km": 100,
        "review_time_s": 60,
        "review_distance_km": 100,
    }
    return {
        "name": "ours",
        "matching": {"eras": [window]},
        "origin": [{"sources": ["A"]}, {}],
        "depth": [{"sources": ["A"]}, {}],
        "magnitude": {
            "conversions": [{"when": {}}],
            "steps": [{"name": "any", "order": [{"sources": ["B"]}, {}]}],
        },
    }


def box(code, west, east, **properties):
    ring = [[west, 40], [east, 40], [east, 50], [west, 50], [west, 40]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return json.dumps(
        {"type": "Feature", "properties": {"code": code, **properties}, "geometry": geometry}
    )


@pytest.fixture
def recipe(work):
    work.write("a.csv", HEADER, A1, A2, A3)
    work.write("b.csv", HEADER, B1)
    work.write("west.geojson", box("W", 10, 12))
    return {
        "name": "first",
        "sources": {"A": {"file": "a.csv", "citation": "Ours (2021)"}, "B": {"file": "b.csv"}},
        "regions": ["west.geojson"],
        "policy": policy(50),
        "outputs": {"exports": [{"file": "large.csv", "min_mw": 5.5}]},
    }


@contextmanager
def then_forgotten():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def records(work):
    return [row["source_records"] for row in work.rows()]


def test_what_would_have_no_effect_or_lose_earthquakes_is_named_at_every_build(work, recipe):
    work.write("all.geojson", box("ALL", 5, 20))
    recipe["regions"].append("all.geojson")
    recipe["policy"]["origin"][:0] = [{"regions": ["w", "west"]}]
    recipe["policy"]["declustering"] = {"reasenberg": {"max_days": 30}}
    recipe["outputs"]["exports"] = [
        {"file": "none.csv", "min_mw": 9},
        {"file": "outer.csv", "region": "ALL"},
        {"file": "main.csv", "shocks": "independent"},
        "table.xlsx",
    ]
    for _ in range(2):
        said = work.build(recipe)
        assert "No region has the code west, so" in said.err
        assert "gardner-knopoff does not use declustering.reasenberg." in said.err
        assert "No earthquake matches" in said.out
        assert "leaves out 1 earthquake inside the outline of ALL" in said.out
        assert "No earthquake is marked as a dependent shock" in said.out
        assert "The ending .xlsx names no format" in said.out
        assert said.out.count("WARNING") == 4


def test_a_zone_and_the_rule_that_names_it_come_and_go_together(work, recipe):
    zone = {"regions": ["mines"], "reason": "mining"}
    zoned = recipe | {"policy": policy(50) | {"inclusion": {"exclusion_zones": [zone]}}}
    with pytest.raises(QuakebookError, match="names mines, but no region has"):
        work.build(zoned)
    work.build(recipe)
    work.write("mines.geojson", box("PIT", 13, 14))
    work.build(zoned | {"regions": ["west.geojson", "mines.geojson"]})
    assert records(work) == ["A:a1;B:b1"]
    with pytest.raises(QuakebookError, match="names mines, but no region has"):
        work.build(zoned)
    work.build(recipe)
    assert records(work) == ["A:a1;B:b1", "A:a2", "A:a3"]


def test_a_second_build_does_nothing_and_a_change_redoes_only_its_part(work, recipe):
    work.build(recipe)
    assert records(work) == ["A:a1;B:b1", "A:a2", "A:a3"]
    assert Source.objects.get(code="A").citation == "Ours (2021)"
    output = work.folder / "out/large.csv"
    assert len(output.read_text().splitlines()) == 2
    actions, written = Action.objects.count(), output.stat().st_mtime_ns

    (work.folder / "a.csv").rename(work.folder / "moved.csv")
    recipe["sources"]["A"]["file"] = "moved.csv"
    said = work.build(recipe)
    assert (said.out.count("unchanged"), said.err) == (5, "")
    assert (Action.objects.count(), output.stat().st_mtime_ns) == (actions, written)

    work.write("b.csv", HEADER, B1.replace("5.6", "5.9"))
    said = work.build(recipe).out
    assert "A: unchanged" in said
    assert "B: read b.csv (table): 1 revised" in said
    assert ",5.9" in output.read_text()


def test_steps_give_the_same_catalog_as_one_build(work, recipe):
    work.write("late.csv", HEADER, A2.replace("110", "11"))
    work.write("old.csv", HEADER, A1.replace("5.4", "5.1"), "a9,1999-01-01T01:01:01,41,11,5,4,Mw")
    work.write("east.geojson", box("E", 12, 14))
    work.write("felt.csv", FELT)
    work.write("coda.csv", *CODA)
    work.write("coda2.csv", *CODA[:2])
    recipe["sources"]["A"] = {"files": ["a.csv", "late.csv"]}
    recipe["sources"]["C"] = {"file": "coda2.csv", "holds": "coda"}
    with then_forgotten():
        work.build(recipe)
        at_once = work.rows()
    assert [row["depth_km"] for row in at_once] == ["9", "11", "7"]

    zoned = {"file": "b.csv", "time_zone": "+09:00", "columns": {"depth": ""}}
    felt = {"file": "felt.csv", "holds": "intensities", "earthquake": "A:a1"}
    work.build(recipe | {"sources": {"B": zoned, "A": {"files": ["a.csv", "old.csv"]}}})
    work.build(
        recipe
        | {
            "sources": {
                "A": {"files": ["a.csv"]},
                "B": {"file": "b.csv"},
                "C": {"files": [{"file": "coda.csv", "holds": "coda"}, felt]},
            },
            "regions": [{"file": "west.geojson", "crust": "active"}, "east.geojson"],
            "policy": policy(10),
        }
    )
    assert "B:b1" in records(work)
    said = work.build(recipe).out
    assert "Matched all records again, under the new rules: 1 moved" in said
    assert "A: read late.csv" in said
    assert "A: read a.csv" not in said
    assert list(CodaReading.objects.filter(withdrawn=False).values_list("station")) == [("AAA",)]
    assert not IntensityPoint.objects.filter(withdrawn=False).exists()
    assert list(Region.objects.values_list("code", "crust")) == [("W", "stable")]
    assert work.rows() == at_once


def test_a_source_that_leaves_comes_back_with_its_corrections(work, recipe):
    work.build(recipe)
    with acting("a curator", "A misprint"):
        OriginEstimate.objects.filter(record__record_id="a2").update(depth_km=11)
    number = find_earthquake("A:a2").pk
    without = recipe | {"sources": {"B": {"file": "b.csv"}}}
    with pytest.raises(QuakebookError, match="built from the recipe first"):
        work.build(without | {"name": "second"})

    assert "A: withdrew 3 records, since it has left the recipe" in work.build(without).err
    assert [row["depth_km"] for row in work.rows()] == ["12"]
    assert "withdrew" not in work.build(without).out
    assert list(yaml.safe_load(catalog_recipe().text)["sources"]) == ["B"]
    work.build(recipe)
    assert [row["depth_km"] for row in work.rows()] == ["9", "11", "7"]
    assert find_earthquake("A:a2").pk == number


def test_changes_outside_the_recipe_are_kept_until_the_recipe_changes_too(work, recipe):
    work.build(recipe)
    work.write("more.csv", HEADER, "b2,2022-01-01T01:01:01,41,11,5,4,Mw")
    work.run("import_catalog", work.folder / "more.csv", "--source", "B")
    work.run("policy", "use", "ceus")
    with acting("a curator"):
        Source.objects.filter(code="A").update(citation="Theirs")
        Region.objects.update(crust="active")

    def kept():
        return (
            active_policy().name,
            Source.objects.get(code="A").citation,
            Region.objects.get().crust,
            "B:b2" in records(work),
        )

    assert work.build(recipe).err.count("That is kept") == 4
    recipe["policy"] = policy(45)
    with pytest.raises(QuakebookError, match=r"policy ceus v1 was activated outside the recipe"):
        work.build(recipe)
    work.build(recipe, "--prefer", "catalog")
    assert work.build(recipe).err.count("That is kept") == 4
    assert kept() == ("ceus", "Theirs", "active", True)
    assert work.build(recipe, "--prefer", "recipe").err.count("The recipe replaces that") == 4
    assert kept() == ("ours", "Ours (2021)", "stable", False)


def test_an_import_that_a_curator_undid_stays_undone(work, recipe):
    work.build(recipe)
    revert(action=Source.objects.get(code="B").imports.get().action, actor="a curator")
    assert "Files of B were imported or undone outside" in work.build(recipe).err
    assert work.rows()[0]["mw"] == "5.4"
    work.build(recipe, "--prefer", "recipe")
    assert work.rows()[0]["mw"] == "5.6"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"sources": {"A": {"file": "b.csv"}, "B": {"file": "bad.csv"}}},
            r"sources.B: bad.csv has 1 bad",
        ),
        (
            {"outputs": {"exports": ["large.csv", {"file": "x.csv", "region": "Z"}]}},
            r"exports\[2\]",
        ),
        ({"outputs": {"exports": ["large.csv", "taken"], "release": {"name": "1"}}}, "is a folder"),
    ],
)
def test_a_failed_build_or_a_dry_run_changes_nothing(work, recipe, change, message):
    work.build(recipe)
    work.write("bad.csv", HEADER, B1, A2.replace("42.50", "142.50"))
    (work.folder / "out/taken").mkdir()

    def everything():
        files = {path: path.is_file() and path.read_bytes() for path in work.folder.glob("out/*")}
        return work.rows(), Action.objects.count(), Release.objects.count(), files

    before = everything()
    recipe["policy"] = policy(10)
    assert "large.csv: would be written" in work.build(recipe, "--dry-run").out
    with pytest.raises(QuakebookError, match=message):
        work.build(recipe | change)
    assert everything() == before


def test_the_zones_of_statistics_are_found_like_any_file(work, recipe):
    work.write("east.geojson", box("E", 12, 14))
    folders = [{"folder": "east", "zones": "east.geojson"}, {"folder": "own", "zones": True}]
    work.build(recipe | {"outputs": {"statistics": folders}})
    for folder, start in (("east", "E,"), ("own", "W,")):
        (table,) = (work.folder / "out" / folder).glob("*.csv")
        assert table.read_text().splitlines()[1].startswith(start)


def test_a_region_that_only_lacks_its_group_is_no_conflict(work, recipe):
    work.run("import_regions", work.folder / "west.geojson")
    Region.objects.update(group="")
    assert work.build(recipe).err == ""
    assert Region.objects.get().group == "west"


def test_an_output_never_overwrites_an_input(work, recipe):
    with pytest.raises(QuakebookError, match="would overwrite"):
        work.build(recipe | {"outputs": {"exports": ["a.csv"]}}, "--output", work.folder)


def test_a_catalog_made_by_hand_writes_the_recipe_that_rebuilds_it(work, recipe):
    folder, written = work.folder, work.folder / "own/ours.yaml"
    written.parent.mkdir()
    work.write("felt.csv", FELT)
    work.write("coda.csv", *CODA)
    work.write("late.csv", HEADER, A2.replace("110", "11"), A3.replace("46.30", "146.30"))
    work.write("ours.yaml", preset_document("ceus").replace("name: ceus", "name: ours"))
    with then_forgotten():
        work.run("policy", "use", folder / "ours.yaml")
        work.run("import_regions", folder / "west.geojson", "--crust", "active")
        work.run("import_catalog", folder / "a.csv", "--source=A", "--time-zone=+01:00")
        work.run("import_catalog", folder / "late.csv", "--source=A", "--skip-bad")
        work.run("import_intensities", folder / "felt.csv", "--source=F", "--earthquake=A:a1")
        work.run("import_coda", folder / "coda.csv", "--source=F")
        by_hand = work.rows()
        with acting("a curator"):
            OriginEstimate.objects.filter(record__record_id="a3").update(depth_km=8)
        said = work.run("write_recipe", "--output", written).err
        assert "Not in the recipe: Curators have edited origin" in said
        actions = Action.objects.count()
        assert work.run("build", written, "--data", folder).err == ""
        assert Action.objects.count() == actions
    work.run("build", written, "--data", folder)
    assert work.rows() == by_hand
    assert active_policy().document == (folder / "ours.yaml").read_text().strip() + "\n"


def test_a_release_records_a_recipe_that_gives_its_files_again(work, recipe):
    recipe["outputs"] |= {"release": {"name": "1"}, "statistics": [{"folder": "rates"}]}
    recipe["sources"] = dict(reversed(recipe["sources"].items()))
    with then_forgotten():
        work.build(recipe)
        release, rows = Release.objects.get(), work.rows()
        assert list(faults_in(release)) == []
        assert "b-value" in (work.folder / "out/rates/summary.txt").read_text()
        assert work.build(recipe).err == ""
        said = work.build(recipe | {"policy": policy(10), "outputs": {"release": {"name": "1"}}})
        assert "has changed since the release 1" in said.err
        assert "large.csv" in said.err  # which is now out of date
    recorded = folder_of(release) / "recipe.yaml"
    a_sum = hashlib.sha256((work.folder / "a.csv").read_bytes()).hexdigest()
    sources = yaml.safe_load(recorded.read_text())["sources"]
    assert (list(sources), sources["A"]["sha256"]) == (["B", "A"], a_sum)
    work.run("build", recorded, "--data", work.folder)
    assert work.rows() == rows


@pytest.fixture
def site(tmp_path, monkeypatch):
    """Serves the test's folder on this machine, and its events.xml as an FDSN service."""
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            if "offset=" in self.path and "offset=1&" not in self.path + "&":
                self.send_response(204)
                self.end_headers()
                return
            self.path = "/events.xml" if "fdsnws" in self.path else self.path
            super().do_GET()

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_addresses_are_fetched_again_unless_they_are_pinned(work, recipe, site):
    address, asked = site
    work.write("events.xml", (TOP / "tests/formats/samples/events.xml").read_text())
    b_sum = hashlib.sha256((work.folder / "b.csv").read_bytes()).hexdigest()
    recipe["sources"] = {
        "A": {"url": f"{address}/a.csv"},
        "B": {"url": f"{address}/b.csv", "sha256": b_sum},
        "Q": {"url": f"{address}/fdsnws/event/1/query?starttime=1900-01-01"},
    }
    assert "(quakeml)" in work.build(recipe).out
    work.write("a.csv", HEADER, A1, A2)
    said = work.build(recipe).out
    assert ("A: withdrew 1 record" in said, "Q: unchanged" in said) == (True, True)
    assert (asked.count("/a.csv"), asked.count("/b.csv")) == (2, 1)
    recipe["sources"]["A"]["url"] += ".gone"
    with pytest.raises(QuakebookError, match=r"line \d+, sources.A.url: .*404"):
        work.build(recipe)


def test_the_readmes_recipe_builds(work):
    recipe = TOP / "docs/recipes/practice.yaml"
    assert recipe.read_text() in (TOP / "README.md").read_text("utf-8")
    work.run("build", recipe, "--data", TOP / "docs/guides/files")
    # Four of the network's and two of the bulletin's, of which one pair is joined.
    assert len((work.folder / "home/outputs/catalog.csv").read_text().splitlines()) == 1 + 5


def test_felt_reports_join_a_catalog_that_is_added_later(work, recipe):
    header, *points = FELT.splitlines()[1:]
    event = "e1,2020-03-01T10:15:00,44.1,11.2"
    columns = "event_id,origin_time,epicenter_latitude,epicenter_longitude"
    work.write("felt.csv", f"{columns},{header}", *(f"{event},{each}" for each in points))
    felt = {"F": {"file": "felt.csv", "holds": "intensities"}}
    whole = {"sources": felt | recipe["sources"]}
    with then_forgotten():
        work.build(whole)
        at_once = work.rows()
    work.build({"sources": felt})
    work.build(whole)
    assert work.rows() == at_once
    assert IntensitySet.objects.get().earthquake == find_earthquake("A:a1")


def test_an_output_of_mainshocks_is_refused_if_nothing_declusters(work, recipe):
    recipe["outputs"] = {"exports": [{"file": "main.csv", "shocks": "independent"}]}
    with pytest.raises(
        QuakebookError, match=r"outputs.exports\[1\].shocks: the policy has no declus"
    ):
        work.build(recipe)
    recipe["policy"] = policy(60) | {"declustering": {"method": "gardner-knopoff"}}
    assert "main.csv: written" in work.build(recipe).out


def test_a_build_counts_the_records_that_found_no_earthquake(work, recipe):
    by_source = [{"sources": ["A"], "values_only": True}]
    recipe["policy"] = policy(60)
    recipe["policy"]["matching"]["by_source"] = by_source
    said = work.build(recipe).out
    assert "Catalog: 1 earthquake; excluded: none." in said
    assert "2 records of sources that only supply values (A 2)" in said
