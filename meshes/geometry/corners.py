"""What happens where two edges meet: the wedge of material, and how singular its stress is."""

import cmath
from dataclasses import dataclass
from functools import cached_property
from math import degrees, pi

import numpy as np

from geofactor.analytic.fields.williams import eigenvalue
from geofactor.errors import InputError

from .body import NEUTRAL_AXIS, Body, Edge
from .curves import Line, angle_between, curvature, direction, steps

#: Degrees. A smaller kink is taken for rounding in a drawing.
SMOOTH = 0.05
#: Degrees. A wedge this thin is a crack: its exponent is within 1e-6 of 1/2.
CRACK_OPENING = 2.0
#: Degrees. A corner more open than this raises the stress too slowly to outdo a notch for sure.
FAINT_CORNER = 165.0


@dataclass(frozen=True)
class Corner:
    """The joint at the start of edge `after`. A line of symmetry counts as a mirror."""

    point: complex
    before: int
    after: int
    first: complex  # direction of the wedge's first flank; the material lies anticlockwise of it
    span: float  # radians of material in the model
    bisector: complex
    opening: float  # degrees; 180 on a smooth surface, 0 at a crack tip
    mirrored: bool
    held: bool  # a support other than one mirror touches it

    @property
    def is_tip(self) -> bool:
        return not self.held and self.opening < 180 - SMOOTH

    @property
    def is_smooth(self) -> bool:
        return not (self.held or self.is_tip) and self.opening <= 180 + SMOOTH

    @property
    def is_crack(self) -> bool:
        return not self.held and self.opening <= CRACK_OPENING

    @property
    def is_faint(self) -> bool:
        return self.is_tip and self.opening > FAINT_CORNER

    @property
    def ends_a_support(self) -> bool:
        """The tip of a crack in a half model; the end of a roller looks just the same."""
        return self.is_crack and self.mirrored and self.opening < SMOOTH

    @cached_property
    def exponent(self) -> float:
        """Lambda, with stress ~ r^(lambda - 1): exact at a tip, elsewhere enough for grading."""
        if self.held:
            return 0.7 if self.span < 0.51 * pi else min(0.5, 0.5 * pi / self.span)
        if self.is_tip:
            return eigenvalue(self.opening)
        if self.is_smooth:
            return 2.0  # where the curvature jumps
        # A corner that juts out, as at a notch's mouth: 1 if it is flat, 2.7 at a right angle.
        return min(360 / max(360 - self.opening, 90) - 1, 2.7)


def corners(body: Body) -> list[Corner]:
    """One corner for each edge, in the edges' order."""
    return [_corner(body.edges, before, after) for before, after in body.joints()]


def _corner(edges: tuple[Edge, ...], before: int, after: int) -> Corner:
    arriving, leaving = edges[before], edges[after]
    first, last = direction(leaving.curve, 0), -direction(arriving.curve, 1)
    span = angle_between(first, last) % (2 * pi)
    if span < 1e-7:
        span = 2 * pi
    mirrors = arriving.is_mirror + leaving.is_mirror
    held = any(
        edge.fixed and not edge.is_mirror and edge.name != NEUTRAL_AXIS
        for edge in (arriving, leaving)
    )
    bisector, opening = first * cmath.exp(0.5j * span), 360 - degrees(span)
    if mirrors == 1:
        bisector, opening = first if leaving.is_mirror else last, 360 - 2 * degrees(span)
        held = held or opening < (SMOOTH if arriving.is_roller or leaving.is_roller else -1e-5)
    elif mirrors == 2:
        # The centre of a doubly symmetric body: a crack from here runs across the load.
        bisector, opening = first if leaving.fixed == "y" else last, 180.0
    opening = max(round(opening, 9), 0.0)
    return Corner(
        leaving.curve.start, before, after, first, span, bisector, opening, mirrors > 0, held
    )


def corner_at(body: Body, point: complex) -> Corner:
    """The corner nearest to a point."""
    joints = list(body.joints())
    nearest = min(joints, key=lambda joint: abs(body.edges[joint[1]].curve.start - point))
    return _corner(body.edges, *nearest)


def flank_curvature(body: Body, corner: Corner) -> tuple[float, float]:
    """The curvature just before and just after a corner."""
    before, after = (body.edges[number].curve for number in (corner.before, corner.after))
    return (
        0.0 if isinstance(before, Line) else float(curvature(before, 1.0)),
        0.0 if isinstance(after, Line) else float(curvature(after, 0.0)),
    )


def tightest_bend(body: Body, corner: Corner) -> float:
    """The size of the greater of those two curvatures."""
    return max(map(abs, flank_curvature(body, corner)))


def ends_a_bearing(body: Body, corner: Corner) -> bool:
    """Whether a cosine pressure falls to nothing here, which puts a kink in the surface stress."""
    before, after = body.edges[corner.before], body.edges[corner.after]
    return before.bearing != after.bearing and not corner.mirrored


def tightest_hollow(body: Body) -> complex | None:
    """The most tightly hollowed point of the free surface, if it has a notch or a hole."""
    hollows = []
    for edge in body.edges:
        if edge.is_surface and edge.is_hollow:
            t = steps(edge.curve)
            # The middle wins ties, as on a circular arc.
            bend = curvature(edge.curve, t) * (1 - 1e-6 * np.abs(t - 0.5))
            hollows.append((bend.min(), complex(edge.curve.at(t[bend.argmin()]))))
    return min(hollows, key=lambda hollow: hollow[0])[1] if hollows else None


def likely_focus(body: Body) -> complex:
    """A first guess, from geometry alone, at the place to study."""
    tips = sorted((c for c in corners(body) if c.is_tip), key=lambda corner: corner.opening)
    hollow = tightest_hollow(body)
    if tips and (hollow is None or not tips[0].is_faint):
        return tips[0].point
    if hollow is not None:
        return hollow
    free = [edge.curve for edge in body.edges if edge.is_surface]
    if not free:
        raise InputError("the outline has no crack, notch or hole on a free surface to study")
    return complex(max(free, key=lambda curve: abs(curve.end - curve.start)).at(0.5))
