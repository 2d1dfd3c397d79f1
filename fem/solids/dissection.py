"""Cholesky's factorisation by nested dissection, for a matrix that is a sum over large elements.

The mesh is halved again and again. Working back up, two halves' matrices are added, and the
unknowns that no other element has are eliminated. Every step is dense, so LAPACK does the work.
Here a front is, as in any frontal solver, the unknowns of one step, and not that of the crack.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement, pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.linalg.blas import dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf
from scipy.sparse import csr_array

from geofactor.fem.elasticity.element import Floats
from geofactor.meshes.mesher.triangulation import MeshingError
from geofactor.meshes.solids.hexahedra import Indices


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
    _, modes = eigh(laplacian, subset_by_index=[1, 1])  # the lowest that is not constant
    ranking = np.argsort(modes[:, 0], kind="stable")
    # The Laplacian's sum over the first k elements is the weight of their links to the rest.
    severed = laplacian[np.ix_(ranking, ranking)].cumsum(axis=0).cumsum(axis=1).diagonal()[:-1]
    sizes = np.arange(1, len(links))
    return ranking, 1 + int(np.argmin(severed / (sizes * sizes[::-1])))


class _Step(NamedTuple):
    element: int | None  # None where two halves are joined
    front: Indices  # the unknowns of its matrix, in the order of elimination
    finished: int  # how many of them it eliminates
    is_wanted: bool  # whether their values are


class _System(NamedTuple):
    front: Indices
    matrix: Floats  # only the lower triangle counts
    loads: Floats


class Dissection:
    """The plan of an elimination, whose cost is known before any matrix is made.

    Memory is spared if the solution is wanted in some elements only.
    """

    def __init__(
        self, unknowns: Indices, is_held: np.ndarray, halving: Halving, wanted: Indices
    ) -> None:
        self.sequence, self._count = halving.sequence, len(is_held)
        is_wanted = np.isin(self.sequence, wanted)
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
            self._steps.append(_Step(element, front, finished, bool(is_wanted[start:end].any())))
            waiting.append(front[finished:])

    @property
    def memory(self) -> float:
        """Bytes at the peak: the factors kept so far, the matrices that wait, and one step's."""
        kept, peak, waiting = 0, 0, list[int]()
        for element, front, finished, is_wanted in self._steps:
            halves = waiting.pop() + waiting.pop() if element is None else 0
            factors, left = len(front) * finished, (len(front) - finished) ** 2
            peak = max(peak, kept + sum(waiting) + len(front) ** 2 + max(halves, factors + left))
            kept += factors * is_wanted
            waiting.append(left)
        return 8.0 * peak

    def solve(self, elements: Iterator[tuple[Floats, Floats]]) -> Floats:
        """From each element's matrix and loads, in `sequence`, the solution for each load.

        It is NaN where only elements that are not wanted need it.
        """
        kept, waiting = [], list[_System]()
        for element, front, finished, is_wanted in self._steps:
            if element is None:
                system = _joined(front, waiting.pop(), waiting.pop())
            else:
                system = _on_front(front, self._ranks[element], *next(elements))
            if finished:
                factors, system = _eliminated(system, finished)
                if is_wanted:
                    kept.append((front[:finished], front[finished:], *factors))
            waiting.append(system)

        x = np.full((len(self._free), system.loads.shape[1]), np.nan)
        for own, later, factor, coupling, loads in reversed(kept):
            x[own] = dtrsm(1.0, factor, loads - coupling @ x[later])
        solution = np.zeros((self._count, x.shape[1]))
        solution[self._free] = x
        return solution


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


def _on_front(front: Indices, ranks: Indices, matrix: Floats, loads: Floats) -> _System:
    """An element in the front's order, with repeated unknowns added together, and none held."""
    free = np.flatnonzero(ranks <= front[-1])
    places = np.searchsorted(front, ranks[free])
    gather = csr_array((np.ones(len(free)), (places, free)), shape=(len(front), len(ranks)))
    return _System(front, gather @ (gather @ matrix).T, gather @ loads)


def _joined(front: Indices, *halves: _System) -> _System:
    matrix = np.zeros((len(front), len(front)))
    loads = np.zeros((len(front), halves[0].loads.shape[1]))
    for half in halves:
        places = np.searchsorted(front, half.front)
        loads[places] += half.loads
        runs = _runs(places)  # Adding slices is far quicker than adding by index.
        for (columns, to_columns), (rows, to_rows) in combinations_with_replacement(runs, 2):
            matrix[to_rows, to_columns] += half.matrix[rows, columns]
    return _System(front, matrix, loads)


def _runs(places: Indices) -> list[tuple[slice, slice]]:
    """Each run of consecutive places: where it stands in the list, and the places that it names."""
    ends = [0, *(np.flatnonzero(np.diff(places) > 1) + 1).tolist(), len(places)]
    place = places.tolist()
    return [(slice(a, b), slice(place[a], place[a] + b - a)) for a, b in pairwise(ends)]


def _eliminated(system: _System, count: int) -> tuple[tuple[Floats, Floats, Floats], _System]:
    """The first unknowns' factor, their coupling to the rest and their loads; and what is left."""
    upper = system.matrix.T  # LAPACK reads by columns
    factor, failed = dpotrf(upper[:count, :count], clean=0)
    if failed:
        raise MeshingError("the stiffness matrix is singular")
    coupling = dtrsm(1.0, factor, upper[:count, count:], trans_a=1)
    loads, left = dtrsm(1.0, factor, system.loads[:count], trans_a=1), upper[count:, count:]
    if len(left):
        left = dsyrk(-1.0, coupling, 1.0, left, trans=1)
    rest = _System(system.front[count:], left.T, system.loads[count:] - coupling.T @ loads)
    return (factor, coupling, loads), rest
