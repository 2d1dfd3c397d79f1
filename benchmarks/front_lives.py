"""Lives of part-through cracks by solves: their cost, and their Y against solves they never saw.

python benchmarks/front_lives.py
"""

import time
import warnings

import numpy as np

import geofactor as gf
from geofactor.fem.front_surrogate import storing_solves

LAW = {"growth_coefficient": 1e-11, "growth_exponent": 3, "growth_units": "m, MPa sqrt(m)"}
#: Shape, its keys, and the first crack and half_length.
CASES = [
    ("surface-crack", {"thickness": 10, "width": 80}, 1, 3),
    ("hole", {"front": "corner", "radius": 5, "thickness": 8, "width": 60}, 0.5, 0.5),
    (
        "u-notch",
        {"front": "surface", "depth": 5, "radius": 0.5, "thickness": 10, "width": 40},
        0.05,
        0.1,
    ),
]


def worst_miss(shape: str, keys: dict, table: dict) -> float:
    """Of K at both ends, as a share of the greatest, at three fronts along the way."""
    misses = []
    for share in (0.1, 0.45, 0.8):
        row = {name: column[int(share * len(column))] for name, column in table.items()}
        sizes = {name: row[name] for name in ("crack", "half_length")}
        solved = np.array(gf.solve(shape, stress=100, **keys, **sizes).front["K_I"])
        used = [row["delta_K_half_length"], row["delta_K_crack"]]
        misses.append(np.abs(solved[[0, -1]] - used).max() / solved.max())
    return max(misses)


def main() -> None:
    warnings.simplefilter("ignore")
    for shape, keys, crack, half_length in CASES:
        for factor in [{"factor": "fe"}, *[{}] * ("front" not in keys)]:
            start = time.process_time()
            with storing_solves(False):
                life = gf.grow(
                    shape,
                    crack=crack,
                    half_length=half_length,
                    stress_range=100,
                    **factor,
                    **keys,
                    **LAW,
                )
            seconds = time.process_time() - start
            print(
                f"{shape}, {life.factor}: {life.cycles:.5g} cycles within "
                f"{life.error['cycles']:.1%}, {seconds:.1f} s; "
                f"K misses by {worst_miss(shape, keys, life.table):.2%}",
                flush=True,
            )


if __name__ == "__main__":
    main()
