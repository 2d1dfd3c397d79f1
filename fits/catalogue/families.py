"""The domains of the catalogue's formulas. Without `length`, a strip is long."""

from dataclasses import replace

from geofactor.fits.formulas.domain import Axis, Domain

# Eq. 20 of Meggiolaro et al. as text, so that an exported fit is complete.
_ELLIPSE_KT = ("Kt", "(1 + 2/ratio)*(1 + 0.1215/(1 + ratio)^2.5)")
_RATIO = Axis("ratio", 0.05, 10, "half_width/depth", below=0, points=15)

SEMI_ELLIPSE = Domain(
    "semi-ellipse",
    "Y",
    (_RATIO, Axis("s", 0, 1, "crack/(crack + depth)", (1e-5, 0.995), -1e-3, 1.1, points=21)),
    fixed={"depth": 1.0},
    varied={"half_width": "ratio", "crack": "s/(1 - s)"},
    unit="depth",
    helpers=(_ELLIPSE_KT,),
)
SEMI_ELLIPSE_KT = Domain(
    "semi-ellipse", "Kt", (_RATIO,), {"depth": 1.0}, {"half_width": "ratio"}, "depth"
)
ELLIPTICAL_HOLE_KT = replace(SEMI_ELLIPSE_KT, shape="hole")

U_NOTCH = Domain(
    "u-notch",
    "Y",
    (
        Axis("x", 0.1, 0.5, "depth/width", below=-0.1, above=1, points=7),
        Axis("ratio", 0.02, 0.5, "radius/depth", below=0, points=8),
        Axis("t", 0, 0.5, "crack/(width - depth)", (1e-5, 0.5), -1.2e-3, 1, points=15),
    ),
    fixed={"width": 1.0},
    varied={"depth": "x", "radius": "ratio*x", "crack": "t*(1 - x)"},
    unit="width",
)
SHARP_V_NOTCH = Domain(
    "v-notch",
    "F",
    (
        Axis("angle", 0, 160, above=260, points=13),
        Axis("x", 0.05, 0.7, "depth/width", below=-0.1, above=1, points=13),
    ),
    fixed={"width": 1.0},
    varied={"angle": "angle", "depth": "x"},
    unit="width",
)
CLAMPED_EDGE_CRACK = Domain(
    "edge-crack",
    "Y",
    (
        Axis("ratio", 3, 20, "length/width", below=0, points=13),
        Axis("x", 0, 0.8, "crack/width", (1e-3, 0.8), -0.3, 1, points=15),
    ),
    fixed={"width": 1.0, "load": "clamped"},
    varied={"length": "ratio", "crack": "x"},
    unit="width",
)
INCLINED_CRACK = Domain(
    "centre-crack", "Y", (Axis("slant", 0, 75),), {"crack": 1.0}, {"slant": "slant"}, "crack"
)


def cracked_hole(sides: int) -> Domain:
    axis = Axis("s", 0, 1, "crack/(crack + radius)", (1e-4, 0.998), -0.1, 1.5)
    fixed = {"radius": 1.0, "sides": sides}
    helpers = (("z", "s/(1 - s)"),)
    return Domain("hole", "Y", (axis,), fixed, {"crack": "s/(1 - s)"}, "radius", helpers)


def cracked_holed_strip(sides: int) -> Domain:
    """A central hole takes the share x of the width. y is the cracked share of one ligament."""
    axes = (
        Axis("x", 0.02, 0.8, "2*radius/width", below=0, above=1, points=13),
        Axis("y", 0, 0.9, "crack/(width/2 - radius)", (1e-5, 0.9), -0.004, 1, points=21),
    )
    varied = {"radius": "x/2", "crack": "y*(1 - x)/2"}
    return Domain("hole", "Y", axes, {"width": 1.0, "sides": sides}, varied, "width")


def cracked_strip(
    shape: str, high: float, low: float = 0, cracks: int = 1, **fixed: str | int
) -> Domain:
    """x is the cracked share of the width."""
    definition, crack = ("crack/width", "x") if cracks == 1 else ("2*crack/width", "x/2")
    axis = Axis("x", low, high, definition, (max(low, 1e-3), high), -0.3, 1)
    return Domain(shape, "Y", (axis,), {"width": 1.0, **fixed}, {"crack": crack}, "width")


def notched_strip(shape: str, sides: int = 1) -> Domain:
    """Net Kt of a hole or of semicircular notches; x is the share of the width that they take."""
    if shape == "hole":
        definition, varied = "2*radius/width", {"radius": "x/2"}
    else:
        size = "x" if sides == 1 else "x/2"
        definition = "depth/width" if sides == 1 else "2*depth/width"
        varied = {"depth": size, "half_width": size}
    axis = Axis("x", 0, 0.9, definition, (2e-3, 0.9), -0.5, 1)
    fixed = {"width": 1.0} | ({"sides": 2} if sides == 2 else {})
    return Domain(shape, "Kt_net", (axis,), fixed, varied, "width")
