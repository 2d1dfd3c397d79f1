"""A progress bar for solids, whose solves take seconds."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_shown = ContextVar("is_shown", default=False)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Within this block, a solid's solves are followed on standard error."""
    token = _is_shown.set(True)
    try:
        yield
    finally:
        _is_shown.reset(token)


@contextmanager
def counting(elements: int, title: str, unit: str = "element") -> Iterator[Callable[[int], object]]:
    """A function to tell of elements as they are done."""
    if not _is_shown.get() or sys.stderr is None:
        yield lambda count: None
        return
    from tqdm import tqdm

    pause = 0.2 if sys.stderr.isatty() else 2  # spare a log file
    with tqdm(None, title, elements, leave=False, unit=unit, mininterval=pause, delay=pause) as bar:
        yield bar.update
