"""The crack that a load breaks, and the load that breaks a crack."""

from __future__ import annotations

from typing import Any

from geofactor.assessment.inputs.factors import USUAL_FACTOR, Factor
from geofactor.assessment.limits.models import issue_warnings
from geofactor.errors import InputError
from geofactor.fem.solver import ShapeLike

from .critical import Limits
from .cyclic_loads import peak_load
from .front_critical import FrontLimits
from .keys import prepare
from .results import FractureResult, spread


def fracture(case: ShapeLike, /, factor: Factor = USUAL_FACTOR, **keys: Any) -> FractureResult:
    """The critical crack, the critical load and the safety factor.

    With `yield_strength`, each is that of whichever limit comes first: fracture, or yield of the
    net section. A `face_stress` adds to K, and is not scaled by the safety factor. A part-through
    crack is judged at the worst point of its front, and its critical crack has the same shape.

    Args:
        case: A `Case`, or a shape with its keys among `keys`. Without a load there is no critical
            crack, and without a `crack` no critical load.
        factor: "fe" for finite elements, a formula's name, a saved fit, or a function Y(a).
            A part-through crack takes Y(crack, half_length, phi), and by default a shipped table
            where one holds the case.
        **keys: The case's keys; `toughness` in MPa sqrt(m) and `yield_strength` in MPa, or a
            `material` that has them; and `rtol`, the relative error allowed in Y.

    Returns:
        A `FractureResult`, with `critical_crack` in mm, `critical_stress` in MPa, `safety_factor`
        and `governed_by`.

    Raises:
        InputError: A key is unknown, missing or impossible.
        ComputationError: A solve failed.

    Example:
        >>> result = gf.fracture("centre-crack", crack=10, stress=100, toughness=50)
        >>> round(result.safety_factor, 3), round(result.critical_crack, 1)
        (2.821, 79.6)
    """
    cracked, data = prepare(case, factor, keys, needs_crack=False)
    (toughness,) = data.need("fracture", "toughness")
    strength = data.get("yield_strength")
    stress, resultants = peak_load(cracked, data)
    if stress is None and not cracked.crack:
        raise InputError("fracture needs crack, or a load such as stress, or both")
    limits = (FrontLimits if cracked.source else Limits)(cracked, stress, toughness, strength)
    limits, forces = limits.searched()
    cracked = limits.cracked
    values, *others = (
        limits.values([force.biased(sign) for force in forces], resultants) for sign in (0, -1, 1)
    )
    is_known = forces[0].error is not None
    error = {name: spread(value, [each[name] for each in others]) for name, value in values.items()}
    caveats = [
        *data.caveats,
        *(text for force in forces for text in force.warnings),
        *limits.caveats(forces[0], values, others),
        *cracked.case.problem.assumptions,
        *data.unread("fracture"),
    ]
    result = FractureResult(
        {name: value for name, value in values.items() if value is not None or name in _ALWAYS},
        {
            name: each
            for name, each in error.items()
            if each is not None and is_known and name != "worst_phi"
        },
        tuple(dict.fromkeys(caveats)),
        cracked.describe([*limits.words(), *data.words()], is_cyclic=False),
        cracked.factor_name,
    )
    issue_warnings(result.warnings)
    return result


_ALWAYS = ("safety_factor", "critical_crack", "critical_stress")
