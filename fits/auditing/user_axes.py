"""A key and its range, as a user gives them, made into an axis."""

from collections.abc import Mapping, Sequence
from typing import Any

from geofactor.errors import InputError, unknown_name
from geofactor.fits.catalogue.matching import LOAD_SIZE_KEYS
from geofactor.fits.formulas.domain import Axis
from geofactor.fits.formulas.storage import check_name
from geofactor.meshes import Shape
from geofactor.meshes.shapes.keys import KEYS
from geofactor.names import canonical
from geofactor.quantities import UNITS
from geofactor.user_values import as_number

#: For each key: (low, high), with "log" or "linear" as a third item to choose the spacing.
Vary = Mapping[str, Sequence[Any]]


def axis_for(shape: Shape, spelling: str, span: Sequence[Any], has_front: bool = False) -> Axis:
    own = {canonical(key): key for key in shape.keys}
    if canonical(spelling) not in own:
        raise unknown_name("key to vary", spelling, own.values())
    name = check_name(own[canonical(spelling)])
    is_own = name in ("moment", "torque") and name in shape.parameters
    is_own |= has_front and name == "thickness"
    if (name in (*LOAD_SIZE_KEYS, "face_stress") and not is_own) or (
        name in KEYS and KEYS[name].choices
    ):
        raise InputError(f"{name} cannot be varied: it must be a dimension, an angle or poisson")
    if isinstance(span, str) or not hasattr(span, "__len__") or len(span) not in (2, 3):
        raise InputError(f"vary {name} = {span}: must be low and high, then log or linear or none")
    low, high = (as_number(f"vary {name}", end, UNITS.get(name)) for end in span[:2])
    spacing = span[2] if len(span) == 3 else "log" if 0 < 4 * low < high else "linear"
    if high - low <= 1e-6 * max(abs(low), abs(high)):
        raise InputError(f"vary {name} = {low:g} to {high:g}: must rise")
    if spacing not in ("log", "linear") or (spacing == "log" and low <= 0):
        raise InputError(f"vary {name}: spacing = {spacing} must be linear, or log from above 0")
    return Axis(name, low, high, below=0.0 if spacing == "log" else None)
