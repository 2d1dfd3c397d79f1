"""The mesh round a tip, and how singular each joint is."""

import numpy as np
import pytest

from geofactor.fem.control.refinement import first_level
from geofactor.meshes import make_case
from geofactor.meshes.geometry.corners import corner_at
from geofactor.meshes.mesher.builder import build_mesh


@pytest.mark.parametrize("crack", [1e-4, 0.1, 0.33, 0.42, 0.47, 0.5, 0.55, 0.7, 0.95])
def test_a_tips_fan_is_regular_and_the_mesh_fills_the_body(crack):
    body = make_case("edge-crack", crack=crack, width=1, length=4).problem.body()
    mesh = build_mesh(body, first_level(1e-4, is_direct=False, is_plates_tip=True)[1])
    first_ring = mesh.points[mesh.ring == 1]
    corners = np.sort_complex(first_ring / abs(first_ring[0]))
    assert corners == pytest.approx(np.exp(1j * np.radians([180, 120, 60, 0])), abs=1e-13)
    a, b, c = mesh.unit * mesh.points[mesh.triangles].T
    assert np.abs(((b - a).conj() * (c - a)).imag).sum() / 2 == pytest.approx(2)


def test_a_notchs_mouth_is_rougher_the_flatter_it_is():
    def at_mouth(angle):
        body = make_case("v-notch", depth=1, angle=angle).problem.body()
        return corner_at(body, 1j * np.tan(np.radians(angle / 2))).exponent

    assert 1 < at_mouth(170) < at_mouth(120) < at_mouth(30) <= 2.7
