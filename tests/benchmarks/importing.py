"""A whole NDK import (store, history, match, solve) against ObsPy only reading the file.

QUAKEBOOK_REFERENCE_DATA=... python -m tests.benchmarks.importing
"""

import os
import statistics
import tempfile
import warnings
from pathlib import Path

import obspy

from tests.benchmarks.timing import timed
from tests.support import Server

ROUNDS = 5  # one import is a few seconds, and varies by a third
CASES = {"gcmt_2007_2009.ndk": None, "gcmt_2005_2006.ndk": "iscgem_v1.05.csv"}


def one_round(path, stored):
    """The seconds of our start-up, of our import without it, and of ObsPy's reading."""
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        server.run("recompute")  # creates the database
        if stored:
            server.run("import_catalog", path.with_name(stored), "--source", "GEM")
        # ObsPy's own start-up is not timed either.
        start_up = min(timed(server.run, "recompute").clock_s for _ in range(2))
        ours = timed(server.run, "import_catalog", path, "--source", "CMT").clock_s
    return start_up, ours - start_up, timed(obspy.read_events, str(path), "NDK").clock_s


def main():
    catalogs = Path(os.environ["QUAKEBOOK_REFERENCE_DATA"]).resolve() / "catalogs"
    warnings.simplefilter("ignore")
    for name, stored in CASES.items():
        rounds = [one_round(catalogs / name, stored) for _ in range(ROUNDS)]
        start_up, ours, theirs = map(statistics.median, zip(*rounds, strict=True))
        ratios = sorted(theirs / ours for _, ours, theirs in rounds)
        print(
            f"{name} beside {stored or 'nothing'}: {ours:.1f} s after {start_up:.1f} s to start; "
            f"ObsPy {theirs:.1f} s; {statistics.median(ratios):.1f}x, "
            f"from {ratios[0]:.1f} to {ratios[-1]:.1f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
