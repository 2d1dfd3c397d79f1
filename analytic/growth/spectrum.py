"""Cycles of load in the order in which they come, from blocks or from a counted history."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geofactor.analytic.arrays import Array
from geofactor.errors import InputError

#: Up to this many different cycles are summed one by one, and as many of the largest always are.
_MOST_EXACT, _LARGEST = 4000, 300
_RANGE_STEP, _MEAN_BINS = 0.03, 32


@dataclass(frozen=True)
class Spectrum:
    """Rows of `count` cycles between two nominal stresses. One pass through them is repeated."""

    high: Array
    low: Array
    count: Array

    def __len__(self) -> int:
        return len(self.count)

    def __getitem__(self, rows: NDArray | slice | list[int]) -> Spectrum:
        return Spectrum(self.high[rows], self.low[rows], self.count[rows])

    @property
    def cycles(self) -> float:
        """In one pass."""
        return float(self.count.sum())

    @cached_property
    def extremes(self) -> Spectrum:
        """The rows with the highest peak, the lowest valley and the widest range."""
        rows = [self.high.argmax(), self.low.argmin(), (self.high - self.low).argmax()]
        return self[np.unique(rows)]

    @cached_property
    def condensed(self) -> Spectrum:
        """Few rows that do the same damage in a pass, in no order."""
        pairs, index = np.unique(self.high + 1j * self.low, return_inverse=True)
        merged = Spectrum(pairs.real, pairs.imag, np.bincount(index, self.count).astype(float))
        if len(merged) <= _MOST_EXACT:
            return merged
        is_kept = np.zeros(len(merged), bool)
        for size in (merged.high, -merged.low, merged.high - merged.low):
            is_kept[np.argsort(size)[-_LARGEST:]] = True
        parts = (vars(merged[is_kept]).values(), vars(_binned(merged[~is_kept])).values())
        return Spectrum(*map(np.concatenate, zip(*parts, strict=True)))


def _binned(cycles: Spectrum) -> Spectrum:
    """Two rows for each bin of range and mean, which keep the average and spread of both."""
    span, mean = cycles.high - cycles.low, (cycles.high + cycles.low) / 2
    level = np.floor((mean - mean.min()) / (np.ptp(mean) or 1) * _MEAN_BINS)
    size = np.floor(np.log(np.maximum(span / span.max(), 1e-4)) / _RANGE_STEP)
    index = np.unique(size + 1j * level, return_inverse=True)[1]
    count = np.bincount(index, cycles.count)

    def average(values: Array) -> Array:
        return np.bincount(index, cycles.count * values) / count

    middle, centre = average(span), average(mean)
    span_gap, mean_gap = span - middle[index], mean - centre[index]
    spread = np.minimum(np.sqrt(average(span_gap**2)), middle)
    # The mean follows the range as it does in the bin, so cycles that all start from 0 still do.
    tied = average(span_gap * mean_gap) / np.where(spread > 0, spread, 1)
    # Leaning the pairs each way in turn keeps the rest of its spread.
    loose = np.sqrt(np.maximum(average(mean_gap**2) - tied**2, 0))
    lean = tied + loose * (-1) ** np.arange(len(count))
    spans = np.append(middle - spread, middle + spread)
    means = np.append(centre - lean, centre + lean)
    return Spectrum(means + spans / 2, means - spans / 2, np.tile(count / 2, 2))


def counted(history: ArrayLike) -> Spectrum:
    """The cycles of a history that repeats, by rainflow (ASTM E1049), in the order of their peaks.

    It is counted from its highest peak round to that peak again, so no range is left open.
    """
    import rainflow

    loads = np.asarray(history, dtype=float)
    if not np.ptp(loads):
        raise InputError("history: the load never changes")
    start = int(loads.argmax())
    order = np.append(np.roll(np.arange(len(loads)), -start), start)
    # The package reads every point, slowly; only those where the load turns can matter.
    order = order[np.append(True, np.diff(loads[order]) != 0)]
    rises = np.diff(loads[order]) > 0
    order = order[np.concatenate([[True], rises[1:] != rises[:-1], [True]])]
    found = (cycle[2:] for cycle in rainflow.extract_cycles(loads[order].tolist()))
    count, first, last = np.fromiter(found, np.dtype((float, 3))).T
    ends = order[np.array([first, last], dtype=int)]
    peaks = np.where(loads[ends[0]] > loads[ends[1]], ends[0], ends[1])
    cycles = Spectrum(loads[peaks], loads[ends].min(axis=0), count)
    return cycles[np.argsort(peaks, kind="stable")]
