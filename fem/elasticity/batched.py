"""The default assembly: the statements of `kinds`, for all of an element's functions at once.

`stiffness` makes the matrices. Loads and other linear forms are here.
"""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
from skfem import DiscreteField

from .element import Floats, trace
from .kinds import Elasticity
from .loads import Traction
from .mapping import as_vectors
from .patterns import repeated_rings
from .space import Space
from .stiffness import BLOCK, TERMS, stiffness, terms_of, unit_fields
from .supports import Supports
from .system import CondensedSystem


class Batched:
    """An element's unknowns are ordered function by function, as in scikit-fem."""

    def __init__(self, space: Space, kind: Elasticity) -> None:
        self.space, self.kind = space, kind
        self.matrices = stiffness(space, kind)
        self.repeats = repeated_rings(space, kind)

    def loads(self, traction: Traction) -> Floats:
        """The forces on the facets' own functions, shaped (facets, functions, components)."""
        s, weights = traction.rule
        position, velocity = self.space.along(traction.facets, s)
        each_direction = np.eye(len(self.kind.directions))[:, :, None, None]
        work = self.kind.work(traction.values, each_direction, as_vectors(position))
        forces = (work * np.abs(velocity) * weights) @ trace(self.space.order, s)[0].T
        return forces.transpose(1, 2, 0)

    def system(self, supports: Supports) -> CondensedSystem:
        return CondensedSystem(self.space, self.matrices, supports, self.repeats)


def uniform_field(components: int, component: int) -> DiscreteField:
    """A unit displacement of every point in one direction."""
    value = np.eye(components)[component, :, None, None]
    return DiscreteField(value, np.zeros((components, TERMS - 1, 1, 1)))


def linear_form(
    form: Callable[[DiscreteField], Floats], terms: Floats, dx: Floats, components: int
) -> Floats:
    """Integrals of form(v) for each function v, shaped (elements, functions, components)."""
    coefficients = form(unit_fields(components, -1, 1, 1)) * dx
    by_term = coefficients.reshape(components, TERMS, *dx.shape).transpose(1, 2, 3, 0)
    return (terms @ by_term).sum(axis=0)


def translation_forces(space: Space, kind: Elasticity) -> Floats:
    """The elements' forces from a uniform displacement in each direction, along the last axis.

    Summing a matrix's columns gives the same, but loses every digit in a tiny element.
    """
    components = len(kind.directions)
    forces = np.zeros((*space.numbers.shape, components, components))
    straining = [c for c, name in enumerate(kind.directions) if name not in kind.translations]
    for c, start in product(straining, range(0, len(forces), BLOCK)):
        cells = np.arange(start, min(start + BLOCK, len(forces)))
        basis = space.basis(cells, space.rule)
        energy = partial(
            kind.energy, uniform_field(components, c), x=basis.mapping.F(basis.X, cells)
        )
        forces[cells, ..., c] = linear_form(energy, terms_of(basis), basis.dx, components)
    return forces
