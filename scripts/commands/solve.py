"""Solve one case: Kt of a notch, Y and K of a crack, or F and H_I of a sharp notch.

geofactor solve semi-ellipse --depth 1 --half-width 0.2 --crack 0.05
geofactor solve v-notch --depth 10 --angle 90 --width 50 --length 250 --method all
geofactor solve surface-crack --crack 2 --half-length 5 --thickness 10 --width 60
"""

import argparse

import numpy as np

from geofactor.errors import InputError
from geofactor.fem import Result, notch_stress, solve
from geofactor.fem.control.sharing import sharing_solves
from geofactor.fem.result import METHODS
from geofactor.fem.solids.progress import showing_progress
from geofactor.fem.solver import USUAL_RTOL
from geofactor.meshes import Case
from geofactor.scripts import options
from geofactor.unit_systems import in_users_unit, users_unit


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_case_arguments(parser)
    parser.add_argument("--method", choices=METHODS, default="integral", help="default: integral")
    parser.add_argument("--rtol", type=float, default=USUAL_RTOL, help=options.RTOL_HELP)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--plot", metavar="FILE", help="draw H against r and the plastic zone, or K along a front"
    )
    parser.add_argument("--ligament", metavar="FILE", help="table of the uncracked notch's stress")


@sharing_solves()
@showing_progress()
def run(args: argparse.Namespace) -> int:
    if args.plot:
        from geofactor.scripts.reports.page import check_figure_path

        check_figure_path(args.plot)
    if args.ligament:
        from geofactor.tables.table import check_table_name

        check_table_name(args.ligament)
    case = options.case_from(args)
    if args.ligament:
        case.problem.require_through("--ligament")
    result = solve(case, method=args.method, rtol=args.rtol)
    if args.plot:
        _plot(case, result, args.rtol, args.plot)
    if args.ligament:
        _write_ligament(case, args.rtol, args.ligament)
    if args.json:
        options.print_json(result.to_dict())
    else:
        options.print_result(result)
    return 0


def _plot(case: Case, result: Result, rtol: float, path: str) -> None:
    from geofactor.fem.tip_view import tip_view
    from geofactor.scripts.reports.field_plots import tip_figure
    from geofactor.scripts.reports.front_plots import front_figure
    from geofactor.scripts.reports.page import save_figure

    if case.problem.front:
        save_figure(front_figure(result, case), path)
        return
    names = ("H_I", "K_I", "H_III", "K_III")
    intensity = next(result.values[name] for name in names if name in result.values)
    save_figure(tip_figure(tip_view(case.problem, rtol), intensity), path)


def _write_ligament(case: Case, rtol: float, path: str) -> None:
    from geofactor.tables.table import write_table

    if case.root_radius is None:
        raise InputError(f"--ligament needs a notch, and {case.shape.name} has only a crack")
    field = notch_stress(case, rtol=rtol)
    far = min(field.reach, 20 * (case.depth or field.reach))
    x = np.geomspace(min(case.root_radius or far / 100, far) / 1000, far, 120)
    x = np.concatenate([[0], x]) if case.root_radius else x
    stress = in_users_unit(field.ligament(x) * case.problem.stress, "MPa")
    rows = zip(in_users_unit(x, "mm"), stress, field.error(x), strict=True)
    header = [f"x ({users_unit('mm')})", f"stress ({users_unit('MPa')})", "error"]
    write_table(path, header, [list(map(float, row)) for row in rows])
