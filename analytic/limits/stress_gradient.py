"""The stress-gradient model of Meggiolaro, Miranda and Castro (2007), on any function Y(a).

A crack of length a grows if the nominal stress range exceeds the plain fatigue limit divided by

    severity(a) = Y(a) / 1.1215 * [1 + (a / a0)^(n/2)]^(1/n).

A crack must pass every length to break the part, so Kf is the least severity. An infinite exponent
n gives the bilinear criterion.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geofactor.analytic.arrays import Array, Profile, Values, plain, positive, sample, within
from geofactor.analytic.fields.williams import FREE_SURFACE
from geofactor.errors import ComputationError, InputError, RangeWarning

SMALLEST_EXPONENT = 0.1
_POINTS_PER_DECADE = 24
_VALLEYS = 3
_ROUNDING = 1e-12


@dataclass(frozen=True)
class NotchFactor:
    """Kt and q are None for a sharp or cracked notch. a_max is 0 where no crack can stop."""

    Kf: Values
    Kt: float | None
    q: Values
    a_max: Values
    warnings: tuple[str, ...] = ()


def threshold_ratio(crack: ArrayLike, a0: ArrayLike, exponent: ArrayLike = 6) -> Values:
    """A short crack's threshold over a long one's (Eq. 9); exponent 2 is El Haddad's."""
    size = within("crack", crack, 0) / positive("a0", a0)
    with np.errstate(divide="ignore"):
        return plain(1 / _blend(1 / size, within("exponent", exponent, SMALLEST_EXPONENT)))


def severity(Y: Profile, crack: ArrayLike, a0: ArrayLike, exponent: ArrayLike = 6) -> Values:
    """The plain fatigue limit over the nominal stress range at which this crack grows."""
    with np.errstate(divide="ignore"):
        factor = sample(Y, crack) / FREE_SURFACE
    return plain(factor * _blend(np.divide(crack, a0), np.asarray(exponent, dtype=float)))


def _blend(size: Array, exponent: Array) -> Array:
    """[1 + size^(n/2)]^(1/n), arranged not to overflow for any n up to infinity."""
    larger = np.maximum(size, 1)
    return np.sqrt(larger) * (1 + (np.minimum(size, 1) / larger) ** (exponent / 2)) ** (
        1 / exponent
    )


def search_lengths(
    Y: Profile, a0: Array, crack_range: tuple[float, float] | None, crack: float
) -> Array:
    """Crack lengths, even in log a, that span the range from the existing crack onwards."""
    low, high = crack_range or getattr(Y, "crack_range", (0.0, np.inf))
    if not 0 <= low < high:
        raise InputError(f"crack_range = {low:g} to {high:g}: must rise, from 0 or more")
    if crack and not low <= crack < high:
        raise InputError(f"crack = {crack:g}: must be in the factor's range, {low:g} to {high:g}")
    low = max(low, crack)
    high = high if np.isfinite(high) else 1e8 * max(a0.max(), low)
    first = low or 1e-12 * min(a0.min(), high)
    count = int(_POINTS_PER_DECADE * np.log10(high / first)) + 50
    lengths = np.clip(np.geomspace(first, high, count), first, high)
    return lengths if low else np.concatenate([[0.0], lengths])


def notch_factor(
    Y: Profile,
    a0: ArrayLike,
    exponent: ArrayLike = 6,
    crack_range: tuple[float, float] | None = None,
    crack: float = 0.0,
) -> NotchFactor:
    """Kf by the stress-gradient model of Meggiolaro, Miranda and Castro (2007).

    Args:
        Y: The geometry factor of a through crack, as a function of an array of its lengths in mm.
            For a part-through crack use `fatigue`, which allows for the front's shape.
        a0: The material's intrinsic length in mm. It and `exponent` may be arrays.
        exponent: The short-crack exponent n.
        crack_range: The lengths in mm for which Y holds; by default Y's own, or every length.
        crack: The length of a crack that is there from the start.

    Returns:
        `Kf`, `Kt`, the notch sensitivity `q`, and `a_max`, the largest non-propagating crack in mm.

    Raises:
        InputError: An argument is out of range.
        ComputationError: Y is not positive, or growth is hardest at an end of its range.

    Example:
        >>> Y = lambda a: gf.published.semi_ellipse_y(a, depth=15, half_width=15**0.5)
        >>> found = gf.notch_factor(Y, a0=0.3178)
        >>> round(found.Kt, 2), found.Kf < found.Kt
        (9.34, True)
    """
    result = least_severity(Y, a0, exponent, crack_range, crack)
    for message in result.warnings:
        warnings.warn(message, RangeWarning, stacklevel=2)
    return result


def least_severity(
    Y: Profile,
    a0: ArrayLike,
    exponent: ArrayLike,
    crack_range: tuple[float, float] | None,
    crack: float,
) -> NotchFactor:
    """`notch_factor`, leaving its warnings in the result."""
    a0, exponent = np.broadcast_arrays(
        positive("a0", a0), within("exponent", exponent, SMALLEST_EXPONENT)
    )
    lengths = search_lengths(Y, a0, crack_range, crack)
    columns = a0.reshape(-1, 1), exponent.reshape(-1, 1)
    values = severity(Y, lengths, *columns)
    _check_values(lengths, values[0])
    a_max, least = _lowest_valley(Y, lengths, values, *columns)

    is_at_start = values[:, 0] <= least * (1 + _ROUNDING)
    if is_at_start.any() and lengths[0] > crack:
        raise _at_edge("shortest", lengths[0])
    if np.any(~is_at_start & (values[:, -1] <= least * (1 + _ROUNDING))):
        raise _at_edge("longest", lengths[-1])
    caveats = []
    if np.any(values[:, -1] < values[:, -2]):
        caveats.append(
            f"growth is still getting harder at the end of the factor's range, {lengths[-1]:.4g} "
            "mm: a longer crack might stop, so Kf is an upper bound"
        )

    kf = np.where(is_at_start, values[:, 0], least).reshape(a0.shape)
    a_max = np.where(is_at_start, lengths[0], a_max).reshape(a0.shape)
    kt = float(values[0, 0]) if lengths[0] == 0 and np.isfinite(values[0, 0]) else None
    return NotchFactor(plain(kf), kt, sensitivity_index(kf, kt), plain(a_max), tuple(caveats))


def sensitivity_index(kf: ArrayLike, kt: float | None) -> Values:
    """q = (Kf - 1) / (Kt - 1), not clipped; None without a stress concentration."""
    if kt is None or abs(kt - 1) < 1e-6:
        return None
    return plain((np.asarray(kf) - 1) / (kt - 1))


def _check_values(lengths: Array, values: Array) -> None:
    is_sound = (values > 0) & (np.isfinite(values) | (lengths == 0))
    if not is_sound.all():
        raise ComputationError(
            f"Y is not a positive number at a crack of {lengths[~is_sound][0]:.4g} mm: "
            "the load must open the crack over the whole range"
        )


def _lowest_valley(
    Y: Profile, lengths: Array, values: Array, a0: Array, exponent: Array
) -> tuple[Array, Array]:
    """Zoom in on the few lowest valleys of each row. No derivative is used, so kinks are found."""
    walled = np.pad(values, ((0, 0), (1, 1)), constant_values=np.inf)
    # Near the root the severity is level to rounding; such ripples are not valleys.
    is_valley = (values < walled[:, :-2] * (1 - _ROUNDING)) & (
        values <= walled[:, 2:] * (1 + _ROUNDING)
    )
    best = np.argsort(np.where(is_valley, values, np.inf), axis=1)[:, :_VALLEYS]
    low = lengths[np.maximum(best - 1, 0)][..., None]
    high = lengths[np.minimum(best + 1, len(lengths) - 1)][..., None]
    for _ in range(13):
        trial = np.minimum(low + (high - low) * np.linspace(0, 1, 17), high)
        found = severity(Y, trial, a0[..., None], exponent[..., None])
        index = found.argmin(axis=-1)[..., None]
        low = np.take_along_axis(trial, np.maximum(index - 1, 0), -1)
        high = np.take_along_axis(trial, np.minimum(index + 1, 16), -1)
    trial, found = trial.reshape(len(a0), -1), found.reshape(len(a0), -1)
    return trial[np.arange(len(a0)), found.argmin(axis=1)], found.min(axis=1)


def _at_edge(end: str, length: float) -> ComputationError:
    return ComputationError(
        f"no Kf: growth is hardest at the {end} crack that the factor covers, {length:.4g} mm, "
        "so the true minimum lies outside its range"
    )
