"""What `fracture` and `grow` return."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, isfinite
from textwrap import fill
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from geofactor.display import Printable, Section, given_or_new, significant
from geofactor.unit_systems import in_users_unit, shown_text, shown_unit, shown_values, titled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Why a life may end.
ENDINGS = {
    "final_crack": "the crack reached the length asked for",
    "fracture": "K reached the toughness",
    "net-section": "the section ahead of the crack yielded",
    "arrest": "the crack stopped growing",
    "breakthrough": "the front is about to break through the thickness",
    "range": "the crack could not be followed further, so the life is longer",
}


@dataclass(frozen=True, repr=False)
class _Assessed(Printable):
    """`values` are also attributes; None where one does not apply.

    `error` holds the relative errors that K's own error and the arithmetic cause. It says nothing
    of a material's scatter, and lacks a key whose error is unknown.
    """

    values: dict[str, Any]
    error: dict[str, float]
    warnings: tuple[str, ...]
    case: str  # what was assessed, in words and keys
    factor: str

    MEANINGS: ClassVar[dict[str, str]] = {}

    def __getattr__(self, name: str) -> Any:
        if name in self.MEANINGS:
            return self.values.get(name)
        raise AttributeError(f"this result has no {name}; it has {', '.join(self.MEANINGS)}")

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON, in which an endless life is null."""
        values = {name: None if value == inf else value for name, value in self.values.items()}
        said = {"error": dict(self.error), "warnings": list(self.warnings)}
        return {"case": self.case, "factor": self.factor, **values, **said}

    def _sections(self) -> list[Section]:
        rows = [("", "value", "unit", "rel. error", "")]
        shown = shown_values(self.values)
        for name, meaning in self.MEANINGS.items():
            value, error = shown.get(name), self.error.get(name)
            if isinstance(value, str):
                rows.append((name, value, "", "", meaning or ENDINGS[value]))
            elif name == "worst_phi" and value is not None:
                rows.append((name, f"{value:g}", shown_unit(name), "", meaning))
            elif value == inf:
                rows.append((name, "endless", "", "", meaning))
            elif value is not None:
                digits = significant(value, 1e-4 if error is None else min(max(error, 1e-6), 0.01))
                digits = (
                    f"{float(digits):.0f}" if 1 <= abs(value) < 1e9 and "e" in digits else digits
                )
                estimate = "unknown" if error is None else f"{error:.0e}" if error else ""
                rows.append((name, digits, shown_unit(name), estimate, meaning))
        return [fill(shown_text(self.case), 100), rows]


@dataclass(frozen=True, repr=False)
class FractureResult(_Assessed):
    """The critical crack and load. `values` are also attributes; None where one does not apply."""

    MEANINGS: ClassVar[dict[str, str]] = {
        "safety_factor": "critical load over the load, at this crack",
        "critical_crack": "the crack that breaks the part under this load",
        "critical_half_length": "of that crack, which has the proportions of this one",
        "critical_stress": "the gross stress that breaks it with this crack",
        "critical_force": "the same, as a force",
        "critical_moment": "the same, as a moment",
        "governed_by": "the limit that comes first",
        "K_I": "at this crack and load",
        "worst_phi": "where on the front K_I is greatest, and is taken",
        "K_II": "at this crack and load",
        "K_eq": "equivalent K of the greatest hoop stress",
        "fracture_stress": "gross stress at which K reaches the toughness",
        "collapse_stress": "gross stress at which the net section yields",
        "fracture_crack": "crack at which K reaches the toughness",
        "collapse_crack": "crack at which the net section yields",
        "plastic_zone": "(K / yield_strength)^2 / pi at the critical load",
    }


@dataclass(frozen=True, repr=False)
class GrowthResult(_Assessed):
    """A life. `values` are also attributes, and `table` has the crack's length against cycles."""

    table: dict[str, list[float]]

    MEANINGS: ClassVar[dict[str, str]] = {
        "cycles": "the life",
        "passes": "through the blocks or the history",
        "a_final": "the crack at the end",
        "half_length_final": "its half_length",
        "ended_by": "",
    }

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"table": {k: list(v) for k, v in self.table.items()}}

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draw the crack's length against cycles on `ax`, or on a new figure.

        A front's half_length is drawn too, dashed.
        """
        ax = given_or_new(ax)
        if "half_length" not in self.table:
            self._draw(ax, "crack", self.a_final, style)
            ax.set_ylabel(titled("crack"))
        else:
            colour = self._draw(ax, "crack", self.a_final, {"label": "crack"} | style)
            dashed = {"color": colour, "linestyle": "--", "label": "half_length"}
            self._draw(ax, "half_length", self.half_length_final, dashed)
            ax.set_ylabel(f"semi-axis ({shown_unit('crack')})")
            ax.legend()
        ax.set_xlabel("cycles")
        ax.grid(True, alpha=0.3)
        return ax

    def _draw(self, ax: Axes, column: str, final: float, style: dict[str, Any]) -> Any:
        """Returns the line's colour."""
        cycles, lengths = self.table["cycles"], in_users_unit(np.array(self.table[column]), "mm")
        (line,) = ax.plot(cycles, lengths, **style)
        if self.ended_by == "arrest":
            ax.axhline(in_users_unit(final, "mm"), color=line.get_color(), ls=":")
        else:
            ax.plot(cycles[-1], lengths[-1], "o", color=line.get_color())
        return line.get_color()

    def _sections(self, points: int = 9) -> list[Section]:
        table = shown_values(self.table)
        count = len(table["crack"])
        if not points or count < 2:
            return super()._sections()
        places = np.log(table["crack"]) + np.log(table.get("half_length", 1))
        table = {name: table[name] for name in table if not name.startswith("delta_K_")}
        chosen = np.searchsorted(places, np.linspace(places[0], places[-1], points)[:-1])
        rows = [
            [f"{table[name][i]:{'.6g' if name == 'cycles' else '.4g'}}" for name in table]
            for i in dict.fromkeys([*chosen.clip(0, count - 1).tolist(), count - 1])
        ]
        return [*super()._sections(), [list(map(titled, table)), *rows]]


def spread(value: Any, others: Sequence[Any]) -> float | None:
    """The relative error that these other outcomes imply; None if one is of another kind."""
    if not all(isinstance(each, float) and isfinite(each) for each in (value, *others)):
        return None
    gap = max(abs(other - value) for other in others)
    if gap <= 1e-9 * abs(value):  # which is only how finely a crossing is located
        return 0.0
    return gap / abs(value) if value else None
