"""The plots of a release's page, from counts of earthquakes by period and by Mw."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from catalog.plots.figures import SERIES, new_figure, styled
from catalog.times import YEAR_DAYS

Cell = tuple[float, float | None, int]  # the start of a period in years, Mw to 0.1, and the count

_SIZE_IN = (4.8, 3.5)  # small, so that the text can be read on a phone
_EARLY_SHARE = 0.1
_MOST_BARS = 70
_PERIODS_IN_A_BAR = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000)


@styled()
def frequency_magnitude_figure(cells: Sequence[Cell]) -> Figure:
    counts: Counter[float] = Counter()
    for _, mw, count in cells:
        if mw is not None:
            counts[mw] += count
    magnitudes = sorted(counts)
    in_bin = np.array([counts[each] for each in magnitudes])
    figure, axes = new_figure(*_SIZE_IN)
    axes.plot(magnitudes, in_bin[::-1].cumsum()[::-1], "o", markersize=4, label="This Mw or more")
    axes.plot(magnitudes, in_bin, "^", markersize=4, label="In a bin of 0.1")
    axes.set(yscale="log", xlabel="Mw", ylabel="Earthquakes", ylim=(0.7, 2 * in_bin.sum() + 10))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.yaxis.set_minor_formatter("")
    axes.grid(axis="y")
    figure.legend(loc="outside upper right", ncols=2)
    return figure


@styled()
def time_figure(cells: Sequence[Cell], period_years: float) -> Figure:
    """Mw above and numbers below. A long, sparse early history gets a panel of its own."""
    years, magnitudes, counts = np.array(cells, dtype=float).T
    stretches = _stretches(years, counts, period_years)
    figure = Figure(figsize=_SIZE_IN, layout="constrained")
    grid = figure.subplots(
        2,
        len(stretches),
        squeeze=False,
        sharex="col",
        height_ratios=(2, 1),
        width_ratios=(2, 3)[-len(stretches) :],
    )
    for (above, below), (start, end) in zip(grid.T, stretches, strict=True):
        own = (start <= years) & (years < end)
        size = 4 if len(years) < 300 else 1.8
        above.plot(years[own] + period_years / 2, magnitudes[own], "o", ms=size, mew=0, alpha=0.8)
        _bars(below, years[own], counts[own], period_years)
        margin = 0.02 * (end - start)
        below.set_xlim(start - margin, end + margin)
        _label_time(below, (2 if start < 0 else 3) if len(stretches) > 1 else 5)
        if above is not grid[0, 0]:
            above.sharey(grid[0, 0])
            above.tick_params(labelleft=False)
    grid[0, 0].set_ylabel("Mw")
    grid[1, 0].set_ylabel("Earthquakes")
    grid[0, 0].autoscale(axis="y")
    if np.isnan(magnitudes).all():
        grid[0, 0].set(yticks=[], title="No earthquake has an Mw")
    return figure


def _stretches(years: np.ndarray, counts: np.ndarray, period: float) -> list[tuple[float, float]]:
    first, end = years.min(), years.max() + period
    order = years.argsort()
    busy_from = years[order][counts[order].cumsum().searchsorted(_EARLY_SHARE * counts.sum())]
    split = busy_from // 100 * 100
    is_lopsided = first < split and end - split < (end - first) / 3
    return [(first, split), (split, end)] if is_lopsided else [(first, end)]


def _bars(axes: Axes, years: np.ndarray, counts: np.ndarray, period: float) -> None:
    origin = 0 if period == 1 else 1970
    numbers = np.round((years - origin) / period).astype(int)
    width = next(
        (n for n in _PERIODS_IN_A_BAR if np.ptp(numbers) < n * _MOST_BARS), _PERIODS_IN_A_BAR[-1]
    )
    bars = numbers // width
    heights = np.bincount(bars - bars.min(), counts)
    edges = origin + (bars.min() + np.arange(len(heights) + 1)) * width * period
    axes.stairs(heights, edges, fill=True, color=SERIES[1])
    unit = "year" if period == 1 else "month" if period > 0.01 else "day"
    axes.set_title(f"per {unit}" if width == 1 else f"per {width} {unit}s", fontsize=8, loc="left")
    axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    axes.yaxis.set_major_formatter("{x:,.0f}")


def _label_time(axes: Axes, most_ticks: int) -> None:
    def whole_year(year: float, _: object) -> str:
        return f"{-year:.0f} BC" if year < 0 else f"{max(year, 1):.0f}"

    start, end = axes.get_xlim()
    if end - start < 3 and 2 < start < end < 9998:
        first, last = ((each - 1970) * YEAR_DAYS for each in (start, end))
        days = np.unique(np.linspace(np.ceil(first), np.floor(last), 7).round()[1::2])
        labels = [str(date(1970, 1, 1) + timedelta(days=each)) for each in days]
        axes.set_xticks(1970 + days / YEAR_DAYS, labels)
    else:
        bins = most_ticks + (start > 0)  # "BC" needs room
        axes.xaxis.set_major_locator(MaxNLocator(bins, integer=True, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(whole_year)
