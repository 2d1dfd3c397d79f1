"""A program that uses Gmsh itself finds it as it left it."""

import gc
import sys

import pytest

import geofactor as gf
from geofactor.meshes.mesher.gmsh_session import gmsh_model


@pytest.mark.parametrize("size", [None, 0.3])
def test_a_callers_model_meshes_alike_after_a_solve(size):
    def nodes():
        gmsh.model.mesh.clear()
        gmsh.model.mesh.generate(2)
        return len(gmsh.model.mesh.getNodes()[0])

    with gmsh_model() as gmsh:
        gmsh.model.occ.addRectangle(0, 0, 0, 2, 1)
        gmsh.model.occ.synchronize()
        if size:
            gmsh.model.mesh.setSizeCallback(lambda *_: size / 3)
        before = nodes()
        assert gf.solve("hole", radius=1, rtol=1e-2).Kt == pytest.approx(3, rel=1e-2)
        gc.collect()
        assert nodes() == before > 20


def test_no_python_runs_inside_gmsh_where_ctrl_c_would_be_swallowed():
    callers = set()
    sys.setprofile(lambda frame, event, _: event == "call" and callers.add(frame.f_back.f_code))
    try:
        gf.solve("u-notch", depth=15, radius=1, width=60, rtol=1e-2)
    finally:
        sys.setprofile(None)
    names = {code.co_name for code in callers if code.co_filename.endswith("gmsh.py")}
    assert "getNodesByElementType" in names and "generate" not in names
