import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from conversions import (
    JOHNSTON_MOMENT_CONSTANT,
    RELATIONS,
    SizeError,
    Standing,
    default_relation,
    measure_named,
    sigma_from_uncertainty_factor,
    standardize,
)
from conversions.measures import unit_named


def from_moment(log_moment):
    return 2 / 3 * (log_moment - 16.101)


# (relation, size, Mw or log M0 worked out by hand, sigma)
BY_HAND = [
    ("moment", 1e25, 5.932667, None),
    ("as-published", 6.3, 6.3, None),
    ("johnston-1996-ms", 6, from_moment(25.074), 0.19),
    ("johnston-1996-mb", 5, from_moment(23.6), 0.26),
    ("johnston-1996-mblg", 5, from_moment(23.06), 0.23),
    ("johnston-1996-ml", 5, from_moment(23.395), 0.35),
    ("hanks-kanamori-1979-ml", 6, 6.0, None),
    ("johnston-1996-imax", 10, from_moment(26.61), 0.54),
    ("johnston-1996-area-felt", 1e6, from_moment(24.324), 0.39),
    ("johnston-1996-area-iii", 1e6, from_moment(25.1), 0.27),
    ("johnston-1996-area-iv", 1e4, from_moment(22.178), 0.36),
    ("johnston-1996-area-v", 1e4, from_moment(23.242), 0.46),
    ("johnston-1996-area-vi", 1e4, from_moment(24.534), 0.42),
    ("johnston-1996-area-vii", 1e4, from_moment(25.784), 0.44),
    ("johnston-1996-area-viii", 1e4, from_moment(26.396), 0.50),
    ("johnston-1994-mi", 6, from_moment(25.074), 0.5),
    ("johnston-1994-judgment", 6, 6.0, 1.2),
    ("leonard-2010-surface-length", 10, 6.113, 0.14),
    ("leonard-2010-surface-length", 100, 7.654, 0.14),
    ("leonard-2010-length", 10, 5.987, 0.14),
    ("leonard-2010-area", 1000, 7.19, 0.14),
    ("wells-coppersmith-1994", 100, 7.4, 0.28),
    ("ambraseys-1988-liquefaction", 100, 6.885, 0.5),
    ("ekstrom-dziewonski-1988", 5, from_moment(24.24), None),
    ("ekstrom-dziewonski-1988", 6, from_moment(25.295920), None),
    ("ekstrom-dziewonski-1988", 8, from_moment(28.14), None),
    ("scordilis-2006-ms", 6.1, 6.157, 0.17),
    ("scordilis-2006-ms", 6.2, 6.218, 0.20),
    ("scordilis-2006-mb", 5, 5.28, 0.29),
    ("di-giacomo-2015-ms", 6, math.exp(1.176) + 2.863, None),
    ("di-giacomo-2015-mb", 6, math.exp(0.49) + 4.555, None),
    ("weatherill-2016-isc-ms", 5, 5.449, 0.147),
    ("weatherill-2016-isc-ms", 7, 7.058, 0.174),
    ("weatherill-2016-isc-mb", 5, 5.278, 0.317),
    ("weatherill-2016-neic-ms", 6, 6.136, 0.159),
    ("weatherill-2016-neic-ms", 7, 7.009, 0.187),
    ("weatherill-2016-neic-mb", 5, 5.136, 0.283),
    ("ceus-2012-mb", 4, 3.684, 0.24),
    ("ceus-2012-mblg", 4, 3.684, 0.24),
    ("ceus-2012-ml", 3, 3.155, 0.25),
    ("ceus-2012-md", 3, 3.155, 0.20),
    ("ceus-2012-mc", 3, 3.155, 0.20),
    ("ceus-2012-ml-northeast", 3, 3.051, 0.46),
    ("ceus-2012-md-northeast", 3, 3.051, 0.27),
    ("ceus-2012-mc-northeast", 3, 3.051, 0.27),
    ("ceus-2012-ms", 6, 6.098, 0.20),
    ("ceus-2012-area-felt", math.exp(10), 3.719119, 0.22),
    ("ceus-2012-i0", 5, 3.347, 0.50),
    ("scordilis-2006-mi", 8, 8.0, 0.5),
    ("gruenthal-2009-ml", 5, 4.7, 0.29),
    ("goertz-allmann-2011-ml", 1, 1.579, None),
    ("goertz-allmann-2011-ml", 3, 2.851, None),
    ("goertz-allmann-2011-ml", 5, 4.7, None),
    ("ghasemi-allen-2017-ml", 5, 4.83795, 0.195),
    ("allen-2023-ml", 5, 4.813, 0.24),
    ("gasperini-2013-iside-ml", 5, 5.165, None),
    ("gasperini-2013-csi-ml", 5, 5.227, None),
    ("si-hex-ldg-ml", 3, 2.442, None),
    ("si-hex-ldg-ml", 3.5, 2.9, None),
    ("geonet-2003-shallow-ml", 5, 4.727, 0.22),
    ("geonet-2003-deep-ml", 5, 4.472, 0.24),
    ("geonet-2012-shallow-ml", 5, 4.742, 0.24),
    ("geonet-2012-deep-ml", 5, 4.742, 0.24),
    ("katsumata-1996-mj", 6, 6.0, None),
    ("lolli-2024-i0", 10, 6.737011, None),
    ("gruenthal-2009-france-i0", 10, 6.98, None),
    ("mezcua-2002-imax", 10, 6.96, None),
]


@pytest.mark.parametrize(("name", "size", "mw", "sigma"), BY_HAND)
def test_a_relation_gives_what_its_formula_does_by_hand(name, size, mw, sigma):
    result = RELATIONS[name].convert(size)
    assert (result.mw, result.mw_sigma, result.in_range) == (pytest.approx(mw), sigma, True)
    assert RELATIONS[name].invert(mw) == pytest.approx(size, rel=1e-5)


def test_every_relation_is_checked_by_hand_and_documented():
    assert {name for name, *_ in BY_HAND} == set(RELATIONS)
    lines = (Path(__file__).parents[2] / "docs/magnitudes.md").read_text().splitlines()
    for name, relation in RELATIONS.items():
        row = next(line for line in lines if line.startswith(f"| `{name}` "))
        assert f"| {relation.standing} |" in row
        assert ("†" in row) != relation.range_is_published


@pytest.mark.parametrize("relation", RELATIONS.values(), ids=RELATIONS)
def test_mw_rises_through_the_range(relation):
    low, high = relation.valid_range
    sizes = np.geomspace(low, high, 30) if low > 0 else np.linspace(low, high, 30)
    assert np.all(np.diff([relation.convert(size).mw for size in sizes]) > 0)


@pytest.mark.parametrize(
    ("imax", "mw", "sigma"), [(5, 4.2, 0.52), (8, 5.8, 0.52), (9, 6.4, 0.53), (9.5, 6.7, 0.54)]
)
def test_imax_gives_the_values_in_wheelers_table_6(imax, mw, sigma):
    result = default_relation("Imax").convert(imax)
    assert (round(result.mw, 1), result.mw_sigma) == (mw, sigma)


@pytest.mark.parametrize(("ms", "difference"), [(6.0, 0.1), (6.5, 0.1), (8.0, -0.1)])
def test_ekstrom_differs_from_johnston_as_wheeler_says(ms, difference):
    ekstrom, johnston = RELATIONS["ekstrom-dziewonski-1988"], RELATIONS["johnston-1996-ms"]
    assert ekstrom.convert(ms).mw - johnston.convert(ms).mw == pytest.approx(difference, abs=0.06)


def test_liquefaction_at_250_km_gives_wheelers_7_7():
    assert round(default_relation("Dlf").convert(250).mw, 1) == 7.7


def test_johnstons_constant_is_hanks_and_kanamoris_formula():
    mw = RELATIONS["moment"].convert(1e27, moment_constant=JOHNSTON_MOMENT_CONSTANT).mw
    assert mw == pytest.approx(18 - 10.7)


def test_uncertainty_factors_give_wheelers_sigmas():
    assert [round(sigma_from_uncertainty_factor(u), 2) for u in (1.6, 2.0)] == [0.14, 0.20]
    with pytest.raises(SizeError, match="1 or more"):
        sigma_from_uncertainty_factor(0.5)


def test_a_measured_sigma_goes_through_the_slope():
    slope = 2 / 3 * (-1.083 + 2 * 0.192 * 6)
    sigma = RELATIONS["johnston-1996-ms"].convert(6, 0.3).mw_sigma
    assert sigma == pytest.approx(math.hypot(0.3 * slope, 0.19))
    moment_sigma = RELATIONS["moment"].convert(1e25, 1e24).mw_sigma
    assert moment_sigma == pytest.approx(2 / 3 * 0.1 / math.log(10))
    assert RELATIONS["di-giacomo-2015-ms"].convert(6, 0.3).mw_sigma is None


def test_a_size_out_of_range_converts_with_a_warning():
    result = RELATIONS["scordilis-2006-mb"].convert(6.3)
    assert not result.in_range
    assert result.warnings == ("mb 6.3 is outside the range of scordilis-2006-mb (3.5 to 6.2)",)
    assert RELATIONS["scordilis-2006-mb"].convert(6.2).warnings == ()


def test_relations_that_are_unconfirmed_say_so():
    unconfirmed = {n for n, r in RELATIONS.items() if r.standing is Standing.UNCONFIRMED}
    marks = ("1996-area", "johnston-1996-ml", "gasperini", "si-hex", "france", "mezcua")
    assert unconfirmed == {name for name in RELATIONS if any(mark in name for mark in marks)}
    assert "unconfirmed" in RELATIONS["johnston-1996-ml"].convert(5).warnings[0]


@pytest.mark.parametrize(
    ("name", "size"), [("moment", 0), ("di-giacomo-2015-mb", 1e4), ("johnston-1996-ms", math.nan)]
)
def test_a_size_with_no_result_is_refused(name, size):
    with pytest.raises(SizeError, match="gives no Mw"):
        RELATIONS[name].convert(size)


def test_an_mw_beyond_the_range_cannot_be_inverted():
    with pytest.raises(SizeError, match="no mb in the range"):
        RELATIONS["scordilis-2006-mb"].invert(8)


def test_moments_and_radii_are_put_in_standard_units():
    assert standardize("M0", 2e18, 1e17, unit_named("N·m")) == ("M0", 2e25, 1e24)
    assert standardize("Rvi", 100, 10) == ("Avi", math.pi * 1e4, pytest.approx(2000 * math.pi))


@pytest.mark.parametrize(
    "size",
    [("M0", -1), ("M0", 1, None, "km"), ("Ms", 6, None, "km"), ("Ms", math.inf), ("Ms", 6, -1)],
)
def test_impossible_sizes_are_refused(size):
    with pytest.raises(SizeError):
        standardize(*size)


def test_only_mb_written_with_a_capital_b_is_broadband():
    written = ("mB", "MB", "mb", "mww", "mN", " ms ", "Mjma")
    assert [measure_named(w) for w in written] == ["mB", "mb", "mb", "Mw", "mbLg", "Ms", "Mjma"]


def test_the_defaults_are_wheelers():
    names = [default_relation(kind).name for kind in ("Ms", "mB", "mb", "ML", "Rf", "SRL")]
    assert names == [
        *("johnston-1996-ms", "johnston-1996-ms", "johnston-1996-mb", "johnston-1996-ml"),
        *("johnston-1996-area-felt", "leonard-2010-surface-length"),
    ]
    with pytest.raises(SizeError, match="no built-in relation from Mjma"):
        default_relation("Mjma")


def test_the_package_loads_without_scipy_or_django():
    code = "import sys, conversions.coda; sys.exit(bool({'scipy', 'django'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
