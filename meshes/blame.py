"""Say which file an error is about."""

from collections.abc import Iterator
from contextlib import contextmanager

from geofactor.analytic.errors import InputError


@contextmanager
def about(name: object) -> Iterator[None]:
    """Put a file's name before any complaint about it."""
    try:
        yield
    except InputError as error:
        is_named = str(error).startswith(str(name))
        raise InputError(str(error) if is_named else f"{name}: {error}") from error
