"""The fracture and growth columns of a sweep, as tasks that are stored like any solve."""

import warnings
from pathlib import Path
from typing import Any

from geofactor.assessment.cracks.growth import grow
from geofactor.assessment.cracks.keys import CRACK_KEYS, GROWTH_KEYS, Unread, material_keys
from geofactor.assessment.cracks.strength import fracture
from geofactor.assessment.inputs.cycles import CYCLE_KEYS
from geofactor.assessment.inputs.factors import USUAL_FACTOR
from geofactor.assessment.inputs.keys import FATIGUE_KEYS
from geofactor.fem.batch.store import fingerprint
from geofactor.fem.batch.tasks import Task, mark_version
from geofactor.fem.front_surrogate import FINEST_WAY_RTOL, storing_solves
from geofactor.meshes import Case, Shape
from geofactor.meshes.readers.by_name import load_shape
from geofactor.meshes.shapes.keys import RESULTANTS, parse_value
from geofactor.versions import fatigue_version

from .fatigue_tasks import SentWhole, factor_identity, portable_shape

_LAW_KEYS = {"law", "growth_coefficient", "growth_exponent", "growth_units"}
_LOADS = {*CYCLE_KEYS, "blocks", "history"}


def crack_commands(case: Case, keys: dict[str, Any]) -> list[str]:
    """Those that a row's keys ask for: a toughness, fracture; a law and a cyclic load, grow."""
    data = {*keys, *material_keys(keys.get("material"))}
    grows = keys.keys() & GROWTH_KEYS.keys() - {"walker_exponent"} or (
        data & _LAW_KEYS and keys.keys() & _LOADS
    )
    is_posed = case.drawn_crack or keys.keys() & {"crack", "stress", *RESULTANTS, *_LOADS}
    return ["fracture"] * bool("toughness" in data and is_posed) + ["grow"] * bool(grows)


def for_fatigue(keys: dict[str, Any]) -> dict[str, Any]:
    """Of a row that has crack commands: its keys for the fatigue limit, or none if it lacks one."""
    material = keys.get("material")
    if isinstance(material, dict):
        material = {key: value for key, value in material.items() if key in FATIGUE_KEYS}
    elif "law" in material_keys(material):
        material = None
    kept = {
        key: value for key, value in (keys | {"material": material}).items() if value is not None
    }
    data = {*kept, *material_keys(material)}
    has_limit = any(key.startswith(("fatigue_limit", "ultimate")) for key in data)
    is_constant = not data & {"blocks", "history"}
    has_threshold = any(key in data for key in ("threshold_range", "threshold_amplitude"))
    return kept if "model" in keys or (has_limit and has_threshold and is_constant) else {}


def crack_task(
    commands: list[str],
    case: Case,
    of_case: dict[str, Any],
    keys: dict[str, Any],
    file: Path | None,
    cache: bool | str | Path = False,
) -> Task:
    """`of_case` are the case's keys as the row gives them, without a load that is only assumed.

    `cache` is where the solves of a part-through crack are stored, for other rows to share.
    """
    data = {key: value for key, value in keys.items() if key in (*CRACK_KEYS, "face_stress")}
    if not material_keys(data.get("material")):  # It is only a label.
        data.pop("material", None)
    if "rtol" in keys:  # A curve cannot take all that one solve can.
        finest, coarsest = (FINEST_WAY_RTOL, 0.1) if case.problem.front else (1e-6, 1e-2)
        data["rtol"] = min(max(parse_value("rtol", keys["rtol"]), finest), coarsest)
    factor = keys.get("factor", USUAL_FACTOR)
    shape, identity = portable_shape(case, file)
    source = factor_identity(factor)
    decisive = (identity, case.shape.name, case.problem, sorted(of_case.items()), source)
    is_stored = identity and source and not callable(data.get("law"))
    key = fingerprint(fatigue_version(), commands, *decisive, sorted(data.items()))
    sent = {
        name: SentWhole(value) if callable(value) else value
        for name, value in (data | {"factor": factor}).items()
    }
    arguments = (commands, shape, of_case, sent, fatigue_version(), cache)
    return Task(_run, arguments, key if is_stored else None)


def _run(
    commands: list[str],
    shape: Shape | str,
    keys: dict[str, Any],
    data: dict[str, Any],
    version: str,
    cache: bool | str | Path,
) -> dict[str, Any]:
    """Both results as one. A key is idle only if neither command reads it."""
    drawn = load_shape(shape) if isinstance(shape, str) else shape
    with warnings.catch_warnings(action="ignore"), storing_solves(cache):  # the results list them
        results = [
            {"fracture": fracture, "grow": grow}[name](drawn, **keys, **data) for name in commands
        ]
    content: dict[str, Any] = {"error": {}, "warnings": []}
    for result in results:
        found = result.to_dict()
        content |= {name: found[name] for name in result.values}
        content["error"] |= result.error
        content["warnings"] += [text for text in result.warnings if not isinstance(text, Unread)]
    idle = (
        {key for text in result.warnings if isinstance(text, Unread) for key in text.keys}
        for result in results
    )
    content["unread"] = sorted(set.intersection(*idle))
    content["case"] = "; ".join(
        f"{name}: {r.case}" for name, r in zip(commands, results, strict=True)
    )
    return mark_version(content, version, fatigue_version())
