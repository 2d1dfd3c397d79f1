"""Gmsh's state is global. This lends it out one caller at a time, and leaves it as it was."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from geofactor.analytic.errors import ComputationError

_LOCK = threading.RLock()
_INSTALL_HINT = (
    "on Debian or Ubuntu run `apt-get install libglu1-mesa libgl1 libxcursor1 libxft2 "
    "libxinerama1 libgomp1`; Linux on ARM has no Gmsh wheel, so use conda-forge's python-gmsh"
)


def load_gmsh() -> Any:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise ComputationError(f"Gmsh cannot be loaded ({error}); {_INSTALL_HINT}") from error
    return gmsh


@contextmanager
def gmsh_model(options: Mapping[str, float] | None = None) -> Iterator[Any]:
    """Yield the gmsh module, silent, with an empty model current and the options set."""
    gmsh = load_gmsh()
    settings = {"General.Terminal": 0, **(options or {})}
    with _LOCK:
        if not gmsh.isInitialized():
            # The defaults read the user's settings, fail off the main thread and keep Ctrl-C.
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        callers_model = gmsh.model.getCurrent()
        callers_options = {name: gmsh.option.getNumber(name) for name in settings}
        for name, value in settings.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("geofactor")
        try:
            yield gmsh
        finally:
            gmsh.model.remove()
            gmsh.model.setCurrent(callers_model)
            for name, value in reversed(callers_options.items()):
                gmsh.option.setNumber(name, value)
