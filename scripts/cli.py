"""The `geofactor` command: picks a subcommand, and turns errors into one line and an exit code."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import NoReturn

from geofactor.errors import ComputationError, InputError

COMMANDS = {
    "solve": "Kt, Y, K_I or H_I of one case, with error estimates",
    "regenerate": "solve a grid of cases, refit a formula and write a report",
    "curve": "Y against crack length, as a smooth curve",
    "fatigue": "fatigue limit of a notch, and whether cracks stop",
    "fracture": "critical crack, critical load and safety factor",
    "grow": "cycles for a crack to reach a length, break the part or stop",
    "formula": "list the formulas, or evaluate one",
    "handbook": "write every shipped factor on one web page, which needs no install",
    "audit": "check a formula or a table against finite elements",
    "reproduce": "rebuild the source papers' tables and figures",
    "sweep": "solve a spreadsheet of cases",
    "show": "draw a case or a file as it is read, without solving",
    "mesh": "write or draw a mesh and its solved fields",
    "shapes": "list the shapes and their keys",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"geofactor: {message}\n")


def _choose_command(words: Sequence[str]) -> str:
    parser = _Parser(
        prog="geofactor",
        usage="geofactor COMMAND [--help] ...",
        description="Geometry factors of notches and cracks. Units: mm, MPa, MPa sqrt(m).",
        epilog="commands:\n" + "\n".join(f"  {name:12}{job}" for name, job in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help="one of those below")
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    if words[:1] == ["--version"]:
        from geofactor.versions import release

        print(f"geofactor {release()}")
        parser.exit()
    return str(parser.parse_args(words[:1] or ["--help"]).command)


def _run(name: str, words: Sequence[str]) -> int:
    from geofactor.unit_systems import SYSTEMS, units_in_use, using_units

    from .options import check_outputs, split_keys

    command = import_module(f"{__package__}.commands.{name}")
    parser = _Parser(
        prog=f"geofactor {name}",
        description=command.__doc__,
        allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    command.add_arguments(parser)
    parser.add_argument(
        "--units",
        type=str.lower,
        choices=SYSTEMS,
        default="si",
        help="of bare and printed values: si (mm, MPa, N; the default) or us (in, ksi, lbf)",
    )
    words, keys = split_keys(parser, words)
    args = parser.parse_args(words)
    args.keys, args.command = keys, name
    check_outputs(args)
    if args.units == "si":
        return int(command.run(args))
    with using_units(args.units):
        _say(f"units of bare and printed values: {units_in_use()}")
        try:
            return int(command.run(args))
        except (InputError, ComputationError) as error:
            if any(letter.isdigit() for letter in str(error)):
                error.add_note("(checks quote values in mm, MPa and N)")
            raise


def _say(message: object) -> None:
    text = " ".join([str(message), *getattr(message, "__notes__", ())])
    print("geofactor:", *text.split(), file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0, 1 for a failed computation, or 2 for bad input."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):  # a file's name may not fit the console's code page
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    name = _choose_command(words)
    # The matrices are small: threads only slow them, and starting them costs time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from geofactor.files import noting_files
    from geofactor.unit_systems import shown_text

    with warnings.catch_warnings(), noting_files():
        say_once = cache(lambda text: _say(shown_text(f"warning: {text}")))
        warnings.showwarning = lambda message, *_, **__: say_once(str(message))
        try:
            return _run(name, words[1:])
        except InputError as error:
            _say(error)
            return 2
        except ComputationError as error:
            _say(error)
            return 1
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        except MemoryError:
            _say("out of memory")
            return 1
        except KeyboardInterrupt:
            _say("interrupted")
            return 130
