"""Methods and plots that ask for the same solve get it once."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

# Kept only inside a block, so that no field outlives the call that wanted it.
_KEPT: ContextVar[dict[Hashable, Any] | None] = ContextVar("kept_solves", default=None)


@contextmanager
def sharing_solves() -> Iterator[None]:
    """Within this block nothing is solved twice. An inner block shares with the outer one."""
    outer = _KEPT.get()
    token = _KEPT.set({} if outer is None else outer)
    try:
        yield
    finally:
        _KEPT.reset(token)


def shared(work: Callable[..., T], *arguments: Hashable) -> T:
    """work(*arguments), or what that gave earlier in the block."""
    kept = _KEPT.get()
    if kept is None:
        return work(*arguments)
    found = kept.setdefault((work, arguments), [])  # one look-up, since a body is slow to hash
    if not found:
        found.append(work(*arguments))
    return found[0]
