"""Every way in gives one answer, and advice gives what it promises."""

import contextlib
import io
import json
import math
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import tomli_w

import fatigue_fe
from fatigue_fe.assessment.fairing import gap_to_fair_to
from fatigue_fe.cli.main import main
from fatigue_fe.inputs.source import read_source
from fatigue_fe.web import answers
from fatigue_fe.web.question import Question
from tests.laws.trial import (
    changed,
    codes,
    judged_life,
    law,
    only_if,
)
from tests.support import read_csv


@law
def entry_points(trial):
    only_if(trial.one_in(12))
    own = trial.assessed(case=trial.as_drawn).result
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "case.toml")).write_text(tomli_w.dumps(trial.as_drawn))
        with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.redirect_stderr(io.StringIO()):
            code = main(["run", str(path), "--json", "--out", f"{folder}/run"])
        stored = fatigue_fe.run(Path(folder, "run", "result.json"))
        numbers = [(name, value) for name, value, _, given in trial.input.values() if given and type(value) is float]
        key, value = trial.draw.choice([one for one in numbers if not one[0].endswith("ultimate_strength")])
        swept = fatigue_fe.sweep(trial.as_drawn, vary={key: [value]}, jobs=1, out=f"{folder}/sweep")
        (row,) = read_csv(f"{folder}/sweep/table.csv")
    command = json.loads(printed.getvalue())
    lives = [command["life"]["cycles"], stored.life.cycles, swept.worst.cycles]
    assert [life or math.inf for life in lives] == pytest.approx([own.life.cycles or math.inf] * 3, rel=1e-6)
    assert [code == 0, stored.passed, swept.passed] == [own.passed] * 3, key
    assert judged_life(stored) == pytest.approx(judged_life(own), rel=1e-6)
    assert {one["code"] for one in command["findings"]} == codes(own)
    judged = trial.crack() if own.input.crack else own
    page = answers.assessment(Question(read_source(trial.as_drawn), own.input))
    assert (page["banner"]["state"] != "fail", set(page["findings"])) == (
        judged.passed,
        codes(judged),
    )
    assert codes(stored) == codes(swept) == set(filter(None, row["warnings"].split("; "))) == codes(own)


@law
def advice_of_a_remedy(trial):
    only_if(trial.one_in(8))
    case = changed(trial.case, trial.requiring(1.3))
    failing = fatigue_fe.run(case)
    for remedy in failing.remedies:
        cured = trial.assessed(remedy.set, case).result
        promised = math.inf if remedy.life.cycles is None else remedy.life.cycles
        assert (cured.passed, judged_life(cured)) == (remedy.passed, pytest.approx(promised, rel=2e-3))
        assert judged_life(cured) > judged_life(failing) or cured.passed, remedy
        assert case["joint"]["type"] != "girth" or cured.misalignment.angle == failing.misalignment.angle


@law
def advice_of_a_gap_to_fair_to(trial):
    only_if(trial.input.shape.angle and trial.input.joint.type != "girth" and trial.one_in(6))
    case = changed(trial.case, trial.requiring(trial.draw.spread(1.05, 2)))
    gap = gap_to_fair_to(read_source(case), trial.assessed(case=case))
    only_if(gap is not None)
    side = -math.copysign(1, trial.input.shape.angle)
    for size, passes in ((gap, True), (trial.draw.uniform(0, gap), True), (gap + 0.2, False)):
        faired = trial.assessed({"misalignment.angle": None, "misalignment.peaking": side * size}, case).result
        assert faired.passed == passes, size


@law
def advice_of_a_sentence(trial):
    """Setting the key that a finding names settles that finding."""
    keys = trial.requiring(0.5)
    least = {"fatigue.least_scf": {"cruciform": 1.4, "stiffener": 1.2}.get(trial.case["joint"]["type"], 1.25)}
    advice = {"set fatigue.least_scf": least, "Set analysis.straightening = true.": {"analysis.straightening": True}}
    advice['set misalignment.offset_sign = "known"'] = {"misalignment.offset_sign": "known"}
    followed = [
        (one, words) for one in trial.assessed(keys).result.findings for words in advice if words in one.sentence
    ]
    only_if(followed)
    found, words = trial.draw.choice(followed)
    assert not any(words in sentence for sentence in trial.assessed(keys | advice[words]).result.warnings), found


def assert_holds_together(trial, case, region):
    """Every corner passes, and a joint inside. With 0.2 mm more on both limits, some corner fails."""

    def passes(offset_share, gap_share, more=0.0):
        pair, keys = region.drawing, {}
        if pair.offset is not None:
            keys["misalignment.eccentricity"] = offset_share * (pair.offset + more)
        if pair.peaking is not None:
            keys |= {"misalignment.angle": None, "misalignment.peaking": gap_share * (pair.peaking + more)}
        return trial.assessed(keys, case).result.passed

    corners = list(product((1, -1), repeat=2))
    assert all(passes(*shares) for shares in (*corners, [trial.draw.uniform(-1, 1) for _ in range(2)]))
    assert "edge of the search" in codes(region) or not all(passes(*shares, 0.2) for shares in corners)


@law
def advice_for_a_drawing(trial):
    is_quick = not (
        trial.input.straightens or trial.input.analysis.notch or trial.input.uncertainty or trial.input.joint.undercut
    )
    only_if(trial.one_in(12 if is_quick else 100))
    case = changed(trial.case, trial.requiring(0.5))
    only_if((region := fatigue_fe.tolerance(case)).drawing)
    assert_holds_together(trial, case, region)


@law
def advice_of_a_limit(trial):
    """Of a key that needs no solve in most cases, and of the misalignment in some."""
    only_if(trial.one_in(30 if trial.input.straightens else 6))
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
    if trial.one_in(8) and trial.own.lives.service.ends[0, 0] > (trial.own.result.buckling_stress or -math.inf):
        region = fatigue_fe.tolerance(case)
        kink = (
            {"misalignment.peaking": region.peaking}
            if "peaking" in case["misalignment"]
            else {"misalignment.angle": region.angle}
        )
        limits |= {"misalignment.eccentricity": region.eccentricity} | kink
        if region.drawing:
            assert_holds_together(trial, case, region)
    for key, limit in limits.items():
        if limit.min is not None:
            for value in np.linspace(limit.min, limit.max, 7).tolist():
                assert trial.assessed({key: value}, case).result.passed, f"{key} = {value}"
