"""The keys of a part-through crack mean one thing, or are refused by name."""

import pytest

import geofactor as gf

PLATE = {"crack": 2, "half_length": 3, "thickness": 10, "width": 40}
HOLE = PLATE | {"radius": 4, "front": "corner"}
NOTCH = HOLE | {"depth": 6}


@pytest.mark.parametrize(
    ("shape", "keys", "reason"),
    [
        ("surface-crack", PLATE | {"thickness": None}, "needs thickness"),
        ("surface-crack", PLATE | {"half_length": 0.4}, "crack / half_length = 5"),
        (
            "surface-crack",
            PLATE | {"crack": 9.1, "half_length": 9},
            "at most 9, which is 0.9 of the thick",
        ),
        (
            "surface-crack",
            PLATE | {"half_length": 18.5},
            "at most 18, which is 0.9 of half the width",
        ),
        ("embedded-crack", PLATE | {"crack": 4.6}, "0.9 of half the thickness"),
        ("surface-crack", PLATE | {"load": "bending"}, "give load = out-of-plane-bending"),
        ("corner-crack", PLATE | {"load": "bending"}, "give load = out-of-plane-bending"),
        ("corner-crack", PLATE | {"moment": 5}, "moment needs load"),
        ("corner-crack", PLATE | {"moment": 5, "load": "tension"}, "conflicts with moment"),
        ("corner-crack", PLATE | {"force": 5, "stress": 1}, "force conflicts with stress"),
        ("corner-crack", PLATE | {"force": 5, "width": None}, "force needs width"),
        ("corner-crack", PLATE | {"phi": 120}, "from 0 to 90"),
        ("corner-crack", PLATE | {"length": 5}, "length = 5: must be at least 6"),
        ("corner-crack", PLATE | {"plane": "stress"}, "plane conflicts"),
        ("corner-crack", PLATE | {"face_stress": 50}, "face_stress conflicts"),
        ("corner-crack", PLATE | {"front": "surface"}, "corner-crack has its own"),
        ("corner-crack", PLATE | {"thickness": 1e9}, "largest size"),
        ("hole", HOLE | {"front": None}, "give front = surface or corner"),
        ("hole", {"radius": 1, "width": 9, "load": "out-of-plane-bending"}, "give front"),
        ("hole", HOLE | {"crack": None}, "front needs crack"),
        ("hole", HOLE | {"offset": 1}, "offset conflicts"),
        ("hole", HOLE | {"load": "clamped", "length": 99}, "load = clamped conflicts"),
        ("hole", HOLE | {"load": "bending", "sides": 2}, "on one side of a hole"),
        ("hole", HOLE | {"front": "surface", "load": "out-of-plane-bending"}, "see front = corner"),
        ("hole", HOLE | {"crack": 14.5, "half_length": 8}, "0.9 of the ligament"),
        ("u-notch", NOTCH | {"width": None, "diameter": 40}, "diameter conflicts"),
        ("u-notch", NOTCH | {"radius": 1e-3}, "root radius"),
        ("v-notch", NOTCH | {"radius": None, "angle": 60}, "give the v-notch a radius"),
        ("keyhole", NOTCH | {"depth": 9}, "which keyhole cannot have"),
        ("edge-crack", PLATE, "these can: surface-crack"),
        ("lug", {"width": 9, "radius": 2, "phi": 5}, "which lug cannot have"),
    ],
)
def test_a_conflict_is_refused_by_name(shape, keys, reason):
    with pytest.raises(gf.InputError, match=reason):
        gf.make_case(shape, **keys)


@pytest.mark.parametrize(
    ("keys", "stress"),
    [
        ({"force": 8000}, 8000 / (40 * 10)),
        ({"moment": 8000, "load": "out-of-plane-bending"}, 6 * 8000 / (40 * 10**2)),
        ({"moment": 8000, "load": "bending"}, 6 * 8000 / (10 * 40**2)),
    ],
)
def test_a_resultant_gives_the_gross_stress(keys, stress):
    assert gf.make_case("u-notch", **NOTCH, **keys).problem.stress == pytest.approx(stress)


def test_the_words_say_which_way_the_axes_run_and_what_is_assumed():
    plain = gf.make_case("corner-crack", **PLATE | {"width": None}).describe()
    assert "crack through the thickness" in plain
    assert "width = infinite (default)" in plain
    notched = gf.make_case("hole", **HOLE).describe()
    assert "one quarter-elliptical corner crack (crack away from the root" in notched


def test_the_section_is_the_plain_notch():
    case = gf.make_case("u-notch", **NOTCH, force=400)
    assert case.section.keys == {
        "depth": 6,
        "radius": 4,
        "width": 40,
        "load": "tension",
        "stress": 1,
    }
    assert case.ligament == 34


def test_a_users_function_keeps_its_own_meaning_of_these_names():
    def notch(phi, half_length, front=-1.0):
        return gf.Profile(0, half_length).ellipse(-phi * -front, 0)

    assert gf.make_case(notch, phi=-200, half_length=100, front=-2).depth == 400


def test_depth_is_not_mistaken_for_width():
    with pytest.raises(gf.InputError, match="give the depth of a surface-crack as crack"):
        gf.make_case("surface-crack", depth=1, half_length=2, thickness=5)
