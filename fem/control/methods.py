"""Run one extraction method, or all of them, to a tolerance."""

from contextlib import nullcontext
from dataclasses import replace

from geofactor.errors import ComputationError, InputError
from geofactor.fem.result import Result
from geofactor.meshes.cases.problem import Problem
from geofactor.meshes.geometry.body import Body
from geofactor.meshes.geometry.corners import corner_at
from geofactor.meshes.geometry.curves import where

from .factors import factors
from .other_sites import with_sites
from .peak import OWN_SHARE, Site, locate, surveyed_peaks
from .refinement import READERS, ZONE_SLIDING, Solution, refine
from .sharing import sharing_solves
from .surface_peaks import surface_peaks


def solution_at(body: Body, site: Site, problem: Problem, method: str, rtol: float) -> Solution:
    """The solution within rtol, on the body and site that `locate` gave."""
    assert body.focus is not None
    focus = corner_at(body, body.focus)
    if focus.held or focus.opening > 181:
        raise InputError(
            f"{where(focus.point)} is a support or a corner that juts out, not a notch"
        )
    if not focus.is_tip and any(any(body.edges[i].traction) for i in (focus.before, focus.after)):
        raise InputError(f"{where(focus.point)} carries a traction, so it has no Kt")
    if method.startswith("plastic-zone") and not focus.mirrored:
        values = refine(body, problem, "integral", 1e-4).values
        if ZONE_SLIDING * values.get("H_II", 0) ** 2 > rtol * values["H"] ** 2:
            raise ComputationError(f"{method} cannot part K_I from K_II; use another method")
    is_searched = site.turn or (problem.is_round and site.radius)
    solution = _with_site_error(
        refine(body, problem, method, rtol * (OWN_SHARE if is_searched else 1)), site
    )
    if solution.achieved > rtol:
        name, value = next(iter(factors(solution).values.items()))
        best = f"{name} = {value:.9g} with" if solution.achieved < 0.01 else "left with"
        raise ComputationError(
            f"{method} could not meet rtol = {rtol:g}: the best was {best} an estimated relative "
            f"error of {solution.achieved:.1e}"
        )
    return solution


def _with_site_error(solution: Solution, site: Site) -> Solution:
    """Count the uncertainty of the peak's place. Turning a crack a little mixes its modes."""
    if not site.turn:
        return solution
    name = next(iter(solution.values))
    main, field = abs(solution.values[name]), solution.field
    added = {name: main * site.turn**2}
    if name == "H":
        mixing = site.turn * main
        added = dict.fromkeys(solution.values, mixing)
        added["H"] = 3 * site.turn * abs(field.values.get("H_II", 0)) + 0.01 * mixing
        added["T"] = site.turn * abs(solution.values.get("T", 0))
    errors = {key: error + added[key] for key, error in solution.errors.items()}
    return replace(solution, errors=errors, achieved=solution.achieved + added[name] / main)


def run(problem: Problem, method: str, rtol: float) -> Result:
    """The result of a problem with one load."""
    with sharing_solves() if problem.is_round else nullcontext():
        return run_at(*locate(problem, rtol), problem, method, rtol)


def run_at(body: Body, site: Site, problem: Problem, method: str, rtol: float) -> Result:
    def result_of(name: str) -> Result:
        solution = solution_at(body, site, problem, name, rtol)
        if solution.field.space.mesh.tip.is_tip:
            return factors(solution)
        peaks = surveyed_peaks(problem) if problem.seeks_peak else surface_peaks(solution.field)
        return with_sites(factors(solution), solution, peaks)

    assert body.focus is not None
    warnings = [*site.warnings, *problem.assumptions]
    if method != "integral" and not corner_at(body, body.focus).is_tip:
        warnings.append(
            f"method = {method} needs a crack or a sharp notch; Kt is the surface stress"
        )
        method = "integral"
    main = "integral" if method == "all" else method
    further = {"all": READERS, "plastic-zone": ["plastic-zone-length"]}.get(method, [])
    with sharing_solves() if further else nullcontext():
        methods = {main: result_of(main)}
        for name in further:
            try:
                methods[name] = result_of(name)
            except ComputationError as error:
                warnings.append(str(error))
    return replace(
        methods[main],
        warnings=(*methods[main].warnings, *warnings),
        site=site.as_dict(),
        methods={name: replace(each, warnings=()) for name, each in methods.items()}
        if method in ("all", "plastic-zone")
        else {},
    )
