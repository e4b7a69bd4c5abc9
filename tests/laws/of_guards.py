"""Nothing that makes a joint worse helps it, and nothing outside the method passes."""

import math
import tempfile
from pathlib import Path

import pandas
import pytest

from fatigue_fe import InputError
from fatigue_fe.inputs.held import hold
from tests.laws.features import forms
from tests.laws.trial import (
    NOTHING_REQUIRED,
    allowance,
    assert_no_longer,
    assert_same_life,
    codes,
    judged_life,
    law,
    only_if,
)
from tests.laws.turning import scaled_load


@law
def more_is_worse(trial):
    keys = trial.requiring(1.02)
    only_if(not trial.assessed(keys).result.passed)
    worse = [trial.requiring(1.5), keys | {"fatigue.safety_factor": 1.1 * trial.input.fatigue.safety_factor}]
    if not trial.input.straightens and trial.input.support != "gripped":
        loads = (scaled_load(trial.case["load"], factor) for factor in (1.01, 1.3, 4))
        worse += [keys | {"load": load} for load in loads if load]
    for more in worse:
        assert not trial.assessed(more).result.passed, more


@law
def one_more_condition_never_helps(trial):
    load, held = trial.case["load"], ("type", "support", "years")
    only_if("years" in load and "max" not in load)
    conditions = [{name: value for name, value in form.items() if name not in held} for form in forms(trial.case)]
    keys = NOTHING_REQUIRED | {"fatigue.required_years": min(max(judged_life(trial.own, "years"), 1e-3), 1e3)}
    keys["load"] = {name: load[name] for name in held if name in load}
    hum = {"max": 3, "min": 0, "cycles": 1e9}
    more = trial.draw.choice([hum, hum, {"weibull": {"scale": 1, "shape": 1, "cycles": 1e9}, "mean": 0}])
    before, after = (trial.assessed(keys | {"load.condition": one}) for one in (conditions, [*conditions, more]))
    assert_no_longer(after, before, measure="years")


@law
def a_deeper_sag_never_helps(trial):
    profile = trial.case["joint"].get("cap", {}).get("profile")
    only_if(profile)
    depths = (share * trial.input.joint.thinner for share in (0, 0.15, 0.3))
    caps = ({"profile": [*profile[:2], [profile[2][0], -depth], *profile[3:]]} for depth in depths)
    try:
        full, shallow, deep = (trial.assessed({"joint.cap": cap, "misalignment.offset_sign": "known"}) for cap in caps)
    except InputError:  # it would cut into a pore
        only_if(False)
    assert_no_longer(deep, full)
    # A deeper sag moves its section's middle, and statics may then unload the bottom. test_guards.py has the proof.
    if range_under_the_sag(deep) >= range_under_the_sag(shallow):
        assert_no_longer(deep, shallow)


def range_under_the_sag(assessment):
    sites = [reading.site.name for reading in assessment.lives.response.readings]
    return assessment.lives.stresses.ranges[0, sites.index("sag_bottom")]


@law
def a_flaw_never_lengthens_the_hot_spot_life(trial):
    only_if(trial.input.imperfection)
    lives = [one.result.hot_spot_life.cycles or math.inf for one in (trial.own, trial.assessed({"imperfection": None}))]
    assert lives[0] <= lives[1] * (1 + 1e-9)


@law
def a_gauged_undercut_and_that_undercut_at_any_toe(trial):
    depth, joint = trial.case["joint"].get("undercut"), trial.input.joint
    only_if(depth)
    assert_no_longer(trial.own, trial.assessed({"joint.undercut": None}))
    only_if(depth > min(0.05 * joint.thinner, 0.5) and not trial.input.imperfection and trial.input.load.form == "max")
    toe = trial.draw.choice(joint.toe_names)
    flaw = {
        "joint.undercut": None,
        "analysis.notch": True,
        "imperfection": [{"type": "undercut", "toe": toe, "depth": depth}],
    }
    placed = trial.assessed(flaw)
    allowed = math.exp(allowance(trial.own, placed))
    assert judged_life(trial.own) <= allowed * (placed.result.toes[toe].notch_cycles or math.inf)


@law
def an_open_line_never_passes(trial):
    """Whichever table it stands in, and whatever else the case has."""
    files = {key: Path(name) for key, name in trial.input.paths().items()}
    only_if(files)
    key = trial.draw.choice(sorted(files))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "table.csv")).write_text("Corroded by 1.5 mm\n" + files[key].read_text())
        result = trial.assessed(trial.requiring(0.1) | {key: str(path)}).result
        if "fracture" in trial.as_drawn:  # which is a design check by itself
            assert not trial.crack(NOTHING_REQUIRED | {key: str(path), "quality": None}).passed
    assert (result.passed, judged_life(result)) == (False, 0)


@law
def a_hole_in_the_headings_never_helps(trial):
    only_if(trial.case["load"].get("waves", {}).get("transfer", "").endswith("headings.csv"))
    table = pandas.read_csv(trial.case["load"]["waves"]["transfer"], comment="#")
    held = hold(table.iloc[:, [0, 1, -1]])  # following seas and head seas alone
    try:
        holed = trial.assessed({"load.waves.transfer": held.name})
    except InputError:
        return
    assert_same_life(trial.own, holed)


@law
def an_uncertain_measure_and_any_value_within_it(trial):
    measures, shape = trial.case["misalignment"], trial.input.shape
    only_if("angle_uncertainty" in measures)
    sizes = [measures.get(f"{name}_uncertainty", 0) for name in ("offset", "angle", "bow", "bow")]
    within = {
        name: float(size) + 2 * error * trial.draw.choice([-1, 1, trial.draw.uniform(-1, 1)])
        for (name, size), error in zip(vars(shape).items(), sizes, strict=True)
    }
    typed = {name: size for name, size in within.items() if size} | {
        "offset_sign": trial.input.misalignment.offset_sign
    }
    assert_no_longer(trial.own, trial.assessed({"misalignment": typed}))


@law
def not_knowing_the_misalignment(trial):
    only_if(trial.one_in(2))
    joint = trial.case["joint"]
    cone = {"angle": trial.input.shape.angle} if joint["type"] == "girth" else {}
    keys = trial.requiring(0.5) | {"misalignment": cone}
    perfect = trial.assessed(keys).result
    if "misalignment not known" not in codes(perfect):
        without = trial.assessed(keys | {"fatigue.least_scf": None}).result
        if without.life.cycles is None and perfect.life.cycles is None:  # both are endless, so the ranges must tell
            assert (
                without.life.stress_range < perfect.life.stress_range or without.life.location != perfect.life.location
            )
        else:
            assert (without.life.cycles or math.inf) > (perfect.life.cycles or math.inf)


@law
def not_knowing_the_mean(trial):
    form = forms(trial.case)[0]
    only_if({"weibull", "waves"} & form.keys() or "range" in form.get("blocks", [{}])[0])
    keys, key = trial.requiring(0.5), "load.condition.0.mean" if trial.input.load.condition else "load.mean"
    unknown = trial.assessed(keys | {key: None}).result
    if "no mean given" not in codes(unknown):
        for mean in (-20, 150):
            assert trial.assessed(keys | {key: mean}).result.life.cycles == pytest.approx(unknown.life.cycles)


def surely_buckles_at(case):
    """A tube's classical stress; or a quarter more than Euler's for the thicker plate.

    On a stubby joint the weld stiffens more than that. No weld is stiffer than a rigid one, with which the plates
    buckle at Euler's stress for their free lengths.
    """
    joint, modulus = case.joint, case.material.youngs_modulus
    thin, thick = sorted([joint.left.thickness, joint.right.thickness])
    if joint.type == "girth":
        return 0.605 * modulus * thin / ((joint.diameter - joint.left.thickness) / 2)
    span, waves = joint.left.length + joint.right.length, {"cantilever": 0.5, "pinned": 1}.get(case.support, 2)
    free = span - joint.weld_reach("left") - joint.weld_reach("right")
    if getattr(getattr(joint, "cross", None), "restrained", False):
        if case.support == "cantilever":  # the cross plate clamps the right plate, which is a cantilever by itself
            span, free = joint.right.length, joint.right.length - joint.weld_reach("right")
        else:
            waves *= 2
    euler = modulus / (1 - case.material.poisson_ratio**2) * (waves * math.pi / span) ** 2 * thick**3 / thin / 12
    return euler * max(1.25, (span / free) ** 2)


@law
def in_range(trial):
    """A small cycle at a high mean stress, with next to no life required."""
    held = {name: value for name, value in trial.case["load"].items() if name in ("type", "support")}
    keys = NOTHING_REQUIRED | {"fatigue.required_cycles": 1, "quality": None}
    strength, means = trial.input.material.yield_strength, []
    if not trial.input.straightens:
        means += [(1.01 * strength, strength), (-1.01 * strength, strength)]
    if held.get("type") != "bending" and (buckling := surely_buckles_at(trial.input)) < 900:
        means.append((-1.01 * buckling, 2000))
    only_if(means)
    for mean, strength in means:
        load = held | {"max": mean + 1, "min": mean}
        material = {"material.yield_strength": strength, "material.ultimate_strength": None}
        assert not trial.assessed(keys | material | {"load": load}).result.passed, mean
    if "crack" in trial.as_drawn:
        assert not trial.assessed(keys, trial.as_drawn).result.passed
