"""The stress field ahead of an uncracked notch."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geofactor.analytic.arrays import plain
from geofactor.display import Printable, Section
from geofactor.errors import InputError, ResultWarning
from geofactor.meshes import make_case
from geofactor.meshes.geometry.cracks import room_ahead

from .solver import ShapeLike, check_settings

if TYPE_CHECKING:
    from .extraction.field import Field


@dataclass(frozen=True, repr=False)
class NotchStress(Printable):
    """Stress per unit gross stress. x runs from the root into the material, in mm."""

    Kt: float  # inf at a sharp notch
    reach: float  # mm of material ahead of the root
    _fine: Field
    _coarse: Field

    def __call__(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
        """(xx, yy, xy), which torsion leaves at 0; NaN outside the body."""
        return _stress(self._fine, x, y)[:3]

    def ligament(self, x: ArrayLike) -> Any:
        """The opening stress on the line that a crack would take; in torsion, the shear there."""
        return plain(_on_ligament(self._fine, x))

    def error(self, x: ArrayLike) -> Any:
        """The estimated relative error of `ligament`: its gap to a coarser solution nearby."""
        near = np.multiply.outer([0.9, 0.95, 1], np.asarray(x, dtype=float))
        fine, coarse = (_on_ligament(field, near) for field in (self._fine, self._coarse))
        gap = np.abs(fine - coarse).max(axis=0) / np.maximum(np.abs(fine[-1]), 1e-300)
        name = next(iter(self._fine.values))
        return plain(gap + self._fine.errors[name] / abs(self._fine.values[name]))

    def _sections(self) -> list[Section]:
        rows = [("Kt", f"{self.Kt:.5g}", ""), ("reach", f"{self.reach:.5g}", "mm")]
        return ["stress ahead of a notch, per unit gross stress", rows]


def _on_ligament(field: Field, x: ArrayLike) -> NDArray[np.float64]:
    return _stress(field, x, 0)[3 if field.kind.mode == 3 else 1]


def _stress(field: Field, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
    """(xx, yy, xy), and the size of the shear out of the plane."""
    from .extraction.sampling import stress_ahead

    mesh = field.space.mesh
    x, y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    # A half model holds one side of the ligament only.
    side = 1 if abs(mesh.tip.first - mesh.tip.bisector) < 1e-9 else -1
    flip = np.where(mesh.tip.mirrored & (side * y < 0), -1, 1)
    points = (x + 1j * flip * y).ravel() * mesh.tip.bisector / mesh.unit
    xx, yy, xy, _, xz, yz = stress_ahead(field, points).reshape(6, *x.shape)
    return np.array([xx, yy, flip * xy, np.hypot(xz, yz)])


def notch_stress(shape: ShapeLike, /, rtol: float = 1e-4, **keys: Any) -> NotchStress:
    """The stress ahead of a notch without its crack, per unit gross stress.

    Args:
        shape: A built-in name, a function that returns a `Profile`, a `Shape` or a `Case`.
        rtol: The relative error allowed at the root; see `NotchStress.error` for elsewhere.
        **keys: The case's keys, in mm, MPa, N and degrees; `geofactor shapes SHAPE` lists them.

    Returns:
        A `NotchStress`: call it, or its `ligament`, with distances from the root in mm.

    Raises:
        InputError: A key is unknown, missing or impossible.
        ComputationError: `rtol` cannot be met.

    Example:
        >>> stress = gf.notch_stress("hole", radius=1)
        >>> round(stress.ligament(1.0), 3)  # Kirsch: 1 + 1/8 + 3/32
        1.219
    """
    from .control.methods import solution_at
    from .control.peak import locate
    from .control.refinement import refine

    check_settings("integral", rtol)
    case = make_case(shape, **keys)
    case.problem.require_one_load("the stress ahead of a notch")
    if case.section is not None and case.load != "out-of-plane-bending":
        message = "the front and thickness are not used: this is the stress in a plane section"
        warnings.warn(message, ResultWarning, stacklevel=2)
        case = case.section
    case.problem.require_through("the stress ahead of a notch")
    if case.root_radius is not None:
        case = case.replace(crack=None, slant=None, face_stress=None)
    elif case.problem.face_stress:
        raise InputError("face_stress has no place in the stress ahead of a notch")
    problem = replace(case.problem, stress=1.0)
    # Stress at a point needs the even, deep rings of the direct methods.
    body, site = locate(problem, rtol)
    coarse = solution_at(body, site, problem, "extrapolation", rtol)
    fine = refine(body, problem, "extrapolation", max(rtol / 10, 1e-8))
    mesh = fine.field.space.mesh
    reach = (
        np.inf
        if mesh.body.centre is not None
        else room_ahead(mesh.body, mesh.tip, mesh.tip.bisector)
    )
    kt = float(fine.values.get("root", np.inf))
    return NotchStress(kt, float(reach * mesh.unit), fine.field, coarse.field)
