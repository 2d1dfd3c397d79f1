"""Solved fronts. Each costs seconds, so they are few, and each serves every load and angle."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.errors import ComputationError, InputError
from geofactor.fits.formulas.domain import Domain, point_text
from geofactor.meshes import Case

from .survey import Solver

if TYPE_CHECKING:
    from geofactor.fem.solids.factors import FrontFactors

#: Degrees between the angles that are compared. It is half the step of a result, so that
#: a fit is held between a result's angles too.
ANGLE_STEP = 2.5
#: Enough for an equation that is some percent off.
COARSE_RTOL = 2e-2
#: Most fronts beat this tenfold, and a finer one costs several times as much.
FIRST_RTOL = 1e-2
_FINEST_RTOL = 5e-4
_TIMEOUT = 900.0
_OVERSHOOT = 1.04  # puts a share of the points on the faces of the box, where errors peak


@dataclass(frozen=True)
class Fronts:
    """A row for each front, and a column for each angle. Errors are absolute."""

    variables: Mapping[str, Array]  # which broadcast to that
    angles: Array
    values: Array
    errors: Array
    greatest: Array  # of |Y| on each whole front, as one column

    def __len__(self) -> int:
        return len(self.values)

    def sizes_of(self, row: int) -> dict[str, float]:
        return {name: float(x[row, 0]) for name, x in self.variables.items() if name != "phi"}

    def first(self, count: int) -> "Fronts":
        variables = {name: x if name == "phi" else x[:count] for name, x in self.variables.items()}
        arrays = (array[:count] for array in (self.values, self.errors, self.greatest))
        return Fronts(variables, self.angles, *arrays)

    def after(self, earlier: "Fronts | None") -> "Fronts":
        """Both sets as one."""
        if earlier is None:
            return self
        variables = {
            name: x if name == "phi" else np.vstack([earlier.variables[name], x])
            for name, x in self.variables.items()
        }
        names = ("values", "errors", "greatest")
        arrays = (np.vstack([getattr(earlier, name), getattr(self, name)]) for name in names)
        return Fronts(variables, self.angles, *arrays)

    def scales(self, of_greatest: bool) -> Array:
        """What an error is a share of."""
        scales = self.greatest if of_greatest else np.abs(self.values)
        return np.broadcast_to(scales, self.values.shape)


def front_rtol(tolerance: float) -> float:
    """A solver tolerance well inside this one, as far as that is affordable."""
    return min(max(float(f"{tolerance / 3:.1g}"), _FINEST_RTOL), FIRST_RTOL)


def sizes_at(domain: Domain, units: Array) -> dict[str, Array]:
    """The size variables at unit coordinates. Their last dimension is left for the angles."""
    return {
        axis.name: axis.from_unit(units[..., i, None]) for i, axis in enumerate(domain.size_axes)
    }


def with_angles(domain: Domain, sizes: Mapping[str, Array]) -> dict[str, Array]:
    return {**sizes, **({"phi": domain.angles(ANGLE_STEP)} if "phi" in domain.names else {})}


def box_corners(size: int) -> Array:
    return np.array(list(itertools.product([-1.0, 1.0], repeat=size)))


def require_inner_fronts(size: int, count: int) -> None:
    if count <= 2**size:
        raise InputError(f"fronts = {count}: must be more than the range's {2**size} corners")


def spread_units(size: int, count: int) -> Array:
    """The corners of the box, then Halton's points. A longer list starts with a shorter one."""
    inside = _halton(size, max(count - 2**size, 0))
    return np.vstack([box_corners(size), 2 * inside - 1])[:count]


def unseen_units(size: int, count: int, seed: int) -> Array:
    """Halton's points, shifted at random: few purely random ones would leave wide gaps.

    None is a corner of the box, which every fit has seen. A longer list starts with a shorter one.
    """
    shift = np.random.default_rng(seed).random(size)
    units = crowded_to_faces((_halton(size, 2 * count + 20) + shift) % 1)
    return units[(np.abs(units) < 1).any(axis=1)][:count]


def crowded_to_faces(fractions: Array) -> Array:
    """Unit coordinates, from numbers that are spread evenly between 0 and 1."""
    return np.clip(_OVERSHOOT * np.cos(np.pi * fractions), -1, 1)


def _halton(size: int, count: int) -> Array:
    from scipy.stats.qmc import Halton

    return np.asarray(Halton(size, scramble=False).random(count + 1)[1:])  # the first is a corner


def solve_fronts_at(domain: Domain, units: Array, solver: Solver) -> Fronts:
    # Rounded, so that a point is the same case in every design and on every machine.
    rounded = np.vectorize(lambda x: float(f"{x:.6g}"))
    sizes = {
        axis.name: np.clip(rounded(column), *axis.ends)
        for axis, column in zip(domain.size_axes, sizes_at(domain, units).values(), strict=True)
    }
    places = [{name: float(x[row, 0]) for name, x in sizes.items()} for row in range(len(units))]
    cases = [domain.case_at(domain.centre() | place) for place in places]
    angles, load, rows = domain.angles(ANGLE_STEP), domain.load, []
    for place, found in zip(places, _solve(cases, solver), strict=True):
        if isinstance(found, str):
            raise ComputationError(f"the front at {point_text(place)} failed: {found}")
        rows.append((found.Y(load, angles), found.error(load, angles), [found.greatest(load)]))
    values, errors, peaks = map(np.array, zip(*rows, strict=True))
    return Fronts(with_angles(domain, sizes), angles, values, errors, peaks)


def _solve(cases: list[Case], solver: Solver) -> "list[FrontFactors | str]":
    """Order by order, so that jobs of any tolerance share their stored solves.

    A front that cannot be refined keeps its larger error, which counts towards our own.
    """
    from geofactor.fem.batch.many_fronts import solve_fronts
    from geofactor.fem.batch.tasks import RunSettings
    from geofactor.fem.solids.refinement import HIGHEST_ORDER, first_order

    settings = RunSettings(solver.jobs, None, solver.cache, solver.progress, _TIMEOUT)
    first = first_order(solver.rtol)
    found = solve_fronts([case.problem for case in cases], first, settings)
    for order in range(first + 1, HIGHEST_ORDER + 1):
        rough = [i for i, case in enumerate(cases) if _is_rough(found[i], case.load, solver.rtol)]
        finer = solve_fronts([cases[i].problem for i in rough], order, settings)
        for i, each in zip(rough, finer, strict=True):
            found[i] = found[i] if isinstance(each, str) else each
    return found


def _is_rough(found: "FrontFactors | str", load: str, rtol: float) -> bool:
    """In the measure of a formula's error: at each point, unless Y may change sign."""
    if isinstance(found, str):
        return False
    scale = found.values[load] if load == "tension" else found.greatest(load)
    return bool(np.any(found.errors[load] > rtol * scale))
