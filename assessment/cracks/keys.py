"""The keys of `fracture` and `grow`, and how a call's keys part into a case and its data."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from geofactor.analytic.materials import (
    Material,
    growth_materials,
    material_data,
    material_names,
)
from geofactor.assessment.inputs.cycles import CYCLE_KEYS
from geofactor.assessment.inputs.factors import Factor, is_usual
from geofactor.assessment.inputs.front_source import front_source
from geofactor.assessment.inputs.keys import FATIGUE_KEYS
from geofactor.errors import InputError, unknown_name
from geofactor.fem.crack_series import any_crack, is_part_through, take_face_stress
from geofactor.fem.solver import ShapeLike, with_peak_located
from geofactor.meshes import Case
from geofactor.meshes.cases.case import as_shape
from geofactor.meshes.shapes.keys import RESULTANTS, Key, parse_value, replaced_by
from geofactor.names import canonical
from geofactor.quantities import unit_of
from geofactor.user_values import as_number

from .driving_force import Cracked
from .tables import TABLE_KEYS, as_table

LAWS = ("paris", "walker", "forman", "nasgro", "hartman-schijve")
FRACTURE_KEYS = {
    "material": Key("a shipped material's name, or a TOML file; other keys override its data"),
    "toughness": Key("K at which the crack runs", 1e-3, 1e5),
    "yield_strength": Key("to check the net section and small-scale yielding", 1, 1e6),
}
GROWTH_KEYS = {
    "final_crack": Key("length at which to stop; of a part-through crack, that of `crack`"),
    "blocks": Key("table of blocks of cycles, which repeats"),
    "history": Key("table of loads in time order, which repeats; counted by rainflow"),
    "law": Key(f"{', '.join(LAWS)}, or a table of delta_K and rate"),
    "growth_coefficient": Key("C, in growth_units", 1e-300, 1e30),
    "growth_exponent": Key("n", 0.1, 100),
    "growth_units": Key('of the law: "m, MPa sqrt(m)", "mm, MPa sqrt(mm)", "in, ksi sqrt(in)"'),
    "walker_exponent": Key("m, of Walker's law and of any threshold; 1: R has no say", 0.05, 1),
    "growth_toughness": Key("the law's own Kc or A, if it is not toughness", 1e-3, 1e5),
    "threshold_load_ratio": Key("R at which the threshold was measured", -1e6, 0.999),
    "threshold_exponent": Key("NASGRO's p", 0, 10),
    "toughness_exponent": Key("NASGRO's q", 0, 10),
    "threshold_coefficient": Key("NASGRO's Cth, from R = 0 up", -10, 10),
    "threshold_coefficient_negative": Key("the same below R = 0; none: as above", -10, 10),
    "constraint_factor": Key("NASGRO's alpha, 1 in plane stress and 3 in plane strain", 1, 3),
    "flow_ratio": Key("NASGRO's peak stress over flow stress", 0, 0.99),
}
#: Every key that is not the case's. Each command warns of those that it does not read.
CRACK_KEYS = FATIGUE_KEYS | FRACTURE_KEYS | GROWTH_KEYS
GROW_HELP = {
    name: CRACK_KEYS[name]
    for name in (
        *("stress_range", "load_ratio", *FRACTURE_KEYS, *GROWTH_KEYS),
        *("threshold_range", "fatigue_limit_range", "exponent"),
    )
} | {
    "stress_range": Key("or any two of _range, _amplitude, _max, _min, _mean; also force, moment"),
    "load_ratio": Key("R, least over greatest load; default the material's, or 0"),
}
#: Those whose value is not a number.
WORDED_KEYS = ("material", "family", "law", "growth_units", "blocks", "history")
#: A law's constants mean nothing apart.
_CONSTANTS = ("growth_coefficient", "growth_exponent", "growth_units")


class Unread(str):
    """A warning of keys that had no effect."""

    keys: tuple[str, ...] = ()


@dataclass
class Data:
    """The keys given, over those of a material. It notes which are read, to say so afterwards."""

    given: dict[str, Any]
    material: dict[str, Any]
    name: str = ""  # of the material
    caveats: list[str] = field(default_factory=list)
    _words: dict[str, str] = field(default_factory=dict)

    def __contains__(self, key: str) -> bool:
        return key in self.given or key in self.material

    @property
    def measure(self) -> str:
        """What the cyclic load is in: stress, force, moment or torque; "" if there is none."""
        names = [*self.given]
        if "blocks" in self.given:
            names += [name for row in self.given["blocks"].rows for name in row]
        found = {name.partition("_")[0] for name in set(names) & CYCLE_KEYS.keys()}
        found |= {self.given["history"].measure} if "history" in self.given else set()
        if len(found) > 1:
            raise InputError(f"cycles of {' and '.join(sorted(found))} conflict: give one load")
        return next(iter(found), "stress" if "blocks" in self.given else "")

    def get(self, key: str, default: Any = None) -> Any:
        value = self.given.get(key, self.material.get(key, default))
        if value is not None:
            origin = " (material)" if key in self else " (default)"
            self.say(key, value, "" if key in self.given else origin)
        return value

    def need(self, subject: str, *keys: str) -> list[Any]:
        if missing := [key for key in keys if key not in self]:
            raise InputError(f"{subject} needs {', '.join(missing)}")
        return [self.get(key) for key in keys]

    def say(self, key: str, value: Any, note: str = "") -> None:
        text = f"{value:.7g} {unit_of(key)}".strip() if isinstance(value, float) else str(value)
        self._words[key] = f"{key} = {text}{note}"

    def words(self) -> list[str]:
        """Each key that was read, with its value."""
        return [f"material = {self.name}"] * bool(self.name) + list(self._words.values())

    def unread(self, command: str, of_case: Collection[str] = ()) -> list[str]:
        """A warning of given keys that had no effect. A material may hold data to spare."""
        idle = [key for key in self.given if key not in self._words] + list(of_case)
        warning = Unread(f"{', '.join(idle)}: not used by {command} here")
        warning.keys = tuple(idle)
        return [warning] if idle else []


def prepare(
    case: ShapeLike, factor: Factor, keys: Mapping[str, Any], needs_crack: bool
) -> tuple[Cracked, Data]:
    shape = case.shape if isinstance(case, Case) else as_shape(case)
    own = {canonical(name) for name in shape.keys}
    parted: dict[bool, dict[str, Any]] = {True: {}, False: {}}
    for written, value in keys.items():
        name = canonical(written)
        if name not in {*own, *CRACK_KEYS, "rtol"}:
            raise unknown_name("key", written, [*shape.keys, *CRACK_KEYS])
        if name in parted[name in own]:
            raise InputError(f"{name} is given twice")
        parted[name in own][name] = value
    asked, has_front = parted[False].pop("rtol", None), is_part_through(case, parted[True])
    rtol = parse_value("rtol", 2e-4 if asked is None else asked)
    if not (has_front or 1e-6 <= rtol <= 1e-2):
        raise InputError(f"rtol = {rtol:g}: must be from 1e-06 to 0.01")
    data = read_data(parted[False])
    of_case, face_stress = take_face_stress(case, parted[True])
    crack = of_case.get("crack", case.keys.get("crack") if isinstance(case, Case) else None)
    command = "grow" if needs_crack else "fracture"
    made = any_crack(case, _under_cycle(case, of_case, data, command))
    made.problem.require_one_load(command)
    if made.load == "torsion":
        raise InputError(f"{command} does not cover torsion: mode III has a toughness of its own")
    if (
        isinstance(factor, str)
        and canonical(factor) in ("fe", "published")
        and not is_usual(factor)
    ):
        factor = canonical(factor)
    if has_front:
        if "phi" in made.keys:
            data.given["phi"] = made.keys["phi"]  # to be named as unread: the whole front counts
        made = made.replace(phi=None)
        source = front_source(made, factor, None if asked is None else rtol)
        return Cracked(made, (), factor, rtol, True, source), data
    made = with_peak_located(made) if factor == "fe" or face_stress else made
    cracked = Cracked(made, face_stress, factor, rtol, crack is not None)
    if needs_crack and not cracked.crack:
        raise InputError("grow needs crack, the length to start from")
    return cracked, data


def _under_cycle(case: ShapeLike, keys: dict[str, Any], data: Data, command: str) -> dict[str, Any]:
    """The case's keys, where a cyclic force or moment names its load and takes its thickness."""
    measure = data.measure
    stated = (case.keys if isinstance(case, Case) else {}) | keys
    steady = [key for key in RESULTANTS if stated.get(key) is not None]
    if measure not in RESULTANTS:
        return keys
    if others := [key for key in steady if key != measure]:
        raise InputError(
            f"{command} is for one load at a time, and here {others[0]} and {measure} act together"
        )
    if steady:
        return keys
    if is_part_through(case, keys):  # Its thickness is a size, and a moment may bend it either way.
        return keys
    if stated.get("thickness") is not None:
        data.given["thickness"] = parse_value("thickness", stated["thickness"])
    is_named = measure == "force" or stated.get("load") is not None
    return keys | {"thickness": None} | ({} if is_named else {"load": RESULTANTS[measure]})


def read_data(keys: Mapping[str, Any]) -> Data:
    given = {name: value for name, value in keys.items() if value is not None}
    name, material, caveats = _material(given.pop("material", None))
    given = checked(given)
    if "law" in given and "law" in material and not _is_same(given["law"], material["law"]):
        material = {key: material[key] for key in material.keys() - set(_CONSTANTS)}
    missing = [key for key in _CONSTANTS if key in material and key not in given]
    if missing and given.keys() & material.keys() & set(_CONSTANTS):
        raise InputError(
            f"give {' and '.join(missing)} too: a material's constants are replaced together"
        )
    replaced = replaced_by(given) - {"load_ratio"}  # The material's says where its data hold.
    return Data(given, {k: v for k, v in material.items() if k not in replaced}, name, caveats)


def crack_material_names() -> list[str]:
    return [*growth_materials(), *material_names()]


def material_keys(material: Any) -> Collection[str]:
    """The keys that a material gives a value; none if it is only a label."""
    if isinstance(material, Mapping):
        return material.keys()
    name = canonical(str(material)).replace("_", "-")
    return _material(name)[1].keys() if name in crack_material_names() else ()


def _is_same(law: Any, other: Any) -> bool:
    return isinstance(law, str) and canonical(law) == canonical(str(other))


def _material(base: Any) -> tuple[str, dict[str, Any], list[str]]:
    """Its name, its checked data and any caveat."""
    if base is None:
        return "", {}, []
    if isinstance(base, Material):
        default = Material()
        base = {
            k: v for k, v in vars(base).items() if v != getattr(default, k) and k != "estimates"
        }
    if isinstance(base, Mapping):
        table = {canonical(key): value for key, value in base.items() if value is not None}
        label = str(table.pop("name", "its own data"))
        table.pop("source", None)
        return label, checked(table, CRACK_KEYS.keys() - _NOT_OF_A_MATERIAL), []
    name = canonical(str(base)).replace("_", "-")
    if name not in crack_material_names():
        raise unknown_name("material", base, crack_material_names())
    table = dict(growth_materials().get(name) or material_data(name))
    source = table.pop("source")
    caveat = f"the data of {name} are examples, and not design data: {source}"
    return name, checked(table), [caveat] * (name in growth_materials())


_NOT_OF_A_MATERIAL = {"material", "final_crack", "blocks", "history", *CYCLE_KEYS}


def checked(keys: Mapping[str, Any], allowed: Collection[str] = CRACK_KEYS) -> dict[str, Any]:
    values = dict(keys)
    for name in keys:
        if name not in allowed:
            raise unknown_name("key", name, sorted(allowed))
        if name in TABLE_KEYS:
            values[name] = as_table(name, keys[name])
        elif name not in WORDED_KEYS:
            key, values[name] = CRACK_KEYS[name], as_number(name, keys[name])
            if not key.low <= values[name] <= key.high:
                span = f"{key.low:g} to {key.high:g} {unit_of(name)}".strip()
                raise InputError(f"{name} = {values[name]:g}: must be from {span}")
    return values
