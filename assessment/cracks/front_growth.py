"""The life of a part-through crack, whose two semi-axes each grow by the K at their own end.

The front's path is traced first. Its size, sqrt(crack half_length), then stands for the length of
a through crack in all that counts cycles.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf, pi
from typing import Any

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.analytic.fields.williams import FREE_SURFACE
from geofactor.analytic.growth.front_path import STEP, Edge, FrontPath, trace
from geofactor.analytic.growth.life import Growth, Life, crack_life
from geofactor.analytic.growth.spectrum import Spectrum
from geofactor.assessment.inputs.front_source import FrontSource, small_crack_factors
from geofactor.errors import InputError
from geofactor.fem.front_curve import closure
from geofactor.fem.front_surrogate import Way, front_angles, longest_axis
from geofactor.meshes.cases.front_keys import DEEPEST, FLATTEST, MOST_OF_WALL
from geofactor.meshes.solids.front import Front
from geofactor.units import intensity_in_metres

from .driving_force import DrivingForce
from .front_force import force_along
from .growth_problem import Findings, GrowthProblem, life_errors
from .results import spread
from .yielding import yielding_caveats

_BREAKTHROUGH, _FINAL, _FACTOR = "breakthrough", "final_crack", "the factor's range ends there"
#: How many times its error is added to Y at the ends of crack and of half_length.
Bias = tuple[float, float]
_BIASES = ((-1, -1), (1, 1), (-1, 1), (1, -1))
_ASPECTS = np.geomspace(FLATTEST, DEEPEST, 400)


@dataclass(frozen=True, kw_only=True)
class PathForce(DrivingForce):
    """That of the front's worst point, against its size."""

    path: FrontPath
    ends: Array  # K under unit stress at the ends of crack and half_length, shaped (2, lengths)

    def at_ends(self, size: Array) -> list[Array]:
        return [np.interp(size, self.lengths, end) for end in self.ends]


@dataclass(frozen=True)
class FrontProblem(GrowthProblem):
    @property
    def _source(self) -> FrontSource:
        return self.cracked.along_front

    @property
    def _front(self) -> Front:
        return self._source.front

    @property
    def _through(self) -> int:
        """Which of (crack, half_length) runs through the thickness."""
        return 1 if self._front.is_at_notch else 0

    def followed(self) -> tuple[GrowthProblem, DrivingForce, Life]:
        source = self._source
        source.follow(self._way)
        force = self._force(STEP)
        life = self.life(force)
        if source.beyond and life.ended_by == "range" and force.limited_by == _FACTOR:
            return replace(self, cracked=replace(self.cracked, source=source.beyond)).followed()
        has_grown = life.a_final >= force.lengths[0] * (1 + 1e-6)
        if life.ended_by in (_BREAKTHROUGH, "range") and not has_grown:
            why = "it is about to break through" if life.ended_by != "range" else force.limited_by
            raise InputError(f"this front cannot be followed any further, as {why}")
        return self, force, life

    def findings(self, force: DrivingForce, life: Life) -> Findings:
        """The errors are the change with steps twice as long, and with Y off at either end."""
        values = self._values(force, life)
        if force.error is None:
            return values, {}, self.caveats(force, life, [])
        biases = [(0, 0), *_BIASES] if force.error else [(0, 0)]
        forces = [self._force(2 * STEP, bias) for bias in biases]
        lives = [crack_life(self._growth(each), self.spectrum, is_checked=False) for each in forces]
        coarse, *biased = map(self._values, forces, lives)
        error = {}
        for name in life_errors(life, lives):
            for key in [name, "half_length_final"] if name == "a_final" else [name]:
                of_steps = spread(values[key], [coarse[key]])
                of_factor = spread(coarse[key], [each[key] for each in (coarse, *biased)])
                if of_steps is not None and of_factor is not None:
                    error[key] = of_steps + of_factor
        if "cycles" in error and life.total:
            error["cycles"] += float(life.error / life.total)
        return values, error, self.caveats(force, life, lives)

    def words(self) -> list[str]:
        low, high = self._front.phi_range
        return [f"crack grows by K at phi = {high:g} degrees and half_length by K at {low:g}"]

    def table(self, force: Any, life: Life) -> dict[str, list[float]]:
        sizes = life.cracks[self._rows(life)]
        columns = super().table(force, life)
        crack, half_length = force.path.axes(sizes)
        widest = float(np.max(self.spectrum.high - self.spectrum.low))
        at_crack, at_half_length = np.abs(force.at_ends(sizes)) * widest
        whole = np.maximum(*(np.abs(force.intensities(sizes, s)[0][0]) for s in (widest, -widest)))
        found = {
            "cycles": columns["cycles"],
            "crack": crack,
            "half_length": half_length,
            "K_max": columns["K_max"],
            "delta_K": whole,
            "delta_K_crack": at_crack,
            "delta_K_half_length": at_half_length,
        }
        return {name: list(map(float, column)) for name, column in found.items()}

    def _values(self, force: Any, life: Life) -> dict[str, Any]:
        crack, half_length = (float(f"{a:.10g}") for a in force.path.axes(np.array(life.a_final)))
        found = {"cycles": life.total, "a_final": crack, "half_length_final": half_length}
        return found | {"ended_by": life.ended_by}

    def _way(self) -> Way:
        """As far as the front gets, by what is known of Y so far."""
        force = self._force(3 * STEP)
        end = crack_life(self._growth(force.biased(-1)), self.spectrum, is_checked=False).a_final
        return force.path.axes(np.geomspace(force.lengths[0], end, 100))

    def _force(self, step: float, bias: Bias = (0, 0)) -> PathForce:
        def rates(crack: float, half_length: float, rows: Spectrum) -> Array:
            axes = np.array([crack]), np.array([half_length])
            ends = self._at_ends(*axes, bias)
            # No path is needed where a cycle is well past breaking the part.
            is_broken = np.maximum(ends * rows.high, ends * rows.low) > 1.2 * self.toughness
            return np.where(is_broken, inf, self._rates(ends, axes, rows.high, rows.low))

        start = self._front.crack, self._front.half_length
        path = trace(rates, start, self._edges, self.spectrum, step)
        sizes = np.union1d(path.sizes, np.sqrt(path.sizes[1:] * path.sizes[:-1]))
        axes = path.axes(sizes)
        worst = force_along(self._source, sizes, *axes)
        known: dict[str, Any] = vars(worst) | {
            "kinks": path.sizes,
            "limited_by": path.ended_by,
            "bias": max(bias),
        }
        return PathForce(**known, path=path, ends=self._at_ends(*axes, bias))

    @cached_property
    def _edges(self) -> dict[str, Edge]:
        """Each by the end that it makes, or else by why the range ends there."""
        source, front = self._source, self._front
        tops = [MOST_OF_WALL * room for room in front.room]
        wall, side = self._through, 1 - self._through
        return {
            _FINAL: lambda a, c: a >= self.final_crack,
            _BREAKTHROUGH: lambda *axes: axes[wall] >= tops[wall],
            f"it has crossed {MOST_OF_WALL:g} of the width that was left": (
                lambda *axes: axes[side] >= tops[side]
            ),
            f"crack / half_length then leaves the range {FLATTEST:g} to {DEEPEST:g}": (
                lambda a, c: (a < FLATTEST * c * (1 - 1e-9)) | (a > DEEPEST * c * (1 + 1e-9))
            ),
            "the plate is too short for a larger front": (
                lambda a, c: np.maximum(a, c) >= longest_axis(front)
            ),
            _FACTOR: lambda a, c: ~source.covers(a, c),
        }

    def _at_ends(self, crack: Array, half_length: Array, bias: Bias) -> Array:
        """K under unit stress, at the ends of crack and of half_length."""
        along = self._source.Y(crack, half_length, front_angles(self._front, 5.0))
        # An error in the threshold acts as the same error in K.
        of_threshold = self._small_crack[1] if self._small_crack else 0
        error = (self._source.error or 0) + of_threshold
        ends, doubt = along[:, [-1, 0]].T, error * np.abs(along).max(axis=1)
        return (ends + np.outer(bias, doubt)) * intensity_in_metres(1.0) * np.sqrt(pi * crack)

    def _rates(self, ends: Any, axes: Way, high: Array, low: Array) -> list[Array]:
        cycles = ((end * high, end * low) for end in ends)
        return [
            self.law(np.maximum(*cycle), np.minimum(*cycle), length)
            for cycle, length in zip(cycles, self._short_lengths(*axes), strict=True)
        ]

    def _short_lengths(self, crack: Array, half_length: Array) -> Way:
        """Those at which a threshold is read: of the through crack that a uniform stress gives the
        same K, so that a tiny front starts to grow at the plain fatigue limit, as in `fatigue`.
        """
        if not self._small_crack:
            return crack, half_length
        factor = np.interp(np.log(crack / half_length), np.log(_ASPECTS), self._small_crack[0])
        return (crack * (factor / FREE_SURFACE) ** 2,) * 2

    @cached_property
    def _small_crack(self) -> tuple[Array, float] | None:
        """Y of a vanishing front at each of the aspects, and its error; if a threshold needs it."""
        threshold = self.law.threshold
        if not (threshold and threshold.a0 and threshold.meets_limit):
            return None
        return small_crack_factors(self.cracked.case, _ASPECTS, front_angles(self._front))

    def _growth(self, force: Any) -> Growth:
        def rate(size: Array, high: Array, low: Array) -> Array:
            rates = self._rates(force.at_ends(size), force.path.axes(size), high, low)
            return force.path.speed(size, *rates)

        reason = force.path.ended_by
        is_range = reason in self._edges and reason not in (_FINAL, _BREAKTHROUGH)
        growth = super()._growth(force)
        return replace(
            growth,
            rate=rate,
            at_last="range" if is_range else reason,
            tolerance=max(growth.tolerance, 1e-7),
        )

    def _at_tips(self, force: Any, cracks: Array, rows: Spectrum) -> tuple[Array, Array]:
        ends = np.array(force.at_ends(cracks))
        at_high, at_low = ends * rows.high, ends * rows.low
        return np.maximum(at_high, at_low), np.minimum(at_high, at_low)

    def _of_end(self, force: Any, life: Life) -> list[str]:
        cracks, half_lengths = force.path.axes(life.cracks)
        along = self._source.Y(cracks, half_lengths, front_angles(self._front, 5.0))
        found = closure(cracks, along)
        reached = f"crack = {cracks[-1]:.4g} mm and half_length = {half_lengths[-1]:.4g} mm"
        if life.ended_by == "range":
            found.append(
                f"the life is a lower bound: the front was followed to {reached}, and "
                f"{force.limited_by}"
            )
        if life.ended_by == _BREAKTHROUGH:
            found.append(
                f"the life ends at {MOST_OF_WALL:g} of the way through the thickness, with "
                f"{reached}; it leaves out the rest of the way{self._rest(force, life)}, and the "
                "life of the through crack that follows"
            )
        return found

    def _rest(self, force: PathForce, life: Life) -> str:
        """The cycles from there to the far face, if the rate stayed as it is."""
        size, rows, wall = np.array([life.a_final]), self.spectrum.condensed, self._through
        axes = force.path.axes(size)
        per_pass = self._rates(force.at_ends(size), axes, rows.high, rows.low)[wall] @ rows.count
        left = self._front.room[wall] - axes[wall].item()
        is_known = 0 < per_pass < inf
        return f" ({left / per_pass * rows.cycles:.2g} cycles at the last rate)" if is_known else ""

    def _of_yielding(self, force: Any, end: float, peak: float, strength: float) -> list[str]:
        crack, half_length = map(float, force.path.axes(np.array(end)))
        return yielding_caveats(self.cracked, crack, peak, strength, "at the end", half_length)
