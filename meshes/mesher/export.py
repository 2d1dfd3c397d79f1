"""Writing a mesh of triangles or hexahedra with fields at its nodes."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from geofactor.errors import InputError
from geofactor.files import atomic_path

# Named outright: meshio takes .msh for ANSYS. Binary: its ASCII Gmsh output is broken on numpy 2.
FORMATS = {".vtu": "vtu", ".msh": "gmsh22"}


def write_mesh(
    path: str | Path, points: NDArray, cells: NDArray, fields: dict[str, NDArray]
) -> None:
    import meshio

    suffix = Path(path).suffix.lower()
    if suffix not in FORMATS:
        raise InputError(f"cannot write {path}: a mesh file ends in {' or '.join(FORMATS)}")

    def in_space(values: NDArray) -> NDArray:
        return np.pad(values, ((0, 0), (0, 3 - values.shape[1]))) if values.ndim == 2 else values

    tags = [np.ones(len(cells), np.int32)]
    mesh = meshio.Mesh(
        in_space(points),
        [("triangle" if cells.shape[1] == 3 else "hexahedron", cells)],
        point_data={name: in_space(values) for name, values in fields.items()},
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags} if suffix == ".msh" else {},
    )
    with atomic_path(path) as draft:
        meshio.write(draft, mesh, FORMATS[suffix], binary=True)
