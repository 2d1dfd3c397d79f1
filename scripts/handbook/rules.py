"""What a part needs to exist, or to be solved at all. Where one fails, there is no `solve` line.

The browser tests hold these to `make_case`.
"""

from typing import Any

from geofactor.fits.formulas.domain import Domain
from geofactor.fits.formulas.forms import parsed
from geofactor.meshes.shapes.keys import KEYS
from geofactor.meshes.shapes.specimen import MAX_SLENDERNESS

from .layouts import asked_keys, keys_of, size_of
from .symbols import in_symbols, names_in
from .trees import tree

#: The smaller side, "<" or "<=", the larger side, and what is wrong otherwise.
Rule = tuple[str, str, str, str]
_PRINTED = {"<": "<", "<=": "\N{LESS-THAN OR EQUAL TO}"}
_BEYOND = "geofactor cannot solve this either"
_SOLVER: list[Rule] = [
    *((f"{KEYS[key].low}", "<=", key, _BEYOND) for key in ("slant", "poisson")),
    *((key, "<=", f"{KEYS[key].high}", _BEYOND) for key in ("angle", "slant", "poisson")),
    ("length", "<=", f"{MAX_SLENDERNESS}*width", _BEYOND),
    (f"width/{MAX_SLENDERNESS}", "<=", "length", _BEYOND),
    ("radius", "<", "end_distance", "The hole breaks through the end"),
    ("end_distance", "<=", "20*width", _BEYOND),
]


def rules_of(domain: Domain) -> list[dict[str, Any]]:
    if not domain.built_in:
        return []
    names, keys = names_in(domain), {*keys_of(domain), *asked_keys(domain)}
    rules = _front_rules(domain) if "half_length" in keys else _section_rules(domain, keys)
    return [
        {
            "less": tree(less),
            "more": tree(more),
            "mayEqual": sign == "<=",
            "needs": in_symbols(f"{less} {_PRINTED[sign]} {more}", names),
            "fault": fault,
        }
        for less, sign, more, fault in rules + _SOLVER
        if {*parsed(less).names, *parsed(more).names} <= keys
    ]


def _section_rules(domain: Domain, keys: set[str]) -> list[Rule]:
    size = size_of(domain)
    if not size:
        return []
    is_central = domain.shape in ("hole", "lug", "centre-crack")
    is_paired = domain.fixed.get("sides", 2 if domain.shape == "shoulder" else 1) == 2
    room = f"{size}/2" if is_central or is_paired or size == "diameter" else size
    notch = "radius" if is_central and "radius" in keys else "depth"
    rules = [
        ("neck", "<", size, "There is no notch or step"),
        (notch, "<", room, f"The {'hole' if is_central else 'notch'} does not fit"),
    ]
    if not ({"slant"} & keys or domain.shape == "shoulder"):  # Those cracks do not run straight.
        reach = f"{notch} + crack" if notch in keys else "crack"
        rules.append((reach, "<", room, "The crack cuts right through"))
    return rules


def _front_rules(domain: Domain) -> list[Rule]:
    if domain.shape not in ("surface-crack", "corner-crack"):
        return []
    is_corner = domain.shape == "corner-crack"
    room = "width" if is_corner else "width/2"
    return [
        ("crack", "<", "thickness", "The crack breaks through the plate"),
        ("half_length", "<", room, "The crack reaches the plate's edge"),
        ("crack/thickness", "<=", "0.9", _BEYOND),
        ("half_length", "<=", f"0.9*{room}", _BEYOND),
        ("0.1", "<=", "crack/half_length", _BEYOND),
        ("crack/half_length", "<=", "4", _BEYOND),
        ("phi", "<=", "90" if is_corner else "180", "This is off the front"),
    ]
