"""The verdict on a cracked joint, with every doubt at its worst."""

import numpy as np
import pytest

import fatigue_fe
from tests.support import fillet, flush, girth, joint


def cracked(load=(100, 0), crack=(), **keys):
    return flush(length=60, load=load, crack={"at": "top", "depth": 1.5, "final_depth": 3} | dict(crack), **keys)


def codes(result):
    return [found.code for found in result.findings]


@pytest.mark.parametrize(
    ("factor", "margin"), [({"design_factor": 4}, 4), ({"allowable_damage": 0.25}, 4), ({"allowable_damage": 2}, 1)]
)
def test_either_spelling_of_a_margin_divides_the_growth_once(factor, margin):
    result = fatigue_fe.crack(cracked(support="fixed", fatigue=factor))
    assert result.judged.cycles == pytest.approx(result.life.cycles / margin, rel=0.02)
    assert result.inspection_interval.cycles == pytest.approx(result.judged.cycles / 2)


def test_a_crack_does_not_excuse_the_rest_of_its_toe():
    """The root fails on FAT 36, and the crack in it is too small to grow."""
    case = flush(length=60, e=1, load=(40, 0), joint__welded="one-side-unchecked", fatigue__required_cycles=1e6)
    sound = fatigue_fe.run(case)
    result = fatigue_fe.crack(case | {"crack": {"at": sound.life.location, "depth": 0.05, "final_depth": 1}})
    assert result.life.cycles is None and not result.passed
    assert result.judged.cycles == pytest.approx(sound.judged.cycles)


def brittle(toughness=3000, residual_stress=355, **keys):
    fracture = {"toughness": toughness, "residual_stress": residual_stress}
    return cracked(material={"yield_strength": 355, "ultimate_strength": 490}, fracture=fracture, **keys)


def test_a_closed_crack_past_the_cut_off_fails():
    result = fatigue_fe.crack(
        brittle(residual_stress=0, load=(-290, -300), crack={"depth": 4, "final_depth": 5}, support="fixed")
    )
    assert (result.fracture.toughness_ratio, result.fracture.load_ratio) == (
        0,
        pytest.approx(300 / 0.6 / 355, rel=1e-3),
    )
    assert [one.code for one in result.checks if not one.passed] == ["collapse"]


@pytest.mark.slow
def test_the_point_does_not_jump_as_the_least_load_passes_zero():
    ratios = [fatigue_fe.crack(brittle(load=(30, low))).fracture.toughness_ratio for low in (-0.01, 0, 0.01)]
    assert ratios == pytest.approx([ratios[0]] * 3)


def test_a_pinned_ligament_yields_at_the_strips_limit_load():
    """That is σ_y·(√(α² + (1 - α)²) - α) for a crack through the share α, which is 150 MPa at α = 0.326."""
    result = fatigue_fe.crack(cracked(load=(150, 100), crack={"final_depth": 4}))
    assert "from a depth of 3.2" in result.warnings[codes(result).index("ligament yields")]


@pytest.mark.parametrize(("kind", "x"), [("stiffener", 0), ("stiffener", 8), ("cruciform", -3), ("cruciform", 15)])
def test_an_upright_plate_adds_nothing_to_a_cracked_section(kind, x):
    """The net section of a plate of 12 mm has 200/(1 - 4/12) MPa. At x = 15 mm the crack is clear of the weld."""
    case = fillet(kind, length=80, load=(200, 0), support="pinned", joint__weld__penetration="full")
    case |= {name: brittle()[name] for name in ("material", "fracture")}
    result = fatigue_fe.crack(case | {"crack": {"at": "inside", "x": x, "depth": 4, "final_depth": 4.2}})
    assert result.fracture.load_ratio == pytest.approx(300 / 355, rel=1e-3)


def test_fracture_refuses_a_crack_inside_the_upright_plate():
    case = fillet("stiffener", crack={"at": "inside", "y": 20, "depth": 2})
    with pytest.raises(fatigue_fe.InputError, match="outside the through plate"):
        fatigue_fe.crack(case | {name: brittle()[name] for name in ("material", "fracture")})


@pytest.mark.parametrize(
    "place",
    [
        {"at": "top_left"},
        {"at": "top", "x": -5.5},
        pytest.param({"at": "top_left", "length": 8}, marks=pytest.mark.slow),
    ],
)
def test_an_undercut_adds_to_the_depth_of_a_crack_in_it(place):
    undercut = {"analysis__notch": True, "imperfection": [{"type": "undercut", "toe": "top_left", "depth": 1}]}
    below = fatigue_fe.crack(cracked(crack=place | {"depth": 0.5, "final_depth": 2}, **undercut))
    assert (below.undercut, below.final_depth) == (1, 2)
    plain = fatigue_fe.crack(cracked(crack=place | ({"length": 3 * place["length"]} if "length" in place else {})))
    assert below.life.cycles == pytest.approx(plain.life.cycles, rel=1e-4)


def test_fracture_does_not_pass_a_load_whose_mean_is_not_given():
    case = brittle(load=None, load__blocks=[{"range": 40, "cycles": 100}], e=0.2)
    unknown, known = fatigue_fe.crack(case), fatigue_fe.crack(case, set={"load.mean": 0})
    assert (unknown.passed, unknown.judged.cycles, unknown.judged.by, known.passed) == (False, 0, "no mean given", True)


def kinked(lowest, highest=0, **keys):
    """Euler's stress is 52.7 MPa, and compression opens the crack."""
    crack = {"at": "bottom", "depth": 2, "final_depth": 2.1} | keys.pop("crack", {})
    lengths = {"joint__left__length": 300, "joint__right__length": 300}
    return brittle(2600, load=(highest, lowest), crack=crack, angle=2.3, **lengths, **keys)


@pytest.mark.parametrize(("load", "passed"), [pytest.param(-20, True, marks=pytest.mark.slow), (-36, False)])
def test_a_steady_compression_is_judged_as_a_solve_with_straightening_judges_it(load, passed):
    linear, straightened = (
        fatigue_fe.crack(kinked(load, load, analysis__straightening=flag)) for flag in (False, True)
    )
    assert (linear.passed, straightened.passed) == (passed, passed)
    assert linear.fracture.toughness_ratio < linear.fracture.limit


@pytest.mark.parametrize("length", [{}, {"length": 30}])
def test_a_compressed_tube_has_more_bending_at_its_crack(length):
    """The classical stress is 300 MPa, and the offset gives a bending stress of 0.3 times the membrane stress."""
    case = girth(10, 8480, (10, 0), (10, 0), e=1, load=(-130, -170), misalignment__offset_sign="known")
    case |= {"crack": {"at": "top_left", "depth": 1, "final_depth": 1.2} | length, "fatigue": {"fat": 160}}
    result = fatigue_fe.crack(case)
    rate = (170 / (1 - 170 / 300) ** 0.5 - 130 / (1 - 130 / 300) ** 0.5) / 40
    bending = 0.88 * 0.3  # K in bending is that share of K in tension, at a tenth of the wall
    assert result.judged.cycles / result.life.cycles == pytest.approx(
        ((1 + bending) / (1 + rate * bending)) ** 3, rel=0.06
    )


WET = {"curve": "dnv", "class": "B1", "top": {"environment": "corrosive"}}


@pytest.mark.parametrize(
    ("crack", "share"),
    [({}, 5.21e-13 / 2.3e-12), ({"at": "bottom"}, 1), ({"at": "inside"}, 1), ({"law": {"c": 5e-13, "m": 3}}, 1)],
)
def test_only_a_crack_that_the_sea_reaches_is_judged_by_the_law_for_sea_water(crack, share):
    result = fatigue_fe.crack(cracked(load=(120, 0), crack={"depth": 2.5} | crack, support="fixed", fatigue=WET))
    assert ("law for air" in codes(result)) == (share < 1)
    assert result.judged.cycles == pytest.approx(share * result.life.cycles, rel=0.01)


@pytest.mark.parametrize("length", [{}, pytest.param({"length": 9}, marks=pytest.mark.slow)])
def test_a_crack_is_judged_with_the_other_sign_of_an_offset_and_in_sea_water_at_once(length):
    def judged(offset, sign):
        case = cracked(crack={"at": "top_left"} | length, e=offset, misalignment__offset_sign=sign, fatigue=WET)
        return fatigue_fe.crack(case).judged

    assert judged(-1, "unknown").cycles == pytest.approx(judged(1, "known").cycles)
    assert judged(-1, "known").cycles > 2 * judged(1, "known").cycles


def test_a_crack_that_breaks_the_plate_with_the_other_sign_does_not_pass():
    case = brittle(1100, 0, load=(250, 240), crack={"at": "top_left", "final_depth": 1.6}, e=-1.5, support="fixed")
    results = [fatigue_fe.crack(case, set={"offset_sign": sign}) for sign in ("known", "unknown")]
    assert [one.passed for one in results] == [True, False]


def test_a_crack_grows_as_often_as_a_short_record_comes(tmp_path):
    (path := tmp_path / "record.csv").write_text("time,stress\n" + "".join(f"{n},{100 * (n % 2)}\n" for n in range(9)))
    result = fatigue_fe.crack(cracked(load=None, load__history=str(path), load__years=1, support="fixed"))
    assert result.judged.years == pytest.approx(result.life.repeats * 8 / (365.25 * 86_400), rel=0.01)


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(kinked(-20), marks=pytest.mark.slow),
        pytest.param(kinked(-20, analysis__straightening=True), marks=pytest.mark.slow),
        pytest.param(kinked(-20, crack={"length": 10}, analysis__straightening=True), marks=pytest.mark.slow),
        pytest.param(kinked(0, 50, crack={"at": "top"}), marks=pytest.mark.slow),
        kinked(0, 50, support="gripped"),
        brittle(load=(0, -60), crack={"at": "top_left", "final_depth": 1.6})
        | {name: girth(10, 8480, e=-3, load=(0, -60))[name] for name in ("joint", "misalignment", "load")},
    ],
)
def test_the_load_times_the_reserve_is_the_last_that_passes(case):
    reserve = fatigue_fe.crack(case).fracture.reserve
    for share, passed in ((0.99, True), (1.02, False)):
        scaled = {f"load.{end}": share * reserve * case["load"][end] for end in ("max", "min")}
        assert fatigue_fe.crack(case, set=scaled).passed == passed


def test_a_fillet_that_is_nearly_cut_through_collapses():
    """The other fillet shears at 6 × 205 N/mm, and the ligament adds at most 310. The load is 1920 N/mm."""
    case = fillet(length=80, upright=(14, 40), leg=6, load=(160, 158)) | {
        name: brittle(8000)[name] for name in ("material", "fracture")
    }
    result = fatigue_fe.crack(case | {"crack": {"at": "top", "x": -7.3, "depth": 5, "final_depth": 5.05}})
    assert result.fracture.load_ratio > 1920 / 1540 and not result.passed


def test_a_pore_in_the_cracks_section_is_lost_metal():
    pore = {"analysis__notch": True, "imperfection": [{"type": "pore", "x": 1, "y": -2, "diameter": 2}]}
    result = fatigue_fe.crack(brittle(crack={"final_depth": 1.6}, support="fixed", **pore))
    assert result.fracture.load_ratio == pytest.approx(100 * 10 / 6.5 / 355, rel=1e-3)


def test_a_bead_does_not_shelter_a_half_ellipse_in_it():
    """By Newman and Raju, the 3 mm of this crack that lie in the plate grow to 8 mm in 1.52·10⁶ cycles."""
    crack = {"at": "bottom", "x": 0, "depth": 5, "length": 10}
    case = joint(20, 120, cap=(28, 0), root=(12, 2), support="fixed", load=(60, 0), crack=crack)
    assert 1.3e6 < fatigue_fe.crack(case).life.cycles < 1.52e6


def load_ratio(case):
    result = fatigue_fe.crack(case | {name: brittle(30_000)[name] for name in ("material", "fracture")})
    return result.fracture.load_ratio


def test_an_outside_crack_takes_more_than_its_share_of_a_tube():
    crack = {"at": "top", "x": 0, "depth": 10, "final_depth": 10.5}
    case = girth(20, 100, cap=(28, 0), root=(6, 0), load=(168, 150), crack=crack)
    assert load_ratio(case) == pytest.approx(168 * (50**2 - 30**2) / (40**2 - 30**2) / 355, rel=0.005)


def test_a_half_ellipse_far_round_a_tube_has_kastners_load_ratio():
    """With a/B = 0.6 and c/r = 1.458, that is (0.4π + 1.2·sin 1.458)/(0.4·(π - 0.875)) = 2.70 times the stress."""
    crack = {"at": "top", "x": 0, "depth": 12, "length": 700, "final_depth": 12.5}
    case = girth(20, 500, cap=(28, 0), root=(6, 0), load=(145, 140), crack=crack)
    assert load_ratio(case) == pytest.approx(2.70 * 145 / 355, rel=0.005)


def test_a_half_ellipse_longer_than_the_span_turns_as_a_long_crack_does():
    share = 0.4 / (1 + 10 / 1000)
    case = cracked(load=(130, 100), crack={"depth": 4, "length": 2000, "final_depth": 4.2})
    assert load_ratio(case) == pytest.approx(130 / 355 / ((share**2 + (1 - share) ** 2) ** 0.5 - share), rel=0.005)


def test_tall_narrow_beads_carry_no_more_than_their_feet_can_shear():
    """The crack cuts the whole plate, which slides out between the beads: 3 + 2 mm of shear, at σ_y/√3."""
    crack = {"at": "inside", "depth": 6, "final_depth": 6.2}
    case = joint(6, 60, cap=(6, 3), root=(4, 2), support="fixed", load=(220, 210), crack=crack)
    assert load_ratio(case) >= 220 * 6 / (5 * 355 / 3**0.5)


def test_an_unfused_root_past_the_toughness_fails_a_crack_at_the_toe():
    """`run` gives the root's K. The crack at the toe has a tenth of it."""
    case = fillet(t=50, length=300, upright=(50, 200), leg=30, e=1, load=(150, 0))
    at_root = max(root.stress_intensity_range for root in fatigue_fe.run(case).roots.values())
    case |= {"crack": {"at": "top_left", "depth": 0.2, "final_depth": 0.3}}
    result = fatigue_fe.crack(case | {name: brittle(at_root, 0)[name] for name in ("material", "fracture")})
    assert (result.passed, result.judged.by, result.fracture.is_outside) == (False, "root may break", False)
    assert 0.8 < result.fracture.reserve < 1
    case["crack"]["toughness"] = 0.99 * at_root
    assert fatigue_fe.crack(case).judged.by == "root may break"


def test_a_very_long_half_ellipse_is_judged_as_the_long_crack_in_the_corner_of_an_offset():
    crack = {"at": "bottom_right", "depth": 0.3, "final_depth": 2}
    case = joint(20, 120, cap=(28, 0), root=(4, 0), e=3, load=(60, 0), crack=crack)
    long, ellipse = fatigue_fe.crack(case), fatigue_fe.crack(case, set={"crack.length": 4000})
    assert ellipse.life.cycles > 1.5 * long.life.cycles and "sharper as built" in codes(ellipse)
    assert ellipse.judged.cycles == pytest.approx(long.life.cycles, rel=0.1)


def test_a_crack_that_breaks_within_its_load_is_warned_of_with_no_required_life():
    result = fatigue_fe.crack(brittle(1500, crack={"depth": 1}, load__cycles=1e6, e=0.1))
    assert result.passed and 0 < result.life.cycles < 1e6 and "breaks within the load" in codes(result)


def test_a_threshold_that_was_converted_twice_is_refused():
    with pytest.raises(fatigue_fe.InputError, match="threshold is 1992"):
        fatigue_fe.crack(cracked(crack={"law": {"c": 5.21e-13, "m": 3, "threshold": 1992}}))


def test_a_crack_in_the_thick_plate_does_not_pass_while_the_thin_one_collapses():
    crack = {"x": 30, "depth": 0.5, "final_depth": 0.6}
    result = fatigue_fe.crack(
        brittle(30_000, load=(430, 420), crack=crack, joint__right={"thickness": 20, "length": 120})
    )
    assert (result.passed, result.fracture.is_outside) == (False, False)
    assert result.fracture.reserve == pytest.approx((355 + 490) / 2 / 430)


def small_crack_beside_unfused_roots(toughness, **keys):
    case = fillet(angle=2, crack={"at": "bottom_left", "depth": 0.2, "final_depth": 0.3}, **keys)
    return case | {name: brittle(toughness, 0)[name] for name in ("material", "fracture")}


@pytest.mark.slow
def test_the_reserve_of_an_unfused_root_does_not_scale_the_clamping_stress():
    case = small_crack_beside_unfused_roots(700, leg=4, support="gripped", load=(20, 0))
    reserve = fatigue_fe.crack(case).fracture.reserve
    inside, outside = (fatigue_fe.crack(case, set={"load.max": share * reserve * 20}) for share in (0.98, 1.03))
    assert inside.passed and not outside.passed and "root may break" in codes(outside)


@pytest.mark.slow
def test_a_root_that_breaks_with_straightening_fails_without_it_too():
    case = small_crack_beside_unfused_roots(3000, leg=2.5, support="pinned", load=(0, -39))
    with_it, without = fatigue_fe.crack(case, set={"analysis.straightening": True}), fatigue_fe.crack(case)
    assert "root may break" in codes(with_it) and not with_it.passed
    assert "root may break" not in codes(without) and not without.passed


@pytest.mark.parametrize(
    ("support", "collapse"), [("pinned", 34.3), pytest.param("fixed", 63.1, marks=pytest.mark.slow)]
)
def test_the_strip_between_a_toe_crack_and_an_unfused_root_hinges(support, collapse):
    """The loads of collapse are CalculiX's, in plane strain and perfectly plastic."""
    crack = {"at": "top_left", "depth": 14, "final_depth": 14.1}
    case = fillet(t=30, length=400, upright=(30, 200), leg=6, support=support, load=(collapse, 30), crack=crack)
    assert load_ratio(case) >= 1
    assert load_ratio(case) < 1.2 or support == "fixed"


def test_a_thin_plate_cannot_hold_a_deeply_cracked_thick_one_straight():
    """By CalculiX, in plane strain and perfectly plastic, it collapses at 266 MPa."""
    keys = {
        "joint__left__thickness": 20,
        "joint__taper": 4,
        "crack": {"at": "top", "x": -32, "depth": 12, "final_depth": 12.2},
    }
    assert load_ratio(joint(10, 300, (16, 1), (16, 1), support="fixed", load=(266, 260), **keys)) >= 1


def test_a_crack_longer_than_its_tube_is_round_is_refused():
    with pytest.raises(fatigue_fe.InputError, match="188 mm round"):
        fatigue_fe.crack(girth(6, 60, (10, 1), (6, 1), crack={"at": "top_left", "depth": 1, "length": 400}))


@pytest.mark.slow
def test_many_small_cycles_stay_above_the_threshold_with_straightening():
    """The same load in twice the rows. Its small cycles lie on both sides of the threshold."""
    small = [
        {"max": mean + size, "min": mean, "cycles": 1e4} for mean in range(0, 50, 2) for size in np.linspace(2, 21, 42)
    ]
    lives = []
    for rows in (1, 2):
        blocks = [
            one | {"cycles": one["cycles"] / rows} for one in [*small, {"max": 300, "min": -300, "cycles": 1e-3}]
        ] * rows
        case = cracked(
            load=None, load__blocks=blocks, support="fixed", analysis__straightening=True, crack={"depth": 2}
        )
        lives.append(fatigue_fe.crack(case).life.cycles)
    assert 0.85 * lives[0] < lives[1] < 1.001 * lives[0]


def test_a_thin_wall_cannot_hold_a_deeply_cracked_thick_one_straight():
    """By CalculiX, axisymmetric and perfectly plastic, it collapses at 264 MPa."""
    keys = {"joint__right__thickness": 60, "crack": {"at": "top", "x": 60, "depth": 36, "final_depth": 36.3}}
    assert load_ratio(girth(20, 6000, (30, 1), (30, 1), load=(264, 260), **keys)) >= 1


def test_a_thin_plate_that_collapses_in_bending_fails_a_crack_in_the_thick_one():
    keys = {"joint__left__thickness": 25, "load__bending": {"at_max": 500, "at_min": 500}}
    result = fatigue_fe.crack(
        brittle(1e5, 0, load=(300, 299), crack={"x": -30, "depth": 0.5, "final_depth": 0.6}, **keys)
    )
    assert ("plate collapses" in codes(result), result.passed, result.fracture.reserve < 1) == (True, False, True)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"joint__undercut": 0.5, "crack": {"x": -5}}, "would deepen it"),
        ({"load": (0, -300), "crack": {"length": 500}}, "Leave its length out"),
    ],
)
def test_a_crack_that_would_escape_an_undercut_or_its_own_buckling_is_refused(keys, words):
    with pytest.raises(fatigue_fe.InputError, match=words):
        fatigue_fe.crack(cracked(**keys))


def test_a_tough_crack_that_grows_through_within_its_load_is_warned_of_too():
    result = fatigue_fe.crack(brittle(20_000, crack={"depth": 1, "final_depth": 1.5}, load__cycles=1e7, e=0.1))
    assert (result.passed, result.ended_by, "breaks within the load" in codes(result)) == (True, "final_depth", True)


@pytest.mark.parametrize(("heading", "passes"), [("Bending", False), ("Bending (label)", True)])
def test_an_open_table_stops_a_pass_by_fracture_alone(tmp_path, heading, passes):
    (tmp_path / "blocks.csv").write_text(f"max,min,cycles,{heading}\n50,0,1000,250.5\n")
    keys = {"load.max": None, "load.min": None, "load.blocks": str(tmp_path / "blocks.csv")}
    case = brittle(3000, crack={"depth": 1, "final_depth": 1.2}, e=0.1)
    assert fatigue_fe.crack(case, set=keys).passed == passes


def test_no_depth_is_tolerable_where_the_sound_weld_falls_short():
    case = cracked(crack={"depth": 1, "final_depth": 1.5}, fatigue__required_cycles=3e6)  # FAT 100 at 100 MPa
    result = fatigue_fe.crack(case)
    assert (result.tolerable_depth, "no tolerable depth" in codes(result)) == (None, True)
