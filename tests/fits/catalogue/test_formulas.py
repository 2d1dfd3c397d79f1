"""The catalogue against the independent solver's values and exact limits. Nothing is refitted."""

import json
import math
import subprocess
import sys
import warnings

import numpy as np
import pytest
from paths import DOCS
from reference_tables import reference_rows

from geofactor.analytic.published import semi_ellipse_kt, semi_ellipse_y
from geofactor.assessment import fatigue
from geofactor.errors import InputError, RangeWarning, ResultWarning
from geofactor.fits import evaluate_formula, factor_for, get_formula, list_formulas
from geofactor.fits.auditing.search import dense_grid
from geofactor.fits.catalogue.lookup import DATA
from geofactor.fits.catalogue.recipes import RECIPES
from geofactor.fits.formulas.forms import make_form
from geofactor.meshes import make_case

EDGE = 1.1215222552


def errors_on_references(name):
    """The error at every reference row that the formula accepts as within its range."""
    formula, errors = get_formula(name), []
    for shape, keys, quantity, value, _ in reference_rows():
        if shape == formula.domain.shape:
            with warnings.catch_warnings():
                warnings.simplefilter("error", RangeWarning)
                try:
                    found = evaluate_formula(name, **{"load": "tension", **keys})
                except (InputError, RangeWarning):
                    continue
            errors += [found[quantity] / value - 1] if quantity in found else []
    return np.array(errors)


@pytest.mark.parametrize(
    ("name", "rows", "bound"),
    [
        ("semi-ellipse-refit", 99, 0.0025),
        ("semi-ellipse-table", 99, 3e-4),
        ("semi-ellipse-freed", 99, 0.055),
        ("semi-ellipse-published", 99, 0.095),
        ("semi-ellipse-kt", 11, 5e-4),
        ("hole-one-crack-refit", 7, 5e-4),
        ("hole-two-cracks-refit", 7, 5e-4),
        ("hole-one-crack-nasgro", 7, 0.002),
        ("edge-crack-refit", 9, 0.001),
        ("edge-crack-gross-brown", 7, 0.005),
        ("edge-crack-bending-refit", 9, 0.002),
        ("edge-crack-clamped-refit", 4, 0.004),
        ("u-notch-refit", 23, 0.004),
        ("v-notch-refit", 13, 0.004),
    ],
)
@pytest.mark.filterwarnings("ignore:.*long strip")
def test_formulas_meet_the_reference_values(name, rows, bound):
    errors = errors_on_references(name)
    assert len(errors) == rows
    assert np.abs(errors).max() <= min(bound, get_formula(name).error)


@pytest.mark.parametrize("formula", list_formulas(), ids=lambda formula: formula.name)
def test_a_formula_is_what_its_text_says_and_has_a_measured_error(formula, cli):
    code, out, _ = cli("formula", formula.name, "--json")
    entry = json.loads(out)
    assert code == 0 and 0 < entry["error"] < 1
    if "Chebyshev" not in entry["text"]:
        variables = formula.domain.from_unit(dense_grid(len(formula.domain.axes))[::10])
        is_inside = formula.domain.covers(variables)
        variables = {name: column[is_inside] for name, column in variables.items()}
        shown = make_form(*entry["text"].splitlines())(**formula.domain.keys_at(variables))
        assert shown == pytest.approx(formula(**variables), rel=3e-5)


def test_the_one_line_refit_has_eight_coefficients_and_both_limits():
    fit, ratio = get_formula("semi-ellipse-refit"), np.geomspace(0.05, 10, 20)
    assert len(fit.model.coefficients) == 8
    for formula in (fit, get_formula("semi-ellipse-freed")):
        assert formula(ratio=ratio, s=0) == pytest.approx(EDGE * semi_ellipse_kt(1, ratio), 3e-6)
        assert formula(ratio=ratio, s=1) == pytest.approx(EDGE, 3e-6)
    assert get_formula("semi-ellipse-table")(ratio=ratio, s=1) == pytest.approx(EDGE, 3e-4)


def test_the_other_refits_have_their_limits():
    ends = np.array([0, 1])
    assert get_formula("hole-one-crack-refit")(s=ends) == pytest.approx([3 * EDGE, 0.5**0.5], 3e-6)
    assert get_formula("hole-two-cracks-refit")(s=ends) == pytest.approx([3 * EDGE, 1], 3e-6)
    assert get_formula("edge-crack-refit")(x=0) == pytest.approx(EDGE, 3e-6)
    assert get_formula("edge-crack-clamped-refit")(x=0, ratio=7) == pytest.approx(EDGE, 3e-6)


def test_the_freed_form_starts_as_the_published_one():
    crack = np.geomspace(1e-3, 100, 30)
    start = RECIPES["semi-ellipse-freed"].form(ratio=3, s=crack / (1 + crack))
    assert start == pytest.approx(semi_ellipse_y(crack, 1, 3), 3e-6)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        # f(0.5) is 9.659 for C(T) and 2.6625 for SE(B); a force of 1 kN on 10 x 50 mm.
        ("compact-tension-polynomial --width 50 --crack 25 --force 1000 --thickness 10",
         {"K_I": 1e-3 * 9.659 / (0.01 * 0.05**0.5)}),
        ("single-edge-bend-e399 --width 50 --crack 25 --span 200 --force 1000 --thickness 10",
         {"K_I": 1e-3 * 0.2 * 2.6625 / (0.01 * 0.05**1.5)}),
        ("hole-kt-peterson --radius 5 --width 20", {"Kt_net": 2.157, "Kt": 4.314}),
        ("hole-kt-inglis --depth 3 --half-width 1", {"Kt": 7}),
        ("two-edge-cracks-polynomial --width 20 --crack 5", {"Y": 0.83725 / 0.5**0.5}),
        ("semi-ellipse-table --depth 10 --radius 0.4 --crack 15", {"Y": 1.447742}),
        ("semi-ellipse-table --ratio 0.2 --s 0.6", {"Y": 1.447742}),
        ("semi-ellipse-table --depth 1 --half-width 1 --crack 1e12", {"Y": EDGE}),
        ("edge-crack-tada --x 0", {"Y": 1.122}),
        ("peterson-q-steel --radius 0.025 --ultimate-strength 2070", {"q": 0.5}),
        ("peterson-q-aluminium --radius 1.53", {"q": 0.75}),
        ("neuber-q-steel --radius 0.4 --ultimate-strength 720", {"q": 2 / 3}),
    ],
)  # fmt: skip
def test_the_command_evaluates(cli, words, expected):
    code, out, err = cli("formula", *words.split(), "--json")
    assert (code, err) == (0, "")
    assert {key: json.loads(out)[key] for key in expected} == pytest.approx(expected, 1e-4)
    assert cli("formula", *words.split())[0] == 0


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("semi-elipse-refit", "did you mean semi-ellipse-refit"),
        ("semi-ellipse-refit --depth 1 --radius 1 --crack 1 --width 9", "no width in the formula"),
        ("semi-ellipse-refit --depth 1 --radius 1 --crack -1", "crack = -1"),
        ("semi-ellipse-refit --ratio 1 --s 1.05", "s = 1.05 is outside"),
        ("semi-ellipse-kt --depth 1 --radius 1 --crack 1", "no crack in the formula"),
        ("semi-ellipse-table --depth 1 --half-width 20 --crack 1", "ratio = 20 is outside"),
        ("hole-one-crack-refit --radius 1 --crack 1 --sides 2", "sides = 2 here"),
        ("hole-one-crack-refit --depth 1 --half-width 2 --crack 1", "does not describe"),
        ("edge-crack-refit --crack 0.5", "needs width"),
        ("edge-crack-refit --crack 5 --width 10 --load bending", "load = bending here"),
        ("edge-crack-refit --crack 5 --width 10 --slant 20", "slant = 20 here"),
        ("edge-crack-refit --crack 5 --width 10 --face-stress 3", "face_stress"),
        ("v-notch-refit --depth 1 --width 5 --angle 60 --radius 0.1", "no radius in the formula"),
        ("single-edge-bend-e399 --width 5 --crack 2 --span 40", "span = 20 in the formula"),
        ("peterson-q-steel --radius 1", "needs radius and ultimate_strength"),
        ("semi-ellipse-table --export latex", "only as text, python"),
    ],
)
def test_a_case_that_a_formula_does_not_describe_is_refused(cli, words, reason):
    code, out, err = cli("formula", *words.split())
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert reason in err


def test_doubts_are_warnings():
    with pytest.warns(RangeWarning, match="x = 0.8 is outside"):
        assert evaluate_formula("edge-crack-gross-brown", crack=8, width=10)["error"] == {"Y": None}
    with pytest.warns(ResultWarning, match="long strip"):
        short = evaluate_formula("edge-crack-refit", crack=5, width=10, length=10)
    with pytest.warns(ResultWarning, match="plane = strain"):
        thin = evaluate_formula(
            "edge-crack-clamped-refit", crack=5, width=10, length=40, plane="stress"
        )
    assert short["error"] == thin["error"] == {"Y": None}
    with pytest.warns(ResultWarning, match="middle of the ligament"):
        evaluate_formula("semicircle-kt-peterson", depth=1, radius=1, width=5)
    with pytest.warns(ResultWarning, match="middle of the ligament"):
        evaluate_formula("semicircle-kt-peterson", x=0.2)
    with pytest.warns(RangeWarning, match="at least 550"):
        evaluate_formula("peterson-q-steel", radius=1, ultimate_strength=400)


def test_a_factor_scales_with_its_notch():
    case = make_case("u-notch", depth=30, radius=2, width=120, length=720, crack=7)
    y = factor_for(case, "u-notch-refit")
    assert y.crack_range == pytest.approx((0, 45))
    assert y([0, 0.6, 6]) == pytest.approx([13.01003 * EDGE, 9.596945, 4.066649], y.error)
    endless = factor_for(make_case("hole", radius=2), "hole-one-crack-published")
    assert endless.crack_range == (0, math.inf)
    assert endless(math.inf) == pytest.approx(0.5**0.5, 1e-3)


@pytest.mark.parametrize(
    ("keys", "name", "reason"),
    [
        ({"depth": 1, "radius": 1}, "u-notch-refit", "for the built-in u-notch"),
        ({"depth": 1, "radius": 1}, "semi-ellipse-kt", "not Y against"),
        ({"depth": 1, "half_width": 0.01}, "semi-ellipse-refit", "ratio = 0.01 is outside"),
        ({"depth": 1, "radius": 1, "diameter": 9}, "semi-ellipse-refit", "diameter = 9 here"),
    ],
)
def test_a_factor_for_another_case_is_refused(keys, name, reason):
    with pytest.raises(InputError, match=reason):
        factor_for(make_case("semi-ellipse", **keys), name)


@pytest.mark.parametrize(("radius", "kf"), [(0.5, 7.045), (1, 6.724), (1.5, 6.300)])
def test_a_saved_fit_serves_the_fatigue_models(radius, kf):
    material = {"fatigue_limit_range": 327.33, "threshold_range": 11.6}
    path = str(DATA / "semi-ellipse-table.json")
    found = fatigue(make_case("semi-ellipse", depth=15, radius=radius), factor=path, **material)
    assert found.Kf == pytest.approx(kf, 3e-4)


def test_formulas_need_neither_gmsh_nor_the_solver():
    script = (
        "import sys; sys.modules.update(gmsh=None, skfem=None)\n"
        "from geofactor.scripts.cli import main\n"
        "main('formula semi-ellipse-table --depth 1 --half-width 1 --json'.split())"
    )
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert json.loads(out)["Kt"] == pytest.approx(3.065336, 3e-4)


def test_the_manual_has_the_current_table(cli):
    table = cli("formula", "--markdown")[1]
    table, of_fronts = table.split("\n\n")
    assert table.count("\n") == len(list_formulas()) + 1
    assert table in (DOCS / "formulas.md").read_text(encoding="utf-8")
    assert of_fronts in (DOCS / "formulas.md").read_text(encoding="utf-8")
    assert "neuber-q-steel" in cli("formula")[1]
