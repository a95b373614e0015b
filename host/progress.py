"""Progress on long work. It goes to standard error, only on a terminal, and is wiped at the end."""

import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

_Step = TypeVar("_Step")
QUIET_S = 0.5  # Work that ends sooner shows nothing.
_TICK_S = 0.25
_WITH_TOTAL = "{desc} {percentage:3.0f}% |{bar:30}| {remaining} left"
_WITHOUT_TOTAL = "{desc}… {elapsed}"


def progress(steps: Iterable[_Step], label: str, total: int) -> Iterator[_Step]:
    """The steps, with a bar that fills as they are taken."""
    if not _is_watched():
        yield from steps
        return
    with _bar(label, total) as bar:
        for step in steps:
            yield step
            bar.update()


@contextmanager
def working(label: str) -> Iterator[None]:
    """A running clock, for work such as a fit, whose length is not known beforehand."""
    if not _is_watched():
        yield
        return
    done = threading.Event()

    def tick() -> None:
        while not done.wait(_TICK_S):
            bar.update()

    with _bar(label, None) as bar:
        clock = threading.Thread(target=tick, daemon=True)
        clock.start()
        try:
            yield
        finally:
            done.set()
            clock.join()


def _is_watched() -> bool:
    """Whether to show progress. Other threads serve the page, whose user is elsewhere."""
    is_main = threading.current_thread() is threading.main_thread()
    return is_main and sys.stderr is not None and sys.stderr.isatty()


def _bar(label: str, total: int | None) -> Any:
    from tqdm import tqdm  # Scripts start sooner without it.

    layout = _WITH_TOTAL if total else _WITHOUT_TOTAL
    return tqdm(desc=label, total=total, bar_format=layout, leave=False, delay=QUIET_S)
