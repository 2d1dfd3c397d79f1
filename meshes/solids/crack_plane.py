"""The plane of a part-through crack, cut into rings along the normals of its front.

Points are (ahead, z), measured from the ellipse's centre. Each ray of the pattern leaves the front
at one parametric angle, which is 0 on the first axis. From the inside out come the crack's face,
the tube round the front, rings out to a first box, and larger boxes out to the walls.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, log, pi
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from .front import Front

Floats = NDArray[np.floating]
RIGHT_ANGLE = pi / 2
ANGLES = np.linspace(0, RIGHT_ANGLE, 200)
#: Beyond this many sizes of a crack or a notch its field is weak, and elements grow twice as fast.
NEAR = 4.0


@dataclass(frozen=True)
class Grading:
    tube: float = 0.3  # the tube's half width, over the smaller semi-axis
    growth: float = 3.5  # from one ring or layer to the next
    arc: float = 0.6  # the longest step along the front, in radians
    levels: int = 2  # of quartering that step, where the front meets a free surface

    def count(self, ratio: float) -> int:
        """How many rings or layers span a ratio of sizes."""
        return max(1, ceil(log(ratio, self.growth) - 0.1))


class Quad(NamedTuple):
    points: Floats
    angle: Floats
    is_under_tube: bool  # then the tube takes the place of its lowest layer


class TubePatch(NamedTuple):
    """A patch of the tube, in the coordinates in which the field is smooth."""

    root: Floats  # the square root of the distance from the front, as a share of the tube's
    angle: Floats
    is_on_front: bool


def between(start: Any, end: Any, share: Any) -> Any:
    return start + (end - start) * share


def equal_steps(places: Floats, cost: Floats) -> list[float]:
    """Places after the first that part a cumulative cost into steps of about 1, or less."""
    count = max(1, int(cost[-1] - cost[0] + 0.8))
    return list(np.interp(np.linspace(cost[0], cost[-1], count + 1)[1:], cost, places))


class CrackPlane:
    """Lengths are in `unit`, the smaller semi-axis. `headroom` in mm bounds the tube's height."""

    def __init__(self, front: Front, grading: Grading, headroom: float) -> None:
        self.grading, self.unit = grading, min(front.semi_axes)
        self.axes, self.walls = np.array([front.semi_axes, front.walls]) / self.unit
        if self.axes.max() < 1 + 1e-6:  # or the elements at the centre would be slivers
            self.axes[:] = 1
        self.root_radius = front.root_radius / self.unit
        self.notch_size = max(front.specimen.depth, front.notch_height) / self.unit
        #: Whether the front meets a free surface, at the angles 0 and 90 degrees.
        self.is_free = not front.is_centred, front.is_at_notch or front.mirror_x is None
        self._widest_tube = grading.tube * min(1, self.root_radius, headroom / self.unit)
        self.boxes = self._boxes()
        #: The angle of the ray through the boxes' corners.
        self.corner = brentq(self._nearer_side, 1e-9, RIGHT_ANGLE - 1e-9, xtol=1e-16, rtol=1e-15)
        self.breaks = self._breaks()

    def normal(self, angle: Any) -> Floats:
        """Outward, and shorter where the front is more curved, so that no two rays cross."""
        return np.stack([np.cos(angle), np.sin(angle)], axis=-1) / self.axes

    def point(self, angle: Any, offset: Any) -> Floats:
        """`offset` normals out from the front. At -1 the ray ends on the longer axis."""
        return self.normal(angle) * (self.axes**2 + np.asarray(offset)[..., None])

    def tube(self, angle: Any) -> Floats:
        """Its half width as an offset. It narrows smoothly where the front nears a wall."""
        nearness = self.normal(angle) / (self.walls - self.point(angle, 0))
        ligament = 5 / 3 * self.grading.tube / np.linalg.norm(nearness, 4, axis=-1)
        # A smooth minimum of the two.
        return (self._widest_tube**-4 + ligament**-4) ** -0.25

    def quads(self, u: Floats, v: Floats) -> Iterator[Quad]:
        """The whole plane. u runs outward across a ring, and v along the front."""
        inner = self.grading.count(1 / self.tube(ANGLES).min())
        outer = self.grading.count((self._to_box(ANGLES).min(axis=-1) / self.tube(ANGLES)).max())
        for start, end in pairwise(self.breaks):
            angle = between(start, end, v)
            box, tube = self._to_box(angle).min(axis=-1), self.tube(angle)
            on_face = [-(tube ** (k / inner)) for k in range(inner + 1)]
            out_to_box = [tube * (box / tube) ** (k / outer) for k in range(outer + 1)]
            rings = [self.point(angle, offset) for offset in (*on_face, 0.0, *out_to_box)]
            facing = int(start + end > 2 * self.corner)  # the boxes' side that these rays meet
            larger = [new for old, new in pairwise(self.boxes) if new[facing] > old[facing]]
            rings += [rings[-1] * each / self.boxes[0] for each in larger]
            for k, (near, far) in enumerate(pairwise(rings)):
                yield Quad(between(near, far, u[..., None]), angle, k in (inner, inner + 1))

    def tube_patches(self, u: Floats, v: Floats) -> Iterator[TubePatch]:
        """u runs away from the front. Towards a free surface, patches nest like an L in an L."""
        for start, end in pairwise(self.breaks):
            if start == 0 and self.is_free[0]:
                yield from self._nested(start, end, u, v)
            elif end == self.breaks[-1] and self.is_free[1]:
                yield from self._nested(end, start, u, 1 - v)
            else:
                yield TubePatch(u, between(start, end, v), True)

    def _nested(self, surface: float, inside: float, u: Floats, v: Floats) -> Iterator[TubePatch]:
        def patch(level: int, root: Floats, along: Floats, is_on_front: bool) -> TubePatch:
            angle = between(surface, inside, along / 4**level)
            return TubePatch(root / 2**level, angle, is_on_front)

        yield patch(self.grading.levels, u, v, True)
        for level in range(self.grading.levels):
            yield patch(level, u * between(0.5, 1, v), between(0.25, 1, v), True)
            yield patch(level, between(0.5, 1, u), v * between(0.25, 1, u), False)

    def _boxes(self) -> Floats:
        """Each box's far corner. One that would leave a sliver goes on to the wall."""
        boxes, gap, growth = list[Floats](), 1.0, self.grading.growth
        while not boxes or (boxes[-1] < self.walls).any():
            boxes.append(np.where(self.walls - self.axes < 1.5 * gap, self.walls, self.axes + gap))
            feels_notch = self.root_radius / growth**2 < gap < NEAR * self.notch_size
            gap *= growth if gap < NEAR * self.axes.max() or feels_notch else growth**2
        return np.array(boxes)

    def _to_box(self, angle: Any) -> Floats:
        """The offsets at which a ray meets the first box's two sides."""
        return (self.boxes[0] - self.point(angle, 0)) / np.maximum(self.normal(angle), 1e-30)

    def _nearer_side(self, angle: float) -> float:
        first, second = self._to_box(angle)
        return float(first - second)

    def _breaks(self) -> list[float]:
        """The rays' angles: close at a free surface and at a sharp end, with one at the corner."""
        at_surface = self.tube(ANGLES[[0, -1]]) / self.axes.prod()
        at_mirror = 0.7 * self.axes[::-1] / self.axes
        first, last = np.where(self.is_free, at_surface, at_mirror)
        last = min(last, self._step_at_notch())
        breaks = [0.0]
        for start, end in pairwise([0, self.corner, RIGHT_ANGLE]):
            angle = between(start, end, (1 - np.cos(np.linspace(0, pi, 400))) / 2)
            step = np.minimum(first + angle, last + RIGHT_ANGLE - angle).clip(max=self.grading.arc)
            cost = np.cumsum(np.diff(angle) * 2 / (step[1:] + step[:-1]))
            breaks += equal_steps(angle, np.append(0, cost))
        return breaks

    def _step_at_notch(self) -> float:
        """Rays spread, but the one beside a notch must stay near its root all through the plate."""
        at_far_face = self.boxes[np.argmax(self.boxes[:, 1])]
        spread = (self.axes[0] ** 2 + self._to_box(RIGHT_ANGLE)[1]) / self.axes[0]
        return float(2 * self.root_radius / (spread * at_far_face[0] / self.boxes[0, 0]))
