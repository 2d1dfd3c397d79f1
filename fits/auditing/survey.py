"""A survey: finite-element values over a domain, and a smooth interpolant through them."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from pathlib import Path

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.errors import ComputationError, InputError, ResultWarning
from geofactor.fits.formulas.chebyshev import Chebyshev, interpolate, nodes
from geofactor.fits.formulas.domain import Domain, point_text, tensor_grid
from geofactor.fits.formulas.forms import parsed
from geofactor.meshes import Case

MAX_CASES = 3000
MAX_FRONTS = 1000
_MAX_POINTS_ON_AXIS = 129
_FIRST_POINTS = {1: 17, 2: 9, 3: 5}
_CHECKS = {1: 16, 2: 64, 3: 128}

Point = tuple[float, ...]


@dataclass(frozen=True)
class Solver:
    """How the cases are solved; see `geofactor.fem.batch.solve_many`."""

    rtol: float = 1e-4
    jobs: int | None = None
    cache: bool | str | Path = True
    progress: bool = False
    fronts: int | None = None  # how many part-through cracks to solve, if not the usual number

    def __post_init__(self) -> None:
        fronts = self.fronts
        if fronts is not None and not (isinstance(fronts, Integral) and 3 <= fronts <= MAX_FRONTS):
            raise InputError(f"fronts = {fronts}: must be a whole number from 3 to {MAX_FRONTS}")
        if not 0 < self.rtol < 1:
            raise InputError(f"rtol = {self.rtol:g}: must be above 0 and below 1")


@dataclass(frozen=True)
class Samples:
    """Solved points: the variables, the values, and their estimated relative errors."""

    variables: Mapping[str, Array]
    values: Array
    errors: Array

    def at(self, index: int) -> dict[str, float]:
        return {name: float(column[index]) for name, column in self.variables.items()}

    def inside(self, domain: Domain) -> "Samples":
        keep = domain.covers(self.variables)
        variables = {name: column[keep] for name, column in self.variables.items()}
        return Samples(variables, self.values[keep], self.errors[keep])


@dataclass(frozen=True)
class Survey:
    """`checks` are random points that neither the interpolant nor any fit to it has seen."""

    domain: Domain
    solver: Solver
    grid: Samples
    checks: Samples
    interpolant: Chebyshev
    error: float  # relative bound for the interpolant, finite-element error included

    @property
    def cases(self) -> int:
        return len(self.grid.values) + len(self.checks.values)


def run_survey(domain: Domain, solver: Solver, tolerance: float, seed: int) -> Survey:
    """Solve a Chebyshev grid, and double it along each axis whose series has not converged."""
    assert not domain.has_front  # That would take hours: see front_survey.
    if solver.fronts:
        raise InputError("fronts applies only to a part-through crack")
    size = len(domain.axes)
    counts = [axis.points or _FIRST_POINTS[size] for axis in domain.axes]
    checks = points_at(domain, _latin_hypercube(_CHECKS[size], size, seed))
    solved: dict[Point, tuple[float, float]] = {}
    while True:
        grid = points_at(domain, tensor_grid(*map(nodes, counts)).reshape(-1, size))
        solved |= _solve(domain, [p for p in grid + checks if p not in solved], solver)
        on_grid = _samples(domain, grid, solved)
        interpolant = interpolate(domain.axes, on_grid.values.reshape(counts))
        tails = interpolant.tails()
        axis = int(np.argmax(tails))
        counts[axis] = 2 * counts[axis] - 1
        is_full = math.prod(counts) > MAX_CASES or counts[axis] > _MAX_POINTS_ON_AXIS
        # Below the solver's own error, the last terms are noise that more points cannot remove.
        if is_full or tails[axis] <= max(tolerance, float(on_grid.errors.max())):
            break
    held_out = _samples(domain, checks, solved)
    miss = np.abs(interpolant(**held_out.variables) / held_out.values - 1).max()
    # The checks are few, so the worst of them is doubled; the tails guard against lucky ones.
    error = max(on_grid.errors.max(), held_out.errors.max()) + max(2 * miss, max(tails) / 2)
    return Survey(domain, solver, on_grid, held_out, interpolant, float(error))


def solve_at(domain: Domain, units: Array, solver: Solver) -> Samples:
    points = points_at(domain, units)
    return _samples(domain, points, _solve(domain, points, solver))


def points_at(domain: Domain, units: Array) -> list[Point]:
    """Rounded, so that a point is the same case in every grid and on every machine."""
    columns = domain.from_unit(units).values()
    return [tuple(float(f"{x:.9g}") for x in point) for point in zip(*columns, strict=True)]


def _latin_hypercube(count: int, size: int, seed: int) -> Array:
    generator = np.random.default_rng(seed)
    cells = np.argsort(generator.random((count, size)), axis=0)
    return 2 * (cells + generator.random((count, size))) / count - 1


def _samples(
    domain: Domain, points: list[Point], solved: Mapping[Point, tuple[float, float]]
) -> Samples:
    values, errors = np.array([solved[point] for point in points]).T
    return Samples(dict(zip(domain.names, np.array(points).T, strict=True)), values, errors)


def _solve(domain: Domain, points: list[Point], solver: Solver) -> dict[Point, tuple[float, float]]:
    places = [dict(zip(domain.names, point, strict=True)) for point in points]
    cases = [domain.case_at(place) for place in places]
    if domain.bending:
        cases += [case.replace(load="bending") for case in cases]
    values, errors = solve_quantity(cases, domain.quantity, solver, places * 2)
    if domain.bending:  # Both loads share the gross stress, and the tension sets the net one.
        count = len(points)
        shares = np.array([parsed(domain.bending)(**place) for place in places])
        ratios = np.array([case.net_ratio for case in cases])
        weights = shares * ratios[:count] / ratios[count:] if "_net" in domain.quantity else shares
        parts = np.array([values[:count], weights * values[count:]])
        values = parts.sum(axis=0)
        errors = (np.abs(parts) * errors.reshape(2, -1)).sum(axis=0) / np.abs(values)
    for place, value in zip(places, values, strict=True):
        if not value > 0:
            raise InputError(
                f"{domain.quantity} = {value:.4g} at {point_text(place)}: a relative error needs "
                "a positive value throughout; narrow the range"
            )
    return dict(zip(points, zip(values, errors, strict=True), strict=True))


def solve_quantity(
    cases: list[Case], quantity: str, solver: Solver, places: list[dict[str, float]]
) -> tuple[Array, Array]:
    """One quantity of each case and its relative error. `places` say where, in messages."""
    from geofactor.fem.batch.many_cases import solve_many

    solve = partial(solve_many, jobs=solver.jobs, cache=solver.cache)
    outcomes = solve(cases, rtol=solver.rtol, progress=solver.progress)
    # One stubborn case should not cost the whole job. Its larger error counts towards our own.
    stubborn = [i for i, outcome in enumerate(outcomes) if outcome.result is None]
    found, caveats = [], []
    if stubborn and solver.rtol <= 1e-4:
        again = solve([cases[i] for i in stubborn], rtol=10 * solver.rtol)
        for i, outcome in zip(stubborn, again, strict=True):
            if outcome.result is not None:
                outcomes[i] = outcome
                caveats.append(f"at {point_text(places[i])}: met only rtol = {10 * solver.rtol:g}")
    for outcome, place in zip(outcomes, places, strict=False):
        result = outcome.result
        if result is None:
            failures = sum(outcome.result is None for outcome in outcomes)
            raise ComputationError(
                f"{failures} of {len(cases)} cases failed, the first at {point_text(place)}: "
                f"{outcome.status}"
            )
        # Where the body is infinite, the net section is the gross one.
        name = quantity if quantity in result.values else quantity.removesuffix("_net")
        if name not in result.values:
            raise InputError(
                f"quantity = {quantity}: the case at {point_text(place)} has only "
                f"{', '.join(result.values)}"
            )
        found.append((result.values[name], result.error[name]))
        caveats += [f"at {point_text(place)}: {caveat}" for caveat in result.warnings[:1]]
    if caveats:
        message = f"{len(caveats)} of {len(cases)} cases gave a warning, the first {caveats[0]}"
        warnings.warn(message, ResultWarning, stacklevel=2)
    values, errors = np.array(found).T
    return values, errors
