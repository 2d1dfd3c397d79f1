"""A formula for a part-through crack, as a function of the front's size and angle."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geofactor.analytic.arrays import Array, Values, plain, within
from geofactor.errors import InputError, RangeWarning
from geofactor.fits.formulas.formula import Fit, Formula
from geofactor.meshes import Case

from .front_families import missed_angles
from .lookup import get_formula
from .matching import completed, match
from .recipes import RECIPES

_NO_LENGTH = 1e-100  # stands for a crack of 0, whose proportions would be lost


@dataclass(frozen=True)
class FrontFactor:
    """Y(a) of a front of fixed proportions, a in mm: at the case's phi, or else the greatest.

    `error` bounds its relative error over `crack_range`; None if unknown.
    """

    formula: Formula
    keys: Mapping[str, Any]
    crack_range: tuple[float, float]
    error: float | None

    def __call__(self, crack: ArrayLike) -> Values:
        return plain(np.max(self.formula(**self._grown_to(crack)), axis=-1))

    @property
    def angles(self) -> Array:
        return self.formula.domain.angles()

    def describe(self) -> str:
        phi = self.keys.get("phi")
        where = "where it is greatest" if phi is None else f"at phi = {phi:g}"
        return f"a/half_length = {self.keys['crack'] / self.keys['half_length']:.6g}, Y {where}"

    def at(self, crack: ArrayLike, half_length: ArrayLike, phi: ArrayLike) -> Values:
        """Y of any front in the same plate."""
        return self.formula(**self.variables_at(crack, half_length, phi))

    def outside(self, crack: ArrayLike, half_length: ArrayLike) -> str:
        """A sentence on the first variable that leaves its range; empty if none does."""
        return self.formula.outside(self.variables_at(crack, half_length, self.angles[0]))

    def variables_at(self, crack: Any, half_length: Any, phi: Any) -> dict[str, Any]:
        sizes = {"crack": crack, "half_length": half_length, "phi": phi}
        return self.formula.domain.variables_of({**self.keys, **sizes})

    def _grown_to(self, crack: ArrayLike) -> dict[str, Any]:
        """With the angles along a last dimension."""
        crack = np.maximum(within("crack", crack, 0), _NO_LENGTH)[..., None]
        half_length = crack * (self.keys["half_length"] / self.keys["crack"])
        return self.variables_at(crack, half_length, self.keys.get("phi", self.angles))


def table_for(case: Case) -> Formula | None:
    """The shipped table of a case's shape and load, whether or not its range holds the case."""
    for name, recipe in RECIPES.items():
        domain = recipe.domain
        if domain.has_front and (domain.shape, domain.load) == (case.shape.name, case.load):
            return get_formula(name)
    return None


def front_factor(formula: Formula, keys: Mapping[str, Any]) -> FrontFactor:
    """From the checked keys of a case. Its crack and half_length set only the proportions."""
    domain = formula.domain
    if not {"crack", "half_length", "phi"} <= set(domain.varied):
        raise InputError(
            f"{formula.name} cannot follow a growing front: fit one in which crack, half_length "
            "and phi all vary"
        )
    if "phi" not in keys and (missed := missed_angles(formula)):
        raise InputError(f"{missed}: fit one to the whole front")
    matched, error = match(formula, keys)
    keys = completed(domain, keys) | ({"phi": matched["phi"]} if "phi" in keys else {})
    factor = FrontFactor(formula, keys, (0.0, np.inf), error)
    low, high = _crack_range(factor)
    if low > high:
        raise InputError(
            f"no front of these proportions is in the range of {formula.name}: "
            f"{domain.range_text()}"
        )
    variables = factor._grown_to(np.linspace(low, high, 101))
    outside = formula.outside(variables)
    if outside and isinstance(formula, Fit):
        raise InputError(outside)
    if outside:
        warnings.warn(f"{outside}; its error there is unknown", RangeWarning, stacklevel=4)
    error = None if outside or error is None else _greatest_error(formula, variables)
    return replace(factor, crack_range=(low, high), error=error)


def _crack_range(factor: FrontFactor) -> tuple[float, float]:
    """At fixed proportions, each variable is a straight line in the crack's length."""
    size = factor.keys["crack"]
    first, second = factor._grown_to(size), factor._grown_to(2 * size)
    low, high = 0.0, np.inf
    for axis in factor.formula.domain.size_axes:
        value, doubled = (np.asarray(at[axis.name]).item() for at in (first, second))
        if doubled > value * (1 + 1e-9):
            ends = size * (1 + (np.array([axis.low, axis.high]) - value) / (doubled - value))
            low, high = max(low, ends[0] if axis.low else 0.0), min(high, ends[1])
    return float(low), float(high)


def _greatest_error(formula: Formula, variables: Mapping[str, Any]) -> float | None:
    values = formula.values(variables)
    peaks = values.argmax(axis=-1)[..., None]
    error = float(np.take_along_axis(formula.error_at(variables), peaks, axis=-1).max())
    return error if error < 1 else None
