"""Saved fits, and exports, each evaluated the way that its own program would."""

import io
import json
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.mathtext import MathTextParser

from geofactor.errors import InputError
from geofactor.fits import export, factor_for, get_formula, list_formulas, load_fit, save_fit
from geofactor.fits.catalogue.exports import arguments, export_kinds
from geofactor.fits.catalogue.lookup import DATA
from geofactor.fits.formulas.forms import make_form
from geofactor.meshes import make_case

STRIP = get_formula("edge-crack-refit")
AWKWARD = replace(
    STRIP,
    name="awkward",
    model=make_form(
        "a = -x^2 + 2^x^2 - (x - 1) - -x + 1/(2*x)/3 + 2*(1/x) + c1^2 - c1*x + x^c1 + 3e-7*x*2",
        "b = log(x + 1) + ln(2) + log10(5) + sec(x)^2 + abs(-x) + max(x, 0.3) + 1/(x/2) - (-x)^2",
        "Y = 2*(a if x <= 0.4 else b) + (x^2)^3 - (1 - x)*(2 + x) + c2^2",
        start=(-1.5, 2e-5),
    ),
)
# Each step uses the one before thrice, so written out it would pass a cell's limit.
NESTED = replace(
    STRIP,
    name="nested",
    model=make_form(
        *(f"u{i + 1} = u{i}*(1 - u{i}/9) + u{i}/7".replace("u0", "x") for i in range(9))
    ),
)
WRITABLE = [f for f in (*list_formulas(), AWKWARD, NESTED) if "latex" in export_kinds(f)]
TABLES = ("semi-ellipse-table", "corner-crack-bending-table")
by_name = {"ids": lambda formula: formula.name}


def samples(formula):
    """Keys at a scale other than 1, and the formula's value there."""
    domain = formula.domain
    for units in np.random.default_rng(4).uniform(
        -1, 1, (12 if domain.limits else 6, len(domain.axes))
    ):
        variables = domain.from_unit(units)
        if not domain.covers(variables):
            continue
        keys = domain.keys_at(variables)
        angles = ("angle", "slant", "phi")
        scaled = {k: float(keys[k]) * (1 if k in angles else 7) for k in arguments(formula)}
        yield scaled, pytest.approx(formula(**variables), rel=1e-9)


@pytest.mark.parametrize("formula", [*WRITABLE, *map(get_formula, TABLES)], **by_name)
def test_python_export(formula):
    module = {}
    exec(export(formula, "python"), module)
    function = module[
        formula.name.replace("-", "_") if "-" in formula.name else f"fit_{formula.name}"
    ]
    for keys, value in samples(formula):
        assert function(**keys) == value
    with pytest.raises(ValueError, match="outside the range"):
        function(**keys | {arguments(formula)[0]: -1000})


def spreadsheet_value(text, cells):
    """By a spreadsheet's rules: a sign binds tighter than ^, which groups from the left."""
    tokens = re.findall(r"[\d.]+(?:E[-+]?\d+)?|\w+|<=|>=|.", text.removeprefix("="))[::-1]
    names = {f"{column}2": value for column, value in zip("ABCDEF", cells, strict=False)}
    functions = {
        "IF": lambda test, yes, no: yes if test else no,
        "AND": lambda *tests: all(tests),
        "NA": lambda: "#N/A",
        "PI": lambda: math.pi,
        **{"LN": np.log, "LOG10": np.log10, "ABS": abs, "MIN": min, "MAX": max},
        **{name.upper(): getattr(np, name) for name in ("exp", "sqrt", "sin", "cos", "tan")},
        "RADIANS": np.radians,
    }
    levels = [
        {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal},
        {"+": np.add, "-": np.subtract},
        {"*": np.multiply, "/": np.divide},
        {"^": np.power},
    ]

    def read(level=0):
        if level == len(levels):
            return atom()
        value = read(level + 1)
        while tokens and tokens[-1] in levels[level]:
            value = levels[level][tokens.pop()](value, read(level + 1))
        return value

    def atom():
        token = tokens.pop()
        if token == "-":
            return -atom()
        if token not in ("(", "LET", *functions):
            return names[token] if token[0].isalpha() else float(token)
        assert token == "(" or tokens.pop() == "("
        values = []
        while tokens[-1] != ")":
            if token == "LET" and tokens[-2] == ",":
                name, _ = tokens.pop(), tokens.pop()
                assert name not in names and not re.fullmatch(r"[A-Za-z]{1,3}\d+", name)
                names[name] = read()
            else:
                values.append(read())
            if tokens[-1] == ",":
                tokens.pop()
        tokens.pop()
        return functions[token](*values) if token in functions else values[0]

    with np.errstate(all="ignore"):
        value = read()
    assert not tokens
    return value


@pytest.mark.parametrize("formula", WRITABLE, **by_name)
def test_spreadsheet_export(formula):
    text = export(formula, "spreadsheet")
    assert len(text) <= 8192
    if not formula.domain.has_front:  # whose equations may be long enough for either
        assert text.startswith("=LET(" if formula is NESTED else "=IF(")
    for keys, value in samples(formula):
        assert spreadsheet_value(text, keys.values()) == value
    assert spreadsheet_value(text, [-1000, *list(keys.values())[1:]]) == "#N/A"


def latex_as_python(line):
    line = re.sub(r"([\d.]+) \\times 10\^\{(-?\d+)\}", r"\1e\2", line)
    line = re.sub(r"\\(?:mathit|operatorname|text)\{(.*?)\}", r"\1", line.replace(r"\_", "_"))
    line = re.sub(r"_\{(\w+)\}", r"\1", line)
    cases = r"\\begin\{cases\} (.*?) & (.*?) \\\\ (.*?) & otherwise \\end\{cases\}"
    line = re.sub(cases, r"(\1 if \2 else \3)", line)
    for old, new in {
        r"\left": "", r"\right": "", r"\le": "<=", r"\,": "*", r"\cdot": "*", r"\frac": "frac",
        "}{": ",", "{": "(", "}": ")", "^": "**", "&=": "=", "\\": "",
    }.items():  # fmt: skip
        line = line.replace(old, new)
    return line


@pytest.mark.parametrize("formula", WRITABLE, **by_name)
def test_latex_export(formula):
    lines = export(formula, "latex").splitlines()[1:-1]
    known = {"frac": lambda a, b: a / b, "ln": math.log, "sec": lambda x: 1 / math.cos(x)}
    for keys, value in samples(formula):
        names = vars(math) | known | keys
        exec("\n".join(map(latex_as_python, lines)), names)
        assert names[formula.model.steps[-1][0]] == value


def test_latex_export_typesets():
    for line in export("semi-ellipse-refit", "latex").splitlines()[1:-1]:
        assert (
            MathTextParser("path").parse("$" + line.strip("\\ ").replace("&", "") + "$").width > 0
        )


def test_a_beta_table_can_be_interpolated_linearly(cli):
    keys = ["--depth", 10, "--half-width", 0.5, "--crack", 90]
    code, out, _ = cli("formula", "semi-ellipse-table", *keys, "--export", "beta")
    cracks, betas = np.loadtxt(io.StringIO(out)).T
    assert (code, cracks[0], cracks[-1]) == (0, 0, 90) and len(cracks) < 300
    references = np.interp([0.01001001, 0.5263158, 15], cracks, betas)
    assert references == pytest.approx([30.74891, 5.016, 1.447852], 8e-4)
    curve = factor_for(make_case("semi-ellipse", depth=10, half_width=0.5), "semi-ellipse-table")
    between = np.geomspace(1e-5, 90, 2000)
    assert np.interp(between, cracks, betas) == pytest.approx(curve(between), 5e-4)


@pytest.mark.parametrize("name", ["semi-ellipse-refit", "u-notch-refit", *TABLES])
def test_a_fit_survives_saving(name, tmp_path):
    save_fit(get_formula(name), tmp_path / "fit.json")
    assert json.loads((tmp_path / "fit.json").read_text()) == json.loads(
        (DATA / f"{name}.json").read_text()
    )


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"u4"', '"u5"', "lacks a coordinate"),
        ("sinh(S)", "sinh(T)", "unknown name 'T'"),
        ('"coefficients": [', '"coefficients": [[],', "damaged"),
        ('"name": "phi"', '"name": "angle"', "damaged"),
    ],
)
def test_a_damaged_table_of_fronts_is_refused(old, new, reason, tmp_path):
    text = (DATA / "corner-crack-bending-table.json").read_text()
    (tmp_path / "fit.json").write_text(text.replace(old, new))
    with pytest.raises(InputError, match=reason):
        load_fit(tmp_path / "fit.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_fit_may_pass_through_a_windows_editor(encoding, tmp_path):
    text = (DATA / "edge-crack-refit.json").read_text().replace("\n", "\r\n")
    (tmp_path / "fit.json").write_bytes(text.encode(encoding))
    assert load_fit(tmp_path / "fit.json") == STRIP


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"version": 1', '"version": 4', "version 4 of the fit format.*upgrade"),
        ('"geofactor-fit"', '"other"', "is not a fit"),
        ('"format"', "format", "is not JSON"),
        ('"quantity"', '"amount"', "lacks 'quantity'"),
        ('"c1"', '"d1"', "unknown name 'c1'"),
        ('"c1"', '"c1 = 0; c1"', "cannot be the name"),
        ("c1 + ", "open(x) + ", "unknown function 'open'"),
        ('"low": 0', '"low": 2', "out of order"),
        ('"low": 0', '"low": NaN', "not a finite number"),
        ('"edge-crack"', '"edge\\ncrack"', "not a line of text"),
        ('"unit": "width"', '"unit": "depth"', "unit of length"),
        ('"range": [', '"range": [3,', "damaged"),
    ],
)
def test_a_damaged_fit_is_refused(old, new, reason, tmp_path):
    (tmp_path / "fit.json").write_text(
        (DATA / "edge-crack-refit.json").read_text().replace(old, new)
    )
    with pytest.raises(InputError, match=reason):
        load_fit(tmp_path / "fit.json")
