"""The command line, input tables, plots and reports."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .sweeps import Sweep, sweep

# Each name is imported from its module on first use, as every command passes through here.
_MODULES = {"Sweep": "sweeps", "sweep": "sweeps"}

__all__ = ["Sweep", "sweep"]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)
