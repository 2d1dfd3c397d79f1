"""The models that follow a crack as it grows, run on a case: stress gradient and bilinear."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import inf, isfinite

import numpy as np

from geofactor.analytic.arrays import Array, sample
from geofactor.analytic.crack_arrest import crack_fate
from geofactor.analytic.errors import ComputationError, InputError
from geofactor.analytic.materials import Material
from geofactor.analytic.stress_gradient import NotchFactor, least_severity
from geofactor.analytic.williams import FREE_SURFACE

from .fatigue_formulas import Source
from .fatigue_notch import Notch
from .fatigue_result import Findings

CRACK_MODELS = ("stress-gradient", "bilinear", "bilinear-stress")
#: How fast a factor's error may change, in its own size for each factor e in crack length.
_ERROR_SLOPE = 3.0


@dataclass(frozen=True)
class Criterion:
    """The driving force and the threshold that a model compares."""

    factor: Source
    a0: float
    exponent: float
    crack: float

    def minimum(self) -> NotchFactor:
        return least_severity(
            self.factor.value, self.a0, self.exponent, self.factor.span, self.crack
        )


def criterion(model: str, notch: Notch, material: Material) -> Criterion:
    a0 = material.length()
    # The only published phi of an elliptical hole is its stress.
    lacks_y = (
        notch.factor == "published" and notch.built_in == "hole" and not notch.is_circular_hole
    )
    if model == "bilinear-stress" or (model == "bilinear" and lacks_y):
        return Criterion(_stress_as_factor(notch, a0), a0, inf, 0.0)
    exponent = inf if model == "bilinear" else material.exponent
    return Criterion(notch.crack_factor, a0, exponent, notch.crack)


def _stress_as_factor(notch: Notch, a0: float) -> Source:
    if notch.crack:
        raise InputError("needs a notch without a crack")
    # The paper's window. Far beyond it a stress says nothing of a crack, and may be negative.
    longest = min(max(0.35 * notch.case.depth, 3 * a0), 0.9 * notch.case.ligament)
    field = notch.field(longest)
    doubt = "phi is the uncracked notch's stress, which underrates a crack's driving force"
    return Source(
        lambda a: FREE_SURFACE * field.value(a, 0 * a)[1],
        field.error,
        (*field.warnings, doubt),
        (0.0 if notch.case.root_radius else notch.shortest, longest),
    )


def crack_model(
    model: str, notch: Notch, material: Material, stress_range: float | None
) -> Findings:
    rule, found = criterion(model, notch, material), Findings()
    (plain_limit,) = material.need("fatigue_limit_range")
    found.use(rule.factor)
    limit, error = rule.minimum(), rule.factor.error
    found.warnings += [*limit.warnings, *notch.doubts_at(limit.a_max)]
    if limit.Kt is not None:
        kt_error = notch.kt.error if notch.factor == "published" else error
        found.add("Kt", limit.Kt, kt_error)
        found.add("initiation_limit_range", plain_limit / limit.Kt, kt_error)
    # At a minimum, Kf moves as the factor does there; the shift of a_max is of second order.
    found.add("Kf", limit.Kf, error)
    found.add("a_max", limit.a_max, _a_max_error(rule, limit.a_max))
    found.add("a0", rule.a0)
    if (
        rule.exponent == inf
        and max(rule.crack, rule.factor.span[0]) <= rule.a0 <= rule.factor.span[1]
    ):
        found.add("phi_a0", float(sample(rule.factor.value, rule.a0)) / FREE_SURFACE, error)
    if stress_range:
        _add_fate(found, rule, stress_range / plain_limit)
    return found


def _a_max_error(rule: Criterion, a_max: float) -> float | None:
    """How far a_max moves when the factor is tilted about it by as much as its error allows."""
    error = rule.factor.error
    if error is None or not a_max:
        return None if error is None else 0.0
    shifts = []
    for tilt in (-min(error, 0.5), min(error, 0.5)):

        def tilted(a: Array, tilt: float = tilt) -> Array:
            bend = np.tanh(_ERROR_SLOPE * np.log(np.maximum(a, 1e-300) / a_max))
            return sample(rule.factor.value, a) * (1 + tilt * bend)

        try:
            moved = replace(rule, factor=replace(rule.factor, value=tilted)).minimum()
        except ComputationError:
            return None
        shifts.append(abs(moved.a_max / a_max - 1))
    return max(*shifts, 1e-7)


def _add_fate(found: Findings, rule: Criterion, stress_over_limit: float) -> None:
    error = rule.factor.error
    # An error in the factor acts as the same error in the stress.
    stresses = stress_over_limit * (1 + (error or 0)) ** np.array([0.0, -1, 1])
    fate = crack_fate(
        rule.factor.value, rule.a0, stresses, rule.exponent, rule.factor.span, rule.crack
    )
    found.add("regime", str(fate.regime[0]))
    for key in ("a_arrest", "a_restart", "a_tolerable"):
        value, *others = getattr(fate, key).tolist()
        if not (isfinite(value) and value):
            found.add(key, value)
            continue
        # Where the error may change the regime, the length may vanish: it is known to 100%.
        spread = max(abs(other / value - 1) if isfinite(other) else 1.0 for other in others)
        found.add(key, value, None if error is None else spread)
    if fate.a_tolerable[0] == inf and isfinite(rule.factor.span[1]):
        found.add("a_searched", rule.factor.span[1], None)
    if fate.regime[0].startswith("arrest") and np.isnan(fate.a_arrest[0]):
        found.warnings.append(
            f"the crack stops before {rule.factor.span[0]:.3g} mm, the shortest the factor covers"
        )
    if len(set(fate.regime)) > 1:
        found.warnings.append(
            f"within the factor's error ({error:.2g}) the regime could be "
            + " or ".join(dict.fromkeys(fate.regime))
        )
