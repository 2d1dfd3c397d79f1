"""A case in words, so that a user can see whether it is the problem that they meant."""

from collections.abc import Collection, Mapping
from typing import Any

from geofactor.meshes.geometry.body import Body
from geofactor.meshes.geometry.round_bars import nominal_end
from geofactor.meshes.shapes.holed_plate import HoledPlate
from geofactor.meshes.shapes.keys import LARGEST, RESULTANTS
from geofactor.meshes.shapes.library import SHAPES
from geofactor.meshes.shapes.part import Part
from geofactor.meshes.shapes.positions import point_of
from geofactor.meshes.shapes.shape import REQUIRED, Shape
from geofactor.meshes.shapes.specimen import Specimen
from geofactor.meshes.shapes.symmetric_part import SymmetricPart
from geofactor.meshes.solids.front import Front
from geofactor.quantities import unit_of
from geofactor.unit_systems import is_converting

_NOUNS = {
    "semi-ellipse": "semi-elliptical notch",
    "u-notch": "U-notch",
    "groove": "circular groove",
    "keyhole": "keyhole notch",
    "pin-loaded-set": "SE(T) specimen, pulled by pins",
    "compact-tension": "C(T) specimen, pulled by pins",
    "single-edge-bend": "SE(B) specimen, three-point bending",
}
_LOADS = {"clamped": "tension between clamped ends"}
_FRONTS = {
    "surface": "semi-elliptical surface crack",
    "corner": "quarter-elliptical corner crack",
    "embedded": "central elliptical crack",
}
_FRONT_LOADS = {
    "bending": "bending in its plane",
    "out-of-plane-bending": "out-of-plane bending with the cracked face in tension",
}
#: Keys that only say how a file is read, or how the answer is computed: told only if given.
_INCIDENTAL = ("corner_angle", "hole", "young", "assembly")


def describe(
    shape: Shape,
    keys: Mapping[str, Any],
    geometry: Specimen | Part,
    body: Body,
    leave_out: Collection[str],
    loads: Collection[str],
) -> str:
    """Keys in `leave_out` are those that the caller varies, or has no use for."""
    is_built_in = SHAPES.get(shape.name) is shape
    has_crack = "crack" in keys and "crack" not in leave_out
    if isinstance(geometry, Specimen):
        feature = _feature(shape.name if is_built_in else "", keys, geometry, has_crack)
        origin = "" if is_built_in else f" ({shape.name})"
        is_loaded = "face_stress" not in keys or {"stress", *RESULTANTS} & keys.keys()
        load = _acting(loads) if is_loaded else "stress on the faces"
        words = f"{feature}{origin} in {_host(geometry)}, {load}{_further_loads(geometry)}"
    elif isinstance(geometry, SymmetricPart):
        way = "normal to the surface at a peak" if "near" in keys else geometry.crack_way
        words = geometry.words + (f", with {geometry.cracks} {way}" if "crack" in keys else "")
    elif is_built_in:
        words = _NOUNS.get(shape.name, shape.name)
    else:
        kind = "a flat part" if body.axis is None else "a round part, from its section"
        words = f"{shape.name} as {kind}" + (
            ", cracked" if geometry.whole.crack or has_crack else ""
        )
        if body.axis is not None and list(loads) != ["tension"]:
            end = nominal_end(geometry.whole)
            words += f", {_acting(loads)}, nominal on the end of diameter {end.diameter:.6g} mm"
    given = {key: _value(key, value) for key, value in keys.items() if key not in leave_out}
    if "near" in given and "near" not in shape.parameters and is_converting():
        point = point_of(keys["near"])  # With its unit behind it, it is shown in the user's.
        given["near"] = f"({point.real:.10g}, {point.imag:.10g}) mm"
    listed = [f"{key} = {text}" for key, text in given.items()]
    listed += [
        f"{key} = {text}"
        for key, text in _defaults(shape, keys, geometry, body).items()
        if key not in keys and key not in leave_out
    ]
    return f"{words}: {', '.join(listed)}"


def describe_front(
    shape: Shape, keys: Mapping[str, Any], front: Front, leave_out: Collection[str]
) -> str:
    """As `describe`, for a part-through crack. The words say which way its axes run."""
    specimen, crack = front.specimen, _FRONTS[front.kind]
    if front.is_at_notch:
        notch = _feature(shape.name, keys, specimen, has_crack=False)
        cracks = f"two {crack}s" if specimen.sides == 2 else f"one {crack}"
        words = (
            f"{notch} in a plate, with {cracks} (crack away from the root, half_length along it)"
        )
    else:
        words = f"{crack} in a plate (crack through the thickness, half_length across the width)"
    defaults: dict[str, Any] = {"length": "long"} if specimen.width else {"width": "infinite"}
    defaults |= {"sides": 1} if "sides" in shape.keys and front.is_at_notch else {}
    defaults |= {"load": "tension"} | ({} if keys.keys() & RESULTANTS else {"stress": 1.0})
    listed = {key: _value(key, value) for key, value in keys.items()}
    for key, value in (defaults | {"poisson": 0.3}).items():
        listed.setdefault(key, f"{_value(key, value)} (default)")
    if "phi" not in keys:
        listed["phi"] = "where K is greatest (default)"
    told = ", ".join(f"{key} = {text}" for key, text in listed.items() if key not in leave_out)
    return f"{words}, {_FRONT_LOADS.get(front.load, front.load)}: {told}"


def _acting(loads: Collection[str]) -> str:
    *others, last = (_LOADS.get(load, load) for load in loads)
    return f"{', '.join(others)} and {last} together" if others else last


def _feature(name: str, keys: Mapping[str, Any], specimen: Specimen, has_crack: bool) -> str:
    profile, is_pair = specimen.profile, specimen.sides == 2
    if not profile.curves and profile.hole and specimen.bore:
        return "crack all round the bore, measured from its wall,"
    if not profile.curves and specimen.is_round:
        return "penny crack" if profile.hole else "circumferential crack"
    if not profile.curves:
        return "centre crack" if profile.hole else "two edge cracks" if is_pair else "edge crack"
    if profile.hole:
        is_circle = name and keys.get("depth") == keys.get("half_width")
        shapes = ("spherical", "spheroidal") if specimen.is_round else ("circular", "elliptical")
        noun = f"{shapes[not is_circle] if name else 'central'} "
        noun += "cavity" if specimen.is_round else "hole"
        noun += " off centre" if isinstance(specimen, HoledPlate) and specimen.offset else ""
        cracks = (
            "a crack all round" if specimen.is_round else "two cracks" if is_pair else "one crack"
        )
        return f"{noun} with {cracks}" if has_crack else noun
    noun = _NOUNS.get(name, name or "notch")
    if name == "v-notch":
        noun = "rounded V-notch" if "radius" in keys else "sharp V-notch"
    where = " all round" if specimen.is_round else " on each side" if is_pair else " on one side"
    return ("cracked " if has_crack else "") + noun + (where if specimen.width else "")


def _further_loads(specimen: Specimen) -> str:
    if not isinstance(specimen, HoledPlate) or specimen.load == "shear":
        return ""
    loads = {"stress across it": specimen.biaxial_ratio, "shear": specimen.shear_ratio}
    named = " and ".join(name for name, ratio in loads.items() if ratio)
    return f" with {named}" if named else ""


def _host(specimen: Specimen) -> str:
    if specimen.is_round:
        return "a hollow round bar" if specimen.bore else "a round bar"
    if specimen.width:
        return "a strip"
    return "an infinite plate" if specimen.profile.hole else "a half plane"


def _defaults(
    shape: Shape, keys: Mapping[str, Any], geometry: Specimen | Part, body: Body
) -> dict[str, str]:
    """The value of each key that bears on the case, if it is not given."""
    values = {
        key: default
        for key, default in shape.parameters.items()
        if default not in (None, "", REQUIRED) and key not in _INCIDENTAL
    }
    if isinstance(geometry, Specimen):
        values |= {"length": "long"} if geometry.width else {"width": "infinite"}
        values.pop("sides", None)
        if geometry.width and not geometry.is_round and not geometry.profile.hole:
            values["sides"] = geometry.sides
        if not keys.keys() & {"moment", "torque"}:
            values["load"] = "tension"
    elif isinstance(geometry, SymmetricPart) and "crack" not in keys:
        values.pop("sides", None)
    if not keys.keys() & RESULTANTS.keys():
        values["stress"] = 0.0 if "face_stress" in keys else 1.0
    values |= {"poisson": 0.3} if body.axis is not None else {"plane": "strain", "poisson": 0.3}
    stated = {key: value for key, value in body.stated if key != "thickness" or "force" in keys}
    if body.axis is not None:
        stated.pop("load", None)  # It stands for the key `bending`, which is given.
    is_assumed = {
        key: key in ("tension", "pin_pressure") or SHAPES.get(shape.name) is shape for key in stated
    }
    return {key: f"{_value(key, value)} (default)" for key, value in values.items()} | {
        key: f"{_value(key, value)} ({'default' if is_assumed[key] else 'from the file'})"
        for key, value in stated.items()
    }


def _value(key: str, value: Any) -> str:
    if key == "face_stress":
        is_uniform = len(value) == 2 and value[1][0] == LARGEST
        return f"{value[0][1]:.10g} MPa" if is_uniform else f"a table of {len(value)} points"
    if isinstance(value, str):
        return value if value.isalpha() or key == "load" else f'"{value}"'
    return f"{value:.10g} {unit_of(key)}".strip()
