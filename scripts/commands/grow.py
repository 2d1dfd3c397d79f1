"""The cycles that a crack takes to reach a length, to break the part, or to stop.

  geofactor grow hole --radius 5 --width 60 --crack 1 --stress-range 80 --material 2024-t3-sheet
  geofactor grow edge-crack --width 50 --crack 1 --final-crack 20 --stress-range 100 \\
      --growth-coefficient 1e-11 --growth-exponent 3 --growth-units "m, MPa sqrt(m)"
  geofactor grow surface-crack --crack 1 --half-length 3 --thickness 10 --stress-range 100 \\
      --material 7075-t651-plate

Only the law's constants and table are in growth_units. Cycles do not interact. Below R = 0, nasgro
closes the crack by Newman's function, and the other laws drop the compressive part of the cycle.
"""

import argparse

from geofactor.analytic.materials import growth_materials
from geofactor.assessment.cracks.growth import grow
from geofactor.assessment.cracks.keys import GROW_HELP
from geofactor.display import as_text, sections_of
from geofactor.errors import InputError
from geofactor.fem.solids.progress import showing_progress
from geofactor.scripts import options
from geofactor.scripts.crack_options import add_crack_arguments, crack_call
from geofactor.scripts.reports.page import check_figure_path, save_figure
from geofactor.tables.table import check_table_name, write_table
from geofactor.unit_systems import shown_unit, shown_values


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_crack_arguments(parser, GROW_HELP, is_optional=True)
    parser.add_argument("--out", metavar="FILE", help="table of cycles, lengths, K_max and delta_K")
    parser.add_argument("--plot", metavar="FILE", help="draw length against cycles (.png, .svg)")
    parser.add_argument("--materials", action="store_true", help="list the example materials")


@showing_progress()
def run(args: argparse.Namespace) -> int:
    if args.materials:
        _list_materials()
        return 0
    if args.case is None:
        raise InputError("the following arguments are required: CASE")
    if args.out:
        check_table_name(args.out)
    if args.plot:
        check_figure_path(args.plot)
    shape, keys = crack_call(args)
    result = grow(shape, **keys)
    if args.out:
        table = shown_values(result.table)
        header = [f"{name} ({shown_unit(name)})" if shown_unit(name) else name for name in table]
        write_table(args.out, header, zip(*table.values(), strict=True))
    if args.plot:
        from geofactor.scripts.reports.growth_plot import growth_figure

        save_figure(growth_figure(result), args.plot)
    if args.json:
        options.print_json(result.to_dict())
    else:
        print(as_text(sections_of(result, points=0 if args.out else 9)))
    return 0


def _list_materials() -> None:
    print("Examples, and not design data. A material of `fatigue` may give a threshold too.")
    for name, data in growth_materials().items():
        constants = ", ".join(f"{key} = {data[key]}" for key in data if key != "source")
        print(f"\n{name}\n  {constants}\n  {data['source']}")
