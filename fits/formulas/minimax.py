"""Choose a form's coefficients to make its worst relative error least. Nothing here is random."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from geofactor.analytic.arrays import Array
from geofactor.errors import ComputationError

from .forms import Form

_UNDEFINED = 1e3  # the error that stands for a value that is not a number
_FIRST_POINTS = 300
_ADDED_POINTS = 100
_ROUNDS = 12

Rows = NDArray[np.intp]
Errors = Callable[[Array, Rows], Array]


def minimax(
    form: Form,
    variables: Mapping[str, Array],
    values: Array,
    explore: bool,
    scales: Array | None = None,
) -> Form:
    """Start from the form's coefficients and, with `explore`, from a few other guesses too.

    Errors are shares of `scales`, which are by default the values themselves.
    """
    divisors = values if scales is None else scales
    wanted = values / divisors

    def errors(coefficients: Array, rows: Rows) -> Array:
        trial = form.with_coefficients(coefficients)
        with np.errstate(all="ignore"):
            found = trial(**{name: column[rows] for name, column in variables.items()})
            relative = np.nan_to_num(found / divisors[rows] - wanted[rows], nan=_UNDEFINED)
        return np.clip(relative, -_UNDEFINED, _UNDEFINED)

    every = np.arange(len(values))
    # Steps of the golden ratio spread over a tensor grid without following its lines.
    rows = np.unique((np.arange(_FIRST_POINTS) * 0.6180339887 % 1 * len(values)).astype(int))
    start = np.array(list(form.coefficients.values()))
    starts = [start, *(_guesses(len(start)) if explore else [])]
    best = min((_least_squares(errors, s, rows) for s in starts), key=_worst_on(errors, every))
    for _ in range(_ROUNDS):  # Exchange: level the error on some points, then add the worst others.
        trial = _level(errors, best, rows)
        sizes = np.abs(errors(trial, every))
        is_level = sizes.max() <= 1.002 * sizes[rows].max()
        best = min(trial, best, key=_worst_on(errors, every))
        if is_level:
            break
        over = np.flatnonzero(sizes > sizes[rows].max())
        over = over[np.argsort(-sizes[over], kind="stable")]
        rows = np.union1d(rows, over[:: 1 + len(over) // _ADDED_POINTS])
    worst = _worst_on(errors, every)
    if worst(best) >= _UNDEFINED:
        raise ComputationError(
            "the form has no finite value somewhere in the range: check it, or give a start"
        )
    return form.with_coefficients(shortened(best, worst))


def shortened(coefficients: Array, worst: Callable[[Array], float]) -> Array:
    """Round to the fewest digits that add no more than a hundredth to the worst error."""
    allowed = 1.01 * worst(coefficients) + 1e-7
    roundings = (np.array([float(f"{c:.{n}g}") for c in coefficients]) for n in range(3, 17))
    return next((short for short in roundings if worst(short) <= allowed), coefficients)


def _worst_on(errors: Errors, rows: Rows) -> Callable[[Array], float]:
    return lambda coefficients: float(np.abs(errors(coefficients, rows)).max())


def _guesses(count: int) -> list[Array]:
    signs = (-1.0) ** np.arange(count)
    rising = np.arange(1, count + 1) / count
    return [np.full(count, 0.1), -np.ones(count), signs, -signs, rising, 5 * rising[::-1]]


def _least_squares(errors: Errors, start: Array, rows: Rows) -> Array:
    from scipy.optimize import least_squares

    return np.asarray(least_squares(errors, start, args=(rows,), x_scale="jac", max_nfev=200).x)


def _level(errors: Errors, start: Array, rows: Rows) -> Array:
    """Minimise t with -t <= error <= t, in coordinates in which the problem is well scaled."""
    from scipy.optimize import approx_fprime, minimize

    size = max(float(np.abs(errors(start, rows)).max()), 1e-12)
    slopes = approx_fprime(start, lambda c: errors(c, rows), 1e-7 * (np.abs(start) + 1e-2))
    norms = np.maximum(np.linalg.norm(slopes, axis=0), 1e-30)
    _, spread, directions = np.linalg.svd(slopes / norms, full_matrices=False)
    is_felt = spread > 1e-7 * spread[0]  # Others are coefficients that do one job between them.
    basis = (directions[is_felt] / norms).T / spread[is_felt] * size * np.sqrt(len(rows))

    def margins(point: Array) -> Array:
        scaled = errors(start + basis @ point[:-1], rows) / size
        return np.concatenate([point[-1] - scaled, point[-1] + scaled])

    last = np.eye(basis.shape[1] + 1)[-1]
    found = minimize(
        lambda point: point[-1],
        last,
        jac=lambda _: last,
        method="SLSQP",
        constraints={"type": "ineq", "fun": margins},
        options={"maxiter": 100, "ftol": 1e-6, "eps": 1e-6},
    )
    return min(start + basis @ found.x[:-1], start, key=_worst_on(errors, rows))
