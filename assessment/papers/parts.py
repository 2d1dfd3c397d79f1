"""What the reproduction of a paper is made of: checks, tables and plots, as plain data."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from numpy.typing import ArrayLike

from geofactor.assessment.inputs.factors import Factor
from geofactor.assessment.limits.models import run_model
from geofactor.assessment.limits.preparation import prepare
from geofactor.assessment.limits.result import FatigueResult
from geofactor.display import Printable, Section


@dataclass(frozen=True)
class Check:
    """A printed figure beside ours. The tolerance is absolute: its rounding, or its own claim."""

    name: str
    published: float
    computed: float
    tolerance: float

    def __post_init__(self) -> None:
        for name in ("computed", "tolerance"):  # NumPy's floats would print their type
            object.__setattr__(self, name, float(getattr(self, name)))

    @property
    def agrees(self) -> bool:
        return bool(abs(self.computed - self.published) <= self.tolerance)


@dataclass(frozen=True)
class Checks:
    title: str
    remark: str
    rows: list[Check]


@dataclass(frozen=True)
class Table:
    title: str
    remark: str
    header: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Series:
    """`style` is a matplotlib format without a colour. Unlabelled, it takes the last colour."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: str = "-"


@dataclass(frozen=True)
class Panel:
    title: str
    x_label: str
    y_label: str
    series: list[Series]
    log: str = ""  # the axes that are logarithmic: "x", "y" or "xy"


@dataclass(frozen=True)
class Plot:
    name: str
    caption: str
    panels: list[Panel]


@dataclass(frozen=True, repr=False)
class Reproduction(Printable):
    """`remarks` say what the paper lacks or misprints; `parts` are in the page's order."""

    citation: str
    remarks: list[str]
    parts: list[Checks | Table | Plot]

    @property
    def checks(self) -> list[Check]:
        return [row for part in self.parts if isinstance(part, Checks) for row in part.rows]

    def to_dict(self) -> dict[str, Any]:
        checks = [
            {"name": c.name, "published": c.published, "computed": c.computed}
            | {"tolerance": c.tolerance, "agrees": c.agrees}
            for c in self.checks
        ]
        tables = [vars(part) for part in self.parts if isinstance(part, Table)]
        return {
            "citation": self.citation,
            "remarks": self.remarks,
            "checks": checks,
            "tables": tables,
        }

    def _sections(self) -> list[Section]:
        missed = [
            (check.name, f"{check.published:.6g}", f"{check.computed:.4g}")
            for check in self.checks
            if not check.agrees
        ]
        count = f"{len(self.checks) - len(missed)} of {len(self.checks)} values reproduced"
        table = [[("not reproduced", "published", "computed"), *missed]] if missed else []
        return [f"{self.citation}: {count}", *table]


def printed_table(paper: str) -> list[SimpleNamespace]:
    """The rows of a paper's own table, with its columns as attributes."""
    table = tomllib.loads((Path(__file__).parent / "data/papers.toml").read_text("utf-8"))[paper]
    return [
        SimpleNamespace(**dict(zip(table["columns"], row, strict=True))) for row in table["rows"]
    ]


def predict(shape: str, model: str, factor: Factor = "fe", **keys: Any) -> FatigueResult:
    """`fatigue` without its warnings: a paper's departures are made on purpose, and remarked on."""
    return run_model(model, *prepare(shape, factor, keys))
