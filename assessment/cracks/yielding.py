"""Whether K still describes the tip, and what the check of the net section leaves out."""

from math import pi

from geofactor.meshes.shapes.specimen import Specimen
from geofactor.units import MM_PER_M

from .driving_force import Cracked

#: The crack and the ligament should each be this many plastic zones (plane stress) long.
_LEAST_ZONES = 4
_LOPSIDED = (
    "the net-section stress is the mean one; a ligament that is off the load's line "
    "is bent too, and yields sooner unless the grips hold it straight"
)


def plastic_zone(intensity: float, yield_strength: float) -> float:
    """Irwin's, in plane stress and in mm."""
    return (max(intensity, 0.0) / yield_strength) ** 2 / pi * MM_PER_M


def yielding_caveats(
    cracked: Cracked,
    crack: float,
    intensity: float,
    yield_strength: float,
    when: str,
    half_length: float | None = None,
) -> list[str]:
    """Without `half_length`, a front has the proportions of its case."""
    zone, found = plastic_zone(intensity, yield_strength), []
    sizes = {"crack": crack, "ligament": cracked.through - crack}
    if cracked.source:
        half_length = half_length or crack / cracked.source.aspect
        beside = cracked.source.front.room[1] - half_length
        sizes |= {"half_length": half_length, "ligament beside the crack": beside}
    name = min(sizes, key=sizes.__getitem__)
    if _LEAST_ZONES * zone > sizes[name]:
        found.append(
            f"yielding is not small-scale {when}: the plastic zone, {zone:.3g} mm, is over a "
            f"quarter of the {name}, {sizes[name]:.3g} mm, so K may overrate the strength"
        )
    return found


def section_caveats(cracked: Cracked, yield_strength: float) -> list[str]:
    case, found = cracked.case, []
    geometry = case.problem.geometry
    if front := case.problem.front:
        if not front.is_at_notch:
            found.append(
                "the net section is the wall within one thickness of the crack's ends; its "
                "yielding is local, and a wider plate may carry more"
            )
        elif front.specimen.sides == 1 and front.specimen.width and front.load == "tension":
            found.append(_LOPSIDED)
    elif isinstance(geometry, Specimen):
        is_lopsided = geometry.sides == 1 and not geometry.is_round and geometry.load == "tension"
        if is_lopsided and geometry.width:
            found.append(_LOPSIDED)
    elif case.shape.name not in ("compact-tension", "single-edge-bend"):
        found.append("the net-section stress is estimated from the ligament ahead of the crack")
    strongest = max((abs(stress) for _, stress in cracked.face_stress), default=0.0)
    if strongest > yield_strength:
        found.append(f"face_stress reaches {strongest:.4g} MPa, past the yield strength")
    return found
