"""Fracture and fatigue of a front, where its Y comes from, and what is refused."""

import csv
import json
from math import pi, sqrt

import numpy as np
import pytest
from paths import DATA
from scipy.special import ellipe

import geofactor as gf
from geofactor.errors import InputError
from geofactor.fem.front_surrogate import FrontSurrogate, front_angles

pytestmark = pytest.mark.filterwarnings("ignore::geofactor.errors.ResultWarning")
PLATE = {"crack": 1, "half_length": 2, "thickness": 10}
HOLE = {"radius": 5, "front": "corner", **PLATE}
STEEL = {"fatigue_limit_range": 400, "threshold_range": 8}
PARIS = {"growth_coefficient": 1e-11, "growth_exponent": 3, "growth_units": "m, MPa sqrt(m)"}


def irwin(crack, half_length, phi):
    r, angle = crack / half_length, np.radians(phi)
    return (np.sin(angle) ** 2 + (r * np.cos(angle)) ** 2) ** 0.25 / ellipe(1 - r**2)


@pytest.fixture(autouse=True)
def solves(monkeypatch):
    """A closed form stands in for the solver."""
    made = []

    def solve(self, crack, half_length):
        made.append((crack, half_length))
        return 1.1 * irwin(crack, half_length, front_angles(self.case.problem.front, 5)), 1e-4

    monkeypatch.setattr(FrontSurrogate, "_solve", solve)
    return made


@pytest.mark.parametrize(("half_length", "phi"), [(2, 90), (0.5, 0)])
@pytest.mark.parametrize("stress", [400, 1500])
def test_an_ellipse_breaks_at_the_end_of_its_shorter_axis(half_length, phi, stress):
    keys = {"crack": 1, "half_length": half_length, "thickness": 100}
    found = gf.fracture("embedded-crack", irwin, stress=stress, toughness=30, **keys)
    critical = 30 * ellipe(0.75) / sqrt(pi * min(1, half_length) / 1000)
    assert (found.critical_stress, found.worst_phi) == (pytest.approx(critical), phi)
    assert found.critical_crack == pytest.approx((critical / stress) ** 2)
    assert found.critical_half_length == pytest.approx(half_length * found.critical_crack)
    assert f"crack / half_length = {1 / half_length:g} at every size" in found.case


def test_a_negative_moment_opens_the_part_of_the_front_that_a_positive_one_shuts():
    def bent(crack, half_length, phi):
        return 1 - phi / 60

    found = gf.fracture("surface-crack", bent, stress=-100, toughness=30, **PLATE)
    assert (found.K_I, found.worst_phi) == (pytest.approx(50 * sqrt(pi / 1000)), 90)
    assert any("shuts another" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("shape", "keys", "left"),
    [
        ("surface-crack", {}, 1 - 4 / 240),
        ("surface-crack", {"width": 8}, 1 - 4 / 80),
        ("corner-crack", {"width": 8, "load": "out-of-plane-bending"}, (1 - 2 / 80) ** 2),
        ("embedded-crack", {}, 1 - 8 / 240),
        ("hole", {"radius": 5, "front": "corner", "width": 40, "sides": 2}, (300 - 4) / 400),
        ("groove", {"radius": 5, "depth": 5, "front": "surface", "width": 40}, (350 - 4) / 400),
    ],
)
def test_the_net_section_loses_the_cracks_rectangle(shape, keys, left):
    found = gf.fracture(shape, irwin, toughness=500, yield_strength=300, **PLATE, **keys)
    assert (found.governed_by, found.critical_stress) == ("net-section", pytest.approx(300 * left))


def test_a_front_that_breaks_through_first_has_no_critical_crack():
    found = gf.fracture("surface-crack", stress=50, toughness=50, **PLATE)
    assert found.critical_crack is None
    assert any("9 mm" in text and "assess the through crack" in text for text in found.warnings)


def test_the_default_table_gives_the_reference_value_and_is_named():
    with (DATA / "solid_reference_values.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["shape"] == "surface-crack"]
    deepest = (row for row in rows if (row["load"], row["phi"]) == ("tension", "90"))
    row = min(deepest, key=lambda row: float(row["crack"]) / float(row["half_length"]))
    keys = {key: float(row[key]) for key in ("width", "length", *PLATE)}
    found = gf.fracture("surface-crack", toughness=10, **keys)
    exact = 10 / (float(row["Y"]) * sqrt(pi * keys["crack"] / 1000))
    assert abs(found.critical_stress / exact - 1) <= found.error["critical_stress"] < 6e-3
    assert found.case.endswith("factor = surface-crack-tension-table (default)")


@pytest.mark.parametrize(
    "keys", [{"factor": "fe"}, {"poisson": 0.45}, {"rtol": 1e-3}, {"width": 6}, {"width": 12}]
)
def test_the_table_gives_way_to_solves_where_it_does_not_hold(keys, solves):
    """At a width of 12 it holds the first crack, but not the last."""
    assert gf.grow("surface-crack", stress_range=100, **PLATE, **PARIS, **keys).factor == "fe"
    assert solves


@pytest.mark.parametrize(
    ("keys", "factor"),
    [
        ({"width": 12}, "surface-crack-tension-table"),
        ({"width": 12, "stress_range": 140}, "surface-crack-tension-table"),
        ({"width": 12, "stress_range": 100}, "fe"),
        ({"width": 8}, "fe"),
    ],
)
def test_fatigue_leaves_the_table_only_for_an_answer_past_its_range(keys, factor, solves):
    """The table ends at a half_length of a quarter of the width."""
    found = gf.fatigue("surface-crack", **PLATE, **STEEL, **keys)
    assert found.case.endswith(f"factor = {factor} (default)") and bool(solves) == (factor == "fe")
    if keys.get("stress_range") == 100:
        long_crack = 1000 / pi * (8 / (100 * 1.1 * irwin(1, 2, 90))) ** 2
        assert found.a_tolerable == pytest.approx(long_crack, rel=1e-3)


def test_fatigue_names_an_angle_that_bending_would_shut():
    with pytest.raises(InputError, match="phi = 90: the load shuts"):
        gf.fatigue("surface-crack", load="out-of-plane-bending", phi=90, **PLATE, **STEEL)


def test_a_table_is_worst_at_the_very_middle_of_a_long_front():
    keys = {"crack": 2, "thickness": 5, "width": 20, "toughness": 30}
    for half_length in (2.9, 3, 3.5, 4):
        assert gf.fracture("surface-crack", half_length=half_length, **keys).worst_phi == 90


def test_a_named_formula_ends_the_life_at_its_own_range():
    name = "surface-crack-tension-newman-raju"
    theirs = gf.grow("surface-crack", name, stress_range=100, **PLATE, **PARIS)
    assert (theirs.ended_by, theirs.a_final) == ("range", pytest.approx(8))


def test_a_bent_surface_crack_flattens_until_it_leaves_the_range():
    keys = {"load": "out-of-plane-bending", "moment_range": 1e6, "width": 600}

    def bent(crack, half_length, phi):
        return irwin(crack, half_length, phi) * (1 - crack * np.sin(np.radians(phi)) / 5)

    life = gf.grow("surface-crack", bent, **PLATE, **PARIS, **keys)
    assert (life.ended_by, life.a_final / life.half_length_final) == ("range", pytest.approx(0.1))


@pytest.mark.parametrize("shape", ["surface-crack", "corner-crack"])
def test_a_tiny_front_has_the_plain_fatigue_limit_and_a_long_one_the_threshold(shape):
    tiny = gf.fatigue(shape, crack=2e-4, half_length=4e-4, thickness=10, **STEEL)
    assert tiny.Kf == pytest.approx(1, abs=1e-3)
    keys = {"crack": 5, "half_length": 10, "thickness": 50}
    limit = gf.fatigue(shape, **keys, **STEEL).notched_limit_range
    assert pytest.approx(8, rel=1e-3) == gf.fracture(shape, stress=limit, toughness=9, **keys).K_I


def test_a_penny_crack_has_el_haddads_limit():
    keys = {"crack": 0.3, "half_length": 0.3, "thickness": 100, "exponent": 2}
    found = gf.fatigue("embedded-crack", factor=irwin, **keys, **STEEL)
    a0 = 1000 / pi * (8 / (400 * 2 / pi)) ** 2
    assert (found.a0, found.Kf) == pytest.approx((a0, sqrt(1 + 0.3 / a0)))


@pytest.mark.parametrize(("share", "ended_by"), [(0.99, "arrest"), (1.01, "final_crack")])
def test_a_short_front_grows_just_above_its_fatigue_limit(share, ended_by):
    keys = {"crack": 0.1, "half_length": 0.3, "thickness": 10, **STEEL}
    stress = share * gf.fatigue("surface-crack", **keys).notched_limit_range
    life = gf.grow("surface-crack", stress_range=stress, final_crack=0.11, **keys, **PARIS)
    assert (life.a_final > 0.1001) == (ended_by == "final_crack")


def test_only_the_crack_models_take_a_front():
    table = gf.fatigue_table("surface-crack", force_range=1e4, width=50, **PLATE, **STEEL)
    assert list(table.results) == ["stress-gradient", "bilinear"]
    assert table.results["bilinear"].stress_range == pytest.approx(20)
    assert all("part-through" in reason for reason in table.skipped.values())


@pytest.mark.parametrize(
    ("call", "data"),
    [
        (gf.fracture, {"toughness": 30, "stress": 100}),
        (gf.grow, {"stress_range": 100, **PARIS}),
        (gf.fatigue, STEEL),
    ],
)
@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"factor": "published"}, "is for a through crack"),
        ({"factor": "hole-one-crack-refit"}, "does not describe this case"),
        ({"factor": lambda a: 1 + 0 * a}, "function of crack, half_length and phi"),
        ({"face_stress": 50}, "face_stress conflicts"),
        ({"crack": None}, "needs crack and half_length"),
        ({"rtol": 1e-4}, "rtol = 0.0001"),
        ({"rtol": 0}, "rtol = 0"),
    ],
)
def test_nothing_meant_for_a_through_crack_is_taken(call, data, keys, reason):
    with pytest.raises(InputError, match=reason):
        call("hole", **HOLE | data | keys)


def test_a_design_is_refused():
    with pytest.raises(InputError, match="part-through"):
        gf.design_specimen("hole", **HOLE, **STEEL)


def test_the_command_writes_both_axes_in_the_users_units(cli, tmp_path):
    out, plot = tmp_path / "life.csv", tmp_path / "life.svg"
    sizes = ["--crack", 0.1, "--half-length", 0.2, "--thickness", 0.5, "--units", "us", "--json"]
    load = ["--stress-range", 10, "--material", "2024-t3-sheet", "--out", out, "--plot", plot]
    life = json.loads(cli("grow", "corner-crack", *sizes, *load)[1])
    assert (life["ended_by"], life["a_final"]) == ("breakthrough", pytest.approx(0.45))
    *_, last = csv.DictReader(out.read_text().splitlines())
    assert float(last["half_length (in)"]) == pytest.approx(life["half_length_final"])
    assert life["half_length_final"] < 1
    assert plot.stat().st_size


@pytest.mark.slow
def test_a_sweep_gives_a_front_all_three_assessments():
    data = {"toughness": 5.5, "stress_range": 100, "final_crack": 1.1, **PARIS}
    row = {"shape": "embedded-crack", **PLATE, **data, **STEEL, "threshold_range": 3, "rtol": 0.1}
    (found,) = gf.sweep([row], jobs=1, cache=False).rows
    assert found["status"] == "ok"
    assert (found["ended_by"], found["a_final"]) == ("final_crack", 1.1)
    assert 2 < found["half_length_final"] < 2.1
    assert found["critical_stress"] == pytest.approx(5.5 / found["K_I"], rel=0.01)
    assert found["Kf"] == pytest.approx(400 * found["K_I"] / 3, rel=0.01)
