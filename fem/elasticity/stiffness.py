"""The elements' matrices, from the energy in `kinds`, for all of their functions at once.

scikit-fem calls a form once for each function, or pair of them. But a form is linear in a field's
value and derivatives, so it is enough to call it on `unit_fields`, in which one of those is 1 and
the rest are 0. That gives its coefficients, and matrix products with the basis do the rest.
"""

from functools import lru_cache
from itertools import combinations_with_replacement

import numpy as np
from skfem import Basis, DiscreteField

from geofactor.meshes.geometry.curves import Points
from geofactor.meshes.mesher.builder import Indices

from .element import Floats, cell_rule, tabulate
from .kinds import Elasticity
from .space import Space

#: A function's terms: its value, and its derivatives along x and y.
TERMS = 3
#: Elements that are integrated at a time, so that their arrays stay in the processor's cache.
BLOCK = 64


def terms_of(basis: Basis) -> Floats:
    """A scalar basis as one array, shaped (terms, elements, functions, points)."""
    terms = np.empty((TERMS, basis.nelems, basis.Nbfun, basis.dx.shape[1]))
    for i, (function,) in enumerate(basis.basis):
        terms[0, :, i], terms[1:, :, i] = function, function.grad
    return terms


@lru_cache
def unit_fields(components: int, *shape: int) -> DiscreteField:
    """One field for each term of each component, laid along the axis of `shape` that is -1."""
    units = np.eye(components * TERMS).reshape(components, TERMS, *shape)
    return DiscreteField(units[:, 0], units[:, 1:])


def stiffness(space: Space, kind: Elasticity) -> Floats:
    """Every element's matrix."""
    if kind.is_uniform:
        matrices = straight_stiffness(space.order, kind, space.mapping.shapes[:, :3])
        rest = np.flatnonzero(space.mapping.is_curved)
    else:
        count, size = len(space.numbers), space.numbers.shape[1] * len(kind.directions)
        matrices, rest = np.empty((count, size, size)), np.arange(count)
    for start in range(0, len(rest), BLOCK):
        cells = rest[start : start + BLOCK]
        integrate = _of_curved_plate if kind.is_uniform else _by_quadrature
        matrices[cells] = integrate(space.basis(cells, space.rule), kind)
    return matrices


def _law(kind: Elasticity, x: Floats) -> Floats:
    """The energy's coefficient for each pair of unit fields, at each point."""
    components = len(kind.directions)
    return kind.energy(
        unit_fields(components, -1, 1, 1, 1), unit_fields(components, 1, -1, 1, 1), x
    )


def _by_quadrature(basis: Basis, kind: Elasticity) -> Floats:
    law = _law(kind, basis.mapping.F(basis.X, basis.tind))
    terms, components = terms_of(basis), len(kind.directions)
    is_used = np.count_nonzero(law, axis=(2, 3))
    half = np.zeros((components, components, basis.nelems, basis.Nbfun, basis.Nbfun))
    for a, b in combinations_with_replacement(range(len(law)), 2):
        if is_used[a, b]:
            (row, of_u), (column, of_v) = divmod(a, TERMS), divmod(b, TERMS)
            weights = law[a, b] * basis.dx * (0.5 if a == b else 1)
            half[row, column] += (terms[of_u] * weights[:, None]) @ terms[of_v].transpose(0, 2, 1)
    matrices = half.transpose(2, 3, 0, 4, 1).reshape(basis.nelems, components * basis.Nbfun, -1)
    return matrices + matrices.transpose(0, 2, 1)


@lru_cache
def _gradient_law(kind: Elasticity) -> Floats:
    """A uniform law. Its rows are pairs of derivatives, and its columns pairs of components."""
    components = len(kind.directions)
    law = _law(kind, np.zeros((2, 1, 1))).reshape(components, TERMS, components, TERMS)
    return law[:, 1:, :, 1:].transpose(1, 3, 0, 2).reshape(4, -1)


def _of_curved_plate(basis: Basis, kind: Elasticity) -> Floats:
    """A uniform law can be taken out of the integrals."""
    slopes, components = terms_of(basis)[1:], len(kind.directions)
    integrals = (slopes * basis.dx[:, None])[:, None] @ slopes.swapaxes(2, 3)
    blocks = integrals.reshape(4, -1).T @ _gradient_law(kind)
    blocks = blocks.reshape(*integrals.shape[2:], components, components)
    return blocks.swapaxes(2, 3).reshape(basis.nelems, components * basis.Nbfun, -1)


def straight_stiffness(order: int, kind: Elasticity, vertices: Points) -> Floats:
    """With a uniform law and straight sides, integrals over the reference element serve for all."""
    first, second = (vertices[:, 1:] - vertices[:, :1]).T
    adjugate = np.array([[second.imag, -second.real], [-first.imag, first.real]])
    determinant = np.abs((first.conj() * second).imag)
    pairs = np.einsum("aie,bje->eabij", adjugate, adjugate / determinant).reshape(-1, 4, 4)
    on_reference = (pairs @ _gradient_law(kind)).reshape(len(pairs), -1)
    distinct, products = _reference_products(order, len(kind.directions))
    flat = on_reference[:, distinct] @ products.reshape(len(products), -1)
    return flat.reshape(-1, *products.shape[1:])


@lru_cache(maxsize=8)
def _reference_products(order: int, components: int) -> tuple[Indices, Floats]:
    """The distinct coefficients of a symmetric law, and the reference element's matrix for each."""
    points, weights = cell_rule(order)
    slopes, units = tabulate(order, points)[1:], np.eye(components)
    distinct, products = [], []
    shape = (2, 2, components, components)
    for number, (a, b, i, j) in enumerate(np.ndindex(shape)):
        if (a, i) <= (b, j):
            matrix = np.kron((slopes[a] * weights) @ slopes[b].T, np.outer(units[i], units[j]))
            distinct.append(number)
            products.append(matrix if (a, i) == (b, j) else matrix + matrix.T)
    return np.array(distinct), np.array(products)
