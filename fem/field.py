"""One solve on one mesh: the displacement, and the quantities at the focus with their errors."""

from dataclasses import dataclass

import numpy as np

from geofactor.meshes.builder import Mesh, flank_curvature
from geofactor.meshes.curves import Points

from .elasticity import Elastic, stiffness
from .element import Floats
from .estimate import element_errors
from .functionals import root_functional, tip_functionals
from .loads import Loading, element_loads, surface_forces
from .space import Space, make_space
from .supports import Supports, find_supports
from .system import System

#: No estimate claims less: rounding in the geometry and the quadrature reach about this far.
ERROR_FLOOR = 1e-9


@dataclass(frozen=True)
class Field:
    """In MPa and the mesh's units of length, for a unit modulus."""

    space: Space
    elastic: Elastic
    displacement: Points  # of each function of each element
    values: dict[str, float]  # "root" on a smooth surface; "H", and maybe "H_II" and "T", at a tip
    errors: dict[str, float]  # absolute
    element_errors: dict[str, Floats]


def solve_field(mesh: Mesh, order: int, elastic: Elastic, loading: Loading) -> Field:
    space = make_space(mesh, order)
    matrices = stiffness(space, elastic)
    surfaces = list(surface_forces(space, loading))
    loads = element_loads(space, loading, surfaces)
    supports = find_supports(space, loads)
    system = System(space, matrices, supports)
    if mesh.tip.is_tip:
        functionals = tip_functionals(space, elastic, surfaces)
    else:
        functionals = {"root": root_functional(space, elastic)}
    right_sides = np.stack([loads, *(f.weights for f in functionals.values())]).view(float)
    right_sides = np.moveaxis(right_sides, 0, 2)
    solutions = system.solve(right_sides)
    rough = _centred(space, supports, solutions[:, :, :1])
    correction = system.solve(_residual(matrices, rough, right_sides[:, :, :1], mesh))
    displacement = rough + _centred(space, supports, correction)

    solutions[:, :, :1] = displacement
    by_element = element_errors(space, matrices, solutions)
    values, errors = {}, {}
    for i, (name, functional) in enumerate(functionals.items()):
        weights = right_sides[:, :, i + 1]
        values[name] = float(np.vdot(weights, displacement)) + functional.offset
        errors[name] = float(by_element[:, i].sum())
    leading = np.hypot(values.get("H", 0), values.get("H_II", 0)) + abs(values.get("root", 0))
    relative = ERROR_FLOOR + mesh.truncation_error + _flank_error(mesh)
    for name in errors:
        errors[name] += relative * float(abs(values[name]) if name == "T" else leading)
    flat = np.ascontiguousarray(displacement[:, :, 0]).view(complex)
    return Field(space, elastic, flat, values, errors, dict(zip(values, by_element.T, strict=True)))


def _centred(space: Space, supports: Supports, solution: Floats) -> Floats:
    """The solution moved to hold the focus still, where its tiny elements need every digit."""
    at_focus = (
        solution[np.argmin(space.mesh.triangles[:, 0]), :2] * np.array(supports.slides)[:, None]
    )
    centred = solution.copy()
    centred[:, :6] -= np.tile(at_focus, (3, 1))
    return centred


def _residual(matrices: Floats, solution: Floats, loads: Floats, mesh: Mesh) -> Floats:
    """What rounding left unbalanced, found without the elements' own large translations."""
    translation = solution[:, :2].copy()
    if mesh.body.axis is not None:
        translation[:, 0] = 0
    strained = solution.copy()
    strained[:, :6] -= np.tile(translation, (1, 3, 1))
    return loads - matrices @ strained


def _flank_error(mesh: Mesh) -> float:
    """Williams' fields assume straight flanks; curved ones err by their turn in the ring."""
    if not mesh.tip.is_tip:
        return 0.0
    bend = max(map(abs, flank_curvature(mesh.body, mesh.tip)))
    return bend and bend * float(np.abs(mesh.points[mesh.ring == mesh.weight_ring]).max()) * 4
