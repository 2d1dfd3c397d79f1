"""Check the shipped fits on fresh random cases, and time the table beside SciPy's bicubic spline.

    python benchmarks/formulas.py [--cases 100] [--seed 0] [--only 'lug-*'] [--fronts 12]

It exits 1 if a fit is further off than the error that it states. Part-through cracks take seconds
each, so they have their own count; theirs reach past the solved range, to w = 0 and v = 0.001.
"""

import argparse
import os
import time
from dataclasses import replace
from fnmatch import fnmatchcase

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from scipy.interpolate import RectBivariateSpline

from geofactor.fits import Fit, get_formula, list_formulas
from geofactor.fits.auditing.front_survey import solve_fronts_at, unseen_units
from geofactor.fits.auditing.survey import Solver, solve_at


def plane_misses(fit, cases, seed):
    # Fits of one domain get the same cases, which are then solved once.
    units = np.random.default_rng(seed).uniform(-1, 1, (cases, len(fit.domain.axes)))
    solved = solve_at(fit.domain, units, Solver(rtol=3e-5))
    return np.abs(fit(**solved.variables) / solved.values - 1), solved.errors


def front_misses(fit, count, seed):
    ratio, v, w, phi = fit.domain.axes
    axes = (ratio, replace(v, solved=(0.001, v.high)), replace(w, solved=None), phi)
    units = unseen_units(3, count, 1000 + seed)  # The fits' own checks have small seeds.
    units[0::4, 1] = units[1::4, 2] = -1
    solved = solve_fronts_at(replace(fit.domain, axes=axes), units, Solver(2e-3, progress=True))
    scales = solved.scales(fit.domain.changes_sign)
    return np.abs(fit(**solved.variables) - solved.values) / scales, solved.errors / scales


def check_accuracy(cases, fronts, seed, pattern):
    is_sound = True
    print(f"{'fit':30}{'stated':>9}{'worst':>9}{'cases':>7}")
    for fit in (formula for formula in list_formulas() if isinstance(formula, Fit)):
        if not fnmatchcase(fit.name, pattern):
            continue
        count, check = (fronts, front_misses) if fit.domain.has_front else (cases, plane_misses)
        if count:
            misses, errors = check(fit, count, seed)
            is_sound &= bool(np.all(misses <= fit.error + errors))
            print(f"{fit.name:30}{fit.error:9.4%}{misses.max():9.4%}{count:7}")
    return is_sound


def seconds(job):
    times = []
    for _ in range(5):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def time_evaluation(count=1_000_000):
    table = get_formula("semi-ellipse-table")
    axes, units = table.domain.axes, np.random.default_rng(0).uniform(-1, 1, (count, 2))
    points = table.domain.from_unit(units)
    line = np.linspace(-1, 1, 40)
    known = table(ratio=axes[0].from_unit(line)[:, None], s=axes[1].from_unit(line))
    spline = RectBivariateSpline(line, line, np.log(known))
    peer = seconds(lambda: np.exp(spline.ev(*(a.to_unit(points[a.name]) for a in axes))))
    print(f"\n{'':26}million points/s  against the spline")
    for formula in (table, get_formula("semi-ellipse-refit")):
        ours = seconds(lambda formula=formula: formula(**points))
        print(f"{formula.name:26}{count / ours / 1e6:16.1f}{peer / ours:19.1f}x")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=100, help="for each fit; 0 times only")
    parser.add_argument("--fronts", type=int, default=12, help="for each part-through crack's fit")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="*", help="a pattern of the names to check")
    args = parser.parse_args()
    is_sound = check_accuracy(args.cases, args.fronts, args.seed, args.only) if args.cases else True
    time_evaluation()
    raise SystemExit(not is_sound)
