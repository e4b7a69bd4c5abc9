"""Each guard looks at the thing that it guards, however the case states it."""

import math

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe.assessment.run import assess
from fatigue_fe.fatigue.spectra import Cycles
from fatigue_fe.inputs.source import read_source
from tests.laws.of_guards import range_under_the_sag
from tests.support import fillet, flush, girth, joint


def codes(result):
    return [found.code for found in result.findings]


@pytest.mark.parametrize("factor", [{"design_factor": 10}, {"allowable_damage": 0.1}, {"safety_factor": 2}, {}])
@pytest.mark.parametrize(("size", "is_low"), [(200, False), (220, True)])
def test_low_cycle_fatigue_is_told_by_the_endurance_before_any_factor(factor, size, is_low):
    """On FAT 36, 10 000 cycles are at 210.5 MPa."""
    result = fatigue_fe.life({"load": {"max": size, "min": 0}, "fatigue": {"fat": 36} | factor})
    assert (result.judged.cycles == 0) == is_low


def test_a_safety_factor_below_one_hides_no_low_cycle_fatigue():
    assert (
        fatigue_fe.life({"load": {"max": 220, "min": 0}, "fatigue": {"fat": 36, "safety_factor": 0.8}}).judged.cycles
        == 0
    )


@pytest.mark.parametrize("hum", [1, 1e9])
@pytest.mark.parametrize(("years", "passed"), [(25, True), (27, False)])
def test_low_cycles_may_use_a_tenth_of_the_damage_in_the_required_life(hum, years, passed):
    """330 MPa has an endurance of 2597, so 5 a year use a tenth of 0.5 in 26 years."""
    conditions = [{"max": 330, "min": 0, "cycles": 5}, {"max": 2, "min": 0, "cycles": hum}]
    case = {"load": {"years": 1, "condition": conditions}, "fatigue": {"fat": 36, "required_years": years}}
    result = fatigue_fe.life(case)
    assert result.life.years > 27 and result.passed == passed


@pytest.mark.parametrize(("third", "is_counted"), [(None, False), ((60, -200), False), ((70, -45), True)])
def test_only_a_cycle_that_spans_both_means_settles_a_change_of_condition(third, is_counted):
    ends = [(130, 10), (15, -105), *filter(None, [third])]
    conditions = [{"max": high, "min": low, "cycles": 1e3} for high, low in ends]
    result = fatigue_fe.life({"load": {"condition": conditions}})
    assert ("change of condition not counted" in codes(result)) != is_counted
    assert third or "235 MPa" in result.warnings[0]


@pytest.mark.parametrize("face", ["top", "bottom"])
def test_a_faces_own_class_is_warned_of_as_the_cases_is(face):
    assert "class above any weld's" in codes(fatigue_fe.run(flush(fatigue={face: {"fat": 225}})))
    alloy = flush(material={"youngs_modulus": 70_000, "yield_strength": 215}, fatigue={"fat": 40})
    assert codes(fatigue_fe.run(alloy, set={f"fatigue.{face}.fat": 36})) == []
    assert codes(fatigue_fe.run(alloy, set={f"fatigue.{face}.fat": 100})) == ["steel's curve for aluminium"]


def test_a_tapers_doubt_holds_for_a_one_sided_root_under_the_notch_method():
    """The root's section has 25 × (1 + 6 × 2/20) = 40 MPa, on FAT 36."""
    keys = {"right__thickness": 24, "alignment": "top", "taper": 3, "welded": "one-side-unchecked"}
    keys = {f"joint__{name}": value for name, value in keys.items()} | {"analysis__notch": True}
    case = joint(20, 400, (24, 2), e=2, support="fixed", load=(25, 0), fatigue__method="notch", **keys)
    judged = fatigue_fe.run(case).judged
    assert (judged.cycles, judged.by) == (pytest.approx(2e6 * 0.9**3, rel=0.05), "short taper")


@pytest.mark.parametrize(("right", "acts"), [(10, True), (20, False)])
def test_least_scf_settles_an_unknown_misalignment_only_where_it_raises_the_stress(right, acts):
    """A step from 10 to 20 mm, flush on top, gives about 1.8 by itself."""
    case = joint(load=(20, 0), support="fixed", length=120, joint__right__thickness=right, joint__alignment="top")
    case["joint"]["taper"] = 6
    case["fatigue"] = {"required_cycles": 1e4}
    (offer,) = fatigue_fe.run(case).warnings
    assert ("set fatigue.least_scf" in offer) == acts
    assert codes(fatigue_fe.run(case, set={"fatigue.least_scf": 1.25})) == ([] if acts else ["misalignment not known"])


def dipping(depth, half_width=7, **keys):
    profile = [[0, 0], [7 - half_width + 0.01, 0], [7, -depth], [7 + half_width - 0.01, 0], [14, 0]]
    return joint(12, 400, root=(10, 1.5), joint__cap={"profile": profile}, **{"load": (40, 0)} | keys)


@pytest.mark.parametrize("half_width", [7, 0.5])
@pytest.mark.parametrize("bending", [0, -7])
def test_a_sagging_cap_is_judged_by_the_worse_face_of_its_thinnest_section(half_width, bending):
    """That is 9.5 mm thick, and its middle lies 2.75 mm below the line of the force."""
    judged = fatigue_fe.run(dipping(4, half_width, load=(30, 0), load__bending={"ratio": bending})).judged
    stress = 30 * (12 / 9.5 + abs(6 * 12 * 2.75 + bending * 12**2) / 9.5**2)
    assert (judged.cycles, judged.by) == (
        pytest.approx(2e6 * (100 / stress) ** 3, rel=0.01),
        "another site would govern",
    )


def test_a_deeper_sag_can_unload_the_bottom_of_its_section():
    """By statics, as above. So the law that a deeper sag never helps leaves out that one face."""
    ranges = []
    for depth in (1, 3):
        assessed = assess(read_source(dipping(depth, load=(30, 0), load__bending={"ratio": -1.5})))
        thickness, above_middle = 13.5 - depth, 0.75 + depth / 2
        ranges.append(30 * (12 / thickness + (1.5 * 12**2 - 6 * 12 * above_middle) / thickness**2))
        assert range_under_the_sag(assessed) == pytest.approx(ranges[-1], rel=0.005)
    assert ranges[1] < 0.95 * ranges[0]


def test_a_dip_within_a_scans_noise_is_no_sag():
    assert codes(fatigue_fe.run(dipping(0.1))) == []


def test_a_sag_gets_no_credit_for_shielding_a_weak_root():
    keys = {"joint__welded": "one-side-unchecked", "load": (30, 0), "e": 2}
    full, sagging = (fatigue_fe.run(dipping(depth, 3, **keys)) for depth in (0, 1.5))
    assert sagging.life.cycles > 1.03 * full.life.cycles
    assert (sagging.judged.cycles, sagging.judged.by) == (pytest.approx(full.judged.cycles), "sag shields a toe")


def test_a_history_that_never_changes_still_has_its_stress():
    conditions = [{"history": [400, 400, 400]}, {"max": 50, "min": 0, "cycles": 1e3}]
    assert fatigue_fe.life({"load": {"condition": conditions}}).judged.by == "nominal stress above yield"


def test_a_throat_is_in_the_environment_of_its_face():
    """DNV's W3 in free corrosion is N = 10^10.493/S³."""
    faces = {"fatigue__top": {"environment": "corrosive"}, "fatigue__bottom": {"environment": "corrosive"}}
    life = fatigue_fe.run(fillet(load=(20, 0), fatigue__curve="dnv", **faces)).life
    assert (life.site, life.cycles) == ("root", pytest.approx(10**10.493 / life.stress_range**3, rel=1e-3))


@pytest.mark.parametrize(("peak", "passes"), [(-154, True), (-160, False), (159, False)])
def test_a_cone_passes_only_below_the_limit_load_of_its_junction(peak, passes):
    """The ring load 20·σ·tan 30° meets 2·355·20·√(20/990)·√(1 - (σ/355)²) at σ = 157 MPa."""
    result = fatigue_fe.run(girth(20, 2000, angle=30, load=(peak + 1, peak), fatigue__required_cycles=1e5))
    assert (result.passed, "cone collapses" in codes(result)) == (passes, not passes)


@pytest.mark.parametrize("has_the_swing", [False, True])
def test_the_swing_between_blocks_is_named_unless_a_block_holds_it(has_the_swing):
    ends = [(110, 100), (-100, -110), *[(110, -110)] * has_the_swing]
    result = fatigue_fe.life({"load": {"blocks": [{"max": high, "min": low, "cycles": 10} for high, low in ends]}})
    assert any("swings by 220 MPa" in warning for warning in result.warnings) != has_the_swing


@pytest.mark.parametrize(("days", "found"), [(3, ["short record"]), (7, ["idle for most of the time"]), (90, [])])
def test_a_record_that_covers_little_of_its_year_is_warned_of(days, found):
    history = {"time [h]": [0, 12 * days, 24 * days], "stress": [0, 100, 0]}
    assert codes(fatigue_fe.life({"load": {"history": history, "years": 1}})) == found


def test_an_estimate_of_straightening_is_as_good_on_few_cycles_across_a_cut_off(monkeypatch):
    case = joint(4.534, 242.6, (6, 0.7), (4.4, 0), 0.883, 0.484, joint__right={"thickness": 4.534, "length": 284.4})
    case["load"] = {"support": "gripped", "weibull": {"scale": 3.488, "shape": 0.8767, "cycles": 3.81e7}}
    case["misalignment"]["left_bow"], case["material"] = 0.517, {"yield_strength": 460}
    case["fatigue"] = {"curve": "en1993", "required_cycles": 5.44e8}
    judged = fatigue_fe.run(case).judged
    monkeypatch.setattr(Cycles, "coarse_by_range", property(lambda cycles: cycles))
    on_all = fatigue_fe.run(case).judged
    assert (judged.by, judged.cycles) == (
        "straightening would raise the stress",
        pytest.approx(on_all.cycles, rel=0.015),
    )


def test_the_estimate_of_straightening_has_no_pole_beside_a_restrained_cross_plate():
    """At this kink, moments on the gripped ends leave the right toes with no stress to compare the others to."""
    keys = {"joint__cross__restrained": True, "joint__right": {"thickness": 30.08, "length": 620.2}}
    case = fillet("cruciform", 30.08, 527.9, (39.8, 598.9), 15.42, -3.438, -0.455, "gripped", (35.75, -1.6), **keys)
    case["fatigue"] = {"curve": "dnv", "class": "F1", "environment": "cathodic"}
    solved = fatigue_fe.run(case, set={"straightening": True})
    assert fatigue_fe.run(case).judged.cycles == pytest.approx(solved.judged.cycles, rel=0.2)


def test_blocks_that_cross_a_cut_off_are_judged_near_their_life_with_straightening():
    """Nearly all the damage is done just above the cut-off, where the count falls steeply."""
    ranges = np.linspace(0.5, 30, 600)
    blocks = [{"range": size, "cycles": 1e7 * math.exp(-0.7 * size)} for size in ranges.tolist()]
    for angle in (1.3, 1.34, 1.38):
        case = joint(14, 350, angle=angle, load=None, load__blocks=blocks, fatigue__curve="en1993", fatigue__fat=100)
        solved = fatigue_fe.run(case, set={"analysis.straightening": True}).life.cycles
        assert fatigue_fe.run(case).judged.cycles == pytest.approx(solved, rel=0.025)
