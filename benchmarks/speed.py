"""Time geofactor against NGSolve in one run, one thread each: mesh, assemble, solve, extract.

    python benchmarks/speed.py

Both aim at 1e-4. geofactor's time includes its error estimate and any refinement; NGSolve has
none, and runs on the fastest settings that peer_settings.py found to reach 1e-4 on a family.
A second table times random cases once each, so that nothing kept from a repeat can flatter it.
"""

import json
import os
import random
import statistics
import subprocess
import sys
from functools import partial
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

from peer_settings import RTOL, STORED, Case, families, race
from peer_shapes import solve_case
from peer_solver import Level

from geofactor.fem import solve

REPEATS, FRESH = 15, 60
SOLVE = ["solve", "semi-ellipse", "--depth", "1", "--half-width", "0.2", "--crack", "0.05"]


def within(misses: tuple[float, ...]) -> int:
    return sum(miss <= RTOL for miss in misses)


def compare(shape: str, cases: list[Case]) -> float:
    level, measured = Level(**json.loads(STORED.read_text())[shape]), []
    for keys, value in cases:
        theirs, ours = partial(solve_case, level, shape, keys), partial(solve, shape, **keys)
        misses = [abs(y / value - 1) for y in (theirs()["Y"], ours().Y)]
        times = race(theirs, ours, repeats=REPEATS)
        times += race(partial(ours, rtol=1e-2), partial(ours, rtol=1e-6), repeats=3)
        measured.append((*times, *misses))
    *times, their_misses, our_misses = zip(*measured, strict=True)
    theirs_ms, ours_ms, loose_ms, tight_ms = map(statistics.geometric_mean, times)
    print(
        f"| {shape} | {len(cases)} | {theirs_ms:.1f} | {ours_ms:.1f} | {ours_ms / theirs_ms:.2f} "
        f"| {within(their_misses)} | {within(our_misses)} | {loose_ms:.1f} | {tight_ms:.0f} |"
    )
    return ours_ms / theirs_ms


def fresh_keys(shape: str, draw: random.Random) -> dict[str, str]:
    """A random case from the range of its family's table."""
    if shape == "edge-crack":
        keys = {"width": 1, "length": 6, "crack": draw.uniform(0.05, 0.8)}
    else:
        half_width, crack = 10 ** draw.uniform(-1.3, 1), 10 ** draw.uniform(-3, 0.95)
        keys = {"depth": 1, "half_width": half_width, "crack": crack}
    return {"load": "tension", **{key: str(value) for key, value in keys.items()}}


def compare_fresh(shape: str) -> None:
    """As in a sweep; then with a new Poisson's ratio each time, which leaves nothing to share."""
    level, draw = Level(**json.loads(STORED.read_text())[shape]), random.Random(0)
    ratios = []
    for is_shared in (True, False):
        times = []
        for _ in range(FRESH):
            keys, poisson = fresh_keys(shape, draw), 0.3 if is_shared else draw.uniform(0.25, 0.35)
            ours = partial(solve, shape, poisson=poisson, **keys)
            times.append(race(partial(solve_case, level, shape, keys), ours, repeats=1))
        ratios.append(statistics.geometric_mean(ours / theirs for theirs, ours in times))
    print(f"| {shape} | {FRESH} | {ratios[0]:.2f} | {ratios[1]:.2f} |")


def command(words: list[str]) -> None:
    """Wall time and peak memory of a whole command."""
    # A child starts with its parent's peak memory, so a small process stands in between.
    probe = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    call = [sys.executable, "-c", probe, str(Path(sys.executable).with_name("geofactor")), *words]
    runs = [map(float, subprocess.check_output(call).split()) for _ in range(7)]
    seconds, kilobytes = map(statistics.median, zip(*runs, strict=True))
    print(f"| `geofactor {' '.join(words)}` | {seconds:.2f} | {kilobytes / 1024:.0f} |")


def main() -> None:
    print("| Family | Cases | NGSolve, ms | geofactor, ms | Ratio | NGSolve within 1e-4 ", end="")
    print("| geofactor within 1e-4 | rtol 1e-2, ms | rtol 1e-6, ms |\n" + "|---" * 9 + "|")
    ratios = [compare(shape, cases) for shape, cases in families().items()]
    print(f"\nGeometric mean of the ratios: {statistics.geometric_mean(ratios):.2f}\n")
    print("| Family | Random cases | Ratio | Ratio with no rings shared |\n" + "|---" * 4 + "|")
    for shape in families():
        compare_fresh(shape)
    print("\n| Command | Seconds | MB |\n|---|---|---|")
    command(["--help"])
    command(SOLVE)
    fatigue = ["fatigue", "semi-ellipse", "--depth", "15", "--radius", "1.5"]
    material = ["--fatigue-limit-range", "327.33", "--threshold-range", "11.6", "--exponent", "6"]
    for factor in ("published", "fe"):
        command([*fatigue, *material, "--factor", factor])


if __name__ == "__main__":
    main()
