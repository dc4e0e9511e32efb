"""Work in lists of bounded length, so that memory stays flat."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")

# For Python's collector, in commands and workers. A batch is freed as a whole, and searching it
# for cycles would add a fifth to the time.
OBJECTS_IN_A_BATCH = 500_000


def batched(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch
