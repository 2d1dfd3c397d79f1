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


def solve_fronts(
    problems: Sequence[Problem], rtol: float, settings: RunSettings
) -> "list[FrontFactors | str]":
    """The factors of each problem's front, or the reason why there are none."""
    from geofactor.fem.solids.factors import FrontFactors

    replies, _ = run_tasks(([_task(p, rtol)] for p in problems), len(problems), settings)
    return [
        reply if isinstance(reply, str) else reply.get("refusal") or FrontFactors.from_dict(reply)
        for (reply,) in replies
    ]


def _task(problem: Problem, rtol: float) -> Task:
    """The load and the angle are left out of the key, so that all of them share one solve."""
    assert problem.front is not None
    front = replace(problem.front, load="tension", phi=None)
    arguments = (front, problem.poisson, float(rtol), solver_version())
    return Task(_solve, arguments, fingerprint("every load", *arguments))


def _solve(front: Front, poisson: float, rtol: float, version: str) -> dict[str, Any]:
    from geofactor.fem.solids.refinement import solve_front

    try:
        content = solve_front(front, poisson, rtol, every_load=True).to_dict()
    except (InputError, ComputationError) as error:  # stored too, as it may have taken a minute
        content = {"refusal": str(error)}
    return mark_version(content, version, solver_version())
