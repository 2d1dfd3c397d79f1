"""The fatigue limit of a case, by any model and on any source of factors."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from geofactor.analytic.materials import Material
from geofactor.assessment.inputs.factors import USUAL_FACTOR, Factor
from geofactor.assessment.inputs.notch import Notch
from geofactor.display import Printable, Section
from geofactor.errors import (
    ComputationError,
    InputError,
    ResultWarning,
    UnmetRequirement,
    unknown_name,
)
from geofactor.meshes import Case, Shape
from geofactor.names import canonical

from .combined_loads import AlsoTwisted
from .crack_models import crack_model
from .data_checks import with_data_warnings
from .preparation import prepare
from .result import FatigueResult, Findings, finish, in_words
from .sharp_models import sharp_model
from .stress_models import (
    barrier_model,
    critical_distance,
    empirical,
    linear_estimate,
    plain_surface,
    topper_bound,
)
from .wording import fatigue_sections
from .worst_site import at_worst_site

Model = Callable[[str, Notch, Material, float | None], Findings]
MODELS: dict[str, Model] = {
    "stress-gradient": crack_model,
    "bilinear": crack_model,
    "point": critical_distance,
    "line": critical_distance,
    "area": critical_distance,
    "barrier": barrier_model,
    "zone-length": sharp_model,
    "zone-area": sharp_model,
    "strain-energy": sharp_model,
    "peterson": empirical,
    "neuber": empirical,
    "topper": topper_bound,
    "linear-q": linear_estimate,
}
#: The papers' own forms, where they depart from the mechanics. They run only when named.
VARIANTS: dict[str, Model] = {
    "bilinear-stress": crack_model,
    "point-published": critical_distance,
    "zone-length-published": sharp_model,
    "zone-area-published": sharp_model,
}
#: Those that rest on stresses alone. The others follow a crack that opens, and torsion tears it.
WITH_TORQUE = ("point", "line", "peterson", "neuber")
#: Those that need nothing but Y(a).
WITH_FRONT = ("stress-gradient", "bilinear")


@dataclass(frozen=True, repr=False)
class FatigueTable(Printable):
    """Every model that the data allow, and for each of the rest what it lacks."""

    results: dict[str, FatigueResult]
    skipped: dict[str, str]

    def to_dict(self) -> dict[str, Any]:
        results = {name: result.to_dict() for name, result in self.results.items()}
        case = next(iter(self.results.values())).case
        return {"case": case, "models": results, "skipped": dict(self.skipped)}

    def with_data_warnings(self, keys: dict[str, Any]) -> FatigueTable:
        ran = self.results
        return replace(self, results={n: with_data_warnings(ran[n], keys, ran) for n in ran})

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(w for result in self.results.values() for w in result.warnings))

    def _sections(self) -> list[Section]:
        return fatigue_sections(self.to_dict())


def fatigue(
    case: Case | Shape | str | Callable[..., Any],
    model: str = "stress-gradient",
    factor: Factor = USUAL_FACTOR,
    **keys: Any,
) -> FatigueResult:
    """Kf, the fatigue limit and, given a `stress_range`, what becomes of a crack.

    Args:
        case: A `Case`, or a shape with its keys among `keys`. A `crack` in it is there from the
            start. A part-through crack keeps its proportions, and is judged at its worst point.
        model: Such as "stress-gradient", "point" or "peterson"; `geofactor fatigue --help` lists
            all.
        factor: "fe" for finite elements, "published", "creager-paris", a formula's name, a saved
            fit, or a function Y(a). For a part-through crack, as in `fracture`.
        **keys: The case's keys; `material`, or its data such as `fatigue_limit_range` (MPa) and
            `threshold_range` (MPa sqrt(m)); `stress_range` (MPa), or another cyclic load such as
            `moment_amplitude` or `force_max` with `force_min`; and `rtol`.

    Returns:
        A `FatigueResult`, with `Kf`, `notched_limit_range` in MPa and `a_max` in mm.

    Raises:
        InputError: A key is faulty, or the model lacks data or does not suit the case.
        ComputationError: A solve failed, or Kf lies outside the factor's range.

    Example:
        >>> result = gf.fatigue("semi-ellipse", depth=15, radius=1, material="1020-steel")
        >>> round(result.Kf, 1)
        6.7
    """
    result = with_data_warnings(run_model(model, *prepare(case, factor, keys)), keys)
    issue_warnings(result.warnings)
    return result


def fatigue_table(
    case: Case | Shape | str | Callable[..., Any], factor: Factor = USUAL_FACTOR, **keys: Any
) -> FatigueTable:
    """`fatigue` by every model that the data allow.

    Args:
        case: A `Case`, or a shape with its keys among `keys`. A `crack` in it is there from the
            start.
        factor: "fe" for finite elements, "published", "creager-paris", a formula's name, a saved
            fit, or a function Y(a).
        **keys: The case's keys; `material`, or its data such as `fatigue_limit_range` (MPa) and
            `threshold_range` (MPa sqrt(m)); `stress_range` (MPa), or another cyclic load such as
            `moment_amplitude` or `force_max` with `force_min`; and `rtol`.

    Returns:
        `results` by model, and in `skipped` what each of the rest lacks.

    Raises:
        InputError, ComputationError: As for `fatigue`, if no model can run.

    Example:
        >>> steel = {"fatigue_limit_range": 400, "threshold_range": 12}
        >>> table = gf.fatigue_table("hole", "published", radius=1, **steel)
        >>> "point" in table.results, table.skipped["barrier"]
        (True, 'needs grain_size and barrier_exponent')
    """
    table = run_all(*prepare(case, factor, keys)).with_data_warnings(keys)
    issue_warnings(table.warnings)
    return table


def model_name(model: str) -> str:
    name = canonical(str(model)).replace("_", "-")
    if name not in MODELS | VARIANTS:
        raise unknown_name("model", model, MODELS | VARIANTS)
    return name


def run_model(
    model: str, notch: Notch, material: Material, stress_range: float | None
) -> FatigueResult:
    name = model_name(model)
    if notch.has_torque and name not in WITH_TORQUE:
        raise UnmetRequirement(
            f"loads without a torque, which only {', '.join(WITH_TORQUE[:-1])} and "
            f"{WITH_TORQUE[-1]} take",
            name,
        )
    if notch.case.problem.front and name not in WITH_FRONT:
        raise UnmetRequirement(
            f"a plane case: only {' and '.join(WITH_FRONT)} take a part-through crack", name
        )
    if isinstance(notch, AlsoTwisted):
        return notch.assessed(
            lambda part, size: run_model(name, part, material, size), material, stress_range
        )
    if name == "linear-q":  # It is a fit to the published factor of the hole.
        notch = replace(notch, factor="published")

    if notch.face_stress and name not in ("stress-gradient", "bilinear"):
        raise UnmetRequirement("a case without face_stress, which only a crack can follow", name)

    def assess(place: Notch) -> FatigueResult:
        run = (MODELS | VARIANTS)[name]
        if place.is_plain_surface and run in (barrier_model, empirical, topper_bound):
            run = plain_surface
        found = run(name, place, material, stress_range)
        return finish(found, name, place, material, stress_range)

    try:
        worst = at_worst_site(assess, notch, material)
        return replace(worst, case=in_words(notch, material, stress_range))
    except UnmetRequirement as error:
        raise UnmetRequirement(error.requirement, error.subject or name) from None


def run_all(notch: Notch, material: Material, stress_range: float | None) -> FatigueTable:
    results: dict[str, FatigueResult] = {}
    failures: dict[str, Exception] = {}
    for name in MODELS:
        try:
            results[name] = run_model(name, notch, material, stress_range)
        except (InputError, ComputationError) as error:
            failures[name] = error
    if not results:
        first = failures["point" if notch.has_torque else "stress-gradient"]
        kind = InputError if isinstance(first, InputError) else ComputationError
        raise kind(f"no model can run: {first}")
    return FatigueTable(results, {name: _reason(error) for name, error in failures.items()})


def _reason(error: Exception) -> str:
    """Why a model was skipped, for a line that already names it."""
    return f"needs {error.requirement}" if isinstance(error, UnmetRequirement) else str(error)


def issue_warnings(messages: tuple[str, ...]) -> None:
    for message in dict.fromkeys(messages):
        warnings.warn(message, ResultWarning, stacklevel=3)
