"""The earthquakes of a selection or a release, as columns for the statistics."""

import csv
import io
import sys
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from django.db.models import QuerySet

from catalog.batching import batched
from catalog.errors import QuakebookError
from catalog.rules.policy.schema import Policy
from catalog.statistics.bins import Floats
from catalog.statistics.mmax import PRIORS
from catalog.statistics.report import Sample, Section, Settings, Table
from catalog.statistics.sample import Limits
from catalog.statistics.years import decimal_years

_AT_ONCE = 50_000


def sample_of(rows: QuerySet[Any], order: Sequence[str] = ()) -> Sample:
    """`rows` are solutions, or a release's copies of them."""
    return sample_and_epicenters(rows, order)[0]


def sample_and_epicenters(
    rows: QuerySet[Any], order: Sequence[str] = ()
) -> tuple[Sample, Floats, Floats]:
    numbers = ("time_start", "time_end", "mw", "mw_sigma", "n_star", "latitude", "longitude")
    stored = rows.order_by(*order).values_list(*numbers, "mw_basis", "mmax_zone", "region")
    blocks, basis, zone = [np.zeros((0, len(numbers)))], list[str](), list[str]()
    for block in batched(stored.iterator(_AT_ONCE), _AT_ONCE):
        *columns, bases, zones, regions = zip(*block, strict=True)
        blocks.append(np.array(columns, dtype=float).T)
        basis += map(sys.intern, bases)
        zone += (sys.intern(name or region) for name, region in zip(zones, regions, strict=True))
    start, end, mw, mw_sigma, n_star, latitude, longitude = np.concatenate(blocks).T
    sample = Sample(
        decimal_years((start + end) / 2),
        mw,
        mw_sigma,
        n_star,
        np.array(basis, dtype=object),
        np.array(zone, dtype=object),
    )
    return sample, latitude, longitude


def settings_from(options: dict[str, Any], policy: Policy | None = None) -> Settings:
    """The settings in a form or a command line. `completeness` is written "5.5:1964, 7:1900".

    The limits are those of its filters, and the smallest Mw that the policy includes.
    """
    try:
        pairs = [part.split(":") for part in options["completeness"].replace(",", " ").split()]
        completeness = tuple((float(mw), float(year)) for mw, year in pairs)
    except ValueError:
        raise QuakebookError(
            "Write completeness as MW:FROM_YEAR, such as 5.5:1964, 7:1900."
        ) from None
    numbers = ("bin_width", "smallest_mw", "end_year", "truncate_at")
    given = {name: options[name] for name in numbers if options.get(name) is not None}
    limits = Limits(**{key: options[key] for key in Limits._fields if options.get(key) is not None})
    if policy and policy.inclusion.min_mw is not None:
        limits = limits._replace(min_mw=max(limits.min_mw, policy.inclusion.min_mw))
    prior = PRIORS[options.get("prior") or "all"]
    return Settings(**given, completeness=completeness, prior=prior, limits=limits)


def section_dict(section: Section) -> dict[str, Any]:
    return {**asdict(section), "table": section.table._asdict()}


def table_csv(table: Table) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        # A name must not become a spreadsheet formula.
        [
            f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell
            for cell in row
        ]
        for row in (table.columns, *table.rows)
    )
    return text.getvalue()
