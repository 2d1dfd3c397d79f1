"""The batched kernels against scikit-fem's plain forms, and the field in a user's hands."""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np
import pytest
from scipy.integrate import quad
from skfem import Functional
from skfem.helpers import ddot, dot, grad, sym_grad
from skfem.models.elasticity import lame_parameters, linear_stress

from geofactor.fem import solve, solved_mesh
from geofactor.fem.elasticity import batched, forms
from geofactor.fem.elasticity.kinds import Elasticity
from geofactor.fem.elasticity.space import make_space
from geofactor.meshes import SHAPES, Profile, make_case
from geofactor.meshes.mesher.builder import build_mesh
from geofactor.meshes.mesher.sizes import Grading
from geofactor.meshes.shapes.library import PLATE_CRACKS

HOOKE = linear_stress(*lame_parameters(210e3, 0.3))
CASES = [
    ("edge-crack", {"crack": 0.3, "width": 1, "slant": 30, "length": 2, "load": "clamped"}),
    ("edge-crack", {"crack": 1, "diameter": 4, "face_stress": [(0, 1), (0.4, 3), (1, 2)]}),
    ("centre-crack", {"crack": 1, "plane": "stress"}),
    ("semi-ellipse", {"depth": 1, "half_width": 0.5, "crack": 0.1}),
    ("u-notch", {"depth": 1, "radius": 0.5, "width": 4, "load": "bending"}),
    ("v-notch", {"depth": 1, "angle": 90, "width": 4, "sides": 2}),
    ("groove", {"depth": 1, "radius": 2, "diameter": 6}),
    ("edge-crack", {"crack": 1, "diameter": 6, "bore": 1, "slant": 20, "load": "bending"}),
    ("v-notch", {"depth": 1, "angle": 60, "diameter": 6, "load": "torsion"}),
    ("keyhole", {"depth": 2, "radius": 0.5, "width": 6}),
    ("hole", {"radius": 1, "diameter": 4}),
    ("shoulder", {"depth": 1, "radius": 2, "width": 6}),
    ("lug", {"width": 4, "radius": 1, "crack": 0.3, "sides": 2}),
    ("cruciform-joint", {"plate_thickness": 1, "leg": 1}),
    ("pin-loaded-set", {"width": 1, "crack": 0.5}),
    ("compact-tension", {"width": 50, "crack": 25}),
    ("single-edge-bend", {"width": 50, "crack": 25}),
    (lambda: Profile(0, 1).line(1, 1).line(1, 0), {"width": 4}),
]


def test_every_shape_has_a_case():
    assert set(SHAPES) - set(PLATE_CRACKS) <= {shape for shape, _ in CASES}  # solids have their own


@pytest.mark.parametrize(("shape", "keys"), CASES)
@pytest.mark.filterwarnings("ignore::geofactor.errors.ResultWarning")
def test_both_assemblies_give_the_same_result(shape, keys, monkeypatch):
    quick = solve(shape, rtol=0.03, **keys)
    monkeypatch.delattr(batched, "stiffness")
    monkeypatch.delattr(batched, "CondensedSystem")
    plain = solve(shape, rtol=0.03, assembly="forms", **keys)
    assert plain.values == pytest.approx(quick.values, rel=1e-7)
    assert plain.error == pytest.approx(quick.error, rel=1e-3)


@dataclass(frozen=True)
class Twisted(Elasticity):
    """A shaft in torsion, with the angle of twist as its one unknown."""

    directions = translations = "t"

    def strain(self, u, x):
        rt, zt = (x[0] + 2) * grad(u)[0] / 2
        return np.array([[0 * rt, 0 * rt, rt], [0 * rt, 0 * rt, zt], [rt, zt, 0 * rt]])

    def measure(self, x):
        return x[0] + 2


def test_both_assemblies_take_a_new_kind_with_another_number_of_components():
    body = make_case("hole", radius=1, width=4, length=4).problem.geometry.body()
    space, kind = make_space(build_mesh(body, Grading()), 4), Twisted(0.3)
    matrices = batched.stiffness(space, kind)
    assert forms.Forms(space, kind).matrices == pytest.approx(matrices, abs=1e-10)
    # A twist that grows evenly along the shaft stores G r^3 in each unit of area.
    twist = space.mapping.shapes.imag
    basis = space.basis(np.arange(len(twist)), space.rule)
    exact = Functional(lambda w: (w.x[0] + 2) ** 3 / 2.6).assemble(basis)
    assert np.einsum("ei,eij,ej", twist, matrices, twist) == pytest.approx(exact)


class TestUsersField:
    def test_the_strain_energy_near_a_tip_is_westergaards(self):
        solved, reach = solved_mesh("centre-crack", crack=2, stress=100, rtol=1e-5), 0.02

        @Functional
        def energy(w):
            r = np.hypot(w.x[0] - solved.focus[0], w.x[1] - solved.focus[1])
            return ddot(HOOKE(sym_grad(w.u)), sym_grad(w.u)) / 2 * np.exp(-r / reach)

        def on_circle(r):
            nodes, weights = np.polynomial.legendre.leggauss(30)
            z = 2 + r * np.exp(0.5j * pi * (nodes + 1))
            root = np.sqrt(z - 2) * np.sqrt(z + 2)
            mean, deviator = 100 * (z / root).real - 50, 50 + 400j * z.imag / root**3
            density = 1.3 / 210e3 * (0.4 * mean**2 + np.abs(deviator) ** 2)
            return pi / 2 * weights @ density * r * np.exp(-r / reach)

        found = energy.assemble(solved.basis, u=solved.u)
        assert found == pytest.approx(quad(on_circle, 0, 40 * reach)[0], rel=1e-4)
        # The singular term alone (Lazzarin and Zambardi, 2001), for the half that is modelled.
        singular = 1.3 * (5 - 8 * 0.3) / 8 * (100 * sqrt(2 * pi)) ** 2 * reach / 210e3 / 2
        assert found == pytest.approx(singular, rel=0.1)

    def test_the_basis_has_the_curved_outline_and_the_solvers_values(self):
        solved = solved_mesh("hole", radius=1, width=6, length=8, stress=100)
        basis = solved.basis
        assert basis.dx.sum() == pytest.approx(12 - pi / 4, rel=1e-8)
        outline = basis.boundary()
        assert outline.dx.sum() == pytest.approx(12 + pi / 2, rel=1e-8)
        flux = Functional(lambda w: dot(w.x, w.n)).assemble(outline)
        assert flux == pytest.approx(2 * basis.dx.sum())
        inner = solved.points.min(axis=1) > 1
        probed = basis.interpolator(solved.u)(solved.points[inner][:20].T * (1 - 1e-12))
        assert pytest.approx(solved.fields["displacement"][inner][:20]) == probed.T
        assert not solved.u[basis.get_dofs(lambda x: abs(x[1]) < 1e-9).all("u^2")].any()
