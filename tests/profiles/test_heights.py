"""Tables of heights as people write them, fitted without a solve."""

import numpy as np
import pytest

from fatigue_fe import InputError
from fatigue_fe.profiles.heights import Side, fit_heights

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
    assert fitted(tmp_path, X, 1.0 * (X > 0), digits="%.2f").step_uncertainty < 0.1
    halves = fitted(tmp_path, X, 0.5 + (X > 0), digits="%.1f")  # of 0.3 and 1.55
    assert halves.step + 2 * halves.step_uncertainty > 1.25


def test_heights_in_metres_under_a_bare_heading_are_refused(tmp_path):
    with pytest.raises(InputError, match="in metres"):
        fitted(tmp_path, X, 0.0015 * (X > 0), digits="%.5f")


def test_several_traces_in_one_table_are_not_averaged(tmp_path):
    with pytest.raises(InputError, match="one trace"):
        fitted(tmp_path, np.tile(X, 3), np.outer([1.6, 0.6, 0.5], X > 0).ravel())
