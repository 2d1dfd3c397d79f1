"""How the crack's plane is carried through the plate: straight along it, or round a notch.

A sweep is a run of spans. A span takes the distance ahead of the root, and a share from 0 to 1 of
its own extent, to the point x + iy, in mm from the root. The first starts on the crack's plane.
"""

import cmath
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from math import inf, log, pi

import numpy as np
from scipy.optimize import brentq

from geofactor.meshes.geometry.curves import Curve, Points, direction

from .crack_plane import NEAR, Floats, Grading, between, equal_steps
from .front import Front

Span = Callable[[Floats, Floats], Points]
#: From a parameter between 0 and 1 to the feet of rays on the notch, and their unit directions.
Rays = Callable[[Floats], tuple[Points, Points]]
#: The most that rays turn in one span, in radians.
_TURN = pi / 4


@dataclass(frozen=True)
class Sweep:
    spans: list[Span]
    rise: float  # dy by d(share) as the first span leaves the root
    root_radius: float
    top: float  # the y at which the spans stop; blocks carry on from there to the end

    def rise_at(self, ahead: Floats | float) -> Floats | float:
        return self.rise * (1 + ahead / self.root_radius)


def sweep_of(front: Front, grading: Grading) -> Sweep:
    return _RoundNotch(front, grading).sweep() if front.is_at_notch else _straight(front, grading)


def _straight(front: Front, grading: Grading) -> Sweep:
    def span(low: float, high: float, ahead: Floats, share: Floats) -> Points:
        return ahead + 1j * between(low, high, share)

    near = min(front.end / 2, 2 * NEAR * max(front.semi_axes), 1.5 * max(front.walls))
    levels = [0.0, *np.geomspace(near, front.end, grading.count((front.end / near) ** 0.5) + 1)]
    return Sweep([partial(span, *ends) for ends in pairwise(levels)], near, inf, front.end)


class _RoundNotch:
    """Rays leave the notch along its normals, which never cross, and end on a box round it."""

    def __init__(self, front: Front, grading: Grading) -> None:
        self.front, self.growth = front, grading.growth
        self.ligament, depth = front.walls[0], front.specimen.depth
        self.left = -(self.ligament + 2 * depth)  # reached only round a hole with one crack
        clear = max(self.ligament, (self.ligament + depth) / 2)
        self.top = front.notch_height + min(clear, (front.end - front.notch_height) / 2)

    def sweep(self) -> Sweep:
        spans: list[Span] = []
        travelled = 0.0
        for rays in self._all_rays():
            for start, end in pairwise([0.0, *self._corners(rays), 1.0]):
                stations, travelled = self._stations(rays, start, end, travelled)
                spans += [partial(self._span, rays, *ends) for ends in pairwise(stations)]
        rise = float(spans[0](np.zeros(1), np.full(1, 1e-7)).imag[0]) / 1e-7
        return Sweep(spans, rise, self.front.root_radius, self.top)

    def _all_rays(self) -> list[Rays]:
        """From the root to the mouth, and then to the plate's edge or the hole's far side."""
        specimen = self.front.specimen
        curves = [c.part(1, 0).mapped(1, -specimen.depth) for c in specimen.profile.curves[::-1]]
        if specimen.profile.hole and specimen.sides == 1:
            mirror = -2 * specimen.depth
            curves += [c.part(1, 0).mapped(-1, mirror, flip=True) for c in curves[::-1]]
        rays: list[Rays] = [partial(_normals, curve) for curve in curves]
        last_heading = cmath.phase(-1j * direction(curves[-1], 1))
        if not specimen.profile.hole and last_heading < pi / 2 - 1e-9:
            rays.append(partial(_fan, curves[-1].end, last_heading))
        return rays

    def _length(self, feet: Points, headings: Points) -> Floats:
        """Of rays, out to the box."""
        right = headings.real / (self.ligament - feet.real)
        left = headings.real / (self.left - feet.real)
        return 1 / np.max([right, left, headings.imag / (self.top - feet.imag)], axis=0)

    def _span(self, rays: Rays, start: float, end: float, ahead: Floats, share: Floats) -> Points:
        feet, headings = rays(between(start, end, share))
        # Near the notch the distance is kept, and the far wall goes to the end of the ray.
        stretch = 1 / self._length(feet, headings) - 1 / self.ligament
        return feet + headings * ahead / (1 + ahead * stretch)

    def _corners(self, rays: Rays) -> list[float]:
        """The parameters of the rays that pass through the box's corners."""

        def miss(t: float, corner: complex) -> float:
            foot, heading = rays(np.array(t))
            return float(np.angle((corner - foot) / heading))

        corners = complex(self.ligament, self.top), complex(self.left, self.top)
        return [
            brentq(miss, 0, 1, args=(corner,), xtol=1e-16, rtol=1e-15)
            for corner in corners
            if miss(0, corner) > 1e-13 and miss(1, corner) < -1e-13
        ]

    def _stations(
        self, rays: Rays, start: float, end: float, travelled: float
    ) -> tuple[list[float], float]:
        """Where spans meet, so that none turns, lengthens or travels much; and the way gone."""
        t = between(start, end, (1 - np.cos(np.linspace(0, pi, 400))) / 2)
        feet, headings = rays(t)
        way = travelled + np.append(0, np.cumsum(np.abs(np.diff(feet))))
        turn = np.abs(np.angle(headings[1:] / headings[:-1])) / _TURN
        travel = np.diff(np.log(way + self.front.root_radius)) / log(self.growth)
        lengthening = np.abs(np.diff(np.log(self._length(feet, headings)))) / log(self.growth)
        cost = np.cumsum(np.max([turn, travel, lengthening], axis=0))
        return [start, *equal_steps(t, np.append(0, cost))], float(way[-1])


def _normals(curve: Curve, t: Floats) -> tuple[Points, Points]:
    velocity = curve.at(t, 1)
    return curve.at(t), -1j * velocity / np.abs(velocity)


def _fan(mouth: complex, first: float, t: Floats) -> tuple[Points, Points]:
    """Rays that turn about the notch's mouth until they lie along the plate's edge."""
    return np.full(np.shape(t), mouth), np.exp(1j * between(first, pi / 2, t))
