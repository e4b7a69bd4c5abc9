"""A checker who follows a printed line of working, or a printed remedy, gets what it says."""

import math
import re

import pytest

import fatigue_fe
from tests.support import CASES

ENGINE = CASES / "main-engine.toml"
SIGNS = {"×": "*", "−": "-", "²": "**2", "³": "**3", "^": "**", "⁶": "**6", "⁹": "**9", "°": "*π/180"}
SIGNS |= {"√2": "sqrt(2)", "√3": "sqrt(3)", "√": "sqrt"}
CALCULATOR = {"sqrt": math.sqrt, "π": math.pi, "sin": math.sin, "cos": math.cos, "tan": math.tan}


def calculated(numbers):
    for sign, operator in SIGNS.items():
        numbers = numbers.replace(sign, operator)
    numbers = re.sub(r"\|\|([^|]+)\| - \|([^|]+)\|\|", r"abs(abs(\1) - abs(\2))", numbers)
    return eval(re.sub(r"\|([^|]+)\|", r"abs(\1)", numbers), dict(CALCULATOR))


@pytest.mark.parametrize(
    ("command", "case"),
    [
        ("chock", "main-engine.toml"),
        ("chock", "generator.toml"),
        ("weld_check", "bracket.toml"),
        ("weld_consumables", "pipe-seam.toml"),
        ("weld_size", "schedule.csv"),
    ],
)
def test_each_line_with_numbers_gives_its_own_result(command, case):
    result = getattr(fatigue_fe, command)(CASES / case)
    steps = [step for part in getattr(result, "welds", [result]) for step in part.steps if step.numbers != step.formula]
    assert len(steps) >= 3
    for step in steps:
        assert calculated(step.numbers) == pytest.approx(step.value, rel=1e-4, abs=1e-6), step


def test_the_area_that_a_chock_lacks_is_what_its_weight_needs():
    result = fatigue_fe.chock(ENGINE, set={"machine.mass": 120_000})
    lacking = 120_000 * 9.81 / result.input.limits.weight_pressure - (8 * 600 * 190 - 16 * math.pi * 18**2)
    shares = [int(share) / 100 for share in re.findall(r"by (\d+) %", result.design.reason)]
    added = sum(share * group.area * group.count for share, group in zip(shares, result.groups, strict=True))
    assert lacking <= added <= lacking + 0.01 * result.area  # each share is rounded up to a whole per cent


def test_chocks_with_no_groups_of_bolts_are_told_the_area_that_they_lack():
    result = fatigue_fe.chock(CASES / "generator.toml", set={"machine.mass": 20_000})
    lacking = 20_000 * 9.81 / result.input.limits.weight_pressure - result.area
    assert f"Add {math.ceil(lacking)} mm²" in result.design.reason


def test_both_ends_of_the_printed_preloads_pass_and_are_round():
    failing = fatigue_fe.chock(ENGINE, set={"bolts.preload": 50_000})
    remedy = next(check.remedy for check in failing.checks if not check.passed)
    for end in re.search(r"from ([\d ]+) to ([\d ]+) N", remedy).groups():
        preload = int(end.replace(" ", ""))
        checks = fatigue_fe.chock(ENGINE, set={"bolts.preload": preload}).checks
        assert preload % 100 == 0
        assert all(check.passed for check in checks if not check.name.startswith("Margin"))


@pytest.mark.parametrize(("length", "pieces"), [(700, []), (1600, ["3"])])
def test_only_a_row_that_is_too_long_to_cast_is_told_to_be_divided(length, pieces):
    keys = {"chocks": {"resin": "Chockfast Orange", "height": 45, "rows": 2, "length": length, "width": 400}}
    warnings = " ".join(fatigue_fe.chock(ENGINE, set=keys).warnings)
    assert re.findall(r"Cast each row in at least (\d+) pieces", warnings) == pieces
