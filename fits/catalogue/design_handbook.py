"""Published fits for shafts and lugs, as the secondary sources that are named print them.

No source states a range of x for the cubics, or any range for the lugs: those are ours.
"""

from dataclasses import replace

from geofactor.fits.formulas.domain import Axis, Domain
from geofactor.fits.formulas.formula import Formula, written_formula

from .design_families import (
    CONCENTRIC_LUG_KT,
    cracked_lug,
    cracked_shaft,
    part_of,
    shaft_groove,
    shaft_shoulder,
)
from .shaft_cubics import PILKEY, ROARK, Cubic

_DOMAINS = {"groove": shaft_groove, "shoulder": shaft_shoulder}
_CUBIC_X = (0.02, 0.7)
_PILKEY_SOURCE = "Pilkey, as quoted by amesweb.info and in public code"
_ROARK_SOURCE = "Roark, Table 17.1, as quoted by eng-calculations.com"
_TIPTON_SOURCE = "Tipton, Sorem and Rolovic (1996), as quoted in"


def _cubic(shape: str, load: str, author: str, source: str, pieces: Cubic) -> Formula:
    spans = list(pieces)
    domain = part_of(_DOMAINS[shape](load), x=_CUBIC_X, k=(spans[0][0], spans[-1][1]))
    domain = replace(domain, breaks=tuple(("k", low) for low, _ in spans[1:]))
    lines = ["s = sqrt(k)"]
    for i, terms in enumerate(zip(*pieces.values(), strict=True), 1):
        texts = [f"{a} + {b}*s + {c}*k" for a, b, c in terms]
        lines.append(f"C{i} = " + f" if k < {spans[0][1]} else ".join(texts))
    lines.append("Kt_net = C1 + C2*x + C3*x^2 + C4*x^3")
    return written_formula(f"shaft-{shape}-{load}-{author}", domain, source, None, *lines)


def _din(shape: str, load: str, a: float, b: float, step_term: str = "") -> Formula:
    """Its range is r/t from 0.03, d/D up to 0.98 and Kt up to 6."""
    fillet = "radius/(diameter - 2*depth)"
    root = f"{a}*radius/depth + 2*{b}*{fillet}*(1 + 2*{fillet})^2"
    root += f" + {step_term}*(1 - 2*depth/diameter)" if step_term else ""
    domain = part_of(_DOMAINS[shape](load), x=(0.02, 0.85), k=(0.1, 33.3))
    return written_formula(
        f"shaft-{shape}-{load}-din",
        replace(domain, limits=(Axis("alpha", 1, 6, f"1 + 1/sqrt({root})"),)),
        "DIN 743-2, as quoted in hanslhansl/din743 and other public code",
        None,
        "Kt_net = alpha",
    )


def _tipton(name: str, source: str, *lines: str) -> Formula:
    """Its range is D/d from 1.01 to 6 and r/d from 0.002 to 0.3; that was found for tension."""
    whole = shaft_shoulder(name.partition("-")[0])
    domain: Domain = replace(
        part_of(whole, x=(0.0099, 0.8334), k=(0.0166, 1250)),
        limits=(Axis("r", 0.002, 0.3, "radius/(diameter - 2*depth)"),),
    )
    return written_formula(f"shaft-shoulder-{name}", domain, source, None, "q = 1/(1 - x)", *lines)


def _tipton_tension(sign: str) -> str:
    root = f"(3.43 - 3.41*q^2 {sign} 0.0232*q^4)/(1 - 8.85*q^2 - 0.078*q^4)"
    return f"Kt_net = 0.493 + 0.48*q^-2.43 + r^-0.48*sqrt({root})"


DESIGN_FORMULAS = (
    *(_cubic(*case, "pilkey", _PILKEY_SOURCE, pieces) for case, pieces in PILKEY.items()),
    *(_cubic(*case, "roark", _ROARK_SOURCE, pieces) for case, pieces in ROARK.items()),
    _din("groove", "tension", 0.22, 1.37),
    _din("groove", "bending", 0.2, 2.75),
    _din("groove", "torsion", 0.7, 10.3),
    _din("shoulder", "tension", 0.62, 3.5),
    _din("shoulder", "bending", 0.62, 5.8, "0.2*(radius/depth)^3"),
    _din("shoulder", "torsion", 3.4, 19, "(radius/depth)^2"),
    _tipton("tension-tipton", f"{_TIPTON_SOURCE} a teaching program", _tipton_tension("-")),
    _tipton(
        "tension-tipton-plus",
        f"{_TIPTON_SOURCE} public code that cites Peterson, with the other sign on 0.0232",
        _tipton_tension("+"),
    ),
    _tipton(
        "bending-tipton",
        f"{_TIPTON_SOURCE} J. A. Mayugo's teaching programs",
        "root = (-0.14 - 0.363*q^2 + 0.503*q^4)/(1 - 2.39*q^2 + 3.368*q^4)",
        "Kt_net = 0.632 + 0.377*q^-4.4 + r^-0.5*sqrt(root)",
    ),
    _tipton(
        "torsion-mayugo",
        "J. A. Mayugo's teaching programs, in Tipton's form but with no citation",
        "root = (0.002 - 0.125*q^2 + 0.123*q^4)/(1 - 2.75*q^2 + 2.55*q^4)",
        "Kt_net = 0.78 + 0.2*q^-10 + r^-0.46*sqrt(root)",
    ),
    written_formula(
        "shaft-crack-tension-cubic",
        cracked_shaft("tension"),
        "public code, with no citation",
        None,
        "Y = (1.122 - 1.302*x + 0.988*x^2 - 0.308*x^3)/(1 - x)^1.5",
    ),
    written_formula(
        "lug-kt-cubic",
        CONCENTRIC_LUG_KT,
        "public code that credits Peterson, and Frocht and Hill",
        None,
        "Kt_net = 12.882 - 52.714*x + 89.762*x^2 - 51.667*x^3",
        note="its source states no end distance or pin fit, so it may be for a different lug",
    ),
    written_formula(
        "lug-one-crack-usaf",
        part_of(cracked_lug(1), x=(0.2, 0.7), y=(0, 0.7)),
        "USAF Damage Tolerant Design Handbook, Tables 11.3.10 to 11.3.12",
        None,
        "c = y*(1 - x)/2",
        "z = 1/(1 + 2*c/x)",
        "f0 = 0.7071 + 0.7548*z + 0.3415*z^2 + 0.642*z^3 + 0.9196*z^4",
        "f1 = 0.078*z + 0.7588*z^2 - 0.4293*z^3 + 0.0644*z^4 + 0.651*z^5",
        "G = (0.688 + 0.772*x + 0.613*x^2) + (4.948 - 17.318*x + 16.785*x^2)*y"
        " + (-14.297 + 62.994*x - 69.818*x^2)*y^2 + (12.35 - 58.664*x + 66.387*x^2)*y^3",
        "w = sqrt(sec(pi*x/2)*sec(pi*(x + c)/(2*(1 - c))))",
        # The handbook's factor is on the bearing stress, which is the gross stress over x.
        "Y = (x*f0/2 + f1)*G*w/x",
        note="its source states no end distance or pin fit, so it may be for a different lug",
    ),
)
