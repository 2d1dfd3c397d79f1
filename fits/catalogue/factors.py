"""A formula as a function Y(a) for one notch, which is what the fatigue models take."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geofactor.analytic.arrays import Values, within
from geofactor.errors import InputError, RangeWarning
from geofactor.fits.formulas.formula import Fit, Formula
from geofactor.meshes import SHAPES, Case

from .front_factors import FrontFactor, front_factor
from .lookup import get_formula
from .matching import completed, match, require_same_kind


@dataclass(frozen=True)
class Factor:
    """Y(a), a in mm. `error` bounds the relative error over `crack_range`; None if unknown."""

    formula: Formula
    keys: Mapping[str, Any]
    crack_range: tuple[float, float]
    error: float | None

    def __call__(self, crack: ArrayLike) -> Values:
        crack = np.minimum(within("crack", crack, 0), 1e300)
        variables = self.formula.domain.variables_of({**self.keys, "crack": crack})
        # s = 1 stands for an endless crack, where some formulas divide by 1 - s.
        if np.isinf(self.crack_range[1]) and (axis := self.formula.domain.crack_axis):
            variables[axis.name] = np.minimum(variables[axis.name], np.nextafter(axis.high, 0))
        return self.formula(**variables)


def factor_for(case: Case, formula: str | Path | Formula) -> Factor | FrontFactor:
    """Y(a) of one case, from a formula. The case's own crack is ignored.

    A part-through crack keeps its proportions, and Y is that at its `phi`, or else the greatest.

    Args:
        case: Made by `make_case`.
        formula: A catalogue name, a `Formula` or `Fit`, or the path of a saved fit.

    Returns:
        A function of the crack length in mm, with its `crack_range` and relative `error`.

    Raises:
        InputError: The formula is for another shape, load or size, or does not give Y.

    Example:
        >>> Y = gf.factor_for(gf.make_case("hole", radius=1), "hole-one-crack-refit")
        >>> round(Y(1.0), 2)
        1.31
    """
    formula = get_formula(formula)
    domain = formula.domain
    is_built_in = SHAPES.get(case.shape.name) is case.shape
    if (case.shape.name, is_built_in) != (domain.shape, domain.built_in):
        kinds = ["the built-in" if own else "a user's" for own in (domain.built_in, is_built_in)]
        raise InputError(
            f"{formula.name} is for {kinds[0]} {domain.shape}, not {kinds[1]} {case.shape.name}"
        )
    factor = factor_of_keys(formula, case.keys)
    if isinstance(factor, Factor) and not domain.built_in and case.shape is not domain.own_shape:
        _check_drawing(case, factor)
    return factor


def factor_of_keys(formula: Formula, keys: Mapping[str, Any]) -> Factor | FrontFactor:
    """The same, for the checked keys of a case of the formula's own shape."""
    domain, axis = formula.domain, formula.domain.crack_axis
    require_same_kind(formula, keys)
    if domain.has_front:
        return front_factor(formula, keys)
    if domain.quantity != "Y" or axis is None:
        raise InputError(f"{formula.name} gives {domain}, and not Y against the crack's length")
    keys = {**keys, "crack": 1.0}
    variables, error = match(formula, keys)
    del variables[axis.name]
    keys = completed(domain, keys)
    scale = keys[domain.unit] if domain.unit else 1.0
    low, high = (
        scale * float(domain.keys_at({**variables, axis.name: end})["crack"])
        for end in (axis.low, axis.high)
    )
    outside = formula.outside(variables)
    if outside and isinstance(formula, Fit):
        raise InputError(outside)
    if outside:
        warnings.warn(f"{outside}; its error there is unknown", RangeWarning, stacklevel=3)
    return Factor(formula, keys, (low, high), None if outside else error)


def _check_drawing(case: Case, factor: Factor) -> None:
    """A user's file may have changed under the same name: solve it where the fit knows best."""
    from geofactor.fem import solve

    axis = factor.formula.domain.crack_axis
    assert axis is not None
    for crack in axis.from_unit([-1, 0.5]):
        result = solve(case.replace(crack=crack))
        miss = abs(factor(crack) / result.values["Y"] - 1)
        if miss > 1.2 * (factor.error or 0) + result.error["Y"]:
            raise InputError(
                f"{factor.formula.name} is {miss:.2%} off at crack = {crack:.4g}: "
                f"{case.shape.name} has changed since it was fitted; run regenerate again"
            )
