"""The page's numbers against Python's, and its `solve` lines against the solver."""

import json
import math
import shlex
from urllib.parse import urlencode

import numpy as np
import pytest

import geofactor as gf
from geofactor.errors import InputError
from geofactor.quantities import unit_of
from geofactor.scripts.handbook.entries import shipped_entries
from geofactor.unit_systems import shown_values, using_units

pytestmark = [pytest.mark.browser, pytest.mark.filterwarnings("ignore")]

TYPED = {
    "mm": {"mm": "mm", "MPa": "MPa", "N": "kN", "N mm": "N m"},
    "in": {"mm": "in", "MPa": "ksi", "N": "lbf", "N mm": "lbf in"},
}


@pytest.fixture(scope="module")
def entries():
    return shipped_entries()


def best_of(entry):
    return gf.get_formula(entry["formulas"][0]["name"])


def random_sizes(entry, random):
    """A case's sizes in any unit, from anywhere in the range."""
    domain = best_of(entry).domain
    keys = domain.keys_at(domain.from_unit(random.uniform(-1, 1, len(domain.axes))))
    scale = random.uniform(2, 90)
    sizes = {key: keys[key] for key, _ in entry["caseKeys"]}
    return {key: float(x * scale if unit_of(key) == "mm" else x) for key, x in sizes.items()}


def some_load(entry, turn):
    resultant = entry["resultant"]
    if resultant and turn % 3:
        return {resultant["key"]: 37.5} | ({"thickness": 4.5} if resultant["addsThickness"] else {})
    return {"stress": 61.5}


def address(entry, keys, unit="mm"):
    """The keys that the form does not ask for follow from the others."""
    asked = [field["key"] for field in entry["inputs"]]
    typed = {key: value for key, value in keys.items() if key not in dict(entry["caseKeys"])}
    if "neck" in asked:
        keys = keys | {"neck": keys[asked[0]] - 2 * keys["depth"]}
    typed |= {key: keys.get(key, "") for key in asked}
    return f"{entry['id']}/{unit}?{urlencode(typed)}"


def stated(entry, keys, unit="mm"):
    """For Python, each number with the unit that it has on the page."""
    units = {key: TYPED[unit].get(unit_of(key), "") for key in keys}
    return dict(entry["choices"]) | {key: f"{keys[key]!r} {units[key]}".strip() for key in keys}


def in_units(values, keys, unit):
    power = {"p": 1 - gf.eigenvalue(keys["angle"])} if "angle" in keys else {}
    with using_units("si" if unit == "mm" else "us"):
        return shown_values({**values, **power})


def assert_agrees(entry, keys, unit, seen):
    assert seen["status"] == "done", (entry["id"], keys)
    given = stated(entry, keys, unit)
    best = gf.evaluate_formula(best_of(entry), **given)
    wanted = {name: in_units(best, keys, unit)[name] for name in best["error"]}
    for formula in entry["formulas"] if len(entry["formulas"]) > 1 else []:
        try:
            at = {"phi": best["phi"]} if "phi" in best else {}
            found = gf.evaluate_formula(formula["name"], **given | at)
        except InputError:
            found = {"error": {entry["quantity"]: None}}
        is_in_range = bool(found["error"][entry["quantity"]]) or "absolute_error" in found
        assert (formula["name"] in seen["values"]) == is_in_range
        if formula["name"] in seen["values"]:
            wanted[formula["name"]] = found[entry["quantity"]]
    assert len(wanted) > 1
    assert {name: seen["values"][name] for name in wanted} == pytest.approx(wanted, rel=1e-9)
    for name, error in best["error"].items():  # Rounding stays within the bound, or in digit six.
        printed = float(seen["texts"][name].replace("\N{MINUS SIGN}", "-"))
        assert printed == pytest.approx(wanted[name], rel=max((error or 1) * 0.51, 5e-5))


def test_every_entry_agrees_with_python_at_random_points(open_page, entries):
    page, random = open_page(), np.random.default_rng(16)
    for entry in entries:
        cases = [(random_sizes(entry, random) | some_load(entry, i), i) for i in range(4)]
        cases = [(keys, "in" if i % 2 else "mm") for keys, i in cases]
        if entry["quantity"] == "Kt_net" and entry["shape"] == "lug":  # where the cubic holds
            cases.append(({"width": 8.0, "radius": 2.0, "end_distance": 4.0, "stress": 3.0}, "mm"))
        visits = page.visit(*(address(entry, *case) for case in cases))
        for (keys, unit), seen in zip(cases, visits, strict=True):
            assert_agrees(entry, keys, unit, seen)
            assert seen["hasPoint"] and "NaN" not in seen["text"]


def test_a_crack_of_no_length_gives_the_notchs_kt(open_page, entries):
    page, random = open_page(), np.random.default_rng(2)
    notches = [entry for entry in entries if entry["startsUncracked"]]
    assert len(notches) == 6
    for entry in notches:
        keys = random_sizes(entry, random) | {"stress": 70.0}
        (seen,) = page.visit(address(entry, keys | {"crack": 0}))
        del keys["crack"]
        wanted = gf.evaluate_formula(best_of(entry), **stated(entry, keys))
        for name in ("Kt", "peak_stress"):
            assert seen["values"][name] == pytest.approx(wanted[name], rel=1e-9)
        assert "K_I" not in seen["values"] and "--crack" not in seen["line"]


def solved(cli, line, rtol):
    program, *words = shlex.split(line)
    code, out, err = cli(*words, "--json", "--rtol", rtol)
    assert (program, code) == ("geofactor", 0), (line, err)
    return json.loads(out)


def test_each_starting_case_has_a_solve_line_that_gives_its_numbers(open_page, entries, cli):
    links = [f"{entry['id']}/{'in' if i % 2 else 'mm'}" for i, entry in enumerate(entries)]
    for entry, seen in zip(entries, open_page().visit(*links), strict=True):
        result = solved(cli, seen["line"], 0.03 if entry["front"] else 1e-3)
        shared = seen["values"].keys() & result["error"].keys()
        assert shared & {"peak_stress", "K_I", "K_III", "H_I"}, entry["id"]
        for name in shared:
            bound = 2 * best_of(entry).error + result["error"][name]
            assert seen["values"][name] == pytest.approx(result[name], rel=bound), entry["id"]


def test_a_net_stress_is_solved_as_its_gross_stress(open_page, cli):
    (seen,) = open_page().visit(
        "shaft-groove-bending/mm?diameter=40&neck=30&radius=2&net-stress=80"
    )
    result = solved(cli, seen["line"], 1e-3)
    assert result["peak_stress"] == pytest.approx(80 * result["Kt_net"])
    assert seen["values"]["peak_stress"] == pytest.approx(80 * seen["values"]["Kt_net"])


OUTSIDE = {
    "hole-kt": {"width": 4.0, "radius": 1.9},
    "shaft-groove-torsion": {"diameter": 4.0, "depth": 0.01, "radius": 0.5},
    "flat-shoulder-bending": {"width": 4.0, "depth": 0.5, "radius": 0.005},
    "two-semicircles-kt": {"width": 4.0, "depth": 1.9, "half_width": 1.9},
    "u-notch": {"width": 4.0, "depth": 0.5, "radius": 0.8, "crack": 0.25},
    "v-notch": {"width": 4.0, "depth": 3.0, "angle": 60.0},
    "lug-two-cracks": {"width": 4.0, "radius": 1.0, "crack": 0.9, "end_distance": 2.0},
    "edge-crack-clamped": {"width": 4.0, "length": 6.0, "crack": 1.0},
    "compact-tension": {"width": 4.0, "crack": 0.7},
}


def test_out_of_range_there_is_no_number_and_the_line_solves_that_case(open_page, entries, cli):
    page = open_page()
    for turn, entry in enumerate(entry for entry in entries if entry["id"] in OUTSIDE):
        keys, unit = OUTSIDE[entry["id"]] | some_load(entry, turn), "in" if turn % 2 else "mm"
        (seen,) = page.visit(address(entry, keys, unit))
        assert (seen["status"], seen["values"], seen["hasPoint"]) == ("outside", {}, False)
        wanted = gf.solve(shape_of(entry, keys), rtol=1e-3, **stated(entry, keys, unit)).values
        found, wanted = solved(cli, seen["line"], 1e-3), in_units(wanted, keys, unit)
        (name,) = wanted.keys() & {"peak_stress", "K_I", "H_I"}
        assert found[name] == pytest.approx(wanted[name], rel=2e-3)


def shape_of(entry, keys):
    is_blunt = entry["shape"] == "u-notch" and keys["radius"] > keys["depth"]
    return "groove" if is_blunt else entry["shape"]


#: Without drawing the page, so that there can be many.
JUDGE = """(addresses) => addresses.map((address) => {
  const state = readAddress(address, "si");
  const outcome = outcomeOf(state);
  return [outcome.status, outcome.keys && solveLine(state, outcome)];
})"""


def status_in_python(entry, keys):
    try:
        gf.make_case(shape_of(entry, keys), **stated(entry, keys))
    except InputError:
        return "impossible"
    domain = best_of(entry).domain
    return "done" if domain.covers(domain.variables_of(keys)) else "outside"


def test_any_sizes_are_judged_as_python_judges_them(open_page, entries):
    page, random, statuses = open_page(), np.random.default_rng(3), []
    for entry in entries:
        cases = []
        for _ in range(25):
            keys = random_sizes(entry, random)
            keys = {key: value * random.lognormal(0, 0.6) for key, value in keys.items()}
            if entry["id"] == "two-semicircles-kt":
                keys["half_width"] = keys["depth"]
            if entry["shape"] == "lug" and "crack" in keys:
                keys["end_distance"] = keys["width"] / 2
            cases.append(keys | {"stress": 5.0})
        judged = page.evaluate(JUDGE, [address(entry, keys) for keys in cases])
        for keys, (status, line) in zip(cases, judged, strict=True):
            # A notch deeper than the axis leaves a neck below 0, which its field refuses.
            assert status.replace("incomplete", "impossible") == status_in_python(entry, keys), keys
            statuses.append(status)
            if line:
                shape, *words = shlex.split(line)[2:]
                flags = dict(zip((word[2:] for word in words[::2]), words[1::2], strict=True))
                case = gf.make_case(shape_of(entry, keys), **stated(entry, keys))
                assert shape == case.shape.name
                assert flags.keys() == {key.replace("_", "-") for key in case.keys}
                for key, value in gf.make_case(shape, **flags).keys.items():
                    assert value == case.keys[key] or math.isclose(value, case.keys[key])
    assert min(map(statuses.count, ("done", "outside", "impossible"))) > 40


def test_a_late_write_of_the_address_does_not_undo_a_move_to_another_entry(open_page):
    page = open_page("hole-kt/mm")
    page.evaluate("""async () => {
      const shown = new Promise((done) => addEventListener("hashchange", done, { once: true }));
      writeAddressSoon();
      location.hash = "lug-kt/mm";
      writeAddress();
      await shown;
    }""")
    assert "lug" in page.title().lower()
