"""The rings round a tip, and those toward infinity, differ from case to case in size alone.

A plate's element is as stiff at any size. So whatever is worked out for a `Pattern` of rings serves
every case with that order, wedge and material, and `lru_cache` keeps it. It is worked out from the
pattern itself, never from the case that asked first, so no result depends on what ran before.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from skfem import Basis, MeshTri

from geofactor.meshes.geometry.curves import Points
from geofactor.meshes.mesher.builder import Indices

from .element import Floats, Rule, triangle
from .kinds import Elasticity
from .mapping import CurvedMapping, as_vectors, mapped_triangle
from .space import Space
from .stiffness import straight_stiffness

#: How many patterns each cache keeps.
KEPT = 8
#: Entries in a pattern's element matrices. Larger ones are not kept, which bounds the memory.
MAX_ENTRIES = 6e5
#: Coordinates of about 1 that agree to this many decimals are the same.
DECIMALS = 12


@dataclass(frozen=True)
class Pattern:
    """Straight elements of a plate, as a value that can be a cache's key."""

    order: int
    kind: Elasticity
    coordinates: bytes

    @staticmethod
    def of(order: int, kind: Elasticity, vertices: Points) -> "Pattern":
        """`vertices` is shaped (elements, 3), and scaled to about 1."""
        return Pattern(order, kind, (vertices.round(DECIMALS) + 0.0).tobytes())  # no -0.0

    @property
    def vertices(self) -> Points:
        return np.frombuffer(self.coordinates, complex).reshape(-1, 3)

    def basis(self, rule: Rule) -> Basis:
        """Scalar, on the elements as loose triangles."""
        vertices = self.vertices
        loose = MeshTri(as_vectors(vertices.ravel()), np.arange(vertices.size).reshape(-1, 3).T)
        shapes = np.zeros((len(vertices), len(triangle(self.order).degrees)), complex)
        shapes[:, :3] = vertices - vertices[:, :1]
        mapping, element = CurvedMapping(loose, self.order, shapes), mapped_triangle(self.order)
        return Basis(loose, element, mapping, quadrature=rule, disable_doflocs=True)


@lru_cache(maxsize=KEPT)
def pattern_stiffness(pattern: Pattern) -> Floats:
    return straight_stiffness(pattern.order, pattern.kind, pattern.vertices)


class Repeat(NamedTuple):
    """Elements of a mesh, each of which has the shape of one in a pattern."""

    cells: slice
    pattern: Pattern


def can_repeat(space: Space, kind: Elasticity, cells: Indices | slice) -> bool:
    is_curved = space.mapping.is_curved[cells]
    entries = len(is_curved) * (len(kind.directions) * space.numbers.shape[1]) ** 2
    return kind.is_uniform and 0 < entries <= MAX_ENTRIES and not is_curved.any()


def repeated_rings(space: Space, kind: Elasticity) -> list[Repeat]:
    """Those at the tip, which are the mesh's first elements, and those at infinity, its last."""
    repeats, middle = [], space.mesh.irregular
    for cells in (slice(0, middle.start), slice(middle.stop, len(space.numbers))):
        if can_repeat(space, kind, cells):
            shapes = space.mapping.shapes[cells, :3]
            pattern = Pattern.of(space.order, kind, shapes / np.abs(shapes[:, 1:2]))
            repeats.append(Repeat(cells, pattern))
    return repeats


def other_cells(repeats: list[Repeat]) -> slice:
    start = next((cells.stop for cells, _ in repeats if cells.start == 0), None)
    return slice(start, next((cells.start for cells, _ in repeats if cells.start), None))
