"""From the cyclic loads that a user gives to nominal stresses, and to cases under one unit load."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import hypot, isclose, sqrt
from typing import Any

from geofactor.errors import InputError
from geofactor.fem.solver import ShapeLike
from geofactor.meshes import Case, make_case
from geofactor.meshes.shapes.keys import LOAD_SIZES, RESULTANTS
from geofactor.quantities import unit_of
from geofactor.user_values import as_number

from .cycles import CYCLE_KEYS, Cycle, read_cycles, unit_loads


@dataclass(frozen=True)
class AppliedLoad:
    """By load (tension, bending or torsion): its case at unit stress, and its cycle in MPa."""

    cases: dict[str, Case]
    cycles: dict[str, Cycle]  # empty if no size is given
    words: tuple[str, ...]  # the keys that gave them, unless that is only a stress's size

    @property
    def has_one_ratio(self) -> bool:
        """Whether the loads rise and fall in proportion."""
        if not all(cycle.range for cycle in self.cycles.values()):
            return False
        shares = [(cycle.mean or 0) / cycle.range for cycle in self.cycles.values()]
        return all(isclose(share, shares[0], abs_tol=1e-9) for share in shares)

    def load_ratio(self, factors: Mapping[str, float] | None = None) -> float | None:
        """That of the loads, or else of von Mises' stress at a notch with these `factors`.

        The side of the bar is the worst for both the mean and the amplitude, and a compressive
        mean gets no credit.
        """
        if not self.cycles or any(cycle.mean is None for cycle in self.cycles.values()):
            return None
        if factors is None:
            return next(iter(self.cycles.values())).ratio

        def equivalent(stresses: Mapping[str, float]) -> float:
            at_notch = {load: factors[load] * stress for load, stress in stresses.items()}
            shear = at_notch.pop("torsion", 0.0)
            return hypot(max(sum(at_notch.values()), 0), sqrt(3) * shear)

        mean = equivalent({load: cycle.mean or 0 for load, cycle in self.cycles.items()})
        amplitude = equivalent({load: cycle.range / 2 for load, cycle in self.cycles.items()})
        return round((mean - amplitude) / (mean + amplitude), 6)


def applied_load(
    shape: ShapeLike, of_case: Mapping[str, Any], data: Mapping[str, Any]
) -> AppliedLoad:
    """`of_case` are the case's keys and `data` the fatigue keys, both by their plain names."""
    static = (shape.keys if isinstance(shape, Case) else {}) | dict(of_case)
    data = {name: value for name, value in data.items() if value is not None}
    data |= {f"{load}_mean": static[load] for load in steady_loads(static, data)}
    cycles = read_cycles(data)
    if units := unit_loads(cycles):
        case = make_case(shape, **{**of_case, "stress": None, **units})
    else:
        case = make_case(shape, **of_case)
    if case.load == "combined" and not units:
        raise InputError(
            f"{' and '.join(case.loads)} act together, so fatigue needs each one's cycle: give, "
            "say, moment_amplitude with torque_mean"
        )
    words = [f"{k} = {as_number(k, data[k]):.10g} {unit_of(k)}" for k in data if k in CYCLE_KEYS]
    if data.keys() & CYCLE_KEYS.keys() <= {"stress_range", "stress_amplitude"}:
        words = []
    if any(cycle.mean is not None for cycle in cycles.values()):
        words += [f"{load}_mean = 0 (default)" for load in cycles if cycles[load].mean is None]
        cycles = {load: Cycle(cycle.range, cycle.mean or 0.0) for load, cycle in cycles.items()}
    if units and "thickness" in case.keys and not case.problem.front:
        words.append(f"thickness = {case.keys['thickness']:.10g} mm")
    if len(cycles) > 1:
        stresses = {RESULTANTS[k]: c.times(case.loads[RESULTANTS[k]]) for k, c in cycles.items()}
        stresses = {load: cycle for load, cycle in stresses.items() if cycle.range or cycle.mean}
    else:
        per_unit = case.problem.stress if units else 1.0
        stresses = dict(
            zip([case.load], (c.times(per_unit) for c in cycles.values()), strict=False)
        )
    if case.problem.is_round:  # It is alike from all sides.
        for load in stresses.keys() - {"tension"}:
            stresses[load] = stresses[load].times(-1 if (stresses[load].mean or 0) < 0 else 1)
    if len(stresses) == 1 and (peak := next(iter(stresses.values())).ends()[0]) <= 0:
        raise InputError(f"the greatest stress of the cycle is {peak:.4g} MPa: must be above 0")
    cases = {load: _at_unit_stress(case, load) for load in stresses or [case.load]}
    return AppliedLoad(cases, stresses, tuple(words))


def steady_loads(keys: Mapping[str, Any], data: Mapping[str, Any]) -> list[str]:
    """A plain force, moment or torque is a steady load, beside the cycle of another of them."""
    cyclic = {
        name.partition("_")[0] for name in data.keys() & CYCLE_KEYS.keys()
    } & RESULTANTS.keys()
    return [
        load for load in RESULTANTS if cyclic and load not in cyclic and keys.get(load) is not None
    ]


def at_peak_loads(keys: Mapping[str, Any], data: Mapping[str, Any]) -> dict[str, Any]:
    """A case's keys, and the greatest size of any force, moment or torque that has only a cycle."""
    if not any(name.partition("_")[0] in RESULTANTS for name in data.keys() & CYCLE_KEYS.keys()):
        return dict(keys)
    cycles = read_cycles(data)
    peaks = {load: max(cycles[load].ends(-1), key=abs) for load in unit_loads(cycles)}
    return peaks | {name: value for name, value in keys.items() if name != "stress"}


def _at_unit_stress(case: Case, load: str) -> Case:
    if not case.keys.keys() & set(LOAD_SIZES):
        return case
    changes: dict[str, Any] = dict.fromkeys(
        case.keys.keys() & LOAD_SIZES - case.shape.parameters.keys()
    )
    if case.problem.front:
        changes.pop("thickness", None)  # It is a size of the plate.
    if case.keys.keys() & changes.keys() & {"moment", "torque"}:
        changes["load"] = load
    if case.load == "combined" and case.keys.get("bending"):  # a drawn section's ends
        changes |= {"tension": case.keys["bending"], "bending": None}
    return case.replace(**changes)
