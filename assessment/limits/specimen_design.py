"""Loads that leave a non-propagating crack in a specimen, and how they move with the material."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from geofactor.analytic.limits.crack_arrest import crack_fate
from geofactor.analytic.materials import Material
from geofactor.assessment.inputs.closed_forms import CLOSED_FORMS
from geofactor.assessment.inputs.factors import USUAL_FACTOR, Factor
from geofactor.assessment.inputs.notch import Notch
from geofactor.display import Printable, Section
from geofactor.errors import InputError, UnmetRequirement
from geofactor.fem.crack_series import is_part_through
from geofactor.meshes import Case, Shape

from .crack_models import CRACK_MODELS, criterion
from .data_checks import with_data_warnings
from .models import issue_warnings, model_name, run_model
from .preparation import prepare
from .result import FatigueResult
from .wording import fatigue_sections
from .worst_site import governing

_TENTH = (0.9, 1.1)
_UNCRACKED = "a design starts from an uncracked notch"
#: What each constant is multiplied by. The exponent is known worst: from 6 these give 3 and 8.
_CHANGES = {
    "threshold_range": _TENTH,
    "fatigue_limit_range": _TENTH,
    "exponent": (1 / 2, 4 / 3),
    "yield_strength": _TENTH,
    "grain_size": _TENTH,
    "barrier_exponent": _TENTH,
    "peterson_length": _TENTH,
    "neuber_length": _TENTH,
}


@dataclass(frozen=True)
class Variation:
    """A result with one of the material's constants changed."""

    key: str
    value: float
    result: FatigueResult = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        keys = ("Kf", "a_max", "initiation_limit_range", "notched_limit_range")
        return {"key": self.key, "value": self.value} | {k: getattr(self.result, k) for k in keys}


@dataclass(frozen=True)
class Load:
    """A force range in N, and the length in mm at which its crack stops."""

    force_range: float
    a_arrest: float | None


@dataclass(frozen=True, repr=False)
class SpecimenDesign(Printable):
    """Force ranges in N between which a crack starts and stops; None where there are none.

    `robust_force_range` holds for every one of the `sensitivity` variations.
    """

    result: FatigueResult
    force_range: tuple[float, float] | None
    robust_force_range: tuple[float, float] | None
    loads: tuple[Load, ...]
    sensitivity: tuple[Variation, ...]

    def to_dict(self) -> dict[str, Any]:
        design = {
            "force_range": self.force_range and list(self.force_range),
            "robust_force_range": self.robust_force_range and list(self.robust_force_range),
            "loads": [asdict(load) for load in self.loads],
        }
        changes = [variation.to_dict() for variation in self.sensitivity]
        return self.result.to_dict() | {"design": design, "sensitivity": changes}

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.result.warnings

    def _sections(self) -> list[Section]:
        return fatigue_sections(self.to_dict())


def fatigue_sensitivity(
    case: Case | Shape | str | Callable[..., Any],
    model: str = "stress-gradient",
    factor: Factor = USUAL_FACTOR,
    **keys: Any,
) -> tuple[Variation, ...]:
    """`fatigue` again, with each constant that matters to the model lowered and then raised.

    Args:
        case, model, factor, **keys: As for `fatigue`.

    Returns:
        For each change, the constant's `key`, its new `value` and the `result`.

    Raises:
        InputError: A key is faulty, or the model lacks data or does not suit the case.
        ComputationError: A solve failed, or Kf lies outside the factor's range.

    Example:
        >>> steel = {"fatigue_limit_range": 400, "threshold_range": 12}
        >>> changes = gf.fatigue_sensitivity("hole", "point", "published", radius=1, **steel)
        >>> [(change.key, round(change.value, 1)) for change in changes[:2]]
        [('threshold_range', 10.8), ('threshold_range', 13.2)]
    """
    notch, material, _ = prepare(case, factor, keys)
    result = with_data_warnings(run_model(model, notch, material, None), keys)
    issue_warnings(result.warnings)
    return vary(result, notch)


def vary(result: FatigueResult, notch: Notch) -> tuple[Variation, ...]:
    material, variations = result.material, []
    for key, factors in _CHANGES.items():
        if getattr(material, key) is None:
            continue
        pair = []
        for value in (getattr(material, key) * factor for factor in factors):
            changed = _changed(material, key, value)
            pair.append(Variation(key, value, run_model(result.model, notch, changed, None)))
        if pair[0].result.values != pair[1].result.values:
            variations += pair
    return tuple(variations)


def _changed(material: Material, key: str, value: float) -> Material:
    changes: dict[str, Any] = {key: value}
    if key == "yield_strength" and material.ultimate_strength:
        changes["ultimate_strength"] = max(value, material.ultimate_strength)
    return replace(material, **changes)


def design_specimen(
    case: Case | Shape | str | Callable[..., Any],
    model: str = "stress-gradient",
    factor: Factor = USUAL_FACTOR,
    thickness: float | str | None = None,
    **keys: Any,
) -> SpecimenDesign:
    """The loads that leave a non-propagating crack in a plate or a round bar.

    With the published factor, which is a half plane's, its stress is taken on the net section, as
    Guamán Alarcón, Castro and Meggiolaro (2012) do.

    Args:
        case, model, factor, **keys: As for `fatigue`. The model must follow a crack.
        thickness: Of a plate, in mm.

    Returns:
        The `force_range` in N within which a crack starts and stops, or None; the
        `robust_force_range` that survives changes in the material; and some `loads` between.

    Raises:
        InputError: A key is faulty, or the model lacks data or does not suit the case.
        ComputationError: A solve failed, or Kf lies outside the factor's range.

    Example:
        >>> notch = gf.make_case("u-notch", depth=15, radius=1, width=60)
        >>> low, high = gf.design_specimen(notch, thickness=10, material="1020-steel").force_range
        >>> low < high
        True
    """
    if is_part_through(case, keys):
        raise InputError(_UNCRACKED + ", and not from a part-through crack")
    design = design_for(model, thickness, *prepare(case, factor, keys))
    design = replace(design, result=with_data_warnings(design.result, keys))
    issue_warnings(design.result.warnings)
    return design


def design_for(
    model: str,
    thickness: float | str | None,
    notch: Notch,
    material: Material,
    stress_range: float | None,
) -> SpecimenDesign:
    if model_name(model) not in CRACK_MODELS:
        raise InputError(f"model = {model}: a design needs one of {', '.join(CRACK_MODELS)}")
    if notch.crack:
        raise InputError(f"crack = {notch.crack:g}: {_UNCRACKED}")
    if notch.acting or notch.case.load in ("bending", "torsion"):
        load = " with ".join(notch.acting) or notch.case.load
        raise InputError(f"a design gives forces, so it is for tension, and not {load}")
    try:
        area = 1 / notch.case.replace(force=1, thickness=thickness).problem.stress
    except UnmetRequirement as error:
        raise UnmetRequirement(error.requirement, "a design") from None
    result = run_model(model, notch, material, stress_range)
    if notch.factor in CLOSED_FORMS:
        area *= notch.case.net_ratio
        note = f"with factor = {notch.factor}, the forces put its stresses on the net section"
        result = replace(result, warnings=(*result.warnings, note))
    variations = vary(result, notch)
    window = _window([result], area)
    loads: tuple[Load, ...] = ()
    if window:
        rule = criterion(result.model, governing(notch, result), material)
        forces = np.linspace(*window, 6)[1:-1]
        stresses = forces / area / material.need("fatigue_limit_range")[0]
        stops = crack_fate(rule.factor.value, rule.a0, stresses, rule.exponent, rule.factor.span)
        pairs = zip(forces.tolist(), stops.a_arrest.tolist(), strict=True)
        loads = tuple(Load(force, None if np.isnan(a) else a) for force, a in pairs)
    robust = _window([result, *(variation.result for variation in variations)], area)
    return SpecimenDesign(result, window, robust, loads, variations)


def _window(results: list[FatigueResult], area: float) -> tuple[float, float] | None:
    low = max(result.initiation_limit_range or 0.0 for result in results)
    high = min(result.notched_limit_range for result in results)
    return (float(low * area), float(high * area)) if low < high else None
