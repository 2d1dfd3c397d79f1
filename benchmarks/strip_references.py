"""Write tests/data/strip_reference_values.csv with the independent solver (needs NGSolve).

    python benchmarks/strip_references.py

Long strips of unit width with a central hole or crack, or with a notch or crack in each edge.
"""

from collections.abc import Iterator
from typing import Any

import ngsolve as ng
from peer_shapes import half_model, quarter_ellipse, rounded_v_notch, y_or_kt
from peer_solver import COARSE, FINE, Level, Node, Values, make_mesh, solve
from references import DATA, result, write

HEIGHT = 3.0


def hole(lv: Level, radius: float, crack: float = 0, sides: int = 2) -> Values:
    notch, ligament = quarter_ellipse(radius, radius, crack), 0.5 - radius - crack
    if sides == 1:
        back = -crack - 2 * radius
        far_side = Node((back, 0), control=(back, radius), scale=radius)
        notch = [Node((ligament - 1, 0), "ligament"), far_side, *notch]
    u = half_model(lv, notch, crack, ligament, HEIGHT, left="free" if sides == 1 else "mirror")
    return y_or_kt(u, crack, ligament, lv)


def plain_crack(lv: Level, crack: float, mirrored: str) -> Values:
    u = half_model(lv, [Node((-crack, 0))], crack, 0.5 - crack, HEIGHT, **{mirrored: "mirror"})
    return y_or_kt(u, crack, 0.5 - crack, lv)


def paired_notches(lv: Level, depth: float, radius: float, load: str) -> Values:
    is_semicircle, ligament = depth == radius, 0.5 - depth
    notch = (
        quarter_ellipse(depth, depth, 0) if is_semicircle else rounded_v_notch(lv, depth, radius, 0)
    )
    if load == "tension":
        return y_or_kt(half_model(lv, notch, 0, ligament, HEIGHT, right="mirror"), 0, ligament, lv)
    # Bending is antisymmetric: the centre line does not move along itself.
    outline = [
        Node((0, 0), "ligament", scale=radius),
        Node((ligament, 0), "centre"),
        Node((ligament, HEIGHT), "top"),
        Node((-depth, HEIGHT)),
        *notch[:-1],
    ]
    held = {"dirichlety": "ligament|centre", "dirichletx_bbnd": "p1"}
    u = solve(make_mesh(outline, lv), lv, 2 * (ligament - ng.x), **held)
    return y_or_kt(u, 0, ligament, lv)


def cases() -> Iterator[tuple[str, dict[str, Any], Any, tuple[Any, ...]]]:
    for radius in (0.04, 0.21, 0.37):
        yield "hole", {"radius": radius}, hole, (radius,)
        crack = round(0.6 * (0.5 - radius) * (1 - 2 * radius), 4)
        for sides in (1, 2):
            keys = {"radius": radius, "crack": crack, "sides": sides}
            yield "hole", keys, hole, (radius, crack, sides)
    for crack in (0.06, 0.27, 0.46):
        yield "centre-crack", {"crack": crack}, plain_crack, (crack, "left")
        yield "edge-crack", {"crack": crack, "sides": 2}, plain_crack, (crack, "right")
    for depth, radius in ((0.07, 0.03), (0.19, 0.011), (0.36, 0.13)):
        for load in ("tension", "bending"):
            keys = {"depth": depth, "radius": radius, "sides": 2, "load": load}
            yield "u-notch", keys, paired_notches, (depth, radius, load)
        keys = {"depth": depth, "half_width": depth, "sides": 2}
        yield "semi-ellipse", keys, paired_notches, (depth, depth, "tension")


if __name__ == "__main__":
    rows = []
    for shape, keys, peer, sizes in cases():
        coarse, fine = peer(COARSE, *sizes), peer(FINE, *sizes)
        name = "Y" if "crack" in keys else "Kt"
        gap = max(abs(coarse[name] / fine[name] - 1), 1e-7)
        rows.append({"shape": shape, "width": 1, **keys, **result(name, fine[name], gap)})
    columns = ["shape", "width", "depth", "half_width", "radius", "crack", "sides", "load"]
    write(DATA / "strip_reference_values.csv", rows, columns)
