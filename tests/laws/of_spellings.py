"""One thing, said in two ways, has one result."""

import math
import tempfile
from pathlib import Path

import numpy as np
import pandas
import pytest
import rainflow
from scipy.spatial.transform import Rotation

from fatigue_fe import InputError
from fatigue_fe.inputs.held import hold
from fatigue_fe.inputs.source import read_source
from fatigue_fe.profiles.scan import ScanOptions
from fatigue_fe.profiles.seam import measure_seam
from fatigue_fe.studies.inspection.sections import as_case, as_found, with_bows
from tests.laws.features import forms
from tests.laws.trial import (
    NOTHING_REQUIRED,
    TooCloseError,
    assert_agree,
    assert_no_longer,
    assert_same_life,
    assert_same_verdict,
    codes,
    judged_life,
    law,
    only_if,
)
from tests.made_scans import faults_of


def usual_damage(case):
    return 0.5 if "max" not in case["load"] and case["fatigue"]["curve"] == "iiw" else 1


@law
def a_class_and_both_faces_class(trial):
    only_if(trial.case["fatigue"]["curve"] != "dnv")
    fat, none = trial.draw.choice([71, 100, 225]), {"fatigue.top": None, "fatigue.bottom": None}
    on_faces = {"fatigue.top": {"fat": fat}, "fatigue.bottom": {"fat": fat}}
    try:
        whole = trial.assessed(none | {"fatigue.fat": fat})
    except InputError:  # a one-sided root on the user's own curve has only its face's class
        only_if(False)
    assert_agree(whole, trial.assessed(on_faces))


@law
def an_environment_and_both_faces_environment(trial):
    only_if(trial.case["fatigue"]["curve"] == "dnv")
    wet = {"environment": trial.draw.choice(["cathodic", "corrosive"])}
    whole = trial.assessed({"fatigue.top": None, "fatigue.bottom": None, "fatigue.environment": wet["environment"]})
    assert_agree(whole, trial.assessed({"fatigue.environment": None, "fatigue.top": wet, "fatigue.bottom": wet}))


@law
def a_design_factor_and_its_allowable_damage(trial):
    factored = trial.assessed({"fatigue.allowable_damage": None, "fatigue.design_factor": 4})
    allowed = trial.assessed({"fatigue.design_factor": None, "fatigue.allowable_damage": usual_damage(trial.case) / 4})
    assert_agree(factored, allowed)
    if "max" in trial.case["load"]:  # and it only divides the life, however short that becomes
        plain, hundredth = ({"fatigue.allowable_damage": None, "fatigue.design_factor": one} for one in (1, 100))
        assert 100 * judged_life(trial.assessed(hundredth)) == pytest.approx(judged_life(trial.assessed(plain)))


@law
def a_required_class_and_that_range_for_two_million_cycles(trial):
    required = trial.case.get("quality", {}).get("nominal_class")
    only_if(required)
    by_class = trial.assessed(NOTHING_REQUIRED | {"quality": {"nominal_class": required}}).result
    held = {name: value for name, value in trial.case["load"].items() if name in ("type", "support")}
    as_a_life = {"quality": None, "load": held | {"max": required, "min": 0}, "fatigue.required_cycles": 2e6}
    by_life = trial.assessed(NOTHING_REQUIRED | as_a_life)
    if abs(math.log((judged_life(by_life) or 1) / 2e6)) < 0.02:
        raise TooCloseError
    assert next(one.passed for one in by_class.checks if one.code == "nominal class") == by_life.result.passed


@law
def a_peaking_and_its_angle(trial):
    measures, joint = trial.case["misalignment"], trial.case["joint"]
    only_if("peaking" in measures)
    reaches = [min(joint[side]["length"], measures.get("straight_edge", math.inf) / 2) for side in ("left", "right")]
    angle = -sum(math.degrees(math.atan(measures["peaking"] / reach)) for reach in reaches)
    other = trial.assessed(
        {"misalignment.peaking": None, "misalignment.straight_edge": None, "misalignment.angle": angle}
    )
    assert_same_life(trial.own, other)
    assert_same_verdict(trial.own, other)


@law
def a_heading_once_round_the_circle(trial):
    only_if("headings" in trial.case["load"].get("waves", {}))
    assert_agree(*(trial.assessed({"load.waves.headings": [heading]}) for heading in (-150, 210)))


@law
def a_load_and_its_conditions(trial):
    load, held = trial.case["load"], ("type", "support", "years")
    only_if("max" not in load and "condition" not in load)
    whole, common = ({name: load[name] for name in load if (name in held) == is_held} for is_held in (False, True))
    assert_agree(trial.own, trial.assessed({"load": common | {"condition": [whole]}}))
    if "column" not in load:  # `repeats` also says that a short record comes no more often
        shared = trial.assessed({"load": common | {"condition": [whole | {"repeats": share} for share in (0.3, 0.7)]}})
        assert_same_life(trial.own, shared, 1e-3)
        assert_same_verdict(trial.own, shared)


@law
def blocks_and_their_table(trial):
    """As a file in another unit with its scale, and as a DataFrame. A tube also takes forces."""
    blocks, joint = trial.case["load"].get("blocks"), trial.input.joint
    only_if(blocks)

    def in_unit(unit, per_unit):
        frame = pandas.DataFrame(blocks)
        stresses = frame.drop(columns="cycles") / per_unit
        return stresses.add_suffix(f" [{unit}]").assign(cycles=frame.cycles)

    with tempfile.TemporaryDirectory() as folder:
        in_unit("kNm", 0.002).to_csv(path := f"{folder}/blocks.csv", index=False, float_format="%.12e")
        assert_agree(trial.own, trial.assessed({"load.blocks": path, "load.scale": 0.002}))
    held = hold(in_unit("ksi", 6.894757))
    assert_agree(trial.own, trial.assessed({"load.blocks": held.name}))
    if joint.type == "girth" and joint.left.thickness <= joint.right.thickness:
        held = hold(in_unit("kN", 1000 / (math.pi * (joint.diameter - joint.left.thickness) * joint.left.thickness)))
        assert_same_life(trial.own, trial.assessed({"load.blocks": held.name}))


@law
def no_bending(trial):
    only_if(trial.input.support and not trial.input.load.bends and not trial.input.load.condition and trial.one_in(2))
    assert_agree(trial.own, trial.assessed({"load.bending": {"ratio": 0}}))


@law
def an_unknown_sign_and_the_worse_one(trial):
    measures = trial.case["misalignment"]
    usual = "unknown" if trial.case["joint"]["type"] == "girth" else "known"
    only_if(measures.get("offset_sign", usual) == "unknown" and measures.get("eccentricity"))
    offsets = (sign * measures["eccentricity"] for sign in (1, -1))
    each = [trial.assessed({"misalignment.offset_sign": "known", "misalignment.eccentricity": one}) for one in offsets]
    assert_same_life(trial.own, min(each, key=judged_life))


@law
def form_of_a_distribution(trial):
    load, lives = trial.input.load, trial.own.lives
    only_if(load.weibull or load.waves)
    spectrum, peak = lives.service.counted_loads[0].spectrum, np.ptp(lives.service.ends)

    def as_blocks(reach, keys=()):
        edges = np.linspace(0, reach * peak, int(600 * reach) + 1)
        exceeding = np.exp(-((edges[:, None] / spectrum.scales) ** spectrum.shape)) @ spectrum.counts
        pairs = zip([*(edges[1:] + edges[:-1]) / 2, edges[-1]], [*-np.diff(exceeding), exceeding[-1]], strict=True)
        blocks = [{"range": float(size), "cycles": float(count)} for size, count in pairs]
        return trial.assessed({"load.weibull": None, "load.waves": None, "load.blocks": blocks} | dict(keys))

    assert_no_longer(trial.own, as_blocks(1), 0.03)
    reach = 1.5 if trial.input.straightens else 2.5
    own, whole = trial.own, as_blocks(reach)
    # Blocks have a peak of their own, further out, which may forfeit peening. test_cures.py has the proof.
    if trial.input.fatigue.treatment == "hfmi" and "treatment earns nothing" in codes(whole.result):
        as_welded = {"fatigue.treatment": None, "fatigue.treated_toes": None}
        own, whole = trial.assessed(as_welded), as_blocks(reach, as_welded)
    assert whole.result.life.damage == pytest.approx(own.result.life.damage, rel=0.03, abs=1e-9)


@law
def form_of_a_history(trial):
    only_if(isinstance(trial.case["load"].get("history"), list))
    stress = np.array(trial.case["load"]["history"]) * (trial.input.load.scale or 1)
    peak = stress.argmax()
    blocks = [
        {"max": float(mean + size / 2), "min": float(mean - size / 2), "cycles": count}
        for size, mean, count, _, _ in rainflow.extract_cycles([*stress[peak:], *stress[: peak + 1]])
    ]
    as_blocks = trial.assessed({"load.history": None, "load.scale": None, "load.gaps": None, "load.blocks": blocks})
    assert_same_life(trial.own, as_blocks)
    assert_same_verdict(trial.own, as_blocks)


@law
def time(trial):
    load, required = trial.case["load"], trial.input.fatigue.required_years
    only_if(required and all("repeats" in form for form in forms(trial.case) if "history" in form))
    counts = {name: value for name, value, _, _ in trial.input.load.values("load.") if name.endswith(".cycles")}
    counts |= {
        f"load.condition.{n}.repeats": one["repeats"] for n, one in enumerate(forms(trial.case)) if "history" in one
    }
    assessed = [
        trial.assessed({name: count * years / load["years"] for name, count in counts.items()} | {"load.years": years})
        for years in (required, required / 20)
    ]
    assert_same_life(*assessed, measure="years")
    assert_same_verdict(*assessed)


@law
def a_record_stands_for_its_own_time(trial):
    """The record has 38 steps of half a second between its samples."""
    only_if("column" in trial.case["load"])
    lives = [trial.assessed({"load.years": years}) for years in (25, 19 / (365.25 * 86_400))]
    if trial.input.fatigue.required_years:
        assert_same_life(*lives, measure="years")
    else:  # what is asked of the low cycles then follows the load as given
        assert_no_longer(*lives, measure="years")


@law
def nothing(trial):
    own = trial.own
    defaults = {
        name: value for name, value, _, given in trial.input.values() if not (given or name.endswith("repeats"))
    }
    assert_same_life(own, trial.assessed(defaults))
    if trial.input.fatigue.treated:
        assert_no_longer(trial.assessed({"fatigue.treatment": "none", "fatigue.treated_toes": None}), own)


@law
def heights_made_from_a_case(trial):
    """Along its own top face, on a tilted datum."""
    only_if(
        trial.input.joint.type != "girth" and trial.case["misalignment"].keys() - {"offset_sign"} and trial.one_in(2)
    )
    outline, tilt = trial.input.outlines()[0], np.exp(0.02j)
    faces = [(end, np.sign(end.outward.real) * end.thickness / 2) for end in (outline.held_end, outline.loaded_end)]
    points = np.array([end.point(share * end.length, up) for end, up in faces for share in np.linspace(0.02, 0.98, 40)])
    points = (points - 1j * outline.held_end.thickness / 2) * tilt + 7j
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(
            path := f"{folder}/heights.csv",
            np.c_[points.real, points.imag],
            "%.6f",
            ",",
            header="x,height",
            comments="",
        )
        fitted = trial.assessed(
            {"misalignment": {"heights": path, "offset_sign": trial.input.misalignment.offset_sign}}
        )
    fit = fitted.result.heights
    errors = {"offset": max(fit.step_uncertainty, fit.unseen_curl / 2), "angle": fit.angle_uncertainty}
    errors["bow"] = max(fit.left_bow_uncertainty, fit.right_bow_uncertainty)
    typed = trial.assessed({f"misalignment.{name}_uncertainty": size for name, size in errors.items()})
    assert_same_life(typed, fitted, 0.01)


@law
def a_scan_made_from_a_case(trial):
    """As a file, shifted, turned and tilted. A scan needs a bead that it can see, and plain plate beside it."""
    joint = trial.input.joint
    only_if(
        joint.type in ("butt", "girth")
        and joint.cap.height > 0.5
        and min((above for _, above in joint.cap.profile or ()), default=0) >= 0
        and not (joint.taper and joint.top_step)
        and trial.one_in(2)
    )
    only_if(not trial.input.imperfection)
    top = [one for one in trial.input.outlines()[0].segments if one.name in ("cap", "top_left_face", "top_right_face")]
    points = np.sort(np.concatenate([one.points(np.arange(0, 1, 0.05 / one.length)) for one in top]))
    points, source = points[np.abs(points.real) < joint.cap.width / 2 + 15], read_source(trial.case)
    for angles in ((0, 0, 0), [trial.draw.uniform(-most, most) for most in (10, 12, 30)]):
        lines = [np.c_[points.real, np.full(len(points), along), points.imag] for along in (0, 4, 8)]
        with tempfile.TemporaryDirectory() as folder:
            cloud = Rotation.from_euler("xyz", angles, degrees=True).apply(np.vstack(lines))
            np.savetxt(path := Path(folder, "scan.xyz"), np.add(cloud, [trial.draw.uniform(-1e4, 1e4), 0, 30]), "%.4f")
            bead = measure_seam(path, ScanOptions(), joint.thinner).beads[1]
        scanned = as_found(as_case(source, trial.input, with_bows(bead, trial.input)))
        found, own = (one.lives.stresses.ranges[0, :4] for one in (trial.assessed(case=scanned.data), trial.own))
        assert found == pytest.approx(own, abs=0.02 * own.max())


@law
def a_scan_with_the_faults_of_real_instruments(trial):
    """It has a seam of its own. Less data never helps: no level or life is too good, unless a finding says why."""
    only_if(trial.one_in(10))
    assert faults_of(trial.seed)[1] == []
