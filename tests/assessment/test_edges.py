"""Inputs at an edge, where a number that means nothing or a default must change nothing."""

import math

import pytest

import fatigue_fe
from tests.support import flush


def codes(result):
    return [found.code for found in result.findings]


@pytest.mark.parametrize(("edge", "reaches"), [(2000, (200, 300)), (500, (200, 250)), (400, (200, 200))])
def test_a_straight_edge_reaches_no_further_than_the_plates(edge, reaches):
    measures = {"peaking": -4, "straight_edge": edge}
    result = fatigue_fe.run(flush(length=300, joint__left__length=200, misalignment=measures))
    assert result.misalignment.angle == pytest.approx(sum(math.degrees(math.atan(4 / reach)) for reach in reaches))
    assert ("straight edge too long" in codes(result)) == (edge > 400)
