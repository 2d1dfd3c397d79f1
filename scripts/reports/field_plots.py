"""Pictures of a solved case: its mesh, its tip, its ligament and its curve."""

from textwrap import fill

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import AsinhNorm
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from geofactor.fem import Curve, SolvedMesh
from geofactor.fem.tip_view import TipView
from geofactor.meshes import Case
from geofactor.meshes.pictures.body import draw_marks


def mesh_figure(mesh: SolvedMesh, case: Case) -> Figure:
    """The elements over the principal stress of greater size, at up to three scales."""
    crack = case.keys.get("crack", 0.0)
    x, y = (mesh.points - mesh.focus).T
    extent = max(np.ptp(x), np.ptp(y))
    notch = min(1.6 * (case.depth + crack), extent) or extent / 4
    close = 2 * min(crack or np.inf, case.root_radius or np.inf, notch / 10)
    views = {"the notch": notch, "the tip" if crack or not case.root_radius else "the root": close}
    if np.isfinite(case.ligament):
        views = {"the model": extent, **views}
    figure = Figure(figsize=(4.2 * len(views) + 1, 4.8), layout="constrained")
    stress, body = _greater_principal(mesh), case.problem.body(case.site)
    # The tiny triangles at each tip would otherwise set the scale.
    sides = np.ptp(mesh.points[mesh.triangles], axis=1).max(axis=1)
    top = np.percentile(np.abs(stress[mesh.triangles[sides > close / 300]]), 99.5)
    colours = AsinhNorm(top / 10, -top, top, clip=True)
    for axes, (title, reach) in zip(figure.subplots(1, len(views)), views.items(), strict=True):
        # Triangles far out of view only slow the drawing.
        seen = mesh.triangles[np.hypot(x, y)[mesh.triangles].min(axis=1) < 2 * reach]
        shading = axes.tripcolor(
            Triangulation(mesh.points[:, 0], mesh.points[:, 1], seen),
            stress,
            shading="gouraud",
            norm=colours,
            cmap="coolwarm",
            rasterized=True,
        )
        elements = mesh.points[mesh.elements]
        axes.add_collection(PolyCollection(list(elements), fc="none", ec="0.15", lw=0.4))
        draw_marks(axes, body, case.loads)
        low, high = (
            np.clip(np.add(mesh.focus, side * reach), mesh.points.min(0), mesh.points.max(0))
            for side in (-1, 1)
        )
        if title == "the model" and body.round_load != "tension":  # to show the couples whole
            low, high = np.minimum(low, axes.dataLim.min), np.maximum(high, axes.dataLim.max)
        margin = (0.12 if title == "the model" else 0.03) * (high - low).max()
        axes.set(xlim=(low[0] - margin, high[0] + margin), ylim=(low[1] - margin, high[1] + margin))
        axes.set(aspect="equal", title=title, xlabel="x, mm", ylabel="y, mm")
        axes.locator_params(axis="x", nbins=4)
    label = "principal stress, MPa; tension is red"
    label = "shear stress, MPa" if case.load == "torsion" else label
    ticks = [float(f"{share * top:.2g}") for share in (-0.9, -0.3, -0.1, 0, 0.1, 0.3, 0.9)]
    figure.colorbar(shading, ax=figure.axes, label=label, shrink=0.8, ticks=ticks, format="{x:g}")
    title = fill(f"{case.describe()}; {len(mesh.elements)} elements", 55 * len(views))
    figure.suptitle(title, parse_math=False, fontsize=9)
    return figure


def _greater_principal(mesh: SolvedMesh) -> np.ndarray:
    """Of the two in the plane, with its sign. In torsion, the shear: the principals are +- that."""
    if "stress_yz" in mesh.fields:
        return np.hypot(mesh.fields["stress_xz"], mesh.fields["stress_yz"])
    xx, yy, xy = (mesh.fields[f"stress_{name}"] for name in ("xx", "yy", "xy"))
    return (xx + yy) / 2 + np.copysign(np.hypot((xx - yy) / 2, xy), xx + yy)


def tip_figure(view: TipView, value: float) -> Figure:
    """Apparent H against r for each direct method, and one plastic zone."""
    figure = Figure(figsize=(11, 4.4), layout="constrained")
    trend, zone = figure.subplots(1, 2, width_ratios=(3, 2))
    for name, reading in view.readings.items():
        (line,) = trend.semilogx(reading.radii, reading.apparent, lw=0.8, label=name)
        used = (reading.radii >= reading.window[0]) & (reading.radii <= reading.window[1])
        trend.plot(reading.radii[used], reading.apparent[used], lw=3, color=line.get_color())
    trend.axhline(value, color="k", ls="--", lw=0.8, label="result")
    trend.set(ylim=sorted((0.98 * value, 1.02 * value)), xlabel="distance from the tip r, mm")
    trend.set(ylabel="apparent $H$, MPa m$^p$", title="Thick: the window fitted")
    trend.legend()
    outline = view.williams_zone
    zone.fill(
        np.append(outline.real, 0), np.append(outline.imag, 0), color="#fdd9a0", label="Williams"
    )
    zone.plot(view.zone.real, view.zone.imag, "k.", ms=4, label="finite elements")
    flank = 1.1 * np.abs(outline).max() * np.exp(1j * np.radians(180 - view.opening / 2))
    zone.plot([flank.real, 0, flank.real], [flank.imag, 0, -flank.imag], "k", lw=1)
    zone.set(aspect="equal", xlabel="mm ahead of the tip", ylabel="mm")
    zone.set_title(f"Plastic zone, yield stress {view.yield_stress:.3g} MPa", pad=14)
    zone.locator_params(nbins=4)
    zone.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small")
    return figure


def curve_figure(curve: Curve, title: str) -> Figure:
    figure = Figure(figsize=(6.5, 4.2), layout="constrained")
    axes = curve.plot(figure.subplots())
    axes.set_ylim(0, 1.05 * axes.dataLim.ymax)
    if curve.aspect:
        title += f", crack / half_length = {curve.aspect:.4g}"
    axes.set_title(f"{title}: {curve.quantity} within {curve.error:.0e}", parse_math=False)
    return figure
