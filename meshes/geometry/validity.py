"""Checks that outlines bound a body, with errors that say where they do not."""

import numpy as np

from geofactor.errors import InputError

from .body import Body, Segments
from .curves import Line, direction, where

MAX_EDGES = 600
MAX_SEGMENTS = 12_000


def first_crossing(segments: Segments, others: Segments) -> complex | None:
    """A point where a piece of one set passes through a piece of the other, if there is one."""
    run = others.end - others.start
    for block in range(0, len(segments.start), 256):
        start = segments.start[block : block + 256, None]
        own = segments.end[block : block + 256, None] - start
        cross = (own.conj() * run).imag
        is_skew = np.abs(cross) > 1e-9 * np.abs(own) * np.abs(run)
        cross = np.where(is_skew, cross, 1)
        gap = (others.start - start).conj()
        along_own, along_other = (gap * run).imag / cross, (gap * own).imag / cross
        # A piece that merely ends on another counts too, unless they share that end.
        own_margin, other_margin = 0.5 - np.abs(along_own - 0.5), 0.5 - np.abs(along_other - 0.5)
        hit = is_skew & (np.minimum(own_margin, other_margin) > -1e-9)
        hit &= np.minimum(own_margin * np.abs(own), other_margin * np.abs(run)) > -1e-12 * np.abs(
            own
        )
        hit &= np.maximum(own_margin, other_margin) > 1e-4
        if hit.any():
            row, column = np.argwhere(hit)[0]
            return complex(start[row, 0] + along_own[row, column] * own[row, 0])
    return None


def winding(segments: Segments, point: complex) -> int:
    """How often the outlines run anticlockwise round a point: 1 in the material, else 0."""
    return int(segments.winding(np.array([point]))[0])


def area(segments: Segments) -> float:
    """The area enclosed, negative if the outline runs clockwise."""
    origin = segments.start[0]
    return float(((segments.start - origin).conj() * (segments.end - origin)).imag.sum() / 2)


def check_outlines(body: Body) -> None:
    """Refuse outlines that are open, cross, run the wrong way or are too intricate to mesh."""
    if not body.loops or not all(body.loops):
        raise InputError("the outline is empty")
    if len(body.edges) > MAX_EDGES:
        raise InputError(f"the outline has {len(body.edges)} edges: at most {MAX_EDGES} allowed")
    if len(body.segments.start) > MAX_SEGMENTS or not np.isfinite(body.segments.start).all():
        raise InputError("the outline is too intricate, or holds a number that is not finite")
    for before, after in body.joints():
        end, curve = body.edges[before].curve.end, body.edges[after].curve
        if abs(end - curve.start) > 1e-9 * body.size:
            raise InputError(f"the outline is open between {where(end)} and {where(curve.start)}")
        if isinstance(curve, Line) and curve.start == curve.end:
            raise InputError(f"the outline has an edge of no length at {where(end)}")
        if _doubles_back(body, before, after):
            raise InputError(f"the outline doubles back on itself at {where(end)}")
    crossing = first_crossing(body.segments, body.segments)
    if crossing is not None:
        raise InputError(f"the outline crosses itself at {where(crossing)}")
    _check_nesting(body)


def _doubles_back(body: Body, before: int, after: int) -> bool:
    """Whether two edges leave a joint in one direction, with a spike of material between them."""
    arriving, leaving = body.edges[before].curve, body.edges[after].curve
    if abs(direction(arriving, 1) + direction(leaving, 0)) > 1e-6:
        return False
    # Between the faces of a slit or a thin wedge there is no material.
    back, ahead = arriving.at(0.99) - arriving.end, leaving.at(0.01) - leaving.start
    return not body.twins.keys() >= {before, after} and bool((back / ahead).imag > 0)


def _check_nesting(body: Body) -> None:
    outer, *holes = (Body((loop,)).segments for loop in body.loops)
    if area(outer) <= 0:
        raise InputError(f"the outer outline at {where(outer.start[0])} must run anticlockwise")
    for hole in holes:
        point = hole.start[0]
        around = sum(winding(other, point) for other in (outer, *holes) if other is not hole)
        if around != 1:
            raise InputError(f"the hole at {where(point)} lies outside the material")
        if area(hole) > 1e-12 * body.size**2:
            raise InputError(f"the hole at {where(point)} must run clockwise")
