"""Where a crack or its load meets the toughness, and where the net section yields."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from math import copysign, inf, pi
from typing import Any

import numpy as np

from geofactor.analytic.arrays import Array
from geofactor.analytic.growth.quadrature import first_where
from geofactor.units import MM_PER_M

from .driving_force import Cracked, DrivingForce
from .reach import at_crack, ever_further
from .results import FractureResult
from .yielding import plastic_zone, section_caveats, yielding_caveats


@dataclass(frozen=True)
class Limits:
    cracked: Cracked
    stress: float | None
    toughness: float
    strength: float | None

    def _tests(self, force: DrivingForce) -> dict[str, Callable[[Array], Any]]:
        stress, strength = self.stress or 0.0, self.strength
        tests: dict[str, Callable[[Array], Any]] = {
            "fracture_crack": lambda a: force.equivalent(a, stress) >= self.toughness
        }
        if strength:
            tests["collapse_crack"] = lambda a: force.net_stress(a, stress) >= strength
        return tests

    def searched(self) -> tuple[Limits, list[DrivingForce]]:
        """The driving forces, and the limits with the source of Y that they came from."""
        return self, self.driving_forces()

    def words(self) -> list[str]:
        """What is assumed, beside the keys."""
        return []

    def driving_forces(self) -> list[DrivingForce]:
        """Over the cracks from this one up; then over those below, if it is too long already."""
        cracked, crack = self.cracked, self.cracked.crack
        if self.stress is None:
            return [at_crack(cracked)]
        likely = (self.toughness / (self.stress or inf)) ** 2 / pi * MM_PER_M
        for force in ever_further(cracked, crack or None, likely=likely):
            if any(test(force.lengths).any() for test in self._tests(force.biased(-1)).values()):
                break
        is_past = any(test(np.array([crack]))[0] for test in self._tests(force.biased(1)).values())
        if is_past and crack > cracked.case.drawn_crack:
            return [force, *list(ever_further(cracked, None, last=crack))[-1:]]
        return [force]

    def values(self, forces: list[DrivingForce], resultants: dict[str, float]) -> dict[str, Any]:
        found: dict[str, Any] = dict.fromkeys(FractureResult.MEANINGS)
        if self.stress is not None:
            found |= {name: self._crack_at(name, forces) for name in self._tests(forces[0])}
            found["governed_by"], found["critical_crack"] = _first(found, "crack")
        if self.cracked.crack:
            found |= self._at_crack(forces[0])
            found["governed_by"], critical = _first(found, "stress")
            found["critical_stress"] = critical
            if critical is not None and self.stress:
                found["safety_factor"] = share = critical / self.stress
                found |= {f"critical_{key}": share * size for key, size in resultants.items()}
            if critical is not None and self.strength:
                intensity = forces[0].equivalent(np.array(self.cracked.crack), critical)
                found["plastic_zone"] = plastic_zone(float(intensity), self.strength)
        if not self.strength:  # which would only repeat the critical values
            found |= {"fracture_stress": None, "fracture_crack": None}
        return found

    def _crack_at(self, name: str, forces: list[DrivingForce]) -> float | None:
        """The nearest length at which a limit is met: ahead of a safe crack, else behind."""
        ahead = forces[0]
        found = first_where(self._tests(ahead)[name], ahead.lengths)
        if found != ahead.lengths[0]:
            return found
        test = self._tests(forces[-1])[name]
        behind = forces[-1].lengths[::-1] if len(forces) > 1 else ahead.lengths[:1]
        return first_where(lambda a: ~test(a), behind) or 0.0

    def _at_crack(self, force: DrivingForce) -> dict[str, Any]:
        a, sense = np.array([self.cracked.crack]), copysign(1, self.stress or 1)
        found: dict[str, Any] = {}
        if self.stress is not None:
            ((opening, sliding),) = force.intensities(a, self.stress)
            found["K_I"] = opening.item()
            if force.slides:
                found |= {"K_II": sliding.item(), "K_eq": force.equivalent(a, self.stress).item()}
        size = self.toughness / np.sqrt(pi * a / MM_PER_M)
        trials = sense * np.append(0, size * np.geomspace(1e-6, 1e4, 200))
        found["fracture_stress"] = first_where(
            lambda stress: force.equivalent(a, stress) >= self.toughness, trials
        )
        if self.strength:
            found["collapse_stress"] = sense * self.strength / force.net_stress(a, 1.0).item()
        return found

    def caveats(
        self, force: DrivingForce, values: dict[str, Any], others: list[dict[str, Any]]
    ) -> list[str]:
        cracked, critical, found = self.cracked, values["critical_crack"], []
        if self.stress is None:
            found.append("no load is given, so there is no critical crack or safety factor")
        elif critical is None:
            found.append(
                f"no crack up to {force.lengths[-1]:.4g} mm is critical under this load, and "
                f"{force.limited_by}"
            )
        elif not critical:
            found.append("under this load even the shortest crack that was tried is critical")
        if cracked.crack and values["critical_stress"] == 0:
            found.append("face_stress alone takes K past the toughness")
        elif (values["safety_factor"] or 1) < 1:
            found.append("the part fails under this load: the crack is past critical")
        if (values["K_I"] or 0) < 0 or (cracked.crack and values["critical_stress"] is None):
            found.append("the load closes the crack; contact of its faces is not modelled")
        if any(other["governed_by"] != values["governed_by"] for other in others):
            found.append("within the error of K, either limit may govern")
        ends = [a for a in (cracked.crack, critical) if a and a >= force.lengths[0]]
        found += force.turning(np.array(ends), self.stress or 1.0) if ends else []
        return found + self._of_yielding(force, values)

    def _of_yielding(self, force: DrivingForce, values: dict[str, Any]) -> list[str]:
        cracked, strength = self.cracked, self.strength
        if not strength:
            return ["yielding is not checked: give yield_strength"]
        found = section_caveats(cracked, strength)
        if values["critical_stress"]:
            intensity = float(force.equivalent(np.array(cracked.crack), values["critical_stress"]))
            when = "at the critical load"
            found += yielding_caveats(cracked, cracked.crack, intensity, strength, when)
        if values["critical_crack"] and values["critical_crack"] == values["fracture_crack"]:
            crack, when = values["critical_crack"], "at the critical crack"
            found += yielding_caveats(cracked, crack, self.toughness, strength, when)
        return found


def _first(found: dict[str, Any], measure: str) -> tuple[str | None, float | None]:
    """The limit that comes first by a measure, and its value."""
    limits = {"fracture": found[f"fracture_{measure}"], "net-section": found[f"collapse_{measure}"]}
    met = [(name, value) for name, value in limits.items() if value is not None]
    return min(met, key=lambda limit: abs(limit[1]), default=(None, None))
