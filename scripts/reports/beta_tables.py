"""A curve as a table for a crack-growth program, with a header that says what its numbers mean."""

from math import isfinite

import numpy as np

from geofactor.errors import ComputationError
from geofactor.fem import Curve
from geofactor.fem.crack_series import has_two_tips
from geofactor.meshes import SHAPES, Case
from geofactor.unit_systems import users_unit
from geofactor.units import MM_PER_M

LAYOUTS = ("plain", "easigrow")
_TOLERANCE, _MOST_ROWS = 5e-4, 5000
#: Shapes with their own nominal stress, and the place from which their crack is measured.
_SPECIMENS = {
    "compact-tension": ("force / (thickness width)", "the load line"),
}


def beta_text(curve: Curve, case: Case, layout: str) -> str:
    stress, origin = _conventions(case)
    if layout == "easigrow":
        return _easigrow(curve, case, stress, origin)
    from geofactor.fits import beta_table

    unit = users_unit("mm").replace("in", "inches")
    head = f"# a beta: K = beta * {stress} * sqrt(pi a), with a in {unit} from {origin}"
    if front := case.problem.front:
        where = "where it is greatest" if front.phi is None else f"at phi = {front.phi:g}"
        head += f"; a {front.kind} crack with a/half_length = {curve.aspect:.6g}, Y {where}"
    return "\n".join([head, *beta_table(curve).splitlines()[1:], ""])


def _conventions(case: Case) -> tuple[str, str]:
    if SHAPES.get(case.shape.name) is case.shape and case.shape.name in _SPECIMENS:
        return _SPECIMENS[case.shape.name]
    is_bent = case.keys.get("load", "").endswith("bending") or case.shape.name == "single-edge-bend"
    stress = "gross bending stress" if is_bent else "gross stress"
    if (front := case.problem.front) and not front.is_at_notch:
        return stress, "the crack's middle" if front.is_centred else "the cracked face"
    if has_two_tips(case):
        return stress, "the crack's middle"
    if case.drawn_crack:
        return stress, "the start of the drawn crack"
    return stress, "the edge" if case.root_radius is None else "the notch root"


def _easigrow(curve: Curve, case: Case, stress: str, origin: str) -> str:
    """For its `--beta file-1d:FILE`, which interpolates linearly in the logarithm of the length."""
    low, high = curve.crack_range
    low = low or min(1e-4 * (case.root_radius or high), 1e-4 * high)
    room = case.drawn_crack + case.ligament
    sideways = room if isfinite(room) else high
    cracks = np.geomspace(low, high, 9)
    while len(cracks) <= _MOST_ROWS:
        cracks = np.clip(cracks, low, high)
        probes = cracks[:-1, None] * (cracks[1:] / cracks[:-1])[:, None] ** [0.25, 0.5, 0.75]
        straight = np.interp(np.log(probes), np.log(cracks), curve(cracks))
        is_coarse = np.abs(straight / curve(probes) - 1).max(axis=1) > 0.9 * _TOLERANCE
        if not is_coarse.any():
            head = [
                f"# c/sideways beta: K = beta * {stress} * sqrt(pi c), with c from {origin}",
                f"# for easigrow's --beta file-1d:FILE, with sideways {sideways / MM_PER_M:.9g} m",
            ]
            rows = (
                f"{a / sideways:.9g} {y:.7g}" for a, y in zip(cracks, curve(cracks), strict=True)
            )
            return "\n".join([*head, *rows, ""])
        cracks = np.union1d(cracks, probes[is_coarse, 1])
    raise ComputationError(f"{_MOST_ROWS} rows cannot follow this curve within {_TOLERANCE:g}")
