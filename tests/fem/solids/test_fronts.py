"""K along a front, against exact solutions, the reference table and the plane solver."""

import numpy as np
import pytest
from skfem import Functional
from solid_cases import exact_volume_and_area, irwin, reference_rows

import geofactor as gf
from geofactor.fem.solids import model, refinement
from geofactor.fem.solids.model import solve_solid
from geofactor.fem.solids.release_rate import factors_along

pytestmark = pytest.mark.filterwarnings("ignore::geofactor.errors.ResultWarning")
SMALL = {"crack": 1, "half_length": 1, "thickness": 2, "width": 4, "length": 6}
BENT = SMALL | {"crack": 1.6, "half_length": 1.2, "load": "out-of-plane-bending", "rtol": 0.02}


@pytest.mark.parametrize("aspect", [1, pytest.param(0.25, marks=pytest.mark.slow)])
def test_an_embedded_ellipse_meets_irwin(aspect):
    result = gf.solve("embedded-crack", crack=aspect, half_length=1, thickness=50, width=50)
    gap = np.abs(result.front["Y"] / irwin(aspect, result.front["phi"]) - 1)
    assert gap.max() < 1e-3
    assert (gap < result.front["error"]).all()
    assert pytest.approx(irwin(aspect, 90), rel=1e-3) == result.Y


@pytest.mark.parametrize(
    ("width", "thickness"),
    [
        (31, 12.7),
        *(
            pytest.param(*sizes, marks=pytest.mark.slow)
            for sizes in [(43, 7.7), (37, 8.9), (53, 6.1), (45, 5.1)]
        ),
    ],
)
def test_reference_rows_are_met_within_their_estimate(width, thickness):
    rows = [
        r for r in reference_rows() if (r.keys["width"], r.keys["thickness"]) == (width, thickness)
    ]
    assert len(rows) >= 4
    for row in rows:
        result = gf.solve(row.shape, **row.keys)
        assert result.error["Y"] <= 3e-3
        assert pytest.approx(row.Y, rel=result.error["Y"]) == result.Y


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "keys"),
    [
        ("semi-ellipse", {"depth": 90, "half_width": 60, "width": 400, "load": "bending"}),
        ("v-notch", {"depth": 90, "radius": 40, "angle": 80, "width": 400, "sides": 2}),
    ],
)
def test_a_tiny_crack_at_a_notch_is_a_plain_one_under_the_peak_stress(shape, keys):
    """The stress falls by 2 / radius for each length, which takes 0.2% from these."""
    crack = {
        "crack": 0.05,
        "half_length": 0.05,
        "thickness": 4,
        "poisson": 0,
        "phi": 90,
        "rtol": 0.02,
    }
    plain = gf.solve("surface-crack", **crack).Y * gf.solve(shape, **keys).Kt
    assert pytest.approx(plain, rel=5e-3) == gf.solve(shape, front="surface", **crack, **keys).Y


def test_bending_keeps_the_sign_of_k_and_warns_of_closure():
    result = gf.solve("surface-crack", stress=100, **BENT)
    assert result.front["Y"][0] > 0 > result.front["Y"][-1]
    assert max(result.front["Y"]) == result.Y
    assert pytest.approx(100 * result.Y * np.sqrt(np.pi * 1.6e-3)) == result.K_I
    assert any("negative from phi" in warning for warning in result.warnings)
    reversed_ = gf.solve("surface-crack", stress=-100, **BENT)
    assert reversed_.phi == 90
    assert pytest.approx(-result.front["K_I"][-1]) == reversed_.K_I


def test_k_is_never_given_at_the_surface():
    at = {phi: gf.solve("surface-crack", phi=phi, **BENT) for phi in (0, 5, 30, 150, 180)}
    assert (at[0].phi, at[180].phi, at[150].phi) == (5, 175, 150)
    assert at[0].Y == at[5].Y == at[180].Y != at[30].Y == at[150].Y
    assert "phi = 0 is not used" in at[0].warnings[0]
    assert not any("not used" in warning for warning in at[5].warnings + at[150].warnings)


def test_a_result_survives_its_dictionary():
    result = gf.solve("surface-crack", **BENT)
    assert gf.Result.from_dict(result.to_dict()) == result


def test_scale_changes_nothing():
    def factors(scale):
        case = gf.make_case("corner-crack", **{key: scale * size for key, size in SMALL.items()})
        return factors_along(solve_solid(case.problem.front, 0.3, 2), np.array([10, 80]))

    small, large = factors(1e-4), factors(1e3)
    assert all(small[load] == pytest.approx(large[load], rel=1e-8) for load in small)


def test_the_plain_forms_give_the_same_factors():
    front = gf.make_case("surface-crack", **SMALL).problem.front
    quick, plain = (
        factors_along(solve_solid(front, 0.3, 2, assembly), np.array([5, 45, 90]))
        for assembly in ("batched", "forms")
    )
    assert all(plain[load] == pytest.approx(quick[load], rel=1e-7) for load in front.loads)


def test_too_large_a_request_is_refused_before_any_solve(monkeypatch):
    monkeypatch.setattr(model, "solve_batched", None)
    keys = {"depth": 30, "radius": 0.1, "front": "corner", "crack": 1, "half_length": 10}
    with pytest.raises(gf.InputError, match="elements, and the limit is 1500"):
        gf.solve("u-notch", thickness=90, width=99, **keys)
    monkeypatch.setattr(model, "MEMORY_LIMIT", 3e8)
    with pytest.raises(gf.InputError, match="GB, and the limit is"):
        gf.solve("surface-crack", rtol=2e-4, **SMALL)


def test_a_tolerance_that_is_not_met_gives_no_result(monkeypatch):
    monkeypatch.setattr(refinement, "HIGHEST_ORDER", 4)
    with pytest.raises(gf.ComputationError, match="could not meet rtol"):
        gf.solve("surface-crack", **BENT | {"rtol": 5e-4})


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda case: gf.solve(case, rtol=1e-5), "at least 0.0001 for a part-through"),
        (lambda case: gf.solve(case, method="all"), "method = all is not for a part-through"),
        (gf.notch_stress, "not for a part-through crack"),
    ],
)
def test_what_is_for_plane_cases_is_refused(call, reason):
    with pytest.raises(gf.InputError, match=reason):
        call(gf.make_case("surface-crack", **SMALL))


def test_the_stress_ahead_of_a_notch_says_that_it_drops_the_front():
    keys = {"front": "corner", "crack": 1, "half_length": 1, "thickness": 4}
    with pytest.warns(gf.ResultWarning, match="plane section"):
        assert gf.notch_stress("hole", radius=1, **keys).Kt == pytest.approx(3, rel=1e-4)


def test_the_solved_solid_carries_its_load_and_is_a_basis():
    keys = {"radius": 1, "front": "surface", "sides": 2, "width": 6, "length": 30, "stress": 50}
    case = gf.make_case("hole", crack=0.5, half_length=0.5, thickness=2, **keys)
    mesh = gf.solved_mesh(case, rtol=0.02)
    at_end = np.isclose(mesh.points[:, 1], mesh.points[:, 1].max())
    assert mesh.fields["stress_yy"][at_end] == pytest.approx(50, rel=0.02)
    assert mesh.fields["displacement"][mesh.points[:, 0] == 0, 0] == pytest.approx(0, abs=1e-12)
    volume = exact_volume_and_area(case.problem.front)[0]
    assert Functional(lambda w: 1.0 + 0 * w.x[0]).assemble(mesh.basis) == pytest.approx(
        volume, rel=1e-4
    )
    # The mean stress follows from the loads alone: the end's force times its distance.
    strain = mesh.basis.interpolate(mesh.u).grad
    stress = 210e3 / 1.3 * (strain[1, 1] + 0.3 / 0.4 * np.trace(strain))
    end = mesh.points[:, 1].max()
    assert (stress * mesh.basis.dx).sum() == pytest.approx(50 * 3 * 1 * end, rel=1e-3)
