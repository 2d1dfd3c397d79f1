"""Check a formula for a part-through crack against finite elements, along whole fronts.

Where a shipped table covers the range, the formula is searched densely against that, and its worst
fronts are then solved. Elsewhere a stated sample of fronts is solved.
"""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.display import Printable, Section
from geofactor.errors import InputError
from geofactor.fits.formulas.formula import Fit, Formula

from .audits import Deviation, judge, rms, side_of, subject_of, tolerance_of
from .front_search import TableSearch, error_shares, search_against_table
from .front_survey import (
    Fronts,
    front_rtol,
    require_inner_fronts,
    sizes_at,
    solve_fronts_at,
    spread_units,
    unseen_units,
    with_angles,
)
from .survey import Solver

#: Fronts in a sample, by the number of variables that set their sizes.
SAMPLE_SIZES = {1: 9, 2: 16, 3: 24, 4: 24}
_UNSEEN = 12
_SEED = 1  # Fits are checked with another, so an audit's random fronts are new to them.


@dataclass(frozen=True)
class FrontDeviation(Deviation):
    """`error` is (value - reference) over |reference|, or over the front's `greatest` |Y|."""

    greatest: float


@dataclass(frozen=True)
class Spread:
    """A formula's errors in one of the two measures."""

    lowest: FrontDeviation
    highest: FrontDeviation
    rms: float
    own_error: float
    certain: float  # the size of error that is certainly reached
    possible: float  # and that which is not passed

    @property
    def worst(self) -> FrontDeviation:
        return max(self.highest, self.lowest, key=lambda deviation: abs(deviation.error))

    def to_dict(self) -> dict[str, Any]:
        ends = {name: asdict(getattr(self, name)) for name in ("worst", "highest", "lowest")}
        return ends | {"rms": self.rms, "own_error": self.own_error}


@dataclass(frozen=True, repr=False)
class FrontAudit(Printable):
    """As an `Audit`, with errors both `at_point` and as shares `of_greatest` |Y| on their front.

    The verdict, `worst` and the rest are in the measure of the claim.
    """

    formula: Formula
    tolerance: float
    at_point: Spread
    of_greatest: Spread
    method: str  # how the fronts were chosen: "search", "sample" or "random"
    fronts: Fronts = field(repr=False)
    search: TableSearch | None = field(repr=False)

    @property
    def is_of_greatest(self) -> bool:
        return self.formula.claim_of_greatest or self.formula.domain.changes_sign

    @property
    def claimed(self) -> Spread:
        return self.of_greatest if self.is_of_greatest else self.at_point

    @property
    def verdict(self) -> str:
        return judge(self.claimed.certain, self.claimed.possible, self.tolerance)

    @property
    def worst(self) -> FrontDeviation:
        return self.claimed.worst

    @property
    def highest(self) -> FrontDeviation:
        return self.claimed.highest

    @property
    def lowest(self) -> FrontDeviation:
        return self.claimed.lowest

    @property
    def rms(self) -> float:
        return self.claimed.rms

    @property
    def own_error(self) -> float:
        return self.claimed.own_error

    @property
    def side(self) -> str:
        low, high = self.lowest, self.highest
        return side_of(low.error + low.reference_error, high.error - high.reference_error)

    @property
    def bound(self) -> float:
        """For `Formula.error`: at the point, unless Y may change sign."""
        spread = self.of_greatest if self.formula.domain.changes_sign else self.at_point
        return spread.possible

    @property
    def share(self) -> float:
        """Of the points that were compared, those at which the claim holds."""
        errors = self.search.errors if self.search else self.errors
        return float(np.mean(np.abs(errors(self.is_of_greatest)) <= self.tolerance))

    def errors(self, of_greatest: bool) -> Array:
        """Along the solved fronts."""
        return _errors(self.formula, self.fronts, of_greatest)

    def to_dict(self) -> dict[str, Any]:
        return {
            **subject_of(self.formula),
            "claim": self.formula.claim,
            "tolerance": self.tolerance,
            "measure": "of_greatest" if self.is_of_greatest else "at_point",
            "verdict": self.verdict,
            "side": self.side,
            **self.claimed.to_dict(),
            "at_point": self.at_point.to_dict(),
            "of_greatest": self.of_greatest.to_dict(),
            "bound": self.bound,
            "share": self.share,
            "method": self.method,
            "table": self.search and self.search.table.name,
            "cases": len(self.fronts),
            "fronts": [self.fronts.sizes_of(row) for row in range(len(self.fronts))],
        }

    def _sections(self) -> list[Section]:
        from .front_wording import front_details  # which is written in this module's terms

        return [front_details(self)]


def run_front_audit(formula: Formula, solver: Solver) -> FrontAudit:
    """Choose fronts, solve them and compare; more finely if the verdict hangs on that."""
    domain, size = formula.domain, len(formula.domain.size_axes)
    formula.values(with_angles(domain, sizes_at(domain, spread_units(size, 500))))  # Fail early.
    count, search = solver.fronts or SAMPLE_SIZES[size], None
    if isinstance(formula, Fit):
        method, units = "random", unseen_units(size, solver.fronts or _UNSEEN, _SEED)
    elif not solver.fronts and (search := search_against_table(formula)):
        method, units = "search", search.worst_units
    else:
        require_inner_fronts(size, count)
        method, units = "sample", spread_units(size, count)
    audit = compare_fronts(formula, solve_fronts_at(domain, units, solver), method, search)
    finer = front_rtol(audit.tolerance)
    if audit.verdict == "undecided" and solver.rtol > 2 * finer:
        fronts = solve_fronts_at(domain, units, replace(solver, rtol=finer))
        audit = compare_fronts(formula, fronts, method, search)
    return audit


def compare_fronts(
    formula: Formula, fronts: Fronts, method: str, search: TableSearch | None = None
) -> FrontAudit:
    at_point, of_greatest = (_spread(formula, fronts, search, flag) for flag in (False, True))
    tolerance = tolerance_of(formula.claim)
    return FrontAudit(formula, tolerance, at_point, of_greatest, method, fronts, search)


def _errors(formula: Formula, fronts: Fronts, of_greatest: bool) -> Array:
    misses = formula.values(fronts.variables) - fronts.values
    return error_shares(formula.domain, misses, fronts.values, fronts.greatest, of_greatest)


def _spread(
    formula: Formula, fronts: Fronts, search: TableSearch | None, of_greatest: bool
) -> Spread:
    values, errors = formula.values(fronts.variables), _errors(formula, fronts, of_greatest)
    if np.isnan(errors).all():
        raise InputError("Y is close to 0 at this phi on every front: choose another, or none")
    own = fronts.errors / fronts.scales(of_greatest) + 0 * errors  # NaN where `errors` is

    def deviation(flat_index: Any) -> FrontDeviation:
        row, column = index = np.unravel_index(flat_index, errors.shape)
        angle = {"phi": float(fronts.angles[column])} if "phi" in fronts.variables else {}
        numbers = values[index], fronts.values[index], own[index], fronts.greatest[row, 0]
        return FrontDeviation(
            float(errors[index]), fronts.sizes_of(int(row)) | angle, *map(float, numbers)
        )

    sizes, counted = np.abs(errors), errors
    possible, own_error = np.nanmax(sizes + own * (1 + sizes)), np.nanmax(own)
    if search:
        counted = search.errors(of_greatest)
        possible = max(possible, np.nanmax(np.abs(counted) + search.own_errors(of_greatest)))
    return Spread(
        deviation(np.nanargmin(errors)),
        deviation(np.nanargmax(errors)),
        rms(counted[~np.isnan(counted)]),
        float(own_error),
        float(np.nanmax(sizes - own * (1 + sizes))),
        float(possible),
    )
