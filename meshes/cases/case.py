"""A case: a shape with values for its keys, checked and reduced to a problem for the solver."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

from geofactor.display import Printable, Section, given_or_new, plain_label
from geofactor.errors import unknown_name
from geofactor.meshes.geometry.body import Body
from geofactor.meshes.geometry.corners import corner_at, tightest_bend
from geofactor.meshes.geometry.cracks import room_ahead
from geofactor.meshes.geometry.profile import Profile
from geofactor.meshes.shapes.keys import LOAD_SIZES
from geofactor.meshes.shapes.library import SHAPES
from geofactor.meshes.shapes.part import Part
from geofactor.meshes.shapes.shape import FRONT_KEYS, Shape
from geofactor.meshes.shapes.specimen import Specimen
from geofactor.meshes.shapes.symmetric_part import SymmetricPart
from geofactor.names import spelling

from .description import describe, describe_front
from .posing import parsed_keys, problem_of
from .problem import Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False)
class Case(Printable):
    """A shape and its keys. Make one with `make_case`."""

    shape: Shape
    keys: dict[str, Any]
    problem: Problem
    site: complex | None = None  # where the stress peaks, once the solver has searched for it

    def replace(self, **changes: Any) -> Case:
        """The case with other values for some keys; None removes a key."""
        changed = make_case(self.shape, **{**self.keys, **changes})
        return changed.with_load_factor(self.problem.load_factor)

    def with_load_factor(self, factor: float) -> Case:
        if factor == self.problem.load_factor:
            return self
        return dataclasses.replace(
            self, problem=dataclasses.replace(self.problem, load_factor=factor)
        )

    def describe(self, leave_out: Collection[str] = (), loads: Collection[str] = ()) -> str:
        """What is solved, in words; then every key that bears on it, with defaults marked.

        `loads` name all that act, where this case stands for one of them.
        """
        if self.problem.front:
            return describe_front(self.shape, self.keys, self.problem.front, leave_out)
        geometry = self.problem.geometry
        return describe(
            self.shape, self.keys, geometry, self._uncracked, leave_out, loads or self.loads
        )

    @property
    def loads(self) -> dict[str, float]:
        """The nominal stress of each load that acts: tension, bending, torsion or clamped."""
        return dict(self.problem.loads) or {self.load: self.problem.stress}

    @property
    def load(self) -> str:
        """The one load, or "combined". Whatever a flat part carries counts as tension."""
        geometry = self.problem.geometry
        if self.problem.loads:
            return "combined"
        if self.problem.front:
            return self.problem.front.load
        return geometry.load if isinstance(geometry, Specimen) else geometry.whole.round_load

    @cached_property
    def _uncracked(self) -> Body:
        geometry = self.problem.geometry
        is_plain_crack = isinstance(geometry, Specimen) and not geometry.profile.curves
        return self._body if is_plain_crack else geometry.body(0.0, self.site)

    @cached_property
    def _body(self) -> Body:
        if front := self.problem.front:  # as seen from the cracked face
            return front.specimen.body(front.semi_axes[0])
        return self.problem.body(self.site)

    @cached_property
    def section(self) -> Case | None:
        """The uncracked notch that a part-through crack starts from, as a plane case.

        Bending out of the plane has no plane case, so tension stands for it.
        """
        front = self.problem.front
        if not (front and front.is_at_notch):
            return None
        dropped = dict.fromkeys((*FRONT_KEYS, "crack", *LOAD_SIZES))
        return self.replace(
            **dropped | {"load": front.specimen.load, "stress": self.problem.stress}
        )

    @property
    def focus(self) -> complex:
        """The root, or the tip of a crack that is there before `crack` is grown."""
        assert self._uncracked.focus is not None
        return self._uncracked.focus

    def near(self, point: complex) -> Case:
        """The case at the peak nearest to a point in mm."""
        return self.replace(
            **dict.fromkeys(self.keys.keys() & {"tip"}),
            near=self._uncracked.as_typed(point).strip('"'),
        )

    @property
    def cracks_off_peak(self) -> bool:
        """Whether a crack starts at a set place, as in a lug, though the peak is sought."""
        geometry = self.problem.geometry
        is_set = geometry.seeks_peak_for(crack=0) and not geometry.seeks_peak_for(crack=1)
        return is_set and self.problem.near is None

    def at_crack_mouth(self) -> Problem:
        """The uncracked problem, focused where a crack starts."""
        problem = self.replace(crack=None).problem
        if isinstance(part := problem.geometry, SymmetricPart) and self.cracks_off_peak:
            return dataclasses.replace(problem, geometry=Part(part.to_crack))
        return problem

    @property
    def depth(self) -> float:
        """Of the notch, in mm; 0 for a plain crack."""
        return self._uncracked.depth

    @property
    def net_ratio(self) -> float:
        """Gross-section stress over net-section stress."""
        return self._uncracked.net_ratio or 1.0

    @property
    def has_net_section(self) -> bool:
        return self._uncracked.net_ratio is not None

    @cached_property
    def _notch(self) -> Body | None:
        """The body before the crack grows, unless there is nothing but the crack."""
        geometry = self.problem.geometry
        if isinstance(geometry, Specimen):
            return self._uncracked if geometry.profile.curves else None
        return None if "crack" in self.shape.parameters else self._uncracked

    @property
    def root_radius(self) -> float | None:
        """In mm: 0 for a sharp notch, None for a plain crack."""
        if self._notch is None or self._notch.focus is None:
            return None
        root = corner_at(self._notch, self._notch.focus)
        if root.is_tip:
            return 0.0
        bend = tightest_bend(self._notch, root)
        return 1 / bend if bend else inf

    @property
    def drawn_crack(self) -> float:
        """The length of a crack in an imported outline. `crack` extends it, and Y counts both."""
        return self._notch.crack if self._notch else 0.0

    @property
    def ligament(self) -> float:
        """The length, in mm, at which the crack would cut through."""
        if self.problem.front:
            return self.problem.front.room[0]
        body = self._body
        if body.centre is not None or body.focus is None:
            return inf
        geometry, heading = self.problem.geometry, None
        if isinstance(geometry, SymmetricPart) and not self.problem.crack:
            site = None if self.cracks_off_peak else self.site
            body, heading = geometry.about_to_crack(site), geometry.heading
        assert body.focus is not None
        tip = corner_at(body, body.focus)
        return self.keys.get("crack", 0.0) + room_ahead(body, tip, heading or tip.bisector)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the outline with its loads, supports and crack, on `ax` or on a new figure.

        Nothing is solved, so a crack that is to start at the peak stress is drawn at the
        tightest hollow. Of a part-through crack, the section that holds it is drawn.
        """
        from geofactor.meshes.pictures.body import draw_body
        from geofactor.meshes.solids.picture import draw_cracked_section

        ax = given_or_new(ax)
        ax.set_title(plain_label(self.shape.name))
        if self.problem.front:
            draw_cracked_section(ax, self.problem.front)
            return ax
        is_imported = isinstance(self.problem.geometry, Part) and self.shape.name not in SHAPES
        body, geometry = self._body, self.problem.geometry
        if isinstance(geometry, Part) and not self.problem.crack and self.site is None:
            body = geometry.whole  # with no guess at which tip is a crack's
        draw_body(ax, body, with_images=not is_imported, loads=self.loads)
        return ax

    def _sections(self) -> list[Section]:
        return [self.describe()]


def as_shape(shape: str | Shape | Callable[..., Profile | Body]) -> Shape:
    if isinstance(shape, Shape):
        return shape
    if callable(shape):
        return Shape(getattr(shape, "__name__", "shape").replace("_", "-"), shape)
    name = spelling(shape)
    if name not in SHAPES:
        raise unknown_name("shape", shape, SHAPES)
    return SHAPES[name]


def make_case(shape: str | Shape | Callable[..., Profile | Body] | Case, /, **keys: Any) -> Case:
    """Check a shape's keys, without solving.

    Args:
        shape: A built-in name, a function that returns a `Profile`, a `Shape` or a `Case`.
        **keys: The case's keys, in mm, MPa, N and degrees; `geofactor shapes SHAPE` lists them.
            None means not given.

    Returns:
        A `Case`, which every function that takes a shape accepts.

    Raises:
        InputError: A key is unknown, missing or impossible.

    Example:
        >>> notch = gf.make_case("u-notch", depth=15, radius=1, width=60)
        >>> notch.ligament, notch.replace(width=90).ligament
        (45.0, 75.0)
    """
    if isinstance(shape, Case):
        return shape.replace(**keys) if keys else shape
    shape = as_shape(shape)
    given = parsed_keys(shape, keys)
    return Case(shape, given, problem_of(shape, given))
