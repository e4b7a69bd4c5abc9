"""A checker reads the printed numbers, redoes the sums, and gets the printed life."""

import math
import re

import pytest

from fatigue_fe.assessment.run import assess
from fatigue_fe.inputs.source import read_source
from fatigue_fe.reports.fracture_working import fracture_working
from fatigue_fe.reports.working import damage_table, working
from fatigue_fe.studies.crack.study import study_crack
from tests.support import CASES, DECK

LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
FORMULA = r"([\d.]+)·10([⁻⁰-⁹¹²³]+) \(([^/]+)/([^)]+)\)([⁰-⁹¹²³]+)"
BLOCKS = [{"max": 80, "min": -20, "cycles": 1e5}, {"max": 0, "min": -40, "cycles": 1e7}, {"range": 9, "cycles": 1e9}]
VARYING = {"load.max": None, "load.min": None}


def number(text):
    return float(re.match(r"[-+\d.e]+", text.replace(" ", ""))[0].rstrip("e"))


def endurance(found, strength, stress):
    return (
        float(found[1])
        * 10 ** int(found[2].translate(LOWERED))
        * (strength / stress) ** int(found[5].translate(LOWERED))
    )


def printed(case, keys):
    assessment = assess(read_source(case).changed(keys))
    grid = working(assessment.lives, None)
    return assessment, {row[0]: row[1:] for row in grid.rows}


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"fatigue.safety_factor": 1.2, "fatigue.residual_stress": "low", "load.max": 70, "load.min": -60},
        {"joint.left.thickness": 40, "joint.right.thickness": 40, "fatigue.curve": "dnv", "fatigue.design_factor": 3},
        {"fatigue.treatment": "hfmi", "load.max": 110},
        {"load.max": 12},  # below the knee
    ],
)
def test_the_life_at_constant_amplitude_can_be_redone(keys):
    _, rows = printed(DECK, keys)
    figures = {name: number(cells[-1]) for name, cells in rows.items()}
    stress = figures["Nominal stress range"] * figures["SCF"] / figures.get("Mean stress factor", 1)
    strength = figures["Class of the curve"] * figures["Thickness factor"] / figures.get("Safety factor", 1)
    found = re.fullmatch(FORMULA, rows["Endurance, cycles"][-1])
    if rows["Endurance, cycles"][0] == "from the knee":  # which IIW has at 10⁷ cycles
        strength *= (2e6 / 1e7) ** (1 / 3)
    assert (float(found[3]), float(found[4])) == pytest.approx((strength, stress), rel=0.002)
    life = endurance(found, float(found[3]), float(found[4])) * figures.get("Allowed sum", 1)
    assert life == pytest.approx(figures["Life"], rel=0.01)


@pytest.mark.parametrize(
    ("case", "keys"),
    [
        (CASES / "monopile.toml", {}),
        (DECK, VARYING | {"load.blocks": BLOCKS, "fatigue.residual_stress": "low"}),
        (DECK, VARYING | {"load.blocks": BLOCKS, "fatigue.curve": "en1993"}),
        (
            DECK,
            VARYING | {"load.condition": [{"weibull": {"scale": 3 + n, "shape": 1, "cycles": 1e6}} for n in range(25)]},
        ),
    ],
)
def test_the_table_of_damage_adds_up_to_the_life(case, keys):
    assessment, rows = printed(case, keys)
    grid, (curve, _) = damage_table(assessment.lives)
    total = 0
    parts = [(one, float(one[6] or 0)) for one in re.finditer(FORMULA + r"(?: from ([\d.]+))?", curve)]
    for *_, cycles, stress, _, damage in grid.rows[:-1]:
        found = next(one for one, lowest in parts if number(stress) >= lowest)
        assert number(cycles) / endurance(found, float(found[3]), number(stress)) == pytest.approx(
            number(damage), rel=0.01
        )
        total += number(damage)
    assert (len(grid.rows) <= 20, total) == (True, pytest.approx(number(rows["Miner's sum D"][-1]), rel=0.002))
    repeats = number(rows["Allowed sum"][-1]) / total
    assert repeats == pytest.approx(assessment.result.life.repeats, rel=0.005)


def test_a_tube_shows_each_face_on_its_own_curve():
    assessment, rows = printed(CASES / "monopile.toml", {})
    toes = assessment.result.toes
    assert [number(cell) for cell in rows["Largest local range"]] == pytest.approx(
        [toes["top_left"].hot_spot_range, toes["bottom_right"].hot_spot_range], rel=0.001
    )
    # DNV-RP-C203's D curve has log a = 11.764 with cathodic protection, and 11.687 in free corrosion.
    assert [number(cell) for cell in rows["Class of the curve"]] == pytest.approx(
        [(10**log_a / 2e6) ** (1 / 3) for log_a in (11.764, 11.687)], rel=0.001
    )


def test_a_life_that_the_other_sign_sets_can_be_redone():
    keys = {"misalignment.offset_sign": "unknown", "joint.right.length": 150}
    assessments = [assess(read_source(DECK).changed(keys | {"misalignment.eccentricity": size})) for size in (2, -2)]
    lucky = next(one for one in assessments if one.result.judged.by == "hi-lo has both signs")
    rows = {row[0]: row[-1] for row in working(lucky.lives, lucky.result.judged).rows}
    left = number(rows["Judged life"])
    assert 2e6 * (100 / number(rows["With the other sign"])) ** 3 == pytest.approx(left, rel=0.01)
    assert number(rows["Life"]) / number(rows["Damage with the doubt"][2:]) == pytest.approx(left, rel=0.01)


@pytest.mark.slow
def test_the_life_that_an_undercut_leaves_can_be_redone():
    assessment = assess(read_source(DECK).changed({"joint.undercut": 0.9}))
    rows = {row[0]: row[-1] for row in working(assessment.lives, assessment.result.judged).rows}
    life = 2e6 * (number(rows["Its class"]) / number(rows["With the undercut"])) ** 3
    assert life == pytest.approx(number(rows["Judged life"]), rel=0.01)


@pytest.mark.slow
def test_a_cracks_place_in_the_diagram_can_be_redone():
    study = study_crack(read_source(CASES / "brittle-deck.toml").changed({"fatigue.required_years": None}))
    chapter, case = fracture_working(study, study.fracture_check), study.result.input
    lost = float(re.search(r"cutting ([\d.]+) %", chapter.notes[0])[1]) / 100
    mu, toughness = float(re.search(r"exp\(−([\d.]+)", chapter.notes[1])[1]), study.result.fracture.toughness
    columns = list(zip(*(map(number, row[1:]) for row in chapter.grids[0].rows[1:]), strict=True))
    for membrane, bending, reference, load_ratio, primary, secondary, rho, ratio, limit in columns:
        left, chi = (1 - lost) ** 2, secondary * load_ratio / primary
        assert reference == pytest.approx(
            (abs(bending) + math.sqrt(bending**2 + 9 * membrane**2 * left)) / (3 * left), rel=0.002
        )
        assert load_ratio == pytest.approx(reference / case.material.yield_strength, rel=0.001)
        at_most = 0.1 * chi**0.714 - 0.007 * chi**2 + 0.00003 * chi**5
        assert rho == pytest.approx(at_most * min(4 * (1.05 - load_ratio), 1), abs=0.001)
        assert ratio == pytest.approx((primary + secondary) / toughness + rho, abs=0.002)
        on_line = (0.3 + 0.7 * math.exp(-mu * load_ratio**6)) / math.sqrt(1 + load_ratio**2 / 2)
        assert limit == pytest.approx(on_line, abs=0.002)
    assert columns[1][-2] == pytest.approx(columns[1][-1], rel=0.03)  # the reserve brings the crack to the line
