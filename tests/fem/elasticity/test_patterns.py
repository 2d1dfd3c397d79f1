"""Rings that are worked out once must serve other cases, and change no result."""

import pytest

from geofactor.fem import solve
from geofactor.fem.elasticity import patterns, system
from geofactor.fem.extraction import estimate, reciprocal

CACHES = [system._eliminated, estimate._pattern_factors, reciprocal._pattern_share]
CASES = [
    ("edge-crack", {"crack": 0.3, "width": 1, "poisson": 0.1}),
    ("edge-crack", {"crack": 0.3, "width": 1, "poisson": 0.4, "plane": "stress"}),
    ("edge-crack", {"crack": 0.95, "width": 1, "load": "bending"}),
    ("edge-crack", {"crack": 2, "slant": 40}),
    ("centre-crack", {"crack": 1, "face_stress": [(0, 1), (0.9, 3), (1, 2)]}),
    ("v-notch", {"depth": 1, "angle": 100}),
    ("hole", {"radius": 1}),
]


def forget():
    for cache in CACHES:
        cache.cache_clear()


@pytest.mark.parametrize(("shape", "keys"), CASES)
def test_patterns_give_what_the_elements_themselves_give(shape, keys, monkeypatch):
    shared = solve(shape, **keys)
    monkeypatch.setattr(patterns, "MAX_ENTRIES", 0)
    forget()
    alone = solve(shape, **keys)
    assert not any(cache.cache_info().currsize for cache in CACHES)
    assert shared.values == pytest.approx(alone.values, rel=1e-8)
    assert shared.error == pytest.approx(alone.error, rel=1e-3)


def test_other_shapes_and_sizes_find_their_rings_ready():
    forget()
    for crack in (0.013, 0.21, 0.37, 0.62, 0.77):
        solve("edge-crack", crack=crack, width=1)
        solve("semi-ellipse", depth=3, half_width=2 * crack, crack=1 - crack)
    for cache in CACHES:
        assert cache.cache_info().hits >= 2 * cache.cache_info().misses > 0


def test_no_result_depends_on_what_was_solved_before():
    forget()
    first = solve("semi-ellipse", depth=1, half_width=0.7, crack=0.2)
    forget()
    solve("semi-ellipse", depth=17, half_width=3, crack=0.9)
    again = solve("semi-ellipse", depth=1, half_width=0.7, crack=0.2)
    assert (again.values, again.error) == (first.values, first.error)
