"""The section of a plate that holds a part-through crack, seen along the load."""

from typing import TYPE_CHECKING

import numpy as np

from .front import Front

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The most of the plate that is drawn, in sizes of the notch and crack.
_VIEW = 3.0
_MATERIAL, _CRACK, _INK = "#dfe5ec", "#c8402f", "#1d2733"


def draw_outlines(ax: "Axes", front: Front) -> None:
    """x runs across the width, and z from the face that bending stretches."""
    specimen, (along_x, along_z) = front.specimen, front.semi_axes
    root, is_hole = specimen.depth, specimen.profile.hole
    left, right = (-front.width / 2, front.width / 2) if is_hole else (0.0, front.width)
    middle = front.thickness / 2 * front.is_centred
    ax.fill_between([left, right], 0, front.thickness, fc=_MATERIAL, ec=_INK)

    angle = np.linspace(-np.pi / 2 * front.is_centred, np.pi / 2, 90)
    x, z = root + along_x * np.cos(angle), middle + along_z * np.sin(angle)
    mirror = front.mirror_x
    for side in (x, *([] if mirror is None else [2 * mirror - x])):
        ax.fill_betweenx(z, side[-1], side, fc=_CRACK, alpha=0.35, lw=0)
        ax.plot(side, z, color=_CRACK)
    if front.is_at_notch:
        cuts = [(-root, root)] if is_hole else [(0, root), (right - root, right)][: specimen.sides]
        for cut in cuts:
            ax.fill_between(cut, 0, front.thickness, fc="white", ec=_INK, lw=0.6)
            name = "hole" if is_hole else "notch"
            ax.text(
                sum(cut) / 2,
                0.91 * front.thickness,
                name,
                ha="center",
                va="center",
                color="0.45",
                size=8,
                clip_on=True,
            )


def draw_cracked_section(ax: "Axes", front: Front) -> None:
    """Close to the crack, with its axes named and the stretched face on top."""
    draw_outlines(ax, front)
    root, (along_x, along_z) = front.specimen.depth, front.semi_axes
    middle = front.thickness / 2 * front.is_centred
    names = ("crack, phi = 90", "half_length, phi = 0")
    of_x, of_z = names if front.is_at_notch else names[::-1]
    ends = (root + along_x, middle), (root, middle + along_z)
    for name, end, shift in zip((of_x, of_z), ends, ((6, -12), (6, -14)), strict=True):
        ax.annotate("", end, (root, middle), arrowprops={"arrowstyle": "->", "color": _INK})
        ax.annotate(name, end, xytext=shift, textcoords="offset points", fontsize=8)

    reach = _VIEW * max(root + along_x, along_z)
    low, high = max(ax.dataLim.x0, -reach), min(ax.dataLim.x1, reach)
    top, bottom = max(0, middle - reach), min(front.thickness, middle + reach)
    margin = 0.08 * max(high - low, bottom - top)
    ax.set(xlim=(low - margin, high + margin), ylim=(bottom + margin, top - margin), aspect="equal")
    ax.set(xlabel="x across the width, mm", ylabel="z through the thickness, mm")
