"""Solve a grid of cases, refit a formula to it, and write table.csv, fit.json and report.html.

  geofactor regenerate semi-ellipse --out results
  geofactor regenerate keyhole --depth 10 --width 40 --vary radius=0.5:3 --vary crack=0:10
  geofactor regenerate hole --sides 2 --form "1 + c1/(c2 + z)"

Without sizes, a built-in shape is fitted over its standard range, beside the published formulas.
With sizes but no --vary, the crack is varied. CASE may also be a shipped fit's name, or `shipped`
to write all of them and the catalogue's measured accuracy; --only NAME limits that to some entries.
"""

import argparse
from pathlib import Path

from geofactor.errors import InputError
from geofactor.fits.auditing import wording as text
from geofactor.fits.catalogue.recipes import RECIPES
from geofactor.fits.fitting.front_regeneration import FrontRegeneration
from geofactor.fits.fitting.regeneration import Regeneration, regenerate
from geofactor.fits.fitting.shipped import regenerate_shipped
from geofactor.fits.formulas.formula import Fit
from geofactor.names import spelling
from geofactor.scripts import fit_options, options
from geofactor.unit_systems import shown_text, using_units

_FILES = ("table.csv", "fit.json", "report.html")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_case_arguments(parser)
    parser.add_argument("--out", type=Path, default=Path("results"), help="folder; default results")
    parser.add_argument(
        "--form", help="polynomial, table, or an expression with coefficients c1, c2, ..."
    )
    parser.add_argument("--start", metavar="C1,C2,...", help="first guesses, as in --start=-1,0.5")
    parser.add_argument(
        "--target",
        help="error to aim for; default 0.25%%, or 0.03%% for a table and 1%% for one of fronts",
    )
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="NAME",
        help="with shipped: an entry, or a pattern such as 'lug-*'; may be repeated",
    )
    fit_options.add_survey_arguments(parser)


def run(args: argparse.Namespace) -> int:
    fit_options.check_folder(args.out, *_FILES)
    fit_options.warn_of_formulas_in_mm()
    if args.case == "shipped":
        return _run_shipped(args)
    if args.only:
        raise InputError("only applies to `regenerate shipped`")
    is_named = spelling(args.case) in RECIPES
    shape, keys = (args.case, args.keys) if is_named else options.shape_and_keys(args)
    result = regenerate(
        shape,
        vary=fit_options.read_vary(args.vary),
        quantity=args.quantity,
        form=args.form,
        start=args.start.split(",") if args.start else (),
        target=fit_options.read_fraction("target", args.target),
        fronts=args.fronts,
        **fit_options.solver_options(args),
        **fit_options.check_keys(keys),
    )
    from geofactor.scripts.reports.audit_front_pages import write_front_regeneration
    from geofactor.scripts.reports.audit_pages import write_regeneration

    with using_units("si"):
        if isinstance(result, FrontRegeneration):
            write_front_regeneration(result, args.out)
        else:
            write_regeneration(result, args.out)
    files = [str(args.out / name) for name in _FILES]
    if args.json:
        others = [audit.to_dict() for audit in result.others]
        options.print_json({"fit": result.audit.to_dict(), "others": others, "files": files})
    elif isinstance(result, FrontRegeneration):
        options.print_result(result.audit)
        print(f"\n{result.summary()}. The fit is {text.error_text(result.fit)}.")
        print("Wrote", ", ".join(files))
    else:
        _print_summary(result, files)
    return 0


def _print_summary(result: Regeneration, files: list[str]) -> None:
    survey, audit = result.survey, result.audit
    print(shown_text(survey.domain.describe()))
    print(f"Solved {survey.cases} cases for {survey.domain}")
    print(*(f"  {axis}" for axis in survey.domain.axes), "", sep="\n")
    rows = [["formula", "worst", "where", "RMS", "errs", "error in Kf" if audit.effect else ""]]
    for each in (*result.others, audit):
        worst, *other = ([text.percent(m.error, True), text.place(m.at)] for m in text.peaks(each))
        spread = [text.percent(each.rms), text.side_word(each.side), text.kf_span(each)]
        rows.append([each.formula.name, *worst, *spread])
        # A minimax fit is as far off one way as the other, so one line says it all.
        rows += [
            ["", *deviation, "", "", ""] for deviation in other if not isinstance(each.formula, Fit)
        ]
    options.print_table(rows)
    print(
        f"\nOn {len(survey.checks.values)} random cases that it never saw, the new fit is within "
        f"{text.at_most(audit.unseen_worst)}. Our own error: {text.at_most(survey.error)}."
    )
    print("Wrote", ", ".join(files))


def _run_shipped(args: argparse.Namespace) -> int:
    extras = (args.keys, args.vary, args.quantity, args.form, args.start, args.target, args.rtol)
    if any(extras) or args.fronts:
        raise InputError(
            "regenerate shipped takes only --out, --only, --jobs, --no-cache and --json"
        )
    chosen = fit_options.solver_options(args)
    audits = regenerate_shipped(
        args.out, chosen["jobs"], chosen["cache"], chosen["progress"], args.only
    )
    if args.json:
        options.print_json({"audits": [audit.to_dict() for audit in audits]})
    else:
        options.print_table([text.SUMMARY_HEADER, *map(text.summary_row, audits)])
    return 0
