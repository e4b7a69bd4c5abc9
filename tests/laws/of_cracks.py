"""The laws of a cracked joint. Each costs seconds, so a case is held to a few of them."""

import math

import numpy as np
import pytest

from tests.laws.trial import (
    NOTHING_REQUIRED,
    TooCloseError,
    codes,
    judged_life,
    law,
    only_if,
)
from tests.laws.turning import can_be_turned_over, scaled_load, upside_down


def assert_no_longer_with_a_crack(one, other):
    """Within the steepest growth law's exponent times both errors of K. A threshold between them is too close."""
    if judged_life(one) > judged_life(other) * math.exp(5.1 * (one.error + other.error)):
        if (one.ended_by == "threshold") != (other.ended_by == "threshold") and near_the_threshold(one, other):
            raise TooCloseError
        raise AssertionError(f"lives of {judged_life(one):.6g} and {judged_life(other):.6g}")


def near_the_threshold(*results):
    return any(
        abs(one.stress_intensity_range / threshold - 1) < 2 * one.error for one in results for threshold in (21, 50, 63)
    )


@law
def a_crack_never_helps(trial):
    result, sound = trial.cracked, trial.assessed(NOTHING_REQUIRED)
    only_if(trial.as_drawn["crack"]["at"] != "root")
    assert judged_life(result) <= judged_life(sound) * (1 + 1e-9)
    assert result.inspection_interval.cycles == pytest.approx(result.judged.cycles and result.judged.cycles / 2)


@law
def an_undercut_over_a_crack_never_helps(trial):
    only_if(trial.as_drawn.get("imperfection", [{}])[0].get("toe", "") == trial.as_drawn.get("crack", {}).get("at"))
    result = trial.cracked
    plain = trial.crack(NOTHING_REQUIRED | {"imperfection": None})
    assert result.stress_intensity_range > plain.stress_intensity_range
    assert (result.life.cycles or 0) <= (math.inf if plain.life.cycles is None else plain.life.cycles)


@law
def the_section_carries_the_load(trial):
    """B is at most the thicker plate with both beads."""
    only_if("fracture" in trial.as_drawn and trial.case["load"].get("type") != "bending")
    joint = trial.input.joint
    beads = joint.cap.height + joint.root.height if "cap" in trial.case["joint"] else 0
    peak = np.abs(trial.assessed(NOTHING_REQUIRED).lives.service.ends).max()
    keys = NOTHING_REQUIRED | {"load": {"max": peak, "min": peak, "support": trial.input.support}, "analysis": {}}
    keys |= {"fatigue": {}, "imperfection": None, "fatigue.bottom": {"fat": 71}}
    least = peak * joint.thinner / (joint.thinner + joint.step + beads) / trial.input.material.yield_strength
    assert trial.crack(keys).fracture.load_ratio >= 0.98 * least


@law
def mirror_of_a_crack(trial):
    only_if(can_be_turned_over(trial.case) and trial.one_in(4))
    result = trial.cracked
    turned = trial.crack(NOTHING_REQUIRED, upside_down(trial.as_drawn))
    assert_no_longer_with_a_crack(result, turned)
    assert_no_longer_with_a_crack(turned, result)


@law
def the_margin_on_a_crack(trial):
    only_if("crack" in trial.as_drawn and trial.one_in(8))
    usual = 0.5 if "max" not in trial.case["load"] and trial.case["fatigue"]["curve"] == "iiw" else 1
    keys = NOTHING_REQUIRED | {"fatigue.design_factor": None, "fatigue.allowable_damage": None}
    factored, allowed = (
        trial.crack(keys | margin) for margin in ({"fatigue.design_factor": 4}, {"fatigue.allowable_damage": usual / 4})
    )
    assert judged_life(factored) == pytest.approx(judged_life(allowed))
    assert (
        factored.life.cycles is None
        or "short record" in codes(factored)
        or judged_life(factored) <= factored.life.cycles / 4 * (1 + 1e-9)
    )


@law
def small_moves_of_a_crack(trial):
    only_if("fracture" in trial.as_drawn and trial.one_in(2))
    before, crack = trial.cracked.fracture, trial.as_drawn["crack"]
    only_if(trial.own.lives.service.ends[0, 0] > 0.7 * (trial.own.result.buckling_stress or -math.inf))
    moves = {
        f"crack.{name}": crack[name] + 1e-3 * trial.input.joint.thinner for name in ("depth", "x") if name in crack
    }
    if "min" in trial.case["load"]:
        moves["load.min"] = trial.case["load"]["min"] + 0.01
    after = trial.crack(NOTHING_REQUIRED | moves).fracture
    assert np.array(after.points) == pytest.approx(np.array(before.points), rel=0.02, abs=0.02)
    assert (after.load_ratio, after.toughness_ratio) in after.points


@law
def not_knowing_at_a_crack(trial):
    only_if("fracture" in trial.as_drawn and trial.one_in(4))
    keys = NOTHING_REQUIRED | {"misalignment": {}, "quality": None}
    by_ranges = bool({"weibull", "waves"} & trial.case["load"].keys())
    result = trial.crack(keys | ({"load.mean": None} if by_ranges else {}))
    assert "misalignment not known" in codes(result) and not (by_ranges and result.passed)


@law
def advice_of_a_tolerable_depth(trial):
    only_if(trial.one_in(4))
    life = judged_life(trial.cracked)
    only_if(1 < life < 1e12)
    keys = NOTHING_REQUIRED | {"fatigue.required_cycles": life * trial.draw.spread(0.5, 1.5), "quality": None}
    result, crack = trial.crack(keys), trial.as_drawn["crack"]
    only_if(result.tolerable_depth and "depth" in crack)
    keys["crack.depth"] = result.tolerable_depth
    if "length" in crack:
        keys["crack.length"] = crack["length"] * result.tolerable_depth / crack["depth"]
    again = trial.crack(keys)
    assert again.passed or again.judged.utilisation <= 1 + 5.1 * (result.error + again.error)


@law
def advice_of_a_reserve(trial):
    only_if("fracture" in trial.as_drawn and trial.one_in(2))
    reserve = trial.cracked.fracture.reserve
    load = reserve and scaled_load(trial.case["load"], 0.98 * reserve)
    only_if(load and not trial.own.lives.service.lacks_mean)
    assert trial.crack(NOTHING_REQUIRED | {"load": load, "quality": None}).passed


@law
def more_brittle_is_worse(trial):
    only_if("fracture" in trial.as_drawn and trial.one_in(4))
    result, own = trial.cracked, trial.as_drawn["fracture"]
    weaker = {"fracture.ctod": None, "fracture.charpy": None, "fracture.toughness": 0.9 * result.fracture.toughness}
    worse = trial.draw.choice([weaker, {"fracture.residual_stress": own.get("residual_stress", 355) + 50}])
    other = trial.crack(NOTHING_REQUIRED | worse)
    assert other.passed <= result.passed and judged_life(other) <= judged_life(result) * (1 + 1e-9)
