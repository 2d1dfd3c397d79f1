"""Closed forms, Williams fields, materials, units and fatigue-limit solvers."""

from . import published
from .barrier import barrier_limits
from .crack_arrest import crack_fate
from .critical_distance import area_method, line_method, point_method
from .errors import ComputationError, InputError, RangeWarning, ResultWarning
from .linear_estimate import linear_q
from .materials import Material, intrinsic_length, make_material
from .notch_fields import (
    creager_paris_field,
    creager_paris_stress,
    elliptical_hole_field,
    elliptical_hole_stress,
)
from .sharp_notch import (
    threshold_by_energy,
    threshold_by_zone_area,
    threshold_by_zone_length,
    zone_coefficient,
)
from .stress_gradient import notch_factor
from .williams import eigenvalue

__all__ = [
    "ComputationError",
    "InputError",
    "Material",
    "RangeWarning",
    "ResultWarning",
    "area_method",
    "barrier_limits",
    "crack_fate",
    "creager_paris_field",
    "creager_paris_stress",
    "eigenvalue",
    "elliptical_hole_field",
    "elliptical_hole_stress",
    "intrinsic_length",
    "line_method",
    "linear_q",
    "make_material",
    "notch_factor",
    "point_method",
    "published",
    "threshold_by_energy",
    "threshold_by_zone_area",
    "threshold_by_zone_length",
    "zone_coefficient",
]
