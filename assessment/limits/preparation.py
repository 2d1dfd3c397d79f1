"""From a call's keys to what the models take: a notch at unit stress, a material and a range."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import inf, pi
from typing import Any

from geofactor.analytic.materials import Material
from geofactor.assessment.inputs.applied_load import AppliedLoad, applied_load
from geofactor.assessment.inputs.closed_forms import CLOSED_FORMS
from geofactor.assessment.inputs.factors import Factor, is_usual
from geofactor.assessment.inputs.front_notch import FrontNotch
from geofactor.assessment.inputs.keys import FATIGUE_KEYS, LIMIT_KEYS, read_fatigue_keys
from geofactor.assessment.inputs.notch import Notch
from geofactor.errors import InputError, unknown_name
from geofactor.fem.crack_series import (
    StressProfile,
    is_part_through,
    require_proportions,
    take_face_stress,
)
from geofactor.fem.solver import with_peak_located
from geofactor.meshes import Case, Shape
from geofactor.meshes.cases.case import as_shape
from geofactor.meshes.shapes.keys import parse_value
from geofactor.names import canonical
from geofactor.units import MM_PER_M

from .combined_loads import combined_notch, notch_factors
from .crack_models import needs_longer_cracks


def prepare(
    case: Case | Shape | str | Callable[..., Any], factor: Factor, keys: dict[str, Any]
) -> tuple[Notch, Material, float | None]:
    """Part the case's keys from the material's, and refuse loads that no model covers."""
    keys = dict(keys)
    rtol = keys.pop("rtol", None)
    rtol, has_front = (
        rtol if rtol is None else parse_value("rtol", rtol),
        is_part_through(case, keys),
    )
    if rtol is not None and not (has_front or 1e-6 <= rtol <= 1e-2):
        raise InputError(f"rtol = {rtol:g}: must be from 1e-06 to 0.01")
    shape = case.shape if isinstance(case, Case) else as_shape(case)
    own = {canonical(name) for name in shape.keys}
    for name in keys:
        if canonical(name) not in {*own, *FATIGUE_KEYS, "fatigue_limit", "threshold"}:
            raise unknown_name("key", name, [*shape.keys, *FATIGUE_KEYS])
    data = {canonical(name): v for name, v in keys.items() if canonical(name) not in own}
    of_case = {name: value for name, value in keys.items() if canonical(name) in own}
    of_case, face_stress = take_face_stress(case, of_case)
    require_proportions(case, of_case)
    load = applied_load(case, of_case, data)
    if isinstance(factor, str) and canonical(factor) in ("fe", "published", "creager_paris"):
        factor = factor if is_usual(factor) else canonical(factor).replace("_", "-")
    _check_covered(load, factor, face_stress)
    acting = tuple(load.cases) if len(load.cases) > 1 else ()

    notches = {
        name: (FrontNotch if has_front else Notch)(
            each if factor in CLOSED_FORMS else with_peak_located(each),
            factor,
            0.0,
            inf,
            rtol,
            face_stress=face_stress,
            load_words=load.words,
            acting=acting,
        )
        for name, each in load.cases.items()
    }
    ratio = load.load_ratio(None if load.has_one_ratio else notch_factors(notches))
    material = read_fatigue_keys(data, ratio)[0]
    _check_ratio(load, material, data)
    stress_range = sum(cycle.range for cycle in load.cycles.values()) or None
    for name, notch in notches.items():
        shortest, longest = _lengths(notch.case, material, stress_range)
        notches[name] = replace(notch, shortest=shortest, longest=longest)
    if acting:
        notch, stress_range = combined_notch(notches, load, material)
    else:
        (notch,) = notches.values()
    if isinstance(notch, FrontNotch):
        if notch.can_go_further and needs_longer_cracks(notch, material, stress_range):
            notch = replace(notch, is_past_table=True)
    elif factor not in ("fe", *CLOSED_FORMS):
        _ = notch.crack_factor  # A wrong name or file is bad input, whichever model is asked for.
    return notch, material, stress_range


def _check_covered(load: AppliedLoad, factor: Factor, face_stress: StressProfile) -> None:
    case, loads = next(iter(load.cases.values())), " with ".join(load.cases)
    if case.keys.get("slant"):
        raise InputError(f"slant = {case.keys['slant']:g}: the fatigue models are for mode I only")
    if len(load.cases) > 1 or "torsion" in load.cases:
        if factor != "fe":
            raise InputError(f"{loads} needs factor = fe: any other is that of one opening load")
        if face_stress:
            raise InputError(f"face_stress conflicts with {loads}: it needs one opening load")


def _check_ratio(load: AppliedLoad, material: Material, data: dict[str, Any]) -> None:
    given = {name for name, value in data.items() if value is not None}
    ratio, case = material.load_ratio, next(iter(load.cases.values()))
    stated = parse_value("load_ratio", data["load_ratio"]) if "load_ratio" in given else ratio
    if case.problem.is_round and set(load.cases) != {"tension"} and (stated or 0) < -1:
        raise InputError(
            f"load_ratio = {stated:g}: a round bar that is bent or twisted is alike both ways, so "
            f"its worst place sees {1 / (stated or 1):.4g}; give that ratio, and the data at it"
        )
    has_limit = given & LIMIT_KEYS
    is_placed = given & {"load_ratio", "fatigue_limit_load_ratio"}
    if not load.has_one_ratio and has_limit and not is_placed and (ratio or 0) > -1:
        raise InputError(
            f"the loads' means give an equivalent load_ratio of {ratio:.3g}: say at which ratio "
            "the fatigue limit was measured, with fatigue_limit_load_ratio (-1 if fully reversed)"
        )


def _lengths(case: Case, material: Material, stress_range: float | None) -> tuple[float, float]:
    """The shortest and longest cracks that can matter, which a curve must cover."""
    sizes = [case.depth or case.keys.get("crack") or case.ligament]
    if material.threshold_range and material.fatigue_limit_range:
        sizes.append(material.length())
    longest = 10 * max(sizes)
    if stress_range and material.threshold_range:
        # Where Y = 1/2 would meet the threshold: below any long crack's Y in tension.
        restart = (2 * material.threshold_range / stress_range) ** 2 / pi * MM_PER_M
        longest = min(max(longest, restart), 100 * longest)
    return 1e-3 * min(*sizes, case.ligament), longest
