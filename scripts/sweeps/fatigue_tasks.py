"""The fatigue columns of a sweep, as tasks that are stored and isolated like any solve."""

import inspect
import pickle
import warnings
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from geofactor.assessment.inputs.factors import USUAL_FACTOR, is_usual
from geofactor.assessment.inputs.keys import FATIGUE_KEYS
from geofactor.assessment.limits.models import fatigue, model_name
from geofactor.errors import InputError
from geofactor.fem.batch.store import fingerprint
from geofactor.fem.batch.tasks import Task, mark_version
from geofactor.fem.front_surrogate import FINEST_WAY_RTOL, storing_solves
from geofactor.meshes import SHAPES, Case, Profile, Shape, make_case
from geofactor.meshes.geometry.body import Body
from geofactor.meshes.readers.by_name import load_shape
from geofactor.meshes.shapes.keys import parse_value
from geofactor.meshes.shapes.part import Part
from geofactor.versions import fatigue_version

from .columns import is_shipped_material

_STRENGTHS = ("fatigue_limit", "threshold", "ultimate_strength", "peterson", "neuber", "material")


@dataclass(frozen=True)
class _Drawn:
    """Stands in for a user's function, which a worker may have no way to import."""

    outline: Profile | Body | Part
    parameters: dict[str, Any]

    @property
    def __signature__(self) -> inspect.Signature:
        kind = inspect.Parameter.KEYWORD_ONLY
        return inspect.Signature(
            [inspect.Parameter(name, kind, default=d) for name, d in self.parameters.items()]
        )

    def __call__(self, **_: Any) -> Profile | Body | Part:
        return self.outline


@dataclass(frozen=True)
class SentWhole:
    """Arrives as the function itself. Pickle sends only a name, which a notebook's has not."""

    function: Any

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        return pickle.loads, (cloudpickle.dumps(self.function),)


def fatigue_task(
    case: Case, keys: dict[str, Any], file: Path | None, cache: bool | str | Path = False
) -> tuple[Task | None, list[str]]:
    """The task for a row's material keys, or None if they hold no material; and any caveats."""
    data = {key: value for key, value in keys.items() if key in FATIGUE_KEYS}
    strengths = [key for key in data if key.startswith(_STRENGTHS) and "ratio" not in key]
    if not strengths:
        idle = [*data, *(key for key in ("model", "factor") if key in keys)]
        return None, [f"{', '.join(idle)}: not used without a material's data"] if idle else []
    caveats = []
    name = data.get("material")
    if isinstance(name, str) and len(strengths) > 1 and not is_shipped_material(name):
        caveats.append(f"material {data.pop('material')!r} is not a shipped one: it adds no data")
    model, factor = (
        model_name(keys.get("model", "stress-gradient")),
        keys.get("factor", USUAL_FACTOR),
    )
    beside = {"face_stress": keys["face_stress"]} if "face_stress" in keys else {}
    if case.problem.front and "rtol" in keys:  # It sets the time that a front takes.
        beside["rtol"] = max(parse_value("rtol", keys["rtol"]), FINEST_WAY_RTOL)
    shape, identity = portable_shape(case, file)
    source = factor_identity(factor)
    identity = identity and (identity if factor == "fe" else identity + case.shape.name)
    # Each key of the case counts, as the models read some that the geometry does not show.
    decisive = (
        identity,
        case.problem,
        sorted(case.keys.items()),
        sorted(data.items()),
        beside,
    )
    key = fingerprint(fatigue_version(), *decisive, model, source) if identity and source else None
    factor = SentWhole(factor) if callable(factor) else factor
    return Task(
        _run, (shape, case.keys, model, factor, data | beside, fatigue_version(), cache), key
    ), caveats


def portable_shape(case: Case, file: Path | None) -> tuple[Shape | str, str | None]:
    """What a worker makes the shape from, and what stands for it in the store, if anything can."""
    shape = case.shape
    if SHAPES.get(shape.name) is shape:
        return shape.name, shape.name
    if "crack" in shape.parameters:  # so each crack length needs the function itself
        return (shape if file is None else str(file)), None
    outline = shape.build(**{key: case.keys[key] for key in shape.parameters if key in case.keys})
    return replace(shape, build=_Drawn(outline, shape.parameters)), "a user's shape"


def factor_identity(factor: Any) -> str | None:
    if callable(factor):
        return None
    if not isinstance(factor, Path):
        return "not given" if is_usual(factor) else str(factor)
    try:
        return sha256(factor.read_bytes()).hexdigest()
    except OSError as error:
        raise InputError(f"cannot read {factor}: {error.strerror}") from error


def _run(
    shape: Shape | str,
    keys: dict[str, Any],
    model: str,
    factor: Any,
    data: dict[str, Any],
    version: str,
    cache: bool | str | Path,
) -> dict[str, Any]:
    case = make_case(load_shape(shape) if isinstance(shape, str) else shape, **keys)
    with warnings.catch_warnings(action="ignore"), storing_solves(cache):  # the result lists them
        content = fatigue(case, model, factor, **data).to_dict()
    return mark_version(content, version, fatigue_version())
