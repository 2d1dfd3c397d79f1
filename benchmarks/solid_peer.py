"""Part-through cracks on NGSolve, with its own tetrahedra. It shares no code with geofactor.

It gives means of Y squared along the front, each weighted towards one part of it, from the energy
released as the ellipse grows. x runs across the width, y along the load, z through the thickness.
"""

from dataclasses import dataclass
from math import cos, radians, sin, sqrt, tan
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import occ
from scipy.special import beta

ng.SetNumThreads(1)
ng.SetHeapSize(200_000_000)
ng.ngsglobals.msg_level = 0

NU = 0.3
MU, LAME = 1 / (2 * (1 + NU)), NU / ((1 + NU) * (1 - 2 * NU))
#: Each weight is cos^m sin^n of the parametric angle from the x axis.
WEIGHTS = (6, 0), (4, 2), (2, 4), (0, 6)


@dataclass(frozen=True)
class Level:
    order: int
    layers: int  # of geometric refinement at the front
    ratio: float  # of each layer's thickness to the last
    h: float  # element size on the front, over the smaller semi-axis
    grading: float  # how fast the tetrahedra grow away from it
    per_radius: float = 1.5  # elements in a radius of curvature; too few fold at a notch


class Plate:
    """The half y > 0, cut again along each plane of symmetry."""

    def __init__(self, shape: str, keys: dict[str, Any]) -> None:
        self.shape, self.keys = shape, keys
        is_notched = "front" in keys
        self.root = keys.get("depth", keys.get("radius", 0.0))
        axes = keys["half_length"], keys["crack"]
        self.along_x, self.along_z = axes[::-1] if is_notched else axes
        is_amid = shape in ("surface-crack", "embedded-crack")
        self.is_mirrored = is_amid or (shape == "hole" and keys.get("sides") == 2)
        self.is_centred = shape == "embedded-crack" or keys.get("front") == "surface"
        self.right = keys["width"] / (2 if is_amid or shape == "hole" else 1)
        self.left = -self.right if shape == "hole" and not self.is_mirrored else 0.0
        self.back, self.end = keys["thickness"] / (1 + self.is_centred), keys["length"] / 2
        #: Near its root the notch is an ellipse with these semi-axes.
        self.tip = (
            (self.root, keys["half_width"])
            if "half_width" in keys
            else 2 * (keys.get("radius", 0.0),)
        )

    def notch(self) -> Any:
        below = occ.WorkPlane(occ.Axes((0, 0, -1), n=occ.Z, h=occ.X))
        a, b = self.tip
        if self.shape == "v-notch":
            half = radians(self.keys["angle"]) / 2
            x, y = self.root - a * (1 - sin(half)), a * cos(half)
            mouth = y + (x + 1) * tan(half)
            outline = below.MoveTo(x, -y).Direction(cos(half), sin(half))
            outline = outline.Arc(a, 180 - self.keys["angle"]).LineTo(-1, mouth).LineTo(-1, -mouth)
            face = outline.Close().Face()
        else:
            face = (below.Circle(a) if a == b else below.Ellipse(a, b)).Face()
        return face.Extrude(self.back + 2)

    def mesh(self, level: Level) -> ng.Mesh:
        body = occ.Box((self.left, 0, 0), (self.right, self.end, self.back))
        body = body - self.notch() if self.root else body
        a, c = self.along_x, self.along_z
        plane = occ.WorkPlane(occ.Axes((self.root, 0, 0), n=occ.Y, h=occ.X if a >= c else occ.Z))
        quadrant = occ.Box((self.root, -1, 0), (self.root + 2 * a, 1, 2 * c))
        solid = occ.Glue([body, plane.Ellipse(max(a, c), min(a, c)).Face() * quadrant]).solids[0]
        for face in solid.faces:
            face.name = self._name(face)
        (crack,) = (face for face in solid.faces if face.name == "crack")
        (front,) = (e for e in crack.edges if min(e.center.z, e.center.x - self.root) > 1e-6)
        front.hpref, front.maxh = 1, level.h * min(a, c)
        for vertex in front.vertices:
            vertex.hpref = 1
        tetrahedra = occ.OCCGeometry(solid).GenerateMesh(
            maxh=2 * self.keys["thickness"], grading=level.grading, curvaturesafety=level.per_radius
        )
        mesh = ng.Mesh(tetrahedra)
        mesh.RefineHP(level.layers, level.ratio)
        mesh.Curve(level.order)
        return mesh

    def _name(self, face: Any) -> str:
        x, y, z = face.center.x, face.center.y, face.center.z
        if abs(y) < 1e-7:
            is_crack = abs(face.mass / (np.pi * self.along_x * self.along_z / 4) - 1) < 1e-3
            return "crack" if is_crack else "ligament"
        planes = {"end": y - self.end, "left": x - self.left, "right": x - self.right}
        planes |= {"face": z, "back": z - self.back}
        return next((name for name, gap in planes.items() if abs(gap) < 1e-7), "notch")


def _stress(strain: Any) -> Any:
    return 2 * MU * strain + LAME * ng.Trace(strain) * ng.Id(3)


def _displacement(plate: Plate, mesh: ng.Mesh, order: int) -> ng.GridFunction:
    held = {"dirichlety": "ligament"}
    held |= {"dirichletx": "left"} if plate.is_mirrored else {}
    held |= {"dirichletz": "face"} if plate.is_centred else {}
    space = ng.VectorH1(mesh, order=order, **held)
    u, v = space.TnT()
    energy = ng.InnerProduct(_stress(ng.Sym(ng.Grad(u))), ng.Sym(ng.Grad(v))) * ng.dx
    stiffness = ng.BilinearForm(energy, symmetric=True, condense=True).Assemble()
    stresses = {
        "tension": 1,
        "out-of-plane-bending": 1 - 2 * ng.z / plate.keys["thickness"],
        "bending": 1 - 2 * ng.x / plate.keys["width"],
    }
    load = ng.LinearForm(stresses[plate.keys.get("load", "tension")] * v[1] * ng.ds("end"))

    free, each = space.FreeDofs(True), space.ndof // 3
    x, y, z = np.array([vertex.point for vertex in mesh.vertices]).T
    first, second = int(np.argmax(y + x - z)), int(np.argmax(y - x - z))
    pins = [first] * (not plate.is_mirrored) + [2 * each + first] * (not plate.is_centred)
    for pin in pins + [2 * each + second] * (not (plate.is_mirrored or plate.is_centred)):
        free[pin] = False
    moved = ng.GridFunction(space)
    moved.vec.data = stiffness.mat.Inverse(free, inverse="sparsecholesky") * load.Assemble().vec
    moved.vec.data += stiffness.harmonic_extension * moved.vec
    return moved


def mean_factors(shape: str, keys: dict[str, Any], level: Level) -> np.ndarray:
    """The root mean square of Y along the front, for each of `WEIGHTS`."""
    plate = Plate(shape, keys)
    mesh = plate.mesh(level)
    moved = _displacement(plate, mesh, level.order)
    space, slope = moved.space, ng.Grad(moved)
    stress = _stress(ng.Sym(slope))
    eshelby = slope.trans * stress - 0.5 * ng.InnerProduct(stress, slope) * ng.Id(3)
    forces = ng.LinearForm(
        ng.InnerProduct(eshelby, ng.Grad(space.TestFunction())).Compile() * ng.dx
    )
    forces.Assemble()

    a, c, (tip_x, tip_y) = plate.along_x, plate.along_z, plate.tip
    height = min(a, c, 0.8 * tip_y * cos(radians(keys.get("angle", 0)) / 2) or a)
    ahead = ng.x - plate.root
    if plate.root:
        inside = 1 - (ng.y / tip_y) ** 2
        ahead += tip_x * (1 - ng.sqrt(ng.IfPos(inside, inside, 0)))
    # The ellipse grows about its centre, and the motion fades out before it reaches a wall.
    reach = min(plate.back / c, (plate.right - plate.root) / a, 2)
    scale = ng.sqrt((ahead / a) ** 2 + (ng.z / c) ** 2)  # 1 on the front
    beyond = (scale**2 - 1) / (reach**2 - 1)
    far = ng.IfPos(beyond, beyond**2, 0) + (ng.y / height) ** 2
    fading = ng.IfPos(1 - far, (1 - far) ** 3, 0) * ng.IfPos(ng.x, 1, 0)

    def on(names: str) -> np.ndarray:
        return np.array(list(space.GetDofs(mesh.Boundaries(names))))[: space.ndof // 3]

    sides, faces, means = on("left|right|notch"), on("face|back"), []
    for m, n in WEIGHTS:
        # The weight hangs on the angle alone. One that grew outwards would move the coarse
        # elements far more than the front, and so magnify their error.
        weight = (ahead / a / scale) ** m * (ng.z / c / scale) ** n
        advance = ng.GridFunction(space)
        advance.Set((fading * weight * ng.CF((ahead, 0, ng.z))).Compile())
        components = advance.vec.FV().NumPy().reshape(3, -1)
        components[0, sides] = components[2, faces] = 0
        release = 2 * ng.InnerProduct(forces.vec, advance.vec) / (a * c)
        mean = release / (beta((m + 1) / 2, (n + 1) / 2) / 2)
        means.append(sqrt(mean / ((1 - NU**2) * np.pi * keys["crack"])))
    return np.array(means)
