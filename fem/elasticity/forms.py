"""The plain assembly: the statements of `kinds` as scikit-fem's forms, solved in its usual way.

It is the slow and simple way to the numbers that `batched` gives, and the place to try a new idea.
"""

import numpy as np
from scipy.sparse import csr_array, csr_matrix
from skfem import BilinearForm, LinearForm, condense, solve

from .element import Floats
from .factorisation import factorise_sparse
from .kinds import Elasticity
from .loads import Traction
from .patterns import Repeat
from .space import Space
from .supports import Supports

#: Elements in one `Basis`, which holds every function at every point.
BLOCK = 200


class Forms:
    def __init__(self, space: Space, kind: Elasticity) -> None:
        self.space, self.kind = space, kind
        self.components = len(kind.directions)
        self.repeats: list[Repeat] = []  # nothing is taken from earlier cases

        @BilinearForm
        def stiffness(u, v, w):  # type: ignore[no-untyped-def]
            return kind.energy(u, v, w.x)

        cells = np.arange(len(space.numbers))
        parts = [
            stiffness.elemental(space.basis(block, space.rule, self.components))
            for block in np.split(cells, cells[BLOCK::BLOCK])
        ]
        self.matrix = sum(part.tocsr() for part in parts)
        self.matrices = np.concatenate([part.tolocal() for part in parts])

    def loads(self, traction: Traction) -> Floats:
        """The forces on the facets' own functions, shaped (facets, functions, components)."""

        @LinearForm
        def load(v, w):  # type: ignore[no-untyped-def]
            return self.kind.work(w.traction, v, w.x)

        space, facets = self.space, traction.facets
        basis = space.facet_basis(facets, traction.rule, self.components)
        forces = load.elemental(basis, traction=traction.values).tolocal()
        forces = forces.reshape(len(facets), -1, self.components)
        return np.take_along_axis(forces, space.boundary.functions[facets, :, None], axis=1)

    def system(self, supports: Supports) -> "SparseSystem":
        return SparseSystem(self.matrix, self.space.unknowns(self.components), supports)


class SparseSystem:
    """Maps loads to displacements, both shaped (loads, elements, functions, components)."""

    def __init__(self, matrix: csr_matrix, unknowns: np.ndarray, supports: Supports) -> None:
        own = np.arange(matrix.shape[0])
        stands_for = np.concatenate([supports.stands_for.ravel(), own[supports.stands_for.size :]])
        # A tied unknown hands its row and column to the one that it follows.
        followed = np.where(stands_for < 0, own, stands_for)
        self._ties = csr_array((np.ones(len(own)), (own, followed)), shape=matrix.shape)
        self._matrix = csr_matrix(self._ties.T @ matrix @ self._ties)
        self._unknowns, self._dropped = unknowns, np.flatnonzero(stands_for != own)
        self._factorised = factorise_sparse(condense(self._matrix, D=self._dropped, expand=False))

    def solve(self, forces: Floats) -> Floats:
        return np.array([self._displacement(each) for each in forces])

    def _displacement(self, forces: Floats) -> Floats:
        load = self._ties.T @ np.bincount(self._unknowns.ravel(), forces.ravel())
        system = condense(self._matrix, load, D=self._dropped)
        solution = solve(*system, solver=lambda _, free_load: self._factorised(free_load))
        return (self._ties @ solution)[self._unknowns]
