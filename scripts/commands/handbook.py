"""Write the handbook: every shipped factor on one page, which needs no install and no network.

  geofactor handbook --out handbook.html
  geofactor handbook --out handbook.html --add results/fit.json

The page opens in mm, and has a switch for inches; with --units us it opens in inches.
"""

import argparse

from geofactor.errors import InputError
from geofactor.files import write_text
from geofactor.scripts.handbook.document import handbook_data, handbook_html
from geofactor.unit_systems import using_units


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", default="handbook.html", help="the page; default handbook.html")
    parser.add_argument(
        "--add",
        action="extend",
        nargs="+",
        default=[],
        metavar="FIT",
        help="a fit.json from `geofactor regenerate`, to put on the page; may be repeated",
    )


def run(args: argparse.Namespace) -> int:
    if not args.out.lower().endswith((".html", ".htm")):
        raise InputError(f"out = {args.out}: must end in .html, or no browser would open it")
    with using_units("si"):
        data = handbook_data(args.add)
    page = handbook_html(data | {"firstUnits": args.units})
    write_text(args.out, page)
    print(f"Wrote {args.out}: {len(data['entries'])} entries, {len(page.encode()) / 1e6:.1f} MB")
    return 0
