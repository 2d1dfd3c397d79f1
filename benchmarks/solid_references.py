"""Reference values of Y = K_I / (stress sqrt(pi crack)) along part-through cracks.

    python benchmarks/solid_references.py > tests/data/solid_reference_values.csv

Numbers from 0 to 27 after its name give the rows of those solids alone.
It shares no code with geofactor, but has the same design; solid_peer.py is the independent check.
The crack's plane (x along the face, z through the thickness) is meshed in rings along the front's
normals, and swept along the load, y, or round the hole. The hexahedra at the front are collapsed,
with r the square of a local coordinate, so that they hold the series in sqrt(r). K comes from J in
plane strain. The stress is gross; in bending, that of the cracked face, z = 0. Y < 0 is closure.
"""

import sys
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import linalg, optimize, sparse, spatial

Array = np.ndarray[Any, Any]
POISSON, RIGHT = 0.3, np.pi / 2
LAME, SHEAR = POISSON / ((1 + POISSON) * (1 - 2 * POISSON)), 0.5 / (1 + POISSON)
SHAPES = {  # share of the width at x > 0, turn round the hole, symmetry at x = 0 and at z = 0
    "surface-crack": (0.5, 0, True, False),
    "corner-crack": (1.0, 0, False, False),
    "hole-one-corner-crack": (0.5, 180, False, False),
    "hole-two-corner-cracks": (0.5, 90, True, False),
    "hole-two-surface-cracks": (0.5, 90, True, True),  # in the bore, 2 * crack long
    "notch-corner-crack": (1.0, 90, False, False),  # at one semicircular edge notch
    "notch-surface-crack": (1.0, 90, False, True),
}
CASES: dict[str, list[tuple[float, ...]]] = {  # width, thickness, length, radius, a, c
    "surface-crack": [(97, 11.3, 410, 0, 1.27, 1.31), (43, 7.7, 181, 0, 3.7, 6.1),
        (61, 9.4, 263, 0, 2.1, 9.7), (83, 7.3, 350, 0, 5.7, 19.9), (41, 9.7, 170, 0, 5.3, 2.9),
        (29, 6.3, 127, 0, 4.9, 5.3), (53, 12.7, 219, 0, 4.3, 11.9), (23, 8.1, 101, 0, 2.9, 3.8),
        (71, 5.9, 293, 0, 3.1, 13.3)],
    "corner-crack": [(59, 13.1, 241, 0, 1.43, 1.37), (37, 8.9, 160, 0, 4.1, 6.7),
        (47, 6.7, 197, 0, 1.9, 7.9), (31, 9.3, 133, 0, 5.9, 3.1), (43, 5.3, 179, 0, 4.1, 4.7),
        (19, 11.7, 83, 0, 3.7, 4.9), (67, 7.1, 277, 0, 4.3, 11.3)],
    "hole-one-corner-crack": [(53, 6.1, 220, 3.7, 2.9, 2.3), (39, 4.7, 163, 3.1, 0.97, 0.83),
        (47, 5.3, 193, 2.9, 3.7, 5.9)],
    "hole-two-corner-cracks": [(61, 6.7, 251, 4.3, 3.1, 3.7), (37, 7.9, 157, 4.7, 2.3, 1.3),
        (73, 5.1, 307, 5.3, 1.7, 4.1)],
    "hole-two-surface-cracks": [(53, 9.1, 220, 3.7, 2.9, 1.7), (31, 12.7, 131, 4.1, 1.3, 1.7)],
    "notch-corner-crack": [(45, 5.1, 190, 3.2, 1.3, 1.9), (27, 7.3, 113, 4.7, 3.9, 2.3)],
    "notch-surface-crack": [(45, 9.1, 190, 3.2, 2.3, 1.9), (49, 2.3, 203, 3.1, 0.37, 0.23)],
}  # fmt: skip


class Case(NamedTuple):
    shape: str
    width: float
    thickness: float
    length: float
    radius: float
    crack: float
    half_length: float  # fmt: skip


class Grading(NamedTuple):
    order: int = 4
    tube: float = 0.3  # half-width of the collapsed elements over the smaller semi-axis
    growth: float = 3.5  # of rings and layers
    arc: float = 0.6  # longest step in phi, radians
    levels: int = 2  # of refinement where the front meets a free surface, each by 4


def lagrange(order: int, at: Any = 0.0) -> tuple[Array, Array, Array]:
    """Lobatto nodes on [0, 1], and their polynomials' values and slopes at the points."""
    nodes = np.r_[-1, legendre.Legendre.basis(order).deriv().roots(), 1]
    series = np.linalg.inv(legendre.legvander(nodes, order))
    slopes = 2 * legendre.legval(2 * at - 1, legendre.legder(series)).T
    return (nodes + 1) / 2, legendre.legval(2 * at - 1, series).T, slopes


def mix(start: Any, end: Any, share: Any) -> Any:
    return start + (end - start) * share


def mesh(case: Case, g: Grading) -> tuple[Array, list[tuple[float, float, int]]]:
    """Nodes [element, i, j, k, xyz]; and (phi, phi, element) for the elements at the front."""
    (share, turn, mirror_x, mirror_z), (radius, a, c) = SHAPES[case.shape], case[4:]
    m, side, free = min(a, c), share * case.width, (not mirror_z, bool(turn) or not mirror_x)
    reach, axes = np.array([side - radius, case.thickness / (1 + mirror_z)]), np.array([c, a])
    tube = g.tube * min(1, *(5 / 3 * (reach - axes) * axes / m**2), radius / m if turn else 1)
    u, v, w = np.meshgrid(*[lagrange(g.order)[0]] * 3, indexing="ij")

    def normal(phi: Any) -> Any:
        return np.stack([np.cos(phi), np.sin(phi)], -1) * m**2 / axes

    def point(phi: Any, rho: Any) -> Any:  # rho is 0 on the front and -1 on its medial axis
        return normal(phi) * (axes**2 / m**2 + np.asarray(rho)[..., None])

    def walls(phi: Any) -> Any:  # rho of the first box's two sides
        return (boxes[0] - point(phi, 0)) / np.maximum(normal(phi), 1e-30)

    def sweep(xz: Array, phi: Array, layer: int, part: Array) -> Array:
        x, z = xz[..., 0], xz[..., 1]
        low = tube * np.linalg.norm(normal(phi), axis=-1) / (radius + x if turn else 1)
        heights = [0, *(low * (top / low) ** (k / rising) for k in range(rising + 1)), *last]
        y = mix(heights[layer], heights[layer + 1], part)
        if turn:  # y is the angle; the outermost ring ends on a square
            square = side / np.maximum(abs(np.cos(y)), abs(np.sin(y)))
            r = radius + x + (x / reach[0]) ** 2 * (square - side)
            x, y = r * np.cos(y), r * np.sin(y)
        return np.stack([x, y, z], -1)

    gaps = m * g.growth ** np.arange(30)  # a box that would leave a sliver reaches the wall
    boxes = np.unique([np.where(reach - axes < 1.5 * d, reach, axes + d) for d in gaps], axis=0)
    corner = optimize.brentq(lambda phi: np.subtract(*walls(phi)), 1e-9, RIGHT - 1e-9, xtol=1e-15)
    first, breaks = 0.7 * np.where(free, 1.5 * tube * m**2 / (a * c), [a / c, c / a]), [0.0]
    for phi in (np.linspace(0, corner, 400), np.linspace(corner, RIGHT, 400)):
        size = np.minimum(first[0] + phi, first[1] + RIGHT - phi).clip(max=g.arc)
        count = np.r_[0, np.cumsum(np.diff(phi) * 2 / (size[1:] + size[:-1]))]
        marks = np.linspace(0, count[-1], max(1, int(count[-1] + 0.8)) + 1)
        breaks += list(np.interp(marks[1:], count, phi))
    top = np.pi / 4 if turn else min(case.length / 4, 1.5 * reach.max())
    last = list(np.radians(np.arange(90, turn + 1, 45))) if turn else [case.length / 2]
    height = top * (radius + c if turn else 1) * np.sqrt(max(a, c) / m**3)
    ratios = np.array([1, walls(np.linspace(0, RIGHT, 200)).min(-1).max(), height]) / tube
    inner, outer, rising = np.ceil(np.emath.logn(g.growth, ratios) - 0.1).clip(1).astype(int)
    cells, front = list[Array](), []
    for start, end in pairwise(breaks):
        phi, axis = mix(start, end, v), int(start + end > 2 * corner)
        wall = walls(phi).min(-1)
        rings = [point(phi, -(tube ** (k / inner))) for k in range(inner + 1)]
        rings += [point(phi, tube * (wall / tube) ** (k / outer)) for k in range(outer + 1)]
        rings += [rings[-1] * b / boxes[0] for old, b in pairwise(boxes) if b[axis] > old[axis]]
        rings.insert(inner + 1, point(phi, 0))
        for k, (near, far) in enumerate(pairwise(rings)):
            for layer in range(k in (inner, inner + 1), rising + 1 + len(last)):
                cells.append(sweep(mix(near, far, u[..., None]), phi, layer, w))
        levels = g.levels * ((start == 0 and free[0]) or (end == breaks[-1] and free[1]))
        start, end = (end, start) if levels and start else (start, end)
        patches = [(u / 2**levels, v / 4**levels, True)]  # sqrt(r), way along, touches the front
        for k in range(levels):
            patches += [(u * mix(0.5, 1, v) / 2**k, mix(0.25, 1, v) / 4**k, True)]
            patches += [(mix(0.5, 1, u) / 2**k, v * mix(0.25, 1, u) / 4**k, False)]
        for root, along, touches in patches:
            phi = mix(start, end, along)
            for one, two in pairwise([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0)]):
                rho, rise = (root**2 * mix(one[k], two[k], w) for k in (0, 1))
                front += [(phi[0].min(), phi[0].max(), len(cells))] * touches
                cell = sweep(point(phi, tube * rho), phi, 0, rise)
                cells.append(cell if start < end else cell[:, ::-1])
    lifts = [0, min(side, case.length / 4 - side / 2), case.length / 2 - side]
    for face in [face for cell in cells for face in (cell[-1], cell[:, 0])]:
        if turn and np.allclose(face[..., 1], side, 1e-10, 0):  # from the square to the plate's end
            cells += [face + mix(*ends, u)[..., None] * [0, 1, 0] for ends in pairwise(lifts)]
    return np.array(cells), front


def dissect(shared: Array, cells: Array) -> Any:
    """A binary tree of the elements, by spectral bisection."""
    if len(cells) == 1:
        return int(cells[0])
    links, k = sparse.csgraph.laplacian(shared[np.ix_(cells, cells)]), np.arange(1, len(cells))
    rank = np.argsort(linalg.eigh(links, subset_by_index=[1, 1])[1][:, 0])
    cut = links[np.ix_(rank, rank)].cumsum(0).cumsum(1).diagonal()[:-1]
    best = 1 + np.argmin(cut / (k * k[::-1]))
    return dissect(shared, cells[rank[:best]]), dissect(shared, cells[rank[best:]])


class Model:
    """One mesh, with its nodes merged and numbered in order of elimination."""

    def __init__(self, case: Case, grading: Grading) -> None:
        self.case, self.order, (self.cells, self.front) = case, grading.order, mesh(case, grading)
        self.at, self.weights = (np.array(legendre.leggauss(self.order + 2)) + np.c_[[1, 0]]) / 2
        (self.nodes, n, d), w = lagrange(self.order, self.at), self.weights
        triples = (w, w, w), (n, n, n), (d, n, n), (n, d, n), (n, n, d)
        self.volumes, self.values, *slopes = (np.kron(np.kron(f, g), h) for f, g, h in triples)
        self.slopes = np.stack(slopes, -1)
        count, points = len(self.cells), self.cells.reshape(-1, 3)
        tiny, same = 1e-10 * min(case.crack, case.half_length), np.arange(len(points))
        owner = same // (self.order + 1) ** 3
        pairs = spatial.KDTree(points).query_pairs(tiny, output_type="ndarray")
        np.minimum.at(same, pairs[:, 1], pairs[:, 0])
        kept, nodes = np.unique(same, return_inverse=True)
        member = sparse.csr_array((np.ones(len(nodes)), (owner, nodes))).sign()
        self.tree = dissect((member @ member.T).toarray() ** 2, np.arange(count))
        owners, stage, self.ends = member.sum(0), np.full(len(kept), -1), list[int]()

        def visit(tree: Any) -> Any:
            seen = sum(map(visit, tree)) if isinstance(tree, tuple) else member[[tree]].toarray()[0]
            stage[(seen == owners) & (stage < 0)] = len(self.ends)
            self.ends.append(3 * int((stage >= 0).sum()))
            return seen

        visit(self.tree)
        rank = np.lexsort((owners, member.T @ np.arange(count), owner[kept], stage))
        self.elements, (x, y, z) = np.argsort(rank)[nodes].reshape(count, -1), points[kept[rank]].T
        mirror_x, mirror_z = SHAPES[case.shape][2:]
        cracked = np.hypot((x - case.radius) / case.half_length, z / case.crack) < 1 - 1e-11
        ligament = (y < tiny) & ~(cracked & (x > -tiny))
        self.fixed = np.c_[mirror_x & (abs(x) < tiny), ligament, mirror_z & (z < tiny)]
        self.fixed[np.argmax(x - y - z)] |= [not mirror_x, False, not mirror_z]  # no rigid motion
        self.fixed[np.argmin(x - y + z), 2] |= not (mirror_x or mirror_z)

    def gradients(self, cell: int) -> tuple[Array, Array]:
        """Of the shape functions [point, node, xyz], and each quadrature point's volume."""
        jacobian = (self.cells[cell] - self.cells[cell, 0, 0, 0]).reshape(-1, 3).T @ self.slopes
        det = np.linalg.det(jacobian)
        if det.min() * det.max() <= 0:
            raise ValueError(f"element {cell} is folded")
        return self.slopes @ np.linalg.inv(jacobian), abs(det) * self.volumes

    def element(self, cell: int) -> tuple[Array, Array, Array]:
        """Sorted unknowns, stiffness, and the end's loads in tension and bending."""
        (grad, volume), (_, y, z) = self.gradients(cell), self.cells[cell].reshape(-1, 3).T
        nodes, local = np.unique(self.elements[cell], return_inverse=True)
        n, merge = len(nodes), sparse.csr_array((np.ones(len(y)), (local, range(len(y)))))
        rows = (grad * np.sqrt(volume)[:, None, None]).transpose(1, 2, 0).reshape(len(y), -1)
        rows = (merge @ rows).reshape(3 * n, -1)
        products, matrix = (rows @ rows.T).reshape(n, 3, n, 3), np.empty((n, 3, n, 3))
        trace = SHEAR * sum(products[:, i, :, i] for i in range(3))
        for i, j in np.ndindex(3, 3):
            block = LAME * products[:, i, :, j] + SHEAR * products[:, j, :, i]
            matrix[:, i, :, j] = block + trace if i == j else block
        stress = np.c_[volume, volume * (1 - 2 * self.values @ z / self.case.thickness)]
        load, end = np.zeros((3 * n, 2)), y > self.case.length / 2 * (1 - 1e-10)
        load[1::3] = merge @ ((grad[..., 1] * end).T @ stress)  # by the divergence theorem
        square, held = matrix.reshape(3 * n, -1), self.fixed[nodes].ravel()
        square[held], square[:, held], load[held], square[held, held] = 0, 0, 0, 1
        return (3 * nodes[:, None] + np.arange(3)).ravel(), square, load

    def solve(self) -> "Model":
        """Multifrontal Cholesky. Factors are kept only on the way to the front's elements."""
        ends, wanted, factors = iter(self.ends), {cell for *_, cell in self.front}, []

        def condense(tree: Any) -> tuple[Array, Array, Array, bool]:
            if isinstance(tree, tuple):
                parts = [condense(branch) for branch in tree]
                dofs, keep = np.union1d(parts[0][0], parts[1][0]), parts[0][3] or parts[1][3]
                matrix, load = np.zeros((len(dofs), len(dofs))), np.zeros((len(dofs), 2))
                for own, block, force, _ in parts:
                    load[at := np.searchsorted(dofs, own)] += force
                    for i, j in pairwise([0, *np.flatnonzero(np.diff(at) > 1) + 1, len(at)]):
                        matrix[at[i:], at[i] : at[i] + j - i] += block[i:, i:j]
            else:
                (dofs, matrix, load), keep = self.element(tree), tree in wanted
            if not (k := np.searchsorted(dofs, next(ends))):
                return dofs, matrix, load, keep
            upper = linalg.cholesky(matrix[:k, :k].T, check_finite=False)
            link = linalg.blas.dtrsm(1, upper, matrix[k:, :k].T, trans_a=1)
            own = linalg.blas.dtrsm(1, upper, load[:k], trans_a=1)
            factors.extend([(dofs[:k], dofs[k:], upper, link, own)] * keep)
            if k < len(dofs):
                matrix = linalg.blas.dsyrk(-1, link, 1, matrix[k:, k:].T, trans=1).T
            return dofs[k:], matrix, load[k:] - link.T @ own, keep

        condense(self.tree)
        self.displacement = result = np.zeros((self.fixed.size, 2))
        while factors:
            mine, rest, upper, link, own = factors.pop()
            result[mine] = linalg.blas.dtrsm(1, upper, own - link @ result[rest])
        return self

    def factor(self, degrees: Any, load: int = 0) -> Any:
        """Y at the angles. Its interaction with tension, unlike J itself, keeps its sign."""
        return self.product(degrees, load) / np.sqrt(self.product(degrees, 0))

    def product(self, degrees: Any, load: int) -> Any:
        """Y of the load times Y in tension: a domain integral, fitted along the front."""
        a, c, p, q = self.case.crack, self.case.half_length, self.order, self.order - 1
        starts = sorted({start for start, *_ in self.front})
        mass, work = np.zeros((q * len(starts) + 1,) * 2), np.zeros(q * len(starts) + 1)
        tests, along = lagrange(q, self.nodes)[1], lagrange(q, self.at)[1]

        def normal(phi: Array) -> tuple[Array, Array]:  # and its length, as J of a lone ellipse
            x, z = a * np.cos(phi), c * np.sin(phi)
            return np.c_[x, 0 * x, z], np.hypot(x, z)

        for start, end, cell in self.front:
            grad, volume = self.gradients(cell)
            both = self.displacement.reshape(-1, 3, 2)[self.elements[cell]].T[[0, load]]
            du = both[:, None] @ grad
            stress = SHEAR * (du + du.mT) + LAME * np.einsum("lqii,jk->lqjk", du, np.eye(3))
            energy = np.einsum("qij,qij,kl->qkl", stress[0], du[1], np.eye(3))
            flux = (du.mT @ stress[::-1]).sum(0) - energy  # twice, for both sides of the plane
            force = np.einsum("qkj,qnj->nk", flux * volume[:, None, None], grad, optimize=True)
            advance, length = normal(mix(start, end, self.nodes))
            advance, force = advance / length[:, None], force.reshape(p + 1, p + 1, p + 1, 3)
            vector, length = normal(mix(start, end, self.at))
            area = vector @ advance.T * lagrange(p, self.at)[1] @ tests  # as interpolated
            span = slice(q * starts.index(start), q * starts.index(start) + q + 1)
            work[span] += np.einsum("ijkx,i,jx->j", force, 1 - self.nodes**2, advance) @ tests
            mass[span, span] += area.T * (self.weights * (end - start) * length / 4) @ along
        place = np.interp(np.radians(degrees), [*starts, RIGHT], np.arange(len(starts) + 1))
        piece = np.minimum(place.astype(int), len(starts) - 1)
        nodal = np.linalg.solve(mass, work)[q * piece[:, None] + np.arange(q + 1)]
        release = (lagrange(q, place - piece)[1] * nodal).sum(1) * normal(np.radians(degrees))[1]
        return release / ((1 - POISSON**2) * np.pi * a)


def in_our_keys(case: Case, load: str, phi: float, factor: float) -> dict[str, Any]:
    """Here `crack` lies along the thickness at notches too, as in Newman and Raju's papers."""
    row = {"shape": case.shape, "front": "", "sides": "", "depth": "", "radius": ""}
    row |= {name: getattr(case, name) for name in Case._fields[1:] if name != "radius"}
    row |= {"load": {"bending": "out-of-plane-bending"}.get(load, load), "phi": phi}
    if case.radius:
        is_hole = case.shape.startswith("hole")
        row |= {"shape": "hole" if is_hole else "groove", "sides": 1 + ("two" in case.shape)}
        row |= {"front": "corner" if "corner" in case.shape else "surface", "phi": 90 - phi}
        row |= {"depth": "" if is_hole else case.radius, "radius": case.radius}
        row |= {"crack": case.half_length, "half_length": case.crack}
        factor *= np.sqrt(case.crack / case.half_length)
    return row | {"Y": f"{factor:.6f}"}


def rows_of(case: Case) -> list[dict[str, Any]]:
    """The uncertainty, relative, is the larger change from order 4 on this and a coarser mesh."""
    gradings = Grading(5, 0.24, 3.2, 0.5), Grading(4, 0.24, 3.2, 0.5), Grading()
    models, rows = [Model(case, grading).solve() for grading in gradings], []
    halved = SHAPES[case.shape][3]  # then phi = 0 is the deepest point, and bending is odd
    angles = [90 if case.shape == "surface-crack" else 80, 45, 10] + [0] * halved
    for load, name in enumerate(["tension"] if halved else ["tension", "bending"]):
        best, *others = (model.factor(angles, load) for model in models)
        for phi, y, change in zip(angles, best, abs(others / best - 1).max(0), strict=True):
            rows += [in_our_keys(case, name, phi, y) | {"uncertainty": f"{max(change, 1e-4):.1e}"}]
    return rows


if __name__ == "__main__":
    solids = [Case(shape, *sizes) for shape, each in CASES.items() for sizes in each]
    chosen = [solids[int(number)] for number in sys.argv[1:]] or solids
    table = [row for case in chosen for row in rows_of(case)]
    print(*table[0], sep=",")
    for line in table:
        print(*line.values(), sep=",")
