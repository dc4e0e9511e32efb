"""Completeness, the Gutenberg-Richter law and Mmax of each zone, as one table."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from catalog.statistics.analysis import Analysis
from catalog.statistics.errors import StatisticsError, TooLittleDataError
from catalog.statistics.mmax import Prior, bayesian_mmax, kijko_sellevoll
from catalog.statistics.recurrence import ROUGH_BELOW_EVENTS, checked_completeness
from catalog.statistics.sample import Sample, Settings
from catalog.statistics.section import Cell, Section, table_of

# Programs read these by name: add at the end, and never rename or remove one.
ZONE_COLUMNS = (
    *("zone", "earthquakes", "largest_mw", "completeness", "complete_earthquakes"),
    *("b_value", "b_sigma", "a_value", "smallest_mw", "rate", "rate_sigma"),
    *("mmax_bayesian", "mmax_bayesian_sigma", "mmax_kijko_sellevoll", "mmax_kijko_sellevoll_sigma"),
    "note",
)


def zone_table(
    sample: Sample, zones: Mapping[str, NDArray[np.bool_]], settings: Settings | None = None
) -> Section:
    """One row for each zone. `zones` marks the earthquakes of each among those of `sample`.

    Every zone is observed until the whole sample ends: its own last earthquake would leave out
    the quiet years since, and so raise its rates.
    """
    whole = Analysis(sample, settings or Settings())
    if not np.isfinite(whole.sample.year).any():
        raise TooLittleDataError("No earthquake has a date in this period.")
    end_year = whole.end_year
    settings = replace(whole.settings, end_year=end_year)
    if settings.completeness:
        checked_completeness(settings.completeness, whole.end_year)
    rows = []
    for name, members in zones.items():
        values = {"zone": name, **_values(Analysis(sample.where(members), settings))}
        rows.append([values.get(column) for column in ZONE_COLUMNS])
    holders = np.sum([np.zeros(len(sample.mw)), *zones.values()], axis=0)
    return Section(
        "zone-table",
        "Rates and Mmax by zone",
        tuple(_sentences(whole, holders)),
        table_of(ZONE_COLUMNS, rows),
        {"end_year": end_year, "in_no_zone": int((holders == 0).sum())},
    )


def _values(analysis: Analysis) -> dict[str, Cell]:
    mw = analysis.sized.mw
    values: dict[str, Cell] = {"earthquakes": len(mw)}
    if not len(mw):
        return values | {"note": "It has no earthquakes with an Mw."}
    values["largest_mw"] = float(mw.max())
    try:
        law = analysis.recurrence
    except StatisticsError as error:
        return values | {"note": str(error)}
    rate = law.rate(law.smallest_mw)
    values |= {
        # As --completeness takes it. Rounded down, a period keeps its first earthquake.
        "completeness": ", ".join(
            f"{mw:g}:{np.floor(year * 1000 + 1e-6) / 1000:.10g}"
            for mw, year in analysis.completeness
        ),
        "complete_earthquakes": law.events,
        "b_value": law.b_value,
        "b_sigma": law.b_sigma,
        "a_value": law.a_value,
        "smallest_mw": law.smallest_mw,
        "rate": rate,
        "rate_sigma": law.rate_sigma(law.smallest_mw),
    }
    notes = [note] if (note := analysis.note_on_lowest_bin) else []
    if law.events < ROUGH_BELOW_EVENTS:
        notes.append(f"With fewer than {ROUGH_BELOW_EVENTS} earthquakes these values are rough.")
    evidence = analysis.mmax_evidence
    try:
        posterior = bayesian_mmax(**evidence, prior=Prior(*analysis.settings.prior))
        values |= {"mmax_bayesian": posterior.mean, "mmax_bayesian_sigma": posterior.sigma}
    except StatisticsError as error:
        notes.append(f"No Bayesian Mmax. {error}")
    try:
        mmax, sigma = kijko_sellevoll(**evidence)
        values |= {"mmax_kijko_sellevoll": mmax, "mmax_kijko_sellevoll_sigma": sigma}
    except StatisticsError as error:
        notes.append(str(error))
    return values | {"note": " ".join(notes)}


def _sentences(whole: Analysis, holders: NDArray[np.float64]) -> Iterator[str]:
    settings = whole.settings
    yield (
        f"The law is log N = a - b Mw, with N per year in the whole zone, observed until "
        f"{round(whole.end_year, 2):g}. The rate is that above the smallest Mw."
    )
    if not settings.completeness:
        yield (
            "Completeness was picked automatically in each zone. It is a first guess: check it, "
            "and give your own table if necessary."
        )
    yield from whole.notes_on_filters
    if warning := whole.early_completeness_warning:
        yield warning
    if np.isfinite(whole.sample.n_star).any():
        yield "Each earthquake counts N* times."
    mean, sigma = settings.prior
    yield f"The Bayesian Mmax has a prior of {mean:g} ± {sigma:g}, which is for stable crust."
    if outside := int((holders == 0).sum()):
        yield f"Earthquakes in no zone: {outside:,}."
    if shared := int((holders > 1).sum()):
        yield f"Zones overlap. Earthquakes that count in more than one: {shared:,}."
