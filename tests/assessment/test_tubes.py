"""The guards of a girth weld. A wall of 12 mm at a diameter of 4500 mm buckles classically at 679.4 MPa."""

import math

import pytest

import fatigue_fe
from tests.support import girth, per_toe, read_csv

CLASSICAL = 0.605 * 210_000 * 12 / 2244


def tower(high, low, **keys):
    keys = {"e": 1, "angle": 2, "misalignment__offset_sign": "known", "material__yield_strength": 960} | keys
    return girth(12, 4500, (18, 2), (14, 1.5), load=(high, low), **keys)


def codes(result):
    return [found.code for found in result.findings]


@pytest.mark.parametrize(("high", "low"), [(-120, -172), (-400, -440), (20, -140)])
def test_compression_raises_the_bending_part_at_each_end_of_the_cycle(high, low):
    result = fatigue_fe.run(tower(high, low))
    bending = per_toe(result, "scf").max() - 1
    at_high, at_low = (load * (1 + bending / math.sqrt(1 + min(load, 0) / CLASSICAL)) for load in (high, low))
    assert result.judged.cycles == pytest.approx(2e6 * (100 / (at_high - at_low)) ** 3, rel=0.005)
    assert (result.judged.by, result.not_checked) == ("shell buckling", ["the buckling of the tube as a shell"])


def test_the_notch_stress_is_raised_as_its_toes_is():
    notch, plain = (
        fatigue_fe.run(tower(-120, -172, analysis__notch=True, fatigue__method=method))
        for method in ("notch", "hot_spot")
    )
    assert notch.judged.cycles / notch.life.cycles == pytest.approx(plain.judged.cycles / plain.life.cycles, rel=0.02)


def test_a_tube_is_warned_of_from_a_fifth_of_its_classical_stress_and_has_no_life_from_the_whole(tmp_path):
    lowest = [-share * CLASSICAL for share in (0.199, 0.201, 1.001)]
    case = tower(-130, -150, angle=0, fatigue__required_cycles=1)
    assert [codes(fatigue_fe.run(case, set={"load.min": low, "load.max": low + 5})) for low in lowest] == [
        [],
        ["shell buckling"],
        ["past buckling"],
    ]
    fatigue_fe.sweep(
        case | {"load": {"max": -100, "min": -150}}, vary={"diameter": [4500, 21_000]}, out=tmp_path, jobs=1
    )
    assert [row["passed"] for row in read_csv(tmp_path / "table.csv")] == ["pass", "fail"]


def test_a_cone_is_design_and_no_distortion():
    cone = girth(angle=6, fatigue__required_cycles=2e6)
    result = fatigue_fe.run(cone)
    assert codes(result) == ["misalignment not known"]
    assert result.remedies and not any("misalignment.angle" in remedy.set for remedy in result.remedies)
    assert fatigue_fe.tolerance(cone, key={"load.max": (1, 100)}).perfect_life == result.life


@pytest.mark.parametrize(("length", "is_short"), [(409, True), (411, False)])
def test_an_end_nearer_than_two_and_a_half_root_rt_is_warned_of(length, is_short):
    assert codes(fatigue_fe.run(tower(50, 0, joint__right__length=length))) == ["short tube"] * is_short


def test_a_length_that_is_left_out_is_long_enough_in_every_row(tmp_path):
    (table := tmp_path / "pipes.csv").write_text("diameter,thickness\n100,6\n900,40\n")
    assert fatigue_fe.sweep(girth(6, 100, (10, 1.5), (6, 1), e=0.5), table=table, jobs=1).findings == []
