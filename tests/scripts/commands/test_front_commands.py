"""Part-through cracks at the command line."""

import json

import meshio
import pytest

import geofactor as gf

SIZES = {"crack": 1, "half_length": 1, "thickness": 2, "width": 4, "length": 6}
FLAGS = ["surface-crack", *(f"--{key}={size}" for key, size in SIZES.items())]
COARSE = [*FLAGS, "--rtol", 0.02]


def test_solve_gives_the_front_in_the_users_units_with_a_plot(cli, tmp_path):
    ours = json.loads(cli("solve", *COARSE, "--json", "--plot", tmp_path / "front.png")[1])
    assert ours["front"]["phi"] == list(range(5, 91, 5))
    assert (tmp_path / "front.png").stat().st_size
    in_mm = [flag + "mm" if "=" in flag else flag for flag in FLAGS]
    theirs = json.loads(
        cli("solve", *in_mm, "--stress=1MPa", "--rtol=0.02", "--units=us", "--json")[1]
    )
    assert theirs["front"]["K_I"] == pytest.approx(
        [K / 1.098843 for K in ours["front"]["K_I"]], rel=1e-6
    )
    assert theirs["front"]["error"] == ours["front"]["error"]


def test_mesh_writes_the_solid_with_its_fields(cli, tmp_path):
    assert cli("mesh", *COARSE, "--out", tmp_path / "a.vtu", "--out", tmp_path / "a.png")[0] == 0
    solid = meshio.read(tmp_path / "a.vtu")
    assert solid.cells[0].type == "hexahedron"
    assert solid.points.max(axis=0) == pytest.approx([2, 3, 2])
    assert {"displacement", "stress_yy", "stress_yz", "von_mises"} <= set(solid.point_data)


def test_show_draws_it_and_a_ligament_is_refused(cli, tmp_path):
    assert cli("show", *FLAGS, "--out", tmp_path / "a.svg")[0] == 0
    code, _, error = cli("solve", *FLAGS, "--ligament", tmp_path / "a.csv")
    assert code == 2
    assert "--ligament is for a plane case" in error


@pytest.mark.filterwarnings("ignore::geofactor.errors.ResultWarning")
def test_a_sweep_mixes_fronts_with_through_cracks(tmp_path):
    (tmp_path / "blocks.csv").write_text("cycles,stress_range\n30,100\n10,200\n")
    front = {"shape": "surface-crack", "phi": 90, "rtol": 0.02}
    small = {"crack": 0.5, "half_length": 0.5, "thickness": 2, "width": 4}
    law = {"growth_coefficient": 1e-11, "growth_exponent": 3, "growth_units": "m, MPa sqrt(m)"}
    rows = [
        SIZES | front,
        {"shape": "edge-crack", "crack": 1},
        small | front | law | {"blocks": str(tmp_path / "blocks.csv"), "final_crack": 0.7},
        small | front | {"fatigue_limit_range": 400, "threshold_range": 8},
    ]
    solid, plane, grown, limited = gf.sweep(rows, jobs=1, cache=False).rows
    same_damage = ((30 * 100**3 + 10 * 200**3) / 40) ** (1 / 3)
    steady = gf.grow("surface-crack", stress_range=same_damage, final_crack=0.7, **small, **law)
    assert grown["cycles"] == pytest.approx(steady.cycles, rel=1e-3)
    assert "phi" not in grown["warnings"]  # It is the angle of the row's Y.
    assert "fatigue: factor = surface-crack-tension-table" in limited["case"]
    assert solid["Y"] == pytest.approx(gf.solve("surface-crack", phi=90, rtol=0.02, **SIZES).Y)
    assert plane["Y_error"] < 1e-4


def test_a_column_named_half_length_is_still_carried_beside_plane_cases():
    with pytest.warns(gf.ResultWarning, match="the column half_length is not used"):
        (row,) = gf.sweep(
            [{"radius": 1, "half_length": 250}], shape="hole", jobs=1, cache=False
        ).rows
    assert row["Kt"] == pytest.approx(3, rel=1e-4)
