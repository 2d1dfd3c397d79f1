"""Flags that `regenerate` and `audit` share."""

import argparse
import os
import warnings
from pathlib import Path
from typing import Any

from geofactor.errors import InputError, ResultWarning
from geofactor.files import check_writable
from geofactor.fits.formulas.domain import QUANTITIES
from geofactor.meshes.shapes.keys import parse_value
from geofactor.names import canonical
from geofactor.quantities import UNITS
from geofactor.tables.header import read_heading
from geofactor.unit_systems import is_converting
from geofactor.user_values import read_value, unit_in


def add_survey_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="KEY=LOW:HIGH",
        help="a key and its range, up to three times; add :log or :linear to choose the spacing",
    )
    parser.add_argument(
        "--quantity", choices=QUANTITIES, help="default: Y with a crack, else Kt, or F if sharp"
    )
    parser.add_argument("--rtol", type=float, help="of each solve; default: well inside the claim")
    parser.add_argument("--fronts", type=int, help="how many part-through cracks to solve")
    parser.add_argument("--jobs", type=int, help="worker processes; default: one for each core")
    parser.add_argument("--no-cache", action="store_true", help="neither read nor store results")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def solver_options(args: argparse.Namespace) -> dict[str, Any]:
    if args.jobs is not None and args.jobs < 1:
        raise InputError(f"jobs = {args.jobs}: must be 1 or more")
    return {"rtol": args.rtol, "jobs": args.jobs, "cache": not args.no_cache, "progress": True}


def read_vary(words: list[str]) -> dict[str, list[Any]]:
    vary: dict[str, list[Any]] = {}
    for word in words:
        key, _, span = word.partition("=")
        if span.count(":") not in (1, 2):
            raise InputError(f"vary = {word}: must be KEY=LOW:HIGH, such as crack=0:5")
        column = read_heading(key, UNITS)
        name, unit = (column.name, column.unit) if column.name in UNITS else (canonical(key), "")
        if name in vary:
            raise InputError(f"{key} is varied twice")
        low, high, *spacing = (part.strip() for part in span.split(":"))
        if not (unit_in(low) and unit_in(high)):  # in 0.1:2in, the one unit is for both ends
            unit = unit or unit_in(low) or unit_in(high)
        vary[name] = [read_value(name, low, unit), read_value(name, high, unit), *spacing]
    return vary


def read_fraction(name: str, word: str | None) -> float | None:
    """A relative error, written as 0.5% or as 0.005."""
    if word is None:
        return None
    if word.strip().endswith("%"):
        return float(f"{parse_value(name, word.strip()[:-1]) / 100:.12g}")
    value = float(parse_value(name, word))
    if value > 0.1:  # Far more likely a percentage that has lost its sign.
        raise InputError(f"{name} = {word}: write {word}% for a percentage, or a fraction to 0.1")
    return value


def check_keys(keys: dict[str, Any]) -> dict[str, Any]:
    """Refuse a case's key that would be taken for an argument of the Python function."""
    options = ("vary", "quantity", "form", "start", "target", "claim", "rtol", "jobs", "cache")
    for key in {*options, "progress", "fronts"} & set(keys):
        raise InputError(f"{key} is not a key of a case, nor an option of this command here")
    return keys


def warn_of_formulas_in_mm() -> None:
    if is_converting():
        message = "formulas, their plots and their files take lengths in mm, whatever --units says"
        warnings.warn(message, ResultWarning, stacklevel=2)


def check_folder(folder: Path, *names: str) -> None:
    """Find out before the solves that their results could not be written."""
    existing = next(path for path in (folder, *folder.resolve().parents) if path.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"out = {folder}: must be a folder that can be written to")
    for name in names:
        check_writable(folder / name)
