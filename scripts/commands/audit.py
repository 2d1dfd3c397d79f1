"""Check a formula, or a table of values, against finite elements.

  geofactor audit                               the catalogue, but for part-through cracks
  geofactor audit semi-ellipse-published --out audit
  geofactor audit edge-crack-gross-brown --expression "1.12 + 7*x^2.2" --claim 2%
  geofactor audit u-notch --depth 5 --vary radius=0.1:2 --expression "1 + 2*sqrt(depth/radius)"
  geofactor audit corner-crack-tension-newman-raju --out audit
  geofactor audit edge-crack --width 50 --table values.csv

The exit code is 0 whatever the verdict.
"""

import argparse
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any

from geofactor.errors import InputError, ResultWarning
from geofactor.fits.auditing import wording as text
from geofactor.fits.auditing.audits import Audit
from geofactor.fits.auditing.front_audits import FrontAudit
from geofactor.fits.auditing.requests import audit, audit_table
from geofactor.fits.catalogue.lookup import is_formula, list_formulas
from geofactor.fits.catalogue.matching import LOAD_SIZE_KEYS
from geofactor.fits.formulas.domain import QUANTITIES
from geofactor.meshes import Shape
from geofactor.meshes.readers.toml_case import replaced_in
from geofactor.names import canonical
from geofactor.scripts import fit_options, options
from geofactor.scripts.sweeps.symbols import check_symbols
from geofactor.scripts.unused_keys import warn_of_unused_keys
from geofactor.unit_systems import using_units
from geofactor.user_values import bare_unit, kind_of, warn_of_bare

_WORDS = ("load", "plane", "front")  # the keys that are no numbers


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.accept_keys(parser)
    parser.add_argument(
        "case",
        nargs="?",
        metavar="NAME",
        help="a formula or a fit.json; with --expression or --table, also a shape or its file",
    )
    own = parser.add_mutually_exclusive_group()
    own.add_argument("--expression", help="your formula, in the keys or in NAME's variables")
    own.add_argument("--table", metavar="FILE", help="your values: columns of keys, and Y, Kt or F")
    parser.add_argument("--claim", help="accuracy to test, such as 0.5%%; default NAME's, or 1%%")
    parser.add_argument("--out", type=Path, help="folder for report.html, with the error map")
    fit_options.add_survey_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.out:
        fit_options.check_folder(args.out, "report.html")
    common = fit_options.solver_options(args)
    common["claim"] = fit_options.read_fraction("claim", args.claim)
    if args.case is None:
        if args.expression or args.table or args.keys or args.vary or args.quantity or args.fronts:
            raise InputError("audit needs the name of a formula or of a shape for these flags")
        message = "part-through cracks are left out, as each takes minutes: audit those by name"
        warnings.warn(message, ResultWarning, stacklevel=1)
        plane = [formula for formula in list_formulas() if not formula.domain.has_front]
        return _report([audit(formula, **common) for formula in plane], args)
    if args.table:
        if is_formula(args.case) or args.vary or args.fronts:
            raise InputError("table needs a shape, and its rows take the place of vary or fronts")
        return _run_table(args, common)
    if args.expression or args.out:
        fit_options.warn_of_formulas_in_mm()
    is_shape = args.expression is not None and not is_formula(args.case)
    subject, keys = options.shape_and_keys(args) if is_shape else (args.case, args.keys)
    common |= {"vary": fit_options.read_vary(args.vary), "quantity": args.quantity}
    common["fronts"] = args.fronts
    return _report(
        [audit(subject, args.expression, **common, **fit_options.check_keys(keys))], args
    )


def _report(audits: list[Audit | FrontAudit], args: argparse.Namespace) -> int:
    if args.out:
        from geofactor.scripts.reports.audit_pages import write_audits

        with using_units("si"):
            write_audits(audits, args.out / "report.html")
    if args.json:
        found = [each.to_dict() for each in audits]
        options.print_json(found[0] if args.case else {"audits": found})
    elif args.case:
        options.print_result(audits[0])
    else:
        options.print_table([text.SUMMARY_HEADER, *map(text.summary_row, audits)])
    return _finish(args)


def _finish(args: argparse.Namespace) -> int:
    if args.out and not args.json:
        print(f"Wrote {args.out / 'report.html'}")
    return 0


def _run_table(args: argparse.Namespace, common: dict[str, Any]) -> int:
    shape, keys = options.shape_and_keys(args)
    quantity, rows = _read_values(args.table, shape, args.quantity, keys)
    warn_of_unused_keys(args.command, rows[0], [*shape.parameters, *keys])
    for key in set(args.keys) & set(rows[0] if rows else ()):
        raise InputError(f"{key} is both a flag and a column of {args.table}: give one")
    replaced = replaced_in(shape, rows[0]) - {*rows[0], *args.keys}  # of a case file
    keys = {key: value for key, value in keys.items() if key not in replaced}
    found = audit_table(shape, rows, quantity=quantity, **common, **fit_options.check_keys(keys))
    if args.out:
        from geofactor.scripts.reports.audit_pages import write_table_audit

        write_table_audit(found, Path(args.table).name, args.out / "report.html")
    if args.json:
        options.print_json(found.to_dict())
    else:
        options.print_result(found)
    return _finish(args)


def _read_values(
    path: str, shape: Shape, quantity: str | None, given: Collection[str]
) -> tuple[str, list[dict[str, Any]]]:
    from geofactor.tables.table import read_table

    keys = {canonical(key): key for key in shape.keys if key != "face_stress"}
    table = read_table(path, [*keys, *map(canonical, QUANTITIES)])
    present = [name for name in QUANTITIES if canonical(name) in table.names]
    if "Y" in present and "F" in present:  # Beside Y, f is the papers' Y / 1.1215.
        present.remove("F")
    if quantity is None and len(present) != 1:
        raise InputError(
            f"{path} must have a header with one of the columns {', '.join(QUANTITIES)}; "
            "if it has several, choose with --quantity"
        )
    quantity = quantity or present[0]
    for other in table.texts("shape") if "shape" in table.names else ():
        if other and canonical(other) != canonical(shape.name):
            raise InputError(f"{path} has a row for {other}: every row must be for {shape.name}")
    columns: dict[str, Any] = {quantity: table.numbers(quantity)}
    for name in (name for name in table.names if name in keys):
        index = table.index(name)
        is_text = isinstance(shape.parameters.get(keys[name]), str) or name in _WORDS
        columns[name] = [
            _cell(table, row, index) if cell and not is_text else cell
            for row, cell in enumerate(table.texts(index))
        ]
    unused = [
        column.heading or f"column {i}"
        for i, column in enumerate(table.columns, 1)
        if column.name not in ("shape", *keys, *map(canonical, QUANTITIES))
    ]
    others = (
        i for i, name in enumerate(table.names) if name not in (*keys, *map(canonical, QUANTITIES))
    )
    # The load's size changes no factor, so a column that may be the stress needs no question.
    usable = [key for key in keys if key not in LOAD_SIZE_KEYS]
    usable += ["thickness"] * ("half_length" in (*given, *columns))
    check_symbols(table, others, usable, {*given, *columns}, hint="remove it")
    warn_of_bare({name: table.unit(table.index(name)) for name in columns if name in keys})
    if unused:
        message = f"{path}: left out {', '.join(unused)}, which {shape.name} has no key for"
        warnings.warn(message, ResultWarning, stacklevel=1)
    rows = zip(*columns.values(), strict=True)
    return quantity, [{k: v for k, v in zip(columns, row, strict=True) if v != ""} for row in rows]


def _cell(table: Any, row: int, index: int) -> float:
    try:
        unit = table.unit(index, row) or bare_unit(table.names[index])
        return float(table.number(row, index, kind_of(table.names[index], unit), unit))
    except InputError as error:
        raise InputError(f"{table.path}, {error}") from error
