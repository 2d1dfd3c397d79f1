"""Time geofactor against NGSolve in one run, one thread each: mesh, assemble, solve, extract.

    python benchmarks/speed.py

Both aim at 1e-4. geofactor's time includes its error estimate and any refinement; NGSolve has
none, and runs on settings tuned by a grid search to reach 1e-4 on these two families.
"""

import csv
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

from peer_shapes import solve_case
from peer_solver import Level

from geofactor.fem import solve

REPEATS = 15
PEER_SETTINGS = {
    "edge-crack": Level(order=5, layers=4, factor=0.15, grading=0.4, h=0.3, far=0),
    "semi-ellipse": Level(order=5, layers=4, factor=0.15, grading=0.6, h=0.3, far=1000),
}
SOLVE = ["solve", "semi-ellipse", "--depth", "1", "--half-width", "0.2", "--crack", "0.05"]


def families() -> dict[str, list[dict[str, str]]]:
    table = Path(__file__).parents[1] / "tests" / "data" / "reference_values.csv"
    rows = [row for row in csv.DictReader(table.read_text().splitlines()) if row["crack"]]
    plain = [row for row in rows if row["load"] == "tension" and not row["slant"]]
    return {
        "edge-crack": [row for row in plain if row["shape"] == "edge-crack"],
        "semi-ellipse": [row for row in plain if row["shape"] == "semi-ellipse"][::5],
    }


def race(*runners: Callable[[], object]) -> list[float]:
    """Median CPU milliseconds. The runners take turns, so that they share the machine's moods."""
    times: list[list[float]] = [[] for _ in runners]
    for _ in range(REPEATS):
        for own, run in zip(times, runners, strict=True):
            start = time.process_time()
            run()
            own.append(1e3 * (time.process_time() - start))
    return [statistics.median(own) for own in times]


def within(misses: tuple[float, ...]) -> int:
    return sum(miss <= 1e-4 for miss in misses)


def compare(shape: str, rows: list[dict[str, str]]) -> float:
    measured = []
    for row in rows:
        keys = {k: v for k, v in row.items() if v and k not in ("shape", "quantity", "value")}
        theirs, ours = (
            partial(solve_case, PEER_SETTINGS[shape], shape, keys),
            partial(solve, shape, **keys),
        )
        misses = [abs(y / float(row["value"]) - 1) for y in (theirs()["Y"], ours().Y)]
        times = race(theirs, ours, partial(ours, rtol=1e-2), partial(ours, rtol=1e-6))
        measured.append((*times, *misses))
    *times, their_misses, our_misses = zip(*measured, strict=True)
    theirs_ms, ours_ms, loose_ms, tight_ms = map(statistics.geometric_mean, times)
    print(
        f"| {shape} | {len(rows)} | {theirs_ms:.1f} | {ours_ms:.1f} | {ours_ms / theirs_ms:.2f} "
        f"| {within(their_misses)} | {within(our_misses)} | {loose_ms:.1f} | {tight_ms:.0f} |"
    )
    return ours_ms / theirs_ms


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
    ratios = [compare(shape, rows) for shape, rows in families().items()]
    print(f"\nGeometric mean of the ratios: {statistics.geometric_mean(ratios):.2f}\n")
    print("| Command | Seconds | MB |\n|---|---|---|")
    command(["--help"])
    command(SOLVE)
    fatigue = ["fatigue", "semi-ellipse", "--depth", "15", "--radius", "1.5"]
    material = ["--fatigue-limit-range", "327.33", "--threshold-range", "11.6", "--exponent", "6"]
    for factor in ("published", "fe"):
        command([*fatigue, *material, "--factor", factor])


if __name__ == "__main__":
    main()
