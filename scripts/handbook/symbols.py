"""What the page calls each key, and expressions in those symbols. _{} and ^{} mark scripts."""

import re

from geofactor.fits.formulas.domain import Domain

#: The smaller size of a stepped or notched bar. Drawings give it, and not the depth.
NECK = "neck"
SIGMA, TAU = "\N{GREEK SMALL LETTER SIGMA}", "\N{GREEK SMALL LETTER TAU}"

Names = dict[str, tuple[str, str]]

#: Each key's symbol and label, in the order of the form.
_USUAL: Names = {
    "diameter": ("D", "Diameter"),
    "width": ("W", "Width"),
    NECK: ("d", "Smaller size"),
    "length": ("L", "Length between the ends"),
    "span": ("S", "Span"),
    "end_distance": ("e", "Hole centre to end"),
    "depth": ("t", "Notch depth"),
    "half_width": ("c", "Half the notch's mouth"),
    "radius": ("r", "Root radius"),
    "angle": ("\N{GREEK SMALL LETTER ALPHA}", "Opening angle"),
    "thickness": ("B", "Thickness"),
    "crack": ("a", "Crack length"),
    "half_length": ("c", "Half the length on the surface"),
    "slant": ("\N{GREEK SMALL LETTER BETA}", "Slant of the crack"),
    "phi": ("\N{GREEK SMALL LETTER PHI}", "Place on the front"),
    "force": ("P", "Force"),
    "moment": ("M", "Bending moment"),
    "torque": ("T", "Torque"),
}
_FROM_ROOT: Names = {"crack": ("a", "Crack length from the root")}
_HOLED: Names = {"radius": ("r", "Hole radius"), "crack": ("a", "Crack length from the hole")}
_FRONT: Names = {"thickness": ("t", "Thickness"), "crack": ("a", "Crack depth")}
_BY_SHAPE: dict[str, Names] = {
    "hole": _HOLED
    | {"depth": ("b", "Semi-axis across the load"), "half_width": ("c", "Semi-axis along it")},
    "lug": _HOLED,
    "semi-ellipse": _FROM_ROOT,
    "u-notch": _FROM_ROOT,
    "shoulder": {"radius": ("r", "Fillet radius"), "depth": ("t", "Height of the step")},
    "centre-crack": {"crack": ("a", "Half the crack's length")},
    "compact-tension": {
        "width": ("W", "Width from the load line"),
        "crack": ("a", "Crack from the load line"),
    },
    "surface-crack": _FRONT,
    "corner-crack": _FRONT | {"half_length": ("c", "Length on the surface")},
}
QUANTITY_SYMBOLS = {
    "Kt": "K_{t,gross}",
    "Kt_net": "K_{t,net}",
    "Y": "Y",
    "Y_net": "Y_{net}",
    "Y_II": "Y_{II}",
    "Y_III": "Y_{III}",
    "F": "F",
}


def names_in(domain: Domain) -> Names:
    """A user's own shape keeps its own words."""
    if not domain.built_in:
        return {}
    size = "diameter" if "diameter" in domain.fixed else "width"
    names = _USUAL | {NECK: ("d", f"Smaller {size}")}
    if domain.shape != "shoulder":
        names[NECK] = ("d", "Diameter at the root" if size == "diameter" else "Width at the roots")
    return names | _BY_SHAPE.get(domain.shape, {})


def in_symbols(text: str, names: Names) -> str:
    """`2*crack/width` as `2a/W`."""

    def symbol(found: re.Match[str]) -> str:
        name = found[0]
        return "\N{GREEK SMALL LETTER PI}" if name == "pi" else names.get(name, (name,))[0]

    text = re.sub(r"[A-Za-z_]\w*", symbol, text)
    text = re.sub(r"\^([\d.]+)", r"^{\1}", text).replace(" - ", " \N{MINUS SIGN} ")
    return text.replace("*", "\N{THIN SPACE}")
