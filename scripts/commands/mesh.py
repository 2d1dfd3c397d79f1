"""Write a case's mesh with its solved fields (.vtu, .msh), or draw it (.png, .svg).

geofactor mesh u-notch --depth 15 --radius 1 --width 60 --crack 0.5 --out model.vtu
"""

import argparse
from pathlib import Path

from geofactor.errors import InputError
from geofactor.fem import solved_mesh
from geofactor.fem.solids.progress import showing_progress
from geofactor.fem.solver import USUAL_RTOL, with_peak_located
from geofactor.meshes.mesher.export import FORMATS
from geofactor.scripts import options
from geofactor.scripts.unused_keys import warn_unused
from geofactor.unit_systems import is_converting, shown_text

SUFFIXES = (*FORMATS, ".png", ".svg")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_case_arguments(parser)
    parser.add_argument("--out", action="append", required=True, help="a file; may be repeated")
    parser.add_argument("--rtol", type=float, default=USUAL_RTOL, help=options.RTOL_HELP)


@showing_progress()
def run(args: argparse.Namespace) -> int:
    for path in map(Path, args.out):
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(f"out = {path}: must end in one of {', '.join(SUFFIXES)}")
    if is_converting():
        warn_unused(["--units, for the files,"], "meshes and their pictures are in mm and MPa")
    if not any(Path(path).suffix.lower() in FORMATS for path in args.out):
        warn_unused({"young"} & args.keys.keys(), "pictures show no displacements")
    case = with_peak_located(options.case_from(args))
    mesh = solved_mesh(case, rtol=args.rtol)
    print(shown_text(case.describe()))
    for path in map(Path, args.out):
        if path.suffix.lower() in FORMATS:
            mesh.write(path)
        else:
            from geofactor.scripts.reports.field_plots import mesh_figure
            from geofactor.scripts.reports.front_plots import solid_figure
            from geofactor.scripts.reports.page import save_figure

            draw = solid_figure if case.problem.front else mesh_figure
            save_figure(draw(mesh, case), path)
        print(f"wrote {path} ({mesh.element_count} elements)")
    return 0
