"""A formula's values along a front, each with an honest bound on its error."""

import math
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from geofactor.errors import ResultWarning
from geofactor.fits.formulas.formula import Formula

from .front_families import missed_angles


def front_values(
    formula: Formula, variables: Mapping[str, float], intensity: float | None, is_known: bool
) -> dict[str, Any]:
    """At `phi`; or, if that is left out, where K is greatest and along the whole front.

    `intensity` is K_I at Y = 1, if there is a load. `is_known` says that the formula's error holds.
    """
    domain = formula.domain
    is_whole = "phi" in domain.names and "phi" not in variables
    at: dict[str, Any] = {**variables, **({"phi": domain.angles()} if is_whole else {})}
    factors = np.atleast_1d(formula(**at))
    columns = {"Y": factors} | ({} if intensity is None else {"K_I": intensity * factors})
    errors = [
        float(error) if is_known and math.isfinite(error) else None
        for error in np.atleast_1d(formula.error_at(at))
    ]
    signed = factors * (intensity or 1)
    peak = int(np.argmax(signed if signed.max() > 0 else -signed))  # as in a solve
    found: dict[str, Any] = {name: float(column[peak]) for name, column in columns.items()}
    found["error"] = dict.fromkeys(columns, errors[peak])
    if domain.changes_sign and is_known:
        found["absolute_error"] = {"Y": float(formula.absolute_error_at(at).max())}
    if is_whole:
        lists = {name: column.tolist() for name, column in columns.items()}
        found["phi"] = float(at["phi"][peak])
        found["front"] = {"phi": at["phi"].tolist(), **lists, "error": errors}
        if missed := missed_angles(formula):
            warnings.warn(missed, ResultWarning, stacklevel=4)
    if signed.min() < 0:
        message = "K is negative on this front: it holds only if another load keeps the crack open"
        warnings.warn(message, ResultWarning, stacklevel=4)
    return found
