"""Part-through cracks against NGSolve on its own mesh: agreement, and time at equal accuracy.

python benchmarks/solid_race.py

Both give four weighted means of Y along the front. Each is timed, on one thread, at the fastest of
its settings that brings all four within the target of NGSolve's finest solve.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from solid_peer import WEIGHTS, Level, mean_factors
from threadpoolctl import threadpool_limits

from geofactor.fem.solids.model import solve_solid
from geofactor.fem.solids.release_rate import factors_along
from geofactor.meshes import make_case

TARGET = 1e-3
FINEST = Level(5, 3, 0.25, 0.3)
#: Roughly from the fastest. The first two that meet the target are compared, or else `FINEST`.
LEVELS = [
    *(Level(3, layers, 0.3, grading) for layers in (2, 3) for grading in (0.3, 0.2)),
    *(Level(4, layers, 0.3, grading) for layers, grading in ((2, 0.3), (3, 0.45), (3, 0.3))),
    Level(4, 3, 0.2, 0.2),
]
ORDERS = 3, 4  # ours at rtol = 0.02, and by default


def _case(shape: str, sizes: tuple[float, ...], **keys: Any) -> tuple[str, dict[str, Any]]:
    names = "crack", "half_length", "thickness", "width", "length"
    return shape, dict(zip(names, sizes, strict=True)) | keys


CASES = [
    _case("surface-crack", (3.2, 5.5, 7, 40, 120)),
    _case("corner-crack", (4.4, 6.1, 9, 35, 110)),
    _case("corner-crack", (2.5, 1.6, 8, 25, 80), load="out-of-plane-bending"),
    _case("hole", (2.1, 3.0, 6, 50, 150), radius=3.5, front="corner"),
    _case("hole", (1.5, 2.2, 9, 36, 110), radius=4, front="surface", sides=2),
    _case("semi-ellipse", (1.2, 2.0, 8, 30, 90), depth=5, half_width=3, front="surface"),
    _case(
        "v-notch",
        (1.5, 2.0, 6, 24, 80),
        depth=4,
        radius=1.5,
        angle=60,
        front="corner",
        load="bending",
    ),
]


def our_means(shape: str, keys: dict[str, Any], order: int) -> np.ndarray:
    front = make_case(shape, **keys).problem.front
    phi = (np.arange(1800) + 0.5) / 20
    factors_along(solve_solid(front, 0.3, order - 1), phi)  # timed too, as the estimate needs it
    Y = factors_along(solve_solid(front, 0.3, order), phi)[front.load]
    angle = front.angle_from_x(phi)
    weights = [np.cos(angle) ** m * np.sin(angle) ** n for m, n in WEIGHTS]
    return np.sqrt([np.average(Y**2, weights=weight) for weight in weights])


def trial(solve: Callable[[], np.ndarray], reference: np.ndarray) -> tuple[float, float]:
    """CPU seconds, and the worst relative gap."""
    start = time.process_time()
    means = solve()
    return time.process_time() - start, float(np.abs(means / reference - 1).max())


def race(shape: str, keys: dict[str, Any]) -> bool:
    start = time.process_time()
    reference = mean_factors(shape, keys, FINEST)
    finest = time.process_time() - start, 0.0, FINEST
    ours = [trial(partial(our_means, shape, keys, order), reference) for order in ORDERS]
    passing: list[tuple[float, float, Level]] = []
    for level in LEVELS:
        seconds, gap = trial(partial(mean_factors, shape, keys, level), reference)
        passing += [(seconds, gap, level)] * (gap <= TARGET)
        if len(passing) == 2:
            break
    mine = min((seconds for seconds, gap in ours if gap <= TARGET), default=np.inf)
    theirs, _, level = min(passing, key=lambda each: each[0], default=finest)
    named = " ".join([shape, *(value for value in keys.values() if isinstance(value, str))])
    print(
        f"| {named} | {ours[-1][1]:.1e} | {ours[-1][0]:.1f} | {mine:.1f} | {theirs:.1f} | "
        f"{mine / theirs:.2f} | {level} | {np.round(reference, 5)} |",
        flush=True,
    )
    return bool(mine < theirs)


if __name__ == "__main__":
    print(
        "| Case | Gap by default | Its seconds | Ours to target | NGSolve's | Ratio | At | Means |"
    )
    chosen = [CASES[int(number)] for number in sys.argv[1:]] or CASES
    with threadpool_limits(1):
        sys.exit(not all([race(*case) for case in chosen]))  # noqa: C419  every case is run
