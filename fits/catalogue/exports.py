"""A formula as text, LaTeX, a Python function or a spreadsheet formula."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from geofactor.errors import InputError, unknown_name
from geofactor.fits.formulas import notation
from geofactor.fits.formulas.chebyshev import Chebyshev
from geofactor.fits.formulas.domain import Axis
from geofactor.fits.formulas.forms import Form, Steps, parsed
from geofactor.fits.formulas.formula import Formula
from geofactor.fits.formulas.series import SUM, Series, coordinate_names

from .lookup import get_formula

_CELL_LIMIT = 8192  # characters in one of Excel's formulas


def export(formula: str | Path | Formula, kind: str) -> str:
    """A formula written out, for a report or for another program.

    Args:
        formula: A catalogue name, a `Formula` or `Fit`, or the path of a saved fit.
        kind: "text", "latex", "python" or "spreadsheet". The last two take lengths in mm, and
            refuse to leave the range.

    Returns:
        The text.

    Raises:
        InputError: The kind is unknown, or this formula cannot be written so.

    Example:
        >>> gf.export("edge-crack-tada", "text").splitlines()[0]
        'x = crack/width'
    """
    if kind not in _WRITERS:
        raise unknown_name("export", kind, _WRITERS)
    formula = get_formula(formula)
    if kind not in export_kinds(formula):
        allowed = ", ".join(export_kinds(formula))
        raise InputError(f"export = {kind}: {formula.name} can be written only as {allowed}")
    return _WRITERS[kind](formula)


def export_kinds(formula: Formula) -> tuple[str, ...]:
    if isinstance(formula.model, Form):
        return tuple(_WRITERS)
    return ("text", "python") if formula.is_table else ("text",)


def arguments(formula: Formula) -> list[str]:
    """The keys that an exported formula takes."""
    texts = (axis.definition or axis.name for axis in formula.domain.axes)
    return list(dict.fromkeys(name for text in texts for name in parsed(text).names))


def _definitions(formula: Formula) -> Steps:
    return tuple((axis.name, axis.definition) for axis in _ranges(formula) if axis.definition)


def _ranges(formula: Formula) -> tuple[Axis, ...]:
    return (*formula.domain.axes, *formula.domain.limits)


def _steps(formula: Formula) -> Steps:
    """The form's steps, less those that only rebuild a limit or a key from the variables."""
    domain, steps = formula.domain, _form(formula).steps
    if not domain.limits:
        return steps
    given = {*arguments(formula), *dict(_definitions(formula))}
    return tuple(step for step in steps if step[0] not in given)


def _form(formula: Formula) -> Form:
    assert isinstance(formula.model, Form)
    return formula.model


def _text(formula: Formula) -> str:
    model = formula.model
    lines = [f"{name} = {text}" for name, text in _definitions(formula)]
    if isinstance(model, Form):
        lines += [
            f"{name} = {notation.write(text, notation.TEXT, model.coefficients)}"
            for name, text in _steps(formula)
        ]
    elif isinstance(model, Chebyshev):
        size = " x ".join(map(str, model.coefficients.shape))
        lines.append(f"log({formula.domain.quantity}) = a Chebyshev series of {size} terms")
    elif isinstance(model, Series):
        size = " x ".join(map(str, model.coefficients.shape))
        units = ", ".join(coordinate_names(model.coefficients.ndim))
        lines += [f"{name} = {notation.write(t, notation.TEXT, {})}" for name, t in model.steps]
        lines.insert(-1, f"{SUM} = a Chebyshev series of {size} terms in {units}")
    else:
        lines.append(formula.text or "a Python function")
    return "\n".join(lines)


def _latex(formula: Formula) -> str:
    form = _form(formula)
    steps = (*_definitions(formula), *_steps(formula))
    names = [*arguments(formula), *formula.domain.names, *dict(steps)]
    symbols: dict[str, Any] = {name: _symbol(name) for name in names} | dict(form.coefficients)
    lines = [
        f"{_symbol(n)} &= {notation.write(text, notation.LATEX, symbols)}" for n, text in steps
    ]
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def _symbol(name: str) -> str:
    if name in ("phi", "rho"):
        return f"\\{name}"
    if re.fullmatch(r"[A-Za-z]\d*|Kt", name):
        return name[0] + (f"_{{{name[1:]}}}" if name[1:] else "")
    return r"\mathit{" + name.replace("_", r"\_") + "}"


def _python(formula: Formula) -> str:
    domain, model, names = formula.domain, formula.model, arguments(formula)
    accuracy = "" if formula.error is None else f", within {100 * formula.error:.3g}%"
    accuracy += " of the front's greatest value" * bool(accuracy and domain.changes_sign)
    units = "Lengths in mm, angles in degrees."
    units += " For a very wide plate, width is np.inf." * bool(domain.has_front and domain.unit)
    body = [repr(f"{domain}{accuracy}. {units} {formula.note}".strip())]
    body += [f"{name} = np.asarray({name}, dtype=float)" for name in names]
    body += [f"{n} = {notation.write(t, notation.PYTHON, {})}" for n, t in _definitions(formula)]
    for axis in _ranges(formula):
        low, high = axis.limits
        body.append(f"if not np.all(({low!r} <= {axis.name}) & ({axis.name} <= {high!r})):")
        body.append(f"    raise ValueError({f'outside the range: {axis}'!r})")
    if isinstance(model, Chebyshev):
        body += _python_table(model)
    elif isinstance(model, Series):
        body += _python_series(model)
    else:
        form = _form(formula)
        body.append('with np.errstate(divide="ignore", invalid="ignore"):')
        for name, text in _steps(formula):
            body.append(f"    {name} = {notation.write(text, notation.PYTHON, form.coefficients)}")
        body.append(f"return {form.steps[-1][0]}")
    name = re.sub(r"[^A-Za-z0-9]+", "_", formula.name)
    name = name if re.match(r"[A-Za-z].*_", name) else f"fit_{name}"
    head = f"import numpy as np\n\n\ndef {name}({', '.join(names)}):\n"
    return head + "\n".join(f"    {line}" for line in body)


def _python_table(model: Chebyshev) -> list[str]:
    lines = ["_units = np.broadcast_arrays("]
    for axis in model.axes:
        first, last = map(float, axis.stretch(axis.ends))
        stretched = notation.write(axis.stretch_text(), notation.PYTHON, {})
        lines.append(f"    (2*({stretched}) - ({first + last!r}))/{last - first!r},")
    lines += [")", "_table = [", *(f"    {row.tolist()}," for row in model.coefficients), "]"]
    series = "chebval" + ("" if len(model.axes) == 1 else f"{len(model.axes)}d")
    return [*lines, f"return np.exp(np.polynomial.chebyshev.{series}(*_units, _table))"]


def _python_series(model: Series) -> list[str]:
    *lines, last = (f"{n} = {notation.write(text, notation.PYTHON, {})}" for n, text in model.steps)
    units = ", ".join(coordinate_names(model.coefficients.ndim))
    return [
        *lines,
        f"{SUM} = np.array([",
        *(f"    {row.tolist()}," for row in model.coefficients),
        "])",
        f"for _i, _u in enumerate(np.broadcast_arrays({units})):",
        f"    {SUM} = np.polynomial.chebyshev.chebval(_u, {SUM}, tensor=_i == 0)",
        last,
        f"return {model.steps[-1][0]}",
    ]


def _spreadsheet(formula: Formula) -> str:
    """The arguments are in A2, B2 and so on. If it is too long written out, LET names the steps."""
    whole = _cell(formula, lambda _, text: f"({text})")
    if whole is None:
        named: list[str] = []

        def remember(name: str, text: str) -> str:
            named.append(f"{name}_{len(named)},{text},")  # u1 alone would be a cell.
            return named[-1].partition(",")[0]

        last = _cell(formula, remember)
        whole = last and f"LET({''.join(named)}{last})"
    if whole is None or len(whole) >= _CELL_LIMIT:
        raise InputError(f"{formula.name} is too long for a cell: export it as python")
    return "=" + whole.replace(" ", "")


def _cell(formula: Formula, refer: Callable[[str, str], str]) -> str | None:
    form = _form(formula)
    pieces: dict[str, Any] = {n: f"{chr(65 + i)}2" for i, n in enumerate(arguments(formula))}
    pieces |= form.coefficients
    for name, text in (*_definitions(formula), *_steps(formula)):
        written = notation.write(text, notation.SPREADSHEET, pieces).replace(" ", "")
        if len(written) > _CELL_LIMIT - 1000:
            return None
        pieces[name] = refer(name, written)
    tests = [
        f"{pieces[axis.name]}{sign}{limit:.10G}"
        for axis in _ranges(formula)
        for sign, limit in zip((">=", "<="), axis.limits, strict=True)
    ]
    return f"IF(AND({','.join(tests)}),{pieces[form.steps[-1][0]]},NA())"


_WRITERS = {"text": _text, "latex": _latex, "python": _python, "spreadsheet": _spreadsheet}
