"""The forms of the shipped fits. Each has the exact limits of its domain built in."""

from dataclasses import replace

from geofactor.fits.formulas.forms import Form, make_form
from geofactor.fits.formulas.polynomial import Polynomial

from . import families
from .design_recipes import DESIGN_RECIPES
from .families import cracked_hole, cracked_strip
from .front_recipes import FRONT_RECIPES
from .plate_recipes import PLATE_RECIPES
from .recipe import EDGE, QUARTIC, TABLE, Recipe


def _ellipse(*lines: str, start: tuple[float, ...]) -> Form:
    form = make_form(*lines, f"Y = {EDGE}*f", start=start)
    return Form((*families.SEMI_ELLIPSE.helpers, *form.steps), form.coefficients)


# 1/f^2 passes from 1/Kt^2 to s, the value of a crack as deep as notch and crack together, as the
# tip leaves the notch's field. The bracket lets f overshoot on the way, as at slim notches.
_SEMI_ELLIPSE = _ellipse(
    "z = min(s/(1 - s)*(Kt - 1)*(c1 + c2*(Kt - 1)), 99)",
    "w = exp(-z)*(1 + (c3 + c4/Kt + c5/Kt^2)*z + (c6 + c7/Kt + c8/Kt^2)*z^2)",
    "f = 1/sqrt(s + (1 - s)*w/Kt^2)",
    start=(2, 0.2, 0, 0.5, -1, 0.3, -1.5, 1.5),
)
# Eqs. 21 and 22 with every constant set free, on each side of ratio = 1. The first guesses give
# Eq. 22, whose last factor restores the long-crack limit.
_FREED = _ellipse(
    "z = c1*Kt^c2 if ratio <= 1 else c5*Kt^c6",
    "m = c3 if ratio <= 1 else c7",
    "n = c4 if ratio <= 1 else c8",
    "g = (1 - exp(-z*s))/(z*s) if z*s > 1e-8 else 1",
    "f = Kt*g^m/(Kt*((1 - exp(-z))/z)^m)^(s^n)",
    start=(1, 2, 0.5, 1) * 2,
)


def _hole(long_limit: str) -> Form:
    line = f"Y = 3*{EDGE}*(1 - s) + {long_limit} + s*(1 - s)*({QUARTIC.format('s')})"
    return make_form(line, start=[0] * 5)


def _strip(deep_limit: str) -> Form:
    """A deep crack's ligament is in pure bending: Y (1 - x)^1.5 tends to 1.1215, or a third."""
    line = f"Y = ({deep_limit} + x*(1 - x)*({QUARTIC.format('x')}))/(1 - x)^1.5"
    return make_form(line, start=[0] * 5)


# An edge crack as deep as slot and crack together, lowered to Kt by the transition above.
_U_NOTCH = Polynomial(
    ("d", "r", "v"),
    make_form(
        "d = x + t*(1 - x)",
        "s = t*(1 - x)/d",
        "r = sqrt(ratio)",
        "z = s/((1 - s)*ratio)",
        "v = 1/(1 + 2*z)",
    ).steps,
    base=f"{EDGE}/((1 - d)^1.5*sqrt(s + (1 - s)*exp(-3*z)/(1 + 2/r)^2))",
)
_V_NOTCH = Polynomial(
    ("r", "u"),
    make_form("u = angle/180", "r = sqrt(x)").steps,
    base=f"{EDGE}*sqrt(pi)/(1 - x)^1.5",
)
_CLAMPED = Polynomial(
    ("x", "u"), make_form("u = log(ratio/6)").steps, base=f"{EDGE}/sqrt(1 - x)", weight="x"
)
_FINER_ELLIPSE = replace(
    families.SEMI_ELLIPSE,
    axes=(
        replace(families.SEMI_ELLIPSE.axes[0], points=19),
        replace(families.SEMI_ELLIPSE.axes[1], points=27),
    ),
)

#: The first recipe of a shape is the one that `regenerate SHAPE` uses.
RECIPES = {
    "semi-ellipse-refit": Recipe(families.SEMI_ELLIPSE, _SEMI_ELLIPSE, 0.0025),
    "semi-ellipse-freed": Recipe(families.SEMI_ELLIPSE, _FREED),
    "semi-ellipse-table": Recipe(_FINER_ELLIPSE, TABLE, 3e-4),
    "hole-one-crack-refit": Recipe(cracked_hole(1), _hole("s/sqrt(2)"), 0.0025),
    "hole-two-cracks-refit": Recipe(cracked_hole(2), _hole("s"), 0.0025),
    "edge-crack-refit": Recipe(cracked_strip("edge-crack", 0.99), _strip(EDGE), 0.0025),
    "edge-crack-bending-refit": Recipe(
        cracked_strip("edge-crack", 0.99, load="bending"), _strip(f"{EDGE}*(1 - 2*x/3)"), 0.0025
    ),
    "edge-crack-clamped-refit": Recipe(families.CLAMPED_EDGE_CRACK, _CLAMPED, 0.004),
    "u-notch-refit": Recipe(families.U_NOTCH, _U_NOTCH, 0.004),
    "v-notch-refit": Recipe(families.SHARP_V_NOTCH, _V_NOTCH, 0.004),
    **DESIGN_RECIPES,
    **PLATE_RECIPES,
    **FRONT_RECIPES,
}
