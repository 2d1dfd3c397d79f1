"""What a domain's form asks for, how its case's keys follow, and which drawing shows them."""

from collections.abc import Mapping
from typing import Any

from geofactor.fits.catalogue.matching import is_length
from geofactor.fits.formulas.domain import Domain
from geofactor.fits.formulas.forms import parsed

from .symbols import NECK, names_in
from .trees import Tree, tree

_BAR = {"width", "diameter", "sides", "load", "length"}
_FRONT = {"width", "thickness", "crack", "half_length", "phi", "load"}
#: Each shape's drawing in static/drawings.js, and the keys that it can show.
_DRAWINGS = {
    "edge-crack": ("notched", {*_BAR, "crack"}),
    "semi-ellipse": ("notched", {*_BAR, "crack", "depth", "half_width"}),
    "u-notch": ("notched", {*_BAR, "crack", "depth", "radius"}),
    "groove": ("notched", {*_BAR, "crack", "depth", "radius"}),
    "v-notch": ("notched", {*_BAR, "crack", "depth", "angle"}),
    "shoulder": ("shoulder", {"width", "diameter", "load", "depth", "radius", "sides"}),
    "hole": ("holed", {"width", "sides", "crack", "radius", "depth", "half_width"}),
    "centre-crack": ("holed", {"width", "crack"}),
    "lug": ("lug", {"width", "radius", "end_distance", "crack", "sides", "lug_end"}),
    "compact-tension": ("compact", {"width", "crack"}),
    "single-edge-bend": ("beam", {"width", "crack"}),
    "surface-crack": ("front", _FRONT),
    "corner-crack": ("front", _FRONT),
}
_UNSEEN = {"poisson", "plane", "pin_pressure"}


def keys_of(domain: Domain) -> set[str]:
    return {*domain.fixed, *domain.varied}


def load_of(domain: Domain) -> str:
    return str(domain.fixed.get("load", "tension"))


def size_of(domain: Domain) -> str:
    """The key of the whole section's size; empty for an infinite plate."""
    return next((key for key in ("diameter", "width") if key in keys_of(domain)), "")


def has_neck(domain: Domain) -> bool:
    """Whether it is one of the designers' charts, which go by D, d and r."""
    definitions = [axis.definition for axis in domain.axes]
    return domain.built_in and definitions == [f"2*depth/{domain.unit}", "depth/radius"]


def asked_keys(domain: Domain) -> list[str]:
    """Those that the variables are defined in, in the order of the form."""
    used = [key for axis in domain.axes for key in parsed(axis.definition or axis.name).names]
    keys = dict.fromkeys(filter(None, [domain.unit, *used]))
    asked = [NECK if key == "depth" and has_neck(domain) else key for key in keys]
    order = list(dict.fromkeys([*names_in(domain), *asked]))
    return sorted(asked, key=order.index)


def choices_of(domain: Domain) -> dict[str, Any]:
    """The fixed keys that are no sizes, such as `load` and `sides`."""
    fixed = domain.fixed.items()
    return {key: value for key, value in fixed if isinstance(value, str) or key == "sides"}


def following_keys(domain: Domain) -> list[tuple[str, Tree]]:
    """The case's other numbers, from those that are asked for."""
    asked = asked_keys(domain)
    variables = {axis.name: tree(axis.definition or axis.name) for axis in domain.axes}
    following: dict[str, Tree] = {}
    for key, meaning in key_trees(domain, variables):
        following[key] = ["*", meaning, domain.unit] if domain.unit and is_length(key) else meaning
    if NECK in asked and has_neck(domain):
        following["depth"] = tree(f"({domain.unit} - {NECK})/2")
    return [(key, meaning) for key, meaning in following.items() if key not in asked]


def key_trees(domain: Domain, variables: Mapping[str, Tree]) -> list[tuple[str, Tree]]:
    """`Domain.keys_at` for the numbers among the keys."""
    fixed = [(key, value) for key, value in domain.fixed.items() if key not in choices_of(domain)]
    return [*fixed, *((key, tree(text, variables)) for key, text in domain.varied.items())]


def drawing_of(domain: Domain) -> str | None:
    """None rather than a drawing that would leave out something that matters."""
    name, shown = _DRAWINGS.get(domain.shape, (None, set()))
    is_usual = load_of(domain) != "shear" and domain.fixed.get("lug_end") != "square"
    is_one_sided = domain.shape == "shoulder" and domain.fixed.get("sides") == 1
    is_shown = keys_of(domain) <= shown | _UNSEEN and is_usual and not is_one_sided
    return name if domain.built_in and is_shown else None
