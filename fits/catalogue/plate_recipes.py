"""The shipped fits for strips with a hole, paired notches or cracks, and for test specimens."""

from geofactor.fits.formulas.domain import Domain
from geofactor.fits.formulas.forms import Form, make_form
from geofactor.fits.formulas.polynomial import Polynomial

from .design_families import paired_notches
from .design_recipes import LINE_ERROR, TABLE_ERROR, neuber_notch
from .families import cracked_holed_strip, cracked_strip, notched_strip
from .recipe import EDGE, QUARTIC, TABLE, Recipe


def _between(quantity: str, shallow: str, deep: str, divisor: str = "") -> Form:
    """Exact at both ends, x = 0 and x = 1."""
    line = f"{shallow}*(1 - x) + {deep}*x + x*(1 - x)*({QUARTIC.format('x')} + c6*x^5)"
    line = f"({line})/{divisor}" if divisor else line
    return make_form(f"{quantity} = {line}", start=[0] * 6)


# z is 1 at the hole's edge, and 0 where the crack dwarfs the hole.
_HOLED_STRIP = Polynomial(
    ("x", "y", "z"),
    make_form("z = x/(x + y*(1 - x))").steps,
    base="(1 + 2*z^2)/sqrt((1 - x^2)*(1 - y^2))",
)
_PAIRED = {
    "tension": neuber_notch("0.22/k", "1.2*r", 0.4),
    "bending": neuber_notch("0.22/k", "3*r", 0.25),
}
_LINES = {
    "strip-hole-one-crack": (cracked_holed_strip(1), _HOLED_STRIP),
    "strip-hole-two-cracks": (cracked_holed_strip(2), _HOLED_STRIP),
    **{f"two-notches-{load}": (paired_notches(load), form) for load, form in _PAIRED.items()},
}
# With one variable, a line is as good as a table.
_CURVES: dict[str, tuple[Domain, Form | Polynomial]] = {
    "hole-kt": (notched_strip("hole"), _between("Kt_net", "3", "2")),
    "two-semicircles-kt": (
        notched_strip("semi-ellipse", sides=2),
        _between("Kt_net", "3.0653", "1"),
    ),
    "two-edge-cracks": (
        cracked_strip("edge-crack", 0.99, cracks=2, sides=2),
        _between("Y", EDGE, "2/pi", "sqrt(1 - x)"),
    ),
    "centre-crack": (
        cracked_strip("centre-crack", 0.99, cracks=2),
        _between("Y", "1", "2/sqrt(pi^2 - 4)", "sqrt(1 - x)"),
    ),
    "compact-tension": (
        cracked_strip("compact-tension", 0.95, low=0.2),
        Polynomial(("x",), base="(2 + x)/(sqrt(pi*x)*(1 - x)^1.5)"),
    ),
    "single-edge-bend": (
        cracked_strip("single-edge-bend", 0.95, low=0.01),
        Polynomial(("x",), base="1/((1 + 2*x)*(1 - x)^1.5)"),
    ),
}
PLATE_RECIPES = {
    **{f"{name}-refit": Recipe(*curve, TABLE_ERROR) for name, curve in _CURVES.items()},
    **{
        f"{name}-{kind}": Recipe(domain, model, claim)
        for name, (domain, form) in _LINES.items()
        for kind, model, claim in (("refit", form, LINE_ERROR), ("table", TABLE, TABLE_ERROR))
    },
}
