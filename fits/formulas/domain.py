"""A domain: a family of cases of one shape, spanned by a few variables."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geofactor.analytic.arrays import Array
from geofactor.errors import InputError
from geofactor.meshes import Case, Shape, make_case
from geofactor.quantities import unit_of
from geofactor.unit_systems import shown_unit, shown_values, using_units

from .forms import Steps, parsed

QUANTITIES = ("Y", "Y_net", "Y_II", "Y_III", "Kt", "Kt_net", "F")
MAX_AXES = 3
#: A front's variables: up to four that set its sizes, and then `phi`.
MAX_FRONT_AXES = 5


@dataclass(frozen=True)
class Axis:
    """A variable and its range. Points crowd towards `below` and `above`, just outside the range.

    An end such as a crack of no length has no mesh, so `solved` may stop just short of it.
    """

    name: str
    low: float
    high: float
    definition: str = ""  # in the case's keys; empty if the variable is itself a key
    solved: tuple[float, float] | None = None
    below: float | None = None
    above: float | None = None
    points: int | None = None  # of the first grid

    @property
    def ends(self) -> tuple[float, float]:
        return self.solved or (self.low, self.high)

    @property
    def crowds_toward_low_end(self) -> bool:
        """Whether a plot along it reads better on a logarithmic scale."""
        low, high = self.ends
        return self.below is not None and low > 0 and high - self.below > 15 * (low - self.below)

    def stretch(self, value: ArrayLike) -> Array:
        x = np.asarray(value, dtype=float)
        if self.below is None:
            return x if self.above is None else -np.log(self.above - x)
        return np.log(x - self.below if self.above is None else (x - self.below) / (self.above - x))

    def stretch_text(self) -> str:
        """The same as an expression, for forms and exports."""
        rise = f"{self.name} + {-self.below!r}" if self.below else self.name
        room = f"{self.above!r} - {self.name}"
        if self.below is None:
            return self.name if self.above is None else f"-log({room})"
        return f"log({rise})" if self.above is None else f"log(({rise})/({room}))"

    def to_unit(self, value: ArrayLike) -> Array:
        """The stretched coordinate: -1 to 1 over the solved range."""
        first, last = self.stretch(self.ends)
        return (2 * self.stretch(value) - first - last) / (last - first)

    def from_unit(self, unit: ArrayLike) -> Array:
        first, last = self.stretch(self.ends)
        t = first + (last - first) * (np.asarray(unit) + 1) / 2
        if self.below is None:
            x = t if self.above is None else self.above - np.exp(-t)
        elif self.above is None:
            x = self.below + np.exp(t)
        else:
            x = self.below + (self.above - self.below) / (1 + np.exp(-t))
        return np.clip(x, *self.ends)

    @property
    def limits(self) -> tuple[float, float]:
        """The range widened by rounding, so that 0.15/3 counts as 0.05."""
        low, high = self.low - 1e-8 * abs(self.low), self.high + 1e-8 * abs(self.high)
        return float(f"{low:.10g}"), float(f"{high:.10g}")

    def covers(self, value: ArrayLike) -> Any:
        low, high = self.limits
        return np.greater_equal(value, low) & np.less_equal(value, high)

    def __str__(self) -> str:
        meaning = f" = {self.definition}" if self.definition else ""
        return f"{self.name}{meaning} {range_of(self.name, self.low, self.high)}"


@dataclass(frozen=True)
class Domain:
    """The cases that a formula describes, and the quantity that it gives for them."""

    shape: str
    quantity: str
    axes: tuple[Axis, ...]
    fixed: Mapping[str, Any]
    varied: Mapping[str, str]  # keys, as expressions in the variables
    unit: str = ""  # the key that is fixed at 1 mm, if only proportions matter
    helpers: Steps = ()  # more names that a formula may use
    bending: str = ""  # bending stress added to the tension, to move its line of action
    built_in: bool = True
    own_shape: Shape | None = field(default=None, compare=False, repr=False)
    blunt_shape: str = ""  # takes the shape's place where the radius exceeds the depth
    limits: tuple[Axis, ...] = ()  # further ranges, defined in the keys, that cut into the axes'
    breaks: tuple[tuple[str, float], ...] = ()  # a variable, and where the next piece of it starts
    surveyed: "Domain | None" = field(default=None, repr=False)  # a wider one, solved in its place

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(axis.name for axis in self.axes)

    @property
    def has_front(self) -> bool:
        """Whether its cracks are part-through."""
        return self.built_in and "half_length" in (*self.fixed, *self.varied)

    @property
    def load(self) -> str:
        return str(self.fixed.get("load", "tension"))

    @property
    def changes_sign(self) -> bool:
        """Along a bent front Y may pass through 0, where a relative error means nothing."""
        return self.has_front and self.load != "tension"

    @property
    def size_axes(self) -> tuple[Axis, ...]:
        """Those that need another solve; one solve gives every angle of a front."""
        return tuple(axis for axis in self.axes if not (self.has_front and axis.name == "phi"))

    def angles(self, step: float = 5.0) -> Array:
        """Along a front, in degrees: its ends, and the multiples of `step` between them."""
        if "phi" in self.fixed:
            return np.array([self.fixed["phi"]], dtype=float)
        low, high = self.axes[-1].ends
        return np.union1d([low, high], step * np.arange(np.ceil(low / step), high / step))

    @property
    def crack_axis(self) -> Axis | None:
        uses_crack = (a for a in self.axes if "crack" in parsed(a.definition or a.name).names)
        return next(uses_crack, None)

    def from_unit(self, units: ArrayLike) -> dict[str, Array]:
        """The variables at unit coordinates, which run along the last dimension."""
        columns = np.moveaxis(np.asarray(units, dtype=float), -1, 0)
        return {axis.name: axis.from_unit(u) for axis, u in zip(self.axes, columns, strict=True)}

    def centre(self) -> dict[str, float]:
        return {axis.name: float(axis.from_unit(0.0)) for axis in self.axes}

    def keys_at(self, variables: Mapping[str, Any]) -> dict[str, Any]:
        return {**self.fixed, **{k: parsed(text)(**variables) for k, text in self.varied.items()}}

    def variables_of(self, keys: Mapping[str, Any]) -> dict[str, Any]:
        return {axis.name: parsed(axis.definition or axis.name)(**keys) for axis in self.axes}

    def known_steps(self) -> Steps:
        """What an expression may use besides the variables: numeric keys, limits and helpers."""
        numbers = {k: repr(v) for k, v in self.fixed.items() if not isinstance(v, str)}
        keys = {k: v for k, v in {**numbers, **self.varied}.items() if k not in self.names}
        limits = ((limit.name, limit.definition) for limit in self.limits)
        return (*keys.items(), *limits, *self.helpers)

    def shape_for(self, keys: Mapping[str, Any]) -> str:
        is_blunt = self.blunt_shape and keys.get("radius", 0) > keys.get("depth", np.inf)
        return self.blunt_shape if is_blunt else self.shape

    def limited_at(self, variables: Mapping[str, Any]) -> dict[str, Any]:
        """The value of each of `limits`."""
        keys = self.keys_at(variables) if self.limits else {}
        return {limit.name: parsed(limit.definition)(**keys) for limit in self.limits}

    def covers(self, variables: Mapping[str, Any]) -> Any:
        values = {**variables, **self.limited_at(variables)}
        tests = (axis.covers(values[axis.name]) for axis in (*self.axes, *self.limits))
        return np.all(np.broadcast_arrays(*tests), axis=0)

    def pieces(self) -> list["Domain"]:
        """The stretches between the breaks; itself if there are none."""
        lines = []
        for axis in self.axes:
            cuts = [at for name, at in self.breaks if name == axis.name]
            ends = pairwise([axis.ends[0], *cuts, axis.ends[1]])
            lines.append([replace(axis, low=low, high=high, solved=None) for low, high in ends])
        return [replace(self, axes=axes, breaks=()) for axes in product(*lines)]

    def case_at(self, variables: Mapping[str, float]) -> Case:
        if not self.built_in and self.own_shape is None:
            raise InputError(f"{self.shape} is not built in: run regenerate on its file instead")
        try:
            keys = self.keys_at(variables)
            if self.has_front and keys.get("width") == np.inf:
                del keys["width"]
            return make_case(self.own_shape or self.shape_for(keys), **keys)
        except InputError as error:
            raise InputError(f"at {point_text(variables)}: {error}") from error

    def describe(self) -> str:
        """The family of cases in words, with every key that is fixed."""
        if not self.built_in and self.own_shape is None:
            return str(self)
        # Where only proportions matter, a length is a multiple of one key.
        lengths = [key for key in self.fixed if self.unit and unit_of(key) == "mm"]
        words = self.case_at(self.centre()).describe(leave_out=(*self.varied, *lengths, "stress"))
        shares = [f"{k} = {self.fixed[k]:g} {self.unit}" for k in lengths if k != self.unit]
        return f"{self.quantity} of {', '.join([words, *shares])}; {self.range_text()}"

    def range_text(self) -> str:
        cuts = {name: f", in pieces that meet at {at:g}" for name, at in self.breaks}
        return "; ".join(f"{axis}{cuts.get(axis.name, '')}" for axis in (*self.axes, *self.limits))

    def __str__(self) -> str:
        fixed = {key: value for key, value in self.fixed.items() if key != self.unit}
        # Beside a key that stands for the unit of length, the others are proportions.
        with using_units("si") if self.unit else nullcontext():
            shape = " or ".join(filter(None, [self.shape, self.blunt_shape]))
            shape += " in a round bar" * (self.unit == "diameter")
            return f"{self.quantity} of {shape}" + (f", {point_text(fixed)}" if fixed else "")


def point_text(values: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{name} = {value}" if isinstance(value, str) else f"{name} = {value:.4g}{_unit(name)}"
        for name, value in shown_values(values).items()
    )


def range_of(name: str, low: float, high: float) -> str:
    low, high = shown_values({name: (low, high)})[name]
    return f"from {low:g} to {high:g}{_unit(name)}"


def _unit(name: str) -> str:
    """Ours go without saying."""
    return f" {shown_unit(name)}" if shown_unit(name) != unit_of(name) else ""


def tensor_grid(*lines: ArrayLike) -> Array:
    """Every combination of the lines' values, with the coordinates along the last dimension."""
    return np.stack(np.meshgrid(*map(np.asarray, lines), indexing="ij"), axis=-1)
