"""Y along a part-through crack's front at any size and shape: by table, formula or solves."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geofactor.analytic.arrays import Array
from geofactor.analytic.fields.irwin import ellipse_factor
from geofactor.analytic.growth.quadrature import first_where
from geofactor.errors import InputError
from geofactor.fem.front_surrogate import (
    FrontSurrogate,
    Way,
    crack_limits,
    front_angles,
    way_rtol,
)
from geofactor.meshes import Case, make_case
from geofactor.meshes.solids.front import Front

from .closed_forms import CLOSED_FORMS
from .factors import USUAL_FACTOR, Factor, is_front_formula, is_usual

#: Times a front's size: a plate whose far face changes its Y by under 1e-4.
_THICK = 100.0


def _everywhere(crack: Array, half_length: Array) -> NDArray[np.bool_]:
    return np.ones(np.shape(crack), bool)


@dataclass(frozen=True)
class FrontSource:
    front: Front
    name: str
    #: Y of cracks, their half_lengths and a row of angles, which run along a new last axis.
    Y: Callable[[Any, Any, Array], Array]
    stated_error: float | None = None
    covers: Callable[[Array, Array], NDArray[np.bool_]] = _everywhere
    caveats: tuple[str, ...] = ()
    #: What takes over where this one's range ends, if this one was not asked for by name.
    beyond: FrontSource | None = None

    @property
    def error(self) -> float | None:
        """As a share of the front's greatest |Y|; None if unknown."""
        return self.Y.error if isinstance(self.Y, FrontSurrogate) else self.stated_error

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.caveats + (self.Y.warnings if isinstance(self.Y, FrontSurrogate) else ())

    def follow(self, way: Callable[[], Way]) -> None:
        """Make Y good along a way. Only solves need that."""
        if isinstance(self.Y, FrontSurrogate):
            self.Y.follow(way)

    @property
    def aspect(self) -> float:
        return self.front.crack / self.front.half_length

    @property
    def crack_range(self) -> tuple[float, float]:
        """At the case's own proportions."""

        def last_covered(end: float) -> float:
            cracks = np.geomspace(self.front.crack, end, 100)
            return first_where(lambda a: ~self.covers(a, a / self.aspect), cracks) or end

        shortest, longest = crack_limits(self.front)
        return last_covered(shortest), last_covered(longest)

    @property
    def is_cut_short(self) -> bool:
        """Whether that range ends before the solver's."""
        return self.crack_range[1] < 0.999 * crack_limits(self.front)[1]


def front_source(case: Case, factor: Factor, rtol: float | None) -> FrontSource:
    """By default the shipped table, if it holds this case within rtol; or else solves."""
    from geofactor.fits.catalogue.front_factors import table_for
    from geofactor.fits.formulas.formula import Formula

    front = case.problem.front
    assert front is not None
    solved = FrontSource(front, "fe", FrontSurrogate(case, way_rtol(rtol)))
    if is_usual(factor) and (table := table_for(case)):
        try:
            found = _of_formula(case, table)
        except InputError:  # The case is outside its range.
            return solved
        is_enough = found.error is not None and found.error <= way_rtol(rtol)
        return replace(found, beyond=solved) if is_enough else solved
    if factor == USUAL_FACTOR:
        return solved
    if factor in CLOSED_FORMS:
        raise InputError(
            f"factor = {factor} is for a through crack; for a part-through one use fe, or a "
            "formula for its front"
        )
    if is_front_formula(factor):
        return _of_formula(case, factor.formula)  # type: ignore[union-attr]
    if callable(factor) and not isinstance(factor, Formula):
        return _of_function(front, factor)
    return _of_formula(case, factor)


def _of_formula(case: Case, name: Any) -> FrontSource:
    from geofactor.fits.catalogue.factors import factor_for

    front = case.problem.front
    with warnings.catch_warnings(record=True, action="always") as said:
        factor: Any = factor_for(case.replace(phi=None), name)
    if front is None or not is_front_formula(factor):
        raise InputError(f"factor = {name} is for a through crack, and not a part-through one")
    if outside := factor.outside(front.crack, front.half_length):
        raise InputError(f"{outside}; use factor fe")
    formula, domain = factor.formula, factor.formula.domain

    def Y(crack: Any, half_length: Any, phi: Array) -> Array:
        # Unchecked, since the step that crosses the range's edge must be tried to find that edge.
        return formula.values(factor.variables_at(_column(crack), _column(half_length), phi))

    def covers(crack: Array, half_length: Array) -> NDArray[np.bool_]:
        variables = factor.variables_at(crack, half_length, 45.0)
        return domain.covers(variables) & _everywhere(crack, half_length)

    error = None if factor.error is None else formula.error
    caveats = tuple(str(each.message) for each in said)
    return FrontSource(front, formula.name, Y, error, covers, caveats)


def _of_function(front: Front, function: Callable[..., Any]) -> FrontSource:
    try:
        inspect.signature(function).bind(crack=1.0, half_length=1.0, phi=90.0)
    except (TypeError, ValueError):
        raise InputError(
            "for a part-through crack, factor must be a function of crack, half_length and phi"
        ) from None

    def Y(crack: Any, half_length: Any, phi: Array) -> Array:
        a, c, angle = np.broadcast_arrays(_column(crack), _column(half_length), phi)
        try:
            values = function(crack=a.ravel(), half_length=c.ravel(), phi=angle.ravel())
            values = np.broadcast_to(np.asarray(values, dtype=float), a.size).reshape(a.shape)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"factor must take arrays, and give one Y for each: {error}"
            ) from error
        if np.any(is_bad := ~np.isfinite(values)):
            raise InputError(f"the factor is not a number at a crack of {a[is_bad][0]:.4g} mm")
        return values

    return FrontSource(front, "function", Y, getattr(function, "error", None))


def _column(values: Any) -> Array:
    return np.asarray(values, dtype=float)[..., None]


def small_crack_factors(case: Case, aspects: Array, phi: Array) -> tuple[Array, float]:
    """The greatest Y among these angles as a front of each aspect vanishes in a uniform stress;
    and its relative error.

    It stands where 1.1215 does for a through crack, so that a tiny crack of any shape starts to
    grow at the plain fatigue limit.
    """
    front = case.problem.front
    assert front is not None
    if front.kind == "embedded":
        return ellipse_factor(_column(aspects), phi).max(axis=-1), 0.0
    # Fronts of unit size, in a plate far thicker.
    way = np.sqrt(aspects), 1 / np.sqrt(aspects)
    sizes = {"crack": way[0][0], "half_length": way[1][0], "thickness": _THICK}
    plain = make_case(f"{front.kind}-crack", poisson=case.problem.poisson, **sizes)
    source = front_source(plain, USUAL_FACTOR, None)
    source.follow(lambda: way)
    factors, greatest = (source.Y(*way, each).max(axis=-1) for each in (phi, front_angles(front)))
    return factors, (source.error or 0.0) * float(np.max(greatest / factors))
