"""The built-in shapes, written as a user would write them."""

import itertools
from collections.abc import Callable
from dataclasses import replace
from math import cos, radians, sin, sqrt, tan

from geofactor.errors import InputError
from geofactor.meshes.geometry.body import Body, Edge, Loop
from geofactor.meshes.geometry.cracks import with_crack
from geofactor.meshes.geometry.curves import Line
from geofactor.meshes.geometry.pins import Pin
from geofactor.meshes.geometry.profile import Profile

from .cruciform import cruciform_joint
from .holed_plate import HOLE_KEYS
from .lug import lug
from .part import Part
from .shape import FRONT_KEYS, SPECIMEN_KEYS, Shape


def edge_crack(crack: float) -> Profile:
    """A crack from a straight edge: SE(T) in a strip, circumferential in a round bar."""
    return Profile(0, 0)


def centre_crack(crack: float) -> Profile:
    """A crack of half length `crack` at the centre; a penny crack in a round bar."""
    return Profile(0, 0, hole=True)


def surface_crack(crack: float, half_length: float, thickness: float) -> Profile:
    """A semi-elliptical crack of depth `crack` in the middle of a plate's face."""
    return Profile(0, 0, hole=True)


def corner_crack(crack: float, half_length: float, thickness: float) -> Profile:
    """A quarter-elliptical crack at a plate's edge, `crack` deep and `half_length` long."""
    return Profile(0, 0)


def embedded_crack(crack: float, half_length: float, thickness: float) -> Profile:
    """An elliptical crack at a plate's centre, with the semi-axis `crack` through its thickness."""
    return Profile(0, 0, hole=True)


def semi_ellipse(
    depth: float, half_width: float | None = None, radius: float | None = None
) -> Profile:
    """A semi-elliptical edge notch, given by its half width or its root radius."""
    if (half_width is None) == (radius is None):
        raise InputError("semi-ellipse takes one of half_width and radius, and not both")
    return Profile(0, half_width or sqrt((radius or 0) * depth)).ellipse(depth, 0)


def u_notch(depth: float, radius: float) -> Profile:
    """A slot with parallel flanks and a semicircular end: the modified SE(T)."""
    return v_notch(depth, 0, radius)


def v_notch(depth: float, angle: float, radius: float | None = None) -> Profile:
    """A V-notch, sharp unless it has a root radius."""
    half = radians(angle) / 2
    if radius is None:
        return Profile(0, depth * tan(half)).line(depth, 0)
    x, y = depth - radius * (1 - sin(half)), radius * cos(half)
    if x < -1e-12 * depth:
        raise InputError(
            f"radius = {radius:g}: does not fit the notch; must be at most "
            f"{depth / (1 - sin(half)):.6g} (the shape groove is an arc without flanks)"
        )
    x = x if x > 1e-9 * depth else 0
    return Profile(0, y + x * tan(half)).line(x, y).arc(depth, 0, radius=radius)


def groove(depth: float, radius: float) -> Profile:
    """An edge notch that is one circular arc, at most a semicircle."""
    if depth > radius:
        raise InputError(f"depth = {depth:g}: must be at most the radius, {radius:g}; see u-notch")
    return Profile(0, sqrt(depth * (2 * radius - depth))).arc(depth, 0, radius=radius)


def keyhole(depth: float, radius: float, slot: float = 0.0) -> Profile:
    """A slot, or by default a crack, that ends in a drilled stop hole."""
    if slot > 2 * radius:
        raise InputError(f"slot = {slot:g}: must be at most the hole's diameter, {2 * radius:g}")
    if depth <= 2 * radius:
        raise InputError(f"depth = {depth:g}: must exceed the hole's diameter, {2 * radius:g}")
    centre, diagonal = depth - radius, radius / sqrt(2)
    entry = Profile(0, slot / 2).line(centre - sqrt(radius**2 - slot**2 / 4), slot / 2)
    return entry.arc(depth, 0, through=(centre + diagonal, diagonal))


def hole(
    radius: float | None = None, depth: float | None = None, half_width: float | None = None
) -> Profile:
    """A circular or elliptical hole in a plate; a cavity in a round bar."""
    if radius and not (depth or half_width):
        depth = half_width = radius
    elif radius or not (depth and half_width):
        raise InputError("hole takes either radius, or both depth and half_width")
    return Profile(0, half_width, hole=True).ellipse(depth, 0)


def shoulder(depth: float, radius: float, sides: int = 2) -> Profile:
    """A filleted step down from `width` or `diameter`; a flat bar has one on each side."""
    if radius > depth * (1 - 1e-9):  # The fillet runs out into the larger size, at a corner.
        return Profile(0, 0).arc(depth, -sqrt(depth * (2 * radius - depth)), radius=radius)
    return Profile(0, 0).line(depth - radius, 0).arc(depth, -radius, radius=radius)


def _half_plate(left: float, right: float, *top: complex) -> Loop:
    """The outline from the ligament's ends anticlockwise through the points of the top."""
    path = (complex(right), *top, complex(left))
    sides = (Edge(Line(a, b)) for a, b in itertools.pairwise(path))
    return (Edge(Line(complex(left), complex(right)), "ligament", "y"), *sides)


def pin_loaded_set(
    width: float, crack: float, length: float | None = None, pin_pressure: str = "uniform"
) -> Body:
    """SE(T) pulled by pins of diameter width/3 on the centre line, `length` (3 widths) apart."""
    length = length or 3 * width
    if not width / 2 <= length <= 100 * width:
        raise InputError(f"length = {length:g}: must be from 0.5 to 100 widths")
    top = 1j * (length / 2 + 0.75 * width)
    pin = Pin(width / 6, 1j * width, pin_pressure).hole(complex(width, length) / 2)
    loops = _half_plate(0, width, width + top, top), pin
    return with_crack(Body(loops, force=width, stated=(("length", length),)), 0, crack)


def compact_tension(width: float, crack: float, pin_pressure: str = "uniform") -> Body:
    """C(T) of the standard proportions; lengths from the load line, stress = P / (B width)."""
    if crack >= width:
        raise InputError(f"crack = {crack:g}: must be shorter than the width, {width:g}")
    front, top = -0.25 * width, 0.6j * width
    ligament, *sides = _half_plate(0, width, width + top, front + top, front)
    pin = Pin(0.125 * width, 1j * width, pin_pressure).hole(0.275j * width)
    return with_crack(Body(((ligament, *sides), pin), force=width), 0, crack)


def single_edge_bend(width: float, crack: float, span: float | None = None) -> Body:
    """SE(B) in three-point bending, span 4 widths by default; stress = 3 P span / (2 B width^2)."""
    span = span or 4 * width
    if not width <= span <= 100 * width:
        raise InputError(f"span = {span:g}: must be from 1 to 100 widths")
    force = 2 * width**2 / (3 * span)
    support, top = 0.5j * span, 1j * (span / 2 + 0.25 * width)
    beam = Body(
        (_half_plate(0, width, width + top, top, support),), force=force, stated=(("span", span),)
    )
    return with_crack(replace(beam, forces=((width, -force / 2), (support, force / 2))), 0, crack)


def _shape(
    build: Callable[..., Profile | Body | Part], keys: tuple[str, ...] = SPECIMEN_KEYS
) -> Shape:
    return Shape(build.__name__.replace("_", "-"), build, specimen_keys=keys, peak_at_root=True)


_NOTCHES: list[Callable[..., Profile]] = [semi_ellipse, u_notch, v_notch, groove]
#: The part-through cracks of a plain plate. Their profiles show only where they lie in its width.
PLATE_CRACKS = {
    shape.name: shape
    for shape in (
        _shape(build, ("width", "length", "load", "moment", "phi"))
        for build in (surface_crack, corner_crack, embedded_crack)
    )
}
SHAPES = {
    shape.name: shape
    for shape in (
        _shape(edge_crack),
        _shape(centre_crack, tuple(key for key in SPECIMEN_KEYS if key != "sides")),
        *(_shape(build, (*SPECIMEN_KEYS, *FRONT_KEYS)) for build in _NOTCHES),
        _shape(keyhole),
        _shape(hole, (*SPECIMEN_KEYS, *HOLE_KEYS, *FRONT_KEYS)),
        Shape("shoulder", shoulder),
        *(_shape(build, ()) for build in (lug, cruciform_joint)),
        *(_shape(build, ()) for build in (pin_loaded_set, compact_tension, single_edge_bend)),
        *PLATE_CRACKS.values(),
    )
}
