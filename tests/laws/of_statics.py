"""The load arrives, and a joint is the same however it is turned."""

import math

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.fe.readout import face_stress
from fatigue_fe.inputs.model import unit_of
from tests.laws.trial import (
    NOTHING_REQUIRED,
    assert_same_life,
    assert_same_verdict,
    law,
    only_if,
)
from tests.laws.turning import can_be_turned_over, end_for_end, upside_down
from tests.support import per_toe

MOVED = ("joint", "misalignment", "imperfection", "load", "material")


def constant(membrane, bending):
    return {"max": membrane, "min": 0, "bending": {"at_max": bending, "at_min": 0}}


@law
def a_plain_plate_has_the_nominal_stress(trial):
    joint, support = trial.case["joint"], trial.case["load"].get("support")
    only_if(joint["type"] == "butt" and support)
    plate, bead = joint["left"], {"width": joint["left"]["thickness"], "height": 0}
    case = {"joint": {"left": plate, "right": plate, "cap": bead, "root": bead}}
    result = trial.assessed(case=case | {"load": {"support": support} | constant(30, 20)}).result
    assert per_toe(result) == pytest.approx([50, 50, 10, 10], abs=50 * result.error)


@law
def a_moment_reaches_the_toes(trial):
    only_if(trial.case["joint"]["type"] != "girth" and trial.one_in(2))
    support = trial.case["load"].get("support")
    load = {"support": support} | constant(0, 50) if support else {"type": "bending", "max": 50, "min": 0}
    keys = NOTHING_REQUIRED | {"load": load, "analysis.straightening": False}
    assert per_toe(trial.assessed(keys).result, "hot_spot_range").max() >= 0.8 * 50


@law
def mirror(trial):
    only_if(can_be_turned_over(trial.case))
    turned = trial.assessed(case=upside_down(trial.case))
    assert_same_life(trial.own, turned)
    assert_same_verdict(trial.own, turned)
    if "cap" in trial.case["joint"] and not trial.input.imperfection and trial.one_in(3):
        loadless = (
            {name: one[name] for name in ("joint", "misalignment")} | {"load": {"support": "fixed"}}
            for one in (trial.case, upside_down(trial.case))
        )
        assert len({fatigue_fe.inspect(one).level for one in loadless}) == 1


@law
def mirror_end_for_end(trial):
    case = trial.input
    only_if(case.support in ("pinned", "fixed", "gripped") and (case.joint.type == "butt" or not case.shape.angle))
    only_if(not (case.misalignment.offset_sign == "unknown" and any(flaw.type == "pore" for flaw in case.imperfection)))
    turned = trial.assessed(case=end_for_end(trial.case, case.joint.design_offset, case.shape.angle))
    assert_same_life(trial.own, turned)
    at_rest = [np.sort([toe.clamping_stress or 0 for toe in one.result.toes.values()]) for one in (trial.own, turned)]
    assert at_rest[0] == pytest.approx(at_rest[1], abs=0.01 * np.abs(at_rest).max() + 1e-6)


@law
def small_moves(trial):
    """The steps that the manual names, such as the notch's radius at 5 mm, are too narrow to be drawn often."""
    own = trial.own
    only_if(own.lives.service.ends[0, 0] > 0.7 * (own.result.buckling_stress or -math.inf))
    usual = {"mm": trial.input.joint.thinner, "deg": 3, "MPa": 100}
    numbers = [one for one in trial.input.values() if isinstance(one[1], float) and one[0].startswith(MOVED)]
    name, value, field, _ = trial.draw.choice(numbers)
    size = 0 if name.endswith("weibull.scale") else usual.get(unit_of(field), 0)  # that is a twentieth of the peak
    try:
        moved = trial.assessed({name: value + 1e-3 * max(abs(value), size)})
    except InputError:
        only_if(False)
    before, after = (per_toe(one.result, "hot_spot_range") for one in (own, moved))
    assert after == pytest.approx(before, abs=0.02 * before.max()), name


@law
def a_tube_ends_far_from_its_weld(trial):
    joint, offset = trial.input.joint, trial.input.shape.eccentricity
    only_if(joint.type == "girth" and "length" not in trial.case["joint"]["left"] and trial.one_in(3))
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
