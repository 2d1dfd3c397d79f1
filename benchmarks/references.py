"""Regenerate the reference values in tests/data with the independent solver (needs NGSolve).

    python benchmarks/references.py fixed     # the cases of reference_values.csv, solved again
    python benchmarks/references.py random    # random_reference_values.csv, from its seed
    python benchmarks/references.py shear-plate  # prints K_I and K_II of examples/shear-plate

Each case is solved on two discretisations, and by two extractions where there are two. The
largest gap between them is a random row's `uncertainty`; a row is dropped if it passes 3e-7.
"""

import argparse
import csv
import os
import random
import sys
from collections.abc import Iterator
from itertools import count
from math import exp, log
from pathlib import Path
from typing import Any

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

from peer_shapes import shear_plate, solve_case
from peer_solver import COARSE, FINE

DATA = Path(__file__).parents[1] / "tests" / "data"
KEYS = [
    "depth",
    "half_width",
    "radius",
    "angle",
    "slant",
    "sides",
    "width",
    "length",
    "load",
    "crack",
]
SEED, RANDOM_CASES, MOST_UNCERTAIN = 20261220, 260, 3e-7


def converged(shape: str, keys: dict[str, Any]) -> dict[str, tuple[float, float]]:
    """Values with their uncertainties. A name that ends in ~ is the second extraction."""
    coarse, fine = solve_case(COARSE, shape, keys), solve_case(FINE, shape, keys)
    return {
        name: (
            value,
            max(abs(coarse[name] / value - 1), abs(fine.get(f"{name}~", value) / value - 1)),
        )
        for name, value in fine.items()
        if not name.endswith("~")
    }


def random_cases() -> Iterator[tuple[str, dict[str, Any]]]:
    draw = random.Random(SEED)

    def spread(low: float, high: float) -> float:
        return exp(draw.uniform(log(low), log(high)))

    for turn in count():
        length, depth = spread(1.5, 10), spread(0.03, 0.5)
        strip = {"width": 1, "length": length}
        loaded = {**strip, "load": draw.choice(["tension", "bending", "clamped"])}
        radius, is_cracked = depth * spread(0.002, 1), draw.random() < 0.67
        notched = {"depth": depth, "crack": is_cracked * spread(0.01 * radius, 0.3), **loaded}
        unbounded = {"depth": 1, "crack": is_cracked * spread(1e-3, 30)}
        sides, angle = draw.choice([1, 2]), draw.uniform(0, 170)
        plain = draw.choice([spread(1e-3, 0.3), draw.uniform(0.3, 0.95)])
        tall = {"angle": angle, "width": 1, "length": length + 10}
        families = [
            ("semi-ellipse", {**unbounded, "half_width": spread(0.03, 20)}),
            ("semi-ellipse", {**notched, "half_width": (radius * depth) ** 0.5}),
            ("hole", {**unbounded, "half_width": spread(0.05, 10), "sides": sides}),
            ("edge-crack", {"crack": plain, **loaded}),
            (
                "edge-crack",
                {"crack": draw.uniform(0.1, 0.6), "slant": draw.uniform(5, 60), **strip},
            ),
            ("u-notch", {**notched, "radius": radius}),
            ("v-notch", {**notched, "radius": radius, **tall}),
            ("v-notch", {"depth": 0.8 * depth, "sides": sides, **tall}),
        ]
        yield families[turn % len(families)]


def write_random() -> None:
    rows, cases = [], 0
    for shape, drawn in random_cases():
        keys = {k: v if isinstance(v, str) else f"{v:.5g}" for k, v in drawn.items() if v}
        try:
            found = converged(shape, keys)
        except Exception as error:  # Netgen gives up on some slender outlines.
            print("skipped", shape, keys, error, file=sys.stderr)
            continue
        kept = [
            {
                "shape": shape,
                **keys,
                "quantity": name,
                "value": f"{value:.11g}",
                "uncertainty": f"{gap:.1e}",
            }
            for name, (value, gap) in found.items()
            if gap <= MOST_UNCERTAIN
        ]
        print(cases, shape, keys, found, file=sys.stderr)
        rows, cases = rows + kept, cases + bool(kept)
        if cases == RANDOM_CASES:
            break
    write(DATA / "random_reference_values.csv", rows)


def write_fixed() -> None:
    path = DATA / "reference_values.csv"
    rows = list(csv.DictReader(path.read_text().splitlines()))
    for row in rows:
        row["value"] = f"{solve_case(FINE, row['shape'], row)[row['quantity']]:.7g}"
    write(path, rows)


def write(path: Path, rows: list[dict[str, Any]]) -> None:
    columns = ["shape", *KEYS, *(name for name in rows[0] if name not in ("shape", *KEYS))]
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    jobs = {
        "fixed": write_fixed,
        "random": write_random,
        "shear-plate": lambda: print(shear_plate(COARSE), shear_plate(FINE)),
    }
    parser.add_argument("job", choices=jobs)
    jobs[parser.parse_args().job]()
