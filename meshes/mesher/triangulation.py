"""Triangles with straight sides between the nodes of an outline, from Gmsh."""

import cmath
from itertools import pairwise
from math import ceil, pi
from typing import Any

import numpy as np

from geofactor.errors import ComputationError
from geofactor.meshes.geometry.body import Body
from geofactor.meshes.geometry.corners import Corner
from geofactor.meshes.geometry.curves import Curve

from .draft import Draft, Node
from .gmsh_session import gmsh_model
from .sizes import Floats, Grading, SizeField, divide
from .tips import add_tip_nodes, even_flanks

MAX_BOUNDARY_NODES = 1500
#: Gmsh inserts no points closer than about 1e-12, so it gets the body enlarged, without rounding.
_ZOOM = 2.0**20


# Every option that shapes a 2D mesh is set, in case the calling program uses Gmsh too.
_OPTIONS = {
    "General.NumThreads": 1,
    "General.AbortOnError": 2,
    "Geometry.Tolerance": 1e-19,
    "Geometry.AutoCoherence": 0,
    "Mesh.Algorithm": 5,  # Delaunay: the frontal mesher leaves slivers where sizes change fast
    "Mesh.ElementOrder": 1,
    "Mesh.LcIntegrationPrecision": 1,
    "Mesh.MaxRetries": 2,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.MeshSizeMin": 0,
    "Mesh.RandomFactor": 1e-18,
    "Mesh.RandomSeed": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.Smoothing": 3,
    "Mesh.SubdivisionAlgorithm": 0,
}


class MeshingError(ComputationError):
    """This mesh failed; a finer one may not."""


def triangulate(body: Body, joints: list[Corner], size: SizeField, grading: Grading) -> Draft:
    """Mesh a body."""
    nodes_of_edges = _divided(body, size, grading.sector)
    focus = min(joints, key=lambda corner: abs(corner.point))
    if focus.is_tip and body.axis is None:  # A round bar's rings differ with their radius anyway.
        even_flanks(body, focus, nodes_of_edges)
    draft = _outline(body, nodes_of_edges)
    if len(draft.points) > MAX_BOUNDARY_NODES:
        raise ComputationError(
            f"the shape needs {len(draft.points)} nodes on its outline; the limit is "
            f"{MAX_BOUNDARY_NODES}"
        )
    add_tip_nodes(draft, body, joints, grading)
    # Gmsh sees a slit as one line; its faces are parted afterward.
    first_at: dict[complex, int] = {}
    merged = [first_at.setdefault(point, node) for node, point in enumerate(draft.points)]
    try:
        with gmsh_model(_OPTIONS) as gmsh:
            _describe(gmsh.model, body, draft, merged)
            _set_sizes(gmsh.model.mesh.field, size)
            gmsh.model.mesh.generate(2)
            coordinates = gmsh.model.mesh.getNodesByElementType(2, -1, False)[1] / _ZOOM
    except ComputationError:
        raise
    except Exception as error:  # Gmsh raises plain Exceptions.
        raise MeshingError(f"Gmsh could not mesh the shape: {error}") from error
    vertices = (coordinates[::3] + 1j * coordinates[1::3]).tolist()
    for point in vertices:
        if point not in first_at:
            first_at[point] = draft.add(point)
    nodes = [first_at[point] for point in vertices]
    draft.triangles = list(zip(nodes[::3], nodes[1::3], nodes[2::3], strict=True))
    if body.twins:
        _part_faces(draft, merged)
    return draft


def _divided(body: Body, size: SizeField, sector: float) -> list[list[Node]]:
    """The nodes of each edge, from its start to its end."""
    divided: list[list[Node]] = []
    for number, edge in enumerate(body.edges):
        if body.twins.get(number, number) < number:
            divided.append([Node(1 - t, z) for t, z in reversed(divided[body.twins[number]])])
        else:
            t = _remote(body, edge.curve, sector) if edge.remote else divide(edge.curve, size)
            divided.append(list(map(Node, t.tolist(), edge.curve.at(t).tolist())))
    return divided


def _outline(body: Body, divided: list[list[Node]]) -> Draft:
    draft = Draft([], [], {}, [])
    for loop in body.loops:
        loop_start = len(draft.points)
        for _ in loop:
            number = len(draft.joints)
            draft.joints.append(len(draft.points))
            for start, end in pairwise(divided[number]):
                node = draft.add(start.point)
                draft.facets[node] = (node + 1, number, start.t, end.t)
        draft.facets[node] = (loop_start, *draft.facets[node][1:])
    # The edge that follows a slit may start a rounding error away from its mouth.
    for before, after in body.joints():
        if before in body.twins and after not in body.twins:
            draft.points[draft.joints[after]] = body.edges[before].curve.end
    return draft


def _remote(body: Body, side: Curve, sector: float) -> Floats:
    """Few facets: each one starts a wedge of rings that reaches out to infinity."""
    assert body.centre is not None
    seen = abs(cmath.phase((side.end - body.centre) / (side.start - body.centre)))
    facets = max(ceil(seen / (sector / 2)), 1)
    return np.arange(facets + 1) / facets


def _describe(model: Any, body: Body, draft: Draft, merged: list[int]) -> None:
    """Give Gmsh each facet as a line of one element, so that curves stay ours and exact."""
    for node, point in enumerate(draft.points):
        if merged[node] == node:
            model.geo.addPoint(_ZOOM * point.real, _ZOOM * point.imag, 0, 0, node + 1)
    loop_of = [i for i, loop in enumerate(body.loops) for _ in loop]
    loops: list[list[int]] = [[] for _ in body.loops]
    slits: list[int] = []
    for node, (following, edge, *_) in draft.facets.items():
        if body.twins.get(edge, edge) >= edge:
            line = model.geo.addLine(merged[node] + 1, merged[following] + 1, node + 1)
            model.geo.mesh.setTransfiniteCurve(line, 2)
            (slits if edge in body.twins else loops[loop_of[edge]]).append(line)
    surface = model.geo.addPlaneSurface([model.geo.addCurveLoop(loop) for loop in loops if loop])
    model.geo.synchronize()
    if slits:
        model.mesh.embed(1, slits, 2, surface)
    model.mesh.embed(0, list(range(len(draft.facets) + 1, len(draft.points) + 1)), 2, surface)


def _set_sizes(fields: Any, size: SizeField) -> None:
    """As a formula. A Python callback would swallow Ctrl-C, and free the calling program's own."""
    points, sizes = (_ZOOM * size.points).tolist(), (_ZOOM * size.sizes).tolist()
    cones = [
        f"{least!r}+{float(size.growth)!r}*sqrt((x-({z.real!r}))^2+(y-({z.imag!r}))^2)"
        for z, least in zip(points, sizes, strict=True)
    ]
    field = fields.add("MathEval")
    fields.setString(field, "F", f"min({','.join(cones)},1e300)")
    fields.setAsBackgroundMesh(field)


def _part_faces(draft: Draft, merged: list[int]) -> None:
    """Give each triangle on a slit the copy of the node whose wedge of material holds it."""
    copies: dict[int, list[int]] = {}
    for node, first in enumerate(merged):
        if node != first:
            copies.setdefault(first, [first]).append(node)
    z = draft.points

    def copy_for(node: int, centre: complex) -> int:
        def turn_from_its_facet(copy: int) -> float:
            ahead = z[draft.facets[copy][0]] - z[copy]
            return cmath.phase((centre - z[copy]) / ahead) % (2 * pi)

        return min(copies[node], key=turn_from_its_facet) if node in copies else node

    for i, (a, b, c) in enumerate(draft.triangles):
        centre = (z[a] + z[b] + z[c]) / 3
        draft.triangles[i] = (copy_for(a, centre), copy_for(b, centre), copy_for(c, centre))
