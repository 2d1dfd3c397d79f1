"""The formulas of an entry: which ones describe its cases, and each as the page's data."""

import re
from typing import Any

from geofactor.errors import InputError
from geofactor.fits.catalogue.exports import arguments, export, export_kinds
from geofactor.fits.catalogue.lookup import stored_audits
from geofactor.fits.catalogue.matching import is_length
from geofactor.fits.formulas.domain import Axis, Domain
from geofactor.fits.formulas.forms import Form
from geofactor.fits.formulas.formula import Fit, Formula

from .charts import measure_of
from .layouts import keys_of
from .topics import FORMULA_TITLES
from .trees import model_steps, written_out

_DEFAULTS = {"sides": 1, "load": "tension"}


def describes(formula: Formula, domain: Domain) -> bool:
    """Whether a formula is for the cases of this domain, or for some of them."""

    def kind(each: Domain) -> tuple[Any, ...]:
        fixed = {key: value for key, value in each.fixed.items() if not is_length(key)}
        sizes = keys_of(each) - set(fixed)
        return each.shape, each.quantity, each.unit, each.bending, _DEFAULTS | fixed, sizes

    return domain.built_in and bool(domain.unit) and kind(formula.domain) == kind(domain)


def formula_data(formula: Formula, entry: Domain, is_added: bool = False) -> dict[str, Any]:
    formula = written_out(formula)
    domain = formula.domain
    audit = {} if is_added else stored_audits()[formula.name]
    return {
        "name": formula.name,
        "title": _title(formula),
        "source": formula.source,
        "note": formula.note,
        "kind": _kind(formula, is_added),
        "error": formula.error,
        "worst": audit.get("worst", {}).get("error"),
        "ranges": [
            measure_of(axis, entry)
            | {"name": axis.name, "low": axis.low, "high": axis.high, "limits": axis.limits}
            for axis in (*domain.axes, *domain.limits, *_proportions(domain, entry))
        ],
        "steps": model_steps(formula),
        "arguments": arguments(formula),
        "exports": _exports(formula),
    }


def _title(formula: Formula) -> str | None:
    """The page names our fits by their kind, and a published formula by its author."""
    if isinstance(formula, Fit):
        return FORMULA_TITLES.get(formula.name)
    return (
        FORMULA_TITLES.get(formula.name) or re.split(", as quoted|, Table|, Eq", formula.source)[0]
    )


def _kind(formula: Formula, is_added: bool) -> str:
    if not isinstance(formula, Fit):
        return "published"
    return "added" if is_added else "fit" if isinstance(formula.model, Form) else "table"


def _proportions(domain: Domain, entry: Domain) -> list[Axis]:
    """A length that the formula fixes must have that value in the entry's case."""
    fixed = [key for key in domain.fixed if is_length(key) and key != domain.unit]
    return [
        Axis(f"{key}/{domain.unit}", domain.fixed[key], domain.fixed[key])
        for key in fixed
        if domain.unit and domain.fixed[key] != entry.fixed.get(key)
    ]


def _exports(formula: Formula) -> dict[str, str]:
    written = {}
    for kind in export_kinds(formula):
        if kind == "text" and not isinstance(formula.model, Form):
            continue  # A table's text only counts its terms.
        try:
            written[kind] = export(formula, kind)
        except InputError:  # too long for a cell; the page says that this kind is missing
            continue
    return written
