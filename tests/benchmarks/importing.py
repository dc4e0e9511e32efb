"""A whole NDK import (store, history, match, solve) against ObsPy only reading the file.

QUAKEBOOK_REFERENCE_DATA=... python -m tests.benchmarks.importing
"""

import os
import tempfile
import warnings
from pathlib import Path

import obspy

from tests.benchmarks.timing import timed
from tests.support import Server


def main():
    catalogs = Path(os.environ["QUAKEBOOK_REFERENCE_DATA"]).resolve() / "catalogs"
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        server.run("recompute")  # creates the database
        # ObsPy's own start-up is not timed either.
        start_up = min(timed(server.run, "recompute").clock_s for _ in range(3))
        print(f"Starting the command takes {start_up:.1f} s, which is left out below.")
        for name, into in (("gcmt_2007_2009.ndk", "nothing"), ("gcmt_2005_2006.ndk", "ISC-GEM")):
            if into == "ISC-GEM":
                server.run("import_catalog", catalogs / "iscgem_v1.05.csv", "--source", "GEM")
            ours = (
                timed(server.run, "import_catalog", catalogs / name, "--source", "CMT").clock_s
                - start_up
            )
            theirs = timed(obspy.read_events, str(catalogs / name), "NDK").clock_s
            print(f"{name} beside {into}: {ours:.1f} s; ObsPy {theirs:.1f} s; {theirs / ours:.1f}x")


if __name__ == "__main__":
    main()
