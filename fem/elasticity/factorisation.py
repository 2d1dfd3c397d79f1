"""Factorising a symmetric positive definite matrix that is given as a sum over elements."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg.blas import dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from geofactor.meshes.mesher.builder import Indices
from geofactor.meshes.mesher.triangulation import MeshingError

from .element import Floats

Solver = Callable[[Floats], Floats]

#: Elements that join the front at a time.
BATCH = 5
#: Round a tip the front stays a few elements wide, and dense LAPACK on it is three times as fast
#: as SuperLU. Once it is this many wide, SuperLU's ordering wins.
WIDEST_FRONT = 20
_SINGULAR = "the stiffness matrix is singular"


class Batch(NamedTuple):
    """Elements of one size. Of `count` unknowns, one that is numbered `count` is left out."""

    matrices: Floats
    unknowns: Indices


def in_batches(matrices: Floats, unknowns: Indices) -> list[Batch]:
    starts = range(0, len(matrices), BATCH)
    return [Batch(matrices[i : i + BATCH], unknowns[i : i + BATCH]) for i in starts]


def factorise(batches: list[Batch], count: int) -> Solver:
    """A solver for loads shaped (count, any). Neighbours in the list should be so in the mesh."""
    widest = WIDEST_FRONT * min(batch.unknowns.shape[1] for batch in batches)
    if count > widest and _front_width(batches, count) > widest:
        return _sparse(batches, count)
    frontal = Frontal(batches, count)
    return lambda loads: frontal.backward(frontal.forward(loads))


def _front_width(batches: list[Batch], count: int) -> int:
    """The most unknowns that wait between two batches."""
    joining, leaving = (np.bincount(k, minlength=len(batches)) for k in _lifetimes(batches, count))
    return int(np.cumsum(joining - leaving).max())


def _lifetimes(batches: list[Batch], count: int) -> tuple[Indices, Indices]:
    """The first batch and the last that each unknown belongs to."""
    first, last = np.zeros((2, count + 1), np.intp)
    for k in range(len(batches)):
        last[batches[k].unknowns] = k
        first[batches[-1 - k].unknowns] = len(batches) - 1 - k
    return first[:count], last[:count]


class Frontal:
    """Cholesky's method, in which each unknown is eliminated after its last batch.

    The last `rim` unknowns are not eliminated. `remainder` is the stiffness that is left on them.
    """

    def __init__(self, batches: list[Batch], count: int, rim: int = 0) -> None:
        first, last = _lifetimes(batches, count)
        last[count - rim :] = len(batches)
        # Renumbered in the order of elimination, each step's own unknowns lie side by side.
        self._by_last = np.argsort(last, kind="stable")
        self._rank = np.full(count + 1, count)
        self._rank[self._by_last] = np.arange(count)
        ends = np.searchsorted(last[self._by_last], np.arange(len(batches) + 1)).tolist()
        #: For each batch: the unknowns that it finishes, the others on the front, their factors.
        self._steps: list[tuple[slice, Indices, Floats, Floats]] = []
        lower = self._eliminate(batches, first[self._by_last], ends)
        self.remainder = np.tril(lower) + np.tril(lower, -1).T if rim else lower

    def _eliminate(self, batches: list[Batch], first: Indices, ends: list[int]) -> Floats:
        place = np.empty(len(first) + 1, np.intp)
        kept, remainder = np.zeros(0, np.intp), np.zeros((0, 0))
        for k, (start, end) in enumerate(pairwise(ends)):
            front = start + (first[start:] <= k).nonzero()[0]
            size, done = len(front), end - start
            place[front], place[-1] = np.arange(size), size
            local, carried = place[self._rank[batches[k].unknowns]], place[kept]
            entries = (local[:, :, None] * (size + 1) + local[:, None, :]).ravel()
            dense: Any = np.bincount(entries, batches[k].matrices.ravel(), (size + 1) ** 2)
            np.add.at(dense, (carried[:, None] * (size + 1) + carried).ravel(), remainder.T.ravel())
            dense = dense.reshape(size + 1, -1).T  # from here on, only its lower half counts
            kept, remainder = front[done:], dense[done:size, done:size]
            if done:
                factor, failed = dpotrf(dense[:done, :done], lower=1, clean=0)
                if failed:
                    raise MeshingError(_SINGULAR)
                coupling = dtrsm(1.0, factor, dense[done:size, :done], side=1, lower=1, trans_a=1)
                if len(kept):
                    remainder = dsyrk(-1.0, coupling, 1.0, remainder, lower=1)
                self._steps.append((slice(start, end), kept, factor, coupling))
        return remainder

    def forward(self, loads: Floats) -> Floats:
        """Half of a solve. The rim's rows become the loads that `remainder` must carry."""
        x = loads.take(self._by_last, axis=0)
        for own, later, factor, coupling in self._steps:
            dtrsm(1.0, factor, x[own].T, side=1, lower=1, trans_a=1, overwrite_b=1)
            x[later] = x.take(later, axis=0) - coupling @ x[own]
        return x.take(self._rank[:-1], axis=0)

    def backward(self, halfway: Floats) -> Floats:
        """The displacement, from the result of `forward` with the rim's displacement put in."""
        x = halfway.take(self._by_last, axis=0)
        for own, later, factor, coupling in reversed(self._steps):
            x[own] -= coupling.T @ x.take(later, axis=0)
            dtrsm(1.0, factor, x[own].T, side=1, lower=1, overwrite_b=1)
        return x.take(self._rank[:-1], axis=0)


def _sparse(batches: list[Batch], count: int) -> Solver:
    entries = []
    for matrices, unknowns in batches:
        rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
        keep = (rows < count) & (columns < count)
        entries.append((matrices[keep], rows[keep], columns[keep]))
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    return factorise_sparse(csc_array((values, (rows, columns)), shape=(count, count)))


def factorise_sparse(matrix: Any) -> Solver:
    """By SuperLU, which needs no pivoting here."""
    try:
        options = {"SymmetricMode": True}
        return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve
    except RuntimeError as error:
        raise MeshingError(_SINGULAR) from error
