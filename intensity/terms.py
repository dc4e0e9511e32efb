"""Names and limits that the catalog's rules also use. This module loads nothing else."""

from enum import StrEnum

MW_LIMITS = (0.0, 10.0)
# The largest in each setting in ISC-GEM 5, which covers 1904 to 2014.
LARGEST_MW = {"stable": 7.9, "volcanic": 7.7, "active": 8.6, "subduction": 9.6}
# From Imax or I0 alone. A larger earthquake shakes a wider area, but hardly more strongly.
LARGEST_MW_FROM_INTENSITY = 6.5


class Method(StrEnum):
    BAYESIAN = "bayesian"
    MINIMUM_DEVIATION = "minimum-deviation"
    MINIMUM_MAGNITUDE = "minimum-magnitude"
    PER_LEVEL = "per-level"
