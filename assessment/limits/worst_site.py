"""Run a model at every place that the load's cycle puts in tension, and keep the worst."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import floor, inf, isclose, log10
from typing import TYPE_CHECKING

from geofactor.analytic.materials import Material
from geofactor.assessment.inputs.notch import Notch
from geofactor.errors import ComputationError, InputError
from geofactor.fem.solver import with_peak_located
from geofactor.meshes import Case
from geofactor.meshes.geometry.curves import where
from geofactor.meshes.parts.loading import reversed_pins
from geofactor.meshes.shapes.part import Part

from .result import FatigueResult

if TYPE_CHECKING:
    from geofactor.fem.control.surface_peaks import Peak

MOST_ASSESSED = 10
Assessed = list[tuple["Peak", Notch, FatigueResult]]


def at_worst_site(
    assess: Callable[[Notch], FatigueResult], notch: Notch, material: Material
) -> FatigueResult:
    if not _has_choice(notch):
        return assess(notch)
    peaks, caveats = _peaks(*notch.cases)
    if notch.face_stress:
        caveats += [
            f"face_stress is that at {_place(peaks[0])}, so only this place is assessed; give "
            f"near for another, such as {_place(peak)}"
            for peak in peaks[1:]
            if abs(peak.stress) > 1.01
        ][:1]
        peaks = peaks[:1]
    assessed: Assessed = []
    for peak, loaded in _in_tension(notch, peaks, material, caveats):
        worst = max((result.Kf or 0 for _, _, result in assessed), default=0)
        if peak.stress * (1 + peak.error) <= worst:  # Kf never exceeds Kt.
            continue
        if len(assessed) == MOST_ASSESSED:
            caveats.append(f"only {MOST_ASSESSED} places were assessed, and not {_place(peak)}")
            break
        try:
            is_here = peak is peaks[0] and not notch.case.cracks_off_peak
            there = notch if is_here else notch.moved_to(peak.point, loaded)
            if not any(_is_twin(peak, there, *earlier[:2]) for earlier in assessed):
                assessed.append((peak, there, assess(there)))
        except (InputError, ComputationError) as error:
            if not assessed:
                raise
            caveats.append(f"the place at {_place(peak)} may be worse, and is left out: {error}")
    if not assessed:
        raise InputError(
            f"the load puts the place at {_place(peaks[0])} in compression throughout; give a "
            "load_ratio below 0 if it reverses"
        )
    return _summary(assessed, caveats, peaks, material)


def _in_tension(
    notch: Notch, peaks: list[Peak], material: Material, caveats: list[str]
) -> list[tuple[Peak, Case]]:
    """Each peak that the cycle opens, with the case that opens it: its own first, then by size."""
    case, ratio = notch.case, material.load_ratio or 0
    found = [(peak, case) for peak in peaks]
    has_pin = case.problem.body(case.site).has_pin
    if ratio < 0 and has_pin:
        caveats.append(
            "a pin bears on the other side of its hole when the load reverses, so the true range "
            "of stress is less than that assessed"
        )
    # A reversed site sees the ratio 1 / R. Its range, or its peak tension if R < -1, is held to
    # the limit that the data give at R, which errs on the safe side.
    factor = -max(1, -ratio)
    is_bent_bar = case.problem.is_round and case.load == "bending"
    if is_bent_bar:
        factor = -1  # Half a turn round the bar, it is in tension at once.
    if ratio < 0 and "pin" in case.keys:
        opposite = case.replace(pin=reversed_pins(case.keys["pin"])).with_load_factor(factor)
        found += [(peak, opposite) for peak in _peaks(with_peak_located(opposite))[0]]
    elif is_bent_bar or (ratio < 0 and not has_pin):
        opposite = case.with_load_factor(factor)
        found += [(replace(peak, stress=factor * peak.stress), opposite) for peak in peaks]
    opened = [(peak, loaded) for peak, loaded in found if peak.stress > 0]
    return sorted(opened, key=lambda each: (each[0] is not peaks[0], -each[0].stress))


def _has_choice(notch: Notch) -> bool:
    """Whether any place but the case's own can be assessed."""
    case, geometry = notch.case, notch.case.problem.geometry
    if notch.factor != "fe" or case.problem.front:
        return False
    if isinstance(geometry, Part):
        return case.problem.seeks_peak or "near" in case.shape.parameters
    return bool(case.root_radius)


def _peaks(case: Case, *other_loads: Case) -> tuple[list[Peak], list[str]]:
    """The case's own peak, then the others; if the user rules those out, a word of any worse."""
    from geofactor.fem.control.peak import candidates

    own, *others = sorted(candidates(case.problem), key=lambda peak: abs(peak.point - case.focus))
    if not case.keys.keys() & {"near", "tip", "crack"}:
        # Where loads add, the higher of their peaks at a place bounds the Kt of their sum.
        for peak in (peak for load in other_loads for peak in candidates(load.problem)):
            if not any(_is_at(peak, q) and abs(q.stress) >= abs(peak.stress) for q in others):
                others = [q for q in others if not _is_at(peak, q)]
                others += [] if _is_at(peak, own) else [peak]
        return [own, *others], []
    highest = max(others, key=lambda peak: peak.stress, default=own)
    if "crack" in case.keys or highest.stress * (1 - highest.error) <= 1.01 * abs(own.stress):
        return [own], []
    return [own], [f"the place at {_place(highest)} is stressed more, and is not assessed"]


def governing(notch: Notch, result: FatigueResult) -> Notch:
    """The notch at the place that a result is for."""
    point = complex(result.site["x"], result.site["y"]) if result.site else None
    return next((other for other in notch.others.values() if other.case.focus == point), notch)


def _is_at(peak: Peak, other: Peak) -> bool:
    """Whether two loads' peaks are at one place."""
    return abs(peak.point - other.point) <= 0.3 * (peak.radius or 1e-9 * abs(peak.point))


def _is_twin(peak: Peak, notch: Notch, other_peak: Peak, other: Notch) -> bool:
    """Whether two places are alike in all that a model sees, as mirror images are."""
    stresses = peak.stress, other_peak.stress
    sizes = (
        (each.root_radius or 0, each.depth, each.ligament) for each in (notch.case, other.case)
    )
    return isclose(*stresses, rel_tol=min(peak.error + other_peak.error, 2e-3)) and all(
        isclose(a, b, rel_tol=2e-3) for a, b in zip(*sizes, strict=True)
    )


def _summary(
    assessed: Assessed, caveats: list[str], peaks: list[Peak], material: Material
) -> FatigueResult:
    def severity(result: FatigueResult) -> float:
        return float(result.Kf or 1 / result.notched_limit_range)

    first_peak, _, first = assessed[0]
    ranked = sorted(assessed, key=lambda each: -severity(each[2]))
    peak, notch, worst = ranked[0]
    if worst is not first:
        caveats.append(
            f"the worst place is {_place(peak)}, and this result is for it; at "
            f"{_place(first_peak)} the fatigue limit is "
            f"{severity(worst) / severity(first):.3g} times as high"
        )
        own = (caveat for caveat in first.warnings if caveat not in worst.warnings)
        caveats += [f"at {_place(first_peak)}: {caveat}" for caveat in own]
    if notch.case.problem.load_factor < 0 and notch.case.problem.body().round_load != "bending":
        caveats.append(_on_reversal(peak, material))
    pressed = min(peaks, key=lambda peak: peak.stress)
    if material.load_ratio is None and -pressed.stress * (1 - pressed.error) > 1.01 * max(
        worst.Kf or inf, peak.stress
    ):
        caveats.append(
            f"the place at {_place(pressed)} is stressed more, in compression: give "
            "load_ratio, since it may govern if the load reverses"
        )
    rows = tuple(
        {"x": float(there.case.focus.real), "y": float(there.case.focus.imag)}
        | {key: value for key in ("Kt", "Kf", "safety_factor") if (value := result.values.get(key))}
        for _, there, result in ranked
    )
    site = {axis: rows[0][axis] for axis in "xy"}
    return replace(worst, warnings=(*worst.warnings, *caveats), site=site, sites=rows)


def _on_reversal(peak: Peak, material: Material) -> str:
    ratio = material.load_ratio or -1
    said = f"the place at {_place(peak)} is in tension when the load is reversed"
    if ratio == -1:
        return said
    scaled = f", with Kt and Kf times {-ratio:g}" if ratio < -1 else ""
    return (
        f"{said}; it sees a ratio of {1 / ratio:.3g}, and is judged on the safe side by the data "
        f"at {ratio:g}{scaled}"
    )


def _place(peak: Peak) -> str:
    """To the digits that a survey can tell, which are those of a hundredth of its radius."""
    digits = -floor(log10((peak.radius or abs(peak.point) / 100 or 1) / 100))
    return where(complex(round(peak.point.real, digits), round(peak.point.imag, digits)))
