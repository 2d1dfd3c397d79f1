"""Published formulas, their audits, and refits."""

from typing import TYPE_CHECKING

from geofactor.lazy import lazy_names

from .auditing.audits import Audit
from .auditing.requests import audit, audit_table
from .catalogue.beta_tables import beta_table
from .catalogue.evaluation import evaluate_formula
from .catalogue.exports import export
from .catalogue.factors import factor_for
from .catalogue.lookup import get_formula, list_formulas
from .fitting.regeneration import regenerate
from .formulas.formula import Fit, Formula
from .formulas.storage import load_fit, save_fit

__all__ = [
    "Audit",
    "FatigueResult",
    "Fit",
    "Formula",
    "audit",
    "audit_table",
    "beta_table",
    "design_specimen",
    "evaluate_formula",
    "export",
    "factor_for",
    "fatigue",
    "fatigue_sensitivity",
    "fatigue_table",
    "get_formula",
    "list_formulas",
    "load_fit",
    "regenerate",
    "reproduce",
    "save_fit",
]

# These live a layer above, and stay importable from here because a release had them here.
if TYPE_CHECKING:
    from geofactor.assessment import (
        FatigueResult,
        design_specimen,
        fatigue,
        fatigue_sensitivity,
        fatigue_table,
        reproduce,
    )
else:
    _ASSESSMENT = (
        "FatigueResult",
        "design_specimen",
        "fatigue",
        "fatigue_sensitivity",
        "fatigue_table",
        "reproduce",
    )
    __getattr__ = lazy_names(__name__, dict.fromkeys(_ASSESSMENT, "geofactor.assessment"))
