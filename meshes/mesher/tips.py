"""Nodes that we place ourselves round tips and the focus, where shapes matter most."""

import cmath
from math import ceil, log2, pi

import numpy as np

from geofactor.meshes.geometry.body import Body, Segments
from geofactor.meshes.geometry.corners import Corner
from geofactor.meshes.geometry.curves import Line

from .draft import Draft, Node
from .sizes import Grading

#: The lattice has this many points on a circle, and each circle is twice as large as the last.
LATTICE_POINTS = 6
#: A point of the lattice keeps clear of the outline by this share of its distance from the tip.
CLEARANCE = 0.35
#: On a flank, the next node is at least this many times as far from the tip as the fan reaches.
SPACING = 1.3


def even_flanks(body: Body, tip: Corner, nodes: list[list[Node]]) -> None:
    """Give a straight tip's two facets one length, which makes its fan the same in every case."""
    flanks = [body.edges[number].curve for number in (tip.before, tip.after)]
    is_slit = tip.before in body.twins or tip.after in body.twins  # and so even already
    if is_slit or not all(isinstance(flank, Line) for flank in flanks):
        return
    outward = {tip.before: nodes[tip.before][::-1], tip.after: nodes[tip.after]}
    lengths = [abs(path[-1].point - path[0].point) for path in outward.values()]
    shorter, longer = sorted(abs(path[1].point - path[0].point) for path in outward.values())
    # The fan must reach to the end of a flank, or stay well short of it.
    choices = [longer, shorter, shorter / 2] if longer in lengths else [shorter, shorter / 2]
    reach = next(r for r in choices if all(each == r or each > SPACING * r for each in lengths))
    for (number, path), length in zip(outward.items(), lengths, strict=True):
        if length > reach:
            first, last, share = path[0], path[-1], reach / length
            on_fan = Node(
                first.t + share * (last.t - first.t),
                first.point + share * (last.point - first.point),
            )
            beyond = [node for node in path if abs(node.point - first.point) > SPACING * reach]
            nodes[number] = sorted([first, on_fan, *beyond], key=lambda node: node.t)


def add_tip_nodes(draft: Draft, body: Body, joints: list[Corner], grading: Grading) -> None:
    """To a draft that has its outline's nodes alone."""
    previous = {following: node for node, (following, *_) in draft.facets.items()}
    for corner in joints:
        is_focus = abs(corner.point) <= body.rounding
        if corner.is_tip or is_focus:
            _add_fan(draft, corner, previous, grading.sector)
        if is_focus and grading.lattice:
            _add_lattice(draft, corner)


def _add_fan(draft: Draft, corner: Corner, previous: dict[int, int], sector: float) -> None:
    """Points round a tip, so that its elements are neither wide nor uneven."""
    node = draft.joints[corner.after]
    tip = draft.points[node]
    first, last = draft.points[draft.facets[node][0]] - tip, draft.points[previous[node]] - tip
    span = corner.span + cmath.phase(last / first / cmath.exp(1j * corner.span))
    sectors = ceil(span / sector - 0.1)
    reach = 1 if corner.is_tip else 1.2  # a root's surface curves away, which would leave slivers
    for i in range(1, sectors):
        share = i / sectors
        draft.add(tip + reach * first * abs(last / first) ** share * cmath.exp(1j * span * share))


def _add_lattice(draft: Draft, tip: Corner) -> None:
    """Points on widening circles round the focus, each circle turned half a step from the last."""
    z = np.array(draft.points)
    reach = abs(z[draft.facets[draft.joints[tip.after]][0]])
    circles = np.arange(1, log2(np.abs(z).max() / reach))[:, None]
    turns = (np.arange(LATTICE_POINTS) + circles / 2) / LATTICE_POINTS
    points = (reach * tip.first * 2**circles * np.exp(2j * pi * turns)).ravel()
    starts, (ends, edges, *_) = list(draft.facets), zip(*draft.facets.values(), strict=True)
    outline = Segments(z[starts], z[list(ends)], np.array(edges))
    points = points[np.abs(outline.offsets(points)).min(axis=1) > CLEARANCE * np.abs(points)]
    draft.points += points[outline.winding(points) == 1].tolist()
