"""Solve seeded random cases over the whole supported range, corners included.

    python benchmarks/extremes.py [--cases 20000] [--checked 2000] [--seed 0] [--method integral]
                                  [--only SHAPE ...]

Every case must meet the default tolerance. The first ones are also solved 30 times finer, and each
of their quantities must lie within its estimate of that. Exits 1 if any case fails.
"""

import argparse
import random
import statistics
import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from math import cos, exp, hypot, log, radians, sin, sqrt, tan
from typing import Any

import numpy as np
from extreme_details import DETAILS
from extreme_shafts import as_shaft

from geofactor.errors import ComputationError, InputError
from geofactor.fem import Result, solve
from geofactor.meshes import SHAPES
from geofactor.meshes.shapes.library import PLATE_CRACKS
from geofactor.quantities import unit_of

PLANE_SHAPES = [name for name in SHAPES if name not in PLATE_CRACKS]  # solids.py has the rest
RTOL = 1e-4
CHECKED = (
    *("Y", "Kt", "F", "Y_II", "T", "Y_III", "F_III", "Y_bending", "F_bending", "Kt_bending"),
    *("peak_stress", "peak_compression", "peak_von_mises"),
)
#: Of the scale, that keep the stresses of these loads as they are.
_POWERS = {"force": 2, "moment": 3, "torque": 3}
Keys = dict[str, Any]


class Draw(random.Random):
    """A third of the draws fall on an end of their range."""

    def within(self, low: float, high: float) -> float:
        return self.choice([low, high]) if self.random() < 1 / 3 else self.uniform(low, high)

    def spread(self, low: float, high: float) -> float:
        return exp(self.within(log(low), log(high)))

    def share(self) -> float:
        """Of the width: small ones by their logarithm, large ones evenly."""
        return self.choice([self.spread(1e-4, 0.95), self.within(0.1, 0.95)])


def _notch(draw: Draw, shape: str) -> tuple[Keys, float, float]:
    """A notch of unit depth, with its root radius and half height."""
    if shape in ("semi-ellipse", "hole"):
        aspect = draw.spread(0.02, 30)
        return {"half_width": aspect}, aspect**2, aspect
    if shape == "groove":
        radius = draw.spread(1, 1000)
        return {"radius": radius}, radius, sqrt(2 * radius)
    radius = draw.spread(1e-3, 0.4 if shape == "keyhole" else 1)
    if shape == "keyhole":
        return {"radius": radius, "slot": radius * draw.within(0, 2)}, radius, radius
    if shape == "u-notch":
        return {"radius": radius}, radius, radius
    angle = draw.within(0, 170)
    rounding = draw.choice([{}, {"radius": radius}])
    return {"angle": angle, **rounding}, rounding.get("radius", 1), 1 + tan(radians(angle / 2))


def _body(draw: Draw, shape: str, reach: float, height: float) -> Keys:
    """An infinite plate, a strip or a bar round a notch and crack that reach this far."""
    is_central = shape in ("hole", "centre-crack")
    kind = draw.choice(["infinite", "strip", "strip", "strip", "bar"])
    has_sides = shape != "centre-crack" and (
        kind == "strip" or (kind, shape) == ("infinite", "hole")
    )
    keys: Keys = {"sides": draw.choice([1, 2])} if has_sides else {}
    if kind == "infinite":
        return keys
    width = reach / draw.share() * (2 if is_central or kind == "bar" or keys["sides"] == 2 else 1)
    length = 2.2 * height + width * draw.spread(1, 20)
    if kind == "bar":
        return {"diameter": width}
    load = draw.choice(["tension", "bending", "clamped"])
    return {**keys, "width": width, "length": min(length, 200 * width), "load": load}


def _case(draw: Draw, shape: str) -> Keys:
    if not SHAPES[shape].specimen_keys:
        return {
            "width": 1.0,
            "crack": draw.within(0.2, 0.95) if "compact" in shape else draw.share(),
        }
    if shape.endswith("crack"):
        slant = draw.choice([0, draw.within(-80, 80)])
        keys = _body(draw, shape, cos(radians(slant)), abs(sin(radians(slant))))
        if "diameter" in keys:
            return {"crack": cos(radians(slant)), **keys}
        return {"crack": 1.0, "slant": slant, **keys}
    keys, radius, height = _notch(draw, shape)
    crack = draw.choice([0, 1, 1]) * draw.spread(1e-4 * radius, 1000)
    return {"depth": 1.0, **keys, "crack": crack or None, **_body(draw, shape, 1 + crack, height)}


def _of_kind(draw: Draw, kind: str) -> tuple[str, Keys]:
    shape, draw_keys = DETAILS.get(kind, (kind, partial(_case, shape=kind)))
    return shape, draw_keys(draw)


def _shaft(draw: Draw) -> tuple[str, Keys]:
    """Any profile, drawn again until it falls in a round bar."""
    kind = draw.choice([name for name, shape in SHAPES.items() if "diameter" in shape.keys])
    while "diameter" not in (keys := _of_kind(draw, kind)[1]):
        pass
    return kind, as_shaft(draw, kind, keys)


def random_cases(count: int, seed: int = 0, only: Sequence[str] = ()) -> Iterator[tuple[str, Keys]]:
    draw = Draw(seed)
    kinds = only or [
        *PLANE_SHAPES,
        "holed-plate",
        "semi-ellipse",
        "v-notch",
        "v-notch",
        *3 * ["shaft"],
    ]
    for _ in range(count):
        kind, scale = draw.choice(kinds), draw.spread(1e-3, 1e3)
        shape, drawn = _shaft(draw) if kind == "shaft" else _of_kind(draw, kind)
        keys = {key: value for key, value in drawn.items() if value is not None}
        keys = {k: v * scale if unit_of(k) == "mm" else v for k, v in keys.items()}
        keys |= {k: keys[k] * scale**n for k, n in _POWERS.items() if k in keys}
        plane = "strain" if "diameter" in keys else draw.choice(["strain", "stress"])
        yield shape, {**keys, "plane": plane, "poisson": draw.within(0, 0.45)}


def timed(shape: str, keys: Keys, **settings: Any) -> tuple[Result, float]:
    """A result, and the CPU seconds that it took."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        start = time.process_time()
        return solve(shape, **settings, **keys), time.process_time() - start


def finer_values(shape: str, keys: Keys) -> dict[str, float]:
    """30 times finer, or less where a long crack from a searched peak cannot be placed so well."""
    for factor in (30, 10):
        try:
            return timed(shape, keys, rtol=RTOL / factor)[0].values
        except ComputationError:
            print(f"not {factor} times finer:", shape, keys, file=sys.stderr, flush=True)
    return timed(shape, keys, rtol=RTOL / 3)[0].values


def gaps(shape: str, keys: Keys, result: Result) -> dict[str, tuple[float, float]]:
    """Each quantity's relative gap to a finer solution, and the estimate of it."""
    finer = finer_values(shape, keys)
    found = {}
    for name in CHECKED:
        if name in result.values:
            value = result.values[name]
            # The solver holds a minor mode to its tolerance as a share of the whole.
            size = max(abs(finer[name]), 0.05 * hypot(finer.get("Y", 0), finer.get("Y_II", 0)))
            found[name] = abs(value - finer[name]) / size, result.error[name] * abs(value) / size
    return found


def check(shape: str, keys: Keys) -> tuple[float, float, float]:
    """The main quantity's gap, the estimate of it, and the CPU seconds taken."""
    result, seconds = timed(shape, keys, rtol=RTOL)
    return *next(iter(gaps(shape, keys, result).values())), seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=20000)
    parser.add_argument("--checked", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--method", default="integral")
    parser.add_argument("--only", nargs="+", default=(), choices={*PLANE_SHAPES, *DETAILS, "shaft"})
    args = parser.parse_args()
    times, refused, outside = [], 0, 0
    of_round_bars: dict[str, list[float]] = {}
    worst: dict[str, tuple[float, float]] = {}
    for number, (shape, keys) in enumerate(random_cases(args.cases, args.seed, args.only)):
        if number % 1000 == 0:
            print(f"{number} cases done", file=sys.stderr, flush=True)
        try:
            result, seconds = timed(shape, keys, method=args.method, rtol=RTOL)
            found = gaps(shape, keys, result) if number < args.checked else {}
        except (ComputationError, InputError) as error:
            refused += 1
            print("refused:", shape, keys, error, flush=True)
            continue
        times.append(seconds)
        if "diameter" in keys:
            load = "together" if "torque" in keys else keys.get("load", "tension")
            of_round_bars.setdefault(load, []).append(seconds)
        for name, (gap, estimate) in found.items():
            widest, highest = worst.get(name, (0, 0))
            worst[name] = max(widest, gap), max(highest, gap / estimate)
            if gap > estimate:
                outside += 1
                print(f"{name} off by {gap:.1e}, not {estimate:.1e}:", shape, keys, flush=True)
    print(f"{args.cases} cases, {refused} refused; {outside} values outside their estimates")
    for name, (gap, ratio) in worst.items():
        print(f"{name}: worst gap {gap:.1e}; worst gap over estimate {ratio:.2f}")
    print(f"CPU seconds a solve: median {statistics.median(times):.3f}, worst {max(times):.2f}")
    for load, each in of_round_bars.items():
        median, most, longest = np.percentile(each, [50, 90, 100])
        print(f"round bars, {load}: median {median:.2f}, 9 in 10 {most:.2f}, worst {longest:.2f}")
    return int(refused + outside > 0)


if __name__ == "__main__":
    sys.exit(main())
