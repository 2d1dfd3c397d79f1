"""Solve many cases, each succeeding or failing alone."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from geofactor.analytic.errors import ComputationError, InputError

if TYPE_CHECKING:
    from geofactor.meshes import Case

    from . import Result


@dataclass(frozen=True)
class Outcome:
    """One case's result with the status "ok", or None with the reason."""

    result: Result | None
    status: str


def solve_many(
    cases: Iterable[Case],
    method: str = "integral",
    rtol: float = 1e-4,
    *,
    jobs: int | None = None,
    executor: Executor | None = None,
    cache: bool | str | Path = True,
    progress: bool = False,
) -> list[Outcome]:
    """Solve every case; the outcomes keep the order of the cases."""
    from .solver import solve_problem

    outcomes = []
    for case in cases:
        try:
            outcomes.append(Outcome(solve_problem(case.problem, method, rtol), "ok"))
        except (InputError, ComputationError) as error:
            outcomes.append(Outcome(None, str(error)))
    return outcomes
