"""The main job: survey a shape, refit a formula, and audit it beside the published ones."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from geofactor.display import Printable, Section
from geofactor.errors import InputError, ResultWarning
from geofactor.fits.auditing.audits import (
    SURVEY_SHARE,
    TABLE_SHARE,
    Audit,
    compare,
    rounded,
    rtol_for,
)
from geofactor.fits.auditing.front_survey import front_rtol
from geofactor.fits.auditing.survey import Solver, Survey, run_survey
from geofactor.fits.auditing.user_axes import Vary
from geofactor.fits.auditing.user_domains import domain_for, form_from_text
from geofactor.fits.auditing.wording import SUMMARY_HEADER, summary_row
from geofactor.fits.catalogue.handbook import FORMULAS
from geofactor.fits.catalogue.recipe import TABLE, Recipe
from geofactor.fits.catalogue.recipes import RECIPES
from geofactor.fits.formulas.domain import Domain
from geofactor.fits.formulas.forms import Form
from geofactor.fits.formulas.formula import Fit
from geofactor.fits.formulas.polynomial import Polynomial, general_polynomial
from geofactor.meshes import Shape
from geofactor.meshes.cases.case import as_shape
from geofactor.names import spelling
from geofactor.versions import release, solver_version

from .front_regeneration import DEFAULT_FRONT_TARGET, FrontRegeneration, regenerate_fronts
from .refit import fit_model

POLYNOMIAL = "polynomial"
DEFAULT_TARGET = 0.0025
_SEED = 0


@dataclass(frozen=True, repr=False)
class Regeneration(Printable):
    """The new fit with its audit, and the audits of the formulas that it is compared with."""

    fit: Fit
    audit: Audit
    others: tuple[Audit, ...]

    @property
    def survey(self) -> Survey:
        return self.audit.survey

    def _sections(self) -> list[Section]:
        rows = [SUMMARY_HEADER, *map(summary_row, (*self.others, self.audit))]
        return [f"{self.survey.cases} cases of {self.survey.domain}", rows]


def regenerate(
    shape: str | Shape | Callable[..., Any],
    /,
    *,
    vary: Vary | None = None,
    quantity: str | None = None,
    form: str | None = None,
    start: Sequence[float] = (),
    target: float | None = None,
    rtol: float | None = None,
    jobs: int | None = None,
    cache: bool | str | Path = True,
    progress: bool = False,
    fronts: int | None = None,
    **keys: Any,
) -> Regeneration | FrontRegeneration:
    """Solve a grid of cases, and fit a formula that makes the worst relative error least.

    Args:
        shape: A shape, or the name of a shipped fit.
        vary: One to three keys, each with (low, high) and perhaps "log" or "linear".
        quantity: "Y", "Y_net", "Y_II", "Y_III", "Kt", "Kt_net" or "F"; by default the case's own.
        form: "polynomial", "table", or an expression with coefficients c1, c2, ...
        start: First guesses for those coefficients.
        target: The relative error that a polynomial or a table aims for.
        rtol: Of each solve; by default well inside the target.
        jobs: Worker processes; by default one for each core.
        cache: The folder of stored results, True for the usual one, or False for none.
        progress: Whether to show a progress bar.
        fronts: For a part-through crack, how many to fit to; by default as the target needs.
        **keys: The keys that stay fixed, in mm and degrees.

    Returns:
        The new `fit`, its `audit`, and in `others` the audits of the published formulas.

    Raises:
        InputError: The form or the range is faulty.
        ComputationError: A case in the range cannot be solved.

    Example:
        >>> new = gf.regenerate("hole", vary={"depth": (1, 2)}, half_width=1, form="1 + c1*depth")
        >>> round(new.fit(depth=1.5), 3)  # Inglis: 1 + 2 depth / half_width
        4.0
    """
    if target is not None and not 5e-5 <= target <= 0.1:
        raise InputError(f"target = {target:g}: must be a fraction from 5e-5 to 0.1, such as 0.002")
    if isinstance(shape, str) and spelling(shape) in RECIPES:
        name = spelling(shape)
        if keys or vary or quantity:
            raise InputError(f"{name} has its own range: name its shape to choose another")
        recipe = RECIPES[name]
    else:
        domain = domain_for(as_shape(shape), keys, vary, quantity)
        usual = TABLE if domain.has_front else general_polynomial(domain)
        general = (f"{domain.shape}-fit", Recipe(domain, usual))
        name, recipe = next((item for item in RECIPES.items() if item[1].domain == domain), general)
    if start and form in (None, POLYNOMIAL, TABLE):
        raise InputError("start applies only to a form of your own")
    if form is not None or target is not None:
        name = f"{recipe.domain.shape}-fit"
        recipe = replace(recipe, form=_chosen_form(recipe, form, start), claim=None, fronts=None)

    if recipe.domain.has_front:
        goal = target or recipe.claim or DEFAULT_FRONT_TARGET
        # Few fronts come near their rtol, and refining those is dear: only a target pays for it.
        usual_rtol = front_rtol(target) if target else 0.6 * goal
        solver = Solver(usual_rtol if rtol is None else rtol, jobs, cache, progress, fronts)
        made = regenerate_fronts(name, recipe, solver, goal, explore=not start)
        if target or recipe.form == TABLE:
            _warn_of_miss(name, made.fit.error or 0, goal)
        return made
    goal = target or recipe.claim or (3e-4 if recipe.form == TABLE else DEFAULT_TARGET)
    solver = Solver(rtol_for(goal) if rtol is None else rtol, jobs, cache, progress, fronts)
    # A shipped table's grid is known to do; one of a user's gets more room to spare.
    share = TABLE_SHARE if recipe.form == TABLE and recipe.claim else SURVEY_SHARE
    survey = run_survey(recipe.domain, solver, share * goal, _SEED)
    audit = _refit(name, recipe, survey, goal, explore=form is not None and not start)
    fit = audit.formula
    assert isinstance(fit, Fit)
    if target or recipe.claim or not isinstance(recipe.form, Form):
        _warn_of_miss(name, audit.bound, goal)
    others = [compare(f, survey) for f in FORMULAS if _is_part_of(f.domain, recipe.domain)]
    if name == "semi-ellipse-refit":
        others.append(_refit("semi-ellipse-freed", RECIPES["semi-ellipse-freed"], survey, goal))
    return Regeneration(fit, audit, tuple(others))


def _warn_of_miss(name: str, bound: float, goal: float) -> None:
    if bound > goal:
        message = f"{name} is within {bound:.3%}, which misses the target of {goal:.3%}"
        warnings.warn(message, ResultWarning, stacklevel=3)


def _chosen_form(
    recipe: Recipe, form: str | None, start: Sequence[float]
) -> Form | Polynomial | str:
    if form == TABLE or (form is None and not isinstance(recipe.form, Form)):
        return form or recipe.form
    if form == POLYNOMIAL and recipe.domain.has_front:
        raise InputError(
            "form = polynomial is not for a part-through crack: give table, or your own"
        )
    if form is None or form == POLYNOMIAL:
        return general_polynomial(recipe.domain)
    return form_from_text(recipe.domain, form, list(start))


def _is_part_of(part: Domain, whole: Domain) -> bool:
    if part.surveyed is not None:
        return part.surveyed == whole
    if replace(part, axes=whole.axes) != whole or part.names != whole.names:
        return False
    pairs = zip(part.axes, whole.axes, strict=True)
    return all(b.ends[0] <= a.ends[0] and a.ends[1] <= b.ends[1] for a, b in pairs)


def _refit(name: str, recipe: Recipe, survey: Survey, goal: float, explore: bool = False) -> Audit:
    model = fit_model(recipe, survey, goal, explore)
    fit = Fit(name, recipe.domain, model, "geofactor, fitted to finite elements", recipe.claim)
    audit = compare(fit, survey)
    if recipe.claim is None:  # Leave room for the error of a later audit.
        claim = min(rounded(1.1 * audit.bound + survey.error, 2, math.ceil), 0.99)
        audit = compare(replace(fit, claim=claim), survey)
    provenance: dict[str, Any] = {
        "geofactor": release(),
        "solver": solver_version(),
        "rtol": survey.solver.rtol,
        "grid": list(survey.interpolant.coefficients.shape),
        "unseen_points": len(survey.checks.values),
        "method": "interpolation" if recipe.form == TABLE else "minimax in relative error",
    }
    if not recipe.domain.built_in:
        provenance["drawn_crack"] = _drawn_crack(recipe.domain)
    summary = audit.to_dict()
    fit = replace(
        fit,
        claim=audit.tolerance,
        error=rounded(audit.bound, 3, math.ceil),
        measured={key: summary[key] for key in ("worst", "rms", "unseen", "own_error")},
        provenance=provenance,
    )
    return replace(audit, formula=fit)


def _drawn_crack(domain: Domain) -> float | None:
    """The length that Y counts besides `crack`, for K without the drawing; None if it varies."""
    points = (domain.from_unit([end] * len(domain.axes)) for end in (-1, 1))
    cases = (domain.case_at({name: float(x) for name, x in at.items()}) for at in points)
    first, last = (case.drawn_crack for case in cases)
    return float(first) if math.isclose(first, last) else None
