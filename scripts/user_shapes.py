"""Turn what a user names as a case, a built-in shape or a file, into a shape and its keys."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geofactor.analytic.errors import InputError
from geofactor.meshes import Shape
from geofactor.meshes.case import as_shape
from geofactor.meshes.keys import canonical


def load_shape(spec: str | Path, folder: str | Path = Path()) -> Shape:
    """A built-in shape by its name, or the shape in a file, whose path is taken from `folder`."""
    name, _, function = str(spec).strip().rpartition(":")
    if not name.lower().endswith(".py"):
        name, function = str(spec).strip(), ""
    if name.lower().endswith(".py"):
        from .python_shapes import python_shape

        return python_shape(Path(folder, name), function)
    if name.lower().endswith(".toml"):
        return load_case(name, {}, folder)[0]
    return as_shape(name)


def load_case(
    spec: str | Path, keys: Mapping[str, Any] | None = None, folder: str | Path = Path()
) -> tuple[Shape, dict[str, Any]]:
    """The shape, and the keys of a TOML case overridden by `keys`."""
    given = _with_stress_table(keys or {}, Path(folder))
    if not str(spec).strip().lower().endswith(".toml"):
        return load_shape(spec, folder), given
    from .case_files import read_toml

    path = Path(folder, str(spec).strip())
    stored = read_toml(path)
    if not isinstance(name := stored.pop("shape", None), str):
        raise InputError(f"{path} needs shape")
    return load_shape(name, path.parent), _with_stress_table(stored, path.parent) | given


def _with_stress_table(keys: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """The keys in their one spelling, with the table that `face_stress` names read in."""
    keys = {canonical(key): value for key, value in keys.items()}
    if "face_stress" in keys:
        from .case_files import names_a_file, read_stress_profile

        if names_a_file(keys["face_stress"]):
            keys["face_stress"] = read_stress_profile(folder / keys["face_stress"])
    return keys
