"""Y against crack length, as the function that `curve` returns."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import pi
from textwrap import fill
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from geofactor.analytic.arrays import Array, plain
from geofactor.display import Printable, Section, given_or_new, significant
from geofactor.unit_systems import in_users_unit, shown_text, shown_unit, shown_values
from geofactor.units import intensity_in_metres

from .crack_series import Span, StressProfile
from .crack_weights import WeightFunction

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False)
class Curve(Printable):
    """Y(a), or in torsion Y_III(a), with a in mm.

    Outside `crack_range` it warns, and runs on along its end slope.
    """

    crack_range: tuple[float, float]
    error: float  # relative, at worst over the range
    solves: int
    Kt: float | None  # None without a smooth root
    warnings: tuple[str, ...]
    _stretch: Span
    _log: Chebyshev
    case: str = ""  # what was solved, in words and keys
    sliding: float = 0.0  # the greatest |K_II| / K_I among the solves
    error_II: float = 0.0  # of Y_II, relative to Y
    _sliding: Chebyshev | None = None  # Y_II / Y
    stress: float | None = None  # the nominal stress in MPa, if a load was stated
    face_stress: StressProfile = ()
    _weights: WeightFunction | None = None
    quantity: str = "Y"  # or "Y_III"
    aspect: float | None = None  # crack / half_length, of a part-through crack

    def __call__(self, crack: ArrayLike) -> Any:
        return self._evaluate(crack)[0]

    def derivative(self, crack: ArrayLike) -> Any:
        """dY/da, per mm."""
        return self._evaluate(crack)[1]

    def Y_II(self, crack: ArrayLike) -> Any:
        """K_II / (stress sqrt(pi a)); 0 where the body is symmetric about the crack."""
        u = np.clip(self._stretch.stretched(np.asarray(crack, dtype=float)), *self._log.domain)
        return plain((self._sliding(u) if self._sliding else 0) * self._evaluate(crack)[0])

    def K_I(self, crack: ArrayLike) -> Any:
        """In MPa sqrt(m), under the stated load and `face_stress`; with neither, under 1 MPa."""
        return plain(self._intensities(crack)[0] * (self.quantity == "Y"))

    def K_III(self, crack: ArrayLike) -> Any:
        """0 unless a round bar is twisted."""
        return plain(self._intensities(crack)[0] * (self.quantity == "Y_III"))

    def K_II(self, crack: ArrayLike) -> Any:
        return plain(self._intensities(crack)[1])

    def K_error(self, crack: ArrayLike) -> Any:
        """The estimated error of either K, in MPa sqrt(m): it is absolute, since K may be 0."""
        return plain(self._intensities(crack)[2])

    def cracks(self, count: int) -> Any:
        """Lengths across the range, closest where Y changes fastest."""
        return self._stretch.cracks(count)

    def columns(self, cracks: Array) -> dict[str, Array]:
        """Y at these lengths, with whatever else the case has of Y_II, half_length and K."""
        found = {self.quantity: self(cracks)} | (
            {"Y_II": self.Y_II(cracks)} if self.sliding else {}
        )
        found |= {"half_length": cracks / self.aspect} if self.aspect else {}
        if self.stress is not None or self.face_stress:
            opening, sliding, error = self._intensities(cracks)
            found |= {"K_I" if self.quantity == "Y" else "K_III": opening}
            found |= {"K_II": sliding} if self.sliding else {}
            found |= {"K_error": error}
        return found

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draw Y against the crack length on `ax`, or on a new figure. `style` is the line's."""
        ax = given_or_new(ax)
        cracks = self.cracks(200)
        cracks = cracks[cracks > 0]
        ax.semilogx(cracks, self(cracks), **style)
        ax.set(xlabel="crack length a, mm", ylabel=self.quantity)
        ax.grid(True, alpha=0.3)
        return ax

    @cached_property
    def _log_slope(self) -> Chebyshev:
        return self._log.deriv()

    def _evaluate(self, crack: ArrayLike) -> tuple[Any, Any]:
        a, span, log = np.asarray(crack, dtype=float), self._stretch, self._log
        span.warn_outside(a)
        with np.errstate(all="ignore"):
            u = span.stretched(np.where(a < 0, np.nan, a))
            inside = np.clip(u, *log.domain)
            slope = self._log_slope(inside)
            value = np.exp(log(inside) + slope * (u - inside))
            return plain(value), plain(value * slope * span.slope(a))

    def _intensities(self, crack: ArrayLike) -> Array:
        a = np.asarray(crack, dtype=float)
        stress = float(not self.face_stress) if self.stress is None else self.stress
        factors = [self(a), self.Y_II(a), np.sign(stress) * self.error_II * self(a)]
        found = np.array(factors) * intensity_in_metres(stress) * np.sqrt(pi * a)
        return found + (self._weights.intensities(self.face_stress, a) if self._weights else 0)

    def _sections(self, points: int = 8) -> list[Section]:
        low, high = self.crack_range
        span = shown_text(f"crack = {low:.4g} to {high:.4g} mm")
        title = f"{self.quantity} for {span}, within {self.error:.0e}, from {self.solves} solves"
        if self.face_stress:
            title += "\nY is that of the load alone, and K includes face_stress"
        title = f"{fill(shown_text(self.case), 100)}\n\n{title}"
        if not points:
            return [title]
        per_mm = in_users_unit(1.0, "mm")
        cracks = np.clip(
            [float(f"{a * per_mm:.5g}") / per_mm for a in self.cracks(points)], low, high
        )
        columns = shown_values(self.columns(cracks))
        of_intensity = columns.pop("K_error", None)
        y = columns[self.quantity]
        spreads = {self.quantity: self.error * y, "Y_II": self.error_II * y}
        spreads["half_length"] = 1e-4 * columns.get("half_length", 0)
        table = [[f"crack ({shown_unit('crack')})", *(f"{a * per_mm:.6g}" for a in cracks)]]
        for name, values in columns.items():
            heading = f"{name} ({shown_unit(name)})" if shown_unit(name) else name
            errors = spreads.get(name, of_intensity) / np.maximum(np.abs(values), 1e-300)
            table.append([heading, *map(significant, np.where(errors < 1, values, 0), errors)])
        return [title, list(zip(*table, strict=True))]
