"""One value of a formula, for a case given by its keys."""

import math
import warnings
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from geofactor.analytic.fields.williams import FREE_SURFACE, eigenvalue
from geofactor.errors import InputError, RangeWarning, ResultWarning, unknown_name
from geofactor.fits.formulas.domain import Domain
from geofactor.fits.formulas.formula import Fit, Formula
from geofactor.meshes import Case, make_case
from geofactor.meshes.shapes.keys import LOAD_SIZES, RESULTANTS, parse_value
from geofactor.names import canonical, spelling
from geofactor.units import intensity_in_metres

from .factors import factor_of_keys
from .front_values import front_values
from .handbook import SENSITIVITIES, Sensitivity
from .lookup import get_formula
from .matching import is_length, match, require_same_kind, warn_of_note


def evaluate_formula(formula: str | Path | Formula, /, **keys: Any) -> dict[str, Any]:
    """A formula's value for one case, and what follows from it. No mesh is made.

    Args:
        formula: A catalogue name, a `Formula` or `Fit`, or the path of a saved fit.
        **keys: The case's keys in mm and MPa, or the formula's own variables. A formula for Y gives
            Kt without `crack`, and K_I in MPa sqrt(m) or `peak_stress` with `stress`.

    Returns:
        A dictionary of quantities, with their relative errors under `error`. An error is None where
        it is unknown, such as outside the formula's range. Without `phi`, a part-through crack gets
        the values where K is greatest, that `phi`, and its whole `front`.

    Raises:
        InputError: The formula does not describe this case.

    Example:
        >>> found = gf.evaluate_formula("edge-crack-tada", width=50, crack=25, stress=100)
        >>> round(found["Y"], 2), round(found["K_I"])
        (2.83, 79)
    """
    keys = {canonical(key): value for key, value in keys.items() if value is not None}
    for rule in SENSITIVITIES:
        if isinstance(formula, str) and spelling(formula) == rule.name:
            return {"q": _sensitivity(rule, keys), "error": {"q": None}}
    formula = get_formula(formula)
    domain = formula.domain
    if domain.has_front:
        return _evaluate_front(formula, keys)
    if are_variables(domain, keys):
        variables = {name: parse_value(name, keys[name]) for name in keys}
        # No case vouches for these, so past the range they might mean nothing at all.
        if outside := formula.outside(variables):
            raise InputError(outside)
        warn_of_note(formula)
        return _with_error({domain.quantity: float(formula(**variables))}, formula.error)
    loads = [
        key for key in LOAD_SIZES if key in keys and key not in {*domain.fixed, *domain.varied}
    ]
    case, keys = checked_keys(formula, keys)
    require_same_kind(formula, keys)
    starts_at_peak = case and case.root_radius and not case.cracks_off_peak
    if domain.quantity == "Y" and "crack" not in keys and starts_at_peak:
        factor = factor_of_keys(formula, keys)
        if factor.crack_range[0] == 0:
            values = {"Kt": float(factor(0.0)) / FREE_SURFACE}
            return _with_error(_derived(values, formula, case, keys, loads), factor.error)
    variables, error = match(formula, keys)
    values = {domain.quantity: float(formula(**variables))}
    values = _derived(values, formula, case, keys, loads)
    return _with_error(values, None if formula.outside(variables) else error)


def are_variables(domain: Domain, keys: Collection[str]) -> bool:
    """Whether these are the formula's own variables, and not the keys of a case."""
    needed = {axis.name for axis in domain.size_axes}
    return bool(domain.unit) and needed <= set(keys) <= set(domain.names)


def _evaluate_front(formula: Formula, keys: Mapping[str, Any]) -> dict[str, Any]:
    domain, intensity = formula.domain, None
    if are_variables(domain, keys):
        variables = {name: parse_value(name, keys[name]) for name in keys}
        if outside := formula.outside(variables):
            raise InputError(outside)
        warn_of_note(formula)
        return front_values(formula, variables, intensity, is_known=True)
    if domain.unit and keys.keys() & {axis.name for axis in domain.size_axes}:
        names = ", ".join(axis.name for axis in domain.size_axes)
        raise InputError(
            f"{formula.name} takes all of its variables {names}, with or without phi; or else "
            "only the keys of a case, such as crack and half_length"
        )
    case, checked = checked_keys(formula, keys)
    variables, error = match(formula, checked)
    if "phi" not in checked:
        variables.pop("phi", None)
    if case and keys.keys() & {"stress", *RESULTANTS}:
        intensity = intensity_in_metres(case.problem.stress * math.sqrt(math.pi * checked["crack"]))
    is_known = error is not None and not formula.outside(variables)
    return front_values(formula, variables, intensity, is_known)


def checked_keys(formula: Formula, keys: Mapping[str, Any]) -> tuple[Case | None, dict[str, Any]]:
    """Add the keys that the formula fixes. There is no case to check a user's shape against."""
    domain = formula.domain
    implied = {k: v for k, v in domain.fixed.items() if not (domain.unit and is_length(k))}
    if not domain.built_in:
        texts = {key for key, value in implied.items() if isinstance(value, str)}
        return None, implied | {k: v if k in texts else parse_value(k, v) for k, v in keys.items()}
    if {"radius", "half_width"} & set(keys) and domain.shape == "semi-ellipse":  # Synonyms.
        implied = {k: v for k, v in implied.items() if k not in ("radius", "half_width")}
    names_load = {"moment", "torque"} & set(keys) or {"force", "diameter"} <= set(keys)
    if names_load and not domain.has_front:
        implied.pop("load", None)  # The keys say which it is.
    case = make_case(domain.shape_for(_sizes(keys)), **implied | dict(keys))
    return case, case.keys


def _sizes(keys: Mapping[str, Any]) -> dict[str, float]:
    return {key: parse_value(key, keys[key]) for key in ("depth", "radius") if key in keys}


def _derived(
    values: dict[str, float],
    formula: Formula,
    case: Case | None,
    keys: Mapping[str, Any],
    loads: list[str],
) -> dict[str, float]:
    """The values, with gross Kt from net, and what follows from the `loads` that were given."""
    if case and "Kt_net" in values:
        values = {"Kt": values["Kt_net"] / case.net_ratio, **values}
    if not loads:
        return values
    if case is None and loads != ["stress"]:
        raise InputError(
            f"{formula.name} does not hold the section that carries force: give stress"
        )
    stress = case.problem.stress if case else keys["stress"]
    drawn = formula.provenance.get("drawn_crack") if isinstance(formula, Fit) else None
    drawn = case.drawn_crack if case else drawn
    if "Kt" in values:
        return values | {"peak_stress": values["Kt"] * stress}
    for factor, intensity in (("Y", "K_I"), ("Y_II", "K_II"), ("Y_III", "K_III")):
        if factor in values and drawn is not None:
            root = math.sqrt(math.pi * (keys.get("crack", 0.0) + drawn))
            return values | {intensity: intensity_in_metres(values[factor] * stress * root)}
    if case and "F" in values and "angle" in case.keys:
        p = 1 - eigenvalue(case.keys["angle"])
        return values | {"H_I": intensity_in_metres(values["F"] * stress * case.depth**p, p)}
    message = f"{', '.join(loads)}: not used, as {formula.name} lacks the size that scales it"
    advice = "; a fit that is made anew holds the crack's whole length" if "Y" in values else ""
    warnings.warn(message + advice, ResultWarning, stacklevel=3)
    return values


def _with_error(values: Mapping[str, float], error: float | None) -> dict[str, Any]:
    return {**values, "error": dict.fromkeys(values, error)}


def _sensitivity(rule: Sensitivity, keys: Mapping[str, Any]) -> float:
    names = ["radius", "ultimate_strength"] if rule.strengths else ["radius"]
    for key in keys:
        if key not in names:
            raise unknown_name(f"{rule.name} key", key, names)
    if len(keys) < len(names):
        raise InputError(f"{rule.name} needs {' and '.join(names)}")
    radius = parse_value("radius", keys["radius"])
    strength = parse_value("ultimate_strength", keys.get("ultimate_strength", 1))
    q = float(rule.q(radius, strength))
    low, high = rule.strengths or (0, math.inf)
    if not low <= strength <= high:
        allowed = f"at least {low:g}" if strength < low else f"at most {high:g}"
        message = f"ultimate_strength = {strength:g}: {rule.name} is for {allowed} MPa"
        warnings.warn(message, RangeWarning, stacklevel=3)
    return q
