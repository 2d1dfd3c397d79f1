"""The handbook as a file. `make test-browser` tests what it does in a browser."""

import json
import re
import subprocess
import sys

import pytest

import geofactor as gf
from geofactor.fits.catalogue.lookup import DATA
from geofactor.scripts.handbook.document import SCRIPTS, STATIC, handbook_data
from geofactor.scripts.handbook.topics import OTHERS


@pytest.fixture(scope="module")
def entries():
    return handbook_data()["entries"]


def data_in(path):
    text = path.read_text(encoding="utf-8")
    return json.loads(re.search(r'id="data">(.*?)</script>', text, re.DOTALL)[1])


def edited_fit(folder, **changes):
    path = folder / "fit.json"
    path.write_text(json.dumps(json.loads((DATA / "edge-crack-refit.json").read_text()) | changes))
    return path


def test_every_shipped_fit_and_table_is_on_the_page_once(entries):
    shown = [formula["name"] for entry in entries for formula in entry["formulas"]]
    shipped = {path.stem for path in DATA.glob("*.json")} - {"accuracy"}
    assert len(shipped) > 40
    assert {name: shown.count(name) for name in shipped} == dict.fromkeys(shipped, 1)


def test_every_entry_has_its_topic_drawing_and_ways_of_loading(entries):
    for entry in entries:
        assert entry["group"] != OTHERS and entry["drawing"], entry["id"]
        is_finite = {"width", "diameter"} & {field["key"] for field in entry["inputs"]}
        assert bool(entry["resultant"]) == bool(is_finite), entry["id"]
        assert entry["net"] or entry["quantity"] != "Kt_net", entry["id"]


def test_a_published_formula_stands_beside_the_fit_of_its_own_case(entries):
    beside = {f["name"]: entry["id"] for entry in entries for f in entry["formulas"]}
    assert beside["shaft-groove-bending-din"] == "shaft-groove-bending"
    assert beside["edge-crack-bending-tada"] == "edge-crack-bending"
    assert beside["hole-two-cracks-bowie"] == "hole-two-cracks"
    assert beside["lug-kt-cubic"] == "lug-kt"
    # These are for cases that no fit of ours describes.
    left_out = {f.name for f in gf.list_formulas() if "newman-raju" not in f.name} - set(beside)
    assert left_out == {"semicircle-kt-peterson", "centre-crack-inclined"}


def test_the_page_is_small_and_is_written_without_gmsh(tmp_path):
    script = (
        "import sys; sys.modules['gmsh'] = None; from geofactor.scripts.cli import main; "
        "sys.exit(main(['handbook', '--units', 'us']))"
    )
    subprocess.run([sys.executable, "-P", "-c", script], cwd=tmp_path, check=True)
    assert (tmp_path / "handbook.html").stat().st_size < 5e6
    assert data_in(tmp_path / "handbook.html")["firstUnits"] == "us"


def test_the_scripts_cannot_run_text_or_take_it_for_markup():
    assert set(SCRIPTS) == {path.name for path in STATIC.glob("*.js")}
    risky = r"\beval\b|\bFunction\b|innerHTML|outerHTML|insertAdjacentHTML|document\.write|</script"
    assert [name for name in SCRIPTS if re.search(risky, (STATIC / name).read_text("utf-8"))] == []


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": "other"}, "is not a fit"),
        ({"fixed": {"width": 1, "colour": "red"}}, "cannot be added.*colour"),
        ({"varied": {"crack": "x/2"}}, "cannot be added"),
        ({"varied": {"crack": "x/2"}, "built_in": False}, "cannot be added"),
    ],
)
def test_a_faulty_fit_is_refused_by_name_and_nothing_is_written(cli, tmp_path, changes, message):
    path = edited_fit(tmp_path, **changes)
    code, _, err = cli("handbook", "--add", path, "--out", tmp_path / "page.html")
    assert code == 2 and err.count("\n") == 1 and re.search(f"fit.json.*{message}", err)
    assert not (tmp_path / "page.html").exists()


def test_the_page_must_have_a_pages_name(cli, tmp_path):
    code, _, err = cli("handbook", "--out", edited_fit(tmp_path))
    assert code == 2 and "must end in .html" in err
