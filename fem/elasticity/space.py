"""Elements of one order on a mesh, as scikit-fem's mesh, numbering, mapping and bases."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from skfem import Basis, Element, ElementVector, FacetBasis, MeshTri
from skfem.assembly import Dofs

from geofactor.meshes.geometry.curves import Line, Points
from geofactor.meshes.mesher.builder import Indices, Mesh
from geofactor.meshes.mesher.triangulation import MeshingError

from .element import Floats, Rule, cell_rule, side_functions, side_rule, trace, triangle
from .mapping import CurvedMapping, as_vectors, mapped_triangle


class FoldedElements(MeshingError):
    """Curving turned some elements inside out, or nearly; scikit-fem would accept them."""

    def __init__(self, mesh: Mesh, cells: Indices) -> None:
        super().__init__("the mesh folds over where the outline is curved")
        self.mesh, self.cells = mesh, cells


@dataclass(frozen=True)
class Boundary:
    """Each boundary facet as a side of its element, run from its lower node to its higher."""

    cell: Indices
    side: Indices
    functions: Indices  # those of the element that do not vanish on it, in the order of `trace`
    sense: Floats  # 1 if the material is then on the left, else -1
    spans: Floats  # the parameters of its ends on the body's edge
    misfit: Floats  # how far the element's side is from the exact curve, over its length


@dataclass(frozen=True)
class Space:
    """Loads and displacements on it are arrays shaped (elements, functions, components)."""

    mesh: Mesh
    order: int
    mapping: CurvedMapping
    dofs: Dofs  # of one component
    boundary: Boundary

    @cached_property
    def numbers(self) -> Indices:
        """For each element, the global number of each of its functions."""
        return self.dofs.element_dofs.T.astype(np.intp)

    @property
    def shared(self) -> int:
        """How many of an element's functions reach its neighbours; they come first."""
        return 3 * self.order

    @property
    def rule(self) -> Rule:
        """The quadrature of the stiffness."""
        return cell_rule(self.order + 2)

    def basis(self, cells: Indices, rule: Rule, components: int | None = None) -> Basis:
        """On some elements. Without `components` it is scalar, and serves each one in turn."""
        element, dofs = self._element(components)
        return Basis(
            self.mapping.mesh,
            element,
            self.mapping,
            elements=cells,
            quadrature=rule,
            dofs=dofs,
            disable_doflocs=True,
        )

    def facet_basis(self, facets: Indices, rule: Rule, components: int) -> FacetBasis:
        """On some boundary facets."""
        element, dofs = self._element(components)
        return FacetBasis(
            self.mapping.mesh,
            element,
            self.mapping,
            facets=self.mapping.mesh.t2f[self.boundary.side[facets], self.boundary.cell[facets]],
            quadrature=(rule.points[None], rule.weights),
            dofs=dofs,
            disable_doflocs=True,
        )

    def basis_in_millimetres(self, components: int) -> Basis:
        """On the whole mesh, in the coordinates in which the body was given."""
        mesh = self.mesh
        topology = MeshTri(as_vectors(mesh.origin + mesh.unit * mesh.points), self.mapping.mesh.t)
        mapping = CurvedMapping(topology, self.order, mesh.unit * self.mapping.shapes)
        element, dofs = self._element(components)
        return Basis(topology, element, mapping, quadrature=self.rule, dofs=dofs)

    def _element(self, components: int | None) -> tuple[Element, Dofs]:
        if components is None:
            return mapped_triangle(self.order), self.dofs
        element = ElementVector(mapped_triangle(self.order), components)
        dofs = Dofs(self.mapping.mesh, element)
        # scikit-fem takes one component for one dimension, and would leave the sides' unknowns out.
        dofs.element_dofs = self.unknowns(components).reshape(len(self.numbers), -1).T
        dofs.N = components * self.dofs.N
        return element, dofs

    def unknowns(self, components: int) -> Indices:
        """Each element's unknowns, numbered as by scikit-fem's `ElementVector`."""
        return components * self.numbers[:, :, None] + np.arange(components)

    def along(self, facets: Indices, s: Floats) -> tuple[Points, Points]:
        """Positions on boundary facets, and their derivatives by s, which runs from 0 to 1."""
        return self.mapping.along(self.boundary.cell[facets], self.boundary.side[facets], s)

    def on_facets(self, facets: Indices) -> tuple[Indices, Indices]:
        """The index that picks boundary facets' functions out of a load or a displacement."""
        return self.boundary.cell[facets, None], self.boundary.functions[facets]


class _Triangles(MeshTri):
    """Finds the same facets as `MeshTri`, by sorting numbers, which is quicker than pairs."""

    @staticmethod
    def build_entities(t: Indices, indices: list, sort: bool = True) -> tuple[Indices, Indices]:
        ends = t[np.transpose(indices)].reshape(2, -1)  # in order, since each triangle's are
        keys = ends[0].astype(np.int64) * (t.max() + 1) + ends[1]
        _, first, facet = np.unique(keys, return_index=True, return_inverse=True)
        return ends[:, first], facet.reshape(len(indices), -1)


def make_space(mesh: Mesh, order: int) -> Space:
    topology = _Triangles(as_vectors(mesh.points), mesh.triangles.T.copy())
    dofs = Dofs(topology, triangle(order))

    nodes, triangles = len(mesh.points), mesh.triangles
    side_keys = (triangles[:, [0, 1, 0]] * nodes + triangles[:, [1, 2, 2]]).ravel()
    by_key = np.argsort(side_keys)
    facet_keys = mesh.facets.min(axis=1) * nodes + mesh.facets.max(axis=1)
    cell, side = np.divmod(by_key[np.searchsorted(side_keys, facet_keys, sorter=by_key)], 3)
    functions = side_functions(order)[side]
    is_forward = mesh.facets[:, 0] < mesh.facets[:, 1]
    spans = np.where(is_forward[:, None], mesh.facet_spans, mesh.facet_spans[:, ::-1])

    shapes = np.zeros(dofs.element_dofs.T.shape, complex)
    shapes[:, :3] = mesh.points[triangles] - mesh.points[triangles[:, :1]]
    shapes[cell[:, None], functions[:, 2:]], misfit = _bulges(mesh, order, spans)
    boundary = Boundary(cell, side, functions, np.where(is_forward, 1.0, -1.0), spans, misfit)
    space = Space(mesh, order, CurvedMapping(topology, order, shapes), dofs, boundary)
    _check_unfolded(space)
    return space


@lru_cache
def _side_fit(order: int) -> tuple[Floats, Floats]:
    """Points along a side, and the matrix that turns offsets from the chord there into modes."""
    s = (1 - np.cos(np.pi * np.arange(1, order) / order)) / 2
    return s, np.linalg.inv(trace(order, s)[0, 2:])


def _bulges(mesh: Mesh, order: int, spans: Floats) -> tuple[Points, Floats]:
    """The modes that bend each boundary facet onto its curve, and the misfit that they leave."""
    bulges, misfit = np.zeros((len(spans), order - 1), complex), np.zeros(len(spans))
    nodes_on_side, fit = _side_fit(order)
    checks = side_rule(order).points
    s = np.concatenate([[0, 1], nodes_on_side, checks])
    for number, edge in enumerate(mesh.body.edges):
        if isinstance(edge.curve, Line):
            continue
        facets = np.flatnonzero(mesh.facet_edges == number)
        exact = edge.curve.at(spans[facets, :1] * (1 - s) + spans[facets, 1:] * s)
        chord = exact[:, 1:2] - exact[:, :1]
        offsets = exact - exact[:, :1] - chord * s
        bulges[facets] = offsets[:, 2 : order + 1] @ fit
        miss = (offsets[:, order + 1 :] - bulges[facets] @ trace(order, checks)[0, 2:]) / chord
        misfit[facets] = np.abs(miss.imag).max(axis=1)
    return bulges, misfit


def _check_unfolded(space: Space) -> None:
    mapping = space.mapping
    cells = np.flatnonzero(mapping.is_curved)
    if len(cells):
        flat = (mapping.shapes[cells, 1].conj() * mapping.shapes[cells, 2]).imag
        is_folded = (mapping.detDF(space.rule.points, cells) / flat[:, None]).min(axis=1) < 0.15
        if is_folded.any():
            raise FoldedElements(space.mesh, cells[is_folded])
