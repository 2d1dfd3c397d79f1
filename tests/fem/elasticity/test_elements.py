"""The elements themselves, and the libraries' traps."""

import cmath
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise
from math import pi, radians

import meshio
import numpy as np
import pytest
from skfem import Basis, BilinearForm, ElementVector, MeshTri
from skfem.helpers import ddot, sym_grad, trace

from geofactor.analytic.fields.williams import unit_field
from geofactor.fem import solve, solved_mesh
from geofactor.fem.control.refinement import first_level
from geofactor.fem.elasticity import factorisation
from geofactor.fem.elasticity.element import tabulate, triangle
from geofactor.fem.elasticity.kinds import PlaneStrain, elasticity_of
from geofactor.fem.elasticity.loads import Loading
from geofactor.fem.elasticity.space import FoldedElements, make_space
from geofactor.fem.elasticity.stiffness import stiffness
from geofactor.fem.extraction.direct import by_extrapolation, by_zone_area, by_zone_length
from geofactor.fem.extraction.field import Field, solve_field
from geofactor.fem.extraction.reciprocal import tip_functionals
from geofactor.fem.extraction.sampling import sample
from geofactor.meshes import make_case
from geofactor.meshes.geometry.body import Body, Edge
from geofactor.meshes.geometry.curves import Arc, Line
from geofactor.meshes.mesher.builder import build_mesh
from geofactor.meshes.mesher.gmsh_session import load_gmsh
from geofactor.meshes.mesher.sizes import Grading

STEEL = PlaneStrain(0.3)
UNIT_LOAD = Loading(1.0, np.zeros(0), np.zeros(0))


def mesh_of(shape, **keys):
    problem = make_case(shape, **keys).problem
    return build_mesh(problem.geometry.body(problem.crack), Grading())


@pytest.mark.parametrize("order", [4, 5, 8])
@pytest.mark.parametrize("plane", ["strain", "stress"])
def test_patch_test_on_a_curved_mesh(order, plane):
    """Equal pressure on every edge must give a uniform stress, and Hooke's strain."""
    rim = Edge(Arc(0, 3, 2j, 0, 2 * pi), pressure=1)
    hole = Edge(Arc(1 + 0.3j, 0.5, 0.2j, 0, -2 * pi), pressure=1)
    mesh = build_mesh(Body(((rim,), (hole,)), focus=1.5 + 0.3j), Grading())
    field = solve_field(mesh, order, elasticity_of(mesh.body, 0.3, plane), UNIT_LOAD)
    cells = np.arange(len(mesh.triangles))
    position, moved, stress = sample(field, cells, np.tile([[0.2], [0.3]], len(cells)))
    assert field.space.mapping.is_curved.sum() > 20
    assert pytest.approx(np.tile([-1, -1, 0], (len(cells), 1)), abs=1e-9) == stress[:3].T
    strain = (complex(*(moved[:, -1] - moved[:, 0])) / (position[-1] - position[0])).real
    assert strain == pytest.approx(-0.7 if plane == "stress" else -1.3 * 0.4)


def test_batched_assembly_equals_scikit_fems_plain_form():
    mesh = mesh_of("edge-crack", crack=0.5, width=1, length=2)
    topology = MeshTri(np.array([mesh.points.real, mesh.points.imag]), mesh.triangles.T.copy())
    basis = Basis(topology, ElementVector(triangle(4)), intorder=6, disable_doflocs=True)

    @BilinearForm
    def form(u, v, _):
        shear, lame = 1 / 2.6, 0.3 / (1.3 * 0.4)
        return 2 * shear * ddot(sym_grad(u), sym_grad(v)) + lame * trace(sym_grad(u)) * trace(
            sym_grad(v)
        )

    plain = form.elemental(basis).tolocal()
    assert stiffness(make_space(mesh, 4), STEEL) == pytest.approx(plain, abs=1e-10)


@pytest.mark.parametrize("widest", [0, 100])
def test_both_factorisations_solve_the_assembled_matrix(monkeypatch, widest):
    monkeypatch.setattr(factorisation, "WIDEST_FRONT", widest)
    random = np.random.default_rng(0)
    unknowns = np.array([random.permutation(41)[:6] for _ in range(60)])
    roots = random.normal(size=(60, 6, 6))
    matrices, whole = roots @ roots.transpose(0, 2, 1), np.zeros((41, 41))
    np.add.at(whole, (unknowns[:, :, None], unknowns[:, None, :]), matrices)
    loads = random.normal(size=(40, 2))
    found = factorisation.factorise(factorisation.in_batches(matrices, unknowns), 40)(loads)
    assert found == pytest.approx(np.linalg.solve(whole[:40, :40], loads))


def test_the_error_falls_exponentially_with_the_order():
    problem = make_case("hole", radius=1).problem
    mesh = build_mesh(problem.geometry.body(), Grading(tolerance=1e-9))
    errors = [abs(solve_field(mesh, p, STEEL, UNIT_LOAD).values["root"] - 3) for p in (4, 6, 8)]
    assert errors[1] < errors[0] / 10
    assert errors[2] < errors[1] / 10


@pytest.mark.parametrize(("opening", "sliding"), [(0, 0), (0, -0.7), (60, 0), (150, 0)])
def test_an_imposed_williams_field_is_recovered(opening, sliding):
    turn, half = cmath.exp(0.4j), pi - radians(opening) / 2
    ring = [turn * cmath.exp(1j * half * share) for share in (-1, -0.5, 0, 0.5, 1)]
    path = [0j, *ring[:-1], ring[-1] if opening else ring[0], 0j]
    body = Body((tuple(Edge(Line(a, b)) for a, b in pairwise(path)),), focus=0j)
    order, grading = first_level(1e-4, is_direct=True)
    space = make_space(build_mesh(body, grading), order)
    inner = np.array([(i + 0.3, j + 0.3) for i in range(12) for j in range(12 - i)]).T / 12
    table = tabulate(order, inner)
    x, y = space.mapping.F(inner)
    z, kappa = (x + 1j * y) / turn, 3 - 4 * 0.3
    moved = 2.5 * unit_field(opening).displacement(z, STEEL.shear, kappa)
    moved += sliding * unit_field(opening, 2).displacement(z, STEEL.shear, kappa)
    fitted = turn * moved @ np.linalg.pinv(table[0])
    displacement = np.stack([fitted.real, fitted.imag], axis=2)
    values = {
        name: np.vdot(functional.weights, displacement)
        for name, functional in tip_functionals(space, STEEL, []).items()
    }
    assert values["H"] == pytest.approx(2.5, rel=1e-5)
    assert values.get("H_II", 0) == pytest.approx(sliding, abs=1e-5)
    field = Field(space, STEEL, 1.0, displacement, values, {}, {}, {})
    for read in [by_extrapolation] + [by_zone_area, by_zone_length] * (not sliding):
        assert read(field).value == pytest.approx(2.5, rel=3e-4)


def test_a_folded_element_is_caught():
    mesh = mesh_of("hole", radius=1)
    # Sides that take in eight times their share of the hole bulge right through their elements.
    middles = mesh.facet_spans.mean(axis=1, keepdims=True)
    with pytest.raises(FoldedElements):
        make_space(replace(mesh, facet_spans=middles + 8 * (mesh.facet_spans - middles)), 4)


def test_a_callers_gmsh_model_and_options_survive_and_change_nothing():
    before = solve("hole", radius=1).Kt
    gmsh = load_gmsh()
    gmsh.model.add("callers")
    gmsh.model.geo.addPoint(0, 0, 0)
    gmsh.model.geo.synchronize()
    gmsh.option.setNumber("Mesh.ElementOrder", 2)
    try:
        assert solve("hole", radius=1).Kt == before
        assert (gmsh.model.getCurrent(), gmsh.model.getEntities()) == ("callers", [(0, 1)])
        assert gmsh.option.getNumber("Mesh.ElementOrder") == 2
    finally:
        gmsh.option.setNumber("Mesh.ElementOrder", 1)
        gmsh.model.remove()


def test_solves_may_run_in_threads():
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda c: solve("hole", depth=1, half_width=c).Kt, [0.5, 1, 2, 4]))
    assert found == pytest.approx([5, 3, 2, 1.5], rel=1e-4)


def test_the_programs_signal_handlers_survive_a_solve():
    script = (
        "import os, signal; from geofactor.fem import solve;"
        "signal.signal(signal.SIGTERM, lambda *_: print('handled')); solve('hole', radius=1);"
        "os.kill(os.getpid(), signal.SIGPIPE); os.kill(os.getpid(), signal.SIGTERM)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "handled\n"


def test_without_gmsh_formulas_work_and_solving_gives_a_hint():
    script = (
        "import sys; sys.modules['gmsh'] = None; from geofactor.scripts.cli import main;"
        "keys = ['--depth', '1', '--half-width', '1', '--crack', '0.1'];"
        "print(main(['formula', 'semi-ellipse-refit', *keys]), main(['solve', 'hole', *keys]))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.endswith("0 1\n")
    assert "libglu1-mesa" in done.stderr


@pytest.mark.parametrize(("suffix", "file_format"), [(".vtu", "vtu"), (".msh", "gmsh")])
def test_written_fields_read_back_in_millimetres(tmp_path, suffix, file_format):
    solved = solved_mesh("hole", radius=1, width=40, length=200, stress=100, plane="stress")
    solved.write(tmp_path / f"plate{suffix}")
    mesh = meshio.read(tmp_path / f"plate{suffix}", file_format)
    a, b, c = (mesh.points[:, 0] + 1j * mesh.points[:, 1])[mesh.cells_dict["triangle"]].T
    assert ((b - a).conj() * (c - a)).imag.sum() / 2 == pytest.approx(2000 - pi / 4, abs=0.01)
    assert mesh.point_data["stress_yy"].max() == pytest.approx(301, abs=0.5)
    assert mesh.point_data["displacement"][:, 1].max() == pytest.approx(100**2 / 210e3, rel=5e-3)
