"""Formulas as JSON trees, which static/evaluate.js walks. So the page never runs text as code.

A tree is a number, a name, or a list of an operation and its arguments.
"""

import ast
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from geofactor.analytic.fields.williams import FREE_SURFACE
from geofactor.expressions import CONSTANTS
from geofactor.fits.formulas.chebyshev import Chebyshev
from geofactor.fits.formulas.domain import Axis
from geofactor.fits.formulas.forms import Form, make_form, parsed
from geofactor.fits.formulas.formula import Formula
from geofactor.fits.formulas.series import SUM, Series, coordinate_names

Tree = float | str | list[Any]

_SIGNS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_SIGNS |= {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}


def tree(text: str, names: Mapping[str, Tree] | None = None) -> Tree:
    """An expression, in which `names` give way to numbers or to other trees."""
    known: dict[str, Tree] = {**CONSTANTS, **(names or {})}

    def branch(node: ast.expr) -> Tree:
        match node:
            case ast.Constant(value=int() | float() as value):
                return float(value)
            case ast.Name(id=name):
                return known.get(name, name)
            case ast.UnaryOp(op=ast.USub()):
                return ["*", -1.0, branch(node.operand)]
            case ast.UnaryOp():
                return branch(node.operand)
            case ast.BinOp():
                return [_SIGNS[type(node.op)], branch(node.left), branch(node.right)]
            case ast.Call(func=ast.Name(id=name)):
                return [name, *map(branch, node.args)]
            case ast.IfExp(test=ast.Compare(left=left, ops=[op], comparators=[right])):
                return [_SIGNS[type(op)], *map(branch, (left, right, node.body, node.orelse))]
        raise AssertionError("parse_expression lets no other node through")

    return branch(parsed(text).tree)


def written_out(formula: Formula) -> Formula:
    """A formula whose model is a Python function, as the form that its text states."""
    if not formula.text:
        return formula
    text = formula.text.replace("1.1215*", f"{FREE_SURFACE}*")  # The text rounds it.
    return replace(formula, model=make_form(*text.splitlines()))


def model_steps(formula: Formula) -> list[tuple[str, Tree]]:
    """Names and their trees, from the formula's variables. The last is the result."""
    model = formula.model
    if isinstance(model, Chebyshev):
        series = _series(model.coefficients, [_unit_coordinate(axis) for axis in model.axes])
        return [(formula.domain.quantity, ["exp", series])]
    if isinstance(model, Series):
        *steps, last = ((name, tree(text)) for name, text in model.steps)
        coordinates: list[Tree] = [*coordinate_names(model.coefficients.ndim)]
        return [*steps, (SUM, _series(model.coefficients, coordinates)), last]
    assert isinstance(model, Form)
    return [(name, tree(text, model.coefficients)) for name, text in model.steps]


def _series(coefficients: Any, coordinates: list[Tree]) -> Tree:
    return ["series", coefficients.tolist(), *coordinates]


def _unit_coordinate(axis: Axis) -> Tree:
    first, last = map(float, axis.stretch(axis.ends))
    return tree(f"(2*({axis.stretch_text()}) - ({first + last!r}))/{last - first!r}")
