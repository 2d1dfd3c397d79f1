"""Search a formula for its worst fronts, with a shipped table in place of the finite elements."""

from dataclasses import dataclass

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.fits.catalogue.front_factors import table_for
from geofactor.fits.formulas.domain import Domain, tensor_grid
from geofactor.fits.formulas.formula import Formula

from .front_survey import ANGLE_STEP, sizes_at, with_angles
from .search import highest_point

#: In bending, an error at the point counts only where |Y| is this share of the front's greatest.
LEAST_SHARE = 0.2
_POINTS = {1: 201, 2: 61, 3: 25, 4: 11}


def error_shares(
    domain: Domain, misses: Array, true: Array, greatest: Array, of_greatest: bool
) -> Array:
    """Misses as shares of the front's greatest |Y|, or of their own; NaN where that is small."""
    if of_greatest:
        return misses / greatest
    is_counted = np.abs(true) >= LEAST_SHARE * greatest * domain.changes_sign
    return misses / np.where(is_counted, np.abs(true), np.nan)


@dataclass(frozen=True)
class TableSearch:
    """A formula beside a table, at unit coordinates of its sizes. The last dimension is phi."""

    formula: Formula
    table: Formula
    units: Array
    misses: Array
    true: Array
    greatest: Array

    def errors(self, of_greatest: bool) -> Array:
        return error_shares(self.formula.domain, self.misses, self.true, self.greatest, of_greatest)

    def own_errors(self, of_greatest: bool) -> Array:
        """What the table's own error may add to each."""
        domain = self.formula.domain
        doubts = (self.table.error or 0) * (self.greatest if domain.changes_sign else self.true)
        shares = error_shares(domain, doubts, self.true, self.greatest, of_greatest)
        return shares * (1 + np.abs(self.errors(of_greatest)))

    @property
    def worst_units(self) -> Array:
        """The fronts with the lowest and the highest error in each measure: up to four."""
        found = [self._peak(flag, sign) for flag in (True, False) for sign in (-1, 1)]
        return np.unique(np.round(found, 3), axis=0)

    def _peak(self, of_greatest: bool, sign: int) -> Array:
        def heights(search: TableSearch) -> Array:
            return np.nan_to_num(sign * search.errors(of_greatest), nan=-1e300).max(axis=-1)

        def field(units: Array) -> Array:
            return heights(_beside(self.formula, self.table, units))

        return highest_point(field, self.units, heights(self), rounds=3)


def search_against_table(formula: Formula) -> TableSearch | None:
    """None unless a shipped table describes all of the formula's cases."""
    domain = formula.domain
    table = table_for(domain.case_at(domain.centre()))
    keys = domain.keys_at(domain.centre())
    if table is None or "length" in keys or "poisson" in domain.names:
        return None
    size = len(domain.size_axes)
    grid = tensor_grid(*[np.linspace(-1, 1, _POINTS[size])] * size)
    variables = _in_terms_of(table, domain, grid)
    if keys.get("poisson", 0.3) != 0.3 or table.outside(variables):
        return None
    return _beside(formula, table, grid)


def _in_terms_of(table: Formula, domain: Domain, units: Array) -> dict[str, Array]:
    with np.errstate(divide="ignore"):
        keys = domain.keys_at(with_angles(domain, sizes_at(domain, units)))
    return table.domain.variables_of({"width": np.inf, **keys})


def _beside(formula: Formula, table: Formula, units: Array) -> TableSearch:
    domain = formula.domain
    variables = _in_terms_of(table, domain, units)
    true = table.values(variables)
    whole = table.values(variables | {"phi": table.domain.angles(ANGLE_STEP)})
    misses = formula.values(with_angles(domain, sizes_at(domain, units))) - true
    greatest = np.abs(whole).max(axis=-1, keepdims=True)
    return TableSearch(formula, table, units, misses, true, greatest)
