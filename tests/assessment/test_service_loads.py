"""Membrane with bending, and several conditions. A flush plate carries σm ± σb, so the lives are closed forms."""

import math
from functools import partial

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import fatigue_fe
from fatigue_fe.inputs.errors import InputError
from tests.support import fillet, flush, joint, per_toe, read_csv
from tests.validation import handbook

ONE_SLOPE = {"curve": "custom", "fat": 100, "custom": {"slope": 3}}


@pytest.mark.parametrize("make", [partial(joint, e=1, angle=0.5), partial(fillet, e=2)])
@pytest.mark.parametrize("straightening", [False, True])
def test_bending_adds_the_response_to_a_pure_moment(make, straightening):
    keys = {"support": "fixed", "load": (80, -10), "analysis__straightening": straightening}
    both = fatigue_fe.run(make(**keys, load__bending={"at_max": -30, "at_min": 12}))
    pulled, bent = fatigue_fe.run(make(**keys)), per_toe(fatigue_fe.run(make(support="bending", load=(1, 0))))
    for end, bending in (("hot_spot_max", -30), ("hot_spot_min", 12)):
        assert per_toe(both, end) == pytest.approx(per_toe(pulled, end) + bending * bent, abs=0.1)
    near, far = np.array([toe.read_out_ranges for toe in both.toes.values()]).T
    assert np.abs(1.67 * near - 0.67 * far) == pytest.approx(per_toe(both, "hot_spot_range"))
    assert per_toe(both, "scf") == pytest.approx(per_toe(both, "hot_spot_range") / 132)


def test_the_notch_stress_follows_its_peak_under_bending():
    both = joint(load=(50, 50), analysis__notch=True, load__bending={"at_max": 60, "at_min": 0})
    bent = fatigue_fe.run(joint(support="bending", load=(60, 0), analysis__notch=True))
    assert per_toe(fatigue_fe.run(both), "notch_range") == pytest.approx(per_toe(bent, "notch_range"), rel=1e-3)


@pytest.mark.parametrize(("ratio", "size"), [(0.3, 155), (-2, 325)])
@pytest.mark.parametrize("load", [{"max": 100, "min": 0}, {"blocks": [{"range": 100, "cycles": 1}]}])
def test_the_least_scf_bends_a_toe_the_worse_way(load, ratio, size):
    case = flush(fatigue=ONE_SLOPE | {"least_scf": 1.25}) | {
        "load": load | {"support": "pinned", "bending": {"ratio": ratio}}
    }
    assert fatigue_fe.run(case).life.cycles == pytest.approx(2e6 * (100 / size) ** 3, rel=1e-4)


def test_life_judges_both_faces_and_yield_the_worse_one():
    load = {"max": 200, "min": 150, "bending": {"ratio": -0.8}}
    result = fatigue_fe.life({"load": load, "fatigue": ONE_SLOPE | {"scf": 2, "required_cycles": 1e4}})
    assert (result.life.location, result.life.stress_range, result.passed) == ("bottom", pytest.approx(180), False)


def test_a_table_of_stresses_is_one_solve(tmp_path):
    stresses = np.random.default_rng(0).uniform([50, -20, -40, -40], [90, 20, 40, 40], (300, 4))
    np.savetxt(tmp_path / "seams.csv", stresses, "%.2f", ",", header="max,min,at_max,at_min", comments="")
    result = fatigue_fe.sweep(flush(), table=tmp_path / "seams.csv", out=tmp_path / "out", jobs=1)
    ranges = [float(row["hot_spot_range"]) for row in read_csv(tmp_path / "out" / "table.csv")]
    assert result.solves == 1
    assert ranges == pytest.approx(np.abs(np.diff(stresses.reshape(-1, 2, 2))).sum(axis=(1, 2)), abs=0.03)


def test_damage_is_summed_at_each_site_before_the_worst_is_chosen():
    conditions = [
        {"name": "Sagging", "blocks": [{"range": 80, "cycles": 1e6}], "bending": {"ratio": 0.25}},
        {"max": 60, "min": 0, "cycles": 1e6, "repeats": 2, "bending": {"at_max": -40, "at_min": 0}},
    ]
    result = fatigue_fe.run(flush(load=None, load__condition=conditions, fatigue=ONE_SLOPE))
    assert result.life.location.startswith("bottom")
    assert [(one.name, one.damage) for one in result.conditions] == [
        ("Sagging", pytest.approx(0.5 * 0.6**3, rel=1e-4)),
        ("Condition 2", pytest.approx(1, rel=1e-4)),
    ]


def test_the_peak_is_passed_once_in_all_conditions_together():
    parts = (9, 60, 4e7), (12, 20, 1e7)
    conditions = [{"weibull": {"scale": q, "shape": 1, "cycles": n}, "mean": mean} for q, mean, n in parts]
    result = fatigue_fe.run(flush(length=30, load=None, load__condition=conditions))
    for sign, end in ((1, "hot_spot_max"), (-1, "hot_spot_min")):
        peak = brentq(lambda x, s=sign: sum(n * math.exp(-2 * (x - s * mean) / q) for q, mean, n in parts) - 1, 60, 300)
        assert per_toe(result, end) == pytest.approx(sign * peak, rel=1e-4)
    assert [one.code for one in result.findings] == ["change of condition not counted"]


def test_a_crack_grows_at_the_mean_rate_of_its_conditions_with_their_bending():
    crack = {"at": "top", "depth": 0.5, "final_depth": 3}
    conditions = [{"blocks": [{"range": 50, "cycles": 3}], "bending": {"ratio": 1}}, {"max": 90, "min": 0, "cycles": 1}]

    def rate(depth):
        pulled, bent = handbook.edge_in_tension(depth, 10), handbook.edge_in_bending(depth, 10)
        return 5.21e-13 * (3 * (50 * (pulled + bent)) ** 3 + (90 * pulled) ** 3)

    result = fatigue_fe.crack(flush(load=None, load__condition=conditions, crack=crack))
    assert result.life.repeats == pytest.approx(quad(lambda depth: 1 / rate(depth), 0.5, 3)[0], rel=0.02)


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"type": "bending", "max": 1, "min": 0, "bending": {"ratio": 1}}, "load.bending goes with"),
        ({"blocks": [{"range": 1, "cycles": 1}], "bending": {"at_max": 1, "at_min": 0}}, "at_max has no meaning"),
        ({"max": 1, "min": 0, "bending": {"at_max": 1}}, "at_min is missing"),
        ({"mean": 1, "condition": [{"max": 1, "min": 0, "cycles": 1}]}, "load.mean has no meaning"),
        ({"condition": [{"max": 1, "min": 0}]}, "load.condition.0: cycles is missing"),
    ],
)
def test_a_key_that_does_not_fit_its_load_is_refused(load, words):
    with pytest.raises(InputError, match=words):
        fatigue_fe.run(flush() | {"load": load | {"support": "fixed"}})


def test_a_design_factor_divides_the_life_and_multiplies_what_a_crack_must_last():
    result = fatigue_fe.run(flush(fatigue__design_factor=4))
    assert result.life.cycles == pytest.approx(5e5) == fatigue_fe.run(result.model_dump()["input"]).life.cycles
    case = flush(
        crack={"at": "top", "depth": 0.5, "final_depth": 3}, fatigue={"required_cycles": 1e5, "design_factor": 3}
    )
    grown, plain = (fatigue_fe.crack(case, set=keys) for keys in ({}, {"fatigue": {"required_cycles": 3e5}}))
    assert (grown.checks[0], grown.tolerable_depth) == (plain.checks[0], plain.tolerable_depth)
    with pytest.raises(InputError, match="allowable_damage has no meaning"):
        fatigue_fe.run(flush(fatigue={"design_factor": 4, "allowable_damage": 1}))


def test_a_second_condition_silences_no_warning_about_the_first(tmp_path):
    (tmp_path / "week.csv").write_text("time [h],stress\n" + "".join(f"{n},{20 * (n % 2)}\n" for n in range(168)))
    blocks = [{"max": 110, "min": 100, "cycles": 1}, {"max": -100, "min": -110, "cycles": 1}]
    for first, code in (
        ({"blocks": blocks}, "change of condition not counted"),
        ({"history": str(tmp_path / "week.csv")}, "idle for most of the time"),
    ):
        result = fatigue_fe.life({"load": {"years": 1, "condition": [first, {"max": 5, "min": -5, "cycles": 10}]}})
        assert code in [one.code for one in result.findings]
