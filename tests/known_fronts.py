"""A stand-in for the solid solver, whose Y is known everywhere, to test what is built on it."""

import numpy as np
from scipy.special import ellipe

from geofactor.fem.solids.factors import FrontFactors

ERROR = 1e-4


def known_Y(crack, half_length, thickness, phi, is_bent=False):
    """Irwin's ellipse, raised by the back face. Bent, it is 0 half way through the plate."""
    ratio, v, angle = crack / half_length, crack / thickness, np.radians(phi)
    irwin = (np.sin(angle) ** 2 + (ratio * np.cos(angle)) ** 2) ** 0.25 / ellipe(1 - ratio**2)
    return irwin * (1 + v**2) * (1 - 2 * v * np.sin(angle) * is_bent)


def use_known_fronts(monkeypatch):
    """Returns a list, to which each front that is asked for is added."""
    asked = []

    def factors_of(front):
        phi = np.linspace(*front.phi_range, 171)
        sizes = front.crack, front.half_length, front.thickness
        values = {load: known_Y(*sizes, phi, load != "tension") for load in front.loads}
        return FrontFactors(phi, values, dict.fromkeys(values, np.full(len(phi), ERROR)))

    def solve_fronts(problems, order, settings):
        asked.extend(problem.front for problem in problems)
        return [factors_of(problem.front) for problem in problems]

    monkeypatch.setattr("geofactor.fem.batch.many_fronts.solve_fronts", solve_fronts)
    return asked
