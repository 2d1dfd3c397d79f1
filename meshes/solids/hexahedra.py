"""The mesh of a plate with a part-through crack: the crack's plane, swept into hexahedra.

Those on the front are collapsed, with the distance r the square of a local coordinate, so that
their polynomials hold the series in sqrt(r). Only y >= 0 is meshed, and half of what is symmetric.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from geofactor.meshes.mesher.triangulation import MeshingError

from .crack_plane import ANGLES, CrackPlane, Floats, Grading, between
from .front import Front
from .sweeps import sweep_of

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
#: The tube's section is half a square, cut into four triangles. These are their outer corners, as
#: (out from the front, up from the crack's plane).
_TUBE_CORNERS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0)])
_SAME = 1e-11


@dataclass(frozen=True)
class SolidMesh:
    """Lengths are in `unit` mm, from the centre of the crack's ellipse."""

    front: Front
    unit: float
    points: Floats  # shaped (nodes, 3)
    cells: Indices  # shaped (elements, n, n, n); a collapsed one names some nodes several times
    on_notch: Flags
    #: For each stretch of the front, by its two angles, the four elements round it. In those the
    #: first index runs away from the front and the second along it.
    stretches: dict[tuple[float, float], list[int]]

    @property
    def order(self) -> int:
        return self.cells.shape[1] - 1

    @property
    def on_front(self) -> Indices:
        """The elements that touch the front, stretch by stretch."""
        return np.ravel(list(self.stretches.values()))

    def outer_faces(self) -> Indices:
        """The nodes of the faces that no two elements share, shaped (faces, n, n)."""
        faces = np.concatenate(
            [self.cells.take(end, axis) for axis in (1, 2, 3) for end in (0, -1)]
        )
        owners = np.bincount(self.cells.ravel())  # of each node
        return faces[owners[faces[:, 1, 1]] == 1]  # by a node inside the face

    def on_plane(self, axis: int, millimetres: float) -> Flags:
        """The nodes at which x, y or z has a value, with x measured as in the specimen."""
        level = (millimetres - self.front.specimen.depth * (axis == 0)) / self.unit
        size = 1 + np.abs(self.points).max(axis=1)
        return np.abs(self.points[:, axis] - level) < _SAME * size

    @property
    def on_crack(self) -> Flags:
        """The nodes of the crack's face, without those of the front."""
        (x, _, z), (along_x, along_z) = self.points.T * self.unit, self.front.semi_axes
        if abs(along_x / along_z - 1) < 1e-6:
            along_x = along_z = self.unit
        is_inside = np.hypot(x / along_x, z / along_z) < 1 - _SAME
        return self.on_plane(1, 0) & is_inside & (x > -_SAME * self.unit)


def mesh_solid(front: Front, grading: Grading, nodes: Floats) -> SolidMesh:
    """`nodes` are those of an element's edge, from 0 to 1. The elements do not depend on them."""
    builder = _Builder(front, grading, nodes)
    builder.add_layers()
    stretches = builder.add_tube()
    builder.add_end_blocks()
    positions, on_notch = _right_handed(np.array(builder.positions), np.array(builder.on_notch))
    first, cells = _merged(positions.reshape(-1, 3))
    mesh = SolidMesh(
        front,
        builder.plane.unit,
        positions.reshape(-1, 3)[first],
        cells.reshape(on_notch.shape),
        np.bincount(cells, on_notch.ravel()) > 0,
        dict(sorted(stretches.items())),
    )
    _check_closed(mesh)
    return mesh


class _Builder:
    def __init__(self, front: Front, grading: Grading, nodes: Floats) -> None:
        self.front, self.grading = front, grading
        self.sweep = sweep_of(front, grading)
        self.plane = CrackPlane(front, grading, headroom=1.5 * self.sweep.rise)
        self.u, self.v, self.w = np.meshgrid(nodes, nodes, nodes, indexing="ij")
        self.positions: list[Floats] = []
        self.on_notch: list[Flags] = []

    def add_layers(self) -> None:
        """The first span is cut into layers that grow from the tube's height; others are one."""
        plane = self.plane
        shares = self._tube_share(plane.point(ANGLES, 0), ANGLES)
        count = self.grading.count(1 / np.sqrt(shares.min() * shares.max()))
        for points, angle, is_under_tube in plane.quads(self.u, self.v):
            lowest = self._tube_share(points, angle)
            levels = [lowest ** (1 - k / count) for k in range(count + 1)]
            for low, high in pairwise(levels if is_under_tube else [0, *levels]):
                self._add(points, 0, between(low, high, self.w))
            for span in range(1, len(self.sweep.spans)):
                self._add(points, span, self.w)

    def add_tube(self) -> dict[tuple[float, float], list[int]]:
        stretches: dict[tuple[float, float], list[int]] = {}
        for root, angle, is_on_front in self.plane.tube_patches(self.u, self.v):
            if is_on_front:
                ends = float(angle[0, 0, 0]), float(angle[0, -1, 0])
                stretches[ends] = [len(self.positions) + k for k in range(4)]
            for first, second in pairwise(_TUBE_CORNERS):
                out, up = (
                    root**2 * between(a, b, self.w) for a, b in zip(first, second, strict=True)
                )
                points = self.plane.point(angle, self.plane.tube(angle) * out)
                self._add(points, 0, up * self._tube_share(points, angle))
        return stretches

    def add_end_blocks(self) -> None:
        """Carry the faces on which a sweep round a notch stops up to the plate's end."""
        top, end = self.sweep.top / self.plane.unit, self.front.end / self.plane.unit
        if top == end:
            return
        count = 1 + self.grading.count((end / top) ** 0.5)
        lifts = top * (end / top) ** (np.arange(count + 1) / count) - top
        faces = [face for cell in self.positions for face in (cell[-1], cell[:, 0])]
        for face in faces:
            if np.abs(face[..., 1] / top - 1).max() < 1e-9:
                for low, high in pairwise(lifts):
                    self.positions.append(face + between(low, high, self.u)[..., None] * [0, 1, 0])
                    self.on_notch.append(np.zeros(self.u.shape, bool))

    def _tube_share(self, points: Floats, angle: Floats) -> Floats:
        """The share of the first span that makes a layer as high as the tube is wide."""
        plane = self.plane
        height = plane.tube(angle) * plane.unit * np.linalg.norm(plane.normal(angle), axis=-1)
        return height / self.sweep.rise_at(points[..., 0] * plane.unit)

    def _add(self, points: Floats, span: int, share: Floats) -> None:
        ahead, z, unit = points[..., 0], points[..., 1], self.plane.unit
        placed = self.sweep.spans[span](ahead * unit, share) / unit
        self.positions.append(np.stack([placed.real, placed.imag, z], axis=-1))
        self.on_notch.append(self.front.is_at_notch & (np.abs(ahead) < _SAME * (1 + z)))


def _right_handed(positions: Floats, on_notch: Flags) -> tuple[Floats, Flags]:
    """Reverse the last index of the elements that would have a negative volume."""
    corner = positions[:, 1, 1, 1]
    edges = [positions[:, 2, 1, 1], positions[:, 1, 2, 1], positions[:, 1, 1, 2]] - corner
    is_left = np.linalg.det(edges.transpose(1, 0, 2)) < 0
    positions[is_left] = positions[is_left, :, :, ::-1]
    on_notch[is_left] = on_notch[is_left, :, :, ::-1]
    return positions, on_notch


def _merged(points: Floats) -> tuple[Indices, Indices]:
    """One point of each group that coincides, and every point's group."""
    # Rounding grows with the distance from the origin, so far points are first drawn in.
    distance = np.linalg.norm(points, axis=1, keepdims=True) + 1e-30
    drawn_in = points * np.arcsinh(distance) / distance
    pairs = KDTree(drawn_in).query_pairs(_SAME, output_type="ndarray")
    earliest = np.arange(len(points))
    np.minimum.at(earliest, pairs[:, 1], pairs[:, 0])
    return np.unique(earliest, return_inverse=True)


def _check_closed(mesh: SolidMesh) -> None:
    """A face that no other element shares must lie on the plate's surface, or there is a gap."""
    front = mesh.front
    right = front.specimen.depth + front.walls[0]
    left = -right if front.specimen.profile.hole and front.mirror_x is None else 0.0
    limits = (left, right), (0.0, front.end), (0.0, front.walls[1])
    planes = [mesh.on_plane(axis, level) for axis in range(3) for level in limits[axis]]
    if not np.any([mesh.on_notch, *planes], axis=0)[mesh.outer_faces()].all():
        raise MeshingError("the mesh of the solid has a gap")
