"""Cholesky's factorisation by nested dissection, for a matrix that is a sum over large elements.

The mesh is halved again and again. Working back up, two halves' matrices are added, and the
unknowns that no other element has are eliminated. Every step is dense, so LAPACK does the work.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.linalg.blas import dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf
from scipy.sparse import csr_array

from geofactor.fem.elasticity.element import Floats
from geofactor.meshes.mesher.triangulation import MeshingError
from geofactor.meshes.solids.hexahedra import Indices

Solver = Callable[[Floats], Floats]


class Halving(NamedTuple):
    sequence: Indices  # of the elements, in which each part is one run
    parts: list[tuple[int, int]]  # the ends of those runs; each follows its two halves


def halve(nodes: Indices) -> Halving:
    """From each element's nodes, by spectral bisection."""
    owners = np.repeat(np.arange(len(nodes)), nodes.shape[1])
    has_node = csr_array((np.ones(nodes.size), (owners, nodes.ravel()))).sign()
    links = (has_node @ has_node.T).toarray() ** 2  # squared, so that faces count most
    sequence, parts = np.arange(len(nodes)), []

    def divide(start: int, end: int) -> None:
        if end - start > 1:
            cells = sequence[start:end]
            ranking, cut = _thinnest_cut(links[np.ix_(cells, cells)])
            sequence[start:end] = cells[ranking]
            divide(start, start + cut)
            divide(start + cut, end)
        parts.append((start, end))

    divide(0, len(nodes))
    return Halving(sequence, parts)


def _thinnest_cut(links: Floats) -> tuple[Indices, int]:
    """Elements in the order of the graph's lowest mode, and how many of them make one half."""
    laplacian = np.diag(links.sum(axis=1)) - links
    ranking = np.argsort(eigh(laplacian, subset_by_index=[1, 1])[1][:, 0], kind="stable")
    severed = laplacian[np.ix_(ranking, ranking)].cumsum(axis=0).cumsum(axis=1).diagonal()[:-1]
    sizes = np.arange(1, len(links))
    return ranking, 1 + int(np.argmin(severed / (sizes * sizes[::-1])))


class _Step(NamedTuple):
    element: int | None  # None where two halves are joined
    front: Indices  # the unknowns of its matrix, in the order of elimination
    finished: int  # how many of them it eliminates


class Dissection:
    """The plan of an elimination, whose cost is known before any matrix is made."""

    def __init__(self, unknowns: Indices, is_held: np.ndarray, halving: Halving) -> None:
        self.sequence = halving.sequence
        step_of, self._free = _elimination_order(unknowns, is_held, halving)
        rank = np.full(len(is_held), len(self._free))
        rank[self._free] = np.arange(len(self._free))
        self._ranks = rank[unknowns]
        self._steps: list[_Step] = []
        waiting: list[Indices] = []
        counts = np.bincount(step_of[self._free], minlength=len(halving.parts))
        for (start, end), finished in zip(halving.parts, counts.tolist(), strict=True):
            if end - start == 1:
                element = int(self.sequence[start])
                front = np.setdiff1d(self._ranks[element], len(self._free))
            else:
                element, front = None, np.union1d(waiting.pop(), waiting.pop())
            self._steps.append(_Step(element, front, finished))
            waiting.append(front[finished:])

    @property
    def memory(self) -> float:
        """Bytes: all the factors, and the largest step's matrix with its parts and copies."""
        factors = sum(len(step.front) * step.finished for step in self._steps)
        return 8.0 * (factors + 3 * max(len(step.front) for step in self._steps) ** 2)

    def factorise(self, matrices: Iterator[Floats]) -> Solver:
        """From the elements' matrices in `sequence`, a solver for loads shaped (unknowns, any)."""
        factors, waiting = [], list[tuple[Indices, Floats]]()
        for element, front, finished in self._steps:
            if element is None:
                matrix = _joined(front, waiting.pop(), waiting.pop())
            else:
                matrix = _on_front(next(matrices), self._ranks[element], front)
            if finished:
                factor, coupling, matrix = _eliminated(matrix, finished)
                factors.append((front[:finished], front[finished:], factor, coupling))
            waiting.append((front[finished:], matrix))

        def solve(loads: Floats) -> Floats:
            x = loads[self._free]
            for own, later, factor, coupling in factors:
                x[own] = dtrsm(1.0, factor, x[own], trans_a=1)
                x[later] -= coupling.T @ x[own]
            for own, later, factor, coupling in reversed(factors):
                x[own] = dtrsm(1.0, factor, x[own] - coupling @ x[later])
            solution = np.zeros_like(loads)
            solution[self._free] = x
            return solution

        return solve


def _elimination_order(
    unknowns: Indices, is_held: np.ndarray, halving: Halving
) -> tuple[Indices, Indices]:
    """The step that eliminates each unknown, and the free unknowns in that order."""
    listed = unknowns[halving.sequence].ravel()
    place = np.repeat(np.arange(len(unknowns)), unknowns.shape[1])
    first, last = np.full(len(is_held), len(unknowns)), np.zeros(len(is_held), np.intp)
    np.minimum.at(first, listed, place)
    np.maximum.at(last, listed, place)
    # An unknown goes in the smallest part that holds its first element and its last.
    smallest = np.empty((len(unknowns), len(unknowns)), np.intp)
    for step, (start, end) in reversed(list(enumerate(halving.parts))):
        smallest[start:end, start:end] = step
    step_of = smallest[first, last]
    # Those of the same elements are kept together, so that matrices are added in large blocks.
    in_order = np.lexsort((np.bincount(listed, place), last, first, step_of))
    return step_of, in_order[~is_held[in_order]]


def _on_front(matrix: Floats, ranks: Indices, front: Indices) -> Floats:
    """An element's matrix in the front's order, with repeated unknowns added, and none held."""
    by_rank = np.argsort(ranks)[: np.count_nonzero(ranks <= front[-1])]
    matrix = matrix[by_rank].take(by_rank, axis=1)
    if len(by_rank) > len(front):
        starts = np.searchsorted(ranks[by_rank], front, side="left")
        add = csr_array((np.ones(len(by_rank)), np.arange(len(by_rank)), [*starts, len(by_rank)]))
        matrix = add @ (add @ matrix).T
    return matrix


def _joined(front: Indices, *halves: tuple[Indices, Floats]) -> Floats:
    """Only the lower triangle is kept."""
    matrix = np.zeros((len(front), len(front)))
    for unknowns, half in halves:
        place = np.searchsorted(front, unknowns)
        for start, end in pairwise([0, *(np.flatnonzero(np.diff(place) > 1) + 1), len(place)]):
            columns = slice(place[start], place[start] + end - start)
            matrix[place[start:], columns] += half[start:, start:end]
    return matrix


def _eliminated(matrix: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """The first unknowns' factor U, their coupling to the rest, and the matrix left on the rest."""
    upper = matrix.T  # LAPACK reads by columns
    factor, failed = dpotrf(upper[:count, :count], clean=0)
    if failed:
        raise MeshingError("the stiffness matrix is singular")
    if count == len(matrix):
        return factor, np.zeros((count, 0)), np.zeros((0, 0))
    coupling = dtrsm(1.0, factor, upper[:count, count:], trans_a=1)
    return factor, coupling, dsyrk(-1.0, coupling, 1.0, upper[count:, count:], trans=1).T
