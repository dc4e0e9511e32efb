"""Every statistic of a selection of earthquakes, as sections of a report."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaincinv, ndtr

from catalog.statistics.aftershocks import BATH_DIFFERENCE, synthetic_aftershocks
from catalog.statistics.analysis import Analysis
from catalog.statistics.bins import bin_numbers, cumulative
from catalog.statistics.completeness import (
    CURVATURE_CORRECTION,
    FEWEST_EVENTS,
    maximum_curvature,
    time_step,
)
from catalog.statistics.counts import events_per_decade, frequency_magnitude, histograms_by_zone
from catalog.statistics.errors import StatisticsError, TooLittleDataError
from catalog.statistics.mmax import Prior, bayesian_mmax, kijko_sellevoll
from catalog.statistics.recurrence import ROUGH_BELOW_EVENTS, magnitude_bias, rate_inflation
from catalog.statistics.sample import Sample, Settings
from catalog.statistics.section import Section, Table, plain, table_of

__all__ = ["SECTION_TITLES", "Sample", "Section", "Settings", "Table", "statistics_report"]

_STEPP_POINTS = 30
_EXPOSURE_YEARS = 50


class _Content(NamedTuple):
    sentences: Sequence[str]
    table: Table
    values: dict[str, Any]


class _ReturnPeriod(NamedTuple):
    mw: float
    rate: float
    years: float
    shortest_years: float
    longest_years: float
    probability: float
    extrapolated: bool


def statistics_report(sample: Sample, settings: Settings | None = None) -> list[Section]:
    """One section for each of `SECTION_TITLES`. Rates assume that the sample is declustered."""
    analysis = Analysis(sample, settings or Settings())
    sections = []
    for name, (title, build) in _SECTIONS.items():
        try:
            sentences, table, values = build(analysis)
        except StatisticsError as error:
            sections.append(Section(name, title, message=str(error)))
        else:
            numbers = {key: plain(value) for key, value in values.items()}
            sections.append(Section(name, title, tuple(filter(None, sentences)), table, numbers))
    return sections


def _figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else np.format_float_positional(rounded, trim="-")


def _left_out(count: int, lacking: str) -> str:
    return f"Earthquakes without {lacking}, not counted here: {count:,}." if count else ""


def _year(decimal_year: float) -> str:
    """Decimal years run through 0, which is 1 BC."""
    year = math.floor(decimal_year)
    return str(year) if year > 0 else f"{1 - year} BC"


def _decades(analysis: Analysis) -> _Content:
    sample = analysis.sample.where(np.isfinite(analysis.sample.year))
    decades, kinds, counts = events_per_decade(sample.year, sample.basis)
    totals = counts.sum(axis=1)
    return _Content(
        (
            f"Earthquakes from {_year(sample.year.min())} to {_year(sample.year.max())}: "
            f"{totals.sum():,}. The decade with the most starts in "
            f"{_year(decades[totals.argmax()])} and has {totals.max():,}.",
            _left_out(len(analysis.sample.year) - len(sample.year), "a date"),
        ),
        table_of(
            ("decade", *(kind or "no Mw" for kind in kinds), "total"),
            zip(decades.astype(int), *counts.T, totals, strict=True),
        ),
        {"events": totals.sum()},
    )


def _magnitude_time(analysis: Analysis) -> _Content:
    sample, width = analysis.dated, analysis.settings.bin_width
    step = time_step(float(np.ptp(sample.year)))
    numbers = bin_numbers(sample.mw, width)
    lowest, across = numbers.min(), np.ptp(numbers) + 1
    keys = np.floor(sample.year / step + 1e-7).astype(np.int64) * across + numbers - lowest
    cells, counts = np.unique(keys, return_counts=True)
    largest = np.argmax(sample.mw)
    return _Content(
        (
            f"The largest is Mw {sample.mw[largest]:.1f}, in {_year(sample.year[largest])}.",
            f"Earthquakes are counted in cells of {step:g} year by {width:g} in Mw.",
            _left_out(len(analysis.sample.year) - len(sample.year), "a date or an Mw"),
        ),
        table_of(
            ("year", "mw", "count"),
            zip(cells // across * step, (cells % across + lowest) * width, counts, strict=True),
        ),
        {"largest_mw": sample.mw[largest]},
    )


def _frequency_magnitude(analysis: Analysis) -> _Content:
    magnitudes, width = analysis.sized.mw, analysis.settings.bin_width
    mw, counts = frequency_magnitude(magnitudes, width)
    values = {}
    try:
        values["completeness_mw"] = limit = maximum_curvature(magnitudes, width)
        sentence = (
            f"By maximum curvature the catalog is complete from Mw {limit:g}: the bin with the "
            f"most earthquakes, plus {CURVATURE_CORRECTION}. This is true only for its "
            "best-recorded years."
        )
    except TooLittleDataError as error:
        sentence = str(error)
    rows = zip(mw, counts, cumulative(counts).astype(int), strict=True)
    return _Content(
        (sentence, _left_out(len(analysis.sample.mw) - len(magnitudes), "an Mw")),
        table_of(("mw", "count", "cumulative_count"), rows),
        values,
    )


def _periods_in_words(periods: Sequence[tuple[float, float]]) -> str:
    return ", ".join(f"Mw {mw:g} from {round(year, 3):g}" for mw, year in periods)


def _completeness(analysis: Analysis) -> _Content:
    classes, end = analysis.stepp_classes, analysis.end_year
    rows = []
    for each in classes:
        shown = np.geomspace(1, len(each.years), _STEPP_POINTS).round().astype(int) - 1
        rates, sigmas = each.rates, each.rate_sigmas
        for i in np.union1d(shown, np.flatnonzero(each.years == each.complete_years)):
            years, count = each.years[i], int(each.counts[i])
            complete = years <= each.complete_years
            rows.append((each.mw, end - years, years, count, rates[i], sigmas[i], complete))
    found = [(each.mw, end - each.complete_years) for each in classes]
    inherited = ", ".join(f"{each.mw:g}" for each in classes if each.is_inherited)
    whole = [each.mw for each in classes if each.complete_years == each.years[-1]]
    return _Content(
        (
            f"Complete by Stepp's method: {_periods_in_words(found)}.",
            f"Mw {inherited}: the period of the next smaller class is used." if inherited else "",
            f"From Mw {whole[0]:g} up no fall in rate was found, so the whole time span is used. "
            "With few earthquakes, this period may be too long."
            if whole
            else "",
            "The rates use your completeness table, not these dates."
            if analysis.settings.completeness
            else "These dates were picked automatically. Aftershocks or induced earthquakes can "
            "make them wrong, so check them on the plot, and give your own table if necessary.",
        ),
        table_of(("mw", "from_year", "years", "count", "rate", "rate_sigma", "complete"), rows),
        {f"complete_from_{mw:g}": year for mw, year in found},
    )


def _recurrence(analysis: Analysis) -> _Content:
    law = analysis.recurrence
    edges = law.mw - law.bin_width / 2
    observed = cumulative(law.weighted_counts / law.years)
    # Poisson limits of one sigma on the number at or above each bin.
    events = np.maximum(cumulative(law.counts), 1)
    low = observed * gammaincinv(events, ndtr(-1)) / events
    high = observed * gammaincinv(events + 1, ndtr(1)) / events
    rate = law.rate(law.smallest_mw)
    rate_sigma = law.rate_sigma(law.smallest_mw)
    columns = {
        "mw": law.mw,
        "lower_edge": edges,
        "complete_years": law.years,
        "count": law.counts.astype(int),
        "weighted_count": law.weighted_counts,
        "cumulative_rate": observed,
        "cumulative_rate_low": low,
        "cumulative_rate_high": np.where(observed > 0, high, np.nan),
        "fitted_rate": [law.rate(edge) for edge in edges],
    }
    return _Content(
        (
            f"b = {law.b_value:.3f} ± {law.b_sigma:.3f} and a = {law.a_value:.3f}, by Weichert's "
            f"method from {law.events:,} earthquakes in complete periods "
            f"({_periods_in_words(analysis.completeness)}).",
            f"There are {_figure(rate)} ± {_figure(rate_sigma)} earthquakes per year above Mw "
            f"{law.smallest_mw:g}, the lower edge of the lowest bin.",
            analysis.note_on_lowest_bin,
            *analysis.notes_on_filters,
            analysis.early_completeness_warning,
            "Each earthquake counts N* times." if analysis.has_n_star else "",
            f"The law is truncated at Mw {law.mmax:g}." if law.mmax < math.inf else "",
            f"With fewer than {ROUGH_BELOW_EVENTS} earthquakes these values are rough."
            if law.events < ROUGH_BELOW_EVENTS
            else "",
        ),
        table_of(tuple(columns), zip(*columns.values(), strict=True)),
        {"b_value": law.b_value, "b_sigma": law.b_sigma, "a_value": law.a_value}
        | {"smallest_mw": law.smallest_mw, "rate": rate, "rate_sigma": rate_sigma}
        | {"events": law.events},
    )


def _magnitude_error(analysis: Analysis) -> _Content:
    law, sigmas = analysis.recurrence, analysis.dated.mw_sigma
    if analysis.has_n_star:
        raise StatisticsError(
            "These are expected magnitudes, and N* has already allowed for their errors."
        )
    known = np.isfinite(sigmas)
    if not known.any():
        raise TooLittleDataError("No Mw has a sigma, so the rates cannot be corrected.")
    typical = float(np.median(sigmas[known]))
    # The cap only keeps an absurd sigma from overflowing; such an event counts for nothing anyway.
    inflation = rate_inflation(law.b_value, np.minimum(np.where(known, sigmas, typical), 3))
    corrected = analysis.weighted_recurrence(1 / inflation)
    edges = law.mw - law.bin_width / 2
    factor = law.rate(law.smallest_mw) / corrected.rate(law.smallest_mw)
    bias = magnitude_bias(law.b_value, typical)
    return _Content(
        (
            f"Errors of magnitude raise the rate above Mw {law.smallest_mw:g} by a factor of "
            f"{factor:.2f}. Corrected, b = {corrected.b_value:.3f} and "
            f"a = {corrected.a_value:.3f}.",
            f"The median sigma of {typical:.2f} is equivalent to a shift of {bias:.3f} in Mw.",
            "" if known.all() else f"Those without a sigma get that median: {(~known).sum():,}.",
            "This correction is valid for measured magnitudes. Magnitudes converted by least "
            "squares have the opposite bias, so the other sections are not corrected.",
        ),
        table_of(
            ("mw", "rate", "corrected_rate"),
            ((edge, law.rate(edge), corrected.rate(edge)) for edge in edges),
        ),
        {"factor": factor, "magnitude_bias": bias}
        | {"b_value": corrected.b_value, "a_value": corrected.a_value},
    )


def _aftershocks(analysis: Analysis) -> _Content:
    sample, width = analysis.dated, analysis.settings.bin_width
    span = analysis.end_year - float(sample.year.min())
    if len(sample.mw) < FEWEST_EVENTS or span <= 0:
        raise TooLittleDataError(
            f"The test needs {FEWEST_EVENTS} earthquakes, and not all of one date."
        )
    given = analysis.settings.reference_law
    a_value, b_value = given or (analysis.recurrence.a_value, analysis.recurrence.b_value)
    mw, listed, added = synthetic_aftershocks(sample.mw, bin_width=width)
    expected = span * 10 ** (a_value - b_value * (mw - width / 2))
    shortfall = expected / (listed + added)
    whole = np.flatnonzero((mw == np.round(mw)) & (listed >= 10)).tolist()[-3:] or [0]
    factors = ", ".join(f"{_figure(shortfall[i])} at Mw {mw[i]:g}" for i in whole)
    return _Content(
        (
            "Each earthquake is taken as a mainshock and given aftershocks with b = 1, the largest "
            f"{BATH_DIFFERENCE} below it.",
            f"Over {_figure(span)} years, log N = {a_value:.2f} - {b_value:.3f} Mw predicts this "
            f"many times the listed earthquakes plus their aftershocks: {factors}. If this ratio "
            "is above 1, missing aftershocks cannot explain all the missing earthquakes.",
            ""
            if given
            else "That law was fitted to the selection's complete periods. For Szeliga's "
            "comparison, give the law of an instrumental catalog that keeps its aftershocks.",
        ),
        table_of(
            ("mw", "listed", "with_aftershocks", "expected", "shortfall"),
            zip(mw, listed.astype(int), listed + added, expected, shortfall, strict=True),
        ),
        {"years": span, "a_value": a_value, "b_value": b_value},
    )


def _return_periods(analysis: Analysis) -> _Content:
    law, largest = analysis.recurrence, float(analysis.dated.mw.max())
    rows = []
    for mw in np.arange(math.ceil(2 * law.smallest_mw), 2 * min(largest + 1, 9.5) + 0.1) / 2:
        if (rate := law.rate(mw)) > 0:
            factor, chance = law.rate_factor(mw), -math.expm1(-rate * _EXPOSURE_YEARS)
            rows.append(
                _ReturnPeriod(
                    mw, rate, 1 / rate, 1 / rate / factor, factor / rate, chance, mw > largest
                )
            )
    if not rows:
        raise TooLittleDataError("The law covers no whole or half magnitude.")
    within_data = [row for row in rows if not row.extrapolated]
    shown = (within_data or rows)[-1]
    return _Content(
        (
            f"Mw {shown.mw:g} or more occurs on average once in {_figure(shown.years)} years "
            f"({_figure(shown.shortest_years)} to {_figure(shown.longest_years)} at one sigma).",
            f"Above Mw {largest:.1f}, the largest observed, the law is extrapolated.",
        ),
        table_of(
            (
                *("mw", "rate", "return_period_years", "shortest_years", "longest_years"),
                *(f"probability_in_{_EXPOSURE_YEARS}_years", "extrapolated"),
            ),
            rows,
        ),
        {},
    )


def _zones(analysis: Analysis) -> _Content:
    sample = analysis.sized
    mw, zones, counts = histograms_by_zone(sample.mw, sample.zone, analysis.settings.bin_width)
    names = [zone or "no zone" for zone in zones]
    return _Content(
        [
            f"{name}: {own.sum():,}, the largest in the bin of Mw {mw[own > 0][-1]:g}."
            for name, own in zip(names, counts.T, strict=True)
        ],
        table_of(("mw", *names), zip(mw, *counts.T, strict=True)),
        {},
    )


def _mmax_evidence(analysis: Analysis) -> tuple[dict[str, float], str]:
    """The arguments that both methods take, and the same in words."""
    law, evidence = analysis.recurrence, analysis.mmax_evidence
    mw, sigma, events = evidence["largest_mw"], evidence["largest_sigma"], evidence["events"]
    years = events / law.rate(law.smallest_mw)
    words = (
        f"It is based on the largest earthquake, Mw {mw:.2f}"
        + (f" ± {sigma:.2f}" if sigma else " (without a sigma)")
        + f", on b = {law.b_value:.2f}, and on the {_figure(events)} earthquakes above Mw "
        f"{law.smallest_mw:g} that the fitted rate gives in {_figure(years)} years."
    )
    return evidence, words


def _bayesian_mmax(analysis: Analysis) -> _Content:
    evidence, words = _mmax_evidence(analysis)
    prior = Prior(*analysis.settings.prior)
    posterior = bayesian_mmax(**evidence, prior=prior)
    low, median, high = map(posterior.quantile, (0.05, 0.5, 0.95))
    first = min(prior.mean - 3 * prior.sigma, posterior.mw[0])
    last = max(prior.mean + 3 * prior.sigma, posterior.quantile(0.999))
    mw = np.arange(math.floor(first * 10), math.ceil(last * 10) + 1) / 10
    edges = np.append(mw - 0.05, mw[-1] + 0.05)
    before = np.diff(ndtr((edges - prior.mean) / prior.sigma))
    after = np.diff(np.interp(edges, posterior.mw, posterior.probability))
    return _Content(
        (
            f"Mmax = {posterior.mean:.2f} ± {posterior.sigma:.2f} (90% between {low:.2f} and "
            f"{high:.2f}), from a prior of {prior.mean:g} ± {prior.sigma:g}.",
            words,
            "The built-in priors are for one zone of stable continental crust.",
        ),
        table_of(("mw", "prior", "posterior"), zip(mw, before, after, strict=True)),
        {"mmax": posterior.mean, "mmax_sigma": posterior.sigma, "median": median}
        | {"percentile_5": low, "percentile_95": high, **evidence},
    )


def _kijko_sellevoll_mmax(analysis: Analysis) -> _Content:
    evidence, words = _mmax_evidence(analysis)
    mmax, sigma = kijko_sellevoll(**evidence)
    values = {"mmax": mmax, "mmax_sigma": sigma, **evidence}
    return _Content(
        (f"Mmax = {mmax:.2f} ± {sigma:.2f}.", words),
        table_of(tuple(values), [values.values()]),
        values,
    )


_SECTIONS: dict[str, tuple[str, Callable[[Analysis], _Content]]] = {
    "events-per-decade": ("Earthquakes per decade", _decades),
    "magnitude-time": ("Magnitude against time", _magnitude_time),
    "frequency-magnitude": ("Frequency and magnitude", _frequency_magnitude),
    "completeness": ("Completeness in time", _completeness),
    "recurrence": ("b-value and rates", _recurrence),
    "magnitude-error": ("Rates corrected for errors of magnitude", _magnitude_error),
    "synthetic-aftershocks": ("The test with synthetic aftershocks", _aftershocks),
    "return-periods": ("Return periods", _return_periods),
    "zones": ("Mw by zone", _zones),
    "mmax-bayesian": ("Mmax by the Bayesian method", _bayesian_mmax),
    "mmax-kijko-sellevoll": ("Mmax by the Kijko-Sellevoll method", _kijko_sellevoll_mmax),
}
SECTION_TITLES = {name: title for name, (title, _) in _SECTIONS.items()}
