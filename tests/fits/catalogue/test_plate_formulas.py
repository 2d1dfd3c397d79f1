"""The fits for holed and notched strips and for specimens, against values from elsewhere."""

import numpy as np
import pytest
from reference_tables import plate_rows, reference_rows

import geofactor as gf
from geofactor.errors import InputError
from geofactor.fits.catalogue.plate_recipes import PLATE_RECIPES

ROWS = reference_rows("strip_reference_values.csv") + plate_rows()


def errors_on_references(name):
    """At NGSolve's rows that the formula describes with a known error."""
    domain, errors = gf.get_formula(name).domain, []
    for shape, keys, quantity, value, _ in ROWS:
        if shape == domain.shape and ("sides" in keys) == ("sides" in domain.fixed):
            try:
                found = gf.evaluate_formula(name, **keys)
            except InputError:
                continue
            if found["error"].get(quantity) is not None:
                errors.append(found[quantity] / value - 1)
    return np.array(errors)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", [name for name in PLATE_RECIPES if "compact" not in name])
def test_a_fit_meets_the_independent_solver_within_its_measured_error(name):
    errors = errors_on_references(name)
    assert len(errors) >= 3
    assert np.abs(errors).max() <= gf.get_formula(name).error <= PLATE_RECIPES[name].claim


def test_the_compact_specimen_is_near_the_standards_polynomial():
    x = np.linspace(0.3, 0.8, 11)
    f = (2 + x) * (0.886 + 4.64 * x - 13.32 * x**2 + 14.72 * x**3 - 5.6 * x**4) / (1 - x) ** 1.5
    found = gf.get_formula("compact-tension-refit")(x=x)
    assert found * np.sqrt(np.pi * x) == pytest.approx(f, rel=0.005)
