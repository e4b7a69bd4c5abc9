import re

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.studies.search import rounded_toward
from tests.support import CASES, DECK, fillet, flush, joint


def run_at(case, eccentricity, angle, **fatigue):
    values = {f"fatigue.{key}": value for key, value in fatigue.items()}
    return fatigue_fe.run(case, set={"misalignment": {"eccentricity": eccentricity, "angle": angle}} | values)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "measure", "required"),
    [
        (CASES / "deck-in-waves.toml", "years", 25),
        (joint(e=3, angle=0.2, support="fixed", analysis__straightening=True), "cycles", 6e5),
        (joint(analysis__notch=True, fatigue__method="notch"), "cycles", 1e6),
    ],
    ids=["years", "straightening, from outside", "notch"],
)
def test_every_limit_has_just_the_required_life(case, measure, required):
    result = fatigue_fe.tolerance(case, **{measure: required})
    given = result.input.misalignment
    points = [(corner.eccentricity, corner.angle) for corner in result.envelope[::2]]
    points += [(result.eccentricity.min, given.angle), (result.eccentricity.max, given.angle)]
    assert len(points) > 5
    runs = [run_at(case, *point, **{f"required_{measure}": required}) for point in points]
    assert all(run.passed for run in runs)
    if measure == "years" or result.input.analysis.straightening:  # else straightening's estimate may set the limit
        assert min(getattr(run.life, measure) for run in runs) == pytest.approx(required, rel=0.005)
    centre = np.mean([(corner.eccentricity, corner.angle) for corner in result.envelope], axis=0)
    beyond = [centre + 1.03 * (point - centre) for point in np.array(points[:-2])]
    assert not any(run_at(case, *point, **{f"required_{measure}": required}).passed for point in beyond)


def test_it_says_when_even_the_perfect_joint_falls_short():
    result = fatigue_fe.tolerance(joint(), cycles=5e6)
    assert (result.passed, result.envelope, result.eccentricity.max, result.angle.min) == (False, [], None, None)
    assert "Even the perfect joint" in result.warnings[0]


def test_an_offset_that_cancels_the_design_offset_is_found():
    case = joint(joint__right__thickness=13, joint__alignment="bottom")
    result = fatigue_fe.tolerance(case, cycles=1.05 * fatigue_fe.run(case).life.cycles)
    assert not result.passed
    assert result.eccentricity.min < result.eccentricity.max < 0


def test_a_limit_that_is_only_the_searchs_is_marked():
    result = fatigue_fe.tolerance(joint(load=(5, 0)), cycles=1e5)
    assert result.angle.max == pytest.approx(10)
    assert "edge of the search" in " ".join(result.warnings)


def test_a_life_must_be_asked_for():
    with pytest.raises(InputError, match="--cycles"):
        fatigue_fe.tolerance(joint())


def test_run_passes_at_each_limit_as_it_is_printed(cli):
    printed = re.search(
        r"(?s)offset may be: (\S+) to (\S+) mm.* kink may be: (\S+) to (\S+)°", cli("tolerance", DECK)[1]
    ).groups()
    for key, limit in zip(["eccentricity"] * 2 + ["angle"] * 2, printed, strict=True):
        assert cli("run", DECK, "--set", f"misalignment.{key}={limit}")[0] == 0


def test_the_highest_load_on_a_flush_plate_is_its_class():
    limit = fatigue_fe.tolerance(flush(), cycles=2e6, key={"load.max": (20, 300)}).limit
    assert (limit.key, limit.min) == ("load.max", 20)
    assert 99.9 <= limit.max <= 100


def test_a_span_in_which_nothing_passes_fails():
    result = fatigue_fe.tolerance(flush(), cycles=2e6, key={"load.max": "150:300"})
    assert (result.passed, result.limit.min) == (False, None)


def test_a_limit_stops_at_yield_and_says_so():
    result = fatigue_fe.tolerance(flush(load=(300, 290)), cycles=2e6, key={"load.max": (290, 600)})
    assert 354 <= result.limit.max <= 355
    assert "nominal stress above yield" in [found.code for found in result.findings]


def test_an_interval_holds_no_gap_between_two_classes_of_peening():
    case = flush(load=(150, 75), fatigue={"treatment": "hfmi", "required_cycles": 2e6})
    limit = fatigue_fe.tolerance(case, key={"load.max": (80, 280)}).limit
    # R falls below 0.4 at 187.5 MPa and wins FAT 125, but FAT 112 has already been passed at 187.
    assert 186.8 <= limit.max <= 187


def test_no_limit_of_a_cracked_joint_passes():
    result = fatigue_fe.tolerance(flush(crack={"at": "top", "depth": 1}), cycles=1e5, key={"load.max": (10, 100)})
    assert result.limit.min is None and "Life in doubt: crack left out" in [one.name for one in result.checks]


def test_a_measure_that_does_not_move_is_not_rounded():
    assert (rounded_toward(-4.9869, -4.9869), rounded_toward(-4.9869, 0)) == (-4.9869, -4.986)


@pytest.mark.slow
def test_the_pair_for_a_drawing_shares_the_spare_stress():
    """Between pins a toe has 1 + 3·e/t + 6·gap/t times 50 MPa, and bears 100: alone, e is 3.3 mm and the gap 1.7 mm."""
    case = flush(length=1000, load=(50, 0), fatigue__required_cycles=2e6)
    result = fatigue_fe.tolerance(case)
    assert (result.drawing.offset, result.drawing.peaking, result.drawing.straight_edge) == (1.6, 0.8, 2000)
    assert "Offset ≤ 1.6 mm and gap ≤ 0.8 mm from support to support (1000 + 1000 mm)" in repr(result)
    assert result.gaps_left["IACS other member"] == 0.6
    assert fatigue_fe.tolerance(case, offset=2.4).drawing.peaking == 0.4
    beyond = fatigue_fe.tolerance(case, offset=3.6)
    assert (beyond.drawing, beyond.passed) == (None, False)


def test_a_stiffener_that_passes_at_any_kink_says_that_its_limit_is_the_searchs():
    result = fatigue_fe.tolerance(fillet("stiffener", support="bending", load=(20, 0)), cycles=1e6)
    assert "edge of the search" in [one.code for one in result.findings]
