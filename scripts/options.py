"""What the commands share: reading a case from flags, and printing results."""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from geofactor.display import Printable, aligned, as_text, sections_of
from geofactor.errors import InputError
from geofactor.files import check_writable
from geofactor.unit_systems import is_converting, shown_values, units_in_use
from geofactor.user_values import as_number, key_spelling, read_value, with_unit_load

from .unused_keys import warn_of_unused_keys, without_material

if TYPE_CHECKING:
    from geofactor.meshes import Case, Shape

RTOL_HELP = "relative error; default 1e-4, or 3e-3 for a part-through crack"
_OUTPUT_FLAGS = ("out", "plot", "beta", "ligament")


def accept_keys(parser: argparse.ArgumentParser) -> None:
    """Let undeclared `--some-key VALUE` flags through to `args.keys`: shapes name their own."""
    parser.set_defaults(accepts_keys=True)


def add_case_arguments(parser: argparse.ArgumentParser, is_optional: bool = False) -> None:
    accept_keys(parser)
    parser.add_argument(
        "case",
        nargs="?" if is_optional else None,
        metavar="CASE",
        help="a shape's name or a file (.toml, .py, .dxf, .geo, a mesh, a table of points), then "
        "its keys as flags, such as --depth 1 --crack 0.05; `geofactor shapes` lists them",
    )


def split_keys(
    parser: argparse.ArgumentParser, words: Sequence[str]
) -> tuple[list[str], dict[str, str]]:
    """Part the words that the parser declares from the case's keys."""
    if not parser.get_default("accepts_keys"):
        return list(words), {}
    declared: list[str] = []
    keys: dict[str, str] = {}
    remaining = iter(words)
    for word in remaining:
        flag, equals, value = word.partition("=")
        key = key_spelling(flag[2:])
        spelling = "--" + key.replace("_", "-")
        if not flag.startswith("--") or not key:
            declared.append(word)
        elif spelling in parser._option_string_actions:
            declared.append(spelling + equals + value)
        else:
            value = value if equals else next(remaining, "")
            if not value or value.startswith("--"):
                raise InputError(f"{flag} is not an option of this command, or lacks its value")
            if key in keys:
                raise InputError(f"{key} is given twice: {keys[key]} and {value}")
            keys[key] = value
    return declared, keys


def shape_and_keys(args: argparse.Namespace) -> tuple[Shape, dict[str, Any]]:
    """The shape that `args.case` names, and a case file's keys overridden by the flags."""
    from geofactor.meshes.readers.toml_case import load_case

    shape, keys = load_case(args.case, args.keys)
    warn_of_unused_keys(args.command, keys, shape.parameters)
    return shape, without_material(args.command, keys, kept={*shape.keys, *args.keys})


def measure(args: argparse.Namespace, name: str) -> float | None:
    """A declared flag that may state its unit, in our unit."""
    word = getattr(args, name)
    return None if word is None else as_number(name, read_value(name, word))


def check_outputs(args: argparse.Namespace) -> None:
    """Refuse, before any solve, a file that cannot be written. A command checks its own folder."""
    for flag in _OUTPUT_FLAGS:
        named = getattr(args, flag, None)
        for path in named if isinstance(named, list) else [named]:
            if isinstance(path, str):
                check_writable(path)


def case_from(args: argparse.Namespace) -> Case:
    from geofactor.meshes import make_case

    shape, keys = shape_and_keys(args)
    return make_case(shape, **with_unit_load(keys))


def print_json(content: dict[str, Any], *, convert: bool = True) -> None:
    """In the user's units, which it names unless they are ours."""
    if is_converting():
        content = (shown_values(content) if convert else content) | {"units": units_in_use()}
    print(json.dumps(content, indent=2, allow_nan=False))


def print_table(rows: Iterable[Sequence[str]]) -> None:
    print(aligned(rows))


def print_result(result: Printable) -> None:
    print(as_text(sections_of(result)))
