"""The result of a fatigue model, and the quantities that all models derive from Kf."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from math import isfinite, sqrt
from typing import Any

from geofactor.analytic.limits.stress_gradient import sensitivity_index
from geofactor.analytic.materials import Material
from geofactor.assessment.inputs.closed_forms import Source
from geofactor.assessment.inputs.notch import Notch
from geofactor.display import Printable, Section
from geofactor.fem.crack_series import described

from .wording import QUANTITIES, fatigue_sections

#: In MPa: the peak stress from which a material of unknown strength is in doubt.
_HIGH_STRESS = {"aluminium": 500.0, "steel": 1000.0, "other": 1000.0}
_ALWAYS = ("Kt", "Kf", "q", "a_max")
_BY_VON_MISES = (
    "shear_limit_range is 0.577 of the limit in tension, by von Mises' rule; "
    "torsion_limit_ratio sets it"
)


@dataclass(frozen=True, repr=False)
class FatigueResult(Printable):
    """`values` are also attributes; None where one does not apply.

    `error` holds the relative errors that the factor's own error causes. It says nothing of how
    well the model fits a material, and lacks a key whose error is unknown.
    """

    model: str
    factor: str
    values: dict[str, Any]
    error: dict[str, float]
    material: Material
    warnings: tuple[str, ...] = ()
    #: Where the result is for, as x and y in mm, if the stresses chose the place.
    site: dict[str, float] = field(default_factory=dict)
    #: Each place that was assessed, the worst first: x, y, Kt, Kf and safety_factor.
    sites: tuple[dict[str, float], ...] = ()
    #: What was assessed, in words and keys.
    case: str = ""
    has_face_stress: bool = False

    def __getattr__(self, name: str) -> Any:
        if name in QUANTITIES:
            return self.values.get(name)
        raise AttributeError(f"a fatigue result has no {name}; it has {', '.join(QUANTITIES)}")

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON."""
        data = {key: value for key, value in vars(self.material).items() if value is not None}
        return {
            "case": self.case,
            "model": self.model,
            "factor": self.factor,
            **self.values,
            "error": dict(self.error),
            "estimates": list(data.pop("estimates")),
            "material": data,
            "warnings": list(self.warnings),
            **(
                {"site": dict(self.site), "sites": list(map(dict, self.sites))} if self.site else {}
            ),
        }

    def _sections(self) -> list[Section]:
        return fatigue_sections(self.to_dict())


@dataclass
class Findings:
    """A model's values and errors, as they are gathered."""

    values: dict[str, Any] = field(default_factory=dict)
    error: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def add(self, key: str, value: Any, error: float | None = 0.0) -> None:
        is_number = isinstance(value, float | int)
        value = float(value) if is_number else value
        self.values[key] = None if is_number and not isfinite(value) else value
        if is_number and isfinite(value) and error is not None and isfinite(error):
            self.error[key] = float(error)

    def use(self, source: Source) -> Any:
        self.warnings += source.warnings
        return source.value


def finish(
    found: Findings, model: str, notch: Notch, material: Material, stress_range: float | None
) -> FatigueResult:
    """Derive q, the fatigue limit and the net-section values from Kf, or Kf from the limit."""
    values, error, plain_limit = found.values, found.error, material.fatigue_limit_range
    if plain_limit and notch.is_twisted:
        plain_limit *= shear_ratio(material)
        found.add("shear_limit_range", plain_limit, None)
        if material.torsion_limit_ratio is None:
            material = replace(material, estimates=(*material.estimates, _BY_VON_MISES))
    if plain_limit and "Kf" in values:
        found.add("notched_limit_range", plain_limit / values["Kf"], error.get("Kf"))
    elif plain_limit:
        found.add("Kf", plain_limit / values["notched_limit_range"], error["notched_limit_range"])
    has_q = not notch.face_stress  # q is the share of Kt that is felt, and no more
    if has_q:
        add_q(found, "")
    net_ratio, limit = notch.net_ratio, values.get("notched_limit_range")
    if net_ratio != 1:
        for key, scale in ("Kt", 1), ("Kf", 1), ("notched_limit_range", -1):
            if values.get(key):
                found.add(f"{key}_net", values[key] * net_ratio**scale, error.get(key))
        if has_q:
            add_q(found, "_net")
    if stress_range:
        limit = limit or material.need("fatigue_limit_range")[0]
        found.add("stress_range", stress_range, None)
        found.add("safety_factor", limit / stress_range, error.get("notched_limit_range"))
    _check_section(found, notch, material, max(limit or 0, stress_range or 0))
    return FatigueResult(
        model,
        notch.factor_name,
        {key: values.get(key) for key in QUANTITIES if key in values or key in _ALWAYS},
        {key: error[key] for key in QUANTITIES if key in error},
        material,
        tuple(dict.fromkeys([*found.warnings, *notch.case.problem.assumptions])),
        has_face_stress=bool(notch.face_stress),
    )


def shear_ratio(material: Material) -> float:
    """The plain fatigue limit in torsion over that in tension."""
    return material.torsion_limit_ratio or 1 / sqrt(3)


def in_words(notch: Notch, material: Material, stress_range: float | None) -> str:
    ratio = material.load_ratio
    cycle = [f"stress_range = {stress_range:g} MPa"] if stress_range else []
    cycle = list(notch.load_words) or cycle
    cycle.append(
        "load_ratio = that of the data (default)" if ratio is None else f"load_ratio = {ratio:g}"
    )
    if not notch.acting:
        return ", ".join(
            [described(notch.case, notch.face_stress, ["stress"]), *cycle, *notch.words]
        )
    cycle[-1] += "" if ratio is None else " (equivalent, with the loads in phase)"
    return ", ".join([notch.case.describe(("stress", "load"), notch.acting), *cycle])


def _check_section(found: Findings, notch: Notch, material: Material, stress_range: float) -> None:
    kf, least = found.values.get("Kf"), 1 - found.error.get("Kf", 0)
    if notch.is_plain_surface:
        kf = None  # It is its own reference.
    share = notch.cracked_net_ratio
    section = "the section ahead of the crack" if notch.crack else "the net section"
    # Under a pin or a point load the nominal stress is only a scale, so Kf may be any size.
    if kf and kf < least and share <= 1:
        found.warnings.append(
            "Kf is below 1: a plain surface fails first, so design to the plain fatigue limit"
        )
    elif kf and kf * share < least:
        found.warnings.append(
            ("" if notch.crack else "Kf_net is below 1: ")
            + f"{section} would carry more than the plain fatigue limit"
        )
    ratio = material.load_ratio or 0.0
    peak = stress_range / share * max(1, -ratio) / (1 - ratio)
    peak *= sqrt(3) if notch.is_twisted else 1  # as von Mises' stress, to set against strengths
    strength = material.ultimate_strength
    load = "the applied range" if stress_range == found.values.get("stress_range") else "its limit"
    cycle = f"at {load} and load_ratio {ratio:g}" + " (assumed)" * (material.load_ratio is None)
    if strength and peak > strength:
        found.warnings.append(
            f"{cycle}, {section} has a peak stress of {peak:.4g} MPa, past the ultimate "
            f"strength, {strength:g} MPa"
        )
    elif (
        not (strength or material.yield_strength)
        and peak > _HIGH_STRESS[material.family or "other"]
    ):
        found.warnings.append(
            f"{cycle}, {section} has a peak stress of {peak:.4g} MPa, past the strength of most "
            "alloys: give yield_strength to check it"
        )
    if material.yield_strength and peak > material.yield_strength:
        found.warnings.append(
            f"{section} yields ({peak:.4g} MPa, against {material.yield_strength:g} MPa): "
            "these models assume elasticity"
        )


def add_q(found: Findings, suffix: str) -> None:
    kf, kt = found.values.get("Kf" + suffix), found.values.get("Kt" + suffix)
    q = sensitivity_index(kf, kt) if kf else None
    if q is None or not kf or not kt:
        return
    error = None
    if "Kf" in found.error and "Kt" in found.error:
        spread = kf * found.error["Kf"] + abs(q) * kt * found.error["Kt"]
        error = spread / max(abs(kf - 1), 1e-12)
    found.add("q" + suffix, q, error)
