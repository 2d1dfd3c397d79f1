"""The way in to the solver. Importing this loads neither Gmsh nor scikit-fem."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from geofactor.errors import InputError, ResultWarning, unknown_name
from geofactor.meshes import Case, Shape, make_case
from geofactor.meshes.cases.problem import Problem

from .result import METHODS, Result

FINEST_RTOL, COARSEST_RTOL = 1e-8, 0.1
ShapeLike = str | Shape | Case | Callable[..., Any]
#: A solid costs far more, so its tolerance is looser unless one is given.
FRONT_RTOL, FINEST_FRONT_RTOL = 3e-3, 1e-4


class _NotGiven(float):
    """A default that can be told from the same number when it is asked for."""


USUAL_RTOL: float = _NotGiven(1e-4)


def rtol_for(problem: Problem, rtol: float) -> float:
    """The tolerance to solve to."""
    if problem.front is None:
        return float(rtol)
    if isinstance(rtol, _NotGiven):
        return FRONT_RTOL
    if rtol < FINEST_FRONT_RTOL:
        raise InputError(
            f"rtol = {rtol:g}: must be at least {FINEST_FRONT_RTOL:g} for a part-through crack"
        )
    return float(rtol)


def check_settings(method: str, rtol: float) -> None:
    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    if not FINEST_RTOL <= rtol <= COARSEST_RTOL:
        raise InputError(f"rtol = {rtol:g}: must be from {FINEST_RTOL:g} to {COARSEST_RTOL:g}")


def solve_problem(problem: Problem, method: str = "integral", rtol: float = USUAL_RTOL) -> Result:
    """As `solve`, for a problem's plain data; warnings stay in the result."""
    check_settings(method, rtol)
    rtol = rtol_for(problem, rtol)
    if problem.front:
        from .solids.refinement import solve_front
        from .solids.results import front_result

        if method != "integral":
            raise InputError(
                f"method = {method} is not for a part-through crack: it takes integral"
            )
        factors = solve_front(problem.front, problem.poisson, rtol, problem.assembly)
        return front_result(problem, factors, rtol)

    from .control.combined import run_combined
    from .control.methods import run

    return (run_combined if problem.loads else run)(problem, method, rtol)


def solve(
    shape: ShapeLike, /, *, method: str = "integral", rtol: float = USUAL_RTOL, **keys: Any
) -> Result:
    """Kt of a notch, Y and K of a crack, or F and H_I of a sharp notch.

    Args:
        shape: A built-in name, a function that returns a `Profile`, a `Shape` or a `Case`.
        method: "integral", "extrapolation", "plastic-zone" or "all".
        rtol: The relative error allowed, from 1e-8 to 0.1. For a part-through crack it is 3e-3
            unless given, and at least 1e-4.
        **keys: The case's keys, in mm, MPa, N and degrees; `geofactor shapes SHAPE` lists them.

    Returns:
        A `Result`. Its quantities are attributes, with K in MPa sqrt(m) and H in MPa m^p, and
        `error` holds their estimated relative errors.

    Raises:
        InputError: A key is unknown, missing or impossible.
        ComputationError: `rtol` cannot be met.

    Example:
        >>> result = gf.solve("edge-crack", crack=3, stress=100)
        >>> round(result.Y, 4), round(result.K_I, 2), result.error["Y"] < 1e-4
        (1.1215, 10.89, True)
    """
    case = make_case(shape, **keys)
    result = solve_problem(case.problem, method, rtol)
    issue_warnings(result.warnings, case.problem)
    return replace(result, case=case.describe())


def with_peak_located(case: Case) -> Case:
    """The case with its peak stress found, so that its root radius and ligament are those there."""
    if not case.problem.seeks_peak or case.site is not None:
        return case
    from .control.peak import locate

    return replace(case, site=locate(replace(case.problem, crack=0.0), 1e-4)[1].point)


def issue_warnings(caveats: Iterable[str], problem: Problem) -> None:
    """Warn of each caveat, but for the shape's own assumptions, which were made as it was read."""
    for caveat in caveats:
        if caveat not in problem.assumptions:
            warnings.warn(caveat, ResultWarning, stacklevel=3)
