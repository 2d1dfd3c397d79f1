"""What `fracture` and `grow` share on the command line."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geofactor.assessment.cracks.tables import TABLE_KEYS, as_table, with_rates
from geofactor.meshes import Shape
from geofactor.meshes.shapes.keys import Key
from geofactor.quantities import unit_of

from .options import add_case_arguments, shape_and_keys


def add_crack_arguments(
    parser: argparse.ArgumentParser, keys: Mapping[str, Key], is_optional: bool = False
) -> None:
    add_case_arguments(parser, is_optional)
    parser.add_argument(
        "--factor",
        help="fe (default: finite elements on the real geometry), a formula's name or a fit.json; "
        "a part-through crack in a plain plate takes the shipped table by default",
    )
    parser.add_argument(
        "--rtol", help="relative error of Y; default 2e-4, or 1e-2 for a part-through crack"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    rows = [
        f"  --{name.replace('_', '-'):32}{key.meaning}"
        + (f" ({unit_of(name)})" if unit_of(name) else "")
        for name, key in keys.items()
    ]
    parser.epilog = "keys, beside the case's:\n" + "\n".join(rows)


def crack_call(args: argparse.Namespace) -> tuple[Shape, dict[str, Any]]:
    """The shape and the keys to call with. A case file names other files relative to itself."""
    from geofactor.toml_files import read_material

    shape, keys = shape_and_keys(args)

    def folder(name: str) -> Path:
        return Path() if name in args.keys else Path(args.case).parent

    for name in keys.keys() & set(TABLE_KEYS) - set(shape.keys):
        keys[name] = as_table(name, keys[name], folder(name))
    if str(keys.get("material")).lower().endswith(".toml"):
        path = folder("material") / keys["material"]
        keys["material"] = {"name": path.name} | with_rates(read_material(path), path.parent)
    elif isinstance(keys.get("material"), dict):
        keys["material"] = with_rates(keys["material"], folder("material"))
    if str(keys.get("factor")).lower().endswith(".json"):
        keys["factor"] = str(folder("factor") / keys["factor"])
    flags = {"factor": args.factor, "rtol": args.rtol}
    return shape, keys | {name: value for name, value in flags.items() if value}
