import json

import numpy as np
import pytest
from known_fronts import known_Y, use_known_fronts

import geofactor as gf
from geofactor.fits.auditing.front_domains import front_domain_for
from geofactor.fits.auditing.front_survey import spread_units, unseen_units
from geofactor.meshes import SHAPES
from geofactor.scripts.reports.audit_front_plots import errors_along

PLATE = {"half_length": 8, "thickness": 10}
# No shipped table is for this Poisson's ratio, so a sample is solved.
SAMPLED = PLATE | {"poisson": 0.25, "vary": {"crack": (1, 8)}}


@pytest.fixture
def asked(monkeypatch):
    return use_known_fronts(monkeypatch)


def test_an_error_is_given_at_the_point_and_against_the_greatest(asked):
    def spoiled(crack, phi):  # 8% low next to the surface, and right from 30 degrees on
        return known_Y(crack, 8, 10, phi) * (1 - 0.08 * max(30 - phi, 0) / 25)

    found = gf.audit("surface-crack", spoiled, claim=0.05, **SAMPLED)
    assert (found.verdict, found.side, found.method, len(asked)) == ("fails", "unsafe", "sample", 9)
    assert found.at_point.worst.error == pytest.approx(-0.08) and found.worst.at["phi"] == 5
    # On the shallowest front the surface has about 0.4 of the greatest Y.
    share = known_Y(1, 8, 10, 5) / known_Y(1, 8, 10, 90)
    assert found.errors(of_greatest=True)[0, 0] == pytest.approx(-0.08 * share)
    assert found.of_greatest.worst.at == {"crack": 8, "phi": 5}


def test_a_bent_front_is_judged_against_its_greatest_value(asked):
    def shifted(crack, phi):
        return known_Y(crack, 8, 10, phi, is_bent=True) + 0.002

    found = gf.audit("surface-crack", shifted, load="out-of-plane-bending", **SAMPLED)
    assert found.verdict == "holds" and found.to_dict()["measure"] == "of_greatest"
    assert found.worst.error == pytest.approx(0.002 / found.worst.greatest)
    at_point = found.at_point.worst
    assert at_point.error == pytest.approx(0.002 / abs(at_point.reference))
    assert at_point.error > 0.01 and abs(at_point.reference) >= 0.2 * at_point.greatest


def test_one_angle_may_be_audited(asked):
    found = gf.audit("surface-crack", lambda crack: known_Y(crack, 8, 10, 90), phi=90, **SAMPLED)
    assert found.verdict == "holds" and abs(found.worst.error) < 1e-9
    plot, _ = errors_along(found).axes
    assert plot.get_xlabel() == "crack, at phi = 90" and plot.get_xlim()[1] < 9


def test_a_narrow_fault_is_found_by_searching_against_the_table(asked):
    table = gf.get_formula("surface-crack-tension-table")

    def spoiled(crack, phi):
        bump = 0.1 * np.exp(-(((crack - 3.21) / 0.05) ** 2))
        return table(ratio=crack / 8, v=crack / 10, w=0, phi=phi) * (1 + bump)

    domain = front_domain_for(SHAPES["surface-crack"], PLATE, SAMPLED["vary"], None)
    found = gf.audit(gf.Formula("spoiled", domain, spoiled, ""))
    assert found.method == "search" and len(asked) <= 8
    assert any(front.crack == pytest.approx(3.21, abs=0.01) for front in asked)


def test_the_command_reports_both_measures(asked, cli, tmp_path):
    name = "hole-two-corner-cracks-bending-newman-raju"
    code, out, _ = cli("audit", name, "--out", tmp_path, "--fronts", 18)
    page = (tmp_path / "report.html").read_text()
    assert code == 0 and page.count("<img") == 2
    for words in ("error at the point", "of the greatest Y", "16 corners and 2 inside"):
        assert words in out and words in page
    found = json.loads(cli("audit", name, "--json")[1])
    assert found["cases"] == len(found["fronts"]) == 24
    assert found["worst"] == found["of_greatest"]["worst"] != found["at_point"]["worst"]
    assert {(front.kind, front.specimen.sides) for front in asked} == {("corner", 2)}


def test_a_longer_sample_keeps_the_shorter():
    assert np.array_equal(spread_units(3, 30)[:12], spread_units(3, 12))
    assert np.array_equal(unseen_units(3, 30, 1)[:12], unseen_units(3, 12, 1))


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("surface-crack --expression 0.7", "use phi in it"),
        ("surface-crack --expression 0.7 --phi 0", "must be from 5 to 90"),
        ("surface-crack --expression phi --thickness 5", "needs sizes to vary"),
        ("surface-crack --expression phi --quantity Kt", "has only Y"),
        ("surface-crack --expression phi --thickness 5 --half-length 2 --vary crack=1:5", "0.9 of"),
        ("surface-crack --expression phi --thickness 5 --crack 2 --vary half-length=0:9", "= 0"),
        ("u-notch --front corner --expression phi", "needs sizes to vary"),
        ("hole --half-length 1 --expression phi", "give front"),
        ("embedded-crack --load out-of-plane-bending --expression phi", "conflicts"),
        ("embedded-crack-tension-newman-raju --fronts 8", "more than the range's 8 corners"),
        ("embedded-crack-tension-newman-raju --fronts 5000", "from 3 to 1000"),
        ("edge-crack-tada --fronts 9", "only to a part-through crack"),
    ],
)  # fmt: skip
def test_bad_input_for_a_front(asked, cli, words, reason):
    code, out, err = cli("audit", *words.split())
    assert (code, out, err.count("\n"), asked) == (2, "", 1, [])
    assert reason in err


def test_an_audit_of_everything_says_that_it_leaves_fronts_out(cli, monkeypatch):
    names = "hole-kt-peterson", "surface-crack-tension-newman-raju"
    few = [gf.get_formula(name) for name in names]
    monkeypatch.setattr("geofactor.scripts.commands.audit.list_formulas", lambda: few)
    code, out, err = cli("audit", "--jobs", 1)
    assert (code, names[0] in out, names[1] in out) == (0, True, False)
    assert "part-through cracks are left out" in err
