"""The critical crack, the critical load and the safety factor of a cracked part.

  geofactor fracture edge-crack --width 50 --crack 5 --stress 120 --toughness 60
  geofactor fracture hole --radius 5 --width 60 --crack 2 --stress 150 --material 7075-t651-plate

With a yield strength it says whether fracture or the net section governs.
"""

import argparse

from geofactor.assessment.cracks.keys import FRACTURE_KEYS
from geofactor.assessment.cracks.strength import fracture
from geofactor.fem.solids.progress import showing_progress
from geofactor.scripts import options
from geofactor.scripts.crack_options import add_crack_arguments, crack_call


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_crack_arguments(parser, FRACTURE_KEYS)


@showing_progress()
def run(args: argparse.Namespace) -> int:
    shape, keys = crack_call(args)
    result = fracture(shape, **keys)
    if args.json:
        options.print_json(result.to_dict())
    else:
        options.print_result(result)
    return 0
