"""How near the preset `global` comes to the Mw of a better catalog, from a weaker one alone.

QUAKEBOOK_REFERENCE_DATA=... python -m tests.benchmarks.default_policy
"""

import os
from pathlib import Path

import numpy as np

from catalog.formats.catalogs import ghec, isc_gem, noaa
from catalog.geography.shore import on_land_or_shore
from catalog.geography.tectonics import settings_at
from catalog.rules.evidence import Estimate, Evidence
from catalog.rules.places import Site
from catalog.rules.policy.schema import preset
from catalog.rules.solving import solve
from tests.benchmarks.centennial_fit import matched, read, seconds

SAME_WITHIN_S = 90  # NOAA often gives no seconds
POLICY = preset("global")
INTENSITIES = ("Imax", "I0")


def mw_of(record, source, sizes=None):
    evidence = Evidence()
    evidence.origins.append(Estimate(0, source, record.origins[0], "1"))
    north, east = (np.array([each]) for each in record.origins[0][1:3])
    if north[0] is not None:
        setting, is_land = settings_at(north, east)[0], on_land_or_shore(north, east)[0]
        evidence.site = Site(tectonic_setting=setting, on_land=is_land)
    evidence.sizes += [Estimate(n, source, s, "1") for n, s in enumerate(sizes or record.sizes)]
    mw = solve(evidence, POLICY).magnitude.mw
    return np.nan if mw is None else mw


def noaa_with_isc_gem(folder):
    """NOAA's records, each with the Mw of the only ISC-GEM earthquake at its time."""
    better = read(folder / "iscgem_v1.05.csv", isc_gem)
    times = np.array([seconds(record.origins[0].time) for record in better])
    for record in read(folder / "noaa_significant.tsv", noaa):
        time = record.origins[0].time
        if time.year >= 1900 and None not in time[:5] and record.sizes:
            start = seconds(time._replace(second=time.second or 0))
            near = np.flatnonzero(np.abs(times - start) <= SAME_WITHIN_S)
            if len(near) == 1:
                yield record, next(s.value for s in better[near[0]].sizes if s.kind[:2] == "Mw")


def report(title, errors):
    errors = np.fromiter(errors, float)
    without, errors = np.isnan(errors).sum(), errors[~np.isnan(errors)]
    rms = np.sqrt(np.mean(errors**2))
    figures = f"mean {errors.mean():+.2f}  root mean square {rms:.2f}"
    print(f"{title:44}{len(errors):6,}  {figures}  without an Mw {without}")


def main():
    folder = Path(os.environ["QUAKEBOOK_REFERENCE_DATA"], "catalogs")
    by_harvard = [
        (record, mw.value)
        for record, _, mw in matched(folder)
        if any((size.kind, size.agency) == ("Ms", "HRV") for size in record.sizes)
    ]
    # Under another code than C08, the preset takes that Ms as measured.
    for source, taken_as in (("C08", "a moment"), ("OTHER", "a measured Ms")):
        errors = (mw_of(record, source) - mw for record, mw in by_harvard)
        report(f"Centennial, its Ms by HRV as {taken_as}", errors)
    pairs = list(noaa_with_isc_gem(folder))
    report("NOAA", (mw_of(record, "NOAA") - mw for record, mw in pairs))
    felt = ((r, [s for s in r.sizes if s.kind in INTENSITIES], mw) for r, mw in pairs)
    report("NOAA's Imax alone", (mw_of(r, "NOAA", sizes) - mw for r, sizes, mw in felt if sizes))
    local = ((r, [s for s in r.sizes if s.kind == "ML"], mw) for r, mw in pairs)
    report("NOAA's ML alone", (mw_of(r, "NOAA", sizes) - mw for r, sizes, mw in local if sizes))
    historical = read(folder / "ghec_1000_1903.geojson", ghec)
    own = ((r, [s.value for s in r.sizes if s.kind not in INTENSITIES]) for r in historical)
    report("GHEC, against its own magnitude", (mw_of(r, "GHEC") - m[0] for r, m in own if m))


if __name__ == "__main__":
    main()
