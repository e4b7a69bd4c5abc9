"""Tables of heights as people write them, fitted without a solve."""

import numpy as np
import pytest

from fatigue_fe import InputError
from fatigue_fe.profiles.height_fit import Side
from fatigue_fe.profiles.heights import fit_heights

X = np.r_[-390:-20:20, 30:400:20].astype(float)


def fitted(tmp_path, x, heights, header="x,height", digits="%.3f"):
    np.savetxt(tmp_path / "heights.csv", np.c_[x, heights], digits, ",", header=header, comments="")
    return fit_heights(tmp_path / "heights.csv", Side(400, 10), Side(400, 10), 12, True).fit


def test_a_bare_height_beside_inches_is_not_taken_for_mm(tmp_path):
    with pytest.raises(InputError, match="could be in mm or in in"):
        fitted(tmp_path, X / 25.4, 2 * (X > 0) / 25.4, "x [in],height")
    assert fitted(tmp_path, X / 25.4, 2 * (X > 0), "x [in],height [mm]").step == pytest.approx(2)


def test_heights_in_whole_mm_do_not_fix_the_offset_to_a_tenth(tmp_path):
    fit = fitted(tmp_path, X, 1.45 * (X > 0), digits="%.0f")
    assert fit.step + 2 * fit.step_uncertainty > 1.45
    assert fitted(tmp_path, X, 1.0 * (X > 0) + 0.001 * X, digits="%.2f").step_uncertainty < 0.1
    halves = fitted(tmp_path, X, 0.5 + (X > 0), digits="%.1f")  # of 0.3 and 1.55
    assert halves.step + 2 * halves.step_uncertainty > 1.25


def test_heights_in_metres_under_a_bare_heading_are_refused(tmp_path):
    with pytest.raises(InputError, match="in metres"):
        fitted(tmp_path, X, 0.0015 * (X > 0), digits="%.5f")


def test_several_traces_in_one_table_are_not_averaged(tmp_path):
    with pytest.raises(InputError, match="one trace"):
        fitted(tmp_path, np.tile(X, 3), np.outer([1.6, 0.6, 0.5], X > 0).ravel())


@pytest.mark.parametrize(("unit", "per_mm", "digits"), [("m", 1e-3, "%.3f"), ("cm", 0.1, "%.1f")])
def test_rounding_counts_in_any_unit(tmp_path, unit, per_mm, digits):
    fit = fitted(tmp_path, X, per_mm * (849.55 + 1.8 * (X > 0)), f"x [mm],height [{unit}]", f"%.0f,{digits}")
    assert fit.step + 2 * fit.step_uncertainty > 1.8


@pytest.mark.parametrize(("nearest", "left", "right", "decay"), [(25, -1.5, 1.3, 87), (15, -2.5, 1.7, 57)])
def test_plates_that_curl_at_the_weld_leave_the_offset_in_doubt(tmp_path, nearest, left, right, decay):
    x = np.r_[-np.arange(nearest, 401, 25)[::-1], np.arange(nearest, 401, 25)]
    fit = fitted(tmp_path, x, np.where(x < 0, left, right) * np.exp(-abs(x) / decay) + (1.5 + left - right) * (x > 0))
    assert fit.missed_at_weld > 0.1 and fit.step + 2 * fit.step_uncertainty > 1.4


@pytest.mark.parametrize(("pitch", "decay"), [(25, 20), (25, 30), (12.5, 15), (2, 20)])
def test_the_doubt_covers_a_dip_that_deepens_inside_the_nearest_reading(tmp_path, pitch, decay):
    x = np.arange(-400, 401, pitch)
    fit = fitted(tmp_path, x, -3 * np.exp(-np.maximum(abs(x), 10) / decay))
    left = np.array(fit.x) < 0
    arc = np.polyfit(np.array(fit.x)[left], np.array(fit.fitted)[left], 2)
    tilt = np.polyfit(np.array(fit.x)[left], (np.array(fit.height) + 3 * np.exp(np.array(fit.x) / decay))[left], 1)
    at_the_toe = np.polyval(tilt, -10) - 3 * np.exp(-10 / decay)
    assert np.polyval(arc, -10) - fit.missed_at_weld < at_the_toe


def test_usual_scatter_is_seldom_taken_for_a_curl(tmp_path):
    scatter = np.random.default_rng(0).normal(0, 0.05, (100, len(X)))
    assert sum(fitted(tmp_path, X, one).missed_at_weld > 0 for one in scatter) <= 2


@pytest.mark.parametrize("nearest", [50, 70])
def test_heights_that_start_far_from_the_weld_leave_room_for_a_curl_inside_them(tmp_path, nearest):
    x = np.r_[-np.arange(nearest, 401, 25)[::-1], np.arange(nearest, 401, 25)]
    fit = fitted(tmp_path, x, (x > 0) * (0.8 + 0.7 * np.exp(-(abs(x) - 10) / 15)))  # 1.5 mm at the toes
    assert fit.step < 0.9 and fit.step + 2 * fit.offset_uncertainty >= 1.5


@pytest.mark.parametrize(
    ("step", "unit", "per_mm", "digits"),
    [(0.5, "mm", 1, "%.2f"), (0.5, "m", 1e-3, "%.4f"), (1, "mm", 1, "%.1f"), (25.4 / 32, "in", 1 / 25.4, "%.3f")],
)
def test_rounding_is_known_by_the_values_however_they_are_written(tmp_path, step, unit, per_mm, digits):
    true = step * np.where(X > 0, 2.44, -0.44)
    fit = fitted(tmp_path, X, per_mm * step * np.round(true / step), f"x [mm],height [{unit}]", f"%.0f,{digits}")
    assert fit.step + 2 * fit.step_uncertainty > 0.97 * np.ptp(true)


def test_heights_that_leave_out_the_middle_of_a_plate_are_warned_of(tmp_path):
    x = np.array([15, 30, 50, 350, 370, 385])
    np.savetxt(tmp_path / "ends.csv", np.c_[[*-x, *x], 0.001 * np.r_[-x, x]], "%.3f", ",", header="x,height")
    findings = fit_heights(tmp_path / "ends.csv", Side(400, 10), Side(400, 10), 12, True).noted.findings
    assert [one.code for one in findings] == ["heights cover too little"] * 2
