"""The least SCF, treated toes and remedies, against the curves' own formulas."""

import json
import math

import pytest

import fatigue_fe
from fatigue_fe import InputError
from tests.support import DECK, fillet, flush, joint, per_toe, read_csv


def codes(result):
    return [found.code for found in result.findings]


def test_the_least_scf_sets_the_life_and_leaves_the_stress():
    result = fatigue_fe.run(flush(fatigue__least_scf=1.25))
    assert result.life.cycles == pytest.approx(2e6 / 1.25**3)
    assert per_toe(result, "hot_spot_range") == pytest.approx([100] * 4)
    offset = joint(e=1)
    assert fatigue_fe.run(offset, set={"fatigue.least_scf": 1.25}).life == fatigue_fe.run(offset).life
    assert fatigue_fe.run(fillet(fatigue__least_scf=1.4)).life == fatigue_fe.run(fillet()).life  # a root governs


def test_the_least_scf_acts_on_each_block():
    case = flush(load=None, load__blocks=[{"range": 100, "cycles": 1e3}, {"range": 20, "cycles": 1e6}])
    knee = 100 * 0.2 ** (1 / 3)
    damage = 1e3 * 1.25**3 / 2e6 + 1e6 * (25 / knee) ** 5 / 1e7
    assert fatigue_fe.run(case, set={"fatigue.least_scf": 1.25}).life.damage == pytest.approx(damage)


@pytest.mark.parametrize(
    ("keys", "warned"),
    [
        ({}, True),
        ({"e": 0.5}, False),
        ({"angle": 0.1}, False),
        ({"fatigue__least_scf": 1}, True),
        ({"fatigue__least_scf": 1.1}, False),
    ],
)
def test_a_perfect_joint_with_a_required_life_is_warned_of(keys, warned):
    assert ("misalignment not known" in codes(fatigue_fe.run(flush(fatigue__required_cycles=1e5, **keys)))) == warned


@pytest.mark.parametrize(
    ("treatment", "fat", "ratio", "earned", "slope"),
    [
        ("ground", 100, 0, 125, 3),
        ("tig", 90, 0.3, 112, 3),
        ("hfmi", 100, 0.15, 160, 5),
        ("hfmi", 90, -1, 140, 5),
        ("hfmi", 100, 0.16, 140, 5),
        ("hfmi", 100, 0.29, 125, 5),
        ("hfmi", 100, 0.41, 112, 5),
        ("hfmi", 100, 0.53, 100, 3),
    ],
)
def test_a_treated_toe_has_its_class(treatment, fat, ratio, earned, slope):
    highest = 125 / (1 - ratio)
    case = flush(load=(highest, ratio * highest), fatigue={"treatment": treatment, "fat": fat})
    assert fatigue_fe.run(case).life.cycles == pytest.approx(2e6 * (earned / 125) ** slope)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"load": (290, 0)}, "0.8 of yield"),
        ({"load": (0, -165), "length": 80}, "-0.45 of yield"),
        ({"load": (200, -130), "length": 80}, "0.9 of yield"),
        ({"t": 4.5}, "5 to 50 mm"),
        ({"load": (250, 150)}, "above 0.52"),
    ],
)
def test_peening_outside_its_conditions_earns_nothing_and_says_why(keys, cause):
    peened = fatigue_fe.run(flush(fatigue__treatment="hfmi", **keys))
    assert peened.life.cycles == pytest.approx(fatigue_fe.run(flush(**keys)).life.cycles)
    assert cause in " ".join(peened.warnings)


def test_a_block_from_the_far_tail_forfeits_the_peening_that_its_distribution_keeps():
    """The distribution's peak range is 15·ln(10⁶) = 207 MPa, and peening bears 0.9·355 = 320 MPa."""
    keys = {"load": None, "length": 80, "load__mean": 20, "fatigue__treatment": "hfmi"}
    distribution = fatigue_fe.run(flush(load__weibull={"scale": 15, "shape": 1, "cycles": 1e6}, **keys))
    tail = fatigue_fe.run(flush(load__blocks=[{"range": 330, "cycles": 1e6 * math.exp(-330 / 15)}], **keys))
    assert "treatment earns nothing" not in codes(distribution)
    assert "0.9 of yield" in " ".join(tail.warnings)


def test_each_block_is_peened_by_its_own_ratio():
    blocks = [{"max": 150, "min": 0, "cycles": 1e3}, {"max": 200, "min": 70, "cycles": 1e3}]
    result = fatigue_fe.run(flush(load=None, load__blocks=blocks, fatigue__treatment="hfmi"))
    assert result.life.damage == pytest.approx(1e3 / 2e6 * ((150 / 160) ** 5 + (130 / 125) ** 5))


def test_untreated_toes_and_roots_keep_their_curves():
    some = fatigue_fe.run(flush(fatigue={"treatment": "tig", "treated_toes": ["top_left", "top_right"]}))
    assert per_toe(some, "cycles") == pytest.approx([2e6 * 1.25**3] * 2 + [2e6] * 2)
    assert some.life.location.startswith("bottom")
    assert fatigue_fe.run(fillet(fatigue__treatment="hfmi")).life == fatigue_fe.run(fillet()).life


def test_a_treatment_is_refused_where_it_has_no_class():
    for keys in ({"fatigue__curve": "dnv"}, {"material__youngs_modulus": 70_000, "fatigue__fat": 40}):
        with pytest.raises(InputError, match="treatment"):
            fatigue_fe.run(flush(fatigue__treatment="tig", **keys))


@pytest.mark.parametrize(
    ("kind", "changes", "cures"),
    [
        (
            "joint",
            ["load.max=90", "joint.left.thickness=20", "fatigue.least_scf="],
            ["Halve", "Grind the toes", "TIG", "Peen"],
        ),
        ("cruciform", ["load.max=90"], ["Halve", "leg of", "full penetration"]),
    ],
)
def test_each_remedy_is_what_its_flags_give(cli, kind, changes, cures):
    cli("new", kind, "case.toml")
    command = [
        "run",
        "case.toml",
        "--json",
        *(f"--set={change}" for change in [*changes, "fatigue.required_cycles=2e6"]),
    ]
    code, out, _ = cli(*command)
    remedies = json.loads(out)["remedies"]
    assert code == 1
    assert [cure for cure in cures if not any(cure in remedy["name"] for remedy in remedies)] == []
    for remedy in remedies:
        code, out, _ = cli(*command, *remedy["flags"].split())
        cured = json.loads(out)
        assert (code == 0) == remedy["passed"]
        if cured["life"] != remedy["life"]:  # a remedy's life has every doubt at its worst
            assert cured["findings"]
            assert remedy["life"]["cycles"] < cured["life"]["cycles"]


def test_a_joint_that_passes_has_no_remedies():
    assert fatigue_fe.run(DECK).remedies == []


def test_a_sweep_treats_each_row_by_its_own_load(tmp_path):
    case = flush(fatigue={"treatment": "hfmi", "least_scf": 1.25}, load=(200, 0))
    fatigue_fe.sweep(case, vary={"load.min": [0, 40, 100, 120]}, out=tmp_path, jobs=1)
    expected = [2e6 * (160 / 250) ** 5, 2e6 * (100 / 200) ** 3 * max(1, 0.7**5 / 0.5**3), 2e6 * (112 / 125) ** 5, 2e6]
    assert [float(row["cycles"]) for row in read_csv(tmp_path / "table.csv")] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("fatigue", "size", "cycles"),
    [
        ({"class": "B1"}, 200, 10**15.117 / 200**4),
        ({"class": "B2", "environment": "corrosive"}, 200, 10**12.262 / 200**3),
        ({"class": "C", "thickness": 50}, 200, 10**12.592 / (200 * 2**0.05) ** 3),
        ({"class": "C", "thickness": 50, "environment": "corrosive"}, 200, 10**12.115 / (200 * 2**0.15) ** 3),
        ({"class": "C2", "environment": "cathodic"}, 60, 10**15.835 / 60**5),
        ({"class": "W3"}, 100, 10**10.970 / 100**3),
        ({"class": "C1", "edition": 2024}, 200, 10**13.473 / 200**3.5),
        ({"class": "C1", "edition": 2024}, 80, 10**16.377 / 80**5),
        ({"class": "D", "edition": 2024}, 100, 10**12.164 / 100**3),
    ],
)
def test_dnvs_classes_in_both_editions(fatigue, size, cycles):
    case = {"load": {"max": size, "min": 0}, "fatigue": fatigue | {"curve": "dnv"}}
    assert fatigue_fe.life(case).life.cycles == pytest.approx(cycles, rel=2e-3)


def test_ones_own_class_lies_on_the_upper_slope_past_an_early_knee():
    curve = {"curve": "custom", "fat": 100, "custom": {"slope": 3, "knee": 2.5e5, "slope_below_knee": 5}}
    lives = [fatigue_fe.life({"load": {"max": size, "min": 0}, "fatigue": curve}).life.cycles for size in (400, 100)]
    assert lives == pytest.approx([2e6 / 4**3, 2.5e5 * 2**5])


def test_aluminium_sheet_has_its_notch_class():
    case = joint(
        3, 100, (5, 1), (3, 0.6), load=(40, 0), analysis__notch=True, material__youngs_modulus=70_000, fatigue__fat=40
    )
    result = fatigue_fe.run(case)
    assert result.notch_life.cycles == pytest.approx(2e6 * (180 / per_toe(result, "notch_range").max()) ** 3)


@pytest.mark.parametrize(("keys", "named"), [({}, False), ({"fatigue__treatment": "tig"}, True)])
def test_a_report_names_only_the_unconfirmed_figures_that_it_rests_on(tmp_path, keys, named):
    fatigue_fe.life(
        {"load": {"max": 100, "min": 0}},
        set={key.replace("__", "."): value for key, value in keys.items()},
        out=tmp_path,
        report=True,
    )
    assert ("not confirmed: the classes of treated toes" in (tmp_path / "report.html").read_text()) == named


def test_a_root_that_governs_is_offered_inspection_and_a_back_weld_and_nothing_that_does_not_help():
    case = flush(load=(60, 0), joint__welded="one-side-unchecked", fatigue__required_cycles=2e6)
    remedies = fatigue_fe.run(case).remedies
    assert [remedy.set for remedy in remedies] == [{"joint.welded": "both-sides"}, {"joint.welded": "one-side"}]
    assert [remedy.life.cycles for remedy in remedies] == pytest.approx(
        [2e6 * (fat / 60) ** 3 for fat in (100, 71)], rel=1e-3
    )


def test_fairing_names_the_gap_that_is_enough():
    """Between pins the toe has 1 + 6·gap/t times 80 MPa, and bears 100. So the gap is 0.42 mm, and a little more."""
    case = flush(load=(80, 0), misalignment={"peaking": -3}, fatigue__required_cycles=2e6)
    assert next(one.fair_to for one in fatigue_fe.run(case).remedies if one.name == "Fair the kink") == 0.4
    by_class = {"load.max": None, "load.min": None, "required_cycles": None, "nominal_class": 80}
    assert fatigue_fe.inspect(case, set=by_class).fair_to == 0.4
