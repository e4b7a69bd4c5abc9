"""A record stands for the time that its clock gives it. This one has 300 cycles of 100 MPa in 600 s."""

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter

import fatigue_fe
from tests.support import flush, read_csv

YEAR = 365.25 * 86_400
YEARS = 0.5 * 2e6 / 300 * 600 / YEAR  # on FAT 100, to a Miner's sum of 0.5
CLOCKS = {
    "time [s]": str,
    "Time": str,
    "t (min)": lambda second: repr(second / 60),
    "time [ms]": lambda second: str(1000 * second),
    "Time (days)": lambda second: repr(second / 86_400),
    "stopwatch": lambda second: f"{(55 + second // 60) % 60:02}:{second % 60:02}.0",
    "when": lambda second: f"2024-05-01 12:{second // 60:02}:{second % 60:02}",
}


def record(folder, heading="time [s]", clock=str):
    path = folder / "record.csv"
    path.write_text(f"{heading},stress\n" + "".join(f"{clock(n)},{100 * (n % 2)}\n" for n in range(601)))
    return str(path)


def life(load, **fatigue):
    return fatigue_fe.life({"load": {"years": 25} | load, "fatigue": fatigue or {"required_years": 25}})


@pytest.mark.parametrize("heading", CLOCKS)
def test_a_short_record_is_repeated_to_fill_the_years(tmp_path, heading):
    history = {"history": record(tmp_path, heading, CLOCKS[heading])}
    for result in (life(history), life({"condition": [history]})):
        assert result.life.years > 25 and not result.passed
        assert (result.judged.years, result.judged.by) == (pytest.approx(YEARS, rel=1e-4), "short record")


def test_its_life_in_cycles_is_the_same_however_often_it_comes(tmp_path):
    result = life({"history": record(tmp_path)}, required_cycles=9e5)
    assert result.passed and result.judged.cycles == pytest.approx(1e6)


def test_a_gap_is_no_part_of_the_time_that_was_recorded(tmp_path):
    history = record(tmp_path, clock=lambda second: second + 1e8 * (second > 300))
    assert life({"history": history, "gaps": "bridge"}).judged.years == pytest.approx(YEARS, rel=0.005)


@pytest.mark.parametrize("heading", ["time [s] (label)", "sample"])
def test_a_label_or_a_counter_is_no_clock(tmp_path, heading):
    assert life({"history": record(tmp_path, heading)}).findings == []


def test_the_advice_settles_it(tmp_path):
    history = {"history": record(tmp_path)}
    assert f"own length, {600 / YEAR:.4g}." in life(history).warnings[0]
    assert life(history | {"years": 600 / YEAR}).findings == []
    assert "load.condition.0.repeats" in life({"condition": [history]}).warnings[0]
    assert life({"condition": [history | {"repeats": 1}]}).findings == []


def test_each_row_of_a_sweep_has_its_own_doubt(tmp_path):
    case = flush(load=None, load__history=record(tmp_path), load__years=1, fatigue__required_years=1)
    fatigue_fe.sweep(case, vary={"load.years": [99 * 600 / YEAR, 101 * 600 / YEAR]}, out=tmp_path / "out", jobs=1)
    assert [row["passed"] for row in read_csv(tmp_path / "out" / "table.csv")] == ["pass", "fail"]


HEADERS = [
    "Sample rate: 1 Hz\nstress\n",
    "dt = 1000 ms\nstress\n",
    "LabVIEW Measurement\t\nDelta_X\t1\nX_Value\tGauge\tComment\n",
]


@pytest.mark.parametrize("header", [*HEADERS, "TDMS"])
def test_a_sampling_rate_stands_for_a_clock(tmp_path, header):
    path, samples = tmp_path / "record.dat", 100.0 * (np.arange(601) % 2)
    if header == "TDMS":
        with TdmsWriter(path) as writer:
            writer.write_segment([ChannelObject("rig", "stress", samples, {"wf_increment": 1.0})])
    else:
        path.write_text(header + "".join("\t" * ("\t" in header) + f"{sample}\n" for sample in samples))
    assert life({"history": str(path)}).judged.years == pytest.approx(YEARS, rel=0.005)
