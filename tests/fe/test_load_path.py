import numpy as np
import pytest

import fatigue_fe
from fatigue_fe.fe import load_path
from fatigue_fe.fe.equations import Equations
from tests.support import CASES

THIN = CASES / "thin-deck.toml"


def stresses(changes):
    return np.array([[toe.hot_spot_max, toe.hot_spot_min] for toe in fatigue_fe.run(THIN, set=changes).toes.values()])


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"load.min": -60},
        {"load.min": -5, "load.max": 5.2},
        {"load.support": "gripped"},
        {"load.support": "cantilever", "misalignment.angle": 3},
    ],
)
def test_old_factors_give_what_newtons_method_gives_at_every_level(monkeypatch, changes):
    found = stresses(changes)
    monkeypatch.setattr(load_path, "_on_old_factors", lambda *_: None)
    exact = stresses(changes)
    assert found == pytest.approx(exact, abs=2e-5 * np.abs(exact).max())


def test_a_few_factorisations_serve_the_whole_path(monkeypatch):
    factor, calls = Equations.factor, []
    monkeypatch.setattr(Equations, "factor", lambda *given: calls.append(factor(*given)))
    stresses({})
    assert len(calls) <= 8  # of two orders at nine levels
