"""The fatigue limit of a notch, whether cracks stop, and at what length.

  geofactor fatigue semi-ellipse --depth 15 --radius 1.5 --material 1020-steel
  geofactor fatigue hole --radius 1 --fatigue-limit-range 400 --threshold-range 12 --model all

Bare values: mm, MPa, MPa sqrt(m), N, or as --units says. Stresses are on the gross section.
"""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from geofactor.analytic.materials import make_material, material_names
from geofactor.assessment.inputs.applied_load import steady_loads
from geofactor.assessment.inputs.cycles import CYCLE_KEYS
from geofactor.assessment.inputs.factors import USUAL_FACTOR
from geofactor.assessment.inputs.keys import FATIGUE_KEYS
from geofactor.assessment.limits.data_checks import with_data_warnings
from geofactor.assessment.limits.models import (
    MODELS,
    VARIANTS,
    issue_warnings,
    run_all,
    run_model,
)
from geofactor.assessment.limits.preparation import prepare
from geofactor.assessment.limits.specimen_design import design_for, vary
from geofactor.assessment.limits.wording import fatigue_sections
from geofactor.display import as_text
from geofactor.errors import InputError
from geofactor.fem.crack_series import is_part_through
from geofactor.fem.solids.progress import showing_progress
from geofactor.meshes.shapes.keys import RESULTANTS
from geofactor.quantities import unit_of
from geofactor.scripts.options import add_case_arguments, print_json, print_table, shape_and_keys
from geofactor.scripts.reports.page import check_figure_path, save_figure
from geofactor.scripts.unused_keys import warn_unused, without_growth_data
from geofactor.unit_systems import shown_unit, shown_values


def _list_materials() -> None:
    limit_unit, threshold_unit = shown_unit("fatigue_limit_range"), shown_unit("threshold_range")
    rows = [
        (
            "material",
            "R",
            f"limit range, {limit_unit}",
            f"threshold range, {threshold_unit}",
            "source",
        )
    ]
    for name in material_names():
        data = shown_values(vars(make_material(name)))
        ratio = "-" if data["load_ratio"] is None else f"{data['load_ratio']:g}"
        limit = f"{data['fatigue_limit_range']:.5g}" + " (estimate)" * bool(data["estimates"])
        rows.append((name, ratio, limit, f"{data['threshold_range']:.5g}", data["source"]))
    print_table(rows)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case_arguments(parser, is_optional=True)
    parser.add_argument(
        "--model",
        help=f"{', '.join(MODELS)} (default: the first), or all; the papers' own variants: "
        + ", ".join(VARIANTS),
    )
    parser.add_argument(
        "--factor",
        help="fe (default: finite elements on the real geometry), published, creager-paris, "
        "a formula's name or a saved fit.json; a part-through crack in a plain plate takes the "
        "shipped table by default",
    )
    parser.add_argument("--rtol", help="of the finite elements (default 2e-4 for Y(a), else 1e-4)")
    parser.add_argument(
        "--design",
        action="store_true",
        help="the force ranges that leave a non-propagating crack; a plate needs --thickness",
    )
    parser.add_argument(
        "--sensitivity", action="store_true", help="repeat with each material constant changed"
    )
    parser.add_argument(
        "--plot",
        nargs="?",
        const="fatigue.png",
        metavar="FILE",
        help="draw the driving force, and the Kitagawa and Frost diagrams (default fatigue.png)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--materials", action="store_true", help="list the shipped materials and exit"
    )
    rows = [
        f"  --{name.replace('_', '-'):26}{key.meaning}"
        + (f" ({unit_of(name)})" if unit_of(name) else "")
        for name, key in FATIGUE_KEYS.items()
        if name not in CYCLE_KEYS or name.startswith("stress")
    ]
    rows.append(
        "  --force-..., --moment-..., --torque-...: the same five, in N and N mm. Give a range or\n"
        "  an amplitude, or any two measures; a round bar takes all three loads together"
    )
    parser.epilog = "material and load (--material also takes a TOML file):\n" + "\n".join(rows)


@showing_progress()
def run(args: argparse.Namespace) -> int:
    if args.materials:
        _list_materials()
        return 0
    if args.case is None:
        raise InputError("the following arguments are required: CASE")
    shape, keys = shape_and_keys(args)
    in_file = {name: keys.pop(name, None) for name in ("model", "factor")}
    model = str(args.model or in_file["model"] or "stress-gradient")
    named = args.factor or in_file["factor"]
    factor = str(named) if named else USUAL_FACTOR
    if not args.factor and factor.lower().endswith(".json"):
        factor = str(Path(args.case).parent / factor)
    is_all = model.lower() == "all"
    has_force = any(name.startswith(tuple(RESULTANTS)) for name in keys)
    has_front = is_part_through(shape, keys)  # whose plate has a thickness in any case
    thickness = keys.get("thickness") if has_force or has_front else keys.pop("thickness", None)
    if args.plot:
        check_figure_path(args.plot)
    static = keys.keys() & {"stress", *RESULTANTS} - {*steady_loads(keys, keys), *shape.parameters}
    warn_unused(sorted(static), "give the cyclic load as stress_range, force_range or the like")
    if not any(name.startswith(("moment", "torque")) for name in keys):  # which name the load too
        keys = {name: value for name, value in keys.items() if name not in static}
    is_thickness_used = has_front or any(name.startswith(("force_", "moment")) for name in keys)
    if not is_thickness_used:
        keys.pop("thickness", None)
    if str(keys.get("material")).lower().endswith(".toml"):
        keys["material"] = _read_material(args, keys["material"])
    keys = without_growth_data(keys, kept={*shape.keys, *args.keys})
    keys["rtol"] = args.rtol or keys.get("rtol")
    notch, material, stress_range = prepare(shape, factor, keys)

    # The thickness of an uncracked plate can only be meant for a design, unless it carries a force.
    is_design = args.design or not (thickness is None or has_force or notch.crack)
    if thickness is not None and not (is_design or is_thickness_used):
        warn_unused(["thickness"], "it serves only the design of an uncracked specimen")
    if is_all and (is_design or args.sensitivity):
        raise InputError("model = all: design, thickness and sensitivity each need one model")

    content: dict[str, Any]
    if is_all:
        table = run_all(notch, material, stress_range).with_data_warnings(keys)
        results, content = list(table.results.values()), table.to_dict()
    elif is_design:
        design = design_for(model, thickness, notch, material, stress_range)
        design = replace(design, result=with_data_warnings(design.result, keys))
        results, content = [design.result], design.to_dict()
    else:
        results = [with_data_warnings(run_model(model, notch, material, stress_range), keys)]
        content = results[0].to_dict()
        if args.sensitivity:
            content["sensitivity"] = [change.to_dict() for change in vary(results[0], notch)]
    issue_warnings(tuple(text for result in results for text in result.warnings))
    if args.plot:
        from geofactor.scripts.reports.fatigue_plots import fatigue_figure

        save_figure(fatigue_figure(notch, results[0]), args.plot)
        print(f"wrote {args.plot}", file=sys.stderr)
    if args.json:
        print_json(content)
    else:
        print(as_text(fatigue_sections(content)))
    return 0


def _read_material(args: argparse.Namespace, name: str) -> dict[str, Any]:
    from geofactor.toml_files import read_material

    # A case file names its material relative to itself.
    path = Path(name) if "material" in args.keys else Path(args.case).parent / name
    return read_material(path)
