"""One solve on one mesh: the displacement, and the quantities at the focus with their errors."""

from dataclasses import dataclass, replace
from math import copysign, hypot

import numpy as np

from geofactor.analytic.fields.williams import eigenvalue
from geofactor.fem.elasticity.batched import Batched
from geofactor.fem.elasticity.element import Floats
from geofactor.fem.elasticity.forms import Forms
from geofactor.fem.elasticity.kinds import Elasticity
from geofactor.fem.elasticity.loads import Loading, edge_tractions, point_loads
from geofactor.fem.elasticity.rigid import rotations
from geofactor.fem.elasticity.space import Space, make_space
from geofactor.fem.elasticity.supports import find_supports
from geofactor.meshes.geometry.corners import tightest_bend
from geofactor.meshes.mesher.builder import Indices, Mesh

from .estimate import element_errors
from .functionals import pressure_share, root_functionals, stresses_from_stretch
from .reciprocal import tip_functionals
from .rounding import ERROR_FLOOR, corrected

ASSEMBLIES: dict[str, type[Batched | Forms]] = {"batched": Batched, "forms": Forms}


@dataclass(frozen=True)
class Field:
    """In MPa and the mesh's units of length, for a unit modulus."""

    space: Space
    kind: Elasticity
    stress: float  # the nominal one
    displacement: Floats  # shaped (elements, functions, components)
    #: "root" on a smooth surface; at a tip "H" of the kind's mode, and maybe "H_II", "H_III", "T".
    values: dict[str, float]
    errors: dict[str, float]  # absolute
    element_errors: dict[str, Floats]
    duals: dict[str, Floats]  # the displacement under each quantity's functional, taken as a load

    @property
    def singularity(self) -> float:
        """The p with which the leading stress goes as r^-p at a tip."""
        return 1 - eigenvalue(self.space.mesh.tip.opening, self.kind.mode)

    def times(self, factor: float) -> "Field":
        """Under a multiple of its load."""
        return replace(
            self,
            stress=factor * self.stress,
            displacement=factor * self.displacement,
            values={name: factor * value for name, value in self.values.items()},
            errors={name: abs(factor) * error for name, error in self.errors.items()},
            element_errors={name: abs(factor) * e for name, e in self.element_errors.items()},
        )

    def stresses_on(self, facets: Indices, s: Floats) -> Floats:
        """SURFACE_STRESSES, but for any pressure's share; shaped (3, facets, points)."""
        moved = self.displacement[self.space.on_facets(facets)]
        return stresses_from_stretch(self.space, self.kind, facets, s, moved)

    def root_stress_on(self, facets: Indices, s: Floats) -> Floats:
        """The stress that is "root" at the focus, shaped (facets, points)."""
        along, _, shear = self.stresses_on(facets, s)
        if self.kind.mode == 3:
            return np.copysign(shear, self.stress)
        return along + self.stress * pressure_share(self.space, self.kind, facets, s)


def solve_field(
    mesh: Mesh,
    order: int,
    kind: Elasticity,
    loading: Loading,
    assembly: str = "batched",
    all_stresses: bool = False,
) -> Field:
    """With `all_stresses`, a smooth focus has all of SURFACE_STRESSES in place of "root"."""
    space = make_space(mesh, order)
    assembled = ASSEMBLIES[assembly](space, kind)
    tractions = list(edge_tractions(space, kind, loading))
    loads = point_loads(space, kind, loading)
    for traction in tractions:
        np.add.at(loads, space.on_facets(traction.facets), assembled.loads(traction))
    supports = find_supports(space, kind, loads)
    matrices, system = assembled.matrices, assembled.system(supports)
    if mesh.tip.is_tip:
        functionals = tip_functionals(space, kind, tractions)
    else:
        functionals = root_functionals(space, kind, loading.stress)
        if not all_stresses:
            functionals = {"root": functionals["shear" if kind.mode == 3 else "along"]}
    weights = np.array([functional.weights for functional in functionals.values()])
    responses = system.solve(np.array([loads, *weights]))
    solved = corrected(space, kind, matrices, system, loads, responses)
    found = _apply(space, kind, weights, solved.from_focus)
    values = {
        name: float(value + functional.of_translations @ solved.at_focus + functional.offset)
        for (name, functional), value in zip(functionals.items(), found, strict=True)
    }
    if kind.mode == 3 and not all_stresses:  # Shear has no sign of its own, so takes the load's.
        values = {name: copysign(value, loading.stress) for name, value in values.items()}

    responses[0] = solved.from_focus
    by_element = element_errors(space, matrices, assembled.repeats, responses)
    leading = hypot(*(value for name, value in values.items() if name != "T"))
    relative = ERROR_FLOOR + mesh.truncation_error + _flank_error(mesh)
    errors = {
        name: float(error) + relative * (abs(values[name]) if name == "T" else leading)
        for name, error in zip(values, by_element.sum(axis=0) + solved.errors, strict=True)
    }
    shares = dict(zip(values, by_element.T, strict=True))
    # Where the body may slide, the focus is taken to stand still.
    displacement = solved.from_focus.copy()
    for component in set(range(len(kind.directions))) - set(supports.slides):
        displacement[:, :3, component] += solved.at_focus[component]
    duals = dict(zip(values, responses[1:], strict=True))
    return Field(space, kind, loading.stress, displacement, values, errors, shares, duals)


def _apply(space: Space, kind: Elasticity, weights: Floats, displacement: Floats) -> Floats:
    """The functionals' values. A free tip may turn far, which must not leak in by quadrature."""
    mesh = space.mesh
    if mesh.tip.is_tip and not mesh.tip.mirrored:
        ring = mesh.ring[mesh.triangles] == mesh.weight_ring
        for turning in rotations(space, kind):
            arms, moved = turning[:, :3][ring], displacement[:, :3][ring]
            arms = arms - arms.mean(axis=0)
            displacement = displacement - turning * np.vdot(arms, moved) / np.vdot(arms, arms)
    return weights.reshape(len(weights), -1) @ displacement.ravel()


def _flank_error(mesh: Mesh) -> float:
    """Williams' fields assume straight flanks; curved ones err by their turn in the ring."""
    if not mesh.tip.is_tip:
        return 0.0
    bend = tightest_bend(mesh.body, mesh.tip)
    return bend and bend * float(np.abs(mesh.points[mesh.ring == mesh.weight_ring]).max()) * 4
