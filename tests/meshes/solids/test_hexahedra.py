"""Solid meshes against the exact sizes of their plates."""

import numpy as np
import pytest
from solid_cases import exact_volume_and_area, meshed_volume_and_area, random_cases

from geofactor.fem.solids.element import SolidSpace, lobatto
from geofactor.meshes import make_case
from geofactor.meshes.mesher.triangulation import MeshingError
from geofactor.meshes.solids import hexahedra
from geofactor.meshes.solids.crack_plane import Grading

CRACK = {"crack": 1, "half_length": 1.5, "thickness": 5}
ODD = [
    ("surface-crack", CRACK | {"half_length": 1}),
    ("surface-crack", CRACK | {"half_length": 1 + 1e-9}),
    ("corner-crack", {"crack": 0.9, "half_length": 9, "thickness": 1, "width": 10, "length": 18}),
    ("corner-crack", {"crack": 1, "half_length": 1, "thickness": 1e5, "width": 1e5}),
    ("hole", CRACK | {"depth": 2, "half_width": 6, "front": "corner", "width": 7}),
    ("groove", CRACK | {"depth": 0.1, "radius": 100, "front": "surface"}),
    ("v-notch", CRACK | {"depth": 2, "radius": 1, "angle": 170, "front": "corner", "width": 4}),
    ("u-notch", CRACK | {"depth": 3, "radius": 3, "front": "corner", "width": 9, "sides": 2}),
]


def mesh_of(shape, keys, order=3):
    front = make_case(shape, **keys).problem.front
    return hexahedra.mesh_solid(front, Grading(), lobatto(order))


@pytest.mark.parametrize(("shape", "keys"), [*random_cases(11, seed=5), *ODD])
def test_a_mesh_has_its_plates_volume_and_area(shape, keys):
    mesh = mesh_of(shape, keys)
    SolidSpace(mesh).check_unfolded()
    assert meshed_volume_and_area(mesh) == pytest.approx(
        exact_volume_and_area(mesh.front), rel=2e-4
    )


def test_the_front_lies_on_the_ellipse():
    mesh = mesh_of("u-notch", CRACK | {"depth": 3, "radius": 1, "front": "corner"})
    x, y, z = mesh.unit * mesh.points[mesh.cells[mesh.on_front, 0].ravel()].T
    assert np.hypot(x / 1, z / 1.5) == pytest.approx(1, abs=1e-12)
    assert y == pytest.approx(0, abs=1e-12)


def test_a_missing_block_is_noticed(monkeypatch):
    monkeypatch.setattr(hexahedra._Builder, "add_end_blocks", lambda self: None)
    with pytest.raises(MeshingError, match="gap"):
        mesh_of("hole", CRACK | {"radius": 2, "front": "corner", "width": 20})
