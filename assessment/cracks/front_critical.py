"""The limits of a part-through crack: at its front's worst point, and at fixed proportions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geofactor.fem.front_curve import closure, proportions
from geofactor.fem.front_surrogate import Way, front_angles
from geofactor.meshes.cases.front_keys import MOST_OF_WALL

from .critical import Limits
from .driving_force import DrivingForce
from .front_force import force_along

_LENGTHS = 1000
_RIPPLE = 1e-4  # of the greatest Y, and less than any error of it


@dataclass(frozen=True)
class FrontLimits(Limits):
    def searched(self) -> tuple[Limits, list[DrivingForce]]:
        source = self.cracked.along_front
        source.follow(self._way)
        forces = self.driving_forces()
        if source.beyond and source.is_cut_short and self.stress is not None:
            high = [force.biased(-1) for force in forces]
            if all(self._crack_at(name, high) is None for name in self._tests(high[0])):
                return replace(self, cracked=replace(self.cracked, source=source.beyond)).searched()
        return self, forces

    def words(self) -> list[str]:
        front = self.cracked.along_front.front
        low, high = front.phi_range
        fixed = [proportions(front)] * (self.stress is not None)
        return [f"K is the greatest from phi = {low:g} to {high:g} degrees", *fixed]

    def driving_forces(self) -> list[DrivingForce]:
        """Over the cracks from this one up, and over those below it."""
        source, crack = self.cracked.along_front, self.cracked.crack
        low, high = source.crack_range
        spans = (np.geomspace(*ends, _LENGTHS) for ends in ((crack, high), (low, crack)))
        ahead, behind = (force_along(source, a, a, a / source.aspect) for a in spans)
        return [replace(ahead, limited_by=self._why_no_further), behind]

    def _way(self) -> Way:
        """From this crack to that which fractures, as far as Y is known so far."""
        ends = [self.cracked.crack]
        if self.stress is not None:
            forces, (low, high) = self.driving_forces(), self.cracked.along_front.crack_range
            for sign in (-1, 1):
                found = self._crack_at("fracture_crack", [force.biased(sign) for force in forces])
                ends.append(high if found is None else max(found, low))
        cracks = np.geomspace(min(ends), max(ends), 100)
        return cracks, cracks / self.cracked.along_front.aspect

    @property
    def _why_no_further(self) -> str:
        source = self.cracked.along_front
        front, longest = source.front, source.crack_range[1]
        if source.is_cut_short:
            return "the factor's range ends there"
        shares = np.array([longest, longest / source.aspect]) / front.room
        if shares[int(front.is_at_notch)] < 0.999 * MOST_OF_WALL:
            return "a front of these proportions then leaves the solver's range"
        return (
            f"the front is then {MOST_OF_WALL:g} of the way through the thickness: assess the "
            "through crack that it would become"
        )

    def values(self, forces: list[DrivingForce], resultants: dict[str, float]) -> dict[str, Any]:
        found, source = super().values(forces, resultants), self.cracked.along_front
        if found["critical_crack"] is not None:
            found["critical_half_length"] = found["critical_crack"] / source.aspect
        angles = front_angles(source.front)
        along = source.Y(source.front.crack, source.front.half_length, angles) * (self.stress or 1)
        # A surface crack peaks at exactly 90 degrees, which a table's ripple must not shift.
        is_level = along.max() - along[-1] < _RIPPLE * abs(along.max())
        return found | {"worst_phi": float(angles[-1 if is_level else along.argmax()])}

    def caveats(
        self, force: DrivingForce, values: dict[str, Any], others: list[dict[str, Any]]
    ) -> list[str]:
        source = self.cracked.along_front
        cracks = np.array([a for a in (source.front.crack, values["critical_crack"]) if a])
        along = source.Y(cracks, cracks / source.aspect, front_angles(source.front))
        return super().caveats(force, values, others) + closure(cracks, along)
