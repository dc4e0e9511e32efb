"""Keeps results, since a catalog repeats the same few sizes and sentences a million times."""

from collections.abc import Hashable
from typing import TypeVar

Result = TypeVar("Result")

_MOST = 20_000


class Memory(dict[Hashable, Result]):
    """A key must hold all that its result depends on.

    A profile in it stands for the policy's rules, but not for its relations: a release keeps its
    own copy of those.
    """

    def keep(self, key: Hashable, result: Result) -> Result:
        if len(self) >= _MOST:
            self.clear()
        self[key] = result
        return result
