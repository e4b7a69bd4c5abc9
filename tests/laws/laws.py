"""What holds for every valid case, whatever its joint, load, curve and treatment."""

import contextlib
import io
import json
import math
import tempfile
from pathlib import Path

import numpy as np
import pytest
import rainflow
import tomli_w

import fatigue_fe
from fatigue_fe import AnalysisError, InputError
from fatigue_fe.cli.main import main
from fatigue_fe.fe.readout import face_stress
from fatigue_fe.inputs.source import read_source
from fatigue_fe.profiles.bead import measure_bead
from fatigue_fe.studies.inspection.sections import as_case
from fatigue_fe.web import answers
from fatigue_fe.web.question import Question
from tests.laws.trial import assert_same_life, assert_same_verdict, changed, codes, only_if
from tests.laws.turning import end_for_end, scaled_load, upside_down
from tests.support import read_csv

LAWS = []


def law(function):
    LAWS.append(function)
    return function


@law
def mirror(trial):
    """Exceptions: a tube turned inside out is another tube, a one-sided root is always at the bottom, and
    a profile on top. ISO 5817 grades cap and root differently.
    """
    joint = trial.input.joint
    only_if(
        len(joint.toe_names) == 4
        and joint.type != "girth"
        and joint.root_side == "both-sides"
        and not joint.has_profile
    )
    turned = trial.assessed(case=upside_down(trial.case))
    assert_same_life(trial.own, turned)
    if not trial.input.quality.required:
        assert_same_verdict(trial.own, turned)


@law
def mirror_end_for_end(trial):
    case = trial.input
    # An exception: a restrained cross plate takes part of a moment, which load.bending puts in from the right.
    only_if(not (case.load.bends and trial.case["joint"].get("cross", {}).get("restrained")))
    only_if(case.support in ("pinned", "fixed") and (case.joint.type == "butt" or not case.shape.angle))
    assert_same_life(
        trial.own, trial.assessed(case=end_for_end(trial.case, case.joint.design_offset, case.shape.angle))
    )


@law
def a_tube_ends_far_from_its_weld(trial):
    joint, offset = trial.input.joint, trial.input.shape.eccentricity
    only_if(joint.type == "girth")
    keys = {"misalignment.angle": 0}
    longer = trial.assessed(
        keys | {"joint.left.length": 2 * joint.left.length, "joint.right.length": 2 * joint.right.length}
    )
    assert_same_life(trial.assessed(keys), longer)
    left, right = joint.left.thickness * joint.radius, joint.right.thickness * (joint.radius + joint.design_offset)
    areas = {"left": left, "right": right + joint.right.thickness * offset}
    field = longer.solved.solutions[0].field_at(1)
    for toe in field.space.mesh.outline.toes:
        distance, stress = face_stress(field, toe)
        force = left if joint.left.thickness <= joint.right.thickness else right
        far = stress[distance > 0.85 * distance[-1]]
        assert far == pytest.approx(force / areas[toe.name.split("_")[1]], rel=2e-3)


@law
def heights_made_from_a_case(trial):
    """Along its own top face, on a tilted datum."""
    only_if(trial.input.joint.type != "girth" and trial.case["misalignment"] and trial.one_in(2))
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
        assert_same_life(trial.own, trial.assessed({"misalignment": {"heights": path}}), 0.01)


@law
def a_scan_made_from_a_case(trial):
    """At any tilt of the sensor. A scan needs a bead that it can see, and plain plate beside it."""
    joint = trial.input.joint
    only_if(
        joint.type in ("butt", "girth")
        and joint.cap.height > 0.5
        and not (joint.taper and joint.top_step)
        and trial.one_in(2)
    )
    only_if(not trial.input.imperfection and abs(joint.top_step + trial.input.shape.eccentricity) < joint.cap.height)
    top = [one for one in trial.input.outlines()[0].segments if one.name in ("cap", "top_left_face", "top_right_face")]
    points = np.sort(np.concatenate([one.points(np.arange(0, 1, 0.05 / one.length)) for one in top]))
    points, source = points[np.abs(points.real) < joint.cap.width / 2 + 15], read_source(trial.case)
    for tilt in (0, 0.2):
        scanned = as_case(source, trial.input, measure_bead(points * np.exp(1j * tilt) + 30j))
        found, own = (one.lives.stresses.ranges[0, :4] for one in (trial.assessed(case=scanned.data), trial.own))
        assert found == pytest.approx(own, abs=0.02 * own.max())


@law
def form_of_a_distribution(trial):
    load, lives = trial.input.load, trial.own.lives
    only_if(load.weibull or load.waves)
    spectrum, peak = lives.service.counted_loads[0].spectrum, np.ptp(lives.service.ends)
    edges = np.linspace(0, peak, 601)
    exceeding = np.exp(-((edges[:, None] / spectrum.scales) ** spectrum.shape)) @ spectrum.counts
    sizes, counts = [*(edges[1:] + edges[:-1]) / 2, peak], [*-np.diff(exceeding), exceeding[-1]]
    blocks = [{"range": float(size), "cycles": float(count)} for size, count in zip(sizes, counts, strict=True)]
    as_blocks = trial.assessed({"load.weibull": None, "load.waves": None, "load.blocks": blocks})
    if (as_blocks.result.life.cycles or math.inf) < 1e12:
        assert_same_life(trial.own, as_blocks, 0.03)
    else:  # an exception: so far below the knee, the ranges past the peak do the damage, and the blocks have none
        assert (trial.own.result.life.cycles or math.inf) <= 1.03 * (as_blocks.result.life.cycles or math.inf)


@law
def form_of_a_history(trial):
    only_if(trial.input.load.history)
    stress = np.array(trial.case["load"]["history"]) * (trial.input.load.scale or 1)
    peak = stress.argmax()
    blocks = [
        {"max": float(mean + size / 2), "min": float(mean - size / 2), "cycles": count}
        for size, mean, count, _, _ in rainflow.extract_cycles([*stress[peak:], *stress[: peak + 1]])
    ]
    as_blocks = trial.assessed({"load.history": None, "load.scale": None, "load.blocks": blocks})
    assert_same_life(trial.own, as_blocks)
    assert_same_verdict(trial.own, as_blocks)


@law
def shared_between_two_conditions(trial):
    load, held = trial.case["load"], ("type", "support", "years")
    only_if(trial.input.load.form not in ("max", "condition"))
    whole = {name: value for name, value in load.items() if name not in held}
    halves = [whole | {"repeats": share} for share in (0.3, 0.7)]
    shared = trial.assessed({"load": {name: load[name] for name in held if name in load} | {"condition": halves}})
    assert_same_life(trial.own, shared, 1e-3)
    assert_same_verdict(trial.own, shared)


@law
def no_bending(trial):
    only_if(trial.input.support and not trial.input.load.bends and not trial.input.load.condition and trial.one_in(2))
    unbent = trial.assessed({"load.bending": {"ratio": 0}})
    assert_same_life(trial.own, unbent)
    assert_same_verdict(trial.own, unbent)


@law
def time(trial):
    load, required = trial.input.load, trial.input.fatigue.required_years
    only_if(required and not any(part.history for part in load.forms))
    assessed = []
    for years in (required, required / 20):
        counts = {name: value for name, value, _, _ in load.values("load.") if name.endswith(".cycles")}
        keys = {name: count * years / load.years for name, count in counts.items()}
        assessed.append(trial.assessed(keys | {"load.years": years}))
    assert_same_life(*assessed, measure="years")
    assert_same_verdict(*assessed)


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
def not_knowing_the_misalignment(trial):
    only_if(not trial.case["misalignment"])
    result = trial.assessed(trial.requiring(0.5)).result
    settled = trial.input.fatigue.least_scf and result.life.site == "toe"
    assert ("misalignment not known" in codes(result)) == (not settled)


@law
def not_knowing_the_mean(trial):
    only_if(trial.own.lives.service.counted_loads[0].is_given_by_ranges)
    keys, key = trial.requiring(0.5), "load.condition.0.mean" if trial.input.load.condition else "load.mean"
    unknown = trial.assessed(keys | {key: None}).result
    if "no mean given" not in codes(unknown):
        for mean in (-20, 150):
            assert trial.assessed(keys | {key: mean}).result.life.cycles == pytest.approx(unknown.life.cycles)


@law
def in_range(trial):
    """Of the case under heavier loads too, with next to no life required."""
    loads = (scaled_load(trial.case["load"], factor) for factor in ((1,) if trial.input.straightens else (1, 2, 4)))
    for load in filter(None, loads):
        assessed = trial.assessed(trial.requiring(1) | {"load": load, "fatigue.required_cycles": 1})
        result, ends, strength = assessed.result, assessed.lives.service.ends[0], trial.input.material.yield_strength
        if result.passed:
            assert np.abs(ends).max() <= strength and (result.life.cycles or math.inf) >= 1e4
            assert ends[0] > (result.buckling_stress or -math.inf)
            assert np.abs(list(assessed.lives.service.on_faces.values())).max() <= strength
            assert all(root.throat_range * math.sqrt(2) <= 2 * strength for root in result.roots.values())
            if result.life.method == "hot_spot" and not trial.input.load.blocks:  # theirs spans several cycles
                assert result.life.stress_range <= 2 * strength
    if "crack" in trial.as_drawn:
        assert not trial.assessed(trial.requiring(1e-3), trial.as_drawn).result.passed


@law
def entry_points(trial):
    only_if(trial.one_in(12))
    own = trial.assessed(case=trial.as_drawn).result
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "case.toml")).write_text(tomli_w.dumps(trial.as_drawn))
        with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.redirect_stderr(io.StringIO()):
            code = main(["run", str(path), "--json", "--out", f"{folder}/run"])
        stored = fatigue_fe.run(Path(folder, "run", "result.json"))
        safety = {"safety_factor": [trial.input.fatigue.safety_factor]}
        swept = fatigue_fe.sweep(trial.as_drawn, vary=safety, jobs=1, out=f"{folder}/sweep")
        (row,) = read_csv(f"{folder}/sweep/table.csv")
    command = json.loads(printed.getvalue())
    lives = [command["life"]["cycles"], stored.life.cycles, swept.worst.cycles]
    assert [life or math.inf for life in lives] == pytest.approx([own.life.cycles or math.inf] * 3, rel=1e-6)
    assert [
        code == 0,
        stored.passed,
        swept.passed,
    ] == [own.passed] * 3
    assert {one["code"] for one in command["findings"]} == codes(own)
    page = answers.assessment(Question(read_source(trial.as_drawn), own.input))
    judged = fatigue_fe.crack(trial.as_drawn) if own.input.crack else own
    assert (page["banner"]["state"] != "fail", {one["code"] for one in page["findings"]}) == (
        judged.passed,
        codes(judged),
    )
    assert codes(stored) == codes(swept) == set(filter(None, row["warnings"].split("; "))) == codes(own)


@law
def advice_of_a_remedy(trial):
    only_if(trial.one_in(5))
    case = changed(trial.case, trial.requiring(1.3))
    for remedy in fatigue_fe.run(case).remedies:
        cured = trial.assessed(remedy.set, case).result
        assert cured.passed == remedy.passed and (cured.life.cycles or math.inf) >= (remedy.life.cycles or 0)
        if remedy.life.cycles is None or remedy.life.cycles > 1.01 * case["fatigue"]["required_cycles"]:
            assert cured.passed or trial.input.quality.required, remedy


@law
def advice_of_a_limit(trial):
    """Of a key that needs no solve in most cases, and of the misalignment in some."""
    only_if(not trial.input.straightens or trial.one_in(7))
    load, case = trial.input.load, changed(trial.case, trial.requiring(0.7))
    key, span = "fatigue.safety_factor", (0.5, 3)
    if load.form == "max":
        key, span = "load.max", (load.min + 1, load.min + 3 * (load.max - load.min))
    elif (
        trial.own.lives.service.counted_loads[0].is_given_by_ranges
        and not (load.condition or trial.input.straightens)
        and trial.one_in(3)
    ):
        key, span = "load.mean", (-150, 250)
    limits = {key: fatigue_fe.tolerance(case, key={key: span}).limit}
    if trial.one_in(25) and trial.own.lives.service.ends[0, 0] > (trial.own.result.buckling_stress or -math.inf):
        region = fatigue_fe.tolerance(case)
        kink = (
            {"misalignment.peaking": region.peaking}
            if "peaking" in case["misalignment"]
            else {"misalignment.angle": region.angle}
        )
        limits |= {"misalignment.eccentricity": region.eccentricity} | kink
    for key, limit in limits.items():
        if limit.min is not None:
            for value in np.linspace(limit.min, limit.max, 7).tolist():
                assert trial.assessed({key: value}, case).result.passed, f"{key} = {value}"


@law
def advice_of_a_crack(trial):
    only_if("crack" in trial.as_drawn)
    case = changed(trial.as_drawn, trial.requiring(0.1))
    try:
        result = fatigue_fe.crack(case)
    except (InputError, AnalysisError):
        only_if(False)  # its place is outside this joint, or the cracked joint buckles
    assert result.life.cycles is None or result.inspection_interval.cycles <= result.life.cycles / 2 * (1 + 1e-9)
    assert ("misalignment not known" in codes(result)) == (not case["misalignment"])
    if (depth := result.tolerable_depth) and depth != case["crack"].get("depth", depth):
        scale = depth / case["crack"]["depth"]
        keys = {f"crack.{name}": scale * case["crack"][name] for name in ("depth", "length") if name in case["crack"]}
        again = fatigue_fe.crack(case, set=keys)
        assert all(
            one.value >= (1 - 3 * (result.error + again.error)) * one.limit
            for one in again.checks
            if not one.passed and one.unit == "cycles"
        ), again.checks


@law
def more_brittle_is_worse(trial):
    only_if("fracture" in trial.as_drawn and trial.one_in(2))
    case = changed(trial.as_drawn, trial.requiring(1) | {"fatigue.required_cycles": None})
    try:
        result = fatigue_fe.crack(case)
    except (InputError, AnalysisError):
        only_if(False)
    own, fracture = case["fracture"], result.fracture
    weaker = {name: value for name, value in own.items() if name not in ("ctod", "charpy")} | {
        "toughness": 0.9 * fracture.toughness
    }
    for worse in (weaker, own | {"residual_stress": own.get("residual_stress", 355) + 50}):
        other = fatigue_fe.crack(case | {"fracture": worse})
        lives = [math.inf if one.life.cycles is None else one.life.cycles for one in (other, result)]
        assert other.passed <= result.passed and lives[0] <= lives[1]
    crack = case["crack"]
    if result.life.cycles and fracture.critical_depth and crack["at"] != "inside" and "length" not in crack:
        for share, inside in ((0.99, True), (1.01, False)):
            keys = {"crack.depth": share * fracture.critical_depth, "crack.final_depth": 1.2 * fracture.critical_depth}
            found = fatigue_fe.crack(case, set=keys).fracture
            assert (found.toughness_ratio <= found.limit) == inside


@law
def nothing(trial):
    own = trial.own.result
    defaults = {name: value for name, value, _, given in own.input.values() if not given}
    assert trial.assessed(defaults).result.life == own.life
    if trial.input.fatigue.treated:
        untreated = trial.assessed({"fatigue.treatment": "none"}).result
        assert (own.life.cycles or math.inf) >= (untreated.life.cycles or math.inf) * (1 - 1e-9)
