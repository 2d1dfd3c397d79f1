"""The index: a title, starting values and a remark for each configuration.

The catalogue decides what is on the page. A fit without a topic here gets a plain one.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from geofactor.fits.formulas.domain import Domain
from geofactor.quantities import unit_of

from .layouts import drawing_of, keys_of, load_of

HOLES, NOTCHES, SHAFTS = "Holes and lugs", "Notches and shoulders in plates", "Shafts"
CRACKS, FRONTS = "Through cracks and test specimens", "Surface and corner cracks"
OTHERS, ADDED = "More configurations", "Your own fits"
GROUPS = (ADDED, HOLES, NOTCHES, SHAFTS, CRACKS, FRONTS, OTHERS)


@dataclass(frozen=True)
class Topic:
    group: str
    title: str
    start: Mapping[str, float] = field(default_factory=dict)  # in mm and degrees
    remark: str = ""  # with symbols between dollar signs
    curves: tuple[float, ...] = ()  # of the chart, where even steps would crowd
    log_from: float = 0  # the start of a logarithmic axis, where short cracks matter most


_PIN = (
    "The pin bears on half the hole, with a cosine pressure and no friction. "
    "A loose pin gives higher values: Kt rises by a third at a hole of half the width."
)
_CRACKED_LUG = f"The round end is concentric with the hole. {_PIN}"
_WIDE = "The plate is so wide that its edges do not matter."
_ARC = "Where the radius exceeds the depth, the notch is one arc."
_FILLET = "A fillet whose radius exceeds the step meets the larger size at a corner."
_ELLIPSE = f"The root radius is $c^{{2}}/t$. {_WIDE}"
_FRONT = (
    "The place on the front is the ellipse's parametric angle: 0 on the surface, 90 degrees at "
    "the end of $a$. The last 5 degrees before a free surface are left out, as K falls to 0 there."
)
_HOLED = {"width": 60, "radius": 10}
_LUG = {"width": 40, "radius": 8}
_PLATE = {"width": 100, "thickness": 10, "crack": 3, "half_length": 6}

#: By a fit's name, less its load and its ending.
TOPICS = {
    "hole-kt": Topic(HOLES, "Hole in a strip", _HOLED),
    "strip-hole-one-crack": Topic(HOLES, "Hole in a strip, one crack", _HOLED | {"crack": 4}),
    "strip-hole-two-cracks": Topic(HOLES, "Hole in a strip, two cracks", _HOLED | {"crack": 4}),
    "hole-kt-inglis": Topic(
        HOLES, "Elliptical hole in a wide plate", {"depth": 10, "half_width": 5}, _WIDE
    ),
    "hole-one-crack": Topic(
        HOLES, "Hole in a wide plate, one crack", {"radius": 5, "crack": 4}, _WIDE
    ),
    "hole-two-cracks": Topic(
        HOLES, "Hole in a wide plate, two cracks", {"radius": 5, "crack": 4}, _WIDE
    ),
    "lug-kt": Topic(
        HOLES, "Pin-loaded lug", _LUG | {"end_distance": 20}, _PIN, (0.5, 0.55, 0.6, 0.75, 2)
    ),
    "lug-one-crack": Topic(HOLES, "Lug with one crack", _LUG | {"crack": 5}, _CRACKED_LUG),
    "lug-two-cracks": Topic(HOLES, "Lug with two cracks", _LUG | {"crack": 5}, _CRACKED_LUG),
    "two-notches": Topic(
        NOTCHES, "U-notch in each edge", {"width": 60, "neck": 38, "radius": 4}, _ARC
    ),
    "two-semicircles-kt": Topic(
        NOTCHES, "Semicircular notch in each edge", {"width": 60, "depth": 10}
    ),
    "flat-shoulder": Topic(
        NOTCHES, "Flat bar with shoulder fillets", {"width": 60, "neck": 38, "radius": 4}, _FILLET
    ),
    "u-notch": Topic(
        NOTCHES,
        "U-notch in one edge, with or without a crack",
        {"width": 60, "depth": 16, "radius": 5, "crack": 3},
        log_from=1e-4,
    ),
    "semi-ellipse-kt": Topic(
        NOTCHES, "Semi-elliptical notch in a wide plate", {"depth": 10, "half_width": 5}, _ELLIPSE
    ),
    "semi-ellipse": Topic(
        NOTCHES,
        "Crack at a semi-elliptical notch",
        {"depth": 10, "half_width": 6, "crack": 3},
        _ELLIPSE,
        log_from=1e-4,
    ),
    "v-notch": Topic(
        NOTCHES,
        "Sharp V-notch",
        {"width": 60, "depth": 18, "angle": 90},
        "The stress at a sharp root is infinite, so there is no Kt.",
    ),
    "shaft-shoulder": Topic(
        SHAFTS, "Shaft with a shoulder fillet", {"diameter": 50, "neck": 36, "radius": 3}, _FILLET
    ),
    "shaft-groove": Topic(
        SHAFTS, "Shaft with a U-groove", {"diameter": 50, "neck": 36, "radius": 3}, _ARC
    ),
    "shaft-crack": Topic(SHAFTS, "Shaft with a crack all round", {"diameter": 50, "crack": 8}),
    "centre-crack": Topic(CRACKS, "Centre crack, M(T)", {"width": 100, "crack": 20}),
    "edge-crack": Topic(
        CRACKS,
        "Edge crack, SE(T)",
        {"width": 50, "crack": 15, "length": 200},
        curves=(3, 5, 7, 10, 20),
    ),
    "two-edge-cracks": Topic(CRACKS, "Crack in each edge, DE(T)", {"width": 50, "crack": 10}),
    "compact-tension": Topic(
        CRACKS,
        "Compact specimen, C(T)",
        {"width": 50, "crack": 25},
        "It has the standard proportions, and each pin bears evenly on 40 degrees of its hole. "
        "A tight pin raises $K$ by 4% at $a/W$ = 0.2. The standards' $f(a/W)$ is "
        "$Y \N{SQUARE ROOT}(\N{GREEK SMALL LETTER PI} a/W)$.",
    ),
    "single-edge-bend": Topic(
        CRACKS,
        "Three-point bend specimen, SE(B)",
        {"width": 40, "crack": 18},
        "The span is four widths. The standards' $f(a/W)$ is "
        "$1.5 Y \N{SQUARE ROOT}(\N{GREEK SMALL LETTER PI} a/W)$.",
    ),
    "surface-crack": Topic(FRONTS, "Semi-elliptical surface crack", _PLATE, _FRONT),
    "corner-crack": Topic(
        FRONTS, "Quarter-elliptical corner crack", _PLATE | {"width": 50}, _FRONT
    ),
}
#: Published formulas that are exact, or as good as a fit would be, and so lead an entry.
GOOD_AS_PUBLISHED = ("hole-kt-inglis", "semi-ellipse-kt")
#: Where the start of a formula's source would make a poor name for it.
FORMULA_TITLES = {
    "semi-ellipse-freed": "Meggiolaro's form, refitted",
    "hole-kt-inglis": "Inglis",
    "hole-one-crack-bowie": "Fit to Bowie",
    "hole-two-cracks-bowie": "Fit to Bowie",
    "edge-crack-bending-polynomial": "Handbook quartic",
    "two-edge-cracks-polynomial": "Handbook quartic",
    "centre-crack-secant": "Secant formula, corrected",
    "compact-tension-polynomial": "The usual polynomial",
    "shaft-crack-tension-cubic": "Cubic, with no citation",
    "shaft-shoulder-tension-tipton-plus": "Tipton, with one sign changed",
    "shaft-shoulder-torsion-mayugo": "Mayugo",
    "lug-kt-cubic": "Cubic credited to Peterson",
}

_LOAD_TITLES = {
    "tension": "Tension",
    "bending": "Bending",
    "torsion": "Torsion",
    "clamped": "Clamped ends",
    "shear": "Shear",
    "out-of-plane-bending": "Bending",
}
_OWN_LOADS = {"lug": "Pin load", "compact-tension": "Pin load", "single-edge-bend": "Bending"}


def load_title(shape: str, load: str) -> str:
    return _OWN_LOADS.get(shape) or _LOAD_TITLES.get(load, load)


def entry_name(fit_name: str) -> str:
    return re.sub("-(refit|table|freed)$", "", fit_name)


def topic_of(entry: str) -> Topic | None:
    return TOPICS.get(entry) or TOPICS.get(re.sub("-(tension|bending|torsion|clamped)$", "", entry))


def conditions_of(domain: Domain) -> list[str]:
    """What a shipped fit takes for granted, besides linear elasticity."""
    keys, load = keys_of(domain), load_of(domain)
    is_strip = "width" in keys and drawing_of(domain) in ("notched", "holed", "shoulder")
    is_lopsided = is_strip and drawing_of(domain) == "notched" and "sides" not in keys
    conditions = {
        "The shaft is solid and long, and Poisson's ratio is 0.3.": "diameter" in keys,
        "$K$ is that of the side in tension. The crack's closing on the other side is ignored.": (
            {"diameter", "crack"} <= keys and load == "bending"
        ),
        "The plate is long, and Poisson's ratio is 0.3.": "half_length" in keys,
        "The ends move apart without rotating. Plane strain, with a Poisson's ratio of 0.3.": (
            load == "clamped"
        ),
        "The ends carry a uniform stress, and are free to rotate.": (
            is_lopsided and load == "tension"
        ),
        "The strip is long: each end is at least 1.25 widths away.": (
            is_strip and load != "clamped"
        ),
    }
    return [words for words, holds in conditions.items() if holds]


def cautions_of(domain: Domain) -> list[str]:
    """For an added fit, whose own description says the rest."""
    cautions = {
        "A slanted crack is in mixed mode, and this fit gives only one of its two K.": (
            "slant" in keys_of(domain) and domain.quantity.startswith("Y")
        ),
        "A field without a unit is a parameter of your shape, and is never converted.": (
            not domain.built_in and not all(map(unit_of, domain.names))
        ),
    }
    return [words for words, holds in cautions.items() if holds]
