"""The laws, the mixed-mode K and the counting of cycles, against values from other sources."""

from collections import Counter

import numpy as np
import pytest

from geofactor.analytic.growth import laws
from geofactor.analytic.growth.mixed_mode import equivalent_intensity
from geofactor.analytic.growth.rate_table import rate_table
from geofactor.analytic.growth.spectrum import Spectrum, counted

NEWMAN = {"constraint": 2, "flow_ratio": 0.3}


def test_newmans_opening_ratio_meets_damocles():
    found = laws.newman_opening(np.array([0, 0.7]), **NEWMAN)
    assert found == pytest.approx([0.32566, 0.71250], abs=5e-6)


def test_nasgro_meets_easigrow_for_7050():
    rate = laws.nasgro(np.array(1.0), np.array(0.0), 6.35e-10, 2.5, 35.16, p=1, q=1, **NEWMAN)
    assert rate == pytest.approx(2.4406636167321105e-10, rel=1e-12)


def test_nasgro_gives_the_faa_fit_of_2024():
    delta = np.array([8.5678, 14.4607, 28.4466])
    rate = laws.nasgro(delta, 0 * delta, 8e-9, 3.2, 74.3, 1.22, p=0.25, q=1, **NEWMAN)
    assert rate == pytest.approx([2.38e-6, 1.42e-5, 1.63e-4], rel=4e-3)


def test_the_simple_laws_follow_their_printed_forms():
    top, bottom, delta, ratio = np.array(20.0), np.array(5.0), 15, 0.25
    walker = 2 * (delta * (1 - ratio) ** -0.4) ** 3
    assert laws.walker(top, bottom, 2, 3, 0.6) == pytest.approx(walker)
    assert laws.forman(top, bottom, 2, 3, 50) == pytest.approx(2 * delta**3 / (0.75 * 50 - delta))
    assert laws.hartman_schijve(top, bottom, 2, 2, 50, 3) == pytest.approx(2 * 12**2 / 0.6)
    assert laws.paris(top, -bottom, 2, 3) == 2 * 20**3
    assert laws.forman(top, bottom, 2, 3, 19) == np.inf


def test_the_equivalent_k_is_the_greatest_hoop_stress():
    angle = np.linspace(-np.pi, np.pi, 100_001)
    for opening, sliding in (1, 0), (0, 1), (2, -1), (-1, 2):
        hoop = np.cos(angle / 2) * (
            opening * np.cos(angle / 2) ** 2 - 1.5 * sliding * np.sin(angle)
        )
        assert equivalent_intensity(opening, sliding) == pytest.approx(hoop.max())


def test_a_table_interpolates_in_logarithms_and_between_ratios():
    table = rate_table([(1, 1, 0), (10, 1e3, 0), (1, 4, 0.5), (10, 4e3, 0.5)])
    top = np.array([2, 4, 20.0])
    assert table(top, top * [0, 0.25, -1]) == pytest.approx([8, 2 * 27, 8000])


def test_the_astm_history_closes_into_whole_cycles():
    """That of E1049's figure 6, whose half cycles join when it repeats."""
    cycles, total = counted([-2, 1, -3, 5, -1, 3, -4, 4, -2]), Counter()
    for size, count in zip(cycles.high - cycles.low, cycles.count, strict=True):
        total[size] += count
    assert total == {3: 1, 4: 1, 7: 1, 9: 1}
    assert cycles.high[0] == 1  # the first peak comes first


def test_condensed_cycles_from_zero_do_the_same_damage_to_a_law_that_turns_there():
    peaks = np.random.default_rng(1).uniform(20, 100, 50_000)
    few = Spectrum(peaks, 0 * peaks, np.ones(len(peaks))).condensed
    opening = few.high - np.maximum(few.low, 0)
    assert len(few) < 2000
    assert opening**3 @ few.count == pytest.approx(np.sum(peaks**3), rel=1e-6)


def test_a_condensed_spectrum_does_the_same_damage():
    size, mean = np.random.default_rng(0).uniform(1, 100, (2, 100_000))
    whole = Spectrum(mean + size, mean, np.ones(len(size)))

    def damage(cycles):
        return laws.walker(cycles.high, cycles.low, 1, 3.5, 0.6) @ cycles.count

    assert len(whole.condensed) < 12_000
    assert damage(whole.condensed) == pytest.approx(damage(whole), rel=2e-5)
