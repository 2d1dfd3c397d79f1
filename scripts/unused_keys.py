"""The keys that a command accepts, so that one case file serves them all, but has no use for."""

import warnings
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from geofactor.errors import ResultWarning
from geofactor.meshes.shapes.keys import LOAD_SIZES

_GEOMETRIC = ("solve", "curve", "mesh", "show", "regenerate", "audit")
_YOUNG = {"young": "it scales only the displacements that `mesh` writes"}
_FACTOR_ONLY = dict.fromkeys(LOAD_SIZES, "a geometry factor does not depend on the load's size")
_FACTOR_ONLY |= dict.fromkeys(("moment", "torque"), "it names the load, but its size has no effect")
_FITTED = _YOUNG | _FACTOR_ONLY | {"assembly": "surveys use the default"}
#: For each command, the keys without effect and why. Any other command has no use for `young`.
_UNUSED: dict[str, dict[str, str]] = {
    "mesh": {},
    "shapes": {},
    "curve": _YOUNG | {"crack": "give the curve's ends as crack_min and crack_max"},
    "regenerate": _FITTED,
    "audit": _FITTED,
    "formula": _YOUNG | {"assembly": "nothing is solved"},
}


def warn_of_unused_keys(command: str, keys: Collection[str], own: Collection[str] = ()) -> None:
    """`own` are the shape's parameters, and any keys that are given elsewhere."""
    reasons = _UNUSED.get(command, _YOUNG)
    # These two set a part-through crack's proportions.
    if {"half_length", "front"} & {*keys, *own}:
        keys = [key for key in keys if key not in ("thickness", "crack")]
    for reason in dict.fromkeys(reasons.values()):
        warn_unused((key for key in keys if reasons.get(key) == reason), reason)


def without_material(command: str, keys: dict[str, Any], kept: Collection[str]) -> dict[str, Any]:
    """A case file may hold a material and a cyclic load, which only some commands use."""
    if command not in _GEOMETRIC or not keys.keys() - set(kept):
        return keys
    from geofactor.assessment.cracks.keys import CRACK_KEYS

    spare = [key for key in keys if key in (*CRACK_KEYS, "model", "factor") and key not in kept]
    warn_unused(spare, f"`{command}` takes no material or cyclic load")
    return {key: value for key, value in keys.items() if key not in spare}


def without_growth_data(keys: Mapping[str, Any], kept: Collection[str] = ()) -> dict[str, Any]:
    """A file's keys for `fatigue`: one material may serve `fracture` and `grow` as well."""
    from geofactor.assessment.cracks.keys import CRACK_KEYS
    from geofactor.assessment.inputs.keys import FATIGUE_KEYS

    spare = [key for key in keys if key in CRACK_KEYS.keys() - {*FATIGUE_KEYS, *kept}]
    warn_unused(spare, "a fatigue limit needs no toughness or growth rate")
    rest = {key: value for key, value in keys.items() if key not in spare}
    if isinstance(material := rest.get("material"), Mapping):
        rest["material"] = without_growth_data(material)
    return rest


def warn_unused(names: Iterable[str], reason: str) -> None:
    if names := list(names):
        verb = "is" if len(names) == 1 else "are"
        warnings.warn(f"{', '.join(names)} {verb} not used: {reason}", ResultWarning, stacklevel=2)
