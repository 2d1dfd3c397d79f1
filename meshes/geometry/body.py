"""A body: closed outlines with their loads and supports. The mesher and solver see nothing else."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .curves import Curve, Line, Points, curvature, steps

#: The name of the edge that halves a bent body. Beyond it lies the same notch, in compression.
NEUTRAL_AXIS = "the neutral axis"
#: The name of an edge on which a pin bears evenly.
PIN = "the pin"


@dataclass(frozen=True)
class Edge:
    """A stretch of outline, with the material on its left. Loads are per unit nominal stress."""

    curve: Curve
    name: str = ""
    fixed: str = ""  # the displacements held at zero: "x", "y" or "xy"
    tied: bool = False  # all of it moves along y as one, like a grip
    traction: tuple[complex, complex] = (0, 0)  # at the start and the end; linear between
    pressure: float = 0.0
    face: tuple[float, float] | None = None  # on a crack: its ends' distances from the root
    remote: bool = False  # stands for infinity
    is_roller: bool = False  # where it ends on a straight surface, that is no crack's tip
    bearing: complex = 0  # a pressure of this size times the cosine of its angle to the normal

    @property
    def is_loaded(self) -> bool:
        return bool(any(self.traction) or self.pressure or self.bearing)

    def pressure_at(self, t: ArrayLike) -> NDArray[np.float64]:
        inward = 1j * self.curve.at(t, 1)
        return self.pressure + (self.bearing * np.abs(inward) / inward).real

    @property
    def is_surface(self) -> bool:
        """Whether a notch's peak stress may lie on it: it is free, or its pressure has no jump."""
        return not (self.fixed or any(self.traction) or self.name == PIN)

    @property
    def is_mirror(self) -> bool:
        """Whether it is straight and held along its normal only, as on a line of symmetry."""
        if self.tied or not isinstance(self.curve, Line) or self.fixed not in ("x", "y"):
            return False
        run = self.curve.end - self.curve.start
        return abs(run.real if self.fixed == "x" else run.imag) < 1e-7 * abs(run)

    @property
    def is_hollow(self) -> bool:
        """Whether it curves into the material anywhere, as a notch does."""
        is_curved = not isinstance(self.curve, Line)
        return is_curved and bool(curvature(self.curve, steps(self.curve)).min() < 0)

    def part(self, low: float, high: float) -> Edge:
        """The stretch between two parameters; reversed if the first is the larger."""
        (a, b), face = self.traction, self.face
        if face:
            face = (face[0] + low * (face[1] - face[0]), face[0] + high * (face[1] - face[0]))
        traction = (a + low * (b - a), a + high * (b - a))
        return replace(self, curve=self.curve.part(low, high), traction=traction, face=face)


Loop = tuple[Edge, ...]


@dataclass(frozen=True)
class Segments:
    """The outlines as short straight pieces, for distances and crossings."""

    start: Points
    end: Points
    edge: NDArray[np.intp]

    def offsets(self, points: Points) -> Points:
        """From each point (rows) to the nearest place on each piece (columns)."""
        run = self.end - self.start
        to_start = self.start - points[:, None]
        return to_start + (-to_start / run).real.clip(0, 1) * run

    def winding(self, points: Points) -> NDArray[np.float64]:
        """How often the pieces run anticlockwise round each point: 1 in the material, else 0."""
        turns = np.angle((self.end - points[:, None]) * (self.start - points[:, None]).conj())
        return np.round(turns.sum(axis=1) / (2 * np.pi))


@dataclass(frozen=True)
class Body:
    """The outer loop runs anticlockwise and comes first; holes run clockwise.

    A crack is a slit: two straight edges that join the same points in opposite directions.
    """

    loops: tuple[Loop, ...]
    focus: complex | None = None  # the tip or notch root to study; None: find it
    crack: float = 0.0  # the a in Y, if the focus is a crack tip
    depth: float = 0.0  # of the notch, for F
    forces: tuple[tuple[complex, complex], ...] = ()  # point forces: a joint of edges, the force
    axis: float | None = None  # x of the axis, for a body of revolution
    centre: complex | None = None  # the remote edges recede from this point
    net_ratio: float | None = None  # nominal stress over net-section stress, if there is one
    force: float = 0.0  # that gives unit stress: per unit thickness, or whole on a round bar
    rounding: float = 0.0  # how far apart moving the origin may have left points that meet
    assumptions: tuple[str, ...] = ()  # what was assumed in reading it from a file
    held_points: tuple[tuple[complex, str], ...] = ()  # a joint of edges, and "x", "y" or "xy"
    file_unit: float = 1.0  # mm in one of the units in which the user names positions
    stated: tuple[tuple[str, float | str], ...] = ()  # values of the keys that the user left out
    #: With an axis. In bending the loads are those of the side that is drawn, and go as the cosine
    #: round the bar. In torsion they run round the bar, and are given as their torque's vector.
    #: `force` is then the moment or the torque.
    round_load: str = "tension"

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        return tuple(edge for loop in self.loops for edge in loop)

    def joints(self) -> Iterator[tuple[int, int]]:
        """Each edge's number, after that of the edge before it."""
        first = 0
        for loop in self.loops:
            for i in range(len(loop)):
                yield first + (i - 1) % len(loop), first + i
            first += len(loop)

    @cached_property
    def segments(self) -> Segments:
        starts: list[complex] = []
        ends: list[complex] = []
        numbers: list[int] = []
        for number, curve in enumerate(edge.curve for edge in self.edges):
            is_line = isinstance(curve, Line)
            path = [curve.start, curve.end] if is_line else curve.at(steps(curve)).tolist()
            starts += path[:-1]
            ends += path[1:]
            numbers += [number] * (len(path) - 1)
        return Segments(np.array(starts, complex), np.array(ends, complex), np.array(numbers))

    @cached_property
    def size(self) -> float:
        """The diagonal of the bounding box."""
        x, y = self.segments.start.real, self.segments.start.imag
        return float(np.hypot(x.max() - x.min(), y.max() - y.min()))

    @property
    def has_pin(self) -> bool:
        return any(edge.name == PIN or edge.bearing for edge in self.edges)

    @cached_property
    def twins(self) -> dict[int, int]:
        """For each face of a slit, the number of the edge opposite."""
        lines = {
            (edge.curve.start, edge.curve.end): i
            for i, edge in enumerate(self.edges)
            if isinstance(edge.curve, Line)
        }
        return {i: lines[end, start] for (start, end), i in lines.items() if (end, start) in lines}

    @cached_property
    def edges_on_axis(self) -> tuple[int, ...]:
        """The numbers of the edges along which a solid round body meets its axis."""
        return tuple(
            number
            for number, edge in enumerate(self.edges)
            if self.axis is not None and edge.fixed == "x" and edge.is_mirror
            if abs(edge.curve.start.real - self.axis) < 1e-6 * self.size
        )

    @property
    def neutral_axis(self) -> float | None:
        """The x beyond which a bent body is the same again, with its stress reversed."""
        if self.round_load == "bending":
            return self.axis
        return next((e.curve.start.real for e in self.edges if e.name == NEUTRAL_AXIS), None)

    def with_changed(self, numbers: Collection[int], change: Callable[[Edge], Edge]) -> Body:
        """The body with a change made to some of its edges."""
        edges = iter(change(edge) if i in numbers else edge for i, edge in enumerate(self.edges))
        return replace(self, loops=tuple(tuple(next(edges) for _ in loop) for loop in self.loops))

    def with_loads_times(self, factor: float) -> Body:
        """A pin cannot pull, so it keeps its direction: reverse that by its own key."""

        def scaled(edge: Edge) -> Edge:
            traction = (factor * edge.traction[0], factor * edge.traction[1])
            pressure = (abs(factor) if edge.name == PIN else factor) * edge.pressure
            bearing = abs(factor) * edge.bearing
            return replace(edge, traction=traction, pressure=pressure, bearing=bearing)

        forces = tuple((point, factor * force) for point, force in self.forces)
        return replace(self.with_changed(range(len(self.edges)), scaled), forces=forces)

    def as_typed(self, point: complex) -> str:
        """A point in mm, as the value of a key such as `near`."""
        noise = 1e-7 * self.size
        parts = (part * (abs(part) > noise) / self.file_unit for part in (point.real, point.imag))
        return '"{:.6g} {:.6g}"'.format(*(part + 0.0 for part in parts))

    def seen_from(self, origin: complex, unit: float) -> Body:
        """The same body with lengths in `unit`s and a new origin, which becomes the focus."""

        def image(point: complex) -> complex:
            return (point - origin) / unit

        def moved(edge: Edge) -> Edge:
            face = edge.face and (edge.face[0] / unit, edge.face[1] / unit)
            return replace(edge, curve=edge.curve.mapped(1, -origin).mapped(1 / unit), face=face)

        return replace(
            self,
            loops=tuple(tuple(map(moved, loop)) for loop in self.loops),
            focus=0j,
            rounding=1e-14 * (abs(origin) + self.depth) / unit,
            crack=self.crack / unit,
            depth=self.depth / unit,
            forces=tuple((image(point), force / unit) for point, force in self.forces),
            held_points=tuple((image(point), axes) for point, axes in self.held_points),
            axis=None if self.axis is None else image(self.axis).real,
            centre=None if self.centre is None else image(self.centre),
        )
