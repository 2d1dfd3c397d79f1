"""The handbook's entries: one for each domain with a shipped fit, and one for each added fit."""

import math
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from geofactor.errors import InputError
from geofactor.fits.catalogue.evaluation import evaluate_formula
from geofactor.fits.catalogue.lookup import list_formulas
from geofactor.fits.catalogue.matching import is_length
from geofactor.fits.formulas.domain import Domain
from geofactor.fits.formulas.formula import Fit, Formula
from geofactor.fits.formulas.storage import load_fit
from geofactor.meshes import Case
from geofactor.quantities import unit_of

from . import layouts, loads
from .charts import chart_of
from .formulas import describes, formula_data
from .rules import rules_of
from .symbols import NECK, QUANTITY_SYMBOLS, names_in
from .topics import (
    ADDED,
    GOOD_AS_PUBLISHED,
    OTHERS,
    TOPICS,
    Topic,
    cautions_of,
    conditions_of,
    entry_name,
    load_title,
    topic_of,
)

Entry = dict[str, Any]
_START_SIZE = 50.0  # mm, where only proportions matter


def shipped_entries() -> list[Entry]:
    """Each is led by its most accurate fit."""
    formulas = list_formulas()
    own = [f for f in formulas if isinstance(f, Fit) or f.name in GOOD_AS_PUBLISHED]
    entries = []
    for name in dict.fromkeys(entry_name(formula.name) for formula in own):
        fits = [formula for formula in own if entry_name(formula.name) == name]
        best, *others = sorted(fits, key=lambda formula: formula.error or 0)
        topic = topic_of(name) or Topic(OTHERS, name)
        entries.append(_entry(name, topic, best, others))
    titles = [topic.title for topic in TOPICS.values()] + [entry["title"] for entry in entries]
    return sorted(entries, key=lambda entry: titles.index(entry["title"]))


def added_entries(paths: Sequence[str | Path]) -> list[Entry]:
    entries: list[Entry] = []
    for path in paths:
        fit = load_fit(path)
        name = "own-" + re.sub("[^a-z0-9]+", "-", fit.name.lower())[:60].strip("-")
        while name in (entry["id"] for entry in entries):
            name += "-again"
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # They would be about cases of our choosing.
                _check(fit)
                words = fit.domain.describe().removesuffix(f"; {fit.domain.range_text()}")
                remark = f"{Path(path).name} gives {words}."
                entries.append(_entry(name, Topic(ADDED, fit.name, remark=remark), fit, []))
        except InputError as error:
            raise InputError(f"{path} cannot be added: {error}") from error
    return entries


def _check(fit: Fit) -> None:
    """Its variables and its keys must lead to each other, as they do unless it was edited."""
    keys = fit.domain.keys_at(fit.domain.centre())
    if not all(isinstance(key, str) and key.isidentifier() for key in keys):
        raise InputError("each of its keys must be a plain name")
    evaluate_formula(fit, **keys)
    for name, value in fit.domain.variables_of(keys).items():
        if not math.isclose(value, fit.domain.centre()[name], rel_tol=1e-6, abs_tol=1e-12):
            raise InputError(f"the definition of {name} does not agree with its keys")


def _entry(name: str, topic: Topic, best: Formula, others: list[Formula]) -> Entry:
    domain, is_added = best.domain, topic.group == ADDED
    published = [
        formula
        for formula in list_formulas()
        if not isinstance(formula, Fit) and formula is not best and describes(formula, domain)
    ]
    # Off the middle, where a span of just four widths, say, could pass for the rule.
    anywhere = {axis.name: float(axis.from_unit(0.137)) for axis in domain.axes}
    case = domain.case_at(anywhere) if domain.built_in else None
    starts_uncracked = _starts_uncracked(domain, case)
    start = topic.start or _middle_sizes(domain)
    names = names_in(domain)
    return {
        "id": name,
        "group": topic.group,
        "title": topic.title,
        "load": layouts.load_of(domain),
        "loadTitle": load_title(domain.shape, layouts.load_of(domain)) if domain.built_in else "",
        "remarks": [topic.remark, *(cautions_of if is_added else conditions_of)(domain)],
        "isAdded": is_added,
        "isBuiltIn": domain.built_in,
        "isScalable": bool(domain.unit),
        "shape": domain.shape,
        "bluntShape": domain.blunt_shape or ("groove" if domain.shape == "u-notch" else ""),
        "drawing": layouts.drawing_of(domain),
        "quantity": domain.quantity,
        "symbol": QUANTITY_SYMBOLS[domain.quantity],
        "stressSymbol": loads.stress_symbol(domain),
        "names": [[key, *words] for key, words in names.items()],
        "inputs": [
            _input(key, start.get(key), domain, starts_uncracked)
            for key in layouts.asked_keys(domain)
        ],
        "following": layouts.following_keys(domain),
        "caseKeys": [[key, unit_of(key)] for key, _ in layouts.key_trees(domain, {})],
        "choices": list(layouts.choices_of(domain).items()),
        "rules": rules_of(domain),
        "resultant": loads.resultant_of(domain, case),
        "net": loads.net_section_of(domain, case),
        "drawnCrack": _drawn_crack(best, case),
        "startsUncracked": starts_uncracked,
        "front": _front(domain),
        "chart": chart_of(domain, topic),
        "formulas": [
            formula_data(best, domain, is_added),
            *(formula_data(formula, domain) for formula in (*others, *published)),
        ],
    }


def _input(key: str, start: float | None, domain: Domain, starts_uncracked: bool) -> Entry:
    """`sign` says which values can be meant at all: "positive", "zero" and above, or "any"."""
    unit = "mm" if key == NECK and layouts.has_neck(domain) else unit_of(key)
    sign = "positive" if unit == "mm" else "any"
    if key in ("angle", "slot", "bore") or (key == "crack" and starts_uncracked):
        sign = "zero"
    if key == "offset" or (not domain.built_in and key != "crack"):
        sign = "any"
    field = {"key": key, "unit": unit, "start": start, "sign": sign}
    if domain.has_front and key == "phi":
        return field | {"sign": "zero", "ifEmpty": "worst"}
    if domain.has_front and key == "width" and domain.unit:
        return field | {"ifEmpty": "very wide"}
    return field


def _front(domain: Domain) -> Entry | None:
    if not domain.has_front:
        return None
    return {"angles": domain.angles().tolist(), "changesSign": domain.changes_sign}


def _middle_sizes(domain: Domain) -> dict[str, float]:
    """The middle of the range, in as few digits as stay near it."""
    keys = domain.keys_at(domain.centre())
    scale = _START_SIZE if domain.unit else 1.0
    sizes = {k: v * scale if is_length(k) else v for k, v in keys.items() if not isinstance(v, str)}
    for digits in range(2, 17):
        short = {key: float(f"{value:.{digits}g}") for key, value in sizes.items()}
        if domain.covers(domain.variables_of(short)):
            break
    if layouts.has_neck(domain):
        short[NECK] = short[domain.unit] - 2 * short["depth"]
    return short


def _starts_uncracked(domain: Domain, case: Case | None) -> bool:
    """Whether Y at a crack of no length gives the notch's Kt, as in `evaluate_formula`."""
    axis = domain.crack_axis
    if case is None or axis is None or axis.low or domain.quantity != "Y":
        return False
    if "crack" in case.shape.parameters or "half_length" in case.keys or "slant" in case.keys:
        return False
    notch = case.replace(crack=None)
    return bool(notch.root_radius) and not notch.cracks_off_peak


def _drawn_crack(formula: Formula, case: Case | None) -> float | None:
    """The length that K counts besides `crack`; None if it is unknown."""
    if case is not None:
        return None if case.drawn_crack else 0.0
    drawn = formula.provenance.get("drawn_crack") if isinstance(formula, Fit) else None
    return float(drawn) if isinstance(drawn, int | float) and 0 <= drawn < 1e30 else None
