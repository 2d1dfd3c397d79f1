"""The command line, input tables, plots and reports."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .sweeps import Sweep, sweep
    from .user_shapes import load_case, load_shape, shape_from_points

# Each name is imported from its module on first use, as every command passes through here.
_MODULES = {
    **dict.fromkeys(["Sweep", "sweep"], "sweeps"),
    **dict.fromkeys(["load_case", "load_shape", "shape_from_points"], "user_shapes"),
}

__all__ = ["Sweep", "load_case", "load_shape", "shape_from_points", "sweep"]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)
