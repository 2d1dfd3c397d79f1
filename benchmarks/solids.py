"""The checks of part-through cracks that are too long for the tests.

python benchmarks/solids.py exact table long random

Each prints its figures, and the script exits 1 if a target is missed.
"""

import argparse
import resource
import time
import warnings
from dataclasses import replace

import numpy as np
from solid_cases import (
    exact_volume_and_area,
    irwin,
    meshed_volume_and_area,
    random_cases,
    reference_rows,
)
from threadpoolctl import threadpool_limits

import geofactor as gf
from geofactor.fem.solids.element import lobatto
from geofactor.fem.solids.model import TooLarge, solve_solid
from geofactor.fem.solids.release_rate import factors_along
from geofactor.meshes.solids.crack_plane import Grading
from geofactor.meshes.solids.hexahedra import mesh_solid


def exact(_: argparse.Namespace) -> bool:
    """The penny crack and Irwin's ellipse, all along the front."""
    gaps = []
    for aspect in 1, 0.5, 0.1, 4:
        size = 100 * max(1, 1 / aspect)
        keys = {"crack": 1, "half_length": 1 / aspect, "thickness": size, "width": size}
        front = gf.solve("embedded-crack", **keys).front
        gap = np.abs(front["Y"] / irwin(aspect, front["phi"]) - 1)
        over = (gap / front["error"]).max()
        print(
            f"crack / half_length {aspect:g}: worst error {gap.max():.1e}, {over:.2f} of estimate"
        )
        gaps.append(gap.max() <= 1e-3 and over <= 1)
    return all(gaps)


def table(_: argparse.Namespace) -> bool:
    """Every reference row, each asked for by its own load and phi."""
    gaps, shares = [], []
    for row in reference_rows():
        result = gf.solve(row.shape, **row.keys)
        gaps.append(abs(result.Y / row.Y - 1))
        shares.append(gaps[-1] / result.error["Y"])
        if gaps[-1] > 3e-3 or shares[-1] > 1:
            print(f"missed: {row}: {result.Y:.6f} with {result.error['Y']:.1e}")
    print(
        f"{len(gaps)} rows: median gap {np.median(gaps):.1e}, worst {max(gaps):.1e}; "
        f"worst gap over estimate {max(shares):.2f}"
    )
    return max(gaps) <= 3e-3 and max(shares) <= 1


def long(_: argparse.Namespace) -> bool:
    """The deepest point of ever longer fronts, against the same crack right through.

    These lie past the range that users may ask for. Without Poisson's effect, the plate's faces
    do not disturb the plane state. A crack at one notch bends the strip, which the uncracked
    thickness resists, so that front must be long beside the width too.
    """
    is_met = True
    notch = {"depth": 3, "radius": 2, "width": 30, "front": "surface"}
    for name, shape, keys, half_lengths in (
        ("surface crack", "edge-crack", {}, (10, 30, 100)),
        ("two U-notches", "u-notch", notch | {"sides": 2}, (10, 30, 100)),
        ("one U-notch", "u-notch", notch, (100, 300, 1000)),
    ):
        through = {key: value for key, value in keys.items() if key != "front"}
        plane = gf.solve(shape, crack=1, poisson=0, **through).Y
        solid = gf.make_case(
            shape if keys else "surface-crack", crack=1, half_length=10, thickness=200, **keys
        ).problem.front
        gaps = []
        for half_length in half_lengths:
            longer = replace(solid, half_length=half_length, thickness=max(3 * half_length, 200))
            gaps.append(
                factors_along(solve_solid(longer, 0, 3), np.array([90]))["tension"][0] / plane - 1
            )
        print(f"{name}, half_length {half_lengths} cracks:", *(f"{gap:+.2%}" for gap in gaps))
        is_met &= abs(gaps[0]) > abs(gaps[1]) > abs(gaps[2]) and abs(gaps[2]) < 5e-3
    return is_met


def random(args: argparse.Namespace) -> bool:
    """Each must mesh rightly and solve by default. Some are held against the next order."""
    seconds, misfits, shares, refused = [], [], [], 0
    for number, (shape, keys) in enumerate(random_cases(args.cases, args.seed)):
        case = gf.make_case(shape, **keys)
        meshed = meshed_volume_and_area(mesh_solid(case.problem.front, Grading(), lobatto(4)))
        misfits.append(np.abs(np.divide(meshed, exact_volume_and_area(case.problem.front)) - 1))
        start = time.process_time()
        try:
            result = gf.solve(case)
        except (gf.InputError, gf.ComputationError) as error:
            print(f"refused: {shape} {keys}: {error}")
            refused += 1
            continue
        seconds.append(time.process_time() - start)
        if number % args.check_every == 0:
            shares += _error_over_estimate(case, result)
        print(
            number, shape, f"{seconds[-1]:.1f} s", f"{max(result.front['error']):.1e}", flush=True
        )
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    volume, area = np.max(misfits, axis=0)
    print(f"{args.cases} cases, {refused} refused; volume within {volume:.1e}, area {area:.1e}")
    print(
        f"seconds: median {np.median(seconds):.1f}, worst {max(seconds):.0f}; {memory / 1e9:.2f} GB"
    )
    print(f"{len(shares)} checked; worst gap over estimate {max(shares, default=0):.2f}")
    return not refused and max(volume, area) < 1e-4 and max(shares, default=0) <= 1


def _error_over_estimate(case: gf.Case, result: gf.Result) -> list[float]:
    front, poisson = case.problem.front, case.problem.poisson
    try:
        field = solve_solid(front, poisson, 5)
    except TooLarge:
        return []
    finer = factors_along(field, np.array(result.front["phi"]))[front.load]
    return [float((np.abs(finer / result.front["Y"] - 1) / result.front["error"]).max())]


if __name__ == "__main__":
    checks = {check.__name__: check for check in (exact, table, long, random)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checks", nargs="+", choices=checks)
    parser.add_argument("--cases", type=int, default=200)
    parser.add_argument("--check-every", type=int, default=13)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    warnings.simplefilter("ignore", gf.ResultWarning)
    with threadpool_limits(1):
        verdicts = [checks[name](args) for name in args.checks]
    raise SystemExit(not all(verdicts))
