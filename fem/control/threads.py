"""On matrices as small as an element's, BLAS's threads cost more than they give."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _libraries() -> list[Any]:
    return ThreadpoolController().lib_controllers


@contextmanager
def one_thread() -> Iterator[None]:
    """As threadpoolctl's `limit`, which spends its time on describing every library."""
    counts = [(library, library.num_threads) for library in _libraries()]
    counts = [(library, count) for library, count in counts if count != 1]
    for library, _ in counts:
        library.set_num_threads(1)
    try:
        yield
    finally:
        for library, count in counts:
            library.set_num_threads(count)
