import csv
import json

import numpy as np
import pytest
from known_fronts import known_Y, use_known_fronts

import geofactor as gf
from geofactor.errors import InputError
from geofactor.fits.fitting.front_design import design_units

VARY = {"crack": (1, 8), "half_length": (2, 10)}
PLATE = "surface-crack --thickness 10 --half-length 8 --vary crack=1:8"


@pytest.fixture
def asked(monkeypatch):
    return use_known_fronts(monkeypatch)


@pytest.mark.parametrize("load", ["tension", "out-of-plane-bending"])
def test_a_table_is_within_its_stated_error_everywhere(asked, load, tmp_path):
    made = gf.regenerate("surface-crack", thickness=10, load=load, vary=VARY, target=0.005)
    assert made.fit.error <= 0.005 and len(asked) == len(set(asked)) <= 48
    gf.save_fit(made.fit, tmp_path / "fit.json")
    fit = gf.load_fit(tmp_path / "fit.json")
    crack, half_length, phi = np.ix_(*(np.linspace(a.low, a.high, 23) for a in fit.domain.axes))
    at = {"crack": crack, "half_length": half_length, "phi": phi}
    misses = np.abs(fit(**at) - known_Y(crack, half_length, 10, phi, load != "tension"))
    assert np.all(misses <= fit.absolute_error_at(at))

    module = {}
    exec(gf.export(fit, "python"), module)
    assert module["surface_crack_fit"](**at) == pytest.approx(fit(**at), abs=1e-12)
    case = gf.make_case("surface-crack", thickness=10, load=load, crack=2, half_length=4)
    assert gf.factor_for(case, fit).crack_range == pytest.approx((1, 5))
    with pytest.raises(InputError, match="thickness = 12 here"):
        gf.factor_for(case.replace(thickness=12), fit)


def test_an_own_form_recovers_its_constants(asked):
    form = "c1*(1 + c2*(crack/thickness)^2)*(sin(radians(phi))^2 + 0.25*cos(radians(phi))^2)^0.25"
    keys = {"crack": 2, "half_length": 4, "vary": {"thickness": (3, 20)}}
    fit = gf.regenerate("corner-crack", form=form, **keys).fit
    assert list(fit.model.coefficients.values()) == pytest.approx([1 / 1.211056, 1], rel=1e-4)


def test_the_command_writes_its_three_files(asked, cli, tmp_path):
    code, out, err = cli("regenerate", *PLATE.split(), "--fronts", 6, "--out", tmp_path)
    assert (code, err) == (0, "") and "6 fronts fitted and 4 more checked" in out
    rows = list(csv.DictReader((tmp_path / "table.csv").read_text().splitlines()))
    assert len({row["crack"] for row in rows if row["use"] == "grid"}) == 6
    assert json.loads((tmp_path / "fit.json").read_text())["version"] == 3
    assert (tmp_path / "report.html").read_text().count("<img") == 2
    found = gf.evaluate_formula(tmp_path / "fit.json", crack=3, phi=40)
    assert found["Y"] == pytest.approx(known_Y(3, 8, 10, 40), rel=found["error"]["Y"])


def test_a_longer_design_keeps_the_shorter():
    longer = design_units(3, 60)
    assert np.array_equal(longer[:25], design_units(3, 25))
    assert len(np.unique(longer, axis=0)) == 60


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("--form polynomial", "not for a part-through crack"),
        ("--phi 90", "leave phi out"),
        ("--load out-of-plane-bending --vary phi=20:90", "must hold the whole front"),
        ("--form c1*crack", "use phi in it"),
    ],
)
def test_what_cannot_be_fitted_is_refused_before_any_solve(asked, cli, tmp_path, words, reason):
    code, out, err = cli("regenerate", *PLATE.split(), *words.split(), "--out", tmp_path)
    assert (code, out, err.count("\n"), asked) == (2, "", 1, [])
    assert reason in err


def test_a_beta_table_uses_the_thickness_of_a_fit(asked, cli, tmp_path):
    made = gf.regenerate("surface-crack", thickness=10, vary=VARY, fronts=6, target=0.05)
    gf.save_fit(made.fit, tmp_path / "fit.json")
    keys = ["--crack", 2, "--half-length", 4, "--thickness", 10]
    code, _, said = cli("formula", tmp_path / "fit.json", "--export", "beta", *keys)
    assert (code, said) == (0, "")
