"""One solve of a solid, at one order of its elements, unless it would be too large."""

from functools import lru_cache

from geofactor.errors import InputError
from geofactor.fem.elasticity.kinds import Solid
from geofactor.meshes.solids.crack_plane import Grading
from geofactor.meshes.solids.front import Front
from geofactor.meshes.solids.hexahedra import mesh_solid

from .dissection import Dissection, Halving, halve
from .element import SolidSpace, lobatto
from .field import SolidField, held_unknowns, solve_batched, solve_by_forms
from .progress import counting

#: Bytes for one solve, and those of them that Python, its libraries and the mesh take.
MEMORY_LIMIT, _BASE_MEMORY = 2e9, 2e8
MOST_ELEMENTS = 1500
#: Of the elements' matrices together; scikit-fem's forms take minutes for so many.
MOST_FORM_ENTRIES = 1e7


class TooLarge(Exception):
    """Raised before any work is done. The message completes "the solve ..."."""


def solve_solid(
    front: Front,
    poisson: float,
    order: int,
    assembly: str = "batched",
    is_whole: bool = False,
    memory: float | None = None,
) -> SolidField:
    """The field next to the front; or everywhere, which takes about twice the memory.

    `memory` takes the place of the usual limit.
    """
    halving, mesh = _halving(front), mesh_solid(front, Grading(), lobatto(order))
    space = SolidSpace(mesh)
    space.check_unfolded()
    wanted = halving.sequence if is_whole else mesh.on_front
    plan = Dissection(space.unknowns, held_unknowns(mesh), halving, wanted)
    needed, limit = _BASE_MEMORY + plan.memory, memory or MEMORY_LIMIT
    if needed > limit:
        raise TooLarge(f"would take {needed / 1e9:.1f} GB, and the limit is {limit / 1e9:g}")
    if assembly == "forms" and space.unknowns.size * space.unknowns.shape[1] > MOST_FORM_ENTRIES:
        raise TooLarge(
            "is too large for assembly = forms, which is for a small case at rtol = 0.02"
        )
    with counting(len(mesh.cells), f"order {order}") as advance:
        if assembly == "forms":
            return solve_by_forms(space, Solid(poisson), advance)
        return solve_batched(space, Solid(poisson), plan, advance)


@lru_cache(maxsize=1)
def _halving(front: Front) -> Halving:
    """Every order has the same elements, so the least serves for all."""
    cells = mesh_solid(front, Grading(), lobatto(2)).cells
    if len(cells) > MOST_ELEMENTS:
        raise InputError(
            f"this solid needs {len(cells)} elements, and the limit is {MOST_ELEMENTS}, or about "
            f"{MEMORY_LIMIT / 1e9:g} GB: its notch, crack and thickness differ too much in size"
        )
    return halve(cells.reshape(len(cells), -1))
