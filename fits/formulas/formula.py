"""A formula with its domain, source and accuracy, and a fit, which is one that we made."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from geofactor.analytic.arrays import Array, Values, plain
from geofactor.display import Printable, Section, given_or_new, plain_label
from geofactor.errors import InputError, RangeWarning

from .chebyshev import Chebyshev
from .domain import Domain, point_text
from .forms import Form, make_form, needed_steps
from .series import Series

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False)
class Formula(Printable):
    """`claim` and `error` are the claimed and the measured bound on the relative error, or None.

    Along a bent front, where Y may pass through 0, both are shares of the front's greatest |Y|.
    """

    name: str
    domain: Domain
    model: Callable[..., Any]  # of the domain's variables; it checks nothing
    source: str
    claim: float | None = None
    error: float | None = None
    note: str = ""  # what a user must know before trusting the number
    text: str = ""  # for display, if the model is a Python function
    claim_of_greatest: bool = field(default=False, kw_only=True)  # as in bending, for any load

    def __call__(self, /, **variables: ArrayLike) -> Values:
        """The value at the domain's variables, which may be arrays. Warns outside the range."""
        if set(variables) != set(self.domain.names):
            raise InputError(
                f"{self.name} takes {', '.join(self.domain.names)}, not {', '.join(variables)}"
            )
        try:
            arrays = {name: np.asarray(value, dtype=float) for name, value in variables.items()}
            np.broadcast_shapes(*(array.shape for array in arrays.values()))
        except (TypeError, ValueError) as error:
            raise InputError(f"{self.name} takes numbers, or arrays that broadcast") from error
        outside = self.outside(arrays)
        # Beyond its range a long series diverges at once, so its value would mean nothing.
        if outside and self.is_table:
            raise InputError(outside)
        values = self.values(arrays)
        if outside:
            warnings.warn(f"{outside}; its error there is unknown", RangeWarning, stacklevel=2)
        return plain(values)

    @property
    def is_table(self) -> bool:
        return isinstance(self.model, Chebyshev | Series)

    def absolute_error_at(self, variables: Mapping[str, ArrayLike]) -> Array:
        """A bound on the error in the value itself; infinite if there is none."""
        values = self.values(variables)
        if self.error is None or self.error >= 1:
            return np.full(values.shape, np.inf)
        scale = np.abs(values)
        if self.domain.changes_sign:
            sizes = {name: np.asarray(x)[..., None] for name, x in variables.items()}
            front = self.values(sizes | {"phi": self.domain.angles()})
            scale = np.broadcast_to(np.abs(front).max(axis=-1), values.shape)
        return np.asarray(scale * self.error / (1 - self.error))

    def error_at(self, variables: Mapping[str, ArrayLike]) -> Array:
        """A bound on the relative error at these points; infinite if even the sign is in doubt."""
        values = self.values(variables)
        if not self.domain.changes_sign:
            return np.full(values.shape, np.inf if self.error is None else self.error)
        absolute = self.absolute_error_at(variables)
        with np.errstate(divide="ignore"):
            return np.asarray(absolute / np.maximum(np.abs(values) - absolute, 0))

    def outside(self, variables: Mapping[str, ArrayLike]) -> str:
        """A sentence on the first of these variables that leaves its range; empty if none does."""
        domain = self.domain
        if set(domain.names) <= set(variables):
            variables = {**variables, **domain.limited_at(variables)}
        for axis in (*domain.axes, *domain.limits):
            values = np.atleast_1d(variables.get(axis.name, axis.low))
            strays = values[~axis.covers(values)]
            if strays.size:
                return f"{axis.name} = {strays[0]:.6g} is outside the range of {self.name}: {axis}"
        return ""

    def values(self, variables: Mapping[str, ArrayLike]) -> Any:
        """The model's values, one for each point, without a check of the range."""
        with np.errstate(all="ignore"):
            values, *points = np.broadcast_arrays(self.model(**variables), *variables.values())
        is_number = np.isfinite(values)
        if not is_number.all():
            at = {name: p[~is_number].flat[0] for name, p in zip(variables, points, strict=True)}
            raise InputError(f"{self.name} has no finite value at {point_text(at)}")
        return values.copy()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the quantity against the last variable, on `ax` or on a new figure.

        With more variables, the first takes five values and any other its middle one.
        """
        ax = given_or_new(ax)
        *others, last = self.domain.axes
        along = last.from_unit(np.linspace(-1, 1, 300))
        for unit in np.linspace(-1, 1, 5) if others else [0.0]:
            fixed = {
                axis.name: float(axis.from_unit(unit if axis is others[0] else 0.0))
                for axis in others
            }
            label = plain_label(point_text(fixed) or self.name)
            ax.plot(along, self.values({**fixed, last.name: along}), label=label)
        meaning = f" = {last.definition}" if last.definition else ""
        ax.set(xlabel=last.name + meaning, ylabel=self.domain.quantity)
        ax.set_xscale("log" if last.crowds_toward_low_end else "linear")
        if ax.dataLim.y1 > 30 * ax.dataLim.y0 > 0:
            ax.set_yscale("log")
        ax.set_title(plain_label(self.name))
        ax.grid(True, alpha=0.3)
        ax.legend(fontsize="small")
        return ax

    def _sections(self) -> list[Section]:
        measured = "unknown" if self.error is None else f"{100 * self.error:.3g}% at most"
        if self.error is not None and self.domain.changes_sign:
            measured += ", of the front's greatest value"
        rows = [
            ("gives", str(self.domain)),
            ("range", self.domain.range_text()),
            ("source", self.source),
            ("error", measured),
        ]
        return [self.name, rows + [("note", self.note)] * bool(self.note)]


def written_formula(
    name: str, domain: Domain, source: str, claim: float | None, *lines: str, note: str = ""
) -> Formula:
    """From lines such as "Y = 1 + x^2", which may use the domain's helpers and limits."""
    form = Form(needed_steps((*domain.known_steps(), *make_form(*lines).steps)))
    return Formula(name, domain, form, source, claim, note=note)


@dataclass(frozen=True, repr=False)
class Fit(Formula):
    """A formula fitted to finite elements. Its model is a Form or a table."""

    measured: Mapping[str, Any] = field(default_factory=dict)  # its audit, as plain data
    provenance: Mapping[str, Any] = field(default_factory=dict)
