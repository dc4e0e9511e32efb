"""Speed against a plain NumPy grid search, as ratios of CPU time within one run, and memory.

OMP_NUM_THREADS=1 python -m tests.benchmarks.locator_speed
"""

import resource
from functools import partial

import numpy as np

from intensity import get_relation, grid_search, locate, point_effects
from tests.benchmarks.timing import best, timed
from tests.intensity.support import plain_grid_search, synthetic_points

RELATION = get_relation("szeliga-2010-craton")
CENTER = (23.4, 70.2)


def earthquake(count):
    return synthetic_points(RELATION, 7.0, CENTER, count, radius_km=400, noise=0.6)


def main():
    # First, because the peak of a process never falls and the plain search needs more.
    points = earthquake(50_000)
    for method in ("bayesian", "minimum-deviation"):
        seconds = timed(partial(locate, points, RELATION, method=method)).cpu_s
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"50,000 points, {method}: {seconds:.1f} s, process peak so far {peak_mb:.0f} MB")

    print("\n| Points | Plain | `grid_search` | Largest difference | `locate` | `point_effects` |")
    print("|---|---|---|---|---|---|")
    for count, repeats in ((350, 15), (5000, 3)):
        points = earthquake(count)
        columns = np.array([(p.latitude, p.longitude, p.value.mmi) for p in points]).T
        jobs = [
            partial(plain_grid_search, *columns, RELATION, CENTER),
            partial(grid_search, points, RELATION, center=CENTER),
            partial(locate, points, RELATION),
        ]
        plain, fast, bayesian = (each.cpu_s for each in best(*jobs, rounds=repeats))
        effects = timed(point_effects, points, RELATION).cpu_s
        surfaces = jobs[1]()
        difference = np.abs(np.array(jobs[0]()) - [surfaces.mw, surfaces.deviation]).max()
        print(
            f"| {count} | {plain * 1000:.0f} ms | {plain / fast:.1f}x faster | {difference:.0e} "
            f"| {plain / bayesian:.1f}x faster | {effects:.1f} s |"
        )


if __name__ == "__main__":
    main()
