"""The discretisation error of each quantity, from the one solve that gave it.

The error of a linear quantity is the energy product of two errors: the displacement's, and that
of the response to the quantity's own functional. Element by element, each is predicted from the
energy in its highest polynomial degrees and from how fast that energy falls with the degree.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf

from geofactor.fem.elasticity.element import Floats, triangle
from geofactor.fem.elasticity.patterns import KEPT, Pattern, Repeat, other_cells, pattern_stiffness
from geofactor.fem.elasticity.space import Space
from geofactor.meshes.mesher.builder import Indices
from geofactor.meshes.mesher.triangulation import MeshingError

#: Covers the gap between an element's best fit and the conforming solution; see docs/validation.md.
SAFETY = 2.0
#: Bounds on the fall of energy from one degree to the next that the prediction will believe.
FASTEST_FALL, SLOWEST_FALL = 0.03, 0.7
#: Length over height, from which an element that spans a wall errs by all of its last degree.
SLENDER = 12


class _ByDegree(NamedTuple):
    """An element's unknowns in the order of their degree."""

    entries: Indices  # that put its flattened matrix in this order
    last: Indices  # the unknowns of the last three degrees
    starts: Indices  # where each of those degrees starts among them
    upper: Floats  # 1 on and above the diagonal of their block


@lru_cache
def _by_degree(order: int, components: int) -> _ByDegree:
    degrees = np.repeat(triangle(order).degrees, components)
    unknowns = np.argsort(degrees, kind="stable")
    last = unknowns[degrees[unknowns] >= order - 2]
    starts = np.searchsorted(degrees[last], [order - 2, order - 1, order])
    entries = np.add.outer(len(unknowns) * unknowns, unknowns).ravel()
    return _ByDegree(entries, last, starts, np.tri(len(last)).T.copy())


def _degree_factors(order: int, components: int, matrices: Floats) -> Floats:
    """The last three degrees' rows of each matrix's Cholesky factor, taken `_by_degree`.

    They turn a solution into parts whose squares are the energy that each adds to the best fit.
    """
    entries, last, _, upper = _by_degree(order, components)
    flat = matrices.reshape(len(matrices), -1).take(entries, axis=1)
    ordered = flat.reshape(matrices.shape)
    # Rigid motions have no energy; a faint spring on the vertices lets Cholesky pass them.
    at_vertices = flat[:, :: matrices.shape[1] + 1][:, : 3 * components]
    at_vertices += 1e-8 * at_vertices.mean(axis=1, keepdims=True)
    # In place, one by one: numpy's batched Cholesky spends most of its time on copies.
    for matrix in ordered:
        if dpotrf(matrix.T, lower=1, overwrite_a=1, clean=0)[1]:
            raise MeshingError("an element is too distorted")
    return ordered[:, -len(last) :, -len(last) :] * upper


@lru_cache(maxsize=KEPT)
def _pattern_factors(pattern: Pattern) -> Floats:
    return _degree_factors(pattern.order, len(pattern.kind.directions), pattern_stiffness(pattern))


def _last_energies(
    space: Space, matrices: Floats, repeats: list[Repeat], responses: Floats
) -> Floats:
    """Energy that each of the last three degrees adds to the best fit: (elements, 3, loads)."""
    components = responses.shape[-1]
    _, last, starts, _ = _by_degree(space.order, components)
    parts = responses.reshape(*responses.shape[:2], -1).transpose(1, 2, 0)[:, last]
    others = other_cells(repeats)
    parts[others] = _degree_factors(space.order, components, matrices[others]) @ parts[others]
    for cells, pattern in repeats:
        parts[cells] = _pattern_factors(pattern) @ parts[cells]
    return np.add.reduceat(parts**2, starts, axis=1)


def element_errors(
    space: Space, matrices: Floats, repeats: list[Repeat], responses: Floats
) -> Floats:
    """Absolute errors, shaped (elements, quantities). The displacement is the first response."""
    energies = _last_energies(space, matrices, repeats, responses) + 1e-300
    last, before, earlier = energies[:, -1], energies[:, -2], energies[:, -3]
    fall = np.clip(np.sqrt(last / earlier), FASTEST_FALL, SLOWEST_FALL)
    # By symmetry or by chance one degree may be nearly empty, so the one before it has a say.
    missing = np.maximum(last, before * fall) * fall / (1 - fall)
    # At a joint where u ~ r^e, as at a tip or a notch's mouth, the energy beyond degree p falls
    # only as p^-4e. That makes it p / 4e times the last degree's, once the fall has settled.
    exponents = space.mesh.exponents[space.mesh.triangles].min(axis=1, keepdims=True)
    tail = np.where(exponents < 0.99, space.order, space.order / (4 * exponents))
    missing = np.maximum(missing, np.maximum(tail, _locking(space)[:, None]) * last)
    errors = np.sqrt(missing[:, :1] * missing[:, 1:])

    cells = space.boundary.cell[space.boundary.misfit > 0]
    if len(cells):
        # Moving a side by a share of its length changes the energy product by about that share.
        local = responses[:, cells]
        local[:, :, :3] -= local[:, :, :1].copy()
        local = local.reshape(len(responses), len(cells), -1).transpose(1, 2, 0)
        whole = np.abs(np.sum(local * (matrices[cells] @ local), axis=1))
        misfit = space.boundary.misfit[space.boundary.misfit > 0, None]
        np.add.at(errors, cells, misfit * np.sqrt(whole[:, :1] * whole[:, 1:]))
    return SAFETY * errors


def _locking(space: Space) -> Floats:
    """The share of its last degree's energy by which each element may be too stiff in bending.

    Slender elements that reach across a thin wall must meet each other as well as fit the
    solution. That costs them far more than their own best fit would.
    """
    mesh, (first, second) = space.mesh, space.mapping.shapes[:, 1:3].T
    is_on_outline = np.zeros(len(mesh.points), bool)
    is_on_outline[mesh.facets] = True
    longest = np.abs([first, second, second - first]).max(axis=0)
    slenderness = longest**2 / np.abs((first.conj() * second).imag)
    return is_on_outline[mesh.triangles].all(axis=1) * np.minimum(slenderness / SLENDER, 1) ** 2
