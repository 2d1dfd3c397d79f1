"""Join the entries and the files in static/ into one page."""

import base64
import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from string import Template
from typing import Any

from geofactor.analytic.fields.williams import FREE_SURFACE
from geofactor.units import convert
from geofactor.versions import release

from .entries import added_entries, shipped_entries
from .topics import GROUPS

STATIC = Path(__file__).parent / "static"
#: They share one scope, and the last starts the page.
SCRIPTS = (
    "elements.js",
    "numbers.js",
    "evaluate.js",
    "fields.js",
    "outcome.js",
    "command.js",
    "sketch.js",
    "bars.js",
    "parts.js",
    "drawings.js",
    "axes.js",
    "chart.js",
    "results.js",
    "definitions.js",
    "comparison.js",
    "copying.js",
    "index.js",
    "form.js",
    "main.js",
)
#: For each of our units: the page's, as printed and as `convert` knows it; then that of a flag.
_UNITS = {
    "si": {
        "mm": ("mm", "mm", "mm"),
        "MPa": ("MPa", "MPa", "MPa"),
        "N": ("kN", "kN", "N"),
        "N mm": ("N\N{MIDDLE DOT}m", "N m", "N mm"),
    },
    "us": {
        "mm": ("in", "in", "in"),
        "MPa": ("ksi", "ksi", "ksi"),
        "N": ("lbf", "lbf", "lbf"),
        "N mm": ("lbf\N{MIDDLE DOT}in", "lbf in", "lbf in"),
    },
}


def handbook_data(added: Sequence[str | Path] = ()) -> dict[str, Any]:
    units = {
        system: {
            ours: {"name": name, "size": convert(1, typed, ours), "flag": convert(1, flag, ours)}
            for ours, (name, typed, flag) in each.items()
        }
        for system, each in _UNITS.items()
    }
    return {
        "release": release(),
        "freeSurface": FREE_SURFACE,
        "units": units,
        "groups": GROUPS,
        "entries": [*added_entries(added), *shipped_entries()],
    }


def handbook_html(data: dict[str, Any]) -> str:
    """Its security policy lets only its own script and style run, and nothing be fetched."""
    style = _read("page.css")
    script = "\n".join(['"use strict";', *map(_read, SCRIPTS)])
    # Without "<", no text can end the element that holds the data.
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return Template(_read("page.html")).substitute(
        style=style, script=script, data=text, style_hash=_hash(style), script_hash=_hash(script)
    )


def _read(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
