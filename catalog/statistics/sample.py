"""What a report of statistics takes: the earthquakes as columns, and the settings."""

import math
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.statistics.bins import Floats
from catalog.statistics.errors import StatisticsError
from catalog.statistics.mmax import PRIORS, Prior
from catalog.statistics.recurrence import checked_completeness


@dataclass(frozen=True, eq=False)
class Sample:
    """One value for each earthquake in each column. Unknown is NaN, or "" for text."""

    year: Floats  # decimal: 1811.96
    mw: Floats
    mw_sigma: Floats
    n_star: Floats  # known only where `mw` is an expected magnitude
    basis: NDArray[np.str_ | np.object_]  # the kind of data behind the Mw
    zone: NDArray[np.str_ | np.object_]

    def __post_init__(self) -> None:
        for field in fields(self):
            is_text = field.name in ("basis", "zone")
            column = np.asarray(getattr(self, field.name), dtype=None if is_text else float)
            if column.ndim != 1 or column.shape != np.shape(self.year):
                raise StatisticsError(f"The column {field.name} needs one value per earthquake.")
            object.__setattr__(self, field.name, column)

    def where(self, chosen: NDArray[np.bool_]) -> "Sample":
        if chosen.all():
            return self
        return Sample(*(getattr(self, field.name)[chosen] for field in fields(self)))


class Limits(NamedTuple):
    """The filters that cut a sample. Beyond them, no earthquake means "not counted", not "none"."""

    min_mw: float = -math.inf
    max_mw: float = math.inf
    from_year: float = -math.inf
    until_year: float = math.inf  # this year is included


@dataclass(frozen=True)
class Settings:
    bin_width: float = 0.1
    # Rates use bins from this center up. By default the completeness table's lowest, or else the
    # magnitude of completeness by maximum curvature.
    smallest_mw: float | None = None
    completeness: tuple[tuple[float, float], ...] = ()  # (Mw, from year); empty: Stepp's method
    end_year: float | None = None  # by default the date of the last earthquake
    truncate_at: float | None = None  # the Mw at which the fitted law ends
    prior: Prior = PRIORS["all"]
    # (a, b) of the yearly law that the test with synthetic aftershocks compares with.
    reference_law: tuple[float, float] | None = None
    limits: Limits = Limits()  # noqa: RUF009 - immutable

    def __post_init__(self) -> None:
        if not 0.01 <= self.bin_width <= 1:
            raise StatisticsError(f"The bin width must be from 0.01 to 1, not {self.bin_width:g}.")
        for mw in (self.smallest_mw, self.truncate_at):
            if mw is not None and not abs(mw) <= 12:
                raise StatisticsError(f"{mw:g} is not a magnitude.")
        if self.end_year is not None and not abs(self.end_year) < 10_000:
            raise StatisticsError(f"{self.end_year:g} is not a year.")
        if self.completeness:
            checked_completeness(self.completeness)
        if not (abs(self.prior[0]) <= 12 and 0 < self.prior[1] < math.inf):
            raise StatisticsError("A prior needs a mean magnitude and a sigma above zero.")
        if (law := self.reference_law) and not (abs(law[0]) < 30 and 0 < law[1] <= 5):
            raise StatisticsError("A reference law needs an a-value, and a b-value from 0 to 5.")
