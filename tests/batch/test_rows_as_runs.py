"""A row of a sweep says what `run` says of that joint."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fatigue_fe
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.inputs.model import Effect, leaves, role_of
from fatigue_fe.tables.keyed import is_numeric
from tests.support import flush, joint, read_csv

SHIP = {"length": 200, "breadth": 32, "draught": 11, "section_modulus": 28}
LOADS = [
    ({"max": 60, "min": 0}, {"load.max": [0.5, 60, 400], "load.min": [0, -50, -300]}),
    (
        {"weibull": {"scale": 10, "shape": 1, "cycles": 1e7}, "mean": -40},
        {"load.weibull.scale": [3, 10, 40], "load.mean": [-60, 200], "load.weibull.shape": [0.9, 1.1]},
    ),
    ({"waves": SHIP, "years": 20, "mean": 80}, {"load.waves.section_modulus": [14, 60], "load.years": [0.5, 30]}),
]
OTHERS = {
    "misalignment.angle": [0.02, 1.2, 6],
    "misalignment.eccentricity": [0, 0.002, 1],
    "joint.left.thickness": [2.5, 6, 11],
    "joint.right.length": [18, 200],
    "material.yield_strength": [150, 690],
    "material.youngs_modulus": [70_000, 110_000, 210_000],
    "fatigue.fat": [40, 100, 140],
    "fatigue.safety_factor": [0.9, 1.3],
}


@pytest.mark.slow
@settings(max_examples=14)
@given(st.data())
def test_each_row_has_the_findings_life_and_verdict_of_its_own_run(tmp_path_factory, data):
    load, keys = data.draw(st.sampled_from(LOADS))
    case = joint(6, 200, (9, 1.5), (5, 1), 0.3, 1, load=None, fatigue={"fat": 100, "required_cycles": 5e5})
    case["load"] = load | {"support": data.draw(st.sampled_from(["fixed", "pinned", "gripped"]))}
    case["fatigue"]["residual_stress"] = data.draw(st.sampled_from(["high", "low"]))
    choices = {key: st.sampled_from(values) for key, values in (keys | OTHERS).items()}
    rows = data.draw(st.lists(st.fixed_dictionaries(choices), min_size=6, max_size=6))
    folder = tmp_path_factory.mktemp("sweep")
    (folder / "rows.csv").write_text(
        "\n".join(",".join(map(str, line)) for line in [choices, *([row[key] for key in choices] for row in rows)])
    )
    result = fatigue_fe.sweep(case, table=folder / "rows.csv", out=folder, jobs=1)
    runs = [fatigue_fe.run(case, set=row) for row in rows]
    for row, run in zip(read_csv(folder / "table.csv"), runs, strict=True):
        assert set(filter(None, row["warnings"].split("; "))) == {found.code for found in run.findings}
        assert float(row["cycles"]) == pytest.approx(run.life.cycles, rel=1e-5)
        assert float(row["hot_spot_range"]) == pytest.approx(
            max(toe.hot_spot_range for toe in run.toes.values()), rel=1e-6
        )
        assert (row["passed"] == "pass") == run.passed
    codes = [code for run in runs for code in {found.code for found in run.findings}]
    assert {found.code: found.rows for found in result.findings} == {code: codes.count(code) for code in codes}


def test_a_weibull_scale_leaves_the_mean_where_it_is():
    case = joint(load=None, load__weibull={"scale": 5, "shape": 1, "cycles": 1e7}, load__mean=200)
    result = fatigue_fe.sweep(case, vary={"weibull.scale": [5, 15]})  # 200 + 15·ln(1e7)/2 = 321 MPa, below yield
    assert "nominal stress above yield" not in [found.code for found in result.findings]


def test_every_numeric_key_declares_what_it_does_in_a_sweep():
    silent = [key for key, field in leaves(JointCase) if is_numeric(field) and not role_of(field, Effect)]
    of_cracks = ("crack.", "fracture.", "material.ultimate_strength")
    assert [key for key in silent if not key.startswith(of_cracks)] == [
        "format",
        "load.column",
        "load.condition.N.column",
    ]


def test_a_cracks_keys_are_refused_by_name():
    with pytest.raises(fatigue_fe.InputError, match="only `crack` sees it"):
        fatigue_fe.sweep(joint(crack={"at": "top", "depth": 1}), vary={"crack.depth": [1, 2]})


def test_a_sweep_of_the_bending_ratio_may_start_from_none():
    result = fatigue_fe.sweep(flush(load=(100, 0)), vary={"load.bending.ratio": [0, 0.5]}, jobs=1)
    assert result.to_polars()["hot_spot_range"].to_list() == pytest.approx([100, 150], rel=2e-3)
