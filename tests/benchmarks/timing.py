"""The benchmarks' stopwatch."""

import time
from typing import Any, NamedTuple


class Timing(NamedTuple):
    clock_s: float
    cpu_s: float  # of this process alone
    result: Any


def timed(work, *arguments):
    clock_s, cpu_s = time.perf_counter(), time.process_time()
    result = work(*arguments)
    return Timing(time.perf_counter() - clock_s, time.process_time() - cpu_s, result)


def best(*works, rounds):
    """The least times of each. They take turns, so that a busy spell slows them alike."""
    timings = [timed(work) for work in works]
    for _ in range(rounds - 1):
        for number, work in enumerate(works):
            last, least = timed(work), timings[number]
            timings[number] = least._replace(
                clock_s=min(last.clock_s, least.clock_s), cpu_s=min(last.cpu_s, least.cpu_s)
            )
    return timings
