"""How large elements may be at each point, and where that puts the nodes of an outline."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from math import ceil, log, pi

import numpy as np
from numpy.typing import NDArray

from geofactor.meshes.geometry.body import Body
from geofactor.meshes.geometry.corners import Corner
from geofactor.meshes.geometry.curves import Curve, Line, Points, Spline, curvature, steps

Floats = NDArray[np.float64]

#: A spline is less smooth at its knots. Up to this many become nodes, where that does no harm.
_MOST_KNOTS = 100


@dataclass(frozen=True)
class Rings:
    """Ratios of inner to outer size. Each ring holds less error, so may be steeper."""

    first: float
    steepening: float
    steepest: float

    def ratios(self, depth: float) -> list[float]:
        """Of the rings that together span a ratio of `depth`."""
        ratios, ratio = [], self.first
        while depth < 1:
            ratios.append(ratio)
            depth, ratio = depth / ratio, max(ratio * self.steepening, self.steepest)
        return ratios

    def gentler(self) -> "Rings":
        return Rings(min(self.first**0.85, 0.6), self.steepening**0.6, min(self.steepest**0.7, 0.5))


@dataclass(frozen=True)
class Grading:
    """How fine a mesh is. Only the solver's error control sets these."""

    growth: float = 0.72  # of the element size with distance from a feature
    turn: float = 0.7  # radians of a curve that one element may span
    corner: float = 0.25  # element size at a singular corner, over the room round it
    focus: float = 0.25  # the same at the focus
    root: float = 0.22  # element size at a smooth root, over its radius
    inward: Rings = Rings(0.4, 0.7, 0.08)  # at a singular corner
    outward: Rings = Rings(0.35, 0.7, 0.05)  # toward infinity
    sector: float = pi / 3  # radians: the widest element at a tip
    tolerance: float = 1e-5  # error left to the innermost rings and to the far boundary
    tip_depth: float = 1.0  # the rings at the focus reach at least this far in
    lattice: bool = False  # whether nodes stand in a regular pattern round the focus
    hot_spots: tuple[tuple[complex, float], ...] = ()  # points, with the size wanted there


@dataclass(frozen=True)
class SizeField:
    """The least of size + growth * distance over some points."""

    points: Points
    sizes: Floats
    growth: float

    @cached_property
    def least(self) -> float:
        return float(self.sizes.min())

    def __call__(self, z: Points) -> Floats:
        return (self.sizes + self.growth * np.abs(z[:, None] - self.points)).min(axis=1)


def size_field(body: Body, joints: list[Corner], grading: Grading) -> SizeField:
    """Sizes from the room round each corner, from curvature and from thin walls."""
    pieces = body.segments
    lengths = np.bincount(pieces.edge, np.abs(pieces.end - pieces.start))
    before = np.array([corner.before for corner in joints])
    after = np.arange(len(joints))
    at = np.array([corner.point for corner in joints])
    distance = np.abs(pieces.offsets(at))
    # A corner's own edges are no neighbours, nor is the other face of a slit that it lies on.
    distance[(pieces.edge == before[:, None]) | (pieces.edge == after[:, None])] = np.inf
    distance[distance <= body.rounding + 1e-14 * np.abs(at)[:, None]] = np.inf
    shorter_edge = np.minimum(lengths[before], lengths[after])
    room = np.minimum(distance.min(axis=1), shorter_edge)
    is_singular = [corner.exponent < 0.99 for corner in joints]
    at_corners = np.where(is_singular, grading.corner * room, shorter_edge)
    points, sizes = [at], [np.where(np.abs(at) <= body.rounding, grading.focus * room, at_corners)]

    for number, edge in enumerate(body.edges):
        if isinstance(edge.curve, Line):
            continue
        t = steps(edge.curve)
        z = edge.curve.at(t)
        radius = 1 / np.maximum(np.abs(curvature(edge.curve, t)), 1e-3 / body.size)
        # A wall of thickness d against a curve of radius R narrows over sqrt(d R).
        offsets = pieces.offsets(z)
        is_across = (offsets / edge.curve.at(t, 1)[:, None]).imag > 0.7 * np.abs(
            offsets / edge.curve.at(t, 1)[:, None]
        )
        is_other = (pieces.edge != number) & (pieces.edge != before[number])
        is_other &= before[pieces.edge] != number
        is_other = is_other & (np.abs(offsets) > body.rounding + 1e-14 * np.abs(z)[:, None])
        wall = np.where(is_across & is_other, np.abs(offsets), np.inf).min(axis=1)
        points.append(z)
        turn = np.where(np.abs(z) < 1e-9 * radius, grading.root, grading.turn)
        sizes.append(turn * np.minimum(radius, 2 * np.sqrt(wall * radius)))

        if len(knots := _knots(edge.curve)) > 2:
            ends = edge.curve.at(knots)
            points += [ends[:-1], ends[1:]]
            sizes += 2 * [1.5 * np.abs(np.diff(ends))]

    if grading.hot_spots:
        points.append(np.array([point for point, _ in grading.hot_spots]))
        sizes.append(np.array([size for _, size in grading.hot_spots]))
    return _pruned(np.concatenate(points), np.concatenate(sizes), grading.growth)


def _knots(curve: Curve) -> Floats:
    """The parameters that must be nodes."""
    if not isinstance(curve, Spline):
        return np.array([0.0, 1.0])
    inner = curve.breaks
    inner = inner[(inner > 1e-5) & (inner < 1 - 1e-5) & (len(inner) <= _MOST_KNOTS)]
    return np.concatenate([[0], inner, [1]])


def _pruned(points: Points, sizes: Floats, growth: float) -> SizeField:
    """The field without the points that a smaller neighbour all but covers."""
    kept, cover = [], np.full(len(sizes), np.inf)
    for i in np.argsort(sizes).tolist():
        if sizes[i] < 0.85 * cover[i]:
            kept.append(i)
            cover = np.minimum(cover, sizes[i] + growth * np.abs(points - points[i]))
    return SizeField(points[kept], sizes[kept], growth)


@lru_cache
def _dense_at_ends(reach: int) -> Floats:
    """Parameters that come within exp(-reach) of a line's ends, where sizes are mostly small."""
    return np.concatenate([[0], 1 / (1 + np.exp(np.linspace(reach, -reach, 5 * reach + 1))), [1]])


def divide(curve: Curve, size: SizeField) -> Floats:
    """Parameters, from 0 to 1, of nodes that are spaced as the size field asks."""
    if isinstance(curve, Line):
        t = _dense_at_ends(ceil(log(max(abs(curve.end - curve.start) / size.least, 1))) + 1)
    else:
        t = steps(curve)
    z = curve.at(t)
    wanted = size(z)
    for _ in range(40):
        count = np.abs(z[1:] - z[:-1]) * 2 / (wanted[1:] + wanted[:-1])
        is_coarse = count > 0.6
        if not is_coarse.any() or len(t) > 20_000:
            break
        t = np.sort(np.concatenate([t, (t[1:] + t[:-1])[is_coarse] / 2]))
        z = curve.at(t)
        wanted = size(z)
    total = np.zeros(len(count) + 1)
    count.cumsum(out=total[1:])
    t, knots = t[: len(total)], _knots(curve)
    marks, is_knot = [0.0], [True]  # in facets from the start
    for low, high in pairwise(np.interp(knots, t, total).tolist()):
        facets = max(ceil(high - low - 0.2), 1)
        marks += [low + i / facets * (high - low) for i in range(1, facets + 1)]
        is_knot += [i == facets for i in range(1, facets + 1)]
    nodes = np.interp(marks, total, t)
    nodes[is_knot] = knots  # exactly
    return nodes
