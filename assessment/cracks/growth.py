"""The cycles that a crack takes to reach a length, to break the part, or to stop."""

from __future__ import annotations

from math import inf, isfinite
from typing import Any

from geofactor.analytic.growth.spectrum import Spectrum
from geofactor.assessment.inputs.factors import USUAL_FACTOR, Factor
from geofactor.assessment.limits.models import issue_warnings
from geofactor.errors import InputError
from geofactor.fem.solver import ShapeLike
from geofactor.meshes.shapes.keys import RESULTANTS

from .cyclic_loads import common_ratio, spectra_of
from .driving_force import Cracked
from .front_growth import FrontProblem
from .growth_law import growth_law
from .growth_problem import GrowthProblem
from .keys import Data, prepare
from .results import GrowthResult


def grow(case: ShapeLike, /, factor: Factor = USUAL_FACTOR, **keys: Any) -> GrowthResult:
    """The life of a crack under cyclic load. Cycles do not interact, and the crack stays straight.

    Each semi-axis of a part-through crack grows by the K at its own end, so its shape changes. It
    is followed to 0.9 of the wall at most.

    Args:
        case: A `Case`, or a shape with its keys among `keys`. Its `crack` is the length at first.
        factor: "fe" for finite elements, a formula's name, a saved fit, or a function Y(a).
            A part-through crack takes Y(crack, half_length, phi), and by default a shipped table
            where one holds the case.
        **keys: The case's keys, with any `face_stress`, and those that `geofactor grow --help`
            lists. The load is `stress_range` (MPa) and `load_ratio`, or `blocks` (mappings of those
            keys and `cycles`), or a `history` of stresses. The `law` is a name with its constants,
            rows of delta_K and rate, or a function of delta_K and R, all in `growth_units`. Growth
            ends at `final_crack` (mm), at the `toughness` or at a `threshold_range` (MPa sqrt(m)).

    Returns:
        A `GrowthResult`, with `cycles` (infinite if the crack stops), `a_final` in mm, `ended_by`,
        a `table` of length against cycles, and `plot`; of a front, `half_length_final` too.

    Raises:
        InputError: A key is unknown, missing or impossible.
        ComputationError: A solve failed.

    Example:
        >>> law = {"growth_coefficient": 1e-11, "growth_exponent": 3}
        >>> life = gf.grow("centre-crack", crack=1, final_crack=10, stress_range=100,
        ...                growth_units="m, MPa sqrt(m)", **law)
        >>> round(life.cycles, -3), life.ended_by
        (777000.0, 'final_crack')
    """
    cracked, data = prepare(case, factor, keys, needs_crack=True)
    sides = [_problem(cracked, data, spectrum) for spectrum in spectra_of(cracked, data)]
    problem, force, life = min((side.followed() for side in sides), key=lambda side: side[2].total)
    values, error, doubts = problem.findings(force, life)
    static = [key for key in ("stress", *RESULTANTS) if key in cracked.case.keys]
    caveats = [
        *data.caveats,
        *force.warnings,
        *doubts,
        *cracked.case.problem.assumptions,
        *data.unread("grow", static),
    ]
    if "blocks" in data or "history" in data:
        values["passes"] = life.total / problem.spectrum.cycles
        error |= {"passes": error["cycles"]} if "cycles" in error else {}
    result = GrowthResult(
        values,
        error,
        tuple(dict.fromkeys(caveats)),
        problem.cracked.describe([*problem.words(), *data.words()], is_cyclic=True),
        problem.cracked.factor_name,
        problem.table(force, life),
    )
    issue_warnings(result.warnings)
    return result


def _problem(cracked: Cracked, data: Data, spectrum: Spectrum) -> GrowthProblem:
    """Checks every key, and solves nothing."""
    final_crack = data.get("final_crack") or inf
    # The wall itself is a natural end to ask of a front, which stops short of it in any case.
    through = cracked.through * (1 + 1e-9 * bool(cracked.source))
    if isfinite(final_crack) and not cracked.crack < final_crack < through:
        room = f" and below {cracked.through:.6g}, where it cuts through" * (cracked.through < inf)
        raise InputError(f"final_crack = {final_crack:g}: must be above {cracked.crack:g}{room}")
    ratio = common_ratio(spectrum)
    if ratio is None and data.given.keys() & {"threshold_range", "threshold_amplitude"}:
        ratio = _ratio_of_threshold(spectrum, data)
    law = growth_law(data, ratio)
    toughness = min(data.get("toughness") or inf, law.toughness)
    strength = data.get("yield_strength")
    if min(final_crack, toughness) == inf and not (law.threshold or strength or cracked.source):
        raise InputError("grow needs an end: give final_crack or toughness")
    kind = FrontProblem if cracked.source else GrowthProblem
    return kind(cracked, spectrum, law, final_crack, toughness, strength)


def _ratio_of_threshold(spectrum: Spectrum, data: Data) -> float | None:
    """Where cycles differ in ratio, the load cannot say which a given threshold belongs to."""
    if "threshold_load_ratio" in data:
        return None
    if "load_ratio" in data.given:
        return float(data.get("load_ratio"))
    if spectrum.low.min() < 0:
        data.caveats.append(
            "the cycles differ in ratio, so the threshold is taken as that at 0; one measured "
            "at -1 would count twice too high: give threshold_load_ratio"
        )
    return None
