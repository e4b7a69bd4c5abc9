import math

import pytest

import fatigue_fe
from fatigue_fe import InputError
from tests.support import CASES, read_csv

F_YD = (235 / 305) ** 0.75


def size(rule, thickness, **keys):
    return fatigue_fe.weld_size({"weld": [{"rule": rule, "thickness": thickness, **keys}]})


@pytest.mark.parametrize(
    ("rule", "thickness", "keys", "leg", "governed_by"),
    [
        ("abs", 20, {"location": "Stiffeners"}, 6, "share of thickness"),
        (
            "abs",
            8,
            {"location": "floors to shell", "metal": "aluminium", "pitch": 225, "length": 75},
            8 * 0.16 * 3 + 1.5,
            "formula",
        ),
        (
            "abs",
            6,
            {"factor": 0.2, "pitch": 195, "length": 65, "thin_plate_formula": True},
            3.6 + 2 * (1.25 - 1 / 3),
            "formula",
        ),
        ("abs", 8, {"factor": 0.12, "gap": 3}, 4.5, "least leg plus gap"),
        ("dnv", 35, {"location": "brackets"}, F_YD * 0.4 * 30 + 2, "formula"),
        ("dnv", 45, {"factor": 0.15, "flat_bar": True}, 0.3 * 30, "share of thickness"),
        ("dnv", 6.5, {"factor": 0.15, "tank": True}, 4.5, "least leg"),
        ("dnv", 10, {"factor": 0.3, "one_sided": True}, F_YD * 6 + 2, "formula"),
        ("dnv", 20, {"factor": 0.5, "root_face": 5}, F_YD * 0.5 * 0.6 * 20 + 2, "formula"),
        ("dnv", 10, {"factor": 0.4, "stiffener_spacing": 800, "welded_length": 500}, F_YD * 4 * 1.28 + 2, "formula"),
        ("dnv", 10, {"factor": 0.5, "weld_yield": 500}, 0.71 * 5 + 2, "formula"),
        (
            "dnv",
            10,
            {"location": "stiffeners-on-decks", "position": "ends", "material_factor": 0.78},
            F_YD / 0.78**0.5 * 4 + 2,
            "formula",
        ),
        ("dnv", 10, {"factor": 0.2, "high_tension": {"utilisation": 0.8}}, F_YD * 0.85 * 0.85 * 10 + 2, "high tension"),
        (
            "dnv",
            10,
            {"factor": 0.2, "primary_end": {"web_height": 600, "weld_length": 500}},
            math.sqrt(2) * F_YD * 6,
            "end of primary member",
        ),
        (
            "dnv",
            12,
            {"factor": 0.2, "web_shear": {"shear_stress": 110, "shear_coefficient": 0.9}},
            6**0.5 * 12 * 110 / (1.8 * 305),
            "web shear",
        ),
        (
            "dnv",
            10,
            {"factor": 0.2, "passage": {"load": 150, "weld_length": 200, "permitted_stress": 120}},
            math.sqrt(2) * F_YD * 3.125 + 2,
            "stiffener passage",
        ),
        (
            "dnv",
            10,
            {
                "factor": 0.2,
                "slamming": {
                    "load": 400,
                    "shear_area": 20,
                    "stiffener_area": 10,
                    "permitted_shear": 100,
                    "permitted_stress": 200,
                },
            },
            F_YD * 6 + 2,
            "slamming",
        ),
        ("dnv", 12, {"factor": 0.2, "bilge_keel": "bar-to-shell", "position": "ends"}, 7.2, "bilge keel"),
        (
            "dnv",
            10,
            {"factor": 0.2, "pillar": {"tension": 300, "weld_length": 600, "coefficient": 1}},
            4200 * F_YD / 600 * math.sqrt(2),
            "pillar",
        ),
    ],
)
def test_each_requirement_can_govern(rule, thickness, keys, leg, governed_by):
    weld = size(rule, thickness, **keys).welds[0]
    assert (weld.required_leg, weld.governed_by) == (pytest.approx(leg), governed_by)


@pytest.mark.parametrize(
    ("rule", "thickness", "keys", "failing"),
    [
        ("abs", 8, {"location": "tight-boundaries", "pitch": 150, "length": 75}, "double continuous"),
        ("abs", 8, {"factor": 0.14, "pitch": 150, "length": 70}, "length of a run"),
        ("abs", 8, {"factor": 0.14, "pitch": 340, "length": 75}, "unwelded length"),
        ("abs", 6, {"factor": 0.14, "pitch": 150, "length": 65, "staggered": False}, "thickness for chain welding"),
        ("abs", 8, {"factor": 0.14, "gap": 5.5}, "root gap"),
        ("abs", 5, {"factor": 0.14, "lap_width": 34}, "lap width"),
        ("abs", 7, {"factor": 0.14, "lap_width": 50}, "lapped thickness"),
        ("abs", 8, {"factor": 0.4, "provided_leg": 4.5}, "leg"),
        ("dnv", 8, {"factor": 0.4, "lap_width": 110}, "largest lap width"),
        (
            "dnv",
            8,
            {"location": "slots", "slot": {"slot_length": 90, "slot_width": 16, "slot_pitch": 260}},
            "largest slot pitch",
        ),
    ],
)
def test_each_detail_rule_can_fail(rule, thickness, keys, failing):
    assert [check.name for check in size(rule, thickness, **keys).checks if not check.passed] == [f"Weld 1: {failing}"]


def test_both_rules_stand_side_by_side_and_the_larger_leads():
    weld = size("both", 10, location="tight-boundaries").welds[0]
    assert {rule: fillet.leg for rule, fillet in weld.rules.items()} == {"abs": 5.5, "dnv": 5.5}
    weld = size("both", 10, location="girders", dnv_location="primary-members").welds[0]
    assert (weld.rule, weld.leg, weld.rules["abs"].leg) == ("dnv", 4.5, 3.5)
    assert weld.mass_per_metre == pytest.approx(4.5**2 * 7.85e-3)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"location": "stifeners"}, "Did you mean stiffeners"),
        ({"factor": 0.2, "pitch": 70, "length": 75}, "longer than its pitch"),
        ({"factor": 0.2, "pitch": 70}, "length is missing"),
        ({"factor": 0.2, "root_face": 9}, "thicker than the plate"),
        ({}, "either location or factor"),
    ],
)
def test_an_impossible_weld_is_refused(keys, words):
    with pytest.raises(InputError, match=f"weld.0.*{words}"):
        size("dnv", 8, **keys)


def test_a_schedule_comes_from_a_spreadsheet_and_goes_back_to_one(tmp_path):
    (tmp_path / "s.csv").write_text("Ship 12\nName;Block;Rule;Thickness [cm];Factor;Tank\n=A1;B7;DNV;0,8;0,15;Yes\n")
    fatigue_fe.weld_size(tmp_path / "s.csv", out=tmp_path / "out")
    (row,) = read_csv(tmp_path / "out/table.csv")
    assert (row["name"], row["Block"], row["leg"], row["governed_by"]) == ("'=A1", "B7", "5.0", "least leg")


def test_a_bad_row_of_a_schedule_is_named(tmp_path):
    (tmp_path / "s.csv").write_text((CASES / "schedule.csv").read_text().replace("250,75", "70,75"))
    with pytest.raises(InputError, match=r"s\.csv, row 2: length"):
        fatigue_fe.weld_size(tmp_path / "s.csv")


@pytest.mark.parametrize(("location", "warned"), [("non-tight-boundaries", False), ("Tank boundaries", True)])
def test_only_a_tight_boundary_warns_of_an_intermittent_weld(location, warned):
    assert bool(size("dnv", 10, location=location, pitch=200, length=100).warnings) == warned


def test_a_key_of_the_other_rule_is_named():
    assert (
        "stiffener_spacing belongs to DNV"
        in size("abs", 10, factor=0.2, stiffener_spacing=9, welded_length=5).warnings[0]
    )
