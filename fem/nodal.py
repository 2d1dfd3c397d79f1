"""The solved mesh: as small linear cells for any viewer, and as a scikit-fem basis."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from geofactor.display import Printable, Section
from geofactor.meshes import make_case
from geofactor.meshes.cases.problem import Problem
from geofactor.meshes.mesher.export import write_mesh

from .solver import USUAL_RTOL, ShapeLike, check_settings, rtol_for

if TYPE_CHECKING:
    from skfem import Basis

    from .extraction.field import Field
    from .solids.element import SolidSpace

#: Small triangles along each side of an element.
DIVISIONS = 6


@dataclass(frozen=True, repr=False)
class SolvedMesh(Printable):
    """The part of the body that is modelled, in mm and MPa.

    Of a round bar it is a half section, in bending that in tension, and z runs round the bar.
    Of a plate with a part-through crack it is a solid, and `triangles` and `elements` cover its
    surface.
    """

    points: NDArray[np.float64]  # x and y, and z in a solid
    triangles: NDArray[np.intp]
    fields: dict[str, NDArray[np.float64]]  # displacement, stress_xx, ..., von_mises
    elements: NDArray[np.intp]  # the points round each high-order element
    focus: tuple[float, float]  # the tip or root
    #: The displacement in mm, as the coefficients of `basis`.
    u: NDArray[np.float64] | None = None
    _field: Field | None = None
    hexahedra: NDArray[np.intp] | None = None  # the small cells that fill a solid
    _solid: SolidSpace | None = None

    @cached_property
    def basis(self) -> Basis:
        """The solver's own curved, high-order elements, as a scikit-fem vector basis in mm."""
        if self._solid is not None:
            return self._solid.vector_basis()
        if self._field is None:
            raise AttributeError("only a mesh from solved_mesh has a basis")
        return self._field.space.basis_in_millimetres(len(self._field.kind.directions))

    def write(self, path: str | Path) -> None:
        """Write a .vtu or .msh file."""
        cells = self.triangles if self.hexahedra is None else self.hexahedra
        write_mesh(path, self.points, cells, self.fields)

    @property
    def element_count(self) -> int:
        """Of the high-order elements."""
        return len(self.elements if self._solid is None else self._solid.nodes)

    def _sections(self) -> list[Section]:
        cells = f"{len(self.triangles)} triangles"
        cells = cells if self.hexahedra is None else f"{len(self.hexahedra)} hexahedra"
        size = f"{self.element_count} elements, cut into {cells}"
        ranges = [(name, f"{v.min():.4g}", f"{v.max():.4g}") for name, v in self.fields.items()]
        return [f"{size}; mm and MPa", [("field", "least", "greatest"), *ranges]]


def _lattice() -> tuple[NDArray, NDArray, NDArray]:
    """An element's lattice: whole-number vertex weights, small triangles, and the border."""
    n = DIVISIONS
    number = {ij: k for k, ij in enumerate((i, j) for i in range(n + 1) for j in range(n + 1 - i))}
    upright = [((i, j), (i + 1, j), (i, j + 1)) for i, j in number if i + j < n]
    inverted = [((i + 1, j), (i + 1, j + 1), (i, j + 1)) for i, j in number if i + j < n - 1]
    run = range(n)
    border = [(k, 0) for k in run] + [(n - k, k) for k in run] + [(0, n - k) for k in run]
    return (
        np.array([(n - i - j, i, j) for i, j in number]),
        np.array([[number[ij] for ij in corners] for corners in upright + inverted]),
        np.array([number[ij] for ij in border]),
    )


def solved_mesh(shape: ShapeLike, /, rtol: float = USUAL_RTOL, **keys: Any) -> SolvedMesh:
    """The mesh on which a case meets `rtol`, with its displacements and stresses.

    Args:
        shape: A built-in name, a function that returns a `Profile`, a `Shape` or a `Case`.
        rtol: The relative error allowed in Kt, K or H; for a part-through crack, 3e-3 unless given.
        **keys: The case's keys, in mm, MPa, N and degrees; `geofactor shapes SHAPE` lists them.

    Returns:
        A `SolvedMesh` of the modelled part of the body, in mm and MPa. Stresses are averaged where
        elements meet. Its `basis` and `u` are the field itself, for scikit-fem's forms.

    Raises:
        InputError: A key is unknown, missing or impossible.
        ComputationError: `rtol` cannot be met.

    Example:
        >>> mesh = gf.solved_mesh("hole", radius=1, stress=100)
        >>> round(mesh.fields["stress_yy"].max())
        300
    """
    from .control.methods import solution_at
    from .control.peak import locate
    from .extraction.sampling import sample, von_mises

    check_settings("integral", rtol)
    problem = make_case(shape, **keys).problem
    problem.require_one_load("a solved mesh")
    if problem.front:
        return _solved_solid(problem, rtol_for(problem, rtol))
    field = solution_at(*locate(problem, rtol), problem, "integral", rtol).field
    mesh = field.space.mesh
    weights, small, border = _lattice()
    count = len(mesh.triangles)
    cells = np.repeat(np.arange(count), len(weights))
    weights = np.tile(weights, (count, 1))
    position, moved, stress = sample(field, cells, weights[:, 1:].T / DIVISIONS)
    # Elements share a point where they give the same weights to the same vertices.
    names = np.sort((mesh.triangles[cells] * (DIVISIONS + 1) + weights) * (weights > 0), axis=1)
    _, first, node = np.unique(names, axis=0, return_index=True, return_inverse=True)
    node = node.ravel()
    stress = np.array([np.bincount(node, part) for part in stress]) / np.bincount(node)
    position = mesh.origin + mesh.unit * position[first]
    is_twisted = field.kind.mode == 3  # Only then does anything leave the plane of the mesh.
    moved = (field.kind.to_displacement @ moved)[: 3 if is_twisted else 2]
    moved = moved.T[first] * mesh.unit / problem.young
    components = ("xx", "yy", "xy", "zz", "xz", "yz")[: 6 if is_twisted else 4]
    nodes = node.reshape(count, -1)
    is_clockwise = field.space.mapping.detDF(np.full((2, 1), 1 / 3))[:, 0] < 0
    triangles = np.where(is_clockwise[:, None, None], nodes[:, small[:, ::-1]], nodes[:, small])
    fields = {
        "displacement": moved,
        **{f"stress_{n}": part for n, part in zip(components, stress, strict=False)},
        "von_mises": von_mises(stress),
    }
    points = np.column_stack([position.real, position.imag])
    focus = float(mesh.origin.real), float(mesh.origin.imag)
    unknowns = field.space.unknowns(len(field.kind.directions))
    u = np.empty(unknowns.max() + 1)
    u[unknowns] = field.displacement * mesh.unit / problem.young
    return SolvedMesh(points, triangles.reshape(-1, 3), fields, nodes[:, border], focus, u, field)


def _solved_solid(problem: Problem, rtol: float) -> SolvedMesh:
    from .extraction.sampling import von_mises
    from .solids.element import SolidSpace
    from .solids.refinement import solve_whole
    from .solids.sampling import nodal_stress, small_hexahedra, surface_of

    front = problem.front
    assert front is not None
    field = solve_whole(front, problem.poisson, rtol, problem.assembly)
    mesh, root = field.space.mesh, front.specimen.depth
    still = 0.0 if front.mirror_x is None else (front.mirror_x - root) / mesh.unit
    moved = problem.stress * problem.load_factor * field.displacement(front.load, still)
    tensor = nodal_stress(field, moved)
    names = "xx", "yy", "xy", "zz", "xz", "yz"
    stress = np.array([tensor[tuple(map("xyz".index, name))] for name in names])
    moved *= mesh.unit / problem.young
    fields = {
        "displacement": moved,
        **{f"stress_{name}": part for name, part in zip(names, stress, strict=True)},
        "von_mises": von_mises(stress),
    }
    centre = np.array([root, 0, front.thickness / 2 * front.is_centred])
    triangles, borders = surface_of(mesh)
    return SolvedMesh(
        centre + mesh.unit * mesh.points,
        triangles,
        fields,
        borders,
        (root, 0.0),
        moved.astype(float).ravel(),
        hexahedra=small_hexahedra(mesh),
        _solid=SolidSpace(mesh, mesh.unit, centre),
    )
