"""Against closed forms and invariances."""

from dataclasses import replace
from itertools import pairwise
from math import cos, pi, radians, sin, sqrt

import numpy as np
import pytest
from reference_tables import EDGE_CRACK, EXACT
from scipy.integrate import quad

from geofactor.errors import RangeWarning, ResultWarning
from geofactor.fem import curve, notch_stress, solve
from geofactor.meshes import Profile
from geofactor.meshes.geometry.body import Body, Edge
from geofactor.meshes.geometry.cracks import with_crack
from geofactor.meshes.geometry.curves import Line

NOTCHED = {"depth": 1, "half_width": 0.5, "crack": 0.1, "width": 4, "length": 12}


def within_estimate(result, name, exact):
    return abs(result.values[name] / exact - 1) <= result.error[name] <= 1e-3


@pytest.mark.parametrize("rtol", [1e-2, 1e-4, 1e-7])
@pytest.mark.parametrize(("shape", "keys", "name", "exact"), EXACT)
def test_closed_forms(shape, keys, name, exact, rtol):
    result = solve(shape, rtol=rtol, **keys)
    assert abs(result.values[name] / exact - 1) <= result.error[name] <= rtol


@pytest.mark.parametrize("slant", [-70, 30])
def test_inclined_crack(slant):
    result, angle = solve("centre-crack", crack=2, slant=slant, stress=50), radians(slant)
    assert within_estimate(result, "Y", cos(angle) ** 2)
    assert within_estimate(result, "Y_II", sin(angle) * cos(angle))
    assert within_estimate(result, "T", -50 * cos(2 * angle))
    kink = radians(result.kink_angle)
    assert cos(angle) * sin(kink) + sin(angle) * (3 * cos(kink) - 1) == pytest.approx(0, abs=3e-4)
    assert kink * slant < 0  # the crack turns back toward the x axis


def test_t_stress_of_straight_cracks():
    assert within_estimate(solve("centre-crack", crack=1, stress=7), "T", -7)
    assert pytest.approx(-0.526, abs=1e-3) == solve("edge-crack", crack=1).T


@pytest.mark.parametrize(
    "change",
    [
        {"young": 70e3, "stress": 250},
        {"poisson": 0},
        {"poisson": 0.49},
        {"plane": "stress"},
        {key: 1e-3 * value for key, value in NOTCHED.items()},
        {key: 1e4 * value for key, value in NOTCHED.items()},
    ],
)
def test_y_under_tractions_depends_on_shape_alone(change):
    base, changed = solve("semi-ellipse", **NOTCHED), solve("semi-ellipse", **NOTCHED | change)
    assert pytest.approx(base.Y, rel=base.error["Y"] + changed.error["Y"]) == changed.Y


def test_units_of_intensities():
    crack = solve("centre-crack", crack=10, stress=100)
    assert pytest.approx(100 * sqrt(pi * 0.010), rel=1e-4) == crack.K_I
    notch = solve("v-notch", depth=10, angle=90, width=50, length=250, stress=100)
    assert pytest.approx(2.830311 * 100 * 0.010 ** (1 - 0.5444837367825), rel=1e-4) == notch.H_I
    assert notch.H_I / notch.H_klusak == pytest.approx(1.298, abs=5e-4)
    assert notch.F_net / notch.F == pytest.approx(40 / 50)


def test_h_at_angle_zero_is_k():
    notch = solve("v-notch", depth=4, angle=0, width=10, length=60)
    assert notch.p == 0.5
    assert pytest.approx(2.111412 * sqrt(pi * 0.004), rel=1e-4) == notch.H_I


@pytest.mark.parametrize("keys", [{"half_width": 0.05}, {"half_width": 3, "diameter": 5}])
def test_a_tiny_crack_feels_kt(keys):
    kt = solve("semi-ellipse", depth=1, **keys).Kt
    tiny = solve("semi-ellipse", depth=1, crack=1e-5 * keys["half_width"] ** 2, **keys)
    assert pytest.approx(EDGE_CRACK * kt, rel=1.5e-4) == tiny.Y


def test_force_gives_the_standard_specimens_intensity():
    """Srawley's formulas at a/w = 0.5, which are good to about 0.5% and 1%."""
    sizes = {"width": 50, "crack": 25, "thickness": 20, "force": 1e4}
    unit = 1e4 / (20 * sqrt(50)) / sqrt(1000)
    assert pytest.approx(9.659 * unit, rel=5e-3) == solve("compact-tension", **sizes).K_I
    assert pytest.approx(4 * 2.6625 * unit, rel=1e-2) == solve("single-edge-bend", **sizes).K_I


def test_distant_pins_are_uniform_tension():
    assert within_estimate(solve("pin-loaded-set", width=1, crack=0.5, length=6), "Y", 2.824579)


@pytest.mark.parametrize("method", ["extrapolation", "plastic-zone"])
@pytest.mark.parametrize(
    ("shape", "keys", "name"),
    [("edge-crack", {"crack": 1}, "Y"), ("v-notch", {"depth": 1, "angle": 120}, "F")],
)
def test_the_round_bar_integral_matches_the_stresses_at_its_tip(shape, keys, name, method):
    integral = solve(shape, diameter=4, rtol=1e-6, **keys).values[name]
    assert within_estimate(solve(shape, diameter=4, method=method, **keys), name, integral)


@pytest.mark.parametrize("ligament", [1e-4, 1e-5])
def test_a_ligament_that_is_almost_a_hinge_keeps_its_digits(ligament):
    """Two half planes joined by a ligament b under a moment M: K = 3.975 M / b^1.5 (Benthem)."""
    strip = {"width": 1, "crack": 1 - ligament, "load": "bending"}
    first, second = (solve("edge-crack", poisson=nu, **strip) for nu in (0.3, 0.1))
    assert within_estimate(first, "Y", second.Y)
    assert first.Y * sqrt(pi) * ligament**1.5 * 6 == pytest.approx(3.975, rel=5e-4)


def test_rounding_in_a_long_thin_neck_is_counted():
    neck = {"depth": 0.95, "radius": 950, "width": 2, "sides": 2, "length": 113, "load": "bending"}
    results = [solve("groove", poisson=nu, **neck) for nu in (0, 0.1, 0.2, 0.3, 0.4)]
    assert all(within_estimate(each, "Kt", np.mean([r.Kt for r in results])) for each in results)


def test_a_crack_thirteen_decades_smaller_than_its_strip():
    notch = {"depth": 1, "half_width": 0.02, "crack": 4e-8}
    in_strip = solve("semi-ellipse", width=2e4, length=4e5, **notch)
    assert pytest.approx(solve("semi-ellipse", **notch).Y, rel=1e-4) == in_strip.Y


@pytest.mark.parametrize("body", [{"diameter": 2e4}, {"width": 2e4, "sides": 2}])
def test_a_tiny_crack_keeps_its_digits_while_its_tip_moves_far(body):
    """Poisson's contraction carries the tip 1e11 crack lengths toward the axis."""
    notch = {"depth": 1, "angle": 170, "radius": 1e-3, "poisson": 0.45, **body}
    kt = solve("v-notch", **notch).Kt
    tiny = solve("v-notch", crack=1e-8, **notch)
    assert pytest.approx(EDGE_CRACK * kt, rel=1e-4) == tiny.Y
    # Refinement cannot lessen rounding, so a low estimate shows that there is little of it.
    assert solve("v-notch", crack=1e-8, rtol=2e-5, **notch).error["Y"] < 2e-5


def test_an_infinite_plate_that_is_free_to_turn_keeps_its_digits():
    """Rounding in the far loads leaves a moment, which must not be taken up near the crack."""
    result = solve("hole", radius=1, load="shear", rtol=1e-7)
    assert within_estimate(result, "Kt", 4)


class TestFaceStress:
    def test_uniform_and_linear_profiles_equal_the_remote_loads(self):
        strip, unit = {"crack": 0.4, "width": 1, "length": 6}, sqrt(pi * 0.4e-3)
        uniform = solve("edge-crack", face_stress=1, **strip)
        assert within_estimate(uniform, "K_I", 2.111412 * unit)
        assert "Y" not in uniform.values
        bent = solve("edge-crack", face_stress=[(0, 1), (1, -1)], **strip)
        assert within_estimate(bent, "K_I", 1.26063 * unit)

    def test_the_uncracked_notch_stress_equals_the_remote_load(self):
        notch, x = {"depth": 1, "half_width": 0.5}, np.linspace(0, 1 / 9, 300)
        profile = np.column_stack([x, notch_stress("semi-ellipse", **notch).ligament(x)])
        released = solve("semi-ellipse", crack=1 / 9, face_stress=profile, **notch)
        assert pytest.approx(3.37097 * sqrt(pi / 9000), rel=1e-4) == released.K_I

    def test_a_jagged_profile_follows_the_exact_weight_function(self):
        x, stress = [0, 0.3, 0.3, 0.8, 0.97, 1], [5, 5, 2, 4, 1, 6]
        breaks = np.arcsin(x[2:-1])
        mean = quad(lambda t: np.interp(sin(t), x, stress), 0, pi / 2, points=breaks)[0] * 2 / pi
        result = solve("centre-crack", crack=1, face_stress=list(zip(x, stress, strict=True)))
        assert within_estimate(result, "K_I", mean * sqrt(pi / 1000))

    @pytest.mark.filterwarnings("ignore:the crack faces close")
    def test_it_can_cancel_the_load_on_a_round_bar(self):
        bar = {"crack": 1, "diameter": 4, "stress": 1}
        assert (
            abs(solve("edge-crack", face_stress=-1, **bar).K_I)
            < 1e-5 * solve("edge-crack", **bar).K_I
        )


class TestClosure:
    def test_compression(self):
        with pytest.warns(ResultWarning, match="faces close"):
            assert solve("edge-crack", crack=1, stress=-1).K_I < 0

    def test_the_far_tip_in_bending(self):
        with pytest.warns(ResultWarning, match=r"faces close at \(-0\."):
            result = solve("centre-crack", crack=1, width=1000, load="bending")
        assert pytest.approx(1 / 1000, rel=1e-4) == result.Y

    def test_the_second_crack_in_bending(self):
        """The half model equals the whole strip, drawn with both its cracks."""

        def whole():
            path = [0, 1, 1 + 3j, 3j, 0]
            ligament, right, top, left = (Edge(Line(a, b)) for a, b in pairwise(path))
            edges = replace(ligament, fixed="y"), right, replace(top, traction=(-1j, 1j)), left
            return with_crack(replace(with_crack(Body((edges,)), 1, 0.2), crack=0), 0, 0.2)

        with pytest.warns(ResultWarning, match="faces close"):
            half, full = (
                solve("edge-crack", crack=0.2, width=1, sides=2, load="bending"),
                solve(whole),
            )
        assert pytest.approx(full.Y, rel=1e-4) == half.Y

    def test_the_mouth_can_shut_while_the_tip_is_open(self):
        with pytest.warns(ResultWarning, match="faces close"):
            assert solve("edge-crack", crack=1, face_stress=[(0, -3), (1, 2)]).K_I > 0

    def test_an_open_slanted_crack_gives_no_warning(self):
        assert solve("edge-crack", crack=0.4, width=1, slant=60).warnings == ()


class TestPeakSearch:
    def test_a_notch_drawn_whole_and_off_the_axis(self):
        def shifted(depth):
            return Profile(0, 0.3).ellipse(depth, 0.1).ellipse(0, -0.1)

        assert within_estimate(solve(shifted, depth=1), "Kt", 11.84204)
        cracked = solve(shifted, depth=1, crack=1 / 9)
        assert within_estimate(cracked, "Y", 3.544993)
        assert abs(cracked.Y_II) < 1e-4
        assert cracked.site == pytest.approx({"x": 1, "y": 0.1, "root_radius": 0.04}, abs=1e-5)

    def test_a_flat_bottomed_notch_peaks_and_cracks_at_its_corner(self):
        def flat(radius):
            return Profile(0, 2).line(2 - radius, 2).arc(2, 2 - radius).line(2, 0)

        notch, tiny = solve(flat, radius=0.3), solve(flat, radius=0.3, crack=1e-6)
        assert 1.7 < notch.site["y"] < 2
        assert pytest.approx(EDGE_CRACK * notch.Kt, rel=1.5e-4) == tiny.Y
        assert abs(tiny.Y_II) < 1e-4 * tiny.Y  # normal to the surface

    @pytest.mark.parametrize(
        ("profile", "keys"),
        [
            (Profile(0, 0.15).ellipse(1, 0).ellipse(0, -0.21), {}),  # curvature jumps at the peak
            (Profile(0, 4.17).spline((0.3, 2.9), (0.7, 2.1), (1, 0)), {}),  # knots
            (Profile(0, 0).line(4.92, 0).arc(5, -0.08), {"width": 43, "crack": 0.0074}),
            (Profile(0, 7).line(0.985, 7).arc(1, 6.985).line(1, 0), {"crack": 0.016}),
        ],
    )
    def test_awkward_peaks_are_within_their_estimates(self, profile, keys):
        finer = solve(lambda: profile, rtol=5e-6, **keys)
        name, value = next(iter(finer.values.items()))
        result = solve(lambda: profile, **keys)
        assert abs(result.values[name] / value - 1) <= result.error[name] + finer.error[name]

    def test_a_sharp_corner_off_the_axis_is_the_notch(self):
        result = solve(lambda depth: Profile(0, 1).line(depth, 1).line(depth, 0), depth=2)
        assert result.p == pytest.approx(1 - 0.5444837367825)
        assert (result.site["x"], result.site["y"]) == (2, 1)

    def test_a_tip_between_curved_flanks(self):
        def ogive(depth):
            return Profile(0, 1).arc(depth, 0, radius=3)

        direct = solve(ogive, depth=2, method="extrapolation")
        assert within_estimate(direct, "F", solve(ogive, depth=2, rtol=1e-6).F)


def test_stress_round_a_hole_is_kirschs():
    field = notch_stress("hole", radius=2)
    x = np.array([0, 0.01, 0.4, 3, 50])
    exact = 1 + 0.5 / (1 + x / 2) ** 2 + 1.5 / (1 + x / 2) ** 4
    assert np.all(np.abs(field.ligament(x) / exact - 1) <= field.error(x))
    assert field.error(x).max() < 1e-3
    z = 2.3 * np.exp(1j * np.array([-1, 0.4]))
    k, theta = (2 / 2.3) ** 2, np.angle(z)
    deviator = -k / 2 - (1 - 2 * k + 3 * k**2) / 2 * np.cos(2 * theta)
    polar_shear = (1 + 2 * k - 3 * k**2) / 2 * np.sin(2 * theta)
    shear = deviator * np.sin(2 * theta) + polar_shear * np.cos(2 * theta)
    assert field(z.real - 2, z.imag)[2] == pytest.approx(shear, abs=1e-4)
    assert np.isnan(field(-0.01, 0)).all()


class TestCurve:
    def test_it_meets_the_reference_values_in_few_solves(self):
        found = curve("u-notch", depth=15, radius=1, width=60, length=360)
        assert found.solves <= 25
        assert found.error <= 2e-4
        values = [EDGE_CRACK * 13.01003, 13.32245, 9.596945, 6.720806, 4.066649]
        assert found([0, 0.05, 0.3, 0.8, 3]) == pytest.approx(values, rel=found.error)
        assert found.Kt == pytest.approx(13.01003, rel=1e-4)
        slope = (found(1.001) - found(0.999)) / 0.002
        assert found.derivative(1) == pytest.approx(slope, rel=1e-5)
        with pytest.warns(RangeWarning):
            found(44)

    def test_a_plain_crack_needs_no_crack_key(self):
        found = curve("edge-crack", width=1, length=6, load="bending")
        assert found.Kt is None
        assert found([0.05, 0.4, 0.8]) == pytest.approx([1.070835, 1.26063, 4.676408], rel=2e-4)

    def test_a_specimen_whose_y_is_unbounded_at_no_crack(self):
        found = curve("compact-tension", width=50)
        assert found(25) * sqrt(pi / 2) == pytest.approx(9.659, rel=5e-3)

    def test_a_sharp_notch_has_its_exponent(self):
        found = curve("v-notch", depth=10, angle=90)
        a = 2 * found.crack_range[0]
        assert found.derivative(a) * a / found(a) == pytest.approx(0.5444837 - 1, abs=2e-3)


def test_a_speck_of_a_hole_at_the_far_end_of_a_crack_changes_nothing():
    """The mesh must be graded toward the hole as well as toward the tip."""
    keys = {"depth": 1, "half_width": 0.02, "crack": 1000, "sides": 1}
    found = solve("hole", width=3536.347628, length=3536.391628, **keys)
    finer = solve("hole", width=3536.347628, length=3536.391628, rtol=3e-6, **keys)
    assert abs(found.Y / finer.Y - 1) < found.error["Y"] < 1e-4
    # In an infinite plate it is a straight crack, of the whole length 1002.
    assert pytest.approx((1002 / 2000) ** 0.5, rel=1e-4) == solve("hole", **keys).Y
