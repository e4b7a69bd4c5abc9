from collections import Counter

import numpy as np
import pytest
import rainflow
from hypothesis import given, settings
from hypothesis import strategies as st

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.loads import counting


def counted(*parts):
    cycles, histogram = counting.count_cycles([np.array(part, dtype=float) for part in parts]).once, Counter()
    for size, count in zip(np.round(cycles.highs - cycles.lows, 9).tolist(), cycles.counts.tolist(), strict=True):
        histogram[size] += count
    return dict(+histogram)


@pytest.mark.parametrize(
    ("samples", "expected"),
    [
        ([-2, 1, -3, 5, -1, 3, -4, 4, -2], {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}),  # the example of ASTM E1049
        (np.cos(np.linspace(0, 4 * np.pi, 41)), {2: 2}),
        ([5], {}),
        ([5, 7], {2: 0.5}),
        ([3, 3, 3, 3], {}),
        ([0, 1, 2, 3], {3: 0.5}),
        ([0, 0, 4, 4, 4, 1, 1], {4: 0.5, 3: 0.5}),
        ([0, 2, 2, 5, 0], {5: 1}),
        ([9, 0, 1, 0, 1], {9: 0.5, 1: 1.5}),
    ],
)
def test_the_places_where_counters_go_wrong(samples, expected):
    assert counted(samples) == expected


@settings(max_examples=400)
@given(st.lists(st.integers(-5, 5), min_size=3, max_size=60), st.integers(3, 20))
def test_agrees_with_the_rainflow_package_wherever_the_chunks_fall(samples, chunk):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(counting, "CHUNK", chunk)
        assert counted(samples) == {size: count for size, count in rainflow.count_cycles(samples) if size}


@pytest.fixture
def history(tmp_path):
    def life(text, **load):
        (tmp_path / "log.csv").write_text(text)
        return fatigue_fe.life({"load": {"history": str(tmp_path / "log.csv"), **load}})

    return life


@pytest.mark.parametrize(
    ("text", "load"),
    [
        ("0\n100.5\n0\n", {}),
        ("stress\n0\n100,5\n0\n\n\n", {}),
        ("Stress [kPa]\n0\n100500\n0\n", {}),
        ("stress\nMPa\n0\n100.5\n0\n", {}),
        ("0 0\n1 100.5\n2 0\n", {}),
        ("Date,Gauge\n2024-01-01 10:00:00,0\n2024-01-01 10:00:01,100.5\n2024-01-01 10:00:02,0\n", {}),
        ("Rate;100\n\nZeit;A;B\n0;5;0\n0,01;6;100,5\n0,02;5;0\n", {"column": "b"}),
        ("% note\nt [s]  strain [um/m]\n0  0\n# paused\n1  500\n2  0\n", {"scale": 0.201}),
        ("0,7,0\n1,3,100.5\n2,7,0\n", {"column": 3}),
    ],
)
def test_a_loggers_file_is_read(history, text, load):
    assert history(text, **load).life.damage == pytest.approx(1.005**3 / 2e6)


@pytest.mark.parametrize(
    ("text", "load", "words"),
    [
        ("stress\n0\n50\n\n20\n", {}, "row 4.*gap"),
        ("time,stress\n0,0\n1,NaN\n2,20\n", {}, "row 3.*gap"),
        ("stress\n0\n#N/A\n20\n", {}, "row 3.*gap"),
        ("stress\nabout 40.5\n50\n20\n", {}, "row 2.*not a number"),
        ("time\n0\n1\n2\n", {}, "time column is never"),
        ("".join(f"{n / 10}\n" for n in range(50)), {}, "time column is never"),
        ("time,a\n0,1\n1,5\n2,0\n", {"column": 1}, "is time"),
        ("a,b\n5,1\n1,5\n2,0\n", {}, "several columns"),
        ("port,starboard\n0,1\n1,5\n4,0\n", {}, "several columns"),
        ("a,gauge\n5,1\n1,5\n2,0\n", {"column": "gage"}, "Did you mean gauge"),
        ("force [kN]\n1\n5\n0\n", {}, "load.scale"),
        ("1,5\n2,5\n0,5\n", {}, "decimal commas, or two columns"),
        ("time,stress\n0,0,1,5\n0,1,7,5\n0,2,3,5\n", {}, "semicolons"),
        ("stress\n0\n9.9e37\n0\n", {}, "row 3.*not a stress"),
    ],
)
def test_a_doubtful_history_is_refused(history, text, load, words):
    with pytest.raises(InputError, match=words):
        history(text, **load)


def test_a_split_counts_nothing_across_the_gap(history):
    result = history("stress\n0\n100\n\n-300\n-200\n", gaps="split")
    assert (result.life.counted_cycles, result.life.damage) == (1, pytest.approx(1 / 2e6))
    assert "split" in result.warnings[0]


def test_a_column_that_only_rises_is_a_stress_only_if_it_says_so(history):
    ramp = "".join(f"{n}\n" for n in range(20))
    assert "not time" in history("ramp [MPa]\n" + ramp).warnings[0]
    with pytest.raises(InputError, match="only counts up"):
        history("ramp\n" + ramp, column="ramp")


def test_a_constant_history_lasts_for_ever(history):
    result = history("stress\n5\n5\n")
    assert (result.life.cycles, result.life.damage) == (None, 0)
    assert "never changes" in result.warnings[0]


@settings(max_examples=60)
@given(st.lists(st.integers(-9, 9), min_size=2, max_size=25).filter(lambda samples: len(set(samples)) > 1))
def test_a_repeat_adds_what_one_more_copy_of_the_signal_adds(samples):
    def cubes(copies):
        return sum(count * size**3 for size, count in rainflow.count_cycles(samples * copies))

    cycles = counting.count_cycles([np.array(samples, dtype=float)]).repeating
    assert cycles.counts @ (cycles.highs - cycles.lows) ** 3 == pytest.approx(cubes(4) - cubes(3))


def test_repeats_close_the_half_cycles_and_the_damage_does_not(history):
    life = history("stress\n0\n100\n-100\n0\n").life
    assert (life.repeats, life.damage) == pytest.approx((0.5 * 2e6 / 8, (1 + 8 / 2) / 2e6))
