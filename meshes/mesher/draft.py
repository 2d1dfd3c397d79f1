"""What the steps of meshing hand to each other."""

from dataclasses import dataclass
from typing import NamedTuple


class Node(NamedTuple):
    """On an edge of the body."""

    t: float  # its parameter there
    point: complex


@dataclass
class Draft:
    """A mesh while it is built, in plain lists."""

    points: list[complex]
    triangles: list[tuple[int, int, int]]
    # From each boundary node: the next node, the body's edge, and the two nodes' parameters on it.
    facets: dict[int, tuple[int, int, float, float]]
    joints: list[int]  # the node at the start of each of the body's edges

    def add(self, point: complex) -> int:
        self.points.append(point)
        return len(self.points) - 1
