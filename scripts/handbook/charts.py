"""What an entry's chart shows: a curve along one ratio, for each of several values of another."""

from typing import Any

import numpy as np

from geofactor.fits.formulas.domain import Axis, Domain
from geofactor.quantities import unit_of

from .layouts import has_neck, key_trees
from .symbols import NECK, in_symbols, names_in
from .topics import Topic
from .trees import Tree, tree

#: The names of a chart's two ratios, which no variable can have.
ALONG, FAMILY = "$along", "$family"
_STEPS = (1.02, 1.05, 1.1, 1.2, 1.5, 2, 3)  # D/d, as in Peterson's charts
_STEEP = 0.8  # Past this share of the width, a crack's Y would dwarf the rest of the chart.


def measure_of(axis: Axis, domain: Domain) -> dict[str, Any]:
    """A variable as the page states it: in symbols, with its tree in the case's keys."""
    text = axis.definition or axis.name
    shown = text
    if has_neck(domain):  # Its form has no depth.
        step = f"({domain.unit} - {NECK})"
        shown = text.replace(f"({domain.unit} - 2*depth)", NECK).replace("2*depth", step)
        shown = shown.replace("depth/radius", f"{step}/(2*radius)")
    if len(text) > 50 and domain.built_in and axis.name not in domain.names:
        shown = axis.name  # as DIN 743 limits its own result
    return {
        "label": in_symbols(shown, names_in(domain)),
        "unit": unit_of(text),
        "tree": tree(text),
    }


def chart_of(domain: Domain, topic: Topic) -> dict[str, Any]:
    if has_neck(domain):
        return _designers_chart(domain)
    *others, along = domain.axes
    family = others.pop(0 if along.name == "phi" else -1) if others else None
    variables = {along.name: ALONG} | ({family.name: FAMILY} if family else {})
    is_steep = along.above == 1 and along is domain.crack_axis
    is_log = bool(topic.log_from) or (along.below == 0 and along.high > 30 * along.low)
    low, high = topic.log_from or along.low, along.high
    high = min(high, _STEEP) if is_steep and low < _STEEP / 2 and high < 1 else high
    return {
        "along": measure_of(along, domain)
        | {"low": low, "high": high, "most": along.high, "last": along.ends[1], "isLog": is_log},
        "family": family
        and measure_of(family, domain) | {"values": topic.curves or _round_values(family)},
        "held": [measure_of(axis, domain) | {"name": axis.name} for axis in others],
        "keys": key_trees(domain, variables),
        "startsAtOne": False,
    }


def _designers_chart(domain: Domain) -> dict[str, Any]:
    """Kt against r/d, for several D/d."""
    size, names = domain.unit, names_in(domain)
    ratios: dict[str, Tree] = {"r": ALONG, "q": FAMILY}
    x, k = domain.names

    def measure(text: str) -> dict[str, Any]:
        neck = {NECK: tree(f"{size} - 2*depth")}
        return {"label": in_symbols(text, names), "unit": "", "tree": tree(text, neck)}

    window = {"low": 0, "high": 0.3, "most": 1e6, "last": 1e6, "isLog": False}
    return {
        "along": measure(f"radius/{NECK}") | window,
        "family": measure(f"{size}/{NECK}") | {"values": _STEPS},
        "held": [],
        "keys": key_trees(domain, {x: tree("1 - 1/q", ratios), k: tree("(q - 1)/(2*r)", ratios)}),
        "startsAtOne": True,
    }


def _round_values(axis: Axis) -> list[float]:
    """Three to seven round numbers that span the axis."""
    if axis.name == "angle" and axis.high - axis.low >= 90:
        return [angle for angle in (0, 60, 90, 120, 135, 150) if axis.covers(angle)]
    if axis.below == 0 and axis.above is None and axis.high > 5 * axis.low:
        decades = 10.0 ** np.arange(np.floor(np.log10(axis.low)), np.log10(axis.high) + 1)
        values = np.outer(decades, [1, 2, 5]).ravel()
    else:
        step = 10 ** np.floor(np.log10((axis.high - axis.low) / 3))
        values = step * np.arange(np.floor(axis.low / step), axis.high / step + 1)
    inside = [float(f"{value:.12g}") for value in values if axis.covers(value)]
    stride = next(n for n in (1, 2, 5, len(inside)) if len(inside) <= 8 * n)
    return inside[::stride]
