"""Pictures of a part-through crack: K along its front, and its solved mesh."""

from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import AsinhNorm
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from geofactor.fem import Result, SolvedMesh
from geofactor.meshes import Case
from geofactor.unit_systems import shown_text, shown_values, titled


def front_figure(result: Result, case: Case) -> Figure:
    """Y and K_I against phi with their error, beside the section that holds the crack."""
    figure = Figure(figsize=(11, 4.6), layout="constrained")
    along, section = figure.subplots(1, 2)
    phi, Y, error = (np.array(result.front[name]) for name in ("phi", "Y", "error"))
    spread = np.abs(Y) * error
    along.fill_between(phi, Y - spread, Y + spread, alpha=0.3, lw=0, label="estimated error")
    along.plot(phi, Y, ".-", lw=1)
    along.plot(min(result.phi, 180 - result.phi), result.Y, "ko", label=f"Y = {result.Y:.4g}")
    if Y.min() < 0:
        along.axhline(0, color="0.5", lw=0.8)
    along.set(xlim=(-2, 92), xticks=range(0, 91, 15), ylabel="Y")
    along.set_xlabel("phi, degrees: 0 at the end of half_length, 90 at the end of crack")
    per_Y = shown_values(result.values)["K_I"] / result.Y
    scale = along.secondary_yaxis("right", functions=(lambda y: y * per_Y, lambda K: K / per_Y))
    scale.set_ylabel(titled("K_I"))
    along.grid(alpha=0.3)
    along.legend()
    case.plot(section).set_title("")
    figure.suptitle(fill(shown_text(result.case), 150), parse_math=False, fontsize=9)
    return figure


def solid_figure(mesh: SolvedMesh, case: Case) -> Figure:
    """The stress along the load, on the crack's plane and on the plate's face or mid-plane."""
    front = case.problem.front
    assert front is not None
    along_x, along_z = front.semi_axes
    level = mesh.points[:, 2].min()
    reach = 2.5 * max(along_x, along_z)
    top = 2 * np.percentile(np.abs(mesh.fields["stress_yy"]), 85)  # not the front's own
    colours = AsinhNorm(top / 5, -top, top, clip=True)
    face = "the mid-plane" if front.is_centred else "the cracked face"
    root, notch = mesh.focus[0], 1.5 * (case.depth + along_x)
    views = [
        ("the crack's plane", 1, 0.0, (root, level), reach),
        (face, 2, level, (root, 0.0), max(notch, 1.5 * reach)),
    ]
    figure = Figure(figsize=(12, 5.4), layout="constrained")
    for axes, (title, *view) in zip(figure.subplots(1, 2), views, strict=True):
        _draw_plane(axes, mesh, colours, *view)  # type: ignore[arg-type]
        axes.set_title(title)
    figure.axes[0].invert_yaxis()
    ticks = [float(f"{share * top:.2g}") for share in (-0.9, -0.3, 0, 0.3, 0.9)]
    scale = ScalarMappable(colours, "coolwarm")
    label = "stress along the load, MPa; tension is red"
    figure.colorbar(scale, ax=figure.axes, label=label, shrink=0.8, ticks=ticks, format="{x:g}")
    title = fill(f"{case.describe()}; {mesh.element_count} elements", 160)
    figure.suptitle(title, parse_math=False, fontsize=9)
    return figure


def _draw_plane(
    axes: Axes,
    mesh: SolvedMesh,
    colours: AsinhNorm,
    normal: int,
    level: float,
    centre: tuple[float, float],
    reach: float,
) -> None:
    """The part of the surface on which the coordinate numbered `normal` has a level."""
    is_on = np.abs(mesh.points[:, normal] - level) < 1e-9 * reach
    points = np.delete(mesh.points, normal, axis=1)
    triangles = mesh.triangles[is_on[mesh.triangles].all(axis=1)]
    axes.tripcolor(
        Triangulation(points[:, 0], points[:, 1], triangles),
        mesh.fields["stress_yy"],
        shading="gouraud",
        norm=colours,
        cmap="coolwarm",
        rasterized=True,
    )
    borders = points[mesh.elements[is_on[mesh.elements].all(axis=1)]]
    axes.add_collection(PolyCollection(list(borders), fc="none", ec="0.15", lw=0.4))
    low, high = (
        np.clip(np.add(centre, side * reach), points[is_on].min(axis=0), points[is_on].max(axis=0))
        for side in (-1, 1)
    )
    margin = 0.03 * (high - low).max()
    axes.set(xlim=(low[0] - margin, high[0] + margin), ylim=(low[1] - margin, high[1] + margin))
    axes.set(aspect="equal", xlabel="x, mm", ylabel=f"{'z' if normal == 1 else 'y'}, mm")
