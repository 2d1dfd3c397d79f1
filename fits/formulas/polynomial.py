"""The general form: a base times the exponential of a polynomial with as few terms as will do."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from geofactor.analytic.arrays import Array

from .domain import Axis, Domain
from .forms import Form, Steps, parsed
from .minimax import shortened

MAX_TERMS = 60
_DEGREES = {1: 20, 2: 13, 3: 9}  # the highest, by the number of variables
_TRIES = 3  # A higher degree often leaves fewer terms in the end.

Powers = tuple[int, ...]


@dataclass(frozen=True)
class Polynomial:
    """value = base * exp(weight * P(variables)). Where the weight is 0, the base is exact."""

    variables: tuple[str, ...]
    steps: Steps = ()
    base: str = ""
    weight: str = ""


def general_polynomial(domain: Domain) -> Polynomial:
    """In coordinates that run from about -1 to 1, where monomials are well behaved."""
    steps = tuple((f"u{i}", unit_coordinate(axis)) for i, axis in enumerate(domain.axes, 1))
    return Polynomial(tuple(name for name, _ in steps), steps)


def unit_coordinate(axis: Axis) -> str:
    first, last = axis.stretch(axis.ends)
    half = float(f"{(last - first) / 2:.3g}")
    middle = round(float(first + last) / 2, 2 - int(np.floor(np.log10(half))))
    return f"({axis.stretch_text()} - {middle!r})/{half!r}"


def fit_polynomial(
    plan: Polynomial, quantity: str, variables: Mapping[str, Array], values: Array, target: float
) -> Form:
    """Take every term up to a degree that passes the target, then drop the least useful ones."""
    known = Form(plan.steps).values(variables)
    points = np.array([known[name] for name in plan.variables]).T
    weight = parsed(plan.weight or "1")(**known) * np.ones_like(values)
    wanted = np.log(values / parsed(plan.base or "1")(**known))
    size = len(plan.variables)
    terms = [p for p in product(range(_DEGREES[size] + 1), repeat=size) if sum(p) <= _DEGREES[size]]
    terms.sort(key=lambda powers: (sum(powers), powers[::-1]))
    matrix = np.array([weight * np.prod(points**powers, axis=1) for powers in terms]).T
    basis, triangle = np.linalg.qr(matrix)
    projection = basis.T @ wanted

    def miss(kept: list[int]) -> float:
        return _lawson(matrix[:, kept], wanted, rounds=25)[1]

    choices: list[list[int]] = []
    for degree in range(_DEGREES[size] + 1):
        count = sum(sum(powers) <= degree for powers in terms)
        residual = np.abs(basis[:, :count] @ projection[:count] - wanted).max()
        if residual <= 2 * target or degree == _DEGREES[size]:
            subsets = _shrinking(triangle[:count, :count], projection[:count])[::-1][:MAX_TERMS]
            enough = bisect_left(subsets, True, key=lambda kept: miss(kept) <= target)
            choices.append(subsets[min(enough, len(subsets) - 1)])
        if len(choices) == _TRIES:
            break
    best = min(choices, key=lambda kept: (max(miss(kept), target), len(kept)))
    chosen = matrix[:, best]
    found = _lawson(chosen, wanted, rounds=500)[0]
    found = shortened(found, lambda c: float(np.abs(np.expm1(chosen @ c - wanted)).max()))
    return _form(plan, quantity, [terms[i] for i in best], found)


def _shrinking(triangle: Array, projection: Array) -> list[list[int]]:
    """Ever smaller sets of columns, each without the one that least squares misses least."""
    subsets = [list(range(len(projection)))]
    while len(kept := subsets[-1]) > 1:
        basis, factor = np.linalg.qr(triangle[:, kept])
        inverse = np.linalg.inv(factor)
        losses = (inverse @ (basis.T @ projection)) ** 2 / (inverse**2).sum(axis=1)
        weakest = kept[int(losses.argmin())]
        subsets.append([i for i in kept if i != weakest])
    return subsets


def _lawson(matrix: Array, wanted: Array, rounds: int) -> tuple[Array, float]:
    """Reweighted least squares, which tends to minimax: the coefficients and the worst error."""
    basis, triangle = np.linalg.qr(matrix)
    weights, best, least = np.ones_like(wanted), np.zeros(matrix.shape[1]), np.inf
    for _ in range(rounds):
        weighted = basis.T * weights
        found = np.linalg.lstsq(weighted @ basis, weighted @ wanted)[0]
        sizes = np.abs(basis @ found - wanted)
        if sizes.max() < least:
            best, least = found, float(sizes.max())
        weights = weights * sizes + 1e-30
        weights /= weights.mean()
    return np.linalg.lstsq(triangle, best)[0], least


def _form(plan: Polynomial, quantity: str, terms: list[Powers], found: Array) -> Form:
    texts = []
    for i, powers in enumerate(terms, 1):
        factors = zip(plan.variables, powers, strict=True)
        texts.append("*".join([f"c{i}", *(x if n == 1 else f"{x}^{n}" for x, n in factors if n)]))
    result = f"exp({plan.weight}*P)" if plan.weight else "exp(P)"
    steps = (
        *plan.steps,
        ("P", " + ".join(texts)),
        (quantity, f"{plan.base}*{result}" if plan.base else result),
    )
    return Form(steps, {f"c{i}": float(value) for i, value in enumerate(found, 1)})
