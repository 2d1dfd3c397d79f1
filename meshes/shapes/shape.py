"""A shape: a function from named dimensions to a profile or to a whole body."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

from geofactor.meshes.geometry.body import Body
from geofactor.meshes.geometry.drawing import Drawing
from geofactor.meshes.geometry.profile import Profile

from .part import Part

#: Keys that set a profile into a plate or bar. A whole body has no use for them.
SPECIMEN_KEYS = ("width", "diameter", "length", "sides", "load", "slant")
GENERAL_KEYS = (
    "crack",
    "stress",
    "force",
    "thickness",
    "face_stress",
    "plane",
    "poisson",
    "young",
    "assembly",
    "near",
)
#: For a shape that may be round. Its function may also have them as its own, with another meaning.
SHAFT_KEYS = ("bore", "moment", "torque")
#: For a notch that may have a part-through crack. A user's function may have them as its own.
FRONT_KEYS = ("front", "half_length", "phi")
REQUIRED = inspect.Parameter.empty


@dataclass(frozen=True)
class Shape:
    """The parameters of `build` are the shape's own keys; one with a text default takes text."""

    name: str
    build: Callable[..., Profile | Body | Part]
    _: KW_ONLY
    specimen_keys: tuple[str, ...] = SPECIMEN_KEYS
    peak_at_root: bool = False  # True spares a profile the search for its peak stress
    drawing: Drawing | None = field(default=None, compare=False, repr=False)  # if read from a file

    @cached_property
    def parameters(self) -> dict[str, Any]:
        """Own keys with their defaults, or REQUIRED."""
        return {
            name: parameter.default
            for name, parameter in inspect.signature(self.build).parameters.items()
            if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
        }

    @property
    def keys(self) -> tuple[str, ...]:
        """Every key that the shape accepts."""
        own = (*self.parameters, *self.specimen_keys)
        of_shafts = SHAFT_KEYS if "diameter" in self.specimen_keys or "axis" in own else ()
        return tuple(dict.fromkeys([*own, *of_shafts, *GENERAL_KEYS]))
