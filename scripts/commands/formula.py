"""List the formulas; describe, evaluate or export one. No mesh is made.

  geofactor formula
  geofactor formula semi-ellipse-refit
  geofactor formula semi-ellipse-refit --depth 1 --half-width 0.2 --crack 0.05
  geofactor formula results/fit.json --export python
  geofactor formula semi-ellipse-table --depth 5 --radius 0.5 --crack 20 --export beta
  geofactor formula surface-crack-tension-table --crack 2 --half-length 5 --thickness 10

A beta table runs up to --crack. A formula for Y gives Kt if --crack is left out.
"""

import argparse
import math
import sys
from dataclasses import asdict
from functools import partial
from textwrap import fill
from typing import Any

from geofactor.analytic.fields.williams import eigenvalue
from geofactor.display import significant
from geofactor.errors import InputError
from geofactor.files import write_text
from geofactor.fits.auditing import wording as text
from geofactor.fits.auditing.audits import rounded
from geofactor.fits.auditing.front_wording import front_accuracy_markdown, measure_text
from geofactor.fits.catalogue.beta_tables import beta_table
from geofactor.fits.catalogue.evaluation import are_variables, checked_keys, evaluate_formula
from geofactor.fits.catalogue.exports import arguments, export
from geofactor.fits.catalogue.factors import factor_of_keys
from geofactor.fits.catalogue.handbook import SENSITIVITIES
from geofactor.fits.catalogue.lookup import get_formula, is_formula, list_formulas
from geofactor.fits.formulas.domain import point_text
from geofactor.fits.formulas.formula import Formula
from geofactor.meshes.shapes.keys import LOAD_SIZES
from geofactor.names import spelling
from geofactor.scripts import options
from geofactor.scripts.fit_options import warn_of_formulas_in_mm
from geofactor.scripts.unused_keys import warn_of_unused_keys, warn_unused
from geofactor.unit_systems import is_converting, shown_unit, shown_values, titled, using_units
from geofactor.user_values import read_keys, warn_of_bare


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.accept_keys(parser)
    parser.add_argument(
        "name",
        nargs="?",
        metavar="NAME",
        help="a formula or a saved fit.json, then the case's keys",
    )
    style = parser.add_mutually_exclusive_group()
    style.add_argument("--json", action="store_true", help="print one JSON object")
    style.add_argument("--export", choices=("latex", "python", "spreadsheet", "beta"))
    style.add_argument("--markdown", action="store_true", help="list as the manual's table")
    parser.add_argument("--out", metavar="FILE", help="write the export here")


def run(args: argparse.Namespace) -> int:
    if args.out and not args.export:
        raise InputError("out needs export")
    if args.name is None:
        if args.keys or args.export:
            raise InputError("formula needs a NAME for these flags; without any it lists the names")
        with using_units("si"):  # The catalogue is in proportions.
            _list(args)
    elif args.markdown:
        raise InputError("markdown lists every formula: leave out the name")
    elif args.export:
        _export(get_formula(args.name), args)
    elif args.keys:
        _evaluate(args)
    elif rule := next((r for r in SENSITIVITIES if r.name == spelling(args.name)), None):
        entry = {"name": rule.name, "source": rule.source, "text": rule.text}
        if args.json:
            options.print_json(entry)
        else:
            options.print_table(entry.items())
    else:
        warn_of_formulas_in_mm()
        with using_units("si"):
            _describe(get_formula(args.name), args)
    return 0


def _entry(formula: Formula) -> dict[str, Any]:
    domain = formula.domain
    fields = ("name", "definition", "low", "high")
    return {
        "name": formula.name,
        "shape": domain.shape,
        "quantity": domain.quantity,
        "fixed": {key: value for key, value in domain.fixed.items() if key != domain.unit},
        "range": [{field: asdict(axis)[field] for field in fields} for axis in domain.axes],
        "limits": [{field: asdict(axis)[field] for field in fields} for axis in domain.limits],
        "claim": formula.claim,
        "error": formula.error,
        "source": formula.source,
    } | ({"error_of_greatest": domain.changes_sign} if domain.has_front else {})


def _list(args: argparse.Namespace) -> None:
    if args.markdown:
        print(text.accuracy_markdown(), front_accuracy_markdown(), sep="\n\n")
    elif args.json:
        rules = [{"name": r.name, "quantity": "q", "source": r.source} for r in SENSITIVITIES]
        options.print_json({"formulas": [*map(_entry, list_formulas()), *rules]})
    else:
        rows = [
            [row[i] for i in (0, 1, 3, 4, 6)] for row in map(text.accuracy_row, list_formulas())
        ]
        rules_rows = [[rule.name, "q of a material", "none", "", ""] for rule in SENSITIVITIES]
        header = ["formula", "gives", "claim", "worst error", "verdict"]
        options.print_table([header, *rows, *rules_rows])
        print("\n`geofactor formula NAME` shows a formula with its source and range.")
        print("A negative error is unsafe: the formula is too low.")
        print("Newman and Raju's, and a bent front's, are shares of the front's greatest value.")


def _describe(formula: Formula, args: argparse.Namespace) -> None:
    if args.json:
        options.print_json(_entry(formula) | {"text": export(formula, "text")})
        return
    is_share = formula.claim and (formula.claim_of_greatest or formula.domain.changes_sign)
    rows = [
        ["gives", str(formula.domain)],
        ["keys", ", ".join(arguments(formula))],
        ["range", formula.domain.range_text()],
        ["source", formula.source],
        ["claim", text.claim_text(formula.claim) + (f" {measure_text(True)}" if is_share else "")],
        ["measured", text.error_text(formula)],
    ]
    options.print_table(rows + [["note", formula.note]] * bool(formula.note))
    print("\n" + export(formula, "text"))


def _read_keys(args: argparse.Namespace) -> dict[str, Any]:
    units: dict[str, str] = {}
    keys = read_keys(args.keys, _own_keys(args.name), units)
    warn_of_bare(units)
    warn_of_unused_keys(args.command, keys)
    return keys


def _own_keys(name: str) -> dict[str, Any]:
    """Those of the user's shape that a fit was made for."""
    if not is_formula(name) or _is_rule(name):
        return {}
    domain = get_formula(name).domain
    return {} if domain.built_in else {**domain.fixed, **dict.fromkeys(domain.varied)}


def _case_in_words(name: str, keys: dict[str, Any]) -> str:
    subject = f"q by {spelling(name)}"
    if not _is_rule(name):
        formula = get_formula(name)
        subject, domain = str(formula.domain), formula.domain
        if not are_variables(domain, keys) and (case := checked_keys(formula, keys)[0]):
            return case.describe(leave_out=() if "stress" in keys else ("stress",))
    return f"{subject}: {point_text(keys)}"


def _is_rule(name: str) -> bool:
    return spelling(name) in (rule.name for rule in SENSITIVITIES)


def _evaluate(args: argparse.Namespace) -> None:
    keys = _read_keys(args)
    found = evaluate_formula(args.name, **keys)
    if "H_I" in found and is_converting():  # Its unit holds the exponent.
        angle = checked_keys(get_formula(args.name), keys)[1]["angle"]
        found["p"] = float(1 - eigenvalue(angle))
    found["case"] = _case_in_words(args.name, keys)
    if args.json:
        options.print_json(found)
        return
    found = shown_values(found)
    print(fill(found["case"], 100), end="\n\n")
    bound = partial(_bound, found, args.name)
    rows = [
        [key, significant(found[key], min(error or 1, 1e-3)), shown_unit(key), bound(error)]
        for key, error in found["error"].items()
    ]
    if "front" in found:
        rows.append(["phi", f"{found['phi']:g}", shown_unit("phi"), "where K is greatest"])
    options.print_table(rows)
    if "absolute_error" in found and found["error"]["Y"] is not None:
        most = rounded(found["absolute_error"]["Y"], 2, math.ceil)
        print(f"Y is within {most:g} of the true value, anywhere on this front.")
    if "front" in found:
        print()
        options.print_table(_front_rows(found["front"]))


def _bound(found: dict[str, Any], name: str, error: float | None) -> str:
    if "absolute_error" not in found:
        return "error unknown" if error is None else f"within {text.at_most(error)} over its range"
    if error is None:  # Y is too small beside the bound, which is on the whole of a bent front.
        return f"{text.error_text(get_formula(name))}, over its range"
    return f"within {text.at_most(error)} here"


def _front_rows(front: dict[str, list[Any]]) -> list[list[str]]:
    """A relative error is left out where there is no bound on it."""
    columns = {"phi": [f"{phi:g}" for phi in front["phi"]]}
    columns |= {name: [f"{x:.4g}" for x in front[name]] for name in ("Y", "K_I") if name in front}
    if any(front["error"]):
        columns["error"] = [text.at_most(e) if e else "sign in doubt" for e in front["error"]]
    return [list(map(titled, columns)), *map(list, zip(*columns.values(), strict=True))]


def _export(formula: Formula, args: argparse.Namespace) -> None:
    if args.export == "beta":
        # The crack is the table's end; a shape that needs one gets it when it is given.
        given = _read_keys(args)
        sizes = {*arguments(formula), *["thickness"] * formula.domain.has_front}
        loads = (key for key in LOAD_SIZES if key in given and key not in sizes)
        warn_unused(loads, "a table of Y does not depend on the load's size")
        _, keys = checked_keys(formula, given)
        factor = factor_of_keys(formula, keys)
        longest = keys.get("crack", factor.crack_range[1])
        content = beta_table(factor, 100 * factor.keys["depth"] if math.isinf(longest) else longest)
    elif args.keys:
        raise InputError(f"{', '.join(args.keys)}: keys apply to no export but beta")
    else:
        warn_of_formulas_in_mm()
        with using_units("si"):
            content = export(formula, args.export)
    if args.export == "spreadsheet":
        cells = (f"{key} in {chr(65 + i)}2" for i, key in enumerate(arguments(formula)))
        print(f"Put {', '.join(cells)}.", file=sys.stderr)
    if args.out:
        write_text(args.out, content + "\n")
    else:
        print(content)
