"""Solve many cases, each succeeding or failing alone."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from geofactor.errors import InputError
from geofactor.fem.result import Result
from geofactor.fem.solver import USUAL_RTOL, check_settings, rtol_for, solve_problem
from geofactor.meshes import Case
from geofactor.meshes.cases.problem import Problem
from geofactor.versions import solver_version

from .store import fingerprint
from .tasks import TIMEOUT, RunSettings, Task, mark_version, run_tasks


@dataclass(frozen=True)
class Outcome:
    """One case's result with the status "ok", or None with the reason."""

    result: Result | None
    status: str


def solve_many(
    cases: Iterable[Case],
    method: str = "integral",
    rtol: float = USUAL_RTOL,
    *,
    jobs: int | None = None,
    executor: Executor | None = None,
    cache: bool | str | Path = True,
    timeout: float = TIMEOUT,
    progress: bool = False,
) -> list[Outcome]:
    """Solve many cases in parallel, and store the results. Each succeeds or fails alone.

    Args:
        cases: Made by `make_case`.
        method, rtol: As for `solve`.
        jobs: Worker processes; by default one for each core.
        cache: The folder of stored results, True for the usual one, or False for none.
        progress: Whether to show a progress bar.
        executor: Any `concurrent.futures` executor, such as Dask's, in place of `jobs`.
        timeout: Seconds allowed for each case.

    Returns:
        One outcome for each case, in order: its `result` with the `status` "ok", or None with the
        reason why the case failed, crashed or took too long.

    Raises:
        InputError: An option is impossible, or an item is not a `Case`.

    Example:
        >>> cases = [gf.make_case("hole", depth=depth, half_width=1) for depth in (1, 2)]
        >>> [round(each.result.Kt, 3) for each in gf.solve_many(cases, jobs=1, cache=False)]
        [3.0, 5.0]
    """
    check_settings(method, rtol)
    settings = RunSettings(jobs, executor, cache, progress, timeout)
    cases = list(cases)
    for case in cases:
        if not isinstance(case, Case):
            raise InputError(f"{case!r} is not a case: make one with make_case")
    replies, _ = run_tasks(([solve_task(c, method, rtol)] for c in cases), len(cases), settings)
    return [
        Outcome(None, reply)
        if isinstance(reply, str)
        else Outcome(Result.from_dict(reply | {"case": case.describe()}), "ok")
        for case, (reply,) in zip(cases, replies, strict=True)
    ]


def solve_task(case: Case, method: str = "integral", rtol: float = USUAL_RTOL) -> Task:
    """Only the problem goes to the worker and into the key: a shape's name and code do not."""
    check_settings(method, rtol)
    arguments = (case.problem, method, rtol_for(case.problem, rtol), solver_version())
    return Task(_solve, arguments, fingerprint(*arguments))


def _solve(problem: Problem, method: str, rtol: float, version: str) -> dict[str, Any]:
    return mark_version(solve_problem(problem, method, rtol).to_dict(), version, solver_version())
