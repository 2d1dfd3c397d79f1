"""The section that a crack leaves to carry the load."""

from collections.abc import Iterable
from math import isfinite

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.meshes import Case
from geofactor.meshes.shapes.net_section import compact_tension_ratio, notched_ratio
from geofactor.meshes.shapes.specimen import Specimen
from geofactor.meshes.solids.front import Front

from .closed_forms import built_in


def net_ratios(case: Case, cracks: Iterable[float]) -> list[float]:
    """Gross stress over the nominal stress on the section ahead of each whole crack."""
    case.problem.require_through("this net section")
    geometry, name = case.problem.geometry, built_in(case)
    depth, through = case.depth, case.drawn_crack + case.ligament
    is_bent = case.keys.get("load") == "bending" or "bending" in case.keys

    def ratio(crack: float) -> float:
        if not isfinite(through):
            return 1.0
        if isinstance(geometry, Specimen):
            # A crack that starts away from the root may be longer than the root's ligament.
            return max(geometry.net_ratio(crack), 1e-9)
        is_squared = is_bent or name == "single-edge-bend" or geometry.whole.axis is not None
        if case.has_net_section and not name:
            return case.net_ratio * (1 - crack / through) ** (2 if is_squared else 1)
        cut, whole = depth + crack, depth + through
        if name == "compact-tension":
            return compact_tension_ratio(cut, whole)
        return min(
            case.net_ratio, notched_ratio(cut, whole, is_paired=False, is_squared=is_squared)
        )

    return list(map(ratio, cracks))


def front_net_ratio(front: Front, crack: Array, half_length: Array) -> Array:
    """Gross stress over the nominal stress on what is left. The crack counts as its rectangle.

    In a plain plate only the wall within one thickness of the crack's ends helps to carry the load,
    or a wide plate would hide the yielding behind a deep crack. At a notch the whole net section
    does. Bending through the thickness sees a wall that is thinned evenly by the share lost.
    """
    ahead, beside = front.room
    if front.is_at_notch:
        as_through = crack * half_length / beside
        if front.load != "out-of-plane-bending":
            return np.vectorize(front.specimen.net_ratio, otypes=[float])(as_through)
        return front.specimen.net_ratio(0.0) * (1 - as_through / ahead) ** 2
    lost = crack / ahead * half_length / np.minimum(half_length + front.thickness, beside)
    return (1 - lost) ** (1 if front.load == "tension" else 2)
