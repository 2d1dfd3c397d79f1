"""The saved form of a fit: versioned JSON with its range, error and provenance."""

import json
import keyword
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.errors import InputError
from geofactor.expressions import CONSTANTS, FUNCTIONS, parse_expression
from geofactor.files import note_input, write_text
from geofactor.meshes import SHAPES

from .chebyshev import Chebyshev
from .domain import MAX_AXES, MAX_FRONT_AXES, QUANTITIES, Axis, Domain
from .forms import Form, Steps
from .formula import Fit
from .series import SUM, Series, coordinate_names

#: Version 2 adds `blunt_shape` and Y_III, and 3 adds fronts. A fit gets the lowest that holds it.
FORMAT, VERSION = "geofactor-fit", 3
MAX_BYTES = 2_000_000
MAX_STEPS = 50


def save_fit(fit: Fit, path: str | Path) -> None:
    """Write a fit as JSON, atomically. The same fit always gives the same bytes.

    Args:
        fit: From `regenerate`, `load_fit` or `get_formula`.
        path: The file to write.

    Returns:
        None.

    Raises:
        InputError: The path cannot be written.
        ComputationError: Writing failed, as on a full disk.

    Example:
        >>> gf.save_fit(gf.get_formula("edge-crack-refit"), "fit.json")
        >>> Path("fit.json").exists()
        True
    """
    domain, model = fit.domain, fit.model
    if isinstance(model, Chebyshev):
        stored = {"kind": "chebyshev", "coefficients": model.coefficients.tolist()}
    elif isinstance(model, Series):
        table = model.coefficients.tolist()
        stored = {"kind": "series", "steps": model.steps, "coefficients": table}
    else:
        assert isinstance(model, Form)
        stored = {"kind": "form", "steps": model.steps, "coefficients": model.coefficients}
    content = {
        "format": FORMAT,
        "version": _version(domain),
        "name": fit.name,
        "shape": domain.shape,
        **({"blunt_shape": domain.blunt_shape} if domain.blunt_shape else {}),
        "built_in": domain.built_in,
        "quantity": domain.quantity,
        "error": fit.error,
        "claim": fit.claim,
        "range": [asdict(axis) for axis in domain.axes],
        "fixed": domain.fixed,
        "varied": domain.varied,
        "unit": domain.unit,
        "helpers": domain.helpers,
        "model": stored,
        "measured": fit.measured,
        "source": fit.source,
        "provenance": fit.provenance,
    }
    text = json.dumps(content, indent=1, allow_nan=False)
    if isinstance(model, Series):  # Thousands of numbers: a line for each row of them.
        text = re.sub(r"\[\n[-+\d.e,\s]+\]", lambda row: "".join(row[0].split()), text)
    write_text(path, text + "\n")


def _version(domain: Domain) -> int:
    if domain.has_front:
        return 3
    return 2 if domain.blunt_shape or domain.quantity == "Y_III" else 1


def load_fit(path: str | Path) -> Fit:
    """Read a saved fit. Its expressions are parsed as arithmetic, and never run as code.

    Args:
        path: A file written by `save_fit` or by `geofactor regenerate`.

    Returns:
        The `Fit`.

    Raises:
        InputError: The file is missing, damaged, or of a newer version.

    Example:
        >>> gf.save_fit(gf.get_formula("edge-crack-refit"), "fit.json")
        >>> round(gf.load_fit("fit.json")(x=0.5), 2)
        2.82
    """
    try:
        if Path(path).exists() and not Path(path).is_file():
            raise InputError(f"cannot read {path}: it is not a regular file")
        note_input(path)
        with Path(path).open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path} is larger than the limit for a fit, {MAX_BYTES} bytes")
    try:
        content = json.loads(raw)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}") from error
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{path} is not a fit: `geofactor regenerate` writes one, as fit.json")
    if content.get("version") not in range(1, VERSION + 1):
        raise InputError(
            f"{path} has version {content.get('version')!r} of the fit format, and this geofactor "
            f"reads up to version {VERSION}: for a newer one, upgrade geofactor"
        )
    try:
        return _fit(content)
    except KeyError as error:
        raise InputError(f"{path} is damaged: it lacks {error}") from error
    except (TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"{path} is damaged: {error}") from error


def check_name(name: Any) -> str:
    """Names end up in exported code, so each must be a plain identifier there."""
    is_plain = isinstance(name, str) and name.isascii() and name.isidentifier()
    if not is_plain or keyword.iskeyword(name) or name in (*FUNCTIONS, *CONSTANTS, "np"):
        raise InputError(f"{name!r} cannot be the name of a variable")
    return str(name)


def _fit(content: Mapping[str, Any]) -> Fit:
    domain, stored = _domain(content), content["model"]
    model: Form | Chebyshev | Series
    if stored["kind"] == "chebyshev":
        model = Chebyshev(domain.axes, _table(stored, domain))
    elif stored["kind"] == "series":
        model = Series(_series_steps(stored["steps"], domain), _table(stored, domain))
    else:
        _require(stored["kind"] == "form", f"unknown kind of model {stored['kind']!r}")
        numbers = {check_name(name): _number(c) for name, c in stored["coefficients"].items()}
        _require(stored["steps"] and not set(numbers) & set(domain.names), "its form is unsound")
        model = Form(_steps(stored["steps"], [*domain.names, *numbers]), numbers)
    error, claim = _number(content["error"]), _number(content["claim"])
    _require(error >= 0 and claim >= 0, "its error is negative")
    return Fit(
        _label(content["name"]),
        domain,
        model,
        _label(content["source"]),
        claim,
        error,
        measured=dict(content["measured"]),
        provenance=dict(content["provenance"]),
    )


def _table(stored: Mapping[str, Any], domain: Domain) -> Array:
    coefficients = np.array(stored["coefficients"], dtype=float)
    is_whole = coefficients.ndim == len(domain.axes) and coefficients.size
    _require(is_whole and np.isfinite(coefficients).all(), "its table does not fit its range")
    return coefficients


def _series_steps(stored: Any, domain: Domain) -> Steps:
    before = _steps(stored[:-1], list(domain.names))
    known = [*domain.names, *dict(before)]
    is_whole = len(domain.axes) > 1 and set(coordinate_names(len(domain.axes))) <= set(known)
    _require(is_whole and SUM not in known, "its series lacks a coordinate")
    return (*before, *_steps(stored[-1:], [*known, SUM]))


def _domain(content: Mapping[str, Any]) -> Domain:
    axes = tuple(map(_axis, content["range"]))
    names = [axis.name for axis in axes]
    _require(content["quantity"] in QUANTITIES, f"unknown quantity {content['quantity']!r}")
    shape, built_in = _label(content["shape"]), bool(content["built_in"])
    _require(shape in SHAPES or not built_in, f"unknown shape {shape!r}")
    fixed = {
        _label(key): _label(value) if isinstance(value, str) else _number(value)
        for key, value in content["fixed"].items()
    }
    varied = {check_name(k): parse_expression(v, names).text for k, v in content["varied"].items()}
    for axis in axes:
        for key in parse_expression(axis.definition or axis.name, [*fixed, *varied]).names:
            check_name(key)
    unit = content["unit"]
    _require(unit == "" or fixed.get(unit) == 1, f"its unit of length, {unit!r}, is not fixed at 1")
    helpers = _steps(content["helpers"], names)
    blunt = _label(content.get("blunt_shape", ""))
    _require(not blunt or (built_in and blunt in SHAPES), f"unknown shape {blunt!r}")
    domain = Domain(shape, content["quantity"], axes, fixed, varied, unit, helpers)
    domain = replace(domain, built_in=built_in, blunt_shape=blunt)
    most = MAX_FRONT_AXES if domain.has_front else MAX_AXES
    _require(0 < len(set(names)) == len(axes) <= most, f"it needs 1 to {most} variables")
    has_angle = "phi" in fixed or names[-1] == "phi"
    _require(has_angle or not domain.has_front, "a front needs phi, fixed or as its last variable")
    if domain.has_front and "phi" not in fixed:
        _require(axes[-1].low >= 0 and axes[-1].high <= 180, "phi is out of its range")
    return domain


def _axis(stored: Mapping[str, Any]) -> Axis:
    def optional(key: str, read: Callable[[Any], Any]) -> Any:
        return None if stored.get(key) is None else read(stored[key])

    axis = Axis(
        check_name(stored["name"]),
        _number(stored["low"]),
        _number(stored["high"]),
        _label(stored.get("definition") or ""),
        optional("solved", lambda ends: (_number(ends[0]), _number(ends[1]))),
        optional("below", _number),
        optional("above", _number),
        optional("points", int),
    )
    below = -math.inf if axis.below is None else axis.below
    above = math.inf if axis.above is None else axis.above
    first, last = axis.ends
    is_ordered = below < axis.low <= first < last <= axis.high < above
    _require(is_ordered, f"the range of {axis.name} is out of order")
    _require(3 <= (axis.points or 3) <= 200, f"{axis.name} must have 3 to 200 points")
    return axis


def _steps(stored: Any, names: list[str]) -> Steps:
    _require(len(stored) <= MAX_STEPS, f"it has more than {MAX_STEPS} steps")
    steps: dict[str, str] = {}
    for name, text in stored:
        _require(name not in (*names, *steps), f"{name!r} is defined twice")
        steps[check_name(name)] = parse_expression(text, [*names, *steps]).text
    return tuple(steps.items())


def _number(value: Any) -> float:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    _require(is_number and math.isfinite(value), f"{value!r:.40} is not a finite number")
    return float(value)


def _label(value: Any) -> str:
    _require(isinstance(value, str) and value.isprintable(), f"{value!r:.40} is not a line of text")
    return str(value)


def _require(condition: Any, message: str) -> None:
    if not condition:
        raise InputError(message)
