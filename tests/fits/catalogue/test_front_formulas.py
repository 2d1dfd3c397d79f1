"""The formulas for part-through cracks, against values that did not come from their own text."""

import csv
import io
import json
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from paths import DATA
from scipy.special import ellipe

import geofactor as gf
from geofactor.errors import InputError, RangeWarning, ResultWarning
from geofactor.fits.catalogue.front_handbook import FRONT_FORMULAS
from geofactor.fits.catalogue.lookup import stored_audits

pytestmark = pytest.mark.filterwarnings("ignore:.*sample of fronts", "ignore:K is negative")

PLATE = {"thickness": 8, "width": 50}
#: K_I at 100 MPa in that plate, with a hole of radius 5 or none, at Newman and Raju's own phi = 30
#: and (a, c) = (3, 5) and (3, 2). Each was evaluated apart from the package, in their variables.
PRINTED = {
    "surface-crack-tension": (7.778187, 6.169602),
    "surface-crack-bending": (5.352288, 4.033651),
    "corner-crack-tension": (7.755620, 6.355428),
    "corner-crack-bending": (5.384995, 4.192884),
    "embedded-crack-tension": (7.112940, 5.951826),
    "hole-one-surface-crack-tension": (10.151686, 11.670937),
    "hole-two-surface-cracks-tension": (11.528924, 12.365319),
    "hole-one-corner-crack-tension": (10.321871, 12.299948),
    "hole-one-corner-crack-bending": (6.316554, 6.215984),
    "hole-two-corner-cracks-tension": (11.094556, 12.685036),
    "hole-two-corner-cracks-bending": (6.789405, 6.410594),
}


def reference_rows():
    with (DATA / "solid_reference_values.csv").open() as file:
        for cells in csv.DictReader(file):
            shape, Y, _ = (cells.pop(name) for name in ("shape", "Y", "uncertainty"))
            yield shape, {key: text for key, text in cells.items() if text}, float(Y)


@pytest.mark.parametrize("formula", FRONT_FORMULAS, ids=lambda formula: formula.name)
def test_both_branches_of_an_equation_give_its_printed_values(formula):
    printed = PRINTED[formula.name.removesuffix("-newman-raju")]
    for (a, c), K in zip([(3, 5), (3, 2)], printed, strict=True):
        keys = {"crack": a, "half_length": c, "phi": 30}
        if formula.domain.shape == "hole":
            keys = {"crack": c, "half_length": a, "phi": 60, "radius": 5}
        found = gf.evaluate_formula(formula, **PLATE, **keys, stress=100)
        assert found["K_I"] == pytest.approx(K, abs=1e-6)


def test_the_values_in_easigrows_tests():
    surface = gf.get_formula("surface-crack-tension-newman-raju")
    found = surface(ratio=[1, 0.5], v=0, w=0, phi=90)
    assert found == pytest.approx([0.662541348868913, 0.8959634744787476], rel=1e-12)
    corner = gf.get_formula("corner-crack-tension-newman-raju")
    assert corner(ratio=1, v=0.5, w=0, phi=45) == pytest.approx(0.724126, abs=1e-6)


@pytest.mark.parametrize("ratio", [0.2, 0.7, 1, 2])
def test_a_small_embedded_crack_is_irwins_ellipse(ratio):
    phi = np.radians([0, 30, 90])
    exact = (np.sin(phi) ** 2 + (ratio * np.cos(phi)) ** 2) ** 0.25 / ellipe(1 - ratio**2)
    formula = gf.get_formula("embedded-crack-tension-newman-raju")
    assert formula(ratio=ratio, v=0, w=0, phi=np.degrees(phi)) == pytest.approx(exact, rel=1e-3)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "formula",
    [
        formula
        for formula in gf.list_formulas()
        if formula.domain.has_front and not re.search("embedded|one-surface", formula.name)
    ],
    ids=lambda formula: formula.name,
)
def test_a_formula_meets_the_reference_fronts_within_its_stated_error(formula):
    count = 0
    for shape, keys, Y in reference_rows():
        try:
            found = gf.evaluate_formula(formula, **keys) if shape == formula.domain.shape else None
        except InputError:
            continue
        if not found:
            continue
        if found["error"]["Y"] is not None:
            assert abs(found["Y"] / Y - 1) <= found["error"]["Y"]
            count += 1
        elif "absolute_error" in found:  # too wide to bound a bent equation's relative error
            audited = stored_audits()[formula.name]["at_point"]
            assert audited["lowest"]["error"] <= found["Y"] / Y - 1 <= audited["highest"]["error"]
            count += 1
    assert count >= 6


def test_without_phi_a_formula_gives_the_greatest_and_the_whole_front(cli):
    words = ["surface-crack-tension-newman-raju", "--crack", 2, "--half-length", 2]
    code, out, err = cli("formula", *words, "--thickness", 8, "--stress", 50, "--json")
    found = json.loads(out)
    assert (code, err, found["phi"], found["front"]["phi"][-1]) == (0, "", 5, 90)
    assert found["Y"] == max(found["front"]["Y"]) > found["front"]["Y"][-1]
    assert found["K_I"] == pytest.approx(found["Y"] * 50 * math.sqrt(math.pi * 0.002))
    assert "where K is greatest" in cli("formula", *words, "--thickness", 8)[1]
    in_variables = gf.evaluate_formula(words[0], ratio=1, v=0.25, w=0)
    assert in_variables["front"]["Y"] == pytest.approx(found["front"]["Y"])


def test_a_moment_bends_the_plate_through_its_thickness():
    keys = PLATE | {"crack": 2, "half_length": 3, "phi": 150}
    by_moment = gf.evaluate_formula("surface-crack-bending-newman-raju", **keys, moment=8000)
    by_stress = gf.evaluate_formula(
        "surface-crack-bending-newman-raju", **keys | {"phi": 30}, stress=6 * 8000 / (50 * 8**2)
    )
    assert by_moment["K_I"] == pytest.approx(by_stress["K_I"])


def test_the_bound_in_bending_grows_as_Y_nears_zero():
    formula = gf.get_formula("surface-crack-bending-newman-raju")
    with pytest.warns(ResultWarning, match="K is negative"):
        found = gf.evaluate_formula(formula, crack=6.4, half_length=6.4, thickness=8)
    Y, errors = np.array(found["front"]["Y"]), found["front"]["error"]
    assert found["absolute_error"]["Y"] >= formula.error * Y.max()
    assert formula.error < errors[0] < errors[3] < errors[6]
    assert errors[np.abs(Y).argmin()] is None


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("hole-one-crack-refit --radius 5 --crack 1 --front corner --half-length 1 --thickness 4",
         "not for a part-through crack"),
        ("hole-kt-inglis --radius 5 --crack 1 --front corner --half-length 1 --thickness 4",
         "not for a part-through crack"),
        ("hole-one-corner-crack-tension-newman-raju --radius 5 --crack 1 --thickness 4",
         "half_length"),
        ("hole-one-corner-crack-tension-newman-raju --radius 5 --crack 1 --half-length 1 "
         "--thickness 4 --sides 2", "sides = 2 here"),
        ("hole-one-corner-crack-tension-newman-raju --radius 5 --crack 1 --half-length 1 "
         "--thickness 4 --front surface", "front = surface here"),
        ("hole-one-corner-crack-tension-newman-raju --depth 5 --half-width 3 --crack 1 "
         "--half-length 1 --thickness 4", "does not describe"),
        ("corner-crack-tension-newman-raju --crack 1 --half-length 1 --thickness 4 "
         "--load out-of-plane-bending", "load = out-of-plane-bending here"),
        ("corner-crack-tension-newman-raju --crack 1 --half-length 1", "thickness"),
        ("corner-crack-tension-newman-raju --ratio 3 --v 0.1 --w 0", "ratio = 3 is outside"),
    ],
)  # fmt: skip
def test_another_kind_of_crack_is_refused(cli, words, reason):
    code, out, err = cli("formula", *words.split())
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert reason in err


def test_a_factor_never_mixes_a_front_with_a_through_crack():
    front = gf.make_case("hole", radius=5, front="corner", crack=1, half_length=1, thickness=4)
    with pytest.raises(InputError, match="not for a part-through crack"):
        gf.factor_for(front, "hole-one-crack-refit")
    with pytest.raises(InputError, match="it is for a part-through crack"):
        gf.factor_for(gf.make_case("hole", radius=5), "hole-one-corner-crack-tension-newman-raju")


@pytest.mark.parametrize(
    ("more", "kind", "reason"),
    [
        ({"poisson": 0.45}, ResultWarning, "poisson = 0.3"),
        ({"length": 40}, ResultWarning, "a long plate"),
        ({"phi": 0}, RangeWarning, "phi = 0 is outside"),
        ({"crack": 7, "half_length": 7}, RangeWarning, "v = 0.875 is outside"),
    ],
)
def test_the_error_is_unknown_where_it_was_not_measured(more, kind, reason):
    keys = PLATE | {"crack": 2, "half_length": 3} | more
    with pytest.warns(kind, match=reason):
        found = gf.evaluate_formula("surface-crack-tension-newman-raju", **keys)
    assert found["error"] == {"Y": None}


def test_a_factor_keeps_the_fronts_proportions():
    name, keys = "hole-two-corner-cracks-tension-newman-raju", PLATE | {"radius": 5}
    case = gf.make_case("hole", front="corner", sides=2, crack=3, half_length=2, **keys)
    y = gf.factor_for(case, name)
    # From v = 0.02, until hole and cracks take half of the width.
    assert y.crack_range == pytest.approx((0.02 * 8 * 1.5, 7.5))
    grown = gf.evaluate_formula(name, crack=6, half_length=4, **keys)
    assert y([3, 6])[1] == pytest.approx(grown["Y"])
    assert y.at(6, 4, y.angles) == pytest.approx(grown["front"]["Y"])
    assert gf.factor_for(case.replace(phi=45), name)(6) == pytest.approx(y.at(6, 4, 45))
    assert y.outside(6, 4) == "" and "ratio = 6" in y.outside(6, 1)


def test_a_beta_table_follows_a_front(cli):
    words = ["surface-crack-tension-newman-raju", "--crack", 4, "--half-length", 8, "--phi", 90]
    code, out, err = cli("formula", *words, "--thickness", 8, "--export", "beta")
    cracks, betas = np.loadtxt(io.StringIO(out)).T
    assert (code, err, cracks[0], cracks[-1]) == (0, "", 0, 4)
    assert betas[0] == pytest.approx(0.8959634744787476, rel=1e-6)
    assert "a/half_length = 0.5, Y at phi = 90" in out


@pytest.mark.parametrize("kind", ["surface", "corner"])
def test_a_crack_of_no_depth_cannot_tell_bending_from_tension(kind):
    pulled, bent = (gf.get_formula(f"{kind}-crack-{load}-table") for load in ("tension", "bending"))
    ratio, w, phi = np.ix_(np.geomspace(0.1, 4, 15), np.linspace(0, 0.5, 6), bent.domain.angles())
    at = {"ratio": ratio, "v": 0, "w": w, "phi": phi}
    allowed = pulled.absolute_error_at(at) + bent.absolute_error_at(at)
    assert np.all(np.abs(pulled(**at) - bent(**at)) <= allowed / 2)


def test_a_corner_crack_in_tension_may_be_turned_over():
    """Thickness and width change places, as do the semi-axes. The fit was not told of this."""
    table = gf.get_formula("corner-crack-tension-table")
    shares = np.linspace(0, 0.5, 6)
    ratio, v, w, phi = np.ix_(np.geomspace(0.25, 4, 15), shares, shares, table.domain.angles())
    turned = table(ratio=1 / ratio, v=w, w=v, phi=90 - phi) / np.sqrt(ratio)
    assert np.abs(table(ratio=ratio, v=v, w=w, phi=phi) / turned - 1).max() <= table.error


def test_a_table_stays_inside_the_surface_and_its_range():
    keys = PLATE | {"crack": 2, "half_length": 3}
    with pytest.warns(ResultWarning, match="phi = 0 is not used"):
        at_surface = gf.evaluate_formula("surface-crack-tension-table", **keys, phi=0)
    assert at_surface == gf.evaluate_formula("surface-crack-tension-table", **keys, phi=175)
    with pytest.raises(InputError, match=r"w = 0\.6 is outside"):
        gf.evaluate_formula("surface-crack-tension-table", **keys | {"width": 10})


def test_a_closing_load_is_given_where_a_solve_gives_it():
    keys = {"crack": 2, "half_length": 5, "thickness": 10}
    opened = gf.evaluate_formula("surface-crack-tension-table", stress=100, **keys)
    with pytest.warns(ResultWarning, match="negative"):
        closed = gf.evaluate_formula("surface-crack-tension-table", stress=-100, **keys)
    assert (closed["phi"], closed["K_I"]) == (90, -opened["K_I"])


def test_a_moved_angle_is_named_as_it_was_given():
    keys = {"crack": 2, "half_length": 5, "thickness": 10, "phi": 180}
    with pytest.warns(ResultWarning, match="phi = 180 is not used"):
        gf.evaluate_formula("surface-crack-tension-table", **keys)


@pytest.mark.parametrize("keys", [{}, {"w": 0, "stress": 100}])
def test_variables_must_be_complete_and_alone(keys):
    with pytest.raises(InputError, match="all of its variables ratio, v, w"):
        gf.evaluate_formula("surface-crack-tension-table", ratio=0.5, v=0.2, **keys)


@pytest.mark.parametrize("ends", [{"low": 30}, {"high": 50}])
def test_a_fit_to_part_of_a_front_never_gives_its_greatest_value(ends):
    table = gf.get_formula("surface-crack-tension-table")
    axes = (*table.domain.size_axes, replace(table.domain.axes[-1], **ends))
    part = replace(table, domain=replace(table.domain, axes=axes))
    case = gf.make_case("surface-crack", crack=2, half_length=5, thickness=10)
    with pytest.raises(InputError, match="covers only phi"):
        gf.fracture(case, part, toughness=30)
    with pytest.raises(InputError, match="covers only phi"):
        gf.factor_for(case, part)
    with pytest.warns(ResultWarning, match="covers only phi"):
        gf.evaluate_formula(part, **case.keys)
    at_40 = case.replace(phi=40)
    assert gf.factor_for(at_40, part)(2) == gf.factor_for(at_40, table)(2)
