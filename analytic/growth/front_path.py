"""The shapes that an elliptical front passes through, as each semi-axis grows at its own rate.

The path is traced in equal steps of the logarithm of its size, sqrt(crack half_length). Along it
the front has one freedom, like a through crack, so `life.crack_life` counts its cycles.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np
from numpy.typing import NDArray

from geofactor.analytic.arrays import Array

from .life import ARREST
from .quadrature import first_where
from .spectrum import Spectrum

#: From crack, half_length and rows of cycles: mm per cycle, shaped (2 semi-axes, rows).
Rates = Callable[[float, float, Spectrum], Array]
#: From crack and half_length: whether the front has gone as far as it is to be followed.
Edge = Callable[[Array, Array], NDArray[np.bool_]]

STEP = 0.01
#: A longer history is sampled, to tell which of its cycles shape the front in each step.
_MOST_ROWS = 10_000
#: Of the share of a step: a guess this close is kept, and a miss above the second is a jump.
_CLOSE, _JUMP = 3e-4, 2e-3


@dataclass(frozen=True)
class FrontPath:
    """Straight between its points, in logarithms."""

    points: Array  # the logarithms of crack and half_length, shaped (points, 2)
    ended_by: str

    @cached_property
    def sizes(self) -> Array:
        return np.exp(self.points.mean(axis=1))

    def axes(self, size: Array) -> tuple[Array, Array]:
        """The crack and the half_length."""
        logs = np.interp(np.log(size), self.points.mean(axis=1), self.points[:, 0])
        return np.exp(logs), size**2 / np.exp(logs)

    def speed(self, size: Array, of_crack: Array, of_half_length: Array) -> Array:
        """The growth in size that goes with these rates of the semi-axes.

        The faster axis keeps the time. The slower one may be held at its threshold, where it
        moves at less than the law's rate.
        """
        step = np.searchsorted(self.sizes[1:-1], size, side="right")
        leader, gain = (each[step] for each in self._leaders)
        crack, half_length = self.axes(size)
        relative = of_crack / crack, of_half_length / half_length
        led = np.where(leader, relative[1], relative[0]) * gain
        return size * np.where(led > 0, led, (relative[0] + relative[1]) / 2)

    @cached_property
    def _leaders(self) -> tuple[NDArray[np.intp], Array]:
        """In each step: the faster axis, and the size's relative growth over that axis's."""
        steps = np.diff(self.points, axis=0)
        leaders = np.diff(np.exp(self.points), axis=0).argmax(axis=1)
        return leaders, steps.mean(axis=1) / steps[np.arange(len(steps)), leaders]


def trace(
    rates: Rates,
    start: tuple[float, float],
    edges: Mapping[str, Edge],
    spectrum: Spectrum,
    step: float = STEP,
) -> FrontPath:
    """From `start` until the front meets an edge, or no cycle grows it at a finite rate."""
    points, clock = [np.log(start)], _Clock(rates, spectrum)
    share = _share(_relative(rates, points[0], spectrum.condensed) @ spectrum.condensed.count)
    share = guess = 0.5 if share is None else share
    is_growing = True
    while is_growing and (len(points) == 1 or not _met(edges, points[-1])):
        here, before = points[-1], share
        rows = clock.rows_ahead(here + _stride(guess, step / 2), step)
        share, is_growing = _direction(rates, here, rows, guess, step)
        points.append(here + _stride(share, step))
        clock.advance(here, points[-1])
        is_smooth = abs(share - before) < 5 * step
        guess = min(max(share + (share - before) * is_smooth, 0.0), 1.0)
    return _cut(FrontPath(np.array(points), ARREST), edges)


def _stride(share: float, step: float) -> Array:
    """A step in the logarithm of the size, of which `share` comes from the crack's growth."""
    return 2 * step * np.array([share, 1 - share])


def _relative(rates: Rates, point: Array, rows: Spectrum) -> Array:
    """Each semi-axis's growth per cycle over its length; none by a row that breaks the part."""
    crack, half_length = axes = np.exp(point)
    found = rates(crack, half_length, rows) / axes[:, None]
    return np.where(np.isfinite(found).all(axis=0), found, 0.0)


def _share(growth: Array) -> float | None:
    return float(growth[0] / growth.sum()) if growth.any() else None


def _direction(
    rates: Rates, here: Array, rows: Spectrum, guess: float, step: float
) -> tuple[float, bool]:
    """The crack's share of the next step, and whether the front still grows there.

    It is the share that the rates at the step's own middle give. Where they jump instead, an axis
    is held at its threshold, and the step is made to end on that jump.
    """
    from scipy.optimize import brentq

    seen: dict[tuple[float, float], float | None] = {}

    def miss(share: float, reach: float) -> float:
        if (share, reach) not in seen:
            growth = _relative(rates, here + _stride(share, reach), rows) @ rows.count
            seen[share, reach] = _share(growth)
        found = seen[share, reach]
        return 0.0 if found is None else found - share

    for reach in (step / 2, step):
        share, first = guess, miss(guess, reach)
        if abs(first) < _CLOSE:
            return guess + first, seen[guess, reach] is not None
        other = min(max(guess + first, 0.0), 1.0)
        other = other if miss(other, reach) * first <= 0 else float(first > 0)
        share = brentq(miss, guess, other, args=(reach,), xtol=_CLOSE / 10)
        if abs(miss(share, reach)) < _JUMP:
            break
    return share, seen[share, reach] is not None


class _Clock:
    """Where in the spectrum the front is. The order counts once a pass outlasts a step."""

    def __init__(self, rates: Rates, spectrum: Spectrum) -> None:
        self._rates, self._mean, self._rows = rates, spectrum.condensed, _sampled(spectrum)
        self._ends = np.cumsum(self._rows.count)
        self._cycle = 0.0  # within the pass

    def rows_ahead(self, point: Array, step: float) -> Spectrum:
        """Those that will grow the front by a step."""
        if len(self._rows) == 1 or self._passes(point, np.array([0.5, 0.5]), step) >= 1:
            return self._mean
        return self._window(point, np.array([0.5, 0.5]), step)

    def advance(self, start: Array, end: Array) -> None:
        if len(self._rows) == 1:
            return
        leader = np.eye(2)[np.argmax(np.exp(end) - np.exp(start))]
        middle, growth = (start + end) / 2, float(leader @ (end - start))
        passes = min(self._passes(middle, leader, growth), 1e9)
        cycles = passes * self._ends[-1]
        if passes < 1:
            cycles = self._window(middle, leader, growth).cycles
        self._cycle = (self._cycle + cycles) % self._ends[-1]

    def _passes(self, point: Array, weights: Array, growth: float) -> float:
        each = weights @ _relative(self._rates, point, self._mean) @ self._mean.count
        return growth / max(float(each), 1e-200)

    def _window(self, point: Array, weights: Array, growth: float) -> Spectrum:
        """The next cycles that give this growth, of the semi-axes in these weights."""
        first = min(int(np.searchsorted(self._ends, self._cycle, "right")), len(self._rows) - 1)
        rows = self._rows[np.arange(first, first + len(self._rows) + 1) % len(self._rows)]
        count = np.append(self._ends[first] - self._cycle, rows.count[1:])
        each = count * (weights @ _relative(self._rates, point, rows))
        left = growth - (each.cumsum() - each)
        with np.errstate(all="ignore"):
            count = count * np.minimum(left / np.maximum(each, 1e-200), 1)
        return Spectrum(rows.high, rows.low, count)[left > 0]


def _sampled(spectrum: Spectrum) -> Spectrum:
    """One row from each run of rows, at random so that no pattern in them is missed."""
    run = ceil(len(spectrum) / _MOST_ROWS)
    firsts = np.arange(0, len(spectrum), run)
    chosen = firsts + np.random.default_rng(0).integers(run, size=len(firsts))
    rows = spectrum[np.minimum(chosen, len(spectrum) - 1)]
    return Spectrum(rows.high, rows.low, rows.count * run)


def _met(edges: Mapping[str, Edge], point: Array) -> bool:
    crack, half_length = np.exp(point)
    return any(edge(crack, half_length) for edge in edges.values())


def _cut(path: FrontPath, edges: Mapping[str, Edge]) -> FrontPath:
    """At the first edge that its last step crosses. Of two at one place, the earlier is named."""
    before, after = path.points[-2:]

    def crossing(edge: Edge) -> float | None:
        def is_past(place: Array) -> NDArray[np.bool_]:
            return edge(*np.exp(before[:, None] + np.outer(after - before, place - 1)))

        return first_where(is_past, np.array([1 + 1e-9, 2.0]))

    places = {name: place for name, edge in edges.items() if (place := crossing(edge))}
    if not places:
        return path
    name = min(places, key=lambda name: round(places[name], 5))
    end = before + (places[name] - 1) * (after - before)
    return FrontPath(np.vstack([path.points[:-1], end]), name)
