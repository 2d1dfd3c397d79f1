"""The forms of the shipped fits for shafts, shoulders and lugs."""

from geofactor.fits.formulas.forms import Form, make_form
from geofactor.fits.formulas.polynomial import Polynomial

from .design_families import (
    LOADS,
    LUG_KT,
    cracked_lug,
    cracked_shaft,
    flat_shoulder,
    shaft_groove,
    shaft_shoulder,
)
from .recipe import EDGE, QUARTIC, TABLE, Recipe

LINE_ERROR, TABLE_ERROR = 0.005, 0.001  # the errors that they promise


def neuber_notch(shallow: str, deep: str, blunt: float) -> Polynomial:
    """As in Neuber's rule, Kt - 1 follows the least of its laws for a shallow notch, a deep one
    and a blunt one. r is the radius over the smaller size, and w marks where the last takes over.
    """
    steps = make_form(
        "r = x/(2*k*(1 - x))",
        f"n = 1/sqrt({shallow} + {deep} + (r/{blunt})^2)",
        "v = log(k)/4",
        "w = 1/(1 + r/2)",
    ).steps
    return Polynomial(("x", "v", "w"), steps, base="(1 + n)", weight="(n/(1 + n))")


def _cracked_shaft(shallow: str, deep: str, power: float) -> Form:
    """Exact for a shallow crack, and for a ligament much thinner than the bar."""
    between = f"{QUARTIC.format('x')} + c6*x^5"
    line = f"({shallow}*(1 - x) + {deep}*x + x*(1 - x)*({between}))/(1 - x)^{power}"
    return make_form(f"{'Y_III' if shallow == '1' else 'Y'} = {line}", start=[0] * 6)


_GROOVES = {
    "tension": neuber_notch("0.22/k", "2.7*r", 0.27),
    "bending": neuber_notch("0.22/k", "5.5*r", 0.2),
    "torsion": neuber_notch("1/k", "20*r", 0.1),
}
_SHOULDERS = {
    "tension": neuber_notch("0.75/k", "4*r", 0.2),
    "bending": neuber_notch("0.75/k", "8*r", 0.15),
    "torsion": neuber_notch("3.4/k", "38*r", 0.07),
}
_FLATS = {
    "tension": neuber_notch("0.75/k", "2*r", 0.3),
    "bending": neuber_notch("0.75/k", "5*r", 0.18),
}
_CRACKS = {
    "tension": _cracked_shaft(EDGE, "0.5", 1.5),
    "bending": _cracked_shaft(EDGE, "0.375", 2.5),
    "torsion": _cracked_shaft("1", "0.375", 2.5),
}
# The bearing stress, 1/x of the gross, drives a small hole; z is 1 at its edge, and 0 far away.
_LUG_KT = Polynomial(("x", "u"), make_form("u = 0.5/e").steps, base="(1 + 0.7/x)")
_LUG_Y = Polynomial(
    ("x", "y", "z"),
    make_form("z = x/(x + y*(1 - x))").steps,
    base="(1 + 0.7*z^2/x)/((1 - x)*sqrt(1 - y))",
)

_LINES = {
    **{f"shaft-groove-{load}": (shaft_groove(load), _GROOVES[load]) for load in LOADS},
    **{f"flat-shoulder-{load}": (flat_shoulder(load), form) for load, form in _FLATS.items()},
    **{f"shaft-shoulder-{load}": (shaft_shoulder(load), _SHOULDERS[load]) for load in LOADS},
    "lug-kt": (LUG_KT, _LUG_KT),
    "lug-one-crack": (cracked_lug(1), _LUG_Y),
    "lug-two-cracks": (cracked_lug(2), _LUG_Y),
}
DESIGN_RECIPES = {
    **{
        f"{name}-{kind}": Recipe(domain, model, claim)
        for name, (domain, form) in _LINES.items()
        for kind, model, claim in (("refit", form, LINE_ERROR), ("table", TABLE, TABLE_ERROR))
    },
    # With one variable, a line is as good as a table.
    **{
        f"shaft-crack-{load}-refit": Recipe(cracked_shaft(load), _CRACKS[load], TABLE_ERROR)
        for load in LOADS
    },
}
