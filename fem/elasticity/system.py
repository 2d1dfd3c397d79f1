"""The linear system, factorised once for every load.

Unknowns are eliminated in three stages: those inside each element, those inside each set of
repeated rings, and then the rest, to which such a set is one large element.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dtrtri

from geofactor.meshes.mesher.builder import Indices

from .element import Floats
from .factorisation import Batch, Frontal, factorise, in_batches
from .patterns import KEPT, Pattern, Repeat, other_cells, pattern_stiffness
from .space import Space
from .supports import Supports


class _Interiors(NamedTuple):
    """With L L^T the interior's matrix, L^-1 turns its unknowns into ones of unit stiffness."""

    to_unit: Floats
    coupling: Floats  # of those with the shared unknowns


class _Rings(NamedTuple):
    """Repeated rings, with all but the unknowns of their rim eliminated."""

    interiors: _Interiors
    frontal: Frontal
    unknowns: Indices  # the rim's come last
    rim: Indices


class CondensedSystem:
    """Maps loads to displacements, both shaped (loads, elements, functions, components)."""

    def __init__(
        self, space: Space, matrices: Floats, supports: Supports, repeats: list[Repeat]
    ) -> None:
        self._shared = supports.stands_for.shape[1] * space.shared
        self._unknowns, self._count = unknowns, count = _number_unknowns(space, supports)
        others = other_cells(repeats)
        interiors, condensed = _condense(matrices[others], self._shared)
        self._rings = [_rings(repeat, unknowns, count) for repeat in repeats]

        self._to_unit, self._coupling = (np.empty((len(matrices), *a.shape[1:])) for a in interiors)
        self._to_unit[others], self._coupling[others] = interiors
        is_left = np.arange(count + 1) < count
        for (cells, _), rings in zip(repeats, self._rings, strict=True):
            self._to_unit[cells], self._coupling[cells] = rings.interiors
            is_left[rings.unknowns[: -len(rings.rim)]] = False
        self._left = is_left.nonzero()[0]

        # The front moves outward: from a tip's rings, through the others, to those at infinity.
        number = _places(self._left, count)
        batches = in_batches(condensed, number[unknowns[others]])
        for (cells, _), rings in zip(repeats, self._rings, strict=True):
            whole = Batch(rings.frontal.remainder[None], number[rings.rim][None])
            batches.insert(len(batches) if cells.start else 0, whole)
        self._solve_left = factorise(batches, len(self._left))

    def solve(self, forces: Floats) -> Floats:
        loads = forces.reshape(*forces.shape[:2], -1).transpose(1, 2, 0)
        inner = self._to_unit @ loads[:, self._shared :]
        reduced = loads[:, : self._shared] - self._coupling.swapaxes(1, 2) @ inner
        outer = self._solve_shared(reduced)
        moved = np.concatenate(
            [outer, self._to_unit.swapaxes(1, 2) @ (inner - self._coupling @ outer)], axis=1
        )
        return np.ascontiguousarray(moved.transpose(2, 0, 1)).reshape(forces.shape)

    def _solve_shared(self, loads: Floats) -> Floats:
        """Both the loads and the result are shaped (elements, shared unknowns, loads)."""
        x = np.zeros((self._count + 1, loads.shape[2]))
        for i in range(loads.shape[2]):
            x[:, i] = np.bincount(self._unknowns.ravel(), loads[:, :, i].ravel(), len(x))
        x[-1] = 0  # Held unknowns gather in this row.
        for rings in self._rings:
            x[rings.unknowns] = rings.frontal.forward(x.take(rings.unknowns, axis=0))
        x[self._left] = self._solve_left(x.take(self._left, axis=0))
        for rings in self._rings:
            x[rings.unknowns] = rings.frontal.backward(x.take(rings.unknowns, axis=0))
        return x.take(self._unknowns, axis=0)


def _condense(matrices: Floats, shared: int) -> tuple[_Interiors, Floats]:
    """Also gives the elements' matrices for their shared unknowns alone."""
    to_unit = np.linalg.cholesky(matrices[:, shared:, shared:])
    for factor in to_unit:
        dtrtri(factor.T, overwrite_c=1)
    coupling = to_unit @ matrices[:, shared:, :shared]
    # Without the copy numpy would use BLAS's symmetric product, which is slower at this size.
    condensed = matrices[:, :shared, :shared] - coupling.swapaxes(1, 2) @ coupling.copy()
    return _Interiors(to_unit, coupling), condensed


def _rings(repeat: Repeat, unknowns: Indices, count: int) -> _Rings:
    own = unknowns[repeat.cells]
    uses, all_uses = (np.bincount(u.ravel(), minlength=count + 1)[:count] for u in (own, unknowns))
    inside, rim = (uses == all_uses).nonzero()[0], ((uses > 0) & (uses < all_uses)).nonzero()[0]
    both = np.concatenate([inside, rim])
    numbering = _places(both, count)[own].tobytes()
    return _Rings(*_eliminated(repeat.pattern, numbering, len(both), len(rim)), both, rim)


@lru_cache(maxsize=KEPT)
def _eliminated(
    pattern: Pattern, numbering: bytes, count: int, rim: int
) -> tuple[_Interiors, Frontal]:
    """`numbering` tells how the elements are joined, and where they are held."""
    matrices = pattern_stiffness(pattern)
    unknowns = np.frombuffer(numbering, np.intp).reshape(len(matrices), -1)
    interiors, condensed = _condense(matrices, unknowns.shape[1])
    batches = in_batches(condensed, unknowns)
    starts_at_rim = np.isin(unknowns[0], range(count - rim, count)).any()
    return interiors, Frontal(batches[::-1] if starts_at_rim else batches, count, rim)


def _places(chosen: Indices, count: int) -> Indices:
    """For each number up to `count`, its place among the chosen; all others come just after."""
    places = np.full(count + 1, len(chosen))
    places[chosen] = np.arange(len(chosen))
    return places


def _number_unknowns(space: Space, supports: Supports) -> tuple[Indices, int]:
    """Each element's shared unknowns, and how many are free. Held ones all take that number."""
    stands_for, shared = supports.stands_for.ravel(), space.numbers[:, : space.shared]
    own = np.flatnonzero(stands_for == np.arange(len(stands_for)))
    numbers = _places(own, len(stands_for))[supports.stands_for[shared]]
    return numbers.reshape(len(shared), -1), len(own)
