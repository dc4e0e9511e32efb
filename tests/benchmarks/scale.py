"""How time and memory grow with the catalog, through the real commands and server.

    python -m tests.benchmarks.scale FOLDER [COUNT ...]     10,000, 100,000 and 1,000,000 by default

No worker runs, so each command uses the cores itself.
A million needs about forty minutes, and 20 GB in FOLDER. Memory is read from /proc, so Linux only.
"""

import itertools
import json
import re
import statistics
import sys
import threading
import time
import urllib.parse
import urllib.request
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from tests.benchmarks.synthetic import SOURCES, write_sources
from tests.benchmarks.timing import timed
from tests.support import Curator, Server

REPEATS = 9
BOX = "minlat=-30&maxlat=30&minlon=0&maxlon=60"
SEARCH_PAGES = {
    "public search": "/earthquakes/",
    "its map": "/earthquakes/map.geojson",
    "API": "/api/v1/earthquakes/",
    "admin list": "/admin/catalog/earthquake/",
}
# The belts are the same at every size, and the bundled geography names their earthquakes.
SEARCHES = {
    "rare word": "q=Banff",
    "common word": "q=Canada",
    "two common words": "q=south+pacific",
    "word and year": "q=Chile+1990",
    "words never together": "q=Japan+Chile",
    "unknown word": "q=xyzzy",
    "small area": "area=box:51,-116,52,-115",
    "large area": "area=box:-30,0,30,60",
    "country": "area=Chile",
    "empty area": "area=box:80,0,81,1",
}


@contextmanager
def peak_memory(server, peaks):
    """The largest resident size, in MB, of any process of this home, PostgreSQL's included."""
    done, mark = threading.Event(), str(server.home.path).encode()

    def watch():
        while not done.wait(1):
            for process in Path("/proc").glob("[0-9]*"):
                with suppress(OSError, IndexError):
                    if mark in (process / "environ").read_bytes() or str(
                        (process / "cwd").readlink()
                    ).encode().startswith(mark):
                        status = (process / "status").read_text()
                        name = "postgres" if "postgres" in status[:30] else "quakebook"
                        peaks[name] = max(
                            peaks.get(name, 0), int(status.split("VmHWM:")[1].split()[0]) // 1024
                        )

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def bulk_work(server, count):
    write_sources(count, server.folder)
    server.run("recompute")  # creates the database

    def import_all():
        for code in SOURCES:
            server.run("import_catalog", f"{code}.csv", "--source", code)

    def edit_and_release():
        server.sql(
            "UPDATE catalog_sizeestimate SET sigma = 0.33 WHERE id = ANY(%s)",
            list(range(7, count, count // 10)),
        )
        server.run("release", "v2")

    steps = {
        "import and solve": import_all,
        "import points and relocate": lambda: server.run(
            "import_intensities", "points.csv", "--source", "FELT"
        ),
        "full recompute": lambda: server.run("recompute", "--all"),
        "release": lambda: server.run("release", "v1"),
        "ten edits and a release": edit_and_release,
        "export": lambda: server.run("export", "--output", "export.csv"),
    }
    for name, step in steps.items():
        peaks = {}
        with peak_memory(server, peaks):
            seconds = timed(step).clock_s
        print(f"{count:>9,} {name:28}{seconds:8.1f} s   peak MB {peaks}", flush=True)
        yield name, seconds
    ((found,),) = server.sql("SELECT count(*) FROM catalog_solution")
    print(f"{count:>9,} earthquakes became {found:,}")


def pages_of(curator):
    server = curator.server
    ((felt,),) = server.sql("SELECT max(earthquake_id) FROM catalog_intensityset")
    assert json.loads(curator.get("/api/v1/earthquakes/?q=Canada"))["next"], "no words to find"
    # The cursor of the last page is that of a walk which has just passed the 100th from the end.
    ((start_s,),) = server.sql(
        "SELECT time_start FROM catalog_solution ORDER BY time_start DESC OFFSET 200 LIMIT 1"
    )
    since = time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(start_s))
    link = json.loads(curator.get(f"/api/v1/earthquakes/?page_size=100&start={since}"))["next"]
    cursor = urllib.parse.parse_qs(urllib.parse.urlsplit(link).query)["cursor"][0]
    return {
        "admin home": "/admin/",
        "admin list": "/admin/catalog/earthquake/",
        "admin list's map": "/admin/catalog/earthquake/map.json",
        "earthquake page": f"/admin/catalog/earthquake/{felt}/change/",
        "API first page": "/api/v1/earthquakes/?page_size=100",
        "API last page": f"/api/v1/earthquakes/?page_size=100&cursor={urllib.parse.quote(cursor)}",
        "FDSN box, 100 newest": f"/fdsnws/event/1/query?{BOX}&limit=100",
        "public earthquake": f"/earthquakes/qb{felt}/",
        "public place": place_of(curator, felt),
        "public search, no filter": "/earthquakes/",
        **{
            f"{where}, {name}": f"{path}?{query}"
            for where, path in SEARCH_PAGES.items()
            for name, query in SEARCHES.items()
        },
    }


def place_of(curator, felt):
    return re.search(r'href="(/places/[^"?]+/)', curator.get(f"/earthquakes/qb{felt}/").decode())[1]


def compare_pages(servers):
    """In turns, so that whatever else the machine does falls on every size alike."""
    curators = {count: Curator(server.start()) for count, server in servers.items()}
    pages = {count: pages_of(curator) for count, curator in curators.items()}
    for name in next(iter(pages.values())):
        rounds = [
            [timed(curators[n].get, pages[n][name]).clock_s for n in servers]
            for _ in range(REPEATS)
        ]
        medians = [statistics.median(column) for column in zip(*rounds, strict=True)]
        listed = "".join(f"{1000 * seconds:8.0f} ms" for seconds in medians)
        print(f"{name:36}{listed}   largest/smallest {medians[-1] / medians[0]:.2f}", flush=True)


def main(folder, counts):
    with ExitStack() as stack:
        servers, times = {}, {}
        for count in sorted(counts):
            servers[count] = stack.enter_context(
                Server(Path(folder) / str(count), QUAKEBOOK_REQUESTS_PER_MINUTE="0")
            )
            if not (servers[count].folder / "export.csv").exists():
                times[count] = dict(bulk_work(servers[count], count))
        for smaller, larger in itertools.pairwise(sorted(times)):
            ratios = ", ".join(
                f"{name} {seconds / times[smaller][name]:.1f}"
                for name, seconds in times[larger].items()
            )
            print(f"{larger:,} against {smaller:,}: {ratios}", flush=True)
        compare_pages(servers)


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir(parents=True, exist_ok=True)
    main(sys.argv[1], [int(count) for count in sys.argv[2:]] or [10_000, 100_000, 1_000_000])
