"""Published formulas, their audits, and refits."""

from .fatigue_models import fatigue, fatigue_table
from .fatigue_result import FatigueResult
from .papers import reproduce
from .specimen_design import design_specimen, fatigue_sensitivity

__all__ = [
    "FatigueResult",
    "design_specimen",
    "fatigue",
    "fatigue_sensitivity",
    "fatigue_table",
    "reproduce",
]
