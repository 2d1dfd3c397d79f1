"""A curved hexahedron of any order for scikit-fem, whose own stop at order 2.

scikit-fem's names are kept: X is a reference point, and `tind` picks elements.
"""

from functools import lru_cache, reduce
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from skfem import Basis, Element, ElementVector, MeshHex
from skfem.assembly import Dofs
from skfem.element import ElementH1
from skfem.mapping import Mapping
from skfem.refdom import RefHex

from geofactor.fem.elasticity.element import Floats, Rule, gauss
from geofactor.meshes.mesher.triangulation import MeshingError
from geofactor.meshes.solids.hexahedra import Indices, SolidMesh


@lru_cache
def lobatto(order: int) -> Floats:
    """The nodes of an edge, from 0 to 1."""
    inner = legendre.Legendre.basis(order).deriv().roots().astype(float)
    return (np.concatenate([[-1], (inner - inner[::-1]) / 2, [1]]) + 1) / 2


def lagrange(order: int, s: Floats, derivative: int = 0) -> Floats:
    """The polynomials that are 1 at one node and 0 at the rest, shaped (nodes, points)."""
    series = np.linalg.inv(legendre.legvander(2 * lobatto(order) - 1, order))
    return legendre.legval(2 * s - 1, legendre.legder(series, derivative, scl=2))


def grid(s: Floats) -> Floats:
    """The reference points that take each coordinate from s, with the last varying fastest."""
    return np.array(np.meshgrid(s, s, s, indexing="ij")).reshape(3, -1)


def cube_rule(count: int) -> Rule:
    points, weights = gauss(count)
    return Rule(grid(points), reduce(np.kron, 3 * [weights]))


@lru_cache(maxsize=8)
def _tabulate(order: int, coordinates: bytes) -> Floats:
    X = np.frombuffer(coordinates).reshape(3, -1)
    values, slopes = ([lagrange(order, s, derivative) for s in X] for derivative in (0, 1))
    factors = [values] + [[*values[:k], slopes[k], *values[k + 1 :]] for k in range(3)]
    return np.array(
        [np.einsum("ip,jp,kp->ijkp", *each).reshape(-1, X.shape[1]) for each in factors]
    )


def tabulate(order: int, X: Floats) -> Floats:
    """Values and the three derivatives, shaped (4, functions, points)."""
    return _tabulate(order, np.asarray(X, float).tobytes())


class LobattoHexahedron(ElementH1):
    """Its nodes all count as its own, and the mesh says which of them coincide."""

    refdom = RefHex

    def __init__(self, order: int) -> None:
        self.order, self.maxdeg = order, 3 * order
        self.interior_dofs = (order + 1) ** 3
        self.dofnames = ["u"] * self.interior_dofs
        self.doflocs = grid(lobatto(order)).T

    def lbasis(self, X: Floats, i: int) -> tuple[Floats, Floats]:
        table = tabulate(self.order, X)
        return table[0, i], table[1:, i]


class SolidMapping(Mapping):
    """Each element's shape is a sum of its own functions."""

    def __init__(self, order: int, nodes: Floats) -> None:
        self.order = order
        self.anchors = nodes[:, :, :1]  # `nodes` are shaped (3, elements, functions)
        self.shapes = nodes - self.anchors  # so that a tiny element keeps its digits
        self._last: tuple[Any, Any] = None, None

    def F(self, X: Floats, tind: Any = None) -> Floats:
        cells = slice(None) if tind is None else tind
        return self.anchors[:, cells] + self.shapes[:, cells] @ tabulate(self.order, X)[0]

    def DF(self, X: Floats, tind: Any = None) -> Floats:
        cells = slice(None) if tind is None else tind
        return self.shapes[:, None, cells] @ tabulate(self.order, X)[1:]

    def detDF(self, X: Floats, tind: Any = None) -> Floats:
        return self._inverted(X, tind)[0]

    def invDF(self, X: Floats, tind: Any = None) -> Floats:
        return self._inverted(X, tind)[1]

    def _inverted(self, X: Floats, tind: Any) -> tuple[Floats, Floats]:
        """A `Basis` asks once for each function, so the last answer is kept."""
        key = X.tobytes(), None if tind is None else tind.tobytes()
        if key != self._last[0]:
            a, b, c = self.DF(X, tind).swapaxes(0, 1)
            adjugate = np.array([np.cross(*pair, axis=0) for pair in ((b, c), (c, a), (a, b))])
            determinant = (a * adjugate[0]).sum(axis=0)
            self._last = key, (determinant, adjugate / determinant)
        return self._last[1]


class SolidSpace:
    """A mesh as scikit-fem's mapping and bases. Unknown 3 n + k moves node n along axis k."""

    def __init__(self, mesh: SolidMesh, scale: float = 1.0, shift: Any = 0.0) -> None:
        self.mesh, self.order = mesh, mesh.order
        self.nodes = mesh.cells.reshape(len(mesh.cells), -1)
        self.unknowns = (3 * self.nodes[:, :, None] + np.arange(3)).reshape(len(self.nodes), -1)
        points = (scale * mesh.points + shift).T
        self.mapping = SolidMapping(self.order, points[:, self.nodes])
        i, j, k = (RefHex.p * self.order).astype(int)
        self._topology = MeshHex(points.copy(), mesh.cells[:, i, j, k].T.copy(), validate=False)
        self._scalar = self._numbered(LobattoHexahedron(self.order), self.nodes)
        self.rule = cube_rule(self.order + 1)

    def basis(self, cells: Indices | None = None, rule: Rule | None = None) -> Basis:
        """Scalar, to serve each component in turn."""
        return self._basis(self._scalar, cells, rule)

    def vector_basis(self, cells: Indices | None = None) -> Basis:
        dofs = self._numbered(ElementVector(self._scalar.element, 3), self.unknowns)
        return self._basis(dofs, cells, None)

    def check_unfolded(self) -> None:
        """scikit-fem would accept an element that is partly inside out."""
        if self.mapping.detDF(self.rule.points).min() <= 0:
            raise MeshingError("the mesh of the solid folds over")

    def _numbered(self, element: Element, numbers: Indices) -> Dofs:
        dofs = Dofs(self._topology, element)
        dofs.element_dofs, dofs.N = numbers.T, numbers.max() + 1
        return dofs

    def _basis(self, dofs: Dofs, cells: Indices | None, rule: Rule | None) -> Basis:
        return Basis(
            self._topology,
            dofs.element,
            self.mapping,
            elements=cells,
            quadrature=rule or self.rule,
            dofs=dofs,
            disable_doflocs=True,
        )


def gradients_of(basis: Basis) -> Floats:
    """A scalar basis's gradients as one array, shaped (elements, 3, functions, points)."""
    return np.stack([function.grad.swapaxes(0, 1) for (function,) in basis.basis], axis=2)
