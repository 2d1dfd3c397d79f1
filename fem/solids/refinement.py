"""Raise the order of a solid's elements until K along the front is within a tolerance."""

from functools import cached_property, partial

import numpy as np

from geofactor.errors import ComputationError, InputError
from geofactor.fem.elasticity.kinds import Solid
from geofactor.meshes.solids.crack_plane import Grading
from geofactor.meshes.solids.front import Front
from geofactor.meshes.solids.hexahedra import mesh_solid

from .dissection import Dissection, Halving, halve
from .element import SolidSpace, lobatto
from .estimate import STEP, estimate, least_error
from .factors import FrontFactors
from .field import SolidField, held_unknowns, solve_batched, solve_by_forms
from .progress import counting
from .release_rate import factors_along

#: Bytes for one solve, and those of them that Python and its libraries take.
MEMORY_LIMIT, _BASE_MEMORY = 2e9, 2e8
#: scikit-fem's forms take about a second for each million entries of the elements' matrices.
MOST_FORM_ENTRIES = 4e7
HIGHEST_ORDER = 6
#: Where bending brings Y near 0, the tolerance is on this share of the front's greatest.
_NEARLY_CLOSED = 0.03


class Model:
    """One order of elements, with the plan of its solve."""

    def __init__(
        self, front: Front, halving: Halving, assembly: str, is_whole: bool, order: int
    ) -> None:
        self.space = SolidSpace(mesh_solid(front, Grading(), lobatto(order)))
        self.halving, self.assembly, self.is_whole = halving, assembly, is_whole

    @cached_property
    def plan(self) -> Dissection:
        mesh = self.space.mesh
        wanted = self.halving.sequence if self.is_whole else mesh.on_front
        return Dissection(self.space.unknowns, held_unknowns(mesh), self.halving, wanted)

    @property
    def obstacle(self) -> str:
        """Why it is too large to solve, or nothing."""
        memory = _BASE_MEMORY + self.plan.memory
        if memory > MEMORY_LIMIT:
            return f"would take {memory / 1e9:.1f} GB, and the limit is {MEMORY_LIMIT / 1e9:g} GB"
        entries = self.space.unknowns.size * self.space.unknowns.shape[1]
        if self.assembly == "forms" and entries > MOST_FORM_ENTRIES:
            return "is too large for assembly = forms, which is for a coarse rtol"
        return ""

    def solve(self, poisson: float) -> SolidField:
        self.space.check_unfolded()
        with counting(len(self.space.nodes), f"order {self.space.order}") as advance:
            if self.assembly == "forms":
                return solve_by_forms(self.space, Solid(poisson), advance)
            return solve_batched(self.space, Solid(poisson), self.plan, advance)


def solve_front(
    front: Front, poisson: float, rtol: float, assembly: str = "batched", every_load: bool = False
) -> FrontFactors:
    """Y of every load. The front's own, or each, is within rtol of its greatest value."""
    return refine_front(front, poisson, rtol, assembly, every_load)[0]


def refine_front(
    front: Front,
    poisson: float,
    rtol: float,
    assembly: str = "batched",
    every_load: bool = False,
    is_whole: bool = False,
) -> tuple[FrontFactors, SolidField]:
    """The factors, and their field: next to the front only, unless `is_whole`."""
    low, high = front.phi_range
    phi = np.linspace(low, high, round((high - low) / STEP) + 1)
    loads = front.loads if every_load else (front.load,)
    if (least := max(least_error(front, load) for load in loads)) > 0.8 * rtol:
        raise InputError(
            f"rtol = {rtol:g}: must be at least {least / 0.8:.1e} for a plate that is so wide, or "
            "so thin beside its notch and crack"
        )
    coarsest = mesh_solid(front, Grading(), lobatto(2)).cells
    halving = halve(coarsest.reshape(len(coarsest), -1))
    model_of = partial(Model, front, halving, assembly, is_whole)
    first = 3 if rtol >= 2e-2 else 4 if rtol >= 5e-4 else 5
    model = model_of(first)
    if model.obstacle:
        raise InputError(f"rtol = {rtol:g} on this solid {model.obstacle}: ask for a larger rtol")
    before = factors_along(model_of(first - 1).solve(poisson), phi)
    while True:
        field = model.solve(poisson)
        values = factors_along(field, phi)
        errors = {load: estimate(values[load], before[load], front, load) for load in values}
        factors = FrontFactors(phi, values, errors)
        overall = max(errors[load].max() / factors.greatest(load) for load in loads)
        if overall <= rtol and _is_met_at_phi(factors, front, rtol):
            return factors, field
        is_last = model.space.order == HIGHEST_ORDER
        if not is_last:
            model = model_of(model.space.order + 1)
        if (is_last or model.obstacle) and overall <= rtol:
            return factors, field
        if is_last or model.obstacle:
            finer = "" if is_last else f"; a finer solve {model.obstacle}"
            raise ComputationError(
                f"the front could not meet rtol = {rtol:g}: the best had an estimated relative "
                f"error of {overall:.1e}{finer}"
            )
        before = values


def _is_met_at_phi(factors: FrontFactors, front: Front, rtol: float) -> bool:
    if front.phi is None:
        return True
    phi = front.reported(front.phi)
    size = max(
        abs(float(factors.Y(front.load, phi))), _NEARLY_CLOSED * factors.greatest(front.load)
    )
    return bool(factors.error(front.load, phi) <= rtol * size)
