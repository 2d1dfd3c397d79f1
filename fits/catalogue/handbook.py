"""Published formulas, as printed. Handbook ones are from secondary sources, which are named."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf

from geofactor.analytic import published
from geofactor.analytic.arrays import Array, Values
from geofactor.analytic.fields.williams import FREE_SURFACE
from geofactor.fits.formulas.formula import Formula, written_formula

from . import families
from .design_handbook import DESIGN_FORMULAS
from .families import cracked_hole, cracked_holed_strip, cracked_strip, notched_strip
from .front_handbook import FRONT_FORMULAS

_PAPER = "Meggiolaro, Miranda and Castro (2007)"
_NOTES = "Wichita State AE 737 notes"
_PETERSON = "Peterson, as quoted in public code"
_KT = " = ".join(families.SEMI_ELLIPSE.helpers[0])
_ANY = 0.99  # for formulas said to hold at any crack length: this far they are checked
_TADA = "sqrt(2*tan(pi*x/2)/(pi*x))/cos(pi*x/2)"


def _semi_ellipse_kt(ratio: Array) -> Values:
    return published.semi_ellipse_kt(1, ratio)


def _semi_ellipse(ratio: Array, s: Array) -> Values:
    return FREE_SURFACE * published.semi_ellipse_f(_semi_ellipse_kt(ratio), s, ratio > 1)


def _hole(s: Array) -> Values:
    return FREE_SURFACE * published.hole_f(s / (1 - s))


FORMULAS = (
    Formula(
        "semi-ellipse-kt", families.SEMI_ELLIPSE_KT, _semi_ellipse_kt, f"{_PAPER}, Eq. 20", text=_KT
    ),
    Formula(
        "semi-ellipse-published",
        families.SEMI_ELLIPSE,
        _semi_ellipse,
        f"{_PAPER}, Eqs. 20 to 22",
        0.03,
        text=f"{_KT}\nY = 1.1215*sqrt((1 - exp(-Kt^2*s))/s)*"
        "(1 if ratio <= 1 else (1 - exp(-Kt^2))^(-s/2))",
    ),
    Formula(
        "hole-one-crack-published",
        cracked_hole(1),
        _hole,
        f"{_PAPER}, Eq. 11",
        0.01,
        text="Y = 1.1215*(1 + 0.2*(1 - s) + 0.3*(1 - s)^6)*(2 - 2.354*s + 1.2056*s^2 - 0.2211*s^3)",
    ),
    written_formula(
        "hole-one-crack-bowie",
        cracked_hole(1),
        "fit to Bowie, as quoted in easigrow",
        None,
        "Y = 0.6762 + 0.8734/(0.3246 + z)",
    ),
    written_formula(
        "hole-one-crack-nasgro",
        cracked_hole(1),
        "NASGRO, as quoted in public code",
        None,
        "Y = 3.3645 - 7.209304*s + 8.230965*s^2 - 3.500286*s^3 - 2.923363*s^4 + 4.306705*s^5"
        " - 1.562110*s^6",
    ),
    written_formula(
        "hole-two-cracks-bowie",
        cracked_hole(2),
        "fit to Bowie, as quoted in easigrow",
        None,
        "Y = 0.9439 + 0.6865/(0.2772 + z)",
    ),
    written_formula(
        "strip-hole-one-crack-wichita",
        cracked_holed_strip(1),
        _NOTES,
        None,
        "c = y*(1 - x)/2",
        "z = x/(x + 2*c)",
        "f = 0.7071 + 0.7548*z + 0.3415*z^2 + 0.6420*z^3 + 0.9196*z^4",
        "w = sqrt(sec(pi*x/2)*sec(pi*(x + c)/(2*(1 - c))))",
        "N = max(2.65 - 0.24*(2.75 - 1/x)^2, 2.275)",
        "Y = f*w*(1 - N^(-1/x)*y^(1/x + 0.5))",
    ),
    written_formula(
        "strip-hole-two-cracks-wichita",
        cracked_holed_strip(2),
        _NOTES,
        None,
        "z = y*(1 - x)/x",
        "f = (3.404 + 3.8172*z)/(1 + 3.9273*z - 0.00695*z^2)",
        "w = sqrt(sec(pi*x/2)*sec(pi*x*(1 + z)/2))",
        "N = 1/x + 2.5 if 1/x < 2 else 4.5",
        "Y = f*w*(1 - ((1.32/x - 0.14)^(-0.98 - (0.1/x)^0.1) - 0.02)*y^N)",
    ),
    written_formula(
        "hole-kt-inglis", families.ELLIPTICAL_HOLE_KT, "Inglis; exact", 0, "Kt = 1 + 2/ratio"
    ),
    written_formula(
        "hole-kt-peterson",
        notched_strip("hole"),
        _PETERSON,
        None,
        "u = 1 - x",
        "Kt_net = 2 + 0.284*u - 0.600*u^2 + 1.32*u^3",
    ),
    written_formula(
        "semicircle-kt-peterson",
        # A force x/2 off the strip's centre line adds a bending stress of 6 (x/2).
        replace(notched_strip("semi-ellipse"), bending="-3*x"),
        _PETERSON,
        None,
        "Kt_net = 3.065 - 8.871*x + 14.036*x^2 - 7.219*x^3",
        note="it is audited for a force through the middle of the ligament; uniform tension on the "
        "ends, which `solve` applies, also bends the ligament and gives a higher Kt",
    ),
    written_formula(
        "two-semicircles-kt-peterson",
        notched_strip("semi-ellipse", sides=2),
        _PETERSON,
        None,
        "Kt_net = 3.065 - 3.472*x + 1.009*x^2 + 0.405*x^3",
    ),
    written_formula(
        "edge-crack-tada",
        cracked_strip("edge-crack", _ANY),
        "Tada, as quoted in easigrow",
        0.005,
        f"g = {_TADA} if x > 0 else 1",
        "Y = g*(0.752 + 2.02*x + 0.37*(1 - sin(pi*x/2))^3)",
    ),
    written_formula(
        "edge-crack-gross-brown",
        cracked_strip("edge-crack", 0.6),
        "Gross and Brown, as quoted in Code_Aster V3.02.111",
        0.005,
        "Y = 1.122 - 0.231*x + 10.550*x^2 - 21.710*x^3 + 30.382*x^4",
    ),
    written_formula(
        "edge-crack-bending-polynomial",
        cracked_strip("edge-crack", 0.6, load="bending"),
        _NOTES,
        0.002,
        "Y = 1.122 - 1.40*x + 7.33*x^2 - 13.08*x^3 + 14.0*x^4",
    ),
    written_formula(
        "edge-crack-bending-tada",
        cracked_strip("edge-crack", _ANY, load="bending"),
        f"Tada, as quoted in {_NOTES}",
        0.005,
        f"g = {_TADA} if x > 0 else 1",
        "Y = g*(0.923 + 0.199*(1 - sin(pi*x/2))^4)",
    ),
    written_formula(
        "two-edge-cracks-polynomial",
        cracked_strip("edge-crack", 0.95, cracks=2, sides=2),
        "easigrow",
        None,
        "Y = (1.122 - 0.561*x - 0.205*x^2 + 0.471*x^3 - 0.190*x^4)/sqrt(1 - x)",
    ),
    written_formula(
        "centre-crack-secant",
        cracked_strip("centre-crack", _ANY, cracks=2),
        _NOTES,
        0.001,
        "Y = (1 - 0.025*x^2 + 0.06*x^4)*sqrt(sec(pi*x/2))",
    ),
    written_formula(
        "centre-crack-inclined", families.INCLINED_CRACK, "exact", 0, "Y = cos(radians(slant))^2"
    ),
    written_formula(
        "compact-tension-polynomial",
        cracked_strip("compact-tension", 0.95, low=0.2),
        "easigrow",
        None,
        "f = (2 + x)*(0.886 + 4.64*x - 13.32*x^2 + 14.72*x^3 - 5.60*x^4)/(1 - x)^1.5",
        "Y = f/sqrt(pi*x)",
    ),
    written_formula(
        "single-edge-bend-e399",
        cracked_strip("single-edge-bend", 0.95, low=0.01),
        "ASTM E399, as quoted in public code",
        None,
        "f = 3*sqrt(x)*(1.99 - x*(1 - x)*(2.15 - 3.93*x + 2.7*x^2))/(2*(1 + 2*x)*(1 - x)^1.5)",
        "Y = 2*f/(3*sqrt(pi*x))",
    ),
    *DESIGN_FORMULAS,
    *FRONT_FORMULAS,
)


@dataclass(frozen=True)
class Sensitivity:
    """An empirical rule for q. It describes a material, so finite elements cannot check it."""

    name: str
    source: str
    text: str
    q: Callable[[float, float], Values]  # of the root radius and the ultimate strength
    strengths: tuple[float, float] | None  # the range in MPa; None if the strength is not used


SENSITIVITIES = (
    Sensitivity(
        "peterson-q-steel",
        f"Peterson, as quoted in {_NOTES}",
        "q = 1/(1 + 0.025*(2070/ultimate_strength)^1.8/radius)",
        lambda radius, su: published.peterson_q(radius, published.peterson_steel_length(su)),
        (550, inf),
    ),
    Sensitivity(
        "peterson-q-aluminium",
        f"Peterson, as quoted in {_NOTES}",
        "q = 1/(1 + 0.51/radius)",
        lambda radius, _: published.peterson_q(radius, 0.51),
        None,
    ),
    Sensitivity(
        "neuber-q-steel",
        f"Neuber, as quoted in {_NOTES}",
        "q = 1/(1 + sqrt(10^((134 - ultimate_strength)/586)/radius))",
        lambda radius, su: published.neuber_q(radius, published.neuber_steel_length(su)),
        (0, 1520),
    ),
)
