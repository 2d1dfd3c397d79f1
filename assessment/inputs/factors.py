"""What may be given as `factor`, the source of Y."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from geofactor.errors import InputError
from geofactor.meshes import Case

Factor = str | Path | Callable[..., Any]


class _NotGiven(str):
    """A default that can be told from the same word when it is asked for."""


#: Finite elements; but for a part-through crack the shipped table, where that holds the case.
USUAL_FACTOR: str = _NotGiven("fe")


def is_usual(factor: object) -> bool:
    return isinstance(factor, _NotGiven)


def is_front_formula(factor: object) -> bool:
    """Whether `factor_for` made it for a part-through crack."""
    return hasattr(factor, "formula") and hasattr(factor, "angles")


def as_through_factor(case: Case, factor: Factor) -> Any:
    """Y(a) from a function or a formula. Neither it nor the case may be of a front."""
    case.problem.require_through("a factor Y(a)")
    if not callable(factor):
        from geofactor.fits.catalogue.factors import factor_for

        return factor_for(case, factor)
    if getattr(factor, "aspect", None) or is_front_formula(factor):
        raise InputError("the factor is that of a part-through crack, and this one goes through")
    return factor
