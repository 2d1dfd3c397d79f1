"""Steep rings of elements: inward at a singular corner, and outward toward infinity."""

import itertools

from geofactor.meshes.geometry.body import Body
from geofactor.meshes.geometry.curves import Line

from .draft import Draft


def add_inward_rings(draft: Draft, body: Body, node: int, ratios: list[float]) -> list[list[int]]:
    """Cut the triangles at a boundary node into rings; returns the new nodes, ring by ring."""
    tip = draft.points[node]
    fan = sorted(sorted(triangle) for triangle in draft.triangles if node in triangle)
    draft.triangles = [triangle for triangle in draft.triangles if node not in triangle]
    behind = next(start for start, facet in draft.facets.items() if facet[0] == node)
    ahead = draft.facets[node][0]
    shares = [1.0]
    for ratio in ratios:
        shares.append(shares[-1] * ratio)

    spokes: dict[int, list[int]] = {}
    curved = set()
    for outer in sorted({other for triangle in fan for other in triangle} - {node}):
        reach = draft.points[outer] - tip
        spoke = spokes[outer] = [outer, *(draft.add(tip + share * reach) for share in shares[1:])]
        if outer not in (ahead, behind):
            continue
        _, edge, low, high = draft.facets[node if outer == ahead else behind]
        at_tip, at_outer = (low, high) if outer == ahead else (high, low)
        path = [(n, at_tip + s * (at_outer - at_tip)) for n, s in zip(spoke, shares, strict=True)]
        curve = body.edges[edge].curve
        if not isinstance(curve, Line):
            curved.add(outer)
            on_curve = curve.at([at_tip, *(t for _, t in path[1:])])
            for inner, point in zip(spoke[1:], on_curve[1:] - on_curve[0], strict=True):
                draft.points[inner] = tip + complex(point)
        path.append((node, at_tip))
        if outer == ahead:
            path.reverse()
        for (start, t0), (end, t1) in itertools.pairwise(path):
            draft.facets[start] = (end, edge, t0, t1)

    # Spokes that differ only by rounding must count as equal, or a regular fan's cuts would vary.
    unit = abs(draft.points[ahead] - tip)
    lengths = {outer: round(abs(draft.points[outer] - tip) / unit, 9) for outer in spokes}
    for triangle in fan:
        # A curved spoke goes to the plump triangle of each pair, which it cannot fold.
        thin, plump = sorted(
            (other for other in triangle if other != node),
            key=lambda outer: (outer in curved, lengths[outer]),
        )
        a, b = spokes[thin], spokes[plump]
        for k in range(len(ratios)):
            draft.triangles += [(a[k], b[k], b[k + 1]), (a[k], b[k + 1], a[k + 1])]
        draft.triangles.append((a[-1], b[-1], node))
    return [[spoke[k] for spoke in spokes.values()] for k in range(1, len(shares))]


def add_outward_rings(draft: Draft, body: Body, steps: list[float]) -> None:
    """Move the remote edges away from the body's centre, by each factor in turn."""
    assert body.centre is not None
    centre = body.centre
    for step in steps:
        remote = {n: facet for n, facet in draft.facets.items() if body.edges[facet[1]].remote}
        ends = {facet[0] for facet in remote.values()}
        outer = {
            node: draft.add(centre + step * (draft.points[node] - centre))
            for node in sorted({*remote, *ends})
        }
        for start, (end, *rest) in remote.items():
            draft.triangles += [(start, end, outer[end]), (start, outer[end], outer[start])]
            draft.facets[outer[start]] = (outer[end], *rest)  # type: ignore[assignment]
            del draft.facets[start]
        # The free surface or the line of symmetry runs on beside the new ring.
        for start in set(remote) - ends:
            edge = next(facet[1] for facet in draft.facets.values() if facet[0] == start)
            draft.facets[start] = (outer[start], edge, 1.0, 1.0)
        for end in ends - set(remote):
            draft.facets[outer[end]] = (end, draft.facets[end][1], 0.0, 0.0)
