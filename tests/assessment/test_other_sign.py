"""An offset whose sign is not known is judged by the worse of the two joints that it may be."""

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.stress.response import LINEAR, Twin
from fatigue_fe.batch.jobs import job_for
from fatigue_fe.batch.journal import open_solver
from fatigue_fe.inputs.source import read_source
from tests.support import fillet, girth, joint, read_csv

STEP = {"joint__right__thickness": 14, "joint__alignment": "top"}
UNKNOWN, KNOWN = ({"misalignment.offset_sign": word} for word in ("unknown", "known"))


def judged(case, offset, keys):
    return fatigue_fe.run(case, set={"misalignment.eccentricity": offset} | keys).judged


@pytest.mark.parametrize(
    "case", [joint(**STEP), joint(angle=0.5, load=(0, -25), **STEP), fillet(**STEP), girth(**STEP)]
)
def test_the_judged_life_is_the_shorter_of_the_two_signs_with_their_own_doubts(case):
    lives = [judged(case, offset, KNOWN).cycles for offset in (1, -1)]
    assert max(lives) > 1.05 * min(lives)
    assert [judged(case, offset, UNKNOWN).cycles for offset in (1, -1)] == pytest.approx([min(lives)] * 2)


def test_a_tube_has_both_signs_unless_the_case_says_otherwise_and_a_plate_has_one():
    assert judged(girth(**STEP), -1, {}) == judged(girth(**STEP), -1, UNKNOWN) != judged(girth(**STEP), -1, KNOWN)
    assert judged(joint(**STEP), 1, {}) == judged(joint(**STEP), 1, KNOWN) != judged(joint(**STEP), 1, UNKNOWN)


def test_only_the_lucky_sign_is_warned_of():
    lucky, unlucky = (fatigue_fe.run(girth(e=offset, joint__taper=4, **STEP)) for offset in (-1, 1))
    assert ([one.code for one in lucky.findings], unlucky.findings) == (["hi-lo has both signs"], [])


@pytest.mark.slow
def test_interpolated_rows_and_limits_take_the_worse_sign(tmp_path):
    case = girth(joint__taper=4, **STEP)
    case["fatigue"] = {"required_cycles": judged(case, 1.03, KNOWN).cycles}
    offsets = np.linspace(-2, 2, 41)
    assert fatigue_fe.sweep(case, vary={"eccentricity": offsets}, out=tmp_path, jobs=1).solves < 30
    assert [row["passed"] == "pass" for row in read_csv(tmp_path / "table.csv")] == list(abs(offsets) < 1.03)
    limit = fatigue_fe.tolerance(case, key={"eccentricity": (-2, 2)}).limit
    assert (limit.min, limit.max) == pytest.approx((-1.03, 1.03), rel=0.02)


def test_the_journal_keeps_the_other_sign():
    job = job_for(read_source(girth(e=1)).parse(JointCase), LINEAR, 1e-3)
    with open_solver(jobs=1) as solver:
        (solved,), (recalled,) = solver.solve_all([job]), solver.solve_all([job])
    assert solver.reused == 1 and np.array_equal(*(one.twins[Twin.OTHER_SIGN].terms for one in (solved, recalled)))


def test_an_offset_that_cannot_be_reversed_is_refused_by_its_cause():
    with pytest.raises(fatigue_fe.InputError, match=r'of -11 mm, unless you set misalignment\.offset_sign = "known"'):
        judged(joint(cap=(40, 2), root=(40, 2), **STEP), 11, UNKNOWN)
