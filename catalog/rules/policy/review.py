"""The part of a policy that says what goes to review. It never changes a value."""

from functools import cached_property
from typing import Literal, cast

from pydantic import Field, PositiveFloat, ValidationInfo, field_validator

from catalog.rules.policy.selectors import PolicyPart, TectonicName
from intensity.terms import LARGEST_MW, LARGEST_MW_FROM_INTENSITY

BySetting = dict[TectonicName, float]

_LARGEST_MW = cast(BySetting, LARGEST_MW)
# In active crust and in subduction zones, only three earthquakes of ISC-GEM 5 exceed these.
_LARGEST_INFERRED_MW: BySetting = _LARGEST_MW | {"active": 8.3, "subduction": 9.0}


class ReviewLimits(PolicyPart):
    sigmas: PositiveFloat = 2.0
    least_error_km: PositiveFloat = 20.0
    least_early_error_km: PositiveFloat = 60.0  # before 1964, or from felt reports
    poor_grades: list[Literal["A", "B", "C", "D"]] = ["C", "D"]
    moment_spread: PositiveFloat = 0.15
    coverage_margin: float = Field(0.3, ge=0)  # above a source's smallest magnitude
    assumed_sigma: PositiveFloat = 0.3  # to compare an Mw that has none
    largest_mw: BySetting = _LARGEST_MW
    largest_inferred_mw: BySetting = _LARGEST_INFERRED_MW  # without a measured moment
    largest_mw_from_intensity: float = LARGEST_MW_FROM_INTENSITY

    @field_validator("largest_mw", "largest_inferred_mw")
    @classmethod
    def _for_every_setting(cls, given: BySetting, info: ValidationInfo) -> BySetting:
        return (_LARGEST_MW if info.field_name == "largest_mw" else _LARGEST_INFERRED_MW) | given

    @cached_property
    def always_plausible_mw(self) -> float:
        by_setting = (*self.largest_mw.values(), *self.largest_inferred_mw.values())
        return min(self.largest_mw_from_intensity, *by_setting)
