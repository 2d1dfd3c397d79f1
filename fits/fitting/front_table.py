"""Fit a table to scattered fronts.

Y is divided by Irwin's value for the same ellipse in an infinite solid. What is left is smooth, and
gets a Chebyshev series with more terms than there are fronts. Of all such series that fit, the
likeliest is taken, if terms die away at the rates that best explain the values. That is kriging.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from geofactor.analytic.arrays import Array
from geofactor.errors import InputError
from geofactor.fits.auditing.front_survey import Fronts
from geofactor.fits.formulas.domain import Domain
from geofactor.fits.formulas.forms import Form, Steps, make_form, needed_steps
from geofactor.fits.formulas.polynomial import unit_coordinate
from geofactor.fits.formulas.series import SUM, Series, coordinate_names

#: Terms along each size variable, by their number; and along the front.
_TERMS, _ANGLE_TERMS = {1: 16, 2: 16, 3: 14, 4: 7}, 12
_DECIMALS = 6
_NEGLIGIBLE = 5e-5  # what the last terms along one variable may add up to, and be dropped

# Irwin's ellipse, with Ramanujan's perimeter for the elliptic integral.
_IRWIN = make_form(
    "h = ((1 - ratio)/(1 + ratio))^2",
    "E = pi/4*(1 + ratio)*(1 + 3*h/(10 + sqrt(4 - 3*h)))",
    "irwin = (sin(radians(phi))^2 + (ratio*cos(radians(phi)))^2)^0.25/E",
    "base = irwin",
).steps


def table_steps(domain: Domain, chosen: Steps = ()) -> Steps:
    """Y is base*exp(S); or base*sinh(S), which is much the same but may change sign."""
    names = coordinate_names(len(domain.axes))
    coordinates = zip(names, map(unit_coordinate, domain.axes), strict=True)
    ratio = () if "ratio" in domain.names else (("ratio", "crack/half_length"),)
    steps = dict((*domain.known_steps(), *ratio, *coordinates, *_IRWIN, *chosen))
    if clash := set(steps) & set(domain.names):
        raise InputError(f"a table uses the name {clash.pop()} itself: rename that key")
    needed = needed_steps((*steps.items(), ("all", " + ".join(["base", *names]))))[:-1]
    return (*needed, ("Y", f"base*{'sinh' if domain.changes_sign else 'exp'}({SUM})"))


def fit_table(domain: Domain, steps: Steps, fronts: Fronts) -> Series:
    known = Form(steps[:-1]).values(fronts.variables)
    *sizes, angles = (known[name] for name in coordinate_names(len(domain.axes)))
    ratios = fronts.values / known["base"]
    wanted = np.arcsinh(ratios) if domain.changes_sign else np.log(ratios)
    along = chebvander(angles, min(_ANGLE_TERMS, len(angles)) - 1)
    terms = np.linalg.lstsq(along, wanted.T)[0].T  # of each front, along it
    bases = [chebvander(units[:, 0], _TERMS[len(sizes)] - 1) for units in sizes]
    coefficients = _kriged(bases, terms, _likeliest(bases, wanted))
    return Series(steps, _trimmed(coefficients).round(_DECIMALS) + 0.0)


def _variances(bases: list[Array], rates: Array) -> list[Array]:
    """Of the terms along each variable. They fall geometrically, times a power of their order."""
    orders = np.arange(bases[0].shape[1])
    pairs = rates[:-1].reshape(-1, 2)
    sizes = [np.exp(-2 * (rate * orders + power * np.log1p(orders))) for rate, power in pairs]
    return [each / each.max() for each in sizes]


def _covariance(bases: list[Array], rates: Array) -> Array:
    """Between the fronts. The last rate sets the share that is the solver's noise."""
    parts = [(b * v) @ b.T for b, v in zip(bases, _variances(bases, rates), strict=True)]
    return np.prod(parts, axis=0) + np.exp(-2 * rates[-1]) * np.eye(len(bases[0]))


def _likeliest(bases: list[Array], values: Array) -> Array:
    from scipy.linalg import cholesky, solve_triangular
    from scipy.optimize import minimize

    def unlikelihood(rates: Array) -> float:
        factor = cholesky(_covariance(bases, rates), lower=True)
        size = np.mean(solve_triangular(factor, values, lower=True) ** 2)
        return float(np.log(size + 1e-30) / 2 + np.log(np.diag(factor)).mean())

    start, bounds = [1.0, 0.0] * len(bases), [(0.1, 3.0), (-2.0, 3.0)] * len(bases)
    found = minimize(
        unlikelihood, [*start, 8.0], bounds=[*bounds, (5.0, 9.0)], options={"eps": 1e-4}
    )
    return np.round(found.x, 1)  # so that another machine's rounding gives the same table


def _kriged(bases: list[Array], values: Array, rates: Array) -> Array:
    """The coefficients, with a last dimension for the columns of `values`."""
    products = np.linalg.solve(_covariance(bases, rates), values)
    first, *others = (b * v for b, v in zip(bases, _variances(bases, rates), strict=True))
    for basis in reversed(others):
        products = np.einsum("ni,n...->ni...", basis, products)
    return np.tensordot(first, products, (0, 0))


def _trimmed(coefficients: Array) -> Array:
    for axis in range(coefficients.ndim):
        sizes = np.abs(np.moveaxis(coefficients, axis, 0)).reshape(coefficients.shape[axis], -1)
        tails = np.cumsum(sizes.sum(axis=1)[::-1])[::-1]
        kept = max(int(np.sum(tails > _NEGLIGIBLE)), 1)
        coefficients = np.delete(coefficients, slice(kept, None), axis)
    return coefficients
