"""The shipped tables for a plate's surface and corner crack. Both loads share their solves."""

from geofactor.fits.formulas.forms import make_form

from .front_families import FRONT_LOADS, cracked_plate
from .recipe import TABLE, Recipe

# The edges' effect starts as w^2, and u3 does too, so it is right down to w = 0.
_COORDINATES = make_form("u2 = v/0.45 - 1", "u3 = (sqrt(w^2 + 0.09) - 0.4415)/0.1415").steps
#: The fronts that each is fitted to. A larger number only adds to them.
_FRONTS = {"surface": 144, "corner": 180}
_CLAIM = 0.005

FRONT_RECIPES = {
    f"{kind}-crack-{word}-table": Recipe(
        cracked_plate(kind, load), TABLE, _CLAIM, _COORDINATES, count
    )
    for kind, count in _FRONTS.items()
    for word, load in FRONT_LOADS.items()
}
