"""The domains of the designers' charts: grooved, stepped and cracked bars, and lugs."""

from dataclasses import replace

from geofactor.fits.formulas.domain import Axis, Domain

LOADS = ("tension", "bending", "torsion")


def _stepped(
    shape: str, size: str, k: tuple[float, float], points: tuple[int, int], **fixed: str | int
) -> Domain:
    """x is the share of the larger size that is cut away, and k the depth over the radius."""
    axes = (
        Axis("x", 0.009, 0.85, f"2*depth/{size}", below=-0.2, above=1, points=points[0]),
        Axis("k", *k, "depth/radius", below=0, points=points[1]),
    )
    varied = {"depth": "x/2", "radius": "x/(2*k)"}
    return Domain(shape, "Kt_net", axes, {size: 1.0, **fixed}, varied, size)


def shaft_groove(load: str) -> Domain:
    """Below k = 1 no flank is left, and the U groove is one arc."""
    domain = _stepped("u-notch", "diameter", (0.05, 100), (15, 15), load=load)
    return replace(domain, blunt_shape="groove")


def paired_notches(load: str) -> Domain:
    """A U notch in each edge of a strip, or one arc as in `shaft_groove`."""
    domain = _stepped("u-notch", "width", (0.05, 100), (15, 15), load=load, sides=2)
    return replace(domain, blunt_shape="groove")


def shaft_shoulder(load: str) -> Domain:
    """It holds all of Tipton's range, whose corners are k = 0.0167 and k = 1250."""
    points = (13, 27) if load == "tension" else (15, 23)
    return _stepped("shoulder", "diameter", (0.016, 1250), points, load=load)


def flat_shoulder(load: str) -> Domain:
    points = (13, 17) if load == "tension" else (15, 15)
    return _stepped("shoulder", "width", (0.1, 50), points, load=load, sides=2)


def cracked_shaft(load: str) -> Domain:
    axis = Axis("x", 0, 0.99, "2*crack/diameter", (1e-3, 0.99), -0.3, 1)
    quantity = "Y_III" if load == "torsion" else "Y"
    fixed = {"diameter": 1.0, "load": load}
    return Domain("edge-crack", quantity, (axis,), fixed, {"crack": "x/2"}, "diameter")


def part_of(whole: Domain, **ranges: tuple[float, float]) -> Domain:
    """A narrower domain, which is audited against the survey of the whole."""

    def narrowed(axis: Axis) -> Axis:
        low, high = ranges.get(axis.name, (axis.low, axis.high))
        solved = (max(low, axis.ends[0]), min(high, axis.ends[1]))
        return replace(axis, low=low, high=high, solved=axis.solved and solved)

    return replace(whole, axes=tuple(map(narrowed, whole.axes)), surveyed=whole)


_HOLE = Axis("x", 0.1, 0.8, "2*radius/width", below=0, above=1, points=11)
_LUG = {"width": 1.0, "lug_end": "round", "pin_pressure": "cosine"}

#: The peak leaves the net section as the hole grows, so Kt is not smooth and needs more points.
LUG_KT = Domain(
    "lug",
    "Kt_net",
    (Axis("e", 0.5, 2, "end_distance/width", below=0.35, points=19), replace(_HOLE, points=17)),
    _LUG,
    {"end_distance": "e", "radius": "x/2"},
    "width",
)
CONCENTRIC_LUG_KT = Domain(
    "lug",
    "Kt_net",
    (replace(_HOLE, low=0.15, high=0.75),),
    _LUG | {"end_distance": 0.5},
    {"radius": "x/2"},
    "width",
)


def cracked_lug(sides: int) -> Domain:
    """The end is concentric with the hole. y is the cracked share of one ligament."""
    crack = Axis("y", 0, 0.8, "crack/(width/2 - radius)", (1e-4, 0.8), -0.012, 1, points=16)
    return Domain(
        "lug",
        "Y",
        (replace(_HOLE, points=10), crack),
        _LUG | {"end_distance": 0.5, "sides": sides},
        {"radius": "x/2", "crack": "y*(1 - x)/2"},
        "width",
    )
