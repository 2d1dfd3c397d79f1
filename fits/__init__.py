"""Published formulas, their audits, and refits."""

from .audits import Audit
from .catalogue import get_formula, list_formulas
from .checks import audit, audit_table
from .evaluation import evaluate_formula
from .exports import beta_table, export
from .factors import factor_for
from .fatigue_models import fatigue, fatigue_table
from .fatigue_result import FatigueResult
from .formula import Fit, Formula
from .papers import reproduce
from .regeneration import regenerate
from .specimen_design import design_specimen, fatigue_sensitivity
from .storage import load_fit, save_fit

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
