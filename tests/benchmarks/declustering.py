"""Declustering and recurrence beside SeismoStats, and how the cost grows to a million events.

    python3 -m venv peers && peers/bin/pip install -r tests/benchmarks/requirements.txt
    QUAKEBOOK_REFERENCE_DATA=... OMP_NUM_THREADS=1 peers/bin/python -m tests.benchmarks.declustering

Times are CPU times within one run. SeismoStats is called, never read.
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from seismostats import analysis as peer

from catalog.statistics.completeness import maximum_curvature
from catalog.statistics.declustering import gardner_knopoff
from catalog.statistics.recurrence import binned_b_value, weichert
from catalog.statistics.report import Sample, statistics_report
from tests.benchmarks.timing import best, timed

YEAR_S = 365.25 * 86400


def ceus():
    path = Path(os.environ["QUAKEBOOK_REFERENCE_DATA"], "catalogs/ceus_2014.c2")
    mw, lon, lat, _, year, month, day, hour, minute, second = np.loadtxt(
        path, skiprows=3, usecols=range(10), unpack=True
    )
    months = ((year - 1970) * 12 + month - 1).astype(int).astype("datetime64[M]")
    clock_ms = np.round(((((day - 1) * 24 + hour) * 60 + minute) * 60 + second) * 1000)
    times = months + clock_ms.astype(int).astype("timedelta64[ms]")
    return pd.DataFrame({"time": times, "latitude": lat, "longitude": lon, "magnitude": mw})


def compare_declustering(events):
    time_s = events.time.to_numpy().astype("datetime64[ms]").astype(float) / 1000
    columns = (time_s, events.latitude, events.longitude, events.magnitude)
    ((_, ours_s, mainshocks),) = best(lambda: gardner_knopoff(*columns), rounds=3)
    _, theirs_s, theirs = timed(
        peer.GardnerKnopoffType1(peer.GardnerKnopoffWindow()), events.copy()
    )
    ours = mainshocks == np.arange(len(events))
    print(
        f"{len(events):,} events: {ours_s:.3f} s against {theirs_s:.1f} s, "
        f"{theirs_s / ours_s:.0f}x; independent {ours.sum():,} and {theirs.sum():,}; "
        f"they differ on {np.count_nonzero(ours != theirs)}"
    )
    if np.any(ours != theirs):
        print(events[ours != theirs].assign(independent_here=ours[ours != theirs]).head(20))
    return events[ours]


def compare_recurrence(events):
    mw = np.floor(events.magnitude.to_numpy() * 10 + 0.5 + 1e-7) / 10
    year = events.time.dt.year.to_numpy() + 0.5
    print("maximum curvature", maximum_curvature(mw), peer.estimate_mc_maxc(mw, 0.1)[0])
    recent = mw[(year > 1980) & (mw >= 3)]
    print("b", binned_b_value(recent, 3.0).b_value, peer.estimate_b(recent, 3.0, 0.1))
    table = np.array([(3.0, 1980), (4.0, 1930), (5.0, 1850)])
    law = weichert(year, mw, table, end_year=2013, mmax=8.0)
    print("Weichert b, sigma, rate", law.b_value, law.b_sigma, law.rate(law.smallest_mw))
    seen = law.counts > 0
    mean = np.average(law.mw, weights=law.counts)

    def misfit(b):
        return np.average(law.mw[seen], weights=(law.years * 10 ** (-b * law.mw))[seen]) - mean

    print("  b without the empty bins", brentq(misfit, 0.5, 2))
    kept = mw >= 3
    print(
        "           SeismoStats",
        *peer.estimate_b_weichert(
            mw[kept], list(events.time.to_numpy()[kept]), table - (0.05, 0), 8.05, last_year=2013
        )[:3],
    )


def synthetic(count, degrees, years):
    """Events in one fixed area and time, so that more of them means denser."""
    random = np.random.default_rng(1)
    latitude, longitude = random.uniform(-degrees / 2, degrees / 2, (2, count))
    mw = np.round(1.95 + random.exponential(1 / np.log(10), count), 1)
    return random.uniform(0, years * YEAR_S, count), latitude, longitude, mw


def growth():
    for name, degrees, years in (("sparse", 120, 50), ("dense", 10, 50), ("one swarm", 0.2, 0.1)):
        seconds = [
            timed(gardner_knopoff, *synthetic(count, degrees, years)).cpu_s
            for count in (100_000, 1_000_000)
        ]
        print(f"{name}: 100,000 in {seconds[0]:.2f} s, a million in {seconds[1]:.2f} s")
    time_s, latitude, _, mw = synthetic(1_000_000, 10, 50)
    zones = np.where(latitude > 0, "north", "south")
    sample = Sample(1970 + time_s / YEAR_S, mw, mw * 0 + 0.2, mw * np.nan, zones, zones)
    print(f"the report on a million: {timed(statistics_report, sample).cpu_s:.2f} s")


if __name__ == "__main__":
    compare_recurrence(compare_declustering(ceus()))
    growth()
