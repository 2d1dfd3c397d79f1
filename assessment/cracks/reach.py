"""The driving force of a case, solved for only as far along the crack as a question needs."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace
from math import inf, isfinite
from typing import Any

import numpy as np

from geofactor.analytic.arrays import Array, sample
from geofactor.assessment.inputs.closed_forms import Source
from geofactor.assessment.inputs.notch import Notch
from geofactor.assessment.inputs.sections import net_ratios
from geofactor.errors import ComputationError, InputError
from geofactor.fem.crack_curve import both_modes
from geofactor.fem.crack_series import Span, has_two_tips, span_of
from geofactor.fem.crack_weights import weights_over
from geofactor.meshes.cases.face_stress import check_cover, longest_covered

from .driving_force import Cracked, DrivingForce, Modes

_LENGTHS, _MOST_KINKS = 1500, 300


def at_crack(cracked: Cracked) -> DrivingForce:
    """Over a short stretch from the crack that is there."""
    crack = cracked.crack
    return next(ever_further(cracked, crack, crack + min(crack, cracked.through - crack) / 100))


def ever_further(
    cracked: Cracked, start: float | None, last: float = inf, likely: float = 0.0
) -> Iterator[DrivingForce]:
    """The driving force from `start`, over a longer range each time; the last says what ends it.

    `likely` is a length that an infinite plate should be followed past.
    """
    case, through, begin = cracked.case, cracked.through, start or cracked.case.drawn_crack
    if isfinite(through):
        highs = [begin + share * (through - begin) for share in (0.9, 0.99)]
        ends = {"the crack has all but cut the part": highs[-1]}
    else:
        highs = [max(30 * begin, 30 * case.depth, 3 * likely) or 30.0]
        highs.append(100 * highs[0])
        ends = {"no longer crack was tried": highs[-1]}
    ends = {"": last} if isfinite(last) else ends
    if cracked.face_stress:
        is_double = has_two_tips(case)
        check_cover(cracked.face_stress, -begin * is_double, begin)
        ends["face_stress ends there"] = longest_covered(cracked.face_stress, is_double)
    if cracked.factor != "fe":
        low, ends["the factor's range ends there"] = _formula(cracked).span
        if start and not low <= start < ends["the factor's range ends there"]:
            raise InputError(f"crack = {start:g}: is outside the factor's range")
        start, highs = start or low or None, []
    why = min(ends, key=ends.__getitem__)
    if ends[why] <= begin:
        raise InputError(f"crack = {begin:g}: cannot be followed any further, as {why}")
    reached = None
    for high in [*(high for high in highs if high < 0.999 * ends[why]), ends[why]]:
        try:
            further = _over(
                cracked, span_of(case, (reached.lengths[-1] if reached else start, high))
            )
            reached = _joined(reached, further) if reached else further
        except ComputationError as error:
            reached = reached or _over(cracked, span_of(case, (start, (begin + high) / 2)))
            yield replace(reached, limited_by=f"longer cracks could not be solved ({error})")
            return
        yield replace(reached, limited_by=why if high == ends[why] else "")


def _formula(cracked: Cracked) -> Source:
    """With its warnings kept for the result."""
    with warnings.catch_warnings(record=True, action="always") as said:
        source = Notch(cracked.case, cracked.factor, 0.0, inf).crack_factor
    return replace(source, warnings=(*source.warnings, *(str(each.message) for each in said)))


def _over(cracked: Cracked, span: Span) -> DrivingForce:
    case, profile = cracked.case, cracked.face_stress
    lengths, kinks, residual = span.cracks(_LENGTHS), np.zeros(0), None
    # Near a root the stretch is even in a, which is too coarse for a crack far below the radius.
    lengths = np.union1d(lengths, np.geomspace(span.low or 1e-9 * span.high, span.high, 500)[1:-1])
    notes: tuple[str, ...] = ()
    if profile:
        weights = weights_over(case, span, cracked.rtol, profile)
        kinks = np.unique(np.abs([x for x, _ in profile]))
        kinks = kinks[(kinks > span.low) & (kinks < span.high) & (len(kinks) < _MOST_KINKS)]
        # Just past a step, K goes as the root of the distance from it.
        after = np.outer(
            kinks, 1 + np.append(0, np.geomspace(1e-8, 0.1, 3000 // (len(kinks) + 20)))
        )
        lengths = np.union1d(lengths, after[after < span.high])
        residual = weights.at_worse_tip(profile, lengths)
        residual[2] += _straightening(lengths, residual[0])
        notes += weights.notes_on(profile)
        if weights.is_uneven(profile):
            notes += ("face_stress is uneven: the crack stays centred, and its worse tip counts",)
    is_solved = cracked.factor == "fe"
    modes, error, caveats = _solved(cracked, span, lengths) if is_solved else _given(cracked)
    opening, sliding = modes(lengths)
    if not np.all(np.isfinite(opening)):
        bad = lengths[~np.isfinite(opening)][0]
        raise InputError(f"the factor is not a number at a crack of {bad:.4g} mm")
    slides = bool(np.any(np.abs(sliding) > 1e-3 * np.abs(opening)))
    if residual is not None:
        slides |= bool(np.abs(residual[1]).max() > 1e-3 * np.abs(residual[0]).max())
    ratios = np.array(net_ratios(case, lengths.tolist()))
    return DrivingForce(lengths, kinks, modes, error, slides, ratios, residual, caveats + notes)


def _joined(first: DrivingForce, then: DrivingForce) -> DrivingForce:
    """Two solved stretches, of which the second starts where the first ends."""

    def both(one: Any, other: Any) -> Array:
        return np.concatenate([one, np.asarray(other)[..., 1:]], axis=-1)

    lengths = both(first.lengths, then.lengths)
    return DrivingForce(
        lengths,
        np.append(first.kinks, then.kinks),
        _between(lengths, both(first.modes(first.lengths), then.modes(then.lengths))),
        max(first.error or 0, then.error or 0),
        first.slides or then.slides,
        both(first.net_ratios, then.net_ratios),
        None if first.residual is None else both(first.residual, then.residual),
        max(first.warnings, then.warnings, key=len),
    )


def _straightening(lengths: Array, values: Array) -> Array:
    """What straight lines between the points miss: a third of what leaving one out would."""
    share = np.diff(lengths)[:-1] / (lengths[2:] - lengths[:-2])
    miss = np.abs(values[1:-1] - values[:-2] - share * (values[2:] - values[:-2]))
    return np.pad(miss, 1, mode="edge") / 3


def _solved(
    cracked: Cracked, span: Span, lengths: Array
) -> tuple[Modes, float | None, tuple[str, ...]]:
    """As a table, which is far quicker to read than the series."""
    series, caveats = both_modes(cracked.case, span, cracked.rtol)
    whole, shares = series.at(lengths)
    error = series.multiples_error + float(np.max(_straightening(lengths, whole) / whole))
    return _between(lengths, whole * shares.T), error, caveats


def _between(lengths: Array, table: Array) -> Modes:
    return lambda a: (np.interp(a, lengths, table[0]), np.interp(a, lengths, table[1]))


def _given(cracked: Cracked) -> tuple[Modes, float | None, tuple[str, ...]]:
    source = _formula(cracked)

    def modes(a: Array) -> tuple[Array, Array]:
        try:
            return sample(source.value, a), np.zeros(())
        except TypeError as error:
            raise InputError(f"factor must take an array of crack lengths: {error}") from error

    return modes, source.error, source.warnings
