import pytest
from django.contrib.gis.geos import MultiPolygon, Polygon

from catalog.errors import QuakebookError
from catalog.formats.io.options import ReadOptions
from catalog.models import Action, IntensityPoint, IntensitySet, OriginEstimate, Region, Relocation
from catalog.queries.analysis.training_events import training_events
from catalog.queries.explanations import explain
from catalog.queries.lookup.earthquake_lookup import find_earthquake
from catalog.queries.relations import relation_named
from catalog.queries.selection import Selection
from catalog.services.curation.decisions import exclude, prefer
from catalog.services.curation.intensity_edits import Proposal, save_proposal, try_out
from catalog.services.curation.typed_points import NewPoint
from catalog.services.curation.undo import revert
from catalog.services.importing import intensities
from catalog.services.importing.intensities import import_intensities
from catalog.services.importing.runs import ImportRequest
from catalog.services.relations import store_relation
from catalog.services.solving.solutions import finish_queue, queue_everything
from intensity import calibrate
from tests.support import POINT_HEADER, ring_of_points

POINTS = ring_of_points(40, 20, 6.0, "H:1")
DATED_HEADER = "event_id,date,epi_lat,epi_lon,place,lat,lon,mmi"


def dated(event_id, date, latitude):
    """Four rows under DATED_HEADER, whose places depend on the epicenter's whole degree."""
    start = f"{event_id},{date},{latitude},20"
    return [start + row for row in ring_of_points(round(latitude), 20, 6.0, count=4)]


def data_sets():
    """The number of points in use in each data set, and the year of its earthquake."""
    return [
        (each.points.filter(withdrawn=False).count(), each.earthquake.solution.year)
        for each in IntensitySet.objects.order_by("id")
    ]


@pytest.fixture
def load_points(load_table):
    return lambda *rows, **options: load_table(
        "FELT", DATED_HEADER, *rows, service=import_intensities, **options
    )


@pytest.fixture
def felt(load_table):
    load_table("H", "id,year,month,day", "1,1850,6,1")
    return lambda source, *rows, **options: load_table(
        source, POINT_HEADER, *rows, service=import_intensities, **options
    )


def test_points_locate_and_size_an_earthquake_that_has_nothing_else(felt, solved):
    felt("FELT", *POINTS, "H:1,Nowhere,,,V")
    solution = solved("H:1")
    assert (solution.latitude, solution.longitude, solution.mw) == pytest.approx(
        (40, 20, 6.0), abs=0.1
    )
    assert (solution.mw_basis, solution.sources) == ("Mw-intensities", ["FELT", "H"])
    assert Relocation.objects.values_list("method", "relation", "point_count").get() == (
        "bayesian",
        "allen-2012",
        24,
    )
    assert IntensityPoint.objects.count() == 25


def test_an_edit_relocates_and_unchanged_inputs_do_not(felt, solved):
    felt("FELT", *POINTS)
    before, first = solved("H:1").latitude, Relocation.objects.get().computed_at
    IntensityPoint.objects.update(place="Renamed")
    queue_everything()
    finish_queue()
    assert Relocation.objects.get().computed_at == first
    exclude(rows=IntensityPoint.objects.filter(latitude__lt=40), reason="error", actor="ana")
    assert solved("H:1").latitude != before


def test_too_few_points_give_a_reason_and_a_fixed_epicenter_gives_a_size(felt, solved):
    felt("FELT", *POINTS[:2])
    assert solved("H:1").queues == ["no-mw", "relocation"]
    assert "at least 3 different places" in Relocation.objects.get().problem
    IntensitySet.objects.update(latitude=40, longitude=20)
    assert (solved("H:1").mw, solved("H:1").latitude) == (pytest.approx(6.0, abs=0.3), None)


def test_only_the_preferred_data_set_competes(felt, solved):
    felt("FELT", *POINTS)
    felt("OTHER", *ring_of_points(42, 20, 6.0, "H:1", 15))
    assert round(solved("H:1").latitude) == 40
    prefer(data_set=IntensitySet.objects.get(source__code="OTHER"), actor="ana")
    assert round(solved("H:1").latitude) == 42
    assert len(explain(find_earthquake("H:1"))["sizes"]) == 1


def test_a_new_edition_revises_by_place_keeps_exclusions_and_can_be_undone(felt):
    felt("FELT", *POINTS)
    exclude(rows=IntensityPoint.objects.filter(place="Site 0"), reason="mislocated", actor="ana")
    counts = felt("FELT", "H:1,Site 0,40.1,20,vi-vii", *POINTS[2:], "H:1,New,40.3,20.1,F").counts
    assert [counts[name] for name in ("new", "revised", "unchanged", "withdrawn")] == [1, 1, 22, 1]
    site = IntensityPoint.objects.values_list("written", "mmi", "exclusion_reason")
    assert site.get(place="Site 0") == ("vi-vii", 6.5, "mislocated")
    revert(action=Action.objects.latest("id"), actor="ben")
    assert list(IntensityPoint.objects.filter(withdrawn=True).values_list("place", flat=True)) == [
        "New"
    ]


def test_an_unknown_earthquake_is_refused_unless_it_may_be_created(felt, solved):
    strangers = ring_of_points(10, 10, 6, "nobody")
    with pytest.raises(QuakebookError, match=r"24 bad records(.|\n)*--create"):
        felt("FELT", *POINTS, *strangers)
    assert not IntensityPoint.objects.exists()
    with pytest.raises(QuakebookError, match="holds 2 earthquakes"):
        felt("FELT", *POINTS, *strangers, earthquake="H:1")
    felt("FELT", *strangers, create=True)
    assert solved("FELT:nobody").exclusion_reason == "no-time"


@pytest.mark.parametrize("event_id", ["", "7"])
def test_a_data_set_that_held_two_earthquakes_is_divided_with_its_corrections(
    load_points, monkeypatch, event_id
):
    rows = dated(event_id, "1850-06-01", 40) + dated(event_id, "1870-06-01", 45)
    reader = intensities.read_intensities

    def undivided(*arguments):
        points = list(reader(*arguments))
        return [point._replace(event_id=event_id, event=points[0].event) for point in points]

    with monkeypatch.context() as patch:
        patch.setattr(intensities, "read_intensities", undivided)
        load_points(*rows)
    first = IntensitySet.objects.get()
    last = IntensityPoint.objects.filter(line=9)
    exclude(rows=last, reason="mislocated", actor="ana")
    last.update(latitude=45.5)

    report = load_points(*rows, again=True)
    assert (report.counts["unchanged"], data_sets()) == (8, [(4, 1850), (4, 1870)])
    assert any(f"Data set {first.pk} held the points of 2" in note for note in report.notes)
    point = last.get()
    assert (point.latitude, point.exclusion_reason) == (45.5, "mislocated")
    assert point.data_set != first
    revert(action=Action.objects.filter(kind=Action.Kind.IMPORT).latest("id"), actor="ben")
    assert first.points.count() == 8
    load_points(*rows, again=True)
    assert load_points(*rows, again=True).counts["unchanged"] == 8
    assert first.points.count() == 4


def test_an_id_that_a_later_file_uses_again_is_another_earthquake(load_points):
    load_points(*dated("1", "1850-06-01", 40))
    for _ in range(2):
        report = load_points(*dated("1", "1870-06-01", 45), again=True)
        assert data_sets() == [(4, 1850), (4, 1870)]
        assert any("kept apart" in note for note in report.notes)


@pytest.mark.parametrize(("event_id", "date"), [("", "1850-06-01"), ("1", "1851-06-01")])
def test_an_edition_that_corrects_the_origin_keeps_its_data_set(load_points, event_id, date):
    load_points(*dated(event_id, "1850-06-01", 40))
    assert load_points(*dated(event_id, date, 40.3)).counts["unchanged"] == 4
    assert data_sets() == [(4, int(date[:4]))]
    assert OriginEstimate.objects.get().latitude == 40.3


def test_dates_that_cannot_be_read_never_join_earthquakes(load_points):
    with pytest.raises(QuakebookError, match="--date-order"):
        load_points(*dated("", "03/04/1850", 40), *dated("", "05/06/1870", 40))
    with pytest.raises(QuakebookError, match="--date-order"):
        load_points(*dated("", "03/04/1850", 40))


def test_a_relation_is_calibrated_on_instrumental_earthquakes_alone(load, felt, solved):
    magnitudes = [5.0, 5.4, 5.8, 6.2, 6.5, 5.2]
    load("I", *(f"{n},200{n}-01-01T00:00:00,{n},20,15,{mw},Mw" for n, mw in enumerate(magnitudes)))
    felt(
        "FELT",
        *POINTS,
        *(row for n, mw in enumerate(magnitudes) for row in ring_of_points(n, 20, mw, f"I:{n}")),
    )
    events = training_events(Selection())
    assert [event.mw for event in events] == magnitudes
    store_relation(relation=calibrate(events, name="ours"), actor="ana")
    IntensitySet.objects.update(relation="ours")
    assert solved("H:1").mw == pytest.approx(6.0, abs=0.15)
    assert len(relation_named("ours").calibration.events) == 6
    with pytest.raises(QuakebookError, match="already"):
        store_relation(relation=relation_named("ours"), actor="ana")


@pytest.mark.parametrize(
    ("name", "choices", "reading"),
    [
        ("dyfi_cdi_zip.csv", {"earthquake": "H:1"}, {}),
        ("dyfi_geo_10km.geojson", {"earthquake": "H:1"}, {}),
        ("shakemap_stationlist.json", {"earthquake": "H:1"}, {}),
        ("beachport_1897.txt", {"earthquake": "H:1"}, {"zero_means": "not-felt"}),
        (
            "java_1867_no_header.txt",
            {"earthquake": "H:1"},
            {
                "columns": {"longitude": "1", "latitude": "2", "intensity": "3"},
                "zero_means": "not-felt",
            },
        ),
        ("sisfrance_1660_1980.txt", {"create": True}, {}),
    ],
)
def test_files_import_as_their_authors_saved_them(felt, reference_data, name, choices, reading):
    path = reference_data / "intensity" / "as_published" / name
    report = import_intensities(
        ImportRequest(path=path, source_code="S", actor="ana", options=ReadOptions(**reading)),
        **choices,
    )
    finish_queue()
    assert report.counts["new"] == IntensityPoint.objects.count() > 20
    assert not Relocation.objects.filter(mw=None).exists()


def test_an_mw_that_is_not_credible_goes_to_review_and_not_into_the_catalog(
    felt, solved, client_as
):
    felt(
        "FELT", *ring_of_points(40, 20, 6.0, "H:1", 10), "H:1,Far,48,20,VI", "H:1,Farther,52,20,VI"
    )
    IntensityPoint.objects.filter(place__startswith="Site").update(exclusion_reason="error")
    IntensitySet.objects.update(method="per-level", latitude=40, longitude=20)
    assert (solved("H:1").mw, solved("H:1").queues) == (None, ["no-mw", "relocation"])
    assert Relocation.objects.get().mw > 10
    plot = client_as("viewer").get(
        f"/admin/catalog/data-set/{IntensitySet.objects.get().pk}/attenuation.svg"
    )
    assert plot["Content-Type"] == "image/svg+xml"


def test_a_preferred_data_set_whose_import_is_undone_gives_way(felt, solved):
    felt("FELT", *POINTS)
    felt("OTHER", *ring_of_points(42, 20, 6.0, "H:1", 15))
    imported = Action.objects.latest("id")
    prefer(data_set=IntensitySet.objects.get(source__code="OTHER"), actor="ana")
    revert(action=imported, actor="ana")
    assert round(solved("H:1").latitude) == 40


def test_a_trial_takes_the_relation_of_the_region_that_its_strongest_point_is_in(load_points):
    area = MultiPolygon(Polygon.from_bbox((19.9, 40.5, 20.1, 40.7)))
    Region.objects.create(code="NORTH", area=area, intensity_relation="leonard-2015")
    load_points(*dated("1", "1850-01-02", 40))
    finish_queue()
    data_set = IntensitySet.objects.get()
    assert data_set.relocation.relation_chosen_by == "the policy"
    proposal = Proposal([], data_set.version, new_points=[NewPoint("Top", "40.6", "20", "IX")])
    trial, _ = try_out(data_set, proposal)
    save_proposal(data_set=data_set, proposal=proposal, reason="", note="", actor="ana")
    finish_queue()
    assert (trial.relation_chosen_by, trial.mw) == ("the region", Relocation.objects.get().mw)
