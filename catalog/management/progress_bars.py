"""The progress of a command, on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any

from catalog.management.terminal import unguarded

if TYPE_CHECKING:
    from tqdm import tqdm


class ProgressBar:
    """It appears once the work has taken a moment, and sparingly in a log."""

    def __init__(self, total: int | None, options: dict[str, Any]) -> None:
        self._done, self._total, self._options = 0, total, options
        self._interval_s = 0.1 if sys.stderr.isatty() else 5
        self._due = time.monotonic() + max(self._interval_s, 0.3)
        self._shown: tqdm[Any] | None = None

    def update(self, more: int = 1) -> None:
        self.show(self._done + more, self._total)

    def show(self, done: int, total: int | None) -> None:
        self._done, self._total = done, total
        if self._shown is not None:
            self._shown.total = total
            self._shown.update(done - self._shown.n)
        elif time.monotonic() >= self._due:
            from tqdm import tqdm  # slow to load, and most commands end before this

            self._shown = tqdm(
                total=total,
                initial=done,
                mininterval=self._interval_s,
                leave=False,
                file=unguarded(sys.stderr),
                dynamic_ncols=True,
                **self._options,
            )

    def close(self) -> None:
        if self._shown is not None:
            self._shown.close()


@contextmanager
def progress_bar(
    description: str, total: int | None = None, **options: Any
) -> Iterator[ProgressBar]:
    """`options` are tqdm's."""
    with closing(ProgressBar(total, {"desc": description, **options})) as bar:
        yield bar
