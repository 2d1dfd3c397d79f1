"""Check a formula against finite elements.

A survey gives a smooth interpolant of the true values. Against it the formula is searched densely,
and the highest and the lowest error are then confirmed by solving those very cases.
"""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.display import Printable, Section
from geofactor.errors import InputError
from geofactor.fits.formulas.chebyshev import Chebyshev
from geofactor.fits.formulas.domain import Axis, Domain
from geofactor.fits.formulas.formula import Formula

from .notch_effect import NotchEffect, notch_effect
from .search import dense_grid, extreme_points, largest_box
from .survey import Samples, Solver, Survey, run_survey, solve_at

#: What a formula is held to if its source states no accuracy.
DEFAULT_TOLERANCE = 0.01
#: The share of a claim that a survey's last terms may take. A table has no other error.
SURVEY_SHARE, TABLE_SHARE = 1 / 5, 1 / 3
_SEED = 1  # Fits are made with another, so an audit's random points are new to them.


@dataclass(frozen=True)
class Deviation:
    """A formula beside the finite elements at one point. Errors are relative."""

    error: float  # value / reference - 1
    at: Mapping[str, Any]
    value: float
    reference: float
    reference_error: float


@dataclass(frozen=True, repr=False)
class Audit(Printable):
    """The verdict on the claim is "holds", "fails", or "undecided" within our own error."""

    formula: Formula
    tolerance: float
    verdict: str
    highest: Deviation
    lowest: Deviation
    rms: float  # evenly over the stretched axes
    unseen_worst: float  # on the survey's random points
    unseen_rms: float
    own_error: float
    share: float  # of the domain, in which the claim holds
    region: Mapping[str, tuple[float, float]] | None  # the largest box in which it holds
    effect: NotchEffect | None = field(repr=False)
    survey: Survey = field(repr=False)
    errors: Array = field(repr=False)  # on an even grid of unit coordinates; NaN past a limit

    @property
    def worst(self) -> Deviation:
        return max(self.highest, self.lowest, key=lambda deviation: abs(deviation.error))

    @property
    def bound(self) -> float:
        """On the formula's relative error, allowing for our own."""
        return max(abs(self.worst.error), float(np.nanmax(np.abs(self.errors)))) + self.own_error

    @property
    def side(self) -> str:
        """Where it errs beyond our own error: "unsafe" (too low), "safe", "both" or "neither"."""
        return side_of(self.lowest.error + self.own_error, self.highest.error - self.own_error)

    @property
    def pieces(self) -> list[dict[str, Any]]:
        """The least and the greatest error in each piece of a piecewise formula."""
        found = []
        for piece in self.formula.domain.pieces() if self.formula.domain.breaks else ():
            # A hair inside, since a break belongs to only one of its pieces.
            grid = dense_grid(len(piece.axes)) * (1 - 1e-9)
            errors = _errors(self.formula, self.survey, piece, grid)
            low, high = float(np.nanmin(errors)), float(np.nanmax(errors))
            side = side_of(low + self.own_error, high - self.own_error)
            box = {axis.name: list(axis.ends) for axis in piece.axes}
            found.append({"range": box, "lowest": low, "highest": high, "side": side})
        return found

    def to_dict(self) -> dict[str, Any]:
        domain, effect = self.formula.domain, self.effect
        return {
            **subject_of(self.formula),
            "limits": {limit.name: list(limit.ends) for limit in domain.limits},
            "claim": self.formula.claim,
            "tolerance": self.tolerance,
            "verdict": self.verdict,
            "side": self.side,
            "pieces": self.pieces,
            "worst": asdict(self.worst),
            "highest": asdict(self.highest),
            "lowest": asdict(self.lowest),
            "rms": self.rms,
            "unseen": {"worst": self.unseen_worst, "rms": self.unseen_rms},
            "own_error": self.own_error,
            "bound": self.bound,
            "share": self.share,
            "region": self.region and {name: list(ends) for name, ends in self.region.items()},
            "Kf": effect and {"highest": effect.extreme(1), "lowest": effect.extreme(-1)},
            "cases": self.survey.cases,
        }

    def _sections(self) -> list[Section]:
        from .wording import details  # which is written in this module's terms

        return [details(self)]


def subject_of(formula: Formula) -> dict[str, Any]:
    """What was audited, as the first keys of an audit's plain data."""
    domain = formula.domain
    return {
        "name": formula.name,
        "case": domain.describe(),
        "shape": domain.shape,
        "quantity": domain.quantity,
        "range": {axis.name: list(axis.ends) for axis in domain.axes},
    }


def tolerance_of(claim: float | None) -> float:
    if claim is not None and not 0 <= claim < 1:
        raise InputError(f"claim = {claim:g}: must be a fraction from 0 to below 1, such as 0.005")
    return DEFAULT_TOLERANCE if claim is None else claim


def rtol_for(claim: float | None) -> float:
    """A solver tolerance well inside the claim."""
    return min(max(float(f"{tolerance_of(claim) / 10:.1g}"), 1e-5), 1e-4)


def judge(certain: float, possible: float, tolerance: float) -> str:
    """From the error that is certainly reached, and the one that is certainly not passed."""
    if certain > tolerance:
        return "fails"
    # No computation can prove a formula exact: it can only find no difference.
    return "holds" if possible <= tolerance or tolerance == 0 else "undecided"


def side_of(lowest: float, highest: float) -> str:
    """From the errors that are certainly reached. A factor that is too low is unsafe."""
    if lowest < 0:
        return "both" if highest > 0 else "unsafe"
    return "safe" if highest > 0 else "neither"


def run_audit(formula: Formula, solver: Solver) -> Audit:
    """Survey the formula's domain, finely enough for its claim, and compare."""
    domain = formula.domain.surveyed or formula.domain
    values_within(formula, formula.domain.from_unit(dense_grid(len(domain.axes))))  # Fail early.
    share = TABLE_SHARE if isinstance(formula.model, Chebyshev) else SURVEY_SHARE
    target = min(share * tolerance_of(formula.claim), 5e-4)
    audit = compare(formula, run_survey(domain, solver, max(target, 3e-5), _SEED))
    # With one variable, a closer look is cheap enough to take unasked.
    if audit.verdict == "undecided" and len(domain.axes) == 1 and solver.rtol > 1e-5:
        audit = compare(formula, run_survey(domain, replace(solver, rtol=1e-5), 1e-5, _SEED))
    return audit


def reference_of(survey: Survey) -> Formula:
    return Formula("finite elements", survey.domain, survey.interpolant, "", error=survey.error)


def compare(formula: Formula, survey: Survey) -> Audit:
    """Audit a formula against a survey that covers its domain."""
    domain, tolerance = formula.domain, tolerance_of(formula.claim)

    def error_at(units: Array) -> Array:
        return _errors(formula, survey, domain, units)

    grid = dense_grid(len(domain.axes))
    errors = error_at(grid)
    extremes = extreme_points(error_at, grid, errors)
    confirmed = solve_at(domain, extremes, replace(survey.solver, jobs=1, progress=False))
    unseen = _deviations(formula, survey.checks.inside(domain))
    deviations = [
        *_deviations(formula, confirmed),
        *_deviations(formula, survey.grid.inside(domain)),
        *unseen,
    ]
    highest, lowest = (
        pick(deviations, key=lambda deviation: deviation.error) for pick in (max, min)
    )
    certain = max(abs(deviation.error) - deviation.reference_error for deviation in deviations)
    inside = errors[~np.isnan(errors)]
    possible = max(highest.error, -lowest.error, np.abs(inside).max()) + survey.error
    is_within = np.abs(errors) <= (tolerance - survey.error if tolerance else survey.error)
    unseen_errors = np.array([deviation.error for deviation in unseen])
    return Audit(
        formula,
        tolerance,
        judge(certain, possible, tolerance),
        highest,
        lowest,
        # A table that was made from this survey has no error against it but at the unseen points.
        rms(inside if np.abs(inside).max() > 1e-7 else unseen_errors),
        float(np.abs(unseen_errors).max()),
        rms(unseen_errors),
        survey.error,
        float(is_within.sum() / inside.size),
        _region(domain.axes, is_within),
        notch_effect(formula, reference_of(survey)),
        survey,
        errors,
    )


def values_within(formula: Formula, variables: Mapping[str, Array]) -> Array:
    """NaN past the formula's limits, where it need not even have a value."""
    if not formula.domain.limits:
        return formula.values(variables)
    is_inside = formula.domain.covers(variables)
    values = np.full(is_inside.shape, np.nan)
    values[is_inside] = formula.values({name: x[is_inside] for name, x in variables.items()})
    return values


def _errors(formula: Formula, survey: Survey, box: Domain, units: Array) -> Array:
    variables = box.from_unit(units)
    return values_within(formula, variables) / survey.interpolant(**variables) - 1


def rms(errors: Array) -> float:
    return float(np.hypot.reduce(errors.ravel()) / math.sqrt(errors.size))


def _deviations(formula: Formula, samples: Samples) -> list[Deviation]:
    rows = zip(formula.values(samples.variables), samples.values, samples.errors, strict=True)
    return [
        Deviation(float(value / true - 1), samples.at(i), float(value), float(true), float(error))
        for i, (value, true, error) in enumerate(rows)
    ]


def _region(axes: tuple[Axis, ...], is_within: Any) -> dict[str, tuple[float, float]] | None:
    box = largest_box(is_within)
    if box is None:
        return None
    region, count = {}, len(is_within)
    for axis, (first, last) in zip(axes, box, strict=True):
        low, high = map(float, axis.from_unit(2 * np.array([first, last]) / (count - 1) - 1))
        inner = (
            axis.ends[0] if first == 0 else rounded(low, 3, math.ceil),
            axis.ends[1] if last == count - 1 else rounded(high, 3, math.floor),
        )
        region[axis.name] = inner if inner[0] <= inner[1] else (low, high)
    return region


def rounded(value: float, digits: int, direction: Any) -> float:
    """To significant digits, with math.ceil or math.floor."""
    if value == 0:
        return 0.0
    power = math.floor(math.log10(abs(value))) - digits + 1
    return float(f"{direction(value / 10.0**power)}e{power}")
