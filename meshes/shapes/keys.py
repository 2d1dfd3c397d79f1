"""The flat set of keys that describe a case, as flags, TOML keys, columns and arguments."""

import itertools
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from geofactor.errors import InputError
from geofactor.quantities import unit_of
from geofactor.user_values import as_number

SMALLEST, LARGEST = 1e-30, 1e30
MAX_PROFILE_POINTS = 10_000


@dataclass(frozen=True)
class Key:
    """The values that a key may take: choices, or else an interval. `quantities` has its unit."""

    meaning: str
    low: float = SMALLEST
    high: float = LARGEST
    choices: tuple[str | int, ...] = ()


KEYS = {
    "depth": Key("size of the notch along x, to its root"),
    "half_width": Key("half the size of the notch along y"),
    "radius": Key("radius of the root, fillet or hole"),
    "angle": Key("full opening of the notch", 0, 179),
    "slot": Key("whole width of a keyhole's slot", 0),
    "span": Key("distance between the supports"),
    "offset": Key("of a hole's centre from the strip's centre line, along x", -LARGEST),
    "biaxial_ratio": Key("remote stress along x, over stress", -1e3, 1e3),
    "shear_ratio": Key("remote shear stress, over stress", -1e3, 1e3),
    "end_distance": Key("from a lug's hole's centre to its end; none: half the width"),
    "lug_end": Key("a semicircle across the width, or straight", choices=("round", "square")),
    "pin_pressure": Key("even on 40 degrees, or a cosine on 180", choices=("uniform", "cosine")),
    "plate_thickness": Key("of a joint's loaded plate"),
    "attachment_thickness": Key("of the plates welded to it; none: the same"),
    "leg": Key("a weld's length along the loaded plate"),
    "toe_angle": Key("slope of a weld's face to the loaded plate", -LARGEST),
    "crack": Key("crack length from the root or the surface; none: uncracked"),
    "front": Key("a part-through crack; none: right through", choices=("surface", "corner")),
    "half_length": Key("a part-through crack's other semi-axis; at a notch, along the thickness"),
    "phi": Key("angle on the front, 90 at the end of crack; none: where K is greatest", 0, 180),
    "slant": Key("angle of the crack from the x axis", -85, 85),
    "width": Key("whole width; none: half plane or infinite plate"),
    "diameter": Key("diameter of a round bar, in place of width"),
    "bore": Key("diameter of a hole right through a round bar", 0),
    "length": Key("whole length; none: long enough not to matter"),
    "sides": Key("number of notches; for a hole or lug, of cracks", choices=(1, 2)),
    "load": Key(
        "load on the ends",
        choices=("tension", "bending", "torsion", "clamped", "shear", "out-of-plane-bending"),
    ),
    "stress": Key("gross-section stress; default 1", -LARGEST),
    "force": Key("force, in place of stress; a plate needs thickness too", -LARGEST),
    "moment": Key(
        "bending moment, in place of stress; on a round bar, with force and torque", -LARGEST
    ),
    "torque": Key("torque on a round bar, in place of stress", -LARGEST),
    "thickness": Key("whole thickness, for a force, a moment or a part-through crack"),
    "face_stress": Key("stress that the crack releases, against distance from the root"),
    "plane": Key("plane state; default strain", choices=("strain", "stress")),
    "poisson": Key("Poisson's ratio; default 0.3", 0, 0.49),
    "young": Key("Young's modulus, for displacements only; default 210000"),
    "assembly": Key("how matrices are made; default batched", choices=("batched", "forms")),
}
#: What may be given in place of `stress`, and the load that each is.
RESULTANTS = {"force": "tension", "moment": "bending", "torque": "torsion"}
#: The endings of the keys of a cyclic stress or resultant.
MEASURES = ("range", "amplitude", "max", "min", "mean")
#: The keys that set only the size of the load.
LOAD_SIZES = ("stress", *RESULTANTS, "thickness")
_OWN_PARAMETER = Key("a parameter of a user's shape", -LARGEST)


#: Keys that say the same thing in another way. One that is given later takes the others' place.
_RIVALS = {
    "width": ("diameter", "bore"),
    "diameter": ("width", "thickness"),
    "force": ("stress",),
    "moment": ("stress",),
    "torque": ("stress",),
    "stress": (*RESULTANTS, "thickness"),
}
_RIVALS_IN_SHAPE: dict[str, dict[str, tuple[str, ...]]] = {
    "semi-ellipse": {"radius": ("half_width",), "half_width": ("radius",)},
    "hole": {"radius": ("depth", "half_width"), "depth": ("radius",), "half_width": ("radius",)},
}


def replaced_by(keys: Collection[str], shape: str = "", own: Collection[str] = ()) -> set[str]:
    """The keys of a file that give way to these. `own` are the shape's parameters, which stay."""
    replaced: set[str] = set()
    for key in keys:
        replaced.update(_RIVALS.get(key, ()))
        stem, _, measure = key.rpartition("_")
        if measure in ("range", "amplitude"):
            replaced.update((f"{stem}_range", f"{stem}_amplitude"))
        if measure in MEASURES and stem in ("stress", *RESULTANTS):
            rivals = RESULTANTS if stem == "stress" else ["stress"]
            replaced.update(f"{rival}_{each}" for rival in rivals for each in MEASURES)
    in_shape = _RIVALS_IN_SHAPE.get(shape, {})
    return {
        *keys,
        *(replaced - set(own)),
        *(name for key in keys for name in in_shape.get(key, ())),
    }


def parse_value(name: str, value: Any) -> Any:
    """Check a key's value, given as itself or as text, which may state a unit."""
    if name == "face_stress":
        return _stress_profile(value)
    return _checked(name, value, KEYS.get(name, _OWN_PARAMETER))


def parse_own_value(name: str, value: Any) -> Any:
    """As `parse_value`, for a parameter of a user's shape that shares a key's name."""
    return _checked(name, value, _OWN_PARAMETER)


def _checked(name: str, value: Any, key: Key) -> Any:
    if key.choices:
        for choice in key.choices:
            if str(value).strip().lower().replace("_", "-") in (str(choice), f"{choice}.0"):
                return choice
        raise InputError(f"{name} = {value}: must be one of {', '.join(map(str, key.choices))}")
    number = as_number(name, value)
    if key.low == SMALLEST and number <= 0:
        hint = "; leave it out for an uncracked notch" if name == "crack" and not number else ""
        raise InputError(f"{name} = {number:g}: must be greater than 0{hint}")
    if not key.low <= number <= key.high:
        allowed = f"{key.low:g} to {key.high:g} {unit_of(name)}".strip()
        raise InputError(f"{name} = {number:g}: must be from {allowed}")
    return number


def _stress_profile(value: Any) -> tuple[tuple[float, float], ...]:
    """Pairs of distance and stress, sorted; a single number is a uniform stress."""
    if isinstance(value, str) or not hasattr(value, "__iter__"):
        stress = as_number("face_stress", value)
        return ((0.0, stress), (LARGEST, stress))
    try:
        pairs = [(as_number("face_stress", x, "mm"), as_number("face_stress", s)) for x, s in value]
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(
            "face_stress: must be a number, or pairs of distance and stress"
        ) from error
    if not 2 <= len(pairs) <= MAX_PROFILE_POINTS:
        raise InputError(
            f"face_stress has {len(pairs)} points: must have 2 to {MAX_PROFILE_POINTS}"
        )
    if pairs[0][0] > pairs[-1][0]:
        pairs.reverse()
    for (before, _), (x, _) in itertools.pairwise(pairs):
        if x < before:
            raise InputError(f"face_stress: distance {x:g} follows {before:g}; must be in order")
    return tuple(pairs)
