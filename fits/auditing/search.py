"""Searches over an error field in unit coordinates: its extremes, and where it is small."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from geofactor.analytic.arrays import Array
from geofactor.fits.formulas.domain import tensor_grid

_DENSE_POINTS = {1: 4001, 2: 201, 3: 41, 4: 15, 5: 9}
_PEAKS = 6
_NOWHERE = -1e300


def dense_grid(size: int) -> Array:
    return tensor_grid(*[np.linspace(-1, 1, _DENSE_POINTS[size])] * size)


def extreme_points(field: Callable[[Array], Array], grid: Array, values: Array) -> Array:
    """Where a field is highest and lowest, given its values on a dense grid. NaN is left out."""

    def highest(sign: int) -> Array:
        def height(found: Array) -> Array:
            return np.nan_to_num(sign * found, nan=_NOWHERE)

        return highest_point(lambda units: height(field(units)), grid, height(values))

    return np.array([highest(1), highest(-1)])


def highest_point(
    field: Callable[[Array], Array], grid: Array, values: Array, rounds: int = 6
) -> Array:
    """Zoom in on the grid's highest few peaks. No derivative is used, so jumps are found too."""
    size = grid.shape[-1]
    is_peak = np.ones(values.shape, dtype=bool)
    for axis in range(size):
        rise = np.diff(values, axis=axis, prepend=-np.inf, append=-np.inf)
        is_peak &= (np.delete(rise, -1, axis) >= 0) & (np.delete(rise, 0, axis) <= 0)
    peaks = grid[is_peak][np.argsort(-values[is_peak], kind="stable")[:_PEAKS]]
    offsets = tensor_grid(*[np.linspace(-1, 1, 7)] * size).reshape(-1, size)
    step, rows = 2 / (len(grid) - 1), np.arange(len(peaks))
    for _ in range(rounds):
        trials = np.clip(peaks[:, None] + step * offsets, -1, 1)
        heights = field(trials)
        peaks, step = trials[rows, heights.argmax(axis=1)], step / 3
    return peaks[heights.max(axis=1).argmax()]


def largest_box(mask: NDArray[np.bool_], to_beat: int = 0) -> list[tuple[int, int]] | None:
    """First and last index, on each axis, of the largest all-true box of over `to_beat` cells."""
    if mask.ndim == 1:
        starts, stops = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).T
        if not starts.size or (stops - starts).max() <= to_beat:
            return None
        longest = (stops - starts).argmax()
        return [(int(starts[longest]), int(stops[longest]) - 1)]
    best = None
    for first in range(len(mask)):
        common = np.logical_and.accumulate(mask[first:])
        for span in range(len(common), 0, -1):
            if span * np.count_nonzero(common[span - 1]) <= to_beat:
                continue
            if rest := largest_box(common[span - 1], to_beat // span):
                best = [(first, first + span - 1), *rest]
                to_beat = int(np.prod([high - low + 1 for low, high in best]))
    return best
