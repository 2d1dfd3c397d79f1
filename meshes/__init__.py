"""Shapes as outlines, and their meshes."""

from .case import Case, make_case
from .library import SHAPES
from .profile import Profile
from .shape import Shape

__all__ = ["SHAPES", "Case", "Profile", "Shape", "make_case"]
