"""Part-through cracks for the checks: the reference table's, random ones, and their exact sizes."""

import csv
import random
from collections.abc import Iterator
from math import exp, log, radians, sin, sqrt
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import quad
from scipy.special import ellipe

from geofactor.fem.elasticity.element import gauss
from geofactor.fem.solids.element import SolidSpace, lagrange
from geofactor.meshes.solids.front import Front
from geofactor.meshes.solids.hexahedra import SolidMesh

Keys = dict[str, Any]
TABLE = Path(__file__).parent.parent / "tests" / "data" / "solid_reference_values.csv"
KINDS = (
    *("surface-crack", "corner-crack", "embedded-crack", "surface-crack", "corner-crack"),
    *("hole", "hole", "groove", "semi-ellipse", "u-notch", "v-notch"),
)


class Row(NamedTuple):
    shape: str
    keys: Keys
    Y: float
    uncertainty: float


def reference_rows() -> list[Row]:
    rows = []
    with TABLE.open() as file:
        for cells in csv.DictReader(file):
            shape, Y, uncertainty = (cells.pop(name) for name in ("shape", "Y", "uncertainty"))
            keys = {k: v if k in ("front", "load") else float(v) for k, v in cells.items() if v}
            rows.append(Row(shape, keys, float(Y), float(uncertainty)))
    return rows


def random_cases(count: int, seed: int = 0) -> Iterator[tuple[str, Keys]]:
    """Each kind in turn, over the range that the manual states."""
    draw = random.Random(seed)
    for number in range(count):
        shape = KINDS[number % len(KINDS)]
        sizes = _plate(draw, shape) if shape.endswith("crack") else _notched(draw, shape)
        scale = _spread(draw, 0.01, 100)
        keys = {
            k: v * scale if k not in ("angle", "sides", "front") else v for k, v in sizes.items()
        }
        is_centred = shape == "embedded-crack" or keys.get("front") == "surface"
        is_thin = keys.get("depth", keys.get("radius", 0)) > 15 * keys["thickness"]
        load = (
            "tension" if is_centred or is_thin else draw.choice(["tension", "out-of-plane-bending"])
        )
        yield shape, keys | {"load": load, "poisson": draw.uniform(0, 0.45)}


def _spread(draw: random.Random, low: float, high: float) -> float:
    return exp(draw.uniform(log(low), log(high)))


def _share(draw: random.Random) -> float:
    """Of its room, that a semi-axis takes."""
    return draw.choice([draw.uniform(0.05, 0.9), _spread(draw, 0.01, 0.9)])


def _plate(draw: random.Random, shape: str) -> Keys:
    half_length = _spread(draw, 0.25, 10)
    thickness = (2 if shape == "embedded-crack" else 1) / _share(draw)
    keys = {"crack": 1.0, "half_length": half_length, "thickness": thickness}
    width = half_length * (1 if shape == "corner-crack" else 2) / _share(draw)
    return keys | _ends(draw, width, max(1, half_length))


def _notched(draw: random.Random, shape: str) -> Keys:
    keys: Keys = {"depth": 1.0, "radius": _spread(draw, 0.03, 1)}
    height = keys["radius"]
    if shape == "hole":
        keys, height = {"radius": 1.0}, 1.0
    elif shape == "groove":
        keys["radius"] = draw.choice([1.0, _spread(draw, 1, 10)])
        height = sqrt(2 * keys["radius"] - 1)
    elif shape == "semi-ellipse":
        keys["radius"] = _spread(draw, 0.03, 10)
        height = sqrt(keys["radius"])
    elif shape == "v-notch":
        keys["angle"] = draw.uniform(10, 160)
        half = radians(keys["angle"] / 2)
        height = (sin(half) + keys["radius"]) / np.cos(half)
    front, sides = draw.choice(["surface", "corner"]), draw.choice([1, 2])
    crack = keys["radius"] * _spread(draw, 0.03, 5)
    half_length = crack * _spread(draw, 0.25, 10)
    thickness = half_length * (2 if front == "surface" else 1) / max(_share(draw), 0.03)
    thickness = min(thickness, 300 * keys["radius"])
    keys |= {"front": front, "crack": crack, "half_length": half_length, "thickness": thickness}
    ligament = max(crack / _share(draw), draw.uniform(0.2, 5))
    width = (1 + ligament) * (2 if shape == "hole" or sides == 2 else 1)
    ends = _ends(draw, width, height + max(crack, half_length))
    return keys | ends | ({"sides": sides} if ends or shape == "hole" else {})


def _ends(draw: random.Random, width: float, clear: float) -> Keys:
    """No width, a long strip, or one that is short."""
    length = min(max(width * _spread(draw, 0.5, 5), 2.001 * clear), 199 * width)
    short = {"length": length} if length > 2 * clear else {}
    return draw.choice([{}, *2 * [{"width": width}], *3 * [{"width": width, **short}]])


def exact_volume_and_area(front: Front) -> tuple[float, float]:
    """Of the part that is meshed, from the outline of its face alone."""
    specimen = front.specimen
    is_whole_hole = specimen.profile.hole and front.mirror_x is None
    copies = 2 if is_whole_hole else 1
    cut = arc = 0.0
    for curve in specimen.profile.curves:
        cut += quad(lambda t, c=curve: -c.at(t).real * c.at(t, 1).imag, 0, 1, epsrel=1e-12)[0]
        arc += quad(lambda t, c=curve: abs(c.at(t, 1)), 0, 1, epsrel=1e-12)[0]
    breadth, thickness = copies * (specimen.depth + front.walls[0]), front.walls[1]
    face = breadth * front.end - copies * cut
    straight = specimen.depth * copies + (0 if is_whole_hole else specimen.profile.y)
    outline = 2 * (breadth + front.end) - straight + copies * arc
    return face * thickness, 2 * face + outline * thickness


def meshed_volume_and_area(mesh: SolidMesh) -> tuple[float, float]:
    """In mm, by quadrature over the elements and over their outer faces."""
    space, (s, weights) = SolidSpace(mesh, mesh.unit), gauss(mesh.order + 2)
    volume = (space.mapping.detDF(space.rule.points) * space.rule.weights).sum()
    values, slopes = lagrange(mesh.order, s), lagrange(mesh.order, s, 1)
    faces = mesh.unit * mesh.points[mesh.outer_faces()]
    tangents = (
        np.einsum("fijx,ip,jq->fpqx", faces, *pair, optimize=True)
        for pair in ((slopes, values), (values, slopes))
    )
    return volume, (np.linalg.norm(np.cross(*tangents), axis=-1) @ weights @ weights).sum()


def irwin(aspect: float, phi: Any) -> Any:
    """Y of an ellipse in an infinite solid, with crack / half_length = `aspect`."""
    angle = np.radians(phi)
    return (np.sin(angle) ** 2 + (aspect * np.cos(angle)) ** 2) ** 0.25 / ellipe(1 - aspect**2)
