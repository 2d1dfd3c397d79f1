"""Y against crack length, as a smooth function made from few solves."""

from __future__ import annotations

from dataclasses import replace
from math import hypot, inf
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from geofactor.analytic.fields.williams import FREE_SURFACE
from geofactor.errors import ComputationError, InputError
from geofactor.meshes import Case
from geofactor.meshes.cases.face_stress import check_cover, longest_covered

from .crack_series import (
    LOAD_KEYS,
    Ends,
    Sample,
    Series,
    Span,
    described,
    has_two_tips,
    interpolate,
    largest,
    span_of,
    with_whole_crack,
    without_face_stress,
)
from .crack_weights import weights_over
from .curve_result import Curve
from .front_curve import front_curve
from .result import Result
from .solver import (
    FINEST_RTOL,
    ShapeLike,
    _NotGiven,
    check_settings,
    issue_warnings,
    solve_problem,
    with_peak_located,
)

#: K_II / K_I, up to which mode II is not worth a warning.
MOST_SLIDING = 0.02
CURVE_RTOL: float = _NotGiven(2e-4)


def curve(
    shape: ShapeLike, /, crack_range: Ends | None = None, rtol: float = CURVE_RTOL, **keys: Any
) -> Curve:
    """Y against crack length, as a smooth function made from a few solves.

    The case's own `crack`, if any, is ignored. If a crack is drawn in the outline, the length
    includes it and starts there. Y is that of the load alone; `K_I` adds any `face_stress`.
    For a round bar in torsion the curve is Y_III, and has `K_III`.
    A part-through crack keeps the proportions of its `crack` and `half_length`, and Y is that at
    its `phi`, or else the greatest.

    Args:
        shape: A built-in name, a function that returns a `Profile`, a `Shape` or a `Case`.
        crack_range: The shortest and the longest crack in mm; either may be None. By default it
            starts at 0, or just above for a sharp notch or a plain crack, and ends at 0.9 of the
            ligament, or at 100 notch sizes in an infinite plate, or where `face_stress` ends.
        rtol: The relative error allowed anywhere in the range; 2e-4, or 1e-2 for a part-through
            crack.
        **keys: The case's keys, in mm, MPa, N and degrees; `geofactor shapes SHAPE` lists them.

    Returns:
        A `Curve`: call it with lengths in mm.

    Raises:
        InputError: A key is unknown, missing or impossible.
        ComputationError: `rtol` cannot be met, or the load does not open the crack.

    Example:
        >>> Y = gf.curve("hole", crack_range=(0, 2), radius=1)
        >>> round(Y(1.0), 3), round(Y.Kt, 3)
        (1.306, 3.0)
    """
    case, profile = without_face_stress(shape, keys)
    if case.problem.front:
        found = front_curve(case, crack_range, None if isinstance(rtol, _NotGiven) else rtol)
        issue_warnings(found.warnings, case.problem)
        return found
    if profile and case.load == "torsion":
        raise InputError(
            "face_stress conflicts with torsion in a curve: it opens, and does not tear"
        )
    case = with_peak_located(case)
    longest = longest_covered(profile, has_two_tips(case)) if profile else inf
    span = span_of(case, crack_range, longest)
    if profile:  # for its refusals, before anything is solved
        check_cover(profile, -span.high * has_two_tips(case), span.high)
    found, caveats = _leading_curve(case, (span.low, span.high), rtol), []
    if found.sliding > MOST_SLIDING:
        caveats.append(
            f"K_II reaches {found.sliding:.0%} of K_I, so a real crack would turn; "
            "this one stays straight"
        )
    if profile or case.keys.keys() & LOAD_KEYS:
        stress = case.problem.stress if case.keys.keys() & LOAD_KEYS else None
        found = replace(found, stress=stress, case=described(case, profile, ["crack"]))
    if profile:
        weights = weights_over(case, span, rtol, profile)
        found = replace(found, face_stress=profile, _weights=weights)
        caveats += weights.notes_on(profile)
        if weights.is_uneven(profile):
            caveats.append("face_stress runs across the whole crack; K is that of its tip at +a")
        cracks = found.cracks(200)
        if len(shut := cracks[found.K_I(cracks) < -found.K_error(cracks)]):
            caveats.append(
                f"K_I is negative at some cracks from {shut[0]:.3g} to {shut[-1]:.3g} mm; contact "
                "is not modelled, so it holds only if added to a load that keeps the faces open"
            )
    found = replace(found, warnings=(*found.warnings, *caveats))
    issue_warnings(found.warnings, case.problem)
    return found


class _Solves:
    """Solves a case at one crack length after another, and keeps what the solver says."""

    def __init__(self, case: Case, rtol: float) -> None:
        check_settings("integral", rtol)
        case.problem.require_one_load("a curve of Y")
        case.problem.require_through("this curve of Y")
        self.quantity = "Y_III" if case.load == "torsion" else "Y"
        #: Y over Kt, as a crack at a smooth root vanishes.
        self.at_root = 1.0 if case.load == "torsion" else FREE_SURFACE
        self._case, self._rtol = case, max(rtol / 5, FINEST_RTOL)
        self._said: dict[float, tuple[str, ...]] = {}

    def at(self, a: float) -> tuple[float, float, Result]:
        """Y and Y_II under a positive load, and the result that they come from."""
        problem = with_whole_crack(self._case, a).problem if a else self._case.at_crack_mouth()
        result = solve_problem(replace(problem, stress=1.0), rtol=self._rtol)
        self._said[a] = result.warnings
        if not a:
            return self.at_root * result.Kt, 0.0, result
        return result.values.get(self.quantity, 0.0), result.values.get("Y_II", 0.0), result

    @property
    def caveats(self) -> tuple[str, ...]:
        """Each cracked solve repeats the others' with its own figures, so one speaks for all."""
        cracked = max((said for a, said in self._said.items() if a), key=len)
        return tuple(dict.fromkeys([*self._said.get(0.0, ()), *cracked]))


def opening_curve(case: Case, crack_range: Ends | None, rtol: float = 2e-4) -> Curve:
    """As `curve` for a load alone, silent on mode II, and with its warnings left in the result."""
    _check_opens(case)
    return _leading_curve(case, crack_range, rtol)


def _check_opens(case: Case) -> None:
    if case.load == "torsion":
        raise InputError("this needs a load that opens the crack, but torsion only tears it")


def _leading_curve(case: Case, crack_range: Ends | None, rtol: float) -> Curve:
    case = with_peak_located(case)
    solves, span, sliding = _Solves(case, rtol), span_of(case, crack_range), [0.0]

    def solve_at(a: float) -> Sample:
        opening, slide, result = solves.at(a)
        if opening <= 0:
            raise ComputationError(f"the crack does not open at a = {a:g} mm; shorten the range")
        sliding.append(abs(slide / opening))
        return opening, [slide / opening], result.error[solves.quantity if a else "Kt"]

    series = interpolate(solve_at, span, rtol)
    count, kt = series.solves, None
    if span.is_rounded:
        at_root = solve_at(0.0)[0] if span.low else series.at(np.zeros(()))[0]
        count, kt = count + bool(span.low), float(at_root / solves.at_root)
    words = case.describe(leave_out=("crack", *LOAD_KEYS))
    found = Curve((span.low, span.high), series.error, count, kt, solves.caveats, span, series.log)
    share = Chebyshev(series.multiples[:, 0], span.domain)
    return replace(
        found,
        quantity=solves.quantity,
        case=words,
        sliding=max(sliding),
        error_II=series.multiples_error,
        _sliding=share,
    )


def both_modes(case: Case, span: Span, rtol: float) -> tuple[Series, tuple[str, ...]]:
    """Y and Y_II as the two multiples of a series, where Y may be 0 or negative; and caveats."""
    _check_opens(case)
    solves = _Solves(case, rtol)

    def solve_at(a: float) -> Sample:
        opening, slide, result = solves.at(a)
        if not (whole := hypot(opening, slide)):
            raise ComputationError(f"the load does not act on a crack of {a:g} mm")
        errors = (opening * result.error["Y" if a else "Kt"], slide * result.error.get("Y_II", 0))
        return whole, [opening / whole, slide / whole], hypot(*errors) / whole

    return interpolate(solve_at, span, rtol, largest), solves.caveats
