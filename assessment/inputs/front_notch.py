"""What the fatigue models read from a part-through crack, which keeps its proportions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.errors import ComputationError, InputError
from geofactor.fem.front_curve import closure, moved_angle, proportions, wanted_angles
from geofactor.fem.front_surrogate import front_angles

from .closed_forms import Source
from .factors import is_usual
from .front_source import FrontSource, front_source, small_crack_factors
from .notch import Notch
from .sections import front_net_ratio


@dataclass(frozen=True)
class FrontNotch(Notch):
    """Only `crack_factor` is to be read: the stress field and Kt are not those of a front."""

    is_past_table: bool = False  # Then solves stand in for the default table.

    @cached_property
    def source(self) -> FrontSource:
        source = front_source(self.case, self.factor, self.rtol)
        return source.beyond if source.beyond and self.is_past_table else source

    @property
    def can_go_further(self) -> bool:
        """Whether solves would reach longer cracks that matter than the default table does."""
        source = self.source
        return bool(source.beyond) and source.is_cut_short and source.crack_range[1] < self._wanted

    @property
    def _wanted(self) -> float:
        return max(self.longest, 10 * self.crack)

    @property
    def factor_name(self) -> str:
        return self.source.name

    @property
    def words(self) -> tuple[str, ...]:
        factor = f"factor = {self.factor_name}" + " (default)" * is_usual(self.factor)
        return proportions(self.source.front), factor

    @cached_property
    def small_crack(self) -> Source:
        aspects, angles = np.array([self.source.aspect]), wanted_angles(self.source.front)
        factors, error = small_crack_factors(self.case, aspects, angles)
        return Source(factors.item(), error)

    @property
    def cracked_net_ratio(self) -> float:
        front = self.source.front
        return float(front_net_ratio(front, np.array(front.crack), np.array(front.half_length)))

    @cached_property
    def crack_factor(self) -> Source:
        """Y(a) at the case's phi, or else the greatest."""
        source, front = self.source, self.source.front
        longest = min(source.crack_range[1], self._wanted)
        if longest < self.crack * (1 + 1e-3):
            raise ComputationError(
                f"no Kf: crack = {self.crack:g} is the longest that the factor covers, so it is "
                "not known whether a longer one would stop"
            )
        cracks = np.geomspace(self.crack, longest, 200)
        source.follow(lambda: (cracks, cracks / source.aspect))

        def factor(a: Array) -> Array:
            return source.Y(a, a / source.aspect, wanted_angles(front)).max(axis=-1)

        if len(shut := cracks[factor(cracks) <= 0]) and front.phi is not None:
            raise InputError(
                f"phi = {front.phi:g}: the load shuts the front there from a crack of "
                f"{shut[0]:.3g} mm, so leave phi out, and its worst point is assessed"
            )
        along, error = source.Y(cracks, cracks / source.aspect, front_angles(front)), source.error
        if error is not None:
            error *= float(np.max(np.abs(along).max(axis=-1) / np.abs(factor(cracks))))
            error += self.small_crack.error or 0
        caveats = [*source.warnings, *moved_angle(front), *closure(cracks, along)]
        if front.phi is not None:
            caveats.append(f"only phi = {front.phi:g} is assessed: the front may grow elsewhere")
        return Source(factor, error, tuple(caveats), (self.crack, longest))

    def caveats_at(self, crack: float) -> tuple[str, ...]:
        return ()
