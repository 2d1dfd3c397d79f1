"""Solve fronts, fit a table or a user's form to them, and check it on fronts that it never saw."""

import math
from dataclasses import dataclass, replace

import numpy as np

from geofactor.display import Printable, Section
from geofactor.errors import InputError
from geofactor.fits.auditing.audits import rounded
from geofactor.fits.auditing.front_audits import FrontAudit, compare_fronts
from geofactor.fits.auditing.front_survey import (
    Fronts,
    require_inner_fronts,
    solve_fronts_at,
    unseen_units,
)
from geofactor.fits.auditing.survey import Solver
from geofactor.fits.auditing.wording import SUMMARY_HEADER, summary_row
from geofactor.fits.catalogue.recipe import TABLE, Recipe
from geofactor.fits.formulas.forms import Form
from geofactor.fits.formulas.formula import Fit
from geofactor.fits.formulas.minimax import minimax
from geofactor.fits.formulas.series import Series
from geofactor.versions import release, solver_version

from .front_design import design_units
from .front_table import fit_table, table_steps

DEFAULT_FRONT_TARGET = 0.01
#: By the number of variables that set a front's sizes: the fronts that a table is fitted to, in
#: turn until it meets its target; and those that it is checked on.
_STAGES = {1: (5, 8, 13), 2: (14, 24, 40), 3: (35, 65, 120), 4: (70, 130)}
_CHECKS = {1: 4, 2: 8, 3: 24, 4: 32}
#: The checks are few, so the worst miss on them is enlarged for the stated error. A form misses
#: broadly; a table only in the gaps between its fronts, which few checks may pass by.
_FORM_MARGIN = 1.5
_CHECKS_FOR_MARGIN_OF_2 = 24
#: Stopping at the first stage that passes favours a lucky check, so then it is at least this.
_STAGED_MARGIN = 3
#: The share of the fronts to which a trial is fitted, to be tested on the rest.
_EARLIER = 0.9
_SEED = 0


@dataclass(frozen=True, repr=False)
class FrontRegeneration(Printable):
    """The new fit, its audit on unseen fronts, and the fronts that it was fitted to."""

    fit: Fit
    audit: FrontAudit
    fitted: Fronts
    others: tuple[FrontAudit, ...] = ()  # as in a `Regeneration`; `audit` checks the equations

    def summary(self) -> str:
        return f"{len(self.fitted)} fronts fitted and {len(self.audit.fronts)} more checked"

    def _sections(self) -> list[Section]:
        return [f"{self.summary()}: {self.fit.domain}", [SUMMARY_HEADER, summary_row(self.audit)]]


def regenerate_fronts(
    name: str, recipe: Recipe, solver: Solver, goal: float, explore: bool
) -> FrontRegeneration:
    """A table gets more fronts until it is within `goal`, unless their number is set."""
    domain, size = recipe.domain, len(recipe.domain.size_axes)
    _check_recipe(recipe)
    count = solver.fronts or recipe.fronts
    if count:
        require_inner_fronts(size, count)
    stages = (count,) if count else _STAGES[size] if recipe.form == TABLE else _STAGES[size][:1]
    checks = max(_CHECKS[size], stages[0] // 6)
    margin = 1 + _CHECKS_FOR_MARGIN_OF_2 / checks if recipe.form == TABLE else _FORM_MARGIN
    if len(stages) > 1:
        margin = max(margin, _STAGED_MARGIN)
    unseen = solve_fronts_at(domain, unseen_units(size, checks, _SEED), solver)
    fitted = None
    for count in stages:
        more = design_units(size, count)[len(fitted or ()) :]
        fitted = solve_fronts_at(domain, more, solver).after(fitted)
        model = _model(recipe, fitted, explore)
        fit = Fit(name, domain, model, "geofactor, fitted to finite elements", recipe.claim)
        # The last fronts of a design lie where it was least sure, so they are the hardest test.
        earlier = _model(recipe, fitted.first(int(_EARLIER * count)), explore)
        bounds = (
            _worst_error(fit, fitted, margin=1),
            _worst_error(replace(fit, model=earlier), fitted, margin=1),
            _worst_error(fit, unseen, margin),
        )
        error = rounded(max(bounds), 3, math.ceil)
        if error <= goal:
            break
    assert fitted is not None
    claim = recipe.claim or min(rounded(1.1 * error, 2, math.ceil), 0.99)
    fit = replace(fit, claim=claim, error=error)
    audit = compare_fronts(fit, unseen, "random")
    summary = audit.to_dict()
    provenance = {
        "geofactor": release(),
        "solver": solver_version(),
        "rtol": solver.rtol,
        "fronts": len(fitted),
        "unseen_points": len(unseen),
        "method": "kriging" if recipe.form == TABLE else "minimax",
    }
    measured = {key: summary[key] for key in ("worst", "rms", "own_error", "measure")}
    fit = replace(fit, measured=measured, provenance=provenance)
    return FrontRegeneration(fit, replace(audit, formula=fit), fitted)


def _check_recipe(recipe: Recipe) -> None:
    domain = recipe.domain
    front = domain.case_at(domain.centre()).problem.front
    assert front is not None
    is_whole = "phi" in domain.names and domain.axes[-1].ends == front.phi_range
    if domain.changes_sign and not is_whole:
        raise InputError(
            "phi: a fit in bending must hold the whole front, since its error is a share of the "
            "front's greatest value; leave phi out"
        )
    if recipe.form == TABLE and "phi" not in domain.names:
        raise InputError("phi: a table holds the whole front at no more cost; leave phi out")


def _model(recipe: Recipe, fronts: Fronts, explore: bool) -> Form | Series:
    domain = recipe.domain
    if not isinstance(recipe.form, Form):
        return fit_table(domain, table_steps(domain, recipe.steps), fronts)
    shape = fronts.values.shape
    variables = {name: np.broadcast_to(x, shape).ravel() for name, x in fronts.variables.items()}
    scales = fronts.scales(domain.changes_sign).ravel()
    return minimax(recipe.form, variables, fronts.values.ravel(), explore, scales)


def _worst_error(fit: Fit, fronts: Fronts, margin: float) -> float:
    """Each miss is enlarged by the margin, and by the solver's own error at that point."""
    misses = np.abs(fit.values(fronts.variables) - fronts.values)
    return float(((margin * misses + fronts.errors) / fronts.scales(fit.domain.changes_sign)).max())
