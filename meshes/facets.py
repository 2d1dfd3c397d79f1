"""Rebuild the lines, arcs and splines that a run of short straight facets stands for.

Left as a polygon, every kink of a faceted notch would be a singular corner.
"""

import cmath
import itertools
from dataclasses import dataclass, field, replace
from math import pi, radians

import numpy as np

from .body import Edge
from .conics import arc_through, circle_through
from .curves import Curve, Line, Points, Spline, direction, nearest
from .smoothing import DEGREE, Reals, fit_exact

#: Degrees. A node that turns by more is a corner, unless it lies on an ellipse with its neighbours.
CORNER_ANGLE = 35.0
#: A side this many times longer than the facet beside it was drawn straight.
_LONG = 5.0
_MOST_ARCS = 8


def rounding(points: Points) -> float:
    """How far the digits that were kept may have moved the points."""
    values = np.abs(np.concatenate([points.real, points.imag]))
    values = values[values > 0]
    decade = np.floor(np.log10(values))
    quanta = [2.0**-23 * values.max()] if (values.astype(np.float32) == values).all() else []
    for digits in range(3, 10):
        scaled = values / 10 ** (decade + 1 - digits)
        if np.abs(scaled - scaled.round()).max() < 1e-4:
            quanta.append(10 ** (decade.max() + 1 - digits))
    # Round numbers, such as 0.25, are exact: rounding is small beside the points' spacing.
    ceiling = 0.03 * float(np.median(np.abs(np.diff(points))))
    floor = 1e-9 * float(np.abs(points - points[0]).max())
    return float(max([floor, *(2 * quantum for quantum in quanta if quantum < ceiling)]))


@dataclass
class Rebuilder:
    """Turns chains of edges into fewer and smoother ones, and notes what it assumed."""

    tolerance: float
    corner_angle: float = CORNER_ANGLE
    fewest: int = 3  # facets that can stand for a curve
    curves: list[tuple[Curve, Points]] = field(default_factory=list)  # each with its nodes

    def chain(self, edges: list[Edge], is_closed: bool) -> list[Edge]:
        """Edges that are curved already stay as they are, and so do the boundaries of names."""
        if is_closed:
            first = max(range(len(edges)), key=lambda i: _as_a_start(edges[i - 1], edges[i]))
            edges = edges[first:] + edges[:first]
        rebuilt: list[Edge] = []
        for is_straight, group in itertools.groupby(edges, lambda e: isinstance(e.curve, Line)):
            run = list(group)
            if is_straight:
                nodes = np.array([run[0].curve.start, *(edge.curve.end for edge in run)])
                run = _named(self.polyline(nodes), run)
            rebuilt += run
        return rebuilt

    def polyline(self, nodes: Points) -> list[Curve]:
        kept = _corners_of(nodes, self.tolerance)
        points = nodes[kept]
        is_line = self._drawn_straight(points, np.diff(kept))
        curves: list[Curve] = []
        for straight, group in itertools.groupby(range(len(is_line)), is_line.__getitem__):
            first, *rest = group
            last = first + len(rest) + 1
            if straight:
                curves += _lines(points[first : last + 1])
            else:
                before = points[first] - points[first - 1] if first else None
                after = points[last + 1] - points[last] if last + 1 < len(points) else None
                curves += self._curved(points[first : last + 1], before, after)
        return curves

    def _drawn_straight(self, points: Points, facets: np.ndarray) -> list[bool]:
        """Whether each side is a true line: divided by a mesher, long, or the face of a slit."""
        sides = np.diff(points)
        lengths, turns = np.abs(sides), _turns(points)
        beside = np.minimum(np.append(np.inf, lengths[:-1]), np.append(lengths[1:], np.inf))
        is_line = facets > 1
        # Refining a mesh divides the facets of a curve too; so does rounding, on a gentle one.
        is_gentle = np.abs(turns) <= radians(self.corner_angle)
        is_gentle &= np.abs(np.log(lengths[1:] / lengths[:-1])) < np.log(2.2)
        for sense, group in itertools.groupby(
            range(len(turns)), (np.sign(turns) * is_gentle).__getitem__
        ):
            joints = list(group)
            if sense and len(joints) >= 4:
                start, stop = joints[0], joints[-1] + 2
                typical = np.median(facets[start:stop])
                is_line[start:stop] &= (facets[start:stop] > typical + 1) | (typical == 1)
        pairs = set(itertools.pairwise(points.tolist()))
        is_slit = [(end, start) in pairs for start, end in itertools.pairwise(points.tolist())]
        return list(is_line | (lengths > _LONG * beside) | is_slit)

    def _curved(self, nodes: Points, before: complex | None, after: complex | None) -> list[Curve]:
        """The curves through some nodes, between neighbours that run in the given directions."""
        turns, limit = np.abs(_turns(nodes)), radians(self.corner_angle)
        if len(nodes) < 3 or not limit:
            return _lines(nodes)
        arc = arc_through(nodes, self.tolerance)
        if arc is not None:
            is_tangent = any(
                side and abs(cmath.phase(direction(arc, t) / side)) < 1e-3
                for t, side in enumerate((before, after))
            )
            is_plain = len(nodes) > self.fewest and np.median(turns) <= limit
            if is_plain or (is_tangent and self.fewest <= 3):
                return [self._noted(arc, nodes)]
        corners = _kinks(turns, limit)
        if corners:
            parts = itertools.pairwise([0, *corners, len(nodes) - 1])
            return [
                curve
                for i, j in parts
                for curve in self._curved(
                    nodes[i : j + 1],
                    nodes[i] - nodes[i - 1] if i else before,
                    nodes[j + 1] - nodes[j] if j + 1 < len(nodes) else after,
                )
            ]
        if len(nodes) <= max(self.fewest, 4):
            return _lines(nodes)
        return self._arcs(nodes) or [self._noted(self._spline(nodes, before, after), nodes)]

    def _arcs(self, nodes: Points) -> list[Curve]:
        """A few circular arcs and single facets that pass all the nodes, if there are such."""
        found: list[tuple[Curve, Points]] = []
        start = 0
        while start < len(nodes) - 1:
            stop, beyond, curve = start + 1, len(nodes), None
            while beyond - stop > 1:
                middle = (stop + beyond) // 2
                arc = circle_through(nodes[start : middle + 1], self.tolerance)
                stop, beyond, curve = (middle, beyond, arc) if arc else (stop, middle, curve)
            if curve is None or stop - start < 4:
                stop = start + 1
                found.append((Line(nodes[start], nodes[stop]), nodes[:0]))
            else:
                found.append((curve, nodes[start : stop + 1]))
            start = stop
            if len(found) > _MOST_ARCS:
                return []
        # Pieces that only approximate a smooth curve meet at slight kinks.
        for (first, _), (second, _) in itertools.pairwise(found):
            if abs(cmath.phase(direction(second, 0) / direction(first, 1))) > radians(0.04):
                return []
        return [self._noted(curve, own) if len(own) else curve for curve, own in found]

    def _spline(self, nodes: Points, before: complex | None, after: complex | None) -> Spline:
        free = spline_through(nodes, self.tolerance)
        turns = np.abs(_turns(nodes))
        tangents = (
            _squared_up(direction(free, 0), before, turns[0]),
            _squared_up(direction(free, 1), after, turns[-1]),
        )
        return spline_through(nodes, self.tolerance, tangents) if any(tangents) else free

    def _noted(self, curve: Curve, nodes: Points) -> Curve:
        self.curves.append((curve, nodes))
        return curve

    def doubt(self) -> tuple[float, complex] | None:
        """About how far the true outline may lie from a rebuilt spline, and where.

        It is the distance from each second node to a spline that was not told of it.
        """
        gaps = []
        for curve, nodes in self.curves:
            if isinstance(curve, Spline):
                rough = spline_through(np.append(nodes[:-1:2], nodes[-1]), self.tolerance)
                for node in nodes[1 : -1 : 2 * (len(nodes) // 200 + 1)]:
                    gaps.append((float(abs(rough.at(nearest(rough, node)) - node)), complex(node)))
        return max(gaps, key=lambda gap: gap[0], default=None)


def curve_through(samples: Points) -> Curve:
    """The line, arc or spline of which these are close and exact samples."""
    tolerance = 1e-9 * float(np.abs(samples - samples[0]).max()) + 1e-14 * abs(samples[0])
    samples = samples[np.append(True, np.abs(np.diff(samples)) > tolerance)]
    if len(samples) < 3 or len(_corners_of(samples, tolerance)) == 2:
        return Line(complex(samples[0]), complex(samples[-1]))
    return arc_through(samples, 10 * tolerance) or spline_through(samples, 1e3 * tolerance)


def spline_through(
    nodes: Points,
    tolerance: float,
    tangents: tuple[complex | None, complex | None] = (None, None),
) -> Spline:
    """A spline through exact nodes: with few knots if that is close enough, else with one each."""
    from scipy.interpolate import make_interp_spline

    chords = np.abs(np.diff(nodes))
    if len(nodes) > 3 * DEGREE:
        noise = np.maximum(2e-5 * np.append(chords, chords[-1]), tolerance / 5)
        fit = fit_exact(nodes, noise, tangents)
        if fit.is_close or len(nodes) > 150:
            return fit.spline
    along = np.concatenate([[0], np.cumsum(chords)])
    degree = min(len(nodes) - 1, DEGREE if len(nodes) > 8 else 3)
    spline = Spline.of(make_interp_spline(along, nodes, degree))
    control = list(spline.control)
    for end, beside, tangent in zip((0, -1), (1, -2), tangents, strict=True):
        if tangent is not None:
            run = (control[beside] - control[end]) / tangent
            control[beside] = control[end] + run.real * tangent
    return replace(spline, control=tuple(control))


def _squared_up(tangent: complex, side: complex | None, turn: float) -> complex | None:
    """The direction along or square to a neighbour, if the facets cannot tell `tangent` from it."""
    if side is None:
        return None
    angle = cmath.phase(tangent / side)
    square = round(angle / (pi / 2))
    is_near = abs(square) < 2 and abs(angle - square * pi / 2) < max(turn / 2, radians(0.2))
    return side / abs(side) * 1j**square if is_near else None


def _turns(nodes: Points) -> Reals:
    sides = np.diff(nodes)
    return np.angle(sides[1:] * sides[:-1].conj())


def _kinks(turns: Reals, limit: float) -> list[int]:
    """The nodes that turn by more than the limit, or by far more than those beside them."""
    beside = np.maximum(np.append(0, turns[:-1]), np.append(turns[1:], 0))
    stands_out = (turns > 4 * beside + radians(3)) & (len(turns) > 2)
    return [int(i) + 1 for i in np.flatnonzero((turns > limit) | stands_out)]


def _lines(nodes: Points) -> list[Curve]:
    return [Line(start, end) for start, end in itertools.pairwise(nodes.tolist())]


def _corners_of(nodes: Points, tolerance: float) -> list[int]:
    """Indices of the nodes that are left when those along straight lines are dropped."""
    kept, points = [0], nodes.tolist()
    # The directions from the last corner that pass close to every node since.
    low, high, ahead, reach = -pi, pi, points[1] - points[0], 0.0
    for i in range(1, len(points)):
        offset = points[i] - points[kept[-1]]
        if abs(offset) <= reach or not low <= cmath.phase(offset / ahead) <= high:
            kept.append(i - 1)
            low, high = -pi, pi
            ahead = offset = points[i] - points[i - 1]
        angle, reach = cmath.phase(offset / ahead), abs(offset)
        low, high = max(low, angle - tolerance / reach), min(high, angle + tolerance / reach)
    return [*kept, len(points) - 1]


def _as_a_start(before: Edge, edge: Edge) -> float:
    """How surely a joint of a loop is the end of a curve."""
    if not (isinstance(before.curve, Line) and isinstance(edge.curve, Line)):
        return 2 * pi
    return abs(cmath.phase(direction(edge.curve, 0) / direction(before.curve, 1)))


def _named(curves: list[Curve], facets: list[Edge]) -> list[Edge]:
    """The curves as edges, cut where the facets' names change."""
    starts = np.array([facet.curve.start for facet in facets] + [facets[-1].curve.end])
    lines = {(curve.start, curve.end) for curve in curves if isinstance(curve, Line)}
    edges, first = [], 0
    for curve in curves:
        gaps = np.abs(starts[first + 1 :] - curve.end)
        last = first + 1 + int(np.argmax(gaps <= 2 * gaps.min()))
        cuts = [i for i in range(first + 1, last) if facets[i].name != facets[i - 1].name]
        if isinstance(curve, Line) and (curve.end, curve.start) in lines:
            cuts = []  # The two faces of a slit must stay alike.
        places = itertools.pairwise([0.0, *(nearest(curve, starts[i]) for i in cuts), 1.0])
        for i, (low, high) in zip([first, *cuts], places, strict=True):
            edges.append(Edge(curve.part(low, high), facets[i].name))
        first = last
    return edges
