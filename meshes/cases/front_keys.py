"""The keys of a part-through crack, their range, and those that conflict with it."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from geofactor.errors import InputError, UnmetRequirement
from geofactor.meshes.geometry.profile import Profile
from geofactor.meshes.shapes.library import PLATE_CRACKS, SHAPES
from geofactor.meshes.shapes.shape import FRONT_KEYS, Shape
from geofactor.meshes.shapes.specimen import Specimen
from geofactor.meshes.solids.front import Front

from .problem import Problem

#: The range of crack / half_length.
FLATTEST, DEEPEST = 0.1, 4.0
#: The most of its room that a semi-axis may take.
MOST_OF_WALL = 0.9
#: The most that any size of the plate or the notch may be, over the smaller semi-axis.
LARGEST_SIZE = 1e5
#: The most that the notch's depth, the thickness or the crack may be, over the root radius.
SHARPEST = 1e3
_ROUNDING = 1 + 1e-9
_OUT_OF_PLANE = "out-of-plane-bending"
_CONFLICTS = {
    "diameter": "it is solved in plates only",
    "bore": "it is solved in plates only",
    "torque": "it is solved in plates only",
    "slant": "it lies across the load",
    "near": "it starts at the root",
    "plane": "a solid has no plane state",
    "face_stress": "it takes only a load on the plate's ends",
    "offset": "the hole must be central",
    "biaxial_ratio": "it takes only a load on the plate's ends",
    "shear_ratio": "it takes only a load on the plate's ends",
}


def names_front(shape: Shape, keys: Collection[str]) -> bool:
    """Whether a shape with these keys is meant for a part-through crack, complete or not."""
    return SHAPES.get(shape.name) is shape and (shape.name in PLATE_CRACKS or "front" in keys)


def has_front(shape: Shape, given: dict[str, Any]) -> bool:
    """As `names_front`, but it refuses a front's keys where there is none."""
    if names_front(shape, given):
        return True
    named = [key for key in FRONT_KEYS if key in given and SHAPES.get(shape.name) is shape]
    if given.get("load") == _OUT_OF_PLANE:
        named.append(f"load = {_OUT_OF_PLANE}")
    if named and "front" in shape.specimen_keys:
        raise InputError(f"{named[0]} is for a part-through crack: give front = surface or corner")
    if named:
        raise no_front_on(shape, named[0])
    return False


def no_front_on(shape: Shape, key: str) -> InputError:
    if SHAPES.get(shape.name) is shape and shape.name in PLATE_CRACKS:
        return InputError(f"{key} is for a crack at a notch: {shape.name} has its own")
    notches = [name for name, each in SHAPES.items() if "front" in each.specimen_keys]
    return InputError(
        f"{key} is for a part-through crack, which {shape.name} cannot have; "
        f"these can: {', '.join([*PLATE_CRACKS, *notches])}"
    )


def front_problem(shape: Shape, profile: Profile, given: dict[str, Any]) -> Problem:
    for key, reason in _CONFLICTS.items():
        if key in given and given[key] != 0:
            raise InputError(f"{key} conflicts with a part-through crack: {reason}")
    for key in ("crack", "half_length", "thickness"):
        if key not in given:
            raise UnmetRequirement(key, "front")
    if shape.name == "v-notch" and "radius" not in given:
        raise InputError("front needs a rounded notch: give the v-notch a radius")
    load = _load(given)
    sides = 2 if profile.hole and not profile.curves else given.get("sides", 1)
    in_plane = "bending" if load == "bending" else "tension"
    specimen = Specimen(profile, given.get("width"), given.get("length"), False, sides, in_plane)
    specimen.check()
    kind = given.get("front") or shape.name.removesuffix("-crack")
    front = Front(specimen, kind, given["crack"], given["half_length"], given["thickness"], load)
    _check_plate(front, given)
    _check_load(front)
    _check_range(front)
    return Problem(
        specimen,
        front.crack,
        _nominal_stress(front, given),
        (),
        "strain",
        given.get("poisson", 0.3),
        given.get("young", 210e3),
        given.get("assembly", "batched"),
        front=replace(front, phi=_phi(front, given.get("phi"))),
    )


def _load(given: dict[str, Any]) -> str:
    if "moment" in given and "force" in given:
        raise InputError("force conflicts with moment in a plate: solve each, and add the results")
    if "moment" in given and "load" not in given:
        raise InputError(
            f"moment needs load, to say which way it bends: {_OUT_OF_PLANE} or bending"
        )
    load = given.get("load", "tension")
    if load not in ("tension", _OUT_OF_PLANE, "bending"):
        raise InputError(
            f"load = {load} conflicts with a part-through crack, which takes tension or "
            f"{_OUT_OF_PLANE}"
        )
    if (resultant := "moment" if load == "tension" else "force") in given:
        raise InputError(f"load = {load} conflicts with {resultant}")
    return load


def _check_plate(front: Front, given: dict[str, Any]) -> None:
    needs_width = {
        "length": "length" in given,
        "sides = 2": given.get("sides") == 2 and not front.specimen.profile.hole,
        "load = bending": front.load == "bending" and front.is_at_notch,
        "force": "force" in given,
        "moment": "moment" in given,
    }
    for key, applies in needs_width.items():
        if applies and "width" not in given:
            raise UnmetRequirement("width", key)


def _check_load(front: Front) -> None:
    if front.load in front.loads:
        return
    if front.load == _OUT_OF_PLANE:
        raise InputError(
            f"load = {_OUT_OF_PLANE} conflicts with a crack in the middle of the thickness, half "
            "of which it would close" + "; see front = corner" * front.is_at_notch
        )
    raise InputError(
        "load = bending is in the plate's plane, which is solved only for a front at one notch or "
        f"on one side of a hole; for bending through the thickness give load = {_OUT_OF_PLANE}"
    )


def _check_range(front: Front) -> None:
    aspect = front.crack / front.half_length
    if not FLATTEST / _ROUNDING <= aspect <= DEEPEST * _ROUNDING:
        raise InputError(
            f"crack / half_length = {aspect:.4g}: must be from {FLATTEST:g} to {DEEPEST:g}"
        )
    sizes = {"crack": front.crack, "half_length": front.half_length}
    for (key, size), room, name in zip(sizes.items(), front.room, _room_names(front), strict=True):
        if size > MOST_OF_WALL * room * _ROUNDING:
            raise InputError(
                f"{key} = {size:g}: must be at most {MOST_OF_WALL * room:.6g}, which is "
                f"{MOST_OF_WALL:g} of {name}"
            )
    key, smaller = min(sizes.items(), key=lambda item: item[1])
    plate = front.largest_size
    if plate > LARGEST_SIZE * smaller:
        raise InputError(
            f"{key} = {smaller:g}: must be at least {plate / LARGEST_SIZE:.4g}, which is "
            f"1/{LARGEST_SIZE:g} of the plate's largest size"
        )
    largest = max(front.specimen.depth, front.thickness, front.crack)
    if largest > SHARPEST * front.root_radius * _ROUNDING:
        raise InputError(
            f"the root radius, {front.root_radius:.4g}, must be at least {largest / SHARPEST:.4g} "
            f"for a front: 1/{SHARPEST:g} of the notch's depth, the thickness and the crack"
        )
    shortest = 2 * (front.notch_height + max(front.semi_axes))
    if (front.specimen.length or shortest) < shortest:
        raise InputError(
            f"length = {front.specimen.length:g}: must be at least {shortest:.6g} for this crack"
        )


def _room_names(front: Front) -> tuple[str, str]:
    """`Front.room`, in words."""
    thickness = "half the thickness" if front.is_centred else "the thickness"
    if front.is_at_notch:
        return "the ligament", thickness
    return thickness, "half the width" if front.specimen.profile.hole else "the width"


def _phi(front: Front, phi: float | None) -> float | None:
    if phi is not None and front.kind == "corner" and phi > 90:
        raise InputError(f"phi = {phi:g}: must be from 0 to 90 degrees on a corner crack")
    return phi


def _nominal_stress(front: Front, given: dict[str, Any]) -> float:
    width, thickness = front.specimen.width or 0.0, front.thickness
    bent_size = thickness if front.load == _OUT_OF_PLANE else width
    sections = {
        "stress": 1.0,
        "force": width * thickness,
        "moment": width * thickness * bent_size / 6,
    }
    key, *others = [key for key in sections if key in given] or ["stress"]
    if others:
        raise InputError(f"{others[0]} conflicts with {key}: give one")
    if given.get(key) == 0:
        raise InputError(f"{key} = 0: must not be 0")
    return given.get(key, 1.0) / sections[key]
