"""Which unknowns are held or tied, and what keeps an unsupported body still."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgeqp3

from geofactor.errors import InputError
from geofactor.meshes.geometry.curves import where
from geofactor.meshes.mesher.builder import Indices

from .element import Floats
from .kinds import Elasticity, RoundBar
from .mapping import as_vectors
from .rigid import rotations, sliding
from .space import Space

#: Loads may be out of balance by this share of their size, as from rounded dimensions.
BALANCE = 1e-6


@dataclass(frozen=True)
class Supports:
    stands_for: Indices  # for each shared function and component: its unknown, or -1 if held
    slides: list[int]  # the components in which moving the whole body changes nothing


def find_supports(space: Space, kind: Elasticity, loads: Floats) -> Supports:
    """Apply the body's supports, then pin the rigid motions that they leave free."""
    mesh, components = space.mesh, len(kind.directions)
    stands_for, held = _given_supports(space, kind)
    z, slides = mesh.points, sliding(kind)
    reach = np.abs(z).max()
    translations = [np.outer(np.eye(components)[c], np.ones(len(z))) for c in slides]
    turns = [motion / reach for motion in kind.rotations(as_vectors(z))]
    motions = np.array([*translations, *turns]).T  # (nodes, components, motions)
    flat = motions.reshape(components * len(z), -1)
    is_held = held[: len(z)]
    resisted = np.concatenate([flat[is_held.ravel()], flat - flat[stands_for[: len(z)].ravel()]])
    _, strengths, mixtures = np.linalg.svd(resisted, full_matrices=False)
    free = mixtures[strengths < 1e-13 * max(strengths.max(), 1)].T
    supports = Supports(stands_for, [c for c in slides if not is_held[:, c].any()])
    if free.size:
        force = loads[:, :3].sum(axis=(0, 1))
        moments = [np.vdot(motion, loads) for motion in rotations(space, kind)]
        work = np.concatenate([force[slides], np.divide(moments, reach)]) @ free
        if np.abs(work).max() > BALANCE * np.linalg.norm(loads[:, :3], axis=2).sum():
            raise _unbalanced(space, loads)
        # Pins go far from the focus, since rounding leaves a small force on them.
        # Against turning they go as far as an infinite plate's rim, whose loads have long arms.
        may_turn = np.abs(free[len(slides) :]).max(initial=0) > 1e-6
        nodes = np.arange(len(z)) if may_turn and mesh.truncation_error else mesh.coarse_nodes
        leverage = motions[nodes] @ free * np.abs(z[nodes, None, None])
        pivots = dgeqp3(leverage.reshape(components * len(nodes), -1).T)[1] - 1  # a pivoted QR
        node, component = np.divmod(pivots[: free.shape[1]], components)
        held[nodes[node], component] = True
    if isinstance(kind, RoundBar):
        # This is continuity, and no support: every rigid motion meets it.
        on_axis = np.flatnonzero(np.isin(mesh.facet_edges, mesh.body.edges_on_axis))
        held[space.numbers[space.on_facets(on_axis)]] |= _among(kind, kind.held_on_axis)
    held.flat[stands_for[held]] = True
    stands_for[held.flat[stands_for]] = -1
    return supports


def _given_supports(space: Space, kind: Elasticity) -> tuple[Indices, np.ndarray]:
    """For each shared function and component: the unknown that it follows, and if it is held."""
    mesh, components = space.mesh, len(kind.directions)
    count = space.numbers[:, : space.shared].max() + 1
    stands_for = np.arange(components * count).reshape(count, components)
    held = np.zeros(stands_for.shape, bool)

    for number, edge in enumerate(mesh.body.edges):
        if (edge.fixed or edge.tied) and number not in mesh.body.edges_on_axis:
            functions = space.numbers[space.on_facets(np.flatnonzero(mesh.facet_edges == number))]
            held[functions] |= _among(kind, kind.held(edge))
            if edge.tied:
                y = kind.directions.index("y")
                held[functions[:, 2:], y] = True
                stands_for[functions[:, :2], y] = stands_for[functions[0, 0], y]
    for point, directions in mesh.body.held_points:
        held[mesh.node_at(point)] |= _among(kind, directions)
    return stands_for, held


def _among(kind: Elasticity, directions: str) -> list[bool]:
    return [direction in directions for direction in kind.directions]


def _unbalanced(space: Space, loads: Floats) -> InputError:
    if (load := space.mesh.body.round_load) != "tension":
        return InputError(
            f"in {load}, the loads on the ends are not in balance and no support takes the rest; "
            "name no ends, and both carry the same load"
        )
    mesh, forces = space.mesh, loads[..., 0] + 1j * loads[..., 1]
    force = forces[:, :3].sum() * mesh.unit
    moment = (mesh.points[mesh.triangles].conj() * forces[:, :3]).imag.sum()
    moment += (space.mapping.shapes[:, 3:].conj() * forces[:, 3:]).imag.sum()
    names = [
        edge.name or where(mesh.origin + mesh.unit * edge.curve.start)
        for edge in mesh.body.edges
        if edge.is_loaded
    ]
    force = complex(
        *(part if abs(part) > BALANCE * abs(force) else 0 for part in (force.real, force.imag))
    )
    return InputError(
        f"the loads on {', '.join(dict.fromkeys(names)) or 'the body'} are not in balance and no "
        f"support takes the rest: per unit thickness, a force {where(force)} and a moment "
        f"{moment * mesh.unit**2:.6g} about {where(mesh.origin)}; hold one end with fixed, and "
        "load the other"
    )
