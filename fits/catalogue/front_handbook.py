"""Newman and Raju's equations for part-through cracks, in our keys and for our Y.

Their a is the semi-axis through the thickness, and c the other. In a plate that is `crack` and
`half_length`. At a hole it is the reverse, so their a/c is 1/ratio and their angle 90 - phi.
Their K is stress sqrt(pi a/Q) F, times H in bending. Below, r is their a/c.
"""

from dataclasses import replace

from geofactor.fits.formulas.domain import Domain
from geofactor.fits.formulas.formula import Formula, written_formula

from .front_families import BENDING, FRONT_LOADS, hole_with_fronts, newman_raju_plate

Lines = tuple[str, ...]

_PAPER = "Newman and Raju (1984), as quoted in"
_HANDBOOK = "the USAF Damage Tolerant Design Handbook"
_CLAIM = 0.05
_SAMPLED = "its error was measured on a sample of fronts, and may be greater between them"


def _either(name: str, long: str, deep: str) -> str:
    """Most terms have one branch for a <= c, and another for a > c."""
    return f"{name} = {long} if r <= 1 else {deep}"


def _ellipse(ratio: str, angle: str) -> Lines:
    return (
        f"r = {ratio}",
        "k = min(r, 1/r)",
        f"t = radians({angle})",
        "s = sin(t)",
        "o = cos(t)",
        "Q = 1 + 1.464*k^1.65",
        _either("f", "(k^2*o^2 + s^2)^0.25", "(k^2*s^2 + o^2)^0.25"),
    )


_IN_PLATE, _AT_HOLE = _ellipse("ratio", "phi"), _ellipse("1/ratio", "90 - phi")
_M = "M = M1 + M2*v^2 + M3*v^4"
_H = "H = H1 + (H2 - H1)*s^p"
_SECANT = "fw = sqrt(sec(pi*w*sqrt(v)/2))"

_SURFACE = (
    _either("M1", "1.13 - 0.09*k", "sqrt(k)*(1 + 0.04*k)"),
    _either("M2", "-0.54 + 0.89/(0.2 + k)", "0.2*k^4"),
    _either("M3", "0.5 - 1/(0.65 + k) + 14*(1 - k)^24", "-0.11*k^4"),
    _M,
    _either("g", "1 + (0.1 + 0.35*v^2)*(1 - s)^2", "1 + (0.1 + 0.35*k*v^2)*(1 - s)^2"),
)
_CORNER = (
    _either("M1", "1.08 - 0.03*k", "sqrt(k)*(1.08 - 0.03*k)"),
    _either("M2", "-0.44 + 1.06/(0.3 + k)", "0.375*k^2"),
    _either("M3", "-0.5 + 0.25*k + 14.8*(1 - k)^15", "-0.25*k^2"),
    _M,
    _either("u", "v", "k*v"),
    "g = (1 + (0.08 + 0.4*u^2)*(1 - s)^3)*(1 + (0.08 + 0.15*u^2)*(1 - o)^3)",
    "L = w*sqrt(v)",
    "fw = 1 - 0.2*L + 9.4*L^2 - 19.4*L^3 + 27.1*L^4",
)
_EMBEDDED = (
    _either("M1", "1", "sqrt(k)"),
    "M2 = 0.05/(0.11 + r^1.5)",
    "M3 = 0.29/(0.23 + r^1.5)",
    _M,
    "g = 1 - v^4*sqrt(2.6 - 2*v)*o/(1 + 4*r)",
)


def _bent_plate(first_term: float) -> Lines:
    return (
        "p = 0.2 + k + 0.6*v",
        _either(
            "H1",
            "1 - (0.34 + 0.11*k)*v",
            "1 - (0.04 + 0.41*k)*v + (0.55 - 1.93*k^0.75 + 1.38*k^1.5)*v^2",
        ),
        _either(
            "H2",
            f"1 - (1.22 + 0.12*k)*v + ({first_term} - 1.05*k^0.75 + 0.47*k^1.5)*v^2",
            f"1 + (0.77*k - 2.11)*v + ({first_term} - 0.72*k^0.75 + 0.14*k^1.5)*v^2",
        ),
        _H,
    )


_BENT_HOLE = (
    _either("p", "0.1 + 1.3*v + 1.1*k - 0.7*k*v", "0.2 + k + 0.6*v"),
    _either("A1", "-0.43 - 0.74*k - 0.84*k^2", "-2.07 + 0.06*k"),
    _either("A2", "1.25 - 1.19*k + 4.39*k^2", "4.35 + 0.16*k"),
    _either("A3", "-1.94 + 4.22*k - 5.51*k^2", "-2.93 - 0.3*k"),
    _either("B1", "-1.5 - 0.04*k - 1.73*k^2", "-3.64 + 0.37*k"),
    _either("B2", "1.71 - 3.17*k + 6.84*k^2", "5.87 - 0.49*k"),
    _either("B3", "-1.28 + 2.71*k - 5.22*k^2", "-4.32 + 0.53*k"),
    "H1 = 1 + A1*v + A2*v^2 + A3*v^3",
    "H2 = 1 + B1*v + B2*v^2 + B3*v^3",
    _H,
)


def _formula(name: str, domain: Domain, source: str, claim: float | None, *lines: str) -> Formula:
    note = "" if domain.shape in ("surface-crack", "corner-crack") else _SAMPLED
    formula = written_formula(f"{name}-newman-raju", domain, source, claim, *lines, note=note)
    return replace(formula, claim_of_greatest=True)


def _plate(kind: str, word: str) -> Formula:
    lines, least_ratio, first_term = {
        "surface": ((*_SURFACE, _SECANT), 0.1, 0.55),
        "corner": (_CORNER, 0.2, 0.64),
    }[kind]
    is_bent = FRONT_LOADS[word] == BENDING
    bending = "H*" if is_bent else ""
    return _formula(
        f"{kind}-crack-{word}",
        newman_raju_plate(kind, FRONT_LOADS[word], least_ratio),
        f"{_PAPER} bluemira and {'other public code' if is_bent else 'easigrow'}",
        _CLAIM,
        *_IN_PLATE,
        *lines,
        *_bent_plate(first_term),
        f"Y = {bending}M*g*f*fw/sqrt(Q)",
    )


def _hole(kind: str, sides: int, word: str) -> Formula:
    """x is their c/R, and y their R/b."""
    is_bent = FRONT_LOADS[word] == BENDING
    if kind == "surface":
        crack: Lines = (*_EMBEDDED, "G = 1 + 0.1*(1 - o)^2*(1 - v)^10")
        turn, damping = "0.9", 0.08
    else:
        crack = (
            *_SURFACE,
            _either("G3", "1 + 0.04*k", "1.13 - 0.09*k"),
            _either("G4", "1 - 0.7*(1 - v)*(k - 0.2)*(1 - k)", "1"),
            "G = G3*(1 + 0.1*(1 - o)^2)*(0.85 + 0.15*v^0.25)*G4",
        )
        turn, damping = "(0.85 - 0.25*v^0.25)" if is_bent else "0.85", 0.13
    bending = "H*" if is_bent else ""
    one_crack = "*sqrt((4/pi + v*x/2)/(4/pi + v*x))" if sides == 1 else ""
    cracks = f"one-{kind}-crack" if sides == 1 else f"two-{kind}-cracks"
    other = _HANDBOOK if kind == "corner" else "py_fatigue"
    return _formula(
        f"hole-{cracks}-{word}",
        hole_with_fronts(kind, sides, FRONT_LOADS[word]),
        f"{_PAPER} Wichita State AE 737 notes and {other}",
        None,
        *_AT_HOLE,
        *crack,
        *_BENT_HOLE,
        "x = ratio*v/rho",
        f"z = 1/(1 + x*cos({turn}*t))",
        f"G2 = (1 + 0.358*z + 1.425*z^2 - 1.578*z^3 + 2.156*z^4)/(1 + {damping}*z^2)",
        "y = w/(1 + x)",
        "fw = sqrt(sec(pi*y/2)*sec(pi*y*(2 + sides*x)*sqrt(v)/(4*(1 - x*y) + 2*sides*x*y)))",
        f"Y = {bending}M*g*G2*G*f*fw*sqrt(r/Q){one_crack}",
    )


FRONT_FORMULAS = (
    *(_plate(kind, word) for kind in ("surface", "corner") for word in FRONT_LOADS),
    _formula(
        "embedded-crack-tension",
        newman_raju_plate("embedded", "tension", 0.2),
        f"{_PAPER} bluemira and easigrow",
        None,
        *_IN_PLATE,
        *_EMBEDDED,
        _SECANT,
        "Y = M*g*f*fw/sqrt(Q)",
    ),
    *(_hole("surface", sides, "tension") for sides in (1, 2)),
    *(_hole("corner", sides, word) for sides in (1, 2) for word in FRONT_LOADS),
)
