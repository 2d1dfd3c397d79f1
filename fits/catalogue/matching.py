"""Whether a case belongs to a formula's domain, and where in it."""

import math
import warnings
from collections.abc import Collection, Mapping
from typing import Any

from geofactor.errors import InputError, ResultWarning
from geofactor.fits.formulas.domain import Domain
from geofactor.fits.formulas.forms import parsed
from geofactor.fits.formulas.formula import Formula
from geofactor.meshes import SHAPES
from geofactor.meshes.shapes.holed_plate import HOLE_KEYS
from geofactor.meshes.shapes.keys import LOAD_SIZES, RESULTANTS
from geofactor.meshes.shapes.shape import REQUIRED
from geofactor.meshes.solids.front import SURFACE_MARGIN
from geofactor.quantities import unit_of

#: No geometry factor depends on their values.
LOAD_SIZE_KEYS = (*LOAD_SIZES, "young", "assembly")
_MATERIAL = {"plane": "strain", "poisson": 0.3}
_DEFAULTS: dict[str, Any] = {"sides": 1, "load": "tension", "slant": 0.0, **_MATERIAL}
_DEFAULTS |= dict.fromkeys((*HOLE_KEYS, "bore"), 0.0)
#: Plain strip beside the notch, in widths, beyond which the ends change a factor by about 2e-5.
_LONG = 1.25


def is_length(key: str) -> bool:
    return unit_of(key) == "mm"


def without_load_size(keys: Mapping[str, Any], own: Collection[str]) -> dict[str, Any]:
    """A moment or a torque leaves its kind of load behind, unless it is a shape's `own` key."""
    sizes = set(LOAD_SIZE_KEYS) - ({"moment", "torque"} & set(own))
    if "half_length" in own:  # A front's thickness is a dimension, and `load` names its moment.
        return {key: keys[key] for key in keys if key not in sizes or key == "thickness"}
    named = [key for key in RESULTANTS if key in keys and key in sizes]
    if len(named) > 1:
        raise InputError(
            f"a formula is for one load at a time, and here {' and '.join(named)} act together"
        )
    implied = {"load": RESULTANTS[named[0]]} if named and named != ["force"] else {}
    if implied and keys.get("load", implied["load"]) != implied["load"]:
        raise InputError(f"load = {keys['load']} conflicts with {named[0]}")
    return implied | {key: value for key, value in keys.items() if key not in sizes}


def completed(domain: Domain, keys: Mapping[str, Any]) -> dict[str, Any]:
    """The keys with their defaults and synonyms, so that equal cases have equal keys."""
    full = without_load_size(keys, own=[*domain.fixed, *domain.varied])
    if not domain.built_in:
        return full
    parameters = SHAPES[domain.shape].parameters.items()
    own = {key: default for key, default in parameters if default not in (None, REQUIRED)}
    full = _DEFAULTS | own | ({"width": math.inf} if domain.has_front else {}) | full
    if domain.has_front and full.get("phi", 0) > 90:
        full["phi"] = 180 - full["phi"]  # A surface crack repeats itself.
    if "diameter" in full:
        full["sides"] = 1  # The notch goes all round.
    if domain.shape == "hole" and "radius" in full:
        full["depth"] = full["half_width"] = full["radius"]
    elif domain.shape in ("hole", "semi-ellipse"):
        if "radius" in full:
            full["half_width"] = math.sqrt(full["radius"] * full["depth"])
        full["radius"] = full["half_width"] ** 2 / full["depth"]
    elif domain.shape == "single-edge-bend":
        full.setdefault("span", 4 * full["width"])
    elif domain.shape == "lug":
        full.setdefault("end_distance", full["width"] / 2)
    return full


def match(formula: Formula, keys: Mapping[str, Any]) -> tuple[dict[str, float], float | None]:
    """The variables of a case of the formula's shape, and its error there if that is known.

    Refuses a case that the formula does not describe.
    """
    domain = formula.domain
    require_same_kind(formula, keys)
    given = completed(domain, keys)
    if domain.has_front and "phi" in domain.names:
        given["phi"] = _angle(formula, given, keys.get("phi"))
    if (domain.shape, domain.unit) == ("hole", "radius") and keys.get("depth") != keys.get(
        "half_width"
    ):
        raise InputError(f"{formula.name} does not describe this case: it is for a circular hole")
    needed = [key for axis in domain.axes for key in parsed(axis.definition or axis.name).names]
    for key in (*needed, *filter(None, [domain.unit])):
        if key not in given:
            raise InputError(f"{formula.name} needs {key}: it gives {_scope(domain)}")
    variables = {name: float(value) for name, value in domain.variables_of(given).items()}
    scale = given[domain.unit] if domain.unit else 1.0
    described = domain.keys_at(variables)
    if domain.crack_axis and not domain.has_front and given["crack"] > 1e6 * scale:
        described["crack"] = given["crack"] / scale  # s has too few digits left to give it back.
    expected = completed(
        domain, {k: v * scale if is_length(k) else v for k, v in described.items()}
    )
    caveats = []
    for key in given | expected:
        ours, theirs = given.get(key), expected.get(key)
        caveat = "" if _same(ours, theirs) else _caveat(domain, key, given, theirs)
        caveats += [caveat] if caveat else []
        if caveat is None:
            raise InputError(
                f"{formula.name} does not describe this case: {_value_text(key, ours)} here, but "
                f"{_value_text(key, theirs)} in the formula, which gives {_scope(domain)}"
            )
    warn_of_note(formula)
    for caveat in caveats:
        warnings.warn(f"{formula.name} is for {caveat}", ResultWarning, stacklevel=3)
    return variables, None if caveats else formula.error


def require_same_kind(formula: Formula, keys: Mapping[str, Any]) -> None:
    """A part-through crack must never pass for a through crack, nor the reverse."""
    domain = formula.domain
    if domain.built_in and domain.has_front != ("half_length" in keys):
        reason = "a part-through crack, with half_length and thickness"
        reason = reason if domain.has_front else "plane cases, and not for a part-through crack"
        raise InputError(f"{formula.name} does not describe this case: it is for {reason}")


def _angle(formula: Formula, given: Mapping[str, Any], written: float | None) -> float:
    """Like a solve, a table stays inside a free surface. An equation gives what is asked."""
    axis = formula.domain.axes[-1]
    phi = given.get("phi", axis.low)  # Without one, the caller takes every angle.
    inside = min(max(phi, axis.low), axis.high)
    is_at_surface = inside != phi and inside in (SURFACE_MARGIN, 90 - SURFACE_MARGIN)
    if not (formula.is_table and is_at_surface):
        return float(phi)
    reason = "K falls to 0 where the front meets a free surface"
    message = f"phi = {written:g} is not used: {reason}, so it is given at {inside:g}"
    warnings.warn(message, ResultWarning, stacklevel=4)
    return float(inside)


def warn_of_note(formula: Formula) -> None:
    if formula.note:
        warnings.warn(f"{formula.name}: {formula.note}", ResultWarning, stacklevel=4)


def _scope(domain: Domain) -> str:
    return f"{domain}, for {domain.range_text()}"


def _same(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, int | float) and isinstance(theirs, int | float):
        return math.isclose(ours, theirs, rel_tol=1e-6)
    return bool(ours == theirs)


def _value_text(key: str, value: Any) -> str:
    if value == math.inf:
        return f"no {key}"
    if isinstance(value, int | float):
        return f"{key} = {value:.7g}"
    return f"no {key}" if value is None else f"{key} = {value}" if isinstance(value, str) else key


def _caveat(domain: Domain, key: str, given: Mapping[str, Any], expected: Any) -> str | None:
    """For a key that differs: empty if that is harmless, a remark if it might not be, or None."""
    if not domain.built_in:
        return None
    if domain.has_front:
        return _front_caveat(key, given, expected)
    if key in _MATERIAL and "diameter" not in given:
        is_held = given["load"] == "clamped"
        return f"{key} = {expected}; between clamped ends that matters a little" if is_held else ""
    if key == "poisson" and given["load"] == "torsion":
        return ""
    if key == "poisson" and domain.unit == "diameter":
        return f"poisson = {expected}; in a round bar that matters a little"
    if key == "sides" and domain.shape == "lug" and "crack" not in given:
        return ""
    if key == "length" and expected is None and key not in SHAPES[domain.shape].parameters:
        flank = given.get("depth", 0) * math.tan(math.radians(given.get("angle", 0)) / 2)
        height = given.get("half_width") or flank + given.get("radius", 0)
        width = given.get("width") or given["diameter"]
        is_long = given["length"] / 2 - height >= _LONG * width
        return "" if is_long else f"a long strip; at length = {given['length']:g} the ends matter"
    return None


def _front_caveat(key: str, given: Mapping[str, Any], expected: Any) -> str | None:
    if key == "poisson":
        return f"poisson = {expected}; along a front that matters by some percent"
    if key == "length" and expected is None:
        plain = given["length"] / 2 - given.get("depth", 0)
        is_long = plain >= _LONG * max(given["width"], given["thickness"])
        return (
            "" if is_long else f"a long plate; at length = {given['length']:g} the ends may matter"
        )
    return None
