"""Finding where a shape's stress peaks, which is where its crack starts."""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import copysign

from geofactor.analytic.errors import ComputationError
from geofactor.meshes.body import Body
from geofactor.meshes.builder import flank_curvature
from geofactor.meshes.case import Problem
from geofactor.meshes.corners import corner_at, corners
from geofactor.meshes.curves import where

from .refinement import refine
from .surface import highest_stress

#: Degrees. A corner more open than this is taken for a flaw in the drawing, not for the notch.
FAINT_CORNER = 175


@dataclass(frozen=True)
class Site:
    point: complex | None = None  # None: the shape's own root
    radius: float | None = None
    error: float = 0.0  # relative, in a result, for not knowing the point exactly
    warnings: tuple[str, ...] = ()


def locate(problem: Problem, rtol: float) -> tuple[Body, Site]:
    """The problem's body, focused or cracked where the stress peaks."""
    site = Site()
    if problem.geometry.seeks_peak:
        uncracked = replace(problem, crack=0.0, stress=1.0, face_stress=())
        # A crack feels its site's error directly, while Kt feels only the square.
        site = _search(uncracked, min(rtol / (30 if problem.crack else 3), 1e-4))
    return problem.geometry.body(problem.crack, site.point), site


@lru_cache(maxsize=64)
def _search(problem: Problem, rtol: float) -> Site:
    body = problem.geometry.body()
    assert body.focus is not None
    start = corner_at(body, body.focus)
    tips = [corner for corner in corners(body) if corner.is_tip]
    sharp = [tip for tip in tips if tip.opening < FAINT_CORNER or tip == start]
    chosen = min(sharp, key=lambda tip: (round(tip.opening, 3), -tip.point.real), default=None)
    others = [tip for tip in tips if tip is not chosen]
    warnings = tuple(
        f"the stress is also unbounded at the corner {where(tip.point)}, opening "
        f"{tip.opening:.4g} degrees, which this result leaves out"
        for tip in others[:3]
    )
    if chosen:
        return Site(chosen.point, 0.0, 0.0, warnings)
    for _ in range(6):
        solution = refine(body, problem, "integral", max(rtol, 1e-8))
        field, here = solution.field, solution.values["root"]
        mesh = field.space.mesh
        peak, place = highest_stress(field)
        if peak <= 0:
            peak, place = highest_stress(field, copysign(1, here))
            here = abs(here)
        bend = max(map(abs, flank_curvature(mesh.body, mesh.tip)))
        if peak - here <= 3 * solution.errors["root"]:
            # A line of symmetry holds its peak exactly; elsewhere the last step still helps.
            is_polished = not mesh.tip.mirrored and abs(place) * bend < 0.05
            point = mesh.origin + is_polished * mesh.unit * place
            error = 0.0 if mesh.tip.mirrored else 3 * solution.achieved
            return Site(point, mesh.unit / bend if bend else None, error, warnings)
        body = problem.geometry.body(0.0, mesh.origin + mesh.unit * place)
    raise ComputationError(f"the peak stress does not settle, near {where(mesh.origin)}")
