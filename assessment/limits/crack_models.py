"""The models that follow a crack as it grows, run on a case: stress gradient and bilinear."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import inf, isfinite

import numpy as np

from geofactor.analytic.arrays import Array, sample
from geofactor.analytic.fields.williams import FREE_SURFACE
from geofactor.analytic.limits.crack_arrest import crack_fate
from geofactor.analytic.limits.stress_gradient import (
    NotchFactor,
    least_severity,
    search_lengths,
    severity,
)
from geofactor.analytic.materials import Material
from geofactor.assessment.inputs.closed_forms import Source
from geofactor.assessment.inputs.notch import Notch
from geofactor.assessment.inputs.residual_stress import factor_with_face_stress
from geofactor.errors import ComputationError, InputError, UnmetRequirement

from .result import Findings

CRACK_MODELS = ("stress-gradient", "bilinear", "bilinear-stress")
#: How fast a factor's error may change, in its own size for each factor e in crack length.
_ERROR_SLOPE = 3.0
#: The share of the root radius within which a factor, and so its error, is linear in the length.
_ROOT_SCALE = 0.1


@dataclass(frozen=True)
class Criterion:
    """The driving force and the threshold that a model compares."""

    factor: Source
    a0: float
    exponent: float
    crack: float
    scale: float = 1.0  # the true Y over `factor`

    def minimum(self) -> NotchFactor:
        return least_severity(
            self.factor.value, self.a0, self.exponent, self.factor.span, self.crack
        )

    def log_severity(self, lengths: Array) -> Array:
        return np.log(severity(self.factor.value, lengths, self.a0, self.exponent))


def criterion(model: str, notch: Notch, material: Material) -> Criterion:
    a0 = material.length()
    if notch.case.problem.front:
        return _of_front(notch, a0, inf if model == "bilinear" else material.exponent)
    # The only published phi of an elliptical hole is its stress.
    lacks_y = (
        notch.factor == "published" and notch.built_in == "hole" and not notch.is_circular_hole
    )
    if model == "bilinear-stress":
        return Criterion(_stress_as_factor(notch, a0), a0, inf, 0.0)
    if model == "bilinear" and lacks_y:
        # However exact the stress, how far it is from the Y it stands in for is unknown.
        return Criterion(replace(_stress_as_factor(notch, a0), error=None), a0, inf, 0.0)
    exponent = inf if model == "bilinear" else material.exponent
    if notch.face_stress:
        return Criterion(
            factor_with_face_stress(notch, material, exponent), a0, exponent, notch.crack
        )
    return Criterion(notch.crack_factor, a0, exponent, notch.crack)


def _of_front(notch: Notch, a0: float, exponent: float) -> Criterion:
    """Its own Y as it vanishes takes the place of 1.1215, in a0 and in the severity alike."""
    found, scale = notch.crack_factor, notch.small_crack.value / FREE_SURFACE
    factor = replace(found, value=lambda a: found.value(a) / scale)
    return Criterion(factor, a0 / scale**2, exponent, notch.crack, scale)


def _stress_as_factor(notch: Notch, a0: float) -> Source:
    if notch.crack:
        raise UnmetRequirement("a notch without a crack")
    if notch.face_stress:
        raise UnmetRequirement("Y(a) to follow face_stress: use factor fe")
    # The paper's window. Far beyond it a stress says nothing of a crack, and may be negative.
    longest = min(max(0.35 * notch.case.depth, 3 * a0), 0.9 * notch.case.ligament)
    field = notch.field(longest)
    caveat = "phi is the uncracked notch's stress, which underrates a crack's driving force"
    return Source(
        lambda a: FREE_SURFACE * field.value(a, 0 * a)[1],
        field.error,
        (*field.warnings, caveat),
        (0.0 if notch.case.root_radius else notch.shortest, longest),
    )


def crack_model(
    model: str, notch: Notch, material: Material, stress_range: float | None
) -> Findings:
    rule, found = criterion(model, notch, material), Findings()
    (plain_limit,) = material.need("fatigue_limit_range")
    found.use(rule.factor)
    limit, error = rule.minimum(), rule.factor.error
    found.warnings += [*limit.warnings, *notch.caveats_at(limit.a_max)]
    if limit.Kt is not None:
        kt_error = notch.kt.error if notch.factor == "published" else error
        kt, start_error = limit.Kt, kt_error
        if notch.face_stress:  # It moves the stress at which a crack starts, and not Kt.
            kt, start_error = float(sample(notch.crack_factor.value, 0.0)) / FREE_SURFACE, error
        found.add("Kt", kt, kt_error)
        found.add("initiation_limit_range", plain_limit / limit.Kt, start_error)
    # At a minimum, Kf moves as the factor does there; the shift of a_max is of second order.
    found.add("Kf", limit.Kf, error)
    _add_a_max(found, rule, limit.a_max, min(notch.case.root_radius or 0.0, notch.room))
    found.add("a0", rule.a0, 2 * (notch.small_crack.error or 0))
    if (
        rule.exponent == inf
        and max(rule.crack, rule.factor.span[0]) <= rule.a0 <= rule.factor.span[1]
    ):
        found.add("phi_a0", float(sample(rule.factor.value, rule.a0)) / FREE_SURFACE, error)
    if stress_range:
        _add_fate(found, rule, stress_range / plain_limit)
    return found


def needs_longer_cracks(notch: Notch, material: Material, stress_range: float | None) -> bool:
    """Whether Kf, or the longest tolerable crack, lies past the end of the factor's range."""
    try:
        return "a_searched" in crack_model("stress-gradient", notch, material, stress_range).values
    except ComputationError:
        return True
    except InputError:  # Longer cracks would not help, and the model itself will say so.
        return False


def _add_a_max(found: Findings, rule: Criterion, a_max: float, radius: float) -> None:
    error = rule.factor.error
    if not error:
        found.add("a_max", a_max, error)
        return
    lengths = search_lengths(rule.factor.value, np.asarray(rule.a0), rule.factor.span, rule.crack)
    # The factor may be too high at one length and too low at another.
    band = 2 * np.arctanh(min(error, 0.999))
    has_rival = _count_valleys(rule.log_severity(lengths), band) > 1
    low, high = _possible_minima(rule, lengths, a_max, band, 0 if a_max else _ROOT_SCALE * radius)
    if has_rival or high == lengths[-1] or (not a_max and high > 1e-6 * rule.a0):
        found.add("a_max", a_max, None)
        found.warnings.append(
            f"a_max is not settled: within the factor's error ({error:.2g}) growth could be "
            f"hardest anywhere from {low:.3g} to {high:.3g} mm"
        )
    else:
        found.add("a_max", a_max, max(high / a_max - 1, 1 - low / a_max) if a_max else 0.0)


def _count_valleys(values: Array, band: float) -> int:
    """The local minima within `band` of the lowest, either end included."""
    steps = np.diff(values)
    moves = np.flatnonzero(np.abs(steps) > 1e-11)  # Near the root, it is level to rounding.
    rises = np.concatenate([[False], steps[moves] > 0, [True]])
    floors = values[np.append(moves, -1)][rises[1:] & ~rises[:-1]]
    return int(np.sum(floors <= values.min() + band))


def _possible_minima(
    rule: Criterion, lengths: Array, a_max: float, band: float, offset: float
) -> tuple[float, float]:
    """The span of the lengths that some error of the allowed size and slope makes the minimum."""
    steps = np.geomspace(1e-7, 1, 200)
    near = a_max * np.exp(np.concatenate([-steps, [0], steps]))
    lengths = np.union1d(lengths, np.clip(near, lengths[0], lengths[-1]))
    values, place = rule.log_severity(lengths), np.log(np.maximum(lengths + offset, 1e-300))
    leeway = band * np.minimum(1, _ERROR_SLOPE / 2 * np.abs(place[:, None] - place))
    possible = np.flatnonzero((values[:, None] <= values + leeway).all(axis=1))
    # The span's ends lie somewhere before the next lengths tried.
    first, last = max(possible[0] - 1, 0), min(possible[-1] + 1, len(lengths) - 1)
    return float(lengths[first]), float(lengths[last])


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
        # Where the error may make a length vanish, or jump to another band, nothing bounds it.
        is_bounded = error is not None and value and all(map(isfinite, (value, *others)))
        if key == "a_restart" and fate.a_arrest[2] > value:
            is_bounded = False
        found.add(key, value, max(abs(a / value - 1) for a in others) if is_bounded else None)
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
