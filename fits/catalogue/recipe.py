"""What a fit is made from, and the pieces that its forms share."""

from dataclasses import dataclass

from geofactor.fits.formulas.domain import Domain
from geofactor.fits.formulas.forms import Form, Steps
from geofactor.fits.formulas.polynomial import Polynomial

TABLE = "table"
EDGE = "1.12152"  # Y of a shallow edge crack
QUARTIC = "c1 + c2*{0} + c3*{0}^2 + c4*{0}^3 + c5*{0}^4"


@dataclass(frozen=True)
class Recipe:
    """A form with first guesses, a general polynomial or TABLE; and the error that it promises."""

    domain: Domain
    form: Form | Polynomial | str
    claim: float | None = None
    steps: Steps = ()  # of a table for fronts, in place of the usual ones of the same names
    fronts: int | None = None  # how many it is fitted to, if that is known to do
