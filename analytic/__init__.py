"""Closed forms, Williams fields, materials, units and fatigue-limit solvers."""

from . import published
from .barrier import barrier_arrest, barrier_limits
from .crack_arrest import crack_fate
from .critical_distance import area_method, line_method, point_method
from .errors import ComputationError, InputError, RangeWarning, ResultWarning
from .linear_estimate import linear_q
from .materials import Material, goodman_range, intrinsic_length, make_material, material_names
from .notch_fields import (
    creager_paris_field,
    creager_paris_stress,
    elliptical_hole_field,
    elliptical_hole_gradient,
    elliptical_hole_stress,
)
from .sharp_notch import (
    energy_coefficient,
    threshold_by_energy,
    threshold_by_zone_area,
    threshold_by_zone_length,
    zone_coefficient,
)
from .stress_gradient import notch_factor, threshold_ratio
from .williams import eigenvalue, klusak_factor

__all__ = [
    "ComputationError",
    "InputError",
    "Material",
    "RangeWarning",
    "ResultWarning",
    "area_method",
    "barrier_arrest",
    "barrier_limits",
    "crack_fate",
    "creager_paris_field",
    "creager_paris_stress",
    "eigenvalue",
    "elliptical_hole_field",
    "elliptical_hole_gradient",
    "elliptical_hole_stress",
    "energy_coefficient",
    "goodman_range",
    "intrinsic_length",
    "klusak_factor",
    "line_method",
    "linear_q",
    "make_material",
    "material_names",
    "notch_factor",
    "point_method",
    "published",
    "threshold_by_energy",
    "threshold_by_zone_area",
    "threshold_by_zone_length",
    "threshold_ratio",
    "zone_coefficient",
]
