"""What a release promised: its public names, and that its files still open."""

import json
import re
from importlib import import_module

import pytest
from paths import DATA, DOCS
from released_interface import PACKAGES, describe

import geofactor as gf
from geofactor.fits import evaluate_formula, load_fit

RELEASED = [
    pytest.param(path, promised, id=f"{file.stem} {path}")
    for file in sorted(DATA.glob("interface-*.json"))
    for path, promised in json.loads(file.read_text()).items()
]
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.mark.parametrize(("path", "old"), RELEASED)
def test_a_released_name_imports_and_takes_the_same_calls(path, old):
    module, _, name = path.rpartition(".")
    new = describe(getattr(import_module(module), name))
    assert set(old["attributes"]) <= set(new["attributes"])
    for call, former in old["calls"].items():
        present = new["calls"][call]
        leading = [parameter for parameter in former if parameter[1] in POSITIONAL]
        assert present[: len(leading)] == leading
        assert all(parameter in present for parameter in former)
        assert all(parameter in former or parameter[2] is not None for parameter in present)


def test_the_front_door_has_every_public_name_of_every_layer():
    layers = [getattr(gf, name) for name in PACKAGES]
    assert {name for layer in layers for name in layer.__all__} == set(gf.__all__)
    for layer in layers:
        assert all(getattr(gf, name) is getattr(layer, name) for name in layer.__all__)


def test_the_manual_lists_exactly_the_public_names():
    rows = (DOCS / "python.md").read_text().partition("## Names")[2].partition("\n## ")[0]
    cells = re.findall(r"^\| (`.*?) \|", rows, re.MULTILINE)
    assert sorted(re.findall(r"`(\w+)`", " ".join(cells))) == sorted(gf.__all__)


def test_a_fit_of_version_1_opens():
    """The file is never regenerated."""
    fit = load_fit(DATA / "fit-version-1.json")
    assert evaluate_formula(fit, radius=1, crack=1)["Y"] == pytest.approx(1.306096, rel=fit.error)


def test_a_fit_of_version_2_opens():
    """A vanishing circumferential crack in a twisted shaft has Y_III = 1."""
    fit = load_fit(DATA / "fit-version-2.json")
    found = evaluate_formula(fit, diameter=100, crack=1e-4)
    assert found["Y_III"] == pytest.approx(1, rel=fit.error)


def test_a_fit_of_version_3_opens():
    """The value is a row of solid_reference_values.csv."""
    fit = load_fit(DATA / "fit-version-3.json")
    assert evaluate_formula(fit, crack=2.9, phi=45)["Y"] == pytest.approx(0.780666, rel=fit.error)
