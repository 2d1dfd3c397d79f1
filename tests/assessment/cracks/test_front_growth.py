"""Both axes of a front, against closed forms and against growth followed directly."""

from math import pi

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import ellipe

import geofactor as gf

pytestmark = pytest.mark.filterwarnings("ignore::geofactor.errors.ResultWarning")
C, N = 1e-11, 3
PARIS = {"growth_coefficient": C, "growth_exponent": N, "growth_units": "m, MPa sqrt(m)"}
PLATE = {"crack": 1, "half_length": 3, "thickness": 10}


def irwin(crack, half_length, phi):
    r, angle = crack / half_length, np.radians(phi)
    return (np.sin(angle) ** 2 + (r * np.cos(angle)) ** 2) ** 0.25 / ellipe(1 - r**2)


irwin.error = 0.0


def ends(a, c):
    """K under unit stress at both ends of Irwin's ellipse."""
    return irwin(a, c, np.array([90, 0])) * np.sqrt(pi * a / 1000)


def buried(**keys):
    return gf.grow("embedded-crack", irwin, **{"thickness": 100, "crack": 1, **PARIS, **keys})


def by_cycles(start, rate, loads, is_over):
    """Midpoint steps of (cycles, stress), repeated until the end."""
    axes, done = np.array(start, float), 0.0
    while True:
        for count, stress in loads:
            if is_over(axes, stress):
                return done, *axes
            middle = axes + count * 500 * rate(stress * ends(*axes))
            axes, done = axes + count * 1000 * rate(stress * ends(*middle)), done + count


def test_a_penny_crack_has_its_closed_life():
    life = buried(half_length=1, final_crack=20, stress_range=100)
    exact = 2 * (1e-3**-0.5 - 0.02**-0.5) / (C * (2 * 100 / pi**0.5) ** 3)
    assert life.cycles == pytest.approx(exact, rel=2e-5)
    assert abs(life.cycles / exact - 1) <= life.error["cycles"] < 1e-3
    assert (life.a_final, life.half_length_final) == pytest.approx((20, 20))
    assert life.ended_by == "final_crack"


@pytest.mark.parametrize("half_length", [0.25, 10])
def test_an_ellipse_tends_to_a_circle_along_its_closed_path(half_length):
    """dc/da = (a/c)^(n/2), so c^2.5 - a^2.5 stays as it is."""
    life = buried(half_length=half_length, final_crack=40, stress_range=100)
    a, c = (np.array(life.table[name]) for name in ("crack", "half_length"))
    assert c == pytest.approx((a**2.5 + half_length**2.5 - 1) ** 0.4, rel=2e-4)

    def cycles_per_mm(a, _):
        return 1e-3 / (C * (100 * ends(a, (a**2.5 + half_length**2.5 - 1) ** 0.4)[0]) ** N)

    exact = solve_ivp(cycles_per_mm, (1, 40), [0], rtol=1e-9).y[0, -1]
    assert abs(life.cycles / exact - 1) <= life.error["cycles"] < 1e-3


def test_an_axis_below_the_threshold_waits_and_is_then_held_at_it():
    def rate(K):
        return C * K**N * (K > 5)

    life = buried(half_length=6, final_crack=5, stress_range=100, threshold_range=5)
    cycles, _, c = by_cycles((1, 6), rate, [(150, 100)], lambda axes, _: axes[0] >= 5)
    assert (life.cycles, life.half_length_final) == pytest.approx((cycles, c), rel=1e-3)
    waiting = np.array(life.table["delta_K_half_length"]) < 4.9
    assert waiting.any()
    assert np.array(life.table["half_length"])[waiting] == pytest.approx(6)


def test_an_axis_slides_along_its_threshold():
    """Here half_length lowers its own K so fast that it can only keep pace with the crack."""

    def steep(crack, half_length, phi):
        return np.where(phi > 45, 1, 0.9 / half_length**4)

    threshold = 0.9 * 100 * (pi / 1000) ** 0.5
    keys = {"crack": 1, "half_length": 1, "final_crack": 3, "threshold_range": threshold}
    life = gf.grow("embedded-crack", steep, stress_range=100, thickness=99, **keys, **PARIS)
    exact = 2 * (1e-3**-0.5 - 3e-3**-0.5) / (C * (100 * pi**0.5) ** 3)
    assert life.cycles == pytest.approx(exact, rel=1e-4)
    assert life.half_length_final == pytest.approx(3 ** (1 / 8), rel=1e-3)


@pytest.mark.parametrize("order", [1, -1])
def test_the_order_of_long_blocks_shapes_the_front(order):
    def rate(K):
        return C * K**N * (K > 5)

    blocks = [{"cycles": 3e5, "stress_range": 100}, {"cycles": 2e4, "stress_range": 200}][::order]
    steps = [(b["cycles"] / 1000, b["stress_range"]) for b in blocks for _ in range(1000)]
    life = buried(half_length=5, blocks=blocks, final_crack=6, threshold_range=5, load_ratio=0)
    cycles, _, c = by_cycles((1, 5), rate, steps, lambda axes, _: axes[0] >= 6)
    assert (life.cycles, life.half_length_final) == pytest.approx((cycles, c), rel=2e-3)


def test_an_overload_ends_the_life_in_its_own_cycle():
    blocks = [{"cycles": 4e4, "stress_range": 100}, {"cycles": 1, "stress_range": 300}]
    life = buried(half_length=2, blocks=blocks, toughness=22)
    steps = [(2000, 100)] * 20 + [(1, 300)]
    broken = by_cycles((1, 2), lambda K: C * K**N, steps, lambda x, s: s * ends(*x).max() >= 22)
    assert life.ended_by == "fracture"
    assert (life.cycles, life.a_final, life.half_length_final) == pytest.approx(broken, rel=2e-4)


@pytest.mark.parametrize(
    ("keys", "rate"),
    [
        ({"law": "walker", "walker_exponent": 0.5}, lambda K: C * (K / 0.5**0.5) ** N),
        ({"law": "forman"}, lambda K: C * K**N / (0.5 * 30 - K)),
        ({"law": "hartman-schijve"}, lambda K: C * (K / np.sqrt(1 - 2 * K / 30)) ** N),
    ],
)
def test_a_law_that_feels_the_ratio_and_the_toughness(keys, rate):
    life = buried(half_length=3, stress_range=100, load_ratio=0.5, toughness=30, **keys)

    def slope(a, state):
        da, dc = 1000 * rate(np.minimum(100 * ends(a, state[1]), 15 - 1e-9))
        return 1 / da, dc / da

    def breaks(a, state):
        return 200 * ends(a, state[1]).max() - 29.999

    breaks.terminal = True
    direct = solve_ivp(slope, (1, 100), [0, 3], events=breaks, rtol=1e-8)
    assert life.ended_by == "fracture"
    assert (life.cycles, life.a_final) == pytest.approx((direct.y[0, -1], direct.t[-1]), rel=5e-4)


def test_a_long_history_grows_the_front_as_its_cycles_do():
    peaks = np.random.default_rng(1).uniform(50, 150, 12_000)
    history = np.column_stack([peaks, 0 * peaks]).ravel()
    life = buried(half_length=3, history=history, final_crack=2)
    steady = buried(half_length=3, stress_range=np.mean(peaks**N) ** (1 / N), final_crack=2)
    assert abs(life.cycles / steady.cycles - 1) <= life.error["cycles"] < 5e-3
    assert life.half_length_final == pytest.approx(steady.half_length_final, rel=1e-4)


def test_a_front_stops_where_both_ends_are_below_the_threshold():
    def fading(crack, half_length, phi):
        return 1 / crack + 0 * phi

    keys = {**PLATE, **PARIS, "stress_range": 100, "threshold_range": 4}
    life = gf.grow("surface-crack", fading, **keys)
    assert (life.ended_by, life.cycles) == ("arrest", np.inf)
    assert life.a_final == pytest.approx(pi / 1000 * 25**2, rel=1e-4)
    assert life.half_length_final == pytest.approx(life.a_final + 2, rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "ended_by", "said", "sizes"),
    [
        ({}, "breakthrough", "through crack that follows", {"a_final": 9}),
        ({"final_crack": 10}, "breakthrough", "0.9 of the way", {"a_final": 9}),
        ({"width": 10}, "range", "0.9 of the width", {"half_length_final": 4.5}),
        ({"yield_strength": 125}, "net-section", "within one thickness", {}),
    ],
)
def test_the_end_is_named(keys, ended_by, said, sizes):
    life = gf.grow("surface-crack", irwin, stress_range=100, **PLATE, **PARIS, **keys)
    assert life.ended_by == ended_by
    assert any(said in warning for warning in life.warnings)
    assert {name: life.values[name] for name in sizes} == pytest.approx(sizes)
    assert "phi = 90 degrees and half_length by K at 5" in life.case
    if ended_by == "net-section":
        a, c = life.a_final, life.half_length_final
        assert 100 / (1 - a / 10 * c / (c + 10)) == pytest.approx(125, rel=1e-4)


def test_at_a_notch_it_is_half_length_that_breaks_through():
    keys = {"radius": 5, "front": "corner", "crack": 1, "half_length": 1, "thickness": 4}
    life = gf.grow("hole", irwin, stress_range=100, **keys, **PARIS)
    assert (life.ended_by, life.half_length_final) == ("breakthrough", pytest.approx(3.6))
    assert "phi = 85 degrees" in life.case


def test_the_error_of_the_factor_reaches_the_life():
    def rough(crack, half_length, phi):
        return irwin(crack, half_length, phi)

    rough.error = 0.01
    keys = {"crack": 1, "half_length": 1, "thickness": 100, "final_crack": 5}
    life = gf.grow("embedded-crack", rough, stress_range=100, **keys, **PARIS)
    assert life.error["cycles"] == pytest.approx(0.99**-N - 1, rel=0.02)
    assert 0.005 < life.error["half_length_final"] < 0.06
