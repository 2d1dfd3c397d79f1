"""Draw the gallery from the built-in shapes' own outlines: python docs/draw_gallery.py"""

import cmath
import sys
from dataclasses import dataclass
from math import radians
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geofactor.files import atomic_path
from geofactor.meshes import make_case
from geofactor.meshes.geometry.body import Body
from geofactor.meshes.geometry.curves import Line, Points
from geofactor.meshes.shapes.symmetric_part import SymmetricPart
from geofactor.meshes.solids.picture import draw_outlines

INK, METAL, CRACK, LOAD = "#222222", "#dde3ea", "#c62828", "#1565c0"


@dataclass(frozen=True)
class Length:
    """A key's value, laid off from a point, with its dimension line set aside by `offset`."""

    key: str
    start: complex
    heading: complex
    offset: complex = 0
    label: complex = 0  # from the middle of the dimension line


@dataclass(frozen=True)
class Angle:
    key: str
    apex: complex
    first: float  # degrees
    radius: float


def _notch(**keys: float) -> dict[str, float]:
    return {"width": 10, "length": 10, "crack": 2, **keys}


def _along_x(depth: float, below: float) -> list[Length]:
    return [
        Length("depth", 0, 1, -1j * below, -0.45j),
        Length("crack", depth, 1, -1j * below, -0.45j),
    ]


def _across(left: float) -> list[Length]:
    """The sizes of a section through the thickness."""
    return [
        Length("width", left + 6j, 1, 0.8j, 0.45j),
        Length("thickness", left + 12, 1j, 0.7, 0.45),
    ]


_PLATE = [Length("width", -5j, 1, -1.9j, -0.45j), Length("length", 10 - 5j, 1j, 0.7, 0.45)]
_CENTRED = [Length("width", -5 - 5j, 1, -1.9j, -0.45j), Length("length", 5 - 5j, 1j, 0.7, 0.45)]
_SECTION = {"width": 12, "thickness": 6, "crack": 2.5, "half_length": 3.6}
_UP_LEFT = cmath.exp(2.3j)
#: Long plates are cut off at this distance from the origin, along x and y.
_CUT = 6.3
#: Picture: the shape, its keys and its dimensions.
PICTURES: dict[str, tuple[str, dict, list[Length | Angle]]] = {
    "edge-crack": (
        "edge-crack",
        _notch(crack=4.5, slant=25),
        [
            Length("crack", 0, cmath.exp(1j * radians(25)), -0.3 + 0.65j, -0.4 + 0.6j),
            Angle("slant", 0, 0, 3.4),
            *_PLATE,
        ],
    ),
    "centre-crack": (
        "centre-crack",
        _notch(crack=2.5),
        [Length("crack", 0, 1, -0.9j, -0.45j), *_CENTRED],
    ),
    "semi-ellipse": (
        "semi-ellipse",
        _notch(depth=3.5, half_width=1.7),
        [*_along_x(3.5, 2.4), Length("half_width", 0, 1j, -0.6, -0.5), *_PLATE],
    ),
    "u-notch": (
        "u-notch",
        _notch(depth=4, radius=1.3),
        [*_along_x(4, 2), Length("radius", 2.7, cmath.exp(0.9j), 0, 1.3 + 1j), *_PLATE],
    ),
    "v-notch": (
        "v-notch",
        _notch(depth=3.5, radius=1, angle=60),
        [
            *_along_x(3.5, 3.2),
            Length("radius", 2.5, cmath.exp(0.7j), 0, 1.4 + 0.8j),
            Angle("angle", 4.5, 150, 4.2),
            *_PLATE,
        ],
    ),
    "groove": (
        "groove",
        _notch(depth=1.8, radius=3),
        [*_along_x(1.8, 3.3), Length("radius", -1.2, cmath.exp(0.6j), 0, -0.9 + 0.4j), *_PLATE],
    ),
    "keyhole": (
        "keyhole",
        _notch(depth=5, radius=1.4, slot=1),
        [
            *_along_x(5, 2.1),
            Length("radius", 3.6, cmath.exp(0.9j), 0, 1.3 + 1j),
            Length("slot", -0.5j, 1j, -0.6, -0.5),
            *_PLATE,
        ],
    ),
    "hole": (
        "hole",
        _notch(depth=2.2, half_width=1.4, crack=1.8),
        [*_along_x(2.2, 2.1), Length("half_width", 0, 1j, -2.9, -0.5), *_CENTRED],
    ),
    "offset-hole": (
        "hole",
        {"radius": 1.5, "offset": 2.2, "width": 10, "length": 10},
        [Length("offset", 0, 1, -2.3j, -0.45j), Length("radius", 2.2, _UP_LEFT, 0, -1.7 + 0.9j)],
    ),
    "biaxial-hole": (
        "hole",
        {"radius": 1.5, "biaxial_ratio": 0.5, "shear_ratio": 0.4, "width": 10, "length": 10},
        [Length("radius", 0, _UP_LEFT, 0, -1.7 + 0.9j)],
    ),
    "shoulder": (
        "shoulder",
        {"depth": 2.6, "radius": 1.6, "width": 10, "length": 10},
        [
            Length("depth", 0, 1, 0.8j, 0.45j),
            Length("radius", 1 - 1.6j, cmath.exp(0.8j), 0, -1.3 - 1.2j),
            Length("width", 5j, 1, 1.6j, 0.4j),
        ],
    ),
    "blunt-shoulder": (
        "shoulder",
        {"depth": 1.6, "radius": 3.6, "diameter": 9, "length": 10},
        [
            Length("depth", 0, 1, 0.8j, 0.3 + 0.45j),
            Length("radius", -2 - 2.993j, cmath.exp(0.45j), 0, -0.5 + 0.6j),
            Length("diameter", 5j, 1, 1.6j, 0.4j),
        ],
    ),
    "lug": (
        "lug",
        {"width": 9, "radius": 2, "end_distance": 5.2, "crack": 1.6},
        [
            Length("crack", 2, 1, -0.8j, 0.2 - 0.45j),
            Length("radius", 0, cmath.exp(-2.3j), 0, -1.2 - 1.3j),
            Length("end_distance", 0, 1j, 5.3, 0.45),
            Length("width", -4.5 - 4.3j, 1, -0.01j, -0.45j),
        ],
    ),
    "square-lug": (
        "lug",
        {"width": 9, "radius": 2, "end_distance": 5.2, "crack": 1.6}
        | {"lug_end": "square", "sides": 2},
        [],
    ),
    "cruciform-joint": (
        "cruciform-joint",
        {"plate_thickness": 3.4, "attachment_thickness": 2.4, "leg": 3.2}
        | {"toe_angle": 38, "radius": 1.5},
        [
            Length("plate_thickness", -1.7 - 5.4j, 1, -0.01j, 4.3),
            Length("attachment_thickness", -5.6 - 1.2j, 1j, -0.01, -1.2),
            Length("leg", 1.7 - 4.4j, 1j, 3.6, 0.45),
            Angle("toe_angle", -1.7 - 4.4j, 90, 2.9),
            Length("radius", 3.2 + 4.92j, cmath.exp(-2.8j), 0, 1.9 + 0.4j),
        ],
    ),
    "two-sides": (
        "u-notch",
        _notch(depth=2.2, radius=1, crack=1.7, sides=2),
        [*_along_x(2.2, 1.8), *_PLATE],
    ),
    "round-bar": (
        "u-notch",
        {"depth": 2.2, "radius": 1, "crack": 1.7, "diameter": 10, "length": 10},
        [*_along_x(2.2, 1.8), Length("diameter", -5j, 1, -1.9j, -0.45j), _PLATE[1]],
    ),
    "pin-loaded-set": (
        "pin-loaded-set",
        {"width": 4, "crack": 1.8, "length": 8},
        [
            Length("crack", 0, 1, -0.7j, -0.45j),
            Length("width", -7j, 1, -0.7j, -0.45j),
            Length("length", 2 - 4j, 1j, 2.8, 0.45),
        ],
    ),
    "compact-tension": (
        "compact-tension",
        {"width": 9, "crack": 4.5},
        [Length("crack", 0, 1, -0.6j, 0.8 - 0.45j), Length("width", -5.4j, 1, -0.8j, -0.45j)],
    ),
    "single-edge-bend": (
        "single-edge-bend",
        {"width": 3, "crack": 1.6, "span": 12},
        [
            Length("crack", 0, 1, -0.7j, 0.2 - 0.45j),
            Length("width", -6.75j, 1, -0.7j, -0.45j),
            Length("span", -6j, 1j, -2, -0.45),
        ],
    ),
    "surface-crack": (
        "surface-crack",
        _SECTION,
        [Length("half_length", 0, 1, -0.8j, -0.5j), Length("crack", 0, 1j, 0, 2.4j), *_across(-6)],
    ),
    "corner-crack": (
        "corner-crack",
        _SECTION | {"half_length": 4.5},
        [
            Length("half_length", 0, 1, -0.8j, -0.5j),
            Length("crack", 0, 1j, -0.7, -0.45),
            *_across(0),
        ],
    ),
    "embedded-crack": (
        "embedded-crack",
        _SECTION | {"crack": 1.3, "half_length": 4.5},
        [
            Length("half_length", 3j, 1, 0, -1.9j),
            Length("crack", 3j, 1j, 0, -0.5 + 1.4j),
            *_across(-6),
        ],
    ),
    "corner-front": (
        "hole",
        _SECTION | {"radius": 1.5, "front": "corner", "half_length": 4},
        [
            Length("crack", 1.5, 1, -0.8j, -0.5j),
            Length("half_length", 1.5, 1j, -0.5, -0.4),
            *_across(-6),
        ],
    ),
    "surface-front": (
        "u-notch",
        _SECTION | {"depth": 4, "radius": 1, "front": "surface", "half_length": 2},
        [
            Length("crack", 4 + 3j, 1, 0, 2.5),
            Length("half_length", 4 + 3j, 1j, -0.5, -0.4 - 0.3j),
            Length("depth", 0, 1, -0.8j, -0.5j),
            *_across(0),
        ],
    ),
}


def _images(body: Body, z: Points) -> list[Points]:
    """Points of a model, and their mirror images in the rest of the specimen."""
    mirrors = {edge.fixed: edge.curve.start for edge in body.edges if edge.is_mirror}
    images = [z]
    if "y" in mirrors:
        images += [image.conj() for image in images]
    if "x" in mirrors:
        images += [2 * mirrors["x"].real - image.conj() for image in images]
    return images


def _arrow(axes: Axes, tail: complex, head: complex, colour: str, style: str) -> None:
    look = {"arrowstyle": style, "color": colour, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops=look, size=7)
    axes.update_datalim([(z.real, z.imag) for z in (tail, head)])


def _draw_body(axes: Axes, body: Body, is_long: bool) -> None:
    def cut(z: Points) -> Points:
        return np.clip(z.real, -_CUT, _CUT) + 1j * np.clip(z.imag, -_CUT, _CUT) if is_long else z

    for number, loop in enumerate(body.loops):
        lines = [
            cut(e.curve.at(np.linspace(0, 1, 2 if isinstance(e.curve, Line) else 40))) for e in loop
        ]
        for z in _images(body, np.concatenate(lines)):
            axes.fill(z.real, z.imag, color="white" if number else METAL, lw=0.5)
        for edge, line in zip(loop, lines, strict=True):
            for z in [] if edge.is_mirror else _images(body, line):
                axes.plot(
                    z.real, z.imag, color=CRACK if edge.face else INK, lw=2 if edge.face else 1
                )
    pulls = [(point - 1.3 * force / abs(force), point) for point, force in body.forces]
    for edge in body.edges:
        if any(edge.traction):
            way = edge.traction[0] / abs(edge.traction[0])
            pulls += [(z, z + way) for z in cut(edge.curve.at(np.linspace(0.1, 0.9, 3)))]
        elif edge.bearing:
            t = np.linspace(0.15, 0.85, 5 if len(body.loops) > 1 else 3)
            z = edge.curve.at(t)
            pulls += zip(z * (1 - 0.5 * edge.pressure_at(t) / abs(edge.bearing)), z, strict=True)
        elif edge.pressure:
            pulls += [(z, z + 1j * np.sign(z.imag)) for z in edge.curve.at([0.5])]
    for pull in pulls:
        for tail, head in _images(body, np.array(pull)):
            _arrow(axes, tail, head, LOAD, "-|>")
    if body.axis is not None:
        axes.plot([body.axis] * 2, [-6.3, 6.3], "-.", color=INK, lw=0.7)


def _draw_dimension(axes: Axes, mark: Length | Angle, value: float) -> None:
    if isinstance(mark, Angle):
        rays = np.exp(1j * np.radians(np.linspace(mark.first, mark.first + value, 21)))
        guides = [mark.apex + mark.radius * rays, mark.apex + mark.radius * np.array([0, rays[0]])]
        place, is_upright = mark.apex + (mark.radius + 1) * rays[10], False
    else:
        ends = mark.start + np.array([0, value * mark.heading])
        _arrow(axes, *(ends + mark.offset), INK, "<|-|>" if mark.offset else "-|>")
        guides = [np.array([end, end + 1.1 * mark.offset]) for end in ends]
        place, is_upright = ends.mean() + mark.offset + mark.label, mark.heading == 1j
    for z in guides:
        axes.plot(z.real, z.imag, color=INK, lw=0.4)
    centred = {"ha": "center", "va": "center", "rotation": 90 * is_upright}
    axes.text(place.real, place.imag, mark.key, size=8.5, color=INK, **centred)


def picture(name: str) -> Figure:
    shape, keys, marks = PICTURES[name]
    problem = make_case(shape, **keys).problem
    figure = Figure(figsize=(2.9, 2 if problem.front else 3.1))
    axes = figure.add_axes((0, 0, 1, 1), aspect="equal")
    is_long = isinstance(problem.geometry, SymmetricPart)
    if problem.front:
        draw_outlines(axes, problem.front)
    else:
        _draw_body(axes, problem.geometry.body(problem.crack), is_long)
    for mark in marks:
        _draw_dimension(axes, mark, keys[mark.key])
    middle = (axes.dataLim.x0 + axes.dataLim.x1) / 2
    axes.set(xlim=(middle - 7.6, middle + 7.6), ylim=(-2.3, 8.2) if problem.front else (-8.8, 7.45))
    axes.set_axis_off()
    return figure


def main(folder: Path) -> None:
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "gallery"}):
        for name in PICTURES:
            with atomic_path(folder / f"{name}.svg") as draft:
                picture(name).savefig(draft, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "gallery")
