"""Y along a front's way from few solves. A closed form stands in for the solver, but once."""

import numpy as np
import pytest
from scipy.special import ellipe

import geofactor as gf
from geofactor.errors import ComputationError, InputError, ResultWarning
from geofactor.fem import front_surrogate
from geofactor.fem.front_surrogate import FrontSurrogate

HOLE = {"radius": 2, "front": "corner", "crack": 0.1, "half_length": 0.2, "thickness": 10}
PARIS = {"growth_coefficient": 1e-11, "growth_exponent": 3, "growth_units": "m, MPa sqrt(m)"}


def at_hole(crack, half_length, phi):
    """Irwin's ellipse in Kirsch's stress, raised as it nears the far face."""
    r, angle = crack / half_length, np.radians(phi)
    x = 2 / (2 + crack * np.sin(angle) / 2)
    irwin = (np.sin(angle) ** 2 + (r * np.cos(angle)) ** 2) ** 0.25 / ellipe(1 - r**2)
    return irwin * (1 + x**2 / 2 + 1.5 * x**4) / np.sqrt(np.cos(half_length / 8))


@pytest.fixture
def solves(monkeypatch):
    made = []

    def solve(self, crack, half_length):
        made.append((crack, half_length))
        return at_hole(crack, half_length, np.arange(5, 86, 5.0)), 1e-4

    monkeypatch.setattr(FrontSurrogate, "_solve", solve)
    return made


def test_a_curve_keeps_its_proportions_and_its_estimate(solves):
    found = gf.curve("hole", stress=100, **HOLE)
    a = found.cracks(50)
    exact = at_hole(a[:, None], 2 * a[:, None], np.arange(5, 86)).max(axis=1)
    assert np.abs(found(a) / exact - 1).max() <= found.error <= 1e-2
    assert found.solves == len(solves) <= 15
    assert found.crack_range[1] == pytest.approx(4.5)
    assert found.columns(a)["half_length"] == pytest.approx(2 * a)
    assert found.K_error(1.0) == pytest.approx(found.error * found.K_I(1.0))
    assert "crack / half_length = 0.5 at every size" in found.case


def test_a_curve_at_an_angle_stays_inside_the_free_surface(solves):
    with pytest.warns(ResultWarning, match="taken at 85"):
        found = gf.curve("hole", (0.1, 1), phi=90, **HOLE)
    assert found(0.5) == pytest.approx(at_hole(0.5, 1, 85), rel=found.error)
    with pytest.raises(InputError, match="part-through"):
        gf.fracture("edge-crack", found, crack=0.5, toughness=30)


def test_the_curve_command_says_what_its_beta_table_is_for(solves, cli, tmp_path):
    flags = [word for key, value in HOLE.items() for word in (f"--{key}".replace("_", "-"), value)]
    assert cli("curve", "hole", *flags, "--beta", tmp_path / "beta.txt")[0] == 0
    assert "corner crack with a/half_length = 0.5" in (tmp_path / "beta.txt").read_text()


@pytest.mark.filterwarnings("ignore::geofactor.errors.ResultWarning")
def test_a_life_takes_few_solves_and_keeps_its_estimate(solves):
    life, exact = (gf.grow("hole", f, stress_range=100, **HOLE, **PARIS) for f in ("fe", at_hole))
    for name in ("cycles", "a_final"):
        assert abs(life.values[name] / exact.values[name] - 1) <= life.error[name] < 0.04
    assert len(solves) <= 20


@pytest.mark.filterwarnings("ignore::geofactor.errors.ResultWarning")
def test_fracture_solves_no_more_than_its_question_needs(solves):
    gf.fracture("hole", toughness=20, **HOLE)
    assert solves == [(0.1, 0.2)]
    found, exact = (
        gf.fracture("hole", f, toughness=20, stress=200, **HOLE) for f in ("fe", at_hole)
    )
    assert abs(found.critical_crack / exact.critical_crack - 1) <= found.error["critical_crack"]


def test_an_unmet_tolerance_is_said(solves, monkeypatch):
    monkeypatch.setattr(front_surrogate, "MOST_SOLVES", 4)
    with pytest.warns(ResultWarning, match="4 solves gave Y only within"):
        assert gf.curve("hole", rtol=1e-3, **HOLE).error > 1e-3


def test_a_failed_solve_names_its_front(monkeypatch):
    def fail(*_):
        raise ComputationError("no mesh")

    monkeypatch.setattr("geofactor.fem.batch.many_cases.solve_problem", fail)
    with pytest.raises(ComputationError, match=r"crack = 0\.1 and half_length = 0\.2 mm: no mesh"):
        gf.fracture("hole", toughness=20, **HOLE)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::geofactor.errors.ResultWarning")
def test_a_solved_ellipse_breaks_at_irwins_stress_and_is_stored(monkeypatch):
    keys = {"crack": 1, "half_length": 2, "thickness": 40, "toughness": 30, "rtol": 0.1}
    found = gf.fracture("embedded-crack", **keys)
    exact = 30 * ellipe(0.75) / np.sqrt(np.pi / 1000)
    assert abs(found.critical_stress / exact - 1) <= found.error["critical_stress"]
    assert found.critical_stress == pytest.approx(exact, rel=5e-3)
    monkeypatch.delattr("geofactor.fem.batch.many_cases.solve_problem")
    assert gf.fracture("embedded-crack", **keys).values == found.values
