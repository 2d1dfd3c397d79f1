"""Each catalogue formula against values that were not computed from its own text."""

import numpy as np
import pytest
from reference_tables import reference_rows

from geofactor.fits import get_formula, list_formulas
from geofactor.fits.catalogue.design_handbook import DESIGN_FORMULAS
from geofactor.fits.catalogue.front_handbook import FRONT_FORMULAS
from geofactor.fits.catalogue.handbook import FORMULAS
from geofactor.fits.catalogue.lookup import stored_audits

#: Evaluated apart from the package, from the expressions as their sources print them,
#: with 1.1215222552 for the rounded 1.1215.
#: The fits have no printed form: test_formulas.py holds them to the independent solver's values.
PRINTED = {
    "hole-one-crack-bowie": ({"s": 0.4}, 1.557294895),
    "hole-two-cracks-bowie": ({"s": 0.4}, 1.671227306),
    "hole-one-crack-nasgro": ({"s": 0.4}, 1.53657866),
    "hole-one-crack-published": ({"s": 0.4}, 1.57340505),
    "strip-hole-one-crack-wichita": ({"x": 0.4, "y": 0.4}, 2.298120348),
    "strip-hole-two-cracks-wichita": ({"x": 0.4, "y": 0.4}, 2.574585711),
    "hole-kt-inglis": ({"ratio": 0.4}, 6),
    "semi-ellipse-kt": ({"ratio": 0.4}, 6.314345639),
    "hole-kt-peterson": ({"x": 0.4}, 2.23952),
    "semicircle-kt-peterson": ({"x": 0.4}, 1.300344),
    "two-semicircles-kt-peterson": ({"x": 0.4}, 1.86356),
    "edge-crack-tada": ({"x": 0.4}, 2.107964016),
    "edge-crack-gross-brown": ({"x": 0.4}, 2.1059392),
    "edge-crack-bending-polynomial": ({"x": 0.4}, 1.25608),
    "edge-crack-bending-tada": ({"x": 0.4}, 1.23446785),
    "two-edge-cracks-polynomial": ({"x": 0.4}, 1.149088339),
    "centre-crack-secant": ({"x": 0.4}, 1.1090465),
    "compact-tension-polynomial": ({"x": 0.4}, 6.493078848),
    "single-edge-bend-e399": ({"x": 0.4}, 1.17860348),
    "semi-ellipse-published": ({"ratio": 3, "s": 0.4}, 1.473761901),
    "centre-crack-inclined": ({"slant": 30}, 0.75),
}


@pytest.mark.parametrize(
    "name", [f.name for f in FORMULAS if f not in DESIGN_FORMULAS + FRONT_FORMULAS]
)
def test_a_published_formula_gives_its_printed_value(name):
    point, value = PRINTED[name]
    assert get_formula(name)(**point) == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize("formula", list_formulas(), ids=lambda formula: formula.name)
def test_a_formula_still_has_its_stored_worst_error(formula):
    worst = stored_audits()[formula.name]["worst"]
    error = formula(**worst["at"]) - worst["reference"]
    is_share = formula.claim_of_greatest or formula.domain.changes_sign
    error /= worst["greatest" if is_share else "reference"]
    assert error == pytest.approx(worst["error"], abs=1e-7)


def test_the_three_coefficient_form_meets_the_reference_rows():
    rows = [row for row in reference_rows() if row[0] == "semi-ellipse" and row[2] == "Y"]
    depth, half_width, crack = (
        np.array([float(row[1][key]) for row in rows]) for key in ("depth", "half_width", "crack")
    )
    kt, s = get_formula("semi-ellipse-kt")(ratio=half_width / depth), crack / (crack + depth)
    decay = np.exp(-crack / depth * (0.142 * kt**2 + 1.625 * kt - 1.706))
    y = 1.1215 / np.sqrt(s + (1 - s) * decay / kt**2)
    assert len(rows) == 88
    assert y == pytest.approx([row[3] for row in rows], rel=0.007)
