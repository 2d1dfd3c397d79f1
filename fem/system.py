"""The linear system: interior unknowns condensed, the rest factorised once for every load."""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from geofactor.meshes.builder import Indices
from geofactor.meshes.curves import Points
from geofactor.meshes.triangulation import MeshingError

from .element import Floats
from .space import Space
from .supports import Supports

#: Rings of elements give a narrow band, where LAPACK is several times faster than a sparse
#: solver. With a band this many elements wide, it is not.
BAND_LIMIT = 12


class System:
    """Maps loads to displacements, both complex and shaped (loads, elements, functions)."""

    def __init__(self, space: Space, matrices: Floats, supports: Supports) -> None:
        self._shared = shared = 2 * space.shared
        self._inner_inverse = np.linalg.inv(matrices[:, shared:, shared:])
        self._lift = self._inner_inverse @ matrices[:, shared:, :shared]
        condensed = matrices[:, :shared, :shared] - matrices[:, :shared, shared:] @ self._lift
        self._unknowns, self._count = _number_unknowns(space, supports)
        self._solve = _factorise(condensed, self._unknowns, self._count)

    def solve(self, forces: Points) -> Points:
        loads = np.moveaxis(forces.view(float), 0, 2)
        inner = loads[:, self._shared :]
        reduced = loads[:, : self._shared] - self._lift.transpose(0, 2, 1) @ inner
        rows, count = self._unknowns.ravel(), self._count
        # Held unknowns gather in one more row, which is dropped.
        gathered = np.empty((count + 1, loads.shape[2]))
        for i in range(loads.shape[2]):
            gathered[:, i] = np.bincount(rows, reduced[:, :, i].ravel(), count + 1)
        gathered[:count], gathered[count] = self._solve(gathered[:count]), 0
        outer = gathered[self._unknowns]
        moved = np.concatenate([outer, self._inner_inverse @ inner - self._lift @ outer], axis=1)
        return np.ascontiguousarray(np.moveaxis(moved, 2, 0)).view(complex)


def _number_unknowns(space: Space, supports: Supports) -> tuple[Indices, int]:
    """Number the free unknowns outward from the focus, for a narrow band. Held ones come last."""
    rank = np.argsort(np.argsort(np.abs(space.mesh.points)))
    vertices = rank[space.mesh.triangles]
    sides = (vertices[:, [0, 1, 0]] + vertices[:, [1, 2, 2]]) / 2
    shared = space.numbers[:, : space.shared]
    place = np.empty(len(supports.stands_for))
    place[shared] = np.hstack([vertices, np.repeat(sides, space.order - 1, axis=1)])

    stands_for = supports.stands_for.ravel()
    own = np.flatnonzero(stands_for == np.arange(len(stands_for)))
    number = np.full(len(stands_for) + 1, len(own))
    number[own[np.argsort(place[own // 2], kind="stable")]] = np.arange(len(own))
    return number[supports.stands_for[shared]].reshape(len(shared), -1), len(own)


def _factorise(condensed: Floats, unknowns: Indices, count: int) -> Callable[[Floats], Floats]:
    is_free = unknowns < count
    reach = int((np.where(is_free, unknowns, 0).max(axis=1) - unknowns.min(axis=1)).max())
    rows, columns = unknowns[:, :, None], unknowns[:, None, :]
    if reach > BAND_LIMIT * unknowns.shape[1]:
        keep = is_free[:, :, None] & is_free[:, None, :]
        places = (np.broadcast_to(index, keep.shape)[keep] for index in (rows, columns))
        matrix = csc_array((condensed[keep], tuple(places)), shape=(count, count))
        options = {"SymmetricMode": True}
        try:
            return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve
        except RuntimeError as error:
            raise MeshingError("the stiffness matrix is singular") from error
    keep = (rows >= columns) & is_free[:, :, None]
    entries = np.bincount((rows + reach * columns)[keep], condensed[keep], count * (reach + 1))
    factor, failed = dpbtrf(entries.reshape(count, reach + 1).T, lower=1, overwrite_ab=1)
    if failed:
        raise MeshingError("the stiffness matrix is singular")
    return lambda loads: dpbtrs(factor, loads, lower=1)[0]
