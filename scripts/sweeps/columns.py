"""Tell a sweep's keys from the columns that it only carries, and catch misspelt keys."""

import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from geofactor.analytic.materials import FAMILIES, family_named, make_material, material_names
from geofactor.assessment.cracks.keys import (
    CRACK_KEYS,
    LAWS,
    WORDED_KEYS,
    crack_material_names,
    material_keys,
)
from geofactor.assessment.limits.models import MODELS, VARIANTS, model_name
from geofactor.errors import InputError, ResultWarning, unknown_name
from geofactor.fem.result import METHODS
from geofactor.fem.solver import USUAL_RTOL, check_settings
from geofactor.meshes.shapes.keys import KEYS, parse_value
from geofactor.meshes.shapes.shape import FRONT_KEYS
from geofactor.names import canonical
from geofactor.tables.header import Column
from geofactor.tables.numerals import is_numeral
from geofactor.tables.table import TABLE_SUFFIXES, Table
from geofactor.units import convert
from geofactor.user_values import kind_of

from .symbols import check_choices, check_symbols, meanings

SETTINGS = ("shape", "method", "rtol", "model", "factor")
KNOWN = (*SETTINGS, *KEYS, *CRACK_KEYS)
WORDED = ("shape", "method", "model", "factor", "load", "plane", "near", "front", *WORDED_KEYS)

# What other sources call our keys, where spelling alone would not give them away.
_OTHER_NAMES = {
    "fatigue_limit": "fatigue_limit_range",
    "endurance_limit": "fatigue_limit_range",
    "threshold": "threshold_range",
    "youngs_modulus": "young",
    "poissons_ratio": "poisson",
    "dia": "diameter",
    "rho": "radius",
}


def key_columns(table: Table, own: Collection[str], carry: Iterable[str]) -> dict[str, int]:
    """The index of the column for each key. `own` are the keys of the shapes in use."""
    carried = {_find(table, name) for name in carry}
    keys: dict[str, int] = {}
    others = []
    for index, column in enumerate(table.columns):
        name = column.name if canonical(column.heading) not in own else canonical(column.heading)
        if index in carried or (name not in own and _is_label(name, table.texts(index))):
            continue
        if name in FRONT_KEYS and name not in own:
            reason = "only a part-through crack takes it, and no row has front = surface or corner"
            warnings.warn(f"the column {name} is not used: {reason}", ResultWarning, stacklevel=2)
        elif name not in own and name not in KNOWN:
            others.append(index)
        elif keys.setdefault(name, index) != index:
            first = table.columns[keys[name]].heading
            raise InputError(
                f"{table.path}: columns {first!r} and {column.heading!r} are both {name}"
            )
        else:
            _check_unit(table, column, name)
    for index in others:
        column, is_numeric = table.columns[index], any(map(is_numeral, table.texts(index)))
        if meanings(column):  # `stress ratio` is no misspelt stress
            continue
        if meant := _nearly(column.name, _usable(own), keys, is_numeric):
            raise InputError(
                f"{table.path}: column {column.heading!r} is not a key (did you mean {meant}?); "
                f'rename it, or keep it as text with --carry "{column.heading}"'
            )
    return keys


def _usable(own: Collection[str]) -> list[str]:
    return [key for key in dict.fromkeys([*KNOWN, *own]) if key in own or key not in KEYS]


def check_carried(
    table: Table,
    carried: Iterable[int],
    carry: Iterable[str],
    own: Collection[str],
    given: Collection[str],
) -> None:
    """Ask about the columns that are carried unasked, if they may hold a key's values."""
    unasked = sorted(set(carried) - {_find(table, name) for name in carry})
    for check in (check_symbols, check_choices):
        check(table, unasked, _usable(own), given, hint="keep it as text with --carry")
    if "ultimate_strength" in given and "family" not in given:
        _check_family(table, unasked)


def _check_family(table: Table, columns: Iterable[int]) -> None:
    """Estimates from the strength follow the rules for steel, unless `family` says otherwise."""
    for index in columns:
        column, cells = table.columns[index], set(table.texts(index)) - {""}
        if column.name == "family" and cells:
            raise InputError(
                f"{table.path}: column {column.heading!r} holds {min(cells)!r}: must be "
                f'{", ".join(FAMILIES)}, or be kept as text with --carry "{column.heading}"'
            )
        others = [cell for cell in cells if family_named(cell) not in (None, "steel")]
        if column.name in ("material", "alloy", "metal") and others:
            message = f"{table.path}: {min(others)!r} is only a label, and estimates take a steel"
            warnings.warn(f"{message}; add a column named family", ResultWarning, stacklevel=2)


def solve_settings(keys: Mapping[str, Any]) -> tuple[str, float]:
    """The method and rtol among the keys, checked."""
    method = canonical(str(keys.get("method", "integral"))).replace("_", "-")
    rtol = parse_value("rtol", keys["rtol"]) if "rtol" in keys else USUAL_RTOL
    check_settings(method, rtol)
    return method, rtol


def check_shared(keys: Mapping[str, Any], own: Collection[str]) -> None:
    """A key that is given for every row is refused once, and not in every row."""
    for name, value in keys.items():
        if name not in own and (name not in KNOWN or (own and name in KEYS)):
            raise unknown_name("key", name, [*sorted(own), *SETTINGS, *CRACK_KEYS])
        is_material_number = name in CRACK_KEYS and name not in own and name not in WORDED
        if is_material_number or (name in KEYS and name != "face_stress"):
            parse_value(name, value)
    solve_settings(keys)
    if "model" in keys and "model" not in own:
        model_name(keys["model"])
    if isinstance(material := keys.get("material"), str) and not material_keys(material):
        make_material(material)


def is_shipped_material(name: Any) -> bool:
    return canonical(str(name)) in map(canonical, material_names())


def _find(table: Table, name: str) -> int:
    headings = [canonical(column.heading) for column in table.columns]
    return headings.index(canonical(name)) if canonical(name) in headings else table.index(name)


def _check_unit(table: Table, column: Column, name: str) -> None:
    if name == "load" and column.unit:
        raise InputError(
            f"{table.path}: column {column.heading!r} has a unit: name it force or stress"
        )
    if name not in WORDED and canonical(column.heading) != name:
        try:
            convert(1, column.unit, kind_of(name, column.unit))
        except InputError as error:
            raise InputError(f"{table.path}, column {column.heading}: {error}") from error


def _is_label(name: str, cells: Sequence[str]) -> bool:
    """Whether a column such as `method` or `material` holds the user's own words, none of ours."""
    if name not in ("method", "model", "material", "family", "factor", "law", "history"):
        return False
    words = {canonical(cell) for cell in cells if cell}
    if any(word.endswith((".toml", *TABLE_SUFFIXES)) for word in words):
        return False
    if name in ("law", "history") and any(cell.startswith("<") for cell in cells):
        return False  # Python's own values, which a cell only stands for
    if name == "family" and any(map(family_named, cells)):
        return False
    if name == "factor":
        return bool(words) and all(is_numeral(cell) for cell in cells if cell)
    choices = {
        "method": METHODS,
        "model": [*MODELS, *VARIANTS, "all"],
        "material": crack_material_names(),
        "law": LAWS,
        "history": (),
        "family": FAMILIES,
    }[name]
    ours = [canonical(choice) for choice in choices]
    return bool(words) and not any(get_close_matches(word, ours, 1, 0.8) for word in words)


def _nearly(name: str, usable: list[str], present: Collection[str], is_numeric: bool) -> str:
    """The key that a column's name seems to be meant for, or ""."""
    typos = get_close_matches(name, usable, 1, 0.8)
    typos += [key for key in usable if len(key) > 3 and sorted(key) == sorted(name)]
    if typos:
        return typos[0]
    # `crack length` without `crack`: passing over it would solve the wrong case.
    missing = [key for key in usable if key not in present and key not in WORDED and len(key) > 2]
    hints = [key for key in missing if f"_{key}_" in f"_{name}_" or key in name[: len(key)]]
    hints += [key for other, key in _OTHER_NAMES.items() if f"_{other}_" in f"_{name}_"]
    hints = [key for key in hints if key in missing]
    is_about_another = any(f"_{key}_" in f"_{name}_" for key in present if key not in WORDED)
    return (
        min(hints, key=lambda key: (name.find(key), -len(key)))
        if hints and is_numeric and not is_about_another
        else ""
    )
