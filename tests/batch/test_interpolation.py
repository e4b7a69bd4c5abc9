"""Every interpolated row lies within its own stated error of a direct solve."""

import numpy as np
import pytest

import fatigue_fe
from tests.support import DECK, read_csv, slow_but

SPANS = {
    "joint.left.thickness": (11, 17),
    "joint.right.thickness": (11, 17),
    "misalignment.eccentricity": (-2, 2),
    "misalignment.angle": (-1, 1),
    "joint.cap.height": (0.5, 5),
    "joint.root.width": (6, 14),
}


def random_box(seed):
    draw = np.random.default_rng(seed)
    ends = {str(key): np.sort(draw.uniform(*SPANS[key], 2)) for key in draw.choice(list(SPANS), 2, replace=False)}
    return {key: f"{low:.3f}:{high:.3f}:8" for key, (low, high) in ends.items()}


KINKED = {"joint.left.thickness": "14:15:14", "joint.right.thickness": "13:14.06:14"}


@pytest.mark.parametrize("box", slow_but([0], ["kinked", *range(6)]))
def test_every_row_is_within_its_error(tmp_path, box):
    vary = KINKED if box == "kinked" else random_box(box)
    quick, exact = (tmp_path / name for name in ("quick", "exact"))
    fatigue_fe.sweep(DECK, vary=vary, out=quick, jobs=1)
    fatigue_fe.sweep(DECK, vary=vary, out=exact, jobs=1, exact=True)
    for row, solved in zip(read_csv(quick / "table.csv"), read_csv(exact / "table.csv"), strict=True):
        off = max(abs(float(row[name]) - float(solved[name])) for name in row if name.endswith(".hot_spot_range"))
        assert off / float(solved["hot_spot_range"]) <= float(row["error"]) <= 1e-3
