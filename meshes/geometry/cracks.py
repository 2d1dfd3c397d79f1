"""Starting a crack at a point of a body's surface."""

import cmath
from dataclasses import replace
from math import inf, pi

import numpy as np

from geofactor.errors import InputError

from .body import Body, Edge, Loop
from .corners import Corner, corner_at
from .curves import Arc, Line, nearest, where


def _loops_with(body: Body, number: int, *edges: Edge) -> tuple[Loop, ...]:
    """The body's loops with one edge replaced by several."""
    loops = []
    for loop in body.loops:
        is_here = 0 <= number < len(loop)
        loops.append(loop[:number] + edges + loop[number + 1 :] if is_here else loop)
        number -= len(loop)
    return tuple(loops)


def focused(body: Body, point: complex, may_slide: bool = False) -> Body:
    """The body with its focus at the surface point nearest to `point`, which becomes a joint.

    With `may_slide`, a nearby joint that only divides a circle moves there instead.
    """
    joint = min((edge.curve.start for edge in body.edges), key=lambda start: abs(start - point))
    if abs(joint - point) <= 1e-13 * abs(point):
        return replace(body, focus=joint)
    places = [nearest(edge.curve, point) for edge in body.edges]
    gaps = [abs(edge.curve.at(t) - point) for edge, t in zip(body.edges, places, strict=True)]
    number = int(np.argmin(gaps))
    edge, t = body.edges[number], places[number]
    if min(t, 1 - t) < 1e-7:
        return replace(body, focus=joint)
    if may_slide and min(t, 1 - t) < 0.2 and (moved := _with_joint_moved(body, number, t)):
        return moved
    halves = edge.part(0, t), edge.part(t, 1)
    return replace(body, loops=_loops_with(body, number, *halves), focus=halves[1].curve.start)


def _with_joint_moved(body: Body, number: int, t: float) -> Body | None:
    """Slide a joint that only divides one circle to the focus, or it would leave a tiny edge."""
    before, after = next(pair for pair in body.joints() if pair[t < 0.5] == number)
    first, second = body.edges[before], body.edges[after]
    a, b = first.curve, second.curve
    if not (isinstance(a, Arc) and isinstance(b, Arc)) or replace(first, curve=b) != second:
        return None
    radii = np.abs([a.u, a.v, b.u, b.v])
    is_one_circle = abs(a.centre - b.centre) + np.ptp(radii) < 1e-12 * radii[0]
    marked = [point for point, _ in (*body.forces, *body.held_points)]
    if not is_one_circle or any(first.traction) or b.start in marked:
        return None
    own = a if number == before else b
    turn = abs(own.last - own.first) * (t - round(t))
    ends = 1 + turn / abs(a.last - a.first), turn / abs(b.last - b.first)
    moved = body.with_changed([before], lambda edge: edge.part(0, ends[0]))
    moved = moved.with_changed([after], lambda edge: edge.part(ends[1], 1))
    return replace(moved, focus=moved.edges[after].curve.start)


def room_ahead(body: Body, corner: Corner, heading: complex) -> float:
    """How far a straight line from a corner runs through the material."""
    if corner.mirrored:
        mirror = body.edges[_mirror_of(corner)].curve
        return abs(mirror.end - mirror.start)
    pieces = body.segments
    start, end = (pieces.start - corner.point) / heading, (pieces.end - corner.point) / heading
    crosses = (start.imag * end.imag <= 0) & (start.imag != end.imag)
    start, end = start[crosses], end[crosses]
    reach = start.real + (end - start).real * start.imag / (start - end).imag
    return float(reach[reach > 1e-9 * abs(corner.point) + 1e-14 * body.size].min(initial=inf))


def _mirror_of(corner: Corner) -> int:
    return corner.after if corner.bisector == corner.first else corner.before


def with_crack(body: Body, site: complex, length: float, heading: complex | None = None) -> Body:
    """Grow a straight crack from a point of the surface, by default normal to it.

    From a tip it grows along the bisector, and on a line of symmetry along that line.
    """
    body = focused(body, site)
    assert body.focus is not None
    corner = corner_at(body, body.focus)
    mouth, heading = corner.point, heading or corner.bisector
    if not corner.mirrored and not 0.01 < cmath.phase(heading / corner.first) % (2 * pi) < (
        corner.span - 0.01
    ):
        raise InputError(f"the crack from {where(mouth)} points out of the material")
    room = room_ahead(body, corner, heading)
    if length >= room * (1 - 1e-12):
        raise InputError(
            f"crack = {length:g}: leaves the body at {where(mouth + room * heading)}; "
            f"must be shorter than the ligament, {room:.6g}"
        )
    tip = mouth + length * heading
    if length < 1e-10 * abs(tip):
        raise InputError(f"crack = {length:g}: must be at least {1e-10 * abs(tip):.1g} here")
    reach = (body.crack, body.crack + length)
    inward = Edge(Line(mouth, tip), "crack", face=reach)
    outward = inward.part(1, 0)
    if not corner.mirrored:
        loops = _loops_with(body, corner.after, inward, outward, body.edges[corner.after])
    elif (number := _mirror_of(corner)) == corner.after:
        rest = replace(body.edges[number], curve=Line(tip, body.edges[number].curve.end))
        loops = _loops_with(body, number, inward, rest)
    else:
        rest = replace(body.edges[number], curve=Line(body.edges[number].curve.start, tip))
        loops = _loops_with(body, number, rest, outward)
    return replace(body, loops=loops, focus=tip, crack=reach[1])
