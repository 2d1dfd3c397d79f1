"""Solve many part-through cracks, each once for all of its loads and angles."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from geofactor.errors import ComputationError, InputError
from geofactor.meshes.cases.problem import Problem
from geofactor.meshes.solids.front import Front
from geofactor.versions import solver_version

from .store import fingerprint
from .tasks import RunSettings, Task, mark_version, run_tasks

if TYPE_CHECKING:
    from geofactor.fem.solids.factors import FrontFactors

#: Bytes. More than for one case, as a table's bound is set by its worst front.
_MEMORY = 3e9


def solve_fronts(
    problems: Sequence[Problem], order: int, settings: RunSettings
) -> "list[FrontFactors | str]":
    """The factors of each problem's front at this order, or the reason why there are none."""
    from geofactor.fem.solids.factors import FrontFactors

    replies, _ = run_tasks(([_task(p, order)] for p in problems), len(problems), settings)
    return [
        reply if isinstance(reply, str) else reply.get("refusal") or FrontFactors.from_dict(reply)
        for (reply,) in replies
    ]


def _task(problem: Problem, order: int) -> Task:
    """The load and the angle are left out of the key, so that all of them share one solve."""
    assert problem.front is not None
    front = replace(problem.front, load="tension", phi=None)
    arguments = (front, problem.poisson, order, solver_version())
    return Task(_solve, arguments, fingerprint("every load", *arguments))


def _solve(front: Front, poisson: float, order: int, version: str) -> dict[str, Any]:
    from geofactor.fem.solids.model import TooLarge
    from geofactor.fem.solids.refinement import solve_at_order

    try:
        content = solve_at_order(front, poisson, order, _MEMORY).to_dict()
    except TooLarge as reason:
        content = {"refusal": f"the solve {reason}"}
    except (InputError, ComputationError) as error:  # stored too, as it may have taken a minute
        content = {"refusal": str(error)}
    return mark_version(content, version, solver_version())
