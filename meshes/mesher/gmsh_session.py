"""Gmsh's state is global. This lends it out one caller at a time, and leaves it as it was."""

import ctypes
import os
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from geofactor.errors import ComputationError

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
def _signals_kept() -> Iterator[None]:
    """Starting Gmsh resets SIGPIPE, SIGTERM and others. Only C can restore them from any thread."""
    if os.name != "posix":
        yield
        return
    sigaction = ctypes.CDLL(None).sigaction
    actions = {int(number): ctypes.create_string_buffer(512) for number in signal.Signals}
    for number, action in actions.items():
        sigaction(number, None, action)
    try:
        yield
    finally:
        for number, action in actions.items():
            sigaction(number, action, None)


def _bounding_box(gmsh: Any) -> list[list[float]]:
    """Two opposite corners, or none if the caller has drawn nothing."""
    if not gmsh.model.getEntities():
        return []
    return [[gmsh.option.getNumber(f"General.{end}{x}") for x in "XYZ"] for end in ("Min", "Max")]


def _restore_box(gmsh: Any, corners: list[list[float]]) -> None:
    """Default element sizes follow the box of the last model drawn, and only drawing sets it."""
    if corners:
        gmsh.model.add("geofactor")
        for corner in corners:
            gmsh.model.geo.addPoint(*corner)
        gmsh.model.geo.synchronize()
        gmsh.model.remove()


@contextmanager
def gmsh_model(options: Mapping[str, float] | None = None) -> Iterator[Any]:
    """Yield the gmsh module, silent, with an empty model current and the options set."""
    gmsh = load_gmsh()
    settings = {"General.Terminal": 0, **(options or {})}
    with _LOCK:
        if not gmsh.isInitialized():
            # The defaults read the user's settings, fail off the main thread and keep Ctrl-C.
            with _signals_kept():
                gmsh.initialize(readConfigFiles=False, interruptible=False)
        callers_model = gmsh.model.getCurrent()
        callers_options = {name: gmsh.option.getNumber(name) for name in settings}
        changed = [name for name, value in settings.items() if value != callers_options[name]]
        callers_box = _bounding_box(gmsh)
        for name in changed:
            gmsh.option.setNumber(name, settings[name])
        gmsh.model.add("geofactor")
        try:
            yield gmsh
        finally:
            gmsh.model.remove()
            _restore_box(gmsh, callers_box)
            gmsh.model.setCurrent(callers_model)
            for name in reversed(changed):
                gmsh.option.setNumber(name, callers_options[name])
