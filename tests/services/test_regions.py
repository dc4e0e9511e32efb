import json
import random
import subprocess
import zipfile
from itertools import pairwise

import pytest
import yaml
from django.contrib.gis.geos import MultiPolygon, Polygon

from catalog.database import execute, fetch
from catalog.errors import QuakebookError
from catalog.models import Action, Earthquake, OriginEstimate, QueuedEarthquake, Region, Relocation
from catalog.queries.evidence import load_evidence
from catalog.queries.lookup.earthquake_lookup import find_earthquake
from catalog.queries.places.sites import sites_of
from catalog.queries.policies import active_policy
from catalog.rules.policy.schema import preset_document
from catalog.services.curation.undo import revert
from catalog.services.importing.intensities import import_intensities
from catalog.services.importing.regions import import_regions
from catalog.services.policies import use_policy
from catalog.services.solving.solutions import finish_queue, queue_everything
from tests.support import POINT_HEADER, SOLVED, ring_of_points

KM_PER_DEGREE = 111.3195  # along the equator of WGS 84


def box(west, south, east, north, **properties):
    return polygon(
        [[west, south], [east, south], [east, north], [west, north], [west, south]], **properties
    )


def polygon(ring, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }


@pytest.fixture
def regions(db, tmp_path):
    def load(*features, **options):
        path = tmp_path / "regions.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        return import_regions(path=path, actor="ana", **options)

    return load


def distance_at(longitude, latitude=0):
    return sites_of([(latitude, longitude)])[0][0].boundary_distance_km


def test_a_border_between_zones_is_not_the_stable_regions_boundary(regions):
    regions(box(0, -20, 5, 20, code="W", zone="CRAT"), box(5.001, -20, 10, 20, code="E", zone="EM"))
    for longitude, degrees in ((4.9, 4.9), (5.0005, 4.9995), (9.9, 0.1), (10.3, -0.3), (-2, -2)):
        assert distance_at(longitude) == pytest.approx(degrees * KM_PER_DEGREE, abs=0.05)


@pytest.mark.parametrize("east", [-170, 190])
def test_a_region_across_180_degrees_has_no_boundary_there(regions, east):
    assert "crosses 180" in regions(box(170, -20, east, 20, code="PA")).notes[0]
    assert [distance_at(x) for x in (179.9, -179.9, -169)] == pytest.approx(
        [9.9 * KM_PER_DEGREE] * 2 + [-KM_PER_DEGREE], abs=0.05
    )


def test_a_region_that_ends_at_180_degrees_has_one_there(regions):
    regions(box(170, -20, 180, 20))
    assert distance_at(-179) == pytest.approx(-KM_PER_DEGREE, abs=0.05)


def test_a_ring_round_a_pole_holds_the_pole(regions):
    regions(polygon([[x, -80] for x in (0, 90, 179, -90, 0)]))
    assert distance_at(33, -90) == pytest.approx(1116.8, abs=0.5)  # the meridian's last 10 degrees


def test_active_crust_cuts_a_hole_in_stable_crust(regions):
    regions(box(0, -20, 40, 20, code="AF"), box(19, -5, 21, 5, code="rift", crust="active"))
    assert distance_at(20) == pytest.approx(-KM_PER_DEGREE, abs=0.05)


def test_invalid_geometry_is_repaired_and_said_so(regions):
    report = regions(polygon([[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]))
    assert "Self-intersection" in report.notes[0]
    assert Region.objects.get().area.area == pytest.approx(2)


@pytest.mark.parametrize(
    ("feature", "message"),
    [
        (box(0, 100, 5, 120), "swapped"),
        (box(0, 0, 5, 5, crust="granite"), "granite"),
        (box(0, 0, 5, 5, relation="nobody"), "no intensity relation"),
        (polygon([[0, 0], ["x", 1]]), "not a usable polygon"),
        ({"type": "Feature", "geometry": {"type": "Point", "coordinates": [0, 0]}}, "no polygons"),
    ],
)
def test_a_bad_file_gets_a_clear_message(regions, feature, message):
    with pytest.raises(QuakebookError, match=message):
        regions(feature)
    assert not Region.objects.exists()


@pytest.mark.parametrize("name", ["zones.shp", "zones.gpkg", "zones.zip"])
def test_projected_shapefiles_and_geopackages_read_like_geojson(regions, tmp_path, name):
    regions(box(10, 40, 12, 44, code="EU"), dry_run=True)
    written = tmp_path / name.replace(".zip", ".shp")
    subprocess.run(
        ["ogr2ogr", "-t_srs", "EPSG:3857", written, tmp_path / "regions.geojson"], check=True
    )
    with zipfile.ZipFile(tmp_path / "zones.zip", "w") as archive:
        for part in tmp_path.glob("zones.[sdp]*"):
            archive.write(part, part.name)
    import_regions(path=tmp_path / name, actor="ana")
    assert Region.objects.get(code="EU").area.extent == pytest.approx((10, 40, 12, 44))


def test_editing_a_polygon_or_an_epicenter_reclassifies(load, regions, solved):
    own_regions_only = preset_document("wheeler-2014").replace("bundled_crust: true", "")
    use_policy(document=own_regions_only, actor="ana")
    load("A", "1,1950-03-04T00:00:00,0,11,5,6.5,Mw")
    assert solved("A:1").exclusion_reason == ""
    regions(box(0, -20, 10, 20, code="AF", zone="CRAT"))
    assert (solved("A:1").crust_type, solved("A:1").exclusion_reason) == ("ACR", "active-crust")
    Region.objects.update(area=MultiPolygon(Polygon.from_bbox((0, -20, 11.2, 20)), srid=4326))
    assert (solved("A:1").crust_type, solved("A:1").mmax_zone, str(find_earthquake("A:1"))) == (
        "TI",
        "CRAT",
        "AF-1950-0304",
    )
    revert(action=Action.objects.latest("id"), actor="ben")
    OriginEstimate.objects.update(longitude=10.2)
    assert (solved("A:1").crust_type, solved("A:1").exclusion_reason) == ("TO", "")
    Earthquake.objects.update(given_crust_type="ACR", override_reason="Rifting")
    assert solved("A:1").exclusion_reason == "active-crust"


def test_bundled_polygons_give_the_crust_type_only_if_the_policy_asks(load, regions, solved):
    def crust_types():
        names = ("inside", "belt", "canada", "meckering", "pacific", "tokyo")
        return [solved(f"A:{name}").crust_type for name in names]

    wheeler = preset_document("wheeler-2014")
    use_policy(document=wheeler.replace("bundled_crust: true", ""), actor="ana")
    load(
        "A",
        "inside,1950-03-04T00:00:00,39.9,-90,5,6.5,Mw",
        "belt,1951-03-04T00:00:00,40.2,-90,5,6.5,Mw",
        "canada,1952-03-04T00:00:00,50,-90,5,6.5,Mw",
        "meckering,1968-10-14T00:00:00,-31.6,117,5,6.5,Mw",
        "pacific,1953-03-04T00:00:00,35,-150,5,6.5,Mw",
        "tokyo,1954-03-04T00:00:00,35.7,139.7,5,6.5,Mw",
    )
    assert (crust_types(), solved("A:tokyo").exclusion_reason) == ([""] * 6, "")
    regions(box(-100, 30, -80, 40, code="US"))
    assert crust_types() == ["TI", "TO", "ACR", "ACR", "ACR", "ACR"]
    use_policy(document=wheeler, actor="ana")
    assert crust_types() == ["TI", "TO", "SCR", "SCR", "ACR", "ACR"]
    regions(box(110, -35, 120, -30, code="WA", crust="active"))
    assert solved("A:meckering").exclusion_reason == "active-crust"
    Region.objects.filter(code="US").delete()
    assert solved("A:meckering").exclusion_note == "in a region that is marked active"


def test_regions_and_then_a_curator_decide_the_setting(load, regions):
    def site(name):
        pk = find_earthquake(name).pk
        return load_evidence([pk], active_policy().rules)[pk].site

    def settings():
        return [site(f"A:{name}").tectonic_setting for name in ("madrid", "tohoku", "aquila")]

    load(
        "A",
        "madrid,1950-03-04T00:00:00,36.6,-89.6,5,6.5,Mw",
        "tohoku,1951-03-04T00:00:00,38.3,142.4,5,6.5,Mw",
        "aquila,1952-03-04T00:00:00,42.3,13.4,5,6.5,Mw",
    )
    assert (site("A:madrid").on_land, site("A:tohoku").on_land) == (True, False)
    assert settings() == ["stable", "subduction", "active"]
    regions(box(-170, 30, 0, 50, code="W", crust="active"), box(10, 40, 20, 45, code="IT"))
    regions(box(130, 30, 150, 50, code="JP", crust="active"))
    assert settings() == ["active", "subduction", "stable"]
    Earthquake.objects.update(given_crust_type="TO", override_reason="A rift")
    assert settings() == ["active", "subduction", "active"]
    Earthquake.objects.update(given_crust_type="TI")
    assert settings() == ["stable"] * 3


def test_a_region_selects_the_intensity_relation(load, load_table, regions, solved):
    load("A", "1,1950-03-04T00:00:00,0,5,5,6.5,Mw")
    load_table("F", POINT_HEADER, *ring_of_points(0, 5, 6.5, "A:1"), service=import_intensities)
    regions(box(0, -20, 10, 20, code="IN", relation="szeliga-2010-craton"))
    assert solved("A:1").region == "IN"
    assert Relocation.objects.values_list("relation", "relation_chosen_by").get() == (
        "szeliga-2010-craton",
        "the region",
    )


def test_the_usgs_zones_place_new_madrid_and_san_francisco(db, reference_data):
    import_regions(path=reference_data / "regions" / "ceus_mmax_zones_2014.geojson", actor="ana")
    (new_madrid, _), (san_francisco, _) = sites_of([(36.5, -89.6), (37.8, -122.4)])
    assert (new_madrid.mmax_zone, san_francisco.mmax_zone) == ("Extended Margin", "")
    assert new_madrid.boundary_distance_km > 500 > -500 > san_francisco.boundary_distance_km


def test_the_invalid_strec_polygon_imports(db, reference_data):
    report = import_regions(path=reference_data / "regions" / "strec_stable.geojson", actor="ana")
    assert any("repaired" in note for note in report.notes)
    assert distance_at(134, -25) > 0 > distance_at(138, 36)  # central Australia, and Japan


def queued():
    return set(QueuedEarthquake.objects.values_list("earthquake__records__record_id", flat=True))


def test_a_region_around_italy_queues_no_earthquake_in_the_kurils(regions, load):
    places = {"Rome": "41.9,12.5", "Belt": "41.5,15.3", "Kurils": "46,152", "Chile": "-36,-73"}
    load("A", *(f"{name},2001-01-01,{place},,6,Mw" for name, place in places.items()))
    regions(box(8, 38, 15, 46, code="IT"))
    assert queued() == {"Rome", "Belt"}  # 25 km outside the new edge of stable crust
    finish_queue()
    Region.objects.update(crust="active")
    assert queued() == {"Rome", "Belt"}
    finish_queue()
    Region.objects.all().delete()
    assert queued() == {"Rome"}


@pytest.mark.parametrize(
    "more",
    [
        {
            "transition_km": 400,
            "origin": [{"sources": ["B"], "regions": ["A"]}, {"sources": ["A"]}],
        },
        {"bundled_crust": False},
        {"inclusion": {"study_area": {"regions": ["a"], "buffer_km": 900}}},
    ],
    ids=lambda more: next(iter(more)),
)
def test_after_any_change_of_regions_the_catalog_equals_a_full_recomputation(
    load, load_table, more
):
    execute("TRUNCATE catalog_boundarypiece")  # searching earlier tests' dead rows is slow
    chance = random.Random(len(str(more)))
    Region.objects.create(code="A", area=MultiPolygon(Polygon.from_bbox((0, 30, 5, 35)), srid=4326))
    use_policy(document=yaml.dump(yaml.safe_load(preset_document("global")) | more), actor="ana")
    places = [(chance.uniform(25, 65), chance.uniform(-20, 50)) for _ in range(80)]
    for code, shift in (("A", 0), ("B", 0.4)):
        rows = (f"{n},{1700 + n}-01-01,{y + shift},{x},,6,Mw" for n, (y, x) in enumerate(places))
        load(code, *rows, "far,2001-01-01,-30,-120,,6,Mw")
    points = ring_of_points(45, 15, 6.0, "A:0", count=8)
    load_table("F", POINT_HEADER, *points, service=import_intensities)

    def state():
        finish_queue()
        return fetch(SOLVED), list(Relocation.objects.values_list("relation", "mw"))

    states = []
    for step, code in enumerate("BCABCB"):
        west, south = (12, 42) if step == 0 else (chance.uniform(-15, 35), chance.uniform(28, 55))
        area = Polygon.from_bbox((west, south, west + chance.uniform(6, 12), south + 7))
        values = {
            "area": MultiPolygon(area, srid=4326),
            "crust": chance.choice(["stable", "stable", "active", ""]),
            "mmax_zone": chance.choice(["", "CRAT"]),
            "intensity_relation": "bakun-2006" if step == 0 else "",
        }
        if step >= 4:
            Region.objects.filter(code=code).delete()
        else:
            Region.objects.update_or_create(code=code, defaults=values)
        states.append(state())
        queue_everything()
        assert state() == states[-1]
    assert all(before != after for before, after in pairwise(states))
