"""Time `geofactor sweep` as a user runs it: two workers against one, a rerun, and growth with size.

    python benchmarks/sweep.py

It needs two idle cores and a few minutes, and reads memory from /proc, so it runs on Linux only.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

COMMAND = "import sys; from geofactor.scripts.cli import main; sys.exit(main())"
PLAIN_LOOP = """
import csv, sys
from geofactor.fem import solve
for row in csv.DictReader(open(sys.argv[1])):
    solve(row.pop("shape"), **row)
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    main_mb: float
    worker_mb: float


def write_cases(path: Path, count: int) -> None:
    """Cracked semi-ellipses, all different, and drawn alike whatever their number."""
    sizes = 10 ** np.random.default_rng(0).uniform([-1, -2], [0.5, 0.5], (count, 2))
    rows = [f"semi-ellipse,1,{half_width:.6g},{crack:.6g}" for half_width, crack in sizes]
    path.write_text("\n".join(["shape,depth,half_width,crack", *rows]))


def peak_mb(pid: int | str) -> float:
    with suppress(OSError, IndexError):
        return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    return 0.0


def children(pid: int) -> list[str]:
    with suppress(OSError):
        lists = Path(f"/proc/{pid}/task").glob("*/children")
        return [child for each in lists for child in each.read_text().split()]
    return []


def measure(*words: object) -> Cost:
    start, main, worker = time.perf_counter(), 0.0, 0.0
    process = subprocess.Popen(
        [sys.executable, "-c", *map(str, words)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    while process.poll() is None:
        main = max(main, peak_mb(process.pid))
        worker = max([worker, *map(peak_mb, children(process.pid))])
        time.sleep(0.02)
    if process.returncode:
        sys.exit(f"exit code {process.returncode} from {words}")
    return Cost(time.perf_counter() - start, main, worker)


def main(folder: Path) -> int:
    def sweep(count: int, jobs: int) -> Cost:
        cases, name = folder / f"{count}.csv", folder / f"{count}-{jobs}"
        write_cases(cases, count)
        return measure(
            COMMAND, "sweep", cases, "--out", f"{name}.csv", "--cache", name, "--jobs", jobs
        )

    one, two, rerun = sweep(1000, 1), sweep(1000, 2), sweep(1000, 2)
    loop = measure(PLAIN_LOOP, folder / "1000.csv")
    small, large = sweep(200, 2), sweep(2000, 2)
    print(f"{'run':26}{'seconds':>8}{'ms a case':>11}{'main MB':>9}{'worker MB':>11}")
    for name, count, cost in [
        ("1,000, a loop over solve", 1000, loop),
        ("1,000, one worker", 1000, one),
        ("1,000, two workers", 1000, two),
        ("1,000, rerun", 1000, rerun),
        ("200, two workers", 200, small),
        ("2,000, two workers", 2000, large),
    ]:
        times = f"{cost.seconds:8.2f}{1e3 * cost.seconds / count:11.1f}"
        print(f"{name:26}{times}{cost.main_mb:9.0f}{cost.worker_mb:11.0f}")
    memory = (large.main_mb + 2 * large.worker_mb) / (small.main_mb + 2 * small.worker_mb)
    figures = [
        ("speed of two workers over one", one.seconds / two.seconds, 1.7, np.inf),
        ("seconds for the rerun", rerun.seconds, 0, 2),
        ("time a case, 2,000 over 200", large.seconds / small.seconds / 10, 0, 1.1),
        ("memory, 2,000 over 200", memory, 0, 1.1),
    ]
    print(f"\n{'time of one worker over a loop':32}{one.seconds / loop.seconds:6.2f}")
    for name, value, low, high in figures:
        target = f"at least {low}" if low else f"at most {high}"
        print(f"{name:32}{value:6.2f}  {target}: {'met' if low <= value <= high else 'MISSED'}")
    return not all(low <= value <= high for _, value, low, high in figures)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
