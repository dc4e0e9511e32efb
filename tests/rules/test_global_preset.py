"""What the preset `global` makes of old and regional sizes. Expected values are hand arithmetic."""

import pytest

from catalog.estimates import Origin, Size
from catalog.rules.evidence import Decision, PinnedChoice
from catalog.rules.explanation import explanation
from catalog.rules.places import Site
from catalog.rules.policy.schema import parse_policy, preset, preset_document
from catalog.rules.solving import solve
from catalog.times import PartialTime
from tests.rules.test_solving import GLOBAL, evidence_of, relocated


def earthquake(*sizes, year=1812, setting="subduction", on_land=True, depth_km=None):
    origin = ("X", Origin(PartialTime(year, 2, 7), 10.0, 20.0, depth_km))
    return evidence_of(*sizes, origin, site=Site(tectonic_setting=setting, on_land=on_land))


def solved(*sizes, policy=GLOBAL, **where):
    return solve(earthquake(*sizes, **where), policy)


def queues(*sizes, **where):
    return {concern.queue for concern in solved(*sizes, **where).concerns}


@pytest.mark.parametrize("old_kind", ["Mi", "Ms", "Mj", "ML"])
@pytest.mark.parametrize(
    "mw", [Size("Mw-converted", 7.5, agency="A study"), Size("Mw-converted", 7.5), Size("Mw", 7.5)]
)
def test_a_historical_mw_goes_before_an_older_scale(old_kind, mw):
    result = solved(("A", Size(old_kind, 6.9)), ("B", mw)).magnitude
    assert (result.mw, result.mw_sigma) == (7.5, 0.4)
    assert result.step != "measured moment"


def test_an_ms_beyond_its_range_does_not_come_back_as_a_lower_bound():
    sizes = [("A", Size("Mi", 8.8, preferred=True)), ("B", Size("Mw-converted", 7.3, agency="S"))]
    assert solved(*sizes).magnitude.mw == 7.3
    assert queues(*sizes) == {"mw"}


@pytest.mark.parametrize("kind", ["Mi", "Ms", "Mj"])
def test_a_magnitude_from_accounts_is_not_inflated_and_is_uncertain(kind):
    result = solved(("A", Size(kind, 8.0))).magnitude
    assert (result.mw, result.mw_sigma) == pytest.approx((0.08 + 0.99 * 8, 0.5))


def test_of_old_magnitudes_that_of_a_named_study_counts():
    sizes = [("A", Size("Mi", 8.1)), ("B", Size("Mj", 7.0, agency="A study"))]
    assert solved(*sizes).magnitude.mw == pytest.approx(7.01)


@pytest.mark.parametrize(("year", "unsigned"), [(1891, "Ms"), (1513, "UK")])
def test_a_named_study_counts_also_beyond_the_range_and_until_1903(year, unsigned):
    sizes = [("A", Size(unsigned, 8.7)), ("B", Size("Mj", 8.4, agency="A study"))]
    assert solved(*sizes, year=year).magnitude.sources == "B"


def test_a_study_goes_before_a_relocation_and_a_relocation_before_an_unsigned_value():
    def basis(size):
        return solve(relocated(earthquake(("A", size))), GLOBAL).magnitude.basis

    assert basis(Size("Mw-converted", 7.0, agency="A study")) == "Mw-converted"
    assert basis(Size("Mw-converted", 7.0)) == basis(Size("Ms", 7.0)) == "Mw-intensities"


def test_a_study_of_one_earthquake_goes_before_a_compilation():
    sizes = [("A", Size("Mw", 7.0, agency="B")), ("C", Size("Mw-study", 7.2, sigma=0.2))]
    assert solved(*sizes).magnitude.mw == pytest.approx(7.2)


@pytest.mark.parametrize(
    ("size", "setting", "mw", "sigma"),
    [
        (Size("Imax", 5), "stable", 4.183, 0.52),
        (Size("Imax", 8), "active", 5.779, 0.65),
        (Size("I0", 5), "active", 4.183, 0.65),
        (Size("Imax", 10), "active", 7.006, 0.65),
        (Size("Imax", 10.5), "active", 7.005, 0.65),
        (Size("Imax", 11), "active", 7.273, 0.65),
        (Size("Imax", 11), "stable", 7.668, 0.54),
        (Size("I0", 8, scale="RF"), "stable", 5.214, 0.52),  # MMI VII
    ],
)
def test_where_an_intensity_gives_an_mw(size, setting, mw, sigma):
    result = solved(("A", size), setting=setting).magnitude
    assert (result.mw, result.mw_sigma) == pytest.approx((mw, sigma), abs=1e-3)


@pytest.mark.parametrize(
    ("intensity", "where", "why"),
    [
        (
            8,
            {"setting": "subduction"},
            "5.8 or more, because the epicenter is in a subduction zone",
        ),
        (
            8,
            {"setting": "stable", "on_land": False},
            "5.8 or more, because the epicenter is at sea",
        ),
        (8, {"setting": "active", "depth_km": 130}, "5.8 or more, because the depth is 60 km or"),
        (7, {"setting": "active"}, "5.2 or more, because its value is 7.9 or less"),
    ],
)
def test_elsewhere_an_intensity_is_only_a_lower_bound(intensity, where, why):
    evidence = earthquake(("A", Size("Imax", intensity)), **where)
    solution = solve(evidence, GLOBAL)
    assert solution.magnitude.mw is None
    assert [concern.queue for concern in solution.concerns] == ["no-mw"]
    assert "only a lower bound" in solution.warnings[0]
    assert why in explanation(evidence, solution, GLOBAL)["sizes"][0]["reason"]


def test_intensity_twelve_gives_no_mw_and_above_nine_goes_to_review():
    assert solved(("A", Size("Imax", 12)), setting="active").magnitude.mw is None
    for degree in (9.5, 10, 11):
        assert queues(("A", Size("Imax", degree)), setting="active") == {"implausible-mw"}
    assert queues(("A", Size("Imax", 9)), setting="active") == set()


def test_a_saved_policy_leaves_an_i0_in_rossi_forel_and_says_so():
    policy = parse_policy(preset_document("global").replace("  i0_as_mmi: true\n", ""))
    result = solved(("A", Size("I0", 8, scale="RF")), setting="stable", policy=policy).magnitude
    assert result.mw == pytest.approx(5.779, abs=1e-3)
    assert "left in Rossi-Forel" in result.used[0].adjustments[0]


@pytest.mark.parametrize(
    ("ml", "setting", "mw"),
    [
        (6.5, "active", 6.5),
        (4.6, "subduction", 4.6),
        (4.5, "subduction", 4.524),
        (6.5, "stable", 5.880),
    ],
)
def test_a_large_ml_outside_stable_crust_is_not_shrunk(ml, setting, mw):
    result = solved(("A", Size("ML", ml)), year=1990, setting=setting).magnitude
    assert (result.mw, result.mw_sigma) == pytest.approx((mw, 0.35), abs=1e-3)


def test_a_great_earthquake_of_an_unknown_magnitude_type_goes_to_review():
    assert queues(("A", Size("UK", 8.2))) == {"implausible-mw"}
    assert queues(("A", Size("UK", 7.8))) == set()


def test_a_value_with_a_named_author_goes_first():
    for kind in ("Mw", "Ms"):
        sizes = [("A", Size(kind, 8.0, preferred=True)), ("B", Size(kind, 7.0, agency="C"))]
        assert solved(*sizes, year=1950).magnitude.sources == "B"


def test_a_curator_can_pin_a_lower_bound():
    evidence = earthquake(("A", Size("Imax", 8)))
    evidence.pins["mw"] = PinnedChoice(1, Decision("a shallow earthquake under the town"))
    assert solve(evidence, GLOBAL).magnitude.mw == pytest.approx(5.779, abs=1e-3)


def test_a_lower_bound_disagrees_only_with_a_smaller_mw():
    bound = ("A", Size("Imax", 10, preferred=True))  # 7.0
    assert queues(bound, ("B", Size("Mw", 8.8)), year=1990) == set()
    assert queues(bound, ("B", Size("Mw", 5.0)), year=1990) == {"mw"}


def test_a_large_lower_bound_keeps_an_earthquake_above_the_smallest_magnitude():
    policy = parse_policy(preset_document("global") + "inclusion: {min_magnitude: 6}\n")
    assert solved(("A", Size("Imax", 10)), policy=policy).exclusion is None
    assert solved(("A", Size("Imax", 6)), policy=policy).exclusion.reason == "no-size"


@pytest.mark.parametrize(
    ("agency", "year", "depth_km", "mw"),
    [
        ("SED", 2015, 5, 3.699),
        ("BGR", 2015, 5, 3.716),
        ("INGV", 2015, 5, 4.099),
        ("CSI", 1990, 5, 4.242),
        ("LDG", 2015, 5, 3.4),
        ("AUST", 2015, 5, 3.907),
        ("WEL", 2015, 33, 3.884),
        ("WEL", 2015, 100, 3.976),
        ("GNS", 2005, 5, 3.764),
        ("GNS", 2005, 100, 3.869),
        ("ROM", 1990, 5, 4.185),  # before ISIDe, so Johnston's relation
    ],
)
def test_an_ml_is_converted_by_its_agency_and_period(agency, year, depth_km, mw):
    for named in (("ISC", Size("ML", 4.0, agency=agency)), (agency, Size("ML", 4.0))):
        result = solved(named, year=year, depth_km=depth_km).magnitude
        assert result.mw == pytest.approx(mw, abs=1e-3)
        assert result.mw_sigma


@pytest.mark.parametrize(
    ("mw", "setting", "year", "is_doubted"),
    [
        (8.1, "stable", 1990, True),
        (7.9, "stable", 1812, False),
        (8.5, "active", 1812, True),
        (8.5, "active", 1950, False),
        (9.5, "subduction", 1960, False),
        (9.5, "subduction", 1700, True),
        (9.0, "subduction", 1700, False),
    ],
)
def test_an_mw_too_large_for_its_setting_goes_to_review(mw, setting, year, is_doubted):
    found = queues(("A", Size("Mw", mw)), setting=setting, year=year)
    assert found == ({"implausible-mw"} if is_doubted else set())


def test_a_policy_can_change_the_limit_of_one_setting():
    policy = parse_policy(preset_document("ceus") + "review: {largest_mw: {stable: 7}}\n")
    assert "implausible-mw" in queues(
        ("A", Size("Mw", 7.5)), year=1990, setting="stable", policy=policy
    )
    assert "implausible-mw" in queues(("A", Size("Mw", 9.0)), setting="active", policy=policy)


@pytest.mark.parametrize("policy", [GLOBAL, preset("wheeler-2014")])
def test_an_mw_from_beyond_a_relations_range_goes_to_review(policy):
    assert queues(("A", Size("Mi", 8.6)), policy=policy) == {"out-of-range"}
    assert queues(("A", Size("Mi", 8.0)), policy=policy) == set()


@pytest.mark.parametrize("kind", ["Mw-converted", "UK"])
def test_sizes_without_a_real_sigma_can_disagree(kind):
    measured = ("A", Size("Mw", 6.0))
    assert queues(measured, ("B", Size(kind, 7.0, preferred=True)), year=1990) == {"mw"}
    assert queues(measured, ("B", Size(kind, 6.5, preferred=True)), year=1990) == set()


def test_a_sources_mb_is_not_held_against_its_own_ms():
    ms, mb = Size("Ms", 7.5, preferred=True), Size("mb", 5.5)
    assert queues(("A", ms), ("A", mb), year=1990) == set()
    assert queues(("A", ms), ("B", mb), year=1990) == {"mw"}


def test_a_recorded_magnitude_of_unknown_type_goes_before_a_poor_relocation():
    evidence = relocated(earthquake(("A", Size("UK", 8.4)), year=2015), "C")
    assert solve(evidence, GLOBAL).magnitude.mw == 8.4
