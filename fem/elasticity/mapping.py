"""The curved geometry, as a scikit-fem `Mapping` from the reference triangle.

scikit-fem's names are kept: X is a reference point, shaped (2, points) if all elements share it
and (2, elements, points) if not, and `tind` and `find` pick elements and facets.
"""

from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from skfem import DiscreteField, MeshTri
from skfem.mapping import Mapping

from geofactor.meshes.geometry.curves import Points
from geofactor.meshes.mesher.builder import Indices

from .element import Floats, HierarchicalTriangle, side_functions, tabulate, trace

#: The outward normals of the reference triangle's sides.
_NORMALS = np.array([[0.0, 1.0, -1.0], [-1.0, 1.0, 0.0]])


def as_vectors(z: Points | complex) -> Floats:
    """Complex points or vectors as scikit-fem holds them, with x and y along the first axis."""
    return np.array([z.real, z.imag])


class _AtPoints:
    """The mapping of some elements, at the points of a table of their functions."""

    def __init__(self, shapes: Points, table: Floats) -> None:
        is_common = table.ndim == 3
        sums = shapes @ table if is_common else np.einsum("ef,kfep->kep", shapes, table)
        self._table = table[:, :, None] if is_common else table
        self.offsets = sums[0]  # from the anchors
        (a, b), (c, d) = self.jacobian = as_vectors(sums[1:])
        self.determinant = a * d - b * c
        self.inverse = np.array([[d, -b], [-c, a]]) / self.determinant

    @cached_property
    def functions(self) -> tuple[Floats, Floats]:
        values, slopes = self._table[0], self._table[1:, :, None]
        gradients = slopes[0] * self.inverse[0] + slopes[1] * self.inverse[1]
        return np.broadcast_to(values, gradients[:, 0].shape), gradients


class CurvedMapping(Mapping):
    """Each element's shape is a sum of its own functions, measured from its first vertex.

    Measured so, an element keeps its digits however small it is.
    """

    def __init__(self, mesh: MeshTri, order: int, shapes: Points) -> None:
        self.mesh, self.order = mesh, order
        self.shapes = shapes  # shaped (elements, functions)
        self.anchors = (mesh.p[0] + 1j * mesh.p[1])[mesh.t[0]]
        self.is_curved: Any = shapes[:, 3:].any(axis=1)
        self._last: tuple[Any, Any] = None, None

    def F(self, X: Floats, tind: Any = None) -> Floats:
        anchors = self.anchors if tind is None else self.anchors[tind]
        return as_vectors(anchors[:, None] + self._at(X, tind).offsets)

    def DF(self, X: Floats, tind: Any = None) -> Floats:
        return self._at(X, tind).jacobian

    def detDF(self, X: Floats, tind: Any = None) -> Floats:
        return self._at(X, tind).determinant

    def invDF(self, X: Floats, tind: Any = None) -> Floats:
        return self._at(X, tind).inverse

    def functions(self, X: Floats, tind: Any = None) -> tuple[Floats, Floats]:
        """The values and gradients of all the elements' functions, each function's first."""
        return self._at(X, tind).functions

    def invF(self, x: Floats, tind: Any = None) -> Floats:
        """By Newton's method. A point far from its element comes back as some point outside."""
        cells = np.arange(len(self.shapes)) if tind is None else tind
        offsets = x[0] + 1j * x[1] - self.anchors[cells, None]
        X = in_basis(offsets, self.shapes[cells, 1:2], self.shapes[cells, 2:3])
        is_bent = self.is_curved[cells, None] & (inside_by(X) > -0.5)
        shapes = self.shapes[cells[np.nonzero(is_bent)[0]]]
        for _ in range(8 if len(shapes) else 0):
            table = tabulate(self.order, X[:, is_bent])
            position, first, second = np.einsum("pf,kfp->kp", shapes, table)
            step = in_basis(offsets[is_bent] - position, first, second)
            X[:, is_bent] = np.clip(X[:, is_bent] + step, -0.5, 1.5)
            if np.abs(step).max() < 1e-12:
                break
        return X

    def along(self, cells: Indices, sides: Indices, s: Floats) -> tuple[Points, Points]:
        """Positions on elements' sides, and their derivatives by s, which runs from 0 to 1."""
        shapes = self.shapes[cells[:, None], side_functions(self.order)[sides]]
        position, velocity = shapes @ trace(self.order, s)
        return self.anchors[cells, None] + position, velocity

    def G(self, X: Floats, find: Any = None) -> Floats:
        return as_vectors(self.along(*self._as_sides(find), X[0])[0])

    def detDG(self, X: Floats, find: Any = None) -> Floats:
        return np.abs(self.along(*self._as_sides(find), X[0])[1])

    def normals(self, X: Floats, tind: Indices, find: Indices, t2f: Indices) -> Floats:
        sides = np.argmax(t2f[:, tind] == find, axis=0)
        normals = np.einsum("ijep,ie->jep", self.invDF(X, tind), _NORMALS[:, sides])
        return normals / np.linalg.norm(normals, axis=0)

    def _as_sides(self, find: Any) -> tuple[Indices, Indices]:
        facets = np.arange(self.mesh.nfacets) if find is None else find
        cells = self.mesh.f2t[0, facets]
        return cells, np.argmax(self.mesh.t2f[:, cells] == facets, axis=0)

    def _at(self, X: Floats, tind: Any) -> _AtPoints:
        """A `Basis` asks once for each function, so the last answer is kept."""
        key = X.shape, X.tobytes(), None if tind is None else tind.tobytes()
        last_key, answer = self._last
        if key != last_key:
            shapes = self.shapes if tind is None else self.shapes[tind]
            answer = _AtPoints(shapes, tabulate(self.order, X))
            self._last = key, answer
        return answer


class MappedTriangle(HierarchicalTriangle):
    """For a `CurvedMapping` of its own order, which maps all of its functions in one step."""

    def gbasis(self, mapping: Any, X: Floats, i: int, tind: Any = None) -> tuple[DiscreteField]:
        if not (isinstance(mapping, CurvedMapping) and mapping.order == self.maxdeg):
            return super().gbasis(mapping, X, i, tind)
        values, gradients = mapping.functions(X, tind)
        return (DiscreteField(values[i], gradients[i]),)


@lru_cache
def mapped_triangle(order: int) -> MappedTriangle:
    return MappedTriangle(order)


def inside_by(X: Floats) -> Floats:
    """How far reference points are inside the triangle; negative if they are outside."""
    return np.minimum(X.min(axis=0), 1 - X.sum(axis=0))


def in_basis(offset: Points, first: Points, second: Points) -> Floats:
    """The two real multiples of `first` and `second` that add to `offset`."""
    pair = np.array([(offset.conj() * second).imag, (first.conj() * offset).imag])
    return pair / (first.conj() * second).imag
