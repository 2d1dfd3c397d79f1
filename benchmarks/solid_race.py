"""Part-through cracks against NGSolve on its own mesh: agreement, and time at equal accuracy.

python benchmarks/solid_race.py [--reference] [case numbers]

Both give four weighted means of Y along the front. Each is timed, on one thread, at the fastest of
its settings that brings all four within the target of NGSolve's finest solve. `--reference` checks
that solve instead: against another mesh and order, and against Irwin's ellipse.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from solid_cases import irwin
from solid_peer import WEIGHTS, Level, mean_factors
from threadpoolctl import threadpool_limits

from geofactor.fem.solids.model import _halving, solve_solid
from geofactor.fem.solids.release_rate import factors_along
from geofactor.meshes import make_case

Solve = Callable[[], np.ndarray]
TARGET, REFERENCE_TARGET = 1e-3, 3e-4
FINEST, OTHER_MESH = Level(5, 4, 0.2, 0.3, 0.3, 2.5), Level(4, 4, 0.2, 0.2, 0.2, 3)
#: Roughly from the fastest. The first two that meet the target are compared.
LEVELS = [
    *(Level(3, *layers, h, 0.3) for h in (0.5, 0.3) for layers in ((2, 0.1), (3, 0.15))),
    Level(4, 2, 0.1, 0.5, 0.5),
    Level(4, 2, 0.1, 0.5, 0.3),
    Level(4, 2, 0.1, 0.5, 0.5, 2.5),
    Level(3, 3, 0.15, 0.3, 0.2),
    Level(4, 2, 0.1, 0.3, 0.3),
    Level(4, 3, 0.15, 0.5, 0.3),
    Level(4, 3, 0.15, 0.3, 0.3, 2.5),
    OTHER_MESH,
]
ORDERS = 3, 4  # ours at rtol = 0.02, and by default
PHI = (np.arange(1800) + 0.5) / 20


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


def weighted_means(Y: np.ndarray, angle: np.ndarray) -> np.ndarray:
    weights = [np.cos(angle) ** m * np.sin(angle) ** n for m, n in WEIGHTS]
    return np.sqrt([np.average(Y**2, weights=weight) for weight in weights])


def our_means(shape: str, keys: dict[str, Any], order: int) -> np.ndarray:
    front = make_case(shape, **keys).problem.front
    factors_along(solve_solid(front, 0.3, order - 1), PHI)  # timed too, as the estimate needs it
    Y = factors_along(solve_solid(front, 0.3, order), PHI)[front.load]
    return weighted_means(Y, front.angle_from_x(PHI))


def gap(means: np.ndarray, reference: np.ndarray) -> float:
    return float(np.abs(means / reference - 1).max())


def seconds(solve: Solve) -> float:
    _halving.cache_clear()  # or ours would skip the ordering of its elements
    start = time.process_time()
    solve()
    return time.process_time() - start


def label(shape: str, keys: dict[str, Any]) -> str:
    return " ".join([shape, *(value for value in keys.values() if isinstance(value, str))])


def race(shape: str, keys: dict[str, Any]) -> bool:
    reference = mean_factors(shape, keys, FINEST)
    gaps = {order: gap(our_means(shape, keys, order), reference) for order in ORDERS}
    orders = [order for order in ORDERS if gaps[order] <= TARGET]
    passing = (at for at in LEVELS if gap(mean_factors(shape, keys, at), reference) <= TARGET)
    levels = list(islice(passing, 2)) or [FINEST]
    solves = [partial(our_means, shape, keys, min(orders, default=ORDERS[-1]))]
    solves += [partial(mean_factors, shape, keys, level) for level in levels]
    # In turn, and the best of two, so that other work on the machine favours neither.
    ours, *theirs = np.min([[seconds(solve) for solve in solves] for _ in range(2)], axis=0)
    print(
        f"| {label(shape, keys)} | {gaps[3]:.1e} | {gaps[4]:.1e} | {ours:.1f} | "
        f"{min(theirs):.1f} | {ours / min(theirs):.2f} | {levels[np.argmin(theirs)]} |",
        flush=True,
    )
    return bool(ORDERS[-1] in orders and ours < min(theirs))


def is_converged(shape: str, keys: dict[str, Any]) -> bool:
    change = gap(mean_factors(shape, keys, OTHER_MESH), mean_factors(shape, keys, FINEST))
    print(f"{label(shape, keys)}: another mesh and order differ by {change:.1e}", flush=True)
    return change <= REFERENCE_TARGET


def meets_irwin() -> bool:
    means = mean_factors(*_case("embedded-crack", (1, 2, 100, 100, 200)), FINEST)
    error = gap(means, weighted_means(irwin(0.5, PHI), np.radians(PHI)))
    print(f"Irwin's ellipse: error {error:.1e}", flush=True)
    return error <= REFERENCE_TARGET


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", type=int, help=f"from 0 to {len(CASES) - 1}")
    parser.add_argument("--reference", action="store_true")
    args = parser.parse_args()
    chosen = [CASES[number] for number in args.numbers] or CASES
    with threadpool_limits(1):
        if args.reference:
            verdicts = [meets_irwin(), *(is_converged(*case) for case in chosen)]
        else:
            print("| Case | Gap, order 3 | By default | Our seconds | NGSolve's | Ratio | At |")
            verdicts = [race(*case) for case in chosen]
    raise SystemExit(not all(verdicts))
