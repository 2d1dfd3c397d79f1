"""Nested dissection against a dense solve."""

import numpy as np
import pytest

from geofactor.fem.solids.dissection import Dissection, halve


@pytest.mark.parametrize("wanted", [np.arange(30), np.array([7])])
def test_it_solves_as_lapack_does(wanted):
    random = np.random.default_rng(0)
    unknowns = np.arange(30)[:, None] * 3 + random.integers(0, 9, (30, 8))  # with repeats
    unknowns = np.unique(unknowns, return_inverse=True)[1].reshape(30, 8)
    count = unknowns.max() + 1
    roots = random.normal(size=(30, 8, 12))
    matrices, loads = roots @ roots.swapaxes(1, 2), random.normal(size=(30, 8, 2))
    is_held = random.random(count) < 0.1
    dense, forces, exact = np.zeros((count, count)), np.zeros((count, 2)), np.zeros((count, 2))
    np.add.at(dense, (unknowns[:, :, None], unknowns[:, None, :]), matrices)
    np.add.at(forces, unknowns, loads)
    exact[~is_held] = np.linalg.solve(dense[np.ix_(~is_held, ~is_held)], forces[~is_held])

    plan = Dissection(unknowns, is_held, halve(unknowns), wanted)
    found = plan.solve((matrices[k], loads[k]) for k in plan.sequence)
    assert found[unknowns[wanted]] == pytest.approx(exact[unknowns[wanted]])
    assert np.isnan(found).any() == (len(wanted) == 1)
