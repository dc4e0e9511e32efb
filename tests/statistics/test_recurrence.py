import math

import numpy as np
import pytest
from scipy.optimize import minimize

from catalog.statistics.aftershocks import synthetic_aftershocks
from catalog.statistics.errors import StatisticsError, TooLittleDataError
from catalog.statistics.recurrence import (
    binned_b_value,
    magnitude_bias,
    rate_inflation,
    return_period,
    weichert,
)

TABLE = [(3.0, 1980), (4.0, 1900), (5.0, 1700)]


def catalog(seed=0, rate=20, b_value=1.0):
    """`rate` a year above Mw 2.95 from 1700 to 2000, less most of those outside TABLE."""
    random = np.random.default_rng(seed)
    count = random.poisson(rate * 300)
    year = random.uniform(1700, 2000, count)
    mw = np.round(2.95 + random.exponential(1 / (b_value * math.log(10)), count), 1)
    complete = year >= np.select([mw >= 5, mw >= 4], [1700, 1900], 1980)
    kept = complete | (random.random(count) < 0.1)
    return year[kept], mw[kept]


def test_the_binned_b_value_by_hand():
    # The mean is 0.5 bins above the lowest, so beta x width = ln(1 + 1 / 0.5).
    result = binned_b_value([2.0] * 7 + [3.0] * 25 + [3.5] * 10 + [4.0] * 5, 3.0, 0.5)
    assert result == pytest.approx((2 * math.log10(3), 2 / math.log(10) / math.sqrt(30), 40))


def test_with_one_period_weichert_is_the_binned_estimate():
    year, mw = catalog()
    law = weichert(year, mw, [(3.0, 1980)], end_year=2000)
    plain = binned_b_value(mw[year >= 1980], 3.0)
    assert (law.b_value, law.b_sigma, law.events) == pytest.approx(plain)
    assert law.rate(2.95) == pytest.approx(plain.events / 20)
    assert law.a_value == pytest.approx(math.log10(plain.events / 20) + 2.95 * plain.b_value)


@pytest.mark.parametrize(("mmax", "table"), [(7.5, TABLE), (math.inf, [*TABLE, (8.0, 0)])])
def test_weichert_is_the_maximum_of_the_poisson_likelihood(mmax, table):
    year, mw = catalog()
    weights = np.random.default_rng(1).uniform(1, 2, len(mw))
    centers = np.arange(30, 76 if mmax == 7.5 else 150) / 10
    starts = np.array([min(y for m, y in table if m <= center) for center in centers])
    counts = np.array(
        [weights[(mw == m) & (year >= y)].sum() for m, y in zip(centers, starts, strict=True)]
    )

    def rates(a, b):
        return 10 ** (a - b * (centers - 0.05)) - 10 ** (a - b * (centers + 0.05))

    def misfit(parameters):
        expected = rates(*parameters) * (2000 - starts)
        return np.sum(expected - counts * np.log(expected))

    a, b = minimize(misfit, (4, 1), method="Nelder-Mead", options={"xatol": 1e-8}).x
    law = weichert(year, mw, table, end_year=2000, weights=weights, mmax=mmax)
    assert (law.a_value, law.b_value) == pytest.approx((a, b), abs=1e-5)
    assert law.rate(5.95) == pytest.approx(rates(a, b)[centers >= 6].sum(), rel=1e-4)


def test_the_truth_is_recovered_and_the_sigmas_match_the_scatter():
    laws = [weichert(*catalog(seed), TABLE, end_year=2000) for seed in range(300)]
    b_values = [law.b_value for law in laws]
    assert np.mean(b_values) == pytest.approx(1.0, abs=0.006)
    assert np.std(b_values) == pytest.approx(laws[0].b_sigma, rel=0.15)
    for mw, true_rate in ((2.95, 20), (6.95, 0.002)):
        logs = np.log([law.rate(mw) / true_rate for law in laws])
        assert logs.mean() == pytest.approx(0, abs=0.05)
        assert logs.std() == pytest.approx(math.log(laws[0].rate_factor(mw)), rel=0.15)


def test_equal_weights_scale_the_rate_but_add_no_certainty():
    year, mw = catalog()
    plain, doubled = (weichert(year, mw, TABLE, end_year=2000, weights=mw * 0 + w) for w in (1, 2))
    assert (doubled.rate(5), doubled.b_sigma) == pytest.approx((2 * plain.rate(5), plain.b_sigma))


def test_wheelers_check_of_tinti_and_mulargia():
    assert round(magnitude_bias(1, 0.2), 3) == 0.046
    assert rate_inflation(1, 0.2) == pytest.approx(10**0.046, rel=1e-3)


def test_szeligas_law_gives_one_mw_9_5_in_450_years():
    assert return_period(7.17, 1.034, 9.5) == pytest.approx(450, abs=1)


def test_a_mainshock_gets_one_aftershock_1_2_below_it_and_ten_a_unit_lower():
    result = synthetic_aftershocks([7.2, 6.2, 4.0])
    at = dict(zip(result.mw, zip(result.listed, result.synthetic, strict=True), strict=True))
    assert [at[mw] for mw in (6.1, 6.0, 5.0, 4.0)] == [(2, 0), (2, 1), (2, 11), (3, 110)]


@pytest.mark.parametrize(
    ("table", "options", "error", "reason"),
    [
        ([(6.0, 1700)], {}, TooLittleDataError, "needs 30 earthquakes"),
        ([], {}, StatisticsError, "a magnitude and then a year"),
        ([(3, 1980), (3, 1900)], {}, StatisticsError, "two rows"),
        ([(3, 1900), (4, 1980)], {}, StatisticsError, "cannot be complete only from"),
        ([(3, 2010)], {}, StatisticsError, "ends in 2000"),
        (TABLE, {"mmax": 5}, StatisticsError, "cannot end at 5"),
        (TABLE, {"bin_width": 0}, StatisticsError, "bin width"),
        ([(-3, 1980)], {}, StatisticsError, "probably incomplete"),
    ],
)
def test_what_cannot_give_a_law_gives_a_message(table, options, error, reason):
    with pytest.raises(error, match=reason):
        weichert(*catalog(), table, end_year=2000, **options)


def test_equal_magnitudes_give_no_b_value():
    with pytest.raises(TooLittleDataError, match="3 or more bins"):
        binned_b_value([5.0] * 100, 5.0)
