"""Each kind of elasticity, stated once. Both ways of assembling read these statements.

u and v are scikit-fem's vector fields and x is the position. Young's modulus is 1. Tensors are
3 by 3, with the direction normal to the mesh last. A new kind gives its strain and what else
differs from `Elasticity`.

In a round bar the mesh is a section through the axis, and the third direction runs round the bar.
Each load there is one Fourier harmonic in the angle theta from that section; u is its amplitude.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from skfem import DiscreteField
from skfem.helpers import ddot, div, dot, eye, grad, sym_grad, trace, transpose

from geofactor.meshes.geometry.body import Body, Edge
from geofactor.meshes.geometry.curves import Points

from .element import Floats
from .mapping import as_vectors


@dataclass(frozen=True)
class Elasticity:
    """Linear and isotropic: find u with the integral of `energy` equal to that of `work`."""

    poisson: float

    directions: ClassVar[str] = "xy"  # one letter for each component of u
    translations: ClassVar[str] = "xy"  # the directions in which a uniform u strains nothing
    is_uniform: ClassVar[bool] = False  # whether the energy depends on the gradients alone
    plane: ClassVar[str] = "strain"  # the state that holds close to a tip
    mode: ClassVar[int] = 1  # of the leading singular field: 1 opens a tip, 3 tears it
    #: Gives the displacement along x, along y and normal to the mesh from the components of u.
    to_displacement: ClassVar[Floats] = np.eye(3, 2)

    def strain(self, u: DiscreteField, x: Floats) -> Floats:
        raise NotImplementedError

    def measure(self, x: Floats) -> Floats | float:
        """The volume that a unit area of the mesh stands for."""
        return 1.0

    def rotations(self, x: Floats) -> list[Floats]:
        """The rigid motions that are not translations."""
        return [np.array([-x[1], x[0]])]

    def load(self, force: Points | complex) -> Floats:
        """A body's traction or force, in the components of u."""
        return as_vectors(force)

    def held(self, edge: Edge) -> str:
        """The directions that an edge's support holds."""
        return edge.fixed

    def round_the_bar(self, theta: Any) -> tuple[Any, Any]:
        """At an angle from the mesh, the shares of the amplitudes in its plane and out of it."""
        return 1.0, 1.0

    @property
    def shear(self) -> float:
        return 1 / (2 * (1 + self.poisson))

    @property
    def lame(self) -> float:
        return self.poisson / ((1 + self.poisson) * (1 - 2 * self.poisson))

    def stress(self, u: DiscreteField, x: Floats) -> Floats:
        """Hooke's law."""
        strain = self.strain(u, x)
        return 2 * self.shear * strain + self.lame * eye(trace(strain), 3)

    def energy(self, u: DiscreteField, v: DiscreteField, x: Floats) -> Floats:
        """The virtual work of u's stress; with v = u, twice the strain energy."""
        return ddot(self.stress(u, x), self.strain(v, x)) * self.measure(x)

    def work(self, traction: Floats, v: Floats, x: Floats) -> Floats:
        """The virtual work of a load."""
        return dot(traction, v) * self.measure(x)


class PlaneStrain(Elasticity):
    is_uniform = True

    def strain(self, u: DiscreteField, x: Floats) -> Floats:
        return _tensor(sym_grad(u), normal=0.0)


class PlaneStress(Elasticity):
    is_uniform, plane = True, "stress"

    def strain(self, u: DiscreteField, x: Floats) -> Floats:
        return _tensor(sym_grad(u), normal=-self.poisson / (1 - self.poisson) * div(u))


class Solid(Elasticity):
    """In three dimensions."""

    directions, translations, is_uniform = "xyz", "xyz", True

    def strain(self, u: DiscreteField, x: Floats) -> Floats:
        return sym_grad(u)


@dataclass(frozen=True)
class RoundBar(Elasticity):
    """A body of revolution about the line x = axis, for each radian of its circumference."""

    axis: float
    outward: float  # 1 if the mesh lies to the right of the axis, else -1

    held_on_axis: ClassVar[str]  # the directions in which u must vanish there, to be continuous

    def over_r(self, u: DiscreteField, x: Floats) -> Floats:
        """u / r, which tends to du / dr on the axis."""
        r = x[0] - self.axis
        on_axis = np.abs(r) < 1e-12
        return np.array(
            [
                np.where(on_axis, slope[0], value / np.where(on_axis, 1, r))
                for value, slope in zip(np.asarray(u), grad(u), strict=True)
            ]
        )

    def measure(self, x: Floats) -> Floats:
        return self.outward * (x[0] - self.axis)


class RoundBarInTension(RoundBar):
    """The same all round, with no displacement round the bar."""

    translations, held_on_axis = "y", "x"

    def strain(self, u: DiscreteField, x: Floats) -> Floats:
        return _tensor(sym_grad(u), normal=self.over_r(u, x)[0])

    def rotations(self, x: Floats) -> list[Floats]:
        return []


class RoundBarInBending(RoundBar):
    """(u_x, u_y) cos theta in the section, and (u_h - u_x) sin theta round the bar.

    So u_h is what stretches the hoops, and a sideways shift is a uniform u_x.
    """

    directions, translations, held_on_axis = "xyh", "x", "yh"
    to_displacement = np.array([[1.0, 0, 0], [0, 1, 0], [-1, 0, 1]])

    def strain(self, u: DiscreteField, x: Floats) -> Floats:
        slope, (_, tilt, hoop) = grad(u), self.over_r(u, x)
        shear = slope[2] - slope[0] - np.array([hoop, tilt])
        return _tensor((slope[:2] + transpose(slope[:2])) / 2, normal=hoop, shear=shear)

    def rotations(self, x: Floats) -> list[Floats]:
        return [np.array([-x[1], x[0] - self.axis, 0 * x[0]])]

    def load(self, force: Points | complex) -> Floats:
        return np.array([force.real, force.imag, 0 * force.real])

    def held(self, edge: Edge) -> str:
        return "xyh" if edge.fixed == "xy" else edge.fixed

    def round_the_bar(self, theta: Any) -> tuple[Any, Any]:
        return np.cos(theta), np.sin(theta)


class RoundBarInTorsion(RoundBar):
    """The same all round, with no displacement but that round the bar."""

    directions, translations, held_on_axis, mode = "t", "", "t", 3
    to_displacement = np.array([[0.0], [0], [1]])

    def strain(self, u: DiscreteField, x: Floats) -> Floats:
        (slope,), (twist,) = grad(u), self.over_r(u, x)
        shear = np.array([slope[0] - twist, slope[1] + 0 * twist])
        return _tensor(np.zeros((2, 2, *twist.shape)), normal=0.0, shear=shear)

    def rotations(self, x: Floats) -> list[Floats]:
        return [np.array([x[0] - self.axis])]

    def load(self, force: Points | complex) -> Floats:
        """A twisting traction is given as the vector of its torque, along the axis."""
        return np.array([force.imag])

    def held(self, edge: Edge) -> str:
        """A plane of symmetry does not turn, since the two halves twist opposite ways."""
        return "t" if edge.fixed == "xy" or (edge.fixed == "y" and edge.is_mirror) else ""


ROUND_BARS = {
    "tension": RoundBarInTension,
    "bending": RoundBarInBending,
    "torsion": RoundBarInTorsion,
}


def elasticity_of(body: Body, poisson: float, plane: str) -> Elasticity:
    """The kind that a body calls for, in the body's own coordinates."""
    if body.axis is None:
        return PlaneStress(poisson) if plane == "stress" else PlaneStrain(poisson)
    outward = np.sign(body.segments.start.real.mean() - body.axis)
    return ROUND_BARS[body.round_load](poisson, body.axis, float(outward))


def _tensor(in_plane: Floats, normal: Any, shear: Floats | None = None) -> Floats:
    """`shear` holds the engineering strains between the normal and x and y."""
    tensor = np.zeros((3, 3, *np.broadcast(in_plane[0, 0], normal).shape))
    tensor[:2, :2], tensor[2, 2] = in_plane, normal
    if shear is not None:
        tensor[:2, 2] = tensor[2, :2] = shear / 2
    return tensor
