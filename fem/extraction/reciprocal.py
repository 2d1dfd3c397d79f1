"""The amplitudes of Williams' fields at a tip, by Betti's reciprocal theorem.

The dual field u* is Williams' with the opposite exponent. With a weight q that falls from 1 to 0
across one ring of elements, and the kind's measure m, the amplitude in u is proportional to

    integral of  energy(u, q u*) - stress(u*) : grad(q m u),  less the flanks' work on q u*.

In a plate the two terms cancel wherever q is level, which leaves that one ring. In a round bar
they do not, since the plane field u* is out of equilibrium there. Torsion tears the tip,
and its dual field is the tearing one.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from skfem import Basis, DiscreteField
from skfem.helpers import ddot, dot, grad, mul, prod

from geofactor.analytic.fields.williams import (
    TearingField,
    WilliamsField,
    eigenfield,
    eigenvalue,
    unit_field,
)
from geofactor.fem.elasticity.batched import linear_form, uniform_field
from geofactor.fem.elasticity.element import Floats, Rule, cell_rule
from geofactor.fem.elasticity.kinds import Elasticity
from geofactor.fem.elasticity.loads import Traction
from geofactor.fem.elasticity.mapping import as_vectors
from geofactor.fem.elasticity.patterns import KEPT, Pattern, can_repeat
from geofactor.fem.elasticity.space import Space
from geofactor.fem.elasticity.stiffness import terms_of
from geofactor.meshes.mesher.builder import Indices

from .functionals import Functional
from .tip_fields import Eigenfield, PlaneField, TipField


def tip_functionals(
    space: Space, kind: Elasticity, tractions: list[Traction]
) -> dict[str, Functional]:
    """H, of the kind's leading mode; for a crack also those of H_II, H_III and T that it has."""
    mesh, tip = space.mesh, space.mesh.tip
    integral, tearing = _Integral(space, kind), TearingField(eigenvalue(tip.opening, 3))
    if kind.mode == 3:
        return {"H": integral.amplitude(tearing, TearingField(-tearing.power), [])}
    fields = {"H": (unit_field(tip.opening), 1)}
    if tip.is_crack and not tip.mirrored:
        fields["H_II"] = (unit_field(tip.opening, 2), 2)
    on_flanks = [t for t in tractions if mesh.facet_edges[t.facets[0]] in (tip.before, tip.after)]
    if tip.opening == 0 and kind.is_uniform and not on_flanks:
        fields["T"] = (WilliamsField(1, 0.25, -0.5), 1)
    functionals = {
        name: integral.amplitude(field, eigenfield(-field.power, tip.opening, mode), on_flanks)
        for name, (field, mode) in fields.items()
    }
    if "H_II" in fields and kind.to_displacement[2].any():
        functionals["H_III"] = integral.amplitude(tearing, TearingField(-tearing.power), [])
    return functionals


@dataclass(frozen=True)
class _Region:
    """Some elements, with the position and the weight at their quadrature points."""

    terms: Floats  # of the basis
    dx: Floats
    x: Floats
    q: Floats
    dq: Floats

    @staticmethod
    def of(basis: Basis, at_vertices: Floats) -> "_Region":
        terms = terms_of(basis)
        # An element's first three functions are those of its vertices.
        q = (at_vertices[:, None] @ terms[:, :, :3])[:, :, 0]
        q[1:, at_vertices.all(axis=1)] = 0  # exactly, however small the element
        return _Region(terms, basis.dx, basis.mapping.F(basis.X, basis.tind), q[0], q[1:])


class _Share(NamedTuple):
    """A region's share of the integral."""

    weights: Floats  # for each function
    of_translations: Floats  # the first term, for a uniform displacement in each direction
    drift: Floats  # the second term, likewise


class _Integral:
    def __init__(self, space: Space, kind: Elasticity) -> None:
        self.space, self.kind = space, kind
        self.q = (space.mesh.ring >= space.mesh.weight_ring).astype(float)  # at the nodes
        self.at_vertices = self.q[space.mesh.triangles]
        self.ring = np.flatnonzero(self.at_vertices.sum(axis=1) % 3)
        self.at_tip = np.flatnonzero(space.mesh.triangles[:, 0] == 0)

    def amplitude(
        self, unit: Eigenfield, dual: Eigenfield, on_flanks: list[Traction]
    ) -> Functional:
        """Of the field `unit`, whose own integral over the same points sets the scale."""
        space, kind = self.space, self.kind
        turned, dual_field = (TipField(f, kind, space.mesh.tip.bisector) for f in (unit, dual))
        of_ring, scale = self._of_ring(turned, dual_field)
        shares = [(self.ring, of_ring)]
        if not kind.is_uniform:
            between = np.setdiff1d(np.flatnonzero(self.at_vertices.all(axis=1)), self.at_tip)
            for cells, singularity in ((between, 0.0), (self.at_tip, 1 + unit.power)):
                region = self._region(cells, singularity)
                shares.append((cells, _share(region, kind, dual_field.at(region.x))))
        weights = np.zeros((*space.numbers.shape, len(kind.directions)))
        of_translations = np.zeros(len(kind.directions))
        for cells, share in shares:
            of_translations += share.of_translations
            weights[cells] += share.weights
            # Only quadrature keeps the dual stress from doing no work on a translation.
            weights[self.at_tip[0], 0] += share.drift
        flank_work = sum(self._flank_work(traction, dual_field) for traction in on_flanks)
        return Functional(weights / scale, of_translations / scale, -flank_work / scale)

    def _of_ring(self, unit: TipField, dual: TipField) -> tuple[_Share, float]:
        if self._pattern is None:
            return _ring_share(self._ring_region, unit, dual)
        pattern, reach = self._pattern
        share, scale = _pattern_share(pattern, self.at_vertices[self.ring].tobytes(), unit, dual)
        return _Share(*(part * reach**dual.field.power for part in share)), scale

    @cached_property
    def _pattern(self) -> tuple[Pattern, float] | None:
        """The ring at unit size and its true size, if other cases may have the same."""
        if not can_repeat(self.space, self.kind, self.ring):
            return None
        vertices = self.space.mesh.points[self.space.mesh.triangles[self.ring]]
        reach = float(np.abs(vertices).max())
        return Pattern.of(self.space.order, self.kind, vertices / reach), reach

    @cached_property
    def _ring_region(self) -> _Region:
        return self._region(self.ring)

    def _region(self, cells: Indices, singularity: float = 0.0) -> _Region:
        basis = self.space.basis(cells, _rule(self.space.order, singularity))
        return _Region.of(basis, self.at_vertices[cells])

    def _flank_work(self, traction: Traction, dual: TipField) -> float:
        mesh, (s, weights) = self.space.mesh, traction.rule
        position, velocity = self.space.along(traction.facets, s)
        q = self.q[np.sort(mesh.facets[traction.facets])] @ np.array([1 - s, s])
        # A hair toward the material picks the right side of the branch cut.
        side = 1 if mesh.facet_edges[traction.facets[0]] == mesh.tip.after else -1
        u_dual = dual.at(as_vectors(position * np.exp(1e-9j * side))).u
        work = self.kind.work(traction.values, q * u_dual, as_vectors(position))
        return float((work * np.abs(velocity) * weights).sum())


def _rule(order: int, singularity: float = 0.0) -> Rule:
    return cell_rule(order + 4, singularity)


def _share(region: _Region, kind: Elasticity, dual: PlaneField) -> _Share:
    x, q, dq = region.x, region.q, region.dq
    weighted = DiscreteField(q * dual.u, q * dual.strain + prod(dual.u, dq))
    m = kind.measure(x)
    dm = np.reshape(kind.measure(np.eye(2)) - kind.measure(np.zeros((2, 2))), (-1, 1, 1))
    pull, level = mul(dual.stress, m * dq + q * dm), q * m * dual.stress

    def betti(v: DiscreteField) -> Floats:
        return kind.energy(weighted, v, x) - dot(pull, v) - ddot(level, grad(v))

    components = len(kind.directions)
    first_term = np.zeros(components)
    if not kind.is_uniform:
        energies = [
            kind.energy(weighted, uniform_field(components, c), x) for c in range(components)
        ]
        first_term = (np.array(energies) * region.dx).sum(axis=(1, 2))
    drift = (pull * region.dx).sum(axis=(1, 2))
    return _Share(linear_form(betti, region.terms, region.dx, components), first_term, drift)


def _ring_share(ring: _Region, unit: TipField, dual: TipField) -> tuple[_Share, float]:
    """The share of the ring in which q falls, and the integral's value for the unit field."""
    own, other, kind = unit.at(ring.x), dual.at(ring.x), unit.kind
    work = dot(mul(own.stress, ring.dq), other.u) - dot(mul(other.stress, ring.dq), own.u)
    return _share(ring, kind, other), float(np.vdot(work, ring.dx) * kind.measure(np.zeros(2)))


@lru_cache(maxsize=3 * KEPT)  # for H, H_II and T
def _pattern_share(
    pattern: Pattern, q: bytes, unit: TipField, dual: TipField
) -> tuple[_Share, float]:
    return _ring_share(_pattern_region(pattern, q), unit, dual)


@lru_cache(maxsize=1)
def _pattern_region(pattern: Pattern, q: bytes) -> _Region:
    return _Region.of(pattern.basis(_rule(pattern.order)), np.frombuffer(q).reshape(-1, 3))
