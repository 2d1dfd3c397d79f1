"""The domains of part-through cracks. `phi` comes last, and w = 0 is a very wide plate."""

from dataclasses import replace

from geofactor.fits.formulas.domain import Axis, Domain
from geofactor.fits.formulas.formula import Formula
from geofactor.meshes.solids.front import SURFACE_MARGIN

BENDING = "out-of-plane-bending"
#: Each load, under the word that stands for it in a formula's name.
FRONT_LOADS = {"tension": "tension", "bending": BENDING}


# The edges' effect goes as w^2, so below this it is slight, while the solves grow dear.
_WIDE = (0.03, 0.5)


def angle_axis(kind: str) -> Axis:
    """Points crowd towards a free surface, where K starts its fall to 0."""
    if kind == "corner":
        return Axis("phi", SURFACE_MARGIN, 90 - SURFACE_MARGIN, below=-10, above=100)
    return Axis("phi", SURFACE_MARGIN if kind == "surface" else 0, 90, below=-10)


def missed_angles(formula: Formula) -> str:
    """A sentence, if `phi` is a variable that spans only a part of the front."""
    domain = formula.domain
    whole = angle_axis(domain.fixed.get("front") or domain.shape.removesuffix("-crack"))
    angles = domain.axes[-1]
    if "phi" in domain.fixed or (angles.low <= whole.low and angles.high >= whole.high):
        return ""
    return (
        f"{formula.name} covers only phi from {angles.low:g} to {angles.high:g}, and K may be "
        f"greater elsewhere from {whole.low:g} to {whole.high:g}"
    )


def cracked_plate(kind: str, load: str) -> Domain:
    """v and w are the shares of their room that `crack` and `half_length` take."""
    through = "2*" if kind == "embedded" else ""
    across = "" if kind == "corner" else "2*"
    axes = (
        Axis("ratio", 0.1, 4, "crack/half_length", below=0),
        Axis("v", 0, 0.9, f"{through}crack/thickness", (0.01, 0.9), -0.3, 1.15),
        Axis("w", 0, 0.5, f"{across}half_length/width", _WIDE),
        angle_axis(kind),
    )
    crack = "v/2" if through else "v"
    varied = {
        "crack": crack,
        "half_length": f"{crack}/ratio",
        "width": f"{across}{crack}/(ratio*w)",
        "phi": "phi",
    }
    return Domain(f"{kind}-crack", "Y", axes, {"thickness": 1.0, "load": load}, varied, "thickness")


def newman_raju_plate(kind: str, load: str, least_ratio: float) -> Domain:
    """The equations run to v = 1, but their accuracy is claimed only to 0.8."""
    whole = cracked_plate(kind, load)
    ratio, v, *others = whole.axes
    ratio = replace(ratio, low=least_ratio, high=2)
    return replace(whole, axes=(ratio, replace(v, high=0.8, solved=(v.ends[0], 0.8)), *others))


def hole_with_fronts(kind: str, sides: int, load: str) -> Domain:
    """v and rho are on the thickness for a corner crack, and on half of it for one in the bore."""
    twice, half = ("2*", "/2") if kind == "surface" else ("", "")
    axes = (
        Axis("ratio", 0.5, 4, "crack/half_length", below=0),
        Axis("v", 0.02, 0.8, f"{twice}half_length/thickness"),
        Axis("rho", 0.5, 2, f"{twice}radius/thickness", below=0),
        Axis("w", 0, 0.5, "2*(radius + crack)/width", _WIDE),
        angle_axis(kind),
    )
    varied = {
        "radius": f"rho{half}",
        "crack": f"ratio*v{half}",
        "half_length": f"v{half}",
        "width": f"2*(rho + ratio*v){half}/w",
        "phi": "phi",
    }
    fixed = {"thickness": 1.0, "front": kind, "sides": sides, "load": load}
    return Domain("hole", "Y", axes, fixed, varied, "thickness")
