"""Y against crack length for any shape, as a smooth curve from about 25 solves or fewer.

geofactor curve u-notch --depth 15 --radius 1 --width 60 --length 360 --out y.csv

With a stress, a force or a face_stress it gives K too. A part-through crack keeps the proportions
of its crack and half_length, and takes a minute or so.
"""

import argparse

import numpy as np

from geofactor.display import as_text, sections_of
from geofactor.errors import InputError
from geofactor.fem import curve
from geofactor.fem.crack_curve import CURVE_RTOL
from geofactor.fem.crack_series import without_face_stress
from geofactor.fem.solids.progress import showing_progress
from geofactor.fem.solver import with_peak_located
from geofactor.files import write_text
from geofactor.quantities import unit_of
from geofactor.scripts import options
from geofactor.scripts.reports.beta_tables import LAYOUTS, beta_text
from geofactor.scripts.reports.page import check_figure_path, save_figure
from geofactor.scripts.unused_keys import warn_unused
from geofactor.tables.table import check_table_name, write_table
from geofactor.unit_systems import shown_unit, shown_values

MAX_POINTS = 100_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_case_arguments(parser)
    parser.add_argument("--crack-min", help="default 0, or just above")
    parser.add_argument("--crack-max", help="default 0.9 of the ligament")
    parser.add_argument(
        "--rtol",
        type=float,
        default=CURVE_RTOL,
        help="relative error; default 2e-4, or 1e-2 for a part-through crack",
    )
    parser.add_argument("--points", type=int, help="rows; default 200, or 15 on screen")
    parser.add_argument("--out", metavar="FILE", help="table of crack, Y, dY/da, error and any K")
    parser.add_argument("--beta", metavar="FILE", help="beta table for crack-growth programs")
    parser.add_argument(
        "--beta-layout",
        choices=LAYOUTS,
        help="plain (default): crack length and Y; easigrow: crack over the room ahead, and Y",
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the curve (.png, .svg)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


@showing_progress()
def run(args: argparse.Namespace) -> int:
    if args.points is not None and not 2 <= args.points <= MAX_POINTS:
        raise InputError(f"points = {args.points}: must be from 2 to {MAX_POINTS}")
    if args.out:
        check_table_name(args.out)
    if args.plot:
        check_figure_path(args.plot)
    if args.points and args.beta and not (args.out or args.json):
        warn_unused(["points"], "a beta table has as many rows as its accuracy needs")
    if args.beta_layout and not args.beta:
        raise InputError("--beta-layout needs --beta FILE")
    shape, keys = options.shape_and_keys(args)
    if args.beta_layout == "easigrow":
        without_face_stress(shape, keys)[0].problem.require_through("--beta-layout easigrow")
    ends = options.measure(args, "crack_min"), options.measure(args, "crack_max")
    found = curve(shape, ends, args.rtol, **keys)
    if args.beta and found.quantity != "Y":
        raise InputError("--beta conflicts with torsion: growth programs take its Y for opening")
    cracks = found.cracks(args.points or 200)
    columns = {"crack": cracks, found.quantity: found(cracks), "dY_da": found.derivative(cracks)}
    extras = {
        name: column for name, column in found.columns(cracks).items() if name != found.quantity
    }
    if args.out:
        shown = shown_values(columns) | {"error": np.full(len(cracks), found.error)}
        shown |= shown_values(extras)
        rows = np.column_stack(list(shown.values())).tolist()
        # A heading without a unit means ours.
        header = [f"{n} ({shown_unit(n)})" if shown_unit(n) != unit_of(n) else n for n in shown]
        write_table(args.out, header, rows)
    if args.beta:
        case = with_peak_located(without_face_stress(shape, keys)[0])
        write_text(args.beta, beta_text(found, case, args.beta_layout))
        if found.face_stress:
            warn_unused(["in the beta table, face_stress"], "it holds Y of the load alone")
    if args.plot:
        from geofactor.scripts.reports.field_plots import curve_figure

        save_figure(curve_figure(found, shape.name), args.plot)
    if args.json:
        lists = {name: column.tolist() for name, column in (columns | extras).items()}
        root = {} if found.Kt is None else {"Kt": found.Kt}
        error = dict.fromkeys([found.quantity, *root], found.error)
        if found.sliding:  # relative, as in `solve`, where Y_II is greatest
            error["Y_II"] = found.error_II / found.sliding
        root |= {"aspect": found.aspect} if found.aspect else {}
        said = {"case": found.case, "warnings": list(found.warnings)}
        options.print_json({**lists, **root, "error": error, "solves": found.solves, **said})
    else:
        points = 0 if args.out or args.beta else args.points or 15
        print(as_text(sections_of(found, points=points)))
    return 0
