"""Error control: solve, and refine until the estimate meets the tolerance."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import ceil, hypot, inf, log, log10, pi, sqrt

import numpy as np

from geofactor.errors import ComputationError
from geofactor.fem.elasticity.kinds import elasticity_of
from geofactor.fem.elasticity.loads import Loading
from geofactor.fem.elasticity.space import FoldedElements
from geofactor.fem.extraction.direct import Reading, by_extrapolation, by_zone_area, by_zone_length
from geofactor.fem.extraction.field import Field, solve_field
from geofactor.fem.extraction.superposition import superposed
from geofactor.meshes.cases.problem import Problem
from geofactor.meshes.geometry.body import Body
from geofactor.meshes.geometry.corners import corner_at
from geofactor.meshes.geometry.round_bars import with_round_load
from geofactor.meshes.mesher.builder import Indices, Mesh, build_mesh
from geofactor.meshes.mesher.sizes import Grading, Rings
from geofactor.meshes.mesher.triangulation import MeshingError

from .sharing import shared
from .threads import one_thread

MAX_ORDER, MAX_ATTEMPTS = 11, 9
#: Entries in all the element matrices together. This keeps a solve within about 1 GB.
MAX_ENTRIES = 2e7
#: Refinement ends once all attempts together pass this many, which takes some seconds.
MAX_WORK = 3e7
#: A component below this share of the whole intensity is held to rtol of that share.
MINOR = 0.05
#: Sliding enlarges a plastic zone as opening does: H errs by up to this times (H_II / H)^2.
ZONE_SLIDING = 20
#: Quantities that are not held to rtol.
_INCIDENTAL = ("T", "H_III")

#: A lattice's elements are all well shaped, so they may be larger than Gmsh's own. The rings
#: cost little in a plate, so they take in most of the room round the tip.
_AT_A_PLATES_TIP = Grading(
    lattice=True, growth=0.95, turn=0.6, focus=0.57, tip_depth=0.01, inward=Rings(0.55, 0.68, 0.08)
)

READERS: dict[str, Callable[[Field], Reading]] = {
    "extrapolation": by_extrapolation,
    "plastic-zone": by_zone_area,
    "plastic-zone-length": by_zone_length,
}


@dataclass(frozen=True)
class Solution:
    """A field, and one method's reading of it with absolute errors."""

    field: Field
    values: dict[str, float]
    errors: dict[str, float]
    achieved: float  # the relative error that is held against rtol


def first_level(rtol: float, is_direct: bool, is_plates_tip: bool = False) -> tuple[int, Grading]:
    """The order and grading that usually meet a tolerance at once."""
    order = max(4, 6 + ceil(log(1e-4 / rtol) / log(8) - 0.2))
    grading = Grading(tolerance=rtol / 10)
    if rtol < 5e-6:
        grading = replace(_gentler(grading), growth=0.65, turn=0.5, sector=grading.sector)
    elif is_plates_tip and not is_direct:
        grading = replace(_AT_A_PLATES_TIP, tolerance=grading.tolerance)
    if not is_direct:
        return min(order, MAX_ORDER), grading
    # Stress at a point converges half as fast as an integral, and is needed over many decades.
    depth = min(max(0.1 * rtol**2, 1e-13), 1e-8)
    even = replace(grading, inward=Rings(0.45, 1, 0.45), tip_depth=depth, sector=pi / 4)
    return min(max(order + 1, ceil(-1.9 * log10(rtol))), MAX_ORDER), even


def refine(body: Body, problem: Problem, method: str, rtol: float, once: bool = False) -> Solution:
    """The first solution within rtol, or else the best that the limits allow; `once`: the first."""
    assert body.focus is not None
    is_plates_tip = body.axis is None and corner_at(body, body.focus).is_tip
    order, grading = first_level(rtol, method in READERS, is_plates_tip)
    best, failure, misses = None, ComputationError("no mesh was tried"), 0
    work = 0
    for _ in range(MAX_ATTEMPTS):
        try:
            field = _solved(body, problem, order, grading)
            solution = _read(field, method, _loading(body, problem))
        except FoldedElements as folded:
            failure, grading = folded, _finer_at(grading, folded.mesh, folded.cells)
            grading = replace(grading, turn=0.8 * grading.turn, root=0.8 * grading.root)
            continue
        except (MeshingError, np.linalg.LinAlgError) as error:
            failure = MeshingError(str(error))
            grading = _without_lattice(grading)
            grading = replace(grading, growth=0.8 * grading.growth, turn=0.7 * grading.turn)
            continue
        except ComputationError as error:
            failure = error
            break
        if solution.achieved <= rtol or once:
            return solution
        misses = misses + 1 if best and solution.achieved > 0.6 * best.achieved else 0
        if best is None or solution.achieved < best.achieved:
            best = solution
        order = field.space.order
        work += _entries(field.space.mesh, order, 2)
        if misses == 2 or work > MAX_WORK:
            break
        order, grading = _next_level(solution, order, grading, rtol)
    if best is None:
        raise ComputationError(f"cannot solve this shape: {failure}") from failure
    return best


def _solved(body: Body, problem: Problem, order: int, grading: Grading) -> Field:
    if body.axis is None or problem.face_stress:
        return shared(_field, body, problem, order, grading)
    # At unit stress, a round bar's searches and its results all ask for the same solves.
    unit = replace(problem, stress=1.0, assumptions=(), measure="principal", loads=())
    if not problem.loads:
        return shared(_field, body, unit, order, grading).times(problem.stress)
    parts = [shared(_field, body, unit, order, grading, load).times(s) for load, s in problem.loads]
    return superposed(parts, problem.measure)


def _field(body: Body, problem: Problem, order: int, grading: Grading, load: str = "") -> Field:
    """At this order, or the highest below it that fits in memory.

    `load` names one of several that act together, and takes the place of the body's tension.
    """
    mesh = shared(build_mesh, body, grading)
    # Loads that act together need one order, so all are counted as the largest.
    components = 3 if load or body.round_load == "bending" else 2
    while order > 4 and _entries(mesh, order, components) > MAX_ENTRIES:
        order -= 1
    if _entries(mesh, order, components) > MAX_ENTRIES:
        raise ComputationError(f"the shape needs {len(mesh.triangles)} elements: too many")
    if load:
        mesh = replace(mesh, body=with_round_load(body, load).seen_from(mesh.origin, mesh.unit))
    kind, loading = (
        elasticity_of(mesh.body, problem.poisson, problem.plane),
        _loading(body, problem),
    )
    with one_thread():
        return solve_field(mesh, order, kind, loading, problem.assembly, bool(load))


def _loading(body: Body, problem: Problem) -> Loading:
    distances, stresses = np.array(problem.face_stress).reshape(-1, 2).T
    return Loading(problem.stress, distances / body.size, stresses)


def _entries(mesh: Mesh, order: int, components: int) -> int:
    return len(mesh.triangles) * (components * (order + 1) * (order + 2) // 2) ** 2


def _read(field: Field, method: str, loading: Loading) -> Solution:
    values, errors = field.values, field.errors
    if method in READERS and "H" in values:
        with one_thread():
            readings = {"H": READERS[method](field)}
            if method == "extrapolation" and "H_II" in values:
                readings["H_II"] = by_extrapolation(field, mode=2)
        values = {name: reading.value for name, reading in readings.items()}
        errors = {name: errors[name] + reading.error for name, reading in readings.items()}
        if method != "extrapolation":
            errors["H"] += (
                ZONE_SLIDING * field.values.get("H_II", 0) ** 2 / max(abs(values["H"]), 1e-300)
            )
    governed = [name for name in values if name not in _INCIDENTAL]
    whole = hypot(*(values[name] for name in governed))
    if len(loading.face_stresses):
        # A stress on the faces can cancel the load, or itself, and leave nothing to be relative to.
        crack = field.space.mesh.body.crack
        released = loading.on_faces(np.linspace(-crack, crack, 99))
        whole = max(whole, float(np.abs(released).max()) * sqrt(pi * crack))
    scales = {name: max(abs(values[name]), MINOR * whole) for name in governed}
    achieved = max(errors[name] / scale if scale else inf for name, scale in scales.items())
    return Solution(field, values, errors, achieved if achieved >= 0 else inf)


def _next_level(
    solution: Solution, order: int, grading: Grading, rtol: float
) -> tuple[int, Grading]:
    excess, field = solution.achieved / rtol, solution.field
    mesh = field.space.mesh
    shares = np.sum([e for name, e in field.element_errors.items() if name not in _INCIDENTAL], 0)
    # A higher order does little at a singular point. It takes a whole ring more.
    needs_ring = shares[np.isin(mesh.triangles, mesh.singular).any(axis=1)].sum() > shares.sum() / 2
    tighter = 30 if needs_ring else min(2 * excess, 30)
    finer = replace(_without_lattice(grading), tolerance=max(grading.tolerance / tighter, 1e-11))
    if excess > 3 or order == MAX_ORDER:
        worst = np.flatnonzero(shares > max(np.sum(shares) / excess / 10, np.max(shares) / 30))
        finer = _gentler(_finer_at(finer, mesh, worst))
    return min(order + 1, MAX_ORDER), finer


def _without_lattice(grading: Grading) -> Grading:
    """At a lattice's growth, Gmsh may leave slivers round a small feature far from the tip."""
    if not grading.lattice:
        return grading
    usual = Grading()
    return replace(grading, lattice=False, growth=usual.growth, focus=usual.focus)


def _gentler(grading: Grading) -> Grading:
    return replace(
        grading,
        inward=grading.inward.gentler(),
        outward=grading.outward.gentler(),
        sector=max(0.8 * grading.sector, pi / 6),
    )


def _finer_at(grading: Grading, mesh: Mesh, cells: Indices) -> Grading:
    """Ask for smaller elements where these are. Rings are not Gmsh's, and refine by other means."""
    triangles = mesh.triangles[cells]
    corners = mesh.points[triangles[np.isin(triangles, mesh.coarse_nodes).sum(axis=1) >= 2]]
    sizes = np.abs(corners - np.roll(corners, 1, axis=1)).mean(axis=1) * 0.4
    spots = zip(corners.mean(axis=1).tolist(), sizes.tolist(), strict=True)
    return replace(grading, hot_spots=(*grading.hot_spots, *spots))
