"""The ways to give an entry's load, with its gross and net nominal stress as formulas.

Each formula is offered only if the solver's own case agrees with it.
"""

import math
from typing import Any

from geofactor.errors import InputError
from geofactor.fits.formulas.domain import Domain
from geofactor.fits.formulas.forms import parsed
from geofactor.meshes import Case

from .layouts import has_neck, keys_of, load_of, size_of
from .symbols import NECK, SIGMA, TAU, in_symbols, names_in
from .trees import tree

#: For each section and load: the resultant's key, and the nominal stress on a section of size {}.
_NOMINAL = {
    ("diameter", "tension"): ("force", "4*force/(pi*{}^2)"),
    ("diameter", "bending"): ("moment", "32*moment/(pi*{}^3)"),
    ("diameter", "torsion"): ("torque", "16*torque/(pi*{}^3)"),
    ("width", "tension"): ("force", "force/(thickness*{})"),
    ("width", "clamped"): ("force", "force/(thickness*{})"),
    ("width", "bending"): ("moment", "6*moment/(thickness*{}^2)"),
    ("width", "out-of-plane-bending"): ("moment", "6*moment/({}*thickness^2)"),
}
_THREE_POINT = ("force", "3*force*span/(2*thickness*{}^2)")
_FOUR_WIDTHS = ("force", "6*force/(thickness*{})")  # the same, at the usual span


def stress_symbol(domain: Domain) -> str:
    return TAU if load_of(domain) == "torsion" else SIGMA


def resultant_of(domain: Domain, case: Case | None) -> dict[str, Any] | None:
    """The force, moment or torque that may stand for the gross stress. `case` is any of its own."""
    size = size_of(domain)
    found = _nominal(domain)
    if case is None or found is None:
        return None
    key, gross = found[0], found[1].format(size)
    adds_thickness = size == "width" and "thickness" not in keys_of(domain)
    given = {key: 1.0} | ({"thickness": 3.0} if adds_thickness else {})
    per_unit = float(parsed(gross)(**{**case.keys, **given}))
    try:
        if not math.isclose(case.replace(stress=None, **given).problem.stress, per_unit):
            return None
    except InputError:
        return None
    return {
        "key": key,
        "addsThickness": adds_thickness,
        "gross": tree(gross),
        "text": in_symbols(gross, names_in(domain)),
    }


def net_section_of(domain: Domain, case: Case | None) -> dict[str, Any] | None:
    """For a notch's Kt: the gross stress over the net one, and the net stress in symbols."""
    size, found = size_of(domain), _nominal(domain)
    if case is None or found is None or not domain.quantity.startswith("Kt"):
        return None
    cut = "radius" if domain.shape in ("hole", "lug") and "radius" in case.keys else "depth"
    if cut not in case.keys:
        return None
    for kept in (f"({size} - 2*{cut})", f"({size} - {cut})"):
        ratio = f"({found[1].format(size)})/({found[1].format(kept)})"
        ones = {found[0]: 1.0, "thickness": 1.0}
        if math.isclose(parsed(ratio)(**{**case.keys, **ones}), case.net_ratio):
            net = found[1].format(NECK if has_neck(domain) else kept)
            return {"ratio": tree(ratio, ones), "text": in_symbols(net, names_in(domain))}
    return None


def _nominal(domain: Domain) -> tuple[str, str] | None:
    if domain.shape == "single-edge-bend":
        return _THREE_POINT if "span" in keys_of(domain) else _FOUR_WIDTHS
    return _NOMINAL.get((size_of(domain), load_of(domain)))
