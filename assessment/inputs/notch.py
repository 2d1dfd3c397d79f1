"""What the fatigue models read from a case: Kt, Y(a) and the stress field, from a chosen source."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from math import inf, isfinite
from typing import Any

import numpy as np

from geofactor.analytic.arrays import Array, sample
from geofactor.analytic.fields.williams import FREE_SURFACE
from geofactor.errors import UnmetRequirement
from geofactor.fem.crack_curve import opening_curve
from geofactor.fem.crack_series import StressProfile, has_two_tips, span_of
from geofactor.fem.crack_weights import WeightFunction, weights_over
from geofactor.fem.result import FarSideClosure, OtherPeak
from geofactor.fem.solver import solve_problem, with_peak_located
from geofactor.meshes import Case
from geofactor.meshes.cases.face_stress import check_cover, longest_covered
from geofactor.meshes.geometry.corners import corner_at

from .closed_forms import (
    CLOSED_FORMS,
    Source,
    built_in,
    closed_factor,
    closed_field,
    closed_kt,
    is_circular_hole,
)
from .factors import Factor, as_through_factor
from .sections import net_ratios

_MOST_SLIDING = 0.1  # K_II / K_I, at which a kinked crack is driven 1.5% harder.


@dataclass(frozen=True)
class Notch:
    """A case under unit stress. Each source is computed once, when a model first asks for it."""

    case: Case
    factor: Factor
    shortest: float  # The crack lengths that may matter, in mm.
    longest: float
    rtol: float | None = None  # Of the finite elements; None: each function's default.
    #: The same case at other places, by their point and the factor on the load.
    others: dict[tuple[complex, float], Notch] = dataclasses.field(
        default_factory=dict, compare=False
    )
    face_stress: StressProfile = ()  # A steady stress, such as a residual one, on the crack's line.
    load_words: tuple[str, ...] = ()  # The keys of the cyclic load, as they were given.
    acting: tuple[str, ...] = ()  # The loads that act together, if there are several.

    def moved_to(self, point: complex, loaded: Case) -> Notch:
        """At the peak nearest a point, under this case's load or its reverse."""
        load_factor = loaded.problem.load_factor
        if (point, load_factor) not in self.others:
            self.others[point, load_factor] = self._moved(point, loaded)
        return self.others[point, load_factor]

    def _moved(self, point: complex, loaded: Case) -> Notch:
        case = with_peak_located(loaded.near(point))
        return dataclasses.replace(self, case=case, others={})

    @property
    def factor_name(self) -> str:
        return "function" if callable(self.factor) else str(self.factor)

    @property
    def words(self) -> tuple[str, ...]:
        """What is assumed, beside the keys."""
        return ()

    @cached_property
    def small_crack(self) -> Source:
        """Y of a vanishing crack at a plain surface, which the plain fatigue limit belongs to."""
        return Source(FREE_SURFACE, 0.0)

    @property
    def cases(self) -> tuple[Case, ...]:
        """One for each load whose stresses it adds up."""
        return (self.case,)

    @property
    def is_twisted(self) -> bool:
        """Whether its stresses are shear."""
        return self.case.load == "torsion"

    @property
    def has_torque(self) -> bool:
        return self.is_twisted

    @property
    def crack(self) -> float:
        """The whole crack that is there from the start."""
        return self.case.drawn_crack + self._added

    @property
    def room(self) -> float:
        """The material ahead of the root or of that crack's tip."""
        return self.case.ligament - self._added

    @property
    def _added(self) -> float:
        return float(self.case.keys.get("crack", 0.0))

    @property
    def is_plain_surface(self) -> bool:
        return self.case.root_radius == inf and not self.crack

    @property
    def is_finite(self) -> bool:
        return isfinite(self.case.ligament)

    @property
    def net_ratio(self) -> float:
        """Gross over net stress. A closed form stands for an infinite plate, where they are one."""
        is_closed_form = self.factor in CLOSED_FORMS and self.case.root_radius
        return 1.0 if is_closed_form else self.case.net_ratio

    @property
    def cracked_net_ratio(self) -> float:
        """Gross stress over the nominal stress on the section ahead of the crack, if any."""
        return float(net_ratios(self.case, [self.crack])[0])

    @property
    def built_in(self) -> str | None:
        return built_in(self.case)

    @property
    def radius(self) -> float:
        """The root radius of an uncracked, rounded notch; anything else is refused."""
        radius = self.case.root_radius
        if self.crack or not radius or not isfinite(radius):
            raise UnmetRequirement("a rounded notch without a crack")
        return radius

    @property
    def depth(self) -> float:
        if not self.case.depth:
            raise UnmetRequirement("a notch of known depth")
        return self.case.depth

    @cached_property
    def kt(self) -> Source:
        if self.crack or not self.case.root_radius:
            raise UnmetRequirement("a rounded notch without a crack")
        if self.factor == "fe":
            result = self._solved
            return Source(result.Kt, result.error["Kt"], _caveats(result))
        if self.factor not in CLOSED_FORMS:
            y = self.crack_factor
            if y.span[0] > 0:
                raise UnmetRequirement(f"Kt, but the factor starts at a crack of {y.span[0]:g} mm")
            return Source(float(sample(y.value, 0.0)) / FREE_SURFACE, y.error, y.warnings)
        return closed_kt(self.case, self.factor)

    @cached_property
    def tip(self) -> Source:
        """The opening angle of a sharp notch or a crack, and its H_I in MPa m^p."""
        if self.factor != "fe":
            raise UnmetRequirement("H_I, which only factor fe gives")
        result = self._solved
        body = None if self.crack else self.case.problem.body(self.case.site)
        angle = corner_at(body, body.focus).opening if body and body.focus is not None else 0.0
        key = "H_I" if "H_I" in result.values else "K_I"
        if result.values.get(key, 0) <= 0:
            raise UnmetRequirement("a sharp notch or a crack that the load opens")
        return Source((angle, result.values[key]), result.error[key], _caveats(result))

    @cached_property
    def crack_factor(self) -> Source:
        """Y(a), where a is the whole crack's length."""
        drawn, ligament = self.case.drawn_crack, self.case.ligament
        if self.factor == "fe":
            found = opening_curve(self.case, self._lengths, **self._accuracy)
            # A crack that grows from a bent bar's notch is too short for its far side to tell.
            is_short = self.case.problem.is_round and not self.crack
            caveats = (
                w for w in found.warnings if not (is_short and isinstance(w, FarSideClosure))
            )
            return Source(found, found.error, _unranked(tuple(caveats)), found.crack_range)
        if self.factor == "creager-paris":
            raise UnmetRequirement("Y(a), but factor = creager-paris is a stress field")
        if self.factor == "published":
            return closed_factor(self.case)
        y = as_through_factor(self.case, self.factor)
        low, high = getattr(y, "crack_range", (0.0, inf))
        high = min(high, ligament * (1 - 1e-6))

        def of_whole_length(a: Array) -> Array:
            # A formula follows the key `crack`, which only extends a drawn crack.
            return sample(y, np.clip(a - drawn, low, high))

        span = (drawn + low, drawn + high)
        return Source(of_whole_length if drawn else y, getattr(y, "error", None), (), span)

    @property
    def _lengths(self) -> tuple[float, float]:
        """The cracks that are solved for."""
        low = self.crack or (0.0 if self.case.root_radius else self.shortest)
        usual = self.case.drawn_crack + 0.9 * self.case.ligament
        return low, min(max(self.longest, 10 * self.crack), max(usual, low + self.room / 2))

    @cached_property
    def weights(self) -> WeightFunction:
        """Over those of the cracks that `face_stress` covers. It is solved for, on any factor."""
        (low, high), is_double = self._lengths, has_two_tips(self.case)
        shortest = low * 1.01 or self.shortest
        check_cover(self.face_stress, -shortest * is_double, shortest)
        high = min(high, longest_covered(self.face_stress, is_double))
        case = with_peak_located(self.case)
        return weights_over(case, span_of(case, (low, high)), self.rtol or 2e-4, self.face_stress)

    def field(self, reach: float) -> Source:
        """(x, y) -> stresses at the notch or plain crack, with their error out to `reach`."""
        if self._added and self.case.root_radius is not None:
            raise UnmetRequirement("a notch or a crack, not both")
        if reach >= self.room:
            raise UnmetRequirement(
                f"{reach:.4g} mm ahead of the root, but the ligament is {self.room:.4g} mm"
            )
        if self.factor == "fe":
            stress = self._solved_field
            error = float(np.max(stress.error(reach * np.linspace(0.05, 1, 20))))
            caveats = _caveats(self._solved) if self.crack and not self.built_in else ()
            return Source(stress, error, caveats, (0.0, stress.reach))
        if self.factor not in CLOSED_FORMS:
            raise UnmetRequirement("a stress field: factor fe, published or creager-paris")
        return closed_field(self.case, self.factor, reach)

    def caveats_at(self, crack: float) -> tuple[str, ...]:
        """What the solver says of this crack. One on a line of symmetry is in pure mode I."""
        is_symmetric = self.built_in not in (None, "lug", "cruciform-joint")
        if self.factor != "fe" or is_symmetric or not crack:
            return ()
        added = (
            crack - self.case.drawn_crack if crack > self.case.drawn_crack * (1 + 1e-3) else None
        )
        caveats = _caveats(solve_problem(self.case.replace(crack=added).problem, rtol=1e-3))
        return tuple(caveat for caveat in caveats if not isinstance(caveat, FarSideClosure))

    @property
    def _accuracy(self) -> dict[str, Any]:
        return {} if self.rtol is None else {"rtol": self.rtol}

    @cached_property
    def _solved(self) -> Any:
        return solve_problem(self.case.problem, **self._accuracy)

    @cached_property
    def _solved_field(self) -> Any:
        from geofactor.fem import notch_stress

        return notch_stress(self.case, **self._accuracy)

    @property
    def is_circular_hole(self) -> bool:
        return is_circular_hole(self.case)


def _caveats(result: Any) -> tuple[str, ...]:
    sliding = abs(result.values.get("K_II", 0) / result.values.get("K_I", 1))
    if sliding <= _MOST_SLIDING:
        return _unranked(result.warnings)
    return (
        *_unranked(result.warnings),
        f"K_II is {sliding:.0%} of K_I, but the fatigue models see only K_I",
    )


def _unranked(caveats: tuple[str, ...]) -> tuple[str, ...]:
    """Without the solver's word on other peaks: each is assessed here, if the cycle opens it."""
    return tuple(caveat for caveat in caveats if not isinstance(caveat, OtherPeak))
