import pytest

import geofactor as gf
from geofactor.fem.batch.many_fronts import solve_fronts
from geofactor.fem.batch.tasks import RunSettings


def test_every_load_and_angle_share_one_stored_solve(tmp_path):
    sizes = {"width": 23, "thickness": 8.1, "length": 101, "crack": 2.9, "half_length": 3.8}
    pulled = gf.make_case("surface-crack", **sizes, phi=45)
    bent = pulled.replace(load="out-of-plane-bending", phi=90, stress=70)
    first, second = solve_fronts([pulled.problem, bent.problem], 3, RunSettings(1, cache=tmp_path))
    assert len([path for path in tmp_path.rglob("*") if path.is_file()]) == 1
    # Two rows of solid_reference_values.csv.
    assert first.Y("tension", 45) == pytest.approx(0.780666, rel=5e-3)
    assert second.Y("out-of-plane-bending", 90) == pytest.approx(0.427076, rel=5e-3)
