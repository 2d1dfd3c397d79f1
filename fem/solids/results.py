"""From Y along a front to the result of a case."""

from math import pi, sqrt

import numpy as np

from geofactor.fem.result import Closure, Result
from geofactor.meshes.cases.problem import Problem
from geofactor.meshes.solids.front import SURFACE_MARGIN, Front
from geofactor.units import intensity_in_metres

from .factors import Floats, FrontFactors

#: Degrees between the rows of a result's `front`.
ROW_STEP = 5.0
_FLAT = 2e-5  # less than any estimate


def front_result(problem: Problem, factors: FrontFactors, rtol: float = 1.0) -> Result:
    """It warns if Y is so near 0 at phi that it is not within rtol of itself."""
    front = problem.front
    assert front is not None
    per_Y = intensity_in_metres(problem.stress * sqrt(pi * front.crack))

    def at(phi: Floats) -> dict[str, list[float]]:
        Y = problem.load_factor * factors.Y(front.load, phi)
        error = abs(problem.load_factor) * factors.error(front.load, phi) / np.abs(Y)
        columns = {"phi": phi, "Y": Y, "K_I": per_Y * Y, "error": error}
        return {name: column.tolist() for name, column in columns.items()}

    K = per_Y * problem.load_factor * factors.values[front.load]
    phi = _greatest(factors.phi, K) if front.phi is None else front.reported(front.phi)
    point = {name: column[0] for name, column in at(np.array([phi])).items()}
    warnings = [*_at_surface(front, phi), *_closure(factors.phi, K), *problem.assumptions]
    if point["error"] > rtol:
        warnings.append(
            f"at phi = {phi:g} Y is small, and is within rtol of the front's greatest value only"
        )
    is_on_far_half = front.phi is not None and front.phi > 90
    low, high = front.phi_range
    return Result(
        {"Y": point["Y"], "K_I": point["K_I"], "phi": 180 - phi if is_on_far_half else phi},
        {"Y": point["error"], "K_I": point["error"], "phi": 0.0},
        tuple(warnings),
        front=at(np.arange(low, high + ROW_STEP / 2, ROW_STEP)),
    )


def _greatest(phi: Floats, K: Floats) -> float:
    """Where K opens most, or else closes most. On a flat top, a row's angle is preferred."""
    size = K if K.max() > 0 else -K
    return float(phi[np.argmax(size + _FLAT * np.abs(K).max() * (phi % ROW_STEP == 0))])


def _at_surface(front: Front, phi: float) -> list[str]:
    reason = "K falls to 0 where the front meets a free surface"
    inside = f"{SURFACE_MARGIN:g} degrees inside it"
    if front.phi is not None and abs(min(front.phi, 180 - front.phi) - phi) > 1e-9:
        return [f"phi = {front.phi:g} is not used: {reason}, so it is given {inside}"]
    if front.phi is None and phi in front.phi_range and phi not in (0, 90):
        return [f"{reason}, so it is sought no nearer than {inside}, and is greatest there"]
    return []


def _closure(phi: Floats, K: Floats) -> list[str]:
    closed = phi[K < 0]
    if not len(closed):
        return []
    return [
        Closure(
            f"K_I is negative from phi = {closed.min():g} to {closed.max():g}: the faces would "
            "touch there, which is not modelled, so it holds only added to a load that opens them"
        )
    ]
