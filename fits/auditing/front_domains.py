"""The domain of a user's part-through cracks: a standard one, or that of the keys to vary."""

import itertools
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from geofactor.errors import InputError, ResultWarning
from geofactor.fits.catalogue.front_families import (
    BENDING,
    angle_axis,
    cracked_plate,
    hole_with_fronts,
)
from geofactor.fits.catalogue.matching import without_load_size
from geofactor.fits.formulas.domain import MAX_AXES, Axis, Domain
from geofactor.meshes import Shape, make_case
from geofactor.meshes.readers.toml_case import replaced_in
from geofactor.meshes.shapes.keys import parse_value
from geofactor.meshes.solids.front import Front

from .user_axes import Vary, axis_for

_CHOICES = ("front", "sides", "load", "phi")


def front_domain_for(
    shape: Shape, keys: Mapping[str, Any], vary: Vary, quantity: str | None
) -> Domain:
    """Its last variable is `phi`, over the whole front, unless that is given or varied."""
    if quantity not in (None, "Y"):
        raise InputError(f"quantity = {quantity}: a part-through crack has only Y")
    if "moment" in keys and "load" not in keys:
        raise InputError(f"moment needs load, to say which way it bends: {BENDING} or bending")
    keys = without_load_size(keys, own=["half_length"])
    axes = [axis_for(shape, key, span, has_front=True) for key, span in vary.items()]
    sizes = [axis for axis in axes if axis.name != "phi"]
    for key in replaced_in(shape, [axis.name for axis in axes]) & keys.keys():
        message = f"{key} is not used: the range of {' and '.join(vary)} takes its place"
        warnings.warn(message, ResultWarning, stacklevel=3)
        del keys[key]
    angles = next((axis for axis in axes if axis.name == "phi"), None)
    domain = _varied(shape, keys, sizes) if sizes else _standard(shape, keys)
    front = domain.case_at(domain.centre()).problem.front
    assert front is not None
    return _with_angles(domain, front, keys.get("phi"), angles)


def _standard(shape: Shape, keys: Mapping[str, Any]) -> Domain:
    if set(keys) - set(_CHOICES) or not (shape.name == "hole" or "front" not in shape.keys):
        raise InputError(
            "a part-through crack needs sizes to vary, such as vary crack=1:4 and half_length=2:8"
        )
    chosen = {key: parse_value(key, value) for key, value in keys.items()}
    load = chosen.get("load", "tension")
    if shape.name == "hole":
        return hole_with_fronts(chosen["front"], chosen.get("sides", 1), load)
    make_case(shape, crack=1, half_length=1, thickness=4, **chosen)  # refuses what does not apply
    return cracked_plate(shape.name.removesuffix("-crack"), load)


def _varied(shape: Shape, keys: dict[str, Any], axes: list[Axis]) -> Domain:
    if len(axes) > MAX_AXES:
        raise InputError(f"{len(axes)} keys are varied: must be 1 to {MAX_AXES}, besides phi")
    names = [axis.name for axis in axes]
    domain = Domain(shape.name, "Y", tuple(axes), keys, {name: name for name in names})
    corners = itertools.product(*(axis.ends for axis in axes))
    first, *_ = (domain.case_at(dict(zip(names, corner, strict=True))) for corner in corners)
    return replace(domain, fixed={k: v for k, v in first.keys.items() if k not in names})


def _with_angles(domain: Domain, front: Front, phi: Any, angles: Axis | None) -> Domain:
    low, high = front.phi_range
    fixed = {key: value for key, value in domain.fixed.items() if key != "phi"}
    varied = {key: text for key, text in domain.varied.items() if key != "phi"}
    asked = [parse_value("phi", phi)] if phi is not None else angles.ends if angles else []
    for angle in asked:
        if not low <= angle <= high:
            raise InputError(
                f"phi = {angle:g}: must be from {low:g} to {high:g} on this front, since K falls "
                "to 0 at a free surface and repeats itself past 90"
            )
    if phi is not None:
        return replace(
            domain, axes=domain.size_axes, fixed=fixed | {"phi": asked[0]}, varied=varied
        )
    axis = angle_axis(front.kind)
    axis = replace(axis, low=angles.low, high=angles.high) if angles else axis
    axes = (*domain.size_axes, axis)
    return replace(domain, axes=axes, fixed=fixed, varied=varied | {"phi": "phi"})
