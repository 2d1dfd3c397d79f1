"""Shapes as outlines, and their meshes."""

from .case import Case, make_case
from .drawn_shapes import shape_from_points
from .library import SHAPES
from .profile import Profile
from .shape import Shape

__all__ = ["SHAPES", "Case", "Profile", "Shape", "make_case", "shape_from_points"]
