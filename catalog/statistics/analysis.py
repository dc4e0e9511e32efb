"""The steps that several sections of a report need, each computed once."""

import math
from functools import cached_property

import numpy as np

from catalog.statistics.bins import Floats, bin_numbers, first_bin
from catalog.statistics.completeness import CompletePeriod, SteppClass, maximum_curvature, stepp
from catalog.statistics.errors import TooLittleDataError
from catalog.statistics.recurrence import Recurrence, checked_completeness, weichert
from catalog.statistics.sample import Sample, Settings

_EMPTY_SHARE = 0.1
_TOO_MANY_ABSENT = 7.0  # where 7 are expected, none occur once in a thousand samples
_HAIR = 1e-6


class Analysis:
    """Each property raises StatisticsError if the sample cannot give it."""

    def __init__(self, sample: Sample, settings: Settings) -> None:
        self.settings = settings
        if settings.end_year is not None:
            sample = sample.where(~(sample.year > settings.end_year))
        self.sample = sample

    @cached_property
    def sized(self) -> Sample:
        return self.sample.where(np.isfinite(self.sample.mw))

    @cached_property
    def dated(self) -> Sample:
        """The earthquakes with both a date and an Mw."""
        dated = self.sized.where(np.isfinite(self.sized.year))
        if not dated.year.size:
            raise TooLittleDataError("No earthquake has both a date and an Mw.")
        return dated

    @cached_property
    def end_year(self) -> float:
        chosen = self.settings.end_year
        if chosen is None:
            return float(np.nanmax(self.sample.year, initial=-np.inf))
        return min(chosen, self.settings.limits.until_year + 1)

    @cached_property
    def smallest_mw(self) -> float:
        """The center of the lowest bin that is asked for, and that no filter has cut."""
        limit, width = self.settings.limits.min_mw, self.settings.bin_width
        if limit <= self._smallest_asked - width / 2 + _HAIR:
            return self._smallest_asked
        number = first_bin(min(limit, 12), width)
        in_bin = self.sized.mw[bin_numbers(self.sized.mw, width) == number]
        # Magnitudes that are rounded to a bin's center stand for its lower half too.
        if np.any(np.abs(in_bin - number * width) > _HAIR):
            number = first_bin(limit + width / 2, width)
        return round(number * width, 6)

    @cached_property
    def _smallest_asked(self) -> float:
        settings, width = self.settings, self.settings.bin_width
        if settings.smallest_mw is not None:
            smallest = settings.smallest_mw
        elif settings.completeness:
            smallest = min(settings.completeness)[0]
        else:
            smallest = maximum_curvature(self.dated.mw, width)
        return round(first_bin(smallest, width) * width, 6)

    @cached_property
    def stepp_classes(self) -> list[SteppClass]:
        return stepp(
            self.dated.year,
            self.dated.mw,
            smallest_mw=self.smallest_mw,
            end_year=self.end_year,
            bin_width=self.settings.bin_width,
        )

    @cached_property
    def completeness(self) -> list[CompletePeriod]:
        if self.settings.completeness:
            rows = checked_completeness(self.settings.completeness)
        else:
            # Rounded down, so that a period starting at the first earthquake includes it.
            rows = [
                (each.mw, math.floor((self.end_year - each.complete_years) * 1e8 + 1e-3) / 1e8)
                for each in self.stepp_classes
            ]
        # Rows below the smallest magnitude are replaced by the last of them.
        first_year = self.settings.limits.from_year
        by_mw = {max(mw, self.smallest_mw): max(year, first_year) for mw, year in rows}
        by_year = {year: mw for mw, year in reversed(by_mw.items())}
        return sorted(CompletePeriod(mw, year) for year, mw in by_year.items())

    @property
    def early_completeness_warning(self) -> str:
        """Years without data would count as years without earthquakes. Empty if there are few."""
        claimed = min((year for _, year in self.settings.completeness), default=math.inf)
        first = float(np.nanmin(self.sample.year, initial=np.inf))
        start = max(claimed, self.settings.limits.from_year)
        if start >= first or first - start <= _EMPTY_SHARE * (self.end_year - start):
            return ""
        return (
            f"Your completeness table starts in {claimed:g}, but the first earthquake is from "
            f"{math.floor(first)}. If the years between were not observed, or are filtered out, "
            "the rates are too low."
        )

    @property
    def notes_on_filters(self) -> list[str]:
        """How the filters change the years of the fit, or spoil it."""
        settings, limits = self.settings, self.settings.limits
        notes = []
        if any(year < limits.from_year for _, year in settings.completeness):
            notes.append(f"No period starts before {limits.from_year:g}, the filter's first year.")
        if settings.end_year is not None and self.end_year < settings.end_year:
            notes.append(f"The periods end with {limits.until_year:g}, the filter's last year.")
        if limits.max_mw < math.inf:
            notes.append(
                f"The filter leaves out any earthquake above Mw {limits.max_mw:g}. If there is "
                "one, b is too high and Mmax too low."
            )
        return notes

    @property
    def note_on_lowest_bin(self) -> str:
        """Empty if the fit starts where it was asked to, and finds earthquakes there."""
        law = self.recurrence
        first = int(np.flatnonzero(law.counts)[0])
        rates = [law.rate(mw - law.bin_width / 2) for mw in law.mw[: first + 1]]
        if -np.diff(rates) @ law.years[:first] >= _TOO_MANY_ABSENT:
            return (
                f"The fit starts at Mw {law.mw[0]:g}, but finds no earthquake below the bin of Mw "
                f"{law.mw[first]:g}. So b and the rates are too low: raise the smallest Mw."
            )
        if self.smallest_mw > self._smallest_asked:
            return (
                f"Earthquakes below Mw {self.settings.limits.min_mw:g} are left out, so the fit "
                f"starts with the first whole bin, that of Mw {self.smallest_mw:g}."
            )
        return ""

    @cached_property
    def has_n_star(self) -> bool:
        return bool(np.isfinite(self.dated.n_star).any())

    @cached_property
    def recurrence(self) -> Recurrence:
        return self.weighted_recurrence(np.nan_to_num(self.dated.n_star, nan=1.0))

    @cached_property
    def mmax_evidence(self) -> dict[str, float]:
        """The arguments that both methods for Mmax take."""
        law, sample = self.recurrence, self.dated
        largest = np.lexsort((sample.year, sample.mw == sample.mw.max()))[-1]
        # Small earthquakes are complete for a shorter time than large ones, so their count would
        # understate how many chances there were to exceed the largest.
        years = max(float(law.years[-1]), self.end_year - float(sample.year[largest]))
        return {
            "largest_mw": float(sample.mw[largest]),
            "largest_sigma": float(np.nan_to_num(sample.mw_sigma[largest])),
            "events": law.rate(law.smallest_mw) * years,
            "smallest_mw": law.smallest_mw,
            "b_value": law.b_value,
        }

    def weighted_recurrence(self, weights: Floats) -> Recurrence:
        truncate_at = self.settings.truncate_at
        return weichert(
            self.dated.year,
            self.dated.mw,
            self.completeness,
            end_year=self.end_year,
            bin_width=self.settings.bin_width,
            weights=weights,
            mmax=math.inf if truncate_at is None else truncate_at,
        )
