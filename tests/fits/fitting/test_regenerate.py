import csv

import numpy as np
import pytest

from geofactor.errors import ComputationError, InputError, ResultWarning
from geofactor.fem import solve
from geofactor.fem.batch import many_cases as batch
from geofactor.fits import evaluate_formula, factor_for, get_formula, load_fit, regenerate, save_fit
from geofactor.fits.auditing.search import dense_grid
from geofactor.fits.catalogue.design_recipes import DESIGN_RECIPES
from geofactor.fits.catalogue.front_recipes import FRONT_RECIPES
from geofactor.fits.catalogue.plate_recipes import PLATE_RECIPES
from geofactor.fits.catalogue.recipes import RECIPES
from geofactor.fits.formulas.chebyshev import interpolate, nodes
from geofactor.fits.formulas.domain import Axis, Domain, tensor_grid
from geofactor.fits.formulas.forms import make_form
from geofactor.fits.formulas.minimax import minimax
from geofactor.fits.formulas.polynomial import fit_polynomial, general_polynomial
from geofactor.meshes import Profile, make_case


def largest_difference(fit, name):
    variables = fit.domain.from_unit(dense_grid(len(fit.domain.axes)))
    return np.abs(fit(**variables) / get_formula(name)(**variables) - 1).max()


def test_the_main_job(cli, tmp_path):
    code, out, _ = cli("regenerate", "semi-ellipse", "--out", tmp_path)
    assert code == 0 and len(out.splitlines()) < 15
    published = out[out.index("semi-ellipse-published") : out.index("semi-ellipse-freed")]
    assert "-9.7%" in published and "+7.9%" in published  # -9.4% and +7.8% on the reference grid

    rows = list(csv.DictReader((tmp_path / "table.csv").read_text().splitlines()))
    grid = np.array([[float(r[k]) for k in ("ratio", "s")] for r in rows if r["use"] == "grid"])
    assert len(grid) >= 200 and (grid[:, 0].min(), grid[:, 0].max()) == (0.05, 10)
    assert grid[:, 1].min() <= 3e-4 and grid[:, 1].max() >= 0.97
    unseen = [float(r["semi-ellipse-refit error"]) for r in rows if r["use"] == "unseen"]
    fit = load_fit(tmp_path / "fit.json")
    assert len(unseen) >= 50 and np.abs(unseen).max() <= fit.error <= 0.0025
    assert largest_difference(fit, "semi-ellipse-refit") < 2e-4

    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert report.count('src="data:image/png') == report.count("src=") == 3
    assert "7.121 (0.83)" in report  # Kf and a_max of Guamán Alarcón et al.


def test_shipped_coefficients_are_reproduced_and_the_fit_is_deterministic():
    first, second = (regenerate("hole", sides=2, jobs=1).fit for _ in range(2))
    assert first == second
    assert largest_difference(first, "hole-two-cracks-refit") < 1e-4


@pytest.mark.parametrize(
    "name",
    [
        n
        for n in RECIPES
        if "freed" not in n and n not in DESIGN_RECIPES | PLATE_RECIPES | FRONT_RECIPES
    ],
)
def test_shipped_fits_hold_on_cases_drawn_afterwards(name):
    fit = get_formula(name)
    for units in np.random.default_rng(2024).uniform(-1, 1, (4, len(fit.domain.axes))):
        variables = fit.domain.from_unit(units)
        true = solve(fit.domain.case_at(variables), rtol=3e-5).values[fit.domain.quantity]
        assert abs(fit(**variables) / true - 1) <= fit.error + 3e-5
    assert fit.error <= fit.claim <= (3e-4 if "table" in name else 0.005)


def test_an_own_form_recovers_an_exact_solution(cli, tmp_path):
    words = ["hole", "--depth", 2, "--vary", "half-width=0.2:8", "--jobs", 1, "--out", tmp_path]
    code, _, _ = cli("regenerate", *words, "--form", "Kt = c1 + c2*(depth/half_width)^c3")
    fit = load_fit(tmp_path / "fit.json")
    assert code == 0
    assert list(fit.model.coefficients.values()) == pytest.approx([1, 2, 1], 3e-4)
    assert evaluate_formula(fit, half_width=1)["Kt"] == pytest.approx(5, 3e-4)
    with pytest.raises(InputError, match="depth = 3 here, but depth = 2"):
        evaluate_formula(fit, half_width=1, depth=3)


def test_a_users_shape_is_fitted_and_recognised_again(tmp_path):
    def drawing(stretch):
        def slot(depth, radius):
            end = radius * stretch
            return Profile(0, end).line(depth - end, end).arc(depth, 0, radius=end)

        return slot

    keys = {"depth": 15, "radius": 1, "width": 60, "length": 360}
    fit = regenerate(drawing(1), vary={"crack": (0, 3)}, jobs=1, **keys).fit
    save_fit(fit, tmp_path / "fit.json")
    y = factor_for(make_case(drawing(1), **keys), tmp_path / "fit.json")
    assert y.crack_range == (0, 3) and y.error <= 0.0025
    references = [13.01003 * 1.1215223, 13.32245, 9.596945, 6.720806, 4.066649]
    assert y([0, 0.05, 0.3, 0.8, 3]) == pytest.approx(references, y.error)
    with pytest.raises(InputError, match="has changed since it was fitted"):
        factor_for(make_case(drawing(1.05), **keys), tmp_path / "fit.json")
    with pytest.raises(InputError, match="width = 50 here"):
        factor_for(make_case(drawing(1), **keys | {"width": 50}), tmp_path / "fit.json")


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("semi-elipse", "did you mean semi-ellipse"),
        ("keyhole", "needs depth"),
        ("hole --vary radius", "KEY=LOW:HIGH"),
        ("hole --vary radios=1:2", "did you mean radius"),
        ("hole --vary radius=1:nan", "finite number"),
        ("hole --vary radius=0:2", "radius = 0"),
        ("hole --vary radius=1:2:cubic", "spacing = cubic"),
        ("hole --vary radius=1:2 --vary radius=1:3", "varied twice"),
        ("hole --radius 1 --vary sides=1:2", "cannot be varied"),
        ("hole --vary radius=1:2 --vary crack=0:1 --vary width=9:20 --vary length=50:60", "1 to 3"),
        ("edge-crack --width 10 --vary crack=1:12", "at crack = 12"),
        ("v-notch --depth 1 --angle 60 --vary crack=0:1", "Y is infinite"),
        ("hole --form 1+s", "0 coefficients"),
        ("hole --form c1+c2*t", "unknown name 't'"),
        ("hole --form c1+c2*s --start 1", "one each for c1, c2"),
        ("hole --start 1", "only to a form of your own"),
        ("hole --target 1e-9", "target = 1e-09"),
        ("hole --jobs 0", "jobs = 0"),
        ("hole --rtol 0", "rtol = 0"),
        ("hole --radius 1 --face-stress 5", "remote load"),
        ("u-notch-refit --depth 3", "has its own range"),
    ],
)
def test_bad_input_is_refused_before_any_solve(cli, tmp_path, words, reason):
    code, out, err = cli("regenerate", *words.split(), "--out", tmp_path / "results")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert reason in err
    assert not (tmp_path / "results").exists()


def test_a_stubborn_case_widens_our_error_and_a_hopeless_one_fails(monkeypatch):
    solve_many = batch.solve_many

    def failing(below):
        def solve(cases, rtol, **options):
            outcomes = solve_many(cases, rtol=rtol, **options)
            failed = batch.Outcome(None, "no convergence")
            pairs = zip(cases, outcomes, strict=True)
            return [failed if c.keys["half_width"] == 2 and rtol < below else o for c, o in pairs]

        monkeypatch.setattr(batch, "solve_many", solve)
        return regenerate("hole", depth=1, vary={"half_width": (1, 2)}, form="table", jobs=1)

    with pytest.warns(ResultWarning, match="at half_width = 2: met only rtol = 0.0003"):
        fit = failing(below=1e-4).fit
    assert fit(half_width=2) == pytest.approx(2, fit.error)
    with pytest.raises(ComputationError, match=r"1 of 33 cases failed.*= 2: no convergence"):
        failing(below=1)


def test_minimax_finds_the_known_best_line():
    """The best line for sqrt(x) on 1 to 4, in relative error, is off by 17 - 12 sqrt(2)."""
    x = np.linspace(1, 4, 3001)
    line = minimax(make_form("y = c1 + c2*x", start=[1, 1]), {"x": x}, np.sqrt(x), explore=False)
    assert np.abs(line(x=x) / np.sqrt(x) - 1).max() == pytest.approx(17 - 12 * 2**0.5, 0.011)


def test_the_general_forms_follow_a_function_of_three_variables():
    axes = (Axis("a", 1, 2), Axis("b", 0.1, 10, below=0), Axis("c", 0, 0.9, below=-0.5, above=1))
    domain = Domain("any", "Y", axes, {}, {})

    def true(a, b, c):
        return (1 + np.sqrt(a / b)) / (1 - c) ** a

    solved = domain.from_unit(tensor_grid(nodes(10), nodes(13), nodes(15)))
    unseen = domain.from_unit(np.random.default_rng(0).uniform(-1, 1, (5000, 3)))
    assert interpolate(axes, true(**solved))(**unseen) == pytest.approx(true(**unseen), 1e-6)
    points = {name: values.ravel() for name, values in solved.items()}
    form = fit_polynomial(general_polynomial(domain), "Y", points, true(**points), 2e-3)
    assert form(**unseen) == pytest.approx(true(**unseen), 2.5e-3)
    assert len(form.coefficients) < 20
