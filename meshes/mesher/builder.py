"""The one builder: any body in, a graded mesh out."""

from dataclasses import dataclass, replace
from itertools import chain
from math import prod, sqrt

import numpy as np
from numpy.typing import NDArray

from geofactor.errors import ComputationError
from geofactor.meshes.geometry.body import Body
from geofactor.meshes.geometry.corners import (
    Corner,
    corners,
    ends_a_bearing,
    flank_curvature,
    tightest_bend,
)
from geofactor.meshes.geometry.curves import Points

from .draft import Draft
from .rings import add_inward_rings, add_outward_rings
from .sizes import Grading, size_field
from .triangulation import MeshingError, triangulate

Indices = NDArray[np.intp]

#: Cutting an infinite plate off at R costs at most this times (drawn extent / R)^2.
TRUNCATION = 0.6
#: Past this ratio of largest to smallest feature, Gmsh's triangulation is not to be trusted.
MAX_SCALE_RATIO = 1e15


@dataclass(frozen=True)
class Mesh:
    """Straight-sided triangles, and the piece of exact curve behind each boundary facet.

    Lengths are in `unit`s, from the body's focus, which is node 0. Triangles are listed from there
    outward.
    """

    body: Body
    origin: complex
    unit: float
    tip: Corner
    points: Points
    triangles: Indices
    facets: Indices  # pairs of nodes, with the material on the left
    facet_edges: Indices
    facet_spans: NDArray[np.float64]
    ring: Indices  # for each node, how many rings deep it lies at the focus
    exponents: NDArray[np.float64]  # u ~ r^exponent at each node; infinite where u is smooth
    coarse_nodes: Indices  # those that no ring added
    weight_ring: int  # the first ring in which the tip's flanks are as good as straight
    truncation_error: float
    #: The triangles before these are the rings at a straight tip, and those after them the rings
    #: toward infinity. Many bodies have the same such rings, but for their size.
    irregular: slice

    @property
    def singular(self) -> Indices:
        """The nodes at which the stress is unbounded."""
        return np.flatnonzero(self.exponents < 0.99)

    def node_at(self, joint: complex) -> int:
        """The node at a joint of the body's edges."""
        return int(np.argmin(np.abs(self.points - joint)))


def build_mesh(body: Body, grading: Grading) -> Mesh:
    """Mesh a body that has a focus."""
    assert body.focus is not None
    origin, unit = body.focus, body.size
    body = body.seen_from(origin, unit)
    joints = corners(body)
    tip = min(joints, key=lambda corner: abs(corner.point))
    size = size_field(body, joints, grading)
    if size.least * MAX_SCALE_RATIO < 1:
        raise ComputationError(
            f"the shape's smallest feature is {size.least:.0e} of its size; "
            f"the limit is {1 / MAX_SCALE_RATIO:.0e}"
        )
    draft = triangulate(body, joints, size, grading)
    _check_cover(draft)
    coarse_nodes = np.arange(1, len(draft.points))
    tip_node = draft.joints[tip.after]
    draft.points[tip_node] = 0j
    reach = abs(draft.points[draft.facets[tip_node][0]])
    # Outside the extraction ring every ring matters as much as the last, so none is steep.
    approach = replace(grading.inward, steepening=1).ratios(
        _straight_depth(body, tip, reach, grading)
    )
    depth = min(_depth(body, tip, reach, grading), 0.3)
    if tip.is_tip:
        depth = min(depth, 0.05, grading.tip_depth / prod(approach))
    ratios = approach + grading.inward.ratios(depth)
    rings = add_inward_rings(draft, body, tip_node, ratios)
    for corner in joints:
        node = draft.joints[corner.after]
        reach = abs(draft.points[draft.facets[node][0]] - corner.point)
        # Away from the origin, rounding sets a limit to how small an element can be.
        depth = max(_depth(body, corner, reach, grading), 1e-11 * abs(corner.point) / reach)
        if corner is not tip and depth < 0.7:
            add_inward_rings(draft, body, node, grading.inward.ratios(depth))
    truncation_error, drawn = 0.0, len(draft.triangles)
    if body.centre is not None:
        truncation_error = grading.tolerance
        ratios = grading.outward.ratios(sqrt(truncation_error / TRUNCATION))
        add_outward_rings(draft, body, [1 / ratio for ratio in ratios])
        truncation_error = TRUNCATION * prod(ratios) ** 2

    ring = np.zeros(len(draft.points), np.intp)
    for depth, nodes in enumerate([*rings, [tip_node]], 1):
        ring[nodes] = depth
    # Swapping the tip with node 0 makes it the first vertex of each of its elements.
    swap = np.arange(len(draft.points))
    swap[[0, tip_node]] = tip_node, 0
    facets = np.array([(start, *facet) for start, facet in draft.facets.items()])
    exponents = np.full(len(draft.points), np.inf)
    for corner in joints:
        exponent, strength = _roughness(body, corner, 1.0)
        exponents[draft.joints[corner.after]] = exponent if strength else np.inf
    triangles = np.fromiter(chain.from_iterable(draft.triangles), np.intp).reshape(-1, 3)
    points, depths = np.array(draft.points), ring[triangles].sum(axis=1)
    # Rings go by their number, since rounding would shuffle equal distances from case to case.
    distances = np.where(depths, -depths, np.abs(points)[triangles].sum(axis=1))
    distances[drawn:] = np.inf
    triangles = triangles[np.argsort(distances, kind="stable")]
    at_tip = np.count_nonzero(depths) if tip.is_tip and not approach else 0
    return Mesh(
        body,
        origin,
        unit,
        tip,
        points[swap],
        np.sort(swap[triangles], axis=1),
        swap[facets[:, :2].astype(np.intp)],
        facets[:, 2].astype(np.intp),
        facets[:, 3:],
        ring[swap],
        exponents[swap],
        coarse_nodes,
        1 + len(approach),
        truncation_error,
        slice(int(at_tip), drawn),
    )


def _straight_depth(body: Body, tip: Corner, reach: float, grading: Grading) -> float:
    """How far in from `reach` a tip's flanks are as good as straight."""
    bend = reach * tightest_bend(body, tip) if tip.is_tip else 0
    return grading.tolerance / max(bend, grading.tolerance)


def _roughness(body: Body, corner: Corner, reach: float) -> tuple[float, float]:
    """The exponent of the term that polynomials cannot follow at a joint, and its rough size."""
    exponent = corner.exponent
    if exponent >= 0.99 and _is_point_loaded(body, corner):
        return 1.5, 1.0  # what counts is the smooth response to the quantity's functional
    if corner.is_smooth:
        before, after = flank_curvature(body, corner)
        if ends_a_bearing(body, corner):  # as rough as where a notch meets a straight flank
            return exponent, 0.2 * reach * tightest_bend(body, corner)
        return exponent, 0.0 if corner.mirrored else 0.2 * reach * abs(after - before)
    return exponent, min(2 * (1 - exponent), 1) if exponent < 1 else 0.02 / exponent**3


def _is_point_loaded(body: Body, corner: Corner) -> bool:
    return any(abs(point - corner.point) < 1e-12 for point, _ in body.forces + body.held_points)


def _depth(body: Body, corner: Corner, reach: float, grading: Grading) -> float:
    """How far in from `reach` rings must go for a corner's unresolved energy to be tolerable."""
    exponent, strength = _roughness(body, corner, reach)
    if corner.is_smooth and abs(corner.point) <= body.rounding:
        # Stress at the jump in curvature itself converges only in proportion to the size.
        return min(grading.tolerance / max(0.3 * strength, 1e-300), 1)
    return float(max(0.02 * strength**2 / grading.tolerance, 1) ** (-0.5 / exponent))


def _check_cover(draft: Draft) -> None:
    """Each facet must border one triangle and each inner side two, all turning the same way."""
    z = draft.points
    sides = set()
    for a, b, c in draft.triangles:
        if ((z[b] - z[a]).conjugate() * (z[c] - z[a])).imag < 0:
            b, c = c, b
        sides.update([(a, b), (b, c), (c, a)])
    border = {(a, b) for a, b in sides if (b, a) not in sides}
    outline = {(start, facet[0]) for start, facet in draft.facets.items()}
    used = len({a for a, _ in sides})
    if border != outline or len(sides) != 3 * len(draft.triangles) or used != len(z):
        raise MeshingError("Gmsh's triangles do not fill the outline")
