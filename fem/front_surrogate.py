"""Y of a part-through crack as it grows, from few solves that lie along its way.

Y over that of Irwin's ellipse is smooth in the two semi-axes, and is interpolated by kriging. Each
solve is made where the way is least known, and what was foretold for it measures the error.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.analytic.fields.irwin import ellipse_factor
from geofactor.errors import ComputationError, InputError
from geofactor.meshes import Case
from geofactor.meshes.cases.front_keys import DEEPEST, FLATTEST, LARGEST_SIZE, MOST_OF_WALL
from geofactor.meshes.solids.front import Front

from .batch.many_cases import solve_task
from .batch.store import Store
from .solids.progress import counting

#: The relative error of Y along a way, by default and at the finest.
WAY_RTOL, FINEST_WAY_RTOL = 1e-2, 1e-3
MOST_SOLVES = 30
#: The solves' share of the tolerance.
_SOLVE_SHARE = 0.5
#: Of the kriging: its length in the logarithmic coordinates, and the solves' noise.
_REACH, _NOISE = 8.0, 1e-4
#: Misses in standard deviations: the worst of so many last ones counts, with a margin. Until
#: there are as many, that of a very rough function does.
_TRIALS, _MARGIN, _ROUGH = 3, 2.5, 10.0

_cache: ContextVar[bool | str | Path] = ContextVar("cache", default=True)

#: Cracks and their half_lengths, in mm.
Way = tuple[Array, Array]


@contextmanager
def storing_solves(cache: bool | str | Path) -> Iterator[None]:
    """Within this block the solves go to another `Store` than the usual one."""
    token = _cache.set(cache)
    try:
        yield
    finally:
        _cache.reset(token)


def way_rtol(rtol: float | None) -> float:
    if rtol is not None and not FINEST_WAY_RTOL <= rtol <= 0.1:
        raise InputError(
            f"rtol = {rtol:g}: must be from {FINEST_WAY_RTOL:g} to 0.1 for a part-through crack"
        )
    return rtol or WAY_RTOL


def front_angles(front: Front, step: float = 1.0) -> Array:
    """In degrees, from the end of half_length to the end of crack."""
    low, high = front.phi_range
    return np.linspace(low, high, round((high - low) / step) + 1)


def crack_limits(front: Front) -> tuple[float, float]:
    """The shortest and the longest crack of these proportions that can be solved."""
    aspect = front.crack / front.half_length
    shortest = front.largest_size / LARGEST_SIZE * max(aspect, 1)
    longest = MOST_OF_WALL * min(front.room[0], aspect * front.room[1])
    longest = min(longest, longest_axis(front) * min(aspect, 1))
    return min(shortest, front.crack), max(longest, front.crack)


def longest_axis(front: Front) -> float:
    """That a short plate has room for."""
    return (front.specimen.length or inf) / 2 - front.notch_height


@dataclass
class FrontSurrogate:
    """Y(crack, half_length, phi) under a positive load. It holds along the last way followed."""

    case: Case
    rtol: float
    error: float = inf  # as a share of the front's greatest |Y|
    _places: list[Array] = field(default_factory=list)
    _ratios: list[Array] = field(default_factory=list)  # to Irwin's Y, every 5 degrees
    _misses: list[float] = field(default_factory=list)
    _solve_error: float = 0.0

    @property
    def solves(self) -> int:
        return len(self._places)

    @property
    def warnings(self) -> tuple[str, ...]:
        said = f"{self.solves} solves gave Y only within {self.error:.1e}, and not rtol"
        return (said,) * (self.error > self.rtol)

    def __call__(self, crack: Any, half_length: Any, phi: Array) -> Array:
        """With the angles along a new last axis."""
        ratios = self._foretold(self._place(crack, half_length))
        spline = _spline_weights(tuple(self._angles), tuple(phi))
        return ratios @ spline * ellipse_factor(np.divide(crack, half_length)[..., None], phi)

    def follow(self, way: Callable[[], Way]) -> None:
        """Solve until Y is within rtol along `way`, which may itself move with Y."""
        self.error = self.rtol
        with counting(MOST_SOLVES, "solves along the way, at most", "solve") as advance:
            if not self.solves:
                self._add(self._front.crack, self._front.half_length)
                advance(1)
            while True:
                cracks, half_lengths = way()
                doubts = self._deviation(self._place(cracks, half_lengths))
                misses = self._misses[-_TRIALS:]
                if len(misses) < _TRIALS:
                    misses.append(_ROUGH)
                error = self._solve_error + _MARGIN * max(misses) * float(doubts.max())
                if error <= self.rtol or self.solves >= MOST_SOLVES:
                    self.error = error
                    return
                self._add(cracks[doubts.argmax()], half_lengths[doubts.argmax()])
                advance(1)

    @cached_property
    def _front(self) -> Front:
        assert self.case.problem.front is not None
        return self.case.problem.front

    @cached_property
    def _angles(self) -> Array:
        return front_angles(self._front, 5.0)

    @cached_property
    def _offset(self) -> float:
        """A crack far below this size no longer feels how small it is."""
        return min(self._front.root_radius, *self._front.room) / 3

    def _place(self, crack: Any, half_length: Any) -> Array:
        """Coordinates in which Y is about as smooth everywhere."""
        stretched = (
            np.log(axis + self._offset) - np.log1p(-np.minimum(axis / room, 0.99))
            for axis, room in zip((crack, half_length), self._front.room, strict=True)
        )
        return np.stack([*stretched, np.log(np.divide(crack, half_length))], axis=-1)

    def _add(self, crack: float, half_length: float) -> None:
        crack, half_length = self._within_range(float(crack), float(half_length))
        Y, error = self._solve(crack, half_length)
        place = self._place(crack, half_length)
        irwin = ellipse_factor(crack / half_length, self._angles)
        if self.solves:
            miss = np.abs(self._foretold(place) * irwin - Y).max() / np.abs(Y).max()
            self._misses.append(float(miss / self._deviation(place)))
        self._places.append(place)
        self._ratios.append(Y / irwin)
        self._solve_error = max(self._solve_error, error)
        self._refit()

    def _refit(self) -> None:
        """The kriging's weights, from every solve so far."""
        # The size along the front goes by its logarithm, and its shape as it is, as Y may be 0.
        sizes = np.sqrt(np.mean(np.square(self._ratios), axis=1, keepdims=True))
        values = np.hstack([np.log(sizes), self._ratios / sizes])
        covariance = self._alike(np.array(self._places)) + _NOISE**2 * np.eye(self.solves)
        self._whitening = np.linalg.inv(np.linalg.cholesky(covariance)).T
        self._mean = values.mean(axis=0)
        self._weights = np.linalg.solve(covariance, values - self._mean)

    def _within_range(self, crack: float, half_length: float) -> tuple[float, float]:
        """A way may end a rounding past an edge."""
        tops = (min(MOST_OF_WALL * room, longest_axis(self._front)) for room in self._front.room)
        crack, half_length = map(min, (crack, half_length), tops)
        return min(crack, DEEPEST * half_length), min(half_length, crack / FLATTEST)

    def _solve(self, crack: float, half_length: float) -> tuple[Array, float]:
        """Y every 5 degrees, and its error as a share of the greatest."""
        dropped = dict.fromkeys(self.case.keys.keys() & {"stress", "force", "moment", "phi"})
        try:
            case = self.case.replace(crack=crack, half_length=half_length, **dropped)
            task, store = solve_task(case, rtol=_SOLVE_SHARE * self.rtol), Store(_cache.get())
            assert task.key is not None
            if (content := store.get(task.key)) is None:
                store.put(task.key, content := task.function(*task.arguments))
        except (InputError, ComputationError) as error:
            where = f"crack = {crack:.4g} and half_length = {half_length:.4g} mm"
            raise ComputationError(f"the front could not be solved at {where}: {error}") from error
        Y, errors = (np.array(content["front"][name]) for name in ("Y", "error"))
        return Y, float(np.abs(Y * errors).max() / np.abs(Y).max())

    def _alike(self, place: Array) -> Array:
        """Matern's 5/2 covariance with each solve."""
        apart = np.linalg.norm(place[..., None, :] - np.array(self._places), axis=-1)
        r = 5**0.5 * apart / _REACH
        return (1 + r + r**2 / 3) * np.exp(-r)

    def _foretold(self, place: Array) -> Array:
        values = self._mean + self._alike(place) @ self._weights
        return np.exp(values[..., :1]) * values[..., 1:]

    def _deviation(self, place: Array) -> Array:
        explained = np.sum((self._alike(place) @ self._whitening) ** 2, axis=-1)
        return np.sqrt(np.maximum(1 - explained, _NOISE**2))


@lru_cache(maxsize=32)
def _spline_weights(known: tuple[float, ...], wanted: tuple[float, ...]) -> Array:
    from scipy.interpolate import CubicSpline

    return CubicSpline(known, np.eye(len(known)))(wanted).T
