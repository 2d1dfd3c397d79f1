"""What a solve returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from textwrap import fill
from typing import Any

from geofactor.display import Printable, Section, significant
from geofactor.unit_systems import shown_text, shown_unit, shown_values, titled

_SITES_SHOWN = 6
_COMPARED = ("F", "H_I", "Y", "K_I", "H_III", "K_III", "F_III", "Y_III")
METHODS = ("integral", "extrapolation", "plastic-zone", "all")

#: Each quantity's meaning. `quantities` has its unit.
QUANTITIES = {
    "Y": "K_I / (stress sqrt(pi a))",
    "Y_net": "Y on the net-section stress",
    "K_I": "opening stress intensity",
    "Y_II": "K_II / (stress sqrt(pi a))",
    "K_II": "sliding stress intensity",
    "Y_III": "K_III / (stress sqrt(pi a))",
    "Y_III_net": "Y_III on the net-section stress",
    "K_III": "tearing stress intensity",
    "phi": "where on the front Y and K_I are given",
    "kink_angle": "of greatest hoop stress, anticlockwise from the crack",
    "T": "stress along the crack",
    "Kt": "peak stress / stress",
    "Kt_net": "Kt on the net-section stress",
    "peak_stress": "principal stress at the notch",
    "peak_compression": "least principal stress at the notch",
    "peak_von_mises": "greatest von Mises stress at the notch",
    "F": "H_I / (stress depth^p)",
    "F_net": "F on the net-section stress",
    "H_I": "notch stress intensity of Gross and Mendelson",
    "H_klusak": "notch stress intensity of Klusak and Knesl",
    "p": "singularity exponent",
    "F_III": "H_III / (stress depth^p_III)",
    "F_III_net": "F_III on the net-section stress",
    "H_III": "notch stress intensity in tearing; p is p_III",
    "p_III": "singularity exponent in tearing",
}
# Where several loads act on a round bar, each has its own.
for _load in ("tension", "bending", "torsion"):
    QUANTITIES[f"stress_{_load}"] = f"nominal stress of the {_load}"
    for _name in ("Kt", "Kt_net") if _load == "torsion" else ("Kt", "Kt_net", "Y", "F"):
        QUANTITIES[f"{_name}_{_load}"] = f"{_name} in {_load} alone"


class OtherPeak(str):
    """A warning that another site is stressed more. Fatigue assesses such sites instead."""


class Closure(str):
    """A warning that a crack's faces overlap."""


class FarSideClosure(Closure):
    """That they do so on a bent body's compressed side."""


@dataclass(frozen=True, repr=False)
class Result(Printable):
    """Quantities by name, also readable as attributes, and their estimated relative errors."""

    values: dict[str, float]
    error: dict[str, float]
    warnings: tuple[str, ...] = ()
    #: Where the peak stress was found, if it was searched for: x, y and root_radius in mm.
    site: dict[str, float] = field(default_factory=dict)
    #: Each method's own result, where several were used.
    methods: dict[str, Result] = field(default_factory=dict)
    #: A smooth body's peaks of both signs, the largest first: x, y and root_radius in mm, stress in
    #: MPa, Kt, and their relative error.
    sites: tuple[dict[str, float], ...] = ()
    #: What was solved, in words and keys.
    case: str = ""
    #: Under several loads, where von Mises' stress peaks. This and `site` then have `theta`: the
    #: degrees round the bar from the side that bending stretches.
    von_mises_site: dict[str, float] = field(default_factory=dict)

    #: Along a part-through crack's front, as columns: phi in degrees, Y, K_I, and their relative
    #: error. Past 90 degrees a surface crack repeats itself.
    front: dict[str, list[float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for numbers in (
            self.values,
            self.error,
            self.site,
            self.von_mises_site,
            *self.sites,
        ):  # NumPy's would print their type
            numbers.update({name: float(number) for name, number in numbers.items()})

    def __getattr__(self, name: str) -> float:
        if name in QUANTITIES and name in self.values:
            return self.values[name]
        if name in QUANTITIES:
            raise AttributeError(f"this case has no {name}; it has {', '.join(self.values)}")
        raise AttributeError(name)

    def to_dict(self) -> dict[str, Any]:
        """The object that `geofactor solve --json` prints."""
        methods = {name: result.to_dict() for name, result in self.methods.items()}
        extras = {
            "case": self.case,
            "site": dict(self.site),
            "von_mises_site": dict(self.von_mises_site),
            "sites": list(map(dict, self.sites)),
            "front": {name: list(column) for name, column in self.front.items()},
            "methods": methods,
            "warnings": list(self.warnings),
        }
        return {**self.values, "error": dict(self.error), **{k: v for k, v in extras.items() if v}}

    @staticmethod
    def from_dict(content: Mapping[str, Any]) -> Result:
        return Result(
            {name: content[name] for name in content["error"]},
            dict(content["error"]),
            tuple(content.get("warnings", ())),
            dict(content.get("site", {})),
            {name: Result.from_dict(each) for name, each in content.get("methods", {}).items()},
            tuple(map(dict, content.get("sites", ()))),
            content.get("case", ""),
            dict(content.get("von_mises_site", {})),
            {name: list(column) for name, column in content.get("front", {}).items()},
        )

    def _sections(self) -> list[Section]:
        rows = [("", "value", "unit", "rel. error", "")]
        for name, error in self.error.items():
            unit, meaning = shown_unit(name), QUANTITIES[name]
            estimate = "" if error >= 1 else f"{error:.0e}" if error else "exact"
            rows.append((name, self._shown(name), unit, estimate, meaning))
        sections: list[Section] = [fill(shown_text(self.case), 100), rows] if self.case else [rows]
        places = {"peak stress": self.site, "peak von Mises stress": self.von_mises_site}
        if self.site:
            sections.append("\n".join(_place(*each) for each in places.items() if each[1]))
        if self.site and len(self.sites) > 1:
            sections.append(self._site_rows())
        if self.front:
            sections.append(self._front_rows())
        if self.methods:
            names = [name for name in _COMPARED if name in self.values][:2]
            by_method = [
                (method, *map(each._shown, names), f"{each.error[names[0]]:.0e}")
                for method, each in self.methods.items()
            ]
            sections.append([("method", *names, "rel. error"), *by_method])
        return sections

    def _site_rows(self) -> Section:
        rows = [("peak", *map(titled, ("site.x", "site.y", "stress")), "rel. error")]
        for rank, site in enumerate(shown_values({"sites": self.sites[:_SITES_SHOWN]})["sites"], 1):
            x, y = (f"{round(site[axis], 9) + 0:.4g}" for axis in "xy")
            stress = significant(site["stress"], site["error"])
            rows.append((str(rank), x, y, stress, f"{site['error']:.0e}"))
        return rows

    def _front_rows(self) -> Section:
        rows = [(*map(titled, ("phi", "Y", "K_I")), "rel. error")]
        shown = shown_values(self.front)
        for phi, *values, error in zip(
            *map(shown.__getitem__, ("phi", "Y", "K_I", "error")), strict=True
        ):
            rows.append((f"{phi:g}", *(significant(v, error) for v in values), f"{error:.0e}"))
        return rows

    def _shown(self, name: str) -> str:
        if name == "phi":
            return f"{self.phi:g}"
        value, error = shown_values(self.values)[name], self.error[name]
        return f"0 +- {abs(value) * error:.0e}" if error >= 1 else significant(value, error)


def _place(title: str, site: Mapping[str, float]) -> str:
    parts = (
        f"{key} = {value:.5g} {'degrees' if key == 'theta' else 'mm'}"
        for key, value in site.items()
    )
    return shown_text(f"{title}: {', '.join(parts)}")
