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
