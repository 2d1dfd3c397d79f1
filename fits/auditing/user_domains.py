"""Domains and formulas from what a user gives: keys to vary, an expression, a function."""

import inspect
import itertools
import math
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from geofactor.errors import InputError, ResultWarning, unknown_name
from geofactor.expressions import parse_expression
from geofactor.fem.solver import with_peak_located
from geofactor.fits.catalogue.handbook import FORMULAS
from geofactor.fits.catalogue.matching import without_load_size
from geofactor.fits.catalogue.recipes import RECIPES
from geofactor.fits.formulas.domain import MAX_AXES, QUANTITIES, Axis, Domain
from geofactor.fits.formulas.forms import Form, needed_steps
from geofactor.meshes import SHAPES, Case, Shape, make_case
from geofactor.meshes.cases.front_keys import has_front
from geofactor.meshes.readers.toml_case import replaced_in
from geofactor.meshes.shapes.keys import parse_value
from geofactor.names import canonical

from .audits import rounded
from .front_domains import front_domain_for
from .user_axes import Vary, axis_for

MAX_COEFFICIENTS = 40
_CHOICES = {"sides": 1, "load": "tension"}


def domain_for(
    shape: Shape, keys: Mapping[str, Any], vary: Vary | None, quantity: str | None
) -> Domain:
    """The shape's standard domain if no size is given; else one in `vary`, by default the crack."""
    if quantity is not None and quantity not in QUANTITIES:
        raise unknown_name("quantity", quantity, QUANTITIES)
    keys = {canonical(key): value for key, value in keys.items() if value is not None}
    if "face_stress" in keys:
        raise InputError("face_stress: formulas are for the remote load alone; leave it out")
    if has_front(shape, keys | dict.fromkeys(map(canonical, vary or ()))):
        return front_domain_for(shape, keys, vary or {}, quantity)
    keys = without_load_size(keys, own=shape.parameters)
    if not vary and SHAPES.get(shape.name) is shape and set(keys) <= set(_CHOICES):
        choices = {key: shape.parameters.get(key, value) for key, value in _CHOICES.items()}
        choices |= {key: parse_value(key, value) for key, value in keys.items()}
        for domain in [r.domain for r in RECIPES.values()] + [f.domain for f in FORMULAS]:
            fixed = {key: domain.fixed.get(key, value) for key, value in _CHOICES.items()}
            is_wanted = (domain.shape, fixed) == (shape.name, choices)
            # A shaft's fit must be named.
            is_plain = not (domain.bending or "diameter" in domain.fixed or domain.has_front)
            if is_wanted and quantity in (None, domain.quantity) and is_plain:
                return domain
    return _custom_domain(shape, keys, vary or {"crack": _default_cracks(shape, keys)}, quantity)


def _default_cracks(shape: Shape, keys: Mapping[str, Any]) -> tuple[float, float]:
    if "crack" in shape.parameters and "crack" not in keys:  # It cannot be drawn without one.
        size = next((key for key in ("width", "diameter") if key in keys), None)
        if size is None:
            raise InputError(f"{shape.name} needs width, or a range of cracks: vary crack=LOW:HIGH")
        keys = {**keys, "crack": parse_value(size, keys[size]) / 5}
    case = with_peak_located(make_case(shape, **keys))
    longest = 0.8 * case.ligament if math.isfinite(case.ligament) else 20 * case.depth
    if not longest:
        raise InputError(f"this {shape.name} has no size for a crack to vary against: give width")
    longest = rounded(longest, 2, math.floor)
    if case.root_radius or (case.root_radius is None and shape.specimen_keys):
        return 0, longest
    return longest / (4 if "crack" in shape.parameters else 1000), longest


def _custom_domain(shape: Shape, keys: dict[str, Any], vary: Vary, quantity: str | None) -> Domain:
    if len(vary) > MAX_AXES:
        raise InputError(f"{len(vary)} keys are varied: must be 1 to {MAX_AXES}")
    axes = sorted((axis_for(shape, key, span) for key, span in vary.items()), key=_is_crack)
    names = [axis.name for axis in axes]
    varied = replaced_in(shape, list(map(canonical, names)))
    for key in varied & keys.keys():
        message = f"{key} is not used: the range of {' and '.join(names)} takes its place"
        warnings.warn(message, ResultWarning, stacklevel=2)
    keys = {key: value for key, value in keys.items() if key not in varied}
    built_in = SHAPES.get(shape.name) is shape
    domain = Domain(shape.name, "Y", tuple(axes), keys, {n: n for n in names}, built_in=built_in)
    domain = replace(domain, own_shape=None if built_in else shape)
    ends = [(axis.high,) if _is_crack(axis) else (axis.low, axis.high) for axis in axes]
    corners = [domain.case_at(dict(zip(names, p, strict=True))) for p in itertools.product(*ends)]
    corners[0].problem.require_one_load("a formula")
    if _is_crack(axes[-1]):
        axes[-1] = _crack_axis(axes[-1], corners)
    first = corners[0]
    if quantity is None:
        is_cracked = "crack" in first.keys or first.root_radius is None
        of_crack = "Y_III" if first.load == "torsion" else "Y"
        quantity = of_crack if is_cracked else "Kt" if first.root_radius else _sharp_quantity(first)
    fixed = {key: value for key, value in first.keys.items() if key not in names}
    return replace(domain, quantity=quantity, axes=tuple(axes), fixed=fixed)


def _sharp_quantity(case: Case) -> str:
    from geofactor.fem import solve

    return "F" if "F" in solve(case).values else "Y"


def _is_crack(axis: Axis) -> bool:
    return axis.name == "crack"


def _crack_axis(axis: Axis, corners: list[Case]) -> Axis:
    """Crowd the points towards the root and the far edge, where Y changes fastest."""
    if axis.low < 0:
        raise InputError(f"vary crack = {axis.low:g} to {axis.high:g}: must start at 0 or more")
    ligament = min(with_peak_located(case).ligament for case in corners)
    above = rounded(ligament, 4, math.ceil) if axis.high < ligament < 10 * axis.high else None
    if axis.low > 0:
        return replace(axis, above=above)
    if any(case.root_radius == 0 for case in corners):
        raise InputError("vary crack: must start above 0, since Y is infinite at a sharp notch")
    scale = rounded(min(axis.high, *(c.root_radius or math.inf for c in corners)), 1, math.floor)
    return replace(axis, solved=(scale / 1000, axis.high), below=-scale / 2, above=above)


def form_from_text(domain: Domain, text: str, start: Sequence[float] | None = None) -> Form:
    """An expression for the domain's quantity. With `start`, even empty, c1, c2, ... are free."""
    known = domain.known_steps()
    if isinstance(text, str):
        text = re.sub(rf"^\s*{domain.quantity}\s*=", "", text)
    names = [*domain.names, *dict(known)]
    free = []
    if start is not None:
        used = parse_expression(text, None).names
        free = [name for name in used if re.fullmatch(r"c\d{1,3}", name) and name not in names]
        free.sort(key=lambda name: int(name[1:]))
    expression = parse_expression(text, [*names, *free])
    _require_angle(domain, expression.names)
    if start is not None and not 1 <= len(free) <= MAX_COEFFICIENTS:
        raise InputError(
            f"form has {len(free)} coefficients c1, c2...: 1 to {MAX_COEFFICIENTS} fit"
        )
    if start and len(start) != len(free):
        raise InputError(f"start has {len(start)} values: must have one each for {', '.join(free)}")
    guesses = [parse_value("start", value) for value in start or [1] * len(free)]
    steps = needed_steps((*known, (domain.quantity, expression.text)))
    return Form(steps, dict(zip(free, guesses, strict=True)))


def model_from_function(domain: Domain, function: Callable[..., Any]) -> Callable[..., Any]:
    """Feed a function the keys and variables that its parameters name, one point at a time."""
    known = Form(domain.known_steps())
    allowed = [*domain.names, *dict(known.steps)]
    names = []
    for name, parameter in inspect.signature(function).parameters.items():
        if name in allowed:
            names.append(name)
        elif parameter.default is parameter.empty:
            raise unknown_name("parameter of the function", name, allowed)
    _require_angle(domain, names)

    def at_point(*values: float) -> float:
        try:
            return float(function(**dict(zip(names, values, strict=True))))
        except (ArithmeticError, ValueError):
            return math.nan

    def model(**variables: Any) -> Any:
        values = known.values(variables)
        return np.vectorize(at_point, otypes=[float])(*(values[name] for name in names))

    return model


def _require_angle(domain: Domain, used: Sequence[str]) -> None:
    if domain.has_front and "phi" in domain.names and "phi" not in used:
        raise InputError(
            "Y changes along the front, and this formula does not: use phi in it, in degrees, or "
            "name the shape and give phi, such as 90 for the end of crack"
        )
