"""From a shape's keys, as given, to the problem that they pose."""

import warnings
from typing import Any

from geofactor.errors import Assumption, InputError, unknown_name
from geofactor.meshes.geometry.body import NEUTRAL_AXIS, Body
from geofactor.meshes.geometry.profile import Profile
from geofactor.meshes.geometry.validity import check_outlines
from geofactor.meshes.shapes.keys import parse_own_value, parse_value
from geofactor.meshes.shapes.library import SHAPES
from geofactor.meshes.shapes.loads import nominal_stresses, whole_part
from geofactor.meshes.shapes.part import Part
from geofactor.meshes.shapes.positions import point_of
from geofactor.meshes.shapes.shape import FRONT_KEYS, REQUIRED, SHAFT_KEYS, SPECIMEN_KEYS, Shape
from geofactor.meshes.shapes.specimen import Specimen
from geofactor.meshes.shapes.symmetric_part import SymmetricPart
from geofactor.names import canonical

from .face_stress import check_face_stress
from .front_keys import front_problem, has_front, names_front, no_front_on
from .problem import Problem
from .specimen_keys import specimen_of


def problem_of(shape: Shape, given: dict[str, Any]) -> Problem:
    try:
        drawn = shape.build(**{key: given[key] for key in shape.parameters if key in given})
    except InputError:
        raise
    except Exception as error:  # A user's function may fail in any way.
        raise InputError(f"{shape.name} cannot be drawn with {given}: {error}") from error
    if has_front(shape, given):
        assert isinstance(drawn, Profile)
        return front_problem(shape, drawn, given)
    crack = given.get("crack", 0.0)
    # A shape's own `bore`, `moment` or `torque` means whatever its function makes of it.
    general = {k: v for k, v in given.items() if k not in SHAFT_KEYS or k not in shape.parameters}
    geometry: Specimen | Part
    if isinstance(drawn, Profile):
        geometry = specimen_of(shape, drawn, general)
    elif isinstance(drawn, Body):
        inapplicable = {*SPECIMEN_KEYS, *["near"] * (drawn.focus is not None)}
        inapplicable -= set() if drawn.axis is None else {"load"}
        for key in inapplicable & (set(given) - set(shape.parameters)):
            raise InputError(f"{key} does not apply: {shape.name} is a whole part")
        general.pop("load" if "load" in shape.parameters else "", None)
        geometry, crack = whole_part(drawn, general), 0.0 if "crack" in shape.parameters else crack
    elif isinstance(drawn, SymmetricPart):
        geometry = drawn
        if "near" in given and drawn.whole.focus is not None:
            raise InputError(f"near does not apply: this {shape.name} has one place to study")
    else:
        raise InputError(f"{shape.name} must return a Profile, not {type(drawn).__name__}")
    if SHAPES.get(shape.name) is not shape:
        is_plain_crack = isinstance(drawn, Profile) and not drawn.curves
        check_outlines(drawn if isinstance(drawn, Body) else geometry.body(crack * is_plain_crack))
    # Where the crack starts at the peak, only the solver can tell whether it fits.
    is_placed = not (geometry.seeks_peak_for(crack) or given.get("near"))
    body = geometry.body(crack if is_placed or "crack" in shape.parameters else 0.0)
    values: dict[str, Any] = dict(body.stated) | given
    if body.axis is not None and given.get("plane") == "stress":
        raise InputError("plane = stress conflicts with a round bar")
    face_stress = given.get("face_stress", ())
    if face_stress and any(edge.name == NEUTRAL_AXIS for edge in body.edges):
        raise InputError(
            "face_stress conflicts with bending at sides = 2: solve each and add the K"
        )
    assumptions = (*check_face_stress(face_stress, body, crack), *_force_assumptions(given, body))
    for text in assumptions:
        warnings.warn(Assumption(text), stacklevel=3)
    stress, loads = nominal_stresses(general, geometry, body)
    return Problem(
        geometry,
        crack,
        stress,
        face_stress,
        values.get("plane", "strain"),
        values.get("poisson", 0.3),
        given.get("young", 210e3),
        given.get("assembly", "batched"),
        _near(given, body),
        assumptions=(*geometry.assumptions, *assumptions),
        loads=loads,
    )


def parsed_keys(shape: Shape, keys: dict[str, Any]) -> dict[str, Any]:
    names = {canonical(key): key for key in shape.keys}
    is_built_in = SHAPES.get(shape.name) is shape
    given: dict[str, Any] = {}
    for written, value in keys.items():
        if value is None:
            continue
        key = names.get(canonical(written))
        if key is None and canonical(written) in FRONT_KEYS:
            raise no_front_on(shape, canonical(written))
        if key is None and canonical(written) == "depth" and names_front(shape, ()):
            raise InputError(f"depth is that of a notch: give the depth of a {shape.name} as crack")
        if key is None:
            raise unknown_name(f"{shape.name} key", written, shape.keys)
        if key in given:
            raise InputError(f"{key} is given twice")
        is_own_text = isinstance(shape.parameters.get(key), str) and not is_built_in
        is_text = is_own_text or key == "near"
        # In a user's function, the names of a front's keys mean whatever it makes of them.
        parse = parse_own_value if key in FRONT_KEYS and not is_built_in else parse_value
        given[key] = str(value) if is_text else parse(key, value)
    for key, default in shape.parameters.items():
        if default is REQUIRED and key not in given:
            raise InputError(f"{shape.name} needs {key}")
    return given


def _force_assumptions(given: dict[str, Any], body: Body) -> tuple[str, ...]:
    is_drawn_half = "fixed_x" in given or "fixed_y" in given
    if "force" in given and is_drawn_half and body.axis is None:
        return ("force acts on the part as drawn: where a half is drawn, it is that half's share",)
    return ()


def _near(given: dict[str, Any], body: Body) -> complex | None:
    """In mm."""
    if not given.get("near"):
        return None
    try:
        return body.file_unit * point_of(given["near"])
    except InputError as error:
        raise InputError(f"near = {given['near']}: {error}") from error
