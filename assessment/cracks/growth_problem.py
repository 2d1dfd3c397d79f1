"""A crack under a spectrum and a law: its life, the errors of that, and what is in doubt."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf, isfinite, pi
from typing import Any

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.analytic.growth.life import ARREST, Growth, Life, crack_life, growth_end
from geofactor.analytic.growth.spectrum import Spectrum
from geofactor.units import MM_PER_M

from .cyclic_loads import common_ratio
from .driving_force import Cracked, DrivingForce
from .growth_law import GrowthLaw
from .reach import ever_further
from .results import spread
from .yielding import section_caveats, yielding_caveats

#: Lives outside these are more often a slip in the constants than a fact.
_USUAL_LIVES = (10, 1e13)
_MOST_ROWS = 400

#: A result's values, their errors and the caveats.
Findings = tuple[dict[str, Any], dict[str, float], list[str]]


@dataclass(frozen=True)
class GrowthProblem:
    cracked: Cracked
    spectrum: Spectrum
    law: GrowthLaw
    final_crack: float
    toughness: float
    strength: float | None

    @property
    def peak(self) -> float:
        return float(max(self.spectrum.high.max(), -self.spectrum.low.min()))

    def followed(self) -> tuple[GrowthProblem, DrivingForce, Life]:
        """Grow the crack, on a curve of K that reaches as far as it goes."""
        likely = (self.toughness / self.peak) ** 2 / pi * MM_PER_M
        likely = likely if isfinite(likely) else 0.0
        for force in ever_further(self.cracked, self.cracked.crack, self.final_crack, likely):
            if force.limited_by or self.ends_within(force):
                life = self.life(force)
                if life.ended_by != "range":
                    break
        return self, force, life

    def findings(self, force: DrivingForce, life: Life) -> Findings:
        others = [self.life(force.biased(sign)) for sign in (-1, 1)] if force.is_uncertain else []
        values = {"cycles": life.total, "a_final": life.a_final, "ended_by": life.ended_by}
        error = life_errors(life, others) if force.error is not None else {}
        return values, error, self.caveats(force, life, others)

    def words(self) -> list[str]:
        """What is assumed, beside the keys."""
        return []

    def life(self, force: DrivingForce) -> Life:
        return crack_life(self._growth(force), self.spectrum, is_checked=not force.bias)

    def ends_within(self, force: DrivingForce) -> bool:
        return growth_end(self._growth(force), self.spectrum, force.lengths[0])[1] != "range"

    def _growth(self, force: DrivingForce) -> Growth:
        def rate(a: Array, high: Array, low: Array) -> Array:
            return self.law(*force.cycle(a, high, low), a)

        def breaks(a: Array, high: Array, low: Array) -> Any:
            return force.cycle(a, high, low)[0] >= self.toughness

        def yields(a: Array, high: Array, low: Array) -> Any:
            return force.net_stress(a, np.maximum(high, -low)) >= (self.strength or inf)

        limits = {"fracture": breaks} if isfinite(self.toughness) else {}
        limits |= {"net-section": yields} if self.strength else {}
        at_last = "final_crack" if force.lengths[-1] == self.final_crack else "range"
        tolerance = max((force.error or 0) / 100, 1e-9)
        return Growth(rate, limits, force.lengths, force.kinks, at_last, tolerance)

    def _cycles_at(self, force: DrivingForce, cracks: Array) -> tuple[Array, Array]:
        """Kmax and Kmin of the extreme cycles, shaped (cracks, cycles)."""
        extremes = self.spectrum.extremes
        return force.cycle(cracks[:, None], extremes.high, extremes.low)

    def table(self, force: DrivingForce, life: Life) -> dict[str, list[float]]:
        """With the greatest K and the widest range of K at each length."""
        rows = self._rows(life)
        k_max, k_min = self._cycles_at(force, life.cracks[rows])
        return {
            "cycles": life.cycles[rows].tolist(),
            "crack": life.cracks[rows].tolist(),
            "K_max": k_max.max(axis=1).tolist(),
            "delta_K": (k_max - k_min).max(axis=1).tolist(),
        }

    def _rows(self, life: Life) -> Any:
        # Panels crowd at kinks, so the rows are thinned by their place on the plot.
        marks = np.floor(_MOST_ROWS / 2 * life.cycles / (life.cycles[-1] or 1))
        logs = np.log(life.cracks / life.cracks[0])
        marks += np.floor(_MOST_ROWS / 2 * logs / (logs[-1] or 1))
        return np.append(np.unique(marks, return_index=True)[1][:-1], len(life.cracks) - 1)

    def caveats(self, force: DrivingForce, life: Life, others: list[Life]) -> list[str]:
        cracked, found = self.cracked, self._of_end(force, life)
        k_max, _ = self._cycles_at(force, life.cracks)
        if endings := {other.ended_by for other in others} - {life.ended_by}:
            found.append(f"within the error of K, the end could be {' or '.join(sorted(endings))}")
        if life.ended_by == ARREST and k_max[0].max() <= 0:
            found.append("the load never opens the crack")
        elif not life.total:
            found.append("the part fails in the first cycle")
        elif life.ended_by != ARREST and not _USUAL_LIVES[0] < life.total < _USUAL_LIVES[1]:
            found.append(f"a life of {life.total:.2g} cycles is unusual: check growth_units")
        if len(self.spectrum) > 1:
            found.append("load interaction is not modelled: an overload retards nothing")
        extremes = self.spectrum.extremes
        opening = extremes.high.max() if extremes.high.max() > 0 else extremes.low.min()
        found += force.turning(life.cracks, float(opening))
        if self.strength:
            found += section_caveats(cracked, self.strength) * (life.ended_by != ARREST)
            peak = float(k_max[-1].max())
            found += self._of_yielding(force, life.a_final, peak, self.strength)
        return found + self._of_law(force, life)

    def _of_end(self, force: DrivingForce, life: Life) -> list[str]:
        followed = f"growth was followed to {life.a_final:.4g} mm, and {force.limited_by}"
        return [f"the life is a lower bound: {followed}"] * (life.ended_by == "range")

    def _of_yielding(
        self, force: DrivingForce, end: float, peak: float, strength: float
    ) -> list[str]:
        return yielding_caveats(self.cracked, end, peak, strength, "at the end")

    def _of_law(self, force: DrivingForce, life: Life) -> list[str]:
        law, rows, found = self.law, self.spectrum.condensed, []
        cracks = life.cracks[:: 1 + len(life.cracks) * len(rows) // 200_000]
        k_max, k_min = self._at_tips(force, np.append(cracks, life.cracks[-1])[:, None], rows)
        k_max, k_min = k_max[k_max > 0], k_min[k_max > 0]
        if not len(k_max):
            return []
        ratios = k_min / k_max
        if law.threshold:
            found += law.threshold.caveats(float(ratios.max()))
        if law.name == "paris" and np.ptp(ratios.clip(0)) + self._mean_shift(ratios) > 0.1:
            found.append(
                f"the ratio at the tip reaches {ratios.max():.2g}, which law paris does not feel: "
                "its constants must be those of that ratio, or else use walker"
            )
        takes_all = law.name in ("nasgro", "a function") or (law.table and law.table.ratios[0] < 0)
        if ratios.min() < -1e-9 and not takes_all:
            found.append("the part of a cycle in which K is negative is dropped")
        if law.table:
            delta, seen = law.table.cycle(k_max / law.intensity_unit, k_min / law.intensity_unit)
            (low, high), listed = law.table.span, law.table.ratios
            if delta.min() < low or delta.max() > high:
                found.append(
                    f"delta_K runs from {delta.min():.3g} to {delta.max():.3g} in growth_units, so "
                    f"the law's table, {low:.3g} to {high:.3g}, is extended along its end slopes"
                )
            if seen.max() > listed[-1] + 0.1:
                found.append(f"the ratio reaches {seen.max():.2g}, past the law's last curve")
        return found

    def _at_tips(self, force: DrivingForce, cracks: Array, rows: Spectrum) -> tuple[Array, Array]:
        """Kmax and Kmin wherever the law is applied."""
        return force.cycle(cracks, rows.high, rows.low)

    def _mean_shift(self, ratios: Array) -> float:
        """How far the tip's ratio is from that which the constants can be taken to belong to."""
        applied = common_ratio(self.spectrum)
        own = self.law.load_ratio if self.law.load_ratio is not None else applied
        return 0.0 if own is None else float(ratios.max()) - max(own, 0.0)


def life_errors(life: Life, others: list[Life]) -> dict[str, float]:
    others = others or [life]
    of_cycles = spread(life.total, [other.total for other in others])
    if of_cycles is not None and life.total:
        of_cycles += life.error / life.total
    is_same_end = all((other.ended_by == ARREST) == (life.ended_by == ARREST) for other in others)
    of_length = spread(life.a_final, [other.a_final for other in others]) if is_same_end else None
    found = {"cycles": of_cycles, "a_final": of_length}
    return {name: error for name, error in found.items() if error is not None}
