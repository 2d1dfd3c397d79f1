"""The page as people use it: typing, sharing, copying, by keyboard, on a phone and on paper."""

import json
import re
import shlex
from dataclasses import replace

import pytest

import geofactor as gf
from geofactor.expressions import FUNCTIONS, parse_expression
from geofactor.fits.catalogue.lookup import DATA
from geofactor.scripts.handbook.trees import tree

pytestmark = [pytest.mark.browser, pytest.mark.filterwarnings("ignore")]

HOLE = "hole-kt/mm?width=2500&radius=100&stress=50"


def result(page, name):
    return float(page.locator(f'#answer data[data-name="{name}"]').get_attribute("value"))


def peak(radius):
    return gf.evaluate_formula("hole-kt-refit", width=2500, radius=radius, stress=50)["peak_stress"]


def shows_no_number(page):
    return page.locator("data, .point, .solve").count() == 0


def test_it_takes_points_and_commas_and_nothing_doubtful(open_page):
    page = open_page(HOLE)
    radius = page.get_by_label("Hole radius")
    good = {"12,5": 12.5, " 12.5 ": 12.5, "0,125": 0.125, "1.125": 1.125, "1,1250": 1.125}
    for text, value in (good | {",5": 0.5, "1e3": 1000}).items():
        radius.fill(text)
        assert result(page, "peak_stress") == pytest.approx(peak(value), rel=1e-9), text
    for text in [
        "1,000",
        "12,",
        "12.",
        "1e",
        "1e-",
        "-",
        ".",
        "",
        "0",
        "-3",
        "1 000",
        "1.000,5",
        "1,2,3",
        "5in",
        "0x10",
        "1e999",
        "NaN",
    ]:
        radius.fill(text)
        assert shows_no_number(page), text
    radius.fill("1,000")
    assert "Type 1000 or 1." in page.locator("#problem-radius").inner_text()
    radius.fill("1.125")
    page.locator("#field-stress").fill("50,5")  # So this user's point may group thousands.
    assert shows_no_number(page)


def test_where_commas_are_decimal_a_point_may_group_thousands(open_page):
    page = open_page("hole-kt/mm?width=2500&radius=1.125&stress=50", locale="de-DE")
    assert result(page, "peak_stress") == pytest.approx(peak(1.125), rel=1e-9)
    page.get_by_label("Hole radius").fill("1.000")
    page.keyboard.press("Tab")
    assert shows_no_number(page)
    assert shows_no_number(open_page(page.url.partition("#")[2]))


def test_the_address_carries_the_case_to_another_browser(open_page):
    page = open_page("lug-one-crack/in", permissions=["clipboard-read", "clipboard-write"])
    page.get_by_label("Crack length").fill("0,3")
    page.get_by_role("button", name="Copy link").click()
    assert page.evaluate("navigator.clipboard.readText()") == page.url
    other = open_page(page.url.partition("#")[2])
    assert other.get_by_label("Crack length").input_value() == "0.3"
    assert result(other, "K_I") == result(page, "K_I")


def test_a_damaged_address_gives_no_number_and_stays_text(open_page):
    markup = "<img src=x onerror=alert(1)>"
    damaged = [
        "hole-kt/mm?width=60&radius=10",
        "hole-kt/mm?width=60&radius=10&radius=12&stress=1",
        "hole-kt/mm?width=60&radius=10&stress=1&net-stress=2",
        "hole-kt/mm?width=1,000&radius=10&stress=1",
        "hole-kt/cm?width=60&radius=10&stress=1",
        "hole-kt?width=60&radius=10&stress=1",
        "hole-kt/mm?width=%E0%A4&__proto__=1&constructor=2",
        f"hole-kt/mm?width={markup}&{markup}",
        markup,
    ]
    page = open_page()
    for address, seen in zip(damaged, page.visit(*damaged), strict=True):
        assert seen["values"] == {} and not seen["line"], address
    assert "has no entry" in seen["text"] and page.locator("img").count() == 0
    (seen,) = page.visit(f"{HOLE}&offset=3")
    assert "no such field: offset" in seen["text"]


def test_other_units_and_other_ways_of_loading_keep_the_case(open_page):
    page = open_page("shaft-shoulder-bending/mm?diameter=40&neck=30&radius=2&moment=250")
    stress = result(page, "peak_stress")
    page.get_by_label("inch, ksi").check()
    assert result(page, "peak_stress") == pytest.approx(stress / 6.894757, rel=3e-5)
    page.get_by_label("mm, MPa").check()
    assert result(page, "peak_stress") == stress
    for way in ("Net stress", "Gross stress", "Moment"):
        page.get_by_role("radio", name=way).check()
        assert result(page, "peak_stress") == pytest.approx(stress, rel=3e-5)
    page.get_by_role("link", name="Torsion").click()
    page.locator("#field-torque").wait_for()
    assert page.get_by_label("Smaller diameter").input_value() == "30"


def test_a_published_formula_is_marked_where_it_is_too_low(open_page):
    keys = {"diameter": 60, "depth": 5, "radius": 0.25}
    page = open_page("shaft-shoulder-tension/mm?diameter=60&neck=50&radius=0.25&stress=1")
    row = page.locator('[data-formula="shaft-shoulder-tension-pilkey"]').inner_text()
    pilkey = gf.evaluate_formula("shaft-shoulder-tension-pilkey", **keys)["Kt"]
    error = 100 * (1 - pilkey / gf.solve("shoulder", **keys).values["Kt"])
    assert "unsafe" in row and "amesweb" in row
    assert float(re.search("\N{MINUS SIGN}([\\d.]+)%", row)[1]) == pytest.approx(error, abs=0.1)
    page.get_by_label("Fillet radius").fill("0.2")
    assert "Only for" in page.locator('[data-formula$="pilkey"]').inner_text()
    (seen,) = page.visit("single-edge-bend/mm?width=50&crack=1&stress=1")
    assert "Too high" in seen["text"] and "unsafe" not in seen["text"]


def test_a_formula_is_copied_in_each_notation(open_page):
    page = open_page("edge-crack/mm", permissions=["clipboard-read", "clipboard-write"])
    page.locator("#export-formula").select_option("edge-crack-tada")
    copied = {}
    for kind in ("latex", "python", "spreadsheet", "semicolons"):
        page.locator("#export-kind").select_option(kind)
        page.locator(".exports button").click()
        copied[kind] = page.evaluate("navigator.clipboard.readText()")
    semicolons = copied.pop("semicolons")
    assert copied == {kind: gf.export("edge-crack-tada", kind) for kind in copied}
    assert "0,752+2,02*" in semicolons and semicolons.endswith(";NA())") and "." not in semicolons


def test_a_copied_formula_owns_up_to_letters_that_the_drawing_has_too(open_page):
    notch, crack = open_page().visit("u-notch/mm", "edge-crack/mm")
    assert "uses t, r and P in another sense" in notch["text"]
    assert "another sense" not in crack["text"]


def test_the_page_knows_every_function_of_the_expressions(open_page):
    texts = [f"{name}(x, 0.2)" if name in ("min", "max") else f"{name}(x)" for name in FUNCTIONS]
    texts += [f"-x^2 if x {sign} 0.3 else +pi/x" for sign in ("<", "<=", ">", ">=")]
    found = open_page().evaluate(
        "(trees) => trees.map((tree) => valueOf(tree, { x: 0.3 }))", [tree(text) for text in texts]
    )
    assert found == pytest.approx([parse_expression(t, None)(x=0.3) for t in texts], rel=1e-12)


def test_it_works_by_keyboard_alone(open_page):
    page = open_page()

    def tab_to(selector):
        for _ in range(12):
            page.keyboard.press("Tab")
            if page.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"Tab does not reach {selector}")

    tab_to('a[data-entry="hole-kt"]')
    page.keyboard.press("Enter")
    for key, text in {"width": "2500", "radius": "80", "stress": "50"}.items():
        tab_to(f"#field-{key}")
        page.keyboard.type(text)
    assert result(page, "peak_stress") == pytest.approx(peak(80))
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("ArrowRight")
    assert page.locator("#field-net-stress").count() == 1
    page.go_back()
    page.locator('a[data-entry="hole-kt"]:focus').wait_for()


def test_every_entry_fits_a_phone_and_a_sheet_of_paper(open_page):
    page = open_page(viewport={"width": 340, "height": 700})
    links = page.locator(".cards a").evaluate_all("(all) => all.map((link) => link.hash)")
    visits = page.visit("/mm", *sorted(set(links)))
    assert len(visits) == 1 + page.evaluate("DATA.entries.length")
    assert [seen["text"][:60] for seen in visits if seen["overflows"]] == []
    page.visit("shaft-shoulder-tension/mm")  # It has the most formulas.
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) == 1


def with_fits(cli, folder, *fits):
    paths = [folder / f"fit{i}.json" for i in range(len(fits))]
    for path, fit in zip(paths, fits, strict=True):
        path.write_text(json.dumps(fit)) if isinstance(fit, dict) else gf.save_fit(fit, path)
    code, _, err = cli("handbook", "--out", folder / "own.html", "--add", *paths)
    assert code == 0, err
    return folder / "own.html"


def test_an_added_fits_text_stays_text(open_page, cli, tmp_path):
    name = "</script><img src=x onerror=alert(1)> $a_{b}$ ${script} &amp;"
    saved = json.loads((DATA / "edge-crack-refit.json").read_text())
    steps = [["__proto__", "1 + x"], ["constructor", "2*__proto__"], ["Y", "constructor"]]
    saved |= {"name": name, "source": "<b>me</b><!--"}
    saved |= {"model": {"kind": "form", "steps": steps, "coefficients": {}}}
    page = open_page(path=with_fits(cli, tmp_path, saved, saved))
    assert page.locator("h3").all_text_contents()[:2] == [name, name]
    page.locator("h3").nth(1).click()
    page.get_by_label("Crack length").fill("10")
    assert page.locator("h1").text_content() == name and page.locator("img").count() == 0
    assert "<b>me</b><!--" in page.locator("tbody").inner_text()
    assert result(page, "Y") == pytest.approx(2.4)


def test_added_fits_work_without_a_drawing(open_page, cli, tmp_path):
    def slot(depth, stretch):
        return gf.Profile(0, stretch).line(depth - stretch, stretch).arc(depth, 0, radius=stretch)

    rough = {"target": 0.05, "rtol": 0.02, "jobs": 1, "form": "table"}
    slanted = gf.regenerate("edge-crack", width=40, slant=20, vary={"crack": (2, 9)}, **rough).fit
    own = gf.regenerate(slot, depth=5, stretch=1, vary={"crack": (0.5, 2)}, **rough).fit
    page = open_page(path=with_fits(cli, tmp_path, slanted, replace(own, name="slot")))
    inside, outside, slotted, beyond = page.visit(
        "own-edge-crack-fit/in?crack=0.1&stress=10",
        "own-edge-crack-fit/in?crack=0.5&force=900&thickness=0.2",
        "own-slot/mm?crack=1.5&stress=80",
        "own-slot/mm?crack=3&stress=80",
    )
    assert inside["values"]["Y"] == pytest.approx(slanted(crack=2.54), rel=1e-9)
    assert inside["hasPoint"] and outside["values"] == beyond["values"] == {}
    found = json.loads(cli(*shlex.split(outside["line"])[1:], "--json")[1])
    sizes = {"width": 40, "slant": 20, "crack": "0.5 in", "thickness": "0.2 in"}
    wanted = gf.solve("edge-crack", force="900 lbf", **sizes).values["K_I"] / 1.098843
    assert found["K_I"] == pytest.approx(wanted, rel=2e-4)
    assert page.locator(".sketch").count() == 0
    wanted = gf.evaluate_formula(own, crack=1.5, stress=80)["K_I"]
    assert slotted["values"]["K_I"] == pytest.approx(wanted, rel=1e-9)
    assert not beyond["line"] and "--crack 3" in beyond["text"]
