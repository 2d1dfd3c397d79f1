"""What the solved field does on the outline: where stress peaks, and whether a crack shuts."""

import numpy as np
from numpy.polynomial import Polynomial

from geofactor.fem.elasticity.element import Floats, side_rule, trace
from geofactor.meshes.geometry.curves import Points
from geofactor.meshes.mesher.builder import Indices

from .field import Field


def peak_offset(field: Field, radius: float) -> tuple[float, float, float]:
    """How far along the surface the stress peaks from the focus, the uncertainty in that, and the
    share by which it is higher there.

    Comparing values would place a flat peak only to the square root of their error, so this
    finds where a smooth fit has no slope.
    """
    mesh = field.space.mesh
    sides = (mesh.body.edges[number].curve for number in (mesh.tip.before, mesh.tip.after))
    window = min(0.05 * radius, *(0.3 * abs(curve.end - curve.start) for curve in sides))
    facets = np.flatnonzero(np.isin(mesh.facet_edges, (mesh.tip.before, mesh.tip.after)))
    stress, position = surface_stress(field, facets, np.linspace(0, 1, 200))
    along, is_near = (position / mesh.tip.first).real, np.abs(position) < window
    stress = stress[is_near]
    found = []
    for degree in (4, 6) if is_near.sum() > 20 else ():
        fit = Polynomial.fit(along[is_near], stress, degree)
        roots = fit.deriv().roots()
        found.append(roots[np.abs(roots).argmin()])
    if not found or np.abs(found).max() > window / 2:
        return 0.0, np.inf, np.inf
    shift = float(found[1].real)
    return shift, float(abs(found[1] - found[0])), float(abs(fit(shift) / fit(0) - 1))


def closed_point(field: Field) -> complex | None:
    """The place in the mesh where a crack's faces overlap most, if they do."""
    space, mesh = field.space, field.space.mesh
    faces = {i for i, edge in enumerate(mesh.body.edges) if edge.face} | set(mesh.body.twins)
    if mesh.tip.opening == 0:
        faces |= {i for i in (mesh.tip.before, mesh.tip.after) if not mesh.body.edges[i].fixed}
    if not mesh.tip.mirrored:  # One face of a wedge moves with the body: it shows no gap.
        faces &= set(mesh.body.twins)
    rule, lifts = side_rule(space.order), {}
    for number in faces:
        facets = np.flatnonzero(mesh.facet_edges == number)
        spans, curve = space.boundary.spans[facets], mesh.body.edges[number].curve
        t = (spans[:, :1] * (1 - rule.points) + spans[:, 1:] * rule.points).ravel()
        moved = field.displacement[space.on_facets(facets)][..., :2] @ np.array([1, 1j])
        lift = (
            (moved @ trace(space.order, rule.points)[0]).ravel() / (curve.end - curve.start)
        ).imag
        along = t.argsort()
        lifts[number] = t[along], lift[along] * abs(curve.end - curve.start)
    for number, (t, gap) in lifts.items():
        if number in mesh.body.twins:
            other_t, other_lift = lifts[mesh.body.twins[number]]
            is_covered = (1 - t >= other_t[0]) & (1 - t <= other_t[-1])
            t, gap = t[is_covered], (gap + np.interp(1 - t, other_t, other_lift))[is_covered]
        if gap.min() < -1e-3 * np.abs(gap).max():
            return complex(mesh.body.edges[number].curve.at(t[gap.argmin()]))
    return None


def surface_stress(field: Field, facets: Indices, s: Floats) -> tuple[Floats, Points]:
    """The stress along some boundary facets and its places, both shaped (facets, points).

    `s` runs from 0 to 1 along each facet, from its lower node to its higher.
    """
    return field.root_stress_on(facets, s), field.space.along(facets, s)[0]
