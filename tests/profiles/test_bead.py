import pytest

from fatigue_fe.profiles.section import measure_bead
from tests.scans import random_bead


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_random_beads_are_measured(first):
    for seed in range(first, first + 50):
        made = random_bead(seed)
        found = measure_bead(made.scanned(seed, (0.1, 0.05)[seed % 2], tilt=seed % 17 - 8, spatter=seed % 3 == 0))
        assert found.step == pytest.approx(made.step, abs=0.05), seed
        assert found.height == pytest.approx(made.height, abs=0.08), seed
        assert found.width == pytest.approx(made.width, abs=0.4), seed
        assert found.flanks == pytest.approx(made.flanks, abs=6), seed
        assert found.undercuts == pytest.approx((made.undercut, 0), abs=0.05), seed
