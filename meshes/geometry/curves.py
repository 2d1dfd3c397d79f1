"""Exact plane curves. Points are complex numbers, x + iy, and the parameter runs from 0 to 1."""

from __future__ import annotations

import cmath
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import atan2, ceil, floor, pi
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Points = NDArray[Any]  # complex; numpy's annotations lose that in mixed arithmetic


def _image(z: complex, factor: complex, shift: complex, flip: bool) -> complex:
    return complex(factor * (z.conjugate() if flip else z) + shift)


@dataclass(frozen=True)
class Line:
    start: complex
    end: complex

    def at(self, t: ArrayLike, derivative: int = 0) -> Points:
        t = np.asarray(t)
        if derivative == 0:
            return (1 - t) * complex(self.start) + t * complex(self.end)
        return np.full(t.shape, self.end - self.start if derivative == 1 else 0, complex)

    def part(self, low: float, high: float) -> Line:
        """The stretch between two parameters; reversed if the first is the larger."""
        return Line(*(complex((1 - t) * self.start + t * self.end) for t in (low, high)))

    def mapped(self, factor: complex = 1, shift: complex = 0, flip: bool = False) -> Line:
        """The image under z -> factor z + shift, after a reflection in the x axis if `flip`."""
        return Line(_image(self.start, factor, shift, flip), _image(self.end, factor, shift, flip))


class _Ends:
    def at(self, t: ArrayLike, derivative: int = 0) -> Points:
        raise NotImplementedError

    @cached_property
    def start(self) -> complex:
        return complex(self.at(0.0))

    @cached_property
    def end(self) -> complex:
        return complex(self.at(1.0))


@dataclass(frozen=True)
class Arc(_Ends):
    """centre + u cos(s) + v sin(s) for s from `first` to `last`: a circle or an ellipse."""

    centre: complex
    u: complex
    v: complex
    first: float
    last: float

    @staticmethod
    def turning(start: complex, end: complex, sweep: float) -> Arc:
        """The circular arc between two points that turns by `sweep` radians, anticlockwise."""
        radial = (end - start) / (cmath.exp(1j * sweep) - 1)
        return Arc(start - radial, radial, 1j * radial, 0.0, sweep)

    def at(self, t: ArrayLike, derivative: int = 0) -> Points:
        sweep = self.last - self.first
        s = self.first + sweep * np.asarray(t) + derivative * pi / 2
        offset = complex(self.u) * np.cos(s) + complex(self.v) * np.sin(s)
        return offset * sweep**derivative if derivative else self.centre + offset

    def part(self, low: float, high: float) -> Arc:
        sweep = self.last - self.first
        return replace(self, first=self.first + low * sweep, last=self.first + high * sweep)

    def mapped(self, factor: complex = 1, shift: complex = 0, flip: bool = False) -> Arc:
        u, v = (_image(axis, factor, 0, flip) for axis in (self.u, self.v))
        return Arc(_image(self.centre, factor, shift, flip), u, v, self.first, self.last)


@dataclass(frozen=True)
class Spline(_Ends):
    """A B-spline, between the values `first` and `last` of its own parameter."""

    knots: tuple[float, ...]
    control: tuple[complex, ...]
    degree: int
    first: float
    last: float

    @staticmethod
    def of(spline: Any) -> Spline:
        """The whole of a scipy BSpline whose values are complex, or pairs of x and y."""
        knots, degree = tuple(map(float, spline.t)), int(spline.k)
        control = spline.c if spline.c.ndim == 1 else spline.c[:, 0] + 1j * spline.c[:, 1]
        return Spline(
            knots, tuple(map(complex, control)), degree, knots[degree], knots[-degree - 1]
        )

    @cached_property
    def _spline(self) -> Any:
        from scipy.interpolate import BSpline

        return BSpline(np.array(self.knots), np.array(self.control, complex), self.degree)

    @property
    def breaks(self) -> NDArray[np.float64]:
        """The parameters of the knots between the ends."""
        t = np.unique((np.array(self.knots) - self.first) / (self.last - self.first))
        return t[(t > 1e-9) & (t < 1 - 1e-9)]

    def at(self, t: ArrayLike, derivative: int = 0) -> Points:
        extent = self.last - self.first
        return self._spline(self.first + extent * np.asarray(t), derivative) * extent**derivative

    def part(self, low: float, high: float) -> Spline:
        extent = self.last - self.first
        return replace(self, first=self.first + low * extent, last=self.first + high * extent)

    def mapped(self, factor: complex = 1, shift: complex = 0, flip: bool = False) -> Spline:
        return replace(self, control=tuple(_image(z, factor, shift, flip) for z in self.control))


Curve = Line | Arc | Spline

# Angles in a quadrant, closer near the axes, where a slender ellipse does all its turning.
_NEAR_AXIS = 0.5 ** np.arange(10, 3, -1)
_QUADRANT = np.concatenate([[0], _NEAR_AXIS, np.arange(1, 8) / 8, 1 - _NEAR_AXIS[::-1]]) * pi / 2


def steps(curve: Curve) -> NDArray[np.float64]:
    """Parameters close enough for the polyline through them to show the curve's shape."""
    if isinstance(curve, Line):
        return np.array([0.0, 1.0])
    if isinstance(curve, Arc):
        is_round = abs(abs(curve.u) - abs(curve.v)) < 0.1 * abs(curve.u)
        return _arc_steps(curve.first, curve.last, is_round).copy()
    knots = np.concatenate([[0], curve.breaks, [1]])
    count = len(knots) - 1
    return np.interp(np.linspace(0, count, max(4 * count, 12) + 1), np.arange(count + 1), knots)


@lru_cache
def _arc_steps(first: float, last: float, is_round: bool) -> NDArray[np.float64]:
    sweep = last - first
    if is_round:
        return np.linspace(0, 1, max(ceil(8 * abs(sweep)), 4) + 1)
    low, high = sorted((first, last))
    quadrants = np.arange(floor(low / (pi / 2)), ceil(high / (pi / 2))) * pi / 2
    t = (np.add.outer(quadrants, _QUADRANT).ravel() - first) / sweep
    return np.concatenate([[0], np.sort(t[(t > 1e-4) & (t < 1 - 1e-4)]), [1]])


def direction(curve: Curve, t: float) -> complex:
    """The unit tangent."""
    tangent = curve.end - curve.start if isinstance(curve, Line) else complex(curve.at(t, 1))
    return tangent / abs(tangent)


def curvature(curve: Curve, t: ArrayLike) -> NDArray[np.float64]:
    """Positive where the curve turns left. Material lies to the left, so a notch is negative."""
    velocity = curve.at(t, 1)
    return (curve.at(t, 2) / velocity).imag / np.abs(velocity)


def nearest(curve: Curve, point: complex) -> float:
    """The parameter of the curve's point nearest to `point`."""
    if isinstance(curve, Line):
        return min(max(((point - curve.start) / (curve.end - curve.start)).real, 0.0), 1.0)
    samples = steps(curve)
    t = float(samples[np.argmin(np.abs(curve.at(samples) - point))])
    for _ in range(30):
        step = ((point - complex(curve.at(t))) / complex(curve.at(t, 1))).real
        t, before = min(max(t + step, 0.0), 1.0), t
        if abs(t - before) < 1e-15:
            break
    return t


def where(point: complex) -> str:
    """A point, as messages show it."""
    noise = 1e-12 * abs(point)
    x, y = (part if abs(part) > noise else 0.0 for part in (point.real, point.imag))
    return f"({x:.6g}, {y:.6g})"


def angle_between(first: complex, second: complex) -> float:
    """Radians, anticlockwise. Unlike cmath.phase, it does not raise if the angle underflows."""
    ratio = second / first
    return atan2(ratio.imag, ratio.real)
